//! Taking pivots that are cheap by Markowitz's rule: one with r other entries in its row and c in its column
//! changes r c entries.

use super::{
    active::Active,
    cost::Model,
    queue::Queue,
    reduction::{Cheap, Order, Pivot},
};
use crate::{Result, base::fallible::try_filled, call::Computation};

/// The changes between two checks for cancellation.
const POLL_INTERVAL: usize = 1 << 14;

pub(super) struct Markowitz<'a> {
    pub active: Active<'a>,
    /// The entries that have been changed or looked at.
    pub updates: usize,
    search: Search,
    /// The most entries that may be held.
    most_entries: usize,
}

enum Search {
    /// In the lightest row and the lightest column.
    Lightest { rows: Queue, cols: Queue },
    /// Column by column. A row with an entry in a column that was passed over cannot lead in a later one.
    Leading { next: usize, is_barred: Vec<bool> },
}

/// The entries that a pivot changes.
fn changes(active: &Active, pivot: Pivot) -> usize {
    (active.row_weight(pivot.row as usize) - 1) * (active.col_weight(pivot.col as usize) - 1)
}

impl<'a> Markowitz<'a> {
    pub fn new(active: Active<'a>, order: Order, most_entries: usize) -> Result<Self> {
        let [rows, cols] = active.shape();
        let search = match order {
            Order::Free => Search::Lightest {
                rows: Queue::new((0..rows).map(|row| active.row_weight(row)))?,
                cols: Queue::new((0..cols).map(|col| active.col_weight(col)))?,
            },
            Order::Leading => Search::Leading { next: 0, is_barred: try_filled(false, rows)? },
        };
        Ok(Self { updates: active.entries, active, search, most_entries })
    }

    /// Takes pivots that cost less than they save the Chief, until `updates` reaches a limit. It returns whether
    /// there may be more.
    pub fn take_pivots(&mut self, computation: &Computation, model: &Model, limit: usize) -> Result<bool> {
        let (mut terms, mut multiples, mut next_poll) = (Vec::new(), Vec::new(), self.updates);
        while self.updates < limit {
            let active = &mut self.active;
            let room = self.most_entries.saturating_sub(active.held());
            let most_changes = model.worth_of_pivot(active.height, active.width).min(room);
            let is_allowed = active.taken.pivots.len() < computation.options.tuning.sparse_pivots;
            let Some(pivot) = self.search.next(active, most_changes).filter(|_| is_allowed) else {
                return Ok(false);
            };
            active.eliminate(pivot, &mut terms, &mut multiples)?;
            if let Search::Lightest { rows, cols } = &mut self.search {
                multiples.iter().try_for_each(|row| rows.push(row.at(), active.row_weight(row.at())))?;
                terms.iter().try_for_each(|col| cols.push(col.at(), active.col_weight(col.at())))?;
            }
            self.updates += terms.len() * (multiples.len() + 1);
            if self.updates >= next_poll {
                next_poll = self.updates + POLL_INTERVAL;
                computation.poll()?;
            }
        }
        Ok(true)
    }

    /// Lets go of all but the pivots.
    pub fn into_taken(self) -> Cheap {
        self.active.taken
    }
}

impl Search {
    fn next(&mut self, active: &mut Active, most_changes: usize) -> Option<Pivot> {
        match self {
            Self::Lightest { rows, cols } => {
                let row = rows.first(|row| active.row_weight(row))?;
                let col = cols.first(|col| active.col_weight(col))?;
                let pivot = cheapest(active, row, col);
                (changes(active, pivot) <= most_changes).then_some(pivot)
            }
            Self::Leading { next, is_barred } => (*next..active.shape()[1]).find_map(|col| {
                *next = col + 1;
                active.tidy(col);
                let allowed = active.rows_of(col).filter(|&row| !is_barred[row]);
                let pivot = Pivot::new(allowed.min_by_key(|&row| (active.row_weight(row), row))?, col);
                if changes(active, pivot) > most_changes {
                    active.rows_of(col).for_each(|row| is_barred[row] = true);
                    return None;
                }
                Some(pivot)
            }),
        }
    }
}

/// The cheapest pivot in the lightest row or the lightest column. The shorter of them often settles it.
fn cheapest(active: &mut Active, row: usize, col: usize) -> Pivot {
    let (row_weight, col_weight) = (active.row_weight(row), active.col_weight(col));
    let [first, second]: [fn(&mut Active, Pivot) -> Pivot; 2] =
        if row_weight < col_weight { [best_in_row, best_in_col] } else { [best_in_col, best_in_row] };
    let lines = Pivot::new(row, col);
    let pivot = first(active, lines);
    if changes(active, pivot) <= (row_weight - 1) * (col_weight - 1) {
        return pivot;
    }
    let other = second(active, lines);
    if changes(active, other) < changes(active, pivot) { other } else { pivot }
}

fn best_in_row(active: &mut Active, lines: Pivot) -> Pivot {
    let row = lines.row as usize;
    let col = active.cols_of(row).min_by_key(|&col| (active.col_weight(col), col));
    Pivot::new(row, col.expect("a row in the queue has an entry"))
}

fn best_in_col(active: &mut Active, lines: Pivot) -> Pivot {
    let col = lines.col as usize;
    active.tidy(col);
    let row = active.rows_of(col).min_by_key(|&row| (active.row_weight(row), row));
    Pivot::new(row.expect("a column in the queue has an entry"), col)
}
