//! Arithmetic modulo one integer below 2^64, without division instructions.

/// A modulus m >= 2 with its reciprocals. Operands and results lie in `0..m`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Modulus {
    m: u64,
    /// floor((2^64 - 1) / m), for one-word quotients.
    barrett: u64,
    /// floor((2^128 - 1) / (m << m.leading_zeros())) - 2^64, for two-word remainders.
    reciprocal: u64,
}

impl Modulus {
    pub const fn new(m: u64) -> Self {
        let normal = m << m.leading_zeros();
        Self { m, barrett: u64::MAX / m, reciprocal: (u128::MAX / normal as u128) as u64 }
    }

    #[inline(always)]
    pub const fn get(&self) -> u64 {
        self.m
    }

    /// The bits that a residue takes in packed storage: 1, 2, 4, 8, 16, 32 or 64.
    #[inline(always)]
    pub const fn lane_bits(&self) -> usize {
        ((self.m - 1).ilog2() as usize + 1).next_power_of_two()
    }

    /// Quotient and remainder of any word.
    #[inline(always)]
    pub fn div_rem(&self, x: u64) -> (u64, u64) {
        let quotient = ((x as u128 * self.barrett as u128) >> 64) as u64;
        let rest = x - quotient * self.m;
        let short = rest >= self.m;
        (quotient + short as u64, rest.min(rest.wrapping_sub(self.m)))
    }

    #[inline(always)]
    pub fn reduce(&self, x: u64) -> u64 {
        self.div_rem(x).1
    }

    #[inline(always)]
    pub fn reduce_signed(&self, x: i64) -> u64 {
        let size = self.reduce(x.unsigned_abs());
        if x < 0 { self.neg(size) } else { size }
    }

    /// The remainder of `x < m * 2^64`, by Möller and Granlund's division by an invariant integer.
    #[inline(always)]
    pub fn reduce_wide(&self, x: u128) -> u64 {
        let shift = self.m.leading_zeros() & 63;
        let (divisor, x) = (self.m << shift, x << shift);
        let estimate = ((x >> 64) * self.reciprocal as u128).wrapping_add(x);
        let quotient = ((estimate >> 64) as u64).wrapping_add(1);
        let rest = (x as u64).wrapping_sub(quotient.wrapping_mul(divisor));
        let rest = std::hint::select_unpredictable(rest > estimate as u64, rest.wrapping_add(divisor), rest);
        rest.min(rest.wrapping_sub(divisor)) >> shift
    }

    #[inline(always)]
    pub fn add(&self, a: u64, b: u64) -> u64 {
        self.sub(a, self.m - b)
    }

    #[inline(always)]
    pub fn sub(&self, a: u64, b: u64) -> u64 {
        a.wrapping_sub(b).wrapping_add(std::hint::select_unpredictable(a < b, self.m, 0))
    }

    #[inline(always)]
    pub fn neg(&self, a: u64) -> u64 {
        self.sub(0, a)
    }

    #[inline(always)]
    pub fn mul(&self, a: u64, b: u64) -> u64 {
        if self.m <= 1 << 32 { self.reduce(a * b) } else { self.reduce_wide(a as u128 * b as u128) }
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        power(1, base, exponent, |a, b| self.mul(*a, *b))
    }

    /// The inverse of a residue that is coprime to the modulus.
    pub fn inv(&self, a: u64) -> u64 {
        // Euclid's cofactors alternate in sign, so their sizes add.
        let (mut big, mut small, mut previous, mut cofactor, mut negative) = (self.m, a, 0, 1, false);
        while small > 1 {
            (previous, cofactor) = (cofactor, previous + big / small * cofactor);
            (big, small, negative) = (small, big % small, !negative);
        }
        if negative { self.m - cofactor } else { cofactor }
    }
}

/// `base` to the power `exponent` in any monoid.
pub(crate) fn power<T>(one: T, base: T, exponent: u64, mul: impl Fn(&T, &T) -> T) -> T {
    (0..u64::BITS - exponent.leading_zeros()).rev().fold(one, |result, bit| {
        let square = mul(&result, &result);
        if exponent >> bit & 1 == 1 { mul(&square, &base) } else { square }
    })
}

/// A sum of products of residues in 192 bits, reduced once at the end.
#[derive(Clone, Copy, Default)]
pub(crate) struct WideSum {
    low: u128,
    carries: u64,
}

impl WideSum {
    #[inline(always)]
    pub fn of(value: u64) -> Self {
        Self { low: value.into(), carries: 0 }
    }

    /// Adds `a * b`. At least one factor must be a residue.
    #[inline(always)]
    pub fn add_product(&mut self, a: u64, b: u64) {
        let (low, carry) = self.low.overflowing_add(a as u128 * b as u128);
        *self = Self { low, carries: self.carries + carry as u64 };
    }

    /// Adds `a * 2^shift`, for `shift < 128`. The total must stay below `m * 2^128`.
    #[inline(always)]
    pub fn add_shifted(&mut self, a: u64, shift: usize) {
        let (low, carry) = self.low.overflowing_add((a as u128) << shift);
        let beyond = if shift > 64 { a >> (128 - shift) } else { 0 };
        *self = Self { low, carries: self.carries + beyond + carry as u64 };
    }

    #[inline(always)]
    pub fn reduce(&self, modulus: &Modulus) -> u64 {
        // Fewer than 2^64 products, each below m * 2^64, carry fewer than m times.
        let high = modulus.reduce_wide((self.carries as u128) << 64 | self.low >> 64);
        modulus.reduce_wide((high as u128) << 64 | self.low as u64 as u128)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::PRIMES;

    #[test]
    fn agrees_with_wide_division() {
        for &p in PRIMES {
            let (modulus, wide) = (Modulus::new(p), p as u128);
            let samples = [0, 1, p / 3, p / 2, p / 2 + 1, p - 2, p - 1].map(|x| x % p);
            let (mut sum, mut expected) = (WideSum::default(), 0);
            for a in samples {
                for b in samples {
                    let product = a as u128 * b as u128 % wide;
                    assert_eq!(modulus.mul(a, b) as u128, product, "{a} * {b} mod {p}");
                    assert_eq!(modulus.add(a, b) as u128, (a as u128 + b as u128) % wide);
                    assert_eq!(modulus.add(modulus.sub(a, b), b), a);
                    sum.add_product(a, b);
                    expected = (expected + product) % wide;
                }
                assert!(a == 0 || modulus.mul(a, modulus.inv(a)) == 1, "1 / {a} mod {p}");
                assert_eq!(modulus.div_rem(!a), (!a / p, !a % p));
            }
            assert_eq!(sum.reduce(&modulus) as u128, expected);
            assert_eq!(modulus.reduce_signed(i64::MIN) as i128, (i64::MIN as i128).rem_euclid(p as i128));
        }
    }
}
