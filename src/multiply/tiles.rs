//! How a product is cut for several workers, be they idle ones that help or those that take its jobs.
//!
//! Each tile of C packs all its rows of A and all its columns of B. The kernel says what that costs.
//! A square tile also keeps the most levels of Strassen-Winograd. The cut is the one that ends soonest.

use super::{estimate::Estimate, even_part};
use crate::{
    context::tuning::Tuning,
    field::Modulus,
    kernels::{Cpu, Overhead},
};

/// Few rows wait for B. Starting on a row of it then takes as long as reading this many bits more.
const ROW_START_BITS: usize = 4096;

/// All the layers together take at most this share of the factors' memory.
const LAYERS_SHARE: f64 = 0.25;

/// The sides of a piece. If its depth is less than the product's, the pieces form *layers* that are summed.
#[derive(Clone, Copy)]
pub(crate) struct Tile {
    pub height: usize,
    pub depth: usize,
    pub width: usize,
}

/// The cuts of a product with some sides.
pub(crate) struct Cutter<'a> {
    estimate: Estimate<'a>,
    sides: [usize; 3],
    overhead: Overhead,
    /// Tiles are a multiple of this many rows and columns.
    row_unit: usize,
    col_unit: usize,
}

impl<'a> Cutter<'a> {
    pub fn new(cpu: Cpu, tuning: &'a Tuning, modulus: &'a Modulus, sides: [usize; 3]) -> Self {
        let [rows, ..] = sides;
        let kernel = cpu.kernel(modulus, rows);
        let blocking = kernel.blocking(cpu.caches, 1, 1);
        let mut overhead = kernel.overhead();
        if rows <= tuning.bucket_rows {
            overhead.left = (ROW_START_BITS / modulus.lane_bits()) as f64;
        }
        overhead.left *= tuning.overheads;
        // Planes and residues are converted 64 columns at a time.
        let col_unit = 64usize.next_multiple_of(blocking.tile_cols);
        let estimate = Estimate { cpu, tuning, modulus };
        Self { estimate, sides, overhead, row_unit: blocking.tile_rows, col_unit }
    }

    /// For tiles that Strassen-Winograd will halve.
    pub(super) fn for_halving(self) -> Self {
        Self { row_unit: 2, col_unit: 2 * self.col_unit, ..self }
    }

    /// A width of at least so many columns, from which packing A costs no more than a tenth of the time.
    pub fn efficient_width(&self, cols: usize) -> usize {
        cols.max((10.0 * self.overhead.left) as usize).max(1).next_multiple_of(self.col_unit)
    }

    /// The best cut of C alone.
    pub fn tile(&self, workers: usize) -> Tile {
        self.fastest(self.cuts(workers, 1), workers)
    }

    /// The best cut of all three sides. Only a small C gets layers.
    pub fn layered_tile(&self, workers: usize) -> Tile {
        let [rows, depth, cols] = self.sides.map(|side| side as f64);
        let most_layers = (LAYERS_SHARE * (rows + cols) * depth / (rows * cols)) as usize;
        let levels = 0..=most_layers.clamp(1, workers).ilog2();
        self.fastest(levels.flat_map(|level| self.cuts(workers, 1 << level)), workers)
    }

    fn cuts(&self, workers: usize, layers: usize) -> impl Iterator<Item = Tile> {
        let [rows, depth, cols] = self.sides;
        let in_layer = workers / layers;
        (1..=in_layer).map(move |across| Tile {
            height: rows.div_ceil(in_layer / across).max(1).next_multiple_of(self.row_unit),
            depth: depth.div_ceil(layers).max(1).next_multiple_of(64),
            width: even_part(cols, cols.div_ceil(across), self.col_unit),
        })
    }

    fn fastest(&self, cuts: impl Iterator<Item = Tile>, workers: usize) -> Tile {
        let timed = cuts.map(|tile| (self.time(&tile, workers), tile));
        timed.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there is a worker").1
    }

    /// In the kernel's multiply-adds. One worker sums the layers.
    fn time(&self, tile: &Tile, workers: usize) -> f64 {
        let [rows, depth, cols] = self.sides;
        let Overhead { left, right, result } = self.overhead;
        let layers = depth.div_ceil(tile.depth).max(1);
        let turns = (rows.div_ceil(tile.height) * cols.div_ceil(tile.width) * layers).div_ceil(workers);
        let sides = [tile.height.min(rows), tile.depth.min(depth), tile.width];
        let [height, terms, width] = sides.map(|side| side as f64);
        let of_tile = (height + right) * (width + left) * terms + result * height * width;
        let of_sum = 2.0 * result * (layers - 1) as f64 * rows as f64 * cols as f64;
        turns as f64 * of_tile * self.estimate.share_after_halving(sides) + of_sum
    }
}
