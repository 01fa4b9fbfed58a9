//! What opening a file gives: the shape in its header, and a body that yields the rows.

use std::ops::Range;

use crate::{Error, Field, Matrix, PendingRows, Result, SparseMatrix};

/// What a header says.
#[derive(Clone)]
pub(super) struct Shape {
    pub field: Field,
    pub rows: usize,
    pub cols: usize,
}

impl Shape {
    pub fn new(field: Field, rows: u64, cols: u64) -> Result<Self> {
        let (rows, cols) = (rows as usize, cols as usize);
        Matrix::check_shape(rows, cols).map_err(|error| Error::format(format!("header: {error}")))?;
        Ok(Self { field, rows, cols })
    }

    /// The cause of refusing what follows the last row.
    pub fn surplus(&self) -> String {
        format!("there is more than the {} x {} matrix that the header promises", self.rows, self.cols)
    }

    /// Refuses a header that promises more than the input can hold, before anything is allocated.
    pub fn check_size(&self, least_bytes: u128, size: Option<u64>) -> Result<()> {
        match size {
            Some(size) if u128::from(size) < least_bytes => Err(Error::format(format!(
                "the header promises {} x {} entries, which take at least {least_bytes} bytes, but the file has {size}",
                self.rows, self.cols
            ))),
            _ => Ok(()),
        }
    }
}

/// The part of a file that follows its header.
pub(super) trait Body: Send {
    /// The next rows. What need not be done in the order of the file is best left pending.
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows>;

    /// The whole matrix, if it is held sparse. No rows have been read.
    fn sparse(&mut self, _shape: &Shape) -> Result<Option<SparseMatrix>> {
        Ok(None)
    }

    /// If the file gives a map or a permutation, the column of the 1 in the next row.
    fn next_image(&mut self, _shape: &Shape, _row: usize) -> Result<Option<usize>> {
        Ok(None)
    }

    /// Checks what follows the last row.
    fn finish(&mut self, shape: &Shape) -> Result<()>;
}

/// A file that has been read to its end.
impl Body for SparseMatrix {
    fn read(&mut self, _: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        self.band(rows).map(PendingRows::from)
    }

    fn sparse(&mut self, _: &Shape) -> Result<Option<SparseMatrix>> {
        Ok(Some(self.clone()))
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        Ok(())
    }
}

pub(super) type Opened = (Shape, Box<dyn Body>);
