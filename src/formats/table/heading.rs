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
        (Some('\t'), Some(first)) => {
            line.has_corner && first == 0 && next.is_some_and(|next| !next.has_corner)
        }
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
    let is_word = row.kinds[0] == Kind::Word || row.kinds[0] == Kind::Polynomial && names.has_corner;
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

fn is_title(line: &Look) -> bool {
    let words = || line.first_cells.iter().flat_map(|cell| cell.split(' '));
    let starts_upper = |word: &str| word.starts_with(char::is_uppercase);
    let is_sentence =
        line.cells > 1 && words().take(1).all(starts_upper) && !words().skip(1).any(starts_upper);
    line.count(Kind::Number) + line.count(Kind::Symbol) > 0
        || words().any(|word| word.ends_with([':', '.', '=']) || TITLE_WORDS.contains(&&*word.to_lowercase()))
        || is_sentence && line.has_prose
}

/// Whether the rows start with labels, going by the line above them.
pub(super) fn labels(names: &Look, rows: &[Look]) -> Result<Option<Labels>> {
    let (first, counts) = (&rows[0], first_column_counts(rows));
    let labels = Some(Labels { separator: first.separator });
    if has_plain_label(first, names) {
        return Ok(labels);
    }
    let is_short = has_one_cell_more(first, names) && !names.is_numeric;
    if is_short && counts && names.is_run_of_names() {
        return Ok(labels);
    }
    let Look { number, shown, .. } = names;
    let is_doubtful = match names.cells {
        1 => counts && (names.first_cells[0] == "V1" || names.indent > first.indent && !is_title(names)),
        _ => names.is_run_of_names() || !is_title(names) && (counts || names.separator.is_some()),
    };
    if is_short && is_doubtful {
        return Err(Error::format(format!(
            "line {number}: {shown} has a name too few, so the first column may hold labels; \
             if so, put the empty cell \"\" before the names, and otherwise start the line with #"
        )));
    }
    let names_labels = LABEL_NAMES.contains(&&*names.first_cells[0].to_lowercase());
    if names.cells == first.cells && names.cells > 1 && names_labels && counts {
        return Err(Error::format(format!(
            "line {number}: {shown} suggests that the first column holds labels; \
             if so, make its name the empty cell \"\", and otherwise start the line with #"
        )));
    }
    Ok(None)
}

/// Refuses a table if a line above it could be a row, or its first row could be a heading.
pub(super) fn check(
    preamble: &Preamble,
    rows: &[Look],
    has_labels: bool,
    field: &Field,
    options: &ReadOptions,
) -> Result<()> {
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
        if title.is_numeric && is_as_wide || is_as_wide && field.degree() > 1 && names_powers(title) {
            return Err(ambiguity(title));
        }
        let may_be_hexadecimal = field.order().is_multiple_of(16) || field.order() > 127;
        let has_power =
            title.first_cells.iter().any(|cell| cell.contains(['^', '+']) && polynomial(cell).is_some());
        let may_be_polynomials = has_power && (field.degree() > 1 || title.has_entries_from(0));
        let may_be_entries = may_be_hexadecimal && title.is_hexadecimal() && !title.is_run_of_names()
            || may_be_polynomials && !names_powers(title);
        let is_open = title.is_bracketed && title.run > 0;
        if title.may_be_row(cols) || is_as_wide && may_be_entries || is_open {
            return Err(title.refusal());
        }
    }
    let has_names = has_labels || titles.last().is_some_and(|names| names.cells == cols && !is_title(names));
    if !has_names && options.skip_lines.is_none() && numbers_columns(rows, field) {
        return Err(ambiguity(first));
    }
    if has_labels { Ok(()) } else { check_hints(preamble, rows) }
}

/// Whether the first of some rows is more likely to hold the numbers of the columns.
fn numbers_columns(rows: &[Look], field: &Field) -> bool {
    let (first, below) = (&rows[0], &rows[1..]);
    let all_below =
        |holds: &dyn Fn(&str) -> bool| below.iter().flat_map(|row| &row.first_cells).all(|cell| holds(cell));
    let (cols, q) = (first.cells as u64, field.order());
    match first.counts_from.filter(|_| !below.is_empty()) {
        Some(0) => cols > 3 || cols > q || all_below(&|cell| cell.contains('.')),
        Some(_) => {
            cols >= q.max(4)
                && below.len() > 1
                && all_below(&|cell| cell.parse().is_ok_and(|entry: u64| entry < q))
        }
        None => false,
    }
}

fn ambiguity(line: &Look) -> Error {
    let Look { number, shown, .. } = line;
    let what = if line.is_numeric { "numbers" } else { "names" };
    let keep = if line.cells == 1 && !line.is_numeric { "by writing ^1 after it" } else { "with --skip 0" };
    Error::invalid(format!(
        "line {number}: {shown} could be a row or the {what} of the columns; \
         keep it {keep}, or drop it with --skip {number}"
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
    match preamble.hint(Hint::Compact).filter(|_| (cols == 1) != (rows.len() == 1)) {
        Some(line) => Err(Error::format(format!(
            "line {line} suggests that the list is a diagonal or a permutation; write out the whole matrix, \
             or take the line out"
        ))),
        None => Ok(()),
    }
}

fn names_coordinates(names: &Look) -> bool {
    let lower: Vec<_> = names.first_cells.iter().map(|cell| cell.to_lowercase()).collect();
    matches!(
        lower.iter().map(String::as_str).collect::<Vec<_>>()[..],
        ["row", "col" | "column"]
            | ["row", "col" | "column", _]
            | ["i", "j", "x" | "v" | "val" | "value" | "entry"]
    )
}
