//! `winograd-bytes` and `winograd-words`: VNNI with Winograd's inner-product trick, for moduli below 2^7 and 2^13.
//!
//! Some processors add vectors on units that cannot multiply. They get work from the identity
//!
//! ```text
//! a0 b0 + a1 b1 = (a0 + b1) (a1 + b0) - a0 a1 - b0 b1.
//! ```
//!
//! The sum of the a0 a1 belongs to a row of A and that of the b0 b1 to a column of B, so both are formed in packing.
//! The panels are those of [`DotTile`]. Of three lines of steps, the first two are paired and the third is multiplied
//! as it is, which keeps both kinds of unit equally busy.
//!
//! Sums wrap on the way, and end as those of centred entries or of [`DotTile`], so its bound holds. Centred words add up
//! to less than 2^13. Of bytes, a1, b0 and b1 are centred and a0 is m more, so 0 < a0 + b1 < 2 m and |a1 + b0| < m.

use bytemuck::{cast_slice, cast_slice_mut};

use super::frames::{
    dot::{Dot, DotTile, LINE_STEPS},
    encoding::{Encoding, QUAD, centre8},
    kernel::Overhead,
    tiled::Tile,
};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            extensions::Vnni,
            routine,
            simd::{Simd, Target, Vector},
        },
        view::{View, ViewMut},
    },
};

routine!(pub(crate) Multiply);

/// The least modulus whose bytes are too large to add.
pub(super) const BYTE_LIMIT: u64 = 128;

#[derive(Clone, Copy)]
pub(super) struct WinogradTile<D, const BITS: usize, const ROWS: usize, const WIDTH: usize>(
    pub DotTile<D, BITS, ROWS, WIDTH>,
);

type V<D> = Vector<<D as Dot>::Target>;

/// A line of steps of each row of A.
type Lines<const ROWS: usize> = [[u32; LINE_STEPS]; ROWS];

impl<D: Dot<Target: Vnni>, const BITS: usize, const ROWS: usize, const WIDTH: usize>
    WinogradTile<D, BITS, ROWS, WIDTH>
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

    /// If the entries are bytes, those of `a` are unsigned.
    #[inline(always)]
    fn add_dot(self, sum: V<D>, a: V<D>, b: V<D>) -> V<D> {
        let t = self.target();
        self.simd().settle(if Self::HAS_BYTES { t.add_dot8(sum, a, b) } else { t.add_dot16(sum, a, b) })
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
        for triple in lines.chunks_exact_mut(3 * ROWS * LINE_WORDS) {
            for at in (row * LINE_WORDS..(row + 1) * LINE_WORDS).step_by(size_of::<V<D>>() / 8) {
                let (first, second) = triple[at..].split_at_mut(ROWS * LINE_WORDS);
                if Self::HAS_BYTES {
                    let m = modulus.get() as u32;
                    simd.store(self.raise(centre8(simd, simd.load(first), m), modulus), first);
                    simd.store(centre8(simd, simd.load(second), m), second);
                }
                sum = self.add_dot(sum, simd.load(first), simd.load(second));
            }
        }
        cast_slice::<V<D>, u32>(&[sum]).iter().fold(0, |total, &lane| total.wrapping_add(lane))
    }
}

impl<D: Dot<Target: Vnni>, const BITS: usize, const ROWS: usize, const WIDTH: usize> Tile
    for WinogradTile<D, BITS, ROWS, WIDTH>
{
    type Target = D::Target;
    type Routine = Multiply;
    const ROWS: usize = ROWS;
    const COLS: usize = DotTile::<D, BITS, ROWS, WIDTH>::COLS;
    const ROW_WORDS: usize = DotTile::<D, BITS, ROWS, WIDTH>::ROW_WORDS;
    const STEP: usize = DotTile::<D, BITS, ROWS, WIDTH>::STEP;
    const RIGHT_WORDS: usize = DotTile::<D, BITS, ROWS, WIDTH>::RIGHT_WORDS;
    const RIGHT_TAIL: usize = Self::RIGHT_WORDS / QUAD;
    /// Three steps take two products, which the additions delay a little. Words come in shorter blocks.
    const RATE: f64 = if Self::HAS_BYTES { 1.35 } else { 1.2 } * DotTile::<D, BITS, ROWS, WIDTH>::RATE;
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
        for (row, sum) in cast_slice_mut::<u64, u32>(sums)[..ROWS].iter_mut().enumerate() {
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
        for triple in cast_slice::<u64, [V<D>; WIDTH]>(steps).chunks_exact(3 * LINE_STEPS) {
            for (b0, b1) in triple[..LINE_STEPS].iter().zip(&triple[LINE_STEPS..]) {
                for (i, sum) in sums.iter_mut().enumerate() {
                    *sum = self.add_dot(*sum, self.raise(b1[i], modulus), b0[i]);
                }
            }
        }
        tail.copy_from_slice(cast_slice(&sums));
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let simd = self.simd();
        let (left, of_rows) = left.split_at(left.len() - LINE_WORDS);
        let (left, of_rows) = (cast_slice::<u64, Lines<ROWS>>(left), cast_slice::<u64, u32>(of_rows));
        let (of_cols, right) = cast_slice::<u64, [V<D>; WIDTH]>(right).split_last().expect("there is a tail");

        let mut sums = [[simd.zero(); WIDTH]; ROWS];
        for (row, sums) in sums.iter_mut().enumerate() {
            for (sum, &of_col) in sums.iter_mut().zip(of_cols) {
                *sum = simd.sub32(simd.splat32(of_rows[row].wrapping_neg()), of_col);
            }
        }
        let triples = right.chunks_exact(3 * LINE_STEPS);
        let (done, rest) = (3 * triples.len(), triples.remainder());
        for (a, b) in left.chunks_exact(3).zip(triples) {
            for step in 0..LINE_STEPS {
                let [b0, b1, b2] = [b[step], b[LINE_STEPS + step], b[2 * LINE_STEPS + step]];
                for (row, sums) in sums.iter_mut().enumerate() {
                    let [a0, a1] = [simd.splat32(a[0][row][step]), simd.splat32(a[1][row][step])];
                    for (i, sum) in sums.iter_mut().enumerate() {
                        *sum = self.add_dot(*sum, self.add(a0, b1[i]), self.add(a1, b0[i]));
                    }
                }
                for (row, sums) in sums.iter_mut().enumerate() {
                    for (sum, &b2) in sums.iter_mut().zip(&b2) {
                        *sum = self.add_dot(*sum, simd.splat32(a[2][row][step]), b2);
                    }
                }
            }
        }
        for (step, b) in rest.iter().enumerate() {
            let a = &left[done + step / LINE_STEPS];
            for (sums, a) in sums.iter_mut().zip(a) {
                for (sum, &b) in sums.iter_mut().zip(b) {
                    *sum = self.add_dot(*sum, simd.splat32(a[step % LINE_STEPS]), b);
                }
            }
        }
        // Only a copy may be indexed by a row that varies, or else the sums leave their registers.
        self.0.store(modulus, c, &{ sums }, add);
    }
}
