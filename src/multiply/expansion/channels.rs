//! Mapping a factor to its channels, plain or packed, and the channels of a product back.

use crate::{
    Result,
    base::buffer::{Buffer, LINE_WORDS},
    context::{Context, Use},
    field::Modulus,
    kernels::{Cpu, View, ViewMut},
    multiply::{
        packed::{PackedFactor, Side, panel_kernel},
        pass_rows,
    },
};

/// The maps to the channels and back. Their views of an original have `lines` rows for each row
/// of a channel.
pub(in crate::multiply) trait Expansion: Sync {
    fn scratch(&self) -> Use;
    fn lines(&self) -> usize;
    fn channels(&self) -> usize;
    fn modulus(&self, channel: usize) -> &Modulus;

    /// The line of the original that a channel of a factor equals, if there is one. Such
    /// channels are left out of `forward`.
    fn alias(&self, _channel: usize) -> Option<usize> {
        None
    }

    /// The same map on plain vectors, if the channels are sums of the lines.
    fn sums(&self) -> Option<&dyn Sums> {
        None
    }

    fn forward(&self, context: Context, original: View, left: bool, channels: &mut [ViewMut]) -> Result<()>;
    fn backward(&self, context: Context, channels: &[View], original: ViewMut, add: bool) -> Result<()>;
}

/// A map that takes the same sums of all the entries, wherever they stand.
pub(in crate::multiply) trait Sums: Sync {
    /// Sets the channels that are no aliases from the lines, each of them a vector.
    fn evaluate(&self, context: Context, lines: &[&[u64]], channels: Vec<&mut [u64]>) -> Result<()>;
}

/// The shape of a channel, which is stored without gaps between its rows.
#[derive(Clone, Copy)]
pub(super) struct Shape {
    pub rows: usize,
    pub cols: usize,
    bits: usize,
}

impl Shape {
    pub fn of(expansion: &dyn Expansion, original: View) -> Self {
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
    pub fn pitch(self) -> usize {
        ((self.rows * self.stride()).div_ceil(LINE_WORDS) | 1) * LINE_WORDS
    }

    pub fn view(self, words: &[u64]) -> View<'_> {
        View::new(words, self.rows, self.cols, self.bits, self.stride())
    }

    fn view_mut(self, words: &mut [u64]) -> ViewMut<'_> {
        ViewMut::new(words, self.rows, self.cols, self.bits, self.stride())
    }

    /// As many channels as the words hold.
    pub fn stack(self, words: &mut [u64]) -> Vec<ViewMut<'_>> {
        words.chunks_exact_mut(self.pitch()).map(|words| self.view_mut(words)).collect()
    }
}

/// The number of channels that are not aliases.
pub(super) fn computed(expansion: &dyn Expansion) -> usize {
    (0..expansion.channels()).filter(|&channel| expansion.alias(channel).is_none()).count()
}

/// All the channels of a factor, given its lines and the computed ones.
pub(super) fn with_aliases<C>(
    expansion: &dyn Expansion,
    mut line: impl FnMut(usize) -> C,
    mut computed: impl Iterator<Item = C>,
) -> Vec<C> {
    let channel = |channel| expansion.alias(channel).map(&mut line).or_else(|| computed.next());
    (0..expansion.channels()).flat_map(channel).collect()
}

pub(super) fn forward(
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

pub(super) fn backward(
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

/// The sums, if the kernel for so many rows lets them be formed after packing. Only the lines are then packed.
pub(super) fn sums_after_packing(
    cpu: Cpu,
    expansion: &dyn Expansion,
    usual_rows: usize,
) -> Option<&dyn Sums> {
    expansion.sums().filter(|_| panel_kernel(cpu, expansion.modulus(0), usual_rows).packs_linearly())
}

/// The packed channels of a factor.
pub(in crate::multiply) fn packed(
    context: Context,
    expansion: &dyn Expansion,
    original: View,
    side: Side,
    usual_rows: usize,
) -> Result<Vec<PackedFactor>> {
    let (cpu, lines) = (context.cpu, expansion.lines());
    let pack =
        |i: usize, channel: View| PackedFactor::new(cpu, expansion.modulus(i), channel, side, usual_rows);
    if let Some(sums) = sums_after_packing(cpu, expansion, usual_rows) {
        let pack_plane = |line| pack(0, original.every(line, lines));
        let packed = map(context, 0..lines, pack_plane)?;
        let evaluate = |lines: &[&[u64]], channels: Vec<&mut [u64]>| sums.evaluate(context, lines, channels);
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
