//! Sums and multiples of matrices, and the trace.

use super::{
    bands::assemble,
    checks::{check_element, check_square},
};
use crate::{Error, Matrix, Natural, Options, Result, call::Computation};

impl Computation<'_> {
    /// The sum of multiples of some matrices of the shape of `like`.
    pub fn combination(&self, like: &Matrix, terms: &[(Natural, &Matrix)]) -> Result<Matrix> {
        assemble(self, like.field(), [like.rows(), like.cols()], |cpu, rows| {
            if let [(factor, only)] = terms
                && *factor == 1
            {
                return Ok(only.row_range(rows));
            }
            let mut sum = Matrix::zero(like.field(), rows.len(), like.cols())?;
            for (factor, term) in terms {
                sum.add_scaled(cpu, factor, &term.row_range(rows.clone()))?;
            }
            Ok(sum)
        })
    }
}

fn add_multiple(a: &Matrix, factor: Natural, b: &Matrix, options: &Options) -> Result<Matrix> {
    if (a.field(), a.rows(), a.cols()) != (b.field(), b.rows(), b.cols()) {
        return Err(Error::invalid(format!("cannot add or subtract {} and {}", a.shape(), b.shape())));
    }
    Computation::run(options, a.rows() as f64, |computation| {
        computation.combination(a, &[(Natural::ONE, a), (factor, b)])
    })
}

/// A + B.
///
/// # Errors
/// If the fields or shapes differ, memory runs out, or the computation is cancelled.
pub fn sum(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    add_multiple(a, Natural::ONE, b, options)
}

/// A - B.
///
/// # Errors
/// As for [`sum`].
pub fn difference(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    add_multiple(a, a.field().minus_one(), b, options)
}

/// A times the element with a number.
///
/// # Errors
/// If the number is no element, memory runs out, or the computation is cancelled.
pub fn scaled(a: &Matrix, number: u64, options: &Options) -> Result<Matrix> {
    wide_scaled(a, &number.into(), options)
}

/// [`scaled`](crate::scaled) for a number of any size.
///
/// # Errors
/// As there.
pub fn wide_scaled(a: &Matrix, number: &Natural, options: &Options) -> Result<Matrix> {
    check_element(a.field(), number)?;
    Computation::run(options, a.rows() as f64, |computation| {
        computation.combination(a, &[(number.clone(), a)])
    })
}

/// The sum of the diagonal entries, as an element number.
///
/// # Errors
/// If A is not square, or the field is wide.
pub fn trace(a: &Matrix) -> Result<u64> {
    a.field().check_narrow()?;
    wide_trace(a).map(|number| number.word())
}

/// [`trace`](crate::trace) for any field.
///
/// # Errors
/// If A is not square.
pub fn wide_trace(a: &Matrix) -> Result<Natural> {
    check_square(a.rows(), a.cols(), "a trace")?;
    (0..a.rows()).try_fold(Natural::ZERO, |sum, i| Ok(a.field().add(&sum, &a.get_wide(i, i)?)))
}
