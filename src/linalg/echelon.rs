//! The echelon form, in the compact form that is stored and the ordinary form built from it.

use std::{fmt, ops::Range};

use crate::{
    Error, ErrorKind, Field, Matrix, Options, Result, RowStream, Selection,
    chief::{self, Goal, Input, Outcome},
    computation::Computation,
    error::try_with_capacity,
    kernels::Cpu,
    matrix::{Bands, Grid},
};

/// The result of an elimination of an m x n matrix A of rank r.
///
/// The pivot rows are the first independent rows of A, and the pivot columns are the usual ones.
/// Bring both to the front, keeping their order. Then
///
/// ```text
/// ( M 0 )     ( -I R )
/// ( K I ) A = (  0 0 )
/// ```
///
/// That fixes every output, so none depends on the options or the processor.
#[derive(Clone)]
pub struct Echelon(pub(crate) Outcome);

/// A matrix that an [`Echelon`] can give.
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
    /// pivot rows' columns, and its other rows are a basis of the left null space.
    Trafo,
}

pub(super) fn eliminate(input: Input, goal: Goal, options: &Options) -> Result<Outcome> {
    let (_, rows, cols) = input.shape();
    Computation::run(options, goal.madds(rows, cols), |computation| {
        chief::echelonize(computation, input, goal)
    })
}

/// The echelon form of A, with its transformation unless the options switch that off.
///
/// # Errors
/// If the block size is absurd, memory runs out, or the computation is cancelled.
pub fn echelonize(a: &Matrix, options: &Options) -> Result<Echelon> {
    eliminate(Input::Matrix(a), Goal::echelon(options.trafo), options).map(Echelon)
}

/// [`echelonize`] for a matrix that is read as it is chopped, and so is never held twice.
///
/// # Errors
/// As there, and those of the stream.
pub fn echelonize_stream(a: &mut dyn RowStream, options: &Options) -> Result<Echelon> {
    eliminate(Input::Stream(a), Goal::echelon(options.trafo), options).map(Echelon)
}

/// The rank of A. For a square matrix this is a third of the work of [`echelonize`].
///
/// # Errors
/// As for [`echelonize`].
pub fn rank(a: &Matrix, options: &Options) -> Result<usize> {
    Ok(eliminate(Input::Matrix(a), Goal::default(), options)?.rows.count())
}

/// [`rank`] for a stream.
///
/// # Errors
/// As for [`echelonize_stream`].
pub fn rank_of_stream(a: &mut dyn RowStream, options: &Options) -> Result<usize> {
    Ok(eliminate(Input::Stream(a), Goal::default(), options)?.rows.count())
}

impl Echelon {
    /// The field of A.
    pub fn field(&self) -> &Field {
        &self.0.field
    }

    /// The rank of A.
    pub fn rank(&self) -> usize {
        self.0.rows.count()
    }

    /// The first independent rows of A: its row rank profile.
    pub fn pivot_rows(&self) -> &Selection {
        &self.0.rows
    }

    /// The first independent columns of A: its column rank profile.
    pub fn pivot_cols(&self) -> &Selection {
        &self.0.cols
    }

    /// An output as a matrix.
    ///
    /// # Errors
    /// If it needs a transformation that was not computed, or memory runs out.
    pub fn matrix(&self, output: Output) -> Result<Matrix> {
        let mut stream = self.stream(output)?;
        stream.next_rows(stream.rows())
    }

    /// An output as a stream, which builds only the rows that it is asked for.
    ///
    /// # Errors
    /// If it needs a transformation that was not computed.
    pub fn stream(&self, output: Output) -> Result<impl RowStream + '_> {
        let (cpu, outcome) = (Cpu::from_environment()?, &self.0);
        let (m, n) = (outcome.rows.positions(), outcome.cols.positions());
        let compact =
            |grid| stored(grid).map(|grid| (grid.rows.total(), grid.cols.total(), Source::Compact(grid)));
        let (rows, cols, source) = match output {
            Output::Multiplier => compact(&outcome.multiplier)?,
            Output::Cleaner => compact(&outcome.cleaner)?,
            Output::Remnant => compact(&outcome.remnant)?,
            Output::Rref => {
                (m, n, Source::Rref(Spread::new(stored(&outcome.remnant)?, outcome.cols.clone())?))
            }
            Output::Trafo => {
                let cleaner = Spread::new(stored(&outcome.cleaner)?, outcome.rows.complement()?)?;
                (m, m, Source::Trafo(stored(&outcome.multiplier)?, cleaner))
            }
        };
        Ok(Bands::new(self.field(), rows, cols, move |rows| source.band(cpu, rows)))
    }
}

impl fmt::Debug for Echelon {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (rows, cols) = (self.0.rows.positions(), self.0.cols.positions());
        write!(f, "echelon form of {rows} x {cols} over {}, rank {}", self.field(), self.rank())
    }
}

pub(super) fn stored(grid: &Option<Grid>) -> Result<&Grid> {
    let message = "the transformation was not computed, because the options switched it off";
    grid.as_ref().ok_or(Error::new(ErrorKind::NotComputed, message))
}

enum Source<'a> {
    Compact(&'a Grid),
    /// The remnant among the pivot columns.
    Rref(Spread<'a>),
    /// The multiplier, and the cleaner among the columns of the dependent rows.
    Trafo(&'a Grid, Spread<'a>),
}

impl Source<'_> {
    fn band(&self, cpu: Cpu, rows: Range<usize>) -> Result<Matrix> {
        // The part of the band above the rank, and the part below, counted from there.
        let parts = |rank: usize| {
            (rows.start.min(rank)..rows.end.min(rank), rows.start.max(rank) - rank..rows.end.max(rank) - rank)
        };
        match self {
            Self::Compact(grid) => grid.band(cpu, rows),
            Self::Rref(remnant) => {
                let (top, bottom) = parts(remnant.grid.rows.total());
                let top = remnant.band(cpu, top, true)?;
                let bottom = Matrix::zero(top.field(), bottom.len(), top.cols())?;
                Matrix::stack(top, bottom)
            }
            Self::Trafo(multiplier, cleaner) => {
                let (top, bottom) = parts(multiplier.rows.total());
                let top =
                    Matrix::riffle_cols(cpu, &cleaner.units, None, multiplier.band(cpu, top)?.negated(cpu)?)?;
                Matrix::stack(top, cleaner.band(cpu, bottom, false)?)
            }
        }
    }
}

/// A matrix with the columns of an identity matrix riffled in.
pub(super) struct Spread<'a> {
    grid: &'a Grid,
    units: Selection,
    /// The members of `units`.
    positions: Vec<usize>,
}

impl<'a> Spread<'a> {
    pub fn new(grid: &'a Grid, units: Selection) -> Result<Self> {
        let mut positions = try_with_capacity(units.count())?;
        positions.extend(units.iter());
        Ok(Self { grid, units, positions })
    }

    /// Some rows, with the matrix's own entries negated or not.
    pub fn band(&self, cpu: Cpu, rows: Range<usize>, negate: bool) -> Result<Matrix> {
        let own = self.grid.band(cpu, rows.clone())?;
        let mut band =
            Matrix::riffle_cols(cpu, &self.units, None, if negate { own.negated(cpu)? } else { own })?;
        band.set_ones(self.positions[rows].iter().copied().enumerate())?;
        Ok(band)
    }
}
