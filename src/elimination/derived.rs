//! Results that need only a part of the echelon form. The rest is never computed.

use super::{Output, Request};
use crate::{
    Matrix, Natural, Options, Result, RowStream,
    arithmetic::{check_room, check_square},
    call::Computation,
    chief::{Goal, Input},
    matrix::Shape,
    sparse::Disk,
};

impl Computation<'_> {
    pub fn inverse(&self, a: &Matrix) -> Result<Matrix> {
        self.derive(Output::Inverse, Input::Matrix(a))
    }

    /// One output of the elimination of A, such as its inverse or a null space.
    pub fn derive(&self, output: Output, a: Input) -> Result<Matrix> {
        let (Shape { rows, cols, .. }, wanted) = (a.shape(), Request::new(&[output]).wanted);
        self.step(wanted.goal.madds(rows, cols), || self.output(&self.outcome(a, wanted)?, output))
    }

    /// The first independent rows of A.
    pub fn independent_rows(&self, a: &Matrix) -> Result<Matrix> {
        a.select_rows(&self.echelonize(Input::Matrix(a), Goal::default())?.rows)
    }

    pub fn determinant(&self, input: Input, disk: Option<&dyn Disk>) -> Result<Natural> {
        let dense = |input: Input| {
            let outcome = self.echelonize_on(disk, input, Goal::MINOR)?;
            Ok(outcome.minor.filter(|_| outcome.rows.rest() == 0).unwrap_or_default())
        };
        self.sparse_or_dense(input, Goal::MINOR, disk, |a| self.sparse_determinant(a, disk), dense)
    }
}

pub(super) fn only(output: Output, a: Input, options: &Options) -> Result<Matrix> {
    let Shape { field, rows, cols } = a.shape();
    match output {
        Output::LeftNullspace => check_room(field, rows.saturating_sub(cols), rows, "a null space")?,
        Output::RightNullspace => check_room(field, cols, cols.saturating_sub(rows), "a null space")?,
        _ => {}
    }
    let madds = Request::new(&[output]).madds(rows, cols)?;
    Computation::run(options, madds, |computation| computation.derive(output, a))
}

/// A basis of the vectors x with x A = 0, as rows. See [`Output::LeftNullspace`].
///
/// # Errors
/// As for [`echelonize`](crate::echelonize).
pub fn left_nullspace(a: &Matrix, options: &Options) -> Result<Matrix> {
    only(Output::LeftNullspace, Input::Matrix(a), options)
}

/// A basis of the vectors x with A x = 0, as columns. See [`Output::RightNullspace`].
///
/// # Errors
/// As for [`echelonize`](crate::echelonize).
pub fn right_nullspace(a: &Matrix, options: &Options) -> Result<Matrix> {
    only(Output::RightNullspace, Input::Matrix(a), options)
}

/// The inverse of A.
///
/// # Errors
/// [`ErrorKind::Singular`](crate::ErrorKind::Singular) if there is none. Also if A is not square,
/// and as for [`echelonize`](crate::echelonize).
pub fn inverse(a: &Matrix, options: &Options) -> Result<Matrix> {
    only(Output::Inverse, Input::Matrix(a), options)
}

/// The determinant of A, as an element number. It costs what the rank does.
///
/// # Errors
/// If A is not square or its field is wide, and as for [`echelonize`](crate::echelonize).
pub fn determinant(a: &Matrix, options: &Options) -> Result<u64> {
    a.field().check_narrow()?;
    wide_determinant(a, options).map(|number| number.word())
}

/// [`determinant`] for any field.
///
/// # Errors
/// If A is not square, and as for [`echelonize`](crate::echelonize).
pub fn wide_determinant(a: &Matrix, options: &Options) -> Result<Natural> {
    determinant_of(Input::Matrix(a), None, options)
}

/// [`determinant`] for a stream, which is never held twice.
///
/// # Errors
/// As there, and those of the stream.
pub fn determinant_of_stream(a: &mut dyn RowStream, options: &Options) -> Result<u64> {
    a.field().check_narrow()?;
    wide_determinant_of_stream(a, options).map(|number| number.word())
}

/// [`wide_determinant`] for a stream.
///
/// # Errors
/// As there, and those of the stream.
pub fn wide_determinant_of_stream(a: &mut dyn RowStream, options: &Options) -> Result<Natural> {
    determinant_of(Input::Stream(a), None, options)
}

pub(crate) fn determinant_of(input: Input, disk: Option<&dyn Disk>, options: &Options) -> Result<Natural> {
    let Shape { rows, cols, .. } = input.shape();
    check_square(rows, cols, "a determinant")?;
    Computation::run(options, Goal::MINOR.madds(rows, cols), |computation| {
        computation.determinant(input, disk)
    })
}
