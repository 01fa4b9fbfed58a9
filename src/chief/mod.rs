//! The Chief: the block algorithm of Linton, Nebe, Niemeyer, Parker and Thackray, "A parallel
//! algorithm for Gaussian elimination over finite fields".
//!
//! `chop` cuts the matrix into blocks, `tasks` writes the paper's tasks into a `plan` of jobs
//! over single-assignment slots, and `jobs` carries out one job. The plan is data. This file
//! runs it in memory, job by job.

mod block;
mod chop;
mod jobs;
mod plan;
mod tasks;
#[cfg(test)]
mod tests;

use crate::{
    Field, Matrix, Result, RowStream, Selection,
    computation::Computation,
    echelon::{self, Wanted},
    matrix::{Cuts, Grid},
    memory,
};
use {
    block::Block,
    chop::Chop,
    jobs::Value,
    plan::{Plan, Results},
};

/// Which outputs to compute, besides the selections. Jobs that serve none of them are dropped.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Goal {
    pub multiplier: bool,
    pub cleaner: bool,
    pub remnant: bool,
    /// The determinant of the selected rows and columns.
    pub minor: bool,
}

impl Goal {
    /// The remnant, and the multiplier and cleaner if `trafo`.
    pub fn echelon(trafo: bool) -> Self {
        Self { multiplier: trafo, cleaner: trafo, remnant: true, minor: true }
    }

    /// The multiply-adds for a matrix of full rank.
    pub fn madds(self, rows: usize, cols: usize) -> f64 {
        let (m, n, r) = (rows as f64, cols as f64, rows.min(cols) as f64);
        let part = |wanted: bool, madds: f64| if wanted { madds * r * r } else { 0.0 };
        (m * n * r - (m + n) * r * r / 2.0)
            + part(true, r / 3.0)
            + part(self.remnant, (n - r) / 2.0)
            + part(self.cleaner, (m - r) / 2.0)
            + part(self.multiplier || self.cleaner, r / 6.0)
            + part(self.multiplier, r / 2.0)
    }
}

/// The matrix to echelonise.
pub(crate) enum Input<'a> {
    Matrix(&'a Matrix),
    /// It is chopped as it is read, and each block is then updated in place.
    Stream(&'a mut dyn RowStream),
    /// The same, while its storage is given up.
    Consumed(&'a mut Matrix),
}

impl Input<'_> {
    pub fn shape(&self) -> (Field, usize, usize) {
        match self {
            Self::Matrix(a) => (a.field().clone(), a.rows(), a.cols()),
            Self::Consumed(a) => (a.field().clone(), a.rows(), a.cols()),
            Self::Stream(a) => (a.field().clone(), a.rows(), a.cols()),
        }
    }
}

/// The compact echelon form. It has the outputs that were in the goal.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub field: Field,
    pub rows: Selection,
    pub cols: Selection,
    pub multiplier: Option<Grid>,
    pub cleaner: Option<Grid>,
    pub remnant: Option<Grid>,
    pub minor: Option<u64>,
}

pub(crate) fn echelonize(computation: &Computation, input: Input, goal: Goal) -> Result<Outcome> {
    let (field, rows, cols) = input.shape();
    Matrix::check_shape(rows, cols)?;
    // Even without entries there are the selections, and tasks work on a few copies of those.
    memory::check((rows + cols) as u128 / 2, || format!("selecting among {rows} rows and {cols} columns"))?;
    let chop = match computation.options.block_size {
        _ if rows == 0 || cols == 0 => return unchopped(computation, input, goal),
        0 if computation.is_small(&field, goal.madds(rows, cols)) => {
            return unchopped(computation, input, goal);
        }
        0 => Chop::automatic(&field, rows, cols, computation.options.threads_in_use()?),
        size => Chop::with_size(rows, cols, size)?,
    };
    let plan = Plan::new(&chop, goal)?;
    if !matches!(&input, Input::Consumed(a) if !a.is_shared()) {
        memory::check(Matrix::bytes_for(&field, rows, cols), || {
            format!("eliminating a {rows} x {cols} matrix over {field}")
        })?;
    }
    let mut blocks = Vec::new();
    let mut read = |source: &mut dyn RowStream| {
        chop.rows.ranges().try_for_each(|rows| {
            let row = Grid::read_block_row(computation.cpu, source, rows.len(), &chop.cols, &|| {
                computation.poll()
            })?;
            blocks.extend(row.into_iter().map(Block::Dense));
            Ok::<_, crate::Error>(())
        })
    };
    match input {
        Input::Stream(source) => read(source)?,
        Input::Consumed(a) => read(&mut a.take()?.into_stream())?,
        Input::Matrix(a) => {
            for rows in chop.rows.ranges() {
                blocks.extend(chop.cols.ranges().map(|cols| Block::Window(a.row_range(rows.clone()), cols)));
            }
        }
    }
    for rows in chop.rows.ranges() {
        blocks.push(Block::Dense(Matrix::zero(&field, rows.len(), 0)?));
    }
    let given = (0..).zip(blocks.into_iter().map(Value::Block)).collect();
    let values = computation.run_graph(&plan, given, &plan.results.slots(), &|context, job, inputs| {
        jobs::run(context, plan.op(job), inputs, &|output| plan.is_read(job, output))
    })?;
    assemble(computation.cpu, &field, &plan.results, values)
}

/// The path of small matrices: no plan and no threads.
fn unchopped(computation: &Computation, input: Input, goal: Goal) -> Result<Outcome> {
    let a = match input {
        Input::Matrix(a) => a.clone(),
        Input::Consumed(a) => a.take()?,
        Input::Stream(source) => Matrix::from_stream(source)?,
    };
    let (field, wanted) =
        (a.field().clone(), Wanted { trafo: goal.multiplier || goal.cleaner, remnant: goal.remnant });
    let result = computation.alone(|context| echelon::ech(context, a, wanted))?;
    let (multiplier, cleaner) = result.trafo.map(|trafo| (trafo.multiplier, trafo.cleaner)).unzip();
    let keep = |wanted: bool, matrix: Option<Matrix>| matrix.filter(|_| wanted).map(Grid::single);
    Ok(Outcome {
        field,
        rows: result.rows,
        cols: result.cols,
        multiplier: keep(goal.multiplier, multiplier),
        cleaner: keep(goal.cleaner, cleaner),
        remnant: keep(goal.remnant, result.remnant),
        minor: goal.minor.then_some(result.minor),
    })
}

/// Puts the values of the plan's results together. They come in the order of [`Results::slots`].
fn assemble(
    cpu: crate::kernels::Cpu,
    field: &Field,
    results: &Results,
    values: Vec<Value>,
) -> Result<Outcome> {
    let values = &mut values.into_iter();
    let mut selections = |count: usize| values.take(count).map(Value::selection).collect::<Vec<_>>();
    let (rows, cols) = (selections(results.rows.len()), selections(results.cols.len()));
    let cuts = |parts: &[Selection], size: fn(&Selection) -> usize| Cuts::from_sizes(parts.iter().map(size));
    let mut grid = |blocks: &Option<plan::Blocks>, rows: Cuts, cols: Cuts| {
        let Some(blocks) = blocks else { return Ok(None) };
        let mut grid = Grid::zero(field, rows, cols)?;
        for (&(i, j, _), value) in blocks.iter().zip(&mut *values) {
            *grid.block_mut(i, j) = value.block().unless_zero(cpu)?;
        }
        Ok::<_, crate::Error>(Some(grid))
    };
    let (count, rest) = (Selection::count, Selection::rest);
    Ok(Outcome {
        multiplier: grid(&results.multiplier, cuts(&cols, count), cuts(&rows, count))?,
        cleaner: grid(&results.cleaner, cuts(&rows, rest), cuts(&rows, count))?,
        remnant: grid(&results.remnant, cuts(&cols, count), cuts(&cols, rest))?,
        minor: results.pivots.as_ref().map(|_| minor(field, cols.len(), values)),
        rows: Selection::concat(&rows)?,
        cols: Selection::concat(&cols)?,
        field: field.clone(),
    })
}

/// The product of the blocks' minors, with the sign of sorting their pivots by row and by column.
fn minor(field: &Field, width: usize, values: &mut impl Iterator<Item = Value>) -> u64 {
    let (mut product, mut odd, mut above) = (1, false, vec![0; width]);
    for j in (0..width).cycle() {
        let (Some(minor), Some(rows), Some(cols)) = (values.next(), values.next(), values.next()) else {
            break;
        };
        let (rows, cols) = (rows.selection(), cols.selection());
        let passed = rows.count() * (above[j + 1..].iter().sum::<usize>() % 2);
        odd ^= rows.riffle_is_odd() ^ cols.riffle_is_odd() ^ (passed % 2 == 1);
        above[j] += rows.count();
        product = field.ring().mul(product, minor.number());
    }
    if odd { field.ring().neg(product) } else { product }
}
