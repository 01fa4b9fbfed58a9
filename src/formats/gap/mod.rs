//! Matrices as GAP prints them and as people type them for it: lists of rows of field elements.
//!
//! The shape and the field show only at the end, so `survey` reads the file once, and the rows
//! are then read again one by one.

mod elements;
mod permutation;
mod survey;
mod syntax;

use std::{io::Write, ops::Range};

use super::{
    Format, ReadOptions,
    body::{Body, Opened, Shape},
    codec::{Codec, Holds, Likeness, Line, Reading},
    message::located,
    note::Note,
    options::flags_of,
    outgoing::Outgoing,
    preamble::Preamble,
    rows::read_entries,
    scanner::{Passes, Scanner},
};
use crate::{Error, ErrorKind, Field, Natural, PendingRows, Result, base::fallible::try_push};
use {
    elements::{Evaluator, Printer},
    permutation::Images,
    survey::Found,
    syntax::{Expression, PROMPT, Parser, Start},
};

pub(super) const CODEC: Codec = Codec {
    format: Format::Gap,
    name: "gap",
    endings: &["g"],
    holds: Holds::Conway,
    may_hold_several: true,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

fn likeness(line: &Line, scanner: &mut Scanner, _: &ReadOptions) -> Result<Likeness> {
    let (text, _) = scanner.ahead()?;
    Ok(Likeness::own_if(starts_code(line.content, text)))
}

/// Whether a line starts GAP code. `text` is what can be seen from there on.
fn starts_code(line: &str, text: &[u8]) -> bool {
    let compact: String = line.trim_start().trim_start_matches(PROMPT).split_whitespace().collect();
    let starts = |starts: &[&str]| starts.iter().any(|start| compact.starts_with(start));
    // NumPy and Sage print rows in brackets too, but without commas.
    let is_list = compact == "["
        || starts(&["[]", "[Z(", "[0*", "[PermList("])
        || starts(&["[["]) && {
            text.iter().any(|byte| b",Z*".contains(byte)) || !text.iter().any(u8::is_ascii_digit)
        };
    is_list
        || ["*[", "]*"].iter().any(|sign| compact.contains(sign))
        || compact.split_once(":=").is_some_and(|(_, value)| {
            value.is_empty() || value.contains('[') || value.ends_with(['(', ',', '*'])
        })
        || compact == "return"
        || starts(&["return", "Matrix(", "NewMatrix(", "ImmutableMatrix(", "PermList("])
            && (compact.contains('[') || compact.ends_with(['(', ',']))
}

/// Whether some text has words that only GAP has.
pub(super) fn is_unmistakable(text: &[u8]) -> bool {
    let text = String::from_utf8_lossy(text);
    let has_root = text.match_indices("Z(").any(|(at, _)| !text[..at].ends_with(char::is_alphanumeric));
    has_root || ["ZObj", "One(", "Zero(", "NewMatrix(", "PermList("].iter().any(|word| text.contains(word))
}

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let passes = scanner.passes()?;
    let found = survey::survey(Parser::new(passes.scanner(passes.start)?), options)?;
    open_found(&passes, found, preamble, options)
}

/// Opens a text unless GAP would not read it, or another program would read it differently.
pub(super) fn open_if_valid(
    passes: &Passes,
    preamble: &mut Preamble,
    options: &ReadOptions,
) -> Result<Option<Opened>> {
    match survey::survey(Parser::new(passes.scanner(passes.start)?), options) {
        Ok(found) if found.is_doubtful => Ok(None),
        Ok(found) => open_found(passes, found, preamble, options).map(Some),
        Err(error) if error.kind() == ErrorKind::Format => Ok(None),
        Err(error) => Err(error),
    }
}

fn open_found(
    passes: &Passes,
    found: Found,
    preamble: &mut Preamble,
    options: &ReadOptions,
) -> Result<Opened> {
    let field = match &found.field {
        Some(least) => settle_field(least, preamble.note.as_ref(), options)?,
        None => preamble.field(options)?,
    };
    let note = preamble.note.as_ref().filter(|note| found.rows == 0 && note.rows == 0);
    let cols = note.map_or(found.cols, |note| note.cols);
    if found.is_permutation {
        let images = Images::new(Parser::new(passes.scanner(found.place)?), found.rows as usize)?;
        return Ok((Shape::new(field, found.rows, cols)?, Box::new(images)));
    }

    let plain = found.field.is_none().then(|| preamble.rule(&field, options, None));
    let mut evaluator = Evaluator::new(&field, plain);
    let scalar = evaluator.value(&found.scalar)?;
    let parser = Parser::new(passes.scanner(found.place)?);
    let rows = Rows { parser, evaluator, scalar, factors: Vec::new(), numbers: Vec::new() };
    Ok((Shape::new(field, found.rows, cols)?, Box::new(rows)))
}

/// GAP prints each entry over its own least field, so any field that holds them all will do.
fn settle_field(least: &Field, note: Option<&Note>, options: &ReadOptions) -> Result<Field> {
    let holds = |field: &Field| {
        field.is_conway()
            && field.wide_characteristic() == least.wide_characteristic()
            && field.degree().is_multiple_of(least.degree())
    };
    match &options.field {
        Some(field) if holds(field) => Ok(field.clone()),
        Some(field) => Err(Error::invalid(format!(
            "the entries are in {least}, which does not lie in {field}; leave out {}",
            flags_of(field)
        ))),
        None => {
            let noted = note.and_then(|note| Field::wide(&note.order).ok());
            Ok(noted.into_iter().chain(options.fallback_field.clone()).find(holds).unwrap_or(least.clone()))
        }
    }
}

struct Rows {
    parser: Parser,
    evaluator: Evaluator,
    /// What the whole matrix is multiplied by.
    scalar: Natural,
    factors: Expression,
    numbers: Vec<Natural>,
}

impl Rows {
    /// The survey has checked the syntax and the shape.
    fn check(&self, is_as_surveyed: bool) -> Result<()> {
        if is_as_surveyed {
            Ok(())
        } else {
            Err(self.parser.scanner.error("the file changed while it was read"))
        }
    }

    fn times_factors(&mut self, scalar: &Natural) -> Result<Natural> {
        let value = self.evaluator.value(&self.factors).map_err(|cause| self.parser.scanner.error(cause))?;
        Ok(self.evaluator.mul(scalar, &value))
    }

    fn read_row(&mut self, cols: usize) -> Result<()> {
        let start = self.parser.expression(&mut self.factors)?;
        self.check(start == Start::List)?;
        let scalar = self.times_factors(&self.scalar.clone())?;
        self.numbers.clear();
        while !self.parser.take(b']')? {
            let (mark, start) = (self.parser.scanner.mark(), self.parser.expression(&mut self.factors)?);
            self.check(start == Start::Element)?;
            let number = self.evaluator.entry(&self.factors).map_err(|error| located(mark, error))?;
            try_push(&mut self.numbers, number)?;
            self.parser.take(b',')?;
        }
        self.check(self.numbers.len() == cols)?;
        self.parser.factors_after(&mut self.factors)?;
        let scalar = self.times_factors(&scalar)?;
        if scalar != 1 {
            for number in &mut self.numbers {
                *number = self.evaluator.mul(&scalar, number);
            }
        }
        self.parser.take(b',').map(drop)
    }
}

impl Body for Rows {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<PendingRows> {
        if shape.cols == 0 {
            rows.clone().try_for_each(|_| self.read_row(0))?;
        }
        read_entries(shape, rows, |_, col| {
            if col == 0 {
                self.read_row(shape.cols)?;
            }
            Ok(std::mem::take(&mut self.numbers[col]))
        })
    }

    fn finish(&mut self, _: &Shape) -> Result<()> {
        self.parser.expect(b']')
    }
}

/// Up to this order, each element of a field is spelt only once.
const MOST_SPELLINGS: u64 = 256;

/// Writes a file for `ReadAsFunction`. Its note keeps the field, and the width of an empty matrix.
fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let (printer, rows) = (Printer::new(matrix.field()), matrix.rows());
    writeln!(out, "# {}\nreturn [", Note::about(matrix))?;
    let row_end = |row: usize| if row + 1 < rows { " ],\n" } else { " ]\n" };
    for row in (0..rows).take_while(|_| matrix.cols() == 0) {
        write!(out, "[{}", row_end(row))?;
    }
    let spelling = |number: u64| {
        let mut text = Vec::new();
        printer.push(&mut text, &number.into());
        text
    };
    let order = matrix.field().order();
    let spellings = Vec::from_iter((0..if order <= MOST_SPELLINGS { order } else { 0 }).map(spelling));
    matrix.write_runs(out, |run, text| {
        for (number, col) in run.numbers.chunks(run.words).zip(run.first_col..) {
            text.extend(if col == 0 { b"[ " } else { b", " });
            match spellings.get(number[0] as usize) {
                Some(spelling) => text.extend_from_slice(spelling),
                None => printer.push(text, &Natural::from_words(number)),
            }
        }
        if run.ends_row {
            text.extend(row_end(run.row).bytes());
        }
    })?;
    Ok(writeln!(out, "];")?)
}
