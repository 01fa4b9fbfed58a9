//! 256-bit vectors: AVX2, and the 256-bit forms of GFNI and VNNI.

use std::arch::x86_64::*;

use bytemuck::cast;

use super::{Avx2, AvxVnni, Gfni256, INTERLEAVE_BYTES, Vnni256, read, write};
use crate::kernels::isa::{
    extensions::{Affine, ShortByteDot, Vnni},
    simd::Simd,
    targets::intrinsics,
};

type V = __m256i;

/// The mask of the first words of a vector.
#[inline(always)]
fn first_words(count: usize) -> V {
    read(bytemuck::cast_slice(&[!0u64, !0, !0, !0, 0, 0, 0, 0][4 - count.min(4)..]))
}

impl Simd for Avx2 {
    type V = V;

    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> V {
        // SAFETY: `self` proves that the instruction exists, and the mask keeps it within the slice.
        unsafe { _mm256_maskload_epi64(words.as_ptr().cast(), first_words(words.len())) }
    }

    #[inline(always)]
    fn store_partial(self, a: V, words: &mut [u64]) {
        // SAFETY: as above.
        unsafe { _mm256_maskstore_epi64(words.as_mut_ptr().cast(), first_words(words.len()), a) }
    }

    intrinsics! {
        fn splat32(x: u32) -> V = _mm256_set1_epi32(x as i32);
        fn splat64(x: u64) -> V = _mm256_set1_epi64x(x as i64);
        fn and(a: V, b: V) -> V = _mm256_and_si256(a, b);
        fn or(a: V, b: V) -> V = _mm256_or_si256(a, b);
        fn xor(a: V, b: V) -> V = _mm256_xor_si256(a, b);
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

impl ShortByteDot for Avx2 {
    intrinsics! {
        fn add_short_dot8(sum: V, unsigned: V, signed: V) -> V =
            _mm256_add_epi16(sum, _mm256_maddubs_epi16(unsigned, signed));
    }
}

impl Vnni for AvxVnni {
    intrinsics! {
        fn add_dot16(sum: V, a: V, b: V) -> V = _mm256_dpwssd_avx_epi32(sum, a, b);
        fn add_dot8(sum: V, unsigned: V, signed: V) -> V = _mm256_dpbusd_avx_epi32(sum, unsigned, signed);
    }
}

impl Vnni for Vnni256 {
    intrinsics! {
        fn add_dot16(sum: V, a: V, b: V) -> V = _mm256_dpwssd_epi32(sum, a, b);
        fn add_dot8(sum: V, unsigned: V, signed: V) -> V = _mm256_dpbusd_epi32(sum, unsigned, signed);
    }
}

impl Affine for Gfni256 {
    intrinsics! {
        fn affine(bytes: V, matrices: V) -> V = _mm256_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        fn interleave8(a: V) -> V = _mm256_shuffle_epi8(a, cast([INTERLEAVE_BYTES; 2]));
        fn interleave16(a: V, b: V) -> [V; 2] = [_mm256_unpacklo_epi16(a, b), _mm256_unpackhi_epi16(a, b)];
        fn interleave32(a: V, b: V) -> [V; 2] = [_mm256_unpacklo_epi32(a, b), _mm256_unpackhi_epi32(a, b)];
        fn zip_halves(a: V, b: V) -> V = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_permute2x128_si256::<0x20>(a, b));
        fn unzip_halves(a: V) -> V = _mm256_permute4x64_epi64::<0b11_01_10_00>(a);
    }
}
