//! Sums, products and quotients of polynomials.

use smallvec::SmallVec;

use super::Polynomial;
use crate::{
    Field, Result,
    kernels::{Cpu, Multiple},
};

/// What arithmetic on the polynomials over one field needs.
pub(crate) struct Arithmetic {
    pub field: Field,
    cpu: Cpu,
    /// The last term, moved by less than a word.
    shifted: Polynomial,
    /// The last factor, and what it does to the planes.
    factor: u64,
    map: Vec<u64>,
}

impl Arithmetic {
    pub fn new(cpu: Cpu, field: &Field) -> Self {
        Self { field: field.clone(), cpu, shifted: Polynomial::zero(field), factor: 0, map: Vec::new() }
    }

    /// Adds `factor` x^`shift` `term` to `sum`.
    pub fn add_multiple(
        &mut self,
        sum: &mut Polynomial,
        factor: u64,
        shift: usize,
        term: &Polynomial,
    ) -> Result<()> {
        if factor == 0 || term.is_zero() {
            return Ok(());
        }
        let (first, bit, len) = (shift * term.bits / 64, shift * term.bits % 64, shift + term.len);
        sum.reserve(len)?;
        let end = sum.words(len);
        if bit != 0 {
            self.shifted.reserve(term.len + 128)?;
            for (to, from) in self.shifted.planes.iter_mut().zip(&term.planes) {
                shift_up(to, &from[..term.words(term.len)], bit);
            }
        }
        let (planes, prime) =
            (if bit == 0 { &term.planes } else { &self.shifted.planes }, self.field.prime());
        if let ([words], [term]) = (&mut sum.planes[..], &planes[..]) {
            self.cpu.combine(prime, &mut words[first..end], 1, &[(factor, term)]);
        } else {
            if std::mem::replace(&mut self.factor, factor) != factor {
                self.field.ring().multiplication_map(factor, &mut self.map);
            }
            for (words, factors) in sum.planes.iter_mut().zip(self.map.chunks(planes.len())) {
                let terms = factors.iter().zip(planes).map(|(&factor, plane)| (factor, &plane[..]));
                let terms: SmallVec<[Multiple; 8]> = terms.filter(|&(factor, _)| factor != 0).collect();
                self.cpu.combine(prime, &mut words[first..end], 1, &terms);
            }
        }
        sum.trim(sum.len.max(len));
        Ok(())
    }

    /// -1 divided by the leading coefficient of a polynomial that is not zero.
    pub fn minus_inverse_of_leading(&self, a: &Polynomial) -> u64 {
        let ring = self.field.ring();
        ring.neg(ring.inv(a.leading(&self.field)))
    }

    /// The multiple of a polynomial, which is not zero, whose leading coefficient is 1.
    pub fn monic(&mut self, a: &Polynomial) -> Result<Polynomial> {
        let mut monic = Polynomial::zero(&self.field);
        self.add_multiple(&mut monic, self.field.ring().inv(a.leading(&self.field)), 0, a)?;
        Ok(monic)
    }

    pub fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let (short, long) = if a.len < b.len { (a, b) } else { (b, a) };
        let mut product = Polynomial::zero(&self.field);
        for power in (0..short.len).rev() {
            self.add_multiple(&mut product, short.coefficient(&self.field, power), power, long)?;
        }
        Ok(product)
    }

    /// Divides by a polynomial that is not zero. The remainder is left in `a`.
    pub fn divide(&mut self, a: &mut Polynomial, divisor: &Polynomial) -> Result<Polynomial> {
        let (field, scale) = (self.field.clone(), self.minus_inverse_of_leading(divisor));
        let (mut quotient, one) = (Polynomial::zero(&field), Polynomial::one(&field));
        while a.len >= divisor.len {
            let (factor, shift) = (field.ring().mul(a.leading(&field), scale), a.len - divisor.len);
            self.add_multiple(a, factor, shift, divisor)?;
            self.add_multiple(&mut quotient, field.ring().neg(factor), shift, &one)?;
        }
        Ok(quotient)
    }

    /// The monic least common multiple of two polynomials that are not zero.
    pub fn lcm(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let (mut gcd, mut rest) = (a.clone(), b.clone());
        while !rest.is_zero() {
            self.divide(&mut gcd, &rest)?;
            std::mem::swap(&mut gcd, &mut rest);
        }
        let cofactor = self.divide(&mut b.clone(), &gcd)?;
        let multiple = self.product(a, &cofactor)?;
        self.monic(&multiple)
    }
}

/// Writes some words, moved up by 1 to 63 bits, and the word that takes the overflow.
fn shift_up(to: &mut [u64], from: &[u64], bit: usize) {
    to[0] = from[0] << bit;
    for ((to, low), high) in to[1..].iter_mut().zip(from).zip(&from[1..]) {
        *to = high << bit | low >> (64 - bit);
    }
    to[from.len()] = from[from.len() - 1] >> (64 - bit);
}
