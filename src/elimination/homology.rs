//! A null space modulo a row space.
//!
//! Each class has just one member that is zero at the pivot columns of A. Those members are the null space of the
//! other rows of B, so no large null space is ever formed.

use super::{Answer, Output, Request};
use crate::{
    Error, Options, Result, RowStream,
    call::Computation,
    chief::{Goal, Input},
    matrix::Held,
    sparse::Lines,
};

/// Where A B = 0, rows that are a basis of the vectors x with x B = 0, modulo the rows of A.
///
/// For two boundary maps that is the homology between them. For a CSS code, with the checks of one kind as the
/// rows of A and those of the other as the columns of B, it is the logical operators of the first kind.
///
/// The rows are zero at the pivot columns of A. Elsewhere they are the [`Output::LeftNullspace`] of the other rows
/// of B. The streams may be sparse or dense, and have not been read from. The result is
/// [sparse](RowStream::sparse) where it has few entries.
///
/// # Errors
/// [`ErrorKind::InvalidArgument`](crate::ErrorKind::InvalidArgument) if the fields or shapes do not fit, or A B is
/// not zero. Also those of the streams, and as for [`echelonize`](crate::echelonize).
pub fn homology(
    a: &mut dyn RowStream,
    b: &mut dyn RowStream,
    options: &Options,
) -> Result<Box<dyn RowStream + Send>> {
    with_complex(a, b, options, &mut |computation, a, b| {
        computation.homology(a, b, &mut |_, request, matrix| match matrix {
            Held::Dense(matrix) => computation.answer(Input::Matrix(matrix), request.wanted, None),
            Held::Sparse(matrix) => {
                computation.answer(Input::Stream(&mut matrix.stream()), request.wanted, None)
            }
        })
    })
}

/// Answers a request about a matrix. The number is 0 for the elimination in A, and 1 for that in B.
type Eliminate<'a> = &'a mut dyn FnMut(usize, Request, &Held) -> Result<Answer>;

/// Reads A and B, and hands them to `work` if A B is zero.
pub(crate) fn with_complex(
    a: &mut dyn RowStream,
    b: &mut dyn RowStream,
    options: &Options,
    work: &mut dyn FnMut(&Computation, Held, Held) -> Result<Held>,
) -> Result<Box<dyn RowStream + Send>> {
    if a.field() != b.field() || a.cols() != b.rows() {
        let shape = |x: &dyn RowStream| format!("{} x {} over {}", x.rows(), x.cols(), x.field());
        let advice = match a.field() == b.field() && a.cols() == b.cols() {
            true => "; if B has a check in each row, transpose it",
            false => "",
        };
        let (a, b) = (shape(a), shape(b));
        return Err(Error::invalid(format!("homology needs A B = 0, but A is {a} and B is {b}{advice}")));
    }
    let madds = 2.0 * Goal::default().madds(a.rows(), a.cols()) + Goal::default().madds(b.rows(), b.cols());
    Computation::run(options, madds, |computation| {
        let (a, b) = (computation.hold(a)?, computation.hold(b)?);
        match computation.first_entry_of_product(&a, &b)? {
            Some([row, col]) => Err(Error::invalid(format!(
                "homology needs A B = 0, but that has an entry in row {row} and column {col} (from 0)"
            ))),
            None => Ok(Box::new(work(computation, a, b)?.stream()) as _),
        }
    })
}

impl Computation<'_> {
    /// A B is zero.
    pub fn homology(&self, a: Held, b: Held, eliminate: Eliminate) -> Result<Held> {
        let free = eliminate(0, Request::new(&[]).pivot_cols(), &a)?.pivot_cols()?.complement()?;
        drop(a);
        let others = b.select_rows(&free)?;
        drop(b);
        let answer = eliminate(1, Request::new(&[Output::LeftNullspace]), &others)?;
        let classes = self.hold(&mut answer.stream(Output::LeftNullspace)?)?;
        let rows = Lines::all(classes.rows())?;
        self.with_empty_lines(classes, &rows, &Lines::of(&free)?)
    }
}
