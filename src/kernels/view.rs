//! Borrowed rectangles of packed residues.
//!
//! ```text
//!            word 0            word 1
//! row 0   | e0 e1 .. e15 | e16 .. e20 0 .. 0 |  unused up to the stride
//! row 1   | ...
//! ```
//!
//! An entry takes `bits` bits (here 4), the first in the least significant bits of its word.
//! A view starts on a word, and ends on a word or at the end of its matrix, where the spare
//! lanes are zero. Kernels therefore read and write whole words, and keep the spare lanes zero.

#![allow(unsafe_code)]

use std::{marker::PhantomData, ops::Range};

use super::isa::simd::Simd;
use crate::base::buffer::LINE_WORDS;
pub(crate) use crate::field::words::{lane, low_bits};

/// Rows of packed entries, `stride` words apart.
#[derive(Clone, Copy)]
pub(crate) struct View<'a> {
    start: *const u64,
    rows: usize,
    cols: usize,
    bits: usize,
    stride: usize,
    data: PhantomData<&'a [u64]>,
}

/// A view that alone may touch its words.
pub(crate) struct ViewMut<'a>(View<'a>);

// SAFETY: a view is a shared borrow of words, and a `ViewMut` an exclusive one.
unsafe impl Send for View<'_> {}
// SAFETY: as above.
unsafe impl Sync for View<'_> {}

impl<'a> View<'a> {
    #[inline]
    pub fn new(data: &'a [u64], rows: usize, cols: usize, bits: usize, stride: usize) -> Self {
        Self::checked(data, rows, cols, bits, stride)
    }

    #[inline]
    fn checked(data: *const [u64], rows: usize, cols: usize, bits: usize, stride: usize) -> Self {
        let view = Self { start: data.cast(), rows, cols, bits, stride, data: PhantomData };
        assert!(view.words() <= stride && rows.checked_mul(stride).is_some_and(|len| len <= data.len()));
        view
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.rows
    }

    #[inline(always)]
    pub fn cols(&self) -> usize {
        self.cols
    }

    #[inline(always)]
    pub fn bits(&self) -> usize {
        self.bits
    }

    /// The entries in a word.
    #[inline(always)]
    pub fn lanes(&self) -> usize {
        64 >> self.bits.trailing_zeros()
    }

    /// The words in a row.
    #[inline(always)]
    pub fn words(&self) -> usize {
        (self.cols * self.bits).div_ceil(64)
    }

    #[inline(always)]
    fn row_start(&self, row: usize) -> *const u64 {
        self.start.wrapping_add(row * self.stride)
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &'a [u64] {
        assert!(row < self.rows);
        // SAFETY: every row of the view lies in the borrowed words.
        unsafe { std::slice::from_raw_parts(self.row_start(row), self.words()) }
    }

    /// A row from a word on. Beyond the view it is empty.
    #[inline(always)]
    pub fn row_from(&self, row: usize, word: usize) -> &'a [u64] {
        if row < self.rows { self.row(row).get(word..).unwrap_or(&[]) } else { &[] }
    }

    /// Exactly this many rows and words from a position, as a view of whole words. What lies beyond
    /// this view is zero, by way of a copy in `spare`. Constant sides spare all later bounds checks.
    #[inline(always)]
    pub fn window<'b>(
        &self,
        simd: impl Simd,
        [row, word]: [usize; 2],
        [rows, words]: [usize; 2],
        spare: &'b mut [u64],
    ) -> View<'b>
    where
        'a: 'b,
    {
        let (start, stride) = if row + rows <= self.rows && word + words <= self.words() {
            (self.row_start(row).wrapping_add(word), self.stride)
        } else {
            self.copy_padded(simd, [row, word], words, &mut spare[..rows * words]);
            (spare.as_ptr(), words)
        };
        View { start, rows, cols: words, bits: 64, stride, data: PhantomData }
    }

    #[inline(always)]
    fn copy_padded<S: Simd>(&self, simd: S, [row, word]: [usize; 2], words: usize, to: &mut [u64]) {
        // By whole vectors, since loading one from several recent stores would stall.
        for (i, to) in to.chunks_exact_mut(words).enumerate() {
            for j in 0..words.div_ceil(S::WORDS) {
                let (at, len) = (j * S::WORDS, S::WORDS.min(words - j * S::WORDS));
                let vector = [simd.load_partial(self.row_from(row + i, word + at))];
                to[at..at + len].copy_from_slice(&bytemuck::cast_slice(&vector)[..len]);
            }
        }
    }

    /// One word of each row.
    #[inline(always)]
    pub fn column(self, word: usize) -> impl Iterator<Item = &'a u64> + Clone {
        assert!(word < self.words());
        // SAFETY: the word lies in each row of the view.
        (0..self.rows).map(move |row| unsafe { &*self.row_start(row).add(word) })
    }

    /// Some rows as one slice, in a view that has no gaps between its rows.
    #[inline(always)]
    pub fn joined_rows(&self, rows: Range<usize>) -> &'a [u64] {
        let part = self.row_range(rows);
        assert_eq!(self.stride, self.words());
        // SAFETY: the rows lie in the view, and so does every word between them.
        unsafe { std::slice::from_raw_parts(part.start, part.rows * self.stride) }
    }

    #[inline(always)]
    pub fn get(&self, row: usize, col: usize) -> u64 {
        lane(self.row(row), self.bits, col)
    }

    /// Starts loading some words of a row into the cache. The row need not exist.
    #[inline(always)]
    pub fn prefetch(&self, row: usize, words: Range<usize>) {
        // With wrapping, the compiler sees when the length is a constant.
        for line in 0..words.end.wrapping_sub(words.start).div_ceil(LINE_WORDS) {
            prefetch(self.row_start(row).wrapping_add(words.start + line * LINE_WORDS));
        }
    }

    /// The same for the second-level cache.
    #[inline(always)]
    pub fn prefetch_far(&self, row: usize, word: usize) {
        prefetch_to::<2>(self.row_start(row).wrapping_add(word));
    }

    /// Starts loading the whole view into the second-level cache.
    #[inline(always)]
    pub fn prefetch_all(&self) {
        let (rows, words) = if self.stride == self.words() {
            (1, self.rows * self.stride)
        } else {
            (self.rows, self.words())
        };
        for row in 0..rows {
            for line in 0..words.div_ceil(LINE_WORDS) {
                prefetch_to::<2>(self.row_start(row).wrapping_add(line * LINE_WORDS));
            }
        }
    }

    /// The part of the view within these ranges, which may reach beyond it.
    #[inline(always)]
    pub fn part(&self, rows: Range<usize>, cols: Range<usize>) -> Self {
        let clip = |range: Range<usize>, len: usize| range.end.min(len).saturating_sub(range.start);
        let (height, width) = (clip(rows.clone(), self.rows), clip(cols.clone(), self.cols));
        let on_word = |col: usize| (col * self.bits).is_multiple_of(64);
        assert!(width == 0 || on_word(cols.start) && (cols.end >= self.cols || on_word(cols.end)));
        let start =
            if width == 0 { self.start } else { self.start.wrapping_add(cols.start * self.bits / 64) };
        Self {
            start: start.wrapping_add(rows.start.min(self.rows) * self.stride),
            rows: height,
            cols: width,
            ..*self
        }
    }

    #[inline(always)]
    pub fn row_range(&self, rows: Range<usize>) -> Self {
        self.part(rows, 0..self.cols)
    }

    #[inline(always)]
    pub fn col_range(&self, cols: Range<usize>) -> Self {
        self.part(0..self.rows, cols)
    }

    /// Row `first` of each group of `step` rows.
    #[inline]
    pub fn every(&self, first: usize, step: usize) -> Self {
        assert!(first < step);
        Self { start: self.row_start(first), rows: self.rows / step, stride: self.stride * step, ..*self }
    }

    /// The same words, with the spare lanes counted as columns.
    #[inline]
    pub fn padded(&self) -> Self {
        Self { cols: self.words() * self.lanes(), ..*self }
    }
}

impl<'a> ViewMut<'a> {
    #[inline]
    pub fn new(data: &'a mut [u64], rows: usize, cols: usize, bits: usize, stride: usize) -> Self {
        Self(View::checked(std::ptr::from_mut(data), rows, cols, bits, stride))
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        self.0
    }

    #[inline(always)]
    pub fn rows(&self) -> usize {
        self.0.rows
    }

    #[inline(always)]
    pub fn cols(&self) -> usize {
        self.0.cols
    }

    #[inline(always)]
    pub fn reborrow(&mut self) -> ViewMut<'_> {
        ViewMut(self.0)
    }

    #[inline(always)]
    pub fn row(&mut self, row: usize) -> &mut [u64] {
        assert!(row < self.0.rows);
        // SAFETY: the row lies in the words that this view borrows exclusively.
        unsafe { std::slice::from_raw_parts_mut(self.0.row_start(row).cast_mut(), self.0.words()) }
    }

    /// One word of each row.
    #[inline(always)]
    pub fn column(&mut self, word: usize) -> impl Iterator<Item = &mut u64> {
        let view = self.0;
        assert!(word < view.words());
        // SAFETY: the word lies in each row, rows do not overlap, and the borrow is exclusive.
        (0..view.rows).map(move |row| unsafe { &mut *view.row_start(row).add(word).cast_mut() })
    }

    /// See [`View::joined_rows`].
    #[inline(always)]
    pub fn joined_rows(&mut self, rows: Range<usize>) -> &mut [u64] {
        let part = self.0.row_range(rows);
        assert_eq!(self.0.stride, self.0.words());
        // SAFETY: as there, and this view borrows those words exclusively.
        unsafe { std::slice::from_raw_parts_mut(part.start.cast_mut(), part.rows * part.stride) }
    }

    pub fn into_view(self) -> View<'a> {
        self.0
    }

    #[inline(always)]
    pub fn set(&mut self, row: usize, col: usize, value: u64) {
        let bits = self.0.bits;
        let (word, shift) = (&mut self.row(row)[col * bits / 64], col * bits % 64);
        *word = *word & !(low_bits(bits) << shift) | value << shift;
    }

    /// See [`View::part`].
    #[inline(always)]
    pub fn part(&mut self, rows: Range<usize>, cols: Range<usize>) -> ViewMut<'_> {
        ViewMut(self.0.part(rows, cols))
    }

    /// The columns from one on, which starts a word.
    #[inline(always)]
    pub fn into_cols_from(self, col: usize) -> Self {
        Self(self.0.col_range(col..self.0.cols))
    }

    /// See [`View::every`].
    #[inline]
    pub fn every(self, first: usize, step: usize) -> Self {
        Self(self.0.every(first, step))
    }

    /// See [`View::padded`]. The spare lanes must be zero again in the end.
    #[inline]
    pub fn padded(self) -> Self {
        Self(self.0.padded())
    }

    /// Disjoint pieces of `height` rows, the last one shorter.
    pub fn row_chunks(self, height: usize) -> impl ExactSizeIterator<Item = Self> {
        (0..self.rows()).step_by(height).map(move |row| Self(self.0.row_range(row..row + height)))
    }

    /// Disjoint pieces of `width` columns, the last one narrower.
    pub fn col_chunks(self, width: usize) -> impl ExactSizeIterator<Item = Self> {
        (0..self.cols()).step_by(width).map(move |col| Self(self.0.col_range(col..col + width)))
    }

    /// The four disjoint pieces around a row and a column, row by row.
    pub fn quarters(self, row: usize, col: usize) -> [Self; 4] {
        let (rows, cols) = ([0..row, row..self.rows()], [0..col, col..self.cols()]);
        [0, 1, 2, 3].map(|i| Self(self.0.part(rows[i / 2].clone(), cols[i % 2].clone())))
    }

    #[inline]
    pub fn clear(&mut self) {
        if self.0.stride == self.0.words() {
            self.joined_rows(0..self.rows()).fill(0);
        } else {
            for row in 0..self.rows() {
                self.row(row).fill(0);
            }
        }
    }

    /// Copies a view of the same shape.
    #[inline]
    pub fn copy_from(&mut self, source: View) {
        let (rows, words) = (self.rows(), self.0.words());
        assert_eq!((rows, words), (source.rows(), source.words()));
        if self.0.stride == words && source.stride == words {
            self.joined_rows(0..rows).copy_from_slice(source.joined_rows(0..rows));
        } else if words <= 4 {
            for word in 0..words {
                for (to, &from) in self.column(word).zip(source.column(word)) {
                    *to = from;
                }
            }
        } else {
            for row in 0..rows {
                self.row(row).copy_from_slice(source.row(row));
            }
        }
    }
}

/// The first `len` words of `row`, through `spare` and padded with zeros if it is shorter.
#[inline(always)]
pub(crate) fn padded<'a>(row: &'a [u64], len: usize, spare: &'a mut [u64]) -> &'a [u64] {
    if row.len() >= len {
        return &row[..len];
    }
    for (i, word) in spare[..len].iter_mut().enumerate() {
        *word = row.get(i).copied().unwrap_or(0);
    }
    &spare[..len]
}

#[inline(always)]
pub(crate) fn prefetch(word: *const u64) {
    prefetch_to::<3>(word);
}

/// The locality is 3 for the first-level cache and 2 for the second.
#[inline(always)]
fn prefetch_to<const LOCALITY: i32>(word: *const u64) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: SSE is part of x86-64, and a prefetch of any address has no effect on the program.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<LOCALITY>(word.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch of any address has no effect on the program.
    unsafe {
        match LOCALITY {
            3 => {
                std::arch::asm!("prfm pldl1keep, [{}]", in(reg) word, options(readonly, nostack, preserves_flags))
            }
            _ => {
                std::arch::asm!("prfm pldl2keep, [{}]", in(reg) word, options(readonly, nostack, preserves_flags))
            }
        }
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = word;
}

/// Lets `update` work on exactly `len` words, of which `row` may hold only the first.
#[inline(always)]
pub(crate) fn update_padded<const ROOM: usize>(row: &mut [u64], len: usize, update: impl FnOnce(&mut [u64])) {
    let mut spare = [0; ROOM];
    let short = row.len() < len;
    if short {
        padded(row, len, &mut spare);
    }
    update(if short { &mut spare[..len] } else { &mut row[..len] });
    if short {
        for (i, &word) in spare[..len].iter().enumerate() {
            if let Some(slot) = row.get_mut(i) {
                *slot = word;
            }
        }
    }
}
