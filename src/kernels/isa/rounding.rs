//! Remainders by way of a floating-point quotient, in forms that compilers vectorise.
//!
//! The quotient only has to be within 1 of the truth, and the remainder is then corrected in
//! integers, so every result is exact.

/// Adding this to a float below 2^22 in size leaves its nearest integer in the low bits.
const ROUND_F32: f32 = (3u32 << 22) as f32;
/// The same for doubles below 2^51.
pub(crate) const ROUND_F64: f64 = (3u64 << 51) as f64;

/// The integer nearest to `|x| < 2^22`, in two's complement.
#[inline(always)]
pub(crate) fn nearest_f32(x: f32) -> u32 {
    (x + ROUND_F32).to_bits().wrapping_sub(ROUND_F32.to_bits())
}

/// The integer nearest to `|x| < 2^51`, in two's complement.
#[inline(always)]
pub(crate) fn nearest_f64(x: f64) -> u64 {
    (x + ROUND_F64).to_bits().wrapping_sub(ROUND_F64.to_bits())
}

/// `x < 2^51` as a double, without the conversion instruction that AVX2 lacks.
#[inline(always)]
pub(crate) fn exact_f64(x: u64) -> f64 {
    f64::from_bits(x | ROUND_F64.to_bits()) - ROUND_F64
}

/// A modulus up to 2^32 with its reciprocal.
#[derive(Clone, Copy)]
pub(crate) struct Reducer {
    m: u64,
    reciprocal: f64,
}

impl Reducer {
    #[inline(always)]
    pub fn new(m: u64) -> Self {
        Self { m, reciprocal: 1.0 / m as f64 }
    }

    /// The remainder of `x < 2^51`, where `x < 2^48 m`.
    #[inline(always)]
    pub fn reduce51(&self, x: u64) -> u64 {
        self.reduce64(x, exact_f64(x))
    }

    /// `sum + a * b` for residues.
    #[inline(always)]
    pub fn mul_add(&self, sum: u64, a: u64, b: u64) -> u64 {
        let low = sum.wrapping_add(a as u32 as u64 * b as u32 as u64);
        self.reduce64(low, exact_f64(sum) + exact_f64(a) * exact_f64(b))
    }

    /// The remainder of a number below `2^48 m` in size, given its low 64 bits and an
    /// estimate that is off by less than `m / 4`.
    #[inline(always)]
    pub fn reduce64(&self, low: u64, estimate: f64) -> u64 {
        let rest = low.wrapping_sub(nearest_f64(estimate * self.reciprocal).wrapping_mul(self.m));
        rest.wrapping_add(if (rest as i64) < 0 { self.m } else { 0 })
    }
}
