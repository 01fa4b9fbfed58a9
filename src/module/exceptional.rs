//! Ivanyos and Lux's step, for the reducible modules in which nearly every kernel vector generates everything.
//!
//! Their composition factors are all isomorphic, and not absolutely irreducible. Let E project onto the vectors that
//! a power of p(A) maps to zero, along the image of that power. If p comes once in a composition factor, then E B E
//! acts there as a polynomial in A, for any element B. So its commutator with A maps the module into its radical.

use super::{
    element::{Prime, kernels},
    meataxe::MeatAxe,
};
use crate::{Matrix, Natural, Result, chief::Input, matrix::Rng};

impl MeatAxe<'_> {
    /// A random vector times that commutator. In the exceptional case, it is often not zero and in the radical.
    pub fn vector_in_radical(&self, a: &Matrix, prime: &Prime, b: &Matrix, rng: &mut Rng) -> Result<Matrix> {
        let computation = self.computation;
        let exponent = prime.multiplicity.next_power_of_two() as u64;
        let power = computation.power(&computation.value_at(&prime.polynomial, a)?, &exponent.into())?;
        let [vectors, covectors] = kernels(computation, power)?;

        // The covectors are zero on the image, so a projection has the same products with them as its row.
        let columns = computation.transpose(&covectors)?;
        let pairing = computation.product(&vectors, &columns)?;
        let times_projected_b = |row: &Matrix| {
            let products = computation.product(&computation.product(row, b)?, &columns)?;
            computation.product(&computation.solve_left(Input::Matrix(&pairing), &products, None)?, &vectors)
        };
        let v = computation.product(&rng.matrix(a.field(), 1, vectors.rows())?, &vectors)?;
        let one_way = computation.product(&times_projected_b(&v)?, a)?;
        let other_way = times_projected_b(&computation.product(&v, a)?)?;
        computation.combination(&v, &[(Natural::ONE, &one_way), (a.field().minus_one(), &other_way)])
    }
}
