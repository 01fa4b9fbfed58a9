//! The linear system for the homomorphisms. Its unknowns are the coefficients of each seed's candidates.
//!
//! The stages are taken in *rounds*, so that few unknowns are open at once. A round solves some random relations of the
//! submodule so far, which nearly always say as much as all. Until the end, a solution is just a row of coefficients.
//! Then each is made a matrix and checked, and if one fails there are further rounds.

use std::ops::Range;

use super::{
    flat::put_flattened,
    presentation::{Presentation, Stage},
    relations::Relations,
};
use crate::{
    Matrix, Module, Natural, Origin, Output, Result,
    arithmetic::check_room,
    base::{
        fallible::{try_collect, try_push},
        memory,
    },
    call::Computation,
    chief::Input,
    matrix::{Cuts, Rng},
};

/// The equations of a round are at least so many for each open unknown, and for each dimension of the target.
const PER_UNKNOWN: usize = 2;
const PER_DIMENSION: usize = 8;

/// The images that are replayed at once take the room of so many generators.
const REPLAY_ROOM: usize = 2;

/// Where there are many solutions, so many random combinations of them are tried first.
const SAMPLE: usize = 8;

impl Presentation {
    /// A basis of the homomorphisms to the target.
    pub fn homomorphisms(&self, computation: &Computation, target: &Module) -> Result<Vec<Matrix>> {
        let (system, rng) = (System { computation, presentation: self, target }, &mut Rng::new(0));
        computation.expect_more(system.madds());
        let (mut solutions, mut taken, mut failures) = (Matrix::zero(target.field(), 0, 0)?, 0, 0);
        loop {
            let round = system.round_after(taken, solutions.rows());
            taken = round.end;
            solutions = system.solve(round, &solutions, failures, rng)?;
            if taken == self.stages.len() {
                match system.all_homomorphisms(&solutions, rng)? {
                    Some(maps) => return Ok(maps),
                    None => failures += 1,
                }
                computation.expect_more(system.madds());
            }
        }
    }
}

struct System<'a> {
    computation: &'a Computation<'a>,
    presentation: &'a Presentation,
    target: &'a Module,
}

impl System<'_> {
    /// The greater of the two dimensions.
    fn longest(&self) -> usize {
        self.presentation.source.dimension().max(self.target.dimension())
    }

    /// About the work of the replays, and of a last round with half of the unknowns. Each round adds its own system.
    fn madds(&self) -> f64 {
        let stages = self.presentation.stages.iter();
        let unknowns: usize = stages.clone().map(|stage| stage.candidates.rows()).sum();
        let images: usize = stages.map(|stage| stage.candidates.rows() * stage.vectors.len()).sum();
        let n = self.target.dimension() as f64;
        (1 + self.target.count()) as f64 * images as f64 * n * n + (unknowns as f64).powi(3) / 4.0
    }

    /// Each stage with the places of its unknowns.
    fn stages(&self) -> impl Iterator<Item = (&Stage, Range<usize>)> {
        self.presentation.stages.iter().scan(0, |end, stage| {
            let start = std::mem::replace(end, *end + stage.candidates.rows());
            Some((stage, start..*end))
        })
    }

    /// The stages that follow some which have so many solutions. No stage has more candidates than there is room for.
    fn round_after(&self, taken: usize, solutions: usize) -> Range<usize> {
        let mut room = Some(solutions.max(self.longest()));
        let fits = |stage: &&Stage| {
            room = room.and_then(|room| room.checked_sub(stage.candidates.rows()));
            room.is_some()
        };
        taken..taken + self.presentation.stages[taken..].iter().take_while(fits).count()
    }

    /// The number of relations for so many unknowns in a submodule, and of the columns that are kept of their defects.
    /// A defect may be confined to a few relations or a few columns, so failures lead from one extreme to the other.
    fn shape(&self, unknowns: usize, dimension: usize, failures: usize) -> [usize; 2] {
        let (all, n) = (self.target.count() * dimension, self.target.dimension());
        let first = (PER_UNKNOWN * unknowns).div_ceil(n).max(PER_DIMENSION).min(all);
        let next = |count: usize, _| if count == all { first } else { all.min(4 * count) };
        let count = (0..failures).fold(first, next);
        [count, (first * n).div_ceil(count)]
    }

    /// A basis of the solutions after a round, from one of those before it.
    fn solve(&self, round: Range<usize>, earlier: &Matrix, failures: usize, rng: &mut Rng) -> Result<Matrix> {
        let (computation, field, cpu) = (self.computation, self.target.field(), self.computation.cpu);
        let (last, places) = self.stages().nth(round.end - 1).expect("a round ends with a stage");
        let (old, unknowns) = (earlier.rows(), earlier.rows() + places.end - earlier.cols());
        if unknowns == 0 {
            return Matrix::zero(field, 0, places.end);
        }
        let [rows, cols] = self.shape(unknowns, last.vectors.end, failures);
        check_room(field, unknowns, rows * cols, "the linear system for the homomorphisms")?;
        // Forming the system and solving it both take a multiple of its size.
        computation.expect_more((earlier.cols() + unknowns) as f64 * unknowns as f64 * (rows * cols) as f64);
        let sides = [rows, last.vectors.end, cols];
        let relations = Relations::random(computation, self.presentation, self.target, sides, rng)?;

        // The system has a row for each earlier solution, and then one for each new candidate.
        let mut of_earlier = Matrix::zero(field, old, rows * cols)?;
        for (stage, places) in self.stages().take(round.start) {
            let (own, defects) =
                (earlier.col_range(cpu, places)?, |seeds| self.defects(&relations, stage, seeds));
            if own.rows() < own.cols() {
                of_earlier.add_scaled(
                    cpu,
                    &Natural::ONE,
                    &defects(&computation.product(&own, &stage.candidates)?)?,
                )?;
            } else {
                of_earlier = computation.add_product(of_earlier, &own, &defects(&stage.candidates)?)?;
            }
        }
        let new = self.presentation.stages[round]
            .iter()
            .map(|stage| self.defects(&relations, stage, &stage.candidates));
        let bands = [Ok(of_earlier)].into_iter().chain(new).collect::<Result<_>>()?;
        let mut system = Matrix::from_bands(field, rows * cols, bands)?;

        let null = computation.derive(Output::LeftNullspace, Input::Consumed(&mut system))?;
        let of_earlier = computation.product(&null.col_range(cpu, 0..old)?, earlier)?;
        Matrix::side_by_side(cpu, vec![of_earlier, null.col_range(cpu, old..unknowns)?])
    }

    /// The flattened defect of each map that takes a stage's seed to one of some rows, and the other seeds to zero.
    fn defects(&self, relations: &Relations, stage: &Stage, seeds: &Matrix) -> Result<Matrix> {
        let mut defects = Matrix::zero(seeds.field(), seeds.rows(), relations.equations())?;
        self.replay(stage, seeds, |first, block| {
            let put = |index, defect| put_flattened(self.computation, &mut defects, first + index, &defect);
            relations.each_defect(stage.vectors.clone(), &block, put)
        })?;
        Ok(defects)
    }

    /// The matrices of some solutions, if they are all homomorphisms.
    fn all_homomorphisms(&self, solutions: &Matrix, rng: &mut Rng) -> Result<Option<Vec<Matrix>>> {
        let (computation, source, field) = (self.computation, &self.presentation.source, self.target.field());
        let (count, m, n) = (solutions.rows(), source.dimension(), self.target.dimension());
        if count > 4 * SAMPLE {
            let sample = computation.product(&rng.matrix(field, SAMPLE, count)?, solutions)?;
            if self.all_homomorphisms(&sample, rng)?.is_none() {
                return Ok(None);
            }
        }
        memory::check(count as u128 * Matrix::bytes_for(field, m, n), || {
            "a basis of the homomorphisms".into()
        })?;
        computation.expect_more((count * (1 + source.count()) * (m + n)) as f64 * m as f64 * n as f64);
        let mut maps = Vec::new();
        while maps.len() < count {
            // The check holds a block several times over, so that is small beside the generators or the maps.
            let size = (self.longest() / m).max(maps.len() / 8);
            let block = self.matrices(&solutions.row_range(maps.len()..count.min(maps.len() + size)))?;
            if !source.commutes(computation, &block, self.target)? {
                return Ok(None);
            }
            block.into_iter().try_for_each(|map| try_push(&mut maps, map))?;
        }
        Ok(Some(maps))
    }

    /// The linear map that each row of coefficients stands for.
    fn matrices(&self, solutions: &Matrix) -> Result<Vec<Matrix>> {
        let (computation, inverse) = (self.computation, &self.presentation.inverse);
        let zero = |_| Matrix::zero(self.target.field(), inverse.rows(), self.target.dimension());
        let mut maps = (0..solutions.rows()).map(zero).collect::<Result<Vec<_>>>()?;
        for (stage, places) in self.stages() {
            let own = solutions.col_range(computation.cpu, places)?;
            let moved = try_collect((0..own.rows()).filter(|&row| own.support(row).is_some()))?;
            let seeds = computation.product(&computation.select_rows(&own, &moved)?, &stage.candidates)?;
            self.replay(stage, &seeds, |first, block| {
                let put = |(&map, images): (&usize, Matrix)| {
                    computation.insert(&mut maps[map], stage.vectors.start, 0, &images)
                };
                moved[first..].iter().zip(block).try_for_each(put)
            })?;
        }
        maps.into_iter().map(|images| computation.product(inverse, &images)).collect()
    }

    /// Finds the images of a stage's vectors for each row as that of its seed. They are handed over a block at a
    /// time, with the first row of that.
    fn replay(
        &self,
        stage: &Stage,
        seeds: &Matrix,
        mut take: impl FnMut(usize, Vec<Matrix>) -> Result<()>,
    ) -> Result<()> {
        let (computation, script) = (self.computation, &stage.script);
        for block in Cuts::of_size(seeds.rows(), REPLAY_ROOM * self.longest() / script.len()).ranges() {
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
