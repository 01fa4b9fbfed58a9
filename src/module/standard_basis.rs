//! The standard basis: the vectors of a spin as they came, without being reduced.
//!
//! Each is a seed or the image of an earlier one, as its *script* says. So a homomorphism maps it to what the same
//! script makes of the images of the seeds, and isomorphic modules have the same generators in corresponding bases.

use super::definition::Module;
use crate::{Error, Matrix, Options, Origin, Result, base::fallible::try_collect, call::Computation};

impl Module {
    /// The standard basis of the submodule that some rows generate, and its script.
    ///
    /// The independent seeds come first. Then, for each vector in turn, comes its image under each generator, if
    /// that is new.
    ///
    /// # Errors
    /// If the rows have another field or length, memory runs out, or the computation is cancelled.
    pub fn standard_basis(&self, seeds: &Matrix, options: &Options) -> Result<(Matrix, Vec<Origin>)> {
        self.check_vectors(seeds)?;
        Computation::run(options, 2.5 * self.cube(), |computation| {
            let script = self.script(computation, seeds)?;
            Ok((self.follow(computation, &script, seeds)?, script))
        })
    }

    /// The vectors that a script makes of some seeds.
    ///
    /// # Errors
    /// If it names a seed or a generator that is not there, or a vector that is not earlier. Also as for
    /// [`Module::standard_basis`].
    pub fn replay(&self, script: &[Origin], seeds: &Matrix, options: &Options) -> Result<Matrix> {
        self.check_vectors(seeds)?;
        for (step, origin) in script.iter().enumerate() {
            let (what, index, count) = match *origin {
                Origin::Seed(row) => ("seed", row, seeds.rows()),
                Origin::Image { vector, .. } if vector >= step => ("vector", vector, step),
                Origin::Image { generator, .. } => ("generator", generator, self.count()),
            };
            if index >= count {
                return Err(Error::invalid(format!(
                    "step {step} of the script needs {what} {index} (from 0), of only {count}"
                )));
            }
        }
        let madds = script.len() as f64 * (self.dimension() as f64).powi(2);
        Computation::run(options, madds, |computation| self.follow(computation, script, seeds))
    }

    pub(super) fn script(&self, computation: &Computation, seeds: &Matrix) -> Result<Vec<Origin>> {
        Ok(computation.spin_with_script(seeds.clone(), self.prepared()?, self.dimension())?.1)
    }

    /// All the steps that need only finished vectors are taken at once.
    pub(super) fn follow(
        &self,
        computation: &Computation,
        script: &[Origin],
        seeds: &Matrix,
    ) -> Result<Matrix> {
        let generators = self.prepared()?;
        let (mut vectors, mut done) = (Matrix::zero(self.field(), script.len(), self.dimension())?, 0);
        while done < script.len() {
            let is_ready =
                |origin: &&Origin| !matches!(origin, Origin::Image { vector, .. } if *vector >= done);
            let batch = &script[done..done + script[done..].iter().take_while(is_ready).count()];
            // The seeds are the first group, and each generator has one.
            let group_and_row = |origin: &Origin| match *origin {
                Origin::Seed(row) => (0, row),
                Origin::Image { vector, generator } => (1 + generator, vector),
            };
            let mut by_group = try_collect(batch.iter().map(group_and_row).zip(0..batch.len()))?;
            by_group.sort_unstable();
            for members in by_group.chunk_by(|((one, _), _), ((other, _), _)| one == other) {
                let (((group, _), _), rows) =
                    (members[0], try_collect(members.iter().map(|((_, row), _)| *row))?);
                let made = match group.checked_sub(1) {
                    Some(generator) => computation
                        .product_by(&computation.select_rows(&vectors, &rows)?, &generators[generator])?,
                    None => computation.select_rows(seeds, &rows)?,
                };
                for (row, (_, step)) in members.iter().enumerate() {
                    vectors.insert(computation.cpu, done + step, 0, &made.row_range(row..row + 1))?;
                }
            }
            done += batch.len();
            computation.poll()?;
        }
        Ok(vectors)
    }
}
