//! The text files of the MeatAxe programs and of the ATLAS of group representations.

use std::{io::Write, ops::Range};

use super::{
    ReadOptions, for_rows,
    number::{Integer, push_decimal},
    reader::{Body, Opened, Shape, read_entries},
    scanner::{Scanner, quoted},
};
use crate::{Error, Matrix, Result, RowStream};

/// How the body is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mode {
    /// One character for each entry.
    Digits,
    /// Element numbers. Those that fill a fixed width may touch.
    Numbers { width: Option<usize> },
    /// Integers, to be reduced.
    Integers,
    /// For each row, the column of its single 1, from 1.
    Images,
}

#[derive(Debug, PartialEq, Eq)]
struct Header {
    mode: Mode,
    order: Option<u64>,
    rows: u64,
    cols: u64,
    /// How many objects share the header.
    objects: u64,
}

impl Header {
    fn parse(line: &str) -> Option<Self> {
        let line = line
            .split('"')
            .nth(1)
            .filter(|_| line.trim_start().starts_with("MeatAxeFileInfo"))
            .unwrap_or(line);
        if line.contains('=') { Self::from_keys(line) } else { Self::from_numbers(line) }
    }

    /// `mode q rows cols`, split by blanks or in widths of 2 (or 6), 6, 6 and 6.
    fn from_numbers(line: &str) -> Option<Self> {
        let mut words: Vec<_> = line.split_whitespace().collect();
        if words.len() < 4 && line.is_ascii() && (19..=24).contains(&line.len()) {
            let first = line.len() - 18;
            words = [0..first, first..first + 6, first + 6..first + 12, first + 12..first + 18]
                .map(|at| line[at].trim_start())
                .into();
        }
        let [mode, q, rows, cols] =
            *words.iter().map(|word| word.parse().ok()).collect::<Option<Vec<u64>>>()?
        else {
            return None;
        };
        let fixed = |width: usize| Mode::Numbers { width: (q <= 10u64.pow(width as u32)).then_some(width) };
        let matrix = |mode| Self { mode, order: Some(q), rows, cols, objects: 1 };
        Some(match (mode, q) {
            (1, 2..) => matrix(Mode::Digits),
            (2, 2..) => matrix(Mode::Images),
            (3, 2..) => matrix(fixed(3)),
            (4, 2..) => matrix(fixed(8)),
            (5, 2..) => matrix(Mode::Integers),
            (6, 2..) => matrix(Mode::Numbers { width: None }),
            (12, 1) => Self { order: None, cols: rows, objects: cols, ..matrix(Mode::Images) },
            (13, 1) => Self { order: None, ..matrix(Mode::Images) },
            _ => return None,
        })
    }

    /// `matrix field=Q rows=R cols=C`, `integer matrix rows=R cols=C` or `permutation degree=N`.
    fn from_keys(line: &str) -> Option<Self> {
        let line = line.to_ascii_lowercase().replace('=', " ");
        let words: Vec<_> = line.split_whitespace().collect();
        let value =
            |keys: &[&str]| words.windows(2).find(|pair| keys.contains(&pair[0]))?[1].parse::<u64>().ok();
        let matrix = |mode, order| {
            Some(Self {
                mode,
                order,
                rows: value(&["rows", "nor"])?,
                cols: value(&["cols", "noc"])?,
                objects: 1,
            })
        };
        match words[..] {
            ["matrix", _, _, _, _, _, _] => {
                let order = value(&["field"])?;
                matrix(if order < 10 { Mode::Digits } else { Mode::Numbers { width: None } }, Some(order))
            }
            ["integer", "matrix", _, _, _, _] | ["integer-matrix", _, _, _, _] => {
                matrix(Mode::Integers, None)
            }
            ["permutation", _, _] => value(&["degree", "deg"]).map(|degree| Self {
                mode: Mode::Images,
                order: None,
                rows: degree,
                cols: degree,
                objects: 1,
            }),
            _ => None,
        }
    }
}

pub(super) fn open(mut scanner: Scanner, options: &ReadOptions) -> Result<Opened> {
    let line = scanner.line()?.ok_or_else(|| Error::format("the file holds only blanks and comments"))?;
    let header = Header::parse(&line).ok_or_else(|| {
        let expected = "such as '1 2 10 10' or 'matrix field=2 rows=10 cols=10'";
        scanner.error(format_args!("{} is not a MeatAxe header, {expected}", quoted(line.as_bytes())))
    })?;
    if header.objects != 1 {
        return Err(scanner.error(format_args!("the file holds {} permutations, not one", header.objects)));
    }
    let shape = Shape::new(options.settle_field(header.order)?, header.rows, header.cols)?;
    let entries = u128::from(header.rows) * if header.mode == Mode::Images { 1 } else { header.cols.into() };
    shape.check_size(entries, scanner.size())?;
    Ok((shape, Box::new(Text { scanner, mode: header.mode, unread: 0 })))
}

struct Text {
    scanner: Scanner,
    mode: Mode,
    /// The digits at the end of the scanner's token that belong to further entries.
    unread: usize,
}

impl Text {
    fn ends_early(&self, shape: &Shape, row: usize, col: usize) -> Error {
        let Shape { rows, cols, .. } = shape;
        self.scanner.error(format_args!(
            "the file ends in row {} of {rows}, after {col} of its {cols} entries",
            row + 1
        ))
    }

    /// Meataxe64 writes `A` to `Z` for 10 to 35, and `a` to `z` for q - 26 to q - 1.
    fn digit(&mut self, shape: &Shape, row: usize, col: usize) -> Result<u64> {
        let (byte, q) =
            (self.scanner.byte()?.ok_or_else(|| self.ends_early(shape, row, col))?, shape.field.order());
        let number = match byte {
            b'0'..=b'9' => Some(u64::from(byte - b'0')),
            b'A'..=b'Z' => Some(u64::from(byte - b'A') + 10),
            b'a'..=b'z' if q > 10 => q.checked_sub(u64::from(b'z' - byte) + 1),
            _ => None,
        };
        number.filter(|&number| number < q).ok_or_else(|| self.no_element(shape, &[byte]))
    }

    fn no_element(&self, shape: &Shape, text: &[u8]) -> Error {
        let (field, last) = (&shape.field, shape.field.order() - 1);
        self.scanner.error(format_args!(
            "{} is not an element of {field}, which are numbered 0 to {last}",
            quoted(text)
        ))
    }

    /// Moves on to the next number, and returns where it lies in the scanner's token.
    fn advance(&mut self, shape: &Shape, row: usize, col: usize) -> Result<Range<usize>> {
        if self.unread == 0 {
            if !self.scanner.advance()? {
                return Err(self.ends_early(shape, row, col));
            }
            self.unread = self.scanner.token().len();
        }
        let (token, unread) = (self.scanner.token(), self.unread);
        // Numbers are aligned right, so only the first of those that touch can be short.
        self.unread -= match self.mode {
            Mode::Numbers { width: Some(width) } if token.iter().all(u8::is_ascii_digit) => {
                (unread - 1) % width + 1
            }
            _ => unread,
        };
        Ok(token.len() - unread..token.len() - self.unread)
    }

    fn number(&mut self, shape: &Shape, row: usize, col: usize) -> Result<u64> {
        let at = self.advance(shape, row, col)?;
        let text = &self.scanner.token()[at];
        let integer = Integer::parse(text)
            .map_err(|cause| self.scanner.error(format_args!("{} {cause}", quoted(text))))?;
        match self.mode {
            Mode::Integers => Ok(integer.reduce(shape.field.prime())),
            Mode::Images => {
                integer.exact().filter(|image| (1..=shape.cols as u64).contains(image)).ok_or_else(|| {
                    self.scanner.error(format_args!(
                        "{} is not a point from 1 to {}",
                        quoted(text),
                        shape.cols
                    ))
                })
            }
            _ => integer
                .exact()
                .filter(|&number| number < shape.field.order())
                .ok_or_else(|| self.no_element(shape, text)),
        }
    }
}

impl Body for Text {
    fn read(&mut self, shape: &Shape, rows: Range<usize>) -> Result<Matrix> {
        match self.mode {
            Mode::Digits => read_entries(shape, rows, |row, col| self.digit(shape, row, col)),
            Mode::Images => {
                let mut band = Matrix::zero(&shape.field, rows.len(), shape.cols)?;
                for (i, row) in rows.enumerate() {
                    band.set(i, self.number(shape, row, 0)? as usize - 1, 1)?;
                }
                Ok(band)
            }
            _ => read_entries(shape, rows, |row, col| self.number(shape, row, col)),
        }
    }

    fn finish(&mut self, Shape { rows, cols, .. }: &Shape) -> Result<()> {
        if self.unread > 0 || self.scanner.skip()?.is_some() {
            return Err(self.scanner.error(format_args!(
                "there is more than the {rows} x {cols} matrix that the header promises"
            )));
        }
        Ok(())
    }
}

/// The longest line that the MeatAxe programs expect.
const LINE: usize = 80;

/// Writes mode 1 below GF(10) and otherwise mode 6, which AtlasRep and Meataxe64 both read.
pub(super) fn write(matrix: &mut dyn RowStream, out: &mut dyn Write) -> Result<()> {
    let q = matrix.field().order();
    writeln!(out, "{:2} {q:5} {:5} {:5}", if q < 10 { 1 } else { 6 }, matrix.rows(), matrix.cols())?;
    let (mut text, per_line) = (Vec::new(), if q < 10 { LINE } else { LINE / (q.ilog10() as usize + 2) });
    for_rows(matrix, |row| {
        for line in row.chunks(per_line) {
            text.clear();
            if q < 10 {
                text.extend(line.iter().map(|&digit| b'0' + digit as u8));
            } else {
                for &number in line {
                    push_decimal(&mut text, number);
                    text.push(b' ');
                }
                text.pop();
            }
            text.push(b'\n');
            out.write_all(&text)?;
        }
        Ok(())
    })
}
