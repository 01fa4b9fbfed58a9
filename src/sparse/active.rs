//! A sparse matrix under row operations.
//!
//! Rows are hash tables, so adding a short row to a long one costs only the short one. Nothing depends on the
//! order within a table, which differs between processors.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::{
    reduction::{Cheap, Pivot},
    rows::{Rows, Term},
    scalars::Scalars,
};
use crate::{
    Error, ErrorKind, Result,
    base::{
        fallible::{try_collect, try_filled, try_push},
        memory::Claim,
    },
};

/// About the bytes for each entry, row and column.
pub(super) const ITEM_BYTES: u128 = 64;

pub(super) struct Active<'a> {
    scalars: Scalars<'a>,
    rows: Vec<FxHashMap<u32, u64>>,
    cols: Vec<Column>,
    /// The rows and the columns that have entries, and the entries.
    pub height: usize,
    pub width: usize,
    pub entries: usize,
    pub taken: Cheap,
    /// The entries that have ever been added.
    added: usize,
}

#[derive(Clone, Default)]
struct Column {
    weight: u32,
    /// The rows that have an entry here, and some that had one. A row may come twice.
    rows: SmallVec<[u32; 4]>,
}

/// The new entries between two looks at the memory that is left.
const CHECK_INTERVAL: usize = 1 << 14;

/// It allocates nothing, since many small tables may have taken the last bytes.
fn no_room<E>(_: E) -> Error {
    Error::new(ErrorKind::OutOfMemory, "the row operations of the sparse phase have run out of memory")
}

impl<'a> Active<'a> {
    pub fn new(scalars: Scalars<'a>, a: &Rows, keeps_multiples: bool) -> Result<Self> {
        let mut active = Self {
            scalars,
            rows: try_filled(FxHashMap::default(), a.rows())?,
            cols: try_filled(Column::default(), a.cols())?,
            height: a.iter().filter(|terms| !terms.is_empty()).count(),
            width: 0,
            entries: 0,
            added: 0,
            taken: Cheap::new([a.rows(), a.cols()], keeps_multiples),
        };
        for (row, terms) in (0..).zip(a.iter()) {
            active.rows[row as usize].try_reserve(terms.len()).map_err(no_room)?;
            for term in terms {
                active.rows[row as usize].insert(term.index, term.code);
                active.note_new_entry(row, term.index)?;
            }
        }
        Ok(active)
    }

    /// The numbers of rows and columns, empty ones included.
    pub fn shape(&self) -> [usize; 2] {
        [self.rows.len(), self.cols.len()]
    }

    /// The entries that are held, where those that the table of codes has room for count too.
    pub fn held(&self) -> usize {
        self.entries + self.taken.rows.entries() + self.scalars.codes.bytes() / ITEM_BYTES as usize
    }

    pub fn row_weight(&self, row: usize) -> usize {
        self.rows[row].len()
    }

    pub fn col_weight(&self, col: usize) -> usize {
        self.cols[col].weight as usize
    }

    /// The columns in which a row has entries, in any order.
    pub fn cols_of(&self, row: usize) -> impl Iterator<Item = usize> {
        self.rows[row].keys().map(|&col| col as usize)
    }

    /// Makes [`Active::rows_of`] exact for a column, until the next pivot.
    pub fn tidy(&mut self, col: usize) {
        let column = &mut self.cols[col];
        if column.rows.len() > column.weight as usize {
            column.rows.retain(|row| self.rows[*row as usize].contains_key(&(col as u32)));
            column.rows.sort_unstable();
            column.rows.dedup();
        }
    }

    /// The rows that have entries in a tidy column.
    pub fn rows_of(&self, col: usize) -> impl Iterator<Item = usize> {
        self.cols[col].rows.iter().map(|&row| row as usize)
    }

    fn note_new_entry(&mut self, row: u32, col: u32) -> Result<()> {
        let column = &mut self.cols[col as usize];
        column.rows.try_reserve(1).map_err(no_room)?;
        column.rows.push(row);
        self.width += usize::from(column.weight == 0);
        column.weight += 1;
        self.entries += 1;
        self.added += 1;
        if self.added.is_multiple_of(CHECK_INTERVAL) {
            // Under a limit on address space, some must be left for the host.
            Claim::new(0).ok_or_else(|| no_room(()))?;
        }
        Ok(())
    }

    fn note_lost_entry(&mut self, col: u32) {
        let column = &mut self.cols[col as usize];
        column.weight -= 1;
        self.width -= usize::from(column.weight == 0);
        self.entries -= 1;
    }

    /// Clears a pivot's column, and moves its row to `taken`. Afterwards `terms` are those of that row, and
    /// `multiples` are the rows that got a multiple of it, with the factors.
    pub fn eliminate(
        &mut self,
        pivot: Pivot,
        terms: &mut Vec<Term>,
        multiples: &mut Vec<Term>,
    ) -> Result<()> {
        sorted_terms(&std::mem::take(&mut self.rows[pivot.row as usize]), terms)?;
        let scale = self.scalars.negative_inverse(pivot.code(terms));
        multiples.clear();
        for row in std::mem::take(&mut self.cols[pivot.col as usize].rows) {
            let Some(code) = self.rows[row as usize].remove(&pivot.col) else { continue };
            self.note_lost_entry(pivot.col);
            let factor = self.scalars.mul(code, scale);
            for term in terms.iter().filter(|term| term.index != pivot.col) {
                self.add(row, term.index, self.scalars.mul(factor, term.code))?;
            }
            if self.rows[row as usize].is_empty() {
                self.rows[row as usize] = FxHashMap::default();
                self.height -= 1;
            }
            try_push(multiples, Term { index: row, code: factor })?;
        }
        terms.iter().for_each(|term| self.note_lost_entry(term.index));
        self.height -= 1;

        try_push(&mut self.taken.pivots, pivot)?;
        self.taken.rows.push(terms.iter().copied())?;
        self.taken.multiples.as_mut().map_or(Ok(()), |all| all.push(multiples.iter().copied()))
    }

    #[inline]
    fn add(&mut self, row: u32, col: u32, code: u64) -> Result<()> {
        use std::collections::hash_map::Entry::{Occupied, Vacant};

        let entries = &mut self.rows[row as usize];
        entries.try_reserve(1).map_err(no_room)?;
        match entries.entry(col) {
            Vacant(place) => {
                place.insert(code);
                self.note_new_entry(row, col)?;
            }
            Occupied(mut old) => match self.scalars.add(*old.get(), code) {
                0 => {
                    old.remove();
                    self.note_lost_entry(col);
                }
                sum => *old.get_mut() = sum,
            },
        }
        Ok(())
    }

    /// The matrix as it is now, each row from left to right.
    pub fn to_rows(&self) -> Result<Rows> {
        let (mut rows, mut terms) =
            (Rows::with_capacity(self.rows.len(), self.cols.len(), self.entries)?, Vec::new());
        for row in &self.rows {
            sorted_terms(row, &mut terms)?;
            rows.push(terms.iter().copied())?;
        }
        Ok(rows)
    }
}

fn sorted_terms(row: &FxHashMap<u32, u64>, terms: &mut Vec<Term>) -> Result<()> {
    let all = row.iter().map(|(&index, &code)| Term { index, code });
    if row.len() > terms.capacity() {
        *terms = try_collect(all)?;
    } else {
        terms.clear();
        terms.extend(all);
    }
    terms.sort_unstable_by_key(|term| term.index);
    Ok(())
}
