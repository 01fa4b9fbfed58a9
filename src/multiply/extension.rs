//! Products over GF(p^d) as products of planes over GF(p).
//!
//! The operands here are views of all the lines of a matrix, d for each row.

use super::{
    Operands,
    buckets::{Grouping, Numbers},
    estimate::Estimate,
    expansion::{self, Expansion, Tiling},
    modular,
};
use crate::{
    Field, Result,
    base::buffer::{Buffer, LINE_WORDS},
    context::{Context, Use, tuning::width_index},
    field::{Modulus, Term},
    kernels::{Multiple, View, ViewMut},
    matrix::Identity,
};

pub(super) fn multiply(
    context: Context,
    field: &Field,
    identity: Option<Identity>,
    operands: Operands,
) -> Result<()> {
    let (degree, bits) = (field.degree(), field.prime().lane_bits());
    let ([rows, depth, cols], thin) = (operands.sides(), context.tuning.thin[width_index(bits)]);
    // Shifting the thin factor d times must cost less than evaluating the large one.
    let is_thin = |side: usize, other: usize| side <= thin && other >= 8 * degree * side;
    let (rows, depth) = (rows / degree, depth / degree);
    if is_thin(rows, cols) || is_thin(depth, cols) || has_few_rows(context, field, [rows, depth, cols]) {
        shift_left(context.spread_over((degree * degree) as f64), field, operands)
    } else if is_thin(cols, rows) && degree <= 4 {
        shift_right(context.spread_over((degree * degree) as f64), field, operands)
    } else {
        let planes = Planes::new(field);
        let tiling = Tiling::new(context, planes.channels(), field.prime(), [rows, depth, cols]);
        expansion::multiply(context, &planes, tiling, identity, operands)
    }
}

/// Whether d^2 products of planes, in which B is read once, beat the formula, which evaluates it.
fn has_few_rows(context: Context, field: &Field, sides: [usize; 3]) -> bool {
    let ([m, k, n], prime) = (sides.map(|side| side as f64), field.prime());
    let (degree, channels) = (field.degree() as f64, field.formula().forms.len() as f64);
    let estimate = Estimate::new(context, prime);
    let access = estimate.access([m * channels, k, n * channels]);
    let shifted = degree * (estimate.kernel([m * degree, k, n]) + 8.0 * degree * m * k * access);
    let evaluated = channels * (estimate.kernel([m, k, n]) + 3.0 * k * n * access);
    n >= 8.0 * degree * m && shifted < evaluated
}

/// C += (x^j A) B(j) for each plane B(j). Neither B nor C is converted.
fn shift_left(context: Context, field: &Field, mut operands: Operands) -> Result<()> {
    let (prime, degree, a) = (field.prime(), field.degree(), operands.a);
    if let Some(grouping) = Grouping::that_pays(context.tuning, prime, operands.sides()) {
        // As one product by all the lines of B, which are then read in their order.
        let mut numbers = Numbers::new(grouping, operands.b.rows())?;
        for_shifts(context, field, a, |j, a| {
            numbers.read(context, prime, a, j, degree);
            Ok(())
        })?;
        return numbers.multiply(context, prime, operands);
    }
    for_shifts(context, field, a, |j, a| {
        let (b, add) = (operands.b.every(j, degree), operands.add || j > 0);
        modular(context, prime, Operands { c: operands.c.reborrow(), a, b, add })
    })
}

/// C += A(j) (x^j B) for each plane A(j). Neither A nor C is converted.
fn shift_right(context: Context, field: &Field, Operands { mut c, a, b, add }: Operands) -> Result<()> {
    let degree = field.degree();
    for_shifts(context, field, b, |j, b| {
        (0..degree).try_for_each(|plane| {
            let (c, a, b) = (c.reborrow().every(plane, degree), a.every(j, degree), b.every(plane, degree));
            modular(context, field.prime(), Operands { c, a, b, add: add || j > 0 })
        })
    })
}

/// Visits x^j times a matrix, for each j below the degree.
fn for_shifts(
    context: Context,
    field: &Field,
    lines: View,
    mut visit: impl FnMut(usize, View) -> Result<()>,
) -> Result<()> {
    let (degree, words) = (field.degree(), lines.words());
    let (mut first, mut second) =
        (Buffer::dirty(lines.rows() * words)?, Buffer::dirty(lines.rows() * words)?);
    let view = |buffer| ViewMut::new(buffer, lines.rows(), lines.cols(), lines.bits(), words);
    let (mut current, mut next) = (view(&mut first), view(&mut second));
    current.copy_from(lines);
    visit(0, lines)?;
    for j in 1..degree {
        for line in 0..lines.rows() {
            let (plane, old) = (line % degree, current.view());
            let terms = [
                (field.ring().wrap()[plane], old.row(line - plane + degree - 1)),
                (1, old.row(line.saturating_sub(1))),
            ];
            let used = usize::from(terms[0].0 == 0)..1 + usize::from(plane > 0);
            context.cpu.combine(field.prime(), next.row(line), 0, &terms[used]);
        }
        std::mem::swap(&mut current, &mut next);
        visit(j, current.view())?;
    }
    Ok(())
}

/// The field's bilinear formula, applied to planes. A prime field has one plane, and one product.
pub(super) struct Planes {
    field: Field,
}

/// The words of all the inputs of a linear map that are worked on at once, within the
/// first-level cache.
const CHUNK_WORDS: usize = 3072;

impl Planes {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone() }
    }

    /// How many rows to map at once, and the distance between planes gathered from that many.
    /// Gathering makes rows of any length into one long vector for each plane.
    fn chunk(inputs: usize, original: View) -> (usize, usize) {
        let rows = ((CHUNK_WORDS / inputs).max(64) / original.words()).max(1);
        (rows, ((rows * original.words()).div_ceil(LINE_WORDS) | 1) * LINE_WORDS)
    }
}

impl Expansion for Planes {
    fn scratch(&self) -> Use {
        Use::Planes
    }

    fn lines(&self) -> usize {
        self.field.degree()
    }

    fn channels(&self) -> usize {
        self.field.formula().forms.len()
    }

    fn modulus(&self, _: usize) -> &Modulus {
        self.field.prime()
    }

    fn alias(&self, channel: usize) -> Option<usize> {
        if let [Term { index, factor: 1 }] = self.field.formula().forms[channel][..] {
            Some(index)
        } else {
            None
        }
    }

    fn forward(&self, context: Context, original: View, _: bool, channels: &mut [ViewMut]) -> Result<()> {
        let (degree, words) = (self.lines(), original.words());
        let (height, pitch) = Self::chunk(degree, original);
        context.with_scratch(Use::Gather, degree * pitch, |planes| {
            for first in (0..original.rows() / degree).step_by(height) {
                let chunk = original.row_range(first * degree..(first + height) * degree);
                original.row_range((first + height) * degree..(first + 2 * height) * degree).prefetch_all();
                for (plane, to) in planes.chunks_exact_mut(pitch).enumerate() {
                    ViewMut::new(to, chunk.rows() / degree, chunk.cols(), chunk.bits(), words)
                        .copy_from(chunk.every(plane, degree));
                }
                let mut terms: Vec<Multiple> = Vec::with_capacity(degree);
                let computed = (0..self.channels()).filter(|&channel| self.alias(channel).is_none());
                for (channel, out) in computed.zip(channels.iter_mut()) {
                    terms.clear();
                    terms.extend(
                        self.field.formula().forms[channel]
                            .iter()
                            .map(|term| (term.factor, &planes[term.index * pitch..])),
                    );
                    // There are more channels than streams that the processor follows by itself.
                    out.view().row_range(first + height..first + 2 * height).prefetch_all();
                    context.cpu.combine(
                        self.field.prime(),
                        out.joined_rows(first..first + height),
                        0,
                        &terms,
                    );
                }
            }
            Ok(())
        })
    }

    fn backward(&self, context: Context, channels: &[View], mut original: ViewMut, add: bool) -> Result<()> {
        let (degree, words, rows) = (self.lines(), original.view().words(), original.rows() / self.lines());
        let ((height, pitch), cols) = (Self::chunk(channels.len(), original.view()), original.cols());
        context.with_scratch(Use::Gather, pitch, |sum| {
            let (mut inputs, mut terms) =
                (Vec::with_capacity(channels.len()), Vec::with_capacity(channels.len()));
            for first in (0..rows).step_by(height) {
                let chunk = first..rows.min(first + height);
                inputs.clear();
                inputs.extend(channels.iter().map(|channel| channel.joined_rows(chunk.clone())));
                for (plane, output) in self.field.formula().outputs.iter().enumerate() {
                    terms.clear();
                    terms.extend(output.iter().map(|term| (term.factor, inputs[term.index])));
                    let next = chunk.end..chunk.end + height;
                    for channel in channels.iter().skip(plane).step_by(degree) {
                        channel.row_range(next.clone()).prefetch_all();
                    }
                    let mut lines = original.reborrow().every(plane, degree);
                    lines.view().row_range(next).prefetch_all();
                    let (mut lines, bits) =
                        (lines.part(chunk.clone(), 0..cols), self.field.prime().lane_bits());
                    let mut sum = ViewMut::new(sum, chunk.len(), cols, bits, words);
                    if add {
                        sum.copy_from(lines.view());
                    }
                    context.cpu.combine(
                        self.field.prime(),
                        sum.joined_rows(0..chunk.len()),
                        add.into(),
                        &terms,
                    );
                    lines.copy_from(sum.view());
                }
            }
            Ok(())
        })
    }
}
