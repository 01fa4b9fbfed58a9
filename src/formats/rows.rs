//! Between matrices and the element numbers that the formats read and write one by one.

use std::{io::Write, ops::Range};

use super::body::Shape;
use crate::{Layout, Matrix, Result, RowStream, base::fallible::try_filled, kernels::Cpu, matrix::bands};

/// The most element numbers held at once. It is a whole number of lines of MeatAxe digits.
const RUN: usize = 80 << 10;

fn runs(cols: usize) -> impl Iterator<Item = Range<usize>> {
    (0..cols).step_by(RUN).map(move |first| first..cols.min(first + RUN))
}

/// Builds a band from a function that reads the element number at each position in turn.
pub(super) fn read_entries(
    shape: &Shape,
    rows: Range<usize>,
    mut entry: impl FnMut(usize, usize) -> Result<u64>,
) -> Result<Matrix> {
    let (field, cols) = (&shape.field, shape.cols);
    let (mut band, mut numbers) = (Matrix::zero(field, rows.len(), cols)?, try_filled(0, cols.min(RUN))?);
    for (i, row) in rows.enumerate().take_while(|_| cols > 0) {
        for run in runs(cols) {
            let numbers = &mut numbers[..run.len()];
            for (number, col) in numbers.iter_mut().zip(run.clone()) {
                *number = entry(row, col)?;
            }
            if run.len() == cols {
                band.set_rows(i, 1, Layout::U64, bytemuck::cast_slice(numbers), 0)?;
            } else {
                let part = Matrix::from_numbers(field, 1, run.len(), numbers)?;
                band.insert(Cpu::from_environment()?, i, run.start, &part)?;
            }
        }
    }
    Ok(band)
}

/// Visits all the rows of a stream, a band at a time.
pub(super) fn for_bands(
    matrix: &mut dyn RowStream,
    mut visit: impl FnMut(&Matrix) -> Result<()>,
) -> Result<()> {
    for rows in bands(matrix.field(), 0..matrix.rows(), matrix.cols()) {
        visit(&Matrix::next_band(matrix, rows.len())?)?;
    }
    Ok(())
}

/// Some entries that follow each other in a row.
pub(super) struct Run<'a> {
    pub row: usize,
    pub first_col: usize,
    pub numbers: &'a [u64],
    pub ends_row: bool,
}

/// Writes the bytes that `encode` appends for each run of entries in turn.
pub(super) fn write_runs(
    matrix: &mut dyn RowStream,
    out: &mut dyn Write,
    mut encode: impl FnMut(Run, &mut Vec<u8>),
) -> Result<()> {
    let cols = matrix.cols();
    let (mut numbers, mut bytes, mut row) = (try_filled(0, cols.min(RUN))?, Vec::new(), 0);
    for_bands(matrix, |band| {
        for i in 0..if cols == 0 { 0 } else { band.rows() } {
            for run in runs(cols) {
                let numbers = &mut numbers[..run.len()];
                let data = bytemuck::cast_slice_mut(numbers);
                if run.len() == cols {
                    band.get_rows(i, 1, Layout::U64, data, 0)?;
                } else {
                    band.submatrix(i..i + 1, run.clone())?.get_rows(0, 1, Layout::U64, data, 0)?;
                }
                bytes.clear();
                encode(Run { row, first_col: run.start, numbers, ends_row: run.end == cols }, &mut bytes);
                out.write_all(&bytes)?;
            }
            row += 1;
        }
        Ok(())
    })
}

/// The points that a permutation has reached, to tell when one comes twice.
pub(super) struct Reached(Matrix);

impl Reached {
    pub fn new(degree: usize) -> Result<Self> {
        Ok(Self(Matrix::zero(&crate::Field::new(2)?, 1, degree)?))
    }

    /// Adds a point, counted from 0, and tells whether it is new.
    pub fn add(&mut self, point: usize) -> Result<bool> {
        let is_new = self.0.get(0, point)? == 0;
        self.0.set(0, point, 1).map(|()| is_new)
    }
}
