//! The matrices that an echelon form gives, built from its blocks a band of rows at a time.

use std::{ops::Range, sync::Arc};

use crate::{
    Error, ErrorKind, Field, Matrix, Natural, Result, RowStream, Selection, SparseMatrix,
    arithmetic::{assemble, check_square},
    base::{
        fallible::{try_collect, try_with_capacity},
        memory,
    },
    call::Computation,
    chief::{Goal, Outcome},
    kernels::Cpu,
    matrix::{Grid, shared_bands},
};

/// A matrix that an [`Echelon`](crate::Echelon) of an m x n matrix A of rank r can give.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Output {
    /// M, r x r: minus the inverse of the pivot rows and columns.
    Multiplier,
    /// K, (m - r) x r.
    Cleaner,
    /// R, r x (n - r): minus the columns of the reduced form that have no pivot.
    Remnant,
    /// The reduced row echelon form, m x n, with pivots 1 and the zero rows last.
    Rref,
    /// The invertible m x m matrix T with T A = `Rref`. Its first r rows are zero outside the
    /// pivot rows' columns, and its other rows are `LeftNullspace`.
    Trafo,
    /// N, (m - r) x m, with N A = 0. Its columns for the dependent rows of A are the identity.
    LeftNullspace,
    /// N, n x (n - r), with A N = 0. Its rows for the dependent columns of A are the identity.
    RightNullspace,
    /// The inverse of A.
    Inverse,
}

impl Output {
    /// Refuses outputs that a matrix of this shape does not have.
    pub(crate) fn check_shape(outputs: &[Self], rows: usize, cols: usize) -> Result<()> {
        if outputs.contains(&Self::Inverse) { check_square(rows, cols, "an inverse") } else { Ok(()) }
    }

    /// What an elimination must compute for these outputs.
    pub(crate) fn goal(outputs: &[Self]) -> Goal {
        let any = |needing: &[Self]| outputs.iter().any(|output| needing.contains(output));
        Goal {
            multiplier: any(&[Self::Multiplier, Self::Trafo, Self::Inverse]),
            cleaner: any(&[Self::Cleaner, Self::Trafo, Self::LeftNullspace]),
            remnant: any(&[Self::Remnant, Self::Rref, Self::RightNullspace]),
            minor: false,
        }
    }
}

pub(super) fn stored(grid: &Option<Grid>) -> Result<&Grid> {
    let message = "this needs a transformation or remnant that was not computed; switch the option trafo on, \
                   or ask for this output at the start";
    grid.as_ref().ok_or(Error::new(ErrorKind::NotComputed, message))
}

impl Computation<'_> {
    /// An output of an elimination, as a matrix.
    pub fn output(&self, outcome: &Outcome, output: Output) -> Result<Matrix> {
        Recipe::new(outcome, output)?.build(self)
    }
}

/// An output, ready to be built.
pub(crate) struct Recipe {
    pub field: Field,
    pub rows: usize,
    pub cols: usize,
    source: Source,
}

enum Source {
    Stored(Grid),
    Negated(Grid),
    Rref(Spread),
    Trafo(Grid, Spread),
    LeftNullspace(Spread),
    RightNullspace(Spread),
}

impl Recipe {
    pub fn new(outcome: &Outcome, output: Output) -> Result<Self> {
        let Outcome { field, rows, cols, multiplier, cleaner, remnant, .. } = outcome;
        let (m, n, r) = (rows.total(), cols.total(), rows.count());
        let relations = || Spread::new(stored(cleaner)?, rows.complement()?);
        let (rows, cols, source) = match output {
            Output::Multiplier => (r, r, Source::Stored(stored(multiplier)?.clone())),
            Output::Cleaner => (m - r, r, Source::Stored(stored(cleaner)?.clone())),
            Output::Remnant => (r, n - r, Source::Stored(stored(remnant)?.clone())),
            Output::Rref => (m, n, Source::Rref(Spread::new(stored(remnant)?, cols.clone())?)),
            Output::Trafo => (m, m, Source::Trafo(stored(multiplier)?.clone(), relations()?)),
            Output::LeftNullspace => (m - r, m, Source::LeftNullspace(relations()?)),
            Output::RightNullspace => {
                (n, n - r, Source::RightNullspace(Spread::new(stored(remnant)?, cols.clone())?))
            }
            Output::Inverse => {
                Output::check_shape(&[output], m, n)?;
                if r < n {
                    return Err(Error::new(
                        ErrorKind::Singular,
                        format!("the {n} x {n} matrix is singular: its rank is {r}"),
                    ));
                }
                (n, n, Source::Negated(stored(multiplier)?.clone()))
            }
        };
        Ok(Self { field: field.clone(), rows, cols, source })
    }

    /// The whole matrix.
    fn build(&self, computation: &Computation) -> Result<Matrix> {
        if self.rows <= crate::matrix::band_height(&self.field, self.cols)
            || matches!(&self.source, Source::Stored(grid) if grid.whole().is_some())
        {
            return self.band(computation.cpu, 0..self.rows);
        }
        self.check_room()?;
        assemble(computation, &self.field, [self.rows, self.cols], |cpu, rows| self.band(cpu, rows))
    }

    /// A sparse result may have been found that could never be held dense.
    fn check_room(&self) -> Result<()> {
        let Self { field, rows, cols, source } = self;
        let what = || format!("with its zeros, a {rows} x {cols} result over {field}");
        memory::check(Matrix::bytes_for(field, *rows, *cols), what).map_err(|error| match source {
            Source::LeftNullspace(_) | Source::RightNullspace(_) => {
                error.with_advice("for a null space, ask for a sparse basis")
            }
            Source::Rref(_) => error.with_advice("ask for the reduced form as a sparse matrix"),
            _ => error,
        })
    }

    pub fn stream(self, cpu: Cpu) -> impl RowStream + Send + use<> {
        let recipe = Arc::new(self);
        let shared = Arc::clone(&recipe);
        shared_bands(&recipe.field, recipe.rows, recipe.cols, move |rows| shared.band(cpu, rows))
            .with_sparse(move || recipe.sparse())
    }

    /// The output, if its block is held sparse. So is a reduced form whose remnant has few entries.
    fn sparse(&self) -> Result<Option<SparseMatrix>> {
        let (Source::Rref(spread) | Source::LeftNullspace(spread) | Source::RightNullspace(spread)) =
            &self.source
        else {
            return Ok(if let Source::Stored(grid) = &self.source { grid.sparse().cloned() } else { None });
        };
        let most_entries = SparseMatrix::most_entries(&self.field, self.rows, self.cols);
        let has_few = |block: &Matrix| spread.positions.len() + block.count_non_zero() < most_entries;
        match (spread.grid.sparse(), spread.grid.whole(), &self.source) {
            (Some(block), ..) => self.around(spread, block.entries()).map(Some),
            (_, Some(block), Source::Rref(_)) if has_few(block) => {
                self.around(spread, block.non_zero_entries()).map(Some)
            }
            _ => Ok(None),
        }
    }

    /// The output, from the entries of its block.
    fn around(
        &self,
        Spread { positions, .. }: &Spread,
        block: impl Iterator<Item = Triple>,
    ) -> Result<SparseMatrix> {
        let Self { field, rows, cols, source } = self;
        // The other positions are not listed, since they may be many more than the entries.
        let others_before = try_collect(positions.iter().enumerate().map(|(index, at)| at - index))?;
        let other = |index: usize| index + others_before.partition_point(|&before| before <= index);
        if let Source::RightNullspace(_) = source {
            let ones = (0..*cols).map(|col| (other(col), col, Natural::ONE));
            let rest = block.map(|(row, col, number)| (positions[row], col, number));
            return SparseMatrix::from_entries(field, *rows, *cols, merged(ones, rest));
        }
        let signed = |number| if let Source::Rref(_) = source { field.neg(&number) } else { number };
        let ones = positions.iter().enumerate().map(|(row, &col)| (row, col, Natural::ONE));
        let rest = block.map(|(row, col, number)| (row, other(col), signed(number)));
        SparseMatrix::from_entries(field, *rows, *cols, merged(ones, rest))
    }

    pub fn band(&self, cpu: Cpu, rows: Range<usize>) -> Result<Matrix> {
        // The part of the band above the rank, and the part below, counted from there.
        let parts = |rank: usize| {
            (rows.start.min(rank)..rows.end.min(rank), rows.start.max(rank) - rank..rows.end.max(rank) - rank)
        };
        match &self.source {
            Source::Stored(grid) => grid.band(cpu, rows),
            Source::Negated(grid) => grid.band(cpu, rows)?.negated(cpu),
            Source::Rref(remnant) => {
                let (top, bottom) = parts(remnant.grid.rows.total());
                Matrix::stack(
                    remnant.band(cpu, top, true)?,
                    Matrix::zero(&self.field, bottom.len(), self.cols)?,
                )
            }
            Source::Trafo(multiplier, cleaner) => {
                let (top, bottom) = parts(multiplier.rows.total());
                let top =
                    Matrix::riffle_cols(cpu, &cleaner.units, None, multiplier.band(cpu, top)?.negated(cpu)?)?;
                Matrix::stack(top, cleaner.band(cpu, bottom, false)?)
            }
            Source::LeftNullspace(cleaner) => cleaner.band(cpu, rows, false),
            Source::RightNullspace(Spread { grid, positions, .. }) => {
                let [first, end] =
                    [rows.start, rows.end].map(|row| positions.partition_point(|&pivot| pivot < row));
                let pivots =
                    Selection::new(rows.len(), positions[first..end].iter().map(|pivot| pivot - rows.start))?;
                let mut units = Matrix::zero(&self.field, pivots.rest(), self.cols)?;
                units.set_ones((0..pivots.rest()).zip(rows.start - first..))?;
                Matrix::riffle_rows(&pivots, grid.band(cpu, first..end)?, units)
            }
        }
    }
}

/// A row, a column and an element number.
type Triple = (usize, usize, Natural);

/// Two lists of entries that are in order as one, which then needs no sorting.
fn merged(
    first: impl Iterator<Item = Triple>,
    second: impl Iterator<Item = Triple>,
) -> impl Iterator<Item = Triple> {
    let (mut first, mut second) = (first.peekable(), second.peekable());
    std::iter::from_fn(move || {
        first.next_if(|one| second.peek().is_none_or(|other| one < other)).or_else(|| second.next())
    })
}

/// A matrix with the columns of an identity matrix riffled in.
struct Spread {
    grid: Grid,
    units: Selection,
    /// The members of `units`.
    positions: Vec<usize>,
}

impl Spread {
    fn new(grid: &Grid, units: Selection) -> Result<Self> {
        let mut positions = try_with_capacity(units.count())?;
        positions.extend(units.iter());
        Ok(Self { grid: grid.clone(), units, positions })
    }

    /// Some rows, with the matrix's own entries negated or not.
    fn band(&self, cpu: Cpu, rows: Range<usize>, negate: bool) -> Result<Matrix> {
        let own = self.grid.band(cpu, rows.clone())?;
        let mut band =
            Matrix::riffle_cols(cpu, &self.units, None, if negate { own.negated(cpu)? } else { own })?;
        band.set_ones(self.positions[rows].iter().copied().enumerate())?;
        Ok(band)
    }
}
