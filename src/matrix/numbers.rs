//! Matrices from lists of element numbers, and back.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Layout, Matrix};
use crate::{
    Error, Field, Natural, Result,
    base::fallible::{try_collect, try_filled},
};

fn check_count(count: usize, rows: usize, cols: usize) -> Result<()> {
    if rows.checked_mul(cols) != Some(count) {
        return Err(Error::invalid(format!("{count} numbers do not fill a {rows} x {cols} matrix")));
    }
    Ok(())
}

impl Matrix {
    /// A matrix from its element numbers, row by row.
    ///
    /// # Errors
    /// If there are not `rows * cols` numbers, or one is no element of the field.
    pub fn from_numbers(field: &Field, rows: usize, cols: usize, numbers: &[u64]) -> Result<Self> {
        check_count(numbers.len(), rows, cols)?;
        let mut matrix = Self::dirty(field, rows, cols)?;
        matrix.set_rows(0, rows, Layout::U64, cast_slice(numbers), 8 * cols)?;
        Ok(matrix)
    }

    /// [`Matrix::from_numbers`] for numbers of any size. For many, [`Layout::Words`] is faster.
    ///
    /// # Errors
    /// As there.
    pub fn from_wide_numbers(field: &Field, rows: usize, cols: usize, numbers: &[Natural]) -> Result<Self> {
        check_count(numbers.len(), rows, cols)?;
        if let Some(at) = numbers.iter().position(|number| number >= field.wide_order()) {
            return Err(field.bad_entry(&numbers[at], at / cols, at % cols));
        }
        let (mut matrix, width) = (Self::dirty(field, rows, cols)?, field.words());
        let mut words = try_filled(0, numbers.len() * width)?;
        words.chunks_mut(width).zip(numbers).for_each(|(out, number)| number.write_to(out));
        matrix.set_rows(0, rows, Layout::Words, cast_slice(&words), 8 * width * cols)?;
        Ok(matrix)
    }

    /// The element numbers, row by row.
    ///
    /// # Errors
    /// If the memory cannot be had, or the field is wide.
    pub fn to_numbers(&self) -> Result<Vec<u64>> {
        self.field.check_narrow()?;
        self.to_words()
    }

    /// [`Matrix::to_numbers`] for any field.
    ///
    /// # Errors
    /// If the memory cannot be had.
    pub fn to_wide_numbers(&self) -> Result<Vec<Natural>> {
        try_collect(self.to_words()?.chunks(self.field.words()).map(Natural::from_words))
    }

    /// The entries in [`Layout::Words`].
    pub(crate) fn to_words(&self) -> Result<Vec<u64>> {
        let row_words = self.cols.saturating_mul(self.field.words());
        let mut words = try_filled(0, self.rows.saturating_mul(row_words))?;
        self.get_rows(0, self.rows, Layout::Words, cast_slice_mut(&mut words), 8 * row_words)?;
        Ok(words)
    }
}
