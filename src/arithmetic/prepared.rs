//! A right factor that is prepared once, to multiply many blocks of a few rows by.

use super::{product::product_madds, rearrange::reordering_madds};
use crate::{
    Matrix, Result,
    base::fallible::try_filled,
    call::Computation,
    context::tuning::width_index,
    matrix::{Cuts, permutation},
    multiply::{Packing, RightPanel},
};

/// With more rows than this, packing B costs little, and Strassen-Winograd may gain more.
const MOST_ROWS: usize = 512;

pub(crate) enum Prepared {
    Plain(Matrix),
    /// A permutation matrix, by the row in which each column has its 1. A power of one is never made dense.
    Permutation(Vec<usize>, Option<Matrix>),
    Packed(Matrix, Packing, Vec<RightPanel>),
}

impl Prepared {
    /// The form that costs next to no time or memory.
    pub fn new(b: &Matrix) -> Result<Self> {
        Ok(match permutation::recognise(b.shape(), b.non_zero_entries())? {
            Some(images) if !b.is_empty() => {
                Self::Permutation(permutation::inverse(&images)?, Some(b.clone()))
            }
            _ => Self::Plain(b.clone()),
        })
    }

    /// The memory that it takes beside the matrix.
    pub fn bytes(&self) -> u128 {
        if let Self::Packed(_, packing, _) = self { packing.bytes } else { 0 }
    }

    /// The same factor without that memory.
    pub fn unpacked(&self) -> Self {
        match self {
            Self::Plain(b) | Self::Packed(b, ..) => Self::Plain(b.clone()),
            Self::Permutation(sources, b) => Self::Permutation(sources.clone(), b.clone()),
        }
    }
}

impl Computation<'_> {
    /// Whether a packed factor serves a product with this many rows.
    fn gains_by_packing(&self, b: &Matrix, rows: usize) -> bool {
        let tuning = self.options.tuning;
        let thin = tuning.thin[width_index(b.field().lane_bits())];
        rows > thin && rows <= MOST_ROWS && b.rows().min(b.cols()) >= tuning.packed_side
    }

    /// Packs a factor for products with about this many rows, if they gain by it and it takes at most `room` bytes.
    pub fn pack(&self, factor: &mut Prepared, rows: usize, room: u128) -> Result<()> {
        let Prepared::Plain(b) = factor else { return Ok(()) };
        if !self.gains_by_packing(b, rows) {
            return Ok(());
        }
        let field = b.field();
        let sides = [rows, b.rows(), b.cols()];
        let threads = self.threads_for_pieces(field, product_madds(field, sides))?;
        let packing = Packing::new(self.cpu, self.options.tuning, field, sides, threads.unwrap_or(1));
        let Some(packing) = packing.filter(|packing| packing.bytes <= room) else { return Ok(()) };
        let panels =
            self.each_on(threads, "pack", (0..b.cols()).step_by(packing.width), |context, first| {
                packing.right(context, b.lines().col_range(first..first + packing.width))
            })?;
        *factor = Prepared::Packed(b.clone(), packing, panels);
        Ok(())
    }

    /// A B.
    pub fn product_by(&self, a: &Matrix, factor: &Prepared) -> Result<Matrix> {
        match factor {
            Prepared::Permutation(_, Some(b))
                if product_madds(a.field(), [a.rows(), b.rows(), b.cols()]) < reordering_madds(a) =>
            {
                self.product(a, b)
            }
            Prepared::Permutation(sources, _) => {
                let product = self.select_cols(a, sources)?;
                self.advance((a.rows() as f64 * (sources.len() as f64).powi(2)) as u64)?;
                Ok(product)
            }
            Prepared::Packed(b, packing, panels) if self.gains_by_packing(b, a.rows()) && !a.is_zero() => {
                let field = a.field();
                let threads =
                    self.threads_for_pieces(field, product_madds(field, [a.rows(), b.rows(), b.cols()]))?;
                let left = self.one_job(threads, |context| packing.left(context, a))?;
                let mut product = Matrix::dirty(field, a.rows(), b.cols())?;
                let jobs = product.lines_mut()?.col_chunks(packing.width).zip(panels);
                self.each_on(threads, "multiply", jobs, |context, (c, right)| {
                    packing.multiply(context, c, &left, right)
                })?;
                Ok(product)
            }
            Prepared::Plain(b) | Prepared::Packed(b, ..) => self.product(a, b),
        }
    }

    /// B times itself.
    pub fn square(&self, factor: &Prepared) -> Result<Prepared> {
        match factor {
            Prepared::Permutation(sources, _) => {
                let mut twice = try_filled(0, sources.len())?;
                for (to, &source) in twice.iter_mut().zip(sources) {
                    *to = sources[source];
                }
                Ok(Prepared::Permutation(twice, None))
            }
            Prepared::Plain(b) | Prepared::Packed(b, ..) => {
                self.expect_more((b.rows() as f64).powi(3));
                // A band at a time, so that sums, planes and residues add little to the memory.
                let mut square = Matrix::zero(b.field(), b.rows(), b.cols())?;
                for band in Cuts::of_size(b.rows(), (b.rows() / 8).max(256)).ranges() {
                    self.insert(&mut square, band.start, 0, &self.product(&b.row_range(band.clone()), b)?)?;
                }
                Ok(Prepared::Plain(square))
            }
        }
    }
}
