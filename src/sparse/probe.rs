//! Finding out whether an input is sparse enough for the sparse phase. For a dense one, its first rows tell.

use super::{active::ITEM_BYTES, disk::Disk, eliminator::model_for, empty_lines::is_mostly_empty};
use crate::{
    Field, Matrix, Method, Result, RowStream, SparseMatrix,
    arithmetic::{load, move_madds},
    base::fallible::try_filled,
    call::Computation,
    chief::{Goal, Input},
    matrix::{Held, Listing, Shape},
};

/// The search for sparse pivots may take this share of the dense time, which is lost if it finds few.
const SEARCH_SHARE: f64 = 0.05;

/// It may take this many times as long where the leading entries alone promise to save half of the time.
const PROMISE: usize = 4;

/// Up to so many dense bytes for each entry, the Chief is faster than dropping the empty lines.
const BYTES_FOR_ENTRY: u128 = 512;

/// Whether a dense copy would be spent on empty lines, which the sparse phase drops.
fn is_wasteful_dense(a: &SparseMatrix) -> bool {
    is_mostly_empty(a)
        && Matrix::bytes_for(a.field(), a.rows(), a.cols()) > BYTES_FOR_ENTRY * a.list().len() as u128
}

impl Computation<'_> {
    /// All of a stream that has not been read from.
    pub fn hold(&self, source: &mut dyn RowStream) -> Result<Held> {
        Ok(match source.sparse()? {
            Some(sparse) => Held::Sparse(sparse),
            None => Held::Dense(load(self, source, 0)?),
        })
    }

    /// Tries `sparse` on an input that is worth it. If it is not, or that gives nothing, `dense` gets the input.
    #[inline]
    pub fn sparse_or_dense<R>(
        &self,
        mut input: Input,
        goal: Goal,
        disk: Option<&dyn Disk>,
        sparse: impl FnOnce(&SparseMatrix) -> Result<Option<R>>,
        dense: impl FnOnce(Input) -> Result<R>,
    ) -> Result<R> {
        let Shape { field, rows, cols } = input.shape();
        let Some(most_entries) = self.most_to_search(field, [rows, cols], goal, disk)? else {
            return dense(input);
        };
        // Entries that come as a list are in memory in any case, so the budget bounds only those that are listed here.
        let within_budget = |bytes: u64| most_entries.min((bytes / ITEM_BYTES as u64) as usize);
        let most_listed = disk.and_then(Disk::memory).map_or(most_entries, within_budget);
        let probed = match &mut input {
            Input::Stream(source) => self.probe(*source, most_listed)?,
            Input::Matrix(a) => self.probe(&mut a.stream(), most_listed)?,
            Input::Consumed(a) => self.probe(&mut a.stream(), most_listed)?,
        };
        let result = match &probed {
            Listing::Whole(a) if a.list().len() <= most_entries || is_wasteful_dense(a) => sparse(a)?,
            Listing::Whole(a)
                if a.list().len() / PROMISE <= most_entries && self.is_promising(a, goal, disk)? =>
            {
                sparse(a)?
            }
            _ => None,
        };
        match (result, input, probed) {
            (Some(result), Input::Consumed(a), _) => a.take().map(|_| result),
            (Some(result), ..) => Ok(result),
            (None, Input::Stream(source), probed) => dense(Input::Stream(&mut *probed.followed_by(source))),
            (None, input, probed) => {
                drop(probed);
                dense(input)
            }
        }
    }

    /// The most entries with which a matrix gets a sparse phase, unless it gets none in any case.
    fn most_to_search(
        &self,
        field: &Field,
        [rows, cols]: [usize; 2],
        goal: Goal,
        disk: Option<&dyn Disk>,
    ) -> Result<Option<usize>> {
        if self.is_surely_dense(field, [rows, cols], goal) {
            return Ok(None);
        }
        if self.options.method == Method::Sparse {
            return Ok(Some(usize::MAX));
        }
        let model = model_for(self, field, disk)?;
        let by_time = model.entries_in(SEARCH_SHARE * model.dense([rows, cols], goal), [rows, cols]);
        Ok(Some(by_time.min(SparseMatrix::most_entries(field, rows, cols))))
    }

    /// Whether a pivot in each column that some row starts in would leave less than half of the dense time.
    pub(super) fn is_promising(&self, a: &SparseMatrix, goal: Goal, disk: Option<&dyn Disk>) -> Result<bool> {
        let (rows, cols, entries) = (a.rows(), a.cols(), a.list().len());
        let mut is_leading = try_filled(false, cols)?;
        for row in a.list().chunk_by(|one, other| one.row == other.row) {
            is_leading[row[0].col as usize] = true;
        }
        let pivots = is_leading.into_iter().filter(|&is_leading| is_leading).count();
        let model = model_for(self, a.field(), disk)?;
        let rest = model.strips(entries, cols - pivots) + model.dense([rows - pivots, cols - pivots], goal);
        Ok(entries <= SparseMatrix::most_entries(a.field(), rows, cols)
            && 2.0 * rest < model.dense([rows, cols], goal))
    }

    /// Whether a matrix of this shape gets no sparse phase, whatever its entries.
    #[inline]
    pub fn is_surely_dense(&self, field: &Field, [rows, cols]: [usize; 2], goal: Goal) -> bool {
        let is_possible = !goal.multiplier && rows.min(cols) > 0 && rows.max(cols) <= SparseMatrix::MAX_SIDE;
        match self.options.method {
            Method::Sparse => !is_possible,
            Method::Auto => {
                !is_possible || self.is_small(field, goal.madds(rows, cols) + move_madds(field, rows, cols))
            }
            Method::Dense => true,
        }
    }

    /// Lists the entries of a stream, until it has had twice its share of so many.
    fn probe(&self, source: &mut dyn RowStream, most_entries: usize) -> Result<Listing> {
        let (share, cols) = (most_entries.div_ceil(source.rows()), source.cols());
        // One row may be dense, wherever it stands.
        let allowed = |row: usize| most_entries.min(share.saturating_mul(2 * (row + 1)).saturating_add(cols));
        Listing::of(source, allowed, |_| self.poll())
    }
}
