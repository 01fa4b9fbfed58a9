//! `ternary-tables`: GF(3) by tables of signed sums of rows.

#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::{cast_slice, cast_slice_mut};

use super::frames::tables::{Method, STRIP};
use crate::{
    base::buffer::LINE_WORDS,
    kernels::{
        isa::{routine, simd::Simd},
        view::{View, padded},
    },
};

routine!(pub(crate) Multiply);

/// GF(3), with `N` vectors to a line and `TABLES` tables of four rows.
///
/// Number a combination in balanced ternary, from -40 to 40. A table holds only the plane "is 1"
/// of each, since the plane "is 2" of combination s is the plane "is 1" of -s. An index is the
/// signed offset of a line from the middle of its table, in words.
#[derive(Clone, Copy)]
pub(super) struct Ternary<S, const N: usize, const TABLES: usize>(pub S);

const MIDDLE: usize = 40;
const TERNARY_LINES: usize = 2 * MIDDLE + 1;

impl<S: Simd, const N: usize, const TABLES: usize> Ternary<S, N, TABLES> {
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

impl<S: Simd, const N: usize, const TABLES: usize> Method for Ternary<S, N, TABLES> {
    type Simd = S;
    type Routine = Multiply;
    const BITS: usize = 2;
    const DEPTH: usize = 4 * TABLES;
    const INDEX_BYTES: usize = 2 * TABLES;
    const TABLE_LINES: usize = TERNARY_LINES * TABLES;
    const RATE: f64 = (4 * STRIP) as f64 / if N == 1 { 3.0 } else { 7.0 * N as f64 };

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn indices(self, row: &[u64], indices: &mut [u8]) {
        let (bytes, indices) = (cast_slice::<u64, u8>(row), cast_slice_mut::<u8, i16>(indices));
        let count = bytes.len().min(indices.len());
        indices[count..].fill(0);
        // The value of the even bits of a byte as base-3 digits, from 0 to 40.
        let ternary = |bits: i16| {
            let pairs = (bits & 0x11) + 3 * (bits >> 2 & 0x11);
            (pairs & 15) + 9 * (pairs >> 4)
        };
        for (index, &byte) in indices.iter_mut().zip(bytes) {
            *index = (ternary(byte.into()) - ternary((byte >> 1).into())) * LINE_WORDS as i16;
        }
    }

    #[inline(always)]
    fn tabulate(self, b: View, first: usize, tables: &mut [u64]) {
        let simd = self.0;
        for (t, table) in tables.chunks_exact_mut(TERNARY_LINES * LINE_WORDS).enumerate() {
            table[MIDDLE * LINE_WORDS..][..LINE_WORDS].fill(0);
            for (k, weight) in [1, 3, 9, 27].into_iter().enumerate() {
                let spare = &mut [0; 2 * LINE_WORDS];
                let row = padded(b.row_from(first + 4 * t + k, 0), 2 * LINE_WORDS, spare);
                for v in 0..N {
                    let row = simd.trits_to_sum(self.exchange(self.load(row, [0, 1], v)));
                    for known in MIDDLE - weight / 2..MIDDLE + weight / 2 + 1 {
                        let sum = simd.add_trits(row, self.load(table, [known, 2 * MIDDLE - known], v));
                        self.store(
                            simd.sum_to_trits(sum),
                            table,
                            [known + weight, 2 * MIDDLE - known - weight],
                            v,
                        );
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add(self, sum: &mut [u64], index: &[u8], tables: &[u64]) {
        let (simd, tables) = (self.0, &tables[..Self::TABLE_LINES * LINE_WORDS]);
        let mut total: [[S::V; 2]; N] = from_fn(|v| self.load(sum, [0, 1], v));
        let mut offsets = 0;
        for t in 0..TABLES {
            // Loads limit this loop, so one of them fetches four offsets.
            if t % 4 == 0 {
                let (mut bytes, count) = ([0; 8], 2 * (TABLES - t).min(4));
                bytes[..count].copy_from_slice(&index[2 * t..][..count]);
                offsets = i64::from_le_bytes(bytes);
            }
            let offset = offsets as i16 as isize;
            offsets = simd.opaque(offsets >> 16);
            debug_assert!(offset.unsigned_abs() <= MIDDLE * LINE_WORDS);
            let middle = tables.as_ptr().wrapping_add((t * TERNARY_LINES + MIDDLE) * LINE_WORDS);
            // SAFETY: only indices that `indices` wrote reach this point (see `Packed`),
            // and whatever the row held, they are at most 40 lines in size. So both lines lie in table `t`.
            let [one, two] = [offset, simd.opaque(-offset as i64) as isize]
                .map(|offset| unsafe { &*middle.offset(offset).cast::<[u64; LINE_WORDS]>() });
            for (v, total) in total.iter_mut().enumerate() {
                *total = simd
                    .add_trits(*total, [simd.load(&one[v * S::WORDS..]), simd.load(&two[v * S::WORDS..])]);
            }
        }
        for (v, total) in total.into_iter().enumerate() {
            self.store(total, sum, [0, 1], v);
        }
    }

    #[inline(always)]
    fn finish(self, sum: &[u64], row: &mut [u64], keep: u64) {
        let (simd, keep) = (self.0, self.0.splat64(keep));
        for v in 0..N {
            let [first, second] = self.load(row, [0, 1], v);
            let old = self.exchange([simd.and(first, keep), simd.and(second, keep)]);
            let total = simd.add_trits(self.load(sum, [0, 1], v), old);
            self.store(self.exchange(simd.sum_to_trits(total)), row, [0, 1], v);
        }
    }
}
