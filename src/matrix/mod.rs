//! Packed matrices, and the operations that only move their entries about.
//!
//! A matrix over GF(p^d) is d *planes* over GF(p), one for each coefficient. Each row is stored
//! as d *lines*, one for each plane, packed as `kernels::view` shows:
//!
//! ```text
//! row 0   line 0: constant coefficients | padding to the stride
//!         line 1: coefficients of x     | ...
//! row 1   line 2: constant coefficients | ...
//! ```
//!
//! So moving rows and columns needs no knowledge of the field, and each plane is a matrix that
//! the kernels of the prime field can work on. Modulo a large prime, each word of a coefficient has a plane.

mod codes;
mod entries;
mod form;
mod grid;
mod held;
mod joined;
mod layout;
mod multiples;
mod non_zero;
mod numbers;
pub(crate) mod permutation;
mod radix;
mod random;
mod select;
mod selection;
mod shape;
mod sparse;
mod sparse_stream;
mod storage;
mod stream;
mod tail;
#[cfg(test)]
mod tests;
mod wide_form;

use std::{fmt, ops::Range};

use crate::{
    Error, Field, Natural, Result,
    base::buffer::{Buffer, LINE_WORDS},
    kernels::{Cpu, View, ViewMut},
};
use storage::Storage;
pub(crate) use {
    codes::Codes,
    entries::{entry_in, put_entry},
    grid::{Cuts, Grid, Piece, StoredRows},
    held::Held,
    joined::{above, beside},
    multiples::{Multiples, add_combination, terms_of_plane},
    random::Rng,
    shape::Shape,
    sparse::Entry,
    sparse_stream::Listing,
    stream::{Bands, advance, band_height, bands, shared_bands},
};
pub use {
    layout::Layout,
    selection::Selection,
    sparse::SparseMatrix,
    stream::{PendingRows, RowStream},
};

/// A dense matrix over a finite field. Entries are element numbers (see [`Field`]).
///
/// Cloning is cheap: clones share their storage until one of them is changed.
#[derive(Clone)]
pub struct Matrix {
    field: Field,
    rows: usize,
    cols: usize,
    /// The words from one line to the next.
    stride: usize,
    /// The word of `storage` at which the first line starts.
    offset: usize,
    storage: Storage,
}

/// Equal only for matrices with the same entries: the same part of the same storage, unchanged.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Identity {
    version: u64,
    offset: usize,
    rows: usize,
    cols: usize,
}

/// The words from one line to the next. Long lines start on a cache line, and not a multiple of
/// 2 KiB apart, where a column of them would compete for a few sets of the cache.
pub(crate) fn stride_for(cols: usize, bits: usize) -> usize {
    match (cols * bits).div_ceil(64) {
        words @ ..32 => words,
        words if words.next_multiple_of(LINE_WORDS).is_multiple_of(256) => {
            (words + LINE_WORDS).next_multiple_of(LINE_WORDS)
        }
        words => words.next_multiple_of(LINE_WORDS),
    }
}

impl Matrix {
    /// The most rows or columns that a matrix can have.
    pub const MAX_SIDE: usize = 1 << 40;

    /// The zero matrix.
    ///
    /// # Errors
    /// If a side exceeds [`Matrix::MAX_SIDE`], or the memory cannot be had.
    pub fn zero(field: &Field, rows: usize, cols: usize) -> Result<Self> {
        Self::allocate(field, rows, cols, Buffer::zeroed)
    }

    /// The identity matrix.
    ///
    /// # Errors
    /// As for [`Matrix::zero`].
    pub fn identity(field: &Field, size: usize) -> Result<Self> {
        let mut identity = Self::zero(field, size, size)?;
        identity.set_ones((0..size).zip(0..size))?;
        Ok(identity)
    }

    /// A matrix whose every word must be written before it is read.
    pub(crate) fn dirty(field: &Field, rows: usize, cols: usize) -> Result<Self> {
        Self::allocate(field, rows, cols, Buffer::dirty)
    }

    pub(crate) fn check_shape(rows: usize, cols: usize) -> Result<()> {
        if rows.max(cols) > Self::MAX_SIDE {
            return Err(Error::invalid(format!(
                "a {rows} x {cols} matrix is too large: a side is at most 2^40"
            )));
        }
        Ok(())
    }

    /// The bytes that a matrix of a valid shape takes.
    pub(crate) fn bytes_for(field: &Field, rows: usize, cols: usize) -> u128 {
        (rows * field.lines()) as u128 * stride_for(cols, field.lane_bits()) as u128 * 8
    }

    #[inline(always)]
    fn allocate(
        field: &Field,
        rows: usize,
        cols: usize,
        buffer: fn(usize) -> Result<Buffer>,
    ) -> Result<Self> {
        Self::check_shape(rows, cols)?;
        let bytes = Self::bytes_for(field, rows, cols);
        crate::base::memory::check(bytes, || format!("a {rows} x {cols} matrix over {field}"))?;
        let storage = buffer(usize::try_from(bytes / 8).map_err(|_| Error::out_of_memory(bytes))?)?;
        let stride = stride_for(cols, field.lane_bits());
        Ok(Self { field: field.clone(), rows, cols, stride, offset: 0, storage: Storage::new(storage) })
    }

    /// The field of the entries.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.rows
    }

    /// The number of columns.
    pub fn cols(&self) -> usize {
        self.cols
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.rows == 0 || self.cols == 0
    }

    /// A copy of the entries in some rows and columns.
    ///
    /// # Errors
    /// If they do not lie within the matrix, or the memory cannot be had.
    pub fn submatrix(&self, rows: Range<usize>, cols: Range<usize>) -> Result<Self> {
        if rows.start > rows.end || rows.end > self.rows || cols.start > cols.end || cols.end > self.cols {
            return Err(Error::invalid(format!(
                "rows {rows:?} and columns {cols:?} do not lie within {}",
                self.shape()
            )));
        }
        self.row_range(rows).col_range(Cpu::from_environment()?, cols)
    }

    /// The sides and the field.
    pub(crate) fn shape(&self) -> Shape<'_> {
        Shape { field: &self.field, rows: self.rows, cols: self.cols }
    }

    /// This matrix, leaving one with no rows and no columns.
    pub(crate) fn take(&mut self) -> Result<Self> {
        Ok(std::mem::replace(self, Self::zero(&self.field, 0, 0)?))
    }

    /// Puts 1 at positions that hold 0.
    pub(crate) fn set_ones(&mut self, positions: impl Iterator<Item = (usize, usize)>) -> Result<()> {
        let per_row = self.field.lines();
        let mut lines = self.lines_mut()?;
        for (row, col) in positions {
            lines.set(row * per_row, col, 1);
        }
        Ok(())
    }

    /// All the lines.
    #[inline]
    pub(crate) fn lines(&self) -> View<'_> {
        let (lines, bits) = (self.rows * self.field.lines(), self.field.lane_bits());
        View::new(&self.storage.words()[self.offset..], lines, self.cols, bits, self.stride)
    }

    /// All the lines, after copying them if they are shared.
    #[inline]
    pub(crate) fn lines_mut(&mut self) -> Result<ViewMut<'_>> {
        if self.is_shared() {
            *self = self.copy()?;
        }
        let (lines, bits) = (self.rows * self.field.lines(), self.field.lane_bits());
        Ok(ViewMut::new(&mut self.storage.words_mut()[self.offset..], lines, self.cols, bits, self.stride))
    }

    pub(crate) fn is_shared(&self) -> bool {
        self.storage.is_shared()
    }

    pub(crate) fn identity_of_entries(&self) -> Identity {
        Identity { version: self.storage.version(), offset: self.offset, rows: self.rows, cols: self.cols }
    }

    /// A copy in storage of its own.
    pub(crate) fn copy(&self) -> Result<Self> {
        let mut copy = Self::dirty(&self.field, self.rows, self.cols)?;
        if !self.is_empty() {
            copy.lines_mut()?.copy_from(self.lines());
        }
        Ok(copy)
    }

    /// Some of the rows, in shared storage.
    pub(crate) fn row_range(&self, rows: Range<usize>) -> Self {
        assert!(rows.start <= rows.end && rows.end <= self.rows);
        let offset = self.offset + rows.start * self.field.lines() * self.stride;
        Self { rows: rows.len(), offset, ..self.clone() }
    }

    /// The same lines over another field of the same characteristic, in which they are a whole number of rows.
    pub(crate) fn regrouped(self, field: &Field) -> Self {
        Self { field: field.clone(), rows: self.rows * self.field.lines() / field.lines(), ..self }
    }

    /// A copy of some of the columns.
    pub(crate) fn col_range(&self, cpu: Cpu, cols: Range<usize>) -> Result<Self> {
        let mut part = Self::dirty(&self.field, self.rows, cols.len())?;
        if !part.is_empty() {
            cpu.take_cols(part.lines_mut()?, self.lines(), cols.start);
        }
        Ok(part)
    }

    /// The transpose, made on this thread.
    pub(crate) fn transposed(&self, cpu: Cpu) -> Result<Self> {
        let mut result = Self::dirty(&self.field, self.cols, self.rows)?;
        if !self.is_empty() {
            cpu.transpose_planes(result.lines_mut()?, self.lines(), self.field.lines());
        }
        Ok(result)
    }

    /// Puts `part` at a position where this matrix is zero.
    pub(crate) fn insert(&mut self, cpu: Cpu, row: usize, col: usize, part: &Self) -> Result<()> {
        if !part.is_empty() {
            let (per_row, cols) = (self.field.lines(), self.cols);
            let mut lines = self.lines_mut()?;
            cpu.insert_cols(
                lines.part(row * per_row..(row + part.rows) * per_row, 0..cols),
                col,
                part.lines(),
            );
        }
        Ok(())
    }

    /// Adds a multiple of a matrix of the same shape.
    pub(crate) fn add_scaled(&mut self, cpu: Cpu, factor: &Natural, other: &Self) -> Result<()> {
        if *factor != 0 && !other.is_empty() {
            Multiples::new(cpu).add(&other.field, self.lines_mut()?, factor, other.lines());
        }
        Ok(())
    }

    pub(crate) fn negated(self, cpu: Cpu) -> Result<Self> {
        if self.field.characteristic() == 2 {
            return Ok(self);
        }
        let mut negated = Self::zero(&self.field, self.rows, self.cols)?;
        negated.add_scaled(cpu, &self.field.minus_one(), &self)?;
        Ok(negated)
    }
}

impl PartialEq for Matrix {
    fn eq(&self, other: &Self) -> bool {
        let (ours, theirs) = (self.lines(), other.lines());
        (&self.field, self.rows, self.cols) == (&other.field, other.rows, other.cols)
            && (self.is_empty() || (0..ours.rows()).all(|line| ours.row(line) == theirs.row(line)))
    }
}

impl Eq for Matrix {}

/// Shows the shape and the top left corner.
impl fmt::Debug for Matrix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        const CORNER: usize = 12;
        write!(f, "{} x {} over {} ", self.rows, self.cols, self.field)?;
        let row =
            |row| (0..self.cols.min(CORNER)).flat_map(|col| self.get_wide(row, col)).collect::<Vec<_>>();
        f.debug_list().entries((0..self.rows.min(CORNER)).map(row)).finish()
    }
}
