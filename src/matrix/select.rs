//! Extracts, which pull a matrix apart by a selection, and riffles, which put one together.
//!
//! Each is free when the selection takes everything or nothing.

use super::{Matrix, Selection};
use crate::{
    Result,
    kernels::{Columns, Cpu, ViewMut, copy_words},
};

impl Matrix {
    /// Copies one row into the lines of a matrix of the same width.
    #[inline]
    fn copy_row(&self, row: usize, to: &mut ViewMut, to_row: usize) {
        let (degree, lines) = (self.field.degree(), self.lines());
        (0..degree)
            .for_each(|plane| copy_words(to.row(to_row * degree + plane), lines.row(row * degree + plane)));
    }

    /// The selected rows.
    pub(crate) fn select_rows(&self, selection: &Selection) -> Result<Self> {
        assert_eq!(selection.positions(), self.rows);
        if selection.rest() == 0 {
            return Ok(self.clone());
        }
        let mut selected = Self::dirty(&self.field, selection.count(), self.cols)?;
        if !selected.is_empty() {
            let mut lines = selected.lines_mut()?;
            selection.iter().enumerate().for_each(|(to, from)| self.copy_row(from, &mut lines, to));
        }
        Ok(selected)
    }

    /// The selected rows, in this matrix's own storage if that wastes little.
    fn retain_rows(mut self, selection: &Selection) -> Result<Self> {
        if self.is_shared() || selection.rest() > self.rows / 16 {
            return self.select_rows(selection);
        }
        // The rows before the first kept one are dropped from the front, and the others close up.
        let (words, first) = (self.field.degree() * self.stride, selection.iter().next().unwrap_or(0));
        let storage =
            &mut std::sync::Arc::get_mut(&mut self.storage).expect("it is not shared")[self.offset..];
        for (to, from) in (first..).zip(selection.iter()).filter(|(to, from)| to != from) {
            storage.copy_within(from * words..(from + 1) * words, to * words);
        }
        Ok(self.row_range(first..first + selection.count()))
    }

    /// The selected rows and the others.
    pub(crate) fn extract_rows(self, selection: &Selection) -> Result<(Self, Self)> {
        let others = selection.complement()?;
        if selection.count() <= others.count() {
            Ok((self.select_rows(selection)?, self.retain_rows(&others)?))
        } else {
            let rest = self.select_rows(&others)?;
            Ok((self.retain_rows(selection)?, rest))
        }
    }

    /// The inverse of [`Matrix::extract_rows`].
    pub(crate) fn riffle_rows(selection: &Selection, selected: Self, rest: Self) -> Result<Self> {
        assert_eq!(
            (selected.rows, rest.rows, selected.cols),
            (selection.count(), selection.rest(), rest.cols)
        );
        if selected.rows == 0 || rest.rows == 0 {
            return Ok(if rest.rows == 0 { selected } else { rest });
        }
        let mut whole = Self::dirty(&rest.field, selection.positions(), rest.cols)?;
        if !whole.is_empty() {
            let (mut lines, mut taken) = (whole.lines_mut()?, 0);
            for row in 0..selection.positions() {
                if selection.contains(row) {
                    selected.copy_row(taken, &mut lines, row);
                    taken += 1;
                } else {
                    rest.copy_row(row - taken, &mut lines, row);
                }
            }
        }
        Ok(whole)
    }

    /// Moves the last rows to the selected positions, and the others to the rest, in place.
    pub(crate) fn riffle_own_rows(&mut self, selection: &Selection) -> Result<()> {
        // Over a small field only a few rows near the middle move.
        let Some(first) = selection.iter().next() else { return Ok(()) };
        let end = (first..self.rows).rev().find(|&row| !selection.contains(row)).map_or(first, |row| row + 1);
        let moving = self.row_range(first..end).copy()?;
        let (mut next, mut lines) = ([0, selection.rest() - first], self.lines_mut()?);
        for row in first..end {
            let from = &mut next[usize::from(selection.contains(row))];
            moving.copy_row(*from, &mut lines, row);
            *from += 1;
        }
        Ok(())
    }

    /// One matrix above another.
    pub(crate) fn stack(top: Self, bottom: Self) -> Result<Self> {
        let rows = top.rows + bottom.rows;
        Self::riffle_rows(&Selection::new(rows, top.rows..rows)?, bottom, top)
    }

    fn columns(&self, selection: &Selection) -> Result<Columns> {
        Columns::new(selection.words(), self.field.prime().lane_bits())
    }

    /// The selected columns and the others.
    pub(crate) fn extract_cols(self, cpu: Cpu, selection: &Selection) -> Result<(Self, Self)> {
        assert_eq!(selection.positions(), self.cols);
        let with_cols = |cols| Self::dirty(&self.field, self.rows, cols);
        if selection.rest() == 0 || selection.count() == 0 {
            let nothing = with_cols(0)?;
            return Ok(if selection.rest() == 0 { (self, nothing) } else { (nothing, self) });
        }
        let (mut selected, mut rest) = (with_cols(selection.count())?, with_cols(selection.rest())?);
        if !self.is_empty() {
            let (chosen, others) = (self.columns(selection)?, self.columns(&selection.complement()?)?);
            cpu.extract_cols(
                self.lines(),
                &mut [(&chosen, selected.lines_mut()?), (&others, rest.lines_mut()?)],
            );
        }
        Ok((selected, rest))
    }

    /// The inverse of [`Matrix::extract_cols`]. Without `selected`, those columns are zero.
    pub(crate) fn riffle_cols(
        cpu: Cpu,
        selection: &Selection,
        selected: Option<Self>,
        rest: Self,
    ) -> Result<Self> {
        assert_eq!(rest.cols, selection.rest());
        if selection.count() == 0 {
            return Ok(rest);
        }
        if rest.cols == 0 || rest.rows == 0 {
            let whole = selected.filter(|selected| selected.cols == selection.positions());
            return whole.map_or_else(|| Self::zero(&rest.field, rest.rows, selection.positions()), Ok);
        }
        let mut whole = Self::dirty(&rest.field, rest.rows, selection.positions())?;
        let others = (&rest.columns(&selection.complement()?)?, rest.lines());
        match selected {
            Some(part) => {
                cpu.riffle_cols(whole.lines_mut()?, &[(&part.columns(selection)?, part.lines()), others])
            }
            None => cpu.riffle_cols(whole.lines_mut()?, &[others]),
        }
        Ok(whole)
    }

    /// A matrix of four blocks, row by row. The corners that are `None` are zero.
    pub(crate) fn from_blocks(
        cpu: Cpu,
        first: Self,
        right: Option<&Self>,
        below: Option<&Self>,
        last: Self,
    ) -> Result<Self> {
        if first.rows == 0 && first.cols == 0 || last.rows == 0 && last.cols == 0 {
            return Ok(if last.rows == 0 && last.cols == 0 { first } else { last });
        }
        let mut whole = Self::zero(&first.field, first.rows + last.rows, first.cols + last.cols)?;
        let corners = [(0, 0), (0, first.cols), (first.rows, 0), (first.rows, first.cols)];
        for ((row, col), block) in corners.into_iter().zip([Some(&first), right, below, Some(&last)]) {
            block.map(|block| whole.insert(cpu, row, col, block)).transpose()?;
        }
        Ok(whole)
    }
}
