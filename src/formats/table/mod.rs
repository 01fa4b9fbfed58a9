//! Tables: a row of entries on each line, as people type them and as spreadsheets save them.
//!
//! A table has no header, so it is read twice: quickly for its shape, and then row by row.

mod cells;
mod heading;
mod punctuation;
mod rows;

use std::{io::Write, ops::Range};

use super::{
    Entries, Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Reading},
    elements::Elements,
    note::Note,
    number::push_number,
    outgoing::Outgoing,
    preamble::Preamble,
    scanner::Passes,
    summary::Summary,
};
use crate::{Error, Matrix, PendingRows, Result};
pub(super) use heading::is_row;
use {
    cells::{Cells, Labels},
    rows::Table,
};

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

/// Opens the table whose first line is where `passes` start.
pub(super) fn open(mut passes: Passes, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let mut scanner = passes.scanner(passes.start)?;
    let no_entries = Error::format(format!("line {}: the row has no entries", scanner.here().line));
    let mut first = Summary::next(&mut scanner)?.ok_or_else(|| no_entries.clone())?;
    let mut second = Summary::next(&mut scanner)?;
    // With `--skip`, the user has said that the first line of numbers is a row.
    let may_be_heading = options.skip_lines.is_none();
    let has_labels =
        match second.take_if(|row| may_be_heading && heading::numbers_labelled_columns(&first, row)) {
            Some(row) => {
                passes = passes.starting_at(row.start);
                preamble.titles.push(std::mem::replace(&mut first, row));
                true
            }
            None => heading::has_labels(preamble, &first, &passes)?,
        };
    let labels = has_labels.then_some(Labels { separator: first.separator });
    if first.separator == Some(b'\t') && first.count > 1 && first.has_thousands {
        let cause = "a cell between tabs has a blank in its number; save it without";
        return Err(Error::format(format!("line {}: {cause}", first.number)));
    }
    let mut survey = Cells::new(passes.scanner(passes.start)?, labels).survey(preamble)?;
    if survey.cols == 0 {
        return Err(no_entries);
    }
    let missing = || Error::invalid("the file is a table, which names no field; give one with --field");
    let field = preamble.field_if_any(options)?.ok_or_else(missing)?;

    // The names above labels are known for what they are, and above those only a run of numbers is suspect.
    let cells = if has_labels { u64::MAX } else { survey.cols };
    for title in preamble.titles.iter().rev().skip(usize::from(has_labels)) {
        heading::check_title(title, &first, cells, &field, &passes)?;
    }
    let mut first_line = first.number;
    let starts_with_sizes =
        second.as_ref().is_some_and(|row| heading::gives_sizes(&first, survey.rows - 1, row.count));
    if let Some(second) =
        second.filter(|_| may_be_heading && !has_labels && !preamble.states_rows(survey.rows))
        && heading::is_heading(preamble, &first, survey.rows, &field, &passes, options)?
    {
        passes = passes.starting_at(second.start);
        first_line = second.number;
        survey.rows -= 1;
        preamble.remarks.push(first.remark("left out", "as a heading; --skip 0 keeps it"));
    }
    preamble.check_rows(survey.rows, survey.cols)?;
    if options.entries.is_none() {
        survey.digits.check_not_rows(&field, survey.rows, first_line)?;
    }
    if has_labels {
        preamble.remarks.push("left out the first column as the labels of the rows".into());
    }
    if first.ends_empty && matches!(first.separator, Some(b',' | b';')) {
        let line = first.number;
        preamble.remarks.push(format!("line {line}: left out the empty cell at its end; write 0 for zero"));
    }
    let rule = preamble.rule(&field, options, Some(Entries::Numbers));
    let elements = Elements::new(rule, preamble.capacities.clone());
    let cells = Cells::new(passes.scanner(passes.start)?, labels);
    let table = Table::new(cells, elements, first_line, survey.indent, starts_with_sizes);
    Ok((Shape::new(field, survey.rows, survey.cols)?, Box::new(table)))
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
        for number in run.numbers.chunks(run.words) {
            push_number(text, number);
            text.push(separator);
        }
        if run.ends_row {
            text.pop();
            text.push(b'\n');
        }
    })
}
