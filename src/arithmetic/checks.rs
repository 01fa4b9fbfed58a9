//! Refusals that many operations share.

use crate::{Error, Field, Matrix, Natural, Result, matrix::Shape};

pub(crate) fn check_square(rows: usize, cols: usize, what: &str) -> Result<()> {
    if rows != cols {
        return Err(Error::invalid(format!(
            "only a square matrix has {what}, and this one is {rows} x {cols}"
        )));
    }
    Ok(())
}

pub(crate) fn check_product(a: Shape, b: Shape) -> Result<()> {
    if a.field != b.field || a.cols != b.rows {
        return Err(Error::invalid(format!("cannot multiply {a} by {b}")));
    }
    Ok(())
}

/// Refuses to start on a result of at least this shape that cannot fit.
pub(crate) fn check_room(field: &Field, rows: usize, cols: usize, what: &str) -> Result<()> {
    Matrix::check_shape(rows, cols)?;
    crate::base::memory::check(Matrix::bytes_for(field, rows, cols), || {
        format!("{what} of {rows} x {cols} over {field}")
    })
}

pub(crate) fn check_element(field: &Field, number: &Natural) -> Result<()> {
    if number < field.wide_order() {
        return Ok(());
    }
    Err(Error::invalid(format!("{number} is not in {field}, whose elements are {}", field.numbering())))
}
