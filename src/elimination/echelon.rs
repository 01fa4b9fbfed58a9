//! The echelon form, in the compact form that is stored and the ordinary form built from it.

use std::fmt;

use super::outputs::{Output, Recipe};
use crate::{
    Field, Matrix, Options, Result, RowStream, Selection,
    call::Computation,
    chief::{Goal, Input, Outcome},
    kernels::Cpu,
    matrix::{Grid, Shape},
    sparse::Wanted,
};

/// The result of an elimination of an m x n matrix A of rank r.
///
/// The pivot rows are the first independent rows of A, and the pivot columns are the usual ones.
/// Bring both to the front, keeping their order. Then
///
/// ```text
/// ( M 0 )     ( -I R )
/// ( K I ) A = (  0 0 )
/// ```
///
/// That fixes every output, so none depends on the options or the processor.
#[derive(Clone)]
pub struct Echelon(pub(crate) Outcome);

/// Both rank profiles, and the outputs of a goal.
fn eliminate(input: Input, goal: Goal, options: &Options) -> Result<Echelon> {
    let Shape { rows, cols, .. } = input.shape();
    let wanted = Wanted { goal, rows: true, cols: true };
    Computation::run(options, goal.madds(rows, cols), |computation| {
        computation.outcome(input, wanted).map(Echelon)
    })
}

/// The echelon form of A, with its transformation unless the options switch that off.
///
/// # Errors
/// If the block size is absurd, memory runs out, or the computation is cancelled.
pub fn echelonize(a: &Matrix, options: &Options) -> Result<Echelon> {
    eliminate(Input::Matrix(a), Goal::echelon(options.trafo), options)
}

/// [`echelonize`] for a matrix that is read as it is chopped, and so is never held twice.
///
/// # Errors
/// As there, and those of the stream.
pub fn echelonize_stream(a: &mut dyn RowStream, options: &Options) -> Result<Echelon> {
    eliminate(Input::Stream(a), Goal::echelon(options.trafo), options)
}

/// [`echelonize_stream`] that computes only what these outputs need, whatever the options say of
/// the transformation. With no outputs it gives the rank and the pivots.
///
/// # Errors
/// As there, and if the inverse of a matrix that is not square is asked for.
pub fn echelonize_for(a: &mut dyn RowStream, outputs: &[Output], options: &Options) -> Result<Echelon> {
    Output::check_shape(outputs, a.rows(), a.cols())?;
    eliminate(Input::Stream(a), Output::goal(outputs), options)
}

/// [`echelonize`] in half the memory: the storage of A is given up as it is read, and A is 0 x 0
/// afterwards. If the call is refused before it starts, A is intact.
///
/// # Errors
/// As there.
pub fn echelonize_consuming(a: &mut Matrix, options: &Options) -> Result<Echelon> {
    eliminate(Input::Consumed(a), Goal::echelon(options.trafo), options)
}

/// The first independent rows of A, and the first independent columns, at the cost of [`rank`].
///
/// # Errors
/// As for [`echelonize`].
pub fn rank_profiles(a: &Matrix, options: &Options) -> Result<(Selection, Selection)> {
    eliminate(Input::Matrix(a), Goal::default(), options).map(|Echelon(outcome)| (outcome.rows, outcome.cols))
}

/// The rank of A. For a square matrix this is a third of the work of [`echelonize`].
///
/// # Errors
/// As for [`echelonize`].
pub fn rank(a: &Matrix, options: &Options) -> Result<usize> {
    let madds = Goal::default().madds(a.rows(), a.cols());
    Computation::run(options, madds, |computation| computation.rank(a))
}

impl Computation<'_> {
    pub fn rank(&self, a: &Matrix) -> Result<usize> {
        if a.is_empty() {
            // The other side may be too long to select from.
            return Ok(0);
        }
        Ok(self.outcome(Input::Matrix(a), Wanted::default())?.rows.count())
    }
}

impl Echelon {
    /// The field of A.
    pub fn field(&self) -> &Field {
        &self.0.field
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.0.rows.count()
    }

    /// The first independent rows of A: its row rank profile.
    pub fn pivot_rows(&self) -> &Selection {
        &self.0.rows
    }

    /// The first independent columns of A: its column rank profile.
    pub fn pivot_cols(&self) -> &Selection {
        &self.0.cols
    }

    /// An output as a matrix. A large one is put together on as many threads as the elimination had.
    ///
    /// # Errors
    /// If it needs a transformation that was not computed, if the inverse does not exist, or if
    /// memory runs out.
    pub fn matrix(&self, output: Output) -> Result<Matrix> {
        let grid = match output {
            Output::Multiplier => self.0.multiplier.as_ref(),
            Output::Cleaner => self.0.cleaner.as_ref(),
            Output::Remnant => self.0.remnant.as_ref(),
            _ => None,
        };
        if let Some(matrix) = grid.and_then(Grid::whole) {
            return Ok(matrix.clone());
        }
        Computation::run(&Options::new().threads(self.0.threads), 0.0, |computation| {
            computation.output(&self.0, output)
        })
    }

    /// An output as a stream, which builds only the rows that it is asked for.
    ///
    /// # Errors
    /// If it needs a transformation that was not computed, or if the inverse does not exist.
    pub fn stream(&self, output: Output) -> Result<impl RowStream + '_> {
        Ok(Recipe::new(&self.0, output)?.stream(Cpu::from_environment()?))
    }
}

impl fmt::Debug for Echelon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, cols) = (self.0.rows.total(), self.0.cols.total());
        write!(f, "echelon form of {rows} x {cols} over {}, rank {}", self.field(), self.rank())
    }
}
