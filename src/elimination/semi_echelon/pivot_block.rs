//! Some vectors of U, in the form in which they reduce other rows all at once.

use crate::{
    Matrix, Result, Selection,
    arithmetic::{assemble, map_bands},
    call::Computation,
};

#[derive(Clone)]
pub(crate) struct PivotBlock {
    /// The pivot columns.
    pub cols: Selection,
    /// The inverse of the vectors at those. It takes a row's entries there to its coordinates.
    inverse: Matrix,
    /// The negated vectors, at the other columns.
    minus_rest: Matrix,
}

impl PivotBlock {
    pub fn new(
        computation: &Computation,
        vectors: &Matrix,
        cols: Selection,
        inverse: Matrix,
    ) -> Result<Self> {
        let others = cols.complement()?;
        let minus_rest = map_bands(computation, vectors, others.count(), |cpu, band| {
            band.select_cols(cpu, &others)?.negated(cpu)
        })?;
        Ok(Self { cols, inverse, minus_rest })
    }

    /// The vectors again, given their entries at the pivots.
    pub fn vectors(&self, computation: &Computation, at_pivots: &Matrix) -> Result<Matrix> {
        assemble(computation, at_pivots.field(), [at_pivots.rows(), self.cols.total()], |cpu, rows| {
            let rest = self.minus_rest.row_range(rows.clone()).negated(cpu)?;
            Matrix::riffle_cols(cpu, &self.cols, Some(at_pivots.row_range(rows)), rest)
        })
    }

    /// The coordinates of some rows, and what is left of them at the other columns.
    pub fn reduce(&self, computation: &Computation, rows: Matrix) -> Result<(Matrix, Matrix)> {
        let at_pivots = computation.keep_cols(&rows, &self.cols)?;
        let rest = computation.keep_cols(&rows, &self.cols.complement()?)?;
        drop(rows);
        let coordinates = computation.product(&at_pivots, &self.inverse)?;
        drop(at_pivots);
        let rest = computation.add_product(rest, &coordinates, &self.minus_rest)?;
        Ok((coordinates, rest))
    }

    /// The inverse for these vectors and some more, which have their pivots among the other columns.
    pub fn inverse_with(
        &self,
        computation: &Computation,
        cols: &Selection,
        inverse: &Matrix,
    ) -> Result<Matrix> {
        let minus_corner = computation.keep_cols(&self.minus_rest, cols)?;
        let corner = computation.product(&self.inverse, &minus_corner)?;
        let corner = computation.product(&corner, inverse)?;
        let mut joint =
            Matrix::from_blocks(computation.cpu, self.inverse.clone(), Some(&corner), None, inverse.clone())?;
        joint.riffle_own_rows(&self.cols.union(cols)?.new_since(&self.cols)?)?;
        Ok(joint)
    }

    /// The block that does the work of this one and then that of another.
    pub fn followed_by(&self, computation: &Computation, next: &Self) -> Result<Self> {
        let top = computation.keep_cols(&self.minus_rest, &next.cols.complement()?)?;
        Ok(Self {
            cols: self.cols.union(&next.cols)?,
            inverse: self.inverse_with(computation, &next.cols, &next.inverse)?,
            minus_rest: computation.stack(top.field(), top.cols(), &[&top, &next.minus_rest])?,
        })
    }
}
