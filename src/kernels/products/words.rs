//! `words` and `split-words`: moduli below 2^16, by products of 16-bit words that are added in pairs.

use super::frames::{
    dot::{Dot, Turn},
    encoding::Encoding,
};
#[cfg(target_arch = "aarch64")]
use crate::kernels::isa::extensions::LaneWords;
use crate::kernels::isa::{routine, simd::Simd};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct Words<S, const SPLIT: bool>(pub S);

impl<S: Simd, const SPLIT: bool> Dot for Words<S, SPLIT> {
    type Target = S;
    type Routine = Multiply;
    const ENCODING: Encoding = if SPLIT { Encoding::SplitWords } else { Encoding::Words };
    const INSTRUCTIONS: usize = 2;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: S::V, a: Turn, step: usize, b: S::V) -> S::V {
        self.0.add32(sum, self.0.dot16(b, self.0.splat32(a.entries[step])))
    }
}

/// The same by ARM's widening multiply-adds.
#[cfg(target_arch = "aarch64")]
#[derive(Clone, Copy)]
pub(super) struct WordsByLane<S, const SPLIT: bool>(pub S);

#[cfg(target_arch = "aarch64")]
impl<S: LaneWords, const SPLIT: bool> Dot for WordsByLane<S, SPLIT> {
    type Target = S;
    type Routine = Multiply;
    const ENCODING: Encoding = if SPLIT { Encoding::SplitWords } else { Encoding::Words };
    const INSTRUCTIONS: usize = 2;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: S::V, a: Turn, step: usize, b: S::V) -> S::V {
        self.0.add_lane_dot16(sum, *a.entries, step, b)
    }

    #[inline(always)]
    fn arrange(self, b: S::V) -> S::V {
        self.0.arrange16(b)
    }
}
