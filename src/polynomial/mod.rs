//! Dense polynomials in one variable, packed like the rows of a matrix.
//!
//! All arithmetic is made of one step, adding a shifted multiple, which runs on the kernels for rows.
//! So it takes quadratic time, which is little beside the matrix that the polynomials come from.

mod arithmetic;
#[cfg(test)]
mod tests;

use std::ops::Range;

use crate::{
    Field, Matrix, Natural, Result,
    base::fallible::{try_collect, try_filled},
    field::words::fill_lane,
    kernels::{View, ViewMut, lane, low_bits},
};
pub(crate) use arithmetic::Arithmetic;

/// A polynomial as the lines of one row of a matrix. The lanes from `len` on are zero.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial {
    words: Vec<u64>,
    lines: usize,
    /// The words of each line, and the bits of a lane.
    stride: usize,
    bits: usize,
    /// The degree plus one, or 0 for the zero polynomial.
    len: usize,
}

impl Polynomial {
    pub fn zero(field: &Field) -> Self {
        Self { words: Vec::new(), lines: field.lines(), stride: 0, bits: field.lane_bits(), len: 0 }
    }

    pub fn one(field: &Field) -> Self {
        let words = (0..field.lines()).map(|line| u64::from(line == 0)).collect();
        Self { words, stride: 1, len: 1, ..Self::zero(field) }
    }

    /// The polynomial whose coefficients, from the constant on, are a row of a matrix.
    pub fn from_row(matrix: &Matrix, row: usize) -> Result<Self> {
        let mut polynomial = Self::zero(matrix.field());
        polynomial.reserve(matrix.cols())?;
        let words = 0..polynomial.words_for(matrix.cols());
        polynomial.lines_mut(words).copy_from(matrix.row_range(row..row + 1).lines());
        polynomial.trim(matrix.cols());
        Ok(polynomial)
    }

    /// The number of coefficients up to the last that is not zero.
    pub fn len(&self) -> usize {
        self.len
    }

    pub fn is_zero(&self) -> bool {
        self.len == 0
    }

    /// The degree, or 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.len.saturating_sub(1)
    }

    /// The element number of the coefficient of a power.
    #[inline]
    pub fn coefficient(&self, field: &Field, power: usize) -> Natural {
        if power >= self.len {
            return Natural::ZERO;
        }
        field.number_of_lanes(|line| lane(&self.words[line * self.stride..], self.bits, power))
    }

    #[inline]
    pub fn leading(&self, field: &Field) -> Natural {
        self.coefficient(field, self.degree())
    }

    /// The element numbers of the coefficients, from the constant on.
    pub fn coefficients(&self, field: &Field) -> Result<Vec<Natural>> {
        try_collect((0..self.len).map(|power| self.coefficient(field, power)))
    }

    /// Takes out the coefficients of the powers `first`, `first + step` and so on, as a polynomial.
    pub fn take_every(&mut self, first: usize, step: usize, field: &Field) -> Result<Self> {
        let (mut taken, bits) = (Self::zero(field), self.bits);
        let count = self.len.saturating_sub(first).div_ceil(step);
        taken.reserve(count)?;
        for line in 0..self.lines {
            let (from, to) = (&mut self.words[line * self.stride..], &mut taken.words[line * taken.stride..]);
            for i in 0..count {
                let at = first + i * step;
                fill_lane(to, bits, i, lane(from, bits, at));
                from[at * bits / 64] &= !(low_bits(bits) << (at * bits % 64));
            }
        }
        taken.trim(count);
        self.trim(self.len);
        Ok(taken)
    }

    /// The words of a line that hold some coefficients.
    #[inline]
    fn words_for(&self, len: usize) -> usize {
        (len * self.bits).div_ceil(64)
    }

    /// The first so many words of each line.
    #[inline]
    fn lines(&self, words: usize) -> View<'_> {
        View::new(&self.words, self.lines, (64 * words) >> self.bits.trailing_zeros(), self.bits, self.stride)
    }

    /// Some words of each line.
    #[inline]
    fn lines_mut(&mut self, words: Range<usize>) -> ViewMut<'_> {
        let lanes = 64 >> self.bits.trailing_zeros();
        ViewMut::new(&mut self.words, self.lines, words.end * lanes, self.bits, self.stride)
            .into_cols_from(words.start * lanes)
    }

    /// Makes room for this many coefficients.
    #[inline]
    fn reserve(&mut self, len: usize) -> Result<()> {
        if self.words_for(len) > self.stride { self.widen(self.words_for(len)) } else { Ok(()) }
    }

    #[cold]
    fn widen(&mut self, words: usize) -> Result<()> {
        let stride = words.max(self.stride + self.stride / 2);
        let mut wider = try_filled(0, self.lines * stride)?;
        for (to, from) in wider.chunks_mut(stride).zip(self.words.chunks(self.stride.max(1))) {
            to[..from.len()].copy_from_slice(from);
        }
        (self.words, self.stride) = (wider, stride);
        Ok(())
    }

    /// Finds the length, which is known to be at most `bound`.
    #[inline]
    fn trim(&mut self, bound: usize) {
        let any =
            |word: usize| (0..self.lines).fold(0, |any, line| any | self.words[line * self.stride + word]);
        let last = (0..self.words_for(bound)).rev().map(|word| (word, any(word))).find(|&(_, any)| any != 0);
        self.len =
            last.map_or(0, |(word, any)| ((64 * word + any.ilog2() as usize) >> self.bits.ilog2()) + 1);
    }
}
