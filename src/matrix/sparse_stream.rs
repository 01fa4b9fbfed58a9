//! Sparse matrices from streams, and as streams.

use std::ops::Range;

use super::{Bands, Codes, Entry, Held, Matrix, PendingRows, RowStream, SparseMatrix, bands};
use crate::{Result, base::fallible::try_push};

/// What listing the entries of a stream comes to.
pub(crate) enum Listing {
    Whole(SparseMatrix),
    /// The rows above a band that had too many entries, and that band.
    GivenUp {
        above: SparseMatrix,
        band: Matrix,
    },
}

impl SparseMatrix {
    /// All the rows of a stream that has not been read from. A sparse file is never held dense.
    ///
    /// # Errors
    /// Those of the stream, and as for [`SparseMatrix::from_entries`].
    pub fn from_stream(source: &mut dyn RowStream) -> Result<Self> {
        Self::from_bands(source, |_| Ok(()))
    }

    /// The same, where `after_band` is told the height of each band that has been read.
    pub(crate) fn from_bands(
        source: &mut dyn RowStream,
        after_band: impl Fn(usize) -> Result<()>,
    ) -> Result<Self> {
        match Listing::of(source, |_| usize::MAX, after_band)? {
            Listing::Whole(a) => Ok(a),
            Listing::GivenUp { .. } => unreachable!("any number of entries is allowed"),
        }
    }

    /// The rows of this matrix as a stream.
    pub fn stream(&self) -> impl RowStream + Send + use<> {
        Held::Sparse(self.clone()).stream()
    }
}

impl Listing {
    /// Gives up at a row that brings the entries beyond what is `allowed` up to there.
    pub fn of(
        source: &mut dyn RowStream,
        allowed: impl Fn(usize) -> usize,
        after_band: impl Fn(usize) -> Result<()>,
    ) -> Result<Self> {
        if let Some(sparse) = source.sparse()? {
            return Ok(Self::Whole(sparse));
        }
        let (field, rows, cols) = (source.field().clone(), source.rows(), source.cols());
        SparseMatrix::check_shape(rows, cols)?;
        let (codes, mut entries) = (Codes::new(&field), Vec::new());
        for range in bands(&field, 0..rows, cols) {
            let (before, band) = (entries.len(), Matrix::next_band(source, range.len())?);
            for (row, col, number) in band.non_zero_entries() {
                if entries.len() >= allowed(range.start + row) {
                    entries.truncate(before);
                    let above = SparseMatrix::from_list(codes.into(), range.start, cols, entries)?;
                    return Ok(Self::GivenUp { above, band: band.clone() });
                }
                try_push(&mut entries, Entry::new(range.start + row, col, codes.code(&number)))?;
            }
            after_band(range.len())?;
        }
        SparseMatrix::from_list(codes.into(), rows, cols, entries).map(Self::Whole)
    }

    /// The whole stream again, from what has been listed and the rest of its source.
    pub fn followed_by<'a>(self, source: &'a mut dyn RowStream) -> Box<dyn RowStream + 'a> {
        let (above, band) = match self {
            Self::Whole(a) => return Box::new(a.stream()),
            Self::GivenUp { above, band } => (above, band),
        };
        let (field, rows, cols) = (source.field().clone(), source.rows(), source.cols());
        let (middle, end) = (above.rows(), above.rows() + band.rows());
        Box::new(Bands::new(&field.clone(), rows, cols, move |wanted: Range<usize>| -> Result<PendingRows> {
            if wanted.start >= end {
                return source.start_rows(wanted.len());
            }
            let within = |first: usize, end: usize| {
                wanted.start.clamp(first, end) - first..wanted.end.clamp(first, end) - first
            };
            let mut parts = vec![above.band(within(0, middle))?, band.row_range(within(middle, end))];
            if wanted.end > end {
                parts.push(Matrix::next_band(source, wanted.end - end)?);
            }
            Ok(Matrix::from_bands(&field, cols, parts)?.into())
        }))
    }
}
