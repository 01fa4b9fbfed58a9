//! Matrices that are put together from others: stacks, and chosen rows and columns.

use std::borrow::Borrow;

use super::{
    bands::{as_madds, assemble, fill_bands, is_one_band, map_bands, move_madds, stacked},
    checks::check_room,
};
use crate::{
    Error, Field, Matrix, Options, Result, Selection,
    base::{buffer::LINE_WORDS, fallible::try_with_capacity},
    call::Computation,
    kernels::{Cpu, ViewMut},
    matrix::Cuts,
};

/// Columns are extracted before they are put in order, if A has at least this many times as many.
const WORTH_EXTRACTING: usize = 4;

/// So few lines are not worth transposing.
const FEW_LINES: usize = 4;

/// The first of some matrices that have one field, and one length of the side that `side` gives.
fn first_of_alike<'a>(parts: &[&'a Matrix], side: fn(&Matrix) -> usize, how: &str) -> Result<&'a Matrix> {
    let first = *parts.first().ok_or_else(|| Error::invalid("there are no matrices to put together"))?;
    match parts.iter().find(|part| (part.field(), side(part)) != (first.field(), side(first))) {
        Some(other) => Err(Error::invalid(format!("cannot put {} {how} {}", first.shape(), other.shape()))),
        None => Ok(first),
    }
}

fn total(parts: &[&Matrix], side: fn(&Matrix) -> usize) -> usize {
    parts.iter().fold(0, |sum, part| sum.saturating_add(side(part)))
}

/// Some matrices, one above the other.
///
/// # Errors
/// If there are none, their fields or numbers of columns differ, memory runs out, or the computation is cancelled.
pub fn stack(parts: &[&Matrix], options: &Options) -> Result<Matrix> {
    let first = first_of_alike(parts, Matrix::cols, "above")?;
    let rows = total(parts, Matrix::rows);
    check_room(first.field(), rows, first.cols(), "a stack")?;
    Computation::run(options, rows as f64, |computation| {
        computation.stack(first.field(), first.cols(), parts)
    })
}

/// Some matrices, side by side.
///
/// # Errors
/// As for [`stack`], with the numbers of rows.
pub fn augment(parts: &[&Matrix], options: &Options) -> Result<Matrix> {
    let first = first_of_alike(parts, Matrix::rows, "beside")?;
    Computation::run(options, first.rows() as f64, |computation| computation.augment(parts))
}

fn check_indices(a: &Matrix, indices: &[usize], count: usize, what: &str) -> Result<()> {
    match indices.iter().find(|&&index| index >= count) {
        Some(index) => Err(Error::invalid(format!("{} has no {what} {index} (from 0)", a.shape()))),
        None => Ok(()),
    }
}

/// Sets some lines to those of the rows of A with these numbers.
fn gather(mut to: ViewMut, a: &Matrix, rows: &[usize]) {
    let (from, per_row) = (a.lines(), a.field().lines());
    for (i, row) in rows.iter().enumerate() {
        for plane in 0..per_row {
            to.row(i * per_row + plane).copy_from_slice(from.row(row * per_row + plane));
        }
    }
}

/// The rows of A with some numbers, from 0. They may come in any order, and more than once.
///
/// # Errors
/// If A has no such row, memory runs out, or the computation is cancelled.
pub fn select_rows(a: &Matrix, rows: &[usize], options: &Options) -> Result<Matrix> {
    check_indices(a, rows, a.rows(), "row")?;
    Computation::run(options, rows.len() as f64, |computation| computation.select_rows(a, rows))
}

/// The same for columns.
///
/// # Errors
/// As for [`select_rows`].
pub fn select_cols(a: &Matrix, cols: &[usize], options: &Options) -> Result<Matrix> {
    check_indices(a, cols, a.cols(), "column")?;
    Computation::run(options, a.rows() as f64, |computation| computation.select_cols(a, cols))
}

impl Computation<'_> {
    /// There may be no parts.
    pub fn stack(&self, field: &Field, cols: usize, parts: &[impl Borrow<Matrix> + Sync]) -> Result<Matrix> {
        if let [only] = parts {
            return Ok(only.borrow().clone());
        }
        let heights = parts.iter().map(|part| part.borrow().rows());
        let rows = heights.clone().sum();
        if is_one_band(self, field, rows, cols) {
            self.advance(rows as u64)?;
            return Matrix::from_bands(field, cols, parts.iter().map(|part| part.borrow().clone()).collect());
        }
        stacked(self, field, &Cuts::from_sizes(heights), cols, |_, part, rows| {
            Ok(parts[part].borrow().row_range(rows))
        })
    }

    pub fn augment(&self, parts: &[&Matrix]) -> Result<Matrix> {
        let shape = [parts[0].rows(), total(parts, Matrix::cols)];
        assemble(self, parts[0].field(), shape, |cpu, band| {
            Matrix::side_by_side(cpu, parts.iter().map(|part| part.row_range(band.clone())).collect())
        })
    }

    /// The first row of each of some matrices of one shape, then the second of each, and so on.
    pub fn interleave(&self, parts: &[Matrix]) -> Result<Matrix> {
        let [first, _, ..] = parts else { return Ok(parts[0].clone()) };
        let per_row = first.field().lines();
        fill_bands(self, first.field(), [parts.len() * first.rows(), first.cols()], 1, |_, band, lines| {
            for (row, mut lines) in band.zip(lines.row_chunks(per_row)) {
                let start = row / parts.len() * per_row;
                lines.copy_from(parts[row % parts.len()].lines().row_range(start..start + per_row));
            }
            Ok(())
        })
    }

    pub fn select_rows(&self, a: &Matrix, rows: &[usize]) -> Result<Matrix> {
        fill_bands(self, a.field(), [rows.len(), a.cols()], 1, |_, band, lines| {
            gather(lines, a, &rows[band]);
            Ok(())
        })
    }

    pub fn select_cols(&self, a: &Matrix, cols: &[usize]) -> Result<Matrix> {
        if a.rows() == 0 {
            return Matrix::zero(a.field(), 0, cols.len());
        }
        if a.lines().rows() <= FEW_LINES {
            return by_entries(a, cols);
        }
        let chosen = Selection::new(a.cols(), cols.iter().copied())?;
        if cols.is_sorted_by(|left, right| left < right) {
            return assemble(self, a.field(), [a.rows(), cols.len()], |cpu, band| {
                a.row_range(band).select_cols(cpu, &chosen)
            });
        }
        if WORTH_EXTRACTING * chosen.count() > a.cols() {
            return reordered(self, a, cols, |_, band| Ok(band));
        }
        reordered(self, a, &places(&chosen, cols)?, |cpu, band| band.select_cols(cpu, &chosen))
    }

    /// [`Matrix::select_cols`] on all the workers.
    pub fn keep_cols(&self, a: &Matrix, cols: &Selection) -> Result<Matrix> {
        if cols.rest() == 0 {
            return Ok(a.clone());
        }
        map_bands(self, a, cols.count(), |cpu, band| band.select_cols(cpu, cols))
    }

    /// A with zero columns riffled in, at the selected positions.
    pub fn with_zero_cols(&self, a: Matrix, zeros: &Selection) -> Result<Matrix> {
        if zeros.count() == 0 {
            return Ok(a);
        }
        map_bands(self, &a, zeros.total(), |cpu, band| Matrix::riffle_cols(cpu, zeros, None, band))
    }

    /// [`Matrix::insert`] on all the workers.
    pub fn insert(&self, whole: &mut Matrix, row: usize, col: usize, part: &Matrix) -> Result<()> {
        let (field, per_row) = (part.field(), part.field().lines());
        if part.is_empty() || is_one_band(self, field, part.rows(), part.cols()) {
            return whole.insert(self.cpu, row, col, part);
        }
        let height = self.band_height(field, part.cols()) * per_row;
        let mut lines = whole.lines_mut()?;
        let lines = lines.part(row * per_row..(row + part.rows()) * per_row, 0..lines.cols());
        let bands = lines.row_chunks(height).zip((0..).step_by(height));
        self.each(
            "assemble",
            field,
            move_madds(field, part.rows(), part.cols()),
            bands,
            |context, (lines, first)| {
                context.cpu.insert_cols(lines, col, part.lines().row_range(first..first + height));
                Ok(())
            },
        )?;
        Ok(())
    }
}

/// The multiply-adds that take as long as putting the columns of A in another order.
pub(super) fn reordering_madds(a: &Matrix) -> f64 {
    // An entry by itself takes as long as moving 32 bytes, and a word of the transpose as 384.
    let lines = a.lines();
    let words = a.rows().div_ceil(lines.lanes()) * a.field().lines();
    let bytes = if lines.rows() <= FEW_LINES { 32 * lines.rows() } else { 384 * words };
    as_madds(a.field(), bytes as f64 * a.cols() as f64)
}

/// Some columns of A, an entry at a time.
fn by_entries(a: &Matrix, cols: &[usize]) -> Result<Matrix> {
    let mut selected = Matrix::zero(a.field(), a.rows(), cols.len())?;
    let (from, mut to) = (a.lines(), selected.lines_mut()?);
    for line in 0..from.rows() {
        for (i, &col) in cols.iter().enumerate() {
            to.set(line, i, from.get(line, col));
        }
    }
    Ok(selected)
}

/// Where some members of a selection come among all its members.
fn places(selection: &Selection, members: &[usize]) -> Result<Vec<usize>> {
    let mut rising = try_with_capacity(selection.count())?;
    rising.extend(selection.iter());
    let mut places = try_with_capacity(members.len())?;
    places.extend(members.iter().map(|member| rising.partition_point(|other| other < member)));
    Ok(places)
}

/// Some columns, in any order, of what `narrow` makes of each band of A. They move as rows of its transpose.
fn reordered(
    computation: &Computation,
    a: &Matrix,
    cols: &[usize],
    narrow: impl Fn(Cpu, Matrix) -> Result<Matrix> + Sync,
) -> Result<Matrix> {
    let field = a.field();
    // Transposing works on whole cache lines.
    let unit = LINE_WORDS * a.lines().lanes();
    fill_bands(computation, field, [a.rows(), cols.len()], unit, |cpu, band, lines| {
        let mut gathered = Matrix::dirty(field, cols.len(), band.len())?;
        let columns = narrow(cpu, a.row_range(band))?.transposed(cpu)?;
        gather(gathered.lines_mut()?, &columns, cols);
        cpu.transpose_planes(lines, gathered.lines(), field.lines());
        Ok(())
    })
}
