//! Matrices as long rows, so that a space of them can be eliminated.

use crate::{Matrix, Output, Result, call::Computation, chief::Input};

/// Writes the rows of a matrix, one after the other, into one long row.
pub(super) fn put_flattened(
    computation: &Computation,
    flat: &mut Matrix,
    row: usize,
    a: &Matrix,
) -> Result<()> {
    for i in 0..a.rows() {
        flat.insert(computation.cpu, row, i * a.cols(), &a.row_range(i..i + 1))?;
    }
    computation.poll()
}

/// The matrix with so many columns that a long row stands for.
fn folded(computation: &Computation, flat: &Matrix, row: usize, cols: usize) -> Result<Matrix> {
    computation.poll()?;
    let long = flat.row_range(row..row + 1);
    let parts =
        (0..flat.cols()).step_by(cols).map(|first| long.col_range(computation.cpu, first..first + cols));
    Matrix::from_bands(flat.field(), cols, parts.collect::<Result<_>>()?)
}

/// The one basis of the span of some independent matrices that is in reduced echelon form when it is flattened.
pub(super) fn reduced_basis(computation: &Computation, matrices: Vec<Matrix>) -> Result<Vec<Matrix>> {
    let Some(first) = matrices.first() else { return Ok(matrices) };
    let cols = first.cols();
    let mut flat = Matrix::zero(first.field(), matrices.len(), first.rows() * cols)?;
    for (row, a) in matrices.into_iter().enumerate() {
        put_flattened(computation, &mut flat, row, &a)?;
    }
    let flat = computation.derive(Output::Rref, Input::Consumed(&mut flat))?;
    (0..flat.rows()).map(|row| folded(computation, &flat, row, cols)).collect()
}
