//! Square-free factorisation, by Yun's algorithm.
//!
//! In characteristic p it sorts the irreducible factors by their multiplicities modulo p. What it leaves is a p-th
//! power, whose root is treated in the same way.

use crate::{Natural, Polynomial, Result, call::Computation};

impl Computation<'_> {
    /// Square-free polynomials with exponents, whose product is a monic one. They may have factors in common.
    pub(super) fn square_free_parts(&self, mut f: Polynomial) -> Result<Vec<(Polynomial, usize)>> {
        let p = f.field().characteristic() as usize;
        let (mut parts, mut weight) = (Vec::new(), 1);
        loop {
            let slope = derivative(&f)?;
            // This has each factor of the parts below once less than f has.
            let mut rest = self.gcd(&f, &slope)?;
            let (mut remaining, mut c) = (self.quotient(&f, &rest)?, self.quotient(&slope, &rest)?);
            let mut multiplicity = 0;
            while remaining.degree() > 0 {
                multiplicity += 1;
                let d = self.minus(&c, &derivative(&remaining)?)?;
                let part = self.gcd(&remaining, &d)?;
                (remaining, c) = (self.quotient(&remaining, &part)?, self.quotient(&d, &part)?);
                if part.degree() > 0 {
                    rest = self.quotient(&rest, &self.polynomial_power(&part, multiplicity - 1)?)?;
                    parts.push((part, weight * multiplicity));
                }
                self.poll()?;
            }
            if rest.degree() == 0 {
                return Ok(parts);
            }
            (f, weight) = (root(rest, p)?, weight * p);
        }
    }
}

fn derivative(f: &Polynomial) -> Result<Polynomial> {
    let field = f.field();
    let (mut derivative, mut exponent) = (Polynomial::zero(field), Natural::ZERO);
    for power in 1..f.len() {
        exponent = field.any_prime().add(&exponent, &Natural::ONE);
        derivative.add_term(&field.mul(&exponent, &f.coefficient(power)), power - 1)?;
    }
    Ok(derivative)
}

/// The root of a p-th power. That of a coefficient is its power q / p.
fn root(mut f: Polynomial, p: usize) -> Result<Polynomial> {
    let (thinned, field) = (f.take_every(0, p)?, f.field());
    let exponent = Natural::from_big(&(field.wide_order().to_big() / p));
    Polynomial::new(
        field,
        thinned.coefficients()?.iter().map(|coefficient| field.pow(coefficient, &exponent)),
    )
}
