//! The transpose, tile by tile.

use super::bands::move_madds;
use crate::{Matrix, Options, Result, call::Computation, kernels::ViewMut};

/// Tiles of whole cache lines on both sides.
const HEIGHT: usize = 512;
const WIDTH: usize = 4096;

/// The transpose of A.
///
/// # Errors
/// If memory runs out, or the computation is cancelled.
pub fn transpose(a: &Matrix, options: &Options) -> Result<Matrix> {
    Computation::run(options, a.rows() as f64 * a.cols() as f64, |computation| computation.transpose(a))
}

impl Computation<'_> {
    pub fn transpose(&self, a: &Matrix) -> Result<Matrix> {
        let mut result = Matrix::dirty(a.field(), a.cols(), a.rows())?;
        if !a.is_empty() {
            self.transpose_into(result.lines_mut()?, a)?;
        }
        Ok(result)
    }

    /// Sets some lines to those of the transpose of A, which has entries.
    pub fn transpose_into(&self, lines: ViewMut, a: &Matrix) -> Result<()> {
        let field = a.field();
        let per_row = a.field().lines();
        let bands = lines.row_chunks(HEIGHT * per_row).enumerate();
        let tiles =
            bands.flat_map(|(i, band)| band.col_chunks(WIDTH).enumerate().map(move |(j, to)| (i, j, to)));
        let madds = 2.0 * move_madds(field, a.rows(), a.cols());
        self.each("transpose", field, madds, tiles, |context, (i, j, to)| {
            let from =
                a.lines().part(j * WIDTH * per_row..(j + 1) * WIDTH * per_row, i * HEIGHT..(i + 1) * HEIGHT);
            context.cpu.transpose_planes(to, from, per_row);
            context.count([from.rows() / per_row, from.cols(), 1]);
            Ok(())
        })?;
        Ok(())
    }
}
