//! Single entries of a dense matrix.

use super::Matrix;
use crate::{
    Error, Field, Natural, Result,
    kernels::{View, ViewMut},
};

impl Matrix {
    /// The entry at a position, counted from 0.
    ///
    /// # Errors
    /// If the position lies outside the matrix, or the field is wide.
    pub fn get(&self, row: usize, col: usize) -> Result<u64> {
        self.field.check_narrow()?;
        self.get_wide(row, col).map(|number| number.word())
    }

    /// [`Matrix::get`] for any field.
    ///
    /// # Errors
    /// If the position lies outside the matrix.
    #[inline]
    pub fn get_wide(&self, row: usize, col: usize) -> Result<Natural> {
        check_position([row, col], [self.rows, self.cols])?;
        Ok(entry_in(&self.field, self.lines(), [row, col]))
    }

    /// Sets the entry at a position, counted from 0.
    ///
    /// # Errors
    /// If the position lies outside the matrix, or the number is no element of the field.
    pub fn set(&mut self, row: usize, col: usize, number: u64) -> Result<()> {
        self.set_wide(row, col, &number.into())
    }

    /// [`Matrix::set`] for a number of any size.
    ///
    /// # Errors
    /// As there.
    pub fn set_wide(&mut self, row: usize, col: usize, number: &Natural) -> Result<()> {
        self.set_entries(std::iter::once((row, col, number.clone())))
    }

    /// Adds an element at one column of each row, from the top down.
    pub(crate) fn add_in_each_row(
        &mut self,
        number: &Natural,
        cols: impl Iterator<Item = usize>,
    ) -> Result<()> {
        let field = self.field.clone();
        if *number != 0 {
            let lines = &mut self.lines_mut()?;
            for (row, col) in cols.enumerate() {
                let sum = field.add(&entry_in(&field, lines.view(), [row, col]), number);
                put_entry(&field, lines, [row, col], &sum);
            }
        }
        Ok(())
    }

    /// Sets the entries at some rows and columns to some numbers. After an error, none has changed.
    pub(crate) fn set_entries(
        &mut self,
        mut entries: impl Iterator<Item = (usize, usize, Natural)> + Clone,
    ) -> Result<()> {
        let (field, shape, again) = (self.field.clone(), [self.rows, self.cols], entries.clone());
        entries.try_for_each(|(row, col, number)| check_entry(&field, shape, [row, col], &number))?;
        let lines = &mut self.lines_mut()?;
        again.for_each(|(row, col, number)| put_entry(&field, lines, [row, col], &number));
        Ok(())
    }
}

/// An entry in the lines of a matrix.
#[inline]
pub(crate) fn entry_in(field: &Field, lines: View, [row, col]: [usize; 2]) -> Natural {
    field.number_of_lanes(|plane| lines.get(row * field.lines() + plane, col))
}

/// Sets such an entry.
#[inline]
pub(crate) fn put_entry(field: &Field, lines: &mut ViewMut, [row, col]: [usize; 2], number: &Natural) {
    field.for_lanes(number, |plane, lane| lines.set(row * field.lines() + plane, col, lane));
}

#[inline]
pub(super) fn check_entry(
    field: &Field,
    shape: [usize; 2],
    [row, col]: [usize; 2],
    number: &Natural,
) -> Result<()> {
    check_position([row, col], shape)?;
    if number < field.wide_order() { Ok(()) } else { Err(field.bad_entry(number, row, col)) }
}

#[inline]
pub(super) fn check_position([row, col]: [usize; 2], [rows, cols]: [usize; 2]) -> Result<()> {
    if row >= rows || col >= cols {
        return Err(Error::invalid(format!("position ({row}, {col}) is outside a {rows} x {cols} matrix")));
    }
    Ok(())
}
