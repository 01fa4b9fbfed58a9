//! `winograd-bytes` and `winograd-words`: dot products with Winograd's trick, for moduli below 2^7 and 2^13.
//!
//! Some processors add vectors on units that cannot multiply. They get work from the identity
//!
//! ```text
//! a0 b0 + a1 b1 = (a0 + b1) (a1 + b0) - a0 a1 - b0 b1.
//! ```
//!
//! The sum of the a0 a1 belongs to a row of A and that of the b0 b1 to a column of B, so both are formed in packing.
//! The panels are those of [`DotTile`]. Of each *group* of lines of steps, the first two are paired. With VNNI a third is
//! multiplied as it is, which keeps both kinds of unit equally busy.
//!
//! Sums wrap on the way, and end as those of centred entries or of [`DotTile`], so its bound holds. Centred words add up
//! to less than 2^13. Of bytes, a1, b0 and b1 are centred and a0 is m more, so 0 < a0 + b1 < 2 m and |a1 + b0| < m.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    frames::{
        dot::{Dot, DotTile, LINE_STEPS, Turn},
        encoding::{Encoding, QUAD, centre8},
        kernel::Overhead,
        tiled::Tile,
    },
    vnni_bytes::VnniBytes,
    vnni_words::VnniWords,
    words::Words,
};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            extensions::{BytePairs, Vnni},
            routine,
            simd::{Simd, Target, Vector},
        },
        view::{View, ViewMut},
    },
};

routine!(pub(crate) Multiply);

/// The least modulus whose bytes are too large to add.
pub(super) const BYTE_LIMIT: u64 = 128;

type V<D> = Vector<<D as Dot>::Target>;

/// A kernel that can multiply any two vectors. The products of a turn of its loop go into *partial* sums.
pub(super) trait Paired: Dot {
    /// The lines of a group.
    const GROUP: usize;
    /// The steps of a turn.
    const TURN: usize = 1;
    /// How many times as fast the trick makes it.
    const GAIN: f64;

    /// If the entries are bytes, those of `a` are unsigned.
    fn add_dot(self, partial: V<Self>, a: V<Self>, b: V<Self>) -> V<Self>;

    #[inline(always)]
    fn start_turn(self, sum: V<Self>) -> V<Self> {
        sum
    }

    #[inline(always)]
    fn end_turn(self, _sum: V<Self>, partial: V<Self>) -> V<Self> {
        partial
    }
}

impl<T: Vnni> Paired for VnniBytes<T> {
    const GROUP: usize = 3;
    const GAIN: f64 = 1.35;

    #[inline(always)]
    fn add_dot(self, sum: V<Self>, a: V<Self>, b: V<Self>) -> V<Self> {
        self.0.add_dot8(sum, a, b)
    }
}

impl<T: Vnni> Paired for VnniWords<T> {
    const GROUP: usize = 3;
    const GAIN: f64 = 1.2;

    #[inline(always)]
    fn add_dot(self, sum: V<Self>, a: V<Self>, b: V<Self>) -> V<Self> {
        self.0.add_dot16(sum, a, b)
    }
}

impl<S: Simd> Paired for Words<S, false> {
    const GROUP: usize = 2;
    const TURN: usize = QUAD;
    const GAIN: f64 = 1.3;

    #[inline(always)]
    fn add_dot(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.0.add32(sum, self.0.dot16(a, b))
    }
}

/// Bytes without VNNI. Partial sums have 16 bits, and are widened after so many steps.
#[derive(Clone, Copy)]
pub(super) struct ShortTurns<S, const STEPS: usize>(pub S);

/// Whether such partial sums serve a modulus. A step adds two products.
pub(super) fn has_short_turns(modulus: &Modulus, steps: u64) -> bool {
    let m = modulus.get();
    steps * 2 * (2 * m - 1) * (m - 1) <= i16::MAX as u64
}

impl<S: BytePairs, const STEPS: usize> Dot for ShortTurns<S, STEPS> {
    type Target = S;
    type Routine = Multiply;
    const ENCODING: Encoding = Encoding::Bytes;
    const INSTRUCTIONS: usize = 2;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: S::V, a: Turn, step: usize, b: S::V) -> S::V {
        self.end_turn(sum, self.0.dot8(self.0.splat32(a.entries[step]), b))
    }
}

impl<S: BytePairs, const STEPS: usize> Paired for ShortTurns<S, STEPS> {
    const GROUP: usize = 2;
    const TURN: usize = STEPS;
    const GAIN: f64 = 1.15;

    #[inline(always)]
    fn add_dot(self, partial: S::V, a: S::V, b: S::V) -> S::V {
        self.0.add16(partial, self.0.dot8(a, b))
    }

    #[inline(always)]
    fn start_turn(self, _: S::V) -> S::V {
        self.0.zero()
    }

    #[inline(always)]
    fn end_turn(self, sum: S::V, partial: S::V) -> S::V {
        self.0.add32(sum, self.0.dot16(partial, self.0.splat16(1)))
    }
}

/// A tile whose rows are summed `HEIGHT` at a time. With one, B is read by the additions themselves, which on an early
/// Zen leaves more room for arithmetic than loads into registers do.
#[derive(Clone, Copy)]
pub(super) struct WinogradTile<
    D,
    const BITS: usize,
    const ROWS: usize,
    const WIDTH: usize,
    const HEIGHT: usize,
>(pub DotTile<D, BITS, ROWS, WIDTH>);

/// A line of steps of each row of A.
type Lines<const ROWS: usize> = [[u32; LINE_STEPS]; ROWS];

impl<D: Paired, const BITS: usize, const ROWS: usize, const WIDTH: usize, const HEIGHT: usize>
    WinogradTile<D, BITS, ROWS, WIDTH, HEIGHT>
{
    const HAS_BYTES: bool = matches!(D::ENCODING, Encoding::Bytes);

    #[inline(always)]
    fn simd(self) -> <D::Target as Target>::Simd {
        self.target().simd()
    }

    #[inline(always)]
    fn add(self, a: V<D>, b: V<D>) -> V<D> {
        if Self::HAS_BYTES { self.simd().add8(a, b) } else { self.simd().add16(a, b) }
    }

    #[inline(always)]
    fn add_dot(self, sum: V<D>, a: V<D>, b: V<D>) -> V<D> {
        self.simd().settle(self.0.0.add_dot(sum, a, b))
    }

    /// The same as a turn of its own.
    #[inline(always)]
    fn add_one_dot(self, sum: V<D>, a: V<D>, b: V<D>) -> V<D> {
        let dot = self.0.0;
        dot.end_turn(sum, self.add_dot(dot.start_turn(sum), a, b))
    }

    /// Centred entries as unsigned ones, where `add_dot` wants those.
    #[inline(always)]
    fn raise(self, centred: V<D>, modulus: &Modulus) -> V<D> {
        if Self::HAS_BYTES { self.add(centred, self.simd().splat8(modulus.get() as u8)) } else { centred }
    }

    /// Encodes the paired lines of a row of A, and returns the sum of their products.
    #[inline(always)]
    fn pair_row(self, modulus: &Modulus, lines: &mut [u64], row: usize) -> u32 {
        let simd = self.simd();
        let mut sum = simd.zero();
        for group in lines.chunks_exact_mut(D::GROUP * ROWS * LINE_WORDS) {
            for at in (row * LINE_WORDS..(row + 1) * LINE_WORDS).step_by(size_of::<V<D>>() / 8) {
                let (first, second) = group[at..].split_at_mut(ROWS * LINE_WORDS);
                if Self::HAS_BYTES {
                    let m = modulus.get() as u32;
                    simd.store(self.raise(centre8(simd, simd.load(first), m), modulus), first);
                    simd.store(centre8(simd, simd.load(second), m), second);
                }
                sum = self.add_one_dot(sum, simd.load(first), simd.load(second));
            }
        }
        cast_slice::<V<D>, u32>(&[sum]).iter().fold(0, |total, &lane| total.wrapping_add(lane))
    }

    /// The sums of some rows from `first` on.
    #[inline(always)]
    fn sums(self, left: &[u64], right: &[u64], first: usize) -> [[V<D>; WIDTH]; HEIGHT] {
        assert!(first <= ROWS - HEIGHT);
        let simd = self.simd();
        let (left, of_rows) = left.split_at(left.len() - LINE_WORDS);
        let (left, of_rows) = (cast_slice::<u64, Lines<ROWS>>(left), cast_slice::<u64, u32>(of_rows));
        let (of_cols, right) = cast_slice::<u64, [V<D>; WIDTH]>(right).split_last().expect("there is a tail");

        let mut sums = [[simd.zero(); WIDTH]; HEIGHT];
        for (row, sums) in sums.iter_mut().enumerate() {
            for (sum, &of_col) in sums.iter_mut().zip(of_cols) {
                *sum = simd.sub32(simd.splat32(of_rows[first + row].wrapping_neg()), of_col);
            }
        }
        let groups = right.as_chunks::<LINE_STEPS>().0.chunks_exact(D::GROUP);
        let done = D::GROUP * groups.len();
        for (a, b) in left.chunks_exact(D::GROUP).zip(groups) {
            for turn in 0..LINE_STEPS / D::TURN {
                self.turn(
                    &mut sums,
                    #[inline(always)]
                    |partials, step| self.step(partials, a, b, first, turn * D::TURN + step),
                );
            }
        }
        for (turn, b) in right[done * LINE_STEPS..].chunks_exact(D::TURN).enumerate() {
            let (a, start) = (&left[done + turn * D::TURN / LINE_STEPS], turn * D::TURN % LINE_STEPS);
            self.turn(
                &mut sums,
                #[inline(always)]
                |partials, step| self.plain_step(partials, a, &b[step], first, start + step),
            );
        }
        sums
    }

    /// Takes the steps of a turn.
    #[inline(always)]
    fn turn(self, sums: &mut [[V<D>; WIDTH]; HEIGHT], take: impl Fn(&mut [[V<D>; WIDTH]; HEIGHT], usize)) {
        let (dot, mut partials) = (self.0.0, *sums);
        for partial in partials.as_flattened_mut() {
            *partial = dot.start_turn(*partial);
        }
        for step in 0..D::TURN {
            take(&mut partials, step);
        }
        for (sum, &partial) in sums.as_flattened_mut().iter_mut().zip(partials.as_flattened()) {
            *sum = dot.end_turn(*sum, partial);
        }
    }

    /// One step of each line of a group.
    #[inline(always)]
    fn step(
        self,
        sums: &mut [[V<D>; WIDTH]; HEIGHT],
        a: &[Lines<ROWS>],
        b: &[[[V<D>; WIDTH]; LINE_STEPS]],
        first: usize,
        step: usize,
    ) {
        let [b0, b1] = [b[0][step], b[1][step]];
        for (row, sums) in sums.iter_mut().enumerate() {
            let [a0, a1] =
                [self.simd().splat32(a[0][first + row][step]), self.simd().splat32(a[1][first + row][step])];
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = self.add_dot(*sum, self.add(a0, b1[i]), self.add(a1, b0[i]));
            }
        }
        if D::GROUP > 2 {
            self.plain_step(sums, &a[2], &b[2][step], first, step);
        }
    }

    #[inline(always)]
    fn plain_step(
        self,
        sums: &mut [[V<D>; WIDTH]; HEIGHT],
        a: &Lines<ROWS>,
        b: &[V<D>; WIDTH],
        first: usize,
        step: usize,
    ) {
        for (row, sums) in sums.iter_mut().enumerate() {
            for (sum, &b) in sums.iter_mut().zip(b) {
                *sum = self.add_dot(*sum, self.simd().splat32(a[first + row][step]), b);
            }
        }
    }
}

impl<D: Paired, const BITS: usize, const ROWS: usize, const WIDTH: usize, const HEIGHT: usize> Tile
    for WinogradTile<D, BITS, ROWS, WIDTH, HEIGHT>
{
    type Target = D::Target;
    type Routine = Multiply;
    const ROWS: usize = ROWS;
    const COLS: usize = DotTile::<D, BITS, ROWS, WIDTH>::COLS;
    const ROW_WORDS: usize = DotTile::<D, BITS, ROWS, WIDTH>::ROW_WORDS;
    const STEP: usize = DotTile::<D, BITS, ROWS, WIDTH>::STEP;
    const RIGHT_WORDS: usize = DotTile::<D, BITS, ROWS, WIDTH>::RIGHT_WORDS;
    const RIGHT_TAIL: usize = Self::RIGHT_WORDS / QUAD;
    const RATE: f64 = D::GAIN * DotTile::<D, BITS, ROWS, WIDTH>::RATE;
    const OVERHEAD: Overhead = {
        let Overhead { left, right, result } = DotTile::<D, BITS, ROWS, WIDTH>::OVERHEAD;
        Overhead { left: 2.0 * left, right: 1.6 * right, result: 1.4 * result }
    };

    #[inline(always)]
    fn target(self) -> D::Target {
        self.0.target()
    }

    fn depth(self, modulus: &Modulus) -> usize {
        self.0.depth(modulus)
    }

    /// A last line has the sum of each row.
    #[inline(always)]
    fn left_words(self, quads: usize) -> usize {
        self.0.left_words(quads) + LINE_WORDS
    }

    #[inline(always)]
    fn pack_left(self, modulus: &Modulus, a: View, quads: usize, packed: &mut [u64]) {
        let (lines, sums) = packed.split_at_mut(self.0.left_words(quads));
        self.0.pack_left(modulus, a, quads, lines);
        let whole_lines = &mut lines[..quads * QUAD / LINE_STEPS * ROWS * LINE_WORDS];
        for (row, sum) in cast_slice_mut::<u64, u32>(sums)[..a.rows().min(ROWS)].iter_mut().enumerate() {
            *sum = self.pair_row(modulus, whole_lines, row);
        }
    }

    #[inline(always)]
    fn pack_right(self, modulus: &Modulus, b: View, packed: &mut [u64]) {
        self.0.pack_right(modulus, b, packed);
    }

    /// The tail has the sum of each column.
    #[inline(always)]
    fn finish_right(self, modulus: &Modulus, steps: &[u64], tail: &mut [u64]) {
        let mut sums = [self.simd().zero(); WIDTH];
        for group in cast_slice::<u64, [V<D>; WIDTH]>(steps).chunks_exact(D::GROUP * LINE_STEPS) {
            for (b0, b1) in group[..LINE_STEPS].iter().zip(&group[LINE_STEPS..]) {
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = self.add_one_dot(*sum, self.raise(b1[i], modulus), b0[i]);
                }
            }
        }
        tail.copy_from_slice(cast_slice(&sums));
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let mut all = [[self.simd().zero(); WIDTH]; ROWS];
        for (i, sums) in all.as_chunks_mut().0.iter_mut().enumerate() {
            if i == 0 || i * HEIGHT < c.rows() {
                *sums = self.sums(left, right, i * HEIGHT);
            }
        }
        self.0.store(modulus, c, &all, add);
    }
}
