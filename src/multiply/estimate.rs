//! Rough times, in vector instructions, by which the methods are chosen.

use crate::{
    context::{Context, tuning::Tuning},
    field::Modulus,
    kernels::{Cpu, Overhead},
};

/// The time to read or write a vector in a pass: within the second-level cache, and beyond it.
const NEAR_ACCESS: f64 = 6.0;
const FAR_ACCESS: f64 = 14.0;

/// The times of products over the integers modulo one number.
#[derive(Clone, Copy)]
pub(super) struct Estimate<'a> {
    pub cpu: Cpu,
    pub tuning: &'a Tuning,
    pub modulus: &'a Modulus,
}

impl<'a> Estimate<'a> {
    pub fn new(context: Context<'a>, modulus: &'a Modulus) -> Self {
        Self { cpu: context.cpu, tuning: context.tuning, modulus }
    }

    /// A product with these sides by the kernel.
    pub fn kernel(self, [m, k, n]: [f64; 3]) -> f64 {
        let kernel = self.cpu.kernel_for(self.modulus, [m, k, n].map(|side| side as usize));
        let tile = kernel.blocking(self.cpu.caches, 1, 1).tile_cols as f64;
        // Strassen-Winograd keeps to whole tiles where it can, so only a narrow product pays for its padding.
        let n = if n < 2.0 * tile { (n / tile).ceil() * tile } else { n };
        let Overhead { left, right, result } = kernel.overhead();
        let edges = left * m * k + right * k * n + result * m * n;
        (m * k * n + self.tuning.overheads * edges) / kernel.rate()
    }

    /// The sides that take as long, since the kernel works on whole tiles of columns.
    pub fn in_whole_tiles(self, [m, k, n]: [usize; 3]) -> [usize; 3] {
        let tile = self.cpu.kernel(self.modulus, m).blocking(self.cpu.caches, 1, 1).tile_cols;
        [m, k, n.next_multiple_of(tile)]
    }

    /// Reading or writing one entry, in a pass that belongs to a product with these sides.
    pub fn access(self, [m, k, n]: [f64; 3]) -> f64 {
        let bytes = self.modulus.lane_bits() as f64 / 8.0;
        let is_near = (m * k + k * n + m * n) * bytes <= self.cpu.caches.second() as f64;
        let per_vector = if is_near { NEAR_ACCESS } else { FAR_ACCESS };
        self.tuning.overheads * per_vector * bytes / self.cpu.vector_bytes() as f64
    }

    /// The sums of a level of Strassen-Winograd: 12 accesses for each entry of a quarter of a factor, and 14 for
    /// each of C.
    fn sums(self, whole: [f64; 3]) -> f64 {
        let [m, k, n] = whole.map(|side| side / 2.0);
        (12.0 * m * k + 12.0 * k * n + 14.0 * m * n) * self.access(whole)
    }

    /// Whether such a level saves more than it costs.
    #[inline]
    pub fn halving_pays(self, sides: [usize; 3]) -> bool {
        let ([rows, depth, cols], bits) = (sides, self.modulus.lane_bits());
        if rows.min(depth).min(cols) < self.tuning.strassen_floor || depth.min(cols) * bits < 128 {
            return false;
        }
        let whole = sides.map(|side| side as f64);
        7.0 * self.kernel(whole.map(|side| side / 2.0)) + self.sums(whole) < self.kernel(whole)
    }

    /// The share of the kernel's time that is left with all the levels that pay.
    pub fn share_after_halving(self, sides: [usize; 3]) -> f64 {
        match self.halving_pays(sides) {
            true => self.product(sides) / self.kernel(sides.map(|side| side as f64)),
            false => 1.0,
        }
    }

    /// A product with all the levels that pay.
    pub fn product(self, sides: [usize; 3]) -> f64 {
        let whole = sides.map(|side| side as f64);
        match self.halving_pays(sides) {
            true => 7.0 * self.product(sides.map(|side| side / 2)) + self.sums(whole),
            false => self.kernel(whole),
        }
    }
}
