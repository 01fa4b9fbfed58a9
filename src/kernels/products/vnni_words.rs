//! `vnni-words` and `vnni-split-words`: `words` in one instruction.

use super::frames::dot::{Dot, Encoding};
use crate::kernels::isa::{extensions::Vnni, routine, simd::Vector};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct VnniWords<T, const SPLIT: bool>(pub T);

impl<T: Vnni, const SPLIT: bool> Dot for VnniWords<T, SPLIT> {
    type Target = T;
    type Routine = Multiply;
    const ENCODING: Encoding = if SPLIT { Encoding::Split } else { Encoding::Words };
    const INSTRUCTIONS: usize = 1;

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: Vector<T>, a: Vector<T>, b: Vector<T>) -> Vector<T> {
        self.0.add_dot16(sum, b, a)
    }
}
