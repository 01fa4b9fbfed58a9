//! Powers of a matrix, and the values of polynomials at it.

use crate::{
    Matrix, Natural, Options, Polynomial, Result,
    arithmetic::{check_element, check_square},
    base::fallible::try_collect,
    call::Computation,
};

/// The most powers of a matrix that are held while a polynomial is evaluated.
const MAX_POWERS: usize = 16;

/// Beside so many products, the minimal polynomial adds little. It does not pay below this side.
const MANY_PRODUCTS: usize = 128;
const LEAST_SIDE: usize = 64;

pub(super) fn cube(a: &Matrix) -> f64 {
    (a.rows() as f64).powi(3)
}

/// A to a power. The power 0 is the identity, and a negative one is that of the inverse.
///
/// # Errors
/// [`ErrorKind::Singular`](crate::ErrorKind::Singular) if that is needed and there is none. Also if A is
/// not square, memory runs out, or the computation is cancelled.
pub fn power(a: &Matrix, exponent: i64, options: &Options) -> Result<Matrix> {
    wide_power(a, &exponent.unsigned_abs().into(), exponent < 0, options)
}

/// [`power`] for an exponent of any size, which is negative or not. A long one is reduced by the minimal polynomial.
///
/// # Errors
/// As there.
pub fn wide_power(a: &Matrix, exponent: &Natural, is_negative: bool, options: &Options) -> Result<Matrix> {
    check_square(a.rows(), a.cols(), "powers")?;
    let needs_inverse = is_negative && *exponent != 0;
    let products = products_of_power(exponent) + usize::from(needs_inverse);
    Computation::run(options, products as f64 * cube(a), |computation| match needs_inverse {
        true => computation.power(&computation.inverse(a)?, exponent),
        false => computation.power(a, exponent),
    })
}

/// The polynomial with some coefficients, from the constant on, at A.
///
/// It takes about twice the square root of the degree in products, by Paterson and Stockmeyer's method,
/// and holds up to 16 powers of A.
///
/// # Errors
/// If A is not square, a coefficient is no element, memory runs out, or the computation is cancelled.
pub fn evaluate(coefficients: &[u64], a: &Matrix, options: &Options) -> Result<Matrix> {
    wide_evaluate(&try_collect(coefficients.iter().map(|&number| number.into()))?, a, options)
}

/// [`evaluate`] for numbers of any size.
///
/// # Errors
/// As there.
pub fn wide_evaluate(coefficients: &[Natural], a: &Matrix, options: &Options) -> Result<Matrix> {
    let field = a.field();
    check_square(a.rows(), a.cols(), "polynomials")?;
    coefficients.iter().try_for_each(|number| check_element(field, number))?;
    let len = coefficients.iter().rposition(|number| *number != 0).map_or(0, |last| last + 1);
    let degree = len.saturating_sub(1);
    let groups = degree.div_ceil(baby_steps(degree));
    let madds = products_of_value(degree) as f64 * cube(a) + (groups * a.rows()) as f64;
    Computation::run(options, madds, |computation| computation.evaluate(&coefficients[..len], a))
}

/// The powers that are held for a polynomial of some degree.
fn baby_steps(degree: usize) -> usize {
    degree.isqrt().clamp(1, MAX_POWERS)
}

/// The products that the value of a polynomial of some degree takes.
pub(crate) fn products_of_value(degree: usize) -> usize {
    (baby_steps(degree) + degree.div_ceil(baby_steps(degree))).saturating_sub(2)
}

/// The same for squaring and multiplying.
fn products_of_power(exponent: &Natural) -> usize {
    (exponent.bits() + exponent.bits_from_the_top().filter(|&bit| bit).count()).saturating_sub(2)
}

impl Computation<'_> {
    pub fn power(&self, a: &Matrix, exponent: &Natural) -> Result<Matrix> {
        if *exponent == 0 {
            return Matrix::identity(a.field(), a.rows());
        }
        if a.rows() >= LEAST_SIDE && products_of_power(exponent) > MANY_PRODUCTS {
            let minimal = self.minpoly(a)?;
            if products_of_value(minimal.degree()) < products_of_power(exponent) {
                let rest = self.power_mod(&Polynomial::monomial(a.field(), 1)?, exponent, &minimal)?;
                self.expect_only(products_of_value(rest.degree()) as f64 * cube(a));
                return self.value_at(&rest, a);
            }
        }
        let mut power = a.clone();
        for bit in exponent.bits_from_the_top().skip(1) {
            power = self.product(&power, &power)?;
            if bit {
                power = self.product(&power, a)?;
            }
        }
        Ok(power)
    }

    /// f(A).
    pub fn value_at(&self, f: &Polynomial, a: &Matrix) -> Result<Matrix> {
        self.evaluate(&f.coefficients()?, a)
    }

    pub fn evaluate(&self, coefficients: &[Natural], a: &Matrix) -> Result<Matrix> {
        let zero = || Matrix::zero(a.field(), a.rows(), a.cols());
        let Some((constant, above)) = coefficients.split_first() else { return zero() };
        let step = baby_steps(above.len());
        let mut powers = vec![a.clone()];
        while powers.len() < step {
            powers.push(self.product(&powers[powers.len() - 1], a)?);
        }
        // Horner's rule in the highest power, whose coefficients are combinations of A to that power.
        let mut value = None;
        for group in above.chunks(step).rev() {
            let terms: Vec<_> = group.iter().cloned().zip(&powers).collect();
            let sum = self.combination(a, &terms)?;
            value = Some(match value {
                Some(higher) => self.add_product(sum, &higher, &powers[step - 1])?,
                None => sum,
            });
        }
        let mut value = value.map_or_else(zero, Ok)?;
        value.add_in_each_row(constant, 0..a.rows())?;
        Ok(value)
    }
}
