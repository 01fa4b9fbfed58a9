//! The search for a reduction that leaves little to do.

use std::sync::Arc;

use super::{
    active::{Active, ITEM_BYTES},
    cost::Aim,
    eliminator::Eliminator,
    markowitz::Markowitz,
    reduction::{Order, Pivot, Reduction},
    rows::Rows,
    triangular,
};
use crate::{ErrorKind, Matrix, Result, base::memory};

/// Cheap pivots may take this share of the time that the rest would take without more of them.
const SHARE: f64 = 0.25;

/// The first round makes this many updates for each entry, and each further one multiplies them by as much.
const FIRST_ROUND: usize = 4;

/// No round follows one that gained less than this, unless all so far took only this share of their allowance.
const LEAST_GAIN: f64 = 0.9;
const SHORT_SHARE: f64 = 0.1;

/// A matrix is filling in once it has this many times its entries.
const FILL_IN: usize = 2;

/// A remainder must take this many times as long as a search, for another search to be worth it.
const SECOND_SEARCH: f64 = 3.0;

/// The entries may grow to this many times their number, and by this many more.
const GROWTH: usize = 16;
const SLACK: usize = 1 << 22;

/// So many entries are always allowed.
const LEAST_ENTRIES: usize = 1 << 16;

impl Eliminator<'_> {
    /// The reduction by the most triangular pivots that are found.
    pub fn triangular(&self, a: Arc<Rows>, order: Order) -> Result<Reduction> {
        let reduction = |mut pivots: Vec<Pivot>| {
            pivots.truncate(self.computation.options.tuning.sparse_pivots);
            Reduction::new(Arc::clone(&a), order, pivots)
        };
        let leading = triangular::leading(&a)?;
        if order == Order::Leading || leading.len() == a.rows().min(a.cols()) {
            return reduction(leading);
        }
        let transpose = a.transposed()?;
        let peel = |by_rows: bool| {
            self.computation.alone(|context| match by_rows {
                true => triangular::peeled(context.team, &a, &transpose),
                false => triangular::peeled(context.team, &transpose, &a).map(triangular::transposed),
            })
        };
        let most = |one: Vec<Pivot>, other: Vec<Pivot>| if other.len() > one.len() { other } else { one };

        // The lighter lines come first, and often leave too little for a second search to pay.
        let by_rows = a.rows() > a.cols();
        let first = reduction(most(leading, peel(by_rows)?))?;
        if self.model.remainder(&first, Aim::default()) < SECOND_SEARCH * self.model.search(&a) {
            return Ok(first);
        }
        let others = most(triangular::transposed(triangular::leading(&transpose)?), peel(!by_rows)?);
        if others.len() > first.count() { reduction(others) } else { Ok(first) }
    }

    /// Improves on a triangular reduction by cheap pivots, for at most some time.
    ///
    /// What they save shows only afterwards, when rows have cancelled. So they are taken in rounds of growing
    /// length, and the best of the reductions after each round is kept.
    pub fn with_cheap_pivots(&self, mut first: Reduction, aim: Aim, most_time: f64) -> Result<Reduction> {
        let (a, order, model) = (Arc::clone(&first.active), first.order, &self.model);
        let most_entries = self.most_fill(&a);
        let has_room = |entries: usize| {
            let bytes = ITEM_BYTES * (entries + a.rows() + a.cols()) as u128;
            memory::check(bytes, String::new).is_ok()
        };
        let allowance = |best: &Reduction| most_time.min(SHARE * model.remainder(best, aim));
        let first_round = FIRST_ROUND as f64 * model.updates(a.entries()) + model.search(&a);
        if first_round >= allowance(&first) || a.entries() > most_entries || !has_room(a.entries()) {
            return Ok(first);
        }
        let guess = if_there_is_room(self.guess_rank(&first, first_round))?.flatten();
        first.likely_rank = guess.map(|rank| first.count() + rank);
        if first_round >= allowance(&first) {
            return Ok(first);
        }

        let likely_rank = first.likely_rank;
        let start = Active::new(self.scalars(), &a, aim.sides > 0)
            .and_then(|active| Markowitz::new(active, order, most_entries));
        let Some(mut markowitz) = if_there_is_room(start)? else { return Ok(first) };
        let (mut best, mut best_count, mut searching) = (first, 0, 0.0);
        loop {
            let limit = model.updates_in(allowance(&best) - searching).min(FIRST_ROUND * markowitz.updates);
            if !has_room(limit.min(most_entries)) {
                break;
            }
            let Some((mut next, may_go_on)) =
                if_there_is_room(self.round(&mut markowitz, order, limit))?.flatten()
            else {
                break;
            };
            let count = markowitz.active.taken.pivots.len();
            next.likely_rank = likely_rank.map(|rank| rank.saturating_sub(count));
            searching += model.search(&next.active);
            let gain = model.remainder(&best, aim) / model.remainder(&next, aim);
            if gain > 1.0 {
                (best, best_count) = (next, count);
            }
            let is_long = model.updates(markowitz.updates) > SHORT_SHARE * allowance(&best);
            // A remainder that cannot be held has a vast allowance, which would only delay its refusal.
            let is_too_large = self.disk.is_none() && !self.fits(best.remainder.shape());
            let is_filling_in = markowitz.active.entries > FILL_IN * a.entries() && gain <= 1.0;
            if !may_go_on || is_long && gain < LEAST_GAIN || is_too_large && is_filling_in {
                break;
            }
        }
        markowitz.active.taken.truncate(best_count);
        Ok(best.after(a, markowitz.active.taken))
    }

    /// The reduction after so many updates in all, unless they give no pivot, and whether there may be more.
    fn round(
        &self,
        markowitz: &mut Markowitz,
        order: Order,
        limit: usize,
    ) -> Result<Option<(Reduction, bool)>> {
        let before = markowitz.active.taken.pivots.len();
        let may_go_on = markowitz.take_pivots(self.computation, &self.model, limit)?;
        if markowitz.active.taken.pivots.len() == before {
            return Ok(None);
        }
        Ok(Some((self.triangular(Arc::new(markowitz.active.to_rows()?), order)?, may_go_on)))
    }

    /// The most entries that row operations may make: no more than take the memory of the dense matrix, or half
    /// of what the user allows. The other half is for the copies that the searches work on.
    pub fn most_fill(&self, a: &Rows) -> usize {
        let like_dense = Matrix::bytes_for(self.field, a.rows(), a.cols()) / ITEM_BYTES;
        let most = like_dense.min((GROWTH * a.entries() + SLACK) as u128) as usize;
        let within =
            |budget: u64| ((budget / 2 / ITEM_BYTES as u64) as usize).saturating_sub(a.rows() + a.cols());
        most.min(self.budget.map_or(usize::MAX, within)).max(LEAST_ENTRIES)
    }

    /// The best reduction that is found, with any pivots.
    pub fn free(&self, a: Arc<Rows>, aim: Aim) -> Result<Reduction> {
        self.with_cheap_pivots(self.triangular(a, Order::Free)?, aim, f64::INFINITY)
    }
}

/// Cheap pivots only save time, so the work goes on without those that the memory has no room for.
fn if_there_is_room<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.kind() == ErrorKind::OutOfMemory => Ok(None),
        result => result.map(Some),
    }
}
