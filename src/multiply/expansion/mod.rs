//! The frame for products that expand into several products over a smaller ring.
//!
//! Both factors are mapped to the same number of *channels*, the channels are multiplied in
//! pairs, and the results are mapped back. The expanded matrices are several times the size of
//! the originals, so A is expanded a tile at a time, and B and C a panel of columns at a time.
//!
//! The jobs of a ClearDown multiply many blocks by the same A. So a worker keeps the last one that
//! it expanded, and uses it again if the next product is by the same entries.

mod channels;
mod tiling;

use super::{
    Operands, modular,
    packed::{PackedFactor, RightLayout, Side},
};
use crate::{
    Result,
    base::buffer::Buffer,
    context::Context,
    kernels::{View, ViewMut},
    matrix::Identity,
};
use channels::{Shape, backward, computed, forward, sums_after_packing, with_aliases};
pub(super) use {
    channels::{Expansion, Sums, packed},
    tiling::Tiling,
};

/// `identity` is that of A, if it is a whole matrix.
pub(super) fn multiply(
    context: Context,
    expansion: &dyn Expansion,
    tiling: Tiling,
    identity: Option<Identity>,
    operands: Operands,
) -> Result<()> {
    let Operands { mut c, a, b, add } = operands;
    let lines = expansion.lines();
    let (rows, depth) = (c.rows() / lines, b.rows() / lines);
    let identity = identity.filter(|_| tiling.rows >= rows && tiling.depth >= depth);
    for first in (0..depth).step_by(tiling.depth) {
        let terms = first..depth.min(first + tiling.depth);
        let b = b.row_range(terms.start * lines..terms.end * lines);
        for (i, c) in c.reborrow().row_chunks(tiling.rows * lines).enumerate() {
            let rows = i * tiling.rows * lines..(i + 1) * tiling.rows * lines;
            let a = a.part(rows, terms.start..terms.end.next_multiple_of(a.lanes()));
            let make = || Left::new(context, expansion, a, terms.len(), tiling.is_packed);
            with_left(context, identity.map(|identity| (identity, tiling.is_packed)), a, make, |left| {
                let panel = |context: Context, (j, c): (usize, ViewMut)| {
                    let b = b.col_range(j * tiling.cols..(j + 1) * tiling.cols);
                    multiply_panel(context, expansion, left, Operands { c, a, b, add: add || first > 0 })
                };
                let mut panels = c.col_chunks(tiling.cols).enumerate();
                // A wide panel takes much memory, so helpers join it and start none of their own.
                if tiling.is_packed {
                    context.for_each(panels, panel)
                } else {
                    panels.try_for_each(|item| panel(context, item))
                }
            })?;
        }
    }
    Ok(())
}

/// The channels of a tile of A.
enum Left {
    /// Those that are not aliases.
    Plain(Shape, Buffer),
    Packed(Vec<PackedFactor>),
}

/// The factor that a worker keeps.
struct Kept {
    /// Which entries it stands for, and whether it is packed.
    key: (Identity, bool),
    words: usize,
    left: Left,
}

/// Lends the channels of `a`: the kept ones if they have this key, and otherwise new ones.
fn with_left(
    context: Context,
    key: Option<(Identity, bool)>,
    a: View,
    make: impl FnOnce() -> Result<Left>,
    work: impl FnOnce(&Left) -> Result<()>,
) -> Result<()> {
    let (scratch, words) = (context.team.scratch(), a.rows() * a.words());
    let left = match scratch.take_kept::<Kept>() {
        Some(kept) if Some(kept.key) == key => kept.left,
        // The small products between two large ones do not displace their factor.
        Some(kept) if words < kept.words / 8 => {
            scratch.keep(kept);
            return work(&make()?);
        }
        stale => {
            drop(stale);
            make()?
        }
    };
    work(&left)?;
    if let Some(key) = key {
        scratch.keep(Kept { key, words, left });
    }
    Ok(())
}

impl Left {
    fn new(
        context: Context,
        expansion: &dyn Expansion,
        a: View,
        depth: usize,
        is_packed: bool,
    ) -> Result<Self> {
        if is_packed {
            return packed(context, expansion, a, Side::Left { depth }, a.rows() / expansion.lines())
                .map(Self::Packed);
        }
        let shape = Shape::of(expansion, a);
        let mut buffer = Buffer::dirty(computed(expansion) * shape.pitch())?;
        forward(context, expansion, a, true, shape.stack(&mut buffer))?;
        Ok(Self::Plain(shape, buffer))
    }
}

/// The product for one panel of B and C.
fn multiply_panel(
    context: Context,
    expansion: &dyn Expansion,
    left: &Left,
    operands: Operands,
) -> Result<()> {
    let Operands { c, a, b, add } = operands;
    let (right, rows) = (Shape::of(expansion, b), c.rows() / expansion.lines());
    if let Left::Packed(left) = left
        && sums_after_packing(context.cpu, expansion, rows).is_some()
        && RightLayout::new(context.cpu, expansion.modulus(0), [rows, right.rows, right.cols])
            .is_some_and(|layout| right.cols <= layout.strip_cols)
    {
        return multiply_packed(
            context,
            expansion,
            c,
            add,
            left,
            &packed(context, expansion, b, Side::Right, rows)?,
        );
    }
    let lines = expansion.lines();
    let right_words = computed(expansion) * right.pitch();
    context.with_scratch(expansion.scratch(), right_words + result_words(expansion, c.view()), |scratch| {
        let (right_words, results) = scratch.split_at_mut(right_words);
        forward(context, expansion, b, false, right.stack(right_words))?;
        let b = with_aliases(
            expansion,
            |line| b.every(line, lines),
            right.stack(right_words).into_iter().map(ViewMut::into_view),
        );
        let a = match left {
            Left::Plain(shape, buffer) => with_aliases(
                expansion,
                |line| a.every(line, lines),
                buffer.chunks_exact(shape.pitch()).map(|words| shape.view(words)),
            ),
            Left::Packed(_) => Vec::new(),
        };
        by_channels(context, expansion, c, add, results, |context, i, c| match left {
            Left::Plain(..) => {
                modular(context, expansion.modulus(i), Operands { c, a: a[i], b: b[i], add: false })
            }
            Left::Packed(packed) => packed[i].multiply(context, c, b[i]),
        })
    })
}

/// The product for one panel of C, from the packed channels of both factors.
pub(super) fn multiply_packed(
    context: Context,
    expansion: &dyn Expansion,
    c: ViewMut,
    add: bool,
    left: &[PackedFactor],
    right: &[PackedFactor],
) -> Result<()> {
    context.with_scratch(expansion.scratch(), result_words(expansion, c.view()), |results| {
        by_channels(context, expansion, c, add, results, |context, i, c| {
            left[i].multiply_packed(context, c, &right[i])
        })
    })
}

/// The room for the channels of a part of C.
fn result_words(expansion: &dyn Expansion, c: View) -> usize {
    expansion.channels() * Shape::of(expansion, c).pitch()
}

/// Has `multiply` write each channel of a product to `results`, and maps those back to C.
fn by_channels(
    context: Context,
    expansion: &dyn Expansion,
    c: ViewMut,
    add: bool,
    results: &mut [u64],
    multiply: impl Fn(Context, usize, ViewMut) -> Result<()> + Sync,
) -> Result<()> {
    let mut products = Shape::of(expansion, c.view()).stack(results);
    context.for_each(products.iter_mut().enumerate(), |context, (i, product)| {
        multiply(context.spread_over(expansion.channels() as f64), i, product.reborrow())
    })?;
    backward(context, expansion, &products, c, add)
}
