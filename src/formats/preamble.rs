//! All that a text holds beside its matrix: titles, column names and comments.
//!
//! A program's own statement about the matrix is obeyed, or else the text is refused. Whatever else
//! is left out, or taken on trust, gets a remark for the user.

use super::{
    Entries, ReadOptions, capacity::Capacity, declared::Declared, entries::Rule, lines::comment_words,
    mention::is_ring, message::quoted, note::Note, options::no_field, prose::Prose, scanner::Scanner,
    summary::Summary,
};
use crate::{Error, Field, Result};

/// The titles that get a remark each.
const MAX_REMARKS: usize = 5;

/// The types that Octave's `save` does not write row by row.
const OCTAVE_TYPES: [&str; 7] =
    ["sparse", "diagonal", "permutation", "complex", "range", "double_range", "string"];

/// Words by which a comment may say that the numbers are something else than the entries.
const OTHER_MEANINGS: &str =
    "hex hexadecimal octal exponents logarithms logs scale scaled triples triplets coo";

#[derive(Default)]
pub(super) struct Preamble {
    pub note: Option<Note>,
    pub declared: Declared,
    pub prose: Prose,
    /// The lines above the matrix that are neither blank nor comments.
    pub titles: Vec<Summary>,
    /// What else the user should be told.
    pub remarks: Vec<String>,
    /// The types of number in which the program held the entries, if it says.
    pub capacities: Vec<Capacity>,
    /// The first comment that starts with `Field:`.
    pub field_line: Option<u64>,
    /// The numbers of rows and of columns that Octave or Julia state, each with its line.
    sizes: [Option<(u64, u64)>; 2],
    /// Whether Octave's `save` has named a variable.
    has_variable: bool,
    /// The first comment with one of [`OTHER_MEANINGS`], as a remark.
    caution: Option<String>,
    /// Why the numbers are not the entries, if a line has said so.
    refusal: Option<Error>,
}

impl Preamble {
    pub fn add_title(&mut self, title: Summary) {
        let (text, line) = (&*title.text, title.number);
        let first_word = text.split(' ').next().unwrap_or("");
        if let Some((Ok(rows), Ok(cols))) = first_word.split_once('×').map(|(m, n)| (m.parse(), n.parse())) {
            self.sizes = [Some((rows, line)), Some((cols, line))];
        }
        // Julia's `3-element Vector{Int64}:`, and not a `4-element field`.
        if let Some(Ok(rows)) =
            first_word.strip_suffix("-element").filter(|_| text.ends_with(':')).map(str::parse)
        {
            self.sizes[0] = Some((rows, line));
        }
        if is_factor(text) {
            let cause = "is a factor for all the entries; print them in full, in MATLAB with mat2str(A, 17)";
            self.refuse(line, text, cause);
        }
        let is_matlab_heading =
            text.contains("GF(") && text.contains(") array.") || text.starts_with("Primitive polynomial = D");
        if is_matlab_heading {
            self.declared.read_ring(text, line);
        } else {
            self.prose.read(text, line);
        }
        self.titles.push(title);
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
        if self.note.is_none() {
            self.note = Note::parse(text, line);
            if self.note.is_some() {
                return;
            }
        }
        let words: Vec<_> = comment_words(text).take(5).collect();
        let not_rows = "says that the lines below are not rows; in Octave, save with dlmwrite(FILE, full(A))";
        // Octave's `save` describes each variable in comments.
        let is_saved = self.has_variable || words.ends_with(&["matrix"]);
        match words[..] {
            ["name:", _] => self.has_variable = true,
            ["rows:", rows] => self.sizes[0] = rows.parse().ok().map(|rows| (rows, line)),
            ["columns:", cols] => self.sizes[1] = cols.parse().ok().map(|cols| (cols, line)),
            ["type:", "matrix" | "scalar"] => self.capacities = Vec::from_iter(Capacity::of("double")),
            ["type:", "float", "matrix" | "scalar"] => {
                self.capacities = Vec::from_iter(Capacity::of("single"))
            }
            ["type:", ref kind @ ..] if is_saved && kind.iter().any(|word| OCTAVE_TYPES.contains(word)) => {
                self.refuse(line, text, not_rows)
            }
            ["ndims:", _] if self.has_variable => self.refuse(line, text, not_rows),
            [first, ..] if first.to_lowercase().starts_with("field:") => {
                _ = self.field_line.get_or_insert(line)
            }
            _ => {}
        }
        let is_other_meaning =
            |word: &str| OTHER_MEANINGS.split(' ').any(|known| known.eq_ignore_ascii_case(word));
        if self.caution.is_none() && text.split(|c: char| !c.is_alphabetic()).any(is_other_meaning) {
            let shown = quoted(text);
            self.caution =
                Some(format!("line {line}: {shown} is only a comment; the numbers are read as entries"));
        }
        self.prose.read(text, line);
    }

    /// Takes in the ring of a constructor, and tells whether it names a field or a modulus. It may be
    /// a name, which a title then defines, as `F := GF(9);` and `K.<a> = GF(9)` do.
    pub fn add_ring(&mut self, ring: &str, line: u64) -> bool {
        let definition = |title: &Summary| {
            let (target, value) = title.text.split_once('=')?;
            let name = target.split(['.', '<', ':']).next()?.split_whitespace().last()?;
            (name == ring && is_ring(value)).then(|| value.to_string())
        };
        match self.titles.iter().enumerate().rev().find_map(|(at, title)| Some((at, definition(title)?))) {
            Some((at, value)) => self.declared.read_ring(&value, self.titles.remove(at).number),
            None => self.declared.read_ring(ring, line),
        }
    }

    fn refuse(&mut self, line: u64, text: &str, cause: &str) {
        self.refusal.get_or_insert_with(|| Error::format(format!("line {line}: {} {cause}", quoted(text))));
    }

    /// Refuses the text if a line says that its numbers are not the entries.
    pub fn check_meaning(&self) -> Result<()> {
        self.refusal.clone().map_or(Ok(()), Err)
    }

    /// Whether pge's note, Octave or Julia say that there are so many rows.
    pub fn states_rows(&self, rows: u64) -> bool {
        self.note.as_ref().map(|note| note.rows).or(self.sizes[0].map(|(rows, _)| rows)) == Some(rows)
    }

    /// Refuses a table or a matrix in brackets whose shape is not the one that Octave or Julia state. It remarks on a
    /// comment that doubts its entries, and on pge's note of another shape, which may have outlasted an edit.
    pub fn check_rows(&mut self, rows: u64, cols: u64) -> Result<()> {
        self.remarks.extend(self.caution.take());
        if let Some(note) = self.note.as_ref().filter(|note| (note.rows, note.cols) != (rows, cols)) {
            let noted = format!("line {} speaks of {} x {} entries", note.line, note.rows, note.cols);
            self.remarks.push(format!("{noted}, but there are {rows} x {cols}"));
        }
        for (stated, (found, what)) in self.sizes.iter().zip([(rows, "rows"), (cols, "columns")]) {
            if let Some((count, line)) = stated.filter(|&(count, _)| count != found) {
                return Err(Error::format(format!(
                    "line {line} promises {count} {what}, but there are {found}"
                )));
            }
        }
        Ok(())
    }

    /// The field of a matrix in a format that names none, if the options or the text give one.
    pub fn field_if_any(&mut self, options: &ReadOptions) -> Result<Option<Field>> {
        self.check_meaning()?;
        match &self.note {
            Some(note) if note.rows.min(note.cols) == 0 => return note.field(options).map(Some),
            Some(note) => note.declare(&mut self.declared),
            None => {}
        }
        self.prose.field(&mut self.declared, options, &mut self.remarks)
    }

    pub fn field(&mut self, options: &ReadOptions) -> Result<Field> {
        self.field_if_any(options)?.ok_or_else(no_field)
    }

    /// [`Rule::reducing`], unless a large entry would rather show that the field is another.
    pub fn rule(&self, field: &Field, options: &ReadOptions, for_extensions: Option<Entries>) -> Rule {
        match self.prose.is_doubtful(field, options) {
            true => Rule::new(field, options.entries, None),
            false => Rule::reducing(field, options.entries, for_extensions),
        }
    }

    /// What the user should be told, a line each.
    pub fn into_remarks(self) -> Vec<String> {
        let remark = |title: &Summary| title.remark("left out", "as a heading");
        let mut remarks: Vec<_> = self.titles.iter().take(MAX_REMARKS).map(remark).collect();
        if let [first, .., last] | [first @ last] = &self.titles[remarks.len()..] {
            remarks.push(format!("lines {} to {}: left out more headings", first.number, last.number));
        }
        remarks.extend(self.remarks);
        remarks
    }

    /// The error for a file that has no more than these lines, none of which is what was `expected`.
    pub fn no_matrix(&self, expected: &str) -> Error {
        let Some(title) = self.titles.iter().find(|title| title.longest_run > 0).or(self.titles.first())
        else {
            return Error::format("the file holds only blanks and comments");
        };
        let cause = match title.fault().filter(|_| title.numbers.max(title.longest_run) > 1) {
            Some(_) if title.text.contains(['[', '{']) => "; pge runs no code".into(),
            Some(_) if title.no_entry.is_none() => {
                "; if rows start with labels, put names above them, after the empty cell \"\"".into()
            }
            Some(fault) => format!("; {fault}"),
            None => String::new(),
        };
        Error::format(format!("{} is not {expected}, and no other line is{cause}", title.shown()))
    }
}

/// Whether a title multiplies what follows it, as `1.0e+09 *` in MATLAB and `Common scale factor is 1000`
/// in Octave do, or as `A = -` does.
fn is_factor(title: &str) -> bool {
    let value =
        title.trim_end_matches("...").rsplit('=').next().unwrap_or(title).trim_matches([' ', '\t', '"']);
    let factor = value
        .strip_suffix(['*', '×', '∗', '·', '⋅'])
        .map(|factor| factor.trim().trim_start_matches(['(', '-']));
    factor.is_some_and(|factor| factor.starts_with(|c: char| c.is_ascii_digit()) && !factor.contains(' '))
        || value == "-" && title.contains('=')
        || title.starts_with("Common scale factor is")
}
