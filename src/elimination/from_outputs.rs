//! Echelon forms from their outputs, such as those of an earlier run.

use std::ops::Range;

use super::{Echelon, verify::wrong};
use crate::{
    ErrorKind, Matrix, Natural, Options, Result, Selection,
    arithmetic::{assemble, each_band},
    base::fallible::try_with_capacity,
    call::Computation,
    chief::Outcome,
    matrix::Grid,
};

impl Echelon {
    /// An echelon form from its compact outputs, such as those of an earlier run. Only their
    /// shapes are checked; [`verify`](crate::verify) checks the rest.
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
            threads: 1,
            rows,
            cols,
        }))
    }

    /// An echelon form from [`Output::Rref`](crate::Output::Rref) and
    /// [`Output::Trafo`](crate::Output::Trafo). Their zeros and ones are checked exactly;
    /// [`verify`](crate::verify) checks the rest.
    ///
    /// # Errors
    /// [`ErrorKind::WrongResult`] if they do not have the form of those outputs.
    pub fn from_ordinary(rref: &Matrix, trafo: &Matrix) -> Result<Self> {
        Self::from_ordinary_with(rref, trafo, &Options::new().threads(1))
    }

    /// [`Echelon::from_ordinary`] on the threads of the options.
    ///
    /// # Errors
    /// As there, and if the computation is cancelled.
    pub fn from_ordinary_with(rref: &Matrix, trafo: &Matrix, options: &Options) -> Result<Self> {
        let m = rref.rows();
        if (trafo.field(), trafo.rows(), trafo.cols()) != (rref.field(), m, m) {
            return Err(wrong(format_args!(
                "the transformation is {}, but the echelon form is {}",
                trafo.shape(),
                rref.shape()
            )));
        }
        let unreduced = "the echelon form is not reduced";
        let misshapen =
            "the transformation is not zero above an identity in the columns of the dependent rows";
        // At full rank there are three passes over the echelon form, and two over the transformation.
        Computation::run(options, 5.0 * m as f64, |computation| {
            let starts = ends_of_rows(computation, rref, |support| support.start)?;
            let rank = starts.iter().take_while(|start| start.is_some()).count();
            if starts[rank..].iter().any(Option::is_some) {
                return Err(wrong(unreduced));
            }
            let relations = trafo.row_range(rank..m);
            let ends = ends_of_rows(computation, &relations, |support| support.end - 1)?;
            let rising = |total, positions: &[Option<usize>], reason| {
                let positions = positions.iter().map(|position| position.unwrap_or(usize::MAX));
                Selection::from_positions(total, positions).map_err(|error| match error.kind() {
                    ErrorKind::InvalidArgument => wrong(reason),
                    _ => error,
                })
            };
            let cols = rising(rref.cols(), &starts[..rank], unreduced)?;
            let remnant =
                without_columns(computation, &rref.row_range(0..rank), &cols, Block::Pivots, unreduced)?;
            let dependent = rising(m, &ends, misshapen)?;
            let cleaner = without_columns(computation, &relations, &dependent, Block::Relations, misshapen)?;
            let top = trafo.row_range(0..rank);
            let multiplier =
                without_columns(computation, &top, &dependent, Block::AboveRelations, misshapen)?;
            Self::from_compact(dependent.complement()?, cols, &multiplier, &cleaner, &remnant)
        })
    }
}

/// For each row, the column that `pick` finds in its support, unless the row is zero.
fn ends_of_rows(
    computation: &Computation,
    a: &Matrix,
    pick: fn(Range<usize>) -> usize,
) -> Result<Vec<Option<usize>>> {
    let bands = each_band(computation, "check", a.field(), [a.rows(), a.cols()], |_, rows| {
        let mut ends = try_with_capacity(rows.len())?;
        ends.extend(rows.map(|row| a.support(row).map(pick)));
        Ok(ends)
    })?;
    Ok(bands.concat())
}

/// A part of the ordinary form.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Block {
    /// The rows of the reduced form that have pivots: an identity, and minus the remnant.
    Pivots,
    /// The last rows of the transformation: an identity, and the cleaner.
    Relations,
    /// Its other rows: zero, and minus the multiplier.
    AboveRelations,
}

/// The compact output that a part holds outside some columns, if it is as it should be in those.
fn without_columns(
    computation: &Computation,
    a: &Matrix,
    columns: &Selection,
    block: Block,
    reason: &str,
) -> Result<Matrix> {
    each_band(computation, "check", a.field(), [a.rows(), a.cols()], |cpu, rows| {
        let band = a.row_range(rows.clone()).select_cols(cpu, columns)?;
        let is_right = |(i, row): (usize, usize)| match block {
            Block::AboveRelations => band.support(i).is_none(),
            _ => band.support(i) == Some(row..row + 1) && band.get_wide(i, row) == Ok(Natural::ONE),
        };
        if rows.enumerate().all(is_right) { Ok(()) } else { Err(wrong(reason)) }
    })?;
    if columns.count() == 0 && (block == Block::Relations || a.field().characteristic() == 2) {
        return Ok(a.clone());
    }
    let others = columns.complement()?;
    assemble(computation, a.field(), [a.rows(), others.count()], |cpu, rows| {
        let band = a.row_range(rows).select_cols(cpu, &others)?;
        if block == Block::Relations { Ok(band) } else { band.negated(cpu) }
    })
}
