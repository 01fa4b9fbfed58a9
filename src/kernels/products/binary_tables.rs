//! `binary-tables`: GF(2) by tables of sums of rows. Nothing can overflow.
//!
//! A pass takes 32 rows of B, so its index is 32 bits of the row of A itself. Few, large tables
//! serve many rows of A, and many small ones serve few.
//!
//! With entries of half a cache line, a pass takes 64 rows in the same room. That halves the loads and stores of the
//! sums, but doubles the work on the indices.

use std::array::from_fn;

use bytemuck::{cast, cast_slice, cast_slice_mut};

use super::frames::{kernel::Overhead, tables::Method};
use crate::{
    base::buffer::LINE_WORDS,
    kernels::{
        isa::{routine, simd::Simd},
        view::View,
    },
};

routine!(pub(crate) Multiply);

/// With `N` vectors to an entry, and the rows of a pass dealt out to `TABLES` tables.
#[derive(Clone, Copy)]
pub(super) struct Binary<S, const N: usize, const TABLES: usize>(pub S);

#[derive(Clone, Copy)]
struct Table {
    first_row: usize,
    rows: usize,
    first_entry: usize,
}

impl<S: Simd, const N: usize, const TABLES: usize> Binary<S, N, TABLES> {
    const WORDS: usize = N * S::WORDS;
    const LINE_ENTRIES: usize = LINE_WORDS / Self::WORDS;
    const LAYOUT: [Table; TABLES] = {
        let mut layout = [Table { first_row: 0, rows: 0, first_entry: 0 }; TABLES];
        let (mut t, mut first_row, mut first_entry) = (0, 0, 0);
        while t < TABLES {
            let rows = (Self::DEPTH - first_row) / (TABLES - t);
            assert!(rows >= 2);
            layout[t] = Table { first_row, rows, first_entry };
            (t, first_row, first_entry) = (t + 1, first_row + rows, first_entry + (1 << rows));
        }
        layout
    };

    #[inline(always)]
    fn load(self, line: &[u64]) -> [S::V; N] {
        from_fn(|v| self.0.load(&line[v * S::WORDS..]))
    }

    #[inline(always)]
    fn store(self, vectors: [S::V; N], line: &mut [u64]) {
        for (v, &vector) in vectors.iter().enumerate() {
            self.0.store(vector, &mut line[v * S::WORDS..]);
        }
    }

    #[inline(always)]
    fn xor(self, mut a: [S::V; N], b: [S::V; N]) -> [S::V; N] {
        for (a, &b) in a.iter_mut().zip(&b) {
            *a = self.0.xor(*a, b);
        }
        a
    }

    /// Adds an entry of each of some tables.
    #[inline(always)]
    fn add_entries(
        self,
        mut total: [S::V; N],
        layout: &[Table],
        index: &[u32; 2],
        pass: usize,
        tables: &[u64],
    ) -> [S::V; N] {
        let shift = (8 * Self::WORDS).ilog2();
        for &Table { first_row, rows, first_entry } in layout {
            // A rotation and a mask give the offset in bytes. Left to itself, the compiler takes four instructions.
            let distance = (first_row as u32).wrapping_sub(shift);
            let rotated = match Self::DEPTH {
                32 => index[pass].rotate_right(distance).into(),
                _ => cast::<_, u64>(*index).rotate_right(distance),
            };
            let offset = self.0.opaque(rotated as i64) as usize & ((1 << rows) - 1) << shift;
            let entry = self.load(&tables[first_entry * Self::WORDS + offset / 8..]);
            for (total, &entry) in total.iter_mut().zip(&entry) {
                *total = self.0.settle(self.0.xor(*total, entry));
            }
        }
        total
    }

    /// Writes a table four entries at a time, in the order of a Gray code, so that none is read back.
    #[inline(always)]
    fn fill(self, b: View, Table { first_row, rows, first_entry }: Table, tables: &mut [u64]) {
        let table = &mut tables[first_entry * Self::WORDS..][..Self::WORDS << rows];
        let b = b.window(self.0, [first_row, 0], [rows, Self::WORDS], &mut []);
        let (first, second) = (self.load(b.row(0)), self.load(b.row(1)));
        let (mut rest, both) = ([self.0.zero(); N], self.xor(first, second));
        for i in 0..1usize << (rows - 2) {
            if i > 0 {
                rest = self.xor(rest, self.load(b.row(2 + i.trailing_zeros() as usize)));
            }
            let entries = &mut table[(i ^ i >> 1) * 4 * Self::WORDS..][..4 * Self::WORDS];
            self.store(rest, entries);
            self.store(self.xor(rest, first), &mut entries[Self::WORDS..]);
            self.store(self.xor(rest, second), &mut entries[2 * Self::WORDS..]);
            self.store(self.xor(rest, both), &mut entries[3 * Self::WORDS..]);
        }
    }
}

impl<S: Simd, const N: usize, const TABLES: usize> Method for Binary<S, N, TABLES> {
    type Simd = S;
    type Routine = Multiply;
    type Sum = [S::V; N];
    type Index = [u32; 2];
    const INDEX_PASSES: usize = 64 / Self::DEPTH;
    const COLS: usize = 64 * Self::WORDS;
    const ROW_WORDS: usize = Self::WORDS;
    const DEPTH: usize = 32 * Self::LINE_ENTRIES;
    const TABLE_LINES: usize = {
        let last = Self::LAYOUT[TABLES - 1];
        (last.first_entry + (1 << last.rows)) / Self::LINE_ENTRIES
    };
    const RATE: f64 = {
        // Entries of half a line are used only where the work on their indices is hidden.
        let instructions = (2 * N + 2 / Self::LINE_ENTRIES) * TABLES + 4 * N;
        (Self::DEPTH * Self::COLS) as f64 / instructions as f64
    };
    const OVERHEAD: Overhead = Overhead { left: 40.0, right: Self::TABLE_LINES as f64 / 8.0, result: 24.0 };
    const PACKS_LINEARLY: bool = true;

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn indices(self, row: &[u64], indices: &mut [Self::Index]) {
        // A call to copy would cost more than a short row takes.
        let (row, indices) = (&row[..indices.len()], cast_slice_mut::<_, u8>(indices));
        let mut at = 0;
        while at + S::WORDS <= row.len() {
            indices[8 * at..][..8 * S::WORDS]
                .copy_from_slice(bytemuck::bytes_of(&self.0.settle(self.0.load(&row[at..]))));
            at += S::WORDS;
        }
        if at < row.len() {
            indices[8 * at..].copy_from_slice(cast_slice(&row[at..]));
        }
    }

    #[inline(always)]
    fn tabulate(self, b: View, tables: &mut [u64]) {
        for &table in &Self::LAYOUT {
            // Each size has its own code, which is then free of loops.
            match table.rows == Self::LAYOUT[0].rows {
                true => self.fill(b, Table { rows: Self::LAYOUT[0].rows, ..table }, tables),
                false => self.fill(b, Table { rows: Self::LAYOUT[0].rows + 1, ..table }, tables),
            }
        }
    }

    #[inline(always)]
    fn add(self, sum: &mut Self::Sum, index: &Self::Index, pass: usize, tables: &[u64]) {
        let tables = &tables[..Self::TABLE_LINES * LINE_WORDS];
        // The compiler unrolls no loop over more than a dozen tables.
        let (first, second) = Self::LAYOUT.split_at(TABLES / 2);
        let total = self.add_entries(*sum, first, index, pass, tables);
        *sum = self.add_entries(total, second, index, pass, tables);
    }

    #[inline(always)]
    fn finish(self, sum: &Self::Sum, row: &mut [u64], keep: u64) {
        let old = self.load(row).map(|old| self.0.and(old, self.0.splat64(keep)));
        self.store(self.xor(old, *sum), row);
    }
}
