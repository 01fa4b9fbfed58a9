//! Random matrices that are too large to hold, or of a given rank.

use super::{product, rank};
use crate::{
    Error, Field, Matrix, Options, Result, RowStream,
    matrix::{Bands, Rng},
};

/// The rows of [`Matrix::random`], made as they are read.
///
/// # Errors
/// If a side exceeds [`Matrix::MAX_SIDE`].
pub fn random_stream(field: &Field, rows: usize, cols: usize, seed: u64) -> Result<impl RowStream + use<>> {
    Matrix::check_shape(rows, cols)?;
    let (mut rng, own) = (Rng::new(seed), field.clone());
    Ok(Bands::new(field, rows, cols, move |rows| rng.matrix(&own, rows.len(), cols)))
}

/// A matrix drawn uniformly from those of exactly the given rank.
///
/// # Errors
/// If the rank exceeds a side, memory runs out, or the computation is cancelled.
pub fn random_of_rank(
    field: &Field,
    rows: usize,
    cols: usize,
    wanted: usize,
    seed: u64,
    options: &Options,
) -> Result<Matrix> {
    if wanted > rows.min(cols) {
        return Err(Error::invalid(format!("a {rows} x {cols} matrix cannot have rank {wanted}")));
    }
    let mut rng = Rng::new(seed);
    // Over any field, more than a quarter of the matrices have full rank.
    let mut full_rank = |rows, cols| loop {
        let candidate = rng.matrix(field, rows, cols)?;
        if rank(&candidate, options)? == wanted {
            return Ok(candidate);
        }
    };
    if wanted == rows.min(cols) {
        return full_rank(rows, cols);
    }
    product(&full_rank(rows, wanted)?, &full_rank(wanted, cols)?, options)
}
