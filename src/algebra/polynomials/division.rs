//! Long division and Euclid's algorithm. Each step is one operation on a packed row, so their quadratic time is
//! little beside that of a matrix whose side is the degree.

use crate::{Polynomial, Result, call::Computation, polynomial::Arithmetic};

/// The steps between two chances to cancel the computation.
const POLL_INTERVAL: usize = 64;

impl Computation<'_> {
    /// The quotient and the remainder. The divisor is not zero.
    pub fn divide(&self, mut a: Polynomial, divisor: &Polynomial) -> Result<(Polynomial, Polynomial)> {
        let mut quotient = Polynomial::zero(a.field());
        self.cancel_terms(&mut Arithmetic::new(self.cpu, a.field()), &mut a, divisor, Some(&mut quotient))?;
        Ok((quotient, a))
    }

    /// The same where only the quotient matters.
    pub fn quotient(&self, a: &Polynomial, divisor: &Polynomial) -> Result<Polynomial> {
        Ok(self.divide(a.copy()?, divisor)?.0)
    }

    /// Leaves the remainder in `a`.
    pub(super) fn cancel_terms(
        &self,
        arithmetic: &mut Arithmetic,
        a: &mut Polynomial,
        divisor: &Polynomial,
        mut quotient: Option<&mut Polynomial>,
    ) -> Result<()> {
        let field = divisor.field();
        let scale = if divisor.leading() == 1 {
            field.minus_one()
        } else {
            arithmetic.minus_inverse_of_leading(divisor)
        };
        while a.len() >= divisor.len() {
            let (len, shift) = (a.len(), a.len() - divisor.len());
            let factor = field.mul(&a.leading(), &scale);
            arithmetic.add_multiple(a, &factor, shift, divisor)?;
            if let Some(quotient) = &mut quotient {
                quotient.add_term(&field.neg(&factor), shift)?;
            }
            if a.len() / POLL_INTERVAL < len / POLL_INTERVAL {
                self.poll()?;
            }
        }
        Ok(())
    }

    /// It is monic, unless both are zero.
    pub fn gcd(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let mut arithmetic = Arithmetic::new(self.cpu, a.field());
        let (mut gcd, mut rest) = (a.copy()?, b.copy()?);
        while !rest.is_zero() {
            self.cancel_terms(&mut arithmetic, &mut gcd, &rest, None)?;
            std::mem::swap(&mut gcd, &mut rest);
        }
        if gcd.is_zero() { Ok(gcd) } else { arithmetic.monic(&gcd) }
    }

    /// The least common multiple of two monic polynomials.
    pub fn lcm(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.polynomial_product(a, &self.quotient(b, &self.gcd(a, b)?)?)
    }
}
