//! Remainders that are eliminated on disk. They are formed as they are written, and never held whole.

use std::sync::Arc;

use super::{
    active::Active,
    disk::{Choices, Disk, Step},
    eliminator::Eliminator,
    reduction::{Reduction, Remainder},
};
use crate::{
    Error, ErrorKind, Matrix, Options, Result, RowStream,
    base::fallible::try_collect,
    call::Computation,
    chief::{Goal, Outcome},
    matrix::{Bands, beside},
};

/// A remainder of fewer bytes than this is not worth keeping.
const TINY_BYTES: u128 = 1 << 20;

/// The rows of the remainder that are formed at once take this share of the memory, or so many bytes.
const CHUNK_SHARE: u64 = 8;
const CHUNK_BYTES: u64 = 64 << 20;

impl Eliminator<'_> {
    /// The disk, if there is one and a remainder is worth keeping there.
    pub fn disk_for(&self, remainder: &Remainder) -> Option<&dyn Disk> {
        let [rows, cols] = remainder.shape();
        let is_forced = self.computation.options.block_size != 0 && rows.min(cols) > 0;
        self.disk.filter(|_| is_forced || Matrix::bytes_for(self.field, rows, cols) >= TINY_BYTES)
    }

    /// The reduction that an earlier run chose for this step. If there was none, it is this one, which is then kept.
    pub fn settled(
        &self,
        disk: &dyn Disk,
        reduction: Reduction,
        step: Step,
        has_sides: bool,
    ) -> Result<Reduction> {
        let choices = Choices {
            cheap: try_collect(reduction.cheap.pivots.iter().copied())?,
            triangular: try_collect(reduction.triangular.iter().copied())?,
        };
        match disk.settle(step.name(reduction.order), &choices)? {
            Some(earlier) if earlier != choices => self.replay(&reduction, earlier, has_sides),
            _ => Ok(reduction),
        }
    }

    /// Eliminates the remainder of a settled reduction, with some right-hand sides beside it.
    pub fn eliminate_on_disk(
        &self,
        disk: &dyn Disk,
        reduction: &Reduction,
        sides: Option<&Matrix>,
        step: Step,
        goal: Goal,
    ) -> Result<Outcome> {
        let memory = disk.memory().map_or(CHUNK_BYTES, |memory| CHUNK_BYTES.min(memory / CHUNK_SHARE));
        let (name, mut remainder) = (step.name(reduction.order), self.stream(reduction, memory)?);
        let outcome = match sides {
            Some(sides) => {
                let mut system = beside(self.computation.cpu, &mut remainder, sides);
                disk.echelonize(self.computation, name, &mut system, goal)
            }
            None => disk.echelonize(self.computation, name, &mut remainder, goal),
        };
        outcome.map_err(|error| match error.kind() {
            ErrorKind::OutOfMemory => {
                Error::new(error.kind(), format!("for the remainder of the sparse phase, {error}"))
            }
            _ => error,
        })
    }

    /// Another reduction of the same matrix, by some choices.
    fn replay(&self, reduction: &Reduction, choices: Choices, has_sides: bool) -> Result<Reduction> {
        let (a, order) = (&reduction.original, reduction.order);
        let mut active = Active::new(self.scalars(), a, has_sides)?;
        let (mut terms, mut multiples) = (Vec::new(), Vec::new());
        for pivot in choices.cheap {
            active.eliminate(pivot, &mut terms, &mut multiples)?;
            self.computation.poll()?;
        }
        let reduction = Reduction::new(Arc::new(active.to_rows()?), order, choices.triangular)?;
        Ok(reduction.after(Arc::clone(a), active.taken))
    }

    /// The rows of a remainder, which are formed in chunks of about so many bytes.
    fn stream<'a>(&'a self, reduction: &'a Reduction, bytes: u64) -> Result<impl RowStream + 'a> {
        let ([rows, cols], transpose) = (reduction.remainder.shape(), reduction.active.transposed()?);
        let height = (u128::from(bytes) / Matrix::bytes_for(self.field, 1, cols).max(1)) as usize;
        let (mut first, mut chunk) = (0, Matrix::zero(self.field, 0, cols)?);
        Ok(Bands::new(self.field, rows, cols, move |band| {
            if band.end > first + chunk.rows() {
                first = band.start;
                chunk = Matrix::zero(self.field, 0, cols)?;
                let own = &reduction.remainder.rows[first..rows.min(first + height.max(band.len()))];
                // The stream is read within another call's jobs.
                chunk = self.computation.delegate(0.0, |options: &Options| {
                    Computation::run(options, 0.0, |computation| {
                        let eliminator = Eliminator::new(computation, self.codes, None)?;
                        computation.transpose(&eliminator.transposed_rows(reduction, &transpose, own)?)
                    })
                })?;
            }
            Ok(chunk.row_range(band.start - first..band.end - first).copy()?.into())
        }))
    }
}
