//! Random matrices that are too large to hold, or of a given rank.

use super::echelon::{check_room, count_pivots};
use crate::{
    Error, Field, Matrix, Options, Result, RowStream,
    call::Computation,
    chief::Goal,
    matrix::{Bands, Rng},
    multiply,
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
    check_room(field, rows, cols, "a random matrix")?;
    let is_full = wanted == rows.min(cols);
    let of_rank = |rows, cols| Goal::default().madds(rows, cols);
    let of_product = rows as f64 * wanted as f64 * cols as f64;
    let madds = if is_full {
        of_rank(rows, cols)
    } else {
        of_rank(rows, wanted) + of_rank(wanted, cols) + of_product
    };
    Computation::run(options, madds, |computation| {
        let mut rng = Rng::new(seed);
        // Over any field, more than a quarter of the matrices have full rank.
        let mut full_rank = |rows, cols| loop {
            let candidate = Matrix::from_stream(&mut Bands::new(field, rows, cols, |rows| {
                computation.poll()?;
                rng.matrix(field, rows.len(), cols)
            }))?;
            if count_pivots(computation, &candidate)? == wanted {
                return Ok(candidate);
            }
        };
        if is_full {
            return full_rank(rows, cols);
        }
        let (left, right) = (full_rank(rows, wanted)?, full_rank(wanted, cols)?);
        computation.together(field, of_product, |context| multiply::product(context, &left, &right))
    })
}
