//! What people eliminate for.

use std::mem::MaybeUninit;

use super::{
    echelon::{echelon, pge_echelon, write_positions},
    guard::{guard, produce, required},
    matrix::{MatrixOut, matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{Matrix, Options, Result};

pub(super) fn unary(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: MatrixOut,
    operation: impl FnOnce(&Matrix, &Options) -> Result<Matrix>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| operation(matrix(a, "the matrix")?, options)))
}

pub(super) fn binary(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: MatrixOut,
    operation: fn(&Matrix, &Matrix, &Options) -> Result<Matrix>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| operation(matrix(a, "A")?, matrix(b, "B")?, options)))
}

/// Computes the rank, which for a square matrix is a third of the work of `pge_echelonize`. `o` may be
/// NULL.
///
/// Errors: as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_rank(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || with_options(o, |options| Ok(crate::rank(matrix(a, "the matrix")?, options)? as u64)))
}

/// Computes the rank r, and the r first independent rows and columns, rising, at the cost of
/// `pge_rank`. The arrays are the caller's, with room for `capacity` numbers each. Either may be NULL,
/// as may `o`. The shorter side of `a` is always enough room.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if an array is given and `capacity` is less than r; otherwise
/// as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_rank_profiles(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    capacity: u64,
    rows: *mut u64,
    cols: *mut u64,
    rank: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(rank, || {
        let (pivot_rows, pivot_cols) =
            with_options(o, |options| crate::rank_profiles(matrix(a, "the matrix")?, options))?;
        for (profile, out) in
            [(&pivot_rows, rows), (&pivot_cols, cols)].into_iter().filter(|(_, out)| !out.is_null())
        {
            // SAFETY: the caller gives room for `capacity` numbers.
            unsafe { write_positions(profile, out, capacity) }?;
        }
        Ok(pivot_rows.count() as u64)
    })
}

/// Computes the determinant, as an element number, at the cost of `pge_rank`. `o` may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `a` is not square; otherwise as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_determinant(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || with_options(o, |options| crate::determinant(matrix(a, "the matrix")?, options)))
}

/// Computes the inverse. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_INVALID_ARGUMENT` if `a` is not square; otherwise as for
/// `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_inverse(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, crate::inverse)
}

/// Computes the (m - r) x m matrix N with N A = 0 whose columns for the dependent rows of A are the
/// identity. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_left_nullspace(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, crate::left_nullspace)
}

/// Computes the n x (n - r) matrix N with A N = 0 whose rows for the dependent columns of A are the
/// identity. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_right_nullspace(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, crate::right_nullspace)
}

/// Computes the X with X A = B that is zero outside the first independent rows of A, without a
/// transformation. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_NO_SOLUTION`; `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit;
/// otherwise as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_solve_left(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    binary(a, b, o, out, crate::solve_left)
}

/// Computes the X with A X = B that is zero outside the pivot columns of A, without a transformation.
/// `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_solve_left`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_solve_right(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    binary(a, b, o, out, crate::solve_right)
}

/// Gives what `pge_solve_left` does, by two products with the echelon form of A. `o` may be NULL. The
/// caller frees the result.
///
/// Errors: as there, and `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off.
#[unsafe(no_mangle)]
pub extern "C" fn pge_echelon_solve_left(
    e: Option<&pge_echelon>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| echelon(e)?.solve_left(matrix(b, "B")?, options)))
}

/// Gives what `pge_solve_right` does, by two products with the echelon form of A. `o` may be NULL. The
/// caller frees the result.
///
/// Errors: as for `pge_echelon_solve_left`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_echelon_solve_right(
    e: Option<&pge_echelon>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| echelon(e)?.solve_right(matrix(b, "B")?, options)))
}

/// Where A B = 0, computes rows that are a basis of the vectors x with x B = 0, modulo the rows of A. They are zero
/// at the pivot columns of A, and elsewhere the `pge_left_nullspace` of the other rows of B. `o` may be NULL. The
/// caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit, or A B is not zero; otherwise as for
/// `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_homology(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    binary(a, b, o, out, |a, b, options| {
        crate::Matrix::from_stream(&mut *crate::homology(&mut a.stream(), &mut b.stream(), options)?)
    })
}

/// Computes the product A B. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit; `PGE_ERROR_OUT_OF_MEMORY`;
/// `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_mul(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    binary(a, b, o, out, crate::product)
}

/// Computes A B + C as a new matrix. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_mul`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_mul_add(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    c: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| {
            crate::add_product(matrix(c, "C")?, matrix(a, "A")?, matrix(b, "B")?, options)
        })
    })
}

/// Computes the transpose. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_transpose(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, crate::transpose)
}

/// Checks in quadratic time that `e` is the echelon form of `a`. A right result gives `PGE_OK`. A wrong
/// one that does not depend on `seed` passes with probability at most 2^-64, over any field, as far as
/// the generator behaves like chance. `o` may be NULL.
///
/// Errors: `PGE_ERROR_WRONG_RESULT`; `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_verify(
    a: Option<&pge_matrix>,
    e: Option<&pge_echelon>,
    seed: u64,
    o: Option<&pge_options>,
) -> pge_status {
    guard(|| {
        with_options(o, |options| {
            crate::verify(&mut matrix(a, "the matrix")?.stream(), echelon(e)?, seed, options)
        })
    })
}

/// Makes a matrix drawn uniformly from those of the given rank. A seed gives the same matrix on every
/// machine. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the rank exceeds a side or a side exceeds 2^40; otherwise as
/// for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrix_random_of_rank(
    field: Option<&super::field::pge_field>,
    rows: u64,
    cols: u64,
    rank: u64,
    seed: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        let field = &required(field, "the field")?.0;
        with_options(o, |options| {
            crate::random_of_rank(field, rows as usize, cols as usize, rank as usize, seed, options)
        })
    })
}
