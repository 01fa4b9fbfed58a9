//! What one line of text holds, counted over all its cells. This tells a row from a title.

use super::{
    lines::words,
    message::quoted,
    number::natural,
    scanner::{Place, Scanner, is_blank, is_line_end, is_operator},
    spelling::{generator_in, is_numeric, why_no_number},
};
use crate::{Error, Field, Result};

/// The characters of a line that are kept for messages and for what a title says.
const KEPT_CHARACTERS: usize = 1000;

#[derive(Default)]
pub(super) struct Summary {
    pub start: Place,
    pub number: u64,
    /// The start of the line, without its comment.
    pub text: String,
    /// What stands between the cells, unless blanks do.
    pub separator: Option<u8>,
    /// The bytes before the first cell, and those up to the end of the last.
    pub indent: u64,
    pub length: u64,
    pub starts_empty: bool,
    pub ends_empty: bool,
    /// The cells that are not empty, and the first three of them.
    pub count: u64,
    pub first: Vec<String>,
    /// Those that stand where a number should, even if they are no integers.
    pub numbers: u64,
    /// Those that are polynomials in the variable of the first that is one.
    pub polynomials: u64,
    /// The most numbers that follow each other, within cells too, and those that do so at the end.
    pub longest_run: u64,
    run: u64,
    /// Whether anything but numbers stands in the line.
    pub has_text: bool,
    /// Whether the first cell is in quotes and the second is not.
    pub quotes_first: bool,
    /// Whether a cell is a number with blanks between its thousands.
    pub has_thousands: bool,
    /// From the second cell on: the name of the polynomials' variable, and the first cell that is no entry.
    generator: Option<String>,
    pub no_entry: Option<String>,
    /// The cells at the end that count up, as `0 1 2`, `V1 V2 V3` and `a b c` do, and the next to come.
    pub counting: u64,
    stem: String,
    next_index: Option<u64>,
}

/// The bytes of the cell that starts a text. Quotes, parentheses, `a + 1` and R's `[,1]` stay together.
fn cell_len(text: &[u8], separator: Option<u8>) -> usize {
    let (mut is_quoted, mut depth) = (false, 0);
    for (at, &byte) in text.iter().enumerate().filter(|(_, byte)| !byte.is_ascii_alphanumeric()) {
        let (before, after) = (&text[..at], &text[at + 1..]);
        match byte {
            b'\n' | b'\r' => return at,
            b'"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            b'#' => return at,
            b'%' if before.last().is_none_or(|&last| is_blank(last) || b",;[]".contains(&last)) => return at,
            b'(' => depth += 1,
            b')' if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            b',' if before.ends_with(b"[") || after.starts_with(b"]") => {}
            b' ' if is_spaced_operator(text, at + 1) || at > 0 && is_spaced_operator(text, at - 1) => {}
            _ if separator.map_or(is_blank(byte), |separator| byte == separator) => return at,
            _ => {}
        }
    }
    text.len()
}

/// Whether an operator stands at a place as in `a + 1`.
fn is_spaced_operator(text: &[u8], at: usize) -> bool {
    let is_operand = |byte: &u8| !is_blank(*byte) && !is_operator(*byte);
    let around = at.checked_sub(2).and_then(|start| text.get(start..at + 3));
    matches!(around, Some([left, b' ', sign, b' ', right]) if is_operator(*sign) && is_operand(left) && is_operand(right))
}

/// A byte that is not UTF-8 may be the no-break space of another encoding.
fn is_filler(c: char) -> bool {
    c.is_whitespace() || ",;\x1a\u{fffd}".contains(c)
}

impl Summary {
    /// Reads the line that starts here, up to its comment or its end.
    pub fn read(scanner: &mut Scanner) -> Result<Self> {
        let (start, number) = (scanner.place(), scanner.here().line);
        let (ahead, _) = scanner.ahead()?;
        let text = String::from_utf8_lossy(&ahead[..cell_len(ahead, Some(b'\n'))]);
        let text = text.trim_end_matches(is_filler);
        let splits = |&separator: &u8| cell_len(text.as_bytes(), Some(separator)) < text.len();
        let mut line = Self {
            start,
            number,
            text: text.trim_start().chars().take(KEPT_CHARACTERS).collect(),
            separator: [b';', b',', b'\t'].into_iter().find(splits),
            indent: (text.len() - text.trim_start().len()) as u64,
            ..Self::default()
        };
        let ends_cells = |byte: u8| is_line_end(byte) || b"#%".contains(&byte);
        let mut empty_cells = 0;
        loop {
            let (ahead, _) = scanner.ahead()?;
            let len = cell_len(ahead, line.separator);
            let ends_line = ahead.get(len).copied().is_none_or(ends_cells);
            let written = String::from_utf8_lossy(&ahead[..len]);
            if line.add(written.trim_matches(is_filler)) {
                line.starts_empty |= line.count == 1 && empty_cells == 1;
                line.ends_empty = written.trim_end().ends_with([',', ';']);
                line.length = scanner.here().column + len as u64;
            } else if line.separator.is_some() || !written.trim().is_empty() {
                empty_cells += 1;
                line.ends_empty = true;
            }
            scanner.bump_by(len + usize::from(!ends_line));
            // A cell may also end because no more of it is in view.
            if ends_line && scanner.peek()?.is_none_or(ends_cells) {
                return Ok(line);
            }
        }
    }

    /// Reads the next line that has cells, and passes its end.
    pub fn next(scanner: &mut Scanner) -> Result<Option<Self>> {
        loop {
            let line =
                Some(Self::read(scanner)?).filter(|line| line.count > 0 && !line.text.starts_with('`'));
            if !scanner.pass_line()? || line.is_some() {
                return Ok(line);
            }
        }
    }

    /// Takes in a cell, and tells whether it holds anything.
    fn add(&mut self, written: &str) -> bool {
        let unquoted = written.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
        let cell = unquoted.unwrap_or(written).trim();
        if cell.is_empty() {
            return false;
        }
        match self.count {
            0 => self.quotes_first = unquoted.is_some(),
            1 => self.quotes_first &= unquoted.is_none(),
            _ => {}
        }
        if is_numeric(cell) {
            self.numbers += 1;
            self.add_word(true);
        } else {
            self.add_text(cell, unquoted.is_some());
        }
        self.count_on(cell);
        self.first.extend((self.count < 3).then(|| cell.into()));
        self.count += 1;
        true
    }

    fn add_word(&mut self, is_number: bool) {
        self.run = if is_number { self.run + 1 } else { 0 };
        self.longest_run = self.longest_run.max(self.run);
        self.has_text |= !is_number;
    }

    fn add_text(&mut self, cell: &str, is_quoted: bool) {
        let words = || cell.split(|c| is_filler(c) || "[]".contains(c)).filter(|word| !word.is_empty());
        let is_quoted_name = is_quoted && cell.starts_with(char::is_alphabetic);
        words().for_each(|word| self.add_word(!is_quoted_name && is_numeric(word.trim_matches('"'))));
        self.has_text |= cell.contains(['[', ']']);
        self.has_thousands |= cell.contains(' ')
            && words().all(|group| group.parse::<i16>().is_ok())
            && words().skip(1).all(|group| group.len() == 3);
        let name = generator_in(cell);
        self.polynomials += u64::from(name.is_some() && (self.polynomials == 0 || name == self.generator()));
        if self.count > 0 && self.no_entry.is_none() {
            match name {
                Some(name) if self.generator.get_or_insert_with(|| name.into()) == name => {}
                _ => self.no_entry = Some(cell.into()),
            }
        }
    }

    /// Sees whether a cell is the one before it, with the next number or letter.
    fn count_on(&mut self, cell: &str) {
        let name = cell.trim_end_matches(']');
        let (stem, digits) = name.split_at(name.trim_end_matches(|c: char| c.is_ascii_digit()).len());
        let (stem, index) = match cell.as_bytes() {
            [letter] if letter.is_ascii_alphabetic() => ("a letter", Some(u64::from(*letter))),
            _ => natural(cell.as_bytes()).map_or((stem, digits.parse().ok()), |number| ("", Some(number))),
        };
        let follows = stem == self.stem && index.is_some() && index == self.next_index;
        self.counting = if follows { self.counting + 1 } else { 1 };
        stem.clone_into(&mut self.stem);
        self.next_index = index.and_then(|index| index.checked_add(1));
    }

    /// Whether all cells are numbers, or polynomials in one variable.
    pub fn has_only_entries(&self) -> bool {
        let agrees = |name| self.generator.as_ref().is_none_or(|other| other == name);
        self.no_entry.is_none()
            && (is_numeric(&self.first[0]) || generator_in(&self.first[0]).is_some_and(agrees))
    }

    /// The variable of the first polynomial.
    pub fn generator(&self) -> Option<&str> {
        generator_in(&self.first[0]).or(self.generator.as_deref())
    }

    /// The first number, if the cells are the numbers from 0 or 1 on.
    pub fn counts_from(&self) -> Option<u64> {
        natural(self.first[0].as_bytes()).filter(|&first| first < 2 && self.counting == self.count)
    }

    /// The line's number and text, to start a message.
    pub fn shown(&self) -> String {
        format!("line {}: {}", self.number, quoted(&self.text))
    }

    /// Tells the user what has been done with the line.
    pub fn remark(&self, done: &str, how: &str) -> String {
        format!("line {}: {done} {} {how}", self.number, quoted(&self.text))
    }

    /// Whether the line is all between square brackets, or leaves a bracket open. `[0, 5)` does not.
    pub fn is_bracketed(&self) -> bool {
        let count = |brackets: &[char]| self.text.matches(brackets).count();
        let closed_by_parentheses = count(&[')']).saturating_sub(count(&['(']));
        self.text.starts_with('[') && self.text.ends_with(']')
            || count(&['[', '{']) > count(&[']', '}']) + closed_by_parentheses
    }

    /// Whether three letters stand together.
    pub fn has_prose(&self) -> bool {
        self.text.split(|c: char| !c.is_alphabetic()).any(|letters| letters.chars().count() > 2)
    }

    /// Whether a title could be a row of so many columns, with a mistake in it.
    pub fn may_be_row(&self, cols: u64) -> bool {
        // The parameters in "[7, 4, 3] Hamming code" are no row.
        let names_code =
            self.text.find([']', ')']).is_some_and(|end| self.text[end..].to_lowercase().contains(" code"));
        let is_sentence = self.has_prose() && self.separator.is_none() && cols > 2;
        let needed_numbers = if is_sentence || self.text.contains(['=', '>']) { cols / 2 + 1 } else { 1 };
        let has_numbers =
            self.numbers >= needed_numbers || self.text.starts_with('[') && self.longest_run > 0;
        let fills_row = self.count == cols && has_numbers || cols > 2 && self.is_vector(cols);
        // The `None` of `None of them` is a word, since it could not be an entry.
        let text = self.text.to_lowercase();
        let has_entry = text.contains(char::is_numeric) || text.contains("true") || text.contains("false");
        let shortest_run = if has_entry { 1 } else { 2 };
        !names_code && (fills_row || self.longest_run >= cols.clamp(shortest_run, 3))
    }

    /// Whether the line starts with so many cells in parentheses, as Sage prints a vector, with at most a slip in them.
    fn is_vector(&self, cols: u64) -> bool {
        let inside = self.text.strip_prefix('(').and_then(|rest| rest.split(')').next()).unwrap_or("");
        let (numbers, others): (Vec<_>, Vec<_>) = words(inside).partition(|word| is_numeric(word));
        let has_slip = matches!(others[..], [only] if only.chars().count() == 1);
        let are_powers = others
            .iter()
            .all(|word| generator_in(word).is_some_and(|name| Some(name) == generator_in(others[0])));
        let names_sizes = cols == 3 && inside.contains(" x ");
        (numbers.len() + others.len()) as u64 == cols && (has_slip || are_powers) && !names_sizes
    }

    /// Why the line is no row, if a cell shows that.
    pub fn fault(&self) -> Option<String> {
        let first = self.first.first().filter(|cell| !is_numeric(cell));
        let word = first.filter(|cell| generator_in(cell).is_none());
        let cell = word.or(self.no_entry.as_ref()).or(first).or(self.generator.as_ref())?;
        let is_second = self.no_entry.as_ref() == Some(cell) && generator_in(cell).is_some();
        let cause = if is_second { "has a second generator".into() } else { why_no_number(cell) };
        Some(format!("{} {cause}", quoted(cell)))
    }

    /// The error for a title that may be a row. It advises no flag, since one that drops the line
    /// would lose that row.
    pub fn refusal(&self, cols: u64, field: &Field) -> Error {
        let is_sound = self.has_only_entries() && field.degree() > 1;
        let fault = match self.fault().filter(|_| !is_sound && !self.is_bracketed()) {
            Some(fault) => fault,
            None if is_sound && self.count != cols => format!("it has {} entries and not {cols}", self.count),
            None => "it is not written as those below are".into(),
        };
        let advice = "if it is a heading, start it with #";
        Error::format(format!("{} looks like a row, but {fault}; {advice}", self.shown()))
    }
}
