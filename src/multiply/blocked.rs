//! Cutting a product into the blocks that a kernel wants.

use super::{Operands, even_part};
use crate::{
    Result,
    context::{Context, Use},
    field::Modulus,
};

pub(super) fn multiply(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    let ([rows, depth, cols], cost) = (operands.sides(), operands.cost());
    let Operands { c, a, b, add } = operands;
    let kernel = context.cpu.kernel(modulus);
    // Blocks of A start on a word.
    let block_depth = even_part(depth, kernel.max_depth(modulus) / a.lanes() * a.lanes(), a.lanes());
    let blocking = kernel.blocking(block_depth.min(depth));

    // Strips share their packed block of A, so they are the cheaper way to split. Rows are split
    // as well when there are too few strips.
    let workers = if cost < context.tuning.shared_work { 1 } else { context.team.idle() + 1 };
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
                context.for_each(c.reborrow().col_chunks(width).enumerate(), |context, (j, c)| {
                    let b = b.col_range(j * width..(j + 1) * width);
                    context.with_scratch(
                        Use::Right,
                        kernel.scratch_words(c.rows(), b.rows(), c.cols()),
                        |scratch| {
                            context.count([c.rows(), b.rows(), c.cols()]);
                            kernel.multiply(modulus, c, left, b, scratch, add || first > 0);
                            Ok(())
                        },
                    )
                })
            })?;
        }
        Ok(())
    })
}
