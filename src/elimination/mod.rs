//! What people eliminate for: echelon forms, ranks, inverses, null spaces, solutions and LU.

pub(crate) mod batch;
mod derived;
mod echelon;
mod from_outputs;
mod homology;
mod lu;
mod ordered;
mod outputs;
mod random;
mod request;
pub(crate) mod semi_echelon;
mod solve;
mod sparse;
#[cfg(test)]
mod tests;
mod verify;

pub(crate) use {
    derived::determinant_of,
    homology::with_complex,
    solve::{Side, solve},
};
pub use {
    derived::{
        determinant, determinant_of_stream, inverse, left_nullspace, right_nullspace, wide_determinant,
        wide_determinant_of_stream,
    },
    echelon::{
        Echelon, echelonize, echelonize_consuming, echelonize_for, echelonize_stream, rank, rank_profiles,
    },
    homology::homology,
    lu::{Lu, Transformation, lu},
    ordered::{echelonize_in_order, solve_right_in_order},
    outputs::Output,
    random::{random_of_rank, random_stream},
    request::{Answer, Request},
    solve::{solve_left, solve_right},
    verify::verify,
};
