//! How a product that expands is cut into tiles of A and panels of B.

use crate::{
    context::Context,
    field::Modulus,
    multiply::{
        even_part, is_thin,
        packed::{panel_cols, panel_kernel},
        strassen,
    },
};

/// How a product is cut.
#[derive(Clone, Copy)]
pub(in crate::multiply) struct Tiling {
    pub(super) rows: usize,
    pub depth: usize,
    pub(super) cols: usize,
    /// Whether the channels go straight to the kernel. Those of A are then kept packed, and narrow
    /// panels, which stay in the caches, cost nothing. Strassen-Winograd needs wide ones.
    pub(super) is_packed: bool,
}

/// A tile is at most this many times as long as the product's shortest side, unless that is less than these.
const LONGEST_ASPECT: usize = 4;
const LEAST_TILE_BITS: usize = 4096;
const LEAST_TILE_SIDE: usize = 512;

const SMALL_CHANNEL_BYTES: usize = 128 << 10;

impl Tiling {
    /// A product with these sides as one tile.
    #[cfg(test)]
    pub fn whole([rows, depth, cols]: [usize; 3]) -> Self {
        Self { rows, depth, cols: cols.next_multiple_of(64), is_packed: false }
    }

    /// For this many channels like `modulus`, and a product with these sides.
    pub fn new(context: Context, channels: usize, modulus: &Modulus, sides: [usize; 3]) -> Self {
        Self::within(context, channels, modulus, sides, (context.tuning.expansion_bytes, usize::MAX))
    }

    /// The same within so many bytes, and with no side above a limit that is a multiple of 64.
    pub fn within(
        context: Context,
        channels: usize,
        modulus: &Modulus,
        sides: [usize; 3],
        (bytes, longest): (usize, usize),
    ) -> Self {
        let ([rows, depth, cols], bits) = (sides, modulus.lane_bits());
        // A thin product gains nothing from a long tile, and every worker would hold one.
        let enough =
            (LONGEST_ASPECT * rows.min(depth).min(cols)).max(LEAST_TILE_BITS / bits).max(LEAST_TILE_SIDE);
        // The longest side of a square that takes one of this many shares of the memory.
        let max_side = |shares: usize, bits: usize| {
            let fitting = (bytes * 8 / (shares * channels * bits)).isqrt();
            fitting.min(enough).clamp(1, longest)
        };
        let cut = |side: usize, width: usize, is_packed| Self {
            rows: even_part(rows, side, 1),
            depth: even_part(depth, side, 64).min(depth),
            cols: even_part(cols, width, if width >= 512 { 512 } else { 64 }).min(cols.next_multiple_of(64)),
            is_packed,
        };
        let plain = cut(max_side(3, bits), max_side(3, bits), false);
        // A level of Strassen-Winograd that only just pays does not make up for the wide panels. It takes more
        // where only the planes would be packed.
        let fifths = if panel_kernel(context.cpu, modulus, rows).packs_linearly() { 2 } else { 3 };
        let is_large = strassen::pays(
            context,
            modulus,
            [plain.rows, plain.depth, plain.cols].map(|side| side * fifths / 5),
        );
        // Small channels, and those that all stay in the cache, are packed as quickly as read back.
        let small_bytes = (context.cpu.caches.second() / channels).max(SMALL_CHANNEL_BYTES);
        let is_small =
            plain.depth * plain.cols * bits / 8 < (context.tuning.overheads * small_bytes as f64) as usize;
        if is_large || is_small || is_thin(context, modulus, sides) || bits >= 32 {
            return plain;
        }
        // The smallest block for which the kernel's padding no longer counts.
        const SAMPLE: usize = 512;
        let packed_words = panel_kernel(context.cpu, modulus, rows).left_words(SAMPLE, SAMPLE);
        let side = max_side(2, (packed_words * 64 + SAMPLE * SAMPLE / 2) / (SAMPLE * SAMPLE));
        cut(side, panel_cols(modulus).min(side / 2), true)
    }
}
