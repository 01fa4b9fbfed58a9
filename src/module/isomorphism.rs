//! Isomorphisms of any two modules.
//!
//! By the theorem of Krull and Schmidt, modules are isomorphic exactly if their indecomposable summands are. If two of
//! those are, their other homomorphisms are a proper subspace, so any basis holds an isomorphism.

use super::{
    chop::Factor,
    definition::Module,
    hom::HOM_PRODUCTS,
    meataxe::MeatAxe,
    recognition::{Candidate, Irreducible},
};
use crate::{Matrix, Options, Result, call::Computation};

impl Module {
    /// An invertible T with G T = T H for each generator G of this module and H of the other, or `None` if there is
    /// none. Both answers are proved. For reducible modules it takes the time and memory of [`Module::decompose`].
    ///
    /// # Errors
    /// If the fields or the numbers of generators differ, memory runs out, or the computation is cancelled.
    pub fn isomorphism(&self, other: &Self, options: &Options) -> Result<Option<Matrix>> {
        self.check_alike(other)?;
        if self.dimension() != other.dimension() {
            return Ok(None);
        }
        if self == other || self.dimension() == 0 {
            return Matrix::identity(self.field(), self.dimension()).map(Some);
        }
        Computation::run(options, 40.0 * self.cube(), |computation| {
            let meataxe = MeatAxe::new(computation);
            let (own, candidate) = (Candidate::new(meataxe, self)?, Candidate::new(meataxe, other)?);
            if !own.resembles(&candidate) {
                return Ok(None);
            }
            if let Some(mut own) = Irreducible::if_it_is(meataxe, own)? {
                return own.isomorphism(meataxe, &candidate);
            }
            computation.expect_only(3.0 * HOM_PRODUCTS * self.cube());
            meataxe.isomorphism_by_summands(self, other)
        })
    }
}

impl MeatAxe<'_> {
    fn isomorphism_by_summands(self, from: &Module, to: &Module) -> Result<Option<Matrix>> {
        let computation = self.computation;
        let (own, other) =
            (self.decompose(from, Module::DEFAULT_SEED)?, self.decompose(to, Module::DEFAULT_SEED)?);
        let mut images = Vec::new();
        for summand in &own.summands {
            let Some((map, first)) = self.partner(summand, &other.summands)? else { return Ok(None) };
            for start in (first..).step_by(map.rows()).take(summand.multiplicity) {
                images.push(computation.product(&map, &other.basis.row_range(start..start + map.rows()))?);
            }
        }
        let images = computation.stack(to.field(), to.dimension(), &images)?;
        computation.product(&computation.inverse(&own.basis)?, &images).map(Some)
    }

    /// An isomorphism to one of some summands that comes as often, and the first row of that one's bases.
    fn partner(self, summand: &Factor, others: &[Factor]) -> Result<Option<(Matrix, usize)>> {
        let numbers = |own: &Factor| (own.module.dimension(), own.multiplicity, own.degree);
        let (candidate, mut first) = (Candidate::new(self, &summand.module)?, 0);
        for other in others {
            if numbers(other) == numbers(summand)
                && candidate.resembles(&Candidate::new(self, &other.module)?)
            {
                for map in self.homomorphisms(&summand.module, &other.module)? {
                    if self.computation.rank(&map)? == map.rows() {
                        return Ok(Some((map, first)));
                    }
                }
            }
            first += other.multiplicity * other.module.dimension();
        }
        Ok(None)
    }
}
