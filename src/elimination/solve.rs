//! Linear systems: once, by eliminating [A | B], or many times from one echelon form.
//!
//! Both ways give the same solution: the one that is zero outside the first independent rows (for
//! X A = B) or columns (for A X = B) of A.

use std::ops::Range;

use super::{Echelon, outputs::stored};
use crate::{
    Error, ErrorKind, Field, Matrix, Natural, Options, Result, RowStream, Selection, SparseMatrix,
    arithmetic::{assemble, check_room, each_band},
    call::Computation,
    chief::{Goal, Input, Outcome},
    kernels::Cpu,
    matrix::{Grid, Shape, above, beside},
    sparse::Disk,
};

#[derive(Clone, Copy)]
pub(crate) enum Side {
    Left,
    Right,
}

impl Side {
    pub(super) fn check(self, field: &Field, rows: usize, cols: usize, b: &Matrix) -> Result<()> {
        let (system, fits, side, other) = match self {
            Self::Left => ("X A = B", cols == b.cols(), "columns", "A X = B is the right"),
            Self::Right => ("A X = B", rows == b.rows(), "rows", "X A = B is the left"),
        };
        if !fits || field != b.field() {
            let need = match fits {
                true => "the same field".into(),
                false => format!("equally many {side} ({other} solve)"),
            };
            return Err(Error::invalid(format!(
                "cannot solve {system}: A is a {rows} x {cols} matrix over {field}, and B is {}; they need {need}",
                b.shape()
            )));
        }
        let [rows, cols] = self.shape(rows, cols, b);
        check_room(field, rows, cols, "a solution")
    }

    /// That of X, given that of A.
    pub(super) fn shape(self, rows: usize, cols: usize, b: &Matrix) -> [usize; 2] {
        match self {
            Self::Left => [b.rows(), rows],
            Self::Right => [cols, b.cols()],
        }
    }

    pub(super) fn madds(self, rows: usize, cols: usize, b: &Matrix) -> f64 {
        match self {
            Self::Left => Goal::REMNANT.madds(cols, rows + b.rows()),
            Self::Right => Goal::REMNANT.madds(rows, cols + b.cols()),
        }
    }

    /// The error for the first row or column of B that is out of reach.
    fn no_solution(self, index: usize) -> Error {
        let (system, line) = match self {
            Self::Left => ("X A = B", "row"),
            Self::Right => ("A X = B", "column"),
        };
        let message =
            format!("{system} has no solution: {line} {index} (from 0) of B is not in the {line} space of A");
        Error::new(ErrorKind::NoSolution, message)
    }
}

/// An X with X A = B: the one that is zero outside the first independent rows of A. No
/// transformation is computed. For many systems with one A, see [`Echelon::solve_left`].
///
/// # Errors
/// [`ErrorKind::NoSolution`] if there is none. Also if the fields or shapes do not fit, and as
/// for [`echelonize`](crate::echelonize).
pub fn solve_left(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    solve(Side::Left, Input::Matrix(a), b, None, options)
}

/// An X with A X = B: the one that is zero outside the pivot columns of A. No transformation is
/// computed. For many systems with one A, see [`Echelon::solve_right`].
///
/// # Errors
/// As for [`solve_left`].
pub fn solve_right(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    solve(Side::Right, Input::Matrix(a), b, None, options)
}

pub(crate) fn solve(
    side: Side,
    a: Input,
    b: &Matrix,
    disk: Option<&dyn Disk>,
    options: &Options,
) -> Result<Matrix> {
    let Shape { field, rows, cols } = a.shape();
    side.check(field, rows, cols, b)?;
    Computation::run(options, side.madds(rows, cols, b), |computation| computation.solve(side, a, b, disk))
}

impl Computation<'_> {
    pub fn solve(&self, side: Side, a: Input, b: &Matrix, disk: Option<&dyn Disk>) -> Result<Matrix> {
        match side {
            Side::Left => self.solve_left(a, b, disk),
            Side::Right => self.solve_right(a, b, disk),
        }
    }

    pub fn solve_left(&self, a: Input, b: &Matrix, disk: Option<&dyn Disk>) -> Result<Matrix> {
        let no_solution = |index| Side::Left.no_solution(index);
        let sparse = |a: &SparseMatrix| {
            let x = self.solve_sparse(&a.transpose()?, &self.transpose(b)?, disk, &no_solution)?;
            x.map(|x| self.transpose(&x)).transpose()
        };
        let dense = |a: Input| match (a, disk) {
            (Input::Stream(a), Some(disk)) => self.solve_stacked(disk, a, b),
            (a, _) => {
                let x = self.solve_augmented(Side::Left, self.transpose(&a.whole()?)?, self.transpose(b)?)?;
                self.transpose(&x)
            }
        };
        self.sparse_or_dense(a, Goal::REMNANT, disk, sparse, dense)
    }

    pub fn solve_right(&self, a: Input, b: &Matrix, disk: Option<&dyn Disk>) -> Result<Matrix> {
        let no_solution = |index| Side::Right.no_solution(index);
        let sparse = |a: &SparseMatrix| self.solve_sparse(a, b, disk, &no_solution);
        let dense = |a: Input| match (a, disk) {
            (Input::Stream(a), Some(disk)) => {
                let outcome = disk.echelonize_whole(self, &mut beside(self.cpu, a, b), Goal::REMNANT)?;
                self.solution_in_remnant(Side::Right, outcome, b.cols())
            }
            (a, _) => self.solve_augmented(Side::Right, a.whole()?, b.clone()),
        };
        self.sparse_or_dense(a, Goal::REMNANT, disk, sparse, dense)
    }

    /// Solves A X = B by eliminating [A | B].
    fn solve_augmented(&self, side: Side, a: Matrix, b: Matrix) -> Result<Matrix> {
        let outcome =
            self.echelonize(Input::Stream(&mut beside(self.cpu, &mut a.stream(), &b)), Goal::REMNANT)?;
        let k = b.cols();
        drop((a, b));
        self.solution_in_remnant(side, outcome, k)
    }

    /// That solution is in the last k columns of the remnant, where B has k columns.
    fn solution_in_remnant(&self, side: Side, outcome: Outcome, k: usize) -> Result<Matrix> {
        let (field, n) = (&outcome.field, outcome.cols.total() - k);
        if let Some(col) = outcome.cols.iter().find(|&col| col >= n) {
            return Err(side.no_solution(col - n));
        }
        let (remnant, rank) = (stored(&outcome.remnant)?, outcome.cols.count());
        let values = assemble(self, field, [rank, k], |cpu, rows| {
            remnant.band(cpu, rows)?.col_range(cpu, n - rank..n - rank + k)?.negated(cpu)
        })?;
        Matrix::riffle_rows(
            &Selection::new(n, outcome.cols.iter())?,
            values,
            Matrix::zero(field, n - rank, k)?,
        )
    }

    /// Solves X A = B from the last rows of the cleaner of A above B. So A need not be held to be transposed.
    fn solve_stacked(&self, disk: &dyn Disk, a: &mut dyn RowStream, b: &Matrix) -> Result<Matrix> {
        let (m, goal) = (a.rows(), Goal { cleaner: true, ..Goal::default() });
        let outcome = disk.echelonize_whole(self, &mut above(a, b), goal)?;
        if let Some(row) = outcome.rows.iter().find(|&row| row >= m) {
            return Err(Side::Left.no_solution(row - m));
        }
        let (cleaner, rank) = (stored(&outcome.cleaner)?, outcome.rows.count());
        let values = assemble(self, b.field(), [b.rows(), rank], |cpu, rows| {
            cleaner.band(cpu, m - rank + rows.start..m - rank + rows.end)?.negated(cpu)
        })?;
        self.with_zero_cols(values, &Selection::new(m, outcome.rows.iter())?.complement()?)
    }
}

/// The least that `locate` finds in the rows of `rest + product` that are not zero, given a row's
/// number and its support. `rest` makes a band of that term.
fn first_difference(
    computation: &Computation,
    product: &Grid,
    rest: impl Fn(Cpu, Range<usize>) -> Result<Matrix> + Sync,
    locate: fn(usize, Range<usize>) -> usize,
) -> Result<Option<usize>> {
    let (rows, cols) = (product.rows.total(), product.cols.total());
    // Without columns, there may be too many rows to count through.
    let shape = [if cols == 0 { 0 } else { rows }, cols];
    let found = each_band(computation, "compare", &product.field, shape, |cpu, rows| {
        let mut sum = rest(cpu, rows.clone())?;
        sum.add_scaled(cpu, &Natural::ONE, &product.band(cpu, rows.clone())?)?;
        Ok(rows.enumerate().filter_map(|(i, row)| Some(locate(row, sum.support(i)?))).min())
    })?;
    Ok(found.into_iter().flatten().min())
}

impl Echelon {
    /// What [`solve_left`] gives, by two products.
    ///
    /// # Errors
    /// As there, and if the transformation was not computed.
    pub fn solve_left(&self, b: &Matrix, options: &Options) -> Result<Matrix> {
        let (rows, cols) = (self.pivot_rows(), self.pivot_cols());
        Side::Left.check(self.field(), rows.total(), cols.total(), b)?;
        let madds = b.rows() as f64 * b.cols() as f64 * self.rank() as f64;
        Computation::run(options, madds, |computation| self.solve_left_in(computation, b))
    }

    pub(crate) fn solve_left_in(&self, computation: &Computation, b: &Matrix) -> Result<Matrix> {
        let (rows, cols) = (self.pivot_rows(), self.pivot_cols());
        let (multiplier, remnant) = (stored(&self.0.multiplier)?, stored(&self.0.remnant)?);
        let (other_rows, other_cols) = (rows.complement()?, cols.complement()?);
        let at_pivots = Grid::single(computation.keep_cols(b, cols)?);
        let rest = |cpu, band| b.row_range(band).select_cols(cpu, &other_cols);
        let product = computation.product_of_grids(&at_pivots, remnant)?;
        if let Some(row) = first_difference(computation, &product, rest, |row, _| row)? {
            return Err(Side::Left.no_solution(row));
        }
        let product = computation.product_of_grids(&at_pivots, multiplier)?;
        drop(at_pivots);
        assemble(computation, self.field(), [b.rows(), rows.total()], |cpu, band| {
            Matrix::riffle_cols(cpu, &other_rows, None, product.band(cpu, band)?.negated(cpu)?)
        })
    }

    /// What [`solve_right`] gives, by two products.
    ///
    /// # Errors
    /// As there, and if the transformation was not computed.
    pub fn solve_right(&self, b: &Matrix, options: &Options) -> Result<Matrix> {
        let (rows, cols) = (self.pivot_rows(), self.pivot_cols());
        Side::Right.check(self.field(), rows.total(), cols.total(), b)?;
        let madds = b.rows() as f64 * b.cols() as f64 * self.rank() as f64;
        Computation::run(options, madds, |computation| self.solve_right_in(computation, b))
    }

    pub(crate) fn solve_right_in(&self, computation: &Computation, b: &Matrix) -> Result<Matrix> {
        let (rows, cols) = (self.pivot_rows(), self.pivot_cols());
        let (multiplier, cleaner) = (stored(&self.0.multiplier)?, stored(&self.0.cleaner)?);
        let (at_pivots, rest) = b.clone().extract_rows(rows)?;
        let at_pivots = Grid::single(at_pivots);
        let product = computation.product_of_grids(cleaner, &at_pivots)?;
        let rest = |_, band| Ok(rest.row_range(band));
        if let Some(col) = first_difference(computation, &product, rest, |_, support| support.start)? {
            return Err(Side::Right.no_solution(col));
        }
        let product = computation.product_of_grids(multiplier, &at_pivots)?;
        drop(at_pivots);
        let values = assemble(computation, self.field(), [self.rank(), b.cols()], |cpu, band| {
            product.band(cpu, band)?.negated(cpu)
        })?;
        Matrix::riffle_rows(cols, values, Matrix::zero(self.field(), cols.rest(), b.cols())?)
    }
}
