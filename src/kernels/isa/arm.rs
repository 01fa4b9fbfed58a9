//! The vector operations of AArch64: NEON, and its dot products of bytes.

#![allow(unsafe_code)]

use std::arch::{aarch64::*, asm};

use bytemuck::{Pod, cast};

use super::{
    bytes::{read, write},
    extensions::{ByteShuffle, CarrylessWords, LaneBytes, LaneWords, ShortByteDot},
    simd::Simd,
    targets::{Clmul, Neon, NeonDot, intrinsics},
};

type V = uint32x4_t;

/// The same bits as a vector of other lanes.
#[inline(always)]
fn to<A: Pod, B: Pod>(a: A) -> B {
    cast(a)
}

/// Each byte's own bit within its word.
const OWN_BITS: [u64; 2] = [0x8040_2010_0804_0201; 2];

/// The intrinsic is inlined only into a function that has its features.
#[inline]
#[target_feature(enable = "neon,aes")]
fn carryless_product(a: u64, b: u64) -> u128 {
    vmull_p64(a, b)
}

impl CarrylessWords for Clmul {
    intrinsics! {
        fn add_carryless(sum: [u64; 2], a: u64, b: u64) -> [u64; 2] = to(veorq_u64(to(sum), to(carryless_product(a, b))));
    }
}

impl Simd for Neon {
    type V = V;

    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> V {
        match *words {
            [] => self.zero(),
            [word] => to([word, 0]),
            _ => self.load(words),
        }
    }

    #[inline(always)]
    fn store_partial(self, a: V, words: &mut [u64]) {
        match words {
            [] => {}
            [word] => *word = to::<V, [u64; 2]>(a)[0],
            _ => self.store(a, words),
        }
    }

    intrinsics! {
        fn splat32(x: u32) -> V = vdupq_n_u32(x);
        fn splat64(x: u64) -> V = to(vdupq_n_u64(x));
        fn and(a: V, b: V) -> V = vandq_u32(a, b);
        fn or(a: V, b: V) -> V = vorrq_u32(a, b);
        fn xor(a: V, b: V) -> V = veorq_u32(a, b);
        fn and_not(a: V, b: V) -> V = vbicq_u32(a, b);
        fn add8(a: V, b: V) -> V = to(vaddq_u8(to(a), to(b)));
        fn sub8(a: V, b: V) -> V = to(vsubq_u8(to(a), to(b)));
        fn saturating_add8(a: V, b: V) -> V = to(vqaddq_u8(to(a), to(b)));
        fn min8(a: V, b: V) -> V = to(vminq_u8(to(a), to(b)));
        fn saturating_add16(a: V, b: V) -> V = to(vqaddq_u16(to(a), to(b)));
        fn shr16(a: V, count: u32) -> V = to(vshlq_u16(to(a), vdupq_n_s16(-(count as i16))));
        fn signs16(a: V) -> V = to(vcltzq_s16(to(a)));
        fn interleave16(a: V, b: V) -> [V; 2] = [to(vzip1q_u16(to(a), to(b))), to(vzip2q_u16(to(a), to(b)))];
        fn pack32(parts: [V; 2]) -> V = to(vuzp1q_u16(to(parts[0]), to(parts[1])));
        fn narrow16(a: V, bytes: &mut [u8]) -> () = write(vmovn_u16(to(a)), bytes);
        fn add16(a: V, b: V) -> V = to(vaddq_u16(to(a), to(b)));
        fn sub16(a: V, b: V) -> V = to(vsubq_u16(to(a), to(b)));
        fn mul16(a: V, b: V) -> V = to(vmulq_u16(to(a), to(b)));
        fn mul_high16(a: V, b: V) -> V = {
            let (low, high) = (vmull_u16(vget_low_u16(to(a)), vget_low_u16(to(b))), vmull_high_u16(to(a), to(b)));
            to(vuzp2q_u16(to(low), to(high)))
        };
        fn min16(a: V, b: V) -> V = to(vminq_u16(to(a), to(b)));
        fn shl64(a: V, count: u32) -> V = to(vshlq_u64(to(a), vdupq_n_s64(count.into())));
        fn shr64(a: V, count: u32) -> V = to(vshlq_u64(to(a), vdupq_n_s64(-i64::from(count))));
        fn widen16(bytes: &[u8]) -> V = to(vmovl_u8(read(bytes)));
        fn add32(a: V, b: V) -> V = vaddq_u32(a, b);
        fn add64(a: V, b: V) -> V = to(vaddq_u64(to(a), to(b)));
        fn sub32(a: V, b: V) -> V = vsubq_u32(a, b);
        fn mul32(a: V, b: V) -> V = vmulq_u32(a, b);
        fn min32(a: V, b: V) -> V = vminq_u32(a, b);
        fn shl32(a: V, count: u32) -> V = vshlq_u32(a, vdupq_n_s32(count as i32));
        fn shr32(a: V, count: u32) -> V = vshlq_u32(a, vdupq_n_s32(-(count as i32)));
        fn scale32(a: V, factor: f32) -> V = to(vcvtnq_s32_f32(vmulq_n_f32(vcvtq_f32_s32(to(a)), factor)));
        fn dot16(a: V, b: V) -> V =
            to(vpaddq_s32(vmull_s16(vget_low_s16(to(a)), vget_low_s16(to(b))), vmull_high_s16(to(a), to(b))));
        fn mul_halves64(a: V, b: V) -> V = to(vmull_u32(vmovn_u64(to(a)), vmovn_u64(to(b))));
        fn widen32(bytes: &[u8], size: usize) -> V = match size {
            1 => vmovl_u16(vget_low_u16(vmovl_u8(to([read::<u32>(bytes), 0])))),
            _ => vmovl_u16(read(bytes)),
        };
        fn narrow32(a: V, bytes: &mut [u8], size: usize) -> () = match size {
            1 => write(vget_lane_u32::<0>(to(vmovn_u16(vuzp1q_u16(to(a), to(a))))), bytes),
            _ => write(vmovn_u32(a), bytes),
        };
        fn top_bits8(a: V) -> u64 = {
            let bits = vandq_u8(vcltzq_s8(to(a)), to(OWN_BITS));
            vaddvq_u16(to(vzip1q_u8(bits, vextq_u8::<8>(bits, bits)))).into()
        };
        fn spread_bits8(bits: u64) -> V = {
            let bytes = vqtbl1q_u8(to(vdupq_n_u16(bits as u16)), to([0, 0x0101_0101_0101_0101_u64]));
            to(vtstq_u8(bytes, to(OWN_BITS)))
        };
    }
}

impl ShortByteDot for Neon {
    intrinsics! {
        fn arrange8(pairs: V) -> V = to(vcombine_u8(vmovn_u16(to(pairs)), vshrn_n_u16::<8>(to(pairs))));
        fn add_short_dot8(sum: V, pair: u32, b: V) -> V = {
            let first = vmlal_s8(to(sum), vget_low_s8(to(b)), vdup_n_s8(pair as i8));
            to(vmlal_high_s8(first, to(b), vdupq_n_s8((pair >> 8) as i8)))
        };
        fn scale16(a: V, factor: V) -> V = to(vqrdmulhq_s16(to(a), to(factor)));
    }
}

impl ByteShuffle for Neon {
    intrinsics! {
        fn look_up8(table: [u8; 16], indices: V) -> V = to(vqtbl1q_u8(to(table), to(indices)));
    }
}

impl LaneWords for Neon {
    intrinsics! {
        fn arrange16(pairs: V) -> V = to(vcombine_u16(vmovn_u32(pairs), vshrn_n_u32::<16>(pairs)));
        fn add_lane_dot16(sum: V, a: [u32; 4], lane: usize, b: V) -> V = match lane {
            0 => lane_words::<0, 1>(sum, to(a), b),
            1 => lane_words::<2, 3>(sum, to(a), b),
            2 => lane_words::<4, 5>(sum, to(a), b),
            _ => lane_words::<6, 7>(sum, to(a), b),
        };
    }
}

#[inline]
#[target_feature(enable = "neon")]
fn lane_words<const FIRST: i32, const SECOND: i32>(sum: V, a: int16x8_t, b: V) -> V {
    let first = vmlal_laneq_s16::<FIRST>(to(sum), vget_low_s16(to(b)), a);
    to(vmlal_high_laneq_s16::<SECOND>(first, to(b), a))
}

impl LaneBytes for NeonDot {
    intrinsics! {
        fn add_lane_dot8(sum: V, a: [u32; 4], lane: usize, b: V) -> V = match lane {
            0 => lane_bytes::<0>(sum, to(a), b),
            1 => lane_bytes::<1>(sum, to(a), b),
            2 => lane_bytes::<2>(sum, to(a), b),
            _ => lane_bytes::<3>(sum, to(a), b),
        };
    }
}

/// The intrinsic for this instruction is not stable in the oldest Rust that pge supports.
#[inline]
#[target_feature(enable = "dotprod")]
fn lane_bytes<const LANE: usize>(mut sum: V, a: V, b: V) -> V {
    // SAFETY: the function's feature provides the instruction, which touches only these registers.
    unsafe {
        asm!(
            "udot {sum:v}.4s, {b:v}.16b, {a:v}.4b[{lane}]",
            sum = inout(vreg) sum, b = in(vreg) b, a = in(vreg) a, lane = const LANE,
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    sum
}
