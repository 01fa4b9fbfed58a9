//! `ternary-tables`: GF(3) by tables of signed sums of rows. Nothing can overflow.

#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::cast_slice;

use super::frames::{kernel::Overhead, tables::Method};
use crate::{
    base::buffer::LINE_WORDS,
    kernels::{
        isa::{routine, simd::Simd},
        view::View,
    },
};

routine!(pub(crate) Multiply);

/// GF(3), with `N` vectors to a line and `TABLES` tables of `ROWS` rows, 2 or 4.
///
/// Number a combination in balanced ternary, from -40 to 40 for four rows. A table holds only the plane "is 1"
/// of each, since the plane "is 2" of combination s is the plane "is 1" of -s. An index is the
/// signed offset of a line from the middle of its table, in words.
#[derive(Clone, Copy)]
pub(super) struct Ternary<S, const N: usize, const ROWS: usize, const TABLES: usize>(pub S);

impl<S: Simd, const N: usize, const ROWS: usize, const TABLES: usize> Ternary<S, N, ROWS, TABLES> {
    const LINES: usize = 3usize.pow(ROWS as u32);
    const MIDDLE: usize = Self::LINES / 2;

    /// Exchanges the odd bits of the first vector with the even bits of the second. That turns
    /// two lines of stored entries into two bit planes (with the columns shuffled), and back.
    #[inline(always)]
    fn exchange(self, [a, b]: [S::V; 2]) -> [S::V; 2] {
        let simd = self.0;
        let moved = simd.and(simd.xor(simd.shr32(a, 1), b), simd.splat32(0x5555_5555));
        [simd.xor(a, simd.shl32(moved, 1)), simd.xor(b, moved)]
    }

    /// Vector `v` of two lines.
    #[inline(always)]
    fn load(self, words: &[u64], lines: [usize; 2], v: usize) -> [S::V; 2] {
        let at = |line: usize| &words[line * LINE_WORDS + v * S::WORDS..];
        [self.0.load(at(lines[0])), self.0.load(at(lines[1]))]
    }

    #[inline(always)]
    fn store(self, pair: [S::V; 2], words: &mut [u64], lines: [usize; 2], v: usize) {
        self.0.store(pair[0], &mut words[lines[0] * LINE_WORDS + v * S::WORDS..]);
        self.0.store(pair[1], &mut words[lines[1] * LINE_WORDS + v * S::WORDS..]);
    }
}

impl<S: Simd, const N: usize, const ROWS: usize, const TABLES: usize> Method for Ternary<S, N, ROWS, TABLES> {
    type Simd = S;
    type Routine = Multiply;
    type Sum = [u64; 2 * LINE_WORDS];
    type Index = [i16; TABLES];
    const COLS: usize = 512;
    const ROW_WORDS: usize = 2 * LINE_WORDS;
    const DEPTH: usize = ROWS * TABLES;
    const TABLE_LINES: usize = Self::LINES * TABLES;
    const RATE: f64 = (ROWS * Self::COLS) as f64 / if N == 1 { 7.0 } else { 9.0 * N as f64 };
    const OVERHEAD: Overhead = Overhead { left: 40.0, right: 0.7 * Self::LINES as f64, result: 20.0 };

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn indices(self, row: &[u64], indices: &mut [Self::Index]) {
        let (bytes, indices) = (cast_slice::<u64, u8>(row), indices.as_flattened_mut());
        let count = (bytes.len() * 4 / ROWS).min(indices.len());
        indices[count..].fill(0);
        // Adding 1 to each entry makes -1, 0 and 1 the digits of a number in base 3. A pair of set bits would be 0.
        let offset = |bits: u8| {
            let bits = u16::from(bits);
            let digits = bits + 0x55 - 3 * (bits >> 1 & 0x55);
            let pairs = digits - (digits >> 2 & 0x33);
            ((pairs - 7 * (pairs >> 4)) as i16 - 40) * LINE_WORDS as i16
        };
        if ROWS == 4 {
            for (index, &byte) in indices.iter_mut().zip(bytes) {
                *index = offset(byte);
            }
        } else {
            for (pair, &byte) in indices.chunks_exact_mut(2).zip(bytes) {
                (pair[0], pair[1]) = (offset(byte & 15), offset(byte >> 4));
            }
        }
    }

    #[inline(always)]
    fn tabulate(self, b: View, tables: &mut [u64]) {
        let simd = self.0;
        for (t, table) in (0..TABLES).zip(tables.chunks_exact_mut(Self::LINES * LINE_WORDS)) {
            table[Self::MIDDLE * LINE_WORDS..][..LINE_WORDS].fill(0);
            for (k, &weight) in [1, 3, 9, 27].iter().enumerate().take(ROWS) {
                let row = b.row(ROWS * t + k);
                for v in 0..N {
                    let row = simd.trits_to_sum(self.exchange(self.load(row, [0, 1], v)));
                    for known in Self::MIDDLE - weight / 2..Self::MIDDLE + weight / 2 + 1 {
                        let sum = simd.add_trits(row, self.load(table, [known, 2 * Self::MIDDLE - known], v));
                        self.store(
                            simd.sum_to_trits(sum),
                            table,
                            [known + weight, 2 * Self::MIDDLE - known - weight],
                            v,
                        );
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add(self, sum: &mut Self::Sum, index: &Self::Index, _pass: usize, tables: &[u64]) {
        let (simd, tables) = (self.0, &tables[..Self::TABLE_LINES * LINE_WORDS]);
        let mut total: [[S::V; 2]; N] = from_fn(|v| self.load(sum, [0, 1], v));
        for (t, &offset) in index.iter().enumerate() {
            let offset = isize::from(offset);
            debug_assert!(offset.unsigned_abs() <= Self::MIDDLE * LINE_WORDS);
            let middle = tables.as_ptr().wrapping_add((t * Self::LINES + Self::MIDDLE) * LINE_WORDS);
            // SAFETY: only indices that `indices` wrote reach this point (see `Packed`),
            // and whatever the row held, they are at most `MIDDLE` lines in size. So both lines lie in table `t`.
            let [one, two] = [offset, simd.opaque(-offset as i64) as isize]
                .map(|offset| unsafe { &*middle.offset(offset).cast::<[u64; LINE_WORDS]>() });
            for (v, total) in total.iter_mut().enumerate() {
                let sum = simd
                    .add_trits(*total, [simd.load(&one[v * S::WORDS..]), simd.load(&two[v * S::WORDS..])]);
                *total = [simd.settle(sum[0]), simd.settle(sum[1])];
            }
        }
        for (v, &total) in total.iter().enumerate() {
            self.store(total, sum, [0, 1], v);
        }
    }

    #[inline(always)]
    fn finish(self, sum: &Self::Sum, row: &mut [u64], keep: u64) {
        let (simd, keep) = (self.0, self.0.splat64(keep));
        for v in 0..N {
            let [first, second] = self.load(row, [0, 1], v);
            let old = self.exchange([simd.and(first, keep), simd.and(second, keep)]);
            let total = simd.add_trits(self.load(sum, [0, 1], v), old);
            self.store(self.exchange(simd.sum_to_trits(total)), row, [0, 1], v);
        }
    }
}
