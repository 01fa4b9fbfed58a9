//! A first line of numbers that may be no row: it may number the columns, or give the sizes.

use super::heading::{ambiguity, is_title};
use crate::{
    Error, Field, Result,
    formats::{look::Look, preamble::Preamble},
};

/// Refuses a table of so many lines if its first is likely to be no row, and remarks on one that may be none.
pub(super) fn check(preamble: &mut Preamble, rows: &[Look], lines: u64, field: &Field) -> Result<()> {
    let (first, below, q) = (&rows[0], &rows[1..], field.order());
    let has_names =
        preamble.titles.last().is_some_and(|names| names.cells == first.cells && !is_title(names));
    if has_names || below.is_empty() {
        return Ok(());
    }
    let (Look { number, shown, .. }, cols) = (first, first.cells as u64);
    let cells_below = || below.iter().flat_map(|row| &row.first_cells);
    let are_reduced_below = cells_below().all(|cell| cell.parse().is_ok_and(|entry: u64| entry < q));
    let is_reduced = naturals(first).is_some_and(|row| row.iter().all(|&entry| entry < q));
    let numbers_columns = match first.counts_from {
        Some(0) => cols > 3 || cols > q || cells_below().all(|cell| cell.contains('.')),
        Some(_) => cols > 3 && !is_reduced && below.len() > 1 && are_reduced_below,
        None => false,
    };
    if numbers_columns {
        return Err(ambiguity(first, "the numbers of the columns"));
    }
    if !is_reduced && are_reduced_below && naturals(first) == Some(vec![lines - 1, 2]) {
        return Err(ambiguity(first, "the sizes"));
    }
    if !is_reduced && starts_triples(rows, lines) {
        return Err(Error::invalid(format!(
            "line {number}: {shown} could be a row, or the sizes of a list of positions; for a list, put \
             '%%MatrixMarket matrix coordinate integer general' above it, and for rows use --skip 0"
        )));
    }
    if first.counts_from == Some(0) && cols == 3 {
        preamble
            .remarks
            .push(format!("line {number}: read {shown} as a row, though it may number the columns"));
    }
    Ok(())
}

fn naturals(row: &Look) -> Option<Vec<u64>> {
    row.first_cells.iter().map(|cell| cell.parse().ok()).collect()
}

/// Whether the rows are those of a Matrix Market file that has lost its banner.
fn starts_triples(rows: &[Look], lines: u64) -> bool {
    let Some(&[height, width, count]) = naturals(&rows[0]).as_deref() else { return false };
    let is_position = |row: &Look| matches!(naturals(row).as_deref(), Some(&[i, j, (1..)]) if (1..=height).contains(&i) && (1..=width).contains(&j));
    count > 2 && count == lines - 1 && rows[1..].iter().all(is_position)
}

/// Whether the first of so many lines has the number of the rows below it, and of their entries.
pub(super) fn gives_sizes(rows: &[Look], lines: u64) -> bool {
    let [first, second, ..] = rows else { return false };
    let (height, width) = (lines - 1, second.cells as u64);
    match naturals(first).as_deref() {
        Some(&[side]) => side == height,
        Some(&[a, b] | &[a, b, _]) => (a, b) == (height, width) || (b, a) == (height, width),
        _ => false,
    }
}
