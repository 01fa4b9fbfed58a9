//! Matrices as long rows, so that a space of them can be eliminated, and its combinations are one product.

use crate::{Field, Matrix, Output, Result, base::fallible::try_collect, call::Computation, chief::Input};

/// Many matrices are combined in this many blocks, so that few are held twice.
const BLOCKS: usize = 8;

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

/// The matrix with so many columns that a long row stands for.
fn folded(computation: &Computation, flat: &Matrix, row: usize, cols: usize) -> Result<Matrix> {
    computation.poll()?;
    let long = flat.row_range(row..row + 1);
    let parts =
        (0..flat.cols()).step_by(cols).map(|first| long.col_range(computation.cpu, first..first + cols));
    Matrix::from_bands(flat.field(), cols, parts.collect::<Result<_>>()?)
}

/// Adds a combination of some terms to each of some matrices of their shape. Each has a row of the factors.
pub(super) fn add_combinations(
    computation: &Computation,
    matrices: &mut [Matrix],
    factors: &Matrix,
    terms: Vec<Matrix>,
) -> Result<()> {
    let Some(first) = terms.first() else { return Ok(()) };
    let (field, cols, entries) = (factors.field(), first.cols(), first.rows() * first.cols());
    let terms = flattened(computation, terms, field, entries)?;
    let changed = try_collect((0..factors.rows()).filter(|&row| factors.support(row).is_some()))?;
    for block in changed.chunks(changed.len().div_ceil(BLOCKS).max(terms.rows())) {
        let own = block.iter().map(|&index| matrices[index].take()).collect::<Result<_>>()?;
        let own = flattened(computation, own, field, entries)?;
        let sums = computation.add_product(own, &computation.select_rows(factors, block)?, &terms)?;
        for (row, &index) in block.iter().enumerate() {
            matrices[index] = folded(computation, &sums, row, cols)?;
        }
    }
    Ok(())
}

/// The one basis of the span of some independent matrices that is in reduced echelon form when it is flattened.
pub(super) fn reduced_basis(computation: &Computation, matrices: Vec<Matrix>) -> Result<Vec<Matrix>> {
    let Some(first) = matrices.first() else { return Ok(matrices) };
    let (field, rows, cols) = (first.field().clone(), first.rows(), first.cols());
    let mut flat = flattened(computation, matrices, &field, rows * cols)?;
    let flat = computation.derive(Output::Rref, Input::Consumed(&mut flat))?;
    (0..flat.rows()).map(|row| folded(computation, &flat, row, cols)).collect()
}
