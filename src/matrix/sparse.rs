//! Sparse matrices: a list of the entries that are not zero.

use std::{fmt, ops::Range, sync::Arc};

use super::{
    Codes, Matrix, Shape,
    entries::{check_entry, check_position},
};
use crate::{
    Error, Field, Natural, Result,
    base::fallible::{try_collect, try_push},
};

/// A matrix over a finite field that stores only its entries that are not zero, in 16 bytes each. Over a wide
/// field, an entry that is no small integer takes its own words too.
///
/// It cannot be changed, and clones share their storage. Its [`stream`](Self::stream) serves every function
/// that takes a [`RowStream`](crate::RowStream), and tells that function that it is sparse.
///
/// ```
/// use pge::{Field, Options, SparseMatrix};
///
/// // The edges and vertices of a cycle.
/// let n = 100_000;
/// let entries = (0..n).flat_map(|edge| [(edge, edge, 1), (edge, (edge + 1) % n, 6)]);
/// let boundary = SparseMatrix::from_entries(&Field::new(7)?, n, n, entries)?;
/// assert_eq!(boundary.rank(&Options::new())?, n - 1);
/// # Ok::<(), pge::Error>(())
/// ```
#[derive(Clone)]
pub struct SparseMatrix {
    codes: Arc<Codes>,
    rows: usize,
    cols: usize,
    /// Row by row, and from left to right. No position comes twice, and no element is zero.
    entries: Arc<Vec<Entry>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Entry {
    pub row: u32,
    pub col: u32,
    pub code: u64,
}

impl Entry {
    /// The position must lie within a sparse matrix.
    pub fn new(row: usize, col: usize, code: u64) -> Self {
        Self { row: row as u32, col: col as u32, code }
    }

    /// A number that orders the positions row by row.
    pub fn key(&self) -> u64 {
        u64::from(self.row) << 32 | u64::from(self.col)
    }
}

impl SparseMatrix {
    /// The most rows or columns that a sparse matrix can have.
    pub const MAX_SIDE: usize = (1 << 31) - 1;

    /// The matrix with these rows, columns and element numbers, which may come in any order. Those at one
    /// position are added in the field.
    ///
    /// # Errors
    /// If a side exceeds [`SparseMatrix::MAX_SIDE`], a position lies outside the matrix, a number is no element
    /// of the field, or the memory cannot be had.
    pub fn from_entries(
        field: &Field,
        rows: usize,
        cols: usize,
        entries: impl IntoIterator<Item = (usize, usize, impl Into<Natural>)>,
    ) -> Result<Self> {
        Self::check_shape(rows, cols)?;
        let (codes, mut list) = (Codes::new(field), Vec::new());
        for (row, col, number) in entries {
            let number = number.into();
            check_entry(field, [rows, cols], [row, col], &number)?;
            try_push(&mut list, Entry::new(row, col, codes.code(&number)))?;
        }
        Self::from_list(codes.into(), rows, cols, list)
    }

    /// The same, for entries that are known to be valid.
    pub(crate) fn from_list(
        codes: Arc<Codes>,
        rows: usize,
        cols: usize,
        mut entries: Vec<Entry>,
    ) -> Result<Self> {
        entries.sort_unstable_by_key(Entry::key);
        entries.dedup_by(|next, kept| {
            let is_repeated = next.key() == kept.key();
            if is_repeated {
                kept.code = codes.add(kept.code, next.code);
            }
            is_repeated
        });
        entries.retain(|entry| entry.code != 0);
        entries.shrink_to_fit();
        codes.check()?;
        Ok(Self { codes, rows, cols, entries: Arc::new(entries) })
    }

    pub(crate) fn check_shape(rows: usize, cols: usize) -> Result<()> {
        if rows.max(cols) > Self::MAX_SIDE {
            return Err(Error::invalid(format!(
                "a sparse {rows} x {cols} matrix is too large: a side must be below 2^31"
            )));
        }
        Ok(())
    }

    /// The most entries with which a matrix takes less memory sparse than dense, while it is worked on.
    pub fn most_entries(field: &Field, rows: usize, cols: usize) -> usize {
        const WORKING_BYTES: u128 = 32;
        if rows.max(cols) > Self::MAX_SIDE {
            return 0;
        }
        let in_table = if field.is_wide() { 8 * field.words() as u128 } else { 0 };
        usize::try_from(Matrix::bytes_for(field, rows, cols) / (WORKING_BYTES + in_table))
            .unwrap_or(usize::MAX)
    }

    /// The field of the entries.
    pub fn field(&self) -> &Field {
        self.codes.field()
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    /// The row, column and element number of each entry that is not zero, row by row and from left to right.
    pub fn entries(&self) -> impl ExactSizeIterator<Item = (usize, usize, Natural)> + Clone + '_ {
        self.entries.iter().map(|entry| self.triple(entry))
    }

    #[inline]
    pub(crate) fn triple(&self, entry: &Entry) -> (usize, usize, Natural) {
        (entry.row as usize, entry.col as usize, self.codes.number(entry.code))
    }

    /// The matrix of another shape with the same elements, each at the position that a function gives it.
    pub(crate) fn moved(
        &self,
        [rows, cols]: [usize; 2],
        place: impl Fn(&Entry) -> [usize; 2],
    ) -> Result<Self> {
        let moved = |entry: &Entry| {
            let [row, col] = place(entry);
            Entry::new(row, col, entry.code)
        };
        Self::from_list(Arc::clone(&self.codes), rows, cols, try_collect(self.entries.iter().map(moved))?)
    }

    pub(crate) fn list(&self) -> &[Entry] {
        &self.entries
    }

    /// The entry at a position, counted from 0.
    ///
    /// # Errors
    /// If the position lies outside the matrix.
    pub fn get(&self, row: usize, col: usize) -> Result<Natural> {
        check_position([row, col], [self.rows, self.cols])?;
        let found = self.entries.binary_search_by_key(&Entry::new(row, col, 0).key(), Entry::key);
        Ok(self.codes.number(found.map_or(0, |at| self.entries[at].code)))
    }

    /// The sides and the field.
    pub(crate) fn shape(&self) -> Shape<'_> {
        Shape { field: self.field(), rows: self.rows, cols: self.cols }
    }

    /// The transpose.
    ///
    /// # Errors
    /// If the memory cannot be had.
    pub fn transpose(&self) -> Result<Self> {
        self.moved([self.cols, self.rows], |entry| [entry.col as usize, entry.row as usize])
    }

    /// The same matrix, with all its entries stored.
    ///
    /// # Errors
    /// If the memory cannot be had.
    pub fn to_dense(&self) -> Result<Matrix> {
        self.band(0..self.rows)
    }

    /// Some of the rows, dense.
    pub(crate) fn band(&self, rows: Range<usize>) -> Result<Matrix> {
        let [first, end] = [rows.start, rows.end]
            .map(|row| self.entries.partition_point(|entry| (entry.row as usize) < row));
        let entries = self.entries[first..end].iter().map(|entry| self.triple(entry));
        let mut band = Matrix::zero(self.field(), rows.len(), self.cols)?;
        band.set_entries(entries.map(|(row, col, number)| (row - rows.start, col, number)))?;
        Ok(band)
    }
}

impl PartialEq for SparseMatrix {
    fn eq(&self, other: &Self) -> bool {
        (self.field(), self.rows, self.cols) == (other.field(), other.rows, other.cols)
            && self.entries().eq(other.entries())
    }
}

impl Eq for SparseMatrix {}

impl fmt::Debug for SparseMatrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const SHOWN: usize = 40;
        write!(
            f,
            "{} x {} over {} with {} entries ",
            self.rows,
            self.cols,
            self.field(),
            self.entries.len()
        )?;
        f.debug_list().entries(self.entries().take(SHOWN)).finish()
    }
}
