//! `bytes`: moduli up to 256 without VNNI, four products to a lane in three instructions.
//!
//! Bytes are multiplied and added in pairs, which saturates at 16 bits. A pair of A is therefore
//! negated where that makes it smaller, and the instruction that widens the pairs restores the sign.

use super::frames::{
    dot::{Dot, Turn},
    encoding::Encoding,
};
use crate::kernels::isa::{extensions::BytePairs, routine};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct Bytes<S>(pub S);

impl<S: BytePairs> Dot for Bytes<S> {
    type Target = S;
    type Routine = Multiply;
    const ENCODING: Encoding = Encoding::SignedPairs;
    const INSTRUCTIONS: usize = 3;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn step(self, sum: S::V, a: Turn, step: usize, b: S::V) -> S::V {
        let simd = self.0;
        let pairs = simd.dot8(simd.splat32(a.entries[step]), b);
        simd.add32(sum, simd.dot16(pairs, simd.splat32(a.signs[step])))
    }
}
