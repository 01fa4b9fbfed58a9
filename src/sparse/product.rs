//! Products with a sparse matrix.

use super::{cost::Model, gustavson::Accumulator, rows::Rows, scalars::Scalars, strips::Combiner};
use crate::{Matrix, Method, Result, SparseMatrix, base::memory, call::Computation};

/// The rows of a product are cut into this many jobs for each thread.
const JOBS_EACH: usize = 8;

/// The rows between two checks for cancellation.
const CHECK_INTERVAL: usize = 1 << 8;

impl Computation<'_> {
    /// A B, where the shapes and fields fit.
    pub fn sparse_product(&self, a: &SparseMatrix, b: &Matrix) -> Result<Matrix> {
        let (field, degree) = (a.field(), a.field().degree());
        let model = Model::new(self, field)?;
        let time = model.strips(a.list().len(), b.cols());
        let is_dense_faster = model.product([a.rows(), a.cols(), b.cols()]) < time
            && memory::check(Matrix::bytes_for(field, a.rows(), a.cols()), String::new).is_ok();
        if is_dense_faster && self.options.method != Method::Sparse {
            return self.product(&a.to_dense()?, b);
        }
        let mut product = Matrix::zero(field, a.rows(), b.cols())?;
        if product.is_empty() {
            return Ok(product);
        }
        let (rows, lines, madds) = (Rows::of(a)?, b.lines(), model.madds(time));
        self.expect_only(madds);
        let threads = self.threads_for_pieces(field, madds)?;
        let height = a.rows().div_ceil(JOBS_EACH * threads.unwrap_or(1));
        let bands = product.lines_mut()?.row_chunks(height * degree).zip((0..).step_by(height));
        self.each_on(threads, "multiply", bands, |context, (band, first)| {
            let mut combiner = Combiner::new(context.cpu, field);
            context.team.count((madds * (band.rows() / degree) as f64 / a.rows() as f64) as u64);
            for (mut out, row) in band.row_chunks(degree).zip(first..) {
                combiner.combine(&mut out, rows.row(row), |row, plane| lines.row(row * degree + plane));
                if row.is_multiple_of(CHECK_INTERVAL) {
                    context.team.check()?;
                }
            }
            Ok(())
        })?;
        Ok(product)
    }

    /// The same with the sparse factor on the right.
    pub fn product_with_sparse(&self, a: &Matrix, b: &SparseMatrix) -> Result<Matrix> {
        self.transpose(&self.sparse_product(&b.transpose()?, &self.transpose(a)?)?)
    }

    /// The first position at which A B is not zero.
    pub fn first_entry_of_product(&self, a: &SparseMatrix, b: &SparseMatrix) -> Result<Option<[usize; 2]>> {
        let (left, right) = (Rows::of(a)?, Rows::of(b)?);
        let mut sum = Accumulator::new(Scalars::new(a.field()), b.cols())?;
        for (row, factors) in left.iter().enumerate() {
            sum.add_combination(factors, &right)?;
            if let Some(col) = sum.drain().map(|term| term.at()).min() {
                return Ok(Some([row, col]));
            }
            if row.is_multiple_of(CHECK_INTERVAL) {
                self.poll()?;
            }
        }
        Ok(None)
    }
}
