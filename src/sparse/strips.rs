//! Running a program on dense vectors, a strip of their columns at a time.
//!
//! Each sparse entry then moves whole cache lines, and the strips are independent jobs.

use std::ops::Range;

use super::{
    combiner::Combiner,
    eliminator::Eliminator,
    program::{Program, Slot},
};
use crate::{
    Matrix, Result,
    base::{buffer::LINE_WORDS, fallible::try_with_capacity, memory},
    context::{Context, Use},
    kernels::{View, ViewMut},
    matrix::Codes,
};

/// Strips are made narrower if a worker would hold more bytes than this.
const MOST_BYTES: usize = 64 << 20;

/// The steps between two checks for cancellation.
const CHECK_INTERVAL: usize = 1 << 12;

impl Eliminator<'_> {
    /// The vectors in some slots of a program, as rows. The given ones are the rows of `given`.
    pub fn run(&self, program: &Program, given: &Matrix, outputs: &[Slot]) -> Result<Matrix> {
        let (field, cols) = (self.field, given.cols());
        let mut result = Matrix::zero(field, outputs.len(), cols)?;
        if result.is_empty() {
            return Ok(result);
        }
        self.codes.check()?;
        let madds = self.model.madds(self.model.strips(program.steps.entries() + outputs.len(), cols));
        let threads = self.computation.threads_for_pieces(field, madds)?;
        let width = self.strip_width(program, cols, threads.unwrap_or(1));
        let workers = threads.unwrap_or(1).min(cols.div_ceil(width));
        let bytes = Matrix::bytes_for(field, program.given + program.steps.rows(), width.min(cols));
        memory::check(workers as u128 * bytes, || "a sparse substitution".into())?;

        let strips = result.lines_mut()?.col_chunks(width).zip((0..cols).step_by(width));
        self.computation.each_on(threads, "strip", strips, |context, (out, first)| {
            let own = first..first + out.cols();
            context.team.count((madds * own.len() as f64 / cols as f64) as u64);
            Strip {
                context,
                codes: self.codes,
                program,
                given: given.lines().col_range(own.clone()),
                cols: own,
            }
            .run(outputs, out)
        })?;
        Ok(result)
    }

    /// The columns of a strip: whole words, and whole cache lines where there are enough.
    pub fn strip_width(&self, program: &Program, cols: usize, threads: usize) -> usize {
        let (per_row, lanes) = (self.field.lines(), 64 / self.field.lane_bits());
        // Modulo a large prime, the sums are formed for 32 entries at a time.
        let sharing = if self.field.any_prime().large().is_some() { 1 } else { per_row };
        let usual = (self.computation.options.tuning.strip_bytes / 8).div_ceil(sharing);
        let affordable = MOST_BYTES / (8 * per_row * (1 + program.given + program.steps.rows()));
        let share = cols.div_ceil(lanes * threads).next_multiple_of(LINE_WORDS);
        let words = usual.min(affordable).min(share).max(1);
        lanes * if words < LINE_WORDS { words } else { words - words % LINE_WORDS }
    }
}

/// Some columns of all the vectors of a program.
struct Strip<'a> {
    context: Context<'a>,
    codes: &'a Codes,
    program: &'a Program<'a>,
    given: View<'a>,
    cols: Range<usize>,
}

impl Strip<'_> {
    fn run(&self, outputs: &[Slot], mut out: ViewMut) -> Result<()> {
        let (program, per_row, words) = (self.program, self.codes.field().lines(), self.given.words());
        let count = self.cols.len().min(program.units) + program.given + program.steps.rows();
        self.context.with_scratch(Use::Gather, count * per_row * words, |space| {
            let vectors = self.vectors(space)?;
            for (row, &slot) in outputs.iter().enumerate() {
                for (plane, line) in vectors[slot as usize].chunks_exact(words).enumerate() {
                    out.row(row * per_row + plane).copy_from_slice(line);
                }
            }
            Ok(())
        })
    }

    /// The vector of each slot, plane after plane. One that is known to be zero is empty, and takes no space.
    fn vectors<'a>(&'a self, space: &'a mut [u64]) -> Result<Vec<&'a [u64]>> {
        let (program, per_row) = (self.program, self.codes.field().lines());
        let (words, bits) = (self.given.words(), self.given.bits());
        let mut places = space.chunks_exact_mut(per_row * words).peekable();
        let mut vectors: Vec<&[u64]> = try_with_capacity(program.slots())?;

        vectors.resize(program.given(0) as usize, &[]);
        for (unit, place) in (self.cols.start..self.cols.end.min(program.units)).zip(&mut places) {
            let bit = (unit - self.cols.start) * bits;
            place.fill(0);
            place[bit / 64] = 1 << (bit % 64);
            vectors[program.unit(unit) as usize] = place;
        }
        for (row, place) in (0..program.given).zip(&mut places) {
            for (plane, line) in place.chunks_exact_mut(words).enumerate() {
                line.copy_from_slice(self.given.row(row * per_row + plane));
            }
            vectors.push(place);
        }
        let mut combiner = Combiner::new(self.context.cpu, self.codes);
        for (step, terms) in program.steps.iter().enumerate() {
            let place = places.peek_mut().expect("each step has a place");
            let mut lines = ViewMut::new(place, per_row, self.cols.len(), bits, words);
            let as_lines = |vector| View::new(vector, per_row, self.cols.len(), bits, words);
            let vector = |slot: usize| Some(vectors[slot]).filter(|vector| !vector.is_empty()).map(as_lines);
            let has_terms = combiner.combine(&mut lines, terms, vector);
            vectors.push(places.next_if(|_| has_terms).map_or(&[], |place| place));
            if step.is_multiple_of(CHECK_INTERVAL) {
                self.context.team.check()?;
            }
        }
        Ok(vectors)
    }
}
