//! Triangular submatrices, whose pivots are found from the positions of the entries alone.
//!
//! Each function gives pivots such that no pivot's row has an entry in the column of an earlier one.

use super::{queue::Queue, reduction::Pivot, rows::Rows};
use crate::{
    Result,
    base::fallible::{try_collect, try_filled, try_push},
    context::Team,
};

/// The pivots between two checks for cancellation.
const CHECK_INTERVAL: usize = 1 << 12;

/// The columns of a row that are loaded ahead. Those of a long row are mostly closed.
const LOADED_COLS: usize = 6;

/// The shortest row for each column in which rows start (Faugère and Lachartre).
pub(super) fn leading(a: &Rows) -> Result<Vec<Pivot>> {
    let mut shortest: Vec<Option<u32>> = try_filled(None, a.cols())?;
    for (row, terms) in (0..).zip(a.iter()) {
        let Some(first) = terms.first() else { continue };
        let best = &mut shortest[first.at()];
        if best.is_none_or(|best| terms.len() < a.row(best as usize).len()) {
            *best = Some(row);
        }
    }
    try_collect(shortest.into_iter().zip(0..).filter_map(|(row, col)| Some(Pivot { row: row?, col })))
}

/// Peeling with inactivation: take the row with the fewest open columns, make the lightest of those its pivot's,
/// and close them all.
pub(super) fn peeled(team: &dyn Team, a: &Rows, transpose: &Rows) -> Result<Vec<Pivot>> {
    let mut is_open = try_filled(true, a.cols())?;
    let mut open_in_row = try_collect(a.iter().map(|terms| terms.len() as u32))?;
    let mut queue = Queue::new(a.iter().map(<[_]>::len))?;
    let mut pivots = Vec::new();
    while let Some(row) = queue.first(|row| open_in_row[row] as usize) {
        load_ahead(&queue, a, transpose);
        let cols = a.row(row).iter().map(|term| term.at());
        let lightest = cols.clone().filter(|&col| is_open[col]).min_by_key(|&col| transpose.row(col).len());
        try_push(&mut pivots, Pivot::new(row, lightest.expect("a row in the queue has an open column")))?;
        for col in cols.filter(|&col| std::mem::take(&mut is_open[col])) {
            for other in transpose.row(col).iter().map(|term| term.at()) {
                open_in_row[other] -= 1;
                queue.push(other, open_in_row[other] as usize)?;
            }
        }
        if pivots.len().is_multiple_of(CHECK_INTERVAL) {
            team.check()?;
        }
    }
    // So far, no row has an entry in the column of a later pivot.
    pivots.reverse();
    Ok(pivots)
}

/// Peeling goes from a row's bounds to its terms, and on to their columns' bounds and terms. Each step would miss the
/// cache, so each is taken early for one of the rows that wait.
#[inline]
fn load_ahead(queue: &Queue, a: &Rows, transpose: &Rows) {
    const STEP: usize = 3;
    let cols = |others| queue.later(others).map_or(&[][..], |row| a.row(row)).iter().take(LOADED_COLS);
    queue.later(4 * STEP).inspect(|&row| a.prefetch_bounds(row));
    queue.later(3 * STEP).inspect(|&row| a.prefetch(row));
    cols(2 * STEP).for_each(|col| transpose.prefetch_bounds(col.at()));
    cols(STEP).for_each(|col| transpose.prefetch(col.at()));
}

/// Pivots of a matrix, from those of its transpose.
pub(super) fn transposed(mut pivots: Vec<Pivot>) -> Vec<Pivot> {
    pivots.iter_mut().for_each(|pivot| *pivot = pivot.transposed());
    pivots.reverse();
    pivots
}
