//! `short-bytes`: moduli up to 89, by byte products that are summed in 16 bits.
//!
//! Before a sum s can overflow, it loses the multiple of m that a 16-bit reciprocal finds. That
//! quotient is off by at most 1/2 + |s| / 2^16 <= 1, so what is left is at most m in size.

use super::frames::{
    dot::{Dot, Turn},
    encoding::Encoding,
};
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
    fn step(self, sum: S::V, a: Turn, step: usize, b: S::V) -> S::V {
        self.0.add_short_dot8(sum, a.entries[step], b)
    }

    #[inline(always)]
    fn arrange(self, b: S::V) -> S::V {
        self.0.arrange8(b)
    }

    #[inline(always)]
    fn fold(self, sum: S::V, m: u16, reciprocal: u16) -> S::V {
        let simd = self.0;
        simd.sub16(sum, simd.mul16(simd.scale16(sum, simd.splat16(reciprocal)), simd.splat16(m)))
    }
}
