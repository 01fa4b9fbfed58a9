//! 128-bit vectors in plain Rust, which the compiler maps to SSE2 or NEON.

use std::array::from_fn;

use bytemuck::{Pod, cast};

use super::{simd::Simd, targets::Portable};

type V = [u32; 4];

#[inline(always)]
fn lanes<T: Pod, const N: usize>(a: V, b: V, op: impl Fn(T, T) -> T) -> V {
    let (a, b): ([T; N], [T; N]) = (cast(a), cast(b));
    cast(from_fn::<T, N, _>(|i| op(a[i], b[i])))
}

impl Simd for Portable {
    type V = V;

    #[inline(always)]
    fn splat32(self, x: u32) -> V {
        [x; 4]
    }

    #[inline(always)]
    fn splat64(self, x: u64) -> V {
        cast([x; 2])
    }

    #[inline(always)]
    fn and(self, a: V, b: V) -> V {
        from_fn(|i| a[i] & b[i])
    }

    #[inline(always)]
    fn or(self, a: V, b: V) -> V {
        from_fn(|i| a[i] | b[i])
    }

    #[inline(always)]
    fn xor(self, a: V, b: V) -> V {
        from_fn(|i| a[i] ^ b[i])
    }

    #[inline(always)]
    fn and_not(self, a: V, b: V) -> V {
        from_fn(|i| a[i] & !b[i])
    }

    #[inline(always)]
    fn add8(self, a: V, b: V) -> V {
        lanes::<u8, 16>(a, b, u8::wrapping_add)
    }

    #[inline(always)]
    fn sub8(self, a: V, b: V) -> V {
        lanes::<u8, 16>(a, b, u8::wrapping_sub)
    }

    #[inline(always)]
    fn saturating_add8(self, a: V, b: V) -> V {
        lanes::<u8, 16>(a, b, u8::saturating_add)
    }

    #[inline(always)]
    fn min8(self, a: V, b: V) -> V {
        lanes::<u8, 16>(a, b, u8::min)
    }

    #[inline(always)]
    fn saturating_add16(self, a: V, b: V) -> V {
        lanes::<u16, 8>(a, b, u16::saturating_add)
    }

    #[inline(always)]
    fn shr16(self, a: V, count: u32) -> V {
        lanes::<u16, 8>(a, a, |a, _| a >> count)
    }

    #[inline(always)]
    fn signs16(self, a: V) -> V {
        lanes::<i16, 8>(a, a, |a, _| a >> 15)
    }

    #[inline(always)]
    fn interleave16(self, a: V, b: V) -> [V; 2] {
        let both: [[u16; 8]; 2] = cast([a, b]);
        cast(from_fn::<u16, 16, _>(|i| both[i % 2][i / 2]))
    }

    #[inline(always)]
    fn pack32(self, parts: [V; 2]) -> V {
        cast(from_fn::<u16, 8, _>(|i| parts[i / 4][i % 4] as u16))
    }

    #[inline(always)]
    fn narrow16(self, a: V, bytes: &mut [u8]) {
        bytes[..8].copy_from_slice(&cast::<V, [u16; 8]>(a).map(|lane| lane as u8));
    }

    #[inline(always)]
    fn add16(self, a: V, b: V) -> V {
        lanes::<u16, 8>(a, b, u16::wrapping_add)
    }

    #[inline(always)]
    fn sub16(self, a: V, b: V) -> V {
        lanes::<u16, 8>(a, b, u16::wrapping_sub)
    }

    #[inline(always)]
    fn mul16(self, a: V, b: V) -> V {
        lanes::<u16, 8>(a, b, u16::wrapping_mul)
    }

    #[inline(always)]
    fn mul_high16(self, a: V, b: V) -> V {
        lanes::<u16, 8>(a, b, |a, b| ((u32::from(a) * u32::from(b)) >> 16) as u16)
    }

    #[inline(always)]
    fn min16(self, a: V, b: V) -> V {
        lanes::<u16, 8>(a, b, u16::min)
    }

    #[inline(always)]
    fn shl64(self, a: V, count: u32) -> V {
        lanes::<u64, 2>(a, a, |a, _| a << count)
    }

    #[inline(always)]
    fn shr64(self, a: V, count: u32) -> V {
        lanes::<u64, 2>(a, a, |a, _| a >> count)
    }

    #[inline(always)]
    fn widen16(self, bytes: &[u8]) -> V {
        let bytes = &bytes[..8];
        cast(from_fn::<u16, 8, _>(|i| bytes[i].into()))
    }

    #[inline(always)]
    fn load_partial(self, words: &[u64]) -> V {
        cast(from_fn::<u64, 2, _>(|i| words.get(i).copied().unwrap_or(0)))
    }

    #[inline(always)]
    fn store_partial(self, a: V, words: &mut [u64]) {
        for (word, &lane) in words.iter_mut().zip(&cast::<V, [u64; 2]>(a)) {
            *word = lane;
        }
    }

    #[inline(always)]
    fn add32(self, a: V, b: V) -> V {
        from_fn(|i| a[i].wrapping_add(b[i]))
    }

    #[inline(always)]
    fn add64(self, a: V, b: V) -> V {
        lanes::<u64, 2>(a, b, u64::wrapping_add)
    }

    #[inline(always)]
    fn sub32(self, a: V, b: V) -> V {
        from_fn(|i| a[i].wrapping_sub(b[i]))
    }

    #[inline(always)]
    fn mul32(self, a: V, b: V) -> V {
        from_fn(|i| a[i].wrapping_mul(b[i]))
    }

    #[inline(always)]
    fn min32(self, a: V, b: V) -> V {
        from_fn(|i| a[i].min(b[i]))
    }

    #[inline(always)]
    fn shl32(self, a: V, count: u32) -> V {
        from_fn(|i| a[i] << count)
    }

    #[inline(always)]
    fn shr32(self, a: V, count: u32) -> V {
        from_fn(|i| a[i] >> count)
    }

    #[inline(always)]
    fn scale32(self, a: V, factor: f32) -> V {
        from_fn(|i| super::rounding::nearest_f32(a[i] as i32 as f32 * factor))
    }

    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    fn settle(self, a: V) -> V {
        super::baseline::settle(a)
    }

    #[inline(always)]
    fn dot16(self, a: V, b: V) -> V {
        super::baseline::dot16(a, b)
    }

    #[inline(always)]
    fn mul_halves64(self, a: V, b: V) -> V {
        super::baseline::mul_halves64(a, b)
    }

    #[inline(always)]
    fn widen32(self, bytes: &[u8], size: usize) -> V {
        let bytes = &bytes[..4 * size];
        from_fn(|i| {
            if size == 1 {
                bytes[i].into()
            } else {
                u16::from_le_bytes([bytes[2 * i], bytes[2 * i + 1]]).into()
            }
        })
    }

    #[inline(always)]
    fn narrow32(self, a: V, bytes: &mut [u8], size: usize) {
        for (lane, out) in a.iter().zip(bytes[..4 * size].chunks_exact_mut(size)) {
            out.copy_from_slice(&lane.to_le_bytes()[..size]);
        }
    }

    #[inline(always)]
    fn top_bits8(self, a: V) -> u64 {
        let gather =
            |word: u64| (word >> 7 & 0x0101_0101_0101_0101).wrapping_mul(0x0102_0408_1020_4080) >> 56;
        let [low, high]: [u64; 2] = cast(a);
        gather(low) | gather(high) << 8
    }

    #[inline(always)]
    fn spread_bits8(self, bits: u64) -> V {
        let spread = |byte: u64| {
            let own_bit = ((byte & 0xff) * 0x0101_0101_0101_0101) & 0x8040_2010_0804_0201;
            ((own_bit + 0x7f7f_7f7f_7f7f_7f7f) >> 7 & 0x0101_0101_0101_0101) * 0xff
        };
        cast([spread(bits), spread(bits >> 8)])
    }
}
