//! GF(2) and GF(3) by tables of sums of rows: the method of the Four Russians.
//!
//! A strip of B is 512 columns wide, so a bit plane of one of its rows is a cache line. A pass
//! tabulates all combinations of a few dozen of its rows in the first-level cache, and each
//! row of A then adds one entry of each table to its running sum. Nothing can overflow.

use bytemuck::{cast_slice, cast_slice_mut};

use super::kernel::{Blocking, Kernel, Packed};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            Routine, routine,
            simd::{Simd, Target},
        },
        view::{View, ViewMut, prefetch, update_padded},
    },
};

routine!(PackIndices);

pub(crate) const STRIP: usize = 512;

/// The tables of one field. The methods should be `#[inline(always)]`.
pub(crate) trait Method: Copy + Send + Sync + 'static {
    type Simd: Simd;
    type Routine: Routine;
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
pub(crate) struct Tables<M> {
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
        method.simd().enter::<PackIndices, _>(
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
        method.simd().enter::<M::Routine, _>(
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
