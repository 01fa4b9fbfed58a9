//! Checking a result against its input in quadratic time, after Freivalds.

use std::ops::Range;

use super::{Echelon, outputs::stored};
use crate::{
    Error, ErrorKind, Field, Matrix, Natural, Options, Result, RowStream, Selection,
    arithmetic::each_band,
    base::fallible::try_with_capacity,
    call::Computation,
    chief::Outcome,
    matrix::{Grid, Rng},
    multiply,
};

/// The input is multiplied at least this many rows at a time, to make packing the vectors worthwhile.
const LEAST_HEIGHT: usize = 128;

pub(super) fn wrong(reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::WrongResult, format!("the result is wrong: {reason}"))
}

/// Checks that `echelon` is the echelon form of A, in time proportional to the size of A and of
/// the result. A right result always passes.
///
/// The defining identity is applied to t random vectors, where t is least with q^t >= 2^64: 64
/// vectors over GF(2). A wrong result that was fixed before the vectors were drawn passes with
/// probability at most 2^-64, as far as the generator behaves like chance. That the pivots are
/// the first independent rows and columns is checked exactly.
///
/// # Errors
/// [`ErrorKind::WrongResult`], naming what fails. Also if the transformation was not computed,
/// since only it proves the rank, and those of the stream.
pub fn verify(a: &mut dyn RowStream, echelon: &Echelon, seed: u64, options: &Options) -> Result<()> {
    let Outcome { field, rows, cols, .. } = &echelon.0;
    let madds = (rows.total() + rows.count()) as f64 * cols.total() as f64 * vectors(field) as f64;
    Computation::run(options, madds, |computation| computation.verify(a, &echelon.0, seed))
}

fn vectors(field: &Field) -> usize {
    if field.is_wide() { 1 } else { u64::MAX.ilog(field.order()) as usize + 1 }
}

impl Computation<'_> {
    pub fn verify(&self, a: &mut dyn RowStream, outcome: &Outcome, seed: u64) -> Result<()> {
        let Outcome { field, rows, cols, multiplier, cleaner, remnant, .. } = outcome;
        let (multiplier, cleaner, remnant) = (stored(multiplier)?, stored(cleaner)?, stored(remnant)?);
        let (m, n) = (rows.total(), cols.total());
        if (a.field(), a.rows(), a.cols()) != (field, m, n) {
            return Err(wrong(format_args!(
                "it is for a {m} x {n} matrix over {field}, not {} x {} over {}",
                a.rows(),
                a.cols(),
                a.field()
            )));
        }
        if m == 0 || n == 0 {
            // The shapes leave only one result, and the other side may be too long for any vector.
            return Ok(());
        }
        let (cpu, count) = (self.cpu, vectors(field));
        let x = Rng::new(seed).matrix(field, n, count)?;
        let mut y = Matrix::zero(field, m, count)?;
        let height = self.band_height(field, n).max(LEAST_HEIGHT);
        self.pass_over(
            ["read", "multiply", "deliver"],
            a,
            height,
            std::iter::repeat(()),
            |context, band, ()| multiply::product(context, &band, &x),
            |rows, product| y.insert(cpu, rows.start, 0, &product),
        )?;
        let ((x_pivots, x_rest), (y_pivots, y_rest)) = (x.extract_rows(cols)?, y.extract_rows(rows)?);
        let times = |grid: &Grid, b: &Matrix| {
            self.product_of_grids(grid, &Grid::single(b.clone()))?.band(cpu, 0..grid.rows.total())
        };

        let mut top = times(multiplier, &y_pivots)?;
        top.add_scaled(cpu, &Natural::ONE, &x_pivots)?;
        if top != times(remnant, &x_rest)? {
            return Err(wrong("the multiplier times the pivot rows is not the echelon form"));
        }
        if times(cleaner, &y_pivots)?.negated(cpu)? != y_rest {
            return Err(wrong("the cleaner does not clear the other rows"));
        }
        check_staircase(
            self,
            remnant,
            cols,
            |support, before| support.start >= before,
            "the pivot columns are not the first independent ones",
        )?;
        check_staircase(
            self,
            cleaner,
            &rows.complement()?,
            |support, before| support.end <= before,
            "the pivot rows are not the first independent ones",
        )
    }
}

/// Checks where the rows of a remnant or a cleaner are not zero. Row i belongs to the i-th position
/// of `own`, and `allowed` gets its support and the number of other positions before that one.
fn check_staircase(
    computation: &Computation,
    grid: &Grid,
    own: &Selection,
    allowed: fn(Range<usize>, usize) -> bool,
    reason: &str,
) -> Result<()> {
    let mut before = try_with_capacity(own.count())?;
    before.extend(own.iter().enumerate().map(|(i, position)| position - i));
    let shape = [grid.rows.total(), grid.cols.total()];
    each_band(computation, "check", &grid.field, shape, |cpu, rows| {
        let band = grid.band(cpu, rows.clone())?;
        let is_allowed =
            |(i, row): (usize, usize)| band.support(i).is_none_or(|support| allowed(support, before[row]));
        if rows.enumerate().all(is_allowed) { Ok(()) } else { Err(wrong(reason)) }
    })
    .map(drop)
}
