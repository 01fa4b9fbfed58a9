//! A stream and a matrix as one stream.

use std::ops::Range;

use super::{Bands, Matrix, PendingRows, RowStream};
use crate::kernels::Cpu;

/// [A | B], for an A that has not been read from and has the field and the rows of B.
pub(crate) fn beside<'a>(cpu: Cpu, a: &'a mut dyn RowStream, b: &'a Matrix) -> impl RowStream + 'a {
    Bands::new(b.field(), b.rows(), a.cols() + b.cols(), move |rows: Range<usize>| {
        let left = Matrix::start_band(a, rows.len())?;
        let right = b.row_range(rows);
        Ok(PendingRows::new(move || Matrix::side_by_side(cpu, vec![left.finish()?, right])))
    })
}

/// A above B, for an A that has not been read from and has the field and the columns of B.
pub(crate) fn above<'a>(a: &'a mut dyn RowStream, b: &'a Matrix) -> impl RowStream + 'a {
    let middle = a.rows();
    Bands::new(b.field(), middle + b.rows(), b.cols(), move |rows: Range<usize>| {
        let top = Matrix::next_band(a, rows.end.min(middle) - rows.start.min(middle))?;
        let bottom = b.row_range(rows.start.saturating_sub(middle)..rows.end.saturating_sub(middle));
        Ok(Matrix::stack(top, bottom)?.into())
    })
}
