//! Checking a result against its input in quadratic time, after Freivalds.

use std::ops::Range;

use super::{Echelon, outputs::stored};
use crate::{
    Error, ErrorKind, Field, Matrix, Options, Result, RowStream, Selection,
    call::Computation,
    chief::Outcome,
    kernels::Cpu,
    matrix::{Grid, Rng, band_height, bands},
    multiply,
};

/// The input is multiplied this many bands at a time, to make packing the vectors worthwhile.
const BANDS_AT_ONCE: usize = 256;

fn wrong(reason: impl std::fmt::Display) -> Error {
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
    let Outcome { field, rows, cols, multiplier, cleaner, remnant, .. } = &echelon.0;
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
    let count = u64::MAX.ilog(field.order()) as usize + 1;
    let madds = |rows: usize| rows as f64 * n as f64 * count as f64;
    Computation::run(options, madds(m + rows.count()), |computation| {
        if m == 0 || n == 0 {
            // The shapes leave only one result, and the other side may be too long for any vector.
            return Ok(());
        }
        let cpu = computation.cpu;
        let x = Rng::new(seed).matrix(field, n, count)?;
        let mut y = Matrix::zero(field, m, count)?;
        let height = band_height(field, n).saturating_mul(BANDS_AT_ONCE);
        for first in (0..m).step_by(height) {
            let band = Matrix::next_band(a, height.min(m - first))?;
            y.insert(
                cpu,
                first,
                0,
                &computation
                    .together(field, madds(band.rows()), |context| multiply::product(context, &band, &x))?,
            )?;
        }
        let ((x_pivots, x_rest), (y_pivots, y_rest)) = (x.extract_rows(cols)?, y.extract_rows(rows)?);
        let times = |grid: &Grid, b: &Matrix| {
            computation.together(field, madds(grid.rows.total()), |context| grid.times(context, b))
        };

        let mut top = times(multiplier, &y_pivots)?;
        top.add_multiple(cpu, 1, &x_pivots)?;
        if top != times(remnant, &x_rest)? {
            return Err(wrong("the multiplier times the pivot rows is not the echelon form"));
        }
        if times(cleaner, &y_pivots)?.negated(cpu)? != y_rest {
            return Err(wrong("the cleaner does not clear the other rows"));
        }
        check_staircase(
            computation,
            field,
            remnant,
            cols,
            |support, before| support.start >= before,
            "the pivot columns are not the first independent ones",
        )?;
        check_staircase(
            computation,
            field,
            cleaner,
            &rows.complement()?,
            |support, before| support.end <= before,
            "the pivot rows are not the first independent ones",
        )
    })
}

/// Checks where the rows of a remnant or a cleaner are not zero. Row i belongs to the i-th position
/// of `own`, and `allowed` gets its support and the number of other positions before that one.
fn check_staircase(
    computation: &Computation,
    field: &Field,
    grid: &Grid,
    own: &Selection,
    allowed: fn(Range<usize>, usize) -> bool,
    reason: &str,
) -> Result<()> {
    let mut before = own.iter().enumerate().map(|(i, position)| position - i);
    for rows in bands(field, 0..grid.rows.total(), grid.cols.total()) {
        computation.poll()?;
        let band = grid.band(computation.cpu, rows)?;
        for (row, before) in (0..band.rows()).zip(&mut before) {
            if band.support(row).is_some_and(|support| !allowed(support, before)) {
                return Err(wrong(reason));
            }
        }
    }
    Ok(())
}

impl Echelon {
    /// An echelon form from its compact outputs, such as those of an earlier run. Only their
    /// shapes are checked; [`verify`] checks the rest.
    ///
    /// # Errors
    /// [`ErrorKind::WrongResult`] if the fields or shapes do not fit.
    pub fn from_compact(
        rows: Selection,
        cols: Selection,
        multiplier: &Matrix,
        cleaner: &Matrix,
        remnant: &Matrix,
    ) -> Result<Self> {
        let (field, rank) = (multiplier.field(), rows.count());
        if cols.count() != rank {
            return Err(wrong(format_args!("{rank} rows but {} columns are selected", cols.count())));
        }
        let part = |name: &str, matrix: &Matrix, rows: usize, cols: usize| {
            if (matrix.field(), matrix.rows(), matrix.cols()) != (field, rows, cols) {
                return Err(wrong(format_args!(
                    "the {name} is {}, not {rows} x {cols} over {field}",
                    matrix.shape()
                )));
            }
            Ok(Some(Grid::single(matrix.clone())))
        };
        Ok(Self(Outcome {
            field: field.clone(),
            multiplier: part("multiplier", multiplier, rank, rank)?,
            cleaner: part("cleaner", cleaner, rows.rest(), rank)?,
            remnant: part("remnant", remnant, rank, cols.rest())?,
            minor: None,
            rows,
            cols,
        }))
    }

    /// An echelon form from [`Output::Rref`](crate::Output::Rref) and
    /// [`Output::Trafo`](crate::Output::Trafo). Their zeros and ones are checked exactly;
    /// [`verify`] checks the rest.
    ///
    /// # Errors
    /// [`ErrorKind::WrongResult`] if they do not have the form of those outputs.
    pub fn from_ordinary(rref: &Matrix, trafo: &Matrix) -> Result<Self> {
        let (cpu, m) = (Cpu::from_environment()?, rref.rows());
        if (trafo.field(), trafo.rows(), trafo.cols()) != (rref.field(), m, m) {
            return Err(wrong(format_args!(
                "the transformation is {}, but the echelon form is {}",
                trafo.shape(),
                rref.shape()
            )));
        }
        let rank = (0..m).take_while(|&row| rref.support(row).is_some()).count();
        let (top, relations) = (rref.row_range(0..rank), trafo.row_range(rank..m));
        let (cols, remnant) = (unit_columns(cpu, &top, |support| support.start)?
            .filter(|_| rref.row_range(rank..m).is_zero()))
        .ok_or_else(|| wrong("the echelon form is not reduced"))?;
        let misshapen =
            || wrong("the transformation is not zero above an identity in the columns of the dependent rows");
        let (dependent, cleaner) =
            unit_columns(cpu, &relations, |support| support.end - 1)?.ok_or_else(misshapen)?;
        let (zero, multiplier) = trafo.row_range(0..rank).extract_cols(cpu, &dependent)?;
        if !zero.is_zero() {
            return Err(misshapen());
        }
        Self::from_compact(
            dependent.complement()?,
            cols,
            &multiplier.negated(cpu)?,
            &cleaner,
            &remnant.negated(cpu)?,
        )
    }
}

/// If the columns that `pick` finds in the rows' supports form an identity matrix: those columns,
/// and the matrix without them.
fn unit_columns(
    cpu: Cpu,
    a: &Matrix,
    pick: fn(std::ops::Range<usize>) -> usize,
) -> Result<Option<(Selection, Matrix)>> {
    let selection = Selection::new(a.cols(), (0..a.rows()).filter_map(|row| a.support(row).map(pick)))?;
    let (units, rest) = a.clone().extract_cols(cpu, &selection)?;
    let is_unit = |i| units.support(i) == Some(i..i + 1) && units.get(i, i) == Ok(1);
    Ok((0..a.rows()).all(is_unit).then_some((selection, rest)))
}
