//! Extracts and riffles that touch only the last few columns.
//!
//! Over a small field, a block of a matrix of full rank falls a pivot or two short, among its last columns. So
//! the *head* of each row stays where it is, and only its *tail* is moved.

use super::{Matrix, Selection};
use crate::{Result, base::buffer::LINE_WORDS, kernels::Cpu};

/// A tail has at most this share of the columns.
const TAIL_SHARE: usize = 8;

/// At most this share of the storage lies unused, beside the padding of a line.
const WASTE_SHARE: usize = 4;

impl Matrix {
    /// The selected columns, in this matrix's own storage if only its tail changes.
    pub(super) fn retain_cols(self, cpu: Cpu, selection: &Selection) -> Result<Self> {
        let Some(head) = self.head_before(&selection.complement()?) else {
            return self.select_cols(cpu, selection);
        };
        let tail =
            self.col_range(cpu, head..self.cols)?.select_cols(cpu, &selection.part(head..self.cols)?)?;
        self.with_tail(head, &tail)
    }

    /// The whole words of columns before all the `moving` ones, if that leaves a short tail, and the storage has
    /// room for them all.
    pub(super) fn head_before(&self, moving: &Selection) -> Option<usize> {
        let (cols, lanes) = (moving.total(), self.lines().lanes());
        let head = moving.iter().next()? / lanes * lanes;
        let has_room = !self.is_shared() && cols.div_ceil(lanes) <= self.stride;
        let is_short = cols - head <= cols / TAIL_SHARE;
        // Many short tails could add up to a long one.
        let wastes_little = head / lanes + LINE_WORDS >= self.stride - self.stride / WASTE_SHARE;
        (has_room && is_short && wastes_little).then_some(head)
    }

    /// The columns before `head`, and then others.
    pub(super) fn with_tail(mut self, head: usize, tail: &Self) -> Result<Self> {
        self.cols = head + tail.cols;
        if !tail.is_empty() {
            let (lines, cols) = (tail.lines(), self.cols);
            self.lines_mut()?.part(0..lines.rows(), head..cols).copy_from(lines);
        }
        Ok(self)
    }
}
