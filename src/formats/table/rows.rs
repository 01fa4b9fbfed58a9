//! The second pass over a table, which reads and checks its rows.

use std::{fmt::Display, ops::Range};

use super::{cells::Cells, punctuation::Punctuation};
use crate::{
    Error, Natural, PendingRows, Result,
    formats::{
        body::{Body, Shape},
        elements::Elements,
        message::located,
        rows::fill_entries,
        spelling::{is_ellipsis, parts_left_out},
    },
};

pub(super) struct Table {
    cells: Cells,
    elements: Elements,
    first_line: u64,
    /// The empty cells before each row.
    indent: usize,
    /// Whether the first line has the look of the sizes of what is below it.
    starts_with_sizes: bool,
    /// What stands between the cells of this row, once that is known. A blank stands for any.
    separator: Option<u8>,
    punctuation: Punctuation,
}

impl Table {
    pub fn new(
        cells: Cells,
        elements: Elements,
        first_line: u64,
        indent: usize,
        starts_with_sizes: bool,
    ) -> Self {
        let punctuation = Punctuation::default();
        Self { cells, elements, first_line, indent, starts_with_sizes, separator: None, punctuation }
    }

    #[inline]
    fn entry(&mut self, shape: &Shape, row: usize, col: usize, out: &mut [u64]) -> Result<()> {
        if col == 0 {
            self.start_row()?;
            let start = self.cells.scanner.here().column;
            self.element(out)?;
            self.punctuation.add_first_cell(self.cells.scanner.here().column - start);
        } else {
            if !self.separator.is_some_and(|separator| self.cells.scanner.separator_before_digit(separator)) {
                self.pass_gap(shape, row, col)?;
            }
            self.element(out)?;
        }
        if col + 1 == shape.cols { self.end_row(shape, row) } else { Ok(()) }
    }

    #[inline(always)]
    fn element(&mut self, out: &mut [u64]) -> Result<()> {
        match self.cells.scanner.number_below(self.elements.plain_limit, usize::MAX) {
            Some(number) => {
                self.punctuation.has_bare_integer |= number != 0;
                self.elements.plain(number.into()).write_to(out);
            }
            None => self.any_element()?.write_to(out),
        }
        Ok(())
    }

    fn any_element(&mut self) -> Result<Natural> {
        self.cells.read()?;
        let (text, mark) = (&self.cells.text[..], self.cells.scanner.mark());
        let may_be_part = self.separator == Some(b',') && !self.elements.is_meaning_chosen();
        self.punctuation.add_entry(text, may_be_part, mark);
        self.punctuation.check_commas()?;
        self.elements.element(text, mark)
    }

    fn error(&self, cause: impl Display) -> Error {
        self.cells.scanner.error(cause)
    }

    fn start_row(&mut self) -> Result<()> {
        let gap =
            self.cells.next_row(None)?.ok_or_else(|| self.error("the file changed while it was read"))?;
        if gap.separators != self.indent {
            let line =
                if gap.separators < self.indent { self.first_line } else { self.cells.scanner.mark().line };
            return Err(Error::format(format!("line {line}: the first cell is empty; write 0 for zero")));
        }
        self.separator = None;
        self.punctuation.add_spare_tabs(gap.tabs, 0, self.cells.scanner.mark());
        Ok(())
    }

    fn end_row(&mut self, shape: &Shape, row: usize) -> Result<()> {
        let gap = self.cells.gap()?;
        if gap.cell_follows {
            return Err(self.wrong_length(shape, row, "more"));
        }
        self.punctuation.add_spare_tabs(gap.tabs, shape.cols, self.cells.scanner.mark());
        self.punctuation.end_row();
        Ok(())
    }

    fn pass_gap(&mut self, shape: &Shape, row: usize, col: usize) -> Result<()> {
        let gap = self.cells.gap()?;
        let separator = gap.separator.unwrap_or(b' ');
        self.punctuation.add_spare_tabs(gap.tabs.saturating_sub(1), col, self.cells.scanner.mark());
        if !gap.cell_follows {
            Err(self.wrong_length(shape, row, format_args!("only {col}")))
        } else if gap.separators > 1 {
            Err(self.error("the cell before this is empty; write 0 for zero"))
        } else if *self.separator.get_or_insert(separator) != separator {
            Err(self.error("the row mixes blanks, commas or semicolons, so its cells cannot be told apart"))
        } else {
            Ok(())
        }
    }

    fn wrong_length(&mut self, shape: &Shape, row: usize, found: impl Display) -> Error {
        if self.cells.read().is_ok() && is_ellipsis(&self.cells.text) {
            return located(self.cells.scanner.mark(), parts_left_out(&self.cells.text));
        }
        let (cols, line) = (shape.cols, self.first_line);
        let or_code = if cols == 3 { ", or --from qc for a quasi-cyclic code" } else { "" };
        let advice = match row == 1 && self.starts_with_sizes {
            true => format!("; if line {line} gives the sizes, use --skip {line}{or_code}"),
            false => String::new(),
        };
        let entries = if cols == 1 { "entry" } else { "entries" };
        self.error(format_args!("the first row has {cols} {entries}, but this one has {found}{advice}"))
    }
}

impl Body for Table {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        fill_entries(shape, rows, |row, col, out| self.entry(shape, row, col, out))
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        if self.cells.next_row(None)?.is_some() {
            return Err(self.error("the file changed while it was read"));
        }
        self.punctuation.check()?;
        self.elements.finish()?;
        self.elements.check_not_hexadecimal()
    }
}
