//! Matrices as long rows, so that a space of them can be eliminated.

use crate::{Field, Matrix, Output, Result, base::fallible::try_push, call::Computation, chief::Input};

/// Each of some matrices with so many entries as a row, which has its rows one after the other.
pub(super) fn flattened(
    computation: &Computation,
    matrices: Vec<Matrix>,
    field: &Field,
    entries: usize,
) -> Result<Matrix> {
    let mut flat = Matrix::zero(field, matrices.len(), entries)?;
    for (row, a) in matrices.into_iter().enumerate() {
        for i in 0..a.rows() {
            flat.insert(computation.cpu, row, i * a.cols(), &a.row_range(i..i + 1))?;
        }
        computation.poll()?;
    }
    Ok(flat)
}

/// The one basis of the span of some independent matrices that is in reduced echelon form when it is flattened.
pub(super) fn reduced_basis(computation: &Computation, matrices: Vec<Matrix>) -> Result<Vec<Matrix>> {
    let Some(first) = matrices.first() else { return Ok(matrices) };
    let (field, rows, cols) = (first.field().clone(), first.rows(), first.cols());
    let mut flat = flattened(computation, matrices, &field, rows * cols)?;
    let (flat, mut basis) = (computation.derive(Output::Rref, Input::Consumed(&mut flat))?, Vec::new());
    for index in 0..flat.rows() {
        let long = flat.row_range(index..index + 1);
        let parts = (0..rows).map(|row| long.col_range(computation.cpu, row * cols..(row + 1) * cols));
        try_push(&mut basis, Matrix::from_bands(&field, cols, parts.collect::<Result<_>>()?)?)?;
        computation.poll()?;
    }
    Ok(basis)
}
