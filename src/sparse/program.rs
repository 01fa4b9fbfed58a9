//! Straight-line programs on vectors: each step is a linear combination of earlier ones.
//!
//! Substituting back into sparse rows is such a program. `strips` runs one on dense vectors, and `gustavson` on
//! sparse ones.

use super::{
    reduction::Pivot,
    rows::{Rows, Term},
    scalars::Scalars,
};
use crate::{Error, Result};

/// The number of a vector. After zero come the unit vectors, the vectors that are given, and the steps.
pub(super) type Slot = u32;

pub(super) const ZERO: Slot = 0;

pub(super) struct Program<'a> {
    scalars: Scalars<'a>,
    pub units: usize,
    pub given: usize,
    /// The slots and factors of each step.
    pub steps: Rows,
}

fn slot(number: usize) -> Result<Slot> {
    Slot::try_from(number).map_err(|_| Error::invalid("a sparse system has more than 2^32 rows and columns"))
}

impl<'a> Program<'a> {
    /// A program that starts from the first `units` unit vectors, and from so many given ones.
    pub fn new(scalars: Scalars<'a>, units: usize, given: usize) -> Result<Self> {
        slot(units + given)?;
        Ok(Self { scalars, units, given, steps: Rows::new(0) })
    }

    pub fn unit(&self, index: usize) -> Slot {
        (1 + index) as Slot
    }

    pub fn given(&self, index: usize) -> Slot {
        (1 + self.units + index) as Slot
    }

    pub fn slots(&self) -> usize {
        1 + self.units + self.given + self.steps.rows()
    }

    /// A sum of multiples of some slots. Factors are not zero.
    pub fn sum(&mut self, terms: impl Iterator<Item = (Slot, u64)> + Clone) -> Result<Slot> {
        let terms = terms.filter(|&(slot, _)| slot != ZERO);
        let mut start = terms.clone();
        match (start.next(), start.next()) {
            (None, _) => Ok(ZERO),
            (Some((only, 1)), None) => Ok(only),
            _ => {
                self.steps.push(terms.map(|(index, code)| Term { index, code }))?;
                slot(self.slots() - 1)
            }
        }
    }

    /// A row times the unknowns, less a right-hand side.
    pub fn residual(&mut self, row: &[Term], unknowns: &[Slot], side: Slot) -> Result<Slot> {
        let terms = row.iter().map(|term| (unknowns[term.at()], term.code));
        self.sum(terms.chain([(side, self.scalars.neg(1))]))
    }

    /// Sets the unknown of a pivot, which was zero, so that the residual of its row is zero.
    pub fn substitute(
        &mut self,
        pivot: Pivot,
        row: &[Term],
        unknowns: &mut [Slot],
        side: Slot,
    ) -> Result<()> {
        let scalars = self.scalars;
        let scale = scalars.negative_inverse(pivot.code(row));
        let terms = row.iter().map(|term| (unknowns[term.at()], scalars.mul(term.code, scale)));
        unknowns[pivot.col as usize] = self.sum(terms.chain([(side, scalars.neg(scale))]))?;
        Ok(())
    }
}
