//! Spinning: the least invariant subspace that holds some seeds.
//!
//! The usual loop takes one vector of the basis at a time, and adds its image under each generator.
//! Here many vectors are multiplied at once, and their images are added in that same order.
//!
//! The result is the same if a vector is multiplied before it is reduced, since what reducing takes away
//! has had its images added already. For that reason, images of a vector that is not new do no harm either.
//! So where only a few vectors are ever waiting, as under a long cycle, spinning can look ahead.

mod orbit;

use super::{basis::Basis, quotient::band_height};
use crate::{
    Matrix, Options, Result, Selection, arithmetic::Prepared, base::fallible::try_push, call::Computation,
};
use orbit::Orbit;

/// The vectors that are multiplied beyond those that could fill the space, at first.
const SPARE: usize = 8;

/// After so many rounds in which one generator alone gave new vectors, it is expected to go on.
const ROUNDS_BEFORE_LOOKING_AHEAD: usize = 8;

/// With more waiting vectors, a round is fast enough as it is.
const MOST_CHAINS: usize = 128;

/// A spin that doubles its vectors is over by this round. Any other is worth packing its generators for.
const ROUND_OF_PACKING: usize = 20;

/// Where a vector of a spin comes from. A list of these is a *script*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    /// The seed in this row.
    Seed(usize),
    /// The image of an earlier vector under a generator.
    Image {
        /// Its place in the script, from 0.
        vector: usize,
        /// Its place among the generators, from 0.
        generator: usize,
    },
}

/// The least subspace that holds the rows of `seeds` and is invariant under the generators.
///
/// The seeds are added to the basis first. Then, for each of its vectors in turn, comes the image
/// under each generator. With a `bound`, that stops as soon as there are so many vectors.
///
/// # Errors
/// If a generator is not square or does not fit the seeds, memory runs out, or the computation is cancelled.
pub fn spin(
    seeds: &Matrix,
    generators: &[&Matrix],
    bound: Option<usize>,
    options: &Options,
) -> Result<Basis> {
    let basis = Basis::new(seeds.field(), seeds.cols())?;
    for generator in generators {
        basis.check_generator(generator)?;
    }
    let bound = bound.unwrap_or(usize::MAX).min(seeds.cols());
    let rows = if generators.is_empty() { 0.5 * seeds.rows() as f64 } else { 1.5 * seeds.cols() as f64 };
    let madds = rows * bound as f64 * seeds.cols() as f64;
    Computation::run(options, madds, |computation| {
        let generators = generators.iter().map(|generator| Prepared::new(generator));
        computation.spin(seeds.clone(), generators.collect::<Result<_>>()?, bound)
    })
}

impl Computation<'_> {
    /// The bound is at most the length of a vector.
    pub fn spin(&self, seeds: Matrix, generators: Vec<Prepared>, bound: usize) -> Result<Basis> {
        Ok(self.spin_with_script(seeds, generators, bound)?.0)
    }

    pub fn spin_with_script(
        &self,
        seeds: Matrix,
        generators: Vec<Prepared>,
        bound: usize,
    ) -> Result<(Basis, Vec<Origin>)> {
        self.spin_further(Basis::new(seeds.field(), seeds.cols())?, Vec::new(), seeds, generators, bound)
    }

    /// Goes on from an invariant subspace and its script.
    pub fn spin_further(
        &self,
        basis: Basis,
        script: Vec<Origin>,
        seeds: Matrix,
        generators: Vec<Prepared>,
        bound: usize,
    ) -> Result<(Basis, Vec<Origin>)> {
        let done = basis.dimension();
        let mut spin = Spin { computation: self, generators, basis, script, bound, done, spare: SPARE };
        for row in spin.add(seeds, |_| None)?.iter() {
            try_push(&mut spin.script, Origin::Seed(row))?;
        }
        let mut rounds = 0;
        // The one generator that has given the new vectors of the last rounds, and the number of those.
        let mut streak = None;
        while !spin.is_over() {
            self.poll()?;
            rounds += 1;
            spin.fit_packing(rounds >= ROUND_OF_PACKING)?;
            streak = match streak {
                Some((generator, ROUNDS_BEFORE_LOOKING_AHEAD)) => {
                    spin.look_ahead(generator).map(|()| None)?
                }
                Some((generator, length)) => {
                    spin.round()?.map(|sole| (sole, if sole == generator { length + 1 } else { 1 }))
                }
                None => spin.round()?.map(|sole| (sole, 1)),
            };
        }
        Ok((spin.basis, spin.script))
    }
}

struct Spin<'a> {
    computation: &'a Computation<'a>,
    generators: Vec<Prepared>,
    basis: Basis,
    script: Vec<Origin>,
    bound: usize,
    /// The vectors whose images have been added. The others are *waiting*.
    done: usize,
    spare: usize,
}

impl Spin<'_> {
    fn waiting(&self) -> usize {
        self.basis.dimension() - self.done
    }

    /// The vectors that may still be added.
    fn room(&self) -> usize {
        self.bound - self.basis.dimension()
    }

    fn is_over(&self) -> bool {
        self.generators.is_empty() || self.waiting() == 0 || self.room() == 0
    }

    /// The most vectors whose images are held at once.
    fn most_vectors(&self) -> usize {
        (2 * band_height(self.basis.cols())).div_ceil(self.generators.len())
    }

    /// [`Basis::extend`], which also stops at the bound.
    fn add(&mut self, rows: Matrix, stop: impl FnOnce(&Selection) -> Option<usize>) -> Result<Selection> {
        let room = self.room();
        let stop_at_bound_too = |new: &Selection| stop(new).into_iter().chain(new.iter().nth(room)).min();
        self.basis.extend(self.computation, rows, stop_at_bound_too)
    }

    /// Keeps as many generators packed as fit in the memory that the basis has yet to take.
    fn fit_packing(&mut self, may_pack: bool) -> Result<()> {
        let still_to_take = Matrix::bytes_for(self.basis.field(), self.room(), self.basis.cols()) * 3 / 2;
        let mut room = still_to_take.max(self.computation.options.tuning.recycled_bytes as u128);
        let rows = self.waiting();
        for generator in &mut self.generators {
            if generator.bytes() > room {
                *generator = generator.unpacked();
            } else if may_pack {
                self.computation.pack(generator, rows, room)?;
            }
            room -= generator.bytes();
        }
        Ok(())
    }

    /// Adds the images of the waiting vectors, or of some. If those were few, and each had one new image,
    /// under the same generator, it returns that.
    fn round(&mut self) -> Result<Option<usize>> {
        let count = self.generators.len();
        let waiting = self.waiting();
        let enough = self.room().div_ceil(count) + self.spare;
        let taken = waiting.min(enough).min(self.most_vectors());
        if taken == enough {
            // If these do not fill the space, it may be a little smaller, and all vectors have to be taken.
            self.spare *= 4;
        }
        let vectors = self.basis.vector_range(self.computation, self.done..self.done + taken)?;
        let images = self.images(vectors, None)?;
        let new = self.add(images, |_| None)?;
        for image in new.iter() {
            try_push(
                &mut self.script,
                Origin::Image { vector: self.done + image / count, generator: image % count },
            )?;
        }
        self.done += taken;

        if new.count() != waiting || waiting > MOST_CHAINS {
            return Ok(None);
        }
        let mut generators = new.iter().map(|image| image % count);
        Ok(generators.next().filter(|&first| generators.all(|other| other == first)))
    }

    /// Goes on for as long as one generator alone gives each waiting vector a successor. A *level* is what
    /// one round would add. More and more levels are added at once.
    fn look_ahead(&mut self, generator: usize) -> Result<()> {
        let count = self.generators.len();
        let chains = self.waiting();
        let in_level = chains * count;
        let waiting = self.basis.vector_range(self.computation, self.done..self.done + chains)?;
        let only_permutes = self.generators.iter().all(|other| matches!(other, Prepared::Permutation(..)));
        if !only_permutes && self.computation.is_thin_and_sparse(&waiting) {
            // Rounds take next to no time, as under a Jordan block or monomial matrices.
            return Ok(());
        }
        let mut orbit = Orbit::new(self.computation, waiting, &self.generators[generator]);
        // A sixteenth of the space is enough for fast products, and adds little to the memory.
        let most_vectors = band_height(self.basis.cols() / 4).min(self.most_vectors());
        let mut levels = ROUNDS_BEFORE_LOOKING_AHEAD / 2;
        loop {
            levels = (levels + levels.div_ceil(2)).min(most_vectors.min(self.room()).div_ceil(chains));
            let path = orbit.advance(self.computation, levels, self.room())?;
            let vectors = path.row_range(0..path.rows() - chains);
            let successors = path.row_range(chains..path.rows());
            let images = self.images(vectors, Some((generator, successors)))?;
            drop(path);

            // A new image under another generator has images of its own in the next level.
            let surprise = |new: &Selection| new.iter().find(|image| image % count != generator);
            let end_of_level = |image: usize| (image + 1).next_multiple_of(in_level);
            let new = self.add(images, |new| surprise(new).map(end_of_level))?;
            self.record_levels(&new, generator, chains)?;
            let in_last_level = new.iter().filter(|image| image + in_level >= new.total()).count();
            self.done = self.basis.dimension() - in_last_level;
            if self.is_over() || in_last_level != chains || surprise(&new).is_some() {
                drop(orbit);
                return self.basis.unfold(self.computation);
            }
            if !only_permutes {
                // That leaves room for the powers.
                self.basis.fold(self.computation)?;
                self.fit_packing(false)?;
            }
        }
    }

    /// Adds the new images of some levels to the script. A chain may end, but then has no new images any more.
    fn record_levels(&mut self, new: &Selection, successor: usize, chains: usize) -> Result<()> {
        let count = self.generators.len();
        let mut last_of_chain = Vec::from_iter(self.done..self.done + chains);
        let mut in_level = last_of_chain.clone();
        let mut level = 0;
        for image in new.iter() {
            let (row, generator) = (image / count, image % count);
            if std::mem::replace(&mut level, row / chains) != row / chains {
                in_level.clone_from(&last_of_chain);
            }
            if generator == successor {
                last_of_chain[row % chains] = self.script.len();
            }
            try_push(&mut self.script, Origin::Image { vector: in_level[row % chains], generator })?;
        }
        Ok(())
    }

    /// The images of the first row under each generator, then those of the second, and so on. Those under one
    /// generator may be `known`.
    fn images(&self, vectors: Matrix, known: Option<(usize, Matrix)>) -> Result<Matrix> {
        let under = |(i, generator)| match &known {
            Some((which, images)) if *which == i => Ok(images.clone()),
            _ => self.computation.product_by(&vectors, generator),
        };
        let parts = self.generators.iter().enumerate().map(under).collect::<Result<Vec<_>>>()?;
        drop(vectors);
        self.computation.interleave(&parts)
    }
}
