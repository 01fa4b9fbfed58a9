//! How a matrix in brackets starts, and how that differs from a title with brackets in it.

use super::{
    blocks::column_range,
    functions::{Function, is_single_entry, leading_name},
    latex,
    parser::Parser,
};
use crate::{
    Result,
    formats::{
        codec::Line,
        lines::filled_lines,
        scanner::is_line_end,
        spelling::{generator_in, has_word, is_index_of_r, is_numeric},
    },
};

const OPENERS: [char; 4] = ['[', '(', '{', '<'];

const PROMPTS: [&str; 9] = [">>> ", ">> ", "> ", "sage: ", "julia> ", "gp > ", "? ", "octave> ", "return "];

/// The bytes of a prompt and an assignment that start a text, such as `>>> A = ` or `Out[1]: `.
pub(super) fn assignment_len(text: &[u8]) -> usize {
    let text = &text[..text.len().min(120)];
    let indent = text.iter().take_while(|byte| b" \t".contains(byte)).count();
    let prompt = PROMPTS.iter().find(|prompt| text[indent..].starts_with(prompt.as_bytes()));
    let start = indent + prompt.map_or(0, |prompt| prompt.len());
    let rest = &text[start..];
    let is_in_target =
        |byte: &&u8| byte.is_ascii_alphanumeric() || b"_.%$[]/ \t".contains(byte) || **byte > 127;
    let (target, after) = rest.split_at(rest.iter().take_while(is_in_target).count());
    let sign = ["=", ":=", "<-", ":"].into_iter().find(|sign| after.starts_with(sign.as_bytes()));
    let count = |wanted: u8| target.iter().filter(|&&byte| byte == wanted).count();
    let is_name = matches!(target, [b'A'..=b'Z' | b'a'..=b'z' | b'%' | b'_' | 0xce | 0xcf, ..])
        && count(b'[') == count(b']');
    match sign.filter(|_| is_name) {
        // A session's counter may stand before the assignment: `i1 : A = `.
        Some(":")
            if start == 0
                && target.iter().any(u8::is_ascii_digit)
                && !target.trim_ascii().contains(&b' ') =>
        {
            let counter = target.len() + 1;
            counter + assignment_len(&text[counter..])
        }
        Some(":=") if start == 0 && target.starts_with(b"In[") => {
            let counter = target.len() + 2;
            let blanks = text[counter..].iter().take_while(|&&byte| byte == b' ').count();
            counter + blanks + assignment_len(&text[counter + blanks..])
        }
        Some(sign) => start + target.len() + sign.len(),
        None => prompt.map_or(0, |_| start),
    }
}

pub(super) fn pass_assignment(parser: &mut Parser) -> Result<()> {
    let (text, _) = parser.scanner.ahead()?;
    let is_header = column_range(&String::from_utf8_lossy(&text[..text.len().min(80)])).is_some();
    let len = if is_header { 0 } else { assignment_len(text) };
    let prefix = String::from_utf8_lossy(&text[..len]).into_owned();
    parser.preamble.prose.read(&prefix, parser.scanner.mark().line);
    parser.scanner.bump_by(len);
    parser.is_assigned = prefix.contains(['=', '-']);
    parser.has_colon_equals = prefix.contains(":=");
    Ok(())
}

/// Whether a matrix in brackets starts at a line. `ahead` is what can be seen from there on.
pub fn starts(line: &Line, ahead: &[u8]) -> bool {
    if column_range(line.content).is_some() || latex::starts(line.content, ahead) {
        return true;
    }
    // R's `[1,] 2 3` is the row of a table, and Python's `[1,]` a list.
    let mut words = line.content.split_whitespace();
    if let Some(first) = words.next().filter(|first| is_index_of_r(first))
        && (first.starts_with("[,") || words.next().is_some_and(|next| !next.contains(['[', ']'])))
    {
        return false;
    }
    // PARI numbers its results `%1`, which is otherwise a comment.
    let is_result =
        matches!(line.whole.as_bytes(), [b'%', b'0'..=b'9', ..]) && assignment_len(line.whole.as_bytes()) > 0;
    let text = if is_result { line.whole } else { line.content };
    let Some(rest) = text.get(assignment_len(text.as_bytes())..) else { return false };
    let rest = [" %", " //", " (*"]
        .iter()
        .filter_map(|comment| rest.find(comment))
        .min()
        .map_or(rest, |end| &rest[..end])
        .trim();
    let name = leading_name(rest.as_bytes());
    let after = &rest[name.len()..];
    if name.is_empty() {
        let is_label = rest.starts_with('(') && rest.ends_with(')') && rest.len() == 3;
        let is_markdown = rest.starts_with('|') && rest.matches('|').count() > 2;
        // Magma may put the ring before a bar.
        let entries = if rest.contains("GF(") { rest.rsplit('|').next().unwrap_or(rest) } else { rest };
        return rest.starts_with(['[', '(', '{', '<', '|', '⎡', '⎛'])
            && !has_word(entries)
            && !is_label
            && !is_markdown
            && !is_title(rest, ahead);
    }
    let has_list = after.contains(['[', '{', '<'])
        || ["((", "('", "(\""].iter().any(|start| after.contains(start))
        || after.ends_with(['(', ',']) && !line.is_cut;
    let is_empty_matrix = name == "matrix" && (after.contains("(0,") || after.contains(",0)"));
    match Function::named(name) {
        // In a session, `Mat(v)` is followed by what it prints.
        _ if is_single_entry(name, after.as_bytes()) => !has_rows_below(ahead),
        Some(Function::Galois) if after.contains("('") => false,
        Some(_) if after.starts_with(['(', '[', '{']) => {
            has_list && !are_those_of_ring(after) || is_empty_matrix
        }
        Some(_) => after.starts_with(" {{") || after == " {",
        None => after.starts_with("([") || after.starts_with("({") || after.starts_with("(c("),
    }
}

/// Whether a line such as `[I | P]` or `(2, 3)` is a title: it is closed, and it holds no entries, or cannot be a
/// row of the matrix that follows.
fn is_title(line: &str, ahead: &[u8]) -> bool {
    let is_closed = line.matches(OPENERS).count() == line.matches([']', ')', '}', '>']).count();
    let Some(inside) = line.strip_prefix(OPENERS).filter(|_| is_closed) else { return false };
    let text = String::from_utf8_lossy(ahead);
    let mut below = filled_lines(&text).skip(1).map(str::trim_start).peekable();
    let words =
        || line.split(|c: char| !c.is_alphanumeric() && !"_^.".contains(c)).filter(|word| !word.is_empty());
    let generator = words().find_map(generator_in);
    let is_name = |word| generator.is_none() || generator_in(word) != generator;
    if words().any(is_name) && !words().any(is_numeric) {
        return below.peek().is_some();
    }
    let is_prose =
        |line: &str| line.starts_with(|c: char| c.is_alphabetic() || c == '>') && !line.contains("[[");
    let Some(next) = below.find(|line| !is_prose(line)) else { return false };
    let starts_with_minutes = |part: &str| part.bytes().take_while(u8::is_ascii_digit).count() == 2;
    let is_time = line.contains(':') && line.split(':').skip(1).all(starts_with_minutes);
    let is_flat = !inside.trim_start().starts_with(OPENERS) && !inside.contains(';');
    let is_bare = next.strip_prefix([',', ';', '"', '-']).unwrap_or(next).starts_with(char::is_alphanumeric);
    match line.starts_with('[') {
        true => is_flat && (is_bare || next.contains("[[")) && (!words().all(is_numeric) || is_time),
        false => is_flat && (is_bare || next.starts_with('[')),
    }
}

/// Whether a line after the first starts with a number, a bracket or one of PARI's results.
fn has_rows_below(text: &[u8]) -> bool {
    let mut lines = text.split(|&byte| is_line_end(byte)).skip(1).map(<[u8]>::trim_ascii_start);
    lines.any(|line| matches!(line, [b'0'..=b'9' | b'[', ..] | [b'%', b'0'..=b'9', ..]))
}

/// Whether some arguments are those of `GF(2)[x]` or `GF(9, modulus=[2, 2, 1])`, and hold no matrix.
fn are_those_of_ring(arguments: &str) -> bool {
    (arguments.contains(")[") || arguments.contains("modulus")) && !arguments.contains("[[")
}
