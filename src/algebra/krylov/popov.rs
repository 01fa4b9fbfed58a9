//! Reducing the relations among the images of a few vectors, term by term.
//!
//! A relation's highest term is its *pivot*, and each vector has one relation with its pivot there. This is a
//! weak Popov form, and the degrees of the pivots add up to the dimension of the span.
//!
//! To divide by a vector is to set its column aside. That leaves one relation too many, which cancelling
//! highest terms brings to zero, as in Mulders and Storjohann's "On lattice reduction for polynomial
//! matrices". What that relation then has in the column is the order of the vector.

use crate::{
    Matrix, Natural, Result,
    call::Computation,
    polynomial::{Arithmetic, Polynomial},
};

/// The cancellations between two chances to cancel the computation.
const POLL_INTERVAL: usize = 256;

struct Relation {
    terms: Polynomial,
    /// Its entry in the column that is set aside.
    aside: Polynomial,
    /// -1 divided by the coefficient at the pivot.
    scale: Natural,
}

pub(super) struct WeakPopov<'a> {
    computation: &'a Computation<'a>,
    arithmetic: Arithmetic,
    /// For each vector that has not been divided by, the relation with its pivot there.
    by_pivot: Vec<Option<Relation>>,
}

impl<'a> WeakPopov<'a> {
    /// From relations in the form that `Relations` has.
    pub fn new(computation: &'a Computation<'a>, relations: &Matrix) -> Result<Self> {
        let arithmetic = Arithmetic::new(computation.cpu, relations.field());
        let by_pivot = (0..relations.rows()).map(|_| None).collect();
        let mut form = Self { computation, arithmetic, by_pivot };
        for row in 0..relations.rows() {
            let terms = Polynomial::from_row(relations, row)?;
            form.insert(Relation {
                terms,
                aside: Polynomial::zero(relations.field()),
                scale: Natural::ZERO,
            })?;
        }
        Ok(form)
    }

    /// The vector with the most independent images, unless the span is zero.
    pub fn longest_chain(&self) -> Option<usize> {
        let width = self.by_pivot.len();
        let highest = self.by_pivot.iter().flatten().map(|relation| relation.terms.degree()).max()?;
        (highest >= width).then_some(highest % width)
    }

    /// Goes on to the quotient by the images of a vector, and returns its order.
    pub fn divide_by(&mut self, vector: usize) -> Result<Polynomial> {
        let width = self.by_pivot.len();
        for relation in self.by_pivot.iter_mut().flatten() {
            relation.aside = relation.terms.take_every(vector, width)?;
        }
        let surplus = self.by_pivot[vector].take().expect("a vector is divided by once");
        let order = self.insert(surplus)?.expect("all other pivots are taken");
        self.arithmetic.monic(&order)
    }

    /// Cancels highest terms until a relation has a pivot of its own, or has no terms. In that case it
    /// returns what is left of it in the column that is set aside.
    fn insert(&mut self, mut loose: Relation) -> Result<Option<Polynomial>> {
        let Self { computation, arithmetic, by_pivot } = self;
        let field = arithmetic.field.clone();
        let width = by_pivot.len();
        let mut count = 0;
        while !loose.terms.is_zero() {
            let place = &mut by_pivot[loose.terms.degree() % width];
            let Some(pivot) = place else {
                loose.scale = arithmetic.minus_inverse_of_leading(&loose.terms);
                *place = Some(loose);
                return Ok(None);
            };
            if loose.terms.len() < pivot.terms.len() {
                loose.scale = arithmetic.minus_inverse_of_leading(&loose.terms);
                std::mem::swap(&mut loose, pivot);
            }
            let factor = &field.mul(&loose.terms.leading(), &pivot.scale);
            let shift = loose.terms.len() - pivot.terms.len();
            arithmetic.add_multiple(&mut loose.terms, factor, shift, &pivot.terms)?;
            arithmetic.add_multiple(&mut loose.aside, factor, shift / width, &pivot.aside)?;
            count += 1;
            if count % POLL_INTERVAL == 0 {
                computation.poll()?;
            }
        }
        Ok(Some(loose.aside))
    }
}
