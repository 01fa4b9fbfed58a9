//! LinBox's sparse format: `rows cols M`, a triple `i j value` on each line, and `0 0 0`.
//!
//! It has no comments. So pge's note, which says that the values are element numbers, comes after that last line.

use std::io::Write;

use super::{
    Format, ReadOptions,
    body::{Opened, Shape},
    codec::{Codec, Holds, Likeness, Line, Reading},
    entries::Rule,
    lines::words,
    note::Note,
    number::{Integer, push_number},
    outgoing::Outgoing,
    preamble::Preamble,
    scanner::Scanner,
    scattered::{Scattered, Sums, Whole},
    triples::{expect, expect_end, index, plain_triple, size, write_triples},
};
use crate::Result;

pub(super) const CODEC: Codec = Codec {
    format: Format::Sms,
    name: "sms",
    endings: &["sms"],
    holds: Holds::AnyField,
    may_hold_several: false,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

/// The letters that may end the header. The first is the usual one.
const KINDS: &[u8] = b"MIRP";

fn is_kind(word: &[u8], kinds: &[u8]) -> bool {
    matches!(word, [letter] if kinds.contains(&letter.to_ascii_uppercase()))
}

/// Whether a line has two sizes and one of some letters. They count among other words too: passed over as a title,
/// they would leave a table.
pub(super) fn has_header(line: &Line, kinds: &[u8]) -> bool {
    let words: Vec<_> = words(line.content).take(6).collect();
    words.windows(3).any(|words| {
        words[0].ends_with(|c: char| c.is_ascii_digit())
            && Integer::parse(words[1].as_bytes()).is_ok()
            && is_kind(words[2].as_bytes(), kinds)
    })
}

fn likeness(line: &Line, _: &mut Scanner, _: &ReadOptions) -> Result<Likeness> {
    Ok(Likeness::own_if(has_header(line, KINDS)))
}

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let (shape, rule) = read_header(&mut scanner, KINDS, preamble, options)?;
    Ok((shape, Whole::new(Sms { scanner, rule, options: options.clone() })))
}

/// Reads two sizes and one of some letters, and settles what the values mean.
pub(super) fn read_header(
    scanner: &mut Scanner,
    kinds: &[u8],
    preamble: &mut Preamble,
    options: &ReadOptions,
) -> Result<(Shape, Rule)> {
    scanner.ignore_separators();
    let (rows, cols) = (size(scanner, "the number of rows")?, size(scanner, "the number of columns")?);
    let letter = format!("the '{}' of the header", char::from(kinds[0]));
    expect(scanner, &letter)?;
    scanner.read_word(b"")?;
    if !is_kind(scanner.token(), kinds) {
        return Err(scanner.token_error(format_args!("is not {letter}")));
    }
    expect_end(scanner, &letter)?;
    let may_be_extension = options.field.as_ref().is_none_or(|field| field.degree() > 1);
    let rule = match if may_be_extension { Note::below(scanner)? } else { None } {
        Some(note) => note.rule(&note.field_of_numbers(options)?, options, &mut preamble.remarks),
        None => preamble.field(options).map(|field| preamble.rule(&field, options, None))?,
    };
    Ok((Shape::new(rule.field.clone(), rows, cols)?, rule))
}

/// Refuses the note at the end of a file if it names an extension field, and a prime field was asked for. The header
/// does not look for it then, which would take a pass over every large file.
pub(super) fn check_note(scanner: &mut Scanner, options: &ReadOptions) -> Result<()> {
    let note = scanner.take_comment().and_then(|comment| Note::parse(&comment, scanner.mark().line - 1));
    match note.filter(|_| options.field.as_ref().is_some_and(|field| field.degree() == 1)) {
        Some(note) => note.field_of_numbers(options).map(drop),
        None => Ok(()),
    }
}

struct Sms {
    scanner: Scanner,
    rule: Rule,
    options: ReadOptions,
}

impl Scattered for Sms {
    fn read_all(&mut self, shape: &Shape, sums: &mut Sums) -> Result<()> {
        let scanner = &mut self.scanner;
        loop {
            if scanner.skip()?.is_none() {
                return Err(scanner.error("the file ends too early, without its last line '0 0 0'"));
            }
            if let Some((row, col, number)) = plain_triple(scanner, shape, &self.rule) {
                sums.add(row, col, number, false)?;
                continue;
            }
            let row = match index(scanner, "a row", shape.rows) {
                Ok(row) => row,
                Err(error) => {
                    let is_zero = Integer::parse(scanner.token()).is_ok_and(|row| row.exact() == Some(0));
                    if is_zero && size(scanner, "a column")? == 0 && size(scanner, "a value")? == 0 {
                        break;
                    }
                    return Err(error);
                }
            };
            let col = index(scanner, "a column", shape.cols)?;
            expect(scanner, "a value")?;
            sums.add(row, col, self.rule.read(scanner)?, false)?;
            expect_end(scanner, "the value")?;
        }
        match scanner.skip()? {
            Some(_) => Err(scanner.error("there is more after the last line '0 0 0'")),
            None => check_note(scanner, &self.options),
        }
    }
}

fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "{} {} M", matrix.rows(), matrix.cols())?;
    write_triples(matrix, push_number, out)?;
    writeln!(out, "0 0 0")?;
    write_note(matrix, out)
}

/// Says that the values are element numbers, unless the field is prime.
pub(super) fn write_note(matrix: &Outgoing, out: &mut dyn Write) -> Result<()> {
    if matrix.field().degree() > 1 {
        writeln!(out, "# {}", Note::about(matrix))?;
    }
    Ok(())
}
