//! Powers of a matrix, and the values of polynomials at it.

use crate::{
    Matrix, Natural, Options, Output, Result,
    arithmetic::{check_element, check_square},
    base::fallible::try_collect,
    call::Computation,
    chief::Input,
};

/// The most powers of a matrix that are held while a polynomial is evaluated.
const MAX_POWERS: usize = 16;

fn cube(a: &Matrix) -> f64 {
    (a.rows() as f64).powi(3)
}

/// A to a power. The power 0 is the identity, and a negative one is that of the inverse.
///
/// # Errors
/// [`ErrorKind::Singular`](crate::ErrorKind::Singular) if that is needed and there is none. Also if A is
/// not square, memory runs out, or the computation is cancelled.
pub fn power(a: &Matrix, exponent: i64, options: &Options) -> Result<Matrix> {
    check_square(a.rows(), a.cols(), "powers")?;
    let size = exponent.unsigned_abs();
    let products =
        size.checked_ilog2().map_or(0, |top| top + size.count_ones() - 1) + u32::from(exponent < 0);
    Computation::run(options, f64::from(products) * cube(a), |computation| computation.power(a, exponent))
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
    let products = (baby_steps(degree) + groups).saturating_sub(2);
    let madds = products as f64 * cube(a) + (groups * a.rows()) as f64;
    Computation::run(options, madds, |computation| computation.evaluate(&coefficients[..len], a))
}

/// The powers that are held for a polynomial of some degree.
fn baby_steps(degree: usize) -> usize {
    degree.isqrt().clamp(1, MAX_POWERS)
}

impl Computation<'_> {
    /// By squaring and multiplying.
    pub fn power(&self, a: &Matrix, exponent: i64) -> Result<Matrix> {
        let size = exponent.unsigned_abs();
        let Some(top) = size.checked_ilog2() else { return Matrix::identity(a.field(), a.rows()) };
        let base = if exponent < 0 { self.derive(Output::Inverse, Input::Matrix(a))? } else { a.clone() };
        let mut power = base.clone();
        for bit in (0..top).rev() {
            power = self.product(&power, &power)?;
            if size >> bit & 1 == 1 {
                power = self.product(&power, &base)?;
            }
        }
        Ok(power)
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
        if *constant != 0 {
            for i in 0..a.rows() {
                value.set_wide(i, i, &a.field().add(&value.get_wide(i, i)?, constant))?;
            }
        }
        Ok(value)
    }
}
