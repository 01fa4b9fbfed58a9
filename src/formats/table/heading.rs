//! The lines above a table: titles and column names. A line is passed over only if it cannot be
//! a damaged row, since losing a row would go unnoticed.

use crate::{
    Error, Field, Result,
    formats::{
        number::{Integer, NotInteger},
        scanner::{Scanner, quoted},
    },
};

const MAX_LINES: usize = 1000;

/// What programs write for a missing number.
const MISSING: [&str; 8] = ["nan", "inf", "infinity", "na", "n/a", "null", "true", "false"];

/// Whether a word stands where a number should, even if it is no integer.
fn is_numeric(word: &str) -> bool {
    let is_number = |text: &str| Integer::parse(text.as_bytes()).err() != Some(NotInteger::NoNumber);
    let is_hex = word.strip_prefix("0x").is_some_and(|digits| digits.bytes().all(|c| c.is_ascii_hexdigit()));
    // GAP displays zero as a dot, and word processors turn a minus into a dash.
    is_number(word.trim_start_matches(|c| ('\u{2010}'..='\u{2015}').contains(&c)))
        || word == "."
        || is_hex
        || word.split_once('/').is_some_and(|(top, bottom)| is_number(top) && is_number(bottom))
        || MISSING.iter().any(|missing| word.trim_start_matches('-').eq_ignore_ascii_case(missing))
        || word.chars().all(char::is_numeric)
}

fn unquoted(cell: &str) -> &str {
    let cell = cell.trim();
    cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')).unwrap_or(cell).trim()
}

/// The look of one line, or of its start if it is very long.
struct Line {
    number: u64,
    shown: String,
    is_all: bool,
    /// What stands between the cells, unless blanks do.
    separator: Option<char>,
    /// Whether the first cell is empty, as it is above row labels.
    has_corner: bool,
    is_bracketed: bool,
    /// Whether some cell has three letters together, as words do and names of elements do not.
    has_prose: bool,
    /// Whether the first cell alone is in quotes.
    quotes_first: bool,
    /// The cells that are not empty, and those of them that are numeric.
    cells: usize,
    numeric_cells: usize,
    first_cell: String,
    /// The longest run of numeric words, and whether there are no others.
    run: usize,
    is_numeric: bool,
    /// Whether the cells count up by one from the first, which is 0 or 1.
    counts_up: bool,
}

impl Line {
    fn new(text: &str, is_all: bool, number: u64) -> Self {
        // A byte that is not UTF-8 may be the no-break space of another encoding.
        let is_break = |c: char| c.is_whitespace() || ",;[]\u{fffd}".contains(c);
        let text = if is_all { text } else { &text[..text.rfind(is_break).unwrap_or(text.len())] };
        let comment = text.match_indices('%').find(|&(at, _)| text[..at].ends_with(is_break));
        let text = text[..comment.map_or(text.len(), |(at, _)| at)].trim_end_matches(is_break);
        let separator = [';', ',', '\t'].into_iter().find(|&separator| text.contains(separator));
        let raw: Vec<_> = match separator {
            Some(separator) => text.split(separator).map(str::trim).collect(),
            None => text.split_whitespace().collect(),
        };
        let cells: Vec<_> = raw.iter().map(|cell| unquoted(cell)).filter(|cell| !cell.is_empty()).collect();
        let words = text.split(is_break).map(unquoted).filter(|word| !word.is_empty());
        let words: Vec<_> = words.map(is_numeric).collect();
        let counts_from =
            |first: u64| cells.iter().zip(first..).all(|(cell, count)| cell.parse() == Ok(count));
        Self {
            number,
            shown: quoted(text),
            is_all,
            separator,
            has_corner: raw.len() > 1 && unquoted(raw[0]).is_empty() && !unquoted(raw[1]).is_empty(),
            is_bracketed: text.trim_start().starts_with('['),
            has_prose: text.split(|c: char| !c.is_alphabetic()).any(|letters| letters.chars().count() > 2),
            quotes_first: raw.len() > 1 && raw[0].starts_with('"') && !raw[1].starts_with('"'),
            cells: cells.len(),
            numeric_cells: cells.iter().filter(|cell| is_numeric(cell)).count(),
            first_cell: cells.first().copied().unwrap_or("").into(),
            run: words.split(|&is_numeric| !is_numeric).map(<[bool]>::len).max().unwrap_or(0),
            is_numeric: !words.contains(&false),
            counts_up: counts_from(0) || counts_from(1),
        }
    }

    /// Whether this is a row with a label, going by the line of column names above it.
    fn is_labelled_under(&self, names: &Self) -> bool {
        let are_aligned = self.separator == names.separator
            && !self.has_corner
            && (self.cells == names.cells + 1 || !self.is_all || !names.is_all)
            && self.numeric_cells + 1 >= self.cells;
        let has_label = match names.is_numeric {
            true => names.cells > 1 && (self.first_cell == names.first_cell || !is_numeric(&self.first_cell)),
            false => names.numeric_cells == 0 && (names.has_corner || self.quotes_first),
        };
        are_aligned && has_label
    }

    /// Whether this could be a row like `first`, with a mistake in it.
    fn may_be_row_like(&self, first: &Self) -> bool {
        let others = self.cells - self.numeric_cells;
        let is_mostly_numeric = self.separator.is_some() || others <= 1 || self.numeric_cells > others;
        self.is_numeric
            || self.is_bracketed && first.is_bracketed
            || self.run >= first.run.clamp(1, 3)
            || self.cells == first.cells && self.numeric_cells > 0 && (is_mostly_numeric || !self.has_prose)
    }

    fn refusal(&self, cause: &str) -> Error {
        let Self { number, shown, .. } = self;
        Error::format(format!("line {number}: {shown} {cause}; if it is a heading, use --skip {number}"))
    }

    fn ambiguity(&self) -> Error {
        let Self { number, shown, .. } = self;
        Error::invalid(format!(
            "line {number}: {shown} could be a row or the numbers of the columns; \
             keep it with --skip 0, or drop it with --skip {number}"
        ))
    }
}

/// The lines that have been seen above a table, and its first row.
pub struct Heading {
    /// Whether the user has said where the rows start, so that a line of numbers is one of them.
    start_is_given: bool,
    lines: Vec<Line>,
    first_row: Option<Line>,
    /// Whether each row starts with a label, and what ends that if blanks do not.
    pub(super) labels: Option<Option<char>>,
}

impl Heading {
    /// What starts a matrix if no format is named.
    pub const ANY_START: &str = "a row of numbers, nor the header of a known format";

    pub fn new(start_is_given: bool) -> Self {
        Self { start_is_given, lines: Vec::new(), first_row: None, labels: None }
    }

    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// Takes in the line at which the scanner stands, and tells whether the table starts there.
    pub fn is_first_row(&mut self, text: &str, is_all: bool, scanner: &Scanner) -> Result<bool> {
        let line = Line::new(text, is_all, scanner.mark().line);
        if line.cells == 0 {
            return Ok(false);
        }
        if self.lines.pop_if(|names| line.is_labelled_under(names)).is_some() {
            self.labels = Some(line.separator);
        }
        // Tabs may only indent.
        let numbers_columns = line.has_corner && line.counts_up && line.separator != Some('\t')
            || line.has_corner && line.counts_up && line.first_cell == "0" && line.cells > 2;
        if self.labels.is_some() || line.is_numeric && (self.start_is_given || !numbers_columns) {
            self.first_row = Some(line);
        } else if self.lines.len() < MAX_LINES {
            self.lines.push(line);
        } else {
            return Err(self.no_matrix(Self::ANY_START));
        }
        Ok(self.first_row.is_some())
    }

    /// Refuses a line that could be a heading or a row, unless the user has said where rows start.
    pub(super) fn check(&self, field: &Field) -> Result<()> {
        let Some(first) = &self.first_row else { return Ok(()) };
        if let Some(line) = self.lines.iter().rfind(|line| line.may_be_row_like(first)) {
            return Err(match line.is_numeric {
                true => line.ambiguity(),
                false => line.refusal("looks like a row, but not every cell is a number"),
            });
        }
        let numbers_columns = first.counts_up && first.first_cell == "0" && first.separator.is_some();
        let is_long = first.cells > 3 || first.cells as u64 > field.order();
        if numbers_columns
            && is_long
            && self.lines.is_empty()
            && self.labels.is_none()
            && !self.start_is_given
        {
            return Err(first.ambiguity());
        }
        Ok(())
    }

    /// The error for a file that has no more than these lines, none of which is what was `expected`.
    pub fn no_matrix(&self, expected: &str) -> Error {
        let Some(Line { number, shown, .. }) =
            self.lines.iter().find(|line| line.run > 0).or(self.lines.first())
        else {
            return Error::format("the file holds only blanks and comments");
        };
        Error::format(format!("line {number}: {shown} is not {expected}, and no other line is"))
    }
}
