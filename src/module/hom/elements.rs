//! The same elements of the algebra in any module, and their primary parts.
//!
//! The *primary part* of an irreducible polynomial p under A is the vectors that some power of p(A) maps to zero. Its
//! dimension is the degree of p times its multiplicity in the characteristic polynomial. A homomorphism maps it into
//! the primary part of the other module, and onto that of a quotient.

use std::cell::RefCell;

use super::HOM_PRODUCTS;
use crate::{
    Matrix, Module, Polynomial, Result,
    module::{
        meataxe::MeatAxe,
        words::{Word, Words},
    },
};

/// Elements are numbered from 0. Each is drawn, and each of its parts is found, when it is first asked for.
pub(in crate::module) struct Elements<'a> {
    meataxe: MeatAxe<'a>,
    pub module: &'a Module,
    drawn: RefCell<Vec<Drawn>>,
}

struct Drawn {
    matrix: Matrix,
    charpoly: Polynomial,
    parts: Vec<(Polynomial, Matrix)>,
}

impl<'a> Elements<'a> {
    pub fn new(meataxe: MeatAxe<'a>, module: &'a Module) -> Self {
        Self { meataxe, module, drawn: RefCell::default() }
    }

    /// Does something with an element.
    fn with<R>(&self, number: usize, work: impl FnOnce(&mut Drawn) -> Result<R>) -> Result<R> {
        let mut drawn = self.drawn.borrow_mut();
        while drawn.len() <= number {
            if !drawn.is_empty() {
                self.meataxe.computation.expect_more(HOM_PRODUCTS * self.module.cube());
            }
            let matrix =
                Words::new(self.meataxe, self.module, Word::first(self.module, drawn.len() as u64))?.last;
            let charpoly = self.meataxe.computation.charpoly(&matrix)?;
            drawn.push(Drawn { matrix, charpoly, parts: Vec::new() });
        }
        work(&mut drawn[number])
    }

    pub fn matrix(&self, number: usize) -> Result<Matrix> {
        self.with(number, |element| Ok(element.matrix.clone()))
    }

    pub fn charpoly(&self, number: usize) -> Result<Polynomial> {
        self.with(number, |element| element.charpoly.copy())
    }

    /// Whether a part has been found already.
    pub fn has_part(&self, number: usize, prime: &Polynomial) -> bool {
        self.drawn
            .borrow()
            .get(number)
            .is_some_and(|element| element.parts.iter().any(|(own, _)| own == prime))
    }

    /// A basis of a primary part.
    pub fn part(&self, number: usize, prime: &Polynomial) -> Result<Matrix> {
        let computation = self.meataxe.computation;
        self.with(number, |element| {
            if let Some((_, part)) = element.parts.iter().find(|(own, _)| own == prime) {
                return Ok(part.clone());
            }
            let dimension = prime.degree() * computation.multiplicities(&element.charpoly, &[prime])?[0];
            let (field, n) = (self.module.field(), self.module.dimension());
            let part = match dimension {
                0 => Matrix::zero(field, 0, n)?,
                _ if dimension == n => Matrix::identity(field, n)?,
                _ => computation.fitting(computation.value_at(prime, &element.matrix)?, dimension)?.0,
            };
            element.parts.push((prime.copy()?, part.clone()));
            Ok(part)
        })
    }
}
