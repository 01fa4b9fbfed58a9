//! An elimination that takes the columns in a given order.
//!
//! Where the remnant is surely wanted or costs little, the matrix is permuted and the outputs are permuted back.
//!
//! In a wide matrix the pivots are sought in *windows* of that order. The first has a few more columns than there are rows, and is enough
//! for a random matrix. Otherwise some relations N among the rows hold so far, and only N times the next window has to
//! be searched. Once the pivots are known, their columns alone give the transformation. The remnant is a product, which
//! is formed when it is read.

use std::{ops::Range, sync::Arc};

use super::{Echelon, Output, Side};
use crate::{
    Error, Isa, Matrix, Options, Result, Selection,
    base::fallible::try_collect,
    call::Computation,
    chief::{Goal, Input, Outcome},
    kernels::Cpu,
    matrix::{Cuts, Grid, Piece, StoredRows, permutation},
};

/// A window has so many more columns than rows. A random one then lacks a pivot once in 2^16 times, or less often.
const SPARE: usize = 16;

/// A matrix is wide if it has more than so many windows.
const WIDE: usize = 3;

/// Each window is longer than the last by one part in so many.
const GROWTH: usize = 4;

const TRAFO: Goal = Goal { multiplier: true, cleaner: true, remnant: false, minor: false };

/// [`echelonize`](crate::echelonize) with the first independent columns in some `order` as the pivots: an information set.
///
/// The order lists each column once. All outputs have the columns in their own places, and the pivots rising. So the
/// reduced form has the identity at the pivots, but is no staircase, and a solution of A X = B is zero outside them.
/// With the transformation, the remnant of a wide matrix is computed only when an output needs it, and the result
/// shares the storage of A.
///
/// # Errors
/// If `order` is no permutation of the columns, and as for [`echelonize`](crate::echelonize).
pub fn echelonize_in_order(a: &Matrix, order: &[usize], options: &Options) -> Result<Echelon> {
    check_order(order, a.cols())?;
    if options.trafo && a.cols() > WIDE * window(a) {
        let madds = TRAFO.madds(a.rows(), window(a));
        return Computation::run(options, madds, |computation| computation.by_windows(a, order).map(Echelon));
    }
    let goal = Goal { minor: false, ..Goal::echelon(options.trafo) };
    Computation::run(options, goal.madds(a.rows(), a.cols()), |computation| {
        let outcome = computation.eliminate_cols(a, order, goal)?;
        computation.in_own_places(outcome, order, a.cols()).map(Echelon)
    })
}

/// [`solve_right`](crate::solve_right) with the columns in some `order`, as in ordered-statistics decoding: X is zero
/// outside the pivots of [`echelonize_in_order`]. The search for those ends as soon as they span B.
///
/// # Errors
/// As for those two.
pub fn solve_right_in_order(a: &Matrix, b: &Matrix, order: &[usize], options: &Options) -> Result<Matrix> {
    check_order(order, a.cols())?;
    Side::Right.check(a.field(), a.rows(), a.cols(), b)?;
    Computation::run(options, Side::Right.madds(a.rows(), a.rows().min(a.cols()), b), |computation| {
        let columns = computation.transpose(a)?;
        let mut pivots = computation.further_pivots(&columns, order, None, Some(b))?;
        pivots.sort_unstable();
        let mut at_pivots = computation.transpose(&computation.select_rows(&columns, &pivots)?)?;
        drop(columns);
        let values = computation.solve_right(Input::Consumed(&mut at_pivots), b, None)?;
        let zeros = Matrix::zero(a.field(), a.cols() - pivots.len(), b.cols())?;
        Matrix::riffle_rows(&Selection::new(a.cols(), pivots)?, values, zeros)
    })
}

fn check_order(order: &[usize], cols: usize) -> Result<()> {
    let cause = if order.len() != cols {
        format!("it has {}", order.len())
    } else if let Some((place, how)) = permutation::first_misfit(order)? {
        format!("{} at index {place} {how}", order[place])
    } else {
        return Ok(());
    };
    Err(Error::invalid(format!("an order must list each of the {cols} columns once (from 0), but {cause}")))
}

/// The columns of the first window.
fn window(a: &Matrix) -> usize {
    a.cols().min(a.rows() + SPARE)
}

impl Computation<'_> {
    fn eliminate_cols(&self, a: &Matrix, cols: &[usize], goal: Goal) -> Result<Outcome> {
        self.echelonize(Input::Consumed(&mut self.select_cols(a, cols)?), goal)
    }

    /// The elimination of some of so many columns, with those back in their places. It has a remnant only if they are all.
    fn in_own_places(&self, outcome: Outcome, cols: &[usize], total: usize) -> Result<Outcome> {
        let rising = |among: &Selection| {
            let mut pairs = try_collect(among.iter().map(|place| cols[place]).zip(0..))?;
            pairs.sort_unstable_by_key(|&(col, _)| col);
            try_collect(pairs.into_iter().map(|(_, index)| index))
        };
        // The multiplier and the remnant have a row for each pivot.
        let pivots = rising(&outcome.cols)?;
        let in_order = |output| self.select_rows(&self.output(&outcome, output)?, &pivots);
        let multiplier = outcome.multiplier.is_some().then(|| in_order(Output::Multiplier));
        let remnant = || self.select_cols(&in_order(Output::Remnant)?, &rising(&outcome.cols.complement()?)?);
        let remnant = outcome.remnant.is_some().then(remnant);
        Ok(Outcome {
            cols: Selection::new(total, outcome.cols.iter().map(|place| cols[place]))?,
            multiplier: multiplier.transpose()?.map(Grid::single),
            remnant: remnant.transpose()?.map(Grid::single),
            ..outcome
        })
    }

    fn by_windows(&self, a: &Matrix, order: &[usize]) -> Result<Outcome> {
        let (first, later) = order.split_at(window(a));
        let outcome = self.eliminate_cols(a, first, TRAFO)?;
        let mut outcome = self.in_own_places(outcome, first, a.cols())?;
        if outcome.rows.rest() > 0 {
            let relations = self.transpose(&self.output(&outcome, Output::LeftNullspace)?)?;
            let columns = self.transpose(a)?;
            let mut pivots = self.further_pivots(&columns, later, Some(relations), None)?;
            pivots.extend(outcome.cols.iter());
            self.expect_more(TRAFO.madds(a.rows(), pivots.len()));
            let mut at_pivots = self.transpose(&self.select_rows(&columns, &pivots)?)?;
            outcome = self.in_own_places(
                self.echelonize(Input::Consumed(&mut at_pivots), TRAFO)?,
                &pivots,
                a.cols(),
            )?;
        }
        let remnant = Remnant {
            multiplier: self
                .with_zero_cols(self.output(&outcome, Output::Multiplier)?, &outcome.rows.complement()?)?,
            a: a.clone(),
            others: outcome.cols.complement()?,
            isa: self.options.isa,
        };
        let [height, width] =
            [outcome.cols.count(), outcome.cols.rest()].map(|side| Cuts::from_sizes([side]));
        let mut grid = Grid::zero(a.field(), height, width)?;
        grid.set(0, 0, Some(Piece::Stored(Arc::new(remnant))));
        Ok(Outcome { remnant: Some(grid), ..outcome })
    }

    /// The pivots among the columns of A in `order`, which are rows of its transpose `columns`.
    ///
    /// A column is in the span of the earlier pivots if its product with `relations` is zero. That is `None` if there are no
    /// earlier pivots. The search ends early once the pivots span the columns of `target`.
    fn further_pivots(
        &self,
        columns: &Matrix,
        mut order: &[usize],
        mut relations: Option<Matrix>,
        target: Option<&Matrix>,
    ) -> Result<Vec<usize>> {
        let reduced = |rows: Matrix, relations: &Option<Matrix>| match relations {
            Some(relations) => self.product(&rows, relations),
            None => Ok(rows),
        };
        let mut unspanned = target.map(|b| reduced(self.transpose(b)?, &relations)).transpose()?;
        let (mut pivots, mut width) = (Vec::new(), columns.cols() + SPARE);
        while !order.is_empty() && !unspanned.as_ref().is_some_and(Matrix::is_zero) {
            let (next, later) = order.split_at(width.min(order.len()));
            let count = relations.as_ref().map_or(columns.cols(), Matrix::cols);
            self.expect_more(2.0 * width as f64 * columns.cols() as f64 * count as f64);
            let mut rows = reduced(self.select_rows(columns, next)?, &relations)?;
            let outcome = self.echelonize(Input::Consumed(&mut rows), Goal::REMNANT)?;
            pivots.extend(outcome.rows.iter().map(|place| next[place]));
            if outcome.cols.rest() == 0 {
                break;
            }
            let remaining = self.output(&outcome, Output::RightNullspace)?;
            unspanned = unspanned.map(|rows| self.product(&rows, &remaining)).transpose()?;
            relations = Some(match relations {
                Some(relations) => self.product(&relations, &remaining)?,
                None => remaining,
            });
            // Windows that grow are few, however the pivots lie.
            (order, width) = (later, width + width / GROWTH);
        }
        Ok(pivots)
    }
}

/// M A outside the pivots, where M has a column for every row of A.
struct Remnant {
    multiplier: Matrix,
    a: Matrix,
    others: Selection,
    isa: Option<Isa>,
}

impl StoredRows for Remnant {
    fn rows(&self, cpu: Cpu, rows: Range<usize>) -> Result<Matrix> {
        let options = Options { isa: self.isa, ..Options::new().threads(1) };
        crate::product(&self.multiplier.row_range(rows), &self.a, &options)?.select_cols(cpu, &self.others)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::{
        ErrorKind, Field,
        testing::{self, Naive, Rng, matrix_of, naive_product, planted},
    };

    proptest! {
        #![proptest_config(testing::config(60))]

        /// Many copies of each column put pivots far beyond the first window.
        #[test]
        fn the_pivots_are_those_of_the_permuted_matrix(
            field in testing::any_field(),
            options in testing::any_options(),
            (rows, kinds, copies, rank) in (0..14usize, 0..14usize, 1..24usize, 0..14usize),
            is_shuffled: bool,
            seed in 0..1000u64,
        ) {
            let (cols, mut rng) = (kinds * copies, Rng::new(seed));
            let distinct = planted(&field, rows, kinds, rank.min(rows).min(kinds), seed);
            let a = matrix_of(&field, rows, cols, |i, j| distinct.get_wide(i, j / copies).unwrap());
            let mut order = Vec::from_iter((0..cols).rev());
            for i in (1..cols).filter(|_| is_shuffled) {
                order.swap(i, rng.below(i as u64 + 1) as usize);
            }
            let naive = Naive::new(&matrix_of(&field, rows, cols, |i, j| a.get_wide(i, order[j]).unwrap()));
            let mut pivots = Vec::from_iter(naive.cols.iter().map(|&place| order[place]));
            pivots.sort_unstable();

            let echelon = echelonize_in_order(&a, &order, &options.trafo(true))?;
            prop_assert_eq!(&Vec::from_iter(echelon.pivot_cols().iter()), &pivots);
            prop_assert_eq!(Vec::from_iter(echelon.pivot_rows().iter()), naive.rows);
            let [rref, trafo, null] = [Output::Rref, Output::Trafo, Output::RightNullspace].map(|output| echelon.matrix(output).unwrap());
            prop_assert_eq!(&naive_product(&trafo, &a), &rref);
            prop_assert_eq!(Naive::new(&trafo).rows.len(), rows);
            let identity = matrix_of(&field, rows, pivots.len(), |i, j| u64::from(i == j));
            prop_assert_eq!(crate::select_cols(&rref, &pivots, &options)?, identity);
            prop_assert!(null.cols() == cols - pivots.len() && naive_product(&a, &null).is_zero());

            let x = echelon.solve_right(&a, &options)?;
            prop_assert_eq!(&naive_product(&a, &x), &a);
            prop_assert!((0..cols).all(|row| pivots.contains(&row) || x.support(row).is_none()));
            for b in [a.clone(), matrix_of(&field, rows, cols.min(1), |i, _| a.get_wide(i, cols / 2).unwrap()), rng.matrix(&field, rows, 2)?] {
                prop_assert_eq!(solve_right_in_order(&a, &b, &order, &options), echelon.solve_right(&b, &options));
            }
            prop_assert_eq!(&naive_product(&echelon.solve_left(&a, &options)?, &a), &a);

            let without = echelonize_in_order(&a, &order, &options.trafo(false))?;
            prop_assert_eq!(without.matrix(Output::Rref)?, rref);
            prop_assert_eq!(without.matrix(Output::Trafo).unwrap_err().kind(), ErrorKind::NotComputed);
        }
    }

    #[test]
    fn an_order_lists_each_column_once() {
        let a = Matrix::identity(&Field::new(2).unwrap(), 3).unwrap();
        for (order, cause) in [
            (&[0, 1][..], "it has 2"),
            (&[0, 2, 2], "2 at index 2 comes twice"),
            (&[0, 3, 1], "3 at index 1 is too large"),
        ] {
            let error = echelonize_in_order(&a, order, &Options::new()).unwrap_err();
            assert!(error.message().ends_with(cause), "{error}");
        }
    }
}
