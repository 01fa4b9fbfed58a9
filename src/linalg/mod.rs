//! The safe Rust interface: what people eliminate for. Arguments are checked here, once.

mod echelon;
mod random;

pub use {
    echelon::{Echelon, Output, echelonize, echelonize_stream, rank, rank_of_stream},
    random::{random_of_rank, random_stream},
};

use crate::{Error, Matrix, Options, Result, computation::Computation};

/// The product A B.
///
/// # Errors
/// If the fields or shapes do not fit, memory runs out, or the computation is cancelled.
pub fn product(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    if a.field() != b.field() || a.cols() != b.rows() {
        return Err(Error::invalid(format!("cannot multiply {} by {}", describe(a), describe(b))));
    }
    let madds = a.rows() as f64 * a.cols() as f64 * b.cols() as f64;
    Computation::run(options, madds, |computation| {
        computation.together(a.field(), madds, |context| crate::multiply::product(context, a, b))
    })
}

fn describe(a: &Matrix) -> String {
    format!("a {} x {} matrix over {}", a.rows(), a.cols(), a.field())
}
