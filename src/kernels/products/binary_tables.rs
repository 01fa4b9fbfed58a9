//! `binary-tables`: GF(2) by tables of sums of rows.

use std::array::from_fn;

use bytemuck::cast_slice;

use super::frames::tables::{Method, STRIP};
use crate::{
    base::buffer::LINE_WORDS,
    kernels::{
        isa::{routine, simd::Simd},
        view::{View, padded},
    },
};

routine!(pub(crate) Multiply);

/// GF(2), with `N` vectors to a line. The index of a pass is 32 bits of the row itself.
#[derive(Clone, Copy)]
pub(super) struct Binary<S, const N: usize>(pub S);

/// For each table, its first row in the pass, its number of rows, and its first line.
const BINARY_TABLES: [(usize, usize, usize); 5] =
    [(0, 7, 0), (7, 7, 128), (14, 6, 256), (20, 6, 320), (26, 6, 384)];

impl<S: Simd, const N: usize> Method for Binary<S, N> {
    type Simd = S;
    type Routine = Multiply;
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
