//! Halving the relations among the images of k vectors, by products of constant matrices.
//!
//! The relations are the rows of a k x k matrix of polynomials, with a column for each vector. Row
//! operations bring it to the form
//!
//! ```text
//! ( S 0 )    S: the relations among the vectors that are *kept*
//! ( * Q )    Q: those among the *others*, modulo the kept ones
//! ```
//!
//! Each row has a bound on its degree in the other columns, and its coefficients there at that degree are
//! its *leading* ones. A *step* finds the rows whose leading coefficients depend on those of rows with no
//! higher bound, cancels them, and lowers their bounds. Rows are stored with their bounds aligned, so the
//! powers of x in such a cancellation cost nothing. This is the M-Basis of Giorgi, Jeannerod and Villard,
//! read from the highest terms down.
//!
//! The next t steps depend only on the top t coefficients. They are found from those, on one thread, and
//! then applied to groups of whole columns side by side.

use std::ops::Range;

use crate::{
    Matrix, Output, Result, Selection, arithmetic::product_madds, call::Computation, chief::Input,
    kernels::low_bits, matrix::Cuts,
};

/// The steps that are found at once, as a share of the degree.
const BATCHES: usize = 16;

/// The bytes of a group of columns, which should stay in the second-level cache with two copies.
const GROUP_BYTES: u128 = 128 << 10;

/// Adds `factors` times the `pivots` rows to the `cancelled` ones, and moves those up by one degree.
struct Step {
    pivots: Vec<usize>,
    cancelled: Vec<usize>,
    factors: Matrix,
}

/// A matrix of polynomials, as a matrix of coefficients for each column.
struct Aligned {
    kept: Vec<Matrix>,
    others: Vec<Matrix>,
    /// For each row, the number of coefficients that it may have in the other columns. The highest of these
    /// stands last in the matrices of `others`, and the same degree has the same place in those of `kept`.
    lengths: Vec<usize>,
}

/// S and Q, if the vectors in a range are kept. All three are in the form that `Relations` has.
pub(super) fn split(
    computation: &Computation,
    relations: &Matrix,
    kept: Range<usize>,
) -> Result<(Matrix, Matrix)> {
    let mut others = columns_of(computation, relations)?;
    let length = others[0].cols();
    let kept = others.drain(kept).collect();
    let mut aligned = Aligned { kept, others, lengths: vec![length; relations.rows()] };
    loop {
        let steps = aligned.next_steps(computation, length.div_ceil(BATCHES))?;
        if steps.is_empty() {
            return aligned.into_blocks(computation);
        }
        aligned.apply(computation, &steps)?;
    }
}

impl Aligned {
    /// Up to `count` steps, for which the lengths are lowered already.
    fn next_steps(&mut self, computation: &Computation, count: usize) -> Result<Vec<Step>> {
        let top = self.others[0].cols();
        let count = count.min(top);
        let tops = self.others.iter().map(|column| column.col_range(computation.cpu, top - count..top));
        let mut window = Matrix::side_by_side(computation.cpu, tops.collect::<Result<_>>()?)?;
        let leading_cols = Selection::new(window.cols(), (count - 1..window.cols()).step_by(count))?;
        computation.alone(|context| {
            let computation = &Computation::within(context.uncounted());
            let mut steps = Vec::new();
            while steps.len() < count {
                let leading = window.select_cols(computation.cpu, &leading_cols)?;
                let Some(step) = Step::find(computation, &leading, &self.lengths)? else { break };
                step.apply(computation, &mut window)?;
                step.cancelled.iter().for_each(|&row| self.lengths[row] -= 1);
                steps.push(step);
            }
            Ok(steps)
        })
    }

    fn apply(&mut self, computation: &Computation, steps: &[Step]) -> Result<()> {
        let field = self.others[0].field().clone();
        let rows = self.lengths.len();
        let top = self.others[0].cols();
        // What lies below the longest row's constant term is zero.
        let bottom = top - self.lengths.iter().max().expect("there are rows");
        let count_of_others = self.others.len();
        let mut columns = std::mem::take(&mut self.others);
        columns.append(&mut self.kept);

        let width = columns.iter().map(Matrix::cols).sum();
        let madds = steps.len() as f64 * 4.0 * product_madds(&field, [rows / 2, rows / 2, width]);
        let fitting = Matrix::bytes_for(&field, rows, width).div_ceil(GROUP_BYTES) as usize;
        let groups = fitting.max(computation.threads_for(&field, madds)?);
        let groups = columns.chunks(columns.len().div_ceil(groups));
        let groups = computation.each("relations", &field, madds, groups, |context, group| {
            applied(&Computation::within(context.uncounted()), steps, group, bottom)
        })?;
        let mut columns: Vec<_> = groups.into_iter().flatten().collect();
        self.kept = columns.split_off(count_of_others);
        self.others = columns;
        for column in &mut self.others {
            *column = resized(computation, column, top - bottom)?;
        }
        Ok(())
    }

    /// S and Q, once no step is left. The rows of S are those without terms in the other columns.
    fn into_blocks(self, computation: &Computation) -> Result<(Matrix, Matrix)> {
        let top = self.others[0].cols();
        let (of_kept, of_others): (Vec<_>, Vec<_>) =
            (0..self.lengths.len()).partition(|&row| self.lengths[row] == 0);
        let block = |columns: &[Matrix], rows: &[usize]| {
            let all = interleaved(computation, columns)?;
            let row = |&row: &usize| {
                let constant_terms = (top - self.lengths[row]) * columns.len();
                let mut moved = Matrix::zero(all.field(), 1, all.cols())?;
                let terms =
                    all.row_range(row..row + 1).col_range(computation.cpu, constant_terms..all.cols())?;
                moved.insert(computation.cpu, 0, 0, &terms).map(|()| moved)
            };
            Matrix::from_bands(all.field(), all.cols(), rows.iter().map(row).collect::<Result<_>>()?)
        };
        Ok((block(&self.kept, &of_kept)?, block(&self.others, &of_others)?))
    }
}

impl Step {
    /// The next step, unless the leading coefficients are independent.
    fn find(computation: &Computation, leading: &Matrix, lengths: &[usize]) -> Result<Option<Self>> {
        let mut rising = Vec::from_iter((0..lengths.len()).filter(|&row| lengths[row] > 0));
        rising.sort_by_key(|&row| lengths[row]);
        let sorted = computation.select_rows(leading, &rising)?;
        let echelon = computation.echelonize(Input::Matrix(&sorted), Output::goal(&[Output::Cleaner]))?;
        let pivots = Vec::from_iter(echelon.rows.iter().map(|i| rising[i]));
        let cancelled = Vec::from_iter(echelon.rows.complement()?.iter().map(|i| rising[i]));
        let factors = computation.output(&echelon, Output::Cleaner)?;
        Ok((!cancelled.is_empty()).then_some(Self { pivots, cancelled, factors }))
    }

    fn apply(&self, computation: &Computation, coefficients: &mut Matrix) -> Result<()> {
        let per_row = coefficients.field().lines();
        let cols = coefficients.cols();
        let pivots = computation.select_rows(coefficients, &self.pivots)?;
        let cancelled = computation.select_rows(coefficients, &self.cancelled)?;
        let sums = computation.add_product(cancelled, &self.factors, &pivots)?;
        let bits = sums.lines().bits();
        let mut lines = coefficients.lines_mut()?;
        for (i, &row) in self.cancelled.iter().enumerate() {
            for plane in 0..per_row {
                move_up(lines.row(row * per_row + plane), sums.lines().row(i * per_row + plane), cols, bits);
            }
        }
        Ok(())
    }
}

/// Sets a line of so many lanes to another, moved up by one lane. The last lane of that is lost.
fn move_up(to: &mut [u64], from: &[u64], lanes: usize, bits: usize) {
    let shifted = |word: u64| word << (bits - 1) << 1;
    to[0] = shifted(from[0]);
    for ((to, &low), &high) in to[1..].iter_mut().zip(from).zip(&from[1..]) {
        *to = shifted(high) | low >> (64 - bits);
    }
    to[to.len() - 1] &= low_bits((lanes * bits - 1) % 64 + 1);
}

/// Some columns after the steps, without their first `bottom` coefficients and their last zeros.
fn applied(
    computation: &Computation,
    steps: &[Step],
    columns: &[Matrix],
    bottom: usize,
) -> Result<Vec<Matrix>> {
    let cpu = computation.cpu;
    // Each column gets room to grow.
    let places = Cuts::from_sizes(columns.iter().map(|column| column.cols() + steps.len()));
    let mut all = Matrix::zero(columns[0].field(), columns[0].rows(), places.total())?;
    for (column, place) in columns.iter().zip(places.ranges()) {
        all.insert(cpu, 0, place.start, column)?;
    }
    for step in steps {
        computation.poll()?;
        step.apply(computation, &mut all)?;
    }
    let column = |place: Range<usize>| {
        let column = all.col_range(cpu, place.end.min(place.start + bottom)..place.end)?;
        resized(computation, &column, used_cols(&column))
    };
    places.ranges().map(column).collect()
}

/// The columns up to the last that is not zero.
fn used_cols(a: &Matrix) -> usize {
    let lines = a.lines();
    let bits_of = |word: usize| lines.column(word).fold(0, |any, bits| any | bits);
    let last_bit =
        (0..lines.words()).rev().find_map(|word| Some(64 * word + bits_of(word).checked_ilog2()? as usize));
    last_bit.map_or(0, |bit| bit / lines.bits() + 1)
}

/// A with zero columns added at its end, or taken from there.
fn resized(computation: &Computation, a: &Matrix, cols: usize) -> Result<Matrix> {
    if cols <= a.cols() {
        return if cols == a.cols() { Ok(a.clone()) } else { a.col_range(computation.cpu, 0..cols) };
    }
    let mut wider = Matrix::zero(a.field(), a.rows(), cols)?;
    wider.insert(computation.cpu, 0, 0, a)?;
    Ok(wider)
}

/// The coefficients of each column of some relations, up to the highest degree in any.
fn columns_of(computation: &Computation, relations: &Matrix) -> Result<Vec<Matrix>> {
    let count = relations.rows();
    let length = used_cols(relations).div_ceil(count);
    let terms = resized(computation, relations, length * count)?.transposed(computation.cpu)?;
    let column = |first: usize| {
        let rows = Vec::from_iter((first..terms.rows()).step_by(count));
        computation.select_rows(&terms, &rows)?.transposed(computation.cpu)
    };
    (0..count).map(column).collect()
}

/// The inverse of [`columns_of`].
fn interleaved(computation: &Computation, columns: &[Matrix]) -> Result<Matrix> {
    let length = columns.iter().map(Matrix::cols).max().expect("there are columns");
    let terms = |column| resized(computation, column, length)?.transposed(computation.cpu);
    computation
        .interleave(&columns.iter().map(terms).collect::<Result<Vec<_>>>()?)?
        .transposed(computation.cpu)
}
