//! Rough times, in vector instructions, by which the methods are chosen.

use crate::{context::Context, field::Modulus, kernels::Overhead};

/// The time to read or write a vector in a pass: within the second-level cache, and beyond it.
const NEAR_ACCESS: f64 = 6.0;
const FAR_ACCESS: f64 = 14.0;

/// A product with these sides by the kernel.
pub(super) fn kernel(context: Context, modulus: &Modulus, [m, k, n]: [f64; 3]) -> f64 {
    let kernel = context.cpu.kernel(modulus, m as usize);
    let tile = kernel.blocking(context.cpu.caches, 1, 1).tile_cols as f64;
    // Strassen-Winograd keeps to whole tiles where it can, so only a narrow product pays for its padding.
    let n = if n < 2.0 * tile { (n / tile).ceil() * tile } else { n };
    let Overhead { left, right, result } = kernel.overhead();
    let edges = left * m * k + right * k * n + result * m * n;
    (m * k * n + context.tuning.overheads * edges) / kernel.rate()
}

/// Reading or writing one entry, in a pass that belongs to a product with these sides.
pub(super) fn access(context: Context, modulus: &Modulus, [m, k, n]: [f64; 3]) -> f64 {
    let bytes = modulus.lane_bits() as f64 / 8.0;
    let is_near = (m * k + k * n + m * n) * bytes <= context.cpu.caches.second() as f64;
    let per_vector = if is_near { NEAR_ACCESS } else { FAR_ACCESS };
    context.tuning.overheads * per_vector * bytes / context.cpu.vector_bytes() as f64
}
