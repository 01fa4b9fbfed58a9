//! The Chief's three steps and its tasks, in the paper's notation. Running them writes the plan.
//!
//! A data package that the paper leaves uninitialised is `None` here, and a CPY that would only
//! rename a slot is left out.

use super::{
    Chop, Goal,
    jobs::Op,
    plan::{Blocks, Plan, Results, Task},
};
use crate::{Result, engine::Slot};

/// The row operations of one ClearDown.
#[derive(Clone, Copy)]
struct A {
    m: Slot,
    k: Slot,
    rho: Slot,
    lambda: Slot,
    minor: Slot,
    /// The components A and E, which the first block row does not have.
    earlier: Option<(Slot, Slot)>,
}

/// The echelon form of the top of a block column: its remnant and its pivot columns.
#[derive(Clone, Copy)]
struct D {
    r: Slot,
    gamma: Slot,
}

/// The pivot rows of a block row so far, and which of them are the newest.
#[derive(Clone, Copy)]
struct E {
    rho: Slot,
    delta: Slot,
}

/// Adds jobs to one task.
struct Writer<'a> {
    plan: &'a mut Plan,
    task: Task,
}

impl<'a> Writer<'a> {
    fn new(plan: &'a mut Plan, task: Task) -> Self {
        Self { plan, task }
    }

    fn job<const N: usize>(&mut self, op: Op, inputs: &[Slot]) -> [Slot; N] {
        self.plan.job(self.task, op, inputs)
    }

    fn one(&mut self, op: Op, inputs: &[Slot]) -> Slot {
        self.job::<1>(op, inputs)[0]
    }

    fn clear_down(&mut self, c: Slot, d: Option<D>) -> (D, A) {
        let Some(d) = d else {
            let [m, k, r, rho, gamma, minor] = self.job(Op::Ech, &[c]);
            let [gamma, lambda] = self.job(Op::Un0, &[gamma]);
            return (D { r, gamma }, A { m, k, rho, lambda, minor, earlier: None });
        };
        let [a, rest] = self.job(Op::Cex, &[c, d.gamma]);
        let h = self.one(Op::Mad, &[rest, a, d.r]);
        let [m, k, r, rho, gamma, minor] = self.job(Op::Ech, &[h]);
        let [e, old] = self.job(Op::Cex, &[d.r, gamma]);
        let old = self.one(Op::Mad, &[old, e, r]);
        let [gamma, lambda] = self.job(Op::Unh, &[d.gamma, gamma]);
        let r = self.one(Op::Rrf, &[lambda, old, r]);
        (D { r, gamma }, A { m, k, rho, lambda, minor, earlier: Some((a, e)) })
    }

    fn extend(&mut self, a: A, e: Option<E>) -> E {
        let [rho, delta] = match e {
            Some(e) => self.job(Op::Unh, &[e.rho, a.rho]),
            None => self.job(Op::Un0, &[a.rho]),
        };
        E { rho, delta }
    }

    /// Lines (1) to (6) of UpdateRow, which give the new C and B. A missing B is zero. With
    /// `identity`, the selected rows of C have an identity matrix in those columns.
    fn update_row(&mut self, a: A, c: Slot, b: Option<Slot>, identity: Option<Slot>) -> (Slot, Slot) {
        let z = a.earlier.zip(b).map_or(c, |((a, _), b)| self.one(Op::Mad, &[c, a, b]));
        let [v, w] = self.job(Op::Rex, &[z, a.rho]);
        let v = identity.map_or(v, |delta| self.one(Op::Adi, &[v, delta]));
        let x = self.one(Op::Mul, &[a.m, v]);
        let s = a.earlier.map(|(_, e)| match b {
            Some(b) => self.one(Op::Mad, &[b, e, x]),
            None => self.one(Op::Mul, &[e, x]),
        });
        let b = s.map_or(x, |s| self.one(Op::Rrf, &[a.lambda, s, x]));
        (self.one(Op::Mad, &[w, a.k, v]), b)
    }

    /// M is missing exactly when h = i, where K takes on columns of the identity.
    fn update_row_trafo(&mut self, a: A, k: Slot, m: Option<Slot>, e: E) -> (Slot, Slot) {
        let k = self.one(Op::Crz, &[k, e.delta]);
        self.update_row(a, k, m, m.is_none().then_some(e.delta))
    }

    fn row_lengthen(&mut self, m: Slot, e1: E, e2: E) -> Slot {
        let lambda = self.one(Op::Mkr, &[e1.rho, e2.rho]);
        self.one(Op::Crz, &[m, lambda])
    }

    fn copy(&mut self, d: D) -> Slot {
        self.one(Op::Cpy, &[d.r])
    }

    fn pre_clear_up(&mut self, b: Slot, d: D) -> [Slot; 2] {
        self.job(Op::Cex, &[b, d.gamma])
    }

    fn clear_up(&mut self, r: Slot, x: Slot, m: Slot) -> Slot {
        self.one(Op::Mad, &[r, x, m])
    }
}

/// Data packages with two indices.
struct Table<T> {
    packages: Vec<Option<T>>,
    cols: u32,
}

impl<T: Copy> Table<T> {
    fn new(rows: u32, cols: u32) -> Self {
        Self { packages: vec![None; (rows * cols) as usize], cols }
    }

    fn get(&self, row: u32, col: u32) -> Option<T> {
        self.packages[(row * self.cols + col) as usize]
    }

    fn at(&self, row: u32, col: u32) -> T {
        self.get(row, col).expect("an earlier task writes this package")
    }

    fn set(&mut self, row: u32, col: u32, value: T) {
        self.packages[(row * self.cols + col) as usize] = Some(value);
    }
}

impl Table<Slot> {
    fn blocks(&self) -> Blocks {
        let cols = self.cols as usize;
        self.packages
            .iter()
            .enumerate()
            .filter_map(|(at, slot)| Some((at / cols, at % cols, (*slot)?)))
            .collect()
    }
}

/// The jobs that reach a goal for a matrix that is chopped like this.
pub(crate) fn make_plan(chop: &Chop, goal: Goal) -> Result<Plan> {
    let mut plan = Plan::empty(chop)?;
    plan.results = the_chief(&mut plan, chop.rows.parts(), chop.cols.parts(), goal);
    plan.prune()?;
    Ok(plan)
}

/// Writes the tasks for a x b blocks.
fn the_chief(plan: &mut Plan, a: usize, b: usize, goal: Goal) -> Results {
    let (a, b, trafo) = (a as u32, b as u32, goal.multiplier || goal.cleaner);
    let (mut d, mut e, mut pivots) = (Table::new(1, b), Table::new(a, b), Vec::new());
    let (mut above, mut cleaner, mut multiplier) = (Table::new(b, b), Table::new(a, a), Table::new(b, a));

    // Step 1 brings the matrix to block upper triangular form. `above` is the paper's B.
    for i in 0..a {
        let mut c: Vec<Slot> = (i * b..(i + 1) * b).collect();
        for j in 0..b {
            let (new_d, ops) =
                Writer::new(plan, Task::ClearDown { i, j }).clear_down(c[j as usize], d.get(0, j));
            d.set(0, j, new_d);
            let before = j.checked_sub(1).map(|j| e.at(i, j));
            e.set(i, j, Writer::new(plan, Task::Extend { i, j }).extend(ops, before));
            pivots.push([ops.minor, e.at(i, j).delta, ops.lambda]);
            for k in j + 1..b {
                let mut task = Writer::new(plan, Task::UpdateRow { i, j, k });
                let (new_c, new_b) = task.update_row(ops, c[k as usize], above.get(j, k), None);
                c[k as usize] = new_c;
                above.set(j, k, new_b);
            }
            for h in (0..=i).filter(|_| trafo) {
                let mut task = Writer::new(plan, Task::UpdateRowTrafo { i, j, h });
                let k = cleaner.get(i, h).unwrap_or(a * b + i);
                let (new_k, new_m) = task.update_row_trafo(ops, k, multiplier.get(j, h), e.at(h, j));
                cleaner.set(i, h, new_k);
                multiplier.set(j, h, new_m);
            }
        }
    }

    // Step 2 gives all blocks in a block column of M the same columns.
    for j in (0..b).filter(|_| trafo) {
        for h in 0..a {
            let mut task = Writer::new(plan, Task::RowLengthen { j, h });
            multiplier.set(j, h, task.row_lengthen(multiplier.at(j, h), e.at(h, j), e.at(h, b - 1)));
        }
    }

    // Step 3 clears upwards.
    let mut remnant = Table::new(b, b);
    for k in 0..b {
        remnant.set(k, k, Writer::new(plan, Task::Copy { k }).copy(d.at(0, k)));
    }
    for k in (0..b).rev() {
        for j in 0..k {
            let [x, r] =
                Writer::new(plan, Task::PreClearUp { j, k }).pre_clear_up(above.at(j, k), d.at(0, k));
            remnant.set(j, k, r);
            for l in k..b {
                let mut task = Writer::new(plan, Task::ClearUp { j, k, l });
                remnant.set(j, l, task.clear_up(remnant.at(j, l), x, remnant.at(k, l)));
            }
            for h in (0..a).filter(|_| trafo) {
                let mut task = Writer::new(plan, Task::ClearUpTrafo { j, k, h });
                multiplier.set(j, h, task.clear_up(multiplier.at(j, h), x, multiplier.at(k, h)));
            }
        }
    }

    Results {
        rows: (0..a).map(|i| e.at(i, b - 1).rho).collect(),
        cols: (0..b).map(|j| d.at(0, j).gamma).collect(),
        multiplier: goal.multiplier.then(|| multiplier.blocks()),
        cleaner: goal.cleaner.then(|| cleaner.blocks()),
        remnant: goal.remnant.then(|| remnant.blocks()),
        pivots: goal.minor.then_some(pivots),
    }
}
