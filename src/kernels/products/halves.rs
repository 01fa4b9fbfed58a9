//! `halves-1`, `halves-2` and `halves-6`: primes above 2^16, by that many products of 32-bit halves.

use super::frames::limbs::{Cut, Limbs, Sums};
use crate::{
    field::Modulus,
    kernels::{
        isa::{routine, simd::Simd},
        view::low_bits,
    },
};

routine!(pub(crate) Multiply);

/// Products of 32-bit halves, with one sum for each pair of limbs.
#[derive(Clone, Copy)]
pub(super) struct Halves<S, const LEFT: usize, const RIGHT: usize>(pub S);

impl<S: Simd, const LEFT: usize, const RIGHT: usize> Limbs for Halves<S, LEFT, RIGHT> {
    type Target = S;
    type Routine = Multiply;
    const LEFT: Cut = Cut { limbs: LEFT, bits: (32 * RIGHT).div_ceil(LEFT) };
    const RIGHT: Cut = Cut { limbs: RIGHT, bits: 32 };
    const SUMS: usize = LEFT * RIGHT;
    const INSTRUCTIONS: usize = 2 * LEFT * RIGHT;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn shift(sum: usize) -> usize {
        sum / RIGHT * Self::LEFT.bits + sum % RIGHT * 32
    }

    fn terms(modulus: &Modulus) -> usize {
        let largest = |bits| low_bits(bits).min(modulus.get() - 1);
        (u64::MAX / (largest(Self::LEFT.bits) * largest(32))) as usize
    }

    #[inline(always)]
    fn step(self, sums: &mut Sums<Self>, i: usize, a: S::V, j: usize, b: S::V) {
        sums[i * RIGHT + j] = self.0.add64(sums[i * RIGHT + j], self.0.mul_halves64(a, b));
    }
}
