//! Where a table starts, and whether its rows have labels.
//!
//! A line above the table is left out only if it cannot be a row, since a lost row would go unnoticed.
//! The decisions rest on the lines that are in view.

use crate::{
    Error, Field, Result,
    formats::{
        ReadOptions,
        look::{Kind, Look, polynomial},
        preamble::{Hint, Preamble},
    },
};

/// The lines of a table that its heading is compared with.
pub(super) const ROWS_IN_VIEW: usize = 50;

/// The names of a column of labels.
const LABEL_NAMES: [&str; 9] = ["index", "idx", "id", "row", "rows", "label", "name", "no", "unnamed: 0"];

/// Words that make a line a title rather than the names of columns.
const TITLE_WORDS: [&str; 16] = [
    "matrix",
    "table",
    "data",
    "code",
    "example",
    "generator",
    "parity",
    "check",
    "input",
    "test",
    "basis",
    "the",
    "of",
    "over",
    "my",
    "exported",
];

/// What ends the label of each row.
#[derive(Clone, Copy)]
pub(super) struct Labels {
    pub separator: Option<char>,
}

/// Whether the table starts at a line. `text` is what can be seen from there on.
pub fn starts_at(line: &Look, text: (&[u8], bool), preamble: &Preamble, options: &ReadOptions) -> bool {
    if preamble.titles.last().is_some_and(|names| has_plain_label(line, names)) {
        return true;
    }
    let start_is_given = options.skip_lines.is_some();
    let below = || Look::of_lines(text, ROWS_IN_VIEW).into_iter().skip(1).collect::<Vec<_>>();
    if line.is_numeric {
        return start_is_given || !numbers_columns_after_corner(line, below().first());
    }
    let may_be_polynomials = options.given_field().is_none_or(|field| field.degree() > 1);
    if !line.has_entries_from(0) || !may_be_polynomials && line.count(Kind::Polynomial) > 0 {
        return false;
    }
    let is_entry_below = |below: Vec<Look>| {
        below.is_empty()
            || below.iter().any(|row| row.has_entries_from(0) && row.generator() == line.generator())
    };
    !names_powers(line) || start_is_given && line.cells > 1 || is_entry_below(below())
}

/// Whether a line numbers the columns and leaves room above the labels, as pandas writes it.
fn numbers_columns_after_corner(line: &Look, next: Option<&Look>) -> bool {
    match (line.separator, line.counts_from) {
        (_, None) => false,
        (None, Some(_)) => next.is_some_and(|next| next.cells == line.cells + 1 && next.indent < line.indent),
        // Tabs may only indent.
        (Some('\t'), Some(_)) => line.has_corner && next.is_some_and(|next| !next.has_corner),
        _ => line.has_corner,
    }
}

/// Whether a line could name the columns: as one letter, or as powers in order, such as `1 x x^2`.
fn names_powers(line: &Look) -> bool {
    let exponent = |cell: &String| match polynomial(cell).as_ref().map(|written| &written.monomials[..]) {
        Some([only]) if only.coefficient == 1 => Some(only.exponent),
        _ => (cell == "1").then_some(0),
    };
    let Some(exponents) = line.first_cells.iter().map(exponent).collect::<Option<Vec<_>>>() else {
        return false;
    };
    let step = |by: i128| exponents.windows(2).all(|pair| i128::from(pair[1]) - i128::from(pair[0]) == by);
    exponents == [1] || line.cells > 1 && (step(1) || step(-1)) && exponents.iter().any(|&power| power > 1)
}

/// Whether a row has one cell more than the line of names above it.
fn has_one_cell_more(row: &Look, names: &Look) -> bool {
    (row.separator == names.separator || names.cells == 1 && !names.has_corner)
        && !row.has_corner
        && (row.cells == names.cells + 1 || !names.is_all && !row.is_all)
        && row.has_entries_from(1)
}

/// Whether a row starts with a label, beyond doubt.
fn has_plain_label(row: &Look, names: &Look) -> bool {
    // A single letter could be a generator, unless the names leave room for labels.
    let is_letter = row.kinds[0] == Kind::Polynomial && row.first_cells[0].chars().all(char::is_alphabetic);
    let leaves_room = names.has_corner || names.indent > row.indent && names.is_run_of_names();
    let is_word = row.kinds[0] == Kind::Word || is_letter && leaves_room;
    let has_label = if names.is_numeric {
        let starts_alike = row.first_cells[0] == names.first_cells[0];
        let is_clear = is_word || starts_alike || names.counts_from == Some(0);
        is_clear && (names.cells > 1 || names.separator.is_none())
    } else {
        let are_names = names.count(Kind::Number) == 0;
        are_names && (names.has_corner || row.quotes_first || is_word && names.is_run_of_names())
    };
    has_one_cell_more(row, names) && has_label
}

/// Whether the first cells count up from 0 or 1.
fn first_column_counts(rows: &[Look]) -> bool {
    (0..2u64)
        .any(|first| rows.iter().zip(first..).all(|(row, count)| row.first_cells[0].parse() == Ok(count)))
}

pub(super) fn is_title(line: &Look) -> bool {
    let words = || line.first_cells.iter().flat_map(|cell| cell.split(' '));
    let starts_upper = |word: &str| word.starts_with(char::is_uppercase);
    let is_sentence =
        line.cells > 1 && words().take(1).all(starts_upper) && !words().skip(1).any(starts_upper);
    line.count(Kind::Number) + line.count(Kind::Symbol) > 0
        || words().any(|word| word.ends_with([':', '.', '=']) || TITLE_WORDS.contains(&&*word.to_lowercase()))
        || is_sentence && line.has_prose
}

/// Whether the rows start with labels, going by the lines above them. A doubt is an error.
pub(super) fn labels(titles: &[Look], rows: &[Look]) -> Result<Option<Labels>> {
    let (first, counts) = (&rows[0], first_column_counts(rows));
    let doubt = |Look { number, shown, .. }: &Look, sign: &str, if_so: &str, if_not: &str| {
        Err(Error::format(format!(
            "line {number}: {shown} {sign}, so the first column may hold labels; if so, {if_so}, and otherwise {if_not}"
        )))
    };
    let lacks_name = |names: &Look| has_one_cell_more(first, names) && !names.is_numeric;
    let last = titles.last();
    if last.is_some_and(|names| {
        has_plain_label(first, names) || lacks_name(names) && counts && names.is_run_of_names()
    }) {
        return Ok(Some(Labels { separator: first.separator }));
    }
    if counts && rows.len() > 1 && rows.iter().all(|row| row.quotes_first) {
        return doubt(first, "has quotes only at its start", "save without them", "take out the quotes");
    }
    let Some(names) = last else { return Ok(None) };
    if names.cells > 1 && !names.is_numeric && !is_title(names) && names_empty_column(names, first) {
        let Look { number, shown, .. } = names;
        return Err(Error::format(format!(
            "line {number}: {shown} names a column that is empty; write 0 for zero, or take the name out"
        )));
    }
    let as_comment = "start the line with #";
    if lacks_name(names) && may_name_columns(names, first, counts) {
        return doubt(names, "has a name too few", "put the empty cell \"\" before the names", as_comment);
    }
    if counts && names.cells == first.cells && names_an_index(names) {
        return doubt(names, "starts with a name apart", "make that name the empty cell \"\"", as_comment);
    }
    // pandas prints the name of an index on a line of its own.
    match titles {
        [.., above, _] if counts && names.cells == 1 && lacks_name(above) && above.indent > first.indent => {
            doubt(names, "may name an index", "take the line out", "take out the line above")
        }
        _ => Ok(None),
    }
}

/// Whether a row ends with an empty cell below the last name.
fn names_empty_column(names: &Look, row: &Look) -> bool {
    let width = |line: &Look| line.cells + usize::from(line.has_corner);
    let are_alike = names.separator.is_some() && (row.separator == names.separator || row.cells == 1);
    are_alike && names.is_all && row.is_all && row.ends_empty && width(row) < width(names)
}

/// Whether a line with a cell fewer than the rows is more like the names of columns than like a title.
fn may_name_columns(line: &Look, row: &Look, first_column_counts: bool) -> bool {
    if line.cells > 1 {
        return line.is_run_of_names()
            || !is_title(line) && (first_column_counts || line.separator.is_some());
    }
    let is_from_r = ["V1", "x"].contains(&&*line.first_cells[0]);
    first_column_counts && (is_from_r || line.indent > row.indent && !is_title(line))
}

/// Whether the first of some names is one for labels, or a word before `a b c` or `x1 x2`.
fn names_an_index(names: &Look) -> bool {
    let first = names.first_cells[0].to_lowercase();
    let is_apart = first.len() > 2
        && names.kinds[0] == Kind::Word
        && names.has_run_of_names_from(1)
        && !names.is_run_of_names();
    names.cells > 1 && (LABEL_NAMES.contains(&&*first) || is_apart)
}

/// Refuses a table if a line above it could be a row, or says that its lines are no rows.
pub(super) fn check(preamble: &Preamble, rows: &[Look], has_labels: bool, field: &Field) -> Result<()> {
    let first = &rows[0];
    let cols = first.cells - usize::from(has_labels);
    // The names above labels are known for what they are.
    let titles = &preamble.titles[..preamble.titles.len() - usize::from(has_labels)];
    for title in titles.iter().rev() {
        let is_as_wide = title.cells == cols;
        if title.is_numeric && title.has_corner && !first.has_corner {
            return Err(Error::format(format!(
                "line {}: the first cell is empty; write 0 for zero, or give the columns names with letters",
                title.number
            )));
        }
        if is_as_wide && title.is_numeric {
            return Err(ambiguity(title, "the numbers of the columns"));
        }
        if is_as_wide && field.degree() > 1 && names_powers(title) {
            return Err(ambiguity(title, "the names of the columns"));
        }
        let opens_list = title.is_bracketed && title.run > 0;
        if title.may_be_row(cols) || is_as_wide && may_be_elements(title, field) || opens_list {
            return Err(title.refusal());
        }
    }
    if has_labels { Ok(()) } else { check_hints(preamble, rows) }
}

/// Whether the cells of a line could be elements of a field, in hexadecimal or as polynomials.
fn may_be_elements(line: &Look, field: &Field) -> bool {
    let suits_hexadecimal = field.order().is_multiple_of(16) || field.order() > 127;
    let is_polynomial = field.degree() > 1 || line.has_entries_from(0) && !names_powers(line);
    suits_hexadecimal && line.is_hexadecimal() && !line.is_run_of_names()
        || is_polynomial && line.may_be_formulas()
}

/// The error for a line that could be a row or something `other`.
pub(super) fn ambiguity(line: &Look, other: &str) -> Error {
    let Look { number, shown, .. } = line;
    let keep = if line.cells == 1 && !line.is_numeric { "by writing ^1 after it" } else { "with --skip 0" };
    Error::invalid(format!(
        "line {number}: {shown} could be a row or {other}; keep it {keep}, or drop it with --skip {number}"
    ))
}

/// Refuses a table that has the shape of a list of entries, where a line speaks of one.
fn check_hints(preamble: &Preamble, rows: &[Look]) -> Result<()> {
    let cols = rows[0].cells;
    let numbers =
        |row: &Look| row.first_cells.iter().map(|cell| cell.parse().ok()).collect::<Option<Vec<i64>>>();
    let triples: Vec<_> = rows.iter().filter(|row| row.cells == cols).filter_map(numbers).collect();
    let indices = || triples.iter().flat_map(|triple| triple.iter().take(2));
    let may_be_triples =
        (2..=3).contains(&cols) && (indices().any(|&at| at > 1) || !indices().any(|&at| at == 0));
    let named = preamble.titles.last().filter(|names| names_coordinates(names)).map(|names| names.number);
    if let Some(line) = named.or(preamble.hint(Hint::Sparse).filter(|_| may_be_triples)) {
        return Err(Error::format(format!(
            "line {line} suggests a list of positions; save that as Matrix Market, or take the line out if \
             these are rows"
        )));
    }
    preamble.check_not_compact(rows.len() as u64, cols as u64)
}

fn names_coordinates(names: &Look) -> bool {
    let lower: Vec<_> = names.first_cells.iter().map(|cell| cell.to_lowercase()).collect();
    let is_value = |name| ["x", "v", "val", "value", "entry", "data", "weight"].contains(&name);
    match lower.iter().map(String::as_str).collect::<Vec<_>>()[..] {
        ["row", "col" | "column"] | ["row", "col" | "column", _] => true,
        ["i", "j", last] | ["r", "c", last] | ["rows", "cols", last] => is_value(last),
        ["source", "target", last] | ["from", "to", last] => is_value(last),
        _ => false,
    }
}
