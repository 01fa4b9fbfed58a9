//! 256-bit vectors: AVX2, and the 256-bit forms of GFNI and VNNI.

use std::arch::{asm, x86_64::*};

use bytemuck::cast;

use super::{Avx2, AvxVnni, Clmul, Gfni256, INTERLEAVE_BYTES, Vnni256, read, write};
use crate::kernels::isa::{
    extensions::{Affine, BytePairs, ByteShuffle, CarrylessWords, ShortByteDot, Vnni},
    simd::Simd,
    targets::intrinsics,
};

type V = __m256i;

/// The mask of the first words of a vector.
#[inline(always)]
fn first_words(count: usize) -> V {
    read(bytemuck::cast_slice(&[!0u64, !0, !0, !0, 0, 0, 0, 0][4 - count.min(4)..]))
}

/// See [`Simd::settle`].
#[inline]
#[target_feature(enable = "avx")]
fn settle(mut a: V) -> V {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {0} */", inout(ymm_reg) a, options(nomem, nostack, preserves_flags)) };
    a
}

impl CarrylessWords for Clmul {
    intrinsics! {
        fn add_carryless(sum: [u64; 2], a: u64, b: u64) -> [u64; 2] =
            cast(_mm_xor_si128(cast(sum), _mm_clmulepi64_si128::<0>(cast([a, 0]), cast([b, 0]))));
    }
}

impl Simd for Avx2 {
    type V = V;

    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> V {
        if words.len() >= Self::WORDS {
            return self.load(words);
        }
        // An empty slice may point nowhere, and then even a load that is masked off is slow.
        if words.is_empty() {
            return self.zero();
        }
        // SAFETY: `self` proves that the instruction exists, and the mask keeps it within the slice.
        unsafe { _mm256_maskload_epi64(words.as_ptr().cast(), first_words(words.len())) }
    }

    #[inline(always)]
    fn store_partial(self, a: V, words: &mut [u64]) {
        // On AMD's processors, a store under a mask takes a dozen times as long.
        if words.len() >= Self::WORDS {
            return self.store(a, words);
        }
        // SAFETY: as above.
        unsafe { _mm256_maskstore_epi64(words.as_mut_ptr().cast(), first_words(words.len()), a) }
    }

    #[inline(always)]
    fn opaque(self, x: i64) -> i64 {
        super::opaque(x)
    }

    intrinsics! {
        fn settle(a: V) -> V = settle(a);
        fn splat32(x: u32) -> V = _mm256_set1_epi32(x as i32);
        fn splat64(x: u64) -> V = _mm256_set1_epi64x(x as i64);
        fn and(a: V, b: V) -> V = _mm256_and_si256(a, b);
        fn or(a: V, b: V) -> V = _mm256_or_si256(a, b);
        fn xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
        fn and_not(a: V, b: V) -> V = _mm256_andnot_si256(b, a);
        fn add8(a: V, b: V) -> V = _mm256_add_epi8(a, b);
        fn sub8(a: V, b: V) -> V = _mm256_sub_epi8(a, b);
        fn saturating_add8(a: V, b: V) -> V = _mm256_adds_epu8(a, b);
        fn min8(a: V, b: V) -> V = _mm256_min_epu8(a, b);
        fn saturating_add16(a: V, b: V) -> V = _mm256_adds_epu16(a, b);
        fn shr16(a: V, count: u32) -> V = _mm256_srl_epi16(a, _mm_cvtsi32_si128(count as i32));
        fn signs16(a: V) -> V = _mm256_srai_epi16::<15>(a);
        fn interleave16(a: V, b: V) -> [V; 2] = [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)];
        fn pack32(parts: [V; 2]) -> V = _mm256_packus_epi32(parts[0], parts[1]);
        fn narrow16(a: V, bytes: &mut [u8]) -> () =
            write(_mm_packus_epi16(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a)), bytes);
        fn add16(a: V, b: V) -> V = _mm256_add_epi16(a, b);
        fn sub16(a: V, b: V) -> V = _mm256_sub_epi16(a, b);
        fn mul16(a: V, b: V) -> V = _mm256_mullo_epi16(a, b);
        fn mul_high16(a: V, b: V) -> V = _mm256_mulhi_epu16(a, b);
        fn min16(a: V, b: V) -> V = _mm256_min_epu16(a, b);
        fn shl64(a: V, count: u32) -> V = _mm256_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
        fn shr64(a: V, count: u32) -> V = _mm256_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
        fn widen16(bytes: &[u8]) -> V = _mm256_cvtepu8_epi16(read(bytes));
        fn add32(a: V, b: V) -> V = _mm256_add_epi32(a, b);
        fn add64(a: V, b: V) -> V = _mm256_add_epi64(a, b);
        fn sub32(a: V, b: V) -> V = _mm256_sub_epi32(a, b);
        fn mul32(a: V, b: V) -> V = _mm256_mullo_epi32(a, b);
        fn min32(a: V, b: V) -> V = _mm256_min_epu32(a, b);
        fn shl32(a: V, count: u32) -> V = _mm256_sll_epi32(a, _mm_cvtsi32_si128(count as i32));
        fn shr32(a: V, count: u32) -> V = _mm256_srl_epi32(a, _mm_cvtsi32_si128(count as i32));
        fn scale32(a: V, factor: f32) -> V =
            _mm256_cvtps_epi32(_mm256_mul_ps(_mm256_cvtepi32_ps(a), _mm256_set1_ps(factor)));
        fn dot16(a: V, b: V) -> V = _mm256_madd_epi16(a, b);
        fn mul_halves64(a: V, b: V) -> V = _mm256_mul_epu32(a, b);
        fn widen32(bytes: &[u8], size: usize) -> V = match size {
            1 => _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(read(bytes))),
            _ => _mm256_cvtepu16_epi32(read(bytes)),
        };
        fn narrow32(a: V, bytes: &mut [u8], size: usize) -> () = {
            let halves = _mm_packus_epi32(_mm256_castsi256_si128(a), _mm256_extracti128_si256::<1>(a));
            match size {
                1 => write(_mm_cvtsi128_si64(_mm_packus_epi16(halves, halves)), bytes),
                _ => write(halves, bytes),
            }
        };
        fn top_bits8(a: V) -> u64 = _mm256_movemask_epi8(a) as u32 as u64;
        fn spread_bits8(bits: u64) -> V = {
            let own_byte: V = cast([0u64, 1, 2, 3].map(|byte| byte * 0x0101_0101_0101_0101));
            let own_bit = _mm256_set1_epi64x(0x8040_2010_0804_0201_u64 as i64);
            let bytes = _mm256_shuffle_epi8(_mm256_set1_epi32(bits as i32), own_byte);
            _mm256_cmpeq_epi8(_mm256_and_si256(bytes, own_bit), own_bit)
        };
        fn extract_bits(word: u64, mask: u64) -> u64 = _pext_u64(word, mask);
        fn deposit_bits(word: u64, mask: u64) -> u64 = _pdep_u64(word, mask);
    }
}

impl BytePairs for Avx2 {
    intrinsics! {
        fn dot8(unsigned: V, signed: V) -> V = _mm256_maddubs_epi16(unsigned, signed);
    }
}

impl ShortByteDot for Avx2 {
    intrinsics! {
        fn add_short_dot8(sum: V, pair: u32, b: V) -> V =
            _mm256_add_epi16(sum, _mm256_maddubs_epi16(_mm256_set1_epi32(pair as i32), b));
        fn scale16(a: V, factor: V) -> V = _mm256_mulhrs_epi16(a, factor);
    }
}

impl ByteShuffle for Avx2 {
    intrinsics! {
        fn look_up8(table: [u8; 16], indices: V) -> V = _mm256_shuffle_epi8(cast([table; 2]), indices);
    }
}

/// Given the intrinsic, the compiler splits this instruction in two to shorten the chain of sums.
#[inline]
#[target_feature(enable = "avxvnni")]
fn dot16_vex(mut sum: V, a: V, b: V) -> V {
    // SAFETY: the function's features provide the instruction, which touches only these registers.
    unsafe {
        asm!("{{vex}} vpdpwssd {}, {}, {}", inout(ymm_reg) sum, in(ymm_reg) a, in(ymm_reg) b, options(pure, nomem, nostack, preserves_flags))
    };
    sum
}

/// The same in the encoding of AVX-512.
#[inline]
#[target_feature(enable = "avx512vl,avx512vnni")]
fn dot16_evex(mut sum: V, a: V, b: V) -> V {
    // SAFETY: the function's features provide the instruction, which touches only these registers.
    unsafe {
        asm!("vpdpwssd {}, {}, {}", inout(ymm_reg) sum, in(ymm_reg) a, in(ymm_reg) b, options(pure, nomem, nostack, preserves_flags))
    };
    sum
}

impl Vnni for AvxVnni {
    intrinsics! {
        fn add_dot16(sum: V, a: V, b: V) -> V = dot16_vex(sum, a, b);
        fn add_dot8(sum: V, unsigned: V, signed: V) -> V = _mm256_dpbusd_avx_epi32(sum, unsigned, signed);
    }
}

impl Vnni for Vnni256 {
    intrinsics! {
        fn add_dot16(sum: V, a: V, b: V) -> V = dot16_evex(sum, a, b);
        fn add_dot8(sum: V, unsigned: V, signed: V) -> V = _mm256_dpbusd_epi32(sum, unsigned, signed);
    }
}

impl Affine for Gfni256 {
    intrinsics! {
        fn affine(bytes: V, matrices: V) -> V = _mm256_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        fn interleave8(a: V) -> V = _mm256_shuffle_epi8(a, cast([INTERLEAVE_BYTES; 2]));
        fn interleave32(a: V, b: V) -> [V; 2] = [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)];
        fn unzip_halves(a: V) -> V = _mm256_permute4x64_epi64::<0b11_01_10_00>(a);
    }
}
