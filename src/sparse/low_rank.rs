//! Remainders of low rank, as boundary maps leave. The Chief is fast on them, and their rank needs little memory.
//!
//! Chance decides only how they are treated, and never a result.

use super::{
    eliminator::Eliminator,
    reduction::{Reduction, Remainder},
    schur::is_wide,
};
use crate::{
    Matrix, Result,
    chief::{Goal, Input},
};

/// A sketch has one column for so many of the remainder. Its rank says something if it falls short by the margin.
const SKETCH_SHARE: usize = 16;
const SKETCH_MARGIN: usize = 16;

/// A chunk has so many columns for each that is kept, and a strip for each thread at least.
const NEW_FOR_KEPT: usize = 4;

/// The copies of a chunk that are held at once.
const COPIES: usize = 3;

impl Eliminator<'_> {
    /// The rank of the remainder, if a few random combinations of its columns seem to span all of them.
    pub fn guess_rank(&self, reduction: &Reduction, most_time: f64) -> Result<Option<usize>> {
        let [rows, cols] = reduction.remainder.shape();
        let mut widths = (0..usize::BITS).map(|halvings| (rows.min(cols) / SKETCH_SHARE) >> halvings);
        let is_affordable = |&width: &usize| {
            self.model.sketch(reduction, width) <= most_time && self.fits([rows + cols, width])
        };
        let width = widths.find(is_affordable).unwrap_or(0);
        // Where the pivots are few, most of the rank is still to come.
        if width <= SKETCH_MARGIN || reduction.count() < rows.min(cols) {
            return Ok(None);
        }
        let mut sketch = self.remainder_times(reduction, &Matrix::random(self.field, cols, width, 1)?)?;
        let rank = self.computation.echelonize(Input::Consumed(&mut sketch), Goal::default())?.cols.count();
        Ok((rank + SKETCH_MARGIN < width).then_some(rank))
    }

    /// The rank of a remainder that seems to have a low one, unless even a chunk of it is too large.
    ///
    /// It is formed a chunk of columns at a time, and only the independent ones are kept.
    pub fn rank_in_chunks(&self, reduction: &Reduction) -> Result<Option<usize>> {
        let Some(guess) = reduction.rank_of_remainder() else { return Ok(None) };
        let Remainder { rows, cols, .. } = &reduction.remainder;
        let strip_cols = 8 * self.computation.options.tuning.strip_bytes / self.field.lane_bits();
        let least_width = self.computation.threads()? * strip_cols;
        let width = |kept: usize| (NEW_FOR_KEPT * kept).max(1).next_multiple_of(least_width);
        let transpose = is_wide(&reduction.remainder).then(|| reduction.active.transposed()).transpose()?;
        let (long, mut to_come) = if transpose.is_some() { (cols, &rows[..]) } else { (rows, &cols[..]) };
        if !self.fits([COPIES * long.len(), (guess + width(guess)).min(to_come.len())]) {
            return Ok(None);
        }

        let mut kept = Matrix::zero(self.field, long.len(), 0)?;
        while !to_come.is_empty() {
            let lines;
            (lines, to_come) = to_come.split_at(width(kept.cols()).min(to_come.len()));
            let chunk = match &transpose {
                Some(transpose) => self.transposed_rows(reduction, transpose, lines)?,
                None => self.remainder_cols(reduction, lines)?,
            };
            if !chunk.is_zero() {
                let both = self.computation.augment(&[&kept, &chunk])?;
                drop(chunk);
                let independent = self.computation.echelonize(Input::Matrix(&both), Goal::default())?.cols;
                kept = self.computation.keep_cols(&both, &independent)?;
            }
        }
        Ok(Some(kept.cols()))
    }
}
