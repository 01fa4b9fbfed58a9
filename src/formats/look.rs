//! The look of one line of text: its cells, and what each of them could be.

use super::{
    number::{Integer, NotInteger, prefixed},
    scanner::{is_line_end, quoted, starts_comment},
    spelling::{has_word, is_generator, is_hexadecimal, why_no_number},
};
use crate::{
    Error,
    field::{Modulus, notation::Written},
};

/// The cells of a line that are kept for a closer look.
const KEPT_CELLS: usize = 64;

/// What programs write for a missing number or a truth value.
const NUMBER_WORDS: [&str; 9] = ["nan", "inf", "infinity", "na", "n/a", "null", "none", "true", "false"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    /// It stands where a number should, even if it is no integer.
    Number,
    /// A polynomial in a name that a generator can have, or that name alone.
    Polynomial,
    /// No word, and so perhaps an entry in a notation that pge does not read.
    Symbol,
    Word,
}

fn is_numeric(word: &str) -> bool {
    let is_number = |text: &str| Integer::parse(text.as_bytes()).err() != Some(NotInteger::NoNumber);
    // GAP displays zero as a dot, and word processors turn a minus into a dash.
    is_number(word.trim_start_matches(|c| ('\u{2010}'..='\u{2015}').contains(&c)))
        || [".", "⋅"].contains(&word)
        || prefixed(word.as_bytes()).is_some()
        || word.starts_with("Mod(")
        || word.split_once('/').is_some_and(|(top, bottom)| is_number(top) && is_number(bottom))
        || NUMBER_WORDS.iter().any(|known| word.trim_start_matches('-').eq_ignore_ascii_case(known))
        || word.chars().all(char::is_numeric)
}

/// A cell as a polynomial in a generator.
pub(super) fn polynomial(cell: &str) -> Option<Written<'_>> {
    // Any prime will do that leaves the coefficients as they are.
    const PRIME: Modulus = Modulus::new((1 << 61) - 1);
    Written::parse(cell, &PRIME).filter(|written| written.name.is_some_and(is_generator))
}

fn kind(cell: &str) -> Kind {
    let letters = cell.chars().filter(|c| c.is_alphabetic()).count();
    // As in `2019Q1`. Such a letter is neither a digit nor a suffix.
    let has_inner_capital =
        cell.get(1..cell.len() - 1).is_some_and(|inner| inner.contains(|c| matches!(c, 'G'..='Z')));
    let is_word = letters > 1 || cell.starts_with(char::is_alphabetic) || has_inner_capital;
    if is_numeric(cell) {
        Kind::Number
    } else if polynomial(cell).is_some() {
        Kind::Polynomial
    } else if !is_word || ["Z(", "sqrt(", "0x"].iter().any(|start| cell.contains(start)) {
        Kind::Symbol
    } else {
        Kind::Word
    }
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim()
}

/// Splits a text at those characters outside quotes and `Mod(...)` whose place `splits` takes.
fn split_outside(text: &str, splits: impl Fn(usize, char) -> bool) -> Vec<&str> {
    let (mut parts, mut start, mut is_quoted, mut depth) = (Vec::new(), 0, false, 0);
    for (at, c) in text.char_indices() {
        match c {
            '"' => is_quoted = !is_quoted,
            '(' if depth > 0 || text[..at].ends_with("Mod") => depth += 1,
            ')' if depth > 0 => depth -= 1,
            _ if !is_quoted && depth == 0 && splits(at, c) => {
                parts.push(&text[start..at]);
                start = at + c.len_utf8();
            }
            _ => {}
        }
    }
    parts.push(&text[start..]);
    parts
}

/// The cells of a line as they are written, and what separates them unless blanks do.
fn raw_cells(text: &str) -> (Vec<&str>, Option<char>) {
    for separator in [';', ',', '\t'] {
        let cells = split_outside(text, |_, c| c == separator);
        if cells.len() > 1 {
            return (cells.into_iter().map(str::trim).collect(), Some(separator));
        }
    }
    let is_beside_operator = |at: usize| {
        let operators = [" + ", " - ", " * "];
        operators.iter().any(|sign| text[at..].starts_with(sign) || text[..=at].ends_with(sign))
    };
    let cells = split_outside(text, |at, c| c.is_whitespace() && (c != ' ' || !is_beside_operator(at)));
    (cells.into_iter().filter(|cell| !cell.is_empty()).collect(), None)
}

/// A line with R's `[,1] [,2]` turned into names, or its `[1,]` into a label in quotes.
pub(super) fn without_indices_of_r(text: &str) -> Option<String> {
    let is_index = |index: Option<&str>| index.is_some_and(|index| index.parse::<u64>().is_ok());
    let first = text.split_whitespace().next()?.strip_prefix('[')?.strip_suffix(']')?;
    if is_index(first.strip_prefix(',')) {
        return Some(text.replace("[,", "V").replace(']', ""));
    }
    let (_, entries) = text.split_once(']')?;
    let is_row =
        is_index(first.strip_suffix(',')) && !entries.trim().is_empty() && !entries.contains(['[', ']']);
    is_row.then(|| format!("\"row\"{entries}"))
}

/// The look of one line, or of its start if it is very long.
pub(super) struct Look {
    pub number: u64,
    pub shown: String,
    pub is_all: bool,
    /// What stands between the cells, unless blanks do.
    pub separator: Option<char>,
    /// The blanks before the first cell.
    pub indent: usize,
    /// Whether the first cell is empty, as it is above row labels.
    pub has_corner: bool,
    /// Whether a separator ends the line, as it does if the last cell is empty.
    pub ends_empty: bool,
    /// Whether the first cell alone is in quotes.
    pub quotes_first: bool,
    /// Whether it is all between brackets, or leaves one open.
    pub is_bracketed: bool,
    /// Whether it has a word that is no part of an entry.
    pub has_prose: bool,
    /// Whether it is a command or gives a value, as `> A;`, `q = 7` and `[7, 4, 3] code` do.
    is_statement: bool,
    /// The number of cells that are not empty, the first of them, and the kinds of all.
    pub cells: usize,
    pub first_cells: Vec<String>,
    pub kinds: Vec<Kind>,
    /// The longest run of numeric words, and whether there are no others.
    pub run: usize,
    pub is_numeric: bool,
    /// Where the cells count up by one from 0 or 1: that number.
    pub counts_from: Option<u64>,
    /// The runs of digits, in a line without letters that is no date.
    digit_groups: usize,
    /// The single signs, in a line that has nothing else: `+ - +`.
    signs: usize,
}

impl Look {
    pub fn new(text: &str, is_all: bool, number: u64) -> Self {
        // A byte that is not UTF-8 may be the no-break space of another encoding.
        let is_blank = |c: char| c.is_whitespace() || ",;\u{fffd}".contains(c);
        let is_break = |c: char| is_blank(c) || "[]".contains(c);
        let text = if is_all { text } else { &text[..text.rfind(is_break).unwrap_or(text.len())] };
        let comment = text.match_indices('%').find(|&(at, _)| text[..at].ends_with(is_break));
        let text = &text[..comment.map_or(text.len(), |(at, _)| at)];
        let (ends_empty, text) =
            (text.trim_end_matches(' ').ends_with([',', ';', '\t']), text.trim_end_matches(is_blank));
        let (shown, renamed) = (quoted(text), without_indices_of_r(text));
        let text = renamed.as_deref().unwrap_or(text);
        let (raw, separator) = raw_cells(text);
        let cells: Vec<_> = raw.iter().map(|cell| unquoted(cell)).filter(|cell| !cell.is_empty()).collect();
        // The parameters in "[7, 4, 3] Hamming code" are no row.
        let parameters = text.find([']', ')']).filter(|&end| text[end..].to_lowercase().contains(" code"));
        let words =
            text[parameters.unwrap_or(0)..].split(is_break).map(unquoted).filter(|word| !word.is_empty());
        let words: Vec<_> = words.map(is_numeric).collect();
        let counts_from =
            |&first: &u64| cells.iter().zip(first..).all(|(cell, count)| cell.parse() == Ok(count));
        let is_sign = |word: &str| word.chars().count() == 1 && !word.starts_with(char::is_alphanumeric);
        let is_enclosed = text.trim_start().starts_with('[') && text.ends_with(']');
        Self {
            number,
            shown,
            is_all,
            separator,
            indent: text.len() - text.trim_start().len(),
            has_corner: raw.len() > 1 && unquoted(raw[0]).is_empty() && !unquoted(raw[1]).is_empty(),
            ends_empty,
            quotes_first: raw.len() > 1 && raw[0].starts_with('"') && !raw[1].starts_with('"'),
            is_bracketed: is_enclosed || text.matches(['[', '{']).count() > text.matches([']', '}']).count(),
            has_prose: has_word(text),
            is_statement: parameters.is_some()
                || text.contains(char::is_alphabetic) && (text.contains('=') || text.starts_with('>')),
            cells: cells.len(),
            first_cells: cells.iter().take(KEPT_CELLS).map(|cell| cell.chars().take(80).collect()).collect(),
            kinds: cells.iter().map(|cell| kind(cell)).collect(),
            run: words.split(|&is_numeric| !is_numeric).map(<[bool]>::len).max().unwrap_or(0),
            is_numeric: !words.contains(&false) && parameters.is_none() && !text.contains(['[', ']']),
            counts_from: [0, 1].into_iter().find(counts_from),
            digit_groups: digit_groups(text),
            signs: if text.split_whitespace().all(is_sign) { text.split_whitespace().count() } else { 0 },
        }
    }

    /// The looks of the first lines of a text that have cells. Their numbers are not set.
    pub fn of_lines((text, is_all): (&[u8], bool), count: usize) -> Vec<Self> {
        let (mut looks, mut lines) = (Vec::new(), text.split(|&byte| is_line_end(byte)).peekable());
        while let Some(line) = lines.next().filter(|_| looks.len() < count) {
            if line.trim_ascii().first().is_some_and(|&byte| !starts_comment(byte)) {
                let line = String::from_utf8_lossy(line).replace('\x1a', " ");
                let look =
                    Self::new(line.split('#').next().unwrap_or(""), is_all || lines.peek().is_some(), 0);
                looks.extend((look.cells > 0).then_some(look));
            }
        }
        looks
    }

    pub fn count(&self, kind: Kind) -> usize {
        self.kinds.iter().filter(|&&found| found == kind).count()
    }

    /// The generator that the first polynomial names.
    pub fn generator(&self) -> Option<&str> {
        self.first_cells.iter().find_map(|cell| polynomial(cell)?.name)
    }

    /// Whether the cells from this one on are numbers, or polynomials in one generator.
    pub fn has_entries_from(&self, first: usize) -> bool {
        let names: Vec<_> =
            self.first_cells.iter().skip(first).filter_map(|cell| polynomial(cell)?.name).collect();
        self.kinds.iter().skip(first).all(|kind| matches!(kind, Kind::Number | Kind::Polynomial))
            && names.iter().all(|name| *name == names[0])
    }

    /// Whether the cells are names that count up, as `V1 V2 V3` and `a b c` do.
    pub fn is_run_of_names(&self) -> bool {
        self.has_run_of_names_from(0)
    }

    /// The same from a later cell on, where plain numbers count as names.
    pub fn has_run_of_names_from(&self, start: usize) -> bool {
        let cells @ [first, _, ..] = &self.first_cells[start..] else { return false };
        let stem = first.trim_end_matches(|c: char| c.is_ascii_digit());
        let all_are = |name: &dyn Fn(u32) -> String| cells.iter().zip(0..).all(|(cell, i)| *cell == name(i));
        let letter =
            |from: char, i: u32| char::from_u32(from as u32 + i).map(String::from).unwrap_or_default();
        (stem.starts_with(char::is_alphabetic) || stem.is_empty() && start > 0 && cells.len() > 2)
            && [0, 1].iter().any(|from| all_are(&|i| format!("{stem}{}", from + i)))
            || ['a', 'A', 'x', 'X'].into_iter().any(|from| all_are(&|i| letter(from, i)))
    }

    /// Whether a line above the matrix could be one of its rows, in any notation or with a mistake in it.
    pub fn may_be_row(&self, cols: usize) -> bool {
        let has_numbers_in_a_row = self.is_numeric || self.run >= cols.clamp(1, 3) || self.digit_groups > 1;
        has_numbers_in_a_row || cols > 1 && self.signs == cols || self.cells == cols && self.is_unlike_names()
    }

    /// Whether the cells are more like entries than like a title or the names of columns.
    fn is_unlike_names(&self) -> bool {
        let is_rule = |cell: &String| cell.len() > 2 && cell.chars().all(|c| "-=_*~+|".contains(c));
        if self.is_statement && self.run < 2 || self.first_cells.iter().all(is_rule) {
            return false;
        }
        let numbers = self.count(Kind::Number);
        let others = self.cells - numbers;
        let is_mostly_numeric = numbers > 0 && (self.separator.is_some() || others <= 1 || numbers > others);
        let has_odd_cell = numbers + self.count(Kind::Symbol) > 0
            || self.first_cells.iter().any(|cell| {
                cell.starts_with(|c: char| c == '-' || c.is_ascii_digit()) && polynomial(cell).is_some()
            })
            || self.repeats_a_cell();
        let has_truth_values = self.cells > 1 && self.first_cells.iter().all(|cell| is_truth_value(cell));
        is_mostly_numeric || has_odd_cell && !self.has_prose || has_truth_values
    }

    /// Whether the cells could be elements of an extension field, even in a notation that pge does not
    /// read: `a^{2}`, `a*b`, or `w w2` for powers.
    pub fn may_be_formulas(&self) -> bool {
        let is_formula = |cell: &String| {
            let stem = cell.trim_end_matches(char::is_numeric);
            cell.contains(['^', '*', '+', '\\'])
                || stem != cell && self.first_cells.iter().any(|other| other == stem)
        };
        !self.has_prose
            && !self.is_statement
            && self.first_cells.iter().any(|cell| cell.contains(char::is_alphabetic) && is_formula(cell))
    }

    /// The first cell that is no entry, and why.
    pub fn odd_cell(&self) -> Option<String> {
        let find = |is_odd: fn(Kind) -> bool| {
            self.first_cells.iter().zip(&self.kinds).find(|&(_, &kind)| is_odd(kind))
        };
        let (cell, _) =
            find(|kind| matches!(kind, Kind::Symbol | Kind::Word)).or(find(|kind| kind != Kind::Number))?;
        Some(format!("{} {}", quoted(cell), why_no_number(cell)))
    }

    fn repeats_a_cell(&self) -> bool {
        let cells = &self.first_cells;
        (1..cells.len()).any(|i| cells[..i].iter().any(|cell| cell.eq_ignore_ascii_case(&cells[i])))
    }

    /// Whether every cell could be hexadecimal digits.
    pub fn is_hexadecimal(&self) -> bool {
        self.first_cells.iter().all(|cell| is_hexadecimal(cell.trim_end_matches(['h', 'H'])))
    }

    /// The error for a line that may be a row. It advises no flag, since one that drops the line
    /// would lose that row.
    pub fn refusal(&self) -> Error {
        let Self { number, shown, .. } = self;
        let cause = self.odd_cell().filter(|_| !self.is_bracketed && !self.is_numeric);
        let cause = cause.unwrap_or("it is not written as those below are".into());
        Error::format(format!(
            "line {number}: {shown} looks like a row, but {cause}; if it is a heading, start it with #"
        ))
    }
}

fn digit_groups(text: &str) -> usize {
    let groups: Vec<_> =
        text.split(|c: char| !c.is_ascii_digit()).filter(|group| !group.is_empty()).collect();
    let has_year = matches!(groups[..], [first, _, third, ..] if first.len() == 4 || third.len() == 4);
    let is_date = has_year && text.contains(['-', '/', '.']);
    if is_date || text.contains(char::is_alphabetic) { 0 } else { groups.len() }
}

fn is_truth_value(cell: &str) -> bool {
    ["t", "f", "y", "n", "yes", "no", "on", "off", "zero", "one"]
        .iter()
        .any(|word| cell.eq_ignore_ascii_case(word))
}
