//! A whole matrix, in the form in which it came.

use super::{Matrix, RowStream, Selection, Shape, SparseMatrix, shared_bands};
use crate::{
    Natural, Result,
    base::fallible::{try_collect, try_filled},
    kernels::Cpu,
};

#[derive(Clone)]
pub(crate) enum Held {
    Dense(Matrix),
    Sparse(SparseMatrix),
}

impl Held {
    pub fn shape(&self) -> Shape<'_> {
        match self {
            Self::Dense(a) => a.shape(),
            Self::Sparse(a) => a.shape(),
        }
    }

    pub fn rows(&self) -> usize {
        self.shape().rows
    }

    /// The row, column and element number of each entry that is not zero, row by row and from left to right.
    pub fn entries(&self) -> Box<dyn Iterator<Item = (usize, usize, Natural)> + '_> {
        match self {
            Self::Dense(a) => Box::new(a.non_zero_entries()),
            Self::Sparse(a) => Box::new(a.entries()),
        }
    }

    /// The number of those entries in each row.
    pub fn weights(&self) -> Result<Vec<usize>> {
        match self {
            Self::Dense(a) => {
                try_collect((0..a.rows()).map(|row| a.row_range(row..row + 1).count_non_zero()))
            }
            Self::Sparse(a) => {
                let mut weights = try_filled(0, a.rows())?;
                a.list().iter().for_each(|entry| weights[entry.row as usize] += 1);
                Ok(weights)
            }
        }
    }

    /// The transpose, made on this thread.
    pub fn transposed(&self, cpu: Cpu) -> Result<Self> {
        match self {
            Self::Dense(a) => a.transposed(cpu).map(Self::Dense),
            Self::Sparse(a) => a.transpose().map(Self::Sparse),
        }
    }

    pub fn select_rows(&self, rows: &Selection) -> Result<Self> {
        match self {
            Self::Dense(a) => a.select_rows(rows).map(Self::Dense),
            Self::Sparse(a) => {
                let kept = try_collect(rows.iter())?;
                let moved = |(row, col, number)| Some((kept.binary_search(&row).ok()?, col, number));
                let entries = a.entries().filter_map(moved);
                SparseMatrix::from_entries(a.field(), kept.len(), a.cols(), entries).map(Self::Sparse)
            }
        }
    }

    pub fn into_dense(self) -> Result<Matrix> {
        match self {
            Self::Dense(a) => Ok(a),
            Self::Sparse(a) => a.to_dense(),
        }
    }

    pub fn stream(&self) -> impl RowStream + Send + use<> {
        let Shape { field, rows, cols } = self.shape();
        let sparse = if let Self::Sparse(a) = self { Some(a.clone()) } else { None };
        let whole = self.clone();
        let band = move |rows| match &whole {
            Self::Dense(a) => Ok(a.row_range(rows)),
            Self::Sparse(a) => a.band(rows),
        };
        shared_bands(field, rows, cols, band).with_sparse(move || Ok(sparse.clone()))
    }
}
