//! The first line of a MeatAxe text file, and how to tell it from the first row of a table.

use super::cambridge;
use crate::{
    Error, Field, Result,
    formats::{
        ReadOptions,
        codec::{Likeness, Line},
        lines::{filled_lines, words},
        message::quoted,
        number::natural,
        scanner::{BUFFER, Scanner, is_line_end},
    },
};

/// How the body is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mode {
    /// One character for each entry.
    Digits,
    /// Element numbers. Those that fill a fixed width may touch.
    Numbers { width: Option<usize> },
    /// Integers, to be reduced.
    Integers,
    /// For each row, the column of its single 1, from 1.
    Images,
    /// The same, with each column once.
    Permutation,
}

#[derive(Clone, Copy)]
pub(super) struct Header {
    pub mode: Mode,
    pub order: Option<u64>,
    pub rows: u64,
    pub cols: u64,
    /// How many objects share the header.
    pub objects: u64,
}

impl Header {
    pub fn parse(line: &str) -> Option<Self> {
        let line = line
            .split('"')
            .nth(1)
            .filter(|_| line.trim_start().starts_with("MeatAxeFileInfo"))
            .unwrap_or(line);
        let line = line.replace([',', ';', '"'], " ");
        if line.contains('=') { Self::from_keys(&line) } else { Self::from_numbers(line.trim_end()) }
    }

    /// The numbers or digits in the body of each object.
    pub fn entries(&self) -> u128 {
        let is_map = matches!(self.mode, Mode::Images | Mode::Permutation);
        u128::from(self.rows) * if is_map { 1 } else { self.cols.into() }
    }

    /// `mode q rows cols`, split by blanks or in widths of 2 (or 6), 6, 6 and 6.
    fn from_numbers(line: &str) -> Option<Self> {
        let mut words: Vec<_> = line.split_whitespace().collect();
        if (1..4).contains(&words.len()) && line.is_ascii() && [20, 24].contains(&line.len()) {
            let first = line.len() - 18;
            words = [0..first, first..first + 6, first + 6..first + 12, first + 12..first + 18]
                .map(|at| line[at].trim_start())
                .into();
            // Blanks fill the widths, and never zeros.
            words.retain(|word| word.len() == 1 || !word.starts_with('0'));
        }
        let [mode, q, rows, cols] =
            *words.iter().map(|word| natural(word.as_bytes())).collect::<Option<Vec<u64>>>()?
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
            (12, 1) => Self { order: None, cols: rows, objects: cols, ..matrix(Mode::Permutation) },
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
                mode: Mode::Permutation,
                order: None,
                rows: degree,
                cols: degree,
                objects: 1,
            }),
            _ => None,
        }
    }
}

/// The header that pge writes.
pub(super) fn numeric(mode: u64, q: u64, rows: u64, cols: u64) -> String {
    format!("{mode:2} {q:5} {rows:5} {cols:5}")
}

/// Whether a line is a header, or is meant for one.
fn recognises(line: &str) -> bool {
    let compact = line.to_ascii_lowercase().replace([' ', '\t'], "");
    let has_size = ["rows=", "nor=", "degree="].iter().any(|key| compact.contains(key));
    has_size && ["matrixfield=", "permutationdeg"].iter().any(|start| compact.contains(start))
        || Header::parse(line).is_some()
}

/// Decides between a MeatAxe file and a table of four columns, by the lines that are in view.
///
/// # Errors
/// If it could be either.
pub(super) fn likeness(line: &Line, scanner: &mut Scanner, options: &ReadOptions) -> Result<Likeness> {
    let line = line.content;
    if !recognises(line) {
        return Ok(Likeness::own_if(cambridge::starts(line)));
    }
    let Some(header) = Header::parse(line).filter(|_| options.format.is_none() && !line.contains('=')) else {
        return Ok(Likeness::Own);
    };
    let number = scanner.mark().line;
    // The row `"1,200",1,5` has four numbers too.
    let has_grouped_cell =
        line.split('"').skip(1).step_by(2).any(|cell| (2..4).contains(&words(cell).count()));
    if has_grouped_cell || line.contains(',') && line.contains(';') {
        return Ok(Likeness::Unknown);
    }
    let (text, is_all) = scanner.ahead()?;
    // A line that is cut off could seem to have four numbers, unless much of it is in view.
    let last_end = text.iter().rposition(|&byte| is_line_end(byte));
    let end = last_end.filter(|end| !is_all && text.len() - end < BUFFER / 2).unwrap_or(text.len());
    let text = String::from_utf8_lossy(&text[..end]);
    let lines: Vec<_> = filled_lines(&text).map(str::trim_end).collect();
    let fits = || fits(&header, lines.iter().skip(1).flat_map(|line| words(line)), is_all);
    if lines.iter().any(|line| words(line).count() != 4) {
        // A row of a spreadsheet has four numbers too, if its other cells are empty.
        let cells = line.matches([',', ';', '\t']).count() + 1;
        let is_row = cells > 4 && lines.get(1).is_some_and(|next| words(next).count() == cells);
        return Ok(if is_row && options.object == 0 && !fits() { Likeness::Table } else { Likeness::Own });
    }
    // The MeatAxe programs lay out a header in widths of its own, and write no commas.
    let numbers: Vec<u64> = words(line).flat_map(str::parse).collect();
    let is_laid_out = matches!(numbers[..], [mode, q, rows, cols] if line.trim_end() == numeric(mode, q, rows, cols)
        || line.trim_end() == format!("{mode:6}{q:6}{rows:6}{cols:6}") && lines.iter().any(|line| line.len() != 24));
    let Some(field) = options.given_field().filter(|_| !is_laid_out) else {
        // Every line has four numbers, but a table would need a field.
        return Ok(if is_laid_out { Likeness::Own } else { Likeness::OwnOrTable });
    };
    // Only a header that contradicts the field can be ruled out: another may head a damaged body.
    let is_other = header.order.is_some_and(|order| order != field.order());
    if line.contains([',', ';']) || is_other && !fits() {
        return Ok(Likeness::Table);
    }
    // pge itself writes such a row. The header of a matrix over this field is none, as it holds the order.
    if numbers.len() == 4 && numbers.iter().all(|&number| number < field.order()) {
        return Ok(Likeness::TableOrOwn);
    }
    let message = format!(
        "line {number}: {} could be a MeatAxe header or the first row of a table; \
         say which with --from meataxe-text or --from text",
        quoted(line)
    );
    Err(Error::invalid(message))
}

/// Whether some words could be the body under a header, or its start if they are not all of it.
fn fits<'a>(header: &Header, mut words: impl Iterator<Item = &'a str>, is_all: bool) -> bool {
    let (mut count, q) = (0, header.order.unwrap_or(2));
    let are_valid = words.all(|word| {
        count += if header.mode == Mode::Digits { word.len() as u128 } else { 1 };
        let number = natural(word.as_bytes());
        match header.mode {
            Mode::Digits => {
                word.chars().all(|digit| digit.to_digit(10).is_some_and(|digit| u64::from(digit) < q))
            }
            Mode::Numbers { .. } => number.is_some_and(|number| number < q),
            Mode::Integers => true,
            Mode::Images | Mode::Permutation => {
                number.is_some_and(|point| (1..=header.cols).contains(&point))
            }
        }
    });
    let expected = header.entries().saturating_mul(header.objects.into());
    are_valid && (count == expected || !is_all && count < expected) && Field::new(q).is_ok()
}
