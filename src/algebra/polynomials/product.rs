//! Products of polynomials, as products of matrices.
//!
//! Cut a into rows of k coefficients. Times the Toeplitz matrix whose rows are b, x b, ..., x^(k-1) b, each row gives
//! its share of a b. With k near the square root of the length, all but that product is little work. Long
//! polynomials are first halved by Karatsuba's method.

use crate::{Field, Matrix, Natural, Polynomial, Result, call::Computation, polynomial::Arithmetic};

impl Computation<'_> {
    pub fn polynomial_product(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let (short, long) = if a.len() < b.len() { (a, b) } else { (b, a) };
        let tuning = self.options.tuning;
        if short.len() < tuning.toeplitz_len {
            self.term_by_term(short, long)
        } else if long.len() * a.field().lane_bits() / 64 < tuning.karatsuba_words {
            self.by_toeplitz(short, long)
        } else {
            self.by_halves(short, long)
        }
    }

    /// The product of any number of polynomials over a field.
    pub fn product_of_all<'a>(
        &self,
        field: &Field,
        mut factors: impl Iterator<Item = &'a Polynomial>,
    ) -> Result<Polynomial> {
        factors.try_fold(Polynomial::one(field), |product, factor| self.polynomial_product(&product, factor))
    }

    /// By squaring and multiplying.
    pub fn polynomial_power(&self, a: &Polynomial, exponent: usize) -> Result<Polynomial> {
        let mut power = Polynomial::one(a.field());
        for bit in Natural::from(exponent as u64).bits_from_the_top() {
            power = self.polynomial_product(&power, &power)?;
            if bit {
                power = self.polynomial_product(&power, a)?;
            }
        }
        Ok(power)
    }

    fn term_by_term(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let (mut arithmetic, mut product) =
            (Arithmetic::new(self.cpu, a.field()), Polynomial::zero(a.field()));
        for power in (0..a.len()).rev() {
            arithmetic.add_multiple(&mut product, &a.coefficient(power), power, b)?;
        }
        Ok(product)
    }

    fn by_toeplitz(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let (field, cpu) = (a.field(), self.cpu);
        // The shares then start on whole words.
        let k = a.len().isqrt().next_multiple_of(64 / field.lane_bits()).min(a.len());
        let mut pieces = Matrix::zero(field, a.len().div_ceil(k), k)?;
        for row in 0..pieces.rows() {
            a.part(cpu, row * k..(row + 1) * k)?.insert_into(cpu, &mut pieces, row, 0)?;
        }
        let mut toeplitz = Matrix::zero(field, k, b.len() + k - 1)?;
        for row in 0..k {
            b.insert_into(cpu, &mut toeplitz, row, row)?;
        }
        let shares = self.product(&pieces, &toeplitz)?;
        let (mut arithmetic, mut product) = (Arithmetic::new(cpu, field), Polynomial::zero(field));
        for row in (0..shares.rows()).rev() {
            arithmetic.add_multiple(
                &mut product,
                &Natural::ONE,
                row * k,
                &Polynomial::from_row(&shares, row)?,
            )?;
        }
        self.poll().map(|()| product)
    }

    /// b is at least as long as a.
    fn by_halves(&self, a: &Polynomial, b: &Polynomial) -> Result<Polynomial> {
        let half = b.len().div_ceil(2);
        let halves = |f: &Polynomial| {
            Ok::<_, crate::Error>([f.part(self.cpu, 0..half)?, f.part(self.cpu, half..f.len())?])
        };
        let ([a_low, a_high], [b_low, b_high]) = (halves(a)?, halves(b)?);
        let mut product = self.polynomial_product(&a_low, &b_low)?;
        let high = self.polynomial_product(&a_high, &b_high)?;
        let middle = if a_high.is_zero() {
            self.polynomial_product(&a_low, &b_high)?
        } else {
            let sum = |low, high| self.plus_multiple(low, &Natural::ONE, high);
            let of_sums = self.polynomial_product(&sum(&a_low, &a_high)?, &sum(&b_low, &b_high)?)?;
            self.minus(&of_sums, &sum(&product, &high)?)?
        };
        let mut arithmetic = Arithmetic::new(self.cpu, a.field());
        arithmetic.add_multiple(&mut product, &Natural::ONE, 2 * half, &high)?;
        arithmetic.add_multiple(&mut product, &Natural::ONE, half, &middle)?;
        Ok(product)
    }
}
