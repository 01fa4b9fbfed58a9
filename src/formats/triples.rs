//! The triples `i j value` of Matrix Market and SMS, and other lines of sizes and positions.

use std::io::Write;

use super::{
    body::Shape,
    entries::Rule,
    number::{natural, push_decimal},
    outgoing::Outgoing,
    scanner::Scanner,
};
use crate::{Natural, Result};

/// Moves to the next token of a line, which must be there.
#[inline]
pub(super) fn expect(scanner: &mut Scanner, what: &str) -> Result<()> {
    if scanner.separator_before_digit(b' ') || scanner.skip_in_line()?.is_some() {
        return Ok(());
    }
    Err(scanner.error(format_args!("the line ends before {what}")))
}

/// Checks that a line has no more tokens.
#[inline]
pub(super) fn expect_end(scanner: &mut Scanner, after: &str) -> Result<()> {
    if scanner.skip_in_line()?.is_none() {
        return Ok(());
    }
    scanner.read_word(b"")?;
    Err(scanner.token_error(format_args!("is one too many: the line should end after {after}")))
}

/// Reads the next token of a line as a size.
pub(super) fn size(scanner: &mut Scanner, what: &str) -> Result<u64> {
    expect(scanner, what)?;
    scanner.read_word(b"")?;
    let number = natural(scanner.token());
    number.ok_or_else(|| scanner.token_error(format_args!("cannot be {what}")))
}

/// The same for the next token on any line.
#[inline]
pub(super) fn next_size(scanner: &mut Scanner, what: &str) -> Result<u64> {
    if scanner.skip()?.is_none() {
        return Err(scanner.error(format_args!("the file ends before {what}")));
    }
    size(scanner, what)
}

/// Reads the next token of a line as a row or column from 1 to `count`, and counts it from 0.
#[inline]
pub(super) fn index(scanner: &mut Scanner, what: &str, count: usize) -> Result<usize> {
    expect(scanner, what)?;
    let starts_with_zero = scanner.peek()? == Some(b'0');
    if !starts_with_zero && let Some(index) = scanner.number_below(count as u64 + 1, usize::MAX) {
        return Ok(index as usize - 1);
    }
    let index = size(scanner, what)? as usize;
    match (1..=count).contains(&index) {
        true => Ok(index - 1),
        false => Err(scanner.token_error(format_args!("cannot be {what}, which is from 1 to {count}"))),
    }
}

/// Takes the rest of a line if it is plainly a valid triple, and gives its position from 0 and its element. This is
/// the fast path. It leaves all other lines, and any at the end of the buffer.
#[inline]
pub(super) fn plain_triple(
    scanner: &mut Scanner,
    shape: &Shape,
    rule: &Rule,
) -> Option<(usize, usize, Natural)> {
    let text = scanner.buffered();
    let (row, [b' ', rest @ ..]) = positive(text)? else { return None };
    let (col, [b' ', rest @ ..]) = positive(rest)? else { return None };
    let (sign, digits) = rest.strip_prefix(b"-").map_or((1, rest), |digits| (-1, digits));
    let (size, rest @ [b'\n' | b'\r', ..]) = positive(digits)? else { return None };
    let (row, col) = (row as usize - 1, col as usize - 1);
    if row >= shape.rows || col >= shape.cols {
        return None;
    }
    let number = rule.of_integer(sign * i128::from(size)).ok()?;
    scanner.pass_in_line(text.len() - rest.len());
    Some((row, col, number))
}

/// The number of up to 18 digits that starts a text without a leading zero, and what follows those.
#[inline]
fn positive(text: &[u8]) -> Option<(u64, &[u8])> {
    let (mut number, mut rest) = (0, text);
    while let [digit @ b'0'..=b'9', more @ ..] = rest
        && text.len() - rest.len() < 18
    {
        (number, rest) = (10 * number + u64::from(digit - b'0'), more);
    }
    matches!(text, [b'1'..=b'9', ..]).then_some((number, rest))
}

/// Writes a triple for each entry that is not zero, row by row, with what `push_value` appends for its element number.
pub(super) fn write_triples(
    matrix: &mut Outgoing,
    push_value: impl Fn(&mut Vec<u8>, &[u64]) + Sync,
    out: &mut dyn Write,
) -> Result<()> {
    matrix.write_entries(out, |(row, col, number), text| {
        for index in [row, col] {
            push_decimal(text, index as u64 + 1);
            text.push(b' ');
        }
        push_value(text, number);
        text.push(b'\n');
    })
}
