//! Running a program on sparse vectors, for null spaces that stay sparse.

use super::{
    columns::NullVectors,
    eliminator::Eliminator,
    program::Slot,
    reduction::Order,
    rows::{Rows, Term},
    scalars::Scalars,
    schur::Eliminated,
};
use crate::{
    Natural, Result, Selection, SparseMatrix,
    base::fallible::{try_collect, try_filled, try_push},
    matrix::bands,
};

/// The terms between two checks for cancellation.
const POLL_INTERVAL: usize = 1 << 18;

/// Sparse vectors may have this many entries, however little memory the dense ones take.
pub(super) const FEW_ENTRIES: usize = 1 << 25;

/// A sparse remnant may take this share of the time of the dense one, which is lost if it fills in.
const SPARSE_SHARE: f64 = 0.25;

/// Where the dense remnant cannot be held, a sparse one may have this many entries for each of the reduction.
const REMNANT_GROWTH: usize = 256;

/// The bytes for each of its entries, in all its copies.
pub(super) const ENTRY_BYTES: u64 = 48;

/// When to give up.
#[derive(Clone, Copy)]
pub(super) struct Limit {
    /// The entries that are held, and the terms that are added in all.
    pub entries: usize,
    pub terms: usize,
}

impl Eliminator<'_> {
    /// The remnant as sparse rows, if the pivots are leading ones and it does not fill in.
    pub fn sparse_remnant(
        &self,
        vectors: &NullVectors,
        eliminated: &Eliminated,
        pivots: &Selection,
    ) -> Result<Option<Rows>> {
        let (reduction, [rank, nullity]) = (&eliminated.reduction, [pivots.count(), pivots.rest()]);
        let terms = self.model.terms_in(SPARSE_SHARE * self.model.null_vectors(reduction, nullity));
        if reduction.order != Order::Leading || terms < reduction.entries() {
            return Ok(None);
        }
        let mut entries =
            SparseMatrix::most_entries(self.field, rank, nullity).max(reduction.entries() + nullity);
        if !self.fits([rank, nullity]) {
            entries = entries.min(FEW_ENTRIES.max(REMNANT_GROWTH * reduction.entries()));
        }
        if let Some(budget) = self.budget {
            entries = entries.min((budget / ENTRY_BYTES) as usize);
        }
        let outputs = try_collect(pivots.iter().map(|col| vectors.unknowns[col]))?;
        self.run_sparse(eliminated, vectors, &outputs, Limit { entries, terms })
    }

    /// The rows in some slots of the null vectors, each from left to right, unless they fill in beyond a limit.
    pub fn run_sparse(
        &self,
        eliminated: &Eliminated,
        vectors: &NullVectors,
        outputs: &[Slot],
        limit: Limit,
    ) -> Result<Option<Rows>> {
        let Some(mut slots) = self.first_slots(eliminated, vectors, limit)? else { return Ok(None) };
        let mut sum = Accumulator::new(self.scalars(), slots.cols())?;
        let (mut terms, mut next_poll, table_before) = (slots.entries(), 0, self.codes.bytes());
        for step in vectors.program.steps.iter() {
            terms += step.iter().map(|factor| 1 + slots.row(factor.at()).len()).sum::<usize>();
            let in_table = (self.codes.bytes() - table_before) / ENTRY_BYTES as usize;
            if terms > limit.terms || slots.entries() + in_table > limit.entries {
                return Ok(None);
            }
            sum.add_combination(step, &slots)?;
            slots.push(sum.drain())?;
            if terms >= next_poll {
                next_poll = terms + POLL_INTERVAL;
                self.codes.check()?;
                self.computation.poll()?;
            }
        }

        // Many outputs may be one slot.
        let entries = outputs.iter().map(|&slot| slots.row(slot as usize).len()).sum();
        if entries > limit.entries {
            return Ok(None);
        }
        let mut rows = Rows::with_capacity(outputs.len(), slots.cols(), entries)?;
        for &slot in outputs {
            rows.push(slots.row(slot as usize).iter().copied())?;
        }
        Ok(Some(rows))
    }

    /// Zero, the unit vectors, and the rows of the remainder's remnant.
    fn first_slots(
        &self,
        eliminated: &Eliminated,
        vectors: &NullVectors,
        limit: Limit,
    ) -> Result<Option<Rows>> {
        let mut slots = Rows::new(vectors.program.units);
        slots.push([])?;
        for index in 0..vectors.program.units as u32 {
            slots.push([Term { index, code: 1 }])?;
        }
        let inside = try_collect(vectors.outside.complement()?.iter())?;
        let remnant = eliminated.outcome.remnant.as_ref().expect("it was in the goal");
        for rows in bands(self.field, 0..remnant.rows.total(), inside.len()) {
            let band = remnant.band(self.computation.cpu, rows)?;
            if slots.entries() + band.count_non_zero() > limit.entries.min(limit.terms) {
                return Ok(None);
            }
            for row in (0..band.rows()).map(|row| band.row_range(row..row + 1)) {
                let term = |(_, col, number): (usize, usize, Natural)| Term {
                    index: inside[col] as u32,
                    code: self.codes.code(&number),
                };
                slots.push(row.non_zero_entries().map(term))?;
            }
            self.computation.poll()?;
        }
        Ok(Some(slots))
    }
}

/// A sum of sparse rows, held dense with a list of the places that were touched (Gustavson).
pub(super) struct Accumulator<'a> {
    scalars: Scalars<'a>,
    codes: Vec<u64>,
    touched: Vec<u32>,
}

impl<'a> Accumulator<'a> {
    pub fn new(scalars: Scalars<'a>, cols: usize) -> Result<Self> {
        Ok(Self { scalars, codes: try_filled(0, cols)?, touched: Vec::new() })
    }

    /// Adds a sparse row times a matrix.
    pub fn add_combination(&mut self, factors: &[Term], rows: &Rows) -> Result<()> {
        for factor in factors {
            for term in rows.row(factor.at()) {
                let code = &mut self.codes[term.at()];
                if *code == 0 {
                    try_push(&mut self.touched, term.index)?;
                }
                *code = self.scalars.add(*code, self.scalars.mul(factor.code, term.code));
            }
        }
        Ok(())
    }

    /// The terms of the sum, from left to right. It is zero again once all have been taken.
    pub fn drain(&mut self) -> impl Iterator<Item = Term> {
        self.touched.sort_unstable();
        let take = |index: u32| Term { index, code: std::mem::take(&mut self.codes[index as usize]) };
        self.touched.drain(..).map(take).filter(|term| term.code != 0)
    }
}
