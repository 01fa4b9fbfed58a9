//! The Chief: the block algorithm of Linton, Nebe, Niemeyer, Parker and Thackray, "A parallel
//! algorithm for Gaussian elimination over finite fields".
//!
//! `chop` says where to cut `input`, `tasks` writes the paper's tasks into a `plan` of jobs
//! over single-assignment slots, and `jobs` carries out one job. The plan is data. This file
//! runs it in memory, job by job, and `store` runs it on disk.

mod block;
mod chop;
mod goal;
mod input;
mod jobs;
mod outcome;
mod plan;
mod tasks;
#[cfg(test)]
mod tests;

use std::collections::HashMap;

use crate::{
    Matrix, Result,
    base::memory,
    call::{Computation, Work},
    context::Context,
    echelon::{self, Wanted},
    engine::Slot,
    matrix::{Grid, Piece, Shape},
};
pub(crate) use {
    block::Block,
    chop::Chop,
    goal::Goal,
    input::Input,
    jobs::Value,
    outcome::{Outcome, assemble},
    plan::{Plan, Results, Task},
    tasks::make_plan,
};

impl Computation<'_> {
    pub fn echelonize(&self, input: Input, goal: Goal) -> Result<Outcome> {
        echelonize(self, input, goal)
    }
}

fn echelonize(computation: &Computation, input: Input, goal: Goal) -> Result<Outcome> {
    let Shape { field, rows, cols } = input.shape();
    Matrix::check_shape(rows, cols)?;
    // Even without entries there are the selections, and tasks work on a few copies of those.
    memory::check((rows + cols) as u128 / 2, || format!("selecting among {rows} rows and {cols} columns"))?;
    let (size, madds) = (computation.options.block_size, goal.madds(rows, cols));
    if rows == 0 || cols == 0 || size == 0 && computation.is_small(field, madds) {
        return unchopped(computation, input, goal);
    }
    let field = field.clone();
    let threads = if size == 0 { computation.threads_for(&field, madds)? } else { computation.threads()? };
    let chop = if size == 0 {
        Chop::automatic(&field, rows, cols, threads, goal)
    } else {
        Chop::with_size(rows, cols, size)?
    };
    let plan = make_plan(&chop, goal)?;
    computation.expect_more(surplus_madds(&chop, goal));
    if !matches!(&input, Input::Consumed(a) if !a.is_shared()) {
        memory::check(Matrix::bytes_for(&field, rows, cols), || {
            format!("eliminating a {rows} x {cols} matrix over {field}")
        })?;
    }
    let mut given = Vec::new();
    for (slot, rows) in ((chop.rows.parts() * chop.cols.parts()) as Slot..).zip(chop.rows.ranges()) {
        given.push((slot, Value::Block(Block::Dense(Matrix::zero(&field, rows.len(), 0)?))));
    }
    let (slots, execute) =
        (plan.results.slots(), |context: Context, job, inputs| plan.run_job(context, job, inputs));
    let work = Work { given, wanted: &slots, ..Work::new(&plan, &execute) };
    let values = input.feed(computation, &chop, threads, work)?;
    let values: HashMap<_, _> = slots.into_iter().zip(values).collect();
    let piece = |slot| Ok(values[&slot].clone().block().unless_zero(computation.cpu)?.map(Piece::Memory));
    let outcome = assemble(&field, &plan.results, &|slot| Ok(values[&slot].clone()), &piece)?;
    Ok(Outcome { threads, ..outcome })
}

/// The work beyond the goal's own. A block on the diagonal that has others after it is eliminated with its
/// whole transformation, which weighs when there are few.
fn surplus_madds(chop: &Chop, goal: Goal) -> f64 {
    let (rows, cols) = (chop.rows.total(), chop.cols.total());
    let side = chop.rows.range(0).len().min(chop.cols.range(0).len());
    let blocks = rows.min(cols).min(rows.max(cols) - 1) / side;
    blocks as f64 * (Goal::echelon(true).madds(side, side) - goal.madds(side, side))
}

/// The path of small matrices: no plan and no threads.
fn unchopped(computation: &Computation, input: Input, goal: Goal) -> Result<Outcome> {
    let a = input.whole()?;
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
        threads: 1,
    })
}
