//! The ring GF(p)[x] / (f) for a monic f with p^(deg f) < 2^64, on element numbers.
//!
//! The element c0 + c1 x + ... has the number c0 + c1 p + .... This is arithmetic for single
//! elements; matrices are multiplied plane by plane and never come here.

use super::{Modulus, WideSum, integers::prime_factors, modulus::power};

/// More than the degree of any ring with fewer than 2^64 elements.
const MAX_DEGREE: usize = 64;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Quotient {
    prime: Modulus,
    /// The coefficients of x^d modulo f, constant first.
    wrap: Vec<u64>,
    /// The number of x^d modulo f.
    wrap_number: u64,
}

impl Quotient {
    /// The ring of the monic polynomial whose coefficients below the leading 1 have this number.
    pub fn new(prime: Modulus, degree: usize, lower: u64) -> Self {
        let mut ring = Self { prime, wrap: vec![0; degree], wrap_number: 0 };
        ring.wrap_number = ring.neg(lower);
        ring.wrap = ring.digits(ring.wrap_number).collect();
        ring
    }

    #[inline(always)]
    pub fn prime(&self) -> &Modulus {
        &self.prime
    }

    #[inline(always)]
    pub fn degree(&self) -> usize {
        self.wrap.len()
    }

    pub fn order(&self) -> u64 {
        self.prime.get().pow(self.degree() as u32)
    }

    /// The coefficients of x^d, constant first.
    pub fn wrap(&self) -> &[u64] {
        &self.wrap
    }

    /// The coefficients of an element, constant first.
    #[inline]
    pub fn digits(&self, mut number: u64) -> impl Iterator<Item = u64> {
        (0..self.degree()).map(move |_| {
            let digit;
            (number, digit) = self.prime.div_rem(number);
            digit
        })
    }

    /// The element with these coefficients, constant first.
    #[inline]
    pub fn number(&self, digits: impl IntoIterator<Item = u64>) -> u64 {
        let step = |(sum, weight): (u64, u64), digit: u64| (sum + digit * weight, weight * self.prime.get());
        digits.into_iter().fold((0, 1), step).0
    }

    pub fn add(&self, a: u64, b: u64) -> u64 {
        if self.prime.get() == 2 {
            return a ^ b;
        }
        self.number(self.digits(a).zip(self.digits(b)).map(|(a, b)| self.prime.add(a, b)))
    }

    pub fn neg(&self, a: u64) -> u64 {
        if self.prime.get() == 2 {
            return a;
        }
        self.number(self.digits(a).map(|a| self.prime.neg(a)))
    }

    pub fn mul(&self, a: u64, b: u64) -> u64 {
        match (self.degree(), self.prime.get()) {
            (1, _) => self.prime.mul(a, b),
            (_, 2) => self.mul_binary(a, b),
            (2, _) => self.mul_quadratic(a, b),
            (..=8, _) => self.mul_digits::<16>(a, b),
            _ => self.mul_digits::<{ 2 * MAX_DEGREE }>(a, b),
        }
    }

    fn mul_binary(&self, a: u64, b: u64) -> u64 {
        let degree = self.degree();
        let polynomial = self.wrap_number | 1 << degree;
        (0..u64::BITS - b.leading_zeros()).rev().fold(0, |sum, bit| {
            let overflow = (sum >> (degree - 1)) * polynomial;
            (sum << 1) ^ overflow ^ ((b >> bit & 1) * a)
        })
    }

    /// Degree 2 stands apart because a sum of two products of digits can pass 2^64.
    fn mul_quadratic(&self, a: u64, b: u64) -> u64 {
        let ((a1, a0), (b1, b0)) = (self.prime.div_rem(a), self.prime.div_rem(b));
        let top = self.prime.mul(a1, b1);
        let (mut low, mut high) = (WideSum::of(a0 * b0), WideSum::of(a0 * b1));
        high.add_product(a1, b0);
        low.add_product(top, self.wrap[0]);
        high.add_product(top, self.wrap[1]);
        self.number([low.reduce(&self.prime), high.reduce(&self.prime)])
    }

    /// From degree 3, p < 2^22, so no sum overflows before it is reduced.
    fn mul_digits<const ROOM: usize>(&self, a: u64, b: u64) -> u64 {
        let degree = self.degree();
        let (mut right, mut sums) = ([0; ROOM], [0; ROOM]);
        for (slot, digit) in right.iter_mut().zip(self.digits(b)) {
            *slot = digit;
        }
        let add_multiple = |sums: &mut [u64], factor: u64, terms: &[u64]| {
            for (sum, &term) in sums.iter_mut().zip(terms) {
                *sum += factor as u32 as u64 * term as u32 as u64;
            }
        };
        for (i, digit) in self.digits(a).enumerate() {
            add_multiple(&mut sums[i..], digit, &right[..degree]);
        }
        for i in (0..degree - 1).rev() {
            let top = self.prime.reduce(sums[i + degree]);
            add_multiple(&mut sums[i..], top, &self.wrap);
        }
        self.number(sums[..degree].iter().map(|&sum| self.prime.reduce(sum)))
    }

    /// The d x d matrix by which an element multiplies the coefficients: coefficient i of a product is
    /// the sum over j of `map[i * d + j]` times coefficient j.
    pub fn multiplication_map(&self, element: u64, map: &mut Vec<u64>) {
        let degree = self.degree();
        map.resize(degree * degree, 0);
        for (i, digit) in self.digits(element).enumerate() {
            map[i * degree] = digit;
        }
        for j in 1..degree {
            let top = map[(degree - 1) * degree + j - 1];
            for i in 0..degree {
                let shifted = if i == 0 { 0 } else { map[(i - 1) * degree + j - 1] };
                map[i * degree + j] = self.prime.add(shifted, self.prime.mul(top, self.wrap[i]));
            }
        }
    }

    pub fn pow(&self, base: u64, exponent: u64) -> u64 {
        power(1, base, exponent, |a, b| self.mul(*a, *b))
    }

    /// Rabin's test, for a degree above 1. If x^q = x the ring is a product of subfields of GF(q),
    /// and none is proper if x - x^(order of a largest proper one) is always a unit.
    pub fn is_field(&self) -> bool {
        let (x, degree) = (self.prime.get(), self.degree() as u64);
        let is_unit = |a: u64| self.pow(a, self.order() - 1) == 1;
        let moved = |index: u64| self.add(self.pow(x, x.pow((degree / index) as u32)), self.neg(x));
        moved(1) == 0 && prime_factors(degree).into_iter().all(|index| is_unit(moved(index)))
    }

    /// Whether an element has order q - 1, whose prime factors are given. The ring is then a field.
    pub fn is_primitive(&self, element: u64, factors: &[u64]) -> bool {
        let units = self.order() - 1;
        self.pow(element, units) == 1 && factors.iter().all(|factor| self.pow(element, units / factor) != 1)
    }

    /// The primitive element of a field with the least number: x, for a Conway polynomial.
    pub fn generator(&self) -> u64 {
        let (factors, first) =
            (prime_factors(self.order() - 1), if self.degree() == 1 { 1 } else { self.prime.get() });
        (first..self.order())
            .find(|&element| self.is_primitive(element, &factors))
            .expect("the units of a field are a cyclic group")
    }

    /// The inverse of a non-zero element, when the ring is a field.
    pub fn inv(&self, a: u64) -> u64 {
        match (self.degree(), self.prime.get()) {
            (1, _) => self.prime.inv(a),
            (_, 2) => self.inv_binary(a),
            _ => self.pow(a, self.order() - 2),
        }
    }

    /// Euclid's algorithm, one shift at a time. Each remainder is its cofactor times `a`.
    fn inv_binary(&self, a: u64) -> u64 {
        let (mut small, mut big) = ((a, 1u64), (self.wrap_number | 1 << self.degree(), 0));
        while small.0 > 1 {
            let shift = small.0.leading_zeros() - big.0.leading_zeros();
            big = (big.0 ^ small.0 << shift, big.1 ^ small.1 << shift);
            if big.0 < small.0 {
                (small, big) = (big, small);
            }
        }
        small.1
    }
}
