//! The relations among the images of k vectors, as a k x k matrix of polynomials.
//!
//! A relation is held as one polynomial: the coefficient at t k + c is that of the image of vector c
//! under A^t. Its highest term is its *pivot*, and each vector has one relation with its pivot there.
//! This is a weak Popov form, and the degrees of the pivots add up to the dimension of the span.
//!
//! To divide by a vector is to set its column aside. That leaves one relation too many, which cancelling
//! highest terms brings to zero, as in Mulders and Storjohann's "On lattice reduction for polynomial
//! matrices". What that relation then has in the column is the order of the vector.

use crate::{
    Matrix, Result, Selection,
    call::Computation,
    polynomial::{Arithmetic, Polynomial},
};

/// The cancellations between two chances to cancel the computation.
const POLL_INTERVAL: usize = 256;

#[derive(Clone)]
struct Relation {
    terms: Polynomial,
    /// Its entry in the column that is set aside.
    aside: Polynomial,
    /// -1 divided by the coefficient at the pivot.
    scale: u64,
}

#[derive(Clone)]
pub(super) struct Relations {
    /// For each vector that has not been divided by, the relation with its pivot there.
    by_pivot: Vec<Option<Relation>>,
}

/// A vector that is not in the invariant span of the earlier ones.
pub(super) struct Step {
    pub vector: usize,
    /// The monic polynomial of least degree that maps it into that span.
    pub order: Polynomial,
}

impl Relations {
    /// From the echelon form of the images as columns: the first independent ones, and the remnant.
    pub fn new(
        computation: &Computation,
        width: usize,
        independent: &Selection,
        remnant: &Matrix,
    ) -> Result<Self> {
        let (cpu, field, dependent) = (computation.cpu, remnant.field(), independent.complement()?);
        // The later images of a vector give only multiples of the relation for its first dependent one.
        let is_first = |&(_, image): &(usize, usize)| image < width || independent.contains(image - width);
        let first: Vec<_> = dependent.iter().enumerate().filter(is_first).collect();
        let columns = Selection::new(dependent.count(), first.iter().map(|&(col, _)| col))?;
        let mut rows =
            Matrix::riffle_cols(cpu, &dependent, None, remnant.select_cols(cpu, &columns)?.transposed(cpu)?)?;
        rows.set_ones(first.iter().map(|&(_, image)| image).enumerate())?;
        let mut by_pivot = vec![None; width];
        for (row, &(_, image)) in first.iter().enumerate() {
            let (terms, aside) = (Polynomial::from_row(&rows, row)?, Polynomial::zero(field));
            by_pivot[image % width] = Some(Relation { terms, aside, scale: field.ring().neg(1) });
        }
        Ok(Self { by_pivot })
    }

    /// Vectors that generate the span. The product of their orders is its characteristic polynomial.
    pub fn into_steps(mut self, computation: &Computation, arithmetic: &mut Arithmetic) -> Result<Vec<Step>> {
        let mut steps = Vec::new();
        while let Some(vector) = self.longest_chain() {
            steps.push(Step { vector, order: self.divide_by(vector, computation, arithmetic)? });
        }
        Ok(steps)
    }

    /// The monic polynomial of least degree that maps a vector to zero.
    pub fn order(
        &self,
        vector: usize,
        computation: &Computation,
        arithmetic: &mut Arithmetic,
    ) -> Result<Polynomial> {
        self.clone().divide_by(vector, computation, arithmetic)
    }

    /// The vector with the most independent images, unless the span is zero.
    fn longest_chain(&self) -> Option<usize> {
        let width = self.by_pivot.len();
        let highest = self.by_pivot.iter().flatten().map(|relation| relation.terms.degree()).max()?;
        (highest >= width).then_some(highest % width)
    }

    /// Goes on to the quotient by the images of a vector, and returns its order.
    fn divide_by(
        &mut self,
        vector: usize,
        computation: &Computation,
        arithmetic: &mut Arithmetic,
    ) -> Result<Polynomial> {
        let (field, width) = (arithmetic.field.clone(), self.by_pivot.len());
        for relation in self.by_pivot.iter_mut().flatten() {
            relation.aside = relation.terms.take_every(vector, width, &field)?;
        }
        let mut loose = self.by_pivot[vector].take().expect("a vector is divided by once");
        let mut count = 0;
        while !loose.terms.is_zero() {
            let pivot =
                self.by_pivot[loose.terms.degree() % width].as_mut().expect("the column is not empty");
            if loose.terms.len() < pivot.terms.len() {
                loose.scale = arithmetic.minus_inverse_of_leading(&loose.terms);
                std::mem::swap(&mut loose, pivot);
            }
            let factor = field.ring().mul(loose.terms.leading(&field), pivot.scale);
            let shift = loose.terms.len() - pivot.terms.len();
            arithmetic.add_multiple(&mut loose.terms, factor, shift, &pivot.terms)?;
            arithmetic.add_multiple(&mut loose.aside, factor, shift / width, &pivot.aside)?;
            count += 1;
            if count % POLL_INTERVAL == 0 {
                computation.poll()?;
            }
        }
        arithmetic.monic(&loose.aside)
    }
}
