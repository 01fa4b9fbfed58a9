//! How entries are spelt: where one ends, and what tells it from a word.

use super::{
    message::quoted,
    number::{Integer, NotInteger, prefixed},
    scanner::{MAX_TOKEN, Scanner, is_blank, is_operator},
};
use crate::{Error, Field, Result, field::notation::Written};

/// What programs write for a missing number or a truth value. GAP and Julia display zero as a dot.
const NUMBER_WORDS: [&str; 11] =
    ["nan", "inf", "infinity", "na", "n/a", "null", "none", "true", "false", ".", "⋅"];

/// Whether a word stands where a number should, even if it is no integer.
pub(super) fn is_numeric(word: &str) -> bool {
    let is_number = |text: &str| Integer::parse(text.as_bytes()).err() != Some(NotInteger::NoNumber);
    // Word processors turn a minus into a dash.
    word.chars().all(char::is_numeric)
        || is_number(word.trim_start_matches(|c| ('\u{2010}'..='\u{2015}').contains(&c)))
        || prefixed(word.trim_start_matches('-').as_bytes()).is_some()
        || word.starts_with("Mod(")
        || word.split_once('/').is_some_and(|(top, bottom)| is_number(top) && is_number(bottom))
        || NUMBER_WORDS.iter().any(|known| word.trim_start_matches('-').eq_ignore_ascii_case(known))
}

/// Any prime will do that leaves the coefficients as they are.
const PRIME: u64 = (1 << 61) - 1;

/// The name of the generator, if a cell is a polynomial in one.
pub(super) fn generator_in(cell: &str) -> Option<&str> {
    Written::parse(cell, &PRIME.into())?.name.filter(|name| is_generator(name))
}

/// Whether a word is one that R prints beside a matrix: `[,1]` above a column, or `[1,]` before a row.
pub(super) fn is_index_of_r(word: &str) -> bool {
    let inside = word.strip_prefix('[').and_then(|rest| rest.strip_suffix(']'));
    let index = inside.and_then(|inside| inside.strip_prefix(',').or(inside.strip_suffix(',')));
    index.is_some_and(|index| index.parse::<u64>().is_ok())
}

const GREEK: [&str; 8] = ["alpha", "beta", "gamma", "omega", "theta", "xi", "zeta", "gen"];

/// Whether a word can be the name of a field's generator. Letters that pass for digits cannot.
pub(super) fn is_generator(name: &str) -> bool {
    let is_letter = name.chars().count() == 1 && name.chars().all(char::is_alphabetic);
    is_letter && !"OoleE".contains(name)
        || GREEK.contains(&name)
        || sage_degree(name).is_some()
        || name.strip_suffix(".1").is_some_and(|field| !field.contains('.'))
}

/// The words that entries, and the marks after a matrix, can have.
const ENTRY_WORDS: [&str; 10] =
    ["mod", "true", "false", "sqrt", "int", "uint", "float", "nan", "inf", "matrixform"];

/// Whether a text has three letters together that are no part of an entry.
pub(super) fn has_word(text: &str) -> bool {
    let tokens = text.split(|c: char| !c.is_alphanumeric()).filter(|token| !token.starts_with("0x"));
    let mut words = tokens.flat_map(|token| token.split(|c: char| !c.is_alphabetic()));
    words.any(|word| {
        word.chars().count() > 2 && !is_generator(word) && !ENTRY_WORDS.contains(&&*word.to_lowercase())
    })
}

/// Sage calls the generator of GF(p^8) `z8`.
pub(super) fn sage_degree(name: &str) -> Option<usize> {
    name.strip_prefix('z')?.parse().ok()
}

/// Whether an entry stands for parts that a program did not print.
pub(super) fn is_ellipsis(text: &[u8]) -> bool {
    text.starts_with(b"..") || ["…", "⋮", "⋯", "⋱"].iter().any(|dots| text.starts_with(dots.as_bytes()))
}

pub(super) fn parts_left_out(text: &[u8]) -> Error {
    Error::format(format!("{} shows that parts were left out; print or save the whole matrix", quoted(text)))
}

/// Reads the text of the entry that starts here, up to a blank or a byte of `ends`. Parentheses keep
/// it together, and so does an operator with a blank on each side, as in `a + 1`.
pub(super) fn read_text(scanner: &mut Scanner, ends: &[u8], text: &mut Vec<u8>) -> Result<()> {
    text.clear();
    let mut depth = 0;
    loop {
        scanner.read_until(|byte| !byte.is_ascii_alphanumeric())?;
        text.extend_from_slice(scanner.token());
        let belongs = match scanner.ahead()?.0 {
            [] | [b'\n' | b'\r' | b'#', ..] => false,
            [b'(', ..] => {
                depth += 1;
                true
            }
            [b')', ..] if depth > 0 => {
                depth -= 1;
                true
            }
            _ if depth > 0 => true,
            [b' ', b'+' | b'-', b' ', ..] | [b' ', b'*' | b'^', ..] => true,
            [b' ', ..] => text.len() > 1 && text.last().is_some_and(|&last| is_operator(last)),
            // The pieces of tall brackets.
            [0xe2, 0x8e, ..] => false,
            [byte, ..] => !is_blank(*byte) && !ends.contains(byte),
        };
        if text.len() > MAX_TOKEN {
            return Err(scanner.error(format_args!("more than {MAX_TOKEN} characters without a break")));
        }
        let Some(byte) = scanner.peek()?.filter(|_| belongs) else { return Ok(()) };
        text.push(byte);
        scanner.bump();
    }
}

pub(super) fn is_hexadecimal(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The rest of a sentence about an entry that cannot be read.
pub(super) fn why_no_number(text: &str) -> String {
    let groups: Vec<_> = text.trim_start_matches('-').split([',', ' ', '\'', '_']).collect();
    let is_digits = |group: &&str| !group.is_empty() && group.bytes().all(|byte| byte.is_ascii_digit());
    if groups.len() > 1 && groups.iter().all(is_digits) {
        "is not a number: save it without a thousands separator or a decimal comma".into()
    } else if is_ellipsis(text.as_bytes()) {
        "shows that parts were left out".into()
    } else if is_hexadecimal(text) && text.len() <= 16 {
        format!("is not a number: write hexadecimal as 0x{text}")
    } else if is_hexadecimal(text) {
        "is not a number: write hexadecimal after 0x".into()
    } else {
        "is not a number".into()
    }
}

/// Whether people write the elements of a field in hexadecimal.
pub(super) fn has_hexadecimal(field: &Field) -> bool {
    field.characteristic() == 2 && field.degree() >= 4
}
