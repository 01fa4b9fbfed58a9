//! One operation on each of many matrices of one shape, which stand one above the other in a *batch*.
//!
//! A job takes a run of whole matrices. Only a few large ones are eliminated in turn, each on all the workers.

use std::ops::Range;

use super::{Side, outputs::Output};
use crate::{
    Error, ErrorKind, Field, Matrix, Natural, Options, Result,
    arithmetic::{check_product, check_square},
    base::fallible::try_filled,
    call::Computation,
    chief::{Goal, Input},
    context::tuning,
    echelon::{self, Wanted},
    matrix::Shape,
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

#[derive(Clone, Copy)]
struct Batch<'a> {
    all: &'a Matrix,
    count: usize,
    /// The rows of one matrix.
    height: usize,
}

/// A result for each matrix of a batch. Those that do not exist are zero.
pub(crate) struct Results {
    pub batch: Matrix,
    pub exists: Vec<bool>,
}

impl<'a> Batch<'a> {
    fn new(all: &'a Matrix, count: usize) -> Result<Self> {
        if !all.rows().is_multiple_of(count) {
            return Err(Error::invalid(format!("{} rows are not {count} matrices of one shape", all.rows())));
        }
        Ok(Self { all, count, height: all.rows().checked_div(count).unwrap_or(all.cols()) })
    }

    /// That of one matrix.
    fn shape(self) -> Shape<'a> {
        Shape { rows: self.height, ..self.all.shape() }
    }

    /// A copy of one matrix, over a copy of its field.
    fn get(self, field: &Field, index: usize) -> Result<Matrix> {
        let lines = self.height * field.lines();
        let mut a = Matrix::dirty(field, self.height, self.all.cols())?;
        if !a.is_empty() {
            a.lines_mut()?.copy_from(self.all.lines().row_range(index * lines..(index + 1) * lines));
        }
        Ok(a)
    }

    /// Works on each index, which takes about `madds` multiply-adds. `parts` cuts the output into parts for so many
    /// matrices each, and `keep` stores what was found at a position within a part.
    fn each<F, P: Send, Parts: Iterator<Item = P>>(
        self,
        options: &Options,
        madds: f64,
        find: impl Fn(&Computation, &Field, usize) -> Result<F> + Sync,
        parts: impl FnOnce(usize) -> Parts,
        keep: impl Fn(&mut P, usize, F) + Sync,
    ) -> Result<()> {
        let (field, count) = (self.all.field(), self.count);
        Computation::run(options, madds.ceil() * count as f64, |computation| {
            let overhead = MATRIX_COST + ENTRY_COST * self.height as f64 * self.all.cols() as f64;
            let work = (madds + overhead / tuning::cost(field)) * count as f64;
            let threads = computation.threads_for(field, work)?;
            if count < 2 * threads && !computation.is_small(field, madds) {
                for (index, mut part) in parts(1).enumerate().take(count) {
                    keep(&mut part, 0, computation.step(madds, || find(computation, field, index))?);
                }
                return Ok(());
            }
            let length = count.div_ceil(if threads == 1 { 1 } else { JOBS_PER_THREAD * threads }).max(1);
            let runs = (0..count).step_by(length).map(|first| first..count.min(first + length));
            let jobs = parts(length).zip(runs);
            computation.each("batch", field, work, jobs, |context, (mut part, run): (P, Range<usize>)| {
                // Every temporary matrix counts a reference to its field, and workers would fight over that one word.
                let is_contended = threads > 1 && field.order() <= SMALL_FIELD;
                let field = if is_contended { field.unshared() } else { field.clone() };
                // A base case counts its transformation too, and a singular matrix next to nothing.
                let within = Computation::within(context.uncounted());
                for (position, index) in run.enumerate() {
                    context.team.check()?;
                    keep(&mut part, position, find(&within, &field, index)?);
                    context.team.count(madds.ceil() as u64);
                }
                Ok(())
            })?;
            Ok(())
        })
    }

    fn eliminate(computation: &Computation, mut a: Matrix, goal: Goal) -> Result<Found> {
        if computation.is_small(a.field(), goal.madds(a.rows(), a.cols())) {
            let wanted = Wanted { trafo: goal.multiplier, remnant: false };
            let result = computation.alone(|context| echelon::ech(context, a, wanted))?;
            let multiplier = result.trafo.map(|trafo| trafo.multiplier);
            return Ok(Found { rank: result.rows.count(), minor: result.minor, multiplier });
        }
        let outcome = computation.echelonize(Input::Consumed(&mut a), goal)?;
        let multiplier =
            goal.multiplier.then(|| computation.output(&outcome, Output::Multiplier)).transpose()?;
        Ok(Found { rank: outcome.rows.count(), minor: outcome.minor.unwrap_or_default(), multiplier })
    }

    /// A number of so many words from each elimination. It is `if_empty` for matrices without entries.
    fn numbers(
        self,
        options: &Options,
        goal: Goal,
        (words, if_empty): (usize, u64),
        number: impl Fn(Found) -> Natural + Sync,
    ) -> Result<Vec<u64>> {
        let mut numbers = try_filled(0, self.count.saturating_mul(words))?;
        numbers.iter_mut().step_by(words).for_each(|lowest| *lowest = if_empty);
        let output = &mut numbers[..if self.all.is_empty() { 0 } else { self.count * words }];
        self.each(
            options,
            goal.madds(self.height, self.all.cols()),
            |computation, field, index| Self::eliminate(computation, self.get(field, index)?, goal),
            |length| output.chunks_mut(length * words),
            |part, position, found| number(found).write_to(&mut part[position * words..][..words]),
        )?;
        Ok(numbers)
    }

    /// A matrix of some shape for each index that has one.
    fn matrices(
        self,
        options: &Options,
        madds: f64,
        [rows, cols]: [usize; 2],
        find: impl Fn(&Computation, &Field, usize) -> Result<Option<Matrix>> + Sync,
    ) -> Result<Results> {
        let field = self.all.field();
        let mut batch = Matrix::zero(field, rows.saturating_mul(self.count), cols)?;
        let mut exists = try_filled(false, self.count)?;
        let (lines, is_empty) = (rows * field.lines(), batch.is_empty());
        let (all_exist, all_lines) = (&mut exists[..], batch.lines_mut()?);
        let parts = |length: usize| {
            let targets = (!is_empty).then(|| all_lines.row_chunks(length * lines)).into_iter().flatten();
            all_exist.chunks_mut(length).zip(targets.map(Some).chain(std::iter::repeat_with(|| None)))
        };
        self.each(options, madds, find, parts, |(exists, target), position, found| {
            exists[position] = found.is_some();
            if let (Some(found), Some(target)) = (found, target) {
                target.part(position * lines..(position + 1) * lines, 0..cols).copy_from(found.lines());
            }
        })?;
        Ok(Results { batch, exists })
    }
}

/// The ranks of `count` matrices.
pub(crate) fn ranks(all: &Matrix, count: usize, options: &Options) -> Result<Vec<u64>> {
    Batch::new(all, count)?.numbers(options, Goal::default(), (1, 0), |found| (found.rank as u64).into())
}

/// The determinants of `count` square matrices, each in the words of the field.
pub(crate) fn determinants(all: &Matrix, count: usize, options: &Options) -> Result<Vec<u64>> {
    let (batch, side) = (Batch::new(all, count)?, all.cols());
    check_square(batch.height, side, "a determinant")?;
    let determinant = |found: Found| if found.rank == side { found.minor } else { Natural::ZERO };
    batch.numbers(options, Goal::MINOR, (all.field().words(), 1), determinant)
}

/// The inverses of those of `count` square matrices that have one.
pub(crate) fn try_inverses(all: &Matrix, count: usize, options: &Options) -> Result<Results> {
    let (batch, side, goal) = (Batch::new(all, count)?, all.cols(), Output::goal(&[Output::Inverse]));
    check_square(batch.height, side, "an inverse")?;
    batch.matrices(options, goal.madds(side, side), [side; 2], |computation, field, index| {
        let found = Batch::eliminate(computation, batch.get(field, index)?, goal)?;
        let multiplier = found.multiplier.filter(|_| found.rank == side);
        multiplier.map(|multiplier| multiplier.negated(computation.cpu)).transpose()
    })
}

/// The inverses of them all. An error names the first that is singular.
pub(crate) fn inverses(all: &Matrix, count: usize, options: &Options) -> Result<Matrix> {
    let side = all.cols();
    // Empty matrices may be so many that there is no room for a flag for each.
    let count = if all.rows() == 0 && side == 0 { 0 } else { count };
    let Results { batch, exists } = try_inverses(all, count, options)?;
    let Some(index) = exists.iter().position(|exists| !exists) else { return Ok(batch) };
    let rank = crate::rank(
        &all.row_range(index * side..(index + 1) * side),
        &Options { progress: None, trace: None, ..*options },
    )?;
    let message = format!("the {side} x {side} matrix at index {index} is singular: its rank is {rank}");
    Err(Error::new(ErrorKind::Singular, message))
}

/// The reduced row echelon forms of `count` matrices.
pub(crate) fn rrefs(all: &Matrix, count: usize, options: &Options) -> Result<Matrix> {
    let batch = Batch::new(all, count)?;
    if all.is_empty() {
        return Ok(all.clone());
    }
    let shape @ [rows, cols] = [batch.height, all.cols()];
    let rref = |computation: &Computation, field: &Field, index| {
        let outcome =
            computation.echelonize(Input::Consumed(&mut batch.get(field, index)?), Goal::REMNANT)?;
        computation.output(&outcome, Output::Rref).map(Some)
    };
    Ok(batch.matrices(options, Goal::REMNANT.madds(rows, cols), shape, rref)?.batch)
}

/// The products of `count` pairs of matrices.
pub(crate) fn products(a: &Matrix, b: &Matrix, count: usize, options: &Options) -> Result<Matrix> {
    let (left, right) = (Batch::new(a, count)?, Batch::new(b, count)?);
    // An empty batch has no height.
    check_product(
        left.shape(),
        Shape { rows: if count == 0 { a.cols() } else { right.height }, ..b.shape() },
    )?;
    let product = |computation: &Computation, field: &Field, index| {
        computation.product(&left.get(field, index)?, &right.get(field, index)?).map(Some)
    };
    let madds = left.height as f64 * a.cols() as f64 * b.cols() as f64;
    Ok(left.matrices(options, madds, [left.height, b.cols()], product)?.batch)
}

/// The solutions of those of `count` systems that have one.
pub(crate) fn solutions(
    side: Side,
    a: &Matrix,
    b: &Matrix,
    count: usize,
    options: &Options,
) -> Result<Results> {
    let (left, right) = (Batch::new(a, count)?, Batch::new(b, count)?);
    let (left, right) =
        if count == 0 { (Batch { height: 0, ..left }, Batch { height: 0, ..right }) } else { (left, right) };
    let (rows, cols, sample) = (left.height, a.cols(), b.row_range(0..right.height));
    side.check(a.field(), rows, cols, &sample)?;
    let solve = |computation: &Computation, field: &Field, index| {
        let (mut a, b) = (left.get(field, index)?, right.get(field, index)?);
        match computation.solve(side, Input::Consumed(&mut a), &b, None) {
            Err(error) if error.kind() == ErrorKind::NoSolution => Ok(None),
            other => other.map(Some),
        }
    };
    left.matrices(options, side.madds(rows, cols, &sample), side.shape(rows, cols, &sample), solve)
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

        #[test]
        fn results_that_do_not_exist_are_marked_and_zero(
            field in testing::any_field(),
            options in testing::any_options(),
            (count, rows, cols, width) in (1..12usize, 0..6usize, 0..6usize, 0..4usize),
            seed in 0..1000u64,
        ) {
            let parts = |rows: usize, cols: usize, seed: u64| {
                let part = |i: usize| planted(&field, rows, cols, rows.min(cols).saturating_sub(i % 3 / 2), seed + i as u64);
                Vec::from_iter((0..count).map(part))
            };
            let joined = |parts: &[Matrix]| crate::stack(&Vec::from_iter(parts), &options).unwrap();
            let check = |found: Results, [rows, cols]: [usize; 2], alone: &dyn Fn(usize) -> Result<Matrix>| {
                let zero = || Matrix::zero(&field, rows, cols).unwrap();
                assert_eq!(found.exists, Vec::from_iter((0..count).map(|i| alone(i).is_ok())));
                assert_eq!(found.batch, joined(&Vec::from_iter((0..count).map(|i| alone(i).unwrap_or_else(|_| zero())))));
            };
            let [a, square] = [parts(rows, cols, seed), parts(cols, cols, seed + 20)];
            let [beside, below] = [parts(rows, width, seed + 40), parts(width, cols, seed + 60)];
            let all = joined(&a);

            let forms = Vec::from_iter(a.iter().map(|a| Naive::new(a).rref));
            prop_assert_eq!(rrefs(&all, count, &options)?, joined(&forms));
            let each_product = Vec::from_iter(a.iter().zip(&square).map(|(a, b)| testing::naive_product(a, b)));
            prop_assert_eq!(products(&all, &joined(&square), count, &options)?, joined(&each_product));
            check(try_inverses(&joined(&square), count, &options)?, [cols; 2], &|i| crate::inverse(&square[i], &options));
            let found = solutions(Side::Right, &all, &joined(&beside), count, &options)?;
            check(found, [cols, width], &|i| crate::solve_right(&a[i], &beside[i], &options));
            let found = solutions(Side::Left, &all, &joined(&below), count, &options)?;
            check(found, [width, rows], &|i| crate::solve_left(&a[i], &below[i], &options));
        }
    }
}
