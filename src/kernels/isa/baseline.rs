//! What plain Rust cannot say, in instructions that every processor of the architecture has. See
//! `Simd` for what each function does.

#![allow(unsafe_code)]

use bytemuck::cast;

type V = [u32; 4];

#[cfg(target_arch = "x86_64")]
mod native {
    use std::arch::x86_64::{__m128i, _mm_madd_epi16, _mm_mul_epu32};

    use super::{V, cast};

    #[inline(always)]
    pub fn dot16(a: V, b: V) -> V {
        // SAFETY: SSE2 is part of x86-64.
        cast(unsafe { _mm_madd_epi16(cast(a), cast(b)) })
    }

    #[inline(always)]
    pub fn mul_halves64(a: V, b: V) -> V {
        // SAFETY: SSE2 is part of x86-64.
        cast(unsafe { _mm_mul_epu32(cast(a), cast(b)) })
    }

    #[inline(always)]
    pub fn settle(a: V) -> V {
        let mut a: __m128i = cast(a);
        // SAFETY: there is no instruction.
        unsafe { std::arch::asm!("/* {0} */", inout(xmm_reg) a, options(nomem, nostack, preserves_flags)) };
        cast(a)
    }
}

#[cfg(target_arch = "aarch64")]
mod native {
    use std::arch::aarch64::{vget_low_s16, vmovn_u64, vmull_high_s16, vmull_s16, vmull_u32, vpaddq_s32};

    use super::{V, cast};

    #[inline(always)]
    pub fn dot16(a: V, b: V) -> V {
        let (a, b) = (cast(a), cast(b));
        // SAFETY: NEON is part of AArch64.
        cast(unsafe { vpaddq_s32(vmull_s16(vget_low_s16(a), vget_low_s16(b)), vmull_high_s16(a, b)) })
    }

    #[inline(always)]
    pub fn mul_halves64(a: V, b: V) -> V {
        // SAFETY: NEON is part of AArch64.
        cast(unsafe { vmull_u32(vmovn_u64(cast(a)), vmovn_u64(cast(b))) })
    }
}

#[cfg(any(test, not(any(target_arch = "x86_64", target_arch = "aarch64"))))]
mod plain {
    use super::{V, cast};

    #[inline(always)]
    pub fn dot16(a: V, b: V) -> V {
        let (a, b): ([i16; 8], [i16; 8]) = (cast(a), cast(b));
        let product = |i: usize| i32::from(a[i]) * i32::from(b[i]);
        std::array::from_fn(|i| product(2 * i).wrapping_add(product(2 * i + 1)) as u32)
    }

    #[inline(always)]
    pub fn mul_halves64(a: V, b: V) -> V {
        cast([0, 2].map(|i| u64::from(a[i]) * u64::from(b[i])))
    }
}

#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) use native::{dot16, mul_halves64};
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
pub(super) use plain::{dot16, mul_halves64};

#[cfg(target_arch = "x86_64")]
pub(super) use native::settle;

#[test]
fn the_instructions_equal_their_definitions() {
    let mut rng = crate::testing::Rng::new(1);
    for _ in 0..100 {
        let [a, b]: [V; 2] = cast([(); 4].map(|()| rng.word()));
        assert_eq!([dot16(a, b), mul_halves64(a, b)], [plain::dot16(a, b), plain::mul_halves64(a, b)]);
    }
}
