//! Some vectors of a basis, from one or more additions.

use crate::{Matrix, Result, Selection, call::Computation, elimination::semi_echelon::PivotBlock};

#[derive(Clone)]
pub(super) struct Chunk {
    /// If the chunk is *folded*, only their entries at its pivots. The block has the others.
    pub vectors: Matrix,
    /// It works on the columns that earlier chunks have left without a pivot.
    pub block: PivotBlock,
}

impl Chunk {
    /// The vectors of this chunk and then those of the next. Neither is folded.
    pub fn followed_by(self, computation: &Computation, next: Self) -> Result<Self> {
        let block = self.block.followed_by(computation, &next.block)?;
        let (field, cols) = (self.vectors.field(), self.vectors.cols());
        Ok(Self { vectors: computation.stack(field, cols, &[&self.vectors, &next.vectors])?, block })
    }

    /// Frees most of the memory of the vectors, which have these pivots, if that has not been done.
    pub fn fold(&mut self, computation: &Computation, cols: usize, pivots: &[usize]) -> Result<()> {
        if self.vectors.cols() == cols {
            let pivots = Selection::new(cols, pivots.iter().copied())?;
            self.vectors = computation.keep_cols(&self.vectors, &pivots)?;
        }
        Ok(())
    }

    /// Makes the vectors whole again, if they are not. The `earlier` chunks have these pivots.
    pub fn unfold(&mut self, computation: &Computation, earlier: &Selection) -> Result<()> {
        if self.vectors.cols() < earlier.total() {
            let vectors = self.block.vectors(computation, &self.vectors)?;
            self.vectors = computation.with_zero_cols(vectors, earlier)?;
        }
        Ok(())
    }
}
