//! A module as a direct sum of indecomposable ones.
//!
//! The endomorphisms are an algebra E, whose primitive idempotents project onto the summands. The images of the seeds
//! under E span a small space V that generates the module, so E acts faithfully there. The image of an idempotent in
//! V generates its summand, and conjugate ones give isomorphic summands.

use super::{
    chop::{Factor, named},
    definition::{Generator, Module},
    hom::{HOM_PRODUCTS, Presentation},
    idempotents::Class,
    meataxe::MeatAxe,
    subspace::Subspace,
};
use crate::{
    Matrix, Options, Result,
    base::fallible::{try_collect, try_push},
    call::Computation,
};

/// A module as a direct sum of indecomposable ones.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Decomposition {
    /// One for each isomorphism class, by rising dimension.
    pub summands: Vec<Factor>,
    /// Rows that are a basis for each copy of each of those in turn. [In that basis](Module::in_basis) the generators
    /// are block diagonal, with those of the summands as the blocks.
    pub basis: Matrix,
}

impl Module {
    /// The indecomposable summands. Each is proved to be so, and to be isomorphic to no other.
    ///
    /// Their bases and their letters depend on the seed, but not on the options or the processor. It takes the memory
    /// of the [endomorphisms](Module::endomorphisms).
    ///
    /// # Errors
    /// If memory runs out, or the computation is cancelled.
    pub fn decompose(&self, seed: u64, options: &Options) -> Result<Decomposition> {
        Computation::run(options, HOM_PRODUCTS * self.cube(), |computation| {
            MeatAxe::new(computation).decompose(self, seed)
        })
    }
}

impl MeatAxe<'_> {
    pub fn decompose(self, module: &Module, seed: u64) -> Result<Decomposition> {
        let (computation, field, n) = (self.computation, module.field(), module.dimension());
        if n == 0 {
            return Ok(Decomposition { summands: Vec::new(), basis: Matrix::zero(field, 0, 0)? });
        }
        let (vectors, action) = self.endomorphisms_on_seeds(module)?;
        let mut classes = Vec::new();
        for Class { degree, images } in self.idempotents(&action, seed)? {
            // Seeds that correspond under an isomorphism have the same script, and the same generators in its basis.
            let script = module.script(computation, &computation.product(&images[0], &vectors)?)?;
            let basis = |rows| module.follow(computation, &script, &computation.product(rows, &vectors)?);
            try_push(&mut classes, (images.iter().map(basis).collect::<Result<Vec<_>>>()?, degree))?;
        }

        classes.sort_by_key(|(copies, _)| copies[0].rows());
        let all = try_collect(classes.iter().flat_map(|(copies, _)| copies))?;
        let basis = computation.stack(field, n, &all)?;
        let diagonal = module.conjugated(computation, &basis, &computation.inverse(&basis)?)?;
        let (mut summands, mut first) = (Vec::new(), 0);
        for (copies, degree) in &classes {
            let block = first..first + copies[0].rows();
            let cut = |whole: &Generator| diagonal.dense(whole)?.submatrix(block.clone(), block.clone());
            let summand = diagonal.map(block.len(), |whole| cut(whole).map(Generator::Matrix))?;
            summands.push(named(&summands, summand, copies.len(), *degree));
            first += copies.len() * block.len();
        }
        Ok(Decomposition { summands, basis })
    }

    /// A basis of V, and a basis of E as it acts there.
    fn endomorphisms_on_seeds(self, module: &Module) -> Result<(Matrix, Module)> {
        let (computation, field, n) = (self.computation, module.field(), module.dimension());
        let presentation = Presentation::between(self, module, module)?;
        let maps = presentation.homomorphisms(computation, module)?;
        let (seeds, mut vectors) = (presentation.seeds(computation)?, Matrix::zero(field, 0, n)?);
        for block in maps.chunks(n / seeds.rows()) {
            let images = block.iter().map(|map| computation.product(&seeds, map));
            let all = [Ok(vectors)].into_iter().chain(images).collect::<Result<Vec<_>>>()?;
            vectors = computation.independent_rows(&computation.stack(field, n, &all)?)?;
        }
        let span = Subspace::spanned_by(computation, vectors)?;
        let vectors = span.basis(computation)?;
        let on_span =
            |map: Matrix| computation.product(&vectors, &computation.keep_cols(&map, &span.pivots)?);
        let generators =
            maps.into_iter().map(|map| on_span(map).map(Generator::Matrix)).collect::<Result<_>>()?;
        let action = Module::of(field, vectors.rows(), generators);
        Ok((vectors, action))
    }
}
