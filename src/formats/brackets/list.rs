//! Lists of entries, lists of rows, and rows that stand one below the other.
//!
//! A line end is what makes these hard. In MATLAB it ends a row, and elsewhere it may only be where a
//! long row was wrapped. Both readings are tallied, and the text is refused if both make sense.

use super::{
    parser::{Joint, Order, Outline, Parser, Token},
    start::assignment_len,
};
use crate::{
    Error, Result,
    formats::scanner::{Mark, error_at},
};

/// Whether NumPy or Magma may have wrapped a line of some length, before an entry of some length.
fn is_full(line: u64, next_entry: usize) -> bool {
    line <= 81 && line + next_entry as u64 >= 61
}

pub(super) enum List {
    Matrix(Outline),
    /// Entries without semicolons: one row, unless their lines or some sizes say more.
    Flat(Flat),
    /// Entries with their positions, whose matrix needs sizes.
    Sparse,
}

/// The lengths of some rows.
#[derive(Clone, Copy, Default)]
struct Tally {
    rows: u64,
    cols: u64,
    /// The entries in the row that is under way.
    open: u64,
    /// The end of the first row of another length, and that length.
    misfit: Option<(Mark, u64)>,
}

impl Tally {
    fn end_row(&mut self, mark: Mark) {
        let found = std::mem::take(&mut self.open);
        if self.rows == 0 {
            self.cols = found;
        } else if found != self.cols {
            self.misfit.get_or_insert((mark, found));
        }
        self.rows += 1;
    }

    fn outline(&self) -> Result<Outline> {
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
    closer: u8,
    /// The rows, if only semicolons end them, and if line ends do too.
    by_semicolons: Tally,
    by_lines: Tally,
    /// The columns, where Maple has bars between them.
    by_bars: Tally,
    has_semicolon: bool,
    has_comma: bool,
    has_bar: bool,
    is_continued: bool,
    /// Whether a line ends between two entries: at all, without a comma, and short of a usual width.
    is_broken: bool,
    is_broken_bare: bool,
    is_broken_early: bool,
    /// Whether commas or blanks separate the entries of the row that is under way, once that shows.
    row_has_commas: Option<bool>,
    /// Whether it only draws a line, as Sage does between parts of a matrix.
    is_rule: bool,
}

impl Flat {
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
    fn may_be_wrapped(&self) -> bool {
        !self.is_broken_bare || !self.is_broken_early
    }

    /// The matrix of a list with semicolons.
    fn rows(&self, parser: &Parser) -> Result<Outline> {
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
        let is_wrapped = !self.is_broken_bare || !self.is_broken_early && !parser.is_assigned;
        match self.by_lines.outline() {
            _ if is_wrapped && is_vector => Ok(row),
            Ok(_) if is_wrapped => Err(two_readings(parser)),
            Err(_) if is_wrapped => Ok(row),
            by_lines => by_lines,
        }
    }
}

fn two_readings(parser: &Parser) -> Error {
    parser.error(
        "the lines above could be rows, or parts of longer rows; end each row, and nothing else, with ';'",
    )
}

/// Reads the entries of a list whose opener has been passed. `first` follows the opener.
fn entries(parser: &mut Parser, closer: u8, first: Token) -> Result<Flat> {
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
            flat.count += 1;
            flat.by_lines.open += 1;
            flat.by_bars.open += 1;
            flat.by_semicolons.open += 1;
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

fn close(parser: &mut Parser, closer: u8, found: Token) -> Result<()> {
    match found {
        Token::Close(found) if found == closer => parser.pass_token(),
        Token::Close(b'\'' | b'"') => Err(parser.unexpected("has a quote, which no entry has")),
        Token::Close(_) => Err(parser.unexpected("closes another kind of bracket than is open")),
        _ => Err(parser.unexpected("is unlike the rest of its list")),
    }
}

/// Passes an opener, and returns the token that follows it.
fn open(parser: &mut Parser) -> Result<Token> {
    parser.pass_token()?;
    let (joint, token) = parser.joint()?;
    // PARI's empty matrix is `[;]`.
    if joint.commas > 0 || joint.semicolons > usize::from(matches!(token, Token::Close(_))) {
        return Err(parser.error("an entry is missing before this"));
    }
    Ok(token)
}

/// Reads a row in brackets of its own.
fn row(parser: &mut Parser, closer: u8) -> Result<Flat> {
    let first = open(parser)?;
    if matches!(first, Token::Open(_)) {
        return Err(
            parser.error("the lists are nested too deeply: this has three axes, and a matrix has two")
        );
    }
    let flat = entries(parser, closer, first)?;
    if flat.has_semicolon {
        return Err(parser.error("this ends a matrix within a list, and pge reads one matrix"));
    }
    if flat.is_continued {
        return Err(parser.error("the '...' in this row shows that parts were left out"));
    }
    Ok(flat)
}

/// Reads the list that opens here. If it `may_stack`, lists that follow it are further rows.
pub(super) fn list(parser: &mut Parser, closer: u8, may_stack: bool) -> Result<List> {
    let first = open(parser)?;
    if closer == b'}' && is_at_position(parser)? {
        return positions(parser);
    }
    if let Token::Open(inner) = first {
        return nested(parser, closer, inner).map(List::Matrix);
    }
    let flat = entries(parser, closer, first)?;
    if flat.has_semicolon {
        return flat.rows(parser).map(List::Matrix);
    }
    if may_stack && closer != b'>' { stack(parser, flat) } else { Ok(List::Flat(flat)) }
}

/// What makes two joints between rows alike.
fn style(joint: Joint) -> [bool; 4] {
    let is_marked = joint.commas + joint.semicolons > 0 || joint.has_bar;
    [joint.commas > 0, joint.semicolons > 0, joint.has_bar, !is_marked && joint.line_ends > 0]
}

/// Reads a list of rows, from the opener of the first.
fn nested(parser: &mut Parser, closer: u8, inner: u8) -> Result<Outline> {
    let (mut tally, mut first_joint) = (Tally::default(), None);
    let (mut has_comma, mut has_bar, mut may_be_wrapped) = (false, false, true);
    loop {
        let mark = parser.scanner.mark();
        let flat = row(parser, inner)?;
        tally.open = flat.count;
        tally.end_row(mark);
        (has_comma, has_bar) = (has_comma || flat.has_comma, has_bar || flat.has_bar);
        may_be_wrapped &= flat.may_be_wrapped();
        let (joint, token) = parser.joint()?;
        if joint.is_continued && !parser.is_assigned {
            return Err(parser.error("the '...' before this shows that parts were left out"));
        }
        if token != Token::Open(inner) {
            close(parser, closer, token)?;
            break;
        }
        if joint.commas + joint.semicolons > 1 || style(*first_joint.get_or_insert(joint)) != style(joint) {
            return Err(parser.error("the rows are not all separated alike, so this may be several matrices"));
        }
    }
    let (outline, joint) = (tally.outline()?, first_joint.unwrap_or_default());
    // MATLAB and Julia would join `[[1 2] [3 4]]` and `[[1 2], [3 4]]` into one row.
    let is_unmarked = style(joint) == [false; 4];
    let mixes_styles =
        joint.commas > 0 && joint.line_ends == 0 && inner == b']' && !has_comma && outline.cols > 1;
    let may_be_joined = outline.rows > 1 && (is_unmarked || mixes_styles);
    let are_columns =
        inner == b'>' && closer == b'>' && !has_bar && (joint.has_bar || has_comma && outline.rows == 1);
    if outline.rows == 1 && !may_be_wrapped {
        Err(two_readings(parser))
    } else if are_columns {
        Ok(Outline { rows: outline.cols, cols: outline.rows, order: Order::Columns })
    } else if may_be_joined || inner == b'>' && has_comma || joint.has_bar {
        Err(parser.error("the inner lists could be rows, columns or positions; write a list of rows such as [[1, 2], [3, 4]]"))
    } else {
        Ok(outline)
    }
}

/// Reads the rows below a first one, if there are any.
fn stack(parser: &mut Parser, first: Flat) -> Result<List> {
    let mut tally = Tally { open: first.count, ..Tally::default() };
    tally.end_row(parser.scanner.mark());
    let (mut may_be_wrapped, mut spacing, mut spacers) = (first.may_be_wrapped(), None, 0);
    let mut may_be_named = !parser.is_assigned;
    loop {
        // A mark such as PARI's `~` has to follow at once.
        if parser.has_more_in_line()? && parser.token()? == Token::Text {
            break;
        }
        let (joint, mut token) = parser.joint()?;
        // Maple prints the name beside the middle line, and an empty line between rows.
        let name = assignment_len(parser.scanner.ahead()?.0);
        let is_named =
            may_be_named && name > 0 && joint.line_ends == 1 && parser.scanner.peek_line()?.0.contains(":=");
        if is_named {
            parser.scanner.bump_by(name);
            (token, may_be_named) = (parser.next_token()?, false);
        }
        if token != Token::Open(first.closer) {
            if is_named {
                return Err(parser.unexpected("follows the matrix, and pge reads one matrix"));
            }
            break;
        }
        let mark = parser.scanner.mark();
        let this_spacing = (joint.commas + joint.semicolons > 0, joint.line_ends > 1);
        if this_spacing == (false, false) && joint.line_ends == 0
            || *spacing.get_or_insert(this_spacing) != this_spacing
        {
            return Err(parser.error("the rows are not all separated alike, so this may be a second matrix"));
        }
        let flat = row(parser, first.closer)?;
        may_be_wrapped &= flat.may_be_wrapped();
        if flat.count == 0 && !flat.is_rule && tally.cols > 0 {
            spacers += 1;
        } else if !flat.is_rule {
            tally.open = flat.count;
            tally.end_row(mark);
        }
        if is_named && spacers == 0 {
            return Err(error_at(mark, "this is a second matrix, and pge reads one"));
        }
    }
    if spacing.is_none() {
        Ok(List::Flat(first))
    } else if spacers > 0 && spacers + 1 != tally.rows {
        Err(parser.error("some rows above are empty, or take more than one line"))
    } else if !may_be_wrapped || first.is_continued {
        Err(parser.error("the lists above could be matrices or rows; put each row on one line"))
    } else {
        tally.outline().map(List::Matrix)
    }
}

/// Whether `(1, 2) =` or `(0, 1):` comes next.
fn is_at_position(parser: &mut Parser) -> Result<bool> {
    let (text, _) = parser.scanner.ahead()?;
    let end = text.iter().take(80).position(|&byte| byte == b')').filter(|_| text.starts_with(b"("));
    Ok(end.is_some_and(|end| matches!(text[end + 1..].trim_ascii_start(), [b'=' | b':', ..])))
}

/// Reads Maple's `{(1, 2) = 5}`, which counts from 1, or Sage's `{(0, 1): 5}`.
fn positions(parser: &mut Parser) -> Result<List> {
    loop {
        parser.expect("(")?;
        let row = parser.natural()?;
        parser.expect(",")?;
        let col = parser.natural()?;
        parser.expect(")")?;
        let first = if parser.take("=")? { 1 } else { parser.expect(":").map(|()| 0)? };
        parser.pass_blanks()?;
        let mark = parser.read_text()?;
        parser.give_entry(mark, Some((row.wrapping_sub(first), col.wrapping_sub(first))))?;
        if !parser.take(",")? {
            return parser.expect("}").map(|()| List::Sparse);
        }
    }
}

impl List {
    pub fn is_one_row(&self) -> bool {
        matches!(self, Self::Flat(_) | Self::Matrix(Outline { rows: 1, .. }))
    }

    /// The matrix, where nothing around the list says more about it.
    pub fn into_outline(self, parser: &Parser) -> Result<Outline> {
        match self {
            Self::Matrix(outline) => Ok(outline),
            Self::Flat(flat) => flat.outline(false, parser),
            Self::Sparse => Err(parser.error("entries with positions need the numbers of rows and columns")),
        }
    }
}
