//! Products and transposes.

use crate::{Error, Matrix, Options, Result, call::Computation, context::Context, matrix::Grid, multiply};

fn madds(a: &Matrix, b: &Matrix) -> Result<f64> {
    if a.field() != b.field() || a.cols() != b.rows() {
        return Err(Error::invalid(format!("cannot multiply {} by {}", a.shape(), b.shape())));
    }
    Ok(a.rows() as f64 * a.cols() as f64 * b.cols() as f64)
}

/// The product A B.
///
/// # Errors
/// If the fields or shapes do not fit, memory runs out, or the computation is cancelled.
pub fn product(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    let madds = madds(a, b)?;
    Computation::run(options, madds, |computation| {
        computation.together(a.field(), madds, |context| multiply::product(context, a, b))
    })
}

/// C + A B.
///
/// # Errors
/// As for [`product`].
pub fn add_product(c: &Matrix, a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    let madds = madds(a, b)?;
    if (c.field(), c.rows(), c.cols()) != (a.field(), a.rows(), b.cols()) {
        return Err(Error::invalid(format!(
            "cannot add {} to the product of {} and {}",
            c.shape(),
            a.shape(),
            b.shape()
        )));
    }
    Computation::run(options, madds, |computation| {
        computation.together(a.field(), madds, |context| {
            let copy = assemble(context, c.field(), c.rows(), c.cols(), |rows| Ok(c.row_range(rows)))?;
            multiply::add_product(context, copy, a, b)
        })
    })
}

/// The transpose of A.
///
/// # Errors
/// If memory runs out, or the computation is cancelled.
pub fn transpose(a: &Matrix, options: &Options) -> Result<Matrix> {
    Computation::run(options, a.rows() as f64 * a.cols() as f64, |computation| transposed(computation, a))
}

/// Moving an entry takes about as long as this many multiply-adds.
pub(super) const MOVE_MADDS: f64 = 256.0;

pub(super) fn transposed(computation: &Computation, a: &Matrix) -> Result<Matrix> {
    computation.together(a.field(), a.rows() as f64 * a.cols() as f64 * MOVE_MADDS, |context| {
        let mut result = Matrix::dirty(a.field(), a.cols(), a.rows())?;
        if a.is_empty() {
            return Ok(result);
        }
        // Tiles of whole cache lines on both sides.
        let (degree, side) = (a.field().degree(), 1024);
        context.for_each(
            result.lines_mut()?.row_chunks(side * degree).enumerate(),
            |context, (i, band)| {
                context.for_each(band.col_chunks(4 * side).enumerate(), |context, (j, mut to)| {
                    let from = a
                        .lines()
                        .part(4 * j * side * degree..4 * (j + 1) * side * degree, i * side..(i + 1) * side);
                    for plane in 0..degree {
                        context.cpu.transpose(to.reborrow().every(plane, degree), from.every(plane, degree));
                    }
                    context.count([from.rows() / degree, from.cols(), 1]);
                    Ok(())
                })
            },
        )?;
        Ok(result)
    })
}

/// A matrix from a function that makes any band of its rows.
pub(super) fn assemble(
    context: Context,
    field: &crate::Field,
    rows: usize,
    cols: usize,
    band: impl Fn(std::ops::Range<usize>) -> Result<Matrix> + Sync,
) -> Result<Matrix> {
    let mut whole = Matrix::dirty(field, rows, cols)?;
    if !whole.is_empty() {
        let height = crate::matrix::band_height(field, cols);
        context.for_each(
            whole.lines_mut()?.row_chunks(height * field.degree()).enumerate(),
            |_, (i, mut lines)| {
                lines.copy_from(band(i * height..rows.min((i + 1) * height))?.lines());
                Ok(())
            },
        )?;
    }
    Ok(whole)
}

impl Grid {
    /// This matrix times B, block by block.
    pub(super) fn times(&self, context: Context, b: &Matrix) -> Result<Matrix> {
        let mut result = Matrix::zero(&self.field, self.rows.total(), b.cols())?;
        for (i, rows) in self.rows.ranges().enumerate() {
            let mut sum = Matrix::zero(&self.field, rows.len(), b.cols())?;
            for (j, terms) in self.cols.ranges().enumerate() {
                if let Some(block) = self.block(context.cpu, i, j)? {
                    sum = multiply::add_product(context, sum, &block, &b.row_range(terms))?;
                }
            }
            result.insert(context.cpu, rows.start, 0, &sum)?;
        }
        Ok(result)
    }

    /// A times this matrix, block by block.
    pub(super) fn after(&self, context: Context, a: &Matrix) -> Result<Matrix> {
        let parts =
            self.rows.ranges().map(|terms| a.col_range(context.cpu, terms)).collect::<Result<Vec<_>>>()?;
        let mut result = Matrix::zero(&self.field, a.rows(), self.cols.total())?;
        for (j, cols) in self.cols.ranges().enumerate() {
            let mut sum = Matrix::zero(&self.field, a.rows(), cols.len())?;
            for (i, part) in parts.iter().enumerate() {
                if let Some(block) = self.block(context.cpu, i, j)? {
                    sum = multiply::add_product(context, sum, part, &block)?;
                }
            }
            result.insert(context.cpu, 0, cols.start, &sum)?;
        }
        Ok(result)
    }
}
