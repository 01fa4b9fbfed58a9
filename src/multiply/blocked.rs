//! Cutting a product into the blocks that a kernel wants.

use super::{Operands, even_part};
use crate::{
    Result,
    context::{Context, Use},
    field::Modulus,
    kernels::{Kernel, Packed, View, ViewMut},
};

pub(super) fn multiply(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    let ([rows, depth, cols], workers) = (operands.sides(), operands.workers(context));
    let Operands { c, a, b, add } = operands;
    let kernel = context.cpu.kernel_for(modulus, [rows, depth, cols]);
    let block_depth = block_depth(&*kernel, modulus, rows, depth);
    let blocking = kernel.blocking(context.cpu.caches, rows, block_depth.min(depth));

    // Strips share their packed block of A, so they are the cheaper way to split. Rows are split
    // as well when there are too few strips.
    let pieces = if workers == 1 { 1 } else { 2 * workers };
    let width = even_part(cols, blocking.cols.min(cols.div_ceil(pieces)), blocking.tile_cols);
    let row_pieces = workers.div_ceil(cols.div_ceil(width));
    let height = even_part(rows, blocking.rows.min(rows.div_ceil(row_pieces)), blocking.tile_rows);

    context.for_each(c.row_chunks(height).enumerate(), |context, (i, mut c)| {
        for first in (0..depth).step_by(block_depth) {
            let terms = first..first + block_depth;
            let (a, b) = (a.part(i * height..(i + 1) * height, terms.clone()), b.row_range(terms));
            context.with_scratch(Use::Left, kernel.left_words(a.rows(), b.rows()), |buffer| {
                let left = kernel.pack_left(modulus, a, b.rows(), buffer);
                Strips { kernel: &*kernel, modulus, left, width, add: add || first > 0 }.multiply(
                    context,
                    c.reborrow(),
                    b,
                )
            })?;
        }
        Ok(())
    })
}

/// Blocks of A start on a word, and if they are long enough, on a cache line.
pub(super) fn block_depth(kernel: &dyn Kernel, modulus: &Modulus, rows: usize, depth: usize) -> usize {
    // Few rows wait for B, which arrives sooner in long pieces of its rows, and so in shallow blocks.
    let shallow = rows.saturating_mul(16).max(512);
    let (lanes, most) = (64 / modulus.lane_bits(), kernel.max_depth(modulus).min(shallow));
    let unit = if most >= 32 * lanes { 8 * lanes } else { lanes };
    even_part(depth, most / unit * unit, unit)
}

/// A packed block of A, to be multiplied by B in strips of some width.
pub(super) struct Strips<'a> {
    pub kernel: &'a dyn Kernel,
    pub modulus: &'a Modulus,
    pub left: Packed<'a>,
    pub width: usize,
    pub add: bool,
}

impl Strips<'_> {
    pub fn multiply(&self, context: Context, c: ViewMut, b: View) -> Result<()> {
        let &Self { kernel, modulus, left, width, add } = self;
        context.for_each(c.col_chunks(width).enumerate(), |context, (j, c)| {
            let b = b.col_range(j * width..(j + 1) * width);
            context.with_scratch(Use::Right, kernel.scratch_words(c.rows(), b.rows(), c.cols()), |scratch| {
                context.count([c.rows(), b.rows(), c.cols()]);
                kernel.multiply(modulus, c, left, b, scratch, add);
                Ok(())
            })
        })
    }
}
