//! What the sparse phase needs of a directory.

use super::reduction::{Order, Pivot};
use crate::{
    Result, RowStream, SparseMatrix,
    call::Computation,
    chief::{Goal, Input, Outcome},
};

/// Which part of an answer a remainder serves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Step {
    /// What does not depend on the order of the rows or of the columns.
    Rank,
    Cols,
    Rows,
}

/// The pivots of the sparse phase, from which its remainder can be formed again.
#[derive(PartialEq, Eq)]
pub(crate) struct Choices {
    pub cheap: Vec<Pivot>,
    pub triangular: Vec<Pivot>,
}

/// A directory that keeps each remainder under a name, with the choices that led to it.
pub(crate) trait Disk {
    /// The bytes that the user allows.
    fn memory(&self) -> Option<u64>;

    /// Tells it that the sparse phase is given up, since its result would take so many bytes.
    fn lacks(&self, bytes: u128);

    /// Tells it the matrix, before any remainder of that.
    fn begin(&self, a: &SparseMatrix) -> Result<()>;

    /// The choices that an earlier run has kept under this name. If there are none, these are kept.
    fn settle(&self, name: &str, choices: &Choices) -> Result<Option<Choices>>;

    fn echelonize(
        &self,
        computation: &Computation,
        name: &str,
        a: &mut dyn RowStream,
        goal: Goal,
    ) -> Result<Outcome>;

    /// The same for a matrix that gets no sparse phase.
    fn echelonize_whole(
        &self,
        computation: &Computation,
        a: &mut dyn RowStream,
        goal: Goal,
    ) -> Result<Outcome>;
}

impl Computation<'_> {
    /// The Chief on a whole matrix, on the disk if there is one.
    #[inline]
    pub fn echelonize_on(&self, disk: Option<&dyn Disk>, input: Input, goal: Goal) -> Result<Outcome> {
        match (disk, input) {
            (None, input) => self.echelonize(input, goal),
            (Some(disk), Input::Stream(a)) => disk.echelonize_whole(self, a, goal),
            (Some(disk), input) => disk.echelonize_whole(self, &mut input.whole()?.into_stream(), goal),
        }
    }
}

/// The names under which remainders are kept.
pub(crate) const STEP_NAMES: [&str; 5] = ["rank", "cols-free", "cols-leading", "rows-free", "rows-leading"];

impl Step {
    pub(super) fn name(self, order: Order) -> &'static str {
        let [rank, cols_free, cols_leading, rows_free, rows_leading] = STEP_NAMES;
        match (self, order) {
            (Self::Rank, _) => rank,
            (Self::Cols, Order::Free) => cols_free,
            (Self::Cols, Order::Leading) => cols_leading,
            (Self::Rows, Order::Free) => rows_free,
            (Self::Rows, Order::Leading) => rows_leading,
        }
    }
}
