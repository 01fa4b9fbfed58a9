//! The frame for products that expand into several products over a smaller ring.
//!
//! Both factors are mapped to the same number of *channels*, the channels are multiplied in
//! pairs, and the results are mapped back. The expanded matrices are several times the size of
//! the originals, so A is expanded a tile at a time, and B and C a panel of columns at a time.
//!
//! The jobs of a ClearDown multiply many blocks by the same A. So a worker keeps the last one that
//! it expanded, and uses it again if the next product is by the same entries.

use super::{
    Operands, even_part, modular,
    packed::{PackedFactor, RightLayout, Side, panel_cols, panel_kernel},
    pass_rows,
    planes::Planes,
    strassen,
};
use crate::{
    Result,
    base::buffer::{Buffer, LINE_WORDS},
    context::{Context, Use},
    field::Modulus,
    kernels::{Cpu, View, ViewMut},
    matrix::Identity,
};

/// The maps to the channels and back. Their views of an original have `lines` rows for each row
/// of a channel.
pub(super) trait Expansion: Sync {
    fn scratch(&self) -> Use;
    fn lines(&self) -> usize;
    fn channels(&self) -> usize;
    fn modulus(&self, channel: usize) -> &Modulus;

    /// The line of the original that a channel of a factor equals, if there is one. Such
    /// channels are left out of `forward`.
    fn alias(&self, _channel: usize) -> Option<usize> {
        None
    }

    /// The planes, if the channels are sums of those.
    fn planes(&self) -> Option<&Planes> {
        None
    }

    fn forward(&self, context: Context, original: View, left: bool, channels: &mut [ViewMut]) -> Result<()>;
    fn backward(&self, context: Context, channels: &[View], original: ViewMut, add: bool) -> Result<()>;
}

/// How a product is cut.
#[derive(Clone, Copy)]
pub(super) struct Tiling {
    rows: usize,
    pub depth: usize,
    cols: usize,
    /// Whether the channels go straight to the kernel. Those of A are then kept packed, and narrow
    /// panels, which stay in the caches, cost nothing. Strassen-Winograd needs wide ones.
    is_packed: bool,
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
        if is_large || is_small || super::is_thin(context, modulus, sides) || bits >= 32 {
            return plain;
        }
        // The smallest block for which the kernel's padding no longer counts.
        const SAMPLE: usize = 512;
        let packed_words = panel_kernel(context.cpu, modulus, rows).left_words(SAMPLE, SAMPLE);
        let side = max_side(2, (packed_words * 64 + SAMPLE * SAMPLE / 2) / (SAMPLE * SAMPLE));
        cut(side, panel_cols(modulus).min(side / 2), true)
    }
}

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

/// The planes, if the kernel for so many rows lets their sums be formed after packing. Only they are then packed.
fn packed_planes(cpu: Cpu, expansion: &dyn Expansion, usual_rows: usize) -> Option<&Planes> {
    let is_linear = |planes: &&Planes| panel_kernel(cpu, planes.modulus(0), usual_rows).packs_linearly();
    expansion.planes().filter(is_linear)
}

/// The packed channels of a factor.
pub(super) fn packed(
    context: Context,
    expansion: &dyn Expansion,
    original: View,
    side: Side,
    usual_rows: usize,
) -> Result<Vec<PackedFactor>> {
    let (cpu, lines) = (context.cpu, expansion.lines());
    let pack =
        |i: usize, channel: View| PackedFactor::new(cpu, expansion.modulus(i), channel, side, usual_rows);
    if let Some(planes) = packed_planes(cpu, expansion, usual_rows) {
        let pack_plane = |line| pack(0, original.every(line, lines));
        let packed = map(context, 0..lines, pack_plane)?;
        let evaluate =
            |planes_words: &[&[u64]], sums: Vec<&mut [u64]>| planes.evaluate(context, planes_words, sums);
        let sums = PackedFactor::sums(cpu, &packed, computed(expansion), evaluate)?;
        let mut packed = Vec::from_iter(packed.into_iter().map(Some));
        // A plane that is the form of two products is packed again.
        let plane = |line: usize| packed[line].take().map_or_else(|| pack_plane(line), Ok);
        return with_aliases(expansion, plane, sums.into_iter().map(Ok)).into_iter().collect();
    }
    let shape = Shape::of(expansion, original);
    let mut buffers =
        (0..computed(expansion)).map(|_| Buffer::dirty(shape.pitch())).collect::<Result<Vec<_>>>()?;
    let channels = buffers.iter_mut().map(|buffer| shape.view_mut(buffer)).collect();
    forward(context, expansion, original, matches!(side, Side::Left { .. }), channels)?;
    // Each channel is freed once it is packed, and leaves its room to the next.
    let sources = with_aliases(expansion, Source::Line, buffers.into_iter().map(Source::Computed));
    map(context, sources.into_iter().enumerate(), |(i, source)| match source {
        Source::Line(line) => pack(i, original.every(line, lines)),
        Source::Computed(buffer) => pack(i, shape.view(&buffer)),
    })
}

/// Where a channel of a factor is.
enum Source {
    Line(usize),
    Computed(Buffer),
}

/// The results for some items in their order, with the help of idle workers.
fn map<T, R: Send>(
    context: Context,
    items: impl ExactSizeIterator<Item = T> + Send,
    work: impl Fn(T) -> Result<R> + Sync,
) -> Result<Vec<R>> {
    let mut results = Vec::from_iter((0..items.len()).map(|_| None));
    context.for_each(items.zip(&mut results), |_, (item, result)| {
        work(item).map(|value| *result = Some(value))
    })?;
    Ok(results.into_iter().flatten().collect())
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
        && packed_planes(context.cpu, expansion, rows).is_some()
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

/// The shape of a channel, which is stored without gaps between its rows.
#[derive(Clone, Copy)]
struct Shape {
    rows: usize,
    cols: usize,
    bits: usize,
}

impl Shape {
    fn of(expansion: &dyn Expansion, original: View) -> Self {
        Self {
            rows: original.rows() / expansion.lines(),
            cols: original.cols(),
            bits: expansion.modulus(0).lane_bits(),
        }
    }

    fn stride(self) -> usize {
        (self.cols * self.bits).div_ceil(64)
    }

    /// An odd number of cache lines, so that the channels fall in different sets of the cache.
    fn pitch(self) -> usize {
        ((self.rows * self.stride()).div_ceil(LINE_WORDS) | 1) * LINE_WORDS
    }

    fn view(self, words: &[u64]) -> View<'_> {
        View::new(words, self.rows, self.cols, self.bits, self.stride())
    }

    fn view_mut(self, words: &mut [u64]) -> ViewMut<'_> {
        ViewMut::new(words, self.rows, self.cols, self.bits, self.stride())
    }

    /// As many channels as the words hold.
    fn stack(self, words: &mut [u64]) -> Vec<ViewMut<'_>> {
        words.chunks_exact_mut(self.pitch()).map(|words| self.view_mut(words)).collect()
    }
}

/// The number of channels that are not aliases.
fn computed(expansion: &dyn Expansion) -> usize {
    (0..expansion.channels()).filter(|&channel| expansion.alias(channel).is_none()).count()
}

/// All the channels of a factor, given its lines and the computed ones.
fn with_aliases<C>(
    expansion: &dyn Expansion,
    mut line: impl FnMut(usize) -> C,
    mut computed: impl Iterator<Item = C>,
) -> Vec<C> {
    let channel = |channel| expansion.alias(channel).map(&mut line).or_else(|| computed.next());
    (0..expansion.channels()).flat_map(channel).collect()
}

fn forward(
    context: Context,
    expansion: &dyn Expansion,
    original: View,
    left: bool,
    computed: Vec<ViewMut>,
) -> Result<()> {
    if computed.is_empty() {
        return Ok(());
    }
    let (lines, height) = (expansion.lines(), pass_rows(original.words() * expansion.lines()));
    let mut bands: Vec<_> = computed.into_iter().map(|channel| channel.row_chunks(height)).collect();
    let items = (0..original.rows()).step_by(height * lines).map(|first| {
        let band: Vec<_> = bands.iter_mut().flat_map(Iterator::next).collect();
        (original.row_range(first..first + height * lines), band)
    });
    context.for_each(items, |context, (original, mut band)| {
        expansion.forward(context, original, left, &mut band)
    })
}

fn backward(
    context: Context,
    expansion: &dyn Expansion,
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
