//! The count of pivots by the phase that took them.

/// How many pivots each phase of an elimination took. They add up to the rank.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Phases {
    /// By sparse row operations.
    pub cheap: usize,
    /// As a triangular submatrix.
    pub triangular: usize,
    /// By dense elimination.
    pub dense: usize,
}

impl Phases {
    pub(crate) fn rank(&self) -> usize {
        self.cheap + self.triangular + self.dense
    }
}
