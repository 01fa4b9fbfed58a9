//! `vnni-wrapped-words`: moduli from 2^13 to 2^16, by a sum that wraps and an estimate of what it has lost.
//!
//! Products of centred words overflow 32 bits at once, but their sum s is still right modulo 2^32. The sum of the
//! products of their high bytes is close to s / 2^16, and takes half as many instructions. Together they give s.
//!
//! With a = 256 a1 + a0 and b = 256 b1 + b0, a term's estimate is off by |a0 b + 256 a1 b0| <= 255 (2^16 - 1).
//! After a *run* of 128 terms, which starts with an error below 2^16, the error is therefore still below 2^31, and
//! the wrapped sum shows it. The estimate is then corrected to the floor of s / 2^16.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    frames::{dot::DotTile, encoding::centre16, kernel::Overhead, tiled::Tile},
    vnni_words::VnniWords,
};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            extensions::Vnni,
            routine,
            simd::{Simd, Vector},
        },
        view::{View, ViewMut, padded},
    },
};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct WrappedTile<T, const ROWS: usize>(pub T);

const RUN: usize = 128;
const MOST_RUNS: usize = 8;

/// Four rows of B, as two vectors of columns: the first two rows, the other two, and the high bytes of all four.
type Quad<T> = [[Vector<T>; 2]; 3];

/// A run of a row of A: its words, and then its high bytes. VNNI wants those unsigned, so they are 128 more.
type Run = [u32; RUN / 2 + RUN / 4];

impl<T: Vnni, const ROWS: usize> WrappedTile<T, ROWS> {
    const WORDS: usize = T::Simd::WORDS;

    /// The high bytes of two vectors of words, side by side.
    #[inline(always)]
    fn high_bytes(self, first: Vector<T>, second: Vector<T>) -> Vector<T> {
        let simd = self.0.simd();
        simd.or(simd.shr16(first, 8), simd.and(second, simd.splat16(0xff00)))
    }
}

impl<T: Vnni, const ROWS: usize> Tile for WrappedTile<T, ROWS> {
    type Target = T;
    type Routine = Multiply;
    const ROWS: usize = ROWS;
    const COLS: usize = 4 * Self::WORDS;
    const ROW_WORDS: usize = Self::WORDS;
    const STEP: usize = 8;
    const RIGHT_WORDS: usize = 2 * size_of::<Quad<T>>() / 8;
    const RIGHT_TAIL: usize = MOST_RUNS * 2 * Self::WORDS;
    const RATE: f64 = (4 * Self::COLS) as f64 / 6.0;
    const OVERHEAD: Overhead = Overhead { left: 8.0, right: 10.0, result: 32.0 };

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    fn depth(self, _: &Modulus) -> usize {
        MOST_RUNS * RUN
    }

    #[inline(always)]
    fn left_words(self, steps: usize) -> usize {
        (steps * Self::STEP).div_ceil(RUN) * ROWS * size_of::<Run>() / 8
    }

    #[inline(always)]
    fn pack_left(self, modulus: &Modulus, a: View, _steps: usize, packed: &mut [u64]) {
        let simd = self.0.simd();
        for row in 0..a.rows().min(ROWS) {
            for (i, runs) in cast_slice_mut::<u64, [Run; ROWS]>(packed).iter_mut().enumerate() {
                a.prefetch(row + ROWS, i * RUN / 4..(i + 1) * RUN / 4);
                let spare = &mut [0; 4 * LINE_WORDS];
                let entries = padded(a.row_from(row, i * RUN / 4), RUN / 4, spare);
                let (words, bytes) = cast_slice_mut::<u32, u64>(&mut runs[row]).split_at_mut(RUN / 4);
                for at in (0..RUN / 4).step_by(Self::WORDS) {
                    let centred = centre16(simd, simd.load(&entries[at..]), modulus.get() as u32);
                    simd.store(centred, &mut words[at..]);
                    let high = simd.xor(simd.shr16(centred, 8), simd.splat16(128));
                    simd.narrow16(high, cast_slice_mut(&mut bytes[at / 2..]));
                }
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, modulus: &Modulus, b: View, packed: &mut [u64]) {
        let simd = self.0.simd();
        for (i, quad) in cast_slice_mut::<u64, Quad<T>>(packed).iter_mut().enumerate() {
            let mut rows = [simd.zero(); 4];
            for (k, row) in rows.iter_mut().enumerate() {
                *row = centre16(simd, simd.load(b.row(4 * i + k)), modulus.get() as u32);
            }
            let bytes =
                simd.interleave16(self.high_bytes(rows[0], rows[1]), self.high_bytes(rows[2], rows[3]));
            *quad = [simd.interleave16(rows[0], rows[1]), simd.interleave16(rows[2], rows[3]), bytes];
        }
    }

    /// The tail has the surplus of each run's estimates, which comes from the 128 in the bytes of A.
    #[inline(always)]
    fn finish_right(self, _: &Modulus, steps: &[u64], tail: &mut [u64]) {
        let simd = self.0.simd();
        let runs = cast_slice::<u64, Quad<T>>(steps).chunks(RUN / 4);
        for (run, surplus) in runs.zip(cast_slice_mut::<u64, [Vector<T>; 2]>(tail)) {
            let mut sums = [simd.zero(); 2];
            for [.., bytes] in run {
                for (sum, &bytes) in sums.iter_mut().zip(bytes) {
                    *sum = self.0.add_dot8(*sum, simd.splat8(128), bytes);
                }
            }
            *surplus = sums;
        }
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let (t, simd, m) = (self.0, self.0.simd(), modulus.get() as u32);
        let (right, tail) = right.split_at(right.len() - Self::RIGHT_TAIL);
        let runs = cast_slice::<u64, [Run; ROWS]>(left)
            .iter()
            .zip(cast_slice::<u64, Quad<T>>(right).chunks(RUN / 4));
        let mut wrapped = [[simd.zero(); 2]; ROWS];
        let mut estimates = [[simd.zero(); 2]; ROWS];
        for ((a, quads), surplus) in runs.zip(cast_slice::<u64, [Vector<T>; 2]>(tail)) {
            for (k, quad) in (0..RUN / 4).zip(quads) {
                for half in 0..2 {
                    for (sums, a) in wrapped.iter_mut().zip(a) {
                        for (sum, &b) in sums.iter_mut().zip(&quad[half]) {
                            *sum = simd.settle(t.add_dot16(*sum, b, simd.splat32(a[2 * k + half])));
                        }
                    }
                }
                for (sums, a) in estimates.iter_mut().zip(a) {
                    for (sum, &b) in sums.iter_mut().zip(&quad[2]) {
                        *sum = simd.settle(t.add_dot8(*sum, simd.splat32(a[RUN / 2 + k]), b));
                    }
                }
            }
            for (estimates, wrapped) in estimates.iter_mut().zip(&wrapped) {
                for i in 0..2 {
                    let estimate = simd.sub32(estimates[i], surplus[i]);
                    let error = simd.sub32(wrapped[i], simd.shl32(estimate, 16));
                    // The signed high half of the error.
                    estimates[i] = simd.add32(estimate, simd.dot16(error, simd.splat32(1 << 16)));
                }
            }
        }
        // The centred residue of 2^16. Its multiples by residues leave room for two more words.
        let weight =
            simd.splat32((modulus.div_rem((1 << 16) + modulus.get() / 2).1 as u32).wrapping_sub(m / 2));
        let mut sums = [[simd.zero(); 2]; ROWS];
        for (row, sums) in sums.iter_mut().enumerate() {
            for (i, sum) in sums.iter_mut().enumerate() {
                let high = simd.mul32(simd.reduce32(estimates[row][i], m), weight);
                *sum = simd.add32(high, simd.and(wrapped[row][i], simd.splat32(0xffff)));
            }
        }
        DotTile::<_, 16, ROWS, 2>(VnniWords(t)).store(modulus, c, &sums, add);
    }
}
