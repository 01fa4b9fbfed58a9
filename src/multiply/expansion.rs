//! The frame for products that expand into several products over a smaller ring.
//!
//! Both factors are mapped to the same number of *channels*, the channels are multiplied in
//! pairs, and the results are mapped back. The expanded matrices are several times the size of
//! the originals, so a large product is done in tiles.

use super::{Operands, even_part, modular, pass_rows};
use crate::{
    Result,
    base::buffer::LINE_WORDS,
    context::{Context, Use},
    field::Modulus,
    kernels::{View, ViewMut},
};

/// The maps to the channels and back. Their views of an original have `lines` rows for each row
/// of a channel.
pub(super) trait Expansion: Sync {
    const SCRATCH: Use;

    fn lines(&self) -> usize;
    fn channels(&self) -> usize;
    fn modulus(&self, channel: usize) -> &Modulus;

    /// The line of the original that a channel of a factor equals, if there is one. Such
    /// channels are left out of `forward`.
    fn alias(&self, _channel: usize) -> Option<usize> {
        None
    }

    fn forward(&self, context: Context, original: View, left: bool, channels: &mut [ViewMut]) -> Result<()>;
    fn backward(&self, context: Context, channels: &[View], original: ViewMut, add: bool) -> Result<()>;
}

/// The longest side of a tile of an expansion with channels of this many bits in all.
pub(super) fn max_side(context: Context, bits: usize) -> usize {
    (context.tuning.expansion_bytes * 8 / (3 * bits)).isqrt().max(1)
}

/// The depth of the tiles.
pub(super) fn tile_depth(depth: usize, max_side: usize) -> usize {
    even_part(depth, max_side, 64).min(depth)
}

pub(super) fn multiply<E: Expansion>(
    context: Context,
    expansion: &E,
    max_side: usize,
    operands: Operands,
) -> Result<()> {
    let Operands { mut c, a, b, add } = operands;
    let (lines, bits) = (expansion.lines(), expansion.modulus(0).lane_bits());
    let (rows, depth, cols) = (c.rows() / lines, b.rows() / lines, c.cols());
    let (m, k, n) =
        (even_part(rows, max_side, 1), tile_depth(depth, max_side), even_part(cols, max_side, 64));

    let computed = (0..expansion.channels()).filter(|&channel| expansion.alias(channel).is_none()).count();
    let [left, right, results] = [
        Stack::new(computed, m, k, bits),
        Stack::new(computed, k, n.min(cols), bits),
        Stack::new(expansion.channels(), m, n.min(cols), bits),
    ];
    context.with_scratch(E::SCRATCH, left.words() + right.words() + results.words(), |scratch| {
        let (left_buffer, scratch) = scratch.split_at_mut(left.words());
        let (right_buffer, result_buffer) = scratch.split_at_mut(right.words());
        for first in (0..depth).step_by(k) {
            let terms = first..depth.min(first + k);
            for row in (0..rows).step_by(m).map(|row| row * lines..(row + m) * lines) {
                let a = a.part(row.clone(), terms.start..terms.end.next_multiple_of(a.lanes()));
                let a = forward(context, expansion, a, true, left_buffer)?;
                for col in (0..cols).step_by(n).map(|col| col..col + n) {
                    let b = b.part(terms.start * lines..terms.end * lines, col.clone());
                    let b = forward(context, expansion, b, false, right_buffer)?;
                    let c = c.part(row.clone(), col);
                    let mut products =
                        Stack::new(a.len(), c.rows() / lines, c.cols(), bits).views(result_buffer);
                    context.for_each(products.iter_mut().enumerate(), |context, (i, c)| {
                        modular(
                            context.spread_over(a.len() as f64),
                            expansion.modulus(i),
                            Operands { c: c.reborrow(), a: a[i], b: b[i], add: false },
                        )
                    })?;
                    backward(context, expansion, &products, c, add || first > 0)?;
                }
            }
        }
        Ok(())
    })
}

/// The layout of several matrices of one shape, one after the other and without gaps between rows.
struct Stack {
    count: usize,
    rows: usize,
    cols: usize,
    bits: usize,
}

impl Stack {
    fn new(count: usize, rows: usize, cols: usize, bits: usize) -> Self {
        Self { count, rows, cols, bits }
    }

    fn stride(&self) -> usize {
        (self.cols * self.bits).div_ceil(64)
    }

    /// An odd number of cache lines, so that the matrices fall in different sets of the cache.
    fn pitch(&self) -> usize {
        ((self.rows * self.stride()).div_ceil(LINE_WORDS) | 1) * LINE_WORDS
    }

    fn words(&self) -> usize {
        self.count * self.pitch()
    }

    fn views<'a>(&self, buffer: &'a mut [u64]) -> Vec<ViewMut<'a>> {
        let matrices = buffer[..self.words()].chunks_exact_mut(self.pitch());
        matrices.map(|words| ViewMut::new(words, self.rows, self.cols, self.bits, self.stride())).collect()
    }
}

/// All the channels of a factor.
fn forward<'a>(
    context: Context,
    expansion: &impl Expansion,
    original: View<'a>,
    left: bool,
    buffer: &'a mut [u64],
) -> Result<Vec<View<'a>>> {
    let (lines, aliases) =
        (expansion.lines(), (0..expansion.channels()).map(|channel| expansion.alias(channel)));
    let count = aliases.clone().filter(Option::is_none).count();
    let mut computed =
        Stack::new(count, original.rows() / lines, original.cols(), expansion.modulus(0).lane_bits())
            .views(buffer);
    let height = pass_rows(original.words() * lines);
    let mut bands: Vec<_> =
        computed.iter_mut().map(|channel| channel.reborrow().row_chunks(height)).collect();
    let items = (0..original.rows()).step_by(height * lines).map(|first| {
        let band: Vec<_> = bands.iter_mut().flat_map(Iterator::next).collect();
        (original.row_range(first..first + height * lines), band)
    });
    context.for_each(items, |context, (original, mut band)| {
        expansion.forward(context, original, left, &mut band)
    })?;
    drop(bands);
    let mut computed = computed.into_iter().map(ViewMut::into_view);
    Ok(aliases
        .flat_map(|alias| alias.map(|line| original.every(line, lines)).or_else(|| computed.next()))
        .collect())
}

fn backward(
    context: Context,
    expansion: &impl Expansion,
    products: &[ViewMut],
    original: ViewMut,
    add: bool,
) -> Result<()> {
    let height = pass_rows(original.view().words() * expansion.lines());
    context.for_each(original.row_chunks(height * expansion.lines()).enumerate(), |context, (i, original)| {
        let band: Vec<_> =
            products.iter().map(|product| product.view().row_range(i * height..(i + 1) * height)).collect();
        expansion.backward(context, &band, original, add)
    })
}
