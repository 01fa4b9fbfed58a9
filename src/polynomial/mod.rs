//! Dense polynomials in one variable, packed like the rows of a matrix.
//!
//! Here is the one step that their arithmetic is made of: adding a shifted multiple, on the kernels for rows.
//! `algebra::polynomials` has the rest.

mod arithmetic;

use std::{cmp::Ordering, fmt, ops::Range};

use crate::{
    Error, Field, Matrix, Natural, Result,
    base::fallible::{try_collect, try_filled},
    field::{notation, words::fill_lane},
    kernels::{Cpu, View, ViewMut, lane, low_bits},
};
pub(crate) use arithmetic::Arithmetic;

/// A polynomial over a finite field. Its coefficients are element numbers (see [`Field`]).
///
/// ```
/// use pge::{Field, Options, Polynomial};
///
/// let f = Polynomial::new(&Field::new(2)?, [1u64, 0, 0, 1])?;
/// let factors = f.factor(&Options::new())?;
/// assert_eq!(Vec::from_iter(factors.iter().map(|(prime, _)| prime.to_string())), ["x+1", "x^2+x+1"]);
/// # Ok::<(), pge::Error>(())
/// ```
#[derive(Clone)]
pub struct Polynomial {
    field: Field,
    /// The lines of one row of a matrix. The lanes from `len` on are zero.
    words: Vec<u64>,
    lines: usize,
    /// The words of each line, and the bits of a lane.
    stride: usize,
    bits: usize,
    /// The degree plus one, or 0 for the zero polynomial.
    len: usize,
}

impl Polynomial {
    /// The polynomial with these coefficients, from the constant on.
    ///
    /// # Errors
    /// If one is no element of the field, or the memory cannot be had.
    pub fn new(field: &Field, coefficients: impl IntoIterator<Item = impl Into<Natural>>) -> Result<Self> {
        let mut polynomial = Self::zero(field);
        for (power, number) in coefficients.into_iter().map(Into::into).enumerate() {
            if number >= *field.wide_order() {
                let numbering = field.numbering();
                return Err(Error::invalid(format!(
                    "the coefficient {number} of x^{power} is not in {field}, whose elements are {numbering}"
                )));
            }
            polynomial.add_term(&number, power)?;
        }
        Ok(polynomial)
    }

    pub(crate) fn zero(field: &Field) -> Self {
        Self {
            field: field.clone(),
            words: Vec::new(),
            lines: field.lines(),
            stride: 0,
            bits: field.lane_bits(),
            len: 0,
        }
    }

    pub(crate) fn one(field: &Field) -> Self {
        let words = (0..field.lines()).map(|line| u64::from(line == 0)).collect();
        Self { words, stride: 1, len: 1, ..Self::zero(field) }
    }

    /// A clone, or an error where that would abort.
    pub(crate) fn copy(&self) -> Result<Self> {
        Ok(Self { field: self.field.clone(), words: try_collect(self.words.iter().copied())?, ..*self })
    }

    /// A power of x.
    pub(crate) fn monomial(field: &Field, power: usize) -> Result<Self> {
        let mut monomial = Self::zero(field);
        monomial.add_term(&Natural::ONE, power).map(|()| monomial)
    }

    /// Adds a term with a power that it does not have yet.
    pub(crate) fn add_term(&mut self, coefficient: &Natural, power: usize) -> Result<()> {
        if *coefficient != 0 {
            self.reserve(power + 1)?;
            let Self { field, words, stride, bits, .. } = self;
            field.for_lanes(coefficient, |line, lane| {
                fill_lane(&mut words[line * *stride..], *bits, power, lane)
            });
            self.len = self.len.max(power + 1);
        }
        Ok(())
    }

    /// The polynomial whose coefficients, from the constant on, are a row of a matrix.
    pub(crate) fn from_row(matrix: &Matrix, row: usize) -> Result<Self> {
        let mut polynomial = Self::zero(matrix.field());
        polynomial.reserve(matrix.cols())?;
        let words = 0..polynomial.words_for(matrix.cols());
        polynomial.lines_mut(words).copy_from(matrix.row_range(row..row + 1).lines());
        polynomial.trim(matrix.cols());
        Ok(polynomial)
    }

    /// Writes the coefficients from a column on into a row of a matrix, which is zero there.
    pub(crate) fn insert_into(&self, cpu: Cpu, matrix: &mut Matrix, row: usize, col: usize) -> Result<()> {
        if !self.is_zero() {
            let (cols, from) =
                (matrix.cols(), View::new(&self.words, self.lines, self.len, self.bits, self.stride));
            cpu.insert_cols(
                matrix.lines_mut()?.part(row * self.lines..(row + 1) * self.lines, 0..cols),
                col,
                from,
            );
        }
        Ok(())
    }

    /// The terms with the powers in a range, divided by the first of those powers.
    pub(crate) fn part(&self, cpu: Cpu, powers: Range<usize>) -> Result<Self> {
        let (mut part, len) =
            (Self::zero(&self.field), powers.end.min(self.len).saturating_sub(powers.start));
        if len > 0 {
            part.reserve(len)?;
            let to = ViewMut::new(&mut part.words, self.lines, len, self.bits, part.stride);
            cpu.take_cols(to, self.lines(self.words_for(self.len)), powers.start);
            part.trim(len);
        }
        Ok(part)
    }

    /// The field of the coefficients.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The number of coefficients up to the last that is not zero.
    pub(crate) fn len(&self) -> usize {
        self.len
    }

    /// Whether it has no terms.
    pub fn is_zero(&self) -> bool {
        self.len == 0
    }

    /// The degree, or 0 for the zero polynomial.
    pub fn degree(&self) -> usize {
        self.len.saturating_sub(1)
    }

    /// The element number of the coefficient of a power.
    #[inline]
    pub fn coefficient(&self, power: usize) -> Natural {
        if power >= self.len {
            return Natural::ZERO;
        }
        self.field.number_of_lanes(|line| lane(&self.words[line * self.stride..], self.bits, power))
    }

    #[inline]
    pub(crate) fn leading(&self) -> Natural {
        self.coefficient(self.degree())
    }

    /// The element numbers of the coefficients, from the constant to the leading one.
    ///
    /// # Errors
    /// If the memory cannot be had.
    pub fn coefficients(&self) -> Result<Vec<Natural>> {
        try_collect((0..self.len).map(|power| self.coefficient(power)))
    }

    /// Orders by degree, and then by the coefficients from the leading one down.
    pub(crate) fn compare(&self, other: &Self) -> Ordering {
        let falling = |a: &Self, power| a.coefficient(self.len - 1 - power);
        let by_coefficients = || {
            (0..self.len)
                .map(|power| falling(self, power))
                .cmp((0..self.len).map(|power| falling(other, power)))
        };
        self.len.cmp(&other.len).then_with(by_coefficients)
    }

    /// Takes out the coefficients of the powers `first`, `first + step` and so on, as a polynomial.
    pub(crate) fn take_every(&mut self, first: usize, step: usize) -> Result<Self> {
        let (mut taken, bits) = (Self::zero(&self.field), self.bits);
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
        crate::base::memory::check(8 * self.lines as u128 * stride as u128, || "a polynomial".into())?;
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

impl PartialEq for Polynomial {
    fn eq(&self, other: &Self) -> bool {
        self.field == other.field && self.compare(other).is_eq()
    }
}

impl Eq for Polynomial {}

/// As in `x^2+2*x+2`, with element numbers as coefficients.
impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_zero() {
            return f.write_str("0");
        }
        f.write_str(&notation::text(&self.coefficients().map_err(|_| fmt::Error)?))
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{self} over {}", self.field)
    }
}
