//! Lists of rows, rows that stand one below the other, and entries with their positions.

use super::{
    flat::{Flat, Tally, close, entries, two_readings},
    parser::{Joint, Order, Outline, Parser, Token},
    start::assignment_len,
};
use crate::{Result, formats::message::error_at};

pub(super) enum List {
    Matrix(Outline),
    /// Entries without semicolons: one row, unless their lines or some sizes say more.
    Flat(Flat),
    /// Entries with their positions, whose matrix needs sizes.
    Sparse,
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
        tally.add_row(flat.count, mark);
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
    let mut tally = Tally::default();
    tally.add_row(first.count, parser.scanner.mark());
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
            tally.add_row(flat.count, mark);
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
