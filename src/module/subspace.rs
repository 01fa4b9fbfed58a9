//! Submodules and quotients.
//!
//! With its pivot columns brought to the front, a subspace has the basis (I R), and the quotient has the other unit
//! vectors. If a generator with the blocks (A B; C D) leaves the subspace invariant, it acts there as A + R C, and on
//! the quotient as D - C R. Together that is at most a quarter of a product of generators.

use super::definition::{Generator, Module};
use crate::{
    Matrix, Options, Output, Result, Selection, base::fallible::try_collect, call::Computation, chief::Input,
};

/// A submodule, and the quotient by it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Split {
    /// The submodule's vectors, in reduced echelon form.
    pub basis: Matrix,
    /// The action on those.
    pub sub: Module,
    /// The action on the unit vectors at the columns without a pivot, rising.
    pub quotient: Module,
}

impl Module {
    /// The submodule that some rows generate, and the quotient by it.
    ///
    /// # Errors
    /// If the rows have another field or length, memory runs out, or the computation is cancelled.
    pub fn split(&self, seeds: &Matrix, options: &Options) -> Result<Split> {
        self.check_vectors(seeds)?;
        Computation::run(options, (self.count() + 1) as f64 * self.cube(), |computation| {
            let spun = computation.spin(seeds.clone(), self.prepared()?, self.dimension())?.vectors()?;
            let subspace = Subspace::spanned_by(computation, spun)?;
            let [sub, quotient] = subspace.split(computation, self)?;
            Ok(Split { basis: subspace.basis(computation)?, sub, quotient })
        })
    }
}

pub(super) struct Subspace {
    pub pivots: Selection,
    pub others: Selection,
    /// R and -R.
    rest: Matrix,
    minus_rest: Matrix,
}

impl Subspace {
    pub fn spanned_by(computation: &Computation, mut rows: Matrix) -> Result<Self> {
        let outcome = computation.echelonize(Input::Consumed(&mut rows), Output::goal(&[Output::Remnant]))?;
        let minus_rest = computation.output(&outcome, Output::Remnant)?;
        let rest = minus_rest.clone().negated(computation.cpu)?;
        Ok(Self { others: outcome.cols.complement()?, pivots: outcome.cols, rest, minus_rest })
    }

    /// The vectors whose dot products with all of these are zero. Its quotient has the basis that is dual to this
    /// one's, and its own basis is dual to that of this one's quotient.
    pub fn annihilator(&self, computation: &Computation) -> Result<Self> {
        let minus_rest = computation.transpose(&self.rest)?;
        let rest = minus_rest.clone().negated(computation.cpu)?;
        Ok(Self { pivots: self.others.clone(), others: self.pivots.clone(), rest, minus_rest })
    }

    pub fn basis(&self, computation: &Computation) -> Result<Matrix> {
        let mut basis = computation.with_zero_cols(self.rest.clone(), &self.pivots)?;
        basis.set_ones(self.pivots.iter().enumerate()).map(|()| basis)
    }

    /// The submodule and the quotient. The subspace is invariant.
    pub fn split(&self, computation: &Computation, module: &Module) -> Result<[Module; 2]> {
        let (mut on_sub, mut on_quotient) = (Vec::new(), Vec::new());
        for generator in &module.generators {
            let [sub, quotient] = self.action(computation, &module.dense(generator)?)?;
            on_sub.push(Generator::Matrix(sub));
            on_quotient.push(Generator::Matrix(quotient));
        }
        let field = module.field();
        Ok([
            Module::of(field, self.pivots.count(), on_sub),
            Module::of(field, self.others.count(), on_quotient),
        ])
    }

    /// The same for one matrix.
    pub fn action(&self, computation: &Computation, generator: &Matrix) -> Result<[Matrix; 2]> {
        let (at_pivots, at_others) = self.rows_of(computation, generator)?;
        let (a, c) = (
            computation.keep_cols(&at_pivots, &self.pivots)?,
            computation.keep_cols(&at_others, &self.pivots)?,
        );
        let d = computation.keep_cols(&at_others, &self.others)?;
        drop((at_pivots, at_others));
        Ok([computation.add_product(a, &self.rest, &c)?, computation.add_product(d, &c, &self.minus_rest)?])
    }

    /// The bases of the subspace and of the quotient, where the unit vectors stand for some rows.
    pub fn bases_among(&self, computation: &Computation, rows: &Matrix) -> Result<[Matrix; 2]> {
        let (at_pivots, at_others) = self.rows_of(computation, rows)?;
        Ok([computation.add_product(at_pivots, &self.rest, &at_others)?, at_others])
    }

    /// What a space with some independent rows has in the subspace, and its image in the quotient, as bases.
    pub fn parts_of(&self, computation: &Computation, rows: &Matrix) -> Result<[Matrix; 2]> {
        if rows.rows() == 0 {
            return Ok([
                Matrix::zero(rows.field(), 0, self.pivots.count())?,
                Matrix::zero(rows.field(), 0, self.others.count())?,
            ]);
        }
        let at_pivots = computation.keep_cols(rows, &self.pivots)?;
        let images = computation.add_product(
            computation.keep_cols(rows, &self.others)?,
            &at_pivots,
            &self.minus_rest,
        )?;
        let outcome =
            computation.echelonize(Input::Matrix(&images), Output::goal(&[Output::LeftNullspace]))?;
        let relations = computation.output(&outcome, Output::LeftNullspace)?;
        Ok([computation.product(&relations, &at_pivots)?, images.select_rows(&outcome.rows)?])
    }

    fn rows_of(&self, computation: &Computation, a: &Matrix) -> Result<(Matrix, Matrix)> {
        let chosen = |rows: &Selection| computation.select_rows(a, &try_collect(rows.iter())?);
        Ok((chosen(&self.pivots)?, chosen(&self.others)?))
    }
}
