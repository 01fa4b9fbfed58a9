//! Solving A X = B for a sparse A and a dense B.

use std::sync::Arc;

use super::{
    columns::{Columns, Problem},
    cost::Aim,
    disk::{Disk, Step},
    eliminator::Eliminator,
    empty_lines::{Lines, is_mostly_empty, shrunk, with_zero_rows},
    program::{Program, Slot, ZERO},
    reduction::{Order, Reduction},
    rows::Rows,
    schur::Eliminated,
};
use crate::{
    Error, Matrix, Result, Selection, SparseMatrix,
    base::fallible::{try_collect, try_filled},
    call::Computation,
    chief::{Goal, Input},
    matrix::Codes,
};

/// The error for the first column of B that is out of reach.
type NoSolution<'a> = &'a dyn Fn(usize) -> Error;

impl Computation<'_> {
    /// The X that is zero outside the first independent columns of A, unless the Chief alone would be faster.
    pub fn solve_sparse(
        &self,
        a: &SparseMatrix,
        b: &Matrix,
        disk: Option<&dyn Disk>,
        no_solution: NoSolution,
    ) -> Result<Option<Matrix>> {
        disk.map_or(Ok(()), |disk| disk.begin(a))?;
        if b.cols() == 0 {
            return Matrix::zero(a.field(), a.cols(), 0).map(Some);
        }
        Codes::scoped(a.field(), |codes| {
            let eliminator = Eliminator::new(self, codes, disk)?;
            let time_to_beat = eliminator.time_to_beat([a.rows(), a.cols() + b.cols()], Goal::REMNANT);
            if !is_mostly_empty(a) {
                return eliminator.solve(a, b, time_to_beat, no_solution);
            }
            // An empty row of A matters only where B has an entry.
            let in_b = (0..b.rows() as u32).filter(|&row| b.support(row as usize).is_some());
            let rows = Lines::new(a.rows(), a.list().iter().map(|entry| entry.row).chain(in_b))?;
            let (cols, b) = (Lines::cols_of(a)?, b.select_rows(&rows.selection()?)?);
            let x = eliminator.solve(&shrunk(a, &rows, &cols)?, &b, time_to_beat, no_solution)?;
            x.map(|x| with_zero_rows(x, &cols)).transpose()
        })
    }
}

impl Eliminator<'_> {
    fn solve(
        &self,
        a: &SparseMatrix,
        b: &Matrix,
        time_to_beat: f64,
        no_solution: NoSolution,
    ) -> Result<Option<Matrix>> {
        let aim = Aim { goal: Goal::REMNANT, sides: b.cols() };
        let problem = Problem {
            a: Arc::new(Rows::of(a, self.codes)?),
            aim,
            least_nullity: a.cols().saturating_sub(a.rows()),
            time_to_beat,
        };
        let eliminate = |reduction, goal| self.eliminate_system(reduction, b, goal, no_solution);
        let Some(eliminated) = self.in_order(problem, eliminate)? else { return Ok(None) };
        self.computation.options.record_phases(eliminated.phases());
        let x = self.some_solution(&eliminated, b)?;
        if eliminated.reduction.order == Order::Leading || eliminated.rank() == a.cols() {
            return Ok(Some(x));
        }
        self.canonical_solution(x, self.columns(&eliminated, true)?).map(Some)
    }

    /// Eliminates [S | T], where S is the remainder and T has its rows' residuals while its unknowns are zero.
    fn eliminate_system(
        &self,
        reduction: Reduction,
        b: &Matrix,
        goal: Goal,
        no_solution: NoSolution,
    ) -> Result<Eliminated> {
        let disk = self.disk_for(&reduction.remainder);
        let reduction = match disk {
            Some(disk) => self.settled(disk, reduction, Step::Cols, true)?,
            None => reduction,
        };
        let (sides, first_bad) = self.sides_of_remainder(&reduction, b)?;
        let outcome = match disk {
            Some(disk) => self.eliminate_on_disk(disk, &reduction, Some(&sides), Step::Cols, goal)?,
            None => {
                self.check_remainder(&reduction.remainder, 2)?;
                let mut system = self.computation.augment(&[&self.remainder(&reduction)?, &sides])?;
                self.computation.echelonize(Input::Consumed(&mut system), goal)?
            }
        };
        let in_sides = outcome.cols.iter().find_map(|col| col.checked_sub(reduction.remainder.cols.len()));
        match first_bad.into_iter().chain(in_sides).min() {
            Some(col) => Err(no_solution(col)),
            None => Ok(Eliminated { reduction, outcome }),
        }
    }

    /// That T, and the first column of B that the rows outside the remainder rule out.
    fn sides_of_remainder(&self, reduction: &Reduction, b: &Matrix) -> Result<(Matrix, Option<usize>)> {
        let mut program = Program::new(self.scalars(), 0, b.rows())?;
        let mut unknowns = try_filled(ZERO, reduction.active.cols())?;
        let mut residuals = substitute(&mut program, reduction, &mut unknowns)?;
        for (pivot, _) in reduction.pivots() {
            residuals[pivot.row as usize] = ZERO;
        }
        for &row in &reduction.remainder.rows {
            let residual = &mut residuals[row as usize];
            *residual = program.residual(reduction.active.row(row as usize), &unknowns, *residual)?;
        }
        // Any other row is zero in A, and so must be in B.
        let in_remainder =
            Selection::new(b.rows(), reduction.remainder.rows.iter().map(|&row| row as usize))?;
        let (sides, others) = self.run(&program, b, &residuals)?.extract_rows(&in_remainder)?;
        let first_bad = (0..others.rows()).filter_map(|row| Some(others.support(row)?.start)).min();
        Ok((sides, first_bad))
    }

    /// The solution that is zero outside the pivot columns.
    fn some_solution(&self, eliminated: &Eliminated, b: &Matrix) -> Result<Matrix> {
        let end = eliminated.outcome.cols.rest();
        let in_remainder = self.dense_remnant(eliminated, end - b.cols()..end)?;
        let given = self.computation.stack(self.field, b.cols(), &[b, &in_remainder])?;
        let mut program = Program::new(self.scalars(), 0, given.rows())?;
        let mut unknowns = try_filled(ZERO, eliminated.reduction.active.cols())?;
        for (index, col) in eliminated.dense_pivot_cols().enumerate() {
            unknowns[col] = program.given(b.rows() + index);
        }
        substitute(&mut program, &eliminated.reduction, &mut unknowns)?;
        self.run(&program, &given, &unknowns)
    }

    /// A solution, less the null vectors that make it zero at the dependent columns.
    fn canonical_solution(&self, x: Matrix, Columns { pivots, remnant }: Columns) -> Result<Matrix> {
        let (at_pivots, at_others) = x.extract_rows(&pivots)?;
        let zero = Matrix::zero(self.field, at_others.rows(), at_others.cols())?;
        let (remnant, negated) =
            (remnant.expect("it was asked for"), at_others.negated(self.computation.cpu)?);
        Matrix::riffle_rows(&pivots, self.computation.add_product(at_pivots, &remnant, &negated)?, zero)
    }
}

/// Adds the steps that find the unknowns of the sparse pivots, where the first given vectors are the right-hand
/// sides. It returns each row's right-hand side after the row operations.
fn substitute(program: &mut Program, reduction: &Reduction, unknowns: &mut [Slot]) -> Result<Vec<Slot>> {
    let mut sides = try_collect((0..reduction.active.rows()).map(|row| program.given(row)))?;
    if let Some(multiples) = &reduction.cheap.multiples {
        // A pivot's row gets multiples only of earlier ones, and the other rows give none.
        let (added, pivots) = (multiples.transposed()?, &reduction.cheap.pivots);
        let pivot_rows = || pivots.iter().map(|pivot| pivot.row as usize);
        let others = Selection::new(sides.len(), pivot_rows())?.complement()?;
        for row in pivot_rows().chain(others.iter()) {
            let terms = added.row(row).iter().map(|term| (sides[pivots[term.at()].row as usize], term.code));
            sides[row] = program.sum(terms.chain([(sides[row], 1)]))?;
        }
    }
    for (pivot, row) in reduction.pivots().rev() {
        program.substitute(pivot, row, unknowns, sides[pivot.row as usize])?;
    }
    Ok(sides)
}
