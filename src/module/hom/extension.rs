//! The homomorphisms from a submodule, extended by one seed after the other.
//!
//! An extension is a combination of the maps so far, which are taken to be zero on the new vectors, and of the
//! candidates for the seed, which are zero on the others. Its defect is that combination of their defects, so a null
//! space gives all that have none. A few random relations nearly always say as much as all, which are then checked.

use super::{
    flat::{add_combinations, flattened},
    presentation::{Presentation, Stage},
    relations::Relations,
};
use crate::{
    Matrix, Module, Origin, Output, Result,
    arithmetic::Prepared,
    base::{
        fallible::{try_collect, try_push},
        memory,
    },
    call::Computation,
    chief::Input,
    matrix::{Cuts, Rng},
};

/// The random relations for each generator, at first.
const SKETCH: usize = 8;

/// The images that are replayed at once take the room of so many generators.
const REPLAY_ROOM: usize = 2;

impl Presentation {
    /// A basis of the homomorphisms to the target.
    pub fn homomorphisms(&self, computation: &Computation, target: &Module) -> Result<Vec<Matrix>> {
        let mut maps = self.images_of_basis(computation, target)?;
        let sides = (self.inverse.rows() as f64).powi(2) * target.dimension() as f64;
        computation.expect_more(maps.len() as f64 * sides);
        for map in &mut maps {
            *map = computation.product(&self.inverse, map)?;
        }
        Ok(maps)
    }

    /// The same, each as the images of the standard basis.
    pub fn images_of_basis(&self, computation: &Computation, target: &Module) -> Result<Vec<Matrix>> {
        let (generators, rng) = (&target.prepared()?, &mut Rng::new(0));
        let dimension = self.inverse.rows();
        let extend = |maps: Vec<Matrix>, stage: &Stage| {
            // A small submodule may have far more homomorphisms than the module, so their room grows by doubling.
            let height = stage.vectors.end.next_power_of_two().min(dimension);
            let grown = |map: Matrix| match height - map.rows() {
                0 => Ok(map),
                more => Matrix::stack(map, Matrix::zero(target.field(), more, target.dimension())?),
            };
            let maps = maps.into_iter().map(grown).collect::<Result<_>>()?;
            Extension { computation, target, generators, stage, dimension, height }.of(maps, rng)
        };
        self.stages.iter().try_fold(Vec::new(), extend)
    }
}

struct Extension<'a> {
    computation: &'a Computation<'a>,
    target: &'a Module,
    generators: &'a [Prepared],
    stage: &'a Stage,
    /// That of the source.
    dimension: usize,
    /// The rows of a map. Those beyond the stage are zero.
    height: usize,
}

impl Extension<'_> {
    /// A basis of the homomorphisms after the stage, from one of those before it.
    fn of(&self, mut maps: Vec<Matrix>, rng: &mut Rng) -> Result<Vec<Matrix>> {
        let (all, mut candidates, mut size) = (&self.stage.relations, self.stage.candidates.clone(), SKETCH);
        loop {
            let Some(sketch) = all.sketch(self.computation, size, rng)? else {
                return self.meeting(all, candidates, maps);
            };
            maps = self.meeting(&sketch, candidates.clone(), maps)?;
            if self.are_homomorphisms(&maps)? {
                return Ok(maps);
            }
            (candidates, size) = (candidates.row_range(0..0), 4 * size);
        }
    }

    fn are_homomorphisms(&self, maps: &[Matrix]) -> Result<bool> {
        for map in maps {
            let defect = self.stage.relations.defect(self.computation, self.generators, map)?;
            if defect.is_some_and(|defect| !defect.is_zero()) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A basis of the combinations of some candidates and some maps that meet the relations.
    fn meeting(&self, relations: &Relations, candidates: Matrix, maps: Vec<Matrix>) -> Result<Vec<Matrix>> {
        let (computation, field, n) = (self.computation, self.target.field(), self.target.dimension());
        // Maps that have no defect stay as they are.
        let (mut kept, mut to_mend, mut defects) = (Vec::new(), Vec::new(), Vec::new());
        self.replay(&candidates, |_, images| {
            let block = relations.defects(computation, self.generators, &images)?;
            block.into_iter().try_for_each(|defect| try_push(&mut defects, defect))
        })?;
        for map in maps {
            match relations.defect(computation, self.generators, &map)?.filter(|defect| !defect.is_zero()) {
                Some(defect) => {
                    try_push(&mut defects, defect)?;
                    try_push(&mut to_mend, map)?;
                }
                None => try_push(&mut kept, map)?,
            }
        }

        // The cleaner says which independent defects cancel each of the others.
        let mut system = flattened(computation, defects, field, relations.count() * n)?;
        let outcome =
            computation.echelonize(Input::Consumed(&mut system), Output::goal(&[Output::Cleaner]))?;
        let cleaner = computation.output(&outcome, Output::Cleaner)?;
        let new = candidates.rows();
        let seeds = Matrix::stack(candidates, Matrix::zero(field, to_mend.len(), n)?)?;
        let (independent, others) = seeds.extract_rows(&outcome.rows)?;
        let seeds = computation.add_product(others, &cleaner, &independent)?;

        let (first, of_candidates) = (kept.len(), outcome.rows.part(0..new)?);
        let fresh = of_candidates.rest() as u128 * Matrix::bytes_for(field, self.height, n);
        memory::check(fresh, || "a basis of the homomorphisms".into())?;
        for row in outcome.rows.complement()?.iter() {
            let map = match row.checked_sub(new) {
                Some(old) => to_mend[old].take()?,
                None => Matrix::zero(field, self.height, n)?,
            };
            try_push(&mut kept, map)?;
        }
        let terms = outcome.rows.iter().skip(of_candidates.count()).map(|row| to_mend[row - new].take());
        let factors = cleaner.col_range(computation.cpu, of_candidates.count()..cleaner.cols())?;
        add_combinations(computation, &mut kept[first..], &factors, terms.collect::<Result<_>>()?)?;
        self.add_images(&mut kept[first..], &seeds).map(|()| kept)
    }

    /// Gives each of some maps, which are zero on the stage, a row as the image of the seed.
    fn add_images(&self, maps: &mut [Matrix], seeds: &Matrix) -> Result<()> {
        let moved = try_collect((0..seeds.rows()).filter(|&row| seeds.support(row).is_some()))?;
        self.replay(&self.computation.select_rows(seeds, &moved)?, |first, block| {
            let put = |(&map, images): (&usize, Matrix)| {
                self.computation.insert(&mut maps[map], self.stage.vectors.start, 0, &images)
            };
            moved[first..].iter().zip(block).try_for_each(put)
        })
    }

    /// Finds the images of the stage's vectors for each row as that of the seed. They are handed over a block at a
    /// time, with the first row of that.
    fn replay(&self, seeds: &Matrix, mut take: impl FnMut(usize, Vec<Matrix>) -> Result<()>) -> Result<()> {
        let (computation, script) = (self.computation, &self.stage.script);
        let at_once = REPLAY_ROOM * self.dimension.max(self.target.dimension()) / script.len();
        for block in Cuts::of_size(seeds.rows(), at_once).ranges() {
            let count = block.len();
            let for_seed = |origin: Origin, seed: usize| match origin {
                Origin::Seed(_) => Origin::Seed(block.start + seed),
                Origin::Image { vector, generator } => {
                    Origin::Image { vector: vector * count + seed, generator }
                }
            };
            let steps = (0..script.len() * count).map(|step| for_seed(script[step / count], step % count));
            let all = self.target.follow(computation, &try_collect(steps)?, seeds)?;
            let of_seed =
                |seed| computation.select_rows(&all, &try_collect((seed..all.rows()).step_by(count))?);
            let images = (0..count).map(of_seed).collect::<Result<_>>()?;
            drop(all);
            take(block.start, images)?;
        }
        Ok(())
    }
}
