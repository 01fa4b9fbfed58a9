//! One operation on each of many matrices of one shape, which stand one above the other in a *batch*.
//!
//! A job takes a run of whole matrices. Only a few large ones are eliminated in turn, each on all the workers.

use std::ops::Range;

use super::outputs::Output;
use crate::{
    Error, ErrorKind, Matrix, Natural, Options, Result,
    arithmetic::check_square,
    base::fallible::try_filled,
    call::Computation,
    chief::{Goal, Input},
    context::{Context, tuning},
    echelon::{self, Wanted},
    matrix::Multiples,
};

/// What a small elimination costs beside its arithmetic, and what each entry adds, in multiply-adds over GF(2).
const MATRIX_COST: f64 = 4e6;
const ENTRY_COST: f64 = 2e4;

const JOBS_PER_THREAD: usize = 4;

/// The tables of a field up to this order are built so quickly that each job can have its own.
const SMALL_FIELD: u64 = 256;

/// What the elimination of one matrix gives.
struct Found {
    rank: usize,
    minor: Natural,
    /// Minus the inverse, if that was asked for and the rank is full.
    multiplier: Option<Matrix>,
}

struct Batch<'a> {
    all: &'a Matrix,
    count: usize,
    /// The rows of one matrix.
    height: usize,
    goal: Goal,
}

impl<'a> Batch<'a> {
    fn new(all: &'a Matrix, count: usize, goal: Goal) -> Result<Self> {
        if !all.rows().is_multiple_of(count) {
            return Err(Error::invalid(format!("{} rows are not {count} matrices of one shape", all.rows())));
        }
        Ok(Self { all, count, height: all.rows().checked_div(count).unwrap_or(all.cols()), goal })
    }

    fn run<R>(&self, options: &Options, inner: fn(&Self, &Computation) -> Result<R>) -> Result<R> {
        let madds = self.goal.madds(self.height, self.all.cols()).ceil() * self.count as f64;
        Computation::run(options, madds, |computation| inner(self, computation))
    }

    /// Eliminates each matrix. `parts` cuts the output into parts for so many matrices each, and `keep` stores
    /// what was found at a position within a part.
    fn eliminate<P: Send, Parts: Iterator<Item = P>>(
        &self,
        computation: &Computation,
        parts: impl FnOnce(usize) -> Parts,
        keep: impl Fn(&mut P, usize, Found) + Sync,
    ) -> Result<()> {
        let (field, count, cols) = (self.all.field(), self.count, self.all.cols());
        let madds = self.goal.madds(self.height, cols);
        if self.all.is_empty() {
            return Ok(());
        }
        let overhead = (MATRIX_COST + ENTRY_COST * (self.height * cols) as f64) / tuning::cost(field);
        let work = (madds + overhead) * count as f64;
        let threads = computation.threads_for(field, work)?;
        if count < 2 * threads && !computation.is_small(field, madds) {
            for (i, mut part) in parts(1).enumerate() {
                keep(&mut part, 0, self.on_all_workers(computation, i)?);
            }
            return Ok(());
        }
        let length = count.div_ceil(if threads == 1 { 1 } else { JOBS_PER_THREAD * threads });
        let runs = (0..count).step_by(length).map(|first| first..count.min(first + length));
        let jobs = parts(length).zip(runs);
        computation.each("batch", field, work, jobs, |context, (mut part, run)| {
            self.in_one_job(context, run, threads > 1, |i, found| keep(&mut part, i, found))
        })?;
        Ok(())
    }

    fn on_all_workers(&self, computation: &Computation, i: usize) -> Result<Found> {
        let a = self.all.row_range(i * self.height..(i + 1) * self.height);
        let outcome = computation.echelonize(Input::Matrix(&a), self.goal)?;
        let multiplier =
            if self.goal.multiplier { Some(computation.output(&outcome, Output::Multiplier)?) } else { None };
        Ok(Found { rank: outcome.rows.count(), minor: outcome.minor.clone().unwrap_or_default(), multiplier })
    }

    fn in_one_job(
        &self,
        context: Context,
        run: Range<usize>,
        has_company: bool,
        mut keep: impl FnMut(usize, Found),
    ) -> Result<()> {
        // Every temporary matrix counts a reference to its field, and workers would fight over that one word.
        let shared = self.all.field();
        let field =
            if has_company && shared.order() <= SMALL_FIELD { shared.unshared() } else { shared.clone() };
        let (lines, cols) = (self.height * field.lines(), self.all.cols());
        let wanted = Wanted { trafo: self.goal.multiplier, remnant: false };
        let madds = self.goal.madds(self.height, cols).ceil() as u64;
        for i in run.clone() {
            context.team.check()?;
            let mut a = Matrix::dirty(&field, self.height, cols)?;
            a.lines_mut()?.copy_from(self.all.lines().part(i * lines..(i + 1) * lines, 0..cols));
            // A base case counts its transformation too, and a singular matrix next to nothing.
            let result = echelon::ech(context.uncounted(), a, wanted)?;
            context.team.count(madds);
            let multiplier = result.trafo.map(|trafo| trafo.multiplier);
            keep(i - run.start, Found { rank: result.rows.count(), minor: result.minor, multiplier });
        }
        Ok(())
    }

    /// A number of so many words for each matrix. It is `if_empty` for those without entries.
    fn numbers(
        &self,
        computation: &Computation,
        (words, if_empty): (usize, u64),
        number: impl Fn(Found) -> Natural + Sync,
    ) -> Result<Vec<u64>> {
        let mut numbers = try_filled(0, self.count.saturating_mul(words))?;
        numbers.iter_mut().step_by(words).for_each(|lowest| *lowest = if_empty);
        let output = &mut numbers[..];
        self.eliminate(
            computation,
            |length| output.chunks_mut(length * words),
            |part, i, found| number(found).write_to(&mut part[i * words..][..words]),
        )?;
        Ok(numbers)
    }

    fn ranks(&self, computation: &Computation) -> Result<Vec<u64>> {
        self.numbers(computation, (1, 0), |found| (found.rank as u64).into())
    }

    fn determinants(&self, computation: &Computation) -> Result<Vec<u64>> {
        let side = self.all.cols();
        check_square(self.height, side, "a determinant")?;
        let determinant = |found: Found| if found.rank == side { found.minor } else { Natural::ZERO };
        self.numbers(computation, (self.all.field().words(), 1), determinant)
    }

    fn inverses(&self, computation: &Computation) -> Result<Matrix> {
        let Self { all, count, .. } = *self;
        let (field, side) = (all.field(), all.cols());
        check_square(self.height, side, "an inverse")?;
        let (cpu, lines) = (computation.cpu, side * field.lines());
        let minus_one = field.minus_one();
        let mut inverses = Matrix::zero(field, all.rows(), side)?;
        let mut ranks = try_filled(0, if side == 0 { 0 } else { count })?;
        let (all_ranks, all_lines) = (&mut ranks[..], inverses.lines_mut()?);
        let parts = |length: usize| all_ranks.chunks_mut(length).zip(all_lines.row_chunks(length * lines));
        self.eliminate(computation, parts, |(ranks, target), i, found| {
            ranks[i] = found.rank as u64;
            if let Some(multiplier) = found.multiplier.filter(|_| found.rank == side) {
                let own = target.part(i * lines..(i + 1) * lines, 0..side);
                Multiples::new(cpu).add(field, own, &minus_one, multiplier.lines());
            }
        })?;
        if let Some(i) = ranks.iter().position(|&rank| rank < side as u64) {
            let message =
                format!("the {side} x {side} matrix at index {i} is singular: its rank is {}", ranks[i]);
            return Err(Error::new(ErrorKind::Singular, message));
        }
        Ok(inverses)
    }
}

/// The ranks of `count` matrices.
pub(crate) fn ranks(all: &Matrix, count: usize, options: &Options) -> Result<Vec<u64>> {
    Batch::new(all, count, Goal::default())?.run(options, Batch::ranks)
}

/// The determinants of `count` square matrices, each in the words of the field.
pub(crate) fn determinants(all: &Matrix, count: usize, options: &Options) -> Result<Vec<u64>> {
    Batch::new(all, count, Goal::MINOR)?.run(options, Batch::determinants)
}

/// The inverses of `count` square matrices, as a batch. An error names the first that is singular.
pub(crate) fn inverses(all: &Matrix, count: usize, options: &Options) -> Result<Matrix> {
    Batch::new(all, count, Output::goal(&[Output::Inverse]))?.run(options, Batch::inverses)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::{self, Naive, matrix_of, planted};

    proptest! {
        #![proptest_config(testing::config(60))]

        #[test]
        fn a_batch_gives_what_its_matrices_do(
            field in testing::any_field(),
            options in testing::any_options(),
            (count, side, extra) in (0..20usize, 0..9usize, 0..3usize),
            singular in 0..40usize,
            seed in 0..1000u64,
        ) {
            let batch_of = |parts: &[Matrix], rows: usize| {
                matrix_of(&field, count * rows, side, |i, j| parts[i / rows].get_wide(i % rows, j).unwrap())
            };
            let rank = |i: usize| if i < singular { side } else { side.saturating_sub(1 + i % 2) };
            let parts = |rows| (0..count).map(|i| planted(&field, rows, side, rank(i), seed + i as u64)).collect();
            let (tall, square): (Vec<_>, Vec<_>) = (parts(side + extra), parts(side));
            let expected: Vec<_> = (0..count).map(|i| rank(i) as u64).collect();
            prop_assert_eq!(ranks(&batch_of(&tall, side + extra), count, &options)?, expected);

            let (all, naive) = (batch_of(&square, side), square.iter().map(Naive::new));
            let expected = naive.clone().map(|naive| if naive.rows.len() == side { naive.minor } else { Natural::ZERO });
            let found = determinants(&all, count, &options)?;
            prop_assert_eq!(Vec::from_iter(found.chunks(field.words()).map(Natural::from_words)), expected.collect::<Vec<_>>());
            let found = inverses(&all, count, &options);
            if singular < count && side > 0 {
                let (error, place) = (found.unwrap_err(), format!("index {singular} "));
                prop_assert!(error.kind() == ErrorKind::Singular && error.message().contains(&place));
            } else {
                prop_assert_eq!(found?, batch_of(&naive.map(|naive| naive.trafo).collect::<Vec<_>>(), side));
            }
        }
    }
}
