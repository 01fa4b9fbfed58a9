//! Cutting C into tiles, one for each idle worker.
//!
//! The smallest products of Strassen-Winograd are too short to share one by one. So from some size
//! down, each worker takes a tile and carries on alone.

use super::{Operands, even_part, strassen};
use crate::{Result, context::Context, field::Modulus};

/// The height and width of the tiles, if it is time to cut a product into them.
pub(super) fn tiles(context: Context, modulus: &Modulus, operands: &Operands) -> Option<[usize; 2]> {
    let ([rows, depth, cols], workers) = (operands.sides(), operands.workers(context));
    if workers == 1 {
        return None;
    }
    // The shape whose edges cost least: each tile packs all its rows of A and columns of B.
    let kernel = context.cpu.kernel(modulus, rows);
    let (overhead, unit) = (kernel.overhead(), kernel.blocking(context.cpu.caches, 1, 1).tile_cols);
    let shape = |across: usize| {
        [
            rows.div_ceil(workers.div_ceil(across)).next_multiple_of(2),
            even_part(cols, cols.div_ceil(across), 2 * unit),
        ]
    };
    let time = |&[height, width]: &[usize; 2]| {
        let turns = (rows.div_ceil(height) * cols.div_ceil(width)).div_ceil(workers) as f64;
        turns * (height as f64 + overhead.right) * (width as f64 + overhead.left)
    };
    let [height, width] = (1..=workers).map(shape).min_by(|a, b| time(a).total_cmp(&time(b)))?;
    // Two levels further down, the products are still long enough to share.
    let can_wait = strassen::pays(context, modulus, [height, depth, width].map(|side| side / 4));
    (!can_wait && (height < rows || width < cols)).then_some([height, width])
}

pub(super) fn multiply(
    context: Context,
    modulus: &Modulus,
    operands: Operands,
    [height, width]: [usize; 2],
) -> Result<()> {
    let Operands { c, a, b, add } = operands;
    let mut tiles = Vec::new();
    for (i, band) in c.row_chunks(height).enumerate() {
        let a = a.row_range(i * height..(i + 1) * height);
        for (j, c) in band.col_chunks(width).enumerate() {
            tiles.push(Operands { c, a, b: b.col_range(j * width..(j + 1) * width), add });
        }
    }
    // The other workers may still count as idle, so a tile is not cut again at once.
    context.for_each(tiles.into_iter(), |context, tile| {
        match strassen::pays(context, modulus, tile.sides()) {
            true => strassen::multiply(context, modulus, tile),
            false => super::blocked::multiply(context, modulus, tile),
        }
    })
}
