//! The frame for the smallest fields, which add rows of tables: the method of the Four Russians.
//!
//! A *strip* of B is so wide that an entry of a table is a cache line, or half of one. A *pass* tabulates all
//! combinations of a few dozen of its rows in the first-level cache, and each row of A then adds
//! one entry of each table to its running sum. The sums stay in the second-level cache.

use bytemuck::{Pod, Zeroable, cast_slice, cast_slice_mut};

use super::kernel::{Blocking, Factor, Kernel, Overhead, Packed};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            Caches, Routine, routine,
            simd::{Simd, Target},
        },
        view::{View, ViewMut, prefetch, update_padded},
    },
};

routine!(PackIndices);

/// The tables of one field. The methods should be `#[inline(always)]`.
pub(crate) trait Method: Copy + Send + Sync + 'static {
    type Simd: Simd;
    type Routine: Routine;
    /// A running sum, in whole vectors. All zeros is the sum of nothing.
    type Sum: Pod;
    /// What a row of A adds in `INDEX_PASSES` passes. Packing moves a few bytes as fast as one.
    type Index: Pod;
    const INDEX_PASSES: usize = 1;
    /// The columns of a strip, and the words that they fill in B and C.
    const COLS: usize;
    const ROW_WORDS: usize;
    /// The rows of B in a pass.
    const DEPTH: usize;
    const TABLE_LINES: usize;
    /// The passes that a sum can take after `reduce`.
    const LAZY_PASSES: usize = usize::MAX;
    /// See [`Kernel::rate`].
    const RATE: f64;
    const OVERHEAD: Overhead;
    /// See [`Kernel::packs_linearly`].
    const PACKS_LINEARLY: bool = false;

    fn simd(self) -> Self::Simd;
    /// Writes the indices of a row of A for consecutive passes, as many as `indices` holds.
    fn indices(self, row: &[u64], indices: &mut [Self::Index]);
    /// Tabulates the `DEPTH` rows of a pass.
    fn tabulate(self, b: View, tables: &mut [u64]);
    /// Adds one of the passes of an index.
    fn add(self, sum: &mut Self::Sum, index: &Self::Index, pass: usize, tables: &[u64]);

    #[inline(always)]
    fn reduce(self, _sum: &mut Self::Sum) {}

    /// Adds a running sum to a row of C, after masking that with `keep`.
    fn finish(self, sum: &Self::Sum, row: &mut [u64], keep: u64);
}

/// A [`Method`] as a [`Kernel`].
pub(crate) struct Tables<M> {
    pub method: M,
    pub name: &'static str,
}

/// The rows of A between prefetches.
const GROUP: usize = 64;
/// The rows whose indices are stored together, so that stores fill much of a cache line.
const ROWS_AT_ONCE: usize = 8;
/// The most passes in a block.
const PASSES: usize = 128;
const FEW_PASSES: usize = 16;
/// The most rows of B in a block.
const MAX_DEPTH: usize = 4096;
/// The most words of B in a pass.
const MAX_PASS_WORDS: usize = 64 * LINE_WORDS;

impl<M: Method> Tables<M> {
    const SUM_WORDS: usize = size_of::<M::Sum>() / 8;

    #[inline(always)]
    fn index_words(rows: usize) -> usize {
        rows.next_multiple_of(ROWS_AT_ONCE) * size_of::<M::Index>() / 8
    }

    /// Indices are stored pass by pass. An odd number of lines apart, the passes share no cache set.
    fn pass_words(rows: usize) -> usize {
        (Self::index_words(rows).div_ceil(LINE_WORDS) | 1) * LINE_WORDS
    }

    #[inline(always)]
    fn pack<const MOST: usize>(&self, a: View, passes: usize, packed: &mut [u64]) {
        let (method, pass_words) = (self.method, Self::pass_words(a.rows()));
        method.simd().enter::<PackIndices, _>(
            #[inline(always)]
            move || {
                assert!(passes <= MOST);
                let buffers = &mut [[M::Index::zeroed(); MOST]; ROWS_AT_ONCE];
                for first in (0..a.rows()).step_by(ROWS_AT_ONCE) {
                    for (i, buffer) in buffers.iter_mut().enumerate().take(a.rows() - first) {
                        a.prefetch(first + i + ROWS_AT_ONCE, 0..a.words());
                        method.indices(a.row(first + i), &mut buffer[..passes]);
                    }
                    for pass in 0..passes {
                        let at = pass * pass_words + Self::index_words(first);
                        let to: &mut [M::Index] =
                            cast_slice_mut(&mut packed[at..at + Self::index_words(ROWS_AT_ONCE)]);
                        for (i, buffer) in buffers.iter().enumerate() {
                            to[i] = buffer[pass];
                        }
                    }
                }
            },
        );
    }

    /// Adds a pass to the sums of a strip. Meanwhile it prefetches `next`, which is needed after it.
    #[inline(always)]
    fn pass(method: M, sums: &mut [M::Sum], indices: &[M::Index], tables: &[u64], pass: usize, next: View) {
        let (groups, tables) = (sums.len().div_ceil(GROUP), &tables[..M::TABLE_LINES * LINE_WORDS]);
        let share = next.rows().div_ceil(groups);
        for g in 0..groups {
            let rows = g * GROUP..sums.len().min((g + 1) * GROUP);
            let (sums, indices) = (&mut sums[rows.clone()], &indices[rows]);
            // All at once, the prefetches would wait for each other.
            for row in g * share..next.rows().min((g + 1) * share) {
                for word in (0..M::ROW_WORDS).step_by(LINE_WORDS) {
                    next.prefetch_far(row, word);
                }
            }
            // The indices of few rows are near already, and a prefetch beyond them may search for a missing page.
            if groups > 1 {
                for byte in (0..GROUP * size_of::<M::Index>()).step_by(8 * LINE_WORDS) {
                    prefetch(indices.as_ptr_range().end.wrapping_byte_add(byte).cast());
                }
            }
            if pass > 0 && pass.is_multiple_of(M::LAZY_PASSES) {
                for sum in &mut *sums {
                    method.reduce(sum);
                }
            }
            for (row, sum) in sums.iter_mut().enumerate() {
                method.add(sum, &indices[row], pass % M::INDEX_PASSES, tables);
            }
        }
    }
}

impl<M: Method> Kernel for Tables<M> {
    fn name(&self) -> &'static str {
        self.name
    }

    fn rate(&self) -> f64 {
        M::RATE
    }

    fn packs_linearly(&self) -> bool {
        M::PACKS_LINEARLY
    }

    fn overhead(&self) -> Overhead {
        M::OVERHEAD
    }

    fn max_depth(&self, _: &Modulus) -> usize {
        MAX_DEPTH.min(PASSES * M::DEPTH)
    }

    /// Few rows take many strips at once, so that B is read along its rows.
    fn blocking(&self, caches: Caches, rows: usize, _depth: usize) -> Blocking {
        let most_rows = caches.second() / 2 / (8 * Self::SUM_WORDS.max(LINE_WORDS));
        let strips = (most_rows / 4 / rows.max(1)).clamp(1, 64);
        Blocking { rows: most_rows, cols: strips * M::COLS, tile_rows: ROWS_AT_ONCE, tile_cols: M::COLS }
    }

    fn left_words(&self, rows: usize, depth: usize) -> usize {
        depth.div_ceil(M::DEPTH * M::INDEX_PASSES) * Self::pass_words(rows)
    }

    fn scratch_words(&self, rows: usize, _depth: usize, cols: usize) -> usize {
        M::TABLE_LINES * LINE_WORDS + MAX_PASS_WORDS + cols.div_ceil(M::COLS) * rows * Self::SUM_WORDS
    }

    fn pack_left<'a>(&self, _: &Modulus, a: View, depth: usize, packed: &'a mut [u64]) -> Packed<'a> {
        // Clearing room for the most passes would take longer than packing a small block.
        match depth.div_ceil(M::DEPTH * M::INDEX_PASSES) {
            passes @ ..=FEW_PASSES => self.pack::<FEW_PASSES>(a, passes, packed),
            passes => self.pack::<PASSES>(a, passes, packed),
        }
        Packed::new::<Self>(packed, Factor::Left, a.rows(), depth)
    }

    fn multiply(&self, _: &Modulus, mut c: ViewMut, left: Packed, b: View, scratch: &mut [u64], add: bool) {
        let left = left.words::<Self>(Factor::Left, c.rows(), b.rows());
        let (method, rows, strips) = (self.method, c.rows(), c.cols().div_ceil(M::COLS));
        let passes = b.rows().div_ceil(M::DEPTH);
        let (tables, scratch) = scratch.split_at_mut(M::TABLE_LINES * LINE_WORDS);
        let (spare, sums) = scratch.split_at_mut(MAX_PASS_WORDS);
        let sums = &mut sums[..strips * rows * Self::SUM_WORDS];
        sums.fill(0);
        let sums: &mut [M::Sum] = cast_slice_mut(sums);
        method.simd().enter::<M::Routine, _>(
            #[inline(always)]
            || {
                for pass in 0..passes {
                    let indices = &left[pass / M::INDEX_PASSES * Self::pass_words(rows)..];
                    let first = pass * M::DEPTH;
                    for (strip, sums) in sums.chunks_exact_mut(rows).enumerate() {
                        let cols = strip * M::COLS..(strip + 1) * M::COLS;
                        method.tabulate(
                            b.window(
                                method.simd(),
                                [first, strip * M::ROW_WORDS],
                                [M::DEPTH, M::ROW_WORDS],
                                spare,
                            ),
                            tables,
                        );
                        let next = if pass + 1 < passes {
                            b.part(first + M::DEPTH..first + 2 * M::DEPTH, cols)
                        } else {
                            c.view().part(0..rows, cols)
                        };
                        Self::pass(
                            method,
                            sums,
                            cast_slice(&indices[..Self::index_words(rows)]),
                            tables,
                            pass,
                            next,
                        );
                    }
                }
                for (strip, sums) in sums.chunks_exact(rows).enumerate() {
                    let mut c = c.part(0..rows, strip * M::COLS..(strip + 1) * M::COLS);
                    for (row, sum) in sums.iter().enumerate() {
                        c.view().prefetch(row + 16, 0..M::ROW_WORDS);
                        update_padded::<{ 2 * LINE_WORDS }>(
                            c.row(row),
                            M::ROW_WORDS,
                            #[inline(always)]
                            |words| method.finish(sum, words, if add { !0 } else { 0 }),
                        );
                    }
                }
            },
        );
    }
}
