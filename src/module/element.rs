//! An element A of the algebra, with the irreducible factors p of low degree of its characteristic polynomial, and
//! the kernels of p(A).
//!
//! All of that passes to a submodule and its quotient for less than a product. The two characteristic polynomials
//! multiply to this one, so only the smaller is computed. A kernel meets the submodule, and has an image in the quotient.

use super::{meataxe::MeatAxe, subspace::Subspace, words::Word};
use crate::{Matrix, Output, Polynomial, Result, call::Computation, chief::Input};

/// The module, or that of its transposed generators. It indexes pairs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Side {
    Vectors,
    Covectors,
}

pub(super) const SIDES: [Side; 2] = [Side::Vectors, Side::Covectors];

pub(super) struct Element {
    pub word: Word,
    pub matrix: Matrix,
    /// Those up to some degree, rising.
    pub primes: Vec<Prime>,
}

#[derive(Clone)]
pub(super) struct Prime {
    pub polynomial: Polynomial,
    pub multiplicity: usize,
    /// For each side, independent rows in the kernel. There may be none, and need not be all.
    pub kernels: [Matrix; 2],
    /// Whether the nullity is known to be the degree, which is the least that it can be.
    pub is_tight: bool,
    /// For each side, whether some vector in the kernel is known to generate the whole module.
    pub generates: [bool; 2],
}

impl MeatAxe<'_> {
    pub fn element(&self, word: Word, matrix: &Matrix, most_degree: usize) -> Result<Element> {
        let none = Matrix::zero(matrix.field(), 0, matrix.cols())?;
        let prime = |(polynomial, multiplicity)| Prime {
            polynomial,
            multiplicity,
            kernels: [none.clone(), none.clone()],
            is_tight: multiplicity == 1,
            generates: [false; 2],
        };
        let primes =
            self.computation.factor(&self.charpoly(matrix)?, most_degree)?.into_iter().map(prime).collect();
        Ok(Element { word, matrix: matrix.clone(), primes })
    }

    fn charpoly(&self, a: &Matrix) -> Result<Polynomial> {
        let computation = self.computation;
        let coefficients = self.step(format_args!("charpoly"), &[], &[a], || {
            let mut row = Matrix::zero(a.field(), 1, a.rows() + 1)?;
            computation.charpoly(a)?.insert_into(computation.cpu, &mut row, 0, 0).map(|()| row)
        })?;
        Polynomial::from_row(&coefficients, 0)
    }

    /// Finds all of both kernels of a prime.
    pub fn find_kernels(&self, a: &Matrix, prime: &mut Prime) -> Result<()> {
        prime.kernels = self.kernels_at(a, &prime.polynomial)?;
        prime.is_tight = prime.kernels[0].rows() == prime.polynomial.degree();
        Ok(())
    }

    /// The kernels of p(A), for a divisor p of the characteristic polynomial.
    pub fn kernels_at(&self, a: &Matrix, p: &Polynomial) -> Result<[Matrix; 2]> {
        let computation = self.computation;
        let both = self.step(format_args!("kernels of {p}"), &[], &[a], || {
            // A matrix is a root of its characteristic polynomial.
            let value = if p.degree() == a.rows() {
                Matrix::zero(a.field(), a.rows(), a.rows())?
            } else {
                computation.value_at(p, a)?
            };
            computation.stack(a.field(), a.cols(), &kernels(computation, value)?)
        })?;
        let nullity = both.rows() / 2;
        Ok([both.row_range(0..nullity), both.row_range(nullity..2 * nullity)])
    }

    /// The element on a submodule and on the quotient.
    pub fn hand_down(&self, element: Element, subspace: &Subspace) -> Result<[Element; 2]> {
        let (computation, Element { word, matrix, primes }) = (self.computation, element);
        let mut heirs =
            subspace.action(computation, &matrix)?.map(|matrix| Element { word, matrix, primes: Vec::new() });
        drop(matrix);
        let smaller = usize::from(heirs[1].matrix.rows() < heirs[0].matrix.rows());
        let polynomials = Vec::from_iter(primes.iter().map(|prime| &prime.polynomial));
        let shares = computation.multiplicities(&self.charpoly(&heirs[smaller].matrix)?, &polynomials)?;
        let annihilator = subspace.annihilator(computation)?;
        for (prime, share) in primes.into_iter().zip(shares) {
            let [vectors, covectors] = &prime.kernels;
            let (vectors, covectors) =
                (subspace.parts_of(computation, vectors)?, annihilator.parts_of(computation, covectors)?);
            for (index, heir) in heirs.iter_mut().enumerate() {
                let multiplicity = if index == smaller { share } else { prime.multiplicity - share };
                // The image of a generating vector generates the quotient. For covectors, that is the submodule.
                let generates = [prime.generates[0] && index == 1, prime.generates[1] && index == 0];
                heir.primes.extend((multiplicity > 0).then(|| Prime {
                    polynomial: prime.polynomial.clone(),
                    multiplicity,
                    kernels: [vectors[index].clone(), covectors[1 - index].clone()],
                    is_tight: prime.is_tight || multiplicity == 1,
                    generates,
                }));
            }
        }
        Ok(heirs)
    }
}

/// The kernels of a square matrix and of its transpose, as rows.
pub(super) fn kernels(computation: &Computation, mut a: Matrix) -> Result<[Matrix; 2]> {
    let outputs = [Output::LeftNullspace, Output::RightNullspace];
    let outcome = computation.echelonize(Input::Consumed(&mut a), Output::goal(&outputs))?;
    Ok([
        computation.output(&outcome, outputs[0])?,
        computation.transpose(&computation.output(&outcome, outputs[1])?)?,
    ])
}

/// The degree up to which factors are sought at first. There are then some thousands of irreducible polynomials, so
/// that different composition factors seldom share theirs.
pub(super) fn usual_degree(field: &crate::Field) -> usize {
    (12 / (field.wide_order().bits() - 1)).max(2)
}
