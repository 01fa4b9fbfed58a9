//! Matrices whose rows or columns are mostly empty. The work is done on the others, so that its memory grows with
//! the entries and not with the sides.

use super::gustavson::ENTRY_BYTES;
use crate::{
    Matrix, Result, Selection, SparseMatrix,
    base::fallible::try_collect,
    call::Computation,
    matrix::{Entry, Held},
};

/// Whether more than half of the rows or of the columns are surely empty.
pub(super) fn is_mostly_empty(a: &SparseMatrix) -> bool {
    a.rows().max(a.cols()) > 2 * a.list().len()
}

/// The rows or the columns that are kept, of so many.
pub(crate) struct Lines {
    pub total: usize,
    /// Rising.
    kept: Vec<u32>,
}

impl Lines {
    /// They may come in any order, and more than once.
    pub fn new(total: usize, lines: impl Iterator<Item = u32>) -> Result<Self> {
        let mut kept = try_collect(lines)?;
        kept.sort_unstable();
        kept.dedup();
        Ok(Self { total, kept })
    }

    /// The rows that have entries.
    pub fn rows_of(a: &SparseMatrix) -> Result<Self> {
        Self::new(a.rows(), a.list().iter().map(|entry| entry.row))
    }

    /// The columns that have entries.
    pub fn cols_of(a: &SparseMatrix) -> Result<Self> {
        Self::new(a.cols(), a.list().iter().map(|entry| entry.col))
    }

    /// The lines of a selection.
    pub fn of(selection: &Selection) -> Result<Self> {
        Ok(Self { total: selection.total(), kept: try_collect(selection.iter().map(|line| line as u32))? })
    }

    /// Where a line that is kept stands among those.
    fn place(&self, line: u32) -> usize {
        self.kept.partition_point(|&other| other < line)
    }

    /// The line at a place among those that are kept.
    pub fn line(&self, place: usize) -> usize {
        self.kept[place] as usize
    }

    pub fn selection(&self) -> Result<Selection> {
        Selection::new(self.total, self.kept.iter().map(|&line| line as usize))
    }

    /// A selection among the lines that are kept, as one among all.
    pub fn among_all(&self, places: &Selection) -> Result<Selection> {
        Selection::new(self.total, places.iter().map(|place| self.line(place)))
    }

    /// What is left if some of the lines that are kept are struck out. If 1, 4 and 6 are kept of 8 and the
    /// place of 4 goes, then 1 and 5 are kept of 7.
    pub fn without(&self, places: &Selection) -> Result<Self> {
        let others = places.complement()?;
        // Of the `place` lines that are kept before this one, `index` are left.
        let moved = |(index, place): (usize, usize)| (self.line(place) - (place - index)) as u32;
        let kept = try_collect(others.iter().enumerate().map(moved))?;
        Ok(Self { total: self.total - places.count(), kept })
    }

    /// None of so many is dropped.
    pub fn all(total: usize) -> Result<Self> {
        Ok(Self { total, kept: try_collect(0..total as u32)? })
    }
}

/// The rows and columns that are kept, which hold every entry.
pub(super) fn shrunk(a: &SparseMatrix, rows: &Lines, cols: &Lines) -> Result<SparseMatrix> {
    let place = |entry: &Entry| [rows.place(entry.row), cols.place(entry.col)];
    a.moved([rows.kept.len(), cols.kept.len()], place)
}

impl Computation<'_> {
    /// A matrix with its empty lines put back. A dense one stays so only where that takes less memory.
    pub fn with_empty_lines(&self, a: Held, rows: &Lines, cols: &Lines) -> Result<Held> {
        let a = match a {
            Held::Dense(a)
                if a.count_non_zero() <= SparseMatrix::most_entries(a.field(), rows.total, cols.total) =>
            {
                SparseMatrix::from_entries(a.field(), a.rows(), a.cols(), a.non_zero_entries())?
            }
            Held::Dense(a) => {
                let wide = self.with_zero_cols(a, &cols.selection()?.complement()?)?;
                return with_zero_rows(wide, rows).map(Held::Dense);
            }
            Held::Sparse(a) => a,
        };
        let place = |entry: &Entry| [rows.line(entry.row as usize), cols.line(entry.col as usize)];
        a.moved([rows.total, cols.total], place).map(Held::Sparse)
    }
}

/// About the memory that a dense matrix takes with its empty lines put back.
pub(super) fn bytes_with_empty_lines(a: &Matrix, rows: &Lines, cols: &Lines) -> u128 {
    let listed = a.count_non_zero() as u128 * u128::from(ENTRY_BYTES);
    listed.min(Matrix::bytes_for(a.field(), rows.total, cols.total))
}

/// A dense matrix with its empty rows put back.
pub(super) fn with_zero_rows(a: Matrix, rows: &Lines) -> Result<Matrix> {
    let zero = Matrix::zero(a.field(), rows.total - a.rows(), a.cols())?;
    Matrix::riffle_rows(&rows.selection()?, a, zero)
}
