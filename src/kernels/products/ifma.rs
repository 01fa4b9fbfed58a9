//! `ifma-1`, `ifma-2` and `ifma-7`: primes above 2^16, by that many 52-bit multiply-adds.

use super::frames::limbs::{Cut, Limbs, Sums};
use crate::{
    field::Modulus,
    kernels::isa::{extensions::Fused52, routine, simd::Vector},
};

routine!(pub(crate) Multiply);

/// Products of `COUNT` limbs of 52 bits. The prime's square must be below 2^(52 `SUMS`).
#[derive(Clone, Copy)]
pub(super) struct Fused<T, const COUNT: usize, const SUMS: usize>(pub T);

impl<T: Fused52, const COUNT: usize, const SUMS: usize> Limbs for Fused<T, COUNT, SUMS> {
    type Target = T;
    type Routine = Multiply;
    const LEFT: Cut = Cut { limbs: COUNT, bits: 52 };
    const RIGHT: Cut = Cut { limbs: COUNT, bits: 52 };
    const SUMS: usize = SUMS;
    const INSTRUCTIONS: usize = 2 * COUNT * COUNT - (2 * COUNT - SUMS);

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    #[inline(always)]
    fn shift(sum: usize) -> usize {
        52 * sum
    }

    /// A step adds up to `2 COUNT - 1` numbers below 2^52 to a sum.
    fn terms(_: &Modulus) -> usize {
        (1 << 12) / (2 * COUNT - 1)
    }

    #[inline(always)]
    fn step(self, sums: &mut Sums<Self>, i: usize, a: Vector<T>, j: usize, b: Vector<T>) {
        sums[i + j] = self.0.add_low52(sums[i + j], a, b);
        if i + j + 1 < SUMS {
            sums[i + j + 1] = self.0.add_high52(sums[i + j + 1], a, b);
        }
    }
}
