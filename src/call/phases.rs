//! The count of pivots by the phase that took them.

use super::Computation;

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

impl Computation<'_> {
    /// Tells the options' tally and the trace about an elimination that had a sparse phase.
    pub fn record_phases(&self, Phases { cheap, triangular, dense }: Phases) {
        if let Some(tally) = self.options.tally {
            let before = tally.get();
            tally.set(Phases {
                cheap: before.cheap + cheap,
                triangular: before.triangular + triangular,
                dense: before.dense + dense,
            });
        }
        if let Some(trace) = self.options.trace {
            trace.record_counts("pivots", &[("cheap", cheap), ("triangular", triangular), ("dense", dense)]);
        }
    }
}
