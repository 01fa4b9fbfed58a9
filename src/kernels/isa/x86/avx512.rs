//! 512-bit vectors: AVX-512 and its extensions GFNI, VBMI, VNNI and IFMA.

use std::arch::{asm, x86_64::*};

use bytemuck::cast;

use super::{Avx512, Gfni512, INTERLEAVE_BYTES, Ifma512, Vbmi512, Vnni512, read, write};
use crate::kernels::isa::{
    extensions::{Affine, BytePairs, ByteShuffle, Fused52, Permute, ShortByteDot, Vnni},
    simd::Simd,
    targets::intrinsics,
};

type V = __m512i;

/// The mask of the first words of a vector.
#[inline(always)]
fn first_words(count: usize) -> __mmask8 {
    ((1u32 << count.min(8)) - 1) as u8
}

/// See [`Simd::settle`].
#[inline]
#[target_feature(enable = "avx512f")]
fn settle(mut a: V) -> V {
    // SAFETY: there is no instruction.
    unsafe { asm!("/* {0} */", inout(zmm_reg) a, options(nomem, nostack, preserves_flags)) };
    a
}

impl Simd for Avx512 {
    type V = V;

    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> V {
        // An empty slice may point nowhere, and then even a load that is masked off is slow.
        if words.is_empty() {
            return self.zero();
        }
        // SAFETY: `self` proves that the instruction exists, and the mask keeps it within the slice.
        unsafe { _mm512_maskz_loadu_epi64(first_words(words.len()), words.as_ptr().cast()) }
    }

    #[inline(always)]
    fn store_partial(self, a: V, words: &mut [u64]) {
        // SAFETY: as above.
        unsafe { _mm512_mask_storeu_epi64(words.as_mut_ptr().cast(), first_words(words.len()), a) }
    }

    #[inline(always)]
    fn opaque(self, x: i64) -> i64 {
        super::opaque(x)
    }

    intrinsics! {
        fn settle(a: V) -> V = settle(a);
        fn splat32(x: u32) -> V = _mm512_set1_epi32(x as i32);
        fn splat64(x: u64) -> V = _mm512_set1_epi64(x as i64);
        fn and(a: V, b: V) -> V = _mm512_and_si512(a, b);
        fn or(a: V, b: V) -> V = _mm512_or_si512(a, b);
        fn xor(a: V, b: V) -> V = _mm512_xor_si512(a, b);
        fn and_not(a: V, b: V) -> V = _mm512_andnot_si512(b, a);
        fn add8(a: V, b: V) -> V = _mm512_add_epi8(a, b);
        fn sub8(a: V, b: V) -> V = _mm512_sub_epi8(a, b);
        fn saturating_add8(a: V, b: V) -> V = _mm512_adds_epu8(a, b);
        fn min8(a: V, b: V) -> V = _mm512_min_epu8(a, b);
        fn saturating_add16(a: V, b: V) -> V = _mm512_adds_epu16(a, b);
        fn shr16(a: V, count: u32) -> V = _mm512_srl_epi16(a, _mm_cvtsi32_si128(count as i32));
        fn signs16(a: V) -> V = _mm512_srai_epi16::<15>(a);
        fn interleave16(a: V, b: V) -> [V; 2] = [_mm512_unpacklo_epi16(a, b), _mm512_unpackhi_epi16(a, b)];
        fn pack32(parts: [V; 2]) -> V = _mm512_packus_epi32(parts[0], parts[1]);
        fn narrow16(a: V, bytes: &mut [u8]) -> () =
            write(_mm512_cvtepi16_epi8(a), bytes);
        fn add16(a: V, b: V) -> V = _mm512_add_epi16(a, b);
        fn sub16(a: V, b: V) -> V = _mm512_sub_epi16(a, b);
        fn mul16(a: V, b: V) -> V = _mm512_mullo_epi16(a, b);
        fn mul_high16(a: V, b: V) -> V = _mm512_mulhi_epu16(a, b);
        fn min16(a: V, b: V) -> V = _mm512_min_epu16(a, b);
        fn shl64(a: V, count: u32) -> V = _mm512_sll_epi64(a, _mm_cvtsi32_si128(count as i32));
        fn shr64(a: V, count: u32) -> V = _mm512_srl_epi64(a, _mm_cvtsi32_si128(count as i32));
        fn widen16(bytes: &[u8]) -> V = _mm512_cvtepu8_epi16(read(bytes));
        fn add32(a: V, b: V) -> V = _mm512_add_epi32(a, b);
        fn add64(a: V, b: V) -> V = _mm512_add_epi64(a, b);
        fn sub32(a: V, b: V) -> V = _mm512_sub_epi32(a, b);
        fn mul32(a: V, b: V) -> V = _mm512_mullo_epi32(a, b);
        fn min32(a: V, b: V) -> V = _mm512_min_epu32(a, b);
        fn shl32(a: V, count: u32) -> V = _mm512_sll_epi32(a, _mm_cvtsi32_si128(count as i32));
        fn shr32(a: V, count: u32) -> V = _mm512_srl_epi32(a, _mm_cvtsi32_si128(count as i32));
        fn scale32(a: V, factor: f32) -> V =
            _mm512_cvtps_epi32(_mm512_mul_ps(_mm512_cvtepi32_ps(a), _mm512_set1_ps(factor)));
        fn dot16(a: V, b: V) -> V = _mm512_madd_epi16(a, b);
        fn mul_halves64(a: V, b: V) -> V = _mm512_mul_epu32(a, b);
        fn widen32(bytes: &[u8], size: usize) -> V = match size {
            1 => _mm512_cvtepu8_epi32(read(bytes)),
            _ => _mm512_cvtepu16_epi32(read(bytes)),
        };
        fn narrow32(a: V, bytes: &mut [u8], size: usize) -> () = match size {
            1 => write(_mm512_cvtepi32_epi8(a), bytes),
            _ => write(_mm512_cvtepi32_epi16(a), bytes),
        };
        fn top_bits8(a: V) -> u64 = _mm512_movepi8_mask(a);
        fn spread_bits8(bits: u64) -> V = _mm512_movm_epi8(bits);
        fn extract_bits(word: u64, mask: u64) -> u64 = _pext_u64(word, mask);
        fn deposit_bits(word: u64, mask: u64) -> u64 = _pdep_u64(word, mask);

        // A sum is held as (is not 0, is not 1), the second being free where the first is clear.
        // Adding to it then takes three ternary-logic instructions.
        fn trits_to_sum(planes: [V; 2]) -> [V; 2] = [_mm512_or_si512(planes[0], planes[1]), planes[1]];
        fn sum_to_trits(sum: [V; 2]) -> [V; 2] =
            [_mm512_andnot_si512(sum[1], sum[0]), _mm512_and_si512(sum[1], sum[0])];
        fn add_trits(sum: [V; 2], planes: [V; 2]) -> [V; 2] = {
            let ([nonzero, sign], [one, two]) = (sum, planes);
            let t = _mm512_ternarylogic_epi64::<0x69>(nonzero, sign, one);
            let new_sign = _mm512_ternarylogic_epi64::<0x6c>(nonzero, two, t);
            [_mm512_ternarylogic_epi64::<0xe9>(sign, t, new_sign), new_sign]
        };
    }
}

impl BytePairs for Avx512 {
    intrinsics! {
        fn dot8(unsigned: V, signed: V) -> V = _mm512_maddubs_epi16(unsigned, signed);
    }
}

impl ShortByteDot for Avx512 {
    intrinsics! {
        fn add_short_dot8(sum: V, pair: u32, b: V) -> V =
            _mm512_add_epi16(sum, _mm512_maddubs_epi16(_mm512_set1_epi32(pair as i32), b));
        fn scale16(a: V, factor: V) -> V = _mm512_mulhrs_epi16(a, factor);
    }
}

impl ByteShuffle for Avx512 {
    intrinsics! {
        fn look_up8(table: [u8; 16], indices: V) -> V = _mm512_shuffle_epi8(cast([table; 4]), indices);
    }
}

/// Given the intrinsic, the compiler splits this instruction in two to shorten the chain of sums.
#[inline]
#[target_feature(enable = "avx512vnni")]
fn dot16_fused(mut sum: V, a: V, b: V) -> V {
    // SAFETY: the function's features provide the instruction, which touches only these registers.
    unsafe {
        asm!("vpdpwssd {}, {}, {}", inout(zmm_reg) sum, in(zmm_reg) a, in(zmm_reg) b, options(pure, nomem, nostack, preserves_flags))
    };
    sum
}

impl Vnni for Vnni512 {
    intrinsics! {
        fn add_dot16(sum: V, a: V, b: V) -> V = dot16_fused(sum, a, b);
        fn add_dot8(sum: V, unsigned: V, signed: V) -> V = _mm512_dpbusd_epi32(sum, unsigned, signed);
    }
}

impl Affine for Gfni512 {
    intrinsics! {
        fn affine(bytes: V, matrices: V) -> V = _mm512_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        fn interleave8(a: V) -> V = _mm512_shuffle_epi8(a, cast([INTERLEAVE_BYTES; 4]));
        fn interleave32(a: V, b: V) -> [V; 2] = [_mm512_unpacklo_epi32(a, b), _mm512_unpackhi_epi32(a, b)];
        fn unzip_halves(a: V) -> V = _mm512_permutexvar_epi64(cast([0u64, 2, 4, 6, 1, 3, 5, 7]), a);
    }
}

impl Fused52 for Ifma512 {
    intrinsics! {
        fn add_low52(sum: V, a: V, b: V) -> V = _mm512_madd52lo_epu64(sum, a, b);
        fn add_high52(sum: V, a: V, b: V) -> V = _mm512_madd52hi_epu64(sum, a, b);
    }
}

impl Permute for Vbmi512 {
    intrinsics! {
        fn permute8(indices: V, table: V) -> V = _mm512_permutexvar_epi8(indices, table);
        fn affine(bytes: V, matrices: V) -> V = _mm512_gf2p8affine_epi64_epi8::<0>(bytes, matrices);
        fn extend(half: &[u8; 32]) -> V = _mm512_zextsi256_si512(cast(*half));
        fn join(first: &[u8; 32], second: &[u8; 32]) -> V =
            _mm512_inserti64x4::<1>(_mm512_castsi256_si512(cast(*first)), cast(*second));
        fn full_add(a: V, b: V, c: V) -> [V; 2] =
            [_mm512_ternarylogic_epi64::<0x96>(a, b, c), _mm512_ternarylogic_epi64::<0xe8>(a, b, c)];
    }
}
