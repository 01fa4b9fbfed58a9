//! A sparse basis of a null space, for where the canonical one is too large to hold.
//!
//! Its pivots are chosen for a typical machine, so that it is the same on all.

use std::sync::Arc;

use super::{
    active::Active,
    cost::Model,
    eliminator::Eliminator,
    empty_lines::{Lines, is_mostly_empty, shrunk},
    gustavson::{FEW_ENTRIES, Limit},
    markowitz::Markowitz,
    reduction::{Order, Reduction},
    rows::Rows,
    schur::Eliminated,
};
use crate::{
    Error, ErrorKind, Result, SparseMatrix,
    call::Computation,
    chief::{Goal, Input},
    matrix::Codes,
};

impl Computation<'_> {
    /// Columns that are a basis of the vectors x with A x = 0.
    pub fn sparse_null_basis(&self, a: &SparseMatrix) -> Result<SparseMatrix> {
        // Each empty column gives a vector, but empty rows give nothing.
        let a = &match is_mostly_empty(a) {
            true => shrunk(a, &Lines::rows_of(a)?, &Lines::all(a.cols())?)?,
            false => a.clone(),
        };
        let model = Model::typical(self.options.tuning, a.field());
        Codes::scoped(a.field(), |codes| {
            let eliminator =
                Eliminator { computation: self, field: a.field(), codes, model, disk: None, budget: None };
            let eliminated = eliminator.with_cheap_pivots_only(Arc::new(Rows::of(a, codes)?))?;
            self.options.record_phases(eliminated.phases());
            eliminator.sparse_null_vectors(&eliminated)?.to_matrix(codes)
        })
    }
}

impl Eliminator<'_> {
    /// Triangular pivots would make the vectors longer.
    fn with_cheap_pivots_only(&self, a: Arc<Rows>) -> Result<Eliminated> {
        let active = Active::new(self.scalars(), &a, false)?;
        let mut markowitz = Markowitz::new(active, Order::Free, self.most_fill(&a).max(2 * a.entries()))?;
        markowitz.take_pivots(self.computation, &self.model, usize::MAX)?;
        let rest = Reduction::new(Arc::new(markowitz.active.to_rows()?), Order::Free, Vec::new())?;
        let reduction = rest.after(a, markowitz.into_taken());

        let goal = Goal::REMNANT;
        self.check_remainder(&reduction.remainder, 2)?;
        self.expect(self.model.dense(reduction.remainder.shape(), goal));
        let outcome = self.computation.echelonize(Input::Consumed(&mut self.remainder(&reduction)?), goal)?;
        Ok(Eliminated { reduction, outcome })
    }

    fn sparse_null_vectors(&self, eliminated: &Eliminated) -> Result<Rows> {
        let vectors = self.null_vectors(eliminated, &eliminated.pivot_cols()?)?;
        let (length, count) = (vectors.unknowns.len(), vectors.program.units);
        let entries = SparseMatrix::most_entries(self.field, length, count).max(FEW_ENTRIES);
        let rows =
            self.run_sparse(eliminated, &vectors, &vectors.unknowns, Limit { entries, terms: usize::MAX })?;
        rows.ok_or_else(|| fills_in(length, count, entries))
    }
}

fn fills_in(length: usize, count: usize, entries: usize) -> Error {
    let message = format!(
        "a sparse basis of these {count} vectors of length {length} fills in: with over {entries} entries, it takes \
         more memory than the dense one"
    );
    Error::new(ErrorKind::OutOfMemory, message)
}
