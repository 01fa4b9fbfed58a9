//! The second pass over a table, which reads and checks its rows.

use std::{fmt::Display, ops::Range};

use super::cells::Cells;
use crate::{
    Error, PendingRows, Result,
    formats::{
        body::{Body, Shape},
        elements::Elements,
        rows::read_entries,
        scanner::{Mark, error_at, located},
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
    /// The first entry such as `1.000`. Among integers without a point, it is a thousand.
    thousand: Option<Mark>,
    has_bare_integer: bool,
}

impl Table {
    pub fn new(
        cells: Cells,
        elements: Elements,
        first_line: u64,
        indent: usize,
        starts_with_sizes: bool,
    ) -> Self {
        let (separator, thousand, has_bare_integer) = (None, None, false);
        Self { cells, elements, first_line, indent, starts_with_sizes, separator, thousand, has_bare_integer }
    }

    #[inline]
    fn entry(&mut self, shape: &Shape, row: usize, col: usize) -> Result<u64> {
        if col == 0 {
            self.start_row()?;
        } else if !self
            .separator
            .is_some_and(|separator| self.cells.scanner.separator_before_digit(separator))
        {
            self.pass_gap(shape, row, col)?;
        }
        let number = match self.cells.scanner.number_below(self.elements.plain_limit, usize::MAX) {
            Some(number) => {
                self.has_bare_integer |= number != 0;
                self.elements.plain(number)
            }
            None => self.any_entry()?,
        };
        if col + 1 == shape.cols && self.cells.gap()?.cell_follows {
            return Err(self.wrong_length(shape, row, "more"));
        }
        Ok(number)
    }

    fn any_entry(&mut self) -> Result<u64> {
        self.cells.read()?;
        let (text, mark) = (&self.cells.text[..], self.cells.scanner.mark());
        let digits = text.strip_prefix(b"-").unwrap_or(text);
        let is_bare = digits.iter().all(u8::is_ascii_digit);
        self.has_bare_integer |= is_bare && digits != b"0";
        if digits.len() <= 7 && digits.ends_with(b".000") && digits[0] != b'0' {
            self.thousand.get_or_insert(mark);
        }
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
        Ok(())
    }

    fn pass_gap(&mut self, shape: &Shape, row: usize, col: usize) -> Result<()> {
        let gap = self.cells.gap()?;
        let separator = gap.separator.unwrap_or(b' ');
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
        let advice = match row == 1 && self.starts_with_sizes {
            true => format!("; if line {line} gives the sizes, use --skip {line}"),
            false => String::new(),
        };
        let entries = if cols == 1 { "entry" } else { "entries" };
        self.error(format_args!("the first row has {cols} {entries}, but this one has {found}{advice}"))
    }
}

impl Body for Table {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        read_entries(shape, rows, |row, col| self.entry(shape, row, col))
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        if self.cells.next_row(None)?.is_some() {
            return Err(self.error("the file changed while it was read"));
        }
        if let Some(mark) = self.thousand.filter(|_| self.has_bare_integer) {
            return Err(error_at(
                mark,
                "this point may separate thousands, as other entries have none; save without it",
            ));
        }
        self.elements.finish()?;
        self.elements.check_not_hexadecimal()
    }
}
