//! Dense polynomials in one variable, packed like the rows of a matrix.
//!
//! All arithmetic is made of one step, adding a shifted multiple, which runs on the kernels for rows.
//! So it takes quadratic time, which is little beside the matrix that the polynomials come from.

mod arithmetic;
#[cfg(test)]
mod tests;

use smallvec::{SmallVec, smallvec};

use crate::{
    Error, Field, Matrix, Result,
    base::fallible::try_with_capacity,
    kernels::{lane, low_bits},
};
pub(crate) use arithmetic::Arithmetic;

/// A polynomial over GF(p^d) as d planes over GF(p). The lanes from `len` on are zero.
#[derive(Clone, Debug)]
pub(crate) struct Polynomial {
    planes: SmallVec<[Vec<u64>; 2]>,
    /// The degree plus one, or 0 for the zero polynomial.
    len: usize,
    /// The bits of a lane.
    bits: usize,
}

impl Polynomial {
    pub fn zero(field: &Field) -> Self {
        Self { planes: smallvec![Vec::new(); field.degree()], len: 0, bits: field.prime().lane_bits() }
    }

    pub fn one(field: &Field) -> Self {
        let mut one = Self { len: 1, ..Self::zero(field) };
        for (plane, words) in one.planes.iter_mut().enumerate() {
            words.push(u64::from(plane == 0));
        }
        one
    }

    /// The polynomial whose coefficients, from the constant on, are a row of a matrix.
    pub fn from_row(matrix: &Matrix, row: usize) -> Result<Self> {
        let (mut polynomial, lines) = (Self::zero(matrix.field()), matrix.lines());
        polynomial.reserve(matrix.cols())?;
        let first = row * polynomial.planes.len();
        for (words, line) in polynomial.planes.iter_mut().zip(first..) {
            words.copy_from_slice(lines.row(line));
        }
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
    pub fn coefficient(&self, field: &Field, power: usize) -> u64 {
        if power >= self.len {
            return 0;
        }
        field.ring().number(self.planes.iter().map(|words| lane(words, self.bits, power)))
    }

    #[inline]
    pub fn leading(&self, field: &Field) -> u64 {
        self.coefficient(field, self.degree())
    }

    /// The element numbers of the coefficients, from the constant on.
    pub fn coefficients(&self, field: &Field) -> Result<Vec<u64>> {
        let mut numbers = try_with_capacity(self.len)?;
        numbers.extend((0..self.len).map(|power| self.coefficient(field, power)));
        Ok(numbers)
    }

    /// Takes out the coefficients of the powers `first`, `first + step` and so on, as a polynomial.
    pub fn take_every(&mut self, first: usize, step: usize, field: &Field) -> Result<Self> {
        let (mut taken, bits) = (Self::zero(field), self.bits);
        let count = self.len.saturating_sub(first).div_ceil(step);
        taken.reserve(count)?;
        for (from, to) in self.planes.iter_mut().zip(&mut taken.planes) {
            for i in 0..count {
                let at = first + i * step;
                to[i * bits / 64] |= lane(from, bits, at) << (i * bits % 64);
                from[at * bits / 64] &= !(low_bits(bits) << (at * bits % 64));
            }
        }
        taken.trim(count);
        self.trim(self.len);
        Ok(taken)
    }

    /// The words of a plane that hold some coefficients.
    #[inline]
    fn words(&self, len: usize) -> usize {
        (len * self.bits).div_ceil(64)
    }

    /// Makes room for this many coefficients.
    #[inline]
    fn reserve(&mut self, len: usize) -> Result<()> {
        let count = self.words(len);
        for words in self.planes.iter_mut().filter(|words| words.len() < count) {
            words.try_reserve(count - words.len()).map_err(|_| Error::out_of_memory(8 * count as u128))?;
            words.resize(count, 0);
        }
        Ok(())
    }

    /// Finds the length, which is known to be at most `bound`.
    #[inline]
    fn trim(&mut self, bound: usize) {
        let any = |word: usize| self.planes.iter().fold(0, |any, words| any | words[word]);
        let last = (0..self.words(bound)).rev().map(|word| (word, any(word))).find(|&(_, any)| any != 0);
        self.len =
            last.map_or(0, |(word, any)| ((64 * word + any.ilog2() as usize) >> self.bits.ilog2()) + 1);
    }
}
