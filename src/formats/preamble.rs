//! All that a text holds beside its matrix: titles, column names and comments.
//!
//! Nothing is dropped unseen. A line that changes the meaning of the numbers is obeyed or refused,
//! and every title that is left out gets a remark for the user.

use super::{
    ReadOptions,
    capacity::Capacity,
    declared::Declared,
    look::{Look, polynomial},
    note::Note,
    scanner::{Scanner, quoted},
};
use crate::{Error, Field, Result};

const MAX_TITLES: usize = 1000;

/// The titles that get a remark each.
const MAX_REMARKS: usize = 5;

/// Words that speak of other things than entries written out, which may or may not apply to the matrix.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Hint {
    Sparse,
    /// A diagonal or a permutation, which may be given as one list.
    Compact,
    OtherBase,
    Logarithms,
}

const HINTS: [(Hint, &[&str]); 4] = [
    (Hint::Sparse, &["sparse", "coo", "coordinate", "coordinates", "triples", "triplets", "nnz", "edges"]),
    (Hint::Compact, &["diagonal", "diag", "permutation"]),
    (Hint::OtherBase, &["hex", "hexadecimal", "octal"]),
    (Hint::Logarithms, &["log", "logs", "logarithm", "logarithms", "exponents", "powers", "powerint"]),
];

#[derive(Default)]
pub(super) struct Preamble {
    pub note: Option<Note>,
    pub declared: Declared,
    /// The lines above the matrix that are neither blank nor comments.
    pub titles: Vec<Look>,
    /// What else has been left out.
    pub remarks: Vec<String>,
    /// The types of number in which the program held the entries, if it says.
    pub capacities: Vec<Capacity>,
    /// The first comment that starts with `Field:`.
    pub field_line: Option<u64>,
    hints: Vec<(Hint, u64)>,
    /// The numbers of rows and of columns that Octave or Julia state, each with its line.
    sizes: [Option<(u64, u64)>; 2],
    /// Octave's variables so far.
    variables: usize,
    /// Why the numbers are not the entries, if a line has said so.
    refusal: Option<Error>,
}

impl Preamble {
    /// Takes in a line above the matrix, and tells whether there was room for it.
    pub fn add_title(&mut self, text: &str, look: Look) -> bool {
        let (text, line) = (text.trim(), look.number);
        let sizes: Vec<_> = text.split(' ').next().unwrap_or("").split('×').map(str::parse::<u64>).collect();
        if let [Ok(rows), Ok(cols)] = sizes[..] {
            self.sizes = [Some((rows, line)), Some((cols, line))];
        }
        if let Some(Ok(rows)) = text.split_once("-element ").map(|(count, _)| count.parse()) {
            self.sizes[0] = Some((rows, line));
        }
        let compact = text.replace(' ', "");
        if sizes.len() > 2 || ["(:,:,", "[:,:,"].iter().any(|slice| compact.contains(slice)) {
            self.refuse(line, text, "belongs to an array with three axes; save one matrix of it");
        }
        if compact == "-" || compact.ends_with("=-") {
            self.refuse(line, text, "may negate all the entries; give each its own sign");
        }
        self.read(text, line);
        self.titles.push(look);
        self.titles.len() <= MAX_TITLES
    }

    /// Takes in the comment that a scanner has just passed, if it has passed one.
    #[inline]
    pub fn take_comment_from(&mut self, scanner: &mut Scanner) {
        if let Some(comment) = scanner.take_comment() {
            self.add_comment(&comment, scanner.mark().line);
        }
    }

    /// Takes in a comment from anywhere in the text.
    pub fn add_comment(&mut self, text: &str, line: u64) {
        self.note = self.note.take().or_else(|| Note::parse(text, line));
        let is_break = |c: char| c.is_whitespace() || "#%,;\"".contains(c);
        let words: Vec<_> = text.split(is_break).filter(|word| !word.is_empty()).take(5).collect();
        // Octave's `save` describes each variable in comments.
        match words[..] {
            ["name:", _] => self.variables += 1,
            ["rows:", rows] => self.sizes[0] = rows.parse().ok().map(|rows| (rows, line)),
            ["columns:", cols] => self.sizes[1] = cols.parse().ok().map(|cols| (cols, line)),
            ["type:", "matrix" | "scalar"] => self.capacities = Vec::from_iter(Capacity::of("double")),
            ["type:", "float", "matrix" | "scalar"] => {
                self.capacities = Vec::from_iter(Capacity::of("single"))
            }
            ["type:", "bool"] | ["type:", "bool", "matrix"] => {}
            ["type:", .., last] if self.variables > 0 || last == "matrix" => self.refuse_octave(text, line),
            ["ndims:", _] => self.refuse_octave(text, line),
            [first, ..] if first.to_lowercase().starts_with("field:") => {
                _ = self.field_line.get_or_insert(line)
            }
            _ => {}
        }
        if self.variables > 1 && self.sizes[0].is_some() {
            self.refuse(line, text, "starts a second variable; save one matrix to a file");
        }
        self.read(text, line);
    }

    fn refuse_octave(&mut self, text: &str, line: u64) {
        let cause = "says that the lines below are not rows; in Octave, save with dlmwrite(FILE, full(A))";
        self.refuse(line, text, cause);
    }

    fn read(&mut self, text: &str, line: u64) {
        self.declared.read_prose(text, line);
        let lower = text.to_lowercase();
        let words: Vec<_> = lower.split(|c: char| !c.is_alphanumeric()).take(200).collect();
        for (hint, known) in HINTS {
            if self.hint(hint).is_none() && words.iter().any(|word| known.contains(word)) {
                self.hints.push((hint, line));
            }
        }
        if gives_factor(&lower) {
            let cause = "is a factor for all the entries; print them in full, in MATLAB with mat2str(A, 17)";
            self.refuse(line, text, cause);
        }
    }

    fn refuse(&mut self, line: u64, text: &str, cause: &str) {
        self.refusal.get_or_insert_with(|| Error::format(format!("line {line}: {} {cause}", quoted(text))));
    }

    /// The first line that gives a hint.
    pub fn hint(&self, wanted: Hint) -> Option<u64> {
        self.hints.iter().find(|(hint, _)| *hint == wanted).map(|&(_, line)| line)
    }

    /// Refuses the text if a line says that its numbers are not the entries.
    pub fn check_meaning(&self) -> Result<()> {
        self.refusal.clone().map_or(Ok(()), Err)
    }

    /// Refuses entries in plain digits below a line that speaks of another base, or of logarithms.
    pub fn check_notation(&self, some_entries: &[&str], field: &Field) -> Result<()> {
        let is_marked =
            |entry: &&str| entry.starts_with("0x") || entry.starts_with("0o") || polynomial(entry).is_some();
        let other_base =
            self.hint(Hint::OtherBase).filter(|_| some_entries.iter().any(|entry| entry.len() > 1));
        let (line, what) = match (other_base, self.hint(Hint::Logarithms)) {
            (Some(line), _) => (line, "are not decimal; write hexadecimal as 0x1B"),
            (_, Some(line)) if field.degree() > 1 => (line, "are exponents; write powers as a^3"),
            _ => return Ok(()),
        };
        match some_entries.iter().any(is_marked) {
            true => Ok(()),
            false => Err(Error::format(format!(
                "line {line} suggests that the numbers {what}, or else take the line out"
            ))),
        }
    }

    /// Refuses a shape other than the stated one.
    pub fn check_sizes(&self, rows: u64, cols: u64) -> Result<()> {
        for (stated, (found, what)) in self.sizes.iter().zip([(rows, "rows"), (cols, "columns")]) {
            if let Some((count, line)) = stated.filter(|&(count, _)| count != found) {
                return Err(Error::format(format!(
                    "line {line} promises {count} {what}, but there are {found}"
                )));
            }
        }
        Ok(())
    }

    /// The field of a matrix that is written as integers, in a format that names no field.
    pub fn field(&self, options: &ReadOptions) -> Result<Field> {
        self.check_meaning()?;
        match &self.note {
            Some(note) if note.rows.min(note.cols) == 0 => note.field(options),
            _ => self.declared.field(options),
        }
    }

    /// Refuses a single row or column where a line speaks of a diagonal or a permutation.
    pub fn check_not_compact(&self, rows: u64, cols: u64) -> Result<()> {
        match self.hint(Hint::Compact).filter(|_| rows.min(cols) == 1 && rows != cols) {
            Some(line) => Err(Error::format(format!(
                "line {line} suggests that the list is a diagonal or a permutation; write out the whole \
                 matrix, or take the line out"
            ))),
            None => Ok(()),
        }
    }

    /// Refuses a title that may be a row of a matrix between brackets.
    pub fn check_titles_above_brackets(&self, cols: u64) -> Result<()> {
        let is_caption = |title: &Look| title.has_prose && title.run < 2 && !title.shown.contains(['[', '|']);
        let may_be_row =
            |title: &&Look| title.is_bracketed || !is_caption(title) && title.may_be_row(cols as usize);
        match self.titles.iter().rfind(may_be_row) {
            Some(title) => Err(title.refusal()),
            None => Ok(()),
        }
    }

    /// What the user should be told, a line each.
    pub fn into_remarks(self) -> Vec<String> {
        let remark = |title: &Look| format!("line {}: left out {} as a heading", title.number, title.shown);
        let mut remarks: Vec<_> = self.titles.iter().take(MAX_REMARKS).map(remark).collect();
        if let [first, .., last] | [first @ last] = &self.titles[remarks.len()..] {
            remarks.push(format!("lines {} to {}: left out more headings", first.number, last.number));
        }
        remarks.extend(self.remarks);
        remarks
    }

    /// The error for a file that has no more than these lines, none of which is what was `expected`.
    pub fn no_matrix(&self, expected: &str) -> Error {
        if let Some(refusal) = &self.refusal {
            return refusal.clone();
        }
        let Some(title) = self.titles.iter().find(|title| title.run > 0).or(self.titles.first()) else {
            return Error::format("the file holds only blanks and comments");
        };
        let Look { number, shown, .. } = title;
        let cause = match title.odd_cell().filter(|_| title.run > 1) {
            Some(_) if shown.contains(['[', '{']) => "; pge runs no code".into(),
            Some(_) if title.has_entries_from(1) => {
                "; if rows start with labels, put names for the columns above them, after the empty cell \"\""
                    .into()
            }
            Some(cause) => format!("; {cause}"),
            None => String::new(),
        };
        Error::format(format!("line {number}: {shown} is not {expected}, and no other line is{cause}"))
    }
}

/// What stands before a factor, in words.
const BEFORE_FACTOR: [&str; 8] = [
    "scale factor",
    "common factor",
    "scaling factor",
    "scaled by",
    "multiplied by",
    "multiply by",
    "divided by",
    "in units of",
];

/// Whether a line in lower case gives a factor, as MATLAB's `1.0e+09 *` or `scaled by 1000` do.
fn gives_factor(line: &str) -> bool {
    let starts_with_digit = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let is_one_number = |text: &str| {
        let text = text.trim().trim_start_matches(['(', '-']);
        starts_with_digit(text) && !text.contains(' ')
    };
    let line = line.trim_end().trim_end_matches("...");
    let line = line.trim_matches(|c: char| c.is_whitespace() || "#%,;\"()".contains(c));
    let value = line.rsplit('=').next().unwrap_or(line);
    let ends_with_sign = ["*", "×", "∗", "·", "⋅", " x", " times"]
        .iter()
        .any(|sign| value.strip_suffix(sign).is_some_and(is_one_number));
    let starts_with_sign = ["*", "×", "x ", "times ", "all times ", "scale ", "scale:", "scale ="]
        .iter()
        .any(|sign| line.strip_prefix(sign).is_some_and(is_one_number));
    let has_phrase = BEFORE_FACTOR.iter().filter_map(|phrase| line.split_once(phrase)).any(|(_, after)| {
        starts_with_digit(
            after.trim_start_matches([' ', ':', '=']).trim_start_matches("is ").trim_start_matches("of "),
        )
    });
    let has_unit = ["in thousands", "in millions"].iter().any(|unit| line.contains(unit));
    ends_with_sign || starts_with_sign || has_phrase || has_unit
}
