//! Eliminations that compute no more than they are asked for, and that start with a sparse phase if that pays.

use std::{fmt, ops::ControlFlow};

use super::{Echelon, Output};
use crate::{
    Error, ErrorKind, Matrix, Options, Phases, Result, RowStream, Selection, SparseMatrix,
    call::Computation,
    chief::{Input, Outcome},
    matrix::Grid,
    sparse::{Disk, Wanted},
};

/// What an elimination is to find beside the rank.
///
/// A dense elimination finds both rank profiles on its way. For a sparse matrix each is a task of its own, and
/// often a longer one than the rank. So this can be much faster than [`echelonize_for`](crate::echelonize_for).
///
/// ```
/// use pge::{Field, Options, Output, Request, SparseMatrix};
///
/// let a = SparseMatrix::from_entries(&Field::new(5)?, 2, 3, [(0, 1, 2), (0, 2, 1), (1, 1, 4), (1, 2, 2)])?;
/// let answer = Request::new(&[Output::Rref]).run(&mut a.stream(), &Options::new())?;
/// assert_eq!(answer.rank(), 1);
/// assert_eq!(answer.matrix(Output::Rref)?.to_numbers()?, [0, 1, 3, 0, 0, 0]);
/// # Ok::<(), pge::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct Request {
    pub(crate) wanted: Wanted,
    needs_square: bool,
}

/// What an elimination has found for a [`Request`].
#[derive(Clone)]
pub struct Answer {
    /// A profile that was not wanted may hold any positions, as many as the rank.
    pub(super) echelon: Echelon,
    wanted: Wanted,
    phases: Phases,
}

impl Request {
    /// A request for these outputs. With none, it is for the rank alone.
    pub fn new(outputs: &[Output]) -> Self {
        let goal = Output::goal(outputs);
        let wanted =
            Wanted { goal, rows: goal.multiplier || goal.cleaner, cols: goal.multiplier || goal.remnant };
        Self { wanted, needs_square: outputs.contains(&Output::Inverse) }
    }

    /// Asks for the first independent rows too.
    #[must_use]
    pub fn pivot_rows(self) -> Self {
        Self { wanted: Wanted { rows: true, ..self.wanted }, ..self }
    }

    /// Asks for the first independent columns too.
    #[must_use]
    pub fn pivot_cols(self) -> Self {
        Self { wanted: Wanted { cols: true, ..self.wanted }, ..self }
    }

    /// Eliminates a stream that has not been read from.
    ///
    /// # Errors
    /// As for [`echelonize_for`](crate::echelonize_for).
    pub fn run(&self, a: &mut dyn RowStream, options: &Options) -> Result<Answer> {
        self.run_on(a, None, options)
    }

    pub(crate) fn run_on(
        &self,
        a: &mut dyn RowStream,
        disk: Option<&dyn Disk>,
        options: &Options,
    ) -> Result<Answer> {
        let madds = self.madds(a.rows(), a.cols())?;
        Computation::run(options, madds, |computation| {
            computation.answer(Input::Stream(a), self.wanted, disk)
        })
    }

    /// The work of a dense elimination. It refuses a shape that does not have the outputs.
    pub(crate) fn madds(&self, rows: usize, cols: usize) -> Result<f64> {
        Output::check_shape(if self.needs_square { &[Output::Inverse] } else { &[] }, rows, cols)?;
        Ok(self.wanted.goal.madds(rows, cols))
    }
}

impl Computation<'_> {
    /// The outcome, of which only what was wanted may be used. A tiny call would notice the moves of an answer.
    #[inline]
    pub fn outcome(&self, input: Input, wanted: Wanted) -> Result<Outcome> {
        match &input {
            Input::Matrix(a) if self.is_surely_dense(a.field(), [a.rows(), a.cols()], wanted.goal) => {
                self.echelonize(input, wanted.goal)
            }
            _ => Ok(self.answer(input, wanted, None)?.echelon.0),
        }
    }

    #[inline]
    pub fn answer(&self, input: Input, wanted: Wanted, disk: Option<&dyn Disk>) -> Result<Answer> {
        let by_chief =
            |input: Input| Ok(Answer::of_chief(self.echelonize_on(disk, input, wanted.goal)?, wanted));
        let sparse = |a: &SparseMatrix| self.sparse_answer(a, wanted, disk);
        self.sparse_or_dense(input, wanted.goal, disk, sparse, by_chief)
    }

    fn sparse_answer(
        &self,
        a: &SparseMatrix,
        wanted: Wanted,
        disk: Option<&dyn Disk>,
    ) -> Result<Option<Answer>> {
        let Some(found) = self.echelonize_sparse(a, wanted, disk)? else { return Ok(None) };
        let rank = found.phases.rank();
        let profile = |known: Option<Selection>, total| match known {
            Some(known) => Ok(known),
            None if wanted.rows || wanted.cols => Selection::new(total, 0..rank),
            // No output needs the shape, and a side may be long.
            None => Selection::new(rank, 0..rank),
        };
        let outcome = Outcome {
            field: a.field().clone(),
            rows: profile(found.rows, a.rows())?,
            cols: profile(found.cols, a.cols())?,
            multiplier: None,
            cleaner: found.cleaner.map(Grid::of),
            remnant: found.remnant.map(Grid::of),
            minor: None,
            threads: self.threads()?,
        };
        Ok(Some(Answer { echelon: Echelon(outcome), wanted, phases: found.phases }))
    }
}

impl Answer {
    #[inline]
    fn of_chief(outcome: Outcome, wanted: Wanted) -> Self {
        let phases = Phases { dense: outcome.rows.count(), ..Phases::default() };
        Self { echelon: Echelon(outcome), wanted, phases }
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.echelon.rank()
    }

    /// How many pivots each phase took. Unlike the results, this depends on the options and the processor.
    pub fn phases(&self) -> Phases {
        self.phases
    }

    /// The first independent rows of A.
    ///
    /// # Errors
    /// If they were not asked for, and no output needed them.
    pub fn pivot_rows(&self) -> Result<&Selection> {
        self.wanted.rows.then(|| self.echelon.pivot_rows()).ok_or_else(|| not_asked_for("rows"))
    }

    /// The first independent columns of A.
    ///
    /// # Errors
    /// If they were not asked for, and no output needed them.
    pub fn pivot_cols(&self) -> Result<&Selection> {
        self.wanted.cols.then(|| self.echelon.pivot_cols()).ok_or_else(|| not_asked_for("columns"))
    }

    /// An output as a matrix.
    ///
    /// # Errors
    /// As for [`Echelon::matrix`].
    pub fn matrix(&self, output: Output) -> Result<Matrix> {
        self.echelon.matrix(output)
    }

    /// An output as a stream, which builds only the rows that it is asked for.
    ///
    /// # Errors
    /// As for [`Echelon::stream`].
    pub fn stream(&self, output: Output) -> Result<impl RowStream + '_> {
        self.echelon.stream(output)
    }

    /// An output as a sparse matrix. The options are those of the elimination, whose progress stays at its end.
    pub(crate) fn sparse(&self, output: Output, options: &Options) -> Result<SparseMatrix> {
        let at_end = |_| options.progress.map_or(ControlFlow::Continue(()), |callback| callback(1.0));
        SparseMatrix::from_stream_with(
            &mut self.stream(output)?,
            &Options { progress: Some(&at_end), ..*options },
        )
    }
}

fn not_asked_for(lines: &str) -> Error {
    Error::new(
        ErrorKind::NotComputed,
        format!("the pivot {lines} were not computed; ask for them at the start"),
    )
}

impl fmt::Debug for Answer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "rank {} over {}, {:?}", self.rank(), self.echelon.field(), self.phases)
    }
}
