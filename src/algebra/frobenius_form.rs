//! The invariant factors of a matrix, which give its Frobenius normal form.
//!
//! For each irreducible p, the powers of p in them are a partition of its multiplicity in the characteristic
//! polynomial. The minimal polynomial has the largest part, which often leaves no choice. If it does, the nullities
//! of the powers of p(A) tell.

use super::powers::cube;
use crate::{
    Matrix, Options, Polynomial, Result,
    arithmetic::{Prepared, check_square},
    call::Computation,
};

/// The monic polynomials of positive degree, each a divisor of the next, whose companion matrices make up a matrix
/// that is similar to A. The last is the minimal polynomial, and their product is the characteristic one.
///
/// # Errors
/// If A is not square, memory runs out, or the computation is cancelled.
pub fn invariant_factors(a: &Matrix, options: &Options) -> Result<Vec<Polynomial>> {
    check_square(a.rows(), a.cols(), "invariant factors")?;
    Computation::run(options, 4.0 * cube(a), |computation| computation.invariant_factors(a))
}

/// An irreducible polynomial that divides more than one invariant factor.
struct Shared {
    prime: Polynomial,
    /// Its exponent in the last of them, and the sum of those in the others.
    largest: usize,
    others: usize,
}

impl Shared {
    /// That of its primary part.
    fn dimension(&self) -> usize {
        self.prime.degree() * (self.largest + self.others)
    }
}

impl Computation<'_> {
    pub fn invariant_factors(&self, a: &Matrix) -> Result<Vec<Polynomial>> {
        let minimal = self.minpoly(a)?;
        if minimal.degree() == a.rows() {
            return Ok(Vec::from_iter((a.rows() > 0).then_some(minimal)));
        }
        let (mut partitions, mut open) = (Vec::new(), Vec::new());
        let shared = self.factor(&self.quotient(&self.charpoly(a)?, &minimal)?, usize::MAX)?;
        let in_minimal =
            self.multiplicities(&minimal, &Vec::from_iter(shared.iter().map(|(prime, _)| prime)))?;
        for ((prime, others), largest) in shared.into_iter().zip(in_minimal) {
            match largest > 1 && others > 1 {
                true => open.push(Shared { prime, largest, others }),
                false => partitions.push((prime, vec![1; others])),
            }
        }
        self.add_partitions(a, &open, &mut partitions)?;

        let mut falling = vec![minimal];
        for (prime, exponents) in partitions {
            falling.resize(falling.len().max(1 + exponents.len()), Polynomial::one(a.field()));
            for (factor, exponent) in falling[1..].iter_mut().zip(exponents) {
                *factor = self.polynomial_product(factor, &self.polynomial_power(&prime, exponent)?)?;
            }
        }
        falling.reverse();
        Ok(falling)
    }

    /// Adds each prime with its falling exponents, but for the first. Several primes are halved.
    fn add_partitions(
        &self,
        a: &Matrix,
        open: &[Shared],
        partitions: &mut Vec<(Polynomial, Vec<usize>)>,
    ) -> Result<()> {
        match open {
            [] => {}
            [only] => partitions.push((only.prime.clone(), self.partition(a, only)?.split_off(1))),
            _ => {
                for half in open.chunks(open.len().div_ceil(2)) {
                    self.add_partitions(&self.primary_part(a, half)?, half, partitions)?;
                }
            }
        }
        Ok(())
    }

    /// A on the vectors that powers of some primes map to zero.
    fn primary_part(&self, a: &Matrix, primes: &[Shared]) -> Result<Matrix> {
        let product = self.product_of_all(a.field(), primes.iter().map(|shared| &shared.prime))?;
        let (kernel, _) =
            self.fitting(self.value_at(&product, a)?, primes.iter().map(Shared::dimension).sum())?;
        self.spin(kernel, Vec::<Prepared>::new(), a.rows())?.on_subspace(self, a)
    }

    /// The falling exponents of a prime. With N = p(A), the nullity of N^k grows by the degree of p for each
    /// exponent that is k or more.
    fn partition(&self, a: &Matrix, shared: &Shared) -> Result<Vec<usize>> {
        let levels = shared.largest.next_power_of_two().ilog2() as usize;
        let mut squares = vec![self.value_at(&shared.prime, a)?];
        while squares.len() < levels {
            squares.push(self.product(&squares[squares.len() - 1], &squares[squares.len() - 1])?);
        }
        let (degree, mut growths) = (shared.prime.degree(), Vec::new());
        self.add_growths(None, &squares, [0, shared.dimension()], &mut growths)?;
        let exponent = |index: usize| growths.partition_point(|&growth| growth > degree * index);
        Ok((0..growths[0] / degree).map(exponent).collect())
    }

    /// Adds by how much the nullity grows in each of 2^l steps from the power `first` on, given the nullities at
    /// both ends. `squares` are N, N^2, N^4 and so on, l in all.
    ///
    /// The growth never rises. So if both halves have the same, all steps have.
    fn add_growths(
        &self,
        first: Option<&Matrix>,
        squares: &[Matrix],
        [low, high]: [usize; 2],
        growths: &mut Vec<usize>,
    ) -> Result<()> {
        let steps = 1 << squares.len();
        if let Some((half, lower)) = squares.split_last().filter(|_| low < high) {
            let middle = first.map_or_else(|| Ok(half.clone()), |first| self.product(first, half))?;
            let nullity = middle.rows() - self.rank(&middle)?;
            if 2 * nullity != low + high {
                self.add_growths(first, lower, [low, nullity], growths)?;
                return self.add_growths(Some(&middle), lower, [nullity, high], growths);
            }
        }
        growths.extend(std::iter::repeat_n((high - low) / steps, steps));
        Ok(())
    }
}
