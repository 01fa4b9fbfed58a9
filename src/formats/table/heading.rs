//! Whether the first line and the first column of a table belong to the matrix.
//!
//! `docs/text.md` gives these rules to users.

use super::cells::Cells;
use crate::{
    Error, Field, Natural, Result,
    formats::{
        ReadOptions,
        lines::words,
        number::{Integer, natural, prefixed},
        preamble::Preamble,
        scanner::Passes,
        spelling::{generator_in, has_hexadecimal, has_word, is_hexadecimal, is_index_of_r, is_numeric},
        summary::Summary,
    },
};

/// The rows whose first cells must count up, for those to be taken for labels.
const COUNTED_ROWS: u64 = 50;

/// What pandas and databases call a column of labels.
const INDEX_NAMES: [&str; 4] = ["index", "idx", "id", "unnamed: 0"];

/// What may name such a column, or a column of entries, or start a title.
const LIKELY_INDEX_NAMES: [&str; 4] = ["row", "no", "name", "label"];

/// Whether a line below some titles is the first row. `A`, `2 x 4` and `1 x x^2` hold only entries, but
/// they are titles if the next line is not like them.
pub fn is_row(line: &Summary, titles: &[Summary], passes: &Passes, options: &ReadOptions) -> Result<bool> {
    if !line.has_text || titles.last().is_some_and(|names| shows_labels(names, line)) {
        return Ok(true);
    }
    if !line.has_only_entries() || options.given_field().is_some_and(|field| field.degree() == 1) {
        return Ok(false);
    }
    let has_only_one = line.numbers == 1 && words(&line.text).any(|word| word == "1");
    let names_sizes =
        line.count == 3 && line.first[1].eq_ignore_ascii_case("x") && !line.text.ends_with(" 0");
    if line.numbers > 0 && (options.skip_lines.is_some() || !has_only_one && !names_sizes) {
        return Ok(true);
    }
    let mut scanner = passes.scanner(line.start)?;
    Summary::next(&mut scanner)?;
    let is_like = |next: Summary| {
        let agrees = next.generator().is_none_or(|name| Some(name) == line.generator());
        next.count == line.count && next.has_only_entries() && agrees
    };
    Ok(Summary::next(&mut scanner)?.is_none_or(is_like))
}

/// Refuses a title that may be a row of the table whose `first` row is where `passes` start.
pub fn check_title(
    title: &Summary,
    first: &Summary,
    cols: u64,
    field: &Field,
    passes: &Passes,
) -> Result<()> {
    let mut may_be_row = title.may_be_row(cols);
    if has_hexadecimal(field) && title.count == cols && title.counting < cols {
        let are_bytes =
            |line: &Summary| line.first.iter().all(|cell| cell.len() == 2 && is_hexadecimal(cell));
        let is_name = |cell: &String| cell.starts_with(char::is_alphabetic) && cell.len() < 8;
        let are_numbers = title.first.iter().all(|cell| cell.len() > 1 && is_hexadecimal(cell));
        may_be_row |= are_bytes(title) && are_bytes(first) || are_numbers && !title.first.iter().all(is_name);
    }
    let is_sentence = title.text.contains('=') || has_word(&title.text);
    if title.polynomials > 1 && !is_sentence && (title.count == cols || title.has_only_entries()) {
        let is_other = |cell: &[u8]| str::from_utf8(cell).ok().and_then(generator_in) != title.generator();
        may_be_row |= first.generator() == title.generator() || !all_below(passes, &is_other)?;
    }
    if may_be_row { Err(title.refusal(cols, field)) } else { Ok(()) }
}

fn all_below(passes: &Passes, holds: &dyn Fn(&[u8]) -> bool) -> Result<bool> {
    Cells::new(passes.scanner(passes.start)?, None).all_below(holds)
}

/// Whether a row is a label and then an entry for each cell of the line above it.
fn has_one_cell_more(row: &Summary, above: &Summary) -> bool {
    (row.separator == above.separator || above.count == 1 && !above.starts_empty)
        && !row.starts_empty
        && row.count == above.count + 1
        && row.no_entry.is_none()
}

/// Whether the cells are names that count up. R calls a single column `V1`.
fn is_series(names: &Summary) -> bool {
    names.numbers == 0 && names.counting == names.count && (names.count > 1 || names.first[0] == "V1")
}

/// Whether a line of names and the row below it leave no doubt that the row starts with a label.
fn shows_labels(names: &Summary, row: &Summary) -> bool {
    let label = &row.first[0];
    let is_word = !is_numeric(label) && (generator_in(label).is_none() || names.indent > row.indent);
    let is_set_apart = names.starts_empty || row.quotes_first || is_index_of_r(label);
    has_one_cell_more(row, names) && names.numbers == 0 && (is_set_apart || is_word && is_series(names))
}

/// Whether a line numbers the columns and leaves room above the label of a row, as pandas does.
pub fn numbers_labelled_columns(line: &Summary, row: &Summary) -> bool {
    let leaves_room = line.separator.map_or(line.indent > row.indent, |_| line.starts_empty);
    let label = &row.first[0];
    let is_label = |from| match (line.count, line.separator) {
        // `,1` above `1,0` is more likely a row with an empty cell.
        (1, Some(_)) => from == 0 && label == "0",
        _ => from == 0 || natural(label.as_bytes()) == Some(1) || !is_numeric(label),
    };
    leaves_room && line.counts_from().is_some_and(is_label) && has_one_cell_more(row, line)
}

/// Whether a title is laid out as the names of a row's columns: as a series, as cells, or flush right.
fn is_names(title: &Summary, row: &Summary) -> bool {
    let has_cells =
        title.separator.is_some() && title.separator == row.separator && !title.text.contains(", ");
    let is_flush_right = title.indent > row.indent && title.length == row.length;
    is_series(title) || title.longest_run == 0 && (has_cells || is_flush_right)
}

fn starts_with_one_of(names: &Summary, list: &[&str]) -> bool {
    list.iter().any(|name| names.first[0].eq_ignore_ascii_case(name))
}

/// Whether the first name suits an index, or is a word before a whole series, as in `sample a b c` and `key 0 1`.
fn may_name_an_index(names: &Summary) -> bool {
    let index = &names.first[0];
    let is_word = index.len() > 2 && !index.contains([' ', '^']);
    let starts_series = |second: &String| second.ends_with(['a', 'A', 'x', 'X', '0', '1']);
    let has_series = names.count > 2 && names.counting + 1 == names.count && starts_series(&names.first[1]);
    // As `Row echelon form` is.
    let is_sentence = names.separator.is_none()
        && index.starts_with(char::is_uppercase)
        && index.ends_with(char::is_lowercase);
    is_word && has_series || !is_sentence && starts_with_one_of(names, &LIKELY_INDEX_NAMES)
}

/// The rows whose first cells count up from 0 or 1, or 0 if there is one that does not.
fn counted_rows(passes: &Passes, first: &Summary) -> Result<u64> {
    let Some(start @ 0..=1) = natural(first.first[0].as_bytes()).filter(|_| first.count > 1) else {
        return Ok(0);
    };
    let mut cells = Cells::new(passes.scanner(passes.start)?, None);
    let mut count = 0;
    while count < COUNTED_ROWS && cells.next_row(None)?.is_some() {
        cells.read()?;
        if natural(&cells.text) != Some(start + count) {
            return Ok(0);
        }
        cells.scanner.pass_line()?;
        count += 1;
    }
    Ok(count)
}

/// Whether the rows have labels, to judge by the titles and the `first` row, where `passes` start.
pub fn has_labels(preamble: &mut Preamble, first: &Summary, passes: &Passes) -> Result<bool> {
    if preamble.titles.last().is_some_and(|names| shows_labels(names, first)) {
        return Ok(true);
    }
    let counted = counted_rows(passes, first)?;
    let refuse = |line: &Summary, cause: &str| Err(Error::format(format!("{} {cause}", line.shown())));
    if first.quotes_first && counted > 1 {
        return refuse(first, "has quotes only at its start; save it without labels, or take out the quotes");
    } else if first.quotes_first && first.count > 1 {
        preamble
            .remarks
            .push(first.remark("read", "as entries, though quotes set its first cell apart like a label"));
    }
    let names = match &preamble.titles[..] {
        // pandas prints the name of an index on a line of its own, below those of the columns.
        [.., names, index] if index.count == 1 && is_series(names) && names.indent > 0 => names,
        [.., names] => names,
        [] => return Ok(false),
    };
    let lacks_name = has_one_cell_more(first, names) && !names.text.ends_with([':', '=']);
    if lacks_name && counted > 0 && is_series(names) {
        return Ok(true);
    }
    let are_names = is_names(names, first);
    let doubt = "may head a first column of labels";
    let names_all = names.count == first.count;
    let is_likely = names_all && may_name_an_index(names);
    let is_named_so =
        names_all && starts_with_one_of(names, &INDEX_NAMES) || is_likely && names.longest_run > 1;
    let is_sure = lacks_name && are_names || is_named_so;
    // Over a small field, two rows count up by chance.
    if is_sure && counted > 1 || is_likely && counted > 2 {
        return refuse(
            names,
            &format!("{doubt}; if so, make the cell above them \"\", and otherwise start the line with #"),
        );
    }
    let named = names.count + u64::from(names.starts_empty && !first.starts_empty);
    let are_cells = names.separator.is_some() && (are_names || names.has_only_entries());
    if are_cells && (first.starts_empty || first.ends_empty) && first.count < named {
        return refuse(names, "names a column that is empty; write 0 for zero, or take the name out");
    }
    let leaves_room = lacks_name || names.starts_empty && !first.starts_empty;
    if counted > 1 || leaves_room && are_names {
        preamble.remarks.push(format!("{} {doubt}, but that is read as entries", names.shown()));
    }
    Ok(false)
}

/// Whether the `first` of two or more `lines`, where `passes` start, numbers or names the columns.
pub fn is_heading(
    preamble: &mut Preamble,
    first: &Summary,
    lines: u64,
    field: &Field,
    passes: &Passes,
    options: &ReadOptions,
) -> Result<bool> {
    let (cols, q) = (first.count, field.order());
    let all_less_than = |size| all_below(passes, &|cell| !reaches(cell, size));
    let role = if let Some(from) = first.counts_from() {
        let last = from + cols - 1;
        let are_names = |names: &Summary| names.count == cols && is_names(names, first);
        // `0 1` and `1 2 3` start too many matrices to be suspected without a further sign.
        let is_long = last > 3 || from == 0 && (last > 1 || first.separator.is_some());
        let is_fancy = |cell: &[u8]| cell.contains(&b'.') || [&b"True"[..], b"False"].contains(&cell);
        match (is_long, last >= q && all_less_than(field.wide_order())?) {
            (true, true) if !preamble.titles.last().is_some_and(are_names) => return Ok(true),
            (false, false) if first.text.contains('.') || !all_below(passes, &is_fancy)? => return Ok(false),
            _ => "number the columns",
        }
    } else if first.numbers < cols.min(2)
        && all_below(passes, &|cell| str::from_utf8(cell).is_ok_and(is_numeric))?
    {
        // Polynomials and element numbers are not in one matrix, unless the user says so.
        if first.numbers == 0 && options.entries.is_none() && !all_less_than(field.wide_characteristic())? {
            return Ok(true);
        }
        "name the columns"
    } else {
        let is_beyond = first.first.iter().any(|cell| reaches(cell.as_bytes(), field.wide_order()));
        let counts_triples = cols == 3 && lines > 3 && first.first[2] == (lines - 1).to_string();
        if !is_beyond || !counts_triples && !all_less_than(field.wide_order())? {
            return Ok(false);
        }
        "give the sizes, or name the columns"
    };
    let doubt = format!("as a row, though it may {role}; --skip {} drops it", first.number);
    preamble.remarks.push(first.remark("read", &doubt));
    Ok(false)
}

/// Whether a cell is an integer of at least this size.
fn reaches(cell: &[u8], size: &Natural) -> bool {
    match Integer::parse(cell) {
        Ok(integer) => integer.size().is_none_or(|own| own >= *size),
        Err(_) => prefixed(cell).is_some_and(|number| number >= *size),
    }
}

/// Whether a line has the number of the rows below it, and of their entries.
pub fn gives_sizes(line: &Summary, rows: u64, cols: u64) -> bool {
    let sizes = Vec::from_iter(line.first.iter().map_while(|cell| natural(cell.as_bytes())));
    line.count <= 3 && [&[rows][..], &[rows, cols], &[cols, rows]].contains(&&sizes[..sizes.len().min(2)])
}
