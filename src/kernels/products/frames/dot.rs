//! The tile for moduli from 4 to 2^16, by the integer dot-product instructions.
//!
//! Each lane sums one entry of C. `encoding` has the layouts and their overflow bounds.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    encoding::{Encoding, QUAD},
    kernel::Overhead,
    tiled::Tile,
};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            Routine,
            simd::{MAX_WORDS, Simd, Target, Vector},
        },
        view::{View, ViewMut, padded, update_padded},
    },
};

/// A panel of A holds a cache line of each row in turn: this many steps. Signs follow as further rows.
pub(crate) const LINE_STEPS: usize = 16;

/// The steps in a turn of the inner loop. ARM loads a quad of A at once, and names each lane in its
/// instruction. With 16 registers, compilers spill sums if there are more than two.
const UNROLL: usize = if cfg!(target_arch = "aarch64") { QUAD } else { 2 };
const LINE_TURNS: usize = LINE_STEPS / UNROLL;

/// The steps of one row of A in a turn, and their signs if the encoding has any.
#[derive(Clone, Copy)]
pub(crate) struct Turn<'a> {
    pub entries: &'a [u32; UNROLL],
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    pub signs: &'a [u32; UNROLL],
}

/// The instructions of a kernel. The methods should be `#[inline(always)]`.
pub(crate) trait Dot: Copy + Send + Sync + 'static {
    type Target: Target;
    type Routine: Routine;
    const ENCODING: Encoding;
    /// The instructions in a step.
    const INSTRUCTIONS: usize;

    fn target(self) -> Self::Target;

    /// Reorders an encoded vector of B for `step`.
    #[inline(always)]
    fn arrange(self, b: V<Self>) -> V<Self> {
        b
    }

    /// Adds the products of one step of a turn.
    fn step(self, sum: V<Self>, a: Turn, step: usize, b: V<Self>) -> V<Self>;

    /// Brings sums of 16 bits to at most m in size, given the integer nearest to 2^15 / m.
    #[inline(always)]
    fn fold(self, sum: V<Self>, _m: u16, _reciprocal: u16) -> V<Self> {
        sum
    }
}

/// A tile of `ROWS` rows and `WIDTH` vectors of sums, on entries of `BITS` bits.
#[derive(Clone, Copy)]
pub(crate) struct DotTile<D, const BITS: usize, const ROWS: usize, const WIDTH: usize>(pub D);

type SimdOf<D> = <<D as Dot>::Target as Target>::Simd;
type V<D> = Vector<<D as Dot>::Target>;

/// The most words in a row of a tile.
const ROOM: usize = 2 * MAX_WORDS;

impl<D: Dot, const BITS: usize, const ROWS: usize, const WIDTH: usize> DotTile<D, BITS, ROWS, WIDTH> {
    const WORDS: usize = SimdOf::<D>::WORDS;
    /// The bytes of stored entries that fill the 16-bit lanes of a vector.
    const SPAN: usize = Self::WORDS * BITS / 2;
    const HAS_SIGNS: bool = matches!(D::ENCODING, Encoding::SignedPairs);
    const FOLDS: bool = matches!(D::ENCODING, Encoding::ShortBytes);
    /// The lines of a panel of A for the same steps.
    const LINES: usize = if Self::HAS_SIGNS { 2 * ROWS } else { ROWS };

    #[inline(always)]
    fn simd(self) -> SimdOf<D> {
        self.0.target().simd()
    }

    /// Stored entries, one in each lane of `size` bytes.
    #[inline(always)]
    fn widen(self, bytes: &[u8], size: usize) -> V<D> {
        let simd = self.simd();
        let spread =
            |pairs, shift, mask| simd.and(simd.or(pairs, simd.shl32(pairs, shift)), simd.splat16(mask));
        match (BITS, size) {
            (4, 1) => spread(simd.widen16(bytes), 4, 0x0f0f),
            (4, _) => spread(simd.widen32(bytes, 1), 12, 0x000f),
            (8, 2) => simd.widen16(bytes),
            (16, 4) => simd.widen32(bytes, 2),
            _ => bytemuck::pod_read_unaligned(&bytes[..8 * Self::WORDS]),
        }
    }

    /// The inverse of `widen` to two bytes.
    #[inline(always)]
    fn narrow(self, entries: V<D>, bytes: &mut [u8]) {
        let simd = self.simd();
        match BITS {
            4 => simd.narrow32(
                simd.and(simd.or(entries, simd.shr32(entries, 12)), simd.splat32(0xff)),
                bytes,
                1,
            ),
            8 => simd.narrow16(entries, bytes),
            _ => bytes[..Self::SPAN].copy_from_slice(bytemuck::bytes_of(&entries)),
        }
    }

    /// Sets a tile of C to the residues of its sums, or adds those.
    #[inline(always)]
    pub fn store(self, modulus: &Modulus, mut c: ViewMut, sums: &[[V<D>; WIDTH]; ROWS], add: bool) {
        let (simd, m) = (self.simd(), modulus.get() as u32);
        let keep = simd.splat32(if add { !0 } else { 0 });
        for (row, sums) in sums.iter().enumerate().take(c.rows()) {
            update_padded::<ROOM>(
                c.row(row),
                Self::ROW_WORDS,
                #[inline(always)]
                |words| {
                    for span in 0..WIDTH / D::ENCODING.sums() {
                        let bytes = &mut cast_slice_mut::<u64, u8>(words)[span * Self::SPAN..];
                        let sums = &sums[span * D::ENCODING.sums()..];
                        let old = simd.and(self.widen(bytes, 2), keep);
                        self.narrow(D::ENCODING.residues(simd, sums, old, m), bytes);
                    }
                },
            );
        }
    }

    /// The sums of the first `HEIGHT` rows of two panels.
    #[inline(always)]
    fn sums<const HEIGHT: usize>(
        self,
        modulus: &Modulus,
        left: &[u64],
        right: &[u64],
        out: &mut [[V<D>; WIDTH]],
    ) {
        let (m, mut reciprocal, mut turns_per_fold) = (modulus.get() as u16, 0, 0);
        if Self::FOLDS {
            reciprocal = modulus.div_rem((1 << 15) + modulus.get() / 2).0 as u16;
            turns_per_fold = D::ENCODING.terms(modulus) / (UNROLL * D::ENCODING.entries());
        }
        let (mut sums, mut until_fold) = ([[self.simd().zero(); WIDTH]; HEIGHT], turns_per_fold);
        let (left, right) =
            (cast_slice::<u64, [u32; UNROLL]>(left), cast_slice::<u64, [[V<D>; WIDTH]; UNROLL]>(right));
        let lines = |i: usize| &left[i * Self::LINES * LINE_TURNS..][..Self::LINES * LINE_TURNS];
        if D::INSTRUCTIONS == 1 {
            // Around nested loops, compilers keep second copies of sums that are updated in place.
            for (turn, b) in right.iter().enumerate() {
                self.turn(&mut sums, lines(turn / LINE_TURNS), turn % LINE_TURNS, b);
            }
        } else {
            // The longer steps have no slots to spare for the flat loop's arithmetic.
            for (i, turns) in right.chunks(LINE_TURNS).enumerate() {
                let lines = lines(i);
                for (turn, b) in turns.iter().enumerate().take(LINE_TURNS) {
                    self.turn(&mut sums, lines, turn, b);
                    if Self::FOLDS {
                        until_fold -= 1;
                        if until_fold == 0 {
                            until_fold = turns_per_fold;
                            for sum in sums.as_flattened_mut() {
                                *sum = self.0.fold(*sum, m, reciprocal);
                            }
                        }
                    }
                }
            }
        }
        for (out, &sum) in out.as_flattened_mut().iter_mut().zip(sums.as_flattened()) {
            *out = self.0.fold(sum, m, reciprocal);
        }
    }

    /// The steps are written out, so that each one's lane is a constant.
    #[inline(always)]
    fn turn<const HEIGHT: usize>(
        self,
        sums: &mut [[V<D>; WIDTH]; HEIGHT],
        lines: &[[u32; UNROLL]],
        turn: usize,
        b: &[[V<D>; WIDTH]],
    ) {
        self.step(sums, lines, turn, 0, &b[0]);
        self.step(sums, lines, turn, 1, &b[1]);
        if let [_, _, third, fourth] = b {
            self.step(sums, lines, turn, 2, third);
            self.step(sums, lines, turn, 3, fourth);
        }
    }

    #[inline(always)]
    fn step<const HEIGHT: usize>(
        self,
        sums: &mut [[V<D>; WIDTH]; HEIGHT],
        lines: &[[u32; UNROLL]],
        turn: usize,
        step: usize,
        b: &[V<D>; WIDTH],
    ) {
        let line = |line: usize| &lines[line * LINE_TURNS + turn];
        for (row, sums) in sums.iter_mut().enumerate() {
            let a = Turn { entries: line(row), signs: line(Self::LINES - ROWS + row) };
            for (i, sum) in sums.iter_mut().enumerate() {
                *sum = self.simd().settle(self.0.step(*sum, a, step, b[i]));
            }
        }
    }
}

impl<D: Dot, const BITS: usize, const ROWS: usize, const WIDTH: usize> Tile
    for DotTile<D, BITS, ROWS, WIDTH>
{
    type Target = D::Target;
    type Routine = D::Routine;
    const ROWS: usize = ROWS;
    const COLS: usize = WIDTH / D::ENCODING.sums() * 4 * Self::WORDS;
    const ROW_WORDS: usize = {
        assert!((Self::COLS * BITS).is_multiple_of(64) && WIDTH.is_multiple_of(D::ENCODING.sums()));
        Self::COLS * BITS / 64
    };
    const STEP: usize = QUAD * D::ENCODING.entries();
    const RIGHT_WORDS: usize = QUAD * WIDTH * Self::WORDS;
    const RATE: f64 = (Self::COLS * D::ENCODING.entries()) as f64 / (WIDTH * D::INSTRUCTIONS) as f64;
    const OVERHEAD: Overhead = {
        // The multiply-adds in the time of one instruction on an entry in a 16-bit lane.
        let unit = Self::RATE / (4 * Self::WORDS) as f64;
        let split = matches!(D::ENCODING, Encoding::SplitWords | Encoding::SplitBytes);
        Overhead {
            left: unit * if split { 20.0 } else { 6.0 },
            right: unit * if split { 24.0 } else { 8.0 },
            result: unit * if Self::FOLDS { 16.0 } else { 28.0 },
        }
    };

    #[inline(always)]
    fn target(self) -> D::Target {
        self.0.target()
    }

    /// At most 512 steps, which also keeps every sum below the `2^21 m` that `reduce32` needs.
    /// Sums of 16 bits are folded as often as they need.
    fn depth(self, modulus: &Modulus) -> usize {
        let most = 512 * D::ENCODING.entries();
        if Self::FOLDS { most } else { D::ENCODING.terms(modulus).min(most) }
    }

    #[inline(always)]
    fn left_words(self, quads: usize) -> usize {
        quads.div_ceil(LINE_STEPS / QUAD) * Self::LINES * LINE_WORDS
    }

    #[inline(always)]
    fn pack_left(self, modulus: &Modulus, a: View, _quads: usize, packed: &mut [u64]) {
        let (simd, m) = (self.simd(), modulus.get() as u32);
        let (words, size) = (LINE_STEPS * D::ENCODING.entries() * BITS / 64, 4 / D::ENCODING.entries());
        for row in 0..a.rows().min(ROWS) {
            for i in 0..packed.len() / (Self::LINES * LINE_WORDS) {
                let lines = &mut packed[i * Self::LINES * LINE_WORDS..][..Self::LINES * LINE_WORDS];
                a.prefetch(row + ROWS, i * words..i * words + 1);
                let spare = &mut [0; LINE_WORDS];
                let bytes = cast_slice::<u64, u8>(padded(a.row_from(row, i * words), words, spare));
                for at in (0..LINE_WORDS).step_by(Self::WORDS) {
                    let [entries, signs] = D::ENCODING.left(simd, self.widen(&bytes[at * words..], size), m);
                    simd.store(entries, &mut lines[row * LINE_WORDS + at..]);
                    if Self::HAS_SIGNS {
                        simd.store(signs, &mut lines[(ROWS + row) * LINE_WORDS + at..]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, modulus: &Modulus, b: View, packed: &mut [u64]) {
        let (simd, m) = (self.simd(), modulus.get() as u32);
        let (entries, sums) = (D::ENCODING.entries(), D::ENCODING.sums());
        for step in 0..QUAD {
            for span in 0..WIDTH / sums {
                let mut rows = [simd.zero(); 4];
                for (k, row) in rows.iter_mut().enumerate().take(entries) {
                    *row = self.widen(&cast_slice(b.row(step * entries + k))[span * Self::SPAN..], 2);
                }
                for (i, &vector) in D::ENCODING.right(simd, rows, m).iter().enumerate().take(sums) {
                    let at = (step * WIDTH + span * sums + i) * Self::WORDS;
                    simd.store(self.0.arrange(vector), &mut packed[at..]);
                }
            }
        }
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let mut sums = [[self.simd().zero(); WIDTH]; ROWS];
        match c.rows() {
            ..=2 => self.sums::<2>(modulus, left, right, &mut sums),
            ..=4 if ROWS > 4 => self.sums::<4>(modulus, left, right, &mut sums),
            _ => self.sums::<ROWS>(modulus, left, right, &mut sums),
        }
        self.store(modulus, c, &sums, add);
    }
}
