//! The characteristic of a field, and arithmetic on single residues modulo it.

use std::sync::Arc;

use num_bigint::BigUint;
use num_integer::Integer;

use super::{
    Modulus, Natural, divsteps,
    montgomery::{MAX_LIMBS, Montgomery},
    words::{add, compare, subtract},
};

#[derive(Clone)]
pub(crate) struct Prime {
    value: Natural,
    size: Size,
}

#[derive(Clone)]
enum Size {
    Word(Modulus),
    /// From 2^64 on.
    Large(Arc<Montgomery>),
}

impl Prime {
    /// The number must be a prime below 2^1024.
    pub fn new(value: Natural) -> Self {
        let size = match value.to_u64() {
            Some(word) => Size::Word(Modulus::new(word)),
            None => Size::Large(Arc::new(Montgomery::new(&value))),
        };
        Self { value, size }
    }

    #[inline]
    pub fn get(&self) -> &Natural {
        &self.value
    }

    /// The prime, if it is below 2^64.
    #[inline]
    pub fn word(&self) -> Option<&Modulus> {
        if let Size::Word(modulus) = &self.size { Some(modulus) } else { None }
    }

    /// The prime, if it is not.
    #[inline]
    pub fn large(&self) -> Option<&Montgomery> {
        if let Size::Large(modulus) = &self.size { Some(modulus) } else { None }
    }

    /// The words of a residue.
    #[inline]
    pub fn limbs(&self) -> usize {
        self.value.words().len()
    }

    /// The residue of any number.
    #[inline]
    pub fn reduce(&self, number: &Natural) -> Natural {
        match (self.word(), number.to_u64()) {
            (Some(modulus), Some(word)) => modulus.reduce(word).into(),
            _ if *number < self.value => number.clone(),
            _ => Natural::from_big(&(number.to_big() % self.value.to_big())),
        }
    }

    #[inline]
    pub fn reduce_signed(&self, integer: i128) -> Natural {
        let size = integer.unsigned_abs();
        let residue = self.reduce(&Natural::from_words(&[size as u64, (size >> 64) as u64]));
        if integer < 0 { self.neg(&residue) } else { residue }
    }

    #[inline]
    pub fn add(&self, a: &Natural, b: &Natural) -> Natural {
        match &self.size {
            Size::Word(modulus) => modulus.add(a.word(), b.word()).into(),
            Size::Large(modulus) => self.on_words([a, b], |a, b| {
                if add(a, b) || compare(a, modulus.prime()).is_ge() {
                    subtract(a, modulus.prime());
                }
            }),
        }
    }

    #[inline]
    pub fn neg(&self, a: &Natural) -> Natural {
        match &self.size {
            Size::Word(modulus) => modulus.neg(a.word()).into(),
            Size::Large(_) if *a == 0 => Natural::ZERO,
            Size::Large(_) => self.on_words([&self.value, a], |prime, a| _ = subtract(prime, a)),
        }
    }

    #[inline]
    pub fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        match &self.size {
            Size::Word(modulus) => modulus.mul(a.word(), b.word()).into(),
            Size::Large(modulus) => self.on_words([a, b], |a, b| {
                let sum = &mut [0; 2 * MAX_LIMBS + 1][..modulus.sum_words()];
                modulus.make_factors(a, sum);
                modulus.add_products(sum, a, b);
                modulus.reduce(sum, a);
            }),
        }
    }

    /// The inverse of a residue that is not zero.
    pub fn inv(&self, a: &Natural) -> Natural {
        match &self.size {
            Size::Word(modulus) => modulus.inv(a.word()).into(),
            Size::Large(modulus) => self.on_words([a, a], |a, _| divsteps::invert(modulus, a)),
        }
    }

    /// What a function makes of the first of two numbers, which it gets in as many words as the prime has.
    #[inline(never)]
    fn on_words(&self, [a, b]: [&Natural; 2], change: impl FnOnce(&mut [u64], &[u64])) -> Natural {
        let (first, second) = (&mut [0; MAX_LIMBS][..self.limbs()], &mut [0; MAX_LIMBS][..self.limbs()]);
        a.write_to(first);
        b.write_to(second);
        change(first, second);
        Natural::from_words(first)
    }

    /// The digits of a number to this base, from the lowest to the last that is not zero.
    pub fn digits(&self, number: &Natural) -> Vec<Natural> {
        let (mut rest, base, mut digits) = (number.to_big(), self.value.to_big(), Vec::new());
        while rest != BigUint::ZERO {
            let digit;
            (rest, digit) = rest.div_rem(&base);
            digits.push(Natural::from_big(&digit));
        }
        digits
    }

    /// The number with these digits, the lowest first.
    pub fn number(&self, digits: impl DoubleEndedIterator<Item = Natural>) -> Natural {
        let base = self.value.to_big();
        Natural::from_big(&digits.rev().fold(BigUint::ZERO, |number, digit| number * &base + digit.to_big()))
    }
}

impl From<u64> for Prime {
    fn from(word: u64) -> Self {
        Self::new(word.into())
    }
}
