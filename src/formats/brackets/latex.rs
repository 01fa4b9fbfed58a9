//! A matrix in LaTeX, as people type it and as Sage, SymPy and PARI print it.

use super::{
    flat::Tally,
    parser::{Outline, Parser},
};
use crate::{Result, formats::message::quoted};

/// What may stand around a matrix without changing it.
const WRAPPERS: [&str; 14] = [
    "$",
    r"\[",
    r"\]",
    r"\(",
    r"\)",
    r"\left(",
    r"\left[",
    r"\right)",
    r"\right]",
    r"\displaystyle",
    r"\begin{equation}",
    r"\end{equation}",
    r"\begin{equation*}",
    r"\end{equation*}",
];

/// What ends a row.
const ROW_ENDS: [&str; 2] = [r"\\", r"\cr"];

/// The most bytes in a cell.
const MAX_CELL: usize = 4096;

/// The offset in a text of what opens a matrix.
fn opener(text: &str) -> Option<usize> {
    text.match_indices('\\').map(|(at, _)| at).find(|&at| {
        let name = text[at..].strip_prefix(r"\begin{").and_then(|rest| rest.split('}').next());
        name.is_some_and(|name| name == "array" || name.ends_with("matrix"))
            || text[at..].starts_with(r"\pmatrix{")
    })
}

/// Whether a line opens a matrix, or a formula that holds one. `ahead` is what can be seen from there on.
pub(super) fn starts(line: &str, ahead: &[u8]) -> bool {
    let formula = line.rsplit('=').next().unwrap_or(line).trim_start();
    let opens_formula = WRAPPERS.iter().any(|wrapper| formula.starts_with(wrapper));
    opener(line).is_some() || opens_formula && opener(&String::from_utf8_lossy(ahead)).is_some()
}

fn take_any(parser: &mut Parser, texts: &[&str]) -> Result<bool> {
    for text in texts {
        if parser.take(text)? {
            return Ok(true);
        }
    }
    Ok(false)
}

/// Reads `{text}`, which stands on one line and may hold groups itself, as `{*{20}{c}}` does.
fn group(parser: &mut Parser) -> Result<String> {
    parser.expect("{")?;
    let mut text = String::new();
    loop {
        parser.scanner.read_until(|byte| byte == b'}')?;
        text += &String::from_utf8_lossy(parser.scanner.token());
        if text.len() > MAX_CELL || text.matches('{').count() == text.matches('}').count() {
            return parser.expect("}").map(|()| text);
        }
        parser.expect("}")?;
        text.push('}');
    }
}

/// Reads all the rest of the text.
pub(super) fn read(parser: &mut Parser) -> Result<Outline> {
    while take_any(parser, &WRAPPERS)? {}
    let (line, _) = parser.scanner.peek_line()?;
    if line[..opener(&line).unwrap_or(line.len())].contains('=') {
        parser.scanner.read_until(|byte| byte == b'=')?;
        parser.expect("=")?;
    }
    while take_any(parser, &WRAPPERS)? {}

    let closer = if parser.take(r"\pmatrix{")? {
        "}".into()
    } else if parser.take(r"\begin")? {
        let name = group(parser)?;
        if name == "array" {
            // The alignment of its columns.
            group(parser)?;
        }
        format!(r"\end{{{name}}}")
    } else {
        return Err(parser.unexpected("stands before the matrix, and pge does no arithmetic on it"));
    };
    let outline = rows(parser, &closer)?;

    while take_any(parser, &WRAPPERS)? || take_any(parser, &[".", ","])? {}
    match parser.scanner.peek()? {
        Some(_) => Err(parser.unexpected("follows the matrix, and pge reads one matrix and runs no code")),
        None => Ok(outline),
    }
}

fn rows(parser: &mut Parser, closer: &str) -> Result<Outline> {
    let mut tally = Tally::default();
    loop {
        while parser.take(r"\hline")? {}
        if parser.take(closer)? {
            return tally.outline();
        }
        let mut count = 0;
        while count == 0 || parser.take("&")? {
            read_cell(parser)?;
            count += 1;
        }
        tally.add_row(count, parser.scanner.mark());
        if !take_any(parser, &ROW_ENDS)? {
            parser.expect(closer)?;
            return tally.outline();
        }
        // The space below a row, as in `\\[2pt]`.
        if parser.take("[")? {
            parser.scanner.read_until(|byte| byte == b']')?;
            parser.expect("]")?;
        }
    }
}

/// Hands on the cell that starts here, with `2 \alpha^{3}` as `2alpha^3 `.
fn read_cell(parser: &mut Parser) -> Result<()> {
    parser.pass_blanks()?;
    let (mark, mut depth) = (parser.scanner.mark(), 0);
    let text = &mut parser.text;
    text.clear();
    loop {
        let (ahead, _) = parser.scanner.ahead()?;
        let ends_cell = ROW_ENDS.iter().chain(&[r"\end"]).any(|end| ahead.starts_with(end.as_bytes()));
        match ahead.first().filter(|_| !ends_cell) {
            None | Some(b'&' | b'%' | b'\n' | b'\r') => break,
            Some(b'}') if depth == 0 => break,
            _ if text.len() > MAX_CELL => {
                return Err(parser.scanner.error(format_args!("{} does not end", quoted(text))));
            }
            Some(b'{') => depth += 1,
            // The blank keeps an exponent apart from what follows it.
            Some(b'}') => {
                depth -= 1;
                text.push(b' ');
            }
            Some(b'\\') => {}
            // Sage's `z_{2}` is its `z2`, but `10_2` is not 102.
            Some(b'_') if text.last().is_some_and(u8::is_ascii_alphabetic) => {}
            Some(b' ') if text == b"-" => {}
            Some(&byte) => {
                if byte.is_ascii_alphabetic() && matches!(text[..], [.., b'0'..=b'9', b' ']) {
                    text.pop();
                }
                text.push(byte);
            }
        }
        parser.scanner.bump();
    }
    text.truncate(text.trim_ascii_end().len());
    if text.is_empty() {
        return Err(parser.error("the cell is empty; write 0 for zero"));
    }
    parser.give_entry(mark, None)
}
