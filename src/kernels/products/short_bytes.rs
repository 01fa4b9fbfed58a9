//! `short-bytes`: small moduli, by byte products that are summed in 16 bits.

use super::frames::dot::{Dot, Encoding};
use crate::kernels::isa::{extensions::ShortByteDot, routine};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct ShortBytes<S>(pub S);

impl<S: ShortByteDot> Dot for ShortBytes<S> {
    type Target = S;
    type Routine = Multiply;
    const ENCODING: Encoding = Encoding::ShortBytes;
    const INSTRUCTIONS: usize = 2;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.0.add_short_dot8(sum, b, a)
    }
}
