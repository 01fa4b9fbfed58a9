//! Finding the entries of a dense matrix that are not zero, a word at a time.

use std::ops::Range;

use super::{Matrix, entries::entry_in};
use crate::{
    Natural,
    kernels::{View, low_bits},
};

impl Matrix {
    /// The columns from the first to the last non-zero entry of a row, if it has one.
    pub(crate) fn support(&self, row: usize) -> Option<Range<usize>> {
        let (lines, per_row) = (self.lines(), self.field.lines());
        let supports = (row * per_row..(row + 1) * per_row)
            .filter_map(|line| line_support(lines.row(line), lines.bits()));
        supports.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
    }

    pub(crate) fn is_zero(&self) -> bool {
        let lines = self.lines();
        self.is_empty()
            || (0..lines.rows()).all(|line| lines.row(line).iter().fold(0, |any, word| any | word) == 0)
    }

    /// The number of entries that are not zero.
    pub(crate) fn count_non_zero(&self) -> usize {
        (0..if self.is_empty() { 0 } else { self.rows }).map(|row| self.weight(row)).sum()
    }

    /// The Hamming weight of each row: the number of its entries that are not zero.
    pub fn row_weights(&self) -> impl ExactSizeIterator<Item = usize> + '_ {
        (0..self.rows).map(|row| if self.cols == 0 { 0 } else { self.weight(row) })
    }

    #[inline]
    fn weight(&self, row: usize) -> usize {
        let (lines, per_row) = (self.lines(), self.field.lines());
        let count = |lanes: u64| lanes.count_ones() as usize;
        match per_row {
            1 => lines.row(row).iter().map(|&word| count(lowest_bits_of(word, lines.bits()))).sum(),
            _ => (0..lines.words()).map(|word| count(non_zero_lanes(lines, per_row, row, word))).sum(),
        }
    }

    /// The row, column and element number of each entry that is not zero, row by row and from left to right.
    pub(crate) fn non_zero_entries(&self) -> impl Iterator<Item = (usize, usize, Natural)> + '_ {
        let (lines, per_row) = (self.lines(), self.field.lines());
        let rows = if self.is_empty() { 0 } else { self.rows };
        let is_binary = self.field.order() == 2;
        let (mut row, mut word, mut lanes) = (0, 0, 0u64);
        std::iter::from_fn(move || {
            while lanes == 0 {
                if row == rows {
                    return None;
                }
                match next_non_zero_word(lines, per_row, row, word) {
                    Some(found) => (word, lanes) = (found + 1, non_zero_lanes(lines, per_row, row, found)),
                    None => (row, word) = (row + 1, 0),
                }
            }
            let col = (64 * (word - 1) + lanes.trailing_zeros() as usize) >> lines.bits().ilog2();
            lanes &= lanes - 1;
            Some((row, col, if is_binary { Natural::ONE } else { entry_in(&self.field, lines, [row, col]) }))
        })
    }
}

/// The first word of a row, from some word on, in which any plane is not zero.
#[inline]
fn next_non_zero_word(lines: View, per_row: usize, row: usize, first: usize) -> Option<usize> {
    const STEP: usize = 16;
    (first..lines.words()).step_by(STEP).find_map(|start| {
        let words = start..lines.words().min(start + STEP);
        let in_plane =
            |plane| lines.row(row * per_row + plane)[words.clone()].iter().position(|&word| word != 0);
        Some(start + (0..per_row).filter_map(in_plane).min()?)
    })
}

/// The lowest bit of each lane of a word whose entry is not zero.
#[inline]
fn non_zero_lanes(lines: View, per_row: usize, row: usize, word: usize) -> u64 {
    lowest_bits_of(
        (0..per_row).fold(0, |any, plane| any | lines.row(row * per_row + plane)[word]),
        lines.bits(),
    )
}

/// The lowest bit of each lane that is not zero.
#[inline]
fn lowest_bits_of(mut word: u64, lane_bits: usize) -> u64 {
    for level in 0..lane_bits.ilog2() {
        word |= word >> (1 << level);
    }
    word & LOWEST_BITS[lane_bits.ilog2() as usize]
}

/// The lowest bit of every lane, for each width.
const LOWEST_BITS: [u64; 7] = {
    let (mut masks, mut level) = ([0; 7], 0);
    while level < masks.len() {
        masks[level] = u64::MAX / low_bits(1 << level);
        level += 1;
    }
    masks
};

/// The lanes from the first to the last of a line that are not zero, if there is one.
fn line_support(words: &[u64], lane_bits: usize) -> Option<Range<usize>> {
    let first = words.iter().position(|&word| word != 0)?;
    let last = words.iter().rposition(|&word| word != 0)?;
    let first_bit = 64 * first + words[first].trailing_zeros() as usize;
    let last_bit = 64 * last + words[last].ilog2() as usize;
    Some(first_bit / lane_bits..last_bit / lane_bits + 1)
}
