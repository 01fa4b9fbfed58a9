//! Arithmetic modulo a polynomial f of degree n.
//!
//! Barrett's reduction is exact for polynomials: below the degree 2 n, the quotient of a by f is
//! (a div x^n) (x^(2n) div f) div x^n. So a remainder takes two products.

use crate::{Matrix, Natural, Polynomial, Result, call::Computation, polynomial::Arithmetic};

/// A quotient must be this many times as long as a product by matrices needs, for two of those to pay.
const LONG_QUOTIENT: usize = 4;

pub(super) struct Residues<'a> {
    computation: &'a Computation<'a>,
    modulus: &'a Polynomial,
    /// x^(2n) div f, once it has been needed.
    reciprocal: Option<Polynomial>,
}

impl<'a> Residues<'a> {
    /// The modulus is not zero.
    pub fn new(computation: &'a Computation<'a>, modulus: &'a Polynomial) -> Self {
        Self { computation, modulus, reciprocal: None }
    }

    pub fn reduce(&mut self, a: Polynomial) -> Result<Polynomial> {
        let (computation, f, n) = (self.computation, self.modulus, self.modulus.degree());
        if a.len() < n + LONG_QUOTIENT * computation.options.tuning.toeplitz_len || a.len() > 2 * n {
            return Ok(computation.divide(a, f)?.1);
        }
        let reciprocal = match &mut self.reciprocal {
            Some(known) => known,
            unknown => unknown.insert(computation.quotient(&Polynomial::monomial(f.field(), 2 * n)?, f)?),
        };
        let over_x_to_n = |a: &Polynomial| a.part(computation.cpu, n..a.len());
        let quotient = over_x_to_n(&computation.polynomial_product(&over_x_to_n(&a)?, reciprocal)?)?;
        computation.minus(&a, &computation.polynomial_product(&quotient, f)?)
    }

    pub fn product(&mut self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.computation.poll()?;
        self.reduce(self.computation.polynomial_product(a, b)?)
    }

    /// By squaring and multiplying.
    pub fn power(&mut self, a: &Polynomial, exponent: &Natural) -> Result<Polynomial> {
        if *exponent == 0 {
            return self.reduce(Polynomial::one(a.field()));
        }
        let base = self.reduce(a.copy()?)?;
        let mut power = base.copy()?;
        for bit in exponent.bits_from_the_top().skip(1) {
            power = self.product(&power, &power)?;
            if bit {
                power = self.product(&power, &base)?;
            }
        }
        Ok(power)
    }

    /// So many rows with the remainders of a, a x^step, a x^(2 step) and so on.
    pub fn shifts(&self, a: &Polynomial, step: usize, count: usize) -> Result<Matrix> {
        let (computation, field) = (self.computation, a.field());
        let mut arithmetic = Arithmetic::new(computation.cpu, field);
        let mut rows = Matrix::zero(field, count, self.modulus.degree())?;
        let mut shifted = a.copy()?;
        for row in 0..count {
            computation.cancel_terms(&mut arithmetic, &mut shifted, self.modulus, None)?;
            shifted.insert_into(computation.cpu, &mut rows, row, 0)?;
            let remainder = std::mem::replace(&mut shifted, Polynomial::zero(field));
            arithmetic.add_multiple(&mut shifted, &Natural::ONE, step, &remainder)?;
            if row.is_multiple_of(64) {
                computation.poll()?;
            }
        }
        Ok(rows)
    }
}

impl Computation<'_> {
    /// The modulus is not zero.
    pub fn power_mod(&self, a: &Polynomial, exponent: &Natural, modulus: &Polynomial) -> Result<Polynomial> {
        Residues::new(self, modulus).power(a, exponent)
    }
}
