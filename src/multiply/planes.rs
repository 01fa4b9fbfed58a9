//! The maps between the planes of a matrix and the factors and products of the field's bilinear formula.

use super::expansion::{Expansion, Sums};
use crate::{
    Field, Result,
    base::buffer::LINE_WORDS,
    context::{Context, Use},
    field::{Circuit, Modulus, Term},
    kernels::{Cpu, Multiple, View, ViewMut},
};

/// The field's bilinear formula, applied to planes. A prime field has one plane, and one product.
pub(super) struct Planes {
    field: Field,
}

/// The words of all the inputs of a linear map that are worked on at once, within the
/// first-level cache.
const CHUNK_WORDS: usize = 3072;

/// With fewer words of each input, starting on a sum would take longer than forming it.
const LEAST_CHUNK_WORDS: usize = 128;

/// The chunks that a helper takes at a time.
const SHARED_CHUNKS: usize = 16;

impl Planes {
    pub fn new(field: &Field) -> Self {
        Self { field: field.clone() }
    }

    /// How many rows to map at once, and the distance between planes gathered from that many.
    /// Gathering makes rows of any length into one long vector for each plane.
    fn chunk(inputs: usize, original: View) -> (usize, usize) {
        let rows = ((CHUNK_WORDS / inputs).max(LEAST_CHUNK_WORDS) / original.words()).max(1);
        (rows, pitch_for(rows * original.words()))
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
        self.field.formula().alias(channel)
    }

    fn sums(&self) -> Option<&dyn Sums> {
        Some(self)
    }

    fn forward(&self, context: Context, original: View, _: bool, channels: &mut [ViewMut]) -> Result<()> {
        let (circuit, words) = (&self.field.formula().evaluation, original.words());
        let degree = self.lines();
        let (height, pitch) = Self::chunk(degree, original);
        context.with_scratch(Use::Gather, (degree + circuit.sums.len()) * pitch, |scratch| {
            let (planes, sums) = scratch.split_at_mut(degree * pitch);
            for first in (0..original.rows() / degree).step_by(height) {
                let chunk = original.row_range(first * degree..(first + height) * degree);
                let rows = chunk.rows() / degree;
                original.row_range((first + height) * degree..(first + 2 * height) * degree).prefetch_all();
                for (plane, to) in planes.chunks_exact_mut(pitch).enumerate() {
                    ViewMut::new(to, rows, chunk.cols(), chunk.bits(), words)
                        .copy_from(chunk.every(plane, degree));
                }
                let inputs = planes.chunks_exact(pitch);
                let mut values =
                    Values::new(context, self.field.prime(), circuit, inputs, sums, rows * words);
                for (form, out) in circuit.outputs.iter().zip(channels.iter_mut()) {
                    // There are more channels than streams that the processor follows by itself.
                    out.view().row_range(first + height..first + 2 * height).prefetch_all();
                    values.combine(form, out.joined_rows(first..first + height), false);
                }
            }
            Ok(())
        })
    }

    fn backward(&self, context: Context, channels: &[View], mut original: ViewMut, add: bool) -> Result<()> {
        let (circuit, words) = (&self.field.formula().interpolation, original.view().words());
        let (degree, rows) = (self.lines(), original.rows() / self.lines());
        let ((height, pitch), cols) = (Self::chunk(channels.len(), original.view()), original.cols());
        context.with_scratch(Use::Gather, (1 + circuit.sums.len()) * pitch, |scratch| {
            let (total, sums) = scratch.split_at_mut(pitch);
            for first in (0..rows).step_by(height) {
                let chunk = first..rows.min(first + height);
                let inputs = channels.iter().map(|channel| channel.joined_rows(chunk.clone()));
                let mut values =
                    Values::new(context, self.field.prime(), circuit, inputs, sums, chunk.len() * words);
                for (plane, form) in circuit.outputs.iter().enumerate() {
                    let next = chunk.end..chunk.end + height;
                    for channel in channels.iter().skip(plane).step_by(degree) {
                        channel.row_range(next.clone()).prefetch_all();
                    }
                    let mut lines = original.reborrow().every(plane, degree);
                    lines.view().row_range(next).prefetch_all();
                    let mut lines = lines.part(chunk.clone(), 0..cols);
                    let mut total = ViewMut::new(total, chunk.len(), cols, self.field.lane_bits(), words);
                    if add {
                        total.copy_from(lines.view());
                    }
                    values.combine(form, total.joined_rows(0..chunk.len()), add);
                    lines.copy_from(total.view());
                }
            }
            Ok(())
        })
    }
}

impl Sums for Planes {
    fn evaluate(&self, context: Context, planes: &[&[u64]], forms: Vec<&mut [u64]>) -> Result<()> {
        let (circuit, len) = (&self.field.formula().evaluation, planes[0].len());
        let chunk = (CHUNK_WORDS / planes.len()).max(LEAST_CHUNK_WORDS).next_multiple_of(LINE_WORDS);
        let share = SHARED_CHUNKS * chunk;
        let mut forms = Vec::from_iter(forms.into_iter().map(|form| form.chunks_mut(share)));
        let shares = (0..len)
            .step_by(share)
            .map(|start| (start, Vec::from_iter(forms.iter_mut().flat_map(Iterator::next))));
        context.for_each(shares, |context, (start, mut forms)| {
            context.with_scratch(Use::Gather, circuit.sums.len() * pitch_for(chunk), |sums| {
                for first in (start..len.min(start + share)).step_by(chunk) {
                    let words = chunk.min(len - first);
                    let inputs = planes.iter().map(|plane| &plane[first..first + words]);
                    let mut values = Values::new(context, self.field.prime(), circuit, inputs, sums, words);
                    for (form, out) in circuit.outputs.iter().zip(&mut forms) {
                        values.combine(form, &mut out[first - start..][..words], false);
                    }
                }
                Ok(())
            })
        })
    }
}

/// The inputs and the shared sums of a circuit, each a long vector.
struct Values<'a> {
    cpu: Cpu,
    prime: &'a Modulus,
    vectors: Vec<&'a [u64]>,
    terms: Vec<Multiple<'a>>,
}

impl<'a> Values<'a> {
    /// The vectors have `len` words, and the sums are formed in `room`.
    fn new(
        context: Context,
        prime: &'a Modulus,
        circuit: &Circuit,
        inputs: impl ExactSizeIterator<Item = &'a [u64]>,
        room: &'a mut [u64],
        len: usize,
    ) -> Self {
        let count = inputs.len() + circuit.sums.len();
        let mut values = Self {
            cpu: context.cpu,
            prime,
            vectors: Vec::with_capacity(count),
            terms: Vec::with_capacity(count),
        };
        values.vectors.extend(inputs);
        for (form, sum) in circuit.sums.iter().zip(room.chunks_exact_mut(pitch_for(len))) {
            values.combine(form, &mut sum[..len], false);
            values.vectors.push(sum);
        }
        values
    }

    fn combine(&mut self, form: &[Term], out: &mut [u64], add: bool) {
        self.terms.clear();
        self.terms.extend(form.iter().map(|term| (term.factor, self.vectors[term.index])));
        self.cpu.combine(self.prime, out, add.into(), &self.terms);
    }
}

/// The distance between vectors of so many words: an odd number of cache lines.
fn pitch_for(len: usize) -> usize {
    (len.div_ceil(LINE_WORDS) | 1) * LINE_WORDS
}
