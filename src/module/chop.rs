//! The composition factors of a module.
//!
//! A piece that is isomorphic to a known factor is done. Any other is tested, and is either a new factor or falls
//! into a submodule and a quotient. Submodules go first, so the factors come in the order of a composition series.

use super::{
    definition::Module,
    element::Element,
    meataxe::{MeatAxe, Notes},
    recognition::{Candidate, Irreducible},
};
use crate::{Matrix, Options, Result, base::fallible::try_push, call::Computation, matrix::Rng};

/// About the products that a piece and all its own pieces take.
const PRODUCTS: f64 = 30.0;

/// The composition factors of a module.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Composition {
    /// One for each isomorphism class, by rising dimension.
    pub factors: Vec<Factor>,
    /// A composition series from the bottom up, as places among the `factors`.
    pub series: Vec<usize>,
    /// The number of those in each layer, from the bottom up. A layer is the direct sum of its factors. In a
    /// [chop](Module::chop), each has one.
    pub layers: Vec<usize>,
    /// If it was asked for, rows that are a basis for each term of that series in turn. [In that
    /// basis](Module::in_basis) the generators are block lower triangular, with those of the factors on the diagonal.
    pub basis: Option<Matrix>,
}

/// An irreducible module as a composition factor of another, or an indecomposable one as a direct summand.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Factor {
    /// Its dimension, and letters that tell it from others of that dimension: `22a`, `22b` and so on.
    pub name: String,
    /// Its generators.
    pub module: Module,
    /// How often it comes in a composition series, or in the direct sum.
    pub multiplicity: usize,
    /// The [degree of its splitting field](Module::splitting_degree). For a summand, that is the dimension of its
    /// endomorphisms modulo the nilpotent ones.
    pub degree: usize,
}

impl Module {
    /// The composition factors, and on request a basis that is adapted to a composition series.
    ///
    /// Their bases, their letters and the series depend on the seed, but not on the options or the processor. Another
    /// version of pge may choose others.
    ///
    /// # Errors
    /// If memory runs out, or the computation is cancelled.
    pub fn chop(&self, seed: u64, with_basis: bool, options: &Options) -> Result<Composition> {
        self.chop_with(seed, with_basis, None, options)
    }

    pub(crate) fn chop_with(
        &self,
        seed: u64,
        with_basis: bool,
        notes: Option<&dyn Notes>,
        options: &Options,
    ) -> Result<Composition> {
        Computation::run(options, PRODUCTS * self.cube(), |computation| {
            MeatAxe { computation, notes }.chop(self, seed, with_basis)
        })
    }
}

impl MeatAxe<'_> {
    pub fn chop(self, module: &Module, seed: u64, with_basis: bool) -> Result<Composition> {
        let (computation, field, n) = (self.computation, module.field(), module.dimension());
        let basis = with_basis.then(|| Matrix::identity(field, n)).transpose()?;
        let mut chop = Chop {
            meataxe: self,
            rng: Rng::new(seed),
            pending: Vec::from_iter((n > 0).then(|| Piece { module: module.clone(), element: None, basis })),
            factors: Vec::new(),
            series: Vec::new(),
            bases: Vec::new(),
        };
        computation.step(PRODUCTS * module.cube(), || chop.take_all())?;
        let basis = with_basis.then(|| computation.stack(field, n, &chop.bases)).transpose()?;
        chop.into_composition(basis)
    }
}

/// A quotient of two terms of the series.
struct Piece {
    module: Module,
    element: Option<Element>,
    /// The vectors of the whole module that its unit vectors stand for.
    basis: Option<Matrix>,
}

struct Chop<'a> {
    meataxe: MeatAxe<'a>,
    rng: Rng,
    /// The lowest is last.
    pending: Vec<Piece>,
    /// In the order in which they were found, as is the series.
    factors: Vec<Irreducible>,
    series: Vec<usize>,
    bases: Vec<Matrix>,
}

impl Chop<'_> {
    fn take_all(&mut self) -> Result<()> {
        while let Some(piece) = self.pending.pop() {
            self.take(piece)?;
            let pending = self.pending.iter().map(|piece| PRODUCTS * piece.module.cube());
            self.meataxe.computation.expect_only(pending.sum());
        }
        Ok(())
    }

    fn take(&mut self, Piece { module, element, basis }: Piece) -> Result<()> {
        let (meataxe, computation) = (self.meataxe, self.meataxe.computation);
        computation.poll()?;
        let candidate = Candidate::new(meataxe, &module)?;
        for index in 0..self.factors.len() {
            if let Some(isomorphism) = self.factors[index].isomorphism(meataxe, &candidate)? {
                return self.add_to_series(
                    index,
                    basis.map(|basis| computation.product(&isomorphism, &basis)).transpose()?,
                );
            }
        }
        let (element, found) = meataxe.test(&module, element, &mut self.rng)?;
        let Some(found) = found else {
            try_push(&mut self.factors, Irreducible::new(candidate, element))?;
            return self.add_to_series(self.factors.len() - 1, basis);
        };

        let modules = found.subspace.split(computation, &module)?;
        drop(module);
        let elements = found.hand_down(meataxe, element)?;
        let bases = basis.map(|basis| found.subspace.bases_among(computation, &basis)).transpose()?;
        let bases = bases.map_or([None, None], |bases| bases.map(Some));
        for ((module, element), basis) in modules.into_iter().zip(elements).zip(bases).rev() {
            try_push(&mut self.pending, Piece { module, element: Some(element), basis })?;
        }
        Ok(())
    }

    fn add_to_series(&mut self, factor: usize, basis: Option<Matrix>) -> Result<()> {
        basis.map_or(Ok(()), |basis| try_push(&mut self.bases, basis))?;
        try_push(&mut self.series, factor)
    }

    /// Sorts the factors, and names them.
    fn into_composition(self, basis: Option<Matrix>) -> Result<Composition> {
        let mut found = Vec::from_iter(self.factors.into_iter().enumerate());
        found.sort_by_key(|(_, factor)| factor.module.dimension());
        let (mut factors, mut places) = (Vec::<Factor>::new(), vec![0; found.len()]);
        for (index, mut factor) in found {
            let degree = factor.degree(self.meataxe)?;
            places[index] = factors.len();
            factors.push(named(&factors, factor.module, 0, degree));
        }
        let series = Vec::from_iter(self.series.into_iter().map(|index| places[index]));
        series.iter().for_each(|&place| factors[place].multiplicity += 1);
        Ok(Composition { factors, layers: vec![1; series.len()], series, basis })
    }
}

/// The next of some factors, which rise by dimension.
pub(super) fn named(earlier: &[Factor], module: Module, multiplicity: usize, degree: usize) -> Factor {
    let dimension = module.dimension();
    let index = earlier.len() - earlier.partition_point(|other| other.module.dimension() < dimension);
    Factor { name: format!("{dimension}{}", letters(index)), module, multiplicity, degree }
}

/// a to z, and then aa, ab and so on.
fn letters(index: usize) -> String {
    let before = if index < 26 { String::new() } else { letters(index / 26 - 1) };
    format!("{before}{}", char::from(b'a' + (index % 26) as u8))
}
