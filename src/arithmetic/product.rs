//! Products, and the one place where they become jobs.

use super::{bands::fill_bands, check_product};
use crate::{
    Error, Field, Matrix, Natural, Options, Result,
    call::Computation,
    context::tuning::width_index,
    matrix::{Cuts, Grid, Piece},
    multiply::{self, Cutter, Tile, Unrolled},
};

/// Up to this many threads share one product from the top, which leaves Strassen-Winograd all its
/// levels. More would wait for each other at every step, so they take tiles of C or unrolled products instead.
const FEW_THREADS: usize = 4;

/// A job takes its terms in runs, which bounds the sums, planes and residues that it holds. A run may have this many,
/// however small the tile is.
const RUN: usize = 1024;

/// The multiply-adds that take as long as reading an entry, and over GF(2) as packing it for many rows.
const READING: f64 = 16.0;
const PACKING: f64 = 48.0;

/// With fewer columns in B, counting the entries of A would be a good part of a thin product.
const COUNTED_COLS: usize = 256;

fn madds([rows, depth, cols]: [usize; 3]) -> f64 {
    rows as f64 * depth as f64 * cols as f64
}

/// The multiply-adds that take as long as a product with these sides. A thin one mostly waits for its
/// largest matrix to be read and packed.
pub(crate) fn product_madds(field: &Field, sides: [usize; 3]) -> f64 {
    let [rows, depth, cols] = sides.map(|side| side as f64);
    let entries = (rows * depth).max(depth * cols).max(rows * cols);
    let packing = (3.0 * rows.min(depth).min(cols)).min(PACKING) / field.lane_bits() as f64;
    madds(sides) + entries * (READING + packing)
}

/// The product A B.
///
/// # Errors
/// If the fields or shapes do not fit, memory runs out, or the computation is cancelled.
pub fn product(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    check_product(a.shape(), b.shape())?;
    Computation::run(options, madds([a.rows(), a.cols(), b.cols()]), |computation| computation.product(a, b))
}

/// C + A B.
///
/// # Errors
/// As for [`product`].
pub fn add_product(c: &Matrix, a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    check_product(a.shape(), b.shape())?;
    if (c.field(), c.rows(), c.cols()) != (a.field(), a.rows(), b.cols()) {
        return Err(Error::invalid(format!(
            "cannot add {} to the product of {} and {}",
            c.shape(),
            a.shape(),
            b.shape()
        )));
    }
    Computation::run(options, madds([a.rows(), a.cols(), b.cols()]), |computation| {
        let copy = computation.combination(c, &[(Natural::ONE, c)])?;
        computation.add_product(copy, a, b)
    })
}

/// The jobs of a product.
struct Jobs {
    threads: Option<usize>,
    /// Without a tile, it is one job.
    tile: Option<Tile>,
}

impl Jobs {
    const ALONE: Self = Self { threads: None, tile: None };
}

impl Computation<'_> {
    pub fn product(&self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        self.multiply(None, a, b)
    }

    /// The result is in the storage of C, unless that is shared.
    pub fn add_product(&self, c: Matrix, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        self.multiply(Some(c), a, b)
    }

    /// Whether A B costs less for each row than it would in a large block. A thin product reads only those
    /// rows of B for which A has an entry.
    pub fn is_thin_and_sparse(&self, a: &Matrix) -> bool {
        let thin = self.options.tuning.thin[width_index(a.field().lane_bits())];
        a.rows() <= thin && READING * (a.count_non_zero() as f64) < (a.rows() * a.cols()) as f64
    }

    /// The jobs of A B. Structured input gives many products that look large, and have next to nothing to do.
    #[inline]
    fn jobs_of_product(&self, a: &Matrix, b: &Matrix) -> Result<Jobs> {
        let field = a.field();
        let sides = [a.rows(), a.cols(), b.cols()];
        if !self.is_worth_waking(field, product_madds(field, sides)) || a.is_zero() || b.is_zero() {
            return Ok(Jobs::ALONE);
        }
        let is_sparse = b.cols() >= COUNTED_COLS
            && multiply::skips_zeros(self.options.tuning, field, sides)
            && self.is_thin_and_sparse(a);
        let rows_read = if is_sparse { a.count_non_zero().min(b.rows()) } else { b.rows() };
        self.jobs_of_sides(field, sides, rows_read)
    }

    /// The jobs of a product with these sides, which reads so many of the rows of B.
    fn jobs_of_sides(&self, field: &Field, sides: [usize; 3], rows_read: usize) -> Result<Jobs> {
        let tuning = self.options.tuning;
        let madds = product_madds(field, [sides[0], rows_read, sides[2]]);
        let Some(threads) = self.threads_for_pieces(field, madds)? else { return Ok(Jobs::ALONE) };
        let is_thin = sides[0] <= tuning.bucket_rows;
        let cut =
            || Cutter::new(self.cpu, tuning, multiply::cutting_modulus(field), sides).layered_tile(threads);
        let tile = (threads > FEW_THREADS || threads > 1 && is_thin).then(cut);
        Ok(Jobs { threads: Some(threads), tile })
    }

    fn multiply(&self, c: Option<Matrix>, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let Jobs { threads, tile } = self.jobs_of_product(a, b)?;
        let (Some(threads), Some(tile)) = (threads, tile) else {
            return self.one_job(threads, |context| match c {
                Some(c) => multiply::add_product(context, c, a, b),
                None => multiply::product(context, a, b),
            });
        };
        let sides = [a.rows(), a.cols(), b.cols()];
        match Unrolled::that_beats(self.cpu, self.options.tuning, a.field(), sides, threads, tile) {
            Some(unrolled) => self.multiply_unrolled(threads, unrolled, c, a, b),
            None => self.multiply_tiles(threads, tile, c, a, b),
        }
    }

    fn multiply_unrolled(
        &self,
        threads: usize,
        unrolled: Unrolled,
        c: Option<Matrix>,
        a: &Matrix,
        b: &Matrix,
    ) -> Result<Matrix> {
        let zero = || {
            fill_bands(self, a.field(), [a.rows(), b.cols()], 1, |_, _, mut lines| {
                lines.clear();
                Ok(())
            })
        };
        let mut c = c.map_or_else(zero, Ok)?;
        let target = unrolled.target(a.field(), c.lines_mut()?);
        self.each_on(Some(threads), "unrolled", 0..unrolled.products(), |context, number| {
            unrolled.add_product(context, number, a, b, &target)
        })?;
        drop(target);
        Ok(c)
    }

    fn multiply_tiles(
        &self,
        threads: usize,
        tile: Tile,
        c: Option<Matrix>,
        a: &Matrix,
        b: &Matrix,
    ) -> Result<Matrix> {
        let (field, per_row) = (a.field(), a.field().lines());
        let [rows, depth, cols] = [a.rows(), a.cols(), b.cols()];
        // The first layer goes to C itself.
        let adds = c.is_some();
        let mut layers = Vec::from_iter(c);
        while layers.len() < depth.div_ceil(tile.depth) {
            layers.push(self.allocate(field, rows, cols)?);
        }
        // The shorter side leaves Strassen-Winograd its levels. A thin tile has none, and reads long pieces faster.
        let shorter = tile.height.min(tile.width);
        let is_thin = shorter <= self.options.tuning.bucket_rows;
        let longest_run = RUN.max(if is_thin { tile.height.max(tile.width) } else { shorter });
        let mut jobs = Vec::new();
        for (k, layer) in layers.iter_mut().enumerate() {
            for (i, band) in layer.lines_mut()?.row_chunks(tile.height * per_row).enumerate() {
                jobs.extend(band.col_chunks(tile.width).enumerate().map(|(j, c)| ([i, k, j], c)));
            }
        }
        self.each_on(Some(threads), "multiply", jobs.into_iter(), |context, ([i, k, j], mut c)| {
            let a = a.lines().row_range(i * tile.height * per_row..(i + 1) * tile.height * per_row);
            let b = b.lines().col_range(j * tile.width..(j + 1) * tile.width);
            let layer = k * tile.depth..depth.min((k + 1) * tile.depth);
            let run = multiply::even_part(layer.len(), longest_run, 512);
            for first in layer.clone().step_by(run) {
                let terms = first..layer.end.min(first + run);
                let b = b.row_range(terms.start * per_row..terms.end * per_row);
                let add = adds && k == 0 || first > layer.start;
                multiply::multiply_lines(context, field, c.reborrow(), a.col_range(terms), b, add)?;
            }
            Ok(())
        })?;
        if layers.len() == 1 {
            return Ok(layers.remove(0));
        }
        self.combination(&layers[0], &Vec::from_iter(layers.iter().map(|layer| (Natural::ONE, layer))))
    }

    /// The product of matrices that are held as blocks, perhaps on disk. A tile of it lies within one block
    /// row of A and one block column of B.
    pub fn product_of_grids(&self, a: &Grid, b: &Grid) -> Result<Grid> {
        let field = &a.field;
        let sides = [a.rows.total(), a.cols.total(), b.cols.total()];
        let Jobs { threads, tile } = self.jobs_of_sides(field, sides, b.rows.total())?;
        let rows = a.rows.refined(tile.map_or(Matrix::MAX_SIDE, |tile| tile.height));
        let cols = b.cols.refined(tile.map_or(Matrix::MAX_SIDE, |tile| tile.width));
        let terms = Cuts::common(&a.cols, &b.rows);
        let places = || (0..rows.parts()).flat_map(|i| (0..cols.parts()).map(move |j| (i, j)));
        let sums = self.each_on(threads, "multiply", places(), |context, (i, j)| {
            let mut sum = Matrix::zero(field, rows.range(i).len(), cols.range(j).len())?;
            for terms in terms.ranges() {
                if let Some(left) = a.window(context.cpu, rows.range(i), terms.clone())?
                    && let Some(right) = b.window(context.cpu, terms, cols.range(j))?
                {
                    sum = multiply::add_product(context, sum, &left, &right)?;
                }
            }
            Ok(sum)
        })?;
        let mut product = Grid::zero(field, rows.clone(), cols.clone())?;
        for ((i, j), sum) in places().zip(sums) {
            product.set(i, j, Some(Piece::Memory(sum)));
        }
        Ok(product)
    }
}
