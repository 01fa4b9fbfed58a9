//! The Matrix Market exchange format: a banner, comments, a size line, and triples or columns.

mod field_line;

use std::io::Write;

use super::{
    Format, ReadOptions,
    body::{Opened, Shape},
    codec::{Codec, Holds, Likeness, Line, Reading},
    message::quoted,
    note::Note,
    number::push_number,
    options::no_field,
    outgoing::Outgoing,
    powers::{MAX_ORDER, logarithms},
    preamble::Preamble,
    scanner::Scanner,
    scattered::{Scattered, Sums, Whole},
    triples::{expect, expect_end, index, plain_triple, size, write_triples},
};
use crate::{Error, Field, Natural, Result};
use field_line::{FieldLine, Values};

pub(super) const CODEC: Codec = Codec {
    format: Format::MatrixMarket,
    name: "matrix-market",
    endings: &["mtx"],
    holds: Holds::AnyField,
    may_hold_several: false,
    reading: Reading::Text { likeness, open },
    write,
    write_selection: None,
};

const BANNER: &str = "%%MatrixMarket matrix coordinate integer general";

#[derive(Clone, Copy, PartialEq, Eq)]
enum Symmetry {
    General,
    Symmetric,
    Skew,
}

impl Symmetry {
    /// Where a column of an array starts.
    fn first_row(self, col: usize) -> usize {
        match self {
            Self::General => 0,
            Self::Symmetric => col,
            Self::Skew => col + 1,
        }
    }
}

#[derive(Clone, Copy)]
struct Banner {
    is_array: bool,
    has_values: bool,
    symmetry: Symmetry,
}

/// The words of a line, in lower case.
fn words(line: &str) -> Vec<String> {
    let words = super::lines::words(line).flat_map(|word| word.split('%')).filter(|word| !word.is_empty());
    words.take(8).map(str::to_ascii_lowercase).collect()
}

/// A damaged banner counts too. Passed over as a comment or a title, it would leave a table.
fn likeness(line: &Line, _: &mut Scanner, _: &ReadOptions) -> Result<Likeness> {
    let words = words(line.whole);
    let has = |wanted: &[&str]| words.iter().any(|word| wanted.contains(&word.as_str()));
    let has_name = line.whole.to_ascii_lowercase().contains("%matrixmarket");
    let has_rest = line.whole.contains("%%") && has(&["general", "symmetric", "skew-symmetric"]);
    let has_layout = has(&["coordinate", "array"]);
    Ok(Likeness::own_if(has_name || has_layout && (has_rest || words[0] == "matrixmarket")))
}

impl Banner {
    fn parse(line: &str) -> std::result::Result<Self, String> {
        let words = words(line);
        let ["matrixmarket", "matrix", layout, values, symmetry] =
            words.iter().map(String::as_str).collect::<Vec<_>>()[..]
        else {
            return Err(format!("{} is not a banner such as '{BANNER}'", quoted(line)));
        };
        let refuse =
            |word: &str, known: &str| Err(format!("the banner says {}, and pge reads {known}", quoted(word)));
        let is_array = match layout {
            "coordinate" => false,
            "array" => true,
            _ => return refuse(layout, "'coordinate' and 'array'"),
        };
        let has_values = match values {
            "integer" | "unsigned-integer" | "real" | "double" => true,
            "pattern" if !is_array => false,
            _ => return refuse(values, "'integer', whole 'real' numbers and a 'pattern' of coordinates"),
        };
        let symmetry = match symmetry {
            "general" => Symmetry::General,
            "symmetric" => Symmetry::Symmetric,
            "skew-symmetric" => Symmetry::Skew,
            _ => return refuse(symmetry, "'general', 'symmetric' and 'skew-symmetric'"),
        };
        Ok(Self { is_array, has_values, symmetry })
    }
}

fn open(mut scanner: Scanner, preamble: &mut Preamble, options: &ReadOptions) -> Result<Opened> {
    let (first_line, _) = scanner.peek_line()?;
    let banner = Banner::parse(&first_line).map_err(|cause| scanner.error(cause))?;
    if let Some(line) = preamble.field_line {
        return Err(misplaced(line));
    }
    scanner.ignore_separators();
    let (mut note, mut field_line) = (None, None);
    while scanner.pass_line()? && scanner.skip_in_line()?.is_none() {
        let (Some(comment), line) = (scanner.take_comment(), scanner.mark().line) else { continue };
        note = note.or_else(|| Note::parse(&comment, line));
        match FieldLine::parse(&comment, line)? {
            Some(_) if field_line.is_some() => {
                return Err(scanner.error("this is a second line that names the field"));
            }
            Some(found) => field_line = Some(found),
            None if defines_field(&comment) => preamble.prose.read(&comment, line),
            None => {}
        }
    }
    let (rows, cols) =
        (size(&mut scanner, "the number of rows")?, size(&mut scanner, "the number of columns")?);
    let (m, n) = (u128::from(rows), u128::from(cols));
    let count = match (banner.is_array, banner.symmetry) {
        (false, _) => size(&mut scanner, "the number of entries")?.into(),
        (true, Symmetry::General) => m * n,
        (true, Symmetry::Symmetric) => m * (m + 1) / 2,
        (true, Symmetry::Skew) => m * m.saturating_sub(1) / 2,
    };
    if banner.symmetry != Symmetry::General && rows != cols {
        return Err(scanner.error(format_args!("a {rows} x {cols} matrix cannot be symmetric")));
    }
    // Each entry takes a digit and a blank at the least.
    if let Some(bytes) = scanner.size().filter(|&bytes| u128::from(bytes) / 2 < count) {
        return Err(scanner
            .error(format_args!("the header promises {count} entries, but the file has {bytes} bytes")));
    }
    expect_end(&mut scanner, "the sizes")?;
    // In pge's own files, a note follows the field line. It lets the user choose another field.
    let (field, values) = match field_line {
        Some(line) if !note.as_ref().is_some_and(|note| line.is_like(note)) => line.settle(options)?,
        _ => noted_field(note.as_ref(), preamble, options)?,
    };
    Ok((Shape::new(field, rows, cols)?, Whole::new(Market { scanner, values, banner, count })))
}

/// Whether a comment is about the field. Collections mention fields in passing too, as in "rank mod 3".
fn defines_field(comment: &str) -> bool {
    let lower = comment.to_lowercase();
    let start = lower.trim_start_matches(|c: char| !c.is_alphabetic());
    ["field", "gf", "over ", "matrix over ", "mod"].iter().any(|word| start.starts_with(word))
        || lower.contains("poly")
}

fn misplaced(line: u64) -> Error {
    Error::format(format!("line {line}: the line that names the field belongs right below the banner"))
}

/// The field and the meaning of the values, in a file that pge wrote or that has no field line.
fn noted_field(
    note: Option<&Note>,
    preamble: &mut Preamble,
    options: &ReadOptions,
) -> Result<(Field, Values)> {
    let field = match note {
        Some(note) => note.field_of_numbers(options)?,
        None => preamble
            .prose
            .field(&mut preamble.declared, options, &mut preamble.remarks)?
            .ok_or_else(no_field)?,
    };
    if let Some(Note { line, order, .. }) = note.filter(|note| note.order != *field.wide_order()) {
        preamble.remarks.push(format!("line {line} names GF({order}), but the matrix is read over {field}"));
    }
    let rule = match note.filter(|note| note.order == *field.wide_order()) {
        Some(note) => note.rule(&field, options, &mut preamble.remarks),
        None => preamble.rule(&field, options, None),
    };
    Ok((field, Values::Integers(rule)))
}

struct Market {
    scanner: Scanner,
    values: Values,
    banner: Banner,
    count: u128,
}

impl Scattered for Market {
    fn read_all(&mut self, shape: &Shape, sums: &mut Sums) -> Result<()> {
        let Self { ref mut scanner, ref values, banner: Banner { is_array, has_values, symmetry }, count } =
            *self;
        let (mut next, mut is_below) = ((symmetry.first_row(0), 0), None);
        let plain_rule = match values {
            Values::Integers(rule) if !is_array && has_values && symmetry == Symmetry::General => Some(rule),
            _ => None,
        };
        for done in 0..count {
            if scanner.line_before_digit().is_none() && !has_more(scanner)? {
                return Err(scanner.error(format_args!("the file ends after {done} of its {count} entries")));
            }
            if let Some((row, col, number)) = plain_rule.and_then(|rule| plain_triple(scanner, shape, rule)) {
                sums.add(row, col, number, false)?;
                continue;
            }
            let start = scanner.mark();
            let (row, col) = if is_array {
                let (row, col) = next;
                next = if row + 1 < shape.rows {
                    (row + 1, col)
                } else {
                    (symmetry.first_row(col + 1), col + 1)
                };
                (row, col)
            } else {
                (index(scanner, "a row", shape.rows)?, index(scanner, "a column", shape.cols)?)
            };
            let number = if has_values {
                expect(scanner, "a value").and_then(|()| values.read(scanner))?
            } else {
                Natural::ONE
            };
            if !is_array {
                expect_end(scanner, if has_values { "the value" } else { "the column" })?;
            }
            sums.add(row, col, number.clone(), false)?;
            let refuse = |cause| Err(super::message::error_at(start, cause));
            match symmetry {
                Symmetry::Skew if row == col && number != 0 => {
                    return refuse("a skew-symmetric matrix has zeros on its diagonal");
                }
                _ if row == col || symmetry == Symmetry::General => {}
                _ if *is_below.get_or_insert(row > col) != (row > col) => {
                    return refuse("a symmetric file holds one triangle, but this entry is in the other");
                }
                _ => sums.add(col, row, number, symmetry == Symmetry::Skew)?,
            }
        }
        match has_more(scanner)? {
            true => Err(scanner
                .error(format_args!("there are more than the {count} entries that the header promises"))),
            false => Ok(()),
        }
    }
}

/// Passes blanks and comments among the entries, and tells whether anything follows.
#[inline]
fn has_more(scanner: &mut Scanner) -> Result<bool> {
    while scanner.skip_in_line()?.is_none() {
        let line = scanner.mark().line;
        if let Some(comment) = scanner.take_comment()
            && FieldLine::parse(&comment, line)?.is_some()
        {
            return Err(misplaced(line));
        }
        if !scanner.pass_line()? {
            return Ok(false);
        }
    }
    Ok(true)
}

/// The number of entries comes first, so the matrix is held whole.
fn write(matrix: &mut Outgoing, out: &mut dyn Write) -> Result<()> {
    let field = matrix.field().clone();
    // QDistRnd takes the entries of an extension field for exponents of x, where x is a generator.
    let has_exponents = field.degree() > 1
        && field.order() <= MAX_ORDER
        && field.ring().generator() == field.characteristic();
    let exponents = has_exponents.then(|| logarithms(&field));
    // It passes over the third line, which therefore has to be a comment.
    let comment = if has_exponents { "A value k stands for x^k.".into() } else { Note::about(matrix) };
    let (whole, count) = matrix.whole_with_count()?;
    writeln!(out, "{BANNER}\n% {}\n% {comment}", field_line::text(&field, has_exponents))?;
    writeln!(out, "{} {} {count}", matrix.rows(), matrix.cols())?;
    let value = |text: &mut Vec<u8>, number: &[u64]| match &exponents {
        Some(exponents) => push_number(text, &[exponents[number[0] as usize].into()]),
        None => push_number(text, number),
    };
    matrix.with_matrix(&whole, |rows| write_triples(rows, value, out))
}
