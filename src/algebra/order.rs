//! The order of an invertible matrix, which is that of x modulo its minimal polynomial.
//!
//! Modulo an irreducible factor of degree d, the order of x divides q^d - 1, and is found from the prime factors of
//! that. A repeated factor adds the least power of p that reaches its multiplicity.

use num_bigint::BigUint;
use num_integer::Integer;

use super::powers::cube;
use crate::{
    Error, ErrorKind, Matrix, Natural, Options, Polynomial, Result,
    arithmetic::check_square,
    call::Computation,
    field::cyclotomic::{Factorisation, PrimePower},
};

/// The least n > 0 with A^n = I.
///
/// # Errors
/// [`ErrorKind::Singular`] if there is none. [`ErrorKind::OutOfReach`] if it has a prime factor that pge cannot find,
/// as is likely for a large random matrix. Also if A is not square, memory runs out, or the computation is cancelled.
pub fn order(a: &Matrix, options: &Options) -> Result<Natural> {
    check_square(a.rows(), a.cols(), "an order")?;
    Computation::run(options, 4.0 * cube(a), |computation| computation.order(a))
}

impl Computation<'_> {
    pub fn order(&self, a: &Matrix) -> Result<Natural> {
        let minimal = self.minpoly(a)?;
        if minimal.coefficient(0) == 0 {
            let n = a.rows();
            return Err(Error::new(
                ErrorKind::Singular,
                format!("the {n} x {n} matrix is singular, and so has no order"),
            ));
        }
        let factors = self.factor(&minimal, usize::MAX)?;
        let mut order = BigUint::from(1u32);
        while factors.iter().any(|&(_, multiplicity)| order < multiplicity.into()) {
            order *= a.field().wide_characteristic().to_big();
        }
        // The highest degrees are the likeliest to be out of reach.
        for (prime, _) in factors.iter().rev() {
            // In a group, the order so far often suffices.
            let x = Polynomial::monomial(a.field(), 1)?;
            if !self.is_killed_by(&x, &order, prime)? {
                order = order.lcm(&self.order_modulo(&x, prime)?);
            }
        }
        Ok(Natural::from_big(&order))
    }

    fn is_killed_by(&self, a: &Polynomial, exponent: &BigUint, prime: &Polynomial) -> Result<bool> {
        Ok(self.power_mod(a, &Natural::from_big(exponent), prime)? == Polynomial::one(a.field()))
    }

    /// Large primes are sought only if the small ones do not suffice.
    fn order_modulo(&self, a: &Polynomial, prime: &Polynomial) -> Result<BigUint> {
        let (field, poll) = (a.field(), || self.poll());
        let (p, exponent) = (field.wide_characteristic(), field.degree() * prime.degree());
        let mut units = Factorisation::of_power_less_one(p, exponent, &poll)?;
        if !units.is_complete() && !self.is_killed_by(a, &product(&units.primes), prime)? {
            units.seek_large_primes(&poll)?;
            if !units.is_complete() && !self.is_killed_by(a, &product(&units.primes), prime)? {
                let message = format!(
                    "the order needs the prime factors of {p}^{exponent} - 1, of which a part with {} digits is out of reach",
                    units.digits_left()
                );
                return Err(Error::new(ErrorKind::OutOfReach, message));
            }
        }
        self.order_dividing(a, &units.primes, prime)
    }

    /// The order of a residue, which divides a product of powers of distinct primes. Those are halved.
    fn order_dividing(&self, a: &Polynomial, powers: &[PrimePower], modulus: &Polynomial) -> Result<BigUint> {
        let raised = |exponent: &BigUint| self.power_mod(a, &Natural::from_big(exponent), modulus);
        match powers {
            _ if self.is_killed_by(a, &1u32.into(), modulus)? => Ok(1u32.into()),
            [(prime, 1)] => Ok(prime.clone()),
            [(prime, _)] => Ok(prime * self.order_dividing(&raised(prime)?, powers, modulus)?),
            _ => {
                let (low, high) = powers.split_at(powers.len() / 2);
                let of_low = self.order_dividing(&raised(&product(high))?, low, modulus)?;
                Ok(of_low * self.order_dividing(&raised(&product(low))?, high, modulus)?)
            }
        }
    }
}

fn product(powers: &[PrimePower]) -> BigUint {
    powers.iter().map(|(prime, exponent)| prime.pow(*exponent)).product()
}
