//! How the matrix is cut into blocks.

use super::Goal;
use crate::{Error, Field, Matrix, Result, matrix::Cuts, multiply};

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Chop {
    pub rows: Cuts,
    pub cols: Cuts,
}

/// The most jobs in a plan. So many take most of a gigabyte to schedule.
const MAX_JOBS: f64 = (1 << 23) as f64;

/// The most blocks along a side of an automatic chop.
const MAX_PARTS: usize = 48;

/// The blocks for each thread. The paper's average concurrency for a x a blocks is a^2 / 3, but
/// workers stay busy throughout only with this many (`make bench-replay`).
const BUSY_BLOCKS: f64 = 8.0;

/// Each worker holds about three blocks of its own. Above this size of block, that matters more
/// than the last bit of speed, and there are `BLOCKS_A_WORKER` blocks for each.
const LARGE_BLOCK_BYTES: f64 = (16 << 20) as f64;
const BLOCKS_A_WORKER: f64 = 18.0;

/// Over a wide field, a product of larger blocks would be cut into tiles of this side anyway.
const WIDE_SIDE: usize = 512;

impl Chop {
    /// Blocks of a forced size.
    pub fn with_size(rows: usize, cols: usize, size: usize) -> Result<Self> {
        let (a, b) = (rows.div_ceil(size), cols.div_ceil(size));
        if jobs(a, b) > MAX_JOBS {
            let sizes = std::iter::successors(Some(size), |size| Some(size + size.div_ceil(64)));
            let least =
                sizes.into_iter().find(|&size| jobs(rows.div_ceil(size), cols.div_ceil(size)) <= MAX_JOBS);
            return Err(Error::invalid(format!(
                "a block size of {size} cuts a {rows} x {cols} matrix into {a} x {b} blocks, whose plan \
                 would have {:.1e} jobs; use {} or more, or 0 to choose automatically",
                jobs(a, b),
                least.unwrap_or(rows.max(cols)),
            )));
        }
        Ok(Self { rows: Cuts::of_size(rows, size), cols: Cuts::of_size(cols, size) })
    }

    /// Roughly square blocks, as large as they can be while they keep the threads busy. Smaller
    /// first and last blocks, which the paper suggests, measured no better: idle workers share
    /// the products inside those blocks' ECH.
    pub fn automatic(field: &Field, rows: usize, cols: usize, threads: usize, goal: Goal) -> Self {
        let bytes = Matrix::bytes_for(field, rows, cols) as f64;
        // Converting to planes or residues weighs less in larger blocks. With the multiplier
        // to work on, a few workers stay busy with those too.
        let fewest = if threads == 1 || multiply::expands(field) && goal.multiplier {
            (threads as f64 + 1.0).powi(2)
        } else {
            f64::MAX
        };
        let busy = fewest.min(BUSY_BLOCKS * threads as f64);
        let blocks = busy.max((bytes / LARGE_BLOCK_BYTES).min(BLOCKS_A_WORKER * threads as f64));
        let least = if field.is_wide() { rows.div_ceil(WIDE_SIDE) * cols.div_ceil(WIDE_SIDE) } else { 1 };
        Self::into_about(field, rows, cols, blocks.max(least as f64), MAX_PARTS)
    }

    /// The largest blocks for a run on disk, whose reading and writing grow with the number of
    /// blocks along a side. That is worth some idle time.
    pub fn coarsest(field: &Field, rows: usize, cols: usize, threads: usize) -> Self {
        Self::into_about(field, rows, cols, BUSY_BLOCKS / 2.0 * threads as f64, MAX_PARTS)
    }

    /// At least about this many blocks, as nearly square as the matrix allows.
    pub fn into_about(field: &Field, rows: usize, cols: usize, blocks: f64, max_parts: usize) -> Self {
        // A side shorter than a square block is not cut, and the other one takes all the cuts.
        let side = (rows as f64 * cols as f64 / blocks).sqrt().max(rows.max(cols) as f64 / blocks);
        let cuts = |total: usize| {
            let parts = ((total as f64 / side - 0.01).ceil() as usize).clamp(1, max_parts);
            // Whole tiles of the kernels, at the expense of the last block. Those of GF(2) and
            // GF(3) are wide enough to be worth a block less.
            let (size, tile) =
                (total.div_ceil(parts), [256, 512].get(field.characteristic() as usize - 2).copied());
            let unit = tile
                .filter(|&tile| 2 * size > tile)
                .unwrap_or(0)
                .max((size / 16).next_power_of_two().clamp(64, 512));
            Cuts::of_size(total, size.next_multiple_of(unit))
        };
        Self { rows: cuts(rows), cols: cuts(cols) }
    }

    /// An upper bound on the jobs in the plan.
    pub fn jobs(&self) -> f64 {
        jobs(self.rows.parts(), self.cols.parts())
    }

    pub fn is_plannable(&self) -> bool {
        self.jobs() <= MAX_JOBS
    }
}

/// An upper bound on the jobs in the plan for a x b blocks.
fn jobs(a: usize, b: usize) -> f64 {
    let (a, b) = (a as f64, b as f64);
    let step_1 = a * b * (8.0 + 6.0 * (b - 1.0) / 2.0 + 7.0 * (a + 1.0) / 2.0);
    let step_3 = b + b * (b - 1.0) / 2.0 * (1.0 + a + (b + 1.0) / 3.0);
    step_1 + 2.0 * a * b + step_3
}
