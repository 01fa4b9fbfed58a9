//! Tables: a row of numbers on each line, as people type them and as spreadsheets save them.
//!
//! A table has no header, so it is read twice: quickly for its shape, and then row by row.

mod heading;

use std::{io::Write, ops::Range};

use super::{
    Entries, Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Reading},
    entries::Rule,
    note::Note,
    number::push_decimal,
    outgoing::Outgoing,
    rows::read_entries,
    scanner::{Scanner, is_blank, is_line_end, located, starts_comment},
};
use crate::{Error, Matrix, PendingRows, Result};
pub(super) use heading::Heading;

pub(super) const TEXT: Codec = Codec {
    format: Format::Text,
    name: "text",
    endings: &["txt"],
    names_field: false,
    may_hold_several: false,
    reading: Reading::Table,
    write: |matrix, out| write(matrix, b' ', out),
    write_selection: None,
};

pub(super) const CSV: Codec = Codec {
    format: Format::Csv,
    name: "csv",
    endings: &["csv"],
    write: |matrix, out| write(matrix, b',', out),
    ..TEXT
};

const PUNCTUATION: &[u8] = b",;[]";

pub(super) fn open(mut scanner: Scanner, heading: &Heading, options: &ReadOptions) -> Result<Opened> {
    let (first_line, labels) = (scanner.mark().line, heading.labels);
    let missing = || Error::invalid("the file is a table, which names no field; give one with --field");
    let field = options.given_field().ok_or_else(missing)?.clone();
    heading.check(&field)?;
    if has_empty_cells_between_tabs(scanner.ahead()?) {
        return Err(scanner.error("some cells between the tabs are empty; write 0 for zero"));
    }
    let passes = scanner.into_passes()?;
    let cells = || Ok::<_, Error>(Cells { scanner: passes.scanner(passes.start)?, labels });

    let Survey { rows, cols, indent, digits, has_padding } = cells()?.survey()?;
    if cols == 0 {
        return Err(Error::format(format!("line {first_line}: the row has no entries")));
    }
    let are_rows_of_digits =
        has_padding || field.order() <= 10 && digits.is_some_and(|most| u64::from(most) < field.order());
    if are_rows_of_digits && options.entries.is_none() {
        return Err(Error::invalid(format!(
            "line {first_line}: each line could be one integer or a row of digits; for rows, put blanks between \
             the digits or the line '1 {} {rows} COLUMNS' above them; for one column, use --entries integers",
            field.order()
        )));
    }
    let rule = Rule::reducing(&field, options.entries, Some(Entries::Numbers));
    let table = Table { cells: cells()?, rule, first_line, indent, separator: None, is_bracketed: false };
    Ok((Shape::new(field, rows, cols)?, Box::new(table)))
}

/// Tabs are blanks, so a spreadsheet that leaves its zeros out would pass for a narrower table.
/// It shows in lines with equally many tabs, but with their empty cells in different places.
fn has_empty_cells_between_tabs((text, is_all): (&[u8], bool)) -> bool {
    let lines = text.rsplit(|&byte| is_line_end(byte)).skip(usize::from(!is_all));
    let rows = lines.filter(|line| line.trim_ascii().first().is_some_and(|&byte| !starts_comment(byte)));
    let empty_cells = |row: &[u8]| row.split(|&byte| byte == b'\t').map(<[u8]>::is_empty).collect();
    let rows: Vec<Vec<bool>> = rows.map(empty_cells).collect();
    rows.iter().all(|row| row.len() == rows[0].len()) && rows.iter().any(|row| *row != rows[0])
}

/// A table without entries, whose shape is in its note.
pub(super) fn empty(note: Note, options: &ReadOptions) -> Result<Opened> {
    struct Empty;
    impl Body for Empty {
        fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
            Matrix::zero(&shape.field, rows.len(), shape.cols).map(PendingRows::from)
        }

        fn finish(&mut self, _: &Shape) -> Result<()> {
            Ok(())
        }
    }
    Ok((Shape::new(Note::settle_field(Some(note), options)?, note.rows, note.cols)?, Box::new(Empty)))
}

/// What stands before, between or after the cells of a line.
#[derive(Default)]
struct Gap {
    /// The commas and semicolons, and the last of them.
    separators: usize,
    separator: Option<u8>,
    opens: bool,
    closes: bool,
    cell_follows: bool,
}

struct Survey {
    rows: u64,
    cols: u64,
    /// The empty cells before the first row.
    indent: usize,
    /// If each line is one run of equally many digits, more than one: the largest digit.
    digits: Option<u8>,
    /// Whether there is one column, and a run of digits in it starts with 0, as no integer would.
    has_padding: bool,
}

struct Cells {
    scanner: Scanner,
    labels: Option<Option<char>>,
}

impl Cells {
    fn gap(&mut self) -> Result<Gap> {
        let mut gap = Gap::default();
        while let Some(byte) = self.scanner.skip_in_line()? {
            match byte {
                b',' | b';' => (gap.separators, gap.separator) = (gap.separators + 1, Some(byte)),
                b'[' => gap.opens = true,
                b']' => gap.closes = true,
                // A cell that is empty but for its quotes.
                b'"' if matches!(self.scanner.ahead()?, ([b'"', b'"', ..], _)) => self.scanner.bump(),
                _ => return Ok(Gap { cell_follows: true, ..gap }),
            }
            self.scanner.bump();
        }
        Ok(gap)
    }

    /// Moves to the first number of the next row, if there is one, and returns the gap before it.
    fn next_row(&mut self) -> Result<Option<Gap>> {
        loop {
            let gap = self.gap()?;
            match self.labels.filter(|_| gap.cell_follows) {
                Some(separator) => return self.pass_label(separator).and_then(|()| self.gap()).map(Some),
                None if gap.cell_follows => return Ok(Some(gap)),
                None if !self.scanner.pass_line()? => return Ok(None),
                None => {}
            }
        }
    }

    fn pass_label(&mut self, separator: Option<char>) -> Result<()> {
        if self.scanner.peek()? == Some(b'"') {
            self.scanner.bump();
            self.scanner.read_until(|byte| byte == b'"')?;
        }
        self.scanner.read_until(|byte| separator.map_or(is_blank(byte), |separator| byte == separator as u8))
    }

    fn survey(mut self) -> Result<Survey> {
        let Some(mut gap) = self.next_row()? else {
            return Ok(Survey { rows: 0, cols: 0, indent: 0, digits: None, has_padding: false });
        };
        let (indent, mut cols) = (gap.separators, 0);
        while gap.cell_follows {
            self.scanner.read_word(PUNCTUATION)?;
            (gap, cols) = (self.gap()?, cols + 1);
        }
        let width = self.scanner.token().len();
        let largest_digit = |token: &[u8]| {
            let are_digits = token.len() == width && token.iter().all(u8::is_ascii_digit);
            token.iter().max().filter(|_| are_digits).map(|digit| digit - b'0')
        };
        let (mut rows, mut digits) =
            (1, largest_digit(self.scanner.token()).filter(|_| cols == 1 && width > 1));
        let is_padded = |token: &[u8]| cols == 1 && matches!(token, [b'0', b'0'..=b'9', ..]);
        let mut has_padding = is_padded(self.scanner.token());
        while self.scanner.pass_line()? && self.next_row()?.is_some() {
            rows += 1;
            if cols == 1 {
                self.scanner.read_word(PUNCTUATION)?;
                let token = self.scanner.token();
                digits = digits.zip(largest_digit(token)).map(|(most, digit)| digit.max(most));
                has_padding |= is_padded(token);
            }
        }
        Ok(Survey { rows, cols, indent, digits, has_padding })
    }
}

struct Table {
    cells: Cells,
    rule: Rule,
    first_line: u64,
    indent: usize,
    /// What stands between the cells of this row, once that is known. A blank stands for any.
    separator: Option<u8>,
    is_bracketed: bool,
}

impl Table {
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
        let number = match self.cells.scanner.number_below(self.rule.plain, usize::MAX) {
            Some(number) => number,
            None => self.any_number()?,
        };
        if col + 1 == shape.cols {
            self.end_row(shape, row)?;
        }
        Ok(number)
    }

    fn any_number(&mut self) -> Result<u64> {
        let scanner = &mut self.cells.scanner;
        scanner.read_word(PUNCTUATION)?;
        let text = if let [b'"', text @ .., b'"'] = scanner.token() { text } else { scanner.token() };
        self.rule.element(text).map_err(|error| located(scanner.mark(), error))
    }

    fn error(&self, cause: impl std::fmt::Display) -> Error {
        self.cells.scanner.error(cause)
    }

    fn start_row(&mut self) -> Result<()> {
        let gap = self.cells.next_row()?.ok_or_else(|| self.error("the file changed while it was read"))?;
        if gap.separators != self.indent {
            let line =
                if gap.separators < self.indent { self.first_line } else { self.cells.scanner.mark().line };
            return Err(Error::format(format!("line {line}: the first cell is empty; write 0 for zero")));
        }
        (self.separator, self.is_bracketed) = (None, gap.opens);
        Ok(())
    }

    fn pass_gap(&mut self, shape: &Shape, row: usize, col: usize) -> Result<()> {
        let gap = self.cells.gap()?;
        let separator = gap.separator.unwrap_or(b' ');
        if !gap.cell_follows {
            Err(self.wrong_length(shape, row, format_args!("only {col}")))
        } else if gap.separators > 1 {
            Err(self.error("the cell before this is empty; write 0 for zero"))
        } else if gap.opens || gap.closes || self.is_bracketed && separator == b';' {
            Err(self.error("another row starts here, but a table has one row on each line"))
        } else if *self.separator.get_or_insert(separator) != separator {
            Err(self.error("the row mixes blanks, commas or semicolons, so its cells cannot be told apart"))
        } else {
            Ok(())
        }
    }

    fn end_row(&mut self, shape: &Shape, row: usize) -> Result<()> {
        let gap = self.cells.gap()?;
        if gap.cell_follows {
            return Err(self.wrong_length(shape, row, "more"));
        }
        if self.is_bracketed && !gap.closes && gap.separator != Some(b';') {
            return Err(self.error("the row's bracket is still open, but a table has one row on each line"));
        }
        Ok(())
    }

    fn wrong_length(&self, shape: &Shape, row: usize, found: impl std::fmt::Display) -> Error {
        let (cols, line) = (shape.cols, self.first_line);
        let advice =
            if row == 1 { format!("; if line {line} is a heading, use --skip {line}") } else { "".into() };
        let entries = if cols == 1 { "entry" } else { "entries" };
        self.error(format_args!("the first row has {cols} {entries}, but this one has {found}{advice}"))
    }
}

impl Body for Table {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        read_entries(shape, rows, |row, col| self.entry(shape, row, col))
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        self.cells.next_row()?.map_or(Ok(()), |_| Err(self.error("the file changed while it was read")))
    }
}

fn write(matrix: &mut Outgoing, separator: u8, out: &mut dyn Write) -> Result<()> {
    if matrix.rows() == 0 || matrix.cols() == 0 {
        writeln!(out, "# {}", Note::about(matrix))?;
    }
    matrix.write_runs(out, |run, text| {
        for &number in run.numbers {
            push_decimal(text, number);
            text.push(separator);
        }
        if run.ends_row {
            text.pop();
            text.push(b'\n');
        }
    })
}
