//! Extracts, which pull a matrix apart by a selection, and riffles, which put one together.
//!
//! Each is free when the selection takes everything or nothing.

use super::{Matrix, Selection};
use crate::{
    Field, Result,
    kernels::{Columns, Cpu, ViewMut},
};

impl Matrix {
    /// Copies rows into the lines of another matrix. The selection is among the rows of this one
    /// if `gather`, and among those of the other if not.
    fn copy_runs(&self, selection: &Selection, gather: bool, to: &mut ViewMut) {
        let (per_row, lines, mut done) = (self.field.lines(), self.lines(), 0);
        for run in selection.runs() {
            let (spread, packed) = (run.start * per_row..run.end * per_row, done..done + run.len() * per_row);
            done = packed.end;
            let (from, at) = if gather { (spread, packed) } else { (packed, spread) };
            to.part(at, 0..self.cols).copy_from(lines.row_range(from));
        }
    }

    /// The selected rows.
    pub(crate) fn select_rows(&self, selection: &Selection) -> Result<Self> {
        assert_eq!(selection.total(), self.rows);
        if selection.rest() == 0 {
            return Ok(self.clone());
        }
        let mut selected = Self::dirty(&self.field, selection.count(), self.cols)?;
        if !selected.is_empty() {
            self.copy_runs(selection, true, &mut selected.lines_mut()?);
        }
        Ok(selected)
    }

    /// The selected rows, in this matrix's own storage if that wastes little.
    fn retain_rows(mut self, selection: &Selection) -> Result<Self> {
        if self.is_shared() || selection.rest() == 0 || selection.rest() > self.rows / 16 {
            return self.select_rows(selection);
        }
        // The rows before the first kept one are dropped from the front, and the others close up.
        let (words, first) = (self.field.lines() * self.stride, selection.iter().next().unwrap_or(0));
        let storage = &mut self.storage.words_mut()[self.offset..];
        let mut to = first;
        for run in selection.runs() {
            if run.start != to {
                storage.copy_within(run.start * words..run.end * words, to * words);
            }
            to += run.len();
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
        let mut whole = Self::dirty(&rest.field, selection.total(), rest.cols)?;
        if !whole.is_empty() {
            selected.copy_runs(selection, false, &mut whole.lines_mut()?);
            rest.copy_runs(&selection.complement()?, false, &mut whole.lines_mut()?);
        }
        Ok(whole)
    }

    /// Moves the last rows to the selected positions, and the others to the rest, in place.
    pub(crate) fn riffle_own_rows(&mut self, selection: &Selection) -> Result<()> {
        // Over a small field only a few rows near the middle move.
        let others = selection.complement()?;
        let (Some(first), Some(last)) = (selection.iter().next(), others.runs().last()) else {
            return Ok(());
        };
        if first < last.end {
            let moving = Selection::new(
                last.end - first,
                selection.iter().take_while(|&row| row < last.end).map(|row| row - first),
            )?;
            let moved = Self::riffle_rows(
                &moving,
                self.row_range(others.count()..last.end),
                self.row_range(first..others.count()),
            )?;
            let (per_row, cols) = (self.field.lines(), self.cols);
            self.lines_mut()?.part(first * per_row..last.end * per_row, 0..cols).copy_from(moved.lines());
        }
        Ok(())
    }

    /// One matrix above another.
    pub(crate) fn stack(top: Self, bottom: Self) -> Result<Self> {
        let field = top.field.clone();
        Self::from_bands(&field, top.cols, vec![top, bottom])
    }

    /// Any number of matrices one above the other. Each is let go as soon as it has been copied.
    pub(crate) fn from_bands(field: &Field, cols: usize, mut bands: Vec<Self>) -> Result<Self> {
        bands.retain(|band| band.rows > 0);
        if let [only] = &bands[..] {
            return Ok(only.clone());
        }
        let (mut whole, mut first) = (Self::dirty(field, bands.iter().map(Self::rows).sum(), cols)?, 0);
        for band in bands.into_iter().filter(|band| !band.is_empty()) {
            let lines = band.lines();
            whole.lines_mut()?.part(first..first + lines.rows(), 0..cols).copy_from(lines);
            first += lines.rows();
        }
        Ok(whole)
    }

    /// One or more matrices, side by side.
    pub(crate) fn side_by_side(cpu: Cpu, mut parts: Vec<Self>) -> Result<Self> {
        let cols = parts.iter().map(Self::cols).sum();
        if let Some(only) = parts.iter().position(|part| part.cols == cols) {
            return Ok(parts.swap_remove(only));
        }
        let mut whole = Self::zero(&parts[0].field, parts[0].rows, cols)?;
        let mut first = 0;
        for part in parts {
            whole.insert(cpu, 0, first, &part)?;
            first += part.cols;
        }
        Ok(whole)
    }

    fn columns(&self, selection: &Selection) -> Result<Columns> {
        Columns::new(selection.words(), self.field.lane_bits())
    }

    /// The selected columns.
    pub(crate) fn select_cols(&self, cpu: Cpu, selection: &Selection) -> Result<Self> {
        assert_eq!(selection.total(), self.cols);
        if selection.rest() == 0 {
            return Ok(self.clone());
        }
        if let Some(only) = selection.runs().next().filter(|run| run.len() == selection.count()) {
            return self.col_range(cpu, only);
        }
        let mut selected = Self::dirty(&self.field, self.rows, selection.count())?;
        if !selected.is_empty() {
            cpu.extract_cols(selected.lines_mut()?, &self.columns(selection)?, self.lines());
        }
        Ok(selected)
    }

    /// The selected columns and the others.
    pub(crate) fn extract_cols(self, cpu: Cpu, selection: &Selection) -> Result<(Self, Self)> {
        let others = selection.complement()?;
        if selection.count() <= others.count() {
            Ok((self.select_cols(cpu, selection)?, self.retain_cols(cpu, &others)?))
        } else {
            let rest = self.select_cols(cpu, &others)?;
            Ok((self.retain_cols(cpu, selection)?, rest))
        }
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
            let whole = selected.filter(|selected| selected.cols == selection.total());
            return whole.map_or_else(|| Self::zero(&rest.field, rest.rows, selection.total()), Ok);
        }
        let (total, others) = (selection.total(), selection.complement()?);
        if let Some(head) = rest.head_before(selection) {
            let of_rest = rest.col_range(cpu, head..rest.cols)?;
            return rest
                .with_tail(head, &Self::riffle_cols(cpu, &selection.part(head..total)?, selected, of_rest)?);
        }
        if selected.as_ref().is_some_and(|selected| selected.head_before(&others).is_some()) {
            return Self::riffle_cols(cpu, &others, Some(rest), selected.expect("it has a head"));
        }
        let mut whole = Self::dirty(&rest.field, rest.rows, total)?;
        let others = (&rest.columns(&others)?, rest.lines());
        let chosen = selected.as_ref().map(|part| part.columns(selection)).transpose()?;
        cpu.riffle_cols(whole.lines_mut()?, others, chosen.as_ref().zip(selected.as_ref().map(Self::lines)));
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
