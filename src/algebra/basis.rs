//! A semi-echelon basis that grows.
//!
//! It is a list of *chunks*, each from one or more additions. A chunk knows only the columns that
//! those before it have left without a pivot, so a row gets shorter as it is reduced by one after the
//! other. Small chunks are merged as in a binary counter, which keeps their number logarithmic.

use std::{fmt, ops::Range};

use super::{
    chunk::Chunk,
    quotient::{band_height, on_quotient},
};
use crate::{
    Error, ErrorKind, Field, Matrix, Options, Result, Selection,
    arithmetic::{check_square, move_madds},
    base::fallible::try_push,
    call::Computation,
    elimination::semi_echelon::{Band, PivotBlock, WANTED, Wanted, extend_pivots},
    matrix::Cuts,
};

/// A chunk with this share of the columns as vectors is not merged any further.
const LARGE_SHARE: usize = 16;

/// The basis of a space of row vectors, to which more can be added.
///
/// Its vectors are the rows of U in the [factorisation](crate::Lu) of all the rows that were added,
/// however these were grouped. A vector never changes once it is there. Cloning shares their storage.
#[derive(Clone)]
pub struct Basis {
    field: Field,
    /// The pivot columns, as a set and for each vector.
    cols: Selection,
    pivots: Vec<usize>,
    chunks: Vec<Chunk>,
}

/// Some rows, as `coordinates` times the basis plus `residues`.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Reduced {
    /// They are zero at the pivots, and zero altogether for a row in the span.
    pub residues: Matrix,
    /// A column for each vector of the basis.
    pub coordinates: Matrix,
}

/// How a matrix acts on an invariant subspace, and on the quotient by it.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Action {
    /// In the vectors of the basis.
    pub on_subspace: Matrix,
    /// In the unit vectors at the columns without a pivot, rising.
    pub on_quotient: Matrix,
}

impl Basis {
    /// The basis of the zero space, among the rows with this many columns.
    ///
    /// # Errors
    /// If there are more than [`Matrix::MAX_SIDE`], or the memory cannot be had.
    pub fn new(field: &Field, cols: usize) -> Result<Self> {
        Matrix::check_shape(0, cols)?;
        Ok(Self {
            field: field.clone(),
            cols: Selection::none(cols)?,
            pivots: Vec::new(),
            chunks: Vec::new(),
        })
    }

    /// The field of the entries.
    pub fn field(&self) -> &Field {
        &self.field
    }

    /// The length of a vector.
    pub fn cols(&self) -> usize {
        self.cols.total()
    }

    /// The number of vectors.
    pub fn dimension(&self) -> usize {
        self.pivots.len()
    }

    /// The pivot column of each vector. The vector has 1 there, and all later ones have 0.
    pub fn pivot_cols(&self) -> &[usize] {
        &self.pivots
    }

    /// The vectors, as the rows of a matrix.
    ///
    /// # Errors
    /// If the memory cannot be had.
    pub fn vectors(&self) -> Result<Matrix> {
        let parts = self.chunks.iter().map(|chunk| chunk.vectors.clone());
        Matrix::from_bands(&self.field, self.cols(), parts.collect())
    }

    /// Adds some rows in their order, and tells which of them were new to the span.
    ///
    /// # Errors
    /// If their field or length is another, memory runs out, or the computation is cancelled. The
    /// basis is then as it was.
    pub fn add(&mut self, rows: &Matrix, options: &Options) -> Result<Selection> {
        self.check_fits(rows)?;
        // A row meets half of the new vectors.
        let work = rows.rows().min(self.cols.rest()) / 2 + self.dimension();
        let dimension = self.dimension();
        let before = (self.cols.clone(), self.chunks.clone());
        let added = Computation::run(options, self.madds(rows.rows(), work), |computation| {
            self.extend(computation, rows.clone(), |_| None)
        });
        if added.is_err() {
            self.pivots.truncate(dimension);
            (self.cols, self.chunks) = before;
        }
        added
    }

    /// Reduces some rows by the basis.
    ///
    /// # Errors
    /// As for [`Basis::add`].
    pub fn reduce(&self, rows: &Matrix, options: &Options) -> Result<Reduced> {
        self.check_fits(rows)?;
        Computation::run(options, self.madds(rows.rows(), self.dimension()), |computation| {
            let (coordinates, rest) = self.decompose(computation, rows.clone())?;
            Ok(Reduced { residues: computation.with_zero_cols(rest, &self.cols)?, coordinates })
        })
    }

    /// The X with X B = `rows`, where B has the vectors as its rows.
    ///
    /// # Errors
    /// [`ErrorKind::NoSolution`] if a row is not in the span, and as for [`Basis::add`].
    pub fn coordinates(&self, rows: &Matrix, options: &Options) -> Result<Matrix> {
        self.check_fits(rows)?;
        let madds = self.madds(rows.rows(), self.dimension());
        let (coordinates, rest) =
            Computation::run(options, madds, |computation| self.decompose(computation, rows.clone()))?;
        match first_non_zero_row(&rest) {
            Some(row) => {
                Err(Error::new(ErrorKind::NoSolution, format!("row {row} (from 0) is not in the span")))
            }
            None => Ok(coordinates),
        }
    }

    /// How a square matrix acts on the span, which it must map into itself, and on the quotient.
    ///
    /// # Errors
    /// If the span is not invariant, and as for [`Basis::add`].
    pub fn action(&self, generator: &Matrix, options: &Options) -> Result<Action> {
        self.check_generator(generator)?;
        let madds = self.madds(2 * self.cols(), self.dimension());
        Computation::run(options, madds, |computation| {
            let on_subspace = self.on_subspace(computation, generator)?;
            Ok(Action { on_subspace, on_quotient: self.on_quotient(computation, generator)? })
        })
    }

    fn madds(&self, rows: usize, vectors: usize) -> f64 {
        rows as f64 * vectors as f64 * self.cols() as f64
    }

    fn check_fits(&self, rows: &Matrix) -> Result<()> {
        if (rows.field(), rows.cols()) == (&self.field, self.cols()) {
            return Ok(());
        }
        let cols = self.cols();
        let field = &self.field;
        Err(Error::invalid(format!("{} does not fit vectors of length {cols} over {field}", rows.shape())))
    }

    pub(super) fn check_generator(&self, generator: &Matrix) -> Result<()> {
        check_square(generator.rows(), generator.cols(), "an action")?;
        self.check_fits(generator)
    }
}

/// The inner forms.
impl Basis {
    /// The matrix of a generator on the span.
    pub(super) fn on_subspace(&self, computation: &Computation, generator: &Matrix) -> Result<Matrix> {
        let mut whole = Matrix::zero(&self.field, self.dimension(), self.dimension())?;
        for band in Cuts::of_size(self.dimension(), band_height(self.cols())).ranges() {
            let images = computation.product(&self.vector_range(computation, band.clone())?, generator)?;
            let (coordinates, rest) = self.decompose(computation, images)?;
            if let Some(row) = first_non_zero_row(&rest) {
                let vector = band.start + row;
                return Err(Error::invalid(format!(
                    "the span is not invariant: vector {vector} (from 0) is mapped out of it"
                )));
            }
            computation.insert(&mut whole, band.start, 0, &coordinates)?;
        }
        Ok(whole)
    }

    /// The matrix of a generator on the quotient by the span.
    pub(crate) fn on_quotient(&self, computation: &Computation, generator: &Matrix) -> Result<Matrix> {
        on_quotient(computation, generator, &self.cols, |rows| self.rest_of(computation, rows))
    }

    /// Some of the vectors.
    pub(super) fn vector_range(&self, computation: &Computation, wanted: Range<usize>) -> Result<Matrix> {
        let mut parts = Vec::new();
        let mut first = 0;
        for Chunk { vectors, .. } in &self.chunks {
            let start = wanted.start.saturating_sub(first);
            let end = wanted.end.saturating_sub(first).min(vectors.rows());
            if start < end {
                parts.push(vectors.row_range(start..end));
            }
            first += vectors.rows();
        }
        computation.stack(&self.field, self.cols(), &parts)
    }

    /// What is left of some rows after reducing them, without the pivot columns.
    pub(crate) fn rest_of(&self, computation: &Computation, rows: Matrix) -> Result<Matrix> {
        self.chunks.iter().try_fold(rows, |rows, chunk| Ok(chunk.block.reduce(computation, rows)?.1))
    }

    /// Their coordinates, and what is left.
    fn decompose(&self, computation: &Computation, mut rows: Matrix) -> Result<(Matrix, Matrix)> {
        let mut coordinates = Matrix::zero(&self.field, rows.rows(), self.dimension())?;
        let mut first = 0;
        for chunk in &self.chunks {
            let (in_chunk, rest) = chunk.block.reduce(computation, rows)?;
            computation.insert(&mut coordinates, 0, first, &in_chunk)?;
            first += in_chunk.cols();
            rows = rest;
        }
        Ok((coordinates, rows))
    }

    /// Adds some rows, and tells which were new. `stop` is first shown which would be, and may name a row
    /// to stop before. The selection is then among the rows before that.
    pub(super) fn extend(
        &mut self,
        computation: &Computation,
        rows: Matrix,
        stop: impl FnOnce(&Selection) -> Option<usize>,
    ) -> Result<Selection> {
        let wanted = Wanted { lower: false, inverse: true };
        let new_rows = |bands: &[Band]| Selection::concat(bands.iter().map(|band| &band.factors.rows));
        let rest = self.rest_of(computation, rows)?;
        let mut bands = computation.factorise(rest.clone(), wanted)?;
        let mut new = new_rows(&bands)?;
        if let Some(end) = stop(&new).filter(|&end| end < rest.rows()) {
            drop(bands);
            bands = computation.factorise(rest.row_range(0..end), wanted)?;
            new = new_rows(&bands)?;
        }
        drop(rest);
        for chunk in self.take_pivots(computation, bands)? {
            self.push(computation, chunk)?;
        }
        Ok(new)
    }

    /// Records the pivots of some bands, and makes a chunk of each that has any.
    fn take_pivots(&mut self, computation: &Computation, bands: Vec<Band>) -> Result<Vec<Chunk>> {
        let old_dimension = self.dimension();
        let mut with_lacking_cols = Vec::new();
        for Band { factors, .. } in bands.into_iter().filter(|band| !band.factors.pivots.is_empty()) {
            extend_pivots(&mut self.pivots, &self.cols.complement()?, &factors.pivots)?;
            let with_these = self.cols.union(&factors.cols)?;
            with_lacking_cols.push((factors, std::mem::replace(&mut self.cols, with_these)));
        }
        let madds = 2.0 * move_madds(&self.field, self.dimension() - old_dimension, self.cols());
        let bands = with_lacking_cols.into_iter();
        computation.side_by_side("assemble", &self.field, madds, bands, |computation, (factors, lacking)| {
            let block =
                PivotBlock::new(computation, &factors.upper, factors.cols, factors.inverse.expect(WANTED))?;
            Ok(Chunk { vectors: computation.with_zero_cols(factors.upper, &lacking)?, block })
        })
    }

    /// Appends a chunk, merged with the small ones before it.
    fn push(&mut self, computation: &Computation, mut chunk: Chunk) -> Result<()> {
        let large = self.cols() / LARGE_SHARE;
        while let Some(last) =
            self.chunks.pop_if(|last| last.vectors.rows() < large.min(2 * chunk.vectors.rows()))
        {
            chunk = last.followed_by(computation, chunk)?;
        }
        try_push(&mut self.chunks, chunk)
    }

    /// Frees half of the memory or more. Until [`Basis::unfold`], rows can be added but no vectors read.
    pub(super) fn fold(&mut self, computation: &Computation) -> Result<()> {
        let cols = self.cols();
        let mut pivots = &self.pivots[..];
        for chunk in self.chunks.iter_mut().take_while(|chunk| chunk.vectors.rows() >= cols / LARGE_SHARE) {
            let (own, later) = pivots.split_at(chunk.vectors.rows());
            chunk.fold(computation, cols, own)?;
            pivots = later;
        }
        Ok(())
    }

    pub(super) fn unfold(&mut self, computation: &Computation) -> Result<()> {
        let mut earlier = Selection::none(self.cols())?;
        for chunk in &mut self.chunks {
            chunk.unfold(computation, &earlier)?;
            earlier = earlier.union(&chunk.block.cols)?;
        }
        Ok(())
    }
}

fn first_non_zero_row(rows: &Matrix) -> Option<usize> {
    if rows.is_zero() {
        return None;
    }
    (0..rows.rows()).find(|&row| rows.support(row).is_some())
}

impl fmt::Debug for Basis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "basis of {} vectors of length {} over {}", self.dimension(), self.cols(), self.field)
    }
}
