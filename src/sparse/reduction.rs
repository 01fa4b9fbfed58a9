//! What the sparse phase makes of a matrix: some pivots, and a remainder for the Chief.

use std::sync::Arc;

use super::rows::{Rows, Term};
use crate::{
    Result,
    base::fallible::{try_collect, try_filled, try_push},
    call::Phases,
};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Pivot {
    pub row: u32,
    pub col: u32,
}

impl Pivot {
    pub(super) fn new(row: usize, col: usize) -> Self {
        Self { row: row as u32, col: col as u32 }
    }

    pub(super) fn transposed(self) -> Self {
        Self { row: self.col, col: self.row }
    }

    /// The entry itself, from the terms of its row.
    pub(super) fn code(self, row: &[Term]) -> u64 {
        row.iter().find(|term| term.index == self.col).expect("a pivot is an entry").code
    }
}

/// Each pivot with its row. Those lie anywhere in the memory, so they are loaded ahead.
pub(super) fn with_rows(
    a: &Rows,
    pivots: impl Iterator<Item = Pivot> + Clone,
) -> impl Iterator<Item = (Pivot, &[Term])> {
    const AHEAD: usize = 12;
    let (mut near, mut far) = (pivots.clone().skip(AHEAD), pivots.clone().skip(2 * AHEAD));
    pivots.map(move |pivot| {
        far.next().inspect(|later| a.prefetch_bounds(later.row as usize));
        near.next().inspect(|later| a.prefetch(later.row as usize));
        (pivot, a.row(pivot.row as usize))
    })
}

/// Which entries may become pivots.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    Free,
    /// Only the first of a row. The pivot columns are then among those of the reduced echelon form.
    Leading,
}

/// The pivots that were taken by row operations, in their order.
pub(super) struct Cheap {
    pub pivots: Vec<Pivot>,
    /// The row of each, as it was then.
    pub rows: Rows,
    /// For each, the rows that got a multiple of its row, with the factors. Only solving keeps them.
    pub multiples: Option<Rows>,
}

impl Cheap {
    pub fn new([rows, cols]: [usize; 2], keeps_multiples: bool) -> Self {
        Self {
            pivots: Vec::new(),
            rows: Rows::new(cols),
            multiples: keeps_multiples.then(|| Rows::new(rows)),
        }
    }

    /// Keeps the first so many pivots.
    pub fn truncate(&mut self, count: usize) {
        self.pivots.truncate(count);
        self.rows.truncate(count);
        self.multiples.iter_mut().for_each(|multiples| multiples.truncate(count));
    }
}

/// A matrix after some row operations, with pivots such that no pivot's row has an entry in the column of an
/// earlier one.
pub(super) struct Reduction {
    pub order: Order,
    pub original: Arc<Rows>,
    pub cheap: Cheap,
    /// The matrix after the cheap pivots, whose rows and columns are empty here.
    pub active: Arc<Rows>,
    pub triangular: Vec<Pivot>,
    pub remainder: Remainder,
    /// A guess at the rank of the active matrix.
    pub likely_rank: Option<usize>,
}

/// The part of the Schur complement that may not be zero.
pub(super) struct Remainder {
    /// The rows with entries and without a pivot, rising.
    pub rows: Vec<u32>,
    /// The triangular pivots that are met when those rows are reduced, in their order.
    pub pivots: Vec<Pivot>,
    /// The other columns that are met, rising.
    pub cols: Vec<u32>,
    /// The entries in the rows that take part.
    pub entries: usize,
}

impl Reduction {
    /// The reduction by triangular pivots alone.
    pub fn new(active: Arc<Rows>, order: Order, triangular: Vec<Pivot>) -> Result<Self> {
        let cheap = Cheap::new([active.rows(), active.cols()], false);
        let remainder = Remainder::new(&active, &triangular)?;
        Ok(Self {
            order,
            original: Arc::clone(&active),
            cheap,
            active,
            triangular,
            remainder,
            likely_rank: None,
        })
    }

    /// The same, as the rest of a reduction that started with cheap pivots.
    pub fn after(self, original: Arc<Rows>, cheap: Cheap) -> Self {
        Self { original, cheap, ..self }
    }

    /// Each pivot with its row, in their order.
    pub fn pivots(&self) -> impl DoubleEndedIterator<Item = (Pivot, &[Term])> {
        let cheap = self.cheap.pivots.iter().copied().zip(self.cheap.rows.iter());
        cheap.chain(self.triangular.iter().map(|&pivot| (pivot, self.active.row(pivot.row as usize))))
    }

    /// With so many pivots in the remainder.
    pub fn phases(&self, dense: usize) -> Phases {
        Phases { cheap: self.cheap.pivots.len(), triangular: self.triangular.len(), dense }
    }

    pub fn count(&self) -> usize {
        self.cheap.pivots.len() + self.triangular.len()
    }

    /// A guess at the rank of the remainder.
    pub fn rank_of_remainder(&self) -> Option<usize> {
        self.likely_rank.map(|rank| rank.saturating_sub(self.triangular.len()))
    }

    pub fn entries(&self) -> usize {
        self.cheap.rows.entries() + self.active.entries()
    }
}

impl Remainder {
    fn new(a: &Rows, triangular: &[Pivot]) -> Result<Self> {
        let mut has_pivot = try_filled(false, a.rows())?;
        for pivot in triangular {
            has_pivot[pivot.row as usize] = true;
        }
        let is_left = |&row: &u32| !has_pivot[row as usize] && !a.row(row as usize).is_empty();
        let rows = try_collect((0..a.rows() as u32).filter(is_left))?;

        let (mut is_met, mut entries, mut pivots) = (try_filled(false, a.cols())?, 0, Vec::new());
        let mut meet = |is_met: &mut [bool], terms: &[Term]| {
            entries += terms.len();
            terms.iter().for_each(|term| is_met[term.at()] = true);
        };
        for &row in &rows {
            meet(&mut is_met, a.row(row as usize));
        }
        for (pivot, terms) in with_rows(a, triangular.iter().copied()) {
            if is_met[pivot.col as usize] {
                meet(&mut is_met, terms);
                is_met[pivot.col as usize] = false;
                try_push(&mut pivots, pivot)?;
            }
        }
        let cols = try_collect((0..a.cols() as u32).filter(|&col| is_met[col as usize]))?;
        Ok(Self { rows, pivots, cols, entries })
    }

    pub fn shape(&self) -> [usize; 2] {
        [self.rows.len(), self.cols.len()]
    }
}
