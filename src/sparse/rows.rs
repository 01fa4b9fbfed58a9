//! Compressed rows, the form in which the sparse phase reads a matrix.

use crate::{
    Result, Selection, SparseMatrix,
    base::{
        fallible::{try_filled, try_push, try_with_capacity},
        memory,
    },
    kernels::prefetch,
    matrix::{Codes, Entry},
};

/// An entry of a row: its column, and the code of its element.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Term {
    pub index: u32,
    pub code: u64,
}

impl Term {
    #[inline]
    pub fn at(&self) -> usize {
        self.index as usize
    }
}

/// Rows that can only be added to at the end.
pub(super) struct Rows {
    cols: usize,
    /// Where each row starts in `terms`, and where the last one ends.
    starts: Vec<usize>,
    terms: Vec<Term>,
}

/// The bytes that a search for triangular pivots needs for each entry, and for each row or column.
const ENTRY_BYTES: u128 = 24;
const LINE_BYTES: u128 = 64;

impl Rows {
    pub fn new(cols: usize) -> Self {
        Self { cols, starts: vec![0], terms: Vec::new() }
    }

    pub fn with_capacity(rows: usize, cols: usize, entries: usize) -> Result<Self> {
        let mut starts = try_with_capacity(rows + 1)?;
        starts.push(0);
        Ok(Self { cols, starts, terms: try_with_capacity(entries)? })
    }

    /// The rows of a matrix, each from left to right, in some codes for a field that holds its entries.
    pub fn of(a: &SparseMatrix, codes: &Codes) -> Result<Self> {
        let entries = a.list();
        let bytes = ENTRY_BYTES * entries.len() as u128 + LINE_BYTES * (a.rows() + a.cols()) as u128;
        memory::check(bytes, || format!("working on {} with {} entries", a.shape(), entries.len()))?;
        let mut rows = Self::with_capacity(a.rows(), a.cols(), entries.len())?;
        for entry in entries {
            rows.starts.resize(entry.row as usize + 1, rows.terms.len());
            rows.terms.push(Term { index: entry.col, code: codes.code(&a.triple(entry).2) });
        }
        rows.starts.resize(a.rows() + 1, entries.len());
        Ok(rows)
    }

    pub fn rows(&self) -> usize {
        self.starts.len() - 1
    }

    pub fn cols(&self) -> usize {
        self.cols
    }

    pub fn entries(&self) -> usize {
        self.terms.len()
    }

    #[inline]
    pub fn row(&self, row: usize) -> &[Term] {
        &self.terms[self.starts[row]..self.starts[row + 1]]
    }

    /// Starts loading the bounds of a row into the cache.
    #[inline]
    pub fn prefetch_bounds(&self, row: usize) {
        prefetch(self.starts.as_ptr().wrapping_add(row).cast());
    }

    /// The same for both ends of the row, which reads its bounds.
    #[inline]
    pub fn prefetch(&self, row: usize) {
        let ends = self.row(row).as_ptr_range();
        prefetch(ends.start.cast());
        prefetch(ends.end.cast());
    }

    pub fn iter(&self) -> impl DoubleEndedIterator<Item = &[Term]> + ExactSizeIterator {
        (0..self.rows()).map(|row| self.row(row))
    }

    pub fn push(&mut self, terms: impl IntoIterator<Item = Term>) -> Result<()> {
        for term in terms {
            try_push(&mut self.terms, term)?;
        }
        try_push(&mut self.starts, self.terms.len())
    }

    /// Keeps at most the first so many rows.
    pub fn truncate(&mut self, rows: usize) {
        self.starts.truncate(rows + 1);
        self.terms.truncate(self.starts[self.rows()]);
    }

    pub fn select_rows(&self, rows: &Selection) -> Result<Self> {
        let mut selected = Self::new(self.cols);
        rows.iter().try_for_each(|row| selected.push(self.row(row).iter().copied()))?;
        Ok(selected)
    }

    /// The matrix gets codes of its own, without those that were used on the way.
    pub fn to_matrix(&self, codes: &Codes) -> Result<SparseMatrix> {
        memory::check((size_of::<Entry>() * self.entries()) as u128, || "a sparse matrix".into())?;
        let (own, mut entries) = (Codes::new(codes.field()), try_with_capacity(self.entries())?);
        for (row, terms) in self.iter().enumerate() {
            entries.extend(
                terms.iter().map(|term| Entry::new(row, term.at(), own.code(&codes.number(term.code)))),
            );
        }
        SparseMatrix::from_list(own.into(), self.rows(), self.cols, entries)
    }

    /// The transpose, by a counting sort. Its rows run from left to right.
    pub fn transposed(&self) -> Result<Self> {
        // `starts[col + 1]` moves from the start of a column to its end.
        let mut starts = try_filled(0, self.cols + 2)?;
        for term in &self.terms {
            starts[term.at() + 2] += 1;
        }
        for col in 2..starts.len() {
            starts[col] += starts[col - 1];
        }
        let mut terms = try_filled(Term { index: 0, code: 0 }, self.terms.len())?;
        for (row, own) in (0..).zip(self.iter()) {
            for term in own {
                let next = &mut starts[term.at() + 1];
                terms[*next] = Term { index: row, code: term.code };
                *next += 1;
            }
        }
        starts.pop();
        Ok(Self { cols: self.rows(), starts, terms })
    }
}
