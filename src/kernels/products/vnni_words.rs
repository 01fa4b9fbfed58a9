//! `vnni-words`: `words` in one instruction.

use super::frames::{
    dot::{Dot, Turn},
    encoding::Encoding,
};
use crate::kernels::isa::{
    extensions::Vnni,
    routine,
    simd::{Simd, Vector},
};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct VnniWords<T>(pub T);

impl<T: Vnni> Dot for VnniWords<T> {
    type Target = T;
    type Routine = Multiply;
    const ENCODING: Encoding = Encoding::Words;
    const INSTRUCTIONS: usize = 1;

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: Vector<T>, a: Turn, step: usize, b: Vector<T>) -> Vector<T> {
        self.0.add_dot16(sum, b, self.0.simd().splat32(a.entries[step]))
    }
}
