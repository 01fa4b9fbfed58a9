//! The characteristic and the minimal polynomial, from the images of a block of vectors.
//!
//! A *round* multiplies k vectors by A again and again, until the images span an invariant subspace
//! (`round`). The relations among them are a k x k matrix of polynomials, which is cheap to bring to
//! triangular form (`relations`). If the subspace is not everything, the next round works on the
//! quotient by it. The vectors are pseudo-random, since that makes the rounds few and their chains
//! equally long. The results are exact whatever they are.

mod halves;
mod minimal;
mod popov;
mod relations;
mod round;

use crate::{
    Matrix, Natural, Options, Polynomial, Result, arithmetic::check_square, base::fallible::try_collect,
    call::Computation,
};
use round::Rounds;

/// The characteristic polynomial det(x I - A), as element numbers from the constant to the leading 1.
///
/// # Errors
/// If the field is wide, and as for [`wide_charpoly`].
pub fn charpoly(a: &Matrix, options: &Options) -> Result<Vec<u64>> {
    a.field().check_narrow()?;
    try_collect(wide_charpoly(a, options)?.iter().map(Natural::word))
}

/// [`charpoly`] for any field.
///
/// # Errors
/// If A is not square, memory runs out, or the computation is cancelled.
pub fn wide_charpoly(a: &Matrix, options: &Options) -> Result<Vec<Natural>> {
    Polynomial::characteristic(a, options)?.coefficients()
}

/// The monic polynomial of least degree that is zero at A, as element numbers from the constant on.
///
/// # Errors
/// As for [`charpoly`].
pub fn minpoly(a: &Matrix, options: &Options) -> Result<Vec<u64>> {
    a.field().check_narrow()?;
    try_collect(wide_minpoly(a, options)?.iter().map(Natural::word))
}

/// [`minpoly`] for any field.
///
/// # Errors
/// As for [`wide_charpoly`].
pub fn wide_minpoly(a: &Matrix, options: &Options) -> Result<Vec<Natural>> {
    Polynomial::minimal(a, options)?.coefficients()
}

impl Polynomial {
    /// The characteristic polynomial det(x I - A).
    ///
    /// # Errors
    /// If A is not square, memory runs out, or the computation is cancelled.
    pub fn characteristic(a: &Matrix, options: &Options) -> Result<Self> {
        check_square(a.rows(), a.cols(), "a characteristic polynomial")?;
        Computation::run(options, madds(a), |computation| computation.charpoly(a))
    }

    /// The monic polynomial of least degree that is zero at A.
    ///
    /// # Errors
    /// As for [`Polynomial::characteristic`].
    pub fn minimal(a: &Matrix, options: &Options) -> Result<Self> {
        check_square(a.rows(), a.cols(), "a minimal polynomial")?;
        Computation::run(options, 1.5 * madds(a), |computation| computation.minpoly(a))
    }
}

impl Computation<'_> {
    pub fn charpoly(&self, a: &Matrix) -> Result<Polynomial> {
        let mut product = Polynomial::one(a.field());
        let mut rounds = Rounds::new(self, a);
        while let Some(round) = rounds.next_round()? {
            for generator in round.relations.generators(self)? {
                product = self.polynomial_product(&product, &generator.order)?;
            }
        }
        Ok(product)
    }
}

/// The images, and their elimination.
fn madds(a: &Matrix) -> f64 {
    1.5 * (a.rows() as f64).powi(3)
}
