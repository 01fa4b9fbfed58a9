//! All that a text holds beside its matrix: titles, column names and comments.
//!
//! Nothing is dropped unseen. A line that changes the meaning of the numbers is obeyed or refused,
//! and every title that is left out gets a remark for the user.

use super::{ReadOptions, declared::Declared, look::Look, note::Note, scanner::quoted};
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
        let compact = text.replace(' ', "");
        if sizes.len() > 2 || ["(:,:,", "[:,:,"].iter().any(|slice| compact.contains(slice)) {
            self.refuse(line, text, "belongs to an array with three axes; save one matrix of it");
        }
        self.read(text, line);
        self.titles.push(look);
        self.titles.len() <= MAX_TITLES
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
            ["type:", "matrix" | "scalar" | "bool"] | ["type:", "bool" | "float", "matrix"] => {}
            ["type:", .., last] if self.variables > 0 || last == "matrix" => self.refuse_octave(text, line),
            ["ndims:", _] => self.refuse_octave(text, line),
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

    /// Refuses a title that may be a row of a matrix between brackets.
    pub fn check_titles_above_brackets(&self, cols: u64) -> Result<()> {
        match self.titles.iter().rfind(|title| title.is_bracketed || title.may_be_row(cols as usize)) {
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
        let Some(Look { number, shown, .. }) =
            self.titles.iter().find(|title| title.run > 0).or(self.titles.first())
        else {
            return Error::format("the file holds only blanks and comments");
        };
        Error::format(format!("line {number}: {shown} is not {expected}, and no other line is"))
    }
}

/// Whether a line in lower case gives a factor, as MATLAB's `1.0e+09 *` or `scaled by 1000` do.
fn gives_factor(line: &str) -> bool {
    let is_number = |text: &str| text.starts_with(|c: char| c.is_ascii_digit());
    let line = line.trim_matches(|c: char| c.is_whitespace() || "#%,;\"()".contains(c));
    let before_sign = line.strip_suffix(['*', '×']).or(line.strip_suffix(" x"));
    let after_sign = line.strip_prefix(['*', '×']).or(line.strip_prefix("x 1").map(|_| &line[1..]));
    let is_sole_number = |text: &str| is_number(text.trim()) && !text.trim().contains(' ');
    let phrases = [
        "scale factor",
        "common factor",
        "scaling factor",
        "scale",
        "scaled by",
        "multiplied by",
        "divided by",
    ];
    let follows = |phrase: &&str| {
        let after = line.split_once(*phrase).map(|(_, after)| after.trim_start_matches([' ', ':', '=']));
        after.is_some_and(|after| is_number(after.trim_start_matches("is ").trim_start_matches("of ")))
    };
    before_sign.and_then(|before| before.split('=').next_back()).is_some_and(is_sole_number)
        || after_sign.is_some_and(is_sole_number)
        || phrases.iter().any(follows)
}
