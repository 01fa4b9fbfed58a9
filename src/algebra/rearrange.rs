//! Matrices that are put together from others: stacks, chosen rows and columns, and Kronecker products.

use std::{collections::HashMap, ops::Range};

use crate::{
    Error, Field, Matrix, Options, Result, Selection,
    call::Computation,
    kernels::Cpu,
    linalg::{assemble, check_room, transposed},
    matrix::Cuts,
};

/// The most multiples of a band of B that a Kronecker product keeps for use again.
const MAX_MULTIPLES: usize = 256;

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
    let (field, rows, cols) = (first.field(), total(parts, Matrix::rows), first.cols());
    check_room(field, rows, cols, "a stack")?;
    let heights = Cuts::from_sizes(parts.iter().map(|part| part.rows()));
    Computation::run(options, 0.0, |computation| {
        stacked(computation, field, &heights, cols, |_, part, rows| Ok(parts[part].row_range(rows)))
    })
}

/// Parts of some heights one above the other, from a function that makes some rows of one part.
pub(super) fn stacked(
    computation: &Computation,
    field: &Field,
    heights: &Cuts,
    cols: usize,
    make: impl Fn(Cpu, usize, Range<usize>) -> Result<Matrix> + Sync,
) -> Result<Matrix> {
    let ranges: Vec<_> = heights.ranges().collect();
    assemble(computation, field, [heights.total(), cols], |cpu, band| {
        let met = ranges.iter().enumerate().skip(ranges.partition_point(|range| range.end <= band.start));
        let pieces = met.take_while(|(_, range)| range.start < band.end).map(|(part, range)| {
            make(cpu, part, band.start.saturating_sub(range.start)..band.end.min(range.end) - range.start)
        });
        Matrix::from_bands(field, cols, pieces.collect::<Result<_>>()?)
    })
}

/// Some matrices, side by side.
///
/// # Errors
/// As for [`stack`], with the numbers of rows.
pub fn augment(parts: &[&Matrix], options: &Options) -> Result<Matrix> {
    let first = first_of_alike(parts, Matrix::rows, "beside")?;
    let (field, rows, cols) = (first.field(), first.rows(), total(parts, Matrix::cols));
    Computation::run(options, 0.0, |computation| {
        assemble(computation, field, [rows, cols], |cpu, band| {
            let (mut whole, mut col) = (Matrix::zero(field, band.len(), cols)?, 0);
            for part in parts {
                whole.insert(cpu, 0, col, &part.row_range(band.clone()))?;
                col += part.cols();
            }
            Ok(whole)
        })
    })
}

fn check_indices(a: &Matrix, indices: &[usize], count: usize, what: &str) -> Result<()> {
    match indices.iter().find(|&&index| index >= count) {
        Some(index) => Err(Error::invalid(format!("{} has no {what} {index} (from 0)", a.shape()))),
        None => Ok(()),
    }
}

fn gathered(computation: &Computation, a: &Matrix, rows: &[usize]) -> Result<Matrix> {
    assemble(computation, a.field(), [rows.len(), a.cols()], |_, band| {
        Matrix::from_bands(
            a.field(),
            a.cols(),
            rows[band].iter().map(|&row| a.row_range(row..row + 1)).collect(),
        )
    })
}

/// The rows of A with some numbers, from 0. They may come in any order, and more than once.
///
/// # Errors
/// If A has no such row, memory runs out, or the computation is cancelled.
pub fn select_rows(a: &Matrix, rows: &[usize], options: &Options) -> Result<Matrix> {
    check_indices(a, rows, a.rows(), "row")?;
    Computation::run(options, 0.0, |computation| gathered(computation, a, rows))
}

/// The same for columns.
///
/// # Errors
/// As for [`select_rows`].
pub fn select_cols(a: &Matrix, cols: &[usize], options: &Options) -> Result<Matrix> {
    check_indices(a, cols, a.cols(), "column")?;
    if a.rows() == 0 {
        return Matrix::zero(a.field(), 0, cols.len());
    }
    Computation::run(options, 0.0, |computation| {
        if !cols.is_sorted_by(|left, right| left < right) {
            let columns = gathered(computation, &transposed(computation, a)?, cols)?;
            return transposed(computation, &columns);
        }
        let selection = Selection::new(a.cols(), cols.iter().copied())?;
        assemble(computation, a.field(), [a.rows(), cols.len()], |cpu, band| {
            a.row_range(band).select_cols(cpu, &selection)
        })
    })
}

/// The Kronecker product: a block a B for each entry a of A.
///
/// # Errors
/// If the fields differ, the result is too large, or the computation is cancelled.
pub fn kronecker(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    let field = a.field();
    if field != b.field() {
        return Err(Error::invalid(format!("{} and {} have no Kronecker product", a.shape(), b.shape())));
    }
    let (rows, cols) = (a.rows().saturating_mul(b.rows()), a.cols().saturating_mul(b.cols()));
    Computation::run(options, 0.0, |computation| {
        assemble(computation, field, [rows, cols], |cpu, band| {
            let (mut whole, mut multiples) = (Matrix::zero(field, band.len(), cols)?, HashMap::new());
            for i in band.start / b.rows()..band.end.div_ceil(b.rows()) {
                let top = i * b.rows();
                let part = band.start.saturating_sub(top)..b.rows().min(band.end - top);
                for (j, number) in a
                    .row_range(i..i + 1)
                    .to_numbers()?
                    .into_iter()
                    .enumerate()
                    .filter(|&(_, number)| number != 0)
                {
                    if multiples.len() == MAX_MULTIPLES {
                        multiples.clear();
                    }
                    let key = (number, part.clone());
                    if !multiples.contains_key(&key) {
                        let mut multiple = Matrix::zero(field, part.len(), b.cols())?;
                        multiple.add_scaled(cpu, number, &b.row_range(part.clone()))?;
                        multiples.insert(key.clone(), multiple);
                    }
                    whole.insert(cpu, top + part.start - band.start, j * b.cols(), &multiples[&key])?;
                }
            }
            Ok(whole)
        })
    })
}
