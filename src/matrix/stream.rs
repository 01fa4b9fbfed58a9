//! Matrices that arrive a few rows at a time, so that no second whole copy is ever needed.

use std::{ops::Range, sync::Arc};

use super::{Matrix, SparseMatrix};
use crate::{Field, Result, kernels::Cpu};

/// A matrix that is read from top to bottom: a file, a result, or a generator.
pub trait RowStream {
    /// The field of the entries.
    fn field(&self) -> &Field;

    /// The number of rows in all.
    fn rows(&self) -> usize;

    /// The number of columns.
    fn cols(&self) -> usize;

    /// The next `count` rows. Callers never ask for more rows than are left.
    ///
    /// # Errors
    /// Whatever the source meets, such as a damaged file.
    fn next_rows(&mut self, count: usize) -> Result<Matrix>;

    /// The same rows, with as much of the work as possible left for another thread. A stream that
    /// wraps another should pass this on.
    ///
    /// # Errors
    /// Those of [`next_rows`](Self::next_rows), here or when the rows are finished.
    fn start_rows(&mut self, count: usize) -> Result<PendingRows> {
        self.next_rows(count).map(PendingRows::from)
    }

    /// The whole matrix, if the stream holds it sparse and no rows have been read. The rows can still be read
    /// afterwards. A stream that wraps another should pass this on.
    ///
    /// # Errors
    /// Those of [`next_rows`](Self::next_rows).
    fn sparse(&mut self) -> Result<Option<SparseMatrix>> {
        Ok(None)
    }

    /// What a message about several streams calls this one, such as the name of its file. A stream that wraps
    /// another should pass this on.
    fn label(&self) -> Option<&str> {
        None
    }
}

impl RowStream for Box<dyn RowStream + Send> {
    fn field(&self) -> &Field {
        (**self).field()
    }

    fn rows(&self) -> usize {
        (**self).rows()
    }

    fn cols(&self) -> usize {
        (**self).cols()
    }

    fn next_rows(&mut self, count: usize) -> Result<Matrix> {
        (**self).next_rows(count)
    }

    fn start_rows(&mut self, count: usize) -> Result<PendingRows> {
        (**self).start_rows(count)
    }

    fn sparse(&mut self) -> Result<Option<SparseMatrix>> {
        (**self).sparse()
    }

    fn label(&self) -> Option<&str> {
        (**self).label()
    }
}

/// Rows that a stream has passed, and that any thread can finish making.
pub struct PendingRows(Rows);

enum Rows {
    Made(Matrix),
    ToMake(Box<dyn FnOnce() -> Result<Matrix> + Send>),
}

impl PendingRows {
    /// The rows that a function will make.
    pub fn new(make: impl FnOnce() -> Result<Matrix> + Send + 'static) -> Self {
        Self(Rows::ToMake(Box::new(make)))
    }

    /// The rows.
    ///
    /// # Errors
    /// Those of the function.
    pub fn finish(self) -> Result<Matrix> {
        match self.0 {
            Rows::Made(rows) => Ok(rows),
            Rows::ToMake(make) => make(),
        }
    }
}

impl From<Matrix> for PendingRows {
    fn from(rows: Matrix) -> Self {
        Self(Rows::Made(rows))
    }
}

/// The bytes in a band of rows: enough to amortise a call, and few enough for the cache.
const BAND_BYTES: u128 = 96 << 10;

/// The rows in a band. Rows without entries all go in one.
pub(crate) fn band_height(field: &Field, cols: usize) -> usize {
    BAND_BYTES
        .checked_div(Matrix::bytes_for(field, 1, cols))
        .map_or(Matrix::MAX_SIDE, |rows| rows as usize)
        .max(1)
}

/// Cuts a range of rows into bands.
pub(crate) fn bands(
    field: &Field,
    rows: Range<usize>,
    cols: usize,
) -> impl ExactSizeIterator<Item = Range<usize>> + use<> {
    let height = band_height(field, cols);
    let end = rows.end;
    rows.step_by(height).map(move |first| first..end.min(first + height))
}

impl Matrix {
    /// All the rows of a stream that has not been read from.
    ///
    /// # Errors
    /// Those of the stream, or if the memory cannot be had.
    pub fn from_stream(source: &mut dyn RowStream) -> Result<Self> {
        let (cpu, field) = (Cpu::from_environment()?, source.field().clone());
        let mut whole = Self::zero(&field, source.rows(), source.cols())?;
        for band in bands(&field, 0..whole.rows, whole.cols) {
            whole.insert(cpu, band.start, 0, &Self::next_band(source, band.len())?)?;
        }
        Ok(whole)
    }

    /// The next rows of a stream, checked.
    pub(crate) fn next_band(source: &mut dyn RowStream, count: usize) -> Result<Self> {
        source.next_rows(count)?.checked(source.field(), count, source.cols())
    }

    /// The same, to be finished on any thread.
    pub(crate) fn start_band(source: &mut dyn RowStream, count: usize) -> Result<PendingRows> {
        let (rows, field, cols) = (source.start_rows(count)?, source.field().clone(), source.cols());
        Ok(PendingRows::new(move || rows.finish()?.checked(&field, count, cols)))
    }

    /// Anyone can implement a stream, so its rows may not be what was asked for.
    fn checked(self, field: &Field, rows: usize, cols: usize) -> Result<Self> {
        if (self.field(), self.rows, self.cols) != (field, rows, cols) {
            let wanted = format!("{rows} x {cols} over {field}");
            return Err(crate::Error::invalid(format!("a stream was asked for {wanted} and gave {self:?}")));
        }
        Ok(self)
    }

    /// The rows as a stream that gives their storage back to the system as it goes.
    pub(crate) fn into_stream(mut self) -> impl RowStream {
        Bands::new(&self.field.clone(), self.rows, self.cols, move |rows| {
            let (band, words) = (self.row_range(rows.clone()).copy()?, self.field.lines() * self.stride);
            if let Some(storage) = self.storage.buffer_mut() {
                storage.discard(self.offset + rows.start * words..self.offset + rows.end * words);
            }
            Ok(band.into())
        })
    }

    /// The rows of this matrix as a stream.
    pub fn stream(&self) -> impl RowStream + '_ {
        Bands::new(&self.field, self.rows, self.cols, |rows| Ok(self.row_range(rows).into()))
    }
}

/// A stream from a function that starts the next range of rows.
pub(crate) struct Bands<F, S = fn() -> Result<Option<SparseMatrix>>> {
    field: Field,
    rows: usize,
    cols: usize,
    next: usize,
    make: F,
    sparse: S,
}

impl<F: FnMut(Range<usize>) -> Result<PendingRows>> Bands<F> {
    pub fn new(field: &Field, rows: usize, cols: usize, make: F) -> Self {
        Self { field: field.clone(), rows, cols, next: 0, make, sparse: || Ok(None) }
    }

    /// The same stream, with a function for [`RowStream::sparse`].
    pub fn with_sparse<S>(self, sparse: S) -> Bands<F, S> {
        let Self { field, rows, cols, next, make, .. } = self;
        Bands { field, rows, cols, next, make, sparse }
    }
}

impl<F, S> RowStream for Bands<F, S>
where
    F: FnMut(Range<usize>) -> Result<PendingRows>,
    S: Fn() -> Result<Option<SparseMatrix>>,
{
    fn field(&self) -> &Field {
        &self.field
    }

    fn rows(&self) -> usize {
        self.rows
    }

    fn cols(&self) -> usize {
        self.cols
    }

    fn next_rows(&mut self, count: usize) -> Result<Matrix> {
        self.start_rows(count)?.finish()
    }

    fn start_rows(&mut self, count: usize) -> Result<PendingRows> {
        (self.make)(advance(&mut self.next, count, self.rows)?)
    }

    fn sparse(&mut self) -> Result<Option<SparseMatrix>> {
        if self.next == 0 { (self.sparse)() } else { Ok(None) }
    }
}

/// A stream from a function that makes any range of rows, on any thread.
pub(crate) fn shared_bands<F>(
    field: &Field,
    rows: usize,
    cols: usize,
    make: F,
) -> Bands<impl FnMut(Range<usize>) -> Result<PendingRows> + use<F>>
where
    F: Fn(Range<usize>) -> Result<Matrix> + Send + Sync + 'static,
{
    let make = Arc::new(make);
    Bands::new(field, rows, cols, move |rows| {
        let make = Arc::clone(&make);
        Ok(PendingRows::new(move || make(rows)))
    })
}

/// Moves a stream's position on by `count` of its `rows`, and returns the rows passed.
pub(crate) fn advance(next: &mut usize, count: usize, rows: usize) -> Result<Range<usize>> {
    if count > rows - *next {
        return Err(crate::Error::invalid(format!(
            "{count} rows were asked for, but {} are left",
            rows - *next
        )));
    }
    *next += count;
    Ok(*next - count..*next)
}
