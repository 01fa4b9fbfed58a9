//! Parallel Gaussian elimination over finite fields.
//!
//! Given a dense matrix over GF(q), for q up to 2^2048, [`echelonize`] returns its reduced
//! echelon form and the transformation matrix. It follows Linton, Nebe, Niemeyer, Parker and
//! Thackray, "A parallel algorithm for Gaussian elimination over finite fields".
//!
//! ```
//! use pge::{Field, Matrix, Options, Output};
//!
//! let a = Matrix::from_numbers(&Field::new(5)?, 2, 3, &[0, 2, 1, 0, 4, 2])?;
//! let echelon = pge::echelonize(&a, &Options::new())?;
//! assert_eq!(echelon.rank(), 1);
//!
//! let (rref, trafo) = (echelon.matrix(Output::Rref)?, echelon.matrix(Output::Trafo)?);
//! assert_eq!(rref.to_numbers()?, [0, 1, 3, 0, 0, 0]);
//! assert_eq!(pge::product(&trafo, &a, &Options::new())?, rref);
//! # Ok::<(), pge::Error>(())
//! ```

#[cfg(not(all(unix, target_endian = "little", target_pointer_width = "64")))]
compile_error!("pge needs a 64-bit little-endian Unix");

mod algebra;
mod arithmetic;
mod base;
mod call;
mod chief;
mod context;
mod echelon;
mod elimination;
mod engine;
mod ffi;
mod field;
pub mod formats;
mod kernels;
mod matrix;
mod module;
mod multiply;
mod polynomial;
mod sparse;
mod store;
#[cfg(test)]
mod testing;

#[cfg(feature = "unstable-tuning")]
#[doc(hidden)]
pub use context::tuning::Tuning;
pub use {
    algebra::{
        Action, Basis, Origin, Reduced, charpoly, evaluate, invariant_factors, minpoly, order, over, power,
        spin, wide_charpoly, wide_evaluate, wide_minpoly, wide_power,
    },
    arithmetic::{
        add_product, augment, difference, kronecker, product, scaled, select_cols, select_rows, stack, sum,
        trace, transpose, wide_scaled, wide_trace,
    },
    base::error::{Error, ErrorKind, Result},
    call::{Method, Options, Phases, Progress, Trace},
    elimination::{
        Answer, Echelon, Lu, Output, Request, Transformation, determinant, determinant_of_stream, echelonize,
        echelonize_consuming, echelonize_for, echelonize_in_order, echelonize_stream, homology, inverse,
        left_nullspace, lu, random_of_rank, random_stream, rank, rank_profiles, right_nullspace, solve_left,
        solve_right, solve_right_in_order, verify, wide_determinant, wide_determinant_of_stream,
    },
    field::{Field, Natural},
    kernels::Isa,
    matrix::{Layout, Matrix, PendingRows, RowStream, Selection, SparseMatrix},
    module::{Composition, Decomposition, Factor, Irreducibility, Module, Split},
    polynomial::Polynomial,
    store::{RunDirectory, TaskInfo, WorkDirectory},
};
