//! Rows that are printed some columns at a time: under MATLAB's `Columns 1 through 8`, or between
//! the bars of Macaulay2.

use super::parser::{Order, Outline, Parser, Token};
use crate::{
    Result,
    base::fallible::try_push,
    formats::message::{error_at, quoted},
    formats::number::decimal,
};

/// The first and the last column, from 1, that MATLAB or Octave announce on the first line of a text.
pub(super) fn column_range(text: &str) -> Option<(u64, u64)> {
    let line = text.split(['\n', '\r']).next()?.trim().trim_end_matches(':');
    match line.split_whitespace().take(5).collect::<Vec<_>>()[..] {
        ["Column", only] => only.parse().ok().map(|only| (only, only)),
        ["Columns", first, "through" | "and", last] => Some((first.parse().ok()?, last.parse().ok()?)),
        _ => None,
    }
}

/// The blocks so far.
#[derive(Default)]
struct Blocks {
    widths: Vec<u64>,
    cols: u64,
    /// The rows of the first block, once it has ended, and those of the one under way.
    rows: Option<u64>,
    open_rows: u64,
}

impl Blocks {
    fn add_row(&mut self, width: u64, parser: &Parser) -> Result<()> {
        if self.open_rows == 0 {
            try_push(&mut self.widths, width)?;
            self.cols += width;
        }
        self.open_rows += 1;
        match self.widths.last() {
            Some(&first) if first != width => {
                Err(parser.error(format_args!("the first row has {first} entries, but this one has {width}")))
            }
            _ => Ok(()),
        }
    }

    fn end_block(&mut self, parser: &Parser) -> Result<()> {
        let found = std::mem::take(&mut self.open_rows);
        match *self.rows.get_or_insert(found) {
            0 => Err(parser.error("there are no rows before this")),
            rows if rows == found => Ok(()),
            rows => {
                Err(parser.error(format_args!("the first columns have {rows} rows, but these have {found}")))
            }
        }
    }

    fn into_outline(self) -> Outline {
        Outline { rows: self.rows.unwrap_or(0), cols: self.cols, order: Order::Blocks(self.widths) }
    }
}

/// Reads all the rest of the text, if it is in blocks.
pub(super) fn read(parser: &mut Parser) -> Result<Option<Outline>> {
    if parser.next_token()? == Token::Bar {
        between_bars(parser).map(Some)
    } else if column_range(&start_of_line(parser)?).is_some() {
        under_headers(parser).map(Some)
    } else {
        Ok(None)
    }
}

fn start_of_line(parser: &mut Parser) -> Result<String> {
    let (text, _) = parser.scanner.ahead()?;
    let line = text.iter().take(80).take_while(|byte| !b"\r\n".contains(byte));
    Ok(line.map(|&byte| char::from(byte)).collect())
}

/// Macaulay2 prints `a^2` as `a2`.
fn insert_carets(text: &mut Vec<u8>) {
    if text.iter().any(u8::is_ascii_alphabetic) && !text.starts_with(b"0x") {
        let old = std::mem::take(text);
        for (at, &byte) in old.iter().enumerate() {
            let is_exponent = byte.is_ascii_digit() && at > 0 && old[at - 1].is_ascii_alphabetic();
            text.extend(is_exponent.then_some(b'^').into_iter().chain([byte]));
        }
    }
}

/// Reads entries up to the end of the line or a bar, and counts them. `mend` may change their text.
fn entries_in_line(parser: &mut Parser, mend: fn(&mut Vec<u8>)) -> Result<u64> {
    let mut count = 0;
    while parser.has_more_in_line()? && parser.token()? != Token::Bar {
        let mark = parser.read_text()?;
        mend(&mut parser.text);
        parser.give_entry(mark, None)?;
        count += 1;
    }
    Ok(count)
}

fn under_headers(parser: &mut Parser) -> Result<Outline> {
    let mut blocks = Blocks::default();
    while let Some((first, last)) = column_range(&start_of_line(parser)?) {
        if first != blocks.cols + 1 {
            return Err(parser.unexpected(&format!("stands where column {} should start", blocks.cols + 1)));
        }
        parser.scanner.pass_line()?;
        while parser.next_token()? != Token::End && column_range(&start_of_line(parser)?).is_none() {
            let width = entries_in_line(parser, |_| ())?;
            if parser.token()? == Token::Bar {
                return Err(parser.unexpected("is not an entry"));
            }
            blocks.add_row(width, parser)?;
        }
        blocks.end_block(parser)?;
        if blocks.cols != last {
            return Err(parser.error(format_args!("the rows before this do not end at column {last}")));
        }
    }
    Ok(blocks.into_outline())
}

/// Only the first block has bars to its left, and only the last to its right. Dashes stand between.
fn between_bars(parser: &mut Parser) -> Result<Outline> {
    let (mut blocks, mut is_closed) = (Blocks::default(), None);
    loop {
        let (token, is_first) = (parser.next_token()?, blocks.rows.is_none());
        let line = start_of_line(parser)?;
        if is_closed == Some(false) && line.starts_with("---") {
            blocks.end_block(parser)?;
            parser.scanner.pass_line()?;
            is_closed = None;
            continue;
        }
        let is_row = if is_first { token == Token::Bar } else { blocks.rows > Some(blocks.open_rows) };
        if !is_row || token == Token::End {
            break;
        }
        if is_first {
            parser.pass_token()?;
        }
        let width = entries_in_line(parser, insert_carets)?;
        let has_bar = parser.token()? == Token::Bar;
        parser.scanner.bump_by(usize::from(has_bar));
        if parser.has_more_in_line()? || *is_closed.get_or_insert(has_bar) != has_bar {
            return Err(parser.error("a row has a bar at each end, and no other"));
        }
        blocks.add_row(width, parser)?;
    }
    if is_closed != Some(true) {
        return Err(parser.error("the rows before this have no closing bar"));
    }
    blocks.end_block(parser)?;
    pass_type(parser)?;
    Ok(blocks.into_outline())
}

/// Passes what Macaulay2 prints below a matrix: `o1 : Matrix ZZ <--- ZZ`, between lines of exponents
/// and of moduli. Anything else is refused.
pub(super) fn pass_type(parser: &mut Parser) -> Result<()> {
    let mut lines = Vec::new();
    while parser.next_token()? != Token::End && lines.len() < 4 {
        lines.push((parser.scanner.mark(), parser.scanner.peek_line()?.0));
        parser.scanner.pass_line()?;
    }
    let Some((first, _)) = lines.first() else { return Ok(()) };
    let is_type = |line: &String| {
        line.starts_with('o') && line.contains(" : ") && (line.contains("Matrix") || line.ends_with("List"))
    };
    let at = lines.iter().position(|(_, line)| is_type(line)).filter(|&at| at < 2 && lines.len() <= at + 2);
    let Some(at) = at.filter(|_| !lines.iter().any(|(_, line)| line.contains(['|', '{', '[']))) else {
        let cause = "follows the matrix, and pge reads one matrix and runs no code";
        return Err(error_at(*first, format_args!("{} {cause}", quoted(&lines[0].1))));
    };
    if let Some((mark, below)) = lines.get(at + 1).filter(|_| lines[at].1.contains("(--"))
        && let Some(modulus) = below.split_whitespace().next().and_then(decimal)
    {
        parser.preamble.declared.set_modulus(modulus, mark.line);
    }
    parser.preamble.remarks.push(format!("line {}: left out the type of the matrix", first.line));
    Ok(())
}
