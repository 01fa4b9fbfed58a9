//! `words` and `split-words`: moduli below 2^16, by products of 16-bit words that are added in pairs.

use super::frames::dot::{Dot, Encoding};
use crate::kernels::isa::{routine, simd::Simd};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct Words<S, const SPLIT: bool>(pub S);

impl<S: Simd, const SPLIT: bool> Dot for Words<S, SPLIT> {
    type Target = S;
    type Routine = Multiply;
    const ENCODING: Encoding = if SPLIT { Encoding::Split } else { Encoding::Words };
    const INSTRUCTIONS: usize = 2;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.0.add32(sum, self.0.dot16(b, a))
    }
}
