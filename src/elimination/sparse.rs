//! The operations on a sparse matrix. Their results are those of the functions for dense ones.

use super::{
    Output, Request,
    derived::{only, wide_determinant_of_stream},
    solve::{Side, solve},
};
use crate::{
    Matrix, Natural, Options, Result, RowStream, Selection, SparseMatrix,
    arithmetic::{check_product, check_room},
    call::Computation,
    chief::Input,
    matrix::Held,
};

impl SparseMatrix {
    /// [`SparseMatrix::from_stream`] that the options' callback can cancel.
    ///
    /// # Errors
    /// As there, and if it is cancelled.
    pub fn from_stream_with(source: &mut dyn RowStream, options: &Options) -> Result<Self> {
        Computation::run(options, source.rows() as f64, |computation| {
            Self::from_bands(source, |rows| computation.advance(rows as u64))
        })
    }

    /// The rank. See [`rank`](crate::rank).
    ///
    /// # Errors
    /// If the dense remainder does not fit in memory, or the computation is cancelled.
    pub fn rank(&self, options: &Options) -> Result<usize> {
        Ok(Request::new(&[]).run(&mut self.stream(), options)?.rank())
    }

    /// The first independent rows and columns. For only one of the two, a [`Request`] is faster.
    ///
    /// # Errors
    /// As for [`SparseMatrix::rank`].
    pub fn rank_profiles(&self, options: &Options) -> Result<(Selection, Selection)> {
        let outcome = crate::echelonize_for(&mut self.stream(), &[], options)?.0;
        Ok((outcome.rows, outcome.cols))
    }

    /// The reduced row echelon form. Its columns without a pivot are dense on the way.
    ///
    /// # Errors
    /// If those do not fit in memory, and as for [`SparseMatrix::rank`].
    pub fn rref(&self, options: &Options) -> Result<Self> {
        Request::new(&[Output::Rref]).run(&mut self.stream(), options)?.sparse(Output::Rref, options)
    }

    /// The determinant, as an element number.
    ///
    /// # Errors
    /// If the matrix is not square, and as for [`SparseMatrix::rank`].
    pub fn determinant(&self, options: &Options) -> Result<Natural> {
        wide_determinant_of_stream(&mut self.stream(), options)
    }

    /// What [`left_nullspace`](crate::left_nullspace) gives.
    ///
    /// # Errors
    /// If the result does not fit in memory, and as for [`SparseMatrix::rank`].
    pub fn left_nullspace(&self, options: &Options) -> Result<Matrix> {
        only(Output::LeftNullspace, Input::Stream(&mut self.stream()), options)
    }

    /// What [`right_nullspace`](crate::right_nullspace) gives.
    ///
    /// # Errors
    /// As for [`SparseMatrix::left_nullspace`].
    pub fn right_nullspace(&self, options: &Options) -> Result<Matrix> {
        only(Output::RightNullspace, Input::Stream(&mut self.stream()), options)
    }

    /// Rows that are some basis of the vectors x with x A = 0, chosen to have few entries. It depends on neither
    /// the options nor the processor, but another version of pge may give another.
    ///
    /// # Errors
    /// As for [`SparseMatrix::left_nullspace`].
    pub fn left_null_basis(&self, options: &Options) -> Result<Self> {
        self.transpose()?.right_null_basis(options)?.transpose()
    }

    /// The same for A x = 0, as columns.
    ///
    /// # Errors
    /// As for [`SparseMatrix::left_nullspace`].
    pub fn right_null_basis(&self, options: &Options) -> Result<Self> {
        Computation::run(options, f64::MAX, |computation| computation.sparse_null_basis(self))
    }

    /// What [`solve_left`](crate::solve_left) gives: an X with X A = B.
    ///
    /// # Errors
    /// As there.
    pub fn solve_left(&self, b: &Matrix, options: &Options) -> Result<Matrix> {
        solve(Side::Left, Input::Stream(&mut self.stream()), b, None, options)
    }

    /// What [`solve_right`](crate::solve_right) gives: an X with A X = B.
    ///
    /// # Errors
    /// As there.
    pub fn solve_right(&self, b: &Matrix, options: &Options) -> Result<Matrix> {
        solve(Side::Right, Input::Stream(&mut self.stream()), b, None, options)
    }

    /// The product X A.
    ///
    /// # Errors
    /// As for [`product`](crate::product).
    pub fn multiply_left(&self, x: &Matrix, options: &Options) -> Result<Matrix> {
        check_product(x.shape(), self.shape())?;
        check_room(self.field(), x.rows(), self.cols(), "a product")?;
        let madds = x.rows() as f64 * self.rows() as f64 * self.cols() as f64;
        Computation::run(options, madds, |computation| computation.product_with_sparse(x, self))
    }

    /// The product A X.
    ///
    /// # Errors
    /// As for [`product`](crate::product).
    pub fn multiply_right(&self, x: &Matrix, options: &Options) -> Result<Matrix> {
        check_product(self.shape(), x.shape())?;
        let madds = self.rows() as f64 * self.cols() as f64 * x.cols() as f64;
        Computation::run(options, madds, |computation| computation.sparse_product(self, x))
    }

    /// The product A B with another sparse matrix. The stream is [sparse](RowStream::sparse) if the product
    /// surely has few entries.
    ///
    /// # Errors
    /// As for [`product`](crate::product).
    pub fn multiply(&self, b: &Self, options: &Options) -> Result<impl RowStream + Send + use<>> {
        Ok(self.held_product(b, options)?.stream())
    }

    pub(crate) fn held_product(&self, b: &Self, options: &Options) -> Result<Held> {
        check_product(self.shape(), b.shape())?;
        let madds = self.rows() as f64 * self.cols() as f64 * b.cols() as f64;
        Computation::run(options, madds, |computation| computation.product_of_sparse(self, b))
    }
}
