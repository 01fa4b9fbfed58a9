//! Making rows from the element numbers that the formats read one by one.

use std::ops::Range;

use super::body::{Body, Shape};
use crate::{Layout, Matrix, Natural, PendingRows, Result, base::fallible::try_filled, kernels::Cpu};

/// The most element numbers held at once. It is a whole number of lines of MeatAxe digits.
pub(super) const RUN: usize = 80 << 10;

pub(super) fn runs(cols: usize) -> impl Iterator<Item = Range<usize>> {
    (0..cols).step_by(RUN).map(move |first| first..cols.min(first + RUN))
}

/// Builds a band from a function that reads the element number at each position in turn.
pub(super) fn read_entries(
    shape: &Shape,
    rows: Range<usize>,
    mut entry: impl FnMut(usize, usize) -> Result<Natural>,
) -> Result<PendingRows> {
    // Moving a number that has just been made would stall the processor.
    fill_entries(shape, rows, |row, col, out| match entry(row, col) {
        Ok(ref number) => {
            number.write_to(out);
            Ok(())
        }
        Err(error) => Err(error),
    })
}

/// The same with a function that writes the words of the number.
pub(super) fn fill_entries(
    shape: &Shape,
    rows: Range<usize>,
    mut entry: impl FnMut(usize, usize, &mut [u64]) -> Result<()>,
) -> Result<PendingRows> {
    let words = shape.field.words();
    fill_runs(shape, rows, |row, first, numbers| {
        numbers.chunks_exact_mut(words).zip(first..).try_for_each(|(out, col)| entry(row, col, out))
    })
}

/// The same with one that writes the numbers of a row from some column on.
pub(super) fn fill_runs(
    shape: &Shape,
    rows: Range<usize>,
    mut fill: impl FnMut(usize, usize, &mut [u64]) -> Result<()>,
) -> Result<PendingRows> {
    let (field, cols, words) = (&shape.field, shape.cols, shape.field.words());
    let (mut band, mut numbers) =
        (Matrix::zero(field, rows.len(), cols)?, try_filled(0, cols.min(RUN) * words)?);
    for (i, row) in rows.enumerate().take_while(|_| cols > 0) {
        for run in runs(cols) {
            let numbers = &mut numbers[..run.len() * words];
            fill(row, run.start, numbers)?;
            if run.len() == cols {
                band.set_rows(i, 1, Layout::Words, bytemuck::cast_slice(numbers), 0)?;
            } else {
                let mut part = Matrix::dirty(field, 1, run.len())?;
                part.set_rows(0, 1, Layout::Words, bytemuck::cast_slice(numbers), 0)?;
                band.insert(Cpu::from_environment()?, i, run.start, &part)?;
            }
        }
    }
    Ok(band.into())
}

/// Builds a band of a body that gives a map or a permutation.
pub(super) fn read_images(body: &mut dyn Body, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
    let mut band = Matrix::zero(&shape.field, rows.len(), shape.cols)?;
    for (i, row) in rows.enumerate() {
        band.set(i, body.next_image(shape, row)?.expect("a map has an image in each row"), 1)?;
    }
    Ok(band.into())
}
