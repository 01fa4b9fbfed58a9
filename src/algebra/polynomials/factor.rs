//! Factorisation, complete or up to a degree.
//!
//! The irreducible factors of x^(q^i) - x are those whose degree divides i. So a gcd with a few of these leaves
//! only the factors of low degree for Berlekamp's method.

use super::residues::Residues;
use crate::{Polynomial, Result, call::Computation, polynomial::Arithmetic};

/// A product modulo a polynomial takes as long as so many rows of Berlekamp's matrix.
const ROWS_FOR_PRODUCT: usize = 16;

impl Computation<'_> {
    /// The monic irreducible factors of at most some degree, rising, with their multiplicities. f is not zero.
    pub fn factor(&self, f: &Polynomial, most_degree: usize) -> Result<Vec<(Polynomial, usize)>> {
        let mut factors = Vec::new();
        for (part, exponent) in self.square_free_parts(Arithmetic::new(self.cpu, f.field()).monic(f)?)? {
            let products = most_degree.saturating_mul(f.field().wide_order().bits());
            let is_worth_sieving = products < part.degree() / ROWS_FOR_PRODUCT;
            let part = if is_worth_sieving { self.smooth_part(&part, most_degree)? } else { part };
            let primes =
                self.irreducible_factors(part)?.into_iter().filter(|prime| prime.degree() <= most_degree);
            factors.extend(primes.map(|prime| (prime, exponent)));
        }
        factors.sort_by(|(one, _), (other, _)| one.compare(other));
        factors.dedup_by(|(next, exponent), (kept, multiplicity)| {
            let is_repeated = next == kept;
            *multiplicity += if is_repeated { *exponent } else { 0 };
            is_repeated
        });
        Ok(factors)
    }

    /// How often each of some distinct irreducible polynomials divides a monic one. That needs no factoring.
    pub fn multiplicities(&self, f: &Polynomial, primes: &[&Polynomial]) -> Result<Vec<usize>> {
        let mut multiplicities = vec![0; primes.len()];
        for (mut part, exponent) in self.square_free_parts(f.copy()?)? {
            for (prime, multiplicity) in primes.iter().zip(&mut multiplicities) {
                let (quotient, remainder) = self.divide(part.copy()?, prime)?;
                if remainder.is_zero() {
                    (part, *multiplicity) = (quotient, *multiplicity + exponent);
                }
            }
        }
        Ok(multiplicities)
    }

    /// The product of the factors of at most some degree, in a square-free polynomial.
    fn smooth_part(&self, f: &Polynomial, most_degree: usize) -> Result<Polynomial> {
        let (field, mut residues) = (f.field(), Residues::new(self, f));
        let x = Polynomial::monomial(field, 1)?;
        let (mut power, mut multiple) = (x.clone(), Polynomial::one(field));
        for i in 1..=most_degree {
            power = residues.power(&power, field.wide_order())?;
            // Each lower degree divides one of these.
            if 2 * i > most_degree {
                multiple = residues.product(&multiple, &self.minus(&power, &x)?)?;
            }
        }
        self.gcd(f, &multiple)
    }
}
