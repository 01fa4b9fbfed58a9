//! The ring GF(p)[x] / (f) for a monic f with p^(deg f) of 2^64 or more.
//!
//! Its arithmetic works on rows of *unpacked* elements (`radix`). Products are added to *sums*, which are reduced
//! only when they are read. That serves single elements, the base case of the elimination, and small products. Large
//! products go through planes and residues, and never come here.

mod binary;
mod euclid;
mod limbs;
mod radix;
mod spread;
#[cfg(test)]
mod tests;

use super::{Natural, Prime, montgomery::Montgomery};
use {binary::Binary, limbs::Limbs, spread::Spread};
pub(crate) use {
    binary::{Carryless, add_carryless_products, portable_carryless},
    radix::{MAX_NUMBER_WORDS, Radix},
};

/// The products that a sum holds, beside one element.
pub(crate) const MAX_TERMS: usize = 64;

pub(crate) struct Wide {
    pub radix: Radix,
    /// The coefficients of f below its leading 1.
    lower: Vec<Natural>,
    method: Method,
    /// The element 1 as a factor.
    one: Vec<u64>,
}

enum Method {
    Binary(Binary),
    Spread(Spread),
    Limbs(Limbs),
}

impl Wide {
    pub fn new(prime: &Prime, lower: Vec<Natural>) -> Self {
        let degree = lower.len();
        let digit_bits = match prime.get().to_u64() {
            Some(2) => 1,
            Some(p) => Spread::lane_bits(p, degree, MAX_TERMS + 1).unwrap_or(64),
            None => 64 * prime.limbs(),
        };
        let radix = Radix { prime: prime.clone(), degree, digit_bits };
        let wrap = radix.of_digits(&Vec::from_iter(lower.iter().map(|coefficient| prime.neg(coefficient))));
        let method = match (digit_bits, prime.word()) {
            (1, _) => Method::Binary(Binary::new(degree, &wrap)),
            (16 | 32, Some(&modulus)) => Method::Spread(Spread::new(modulus, degree, digit_bits, &wrap)),
            _ => Method::Limbs(Limbs::new(Montgomery::new(prime.get()), degree, &wrap)),
        };
        let mut ring = Self { radix, lower, method, one: Vec::new() };
        ring.one = ring.factor(&Natural::ONE);
        ring
    }

    /// The coefficients of f, from the constant to the leading 1.
    pub fn polynomial(&self) -> Vec<Natural> {
        self.lower.iter().cloned().chain([Natural::ONE]).collect()
    }

    /// The arithmetic on rows, with some way to multiply without carries.
    #[inline]
    pub fn rows(&self, carryless: Carryless) -> WideRows<'_> {
        let sum_words = match &self.method {
            Method::Binary(method) => method.sum_words(),
            Method::Spread(method) => method.sum_words(),
            Method::Limbs(method) => method.sum_words(),
        };
        WideRows { ring: self, carryless, words: self.radix.words(), sum_words }
    }

    /// An element as a [factor](WideRows::make_factors).
    pub fn factor(&self, number: &Natural) -> Vec<u64> {
        let (rows, mut factor) = (self.rows(portable_carryless), self.radix.unpacked(number));
        rows.make_factors(&mut factor, &mut vec![0; rows.sum_words]);
        factor
    }

    /// The prime field, if it holds some elements.
    fn prime_of(&self, numbers: [&Natural; 2]) -> Option<&Prime> {
        Some(&self.radix.prime).filter(|prime| numbers.iter().all(|&number| number < prime.get()))
    }

    pub fn digits(&self, number: &Natural) -> Vec<Natural> {
        self.radix.digits(&self.radix.unpacked(number)).collect()
    }

    /// The element with these first coefficients.
    pub fn number(&self, digits: &[Natural]) -> Natural {
        self.radix.number(&self.radix.of_digits(digits))
    }

    pub fn add(&self, a: &Natural, b: &Natural) -> Natural {
        if let Some(prime) = self.prime_of([a, b]) {
            return prime.add(a, b);
        }
        if let Method::Binary(_) = self.method {
            let mut sum = self.radix.unpacked(a);
            sum.iter_mut().zip(b.words()).for_each(|(word, other)| *word ^= other);
            return Natural::from_words(&sum);
        }
        let sums = self.digits(a).into_iter().zip(self.digits(b)).map(|(a, b)| self.radix.prime.add(&a, &b));
        self.number(&Vec::from_iter(sums))
    }

    pub fn neg(&self, a: &Natural) -> Natural {
        match (self.prime_of([a, a]), &self.method) {
            (Some(prime), _) => prime.neg(a),
            (_, Method::Binary(_)) => a.clone(),
            _ => self.number(&Vec::from_iter(self.digits(a).iter().map(|digit| self.radix.prime.neg(digit)))),
        }
    }

    pub fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        if let Some(prime) = self.prime_of([a, b]) {
            return prime.mul(a, b);
        }
        let rows = self.rows(portable_carryless);
        // The zeros of a factor are skipped.
        let (mut product, mut sum) = (self.radix.unpacked(a.max(b)), vec![0; rows.sum_words]);
        rows.add_products(&mut sum, &self.factor(a.min(b)), &product);
        rows.reduce(&mut sum, &mut product);
        self.radix.number(&product)
    }

    /// The inverse, if there is one.
    pub fn inv(&self, a: &Natural) -> Option<Natural> {
        match (self.prime_of([a, a]), &self.method) {
            (Some(prime), _) => (*a != 0).then(|| prime.inv(a)),
            (_, Method::Binary(method)) => Some(Natural::from_words(&method.inverse(a.words())?)),
            _ => Some(self.number(&euclid::inverse(&self.radix.prime, self.digits(a), self.polynomial())?)),
        }
    }

    /// By squaring and multiplying.
    pub fn pow(&self, base: &Natural, exponent: &Natural) -> Natural {
        (0..exponent.bits()).rev().fold(Natural::ONE, |power, bit| {
            let square = self.mul(&power, &power);
            if exponent.words()[bit / 64] >> (bit % 64) & 1 == 1 { self.mul(&square, base) } else { square }
        })
    }
}

impl PartialEq for Wide {
    fn eq(&self, other: &Self) -> bool {
        (self.radix.prime.get(), &self.lower) == (other.radix.prime.get(), &other.lower)
    }
}

/// Arithmetic on rows of unpacked elements, and on as many sums.
#[derive(Clone, Copy)]
pub(crate) struct WideRows<'a> {
    pub ring: &'a Wide,
    carryless: Carryless,
    /// The words of an element, and of a sum.
    pub words: usize,
    pub sum_words: usize,
}

impl WideRows<'_> {
    /// Adds a multiple of each element to its sum. Either the multiplier or the row must be factors.
    #[inline]
    pub fn add_products(&self, sums: &mut [u64], multiplier: &[u64], row: &[u64]) {
        match &self.ring.method {
            Method::Binary(_) => (self.carryless)(sums, multiplier, row, self.words),
            Method::Spread(method) => method.add_products(sums, multiplier, row),
            Method::Limbs(method) => method.modulus.add_products(sums, multiplier, row),
        }
    }

    /// Adds each element to its sum.
    pub fn add(&self, sums: &mut [u64], row: &[u64]) {
        self.add_products(sums, &self.ring.one, row);
    }

    /// Overwrites a row with its sums, which become zero.
    pub fn reduce(&self, sums: &mut [u64], row: &mut [u64]) {
        match &self.ring.method {
            Method::Binary(method) => method.reduce(self.carryless, sums, row),
            Method::Spread(method) => method.reduce(sums, row),
            Method::Limbs(method) => method.reduce(sums, row),
        }
    }

    /// Turns elements into *factors*, which differ from them only in Montgomery's arithmetic. It needs as many sums
    /// that are zero, and leaves them so.
    pub fn make_factors(&self, row: &mut [u64], sums: &mut [u64]) {
        if let Method::Limbs(method) = &self.ring.method {
            method.modulus.make_factors(row, sums);
        }
    }
}
