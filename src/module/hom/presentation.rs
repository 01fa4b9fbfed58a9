//! A module by its standard basis, from seeds that have few possible images in some target.

use std::ops::Range;

use super::elements::Elements;
use crate::{
    Basis, Matrix, Module, Origin, Polynomial, Result,
    algebra::products_of_value,
    base::fallible::{try_collect, try_push},
    call::Computation,
    chief::Input,
    matrix::Rng,
    module::{element::usual_degree, meataxe::MeatAxe},
};

/// What the primary parts of a prime take beside its value, in products.
const PARTS: f64 = 3.0;

/// A prime of the first element may take so many products. Each further element allows four times as many.
const FIRST_ALLOWANCE: f64 = 32.0;

pub(in crate::module) struct Presentation {
    pub(super) source: Module,
    pub stages: Vec<Stage>,
    /// The standard basis of the seeds, and its inverse.
    pub(super) basis: Matrix,
    pub(super) inverse: Matrix,
}

/// What one seed adds to the submodule of those before it.
pub(in crate::module) struct Stage {
    /// Its vectors in the standard basis. The first is the seed.
    pub(super) vectors: Range<usize>,
    /// Their script, in which they count from 0.
    pub(super) script: Vec<Origin>,
    /// Independent rows of the target, whose span holds the image of the seed under any homomorphism.
    pub candidates: Matrix,
}

impl Presentation {
    /// Neither module is zero.
    pub fn between(meataxe: MeatAxe, from: &Module, to: &Module) -> Result<Self> {
        let (source, target) = (Elements::new(meataxe, from), Elements::new(meataxe, to));
        Self::new(meataxe.computation, &source, if from == to { &source } else { &target })
    }

    pub fn new(computation: &Computation, source: &Elements, target: &Elements) -> Result<Self> {
        let (mut search, mut element) = (Search::new(computation, source, target)?, 0);
        while search.room() > 0 {
            let primes = search.cheap_primes(element)?;
            element += usize::from(primes.is_empty());
            for (prime, dimension) in primes {
                let room = search.room();
                search = search.spin_part(element, &prime)?;
                // Unless the part alone was added, those of other primes may have shrunk.
                if search.room() + dimension != room {
                    break;
                }
            }
        }
        let Search { script, seeds, .. } = search.with_fewer_unknowns()?;
        Self::of_seeds(computation, source.module, &script, seeds)
    }

    fn of_seeds(
        computation: &Computation,
        module: &Module,
        script: &[Origin],
        seeds: Vec<Seed>,
    ) -> Result<Self> {
        let rows = try_collect(seeds.iter().map(|seed| &seed.row))?;
        let basis =
            module.follow(computation, script, &computation.stack(module.field(), script.len(), &rows)?)?;
        let inverse = computation.inverse(&basis)?;

        let mut stages = Vec::new();
        for Seed { vectors, candidates, .. } in seeds {
            let own = |origin: &Origin| match *origin {
                Origin::Seed(_) => Origin::Seed(0),
                Origin::Image { vector, generator } => {
                    Origin::Image { vector: vector - vectors.start, generator }
                }
            };
            let script = try_collect(script[vectors.clone()].iter().map(own))?;
            try_push(&mut stages, Stage { vectors, script, candidates })?;
        }
        Ok(Self { source: module.clone(), stages, basis, inverse })
    }

    /// A row for each stage.
    pub fn seeds(&self, computation: &Computation) -> Result<Matrix> {
        computation
            .select_rows(&self.basis, &try_collect(self.stages.iter().map(|stage| stage.vectors.start))?)
    }
}

struct Seed {
    row: Matrix,
    vectors: Range<usize>,
    candidates: Matrix,
}

/// The search for seeds that generate the source.
struct Search<'a> {
    computation: &'a Computation<'a>,
    source: &'a Elements<'a>,
    target: &'a Elements<'a>,
    span: Basis,
    script: Vec<Origin>,
    seeds: Vec<Seed>,
}

impl<'a> Search<'a> {
    fn new(computation: &'a Computation, source: &'a Elements, target: &'a Elements) -> Result<Self> {
        let span = Basis::new(source.module.field(), source.module.dimension())?;
        Ok(Self { computation, source, target, span, script: Vec::new(), seeds: Vec::new() })
    }

    fn unknowns(&self) -> usize {
        self.seeds.iter().map(|seed| seed.candidates.rows()).sum()
    }

    /// Cheap seeds may lie in the radical, and then only add unknowns. Where those are many, the seeds are spun again
    /// from the last, which leaves out all that later ones generate.
    fn with_fewer_unknowns(self) -> Result<Self> {
        if self.unknowns() <= self.span.cols().max(self.target.module.dimension()) {
            return Ok(self);
        }
        let mut again = Self::new(self.computation, self.source, self.target)?;
        for seed in self.seeds.iter().rev() {
            again = again.spin(seed.row.clone(), &seed.candidates)?;
        }
        Ok(if again.unknowns() < self.unknowns() { again } else { self })
    }

    /// The dimension that is still to be spanned.
    fn room(&self) -> usize {
        self.span.cols() - self.span.dimension()
    }

    /// The primes whose parts are not yet in the span, the cheapest first, each with the dimension that is missing.
    /// Those are left out for which another element promises cheaper ones.
    fn cheap_primes(&self, element: usize) -> Result<Vec<(Polynomial, usize)>> {
        let Self { computation, source, target, .. } = *self;
        let on_quotient = match self.span.dimension() {
            0 => source.charpoly(element)?,
            _ => computation.charpoly(&self.span.on_quotient(computation, &source.matrix(element)?)?)?,
        };
        let growth = 2usize.saturating_pow(element as u32);
        let primes =
            computation.factor(&on_quotient, usual_degree(self.span.field()).saturating_mul(growth))?;
        let polynomials = Vec::from_iter(primes.iter().map(|(prime, _)| prime));
        let in_target = computation.multiplicities(&target.charpoly(element)?, &polynomials)?;

        // Each candidate takes a replay of the script.
        let replay = self.room() as f64 / self.span.cols().max(target.module.dimension()) as f64;
        let price = |(prime, multiplicity): (&Polynomial, usize)| {
            let is_known = target.has_part(element, prime);
            let parts = if is_known { 0.0 } else { PARTS + products_of_value(prime.degree()) as f64 };
            parts + (prime.degree() * multiplicity) as f64 * replay
        };
        let prices = Vec::from_iter(polynomials.into_iter().zip(in_target).map(price));
        let mut priced = Vec::from_iter(prices.into_iter().zip(primes));
        priced.retain(|(price, _)| *price <= FIRST_ALLOWANCE * (growth as f64).powi(2));
        priced.sort_by(|(one, _), (other, _)| one.total_cmp(other));
        let with_dimension = |(_, (prime, multiplicity)): (f64, (Polynomial, usize))| {
            let dimension = prime.degree() * multiplicity;
            (prime, dimension)
        };
        Ok(priced.into_iter().map(with_dimension).collect())
    }

    /// Spins random vectors of a primary part, until all of it is in the span.
    fn spin_part(mut self, element: usize, prime: &Polynomial) -> Result<Self> {
        let computation = self.computation;
        let (mut part, candidates) = (self.source.part(element, prime)?, self.target.part(element, prime)?);
        let mut rng = Rng::new(self.seeds.len() as u64);
        while part.rows() > 0 && self.room() > 0 {
            let (row, room) =
                (computation.product(&rng.matrix(part.field(), 1, part.rows())?, &part)?, self.room());
            self = self.spin(row, &candidates)?;
            if self.room() == room {
                let rest = self.span.rest_of(computation, part.clone())?;
                part = part
                    .select_rows(&computation.echelonize(Input::Matrix(&rest), Default::default())?.rows)?;
            }
        }
        Ok(self)
    }

    /// Makes a row the next seed, unless it is in the span.
    fn spin(mut self, row: Matrix, candidates: &Matrix) -> Result<Self> {
        let (first, generators) = (self.span.dimension(), self.source.module.prepared()?);
        (self.span, self.script) =
            self.computation.spin_further(self.span, self.script, row.clone(), generators, row.cols())?;
        if let Some(origin) = self.script.get_mut(first) {
            *origin = Origin::Seed(self.seeds.len());
            let seed = Seed { row, vectors: first..self.script.len(), candidates: candidates.clone() };
            try_push(&mut self.seeds, seed)?;
        }
        Ok(self)
    }
}
