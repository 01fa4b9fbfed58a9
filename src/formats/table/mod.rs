//! Tables: a row of entries on each line, as people type them and as spreadsheets save them.
//!
//! A table has no header, so it is read twice: quickly for its shape, and then row by row.

mod cells;
mod first_row;
mod heading;
mod rows;

use std::{io::Write, ops::Range};

use super::{
    Entries, Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Reading},
    elements::Elements,
    entries::Rule,
    look::Look,
    note::Note,
    number::push_decimal,
    outgoing::Outgoing,
    preamble::Preamble,
    scanner::{Scanner, is_line_end, starts_comment},
};
use crate::{Error, Matrix, PendingRows, Result};
pub(super) use heading::starts_at;
use {cells::Cells, rows::Table};

pub(super) const TEXT: Codec = Codec {
    format: Format::Text,
    name: "text",
    endings: &["txt"],
    holds: Holds::AnyField,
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

pub(super) fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    preamble.check_meaning()?;
    let first_line = scanner.mark().line;
    let mut in_view = Look::of_lines(scanner.ahead()?, heading::ROWS_IN_VIEW);
    let no_entries = || Error::format(format!("line {first_line}: the row has no entries"));
    in_view.first_mut().ok_or_else(no_entries)?.number = first_line;
    let labels = heading::labels(&preamble.titles, &in_view)?;
    if has_empty_cells_between_tabs(scanner.ahead()?) {
        return Err(scanner.error("some cells between the tabs are empty; write 0 for zero"));
    }
    if in_view.iter().any(has_thousands_between_tabs) {
        return Err(scanner.error("a cell between tabs has a blank in its number; save it without"));
    }
    if options.entries.is_none() && has_commas_in_numbers(&in_view) {
        let cause = "the commas may separate thousands or decimals; save without them, and only if they \
                     separate entries take out the leading zeros";
        return Err(scanner.error(cause));
    }
    let passes = scanner.into_passes()?;
    let cells = || passes.scanner(passes.start).map(|scanner| Cells::new(scanner, labels));
    let survey = cells()?.survey(preamble)?;
    if survey.cols == 0 {
        return Err(no_entries());
    }

    preamble.check_meaning()?;
    let missing = || Error::invalid("the file is a table, which names no field; give one with --field");
    let field = preamble.declared.field_if_any(options)?.ok_or_else(missing)?;
    heading::check(preamble, &in_view, labels.is_some(), &field)?;
    if labels.is_none() && options.skip_lines.is_none() {
        first_row::check(preamble, &in_view, survey.rows, &field)?;
    }
    preamble.check_sizes(survey.rows, survey.cols)?;
    if options.entries.is_none() {
        survey.digits.check_not_rows(&field, survey.rows, first_line)?;
        let cells = in_view.iter().flat_map(|row| row.first_cells.iter().skip(usize::from(labels.is_some())));
        preamble.check_notation(&cells.map(String::as_str).collect::<Vec<_>>(), &field)?;
    }
    if labels.is_some() {
        preamble.remarks.push("left out the first column as the labels of the rows".into());
    }
    let rule = Rule::reducing(&field, options.entries, Some(Entries::Numbers));
    let elements = Elements::new(rule, preamble.capacities.clone());
    let table = Table::new(
        cells()?,
        elements,
        first_line,
        survey.indent,
        first_row::gives_sizes(&in_view, survey.rows),
    );
    Ok((Shape::new(field, survey.rows, survey.cols)?, Box::new(table)))
}

/// Whether zeros start a cell after a comma, as in `12,045` or `1,00`, and not to make all equally wide.
fn has_commas_in_numbers(rows: &[Look]) -> bool {
    let is_padded = |cell: &&String| cell.len() > 1 && cell.starts_with('0') && cell.parse::<u64>().is_ok();
    let mut padded = rows
        .iter()
        .filter(|row| row.separator == Some(','))
        .flat_map(|row| row.first_cells[1..].iter().find(is_padded));
    padded.any(|cell| rows.iter().any(|row| row.first_cells[0].len() != cell.len()))
}

fn has_thousands_between_tabs(row: &Look) -> bool {
    let is_grouped = |cell: &String| {
        let mut groups = cell.split(' ').map(|group| group.parse::<i16>().map(|_| group.len()));
        cell.contains(' ')
            && groups.next().is_some_and(|first| first.is_ok())
            && groups.all(|len| len == Ok(3))
    };
    row.separator == Some('\t') && row.cells > 1 && row.first_cells.iter().any(is_grouped)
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
pub(super) fn empty(note: &Note, options: &ReadOptions) -> Result<Opened> {
    struct Empty;
    impl Body for Empty {
        fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
            Matrix::zero(&shape.field, rows.len(), shape.cols).map(PendingRows::from)
        }

        fn finish(&mut self, _: &Shape) -> Result<()> {
            Ok(())
        }
    }
    Ok((Shape::new(note.field(options)?, note.rows, note.cols)?, Box::new(Empty)))
}

fn write(matrix: &mut Outgoing, separator: u8, out: &mut dyn Write) -> Result<()> {
    // Spreadsheets know no comments, so they get one only where nothing else would be written.
    let names_polynomial = !matrix.field().is_conway() && separator == b' ';
    if matrix.rows() == 0 || matrix.cols() == 0 || names_polynomial {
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
