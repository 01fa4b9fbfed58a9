//! `dot-bytes` and `dot-split-bytes`: moduli below 2^16, by ARM's dot products of four bytes.

use super::frames::{
    dot::{Dot, Turn},
    encoding::Encoding,
};
use crate::kernels::isa::{extensions::LaneBytes, routine, simd::Vector};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct DotBytes<T, const SPLIT: bool>(pub T);

impl<T: LaneBytes, const SPLIT: bool> Dot for DotBytes<T, SPLIT> {
    type Target = T;
    type Routine = Multiply;
    const ENCODING: Encoding = if SPLIT { Encoding::SplitBytes } else { Encoding::UnsignedBytes };
    const INSTRUCTIONS: usize = 1;

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: Vector<T>, a: Turn, step: usize, b: Vector<T>) -> Vector<T> {
        self.0.add_lane_dot8(sum, *a.entries, step, b)
    }
}
