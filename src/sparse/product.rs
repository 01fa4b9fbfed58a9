//! Products with a sparse matrix.

use super::{
    combiner::Combiner,
    cost::Model,
    empty_lines::{Lines, is_mostly_empty, shrunk},
    gustavson::Accumulator,
    rows::Rows,
    scalars::Scalars,
};
use crate::{
    Matrix, Method, Result, SparseMatrix,
    arithmetic::check_room,
    base::memory,
    call::Computation,
    matrix::{Codes, Held},
};

/// The rows of a product are cut into this many jobs for each thread.
const JOBS_EACH: usize = 8;

/// The rows between two checks for cancellation.
const CHECK_INTERVAL: usize = 1 << 8;

/// Smaller factors, whose product is some rows and columns of A B. The others are empty.
struct Factors {
    a: SparseMatrix,
    b: SparseMatrix,
    rows: Lines,
    cols: Lines,
}

impl Factors {
    fn without_empty_lines(a: &SparseMatrix, b: &SparseMatrix) -> Result<Option<Self>> {
        if !is_mostly_empty(a) && !is_mostly_empty(b) {
            return Ok(None);
        }
        let (rows, cols) = (Lines::rows_of(a)?, Lines::cols_of(b)?);
        let in_either = a.list().iter().map(|entry| entry.col).chain(b.list().iter().map(|entry| entry.row));
        let inner = Lines::new(a.cols(), in_either)?;
        Ok(Some(Self { a: shrunk(a, &rows, &inner)?, b: shrunk(b, &inner, &cols)?, rows, cols }))
    }
}

impl Computation<'_> {
    /// A B, where the shapes and fields fit.
    pub fn sparse_product(&self, a: &SparseMatrix, b: &Matrix) -> Result<Matrix> {
        let (field, per_row) = (a.field(), a.field().lines());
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
        let codes = Codes::new(field);
        let (rows, lines, madds) = (Rows::of(a, &codes)?, b.lines(), model.madds(time));
        codes.check()?;
        self.expect_only(madds);
        let threads = self.threads_for_pieces(field, madds)?;
        let height = a.rows().div_ceil(JOBS_EACH * threads.unwrap_or(1));
        let bands = product.lines_mut()?.row_chunks(height * per_row).zip((0..).step_by(height));
        self.each_on(threads, "multiply", bands, |context, (band, first)| {
            let mut combiner = Combiner::new(context.cpu, &codes);
            context.team.count((madds * (band.rows() / per_row) as f64 / a.rows() as f64) as u64);
            for (mut out, row) in band.row_chunks(per_row).zip(first..) {
                combiner.combine(&mut out, rows.row(row), |row| {
                    Some(lines.row_range(row * per_row..(row + 1) * per_row))
                });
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

    /// The product of two sparse matrices.
    pub fn product_of_sparse(&self, a: &SparseMatrix, b: &SparseMatrix) -> Result<Held> {
        match Factors::without_empty_lines(a, b)? {
            Some(Factors { a, b, rows, cols }) => {
                self.with_empty_lines(self.sparse_or_filled_in(&a, &b)?, &rows, &cols)
            }
            None => self.sparse_or_filled_in(a, b),
        }
    }

    /// If the product may fill in, the factor that is smaller dense is made so.
    fn sparse_or_filled_in(&self, a: &SparseMatrix, b: &SparseMatrix) -> Result<Held> {
        let weights = Held::Sparse(b.clone()).weights()?;
        let terms: usize = a.list().iter().map(|entry| weights[entry.col as usize]).sum();
        drop(weights);
        if terms <= SparseMatrix::most_entries(a.field(), a.rows(), b.cols()) {
            let product = |codes: &Codes| self.rows_of_product(codes, a, b, usize::MAX)?.to_matrix(codes);
            return Codes::scoped(a.field(), product).map(Held::Sparse);
        }
        check_room(a.field(), a.rows(), b.cols(), "a product")?;
        match a.rows() >= b.cols() {
            true => self.sparse_product(a, &b.to_dense()?).map(Held::Dense),
            false => self.product_with_sparse(&a.to_dense()?, b).map(Held::Dense),
        }
    }

    /// The first position at which A B is not zero.
    pub fn first_entry_of_product(&self, a: &Held, b: &Held) -> Result<Option<[usize; 2]>> {
        let first = |product: Matrix| product.non_zero_entries().next().map(|(row, col, _)| [row, col]);
        Ok(match (a, b) {
            (Held::Dense(a), Held::Dense(b)) => first(self.product(a, b)?),
            (Held::Sparse(a), Held::Dense(b)) => {
                let rows = Lines::rows_of(a)?;
                let product = self.sparse_product(&shrunk(a, &rows, &Lines::all(a.cols())?)?, b)?;
                first(product).map(|[row, col]| [rows.line(row), col])
            }
            (Held::Dense(a), Held::Sparse(b)) => {
                let cols = Lines::cols_of(b)?;
                let product = self.product_with_sparse(a, &shrunk(b, &Lines::all(b.rows())?, &cols)?)?;
                first(product).map(|[row, col]| [row, cols.line(col)])
            }
            (Held::Sparse(a), Held::Sparse(b)) => self.first_entry_of_sparse(a, b)?,
        })
    }

    fn first_entry_of_sparse(&self, a: &SparseMatrix, b: &SparseMatrix) -> Result<Option<[usize; 2]>> {
        let first = |a: &SparseMatrix, b: &SparseMatrix| {
            let rows = Codes::scoped(a.field(), |codes| self.rows_of_product(codes, a, b, 0))?;
            Ok(rows.iter().enumerate().find_map(|(row, terms)| Some([row, terms.first()?.at()])))
        };
        match Factors::without_empty_lines(a, b)? {
            Some(Factors { a, b, rows, cols }) => {
                Ok(first(&a, &b)?.map(|[row, col]| [rows.line(row), cols.line(col)]))
            }
            None => first(a, b),
        }
    }

    /// The rows of A B from the top, until they have more than so many entries.
    fn rows_of_product(
        &self,
        codes: &Codes,
        a: &SparseMatrix,
        b: &SparseMatrix,
        most_entries: usize,
    ) -> Result<Rows> {
        let b = &Rows::of(b, codes)?;
        let mut sum = Accumulator::new(Scalars::new(codes), b.cols())?;
        let mut product = Rows::new(b.cols());
        for (row, factors) in Rows::of(a, codes)?.iter().enumerate() {
            sum.add_combination(factors, b)?;
            product.push(sum.drain())?;
            if product.entries() > most_entries {
                break;
            }
            if row.is_multiple_of(CHECK_INTERVAL) {
                self.poll()?;
            }
        }
        Ok(product)
    }
}
