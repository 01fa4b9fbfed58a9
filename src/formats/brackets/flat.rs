//! One list of entries, and the rows that it may hold.
//!
//! A line end is what makes this hard. In MATLAB it ends a row, and elsewhere it may only be where a
//! long row was wrapped. Both readings are tallied, and the text is refused if both make sense.

use super::parser::{Joint, Order, Outline, Parser, Token};
use crate::{
    Error, Result,
    formats::message::{Mark, error_at},
};

/// Whether NumPy or Magma may have wrapped a line of some length, before an entry of some length.
fn is_full(line: u64, next_entry: usize) -> bool {
    line <= 81 && line + next_entry as u64 >= 61
}

/// The lengths of some rows.
#[derive(Clone, Copy, Default)]
pub(super) struct Tally {
    pub rows: u64,
    pub cols: u64,
    /// The entries in the row that is under way.
    open: u64,
    /// The end of the first row of another length, and that length.
    misfit: Option<(Mark, u64)>,
}

impl Tally {
    pub fn add_row(&mut self, entries: u64, mark: Mark) {
        self.open = entries;
        self.end_row(mark);
    }

    fn end_row(&mut self, mark: Mark) {
        let found = std::mem::take(&mut self.open);
        if self.rows == 0 {
            self.cols = found;
        } else if found != self.cols {
            self.misfit.get_or_insert((mark, found));
        }
        self.rows += 1;
    }

    pub fn outline(&self) -> Result<Outline> {
        match self.misfit {
            Some((mark, found)) => Err(error_at(
                mark,
                format_args!("the first row has {} entries, but this one has {found}", self.cols),
            )),
            None => Ok(Outline::by_rows(self.rows, self.cols)),
        }
    }
}

#[derive(Clone, Copy, Default)]
pub(super) struct Flat {
    pub count: u64,
    pub closer: u8,
    /// The rows, if only semicolons end them, and if line ends do too.
    by_semicolons: Tally,
    by_lines: Tally,
    /// The columns, where Maple has bars between them.
    by_bars: Tally,
    pub has_semicolon: bool,
    pub has_comma: bool,
    pub has_bar: bool,
    pub is_continued: bool,
    /// Whether a line ends between two entries: at all, without a comma, and short of a usual width.
    is_broken: bool,
    is_broken_bare: bool,
    is_broken_early: bool,
    /// Whether commas or blanks separate the entries of the row that is under way, once that shows.
    row_has_commas: Option<bool>,
    /// Whether it only draws a line, as Sage does between parts of a matrix.
    pub is_rule: bool,
}

impl Flat {
    fn add(&mut self, entries: u64) {
        self.count += entries;
        for tally in [&mut self.by_semicolons, &mut self.by_lines, &mut self.by_bars] {
            tally.open += entries;
        }
    }

    /// Takes in what stood before the entry at a mark, which has just been read.
    fn join(&mut self, joint: Joint, mark: Mark, parser: &Parser) -> Result<()> {
        if joint.commas > 1 || joint.semicolons > 1 {
            return Err(error_at(
                mark,
                "an entry or a row is missing before this, or the array has three axes",
            ));
        }
        self.is_continued |= joint.is_continued;
        self.has_bar |= joint.has_bar;
        self.has_comma |= joint.commas > 0;
        if joint.has_bar && self.closer == b'>' {
            self.by_bars.end_row(mark);
            self.row_has_commas = None;
            return Ok(());
        }
        if joint.semicolons > 0 {
            self.has_semicolon = true;
            self.by_semicolons.end_row(mark);
        } else if joint.line_ends > 0 {
            self.is_broken = true;
            self.is_broken_bare |= joint.commas == 0;
            self.is_broken_early |= !is_full(joint.line_length, parser.text.len());
        } else {
            let is_comma = joint.commas > 0;
            if *self.row_has_commas.get_or_insert(is_comma) != is_comma {
                return Err(error_at(
                    mark,
                    "the row mixes blanks and commas, so its entries cannot be told apart",
                ));
            }
            return Ok(());
        }
        self.row_has_commas = None;
        self.by_lines.end_row(mark);
        Ok(())
    }

    /// Whether its line ends can be those of a program that wraps.
    pub fn may_be_wrapped(&self) -> bool {
        !self.is_broken_bare || !self.is_broken_early
    }

    /// The matrix of a list with semicolons.
    pub fn rows(&self, parser: &Parser) -> Result<Outline> {
        match (self.by_lines.outline(), self.by_semicolons.outline()) {
            (Ok(_), Ok(_)) if self.is_broken => Err(two_readings(parser)),
            (Err(_), Ok(outline)) if self.may_be_wrapped() => Ok(outline),
            (by_lines, _) => by_lines,
        }
    }

    /// The matrix of a list without semicolons or sizes. `is_vector` if a constructor says so.
    pub fn outline(&self, is_vector: bool, parser: &Parser) -> Result<Outline> {
        let row = Outline::by_rows(self.count.min(1), self.count);
        if self.closer == b'>' {
            // Maple's angle brackets put commas between rows, and bars between columns.
            let columns = self.by_bars.outline()?;
            return Ok(Outline { rows: columns.cols, cols: columns.rows, order: Order::Columns });
        }
        if !self.is_broken {
            return match self.is_continued && !parser.is_assigned {
                true => Err(parser.error("the '...' before this may stand for parts that were left out")),
                false => Ok(row),
            };
        }
        // Only a list that stands alone is ever wrapped without commas.
        let stands_alone = !parser.is_assigned && !is_vector;
        let is_wrapped = !self.is_broken_bare || stands_alone && !self.is_broken_early;
        match self.by_lines.outline() {
            _ if is_wrapped && is_vector => Ok(row),
            Ok(_) if is_wrapped => Err(two_readings(parser)),
            Err(_) if is_wrapped => Ok(row),
            by_lines => by_lines,
        }
    }
}

pub(super) fn two_readings(parser: &Parser) -> Error {
    parser.error(
        "the lines above could be rows, or parts of longer rows; end each row, and nothing else, with ';'",
    )
}

/// Reads the entries of a list whose opener has been passed. `first` follows the opener.
pub(super) fn entries(parser: &mut Parser, closer: u8, first: Token) -> Result<Flat> {
    let (mut flat, mut before) = (Flat { closer, ..Flat::default() }, None);
    let mut token = if pass_universe(parser)? { parser.next_token()? } else { first };
    while token == Token::Text {
        let mark = parser.read_text()?;
        if let Some(joint) = before {
            flat.join(joint, mark, parser)?;
        }
        let is_drawn = flat.count == 0 && parser.text.iter().all(|byte| b"-+".contains(byte));
        flat.is_rule = is_drawn && parser.token()? == Token::Close(closer);
        if !flat.is_rule {
            parser.give_entry(mark, None)?;
            flat.add(1);
        }
        if let Some(has_commas) = flat.row_has_commas {
            flat.add(parser.give_plain_entries(has_commas)?);
        }
        let joint;
        (joint, token) = parser.joint()?;
        before = Some(joint);
        if token != Token::Text && (joint.commas > 1 || joint.semicolons > 2) {
            return Err(parser.error("an entry is missing before this, or the array has three axes"));
        }
    }
    let mark = parser.scanner.mark();
    close(parser, closer, token)?;
    flat.by_lines.end_row(mark);
    flat.by_bars.end_row(mark);
    flat.by_semicolons.end_row(mark);
    Ok(flat)
}

/// Passes the ring in Magma's `[GF(7) | 1, 2]`, if one comes next.
fn pass_universe(parser: &mut Parser) -> Result<bool> {
    let (text, _) = parser.scanner.ahead()?;
    let is_ring = [&b"GF("[..], b"FiniteField(", b"Integers("].iter().any(|name| text.starts_with(name));
    let mut in_line =
        text.iter().take(if is_ring { 80 } else { 0 }).take_while(|byte| !b"\r\n]".contains(byte));
    let Some(end) = in_line.position(|&byte| byte == b'|') else { return Ok(false) };
    let ring = String::from_utf8_lossy(&text[..end]).into_owned();
    parser.preamble.declared.read_ring(&ring, parser.scanner.mark().line);
    parser.has_ring = true;
    parser.scanner.bump_by(end + 1);
    Ok(true)
}

pub(super) fn close(parser: &mut Parser, closer: u8, found: Token) -> Result<()> {
    match found {
        Token::Close(found) if found == closer => parser.pass_token(),
        Token::Close(b'\'' | b'"') => Err(parser.unexpected("has a quote, which no entry has")),
        Token::Close(_) => Err(parser.unexpected("closes another kind of bracket than is open")),
        _ => Err(parser.unexpected("is unlike the rest of its list")),
    }
}
