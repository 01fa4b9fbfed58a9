//! The socle series and the radical series.
//!
//! The *socle* is the sum of the irreducible submodules, and so of the images of all homomorphisms from the
//! composition factors. The next layer is the socle of the quotient. The candidates for a homomorphism pass to that
//! quotient, so the large module's elements are looked at only once.
//!
//! The *radical* is the intersection of the maximal submodules. Its series has the annihilators of the socle series
//! of the transposed generators.

use super::{
    chop::{Composition, Factor},
    constructions::transposed_inverse,
    definition::Module,
    hom::{Elements, HOM_PRODUCTS, Presentation},
    meataxe::MeatAxe,
    subspace::Subspace,
};
use crate::{
    Matrix, Options, Output, Result, Selection, base::fallible::try_collect, call::Computation, chief::Input,
};

impl Module {
    /// The basis of the socle, in reduced echelon form.
    ///
    /// # Errors
    /// If memory runs out, or the computation is cancelled.
    pub fn socle(&self, options: &Options) -> Result<Matrix> {
        Computation::run(options, 2.0 * HOM_PRODUCTS * self.cube(), |computation| {
            computation.derive(Output::Rref, Input::Matrix(&MeatAxe::new(computation).socle(self)?))
        })
    }

    /// The same for the radical.
    ///
    /// # Errors
    /// As for [`Module::socle`].
    pub fn radical(&self, options: &Options) -> Result<Matrix> {
        Computation::run(options, 2.0 * HOM_PRODUCTS * self.cube(), |computation| {
            let socle = MeatAxe::new(computation).socle(&self.transposed(computation)?)?;
            let radical =
                Subspace::spanned_by(computation, socle)?.annihilator(computation)?.basis(computation)?;
            computation.derive(Output::Rref, Input::Matrix(&radical))
        })
    }

    /// A composition series that refines the socle series, with its basis. Its first [layer](Composition::layers) is
    /// the socle, the next is the socle of the quotient by that, and so on. Within a layer, the generators are block
    /// diagonal.
    ///
    /// The factors are those that [`Module::chop`] gives for this seed.
    ///
    /// # Errors
    /// If memory runs out, or the computation is cancelled.
    pub fn socle_series(&self, seed: u64, options: &Options) -> Result<Composition> {
        self.with_factors(seed, options, |meataxe, factors| meataxe.socle_series(self, factors, usize::MAX))
    }

    /// The same for the radical series. The last layer is the *head*, which is the quotient by the radical. The one
    /// before it is the head of the radical, and so on.
    ///
    /// # Errors
    /// As for [`Module::socle_series`].
    pub fn radical_series(&self, seed: u64, options: &Options) -> Result<Composition> {
        self.with_factors(seed, options, |meataxe, factors| meataxe.radical_series(self, factors))
    }

    fn with_factors(
        &self,
        seed: u64,
        options: &Options,
        find: impl FnOnce(MeatAxe, &[Factor]) -> Result<Series>,
    ) -> Result<Composition> {
        Computation::run(options, 2.0 * HOM_PRODUCTS * self.cube(), |computation| {
            let meataxe = MeatAxe::new(computation);
            let factors = meataxe.chop(self, seed, false)?.factors;
            let Series { layers, basis } = find(meataxe, &factors)?;
            let lengths = layers.iter().map(Vec::len).collect();
            Ok(Composition { factors, series: layers.concat(), layers: lengths, basis: Some(basis) })
        })
    }
}

/// From the bottom up.
struct Series {
    /// The places of each layer's factors among all.
    layers: Vec<Vec<usize>>,
    basis: Matrix,
}

impl MeatAxe<'_> {
    fn socle(self, module: &Module) -> Result<Matrix> {
        let factors = self.chop(module, Module::DEFAULT_SEED, false)?.factors;
        Ok(self.socle_series(module, &factors, 1)?.basis)
    }

    /// Up to so many layers, given the composition factors.
    fn socle_series(self, module: &Module, factors: &[Factor], most: usize) -> Result<Series> {
        let (computation, field, n) = (self.computation, module.field(), module.dimension());
        let target = Elements::new(self, module);
        let mut sought = Vec::new();
        for (place, factor) in factors.iter().enumerate() {
            let presentation = Presentation::new(computation, &Elements::new(self, &factor.module), &target)?;
            sought.push((place, factor.multiplicity, presentation));
        }
        drop(target);

        // The unit vectors of the quotient stand for those of the module at these places.
        let (mut quotient, mut places) = (module.clone(), try_collect(0..n)?);
        let (mut layers, mut bases) = (Vec::new(), Vec::new());
        while quotient.dimension() > 0 {
            let (mut layer, mut parts) = (Vec::new(), Vec::new());
            for (place, copies, presentation) in &mut sought {
                // The image of an irreducible module is either within those before it, or independent of them.
                let maps = presentation.homomorphisms(computation, &quotient)?;
                let images =
                    computation.independent_rows(&computation.stack(field, places.len(), &maps)?)?;
                let found = images.rows() / factors[*place].module.dimension();
                layer.extend(std::iter::repeat_n(*place, found));
                *copies -= found;
                parts.push(images);
            }
            let socle = computation.stack(field, places.len(), &parts)?;
            let gone = Selection::new(n, places.iter().copied())?.complement()?;
            bases.push(computation.with_zero_cols(socle.clone(), &gone)?);
            layers.push(layer);
            if layers.len() == most {
                break;
            }

            let socle = Subspace::spanned_by(computation, socle)?;
            [_, quotient] = socle.split(computation, &quotient)?;
            places = try_collect(socle.others.iter().map(|place| places[place]))?;
            sought.retain(|&(_, copies, _)| copies > 0);
            for stage in sought.iter_mut().flat_map(|(.., presentation)| &mut presentation.stages) {
                [_, stage.candidates] = socle.parts_of(computation, &stage.candidates)?;
            }
        }
        Ok(Series { layers, basis: computation.stack(field, n, &bases)? })
    }

    fn radical_series(self, module: &Module, factors: &[Factor]) -> Result<Series> {
        let computation = self.computation;
        let transposed =
            |own: &Factor| Ok(Factor { module: own.module.transposed(computation)?, ..own.clone() });
        let factors = factors.iter().map(transposed).collect::<Result<Vec<_>>>()?;
        let Series { mut layers, basis } =
            self.socle_series(&module.transposed(computation)?, &factors, usize::MAX)?;

        // The dual basis has the head first.
        let (dual, mut bases, mut first) = (transposed_inverse(computation, &basis)?, Vec::new(), 0);
        for layer in &layers {
            let dimension: usize = layer.iter().map(|&place| factors[place].module.dimension()).sum();
            bases.push(dual.row_range(first..first + dimension));
            first += dimension;
        }
        layers.reverse();
        bases.reverse();
        Ok(Series { layers, basis: computation.stack(module.field(), module.dimension(), &bases)? })
    }
}
