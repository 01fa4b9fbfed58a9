//! GF(2) and GF(3) by tables of sums of rows: the method of the Four Russians.
//!
//! A strip of B is 512 columns wide, so a bit plane of one of its rows is a cache line. A pass
//! tabulates all combinations of a few dozen of its rows in the first-level cache, and each
//! row of A then adds one entry of each table to its running sum. Nothing can overflow.

#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    kernel::{Blocking, Kernel, Packed},
    tiled::update_padded,
};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::simd::{Simd, Target},
        view::{View, ViewMut, padded, prefetch},
    },
};

const STRIP: usize = 512;

/// The tables of one field. The methods should be `#[inline(always)]`.
pub(super) trait Method: Copy + Send + Sync + 'static {
    type Simd: Simd;
    /// The bits of an entry, and so the lines of a row of a strip.
    const BITS: usize;
    /// The rows of B in a pass.
    const DEPTH: usize;
    /// The bytes that tell a pass what a row of A adds.
    const INDEX_BYTES: usize;
    const TABLE_LINES: usize;
    /// See [`Kernel::rate`].
    const RATE: f64;

    fn simd(self) -> Self::Simd;
    /// Writes the indices of a row of A for consecutive passes, as many as `indices` holds.
    fn indices(self, row: &[u64], indices: &mut [u8]);
    /// Tabulates the pass that starts at a row of B.
    fn tabulate(self, b: View, first: usize, tables: &mut [u64]);
    fn add(self, sum: &mut [u64], index: &[u8], tables: &[u64]);
    /// Adds a running sum to a row of C, after masking that with `keep`.
    fn finish(self, sum: &[u64], row: &mut [u64], keep: u64);
}

/// A [`Method`] as a [`Kernel`].
pub(super) struct Tables<M> {
    pub method: M,
    pub name: &'static str,
}

/// Indices are stored pass by pass for groups of this many rows.
const GROUP: usize = 64;
/// The rows whose indices are stored together, so that stores fill whole cache lines.
const ROWS_AT_ONCE: usize = 4;
/// The most passes in a block.
const PASSES: usize = 128;

impl<M: Method> Kernel for Tables<M> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn rate(&self) -> f64 {
        M::RATE
    }

    fn max_depth(&self, _: &Modulus) -> usize {
        PASSES * M::DEPTH
    }

    fn blocking(&self, _depth: usize) -> Blocking {
        // The running sums stay in the second-level cache.
        let bytes = if M::Simd::WORDS == 8 { 512 << 10 } else { 192 << 10 };
        Blocking { rows: bytes / (64 * M::BITS), cols: STRIP, tile_rows: GROUP, tile_cols: STRIP }
    }

    fn left_words(&self, rows: usize, depth: usize) -> usize {
        rows.next_multiple_of(GROUP) * depth.div_ceil(M::DEPTH) * M::INDEX_BYTES / 8
    }

    fn scratch_words(&self, rows: usize, _depth: usize, _cols: usize) -> usize {
        (M::TABLE_LINES + rows * M::BITS) * LINE_WORDS
    }

    fn pack_left<'a>(&self, _: &Modulus, a: View, depth: usize, packed: &'a mut [u64]) -> Packed<'a> {
        let (method, row_bytes) = (self.method, depth.div_ceil(M::DEPTH) * M::INDEX_BYTES);
        let buffers = &mut [[0u64; PASSES * 2]; ROWS_AT_ONCE];
        method.simd().enter(
            #[inline(always)]
            || {
                for (g, group) in
                    cast_slice_mut::<u64, u8>(packed).chunks_exact_mut(GROUP * row_bytes).enumerate()
                {
                    for first in (g * GROUP..a.rows().min((g + 1) * GROUP)).step_by(ROWS_AT_ONCE) {
                        for (row, buffer) in (first..a.rows()).zip(&mut *buffers) {
                            a.prefetch(row + ROWS_AT_ONCE, 0..a.words());
                            method.indices(a.row(row), &mut cast_slice_mut(buffer)[..row_bytes]);
                        }
                        for (pass, indices) in (0..PASSES).zip(group.chunks_exact_mut(GROUP * M::INDEX_BYTES))
                        {
                            let to = &mut indices[first % GROUP * M::INDEX_BYTES..]
                                [..ROWS_AT_ONCE * M::INDEX_BYTES];
                            for (to, buffer) in to.chunks_exact_mut(M::INDEX_BYTES).zip(&*buffers) {
                                to.copy_from_slice(
                                    &cast_slice(buffer)[pass * M::INDEX_BYTES..][..M::INDEX_BYTES],
                                );
                            }
                        }
                    }
                }
            },
        );
        Packed(packed)
    }

    fn multiply(
        &self,
        _: &Modulus,
        mut c: ViewMut,
        Packed(left): Packed,
        b: View,
        scratch: &mut [u64],
        add: bool,
    ) {
        let (method, passes) = (self.method, b.rows().div_ceil(M::DEPTH));
        let (row_words, group_words) = (M::BITS * LINE_WORDS, GROUP * M::INDEX_BYTES / 8);
        let (tables, sums) = scratch.split_at_mut(M::TABLE_LINES * LINE_WORDS);
        let sums = &mut sums[..c.rows() * row_words];
        sums.fill(0);
        let share = M::DEPTH.div_ceil(c.rows().div_ceil(GROUP).max(1));
        method.simd().enter(
            #[inline(always)]
            || {
                for pass in 0..passes {
                    method.tabulate(b, pass * M::DEPTH, tables);
                    let next = b.row_range((pass + 1) * M::DEPTH..(pass + 2) * M::DEPTH);
                    for (g, sums) in sums.chunks_mut(GROUP * row_words).enumerate() {
                        // All at once, the prefetches would wait for each other.
                        next.row_range(g * share..(g + 1) * share).prefetch_all();
                        let indices = &left[(g * passes + pass) * group_words..][..group_words];
                        for word in (0..group_words).step_by(LINE_WORDS) {
                            prefetch(indices.as_ptr().wrapping_add(passes * group_words + word));
                        }
                        let indices = cast_slice::<u64, u8>(indices).chunks_exact(M::INDEX_BYTES);
                        for (sum, index) in sums.chunks_exact_mut(row_words).zip(indices) {
                            method.add(sum, index, tables);
                        }
                    }
                }
                for (row, sum) in sums.chunks_exact(row_words).enumerate() {
                    c.view().prefetch(row + 16, 0..row_words);
                    update_padded::<{ 2 * LINE_WORDS }>(
                        c.row(row),
                        row_words,
                        #[inline(always)]
                        |words| {
                            method.finish(sum, words, if add { !0 } else { 0 });
                        },
                    );
                }
            },
        );
    }
}

/// GF(2), with `N` vectors to a line. The index of a pass is 32 bits of the row itself.
#[derive(Clone, Copy)]
pub(super) struct Binary<S, const N: usize>(pub S);

/// For each table, its first row in the pass, its number of rows, and its first line.
const BINARY_TABLES: [(usize, usize, usize); 5] =
    [(0, 7, 0), (7, 7, 128), (14, 6, 256), (20, 6, 320), (26, 6, 384)];

impl<S: Simd, const N: usize> Method for Binary<S, N> {
    type Simd = S;
    const BITS: usize = 1;
    const DEPTH: usize = 32;
    const INDEX_BYTES: usize = 4;
    const TABLE_LINES: usize = 448;
    const RATE: f64 = (Self::DEPTH * STRIP) as f64 / (BINARY_TABLES.len() * N) as f64;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn indices(self, row: &[u64], indices: &mut [u8]) {
        indices.copy_from_slice(&cast_slice(row)[..indices.len()]);
    }

    #[inline(always)]
    fn tabulate(self, b: View, first: usize, tables: &mut [u64]) {
        let simd = self.0;
        for (offset, rows, line) in BINARY_TABLES {
            let table = &mut tables[line * LINE_WORDS..][..LINE_WORDS << rows];
            table[..LINE_WORDS].fill(0);
            for k in 0..rows {
                let spare = &mut [0; LINE_WORDS];
                let row = padded(b.row_from(first + offset + k, 0), LINE_WORDS, spare);
                let row: [S::V; N] = from_fn(|v| simd.load(&row[v * S::WORDS..]));
                let (known, new) = table.split_at_mut(LINE_WORDS << k);
                for (known, new) in known.chunks_exact(LINE_WORDS).zip(new.chunks_exact_mut(LINE_WORDS)) {
                    for (v, &row) in row.iter().enumerate() {
                        simd.store(
                            simd.xor(simd.load(&known[v * S::WORDS..]), row),
                            &mut new[v * S::WORDS..],
                        );
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add(self, sum: &mut [u64], index: &[u8], tables: &[u64]) {
        let (simd, tables) = (self.0, &tables[..Self::TABLE_LINES * LINE_WORDS]);
        let index = bytemuck::pod_read_unaligned::<u32>(index) as usize;
        let mut total: [S::V; N] = from_fn(|v| simd.load(&sum[v * S::WORDS..]));
        for (offset, rows, line) in BINARY_TABLES {
            let entry = &tables[(line + (index >> offset) % (1 << rows)) * LINE_WORDS..];
            for (v, total) in total.iter_mut().enumerate() {
                *total = simd.xor(*total, simd.load(&entry[v * S::WORDS..]));
            }
        }
        for (v, total) in total.into_iter().enumerate() {
            simd.store(total, &mut sum[v * S::WORDS..]);
        }
    }

    #[inline(always)]
    fn finish(self, sum: &[u64], row: &mut [u64], keep: u64) {
        row.iter_mut().zip(sum).for_each(|(word, sum)| *word = *word & keep ^ sum);
    }
}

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
