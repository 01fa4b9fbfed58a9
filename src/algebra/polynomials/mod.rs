//! The arithmetic of polynomials, and their factorisation.

mod berlekamp;
mod division;
mod factor;
mod product;
mod residues;
mod square_free;
#[cfg(test)]
mod tests;

use crate::{Error, Natural, Options, Polynomial, Result, call::Computation, polynomial::Arithmetic};

impl Polynomial {
    /// The sum.
    ///
    /// # Errors
    /// If the fields differ, memory runs out, or the computation is cancelled.
    pub fn sum(&self, other: &Self, options: &Options) -> Result<Self> {
        self.with(other, options, |computation| computation.plus_multiple(self, &Natural::ONE, other))
    }

    /// The difference.
    ///
    /// # Errors
    /// As for [`Polynomial::sum`].
    pub fn difference(&self, other: &Self, options: &Options) -> Result<Self> {
        self.with(other, options, |computation| computation.minus(self, other))
    }

    /// The product.
    ///
    /// # Errors
    /// As for [`Polynomial::sum`].
    pub fn product(&self, other: &Self, options: &Options) -> Result<Self> {
        self.with(other, options, |computation| computation.polynomial_product(self, other))
    }

    /// The quotient and the remainder.
    ///
    /// # Errors
    /// If the divisor is zero, and as for [`Polynomial::sum`].
    pub fn divide(&self, divisor: &Self, options: &Options) -> Result<(Self, Self)> {
        divisor.check_not_zero("divide by")?;
        self.with(divisor, options, |computation| computation.divide(self.copy()?, divisor))
    }

    /// The greatest common divisor, which is monic unless both are zero.
    ///
    /// # Errors
    /// As for [`Polynomial::sum`].
    pub fn gcd(&self, other: &Self, options: &Options) -> Result<Self> {
        self.with(other, options, |computation| computation.gcd(self, other))
    }

    /// The remainder of a power.
    ///
    /// # Errors
    /// As for [`Polynomial::divide`].
    pub fn power_mod(&self, exponent: &Natural, modulus: &Self, options: &Options) -> Result<Self> {
        modulus.check_not_zero("divide by")?;
        self.with(modulus, options, |computation| {
            computation.expect_only(4.0 * exponent.bits() as f64 * (modulus.len() as f64).powi(2));
            computation.power_mod(self, exponent, modulus)
        })
    }

    /// The monic irreducible factors with their multiplicities. They rise by degree, and then by their coefficients
    /// from the leading one down. It takes the memory of a few square matrices whose side is the degree.
    ///
    /// # Errors
    /// If the polynomial is zero, memory runs out, or the computation is cancelled.
    pub fn factor(&self, options: &Options) -> Result<Vec<(Self, usize)>> {
        self.factor_up_to(usize::MAX, options)
    }

    /// Those of them that have at most some degree. A low one takes far less time and memory.
    ///
    /// # Errors
    /// As for [`Polynomial::factor`].
    pub fn factor_up_to(&self, degree: usize, options: &Options) -> Result<Vec<(Self, usize)>> {
        self.check_not_zero("factor")?;
        // In a large field, the powers take longer than the matrix.
        let rows = self.len().min(degree.saturating_mul(32)) + 32 * self.field().wide_order().bits();
        let madds = (self.len() as f64).powi(2) * rows as f64;
        Computation::run(options, madds, |computation| computation.factor(self, degree))
    }

    fn check_not_zero(&self, action: &str) -> Result<()> {
        if self.is_zero() {
            Err(Error::invalid(format!("cannot {action} the zero polynomial")))
        } else {
            Ok(())
        }
    }

    /// Runs an operation on two polynomials, if they are over one field.
    fn with<R>(
        &self,
        other: &Self,
        options: &Options,
        body: impl FnOnce(&Computation) -> Result<R>,
    ) -> Result<R> {
        let (own, others) = (self.field(), other.field());
        if own != others {
            return Err(Error::invalid(format!("one polynomial is over {own}, and the other over {others}")));
        }
        Computation::run(options, self.len() as f64 * other.len() as f64, body)
    }
}

impl Computation<'_> {
    /// a + c b.
    fn plus_multiple(&self, a: &Polynomial, c: &Natural, b: &Polynomial) -> Result<Polynomial> {
        let mut sum = a.copy()?;
        Arithmetic::new(self.cpu, a.field()).add_multiple(&mut sum, c, 0, b).map(|()| sum)
    }

    fn minus(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        self.plus_multiple(a, &a.field().minus_one(), b)
    }
}
