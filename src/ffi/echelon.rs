//! The echelon form.

use std::mem::MaybeUninit;

use super::{
    guard::{guard, produce, required, slice, write_array},
    matrix::{matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{Echelon, Output, Result, Selection};

/// The result of an elimination of an m x n matrix A of rank r. It never changes.
///
/// The pivot rows are the first independent rows of A, and the pivot columns are the usual ones.
/// Bring both to the front, keeping their order. Then the multiplier M, the cleaner K and the
/// remnant R satisfy (M 0; K I) A = (-I R; 0 0). That fixes every output.
pub struct pge_echelon(pub(super) Echelon);

pub(super) fn echelon(handle: Option<&pge_echelon>) -> Result<&Echelon> {
    Ok(&required(handle, "the echelon form")?.0)
}

pub(super) fn produce_echelon(
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
    body: impl FnOnce() -> Result<Echelon>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_echelon(body()?))))
}

/// Computes the echelon form of `a`, which is not changed. `o` may be NULL. The caller frees the result
/// with `pge_echelon_free`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` for an absurd block size; `PGE_ERROR_OUT_OF_MEMORY`;
/// `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_echelonize(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce_echelon(out, || with_options(o, |options| crate::echelonize(matrix(a, "the matrix")?, options)))
}

/// Does what `pge_echelonize` does in half the memory, by giving up the storage of `a` as it is read.
/// The handle `a` stays the caller's to free, and is 0 x 0 afterwards. A call that is refused before it
/// starts leaves `a` intact, and one that fails later leaves it 0 x 0: `pge_matrix_shape` tells which.
/// Nothing is saved while a copy of `a` shares its storage. `o` may be NULL. The caller frees the
/// result.
///
/// Errors: as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_echelonize_consuming(
    a: Option<&mut pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce_echelon(out, || {
        with_options(o, |options| crate::echelonize_consuming(&mut required(a, "the matrix")?.0, options))
    })
}

/// Does what `pge_echelonize` does, with the first independent columns in some order as the pivots: an information
/// set. `order` has `count` numbers, and lists each column once. All outputs have the columns in their own places, and
/// the pivots rising. So the reduced form has the identity at the pivots, but is no staircase, and
/// `pge_echelon_solve_right` is zero outside them. `pge_verify` and `pge_echelon_from_ordinary` take only staircases.
/// With the transformation, an output that needs the remnant of a wide matrix costs a product when it is built.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `order` is no permutation of the columns; otherwise as for `pge_echelonize`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_echelonize_in_order(
    a: Option<&pge_matrix>,
    order: *const u64,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce_echelon(out, || {
        // SAFETY: the caller gives this many numbers.
        let order = bytemuck::cast_slice(unsafe { slice(order, count as usize, "the order") }?);
        with_options(o, |options| crate::echelonize_in_order(matrix(a, "the matrix")?, order, options))
    })
}

/// Does what `pge_solve_right` does with the columns in some order, as in ordered-statistics decoding: X is zero outside
/// the pivots of `pge_echelonize_in_order`. The search for those ends as soon as they span B.
///
/// Errors: as for those two.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_solve_right_in_order(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    order: *const u64,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        // SAFETY: the caller gives this many numbers.
        let order = bytemuck::cast_slice(unsafe { slice(order, count as usize, "the order") }?);
        with_options(o, |options| {
            crate::solve_right_in_order(matrix(a, "A")?, matrix(b, "B")?, order, options)
        })
    })
}

/// Makes an echelon form from stored compact outputs, for `pge_verify` or to solve with. The arrays
/// have one number for each row of `multiplier`, rising, and may be NULL if it has none. All inputs
/// stay the caller's, who also frees the result.
///
/// Errors: `PGE_ERROR_WRONG_RESULT` if the shapes or fields do not fit; `PGE_ERROR_INVALID_ARGUMENT` if
/// the numbers do not rise or are too large; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_echelon_from_compact(
    pivot_rows: *const u64,
    pivot_cols: *const u64,
    multiplier: Option<&pge_matrix>,
    cleaner: Option<&pge_matrix>,
    remnant: Option<&pge_matrix>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce_echelon(out, || {
        let (m, k, r) = (
            matrix(multiplier, "the multiplier")?,
            matrix(cleaner, "the cleaner")?,
            matrix(remnant, "the remnant")?,
        );
        let selection = |pivots, others: usize| {
            // SAFETY: the caller gives a number for each row of the multiplier.
            let pivots = unsafe { slice(pivots, m.rows(), "an array of pivots") }?;
            Selection::from_positions(m.rows() + others, pivots.iter().map(|&pivot: &u64| pivot as usize))
        };
        Echelon::from_compact(selection(pivot_rows, k.rows())?, selection(pivot_cols, r.cols())?, m, k, r)
    })
}

/// Makes an echelon form from what `pge_get_rref` and `pge_get_trafo` gave, for `pge_verify` or to
/// solve with. The inputs stay the caller's, who also frees the result. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_WRONG_RESULT` if they lack the zeros and ones of those outputs;
/// `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_echelon_from_ordinary(
    rref: Option<&pge_matrix>,
    trafo: Option<&pge_matrix>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce_echelon(out, || {
        Echelon::from_ordinary(matrix(rref, "the echelon form")?, matrix(trafo, "the transformation")?)
    })
}

/// Frees an echelon form, or does nothing for NULL. Matrices taken from it stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn pge_echelon_free(e: Option<Box<pge_echelon>>) {
    drop(e);
}

/// Gives the rank. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_rank(e: Option<&pge_echelon>, out: Option<&mut MaybeUninit<u64>>) -> pge_status {
    produce(out, || Ok(echelon(e)?.rank() as u64))
}

/// # Safety
/// Unless it is NULL, `out` must have room for `capacity` numbers.
pub(super) unsafe fn write_positions(selection: &Selection, out: *mut u64, capacity: u64) -> Result<()> {
    // SAFETY: the caller promises what `write_array` needs.
    unsafe { write_array(out, capacity, selection.count(), "pivots", selection.iter().map(|at| at as u64)) }
}

/// Writes the r pivot rows, rising, into the caller's array of `capacity` numbers. This is the row rank
/// profile. `out` may be NULL if r is 0.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than r.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_get_pivot_rows(
    e: Option<&pge_echelon>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    // SAFETY: the caller gives room for `capacity` numbers.
    guard(|| unsafe { write_positions(echelon(e)?.pivot_rows(), out, capacity) })
}

/// Writes the r pivot columns, rising, into the caller's array of `capacity` numbers. This is the
/// column rank profile. `out` may be NULL if r is 0.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than r.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_get_pivot_cols(
    e: Option<&pge_echelon>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    // SAFETY: the caller gives room for `capacity` numbers.
    guard(|| unsafe { write_positions(echelon(e)?.pivot_cols(), out, capacity) })
}

/// Builds the invertible m x m matrix T with T A = rref. Its first r rows are zero outside the columns
/// of the pivot rows, and the others are a basis of the left null space. The caller frees it. No
/// pointer may be NULL.
///
/// Errors: `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_trafo(
    e: Option<&pge_echelon>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || echelon(e)?.matrix(Output::Trafo))
}

/// Builds the reduced row echelon form: m x n, with pivots 1 and the zero rows last. The caller frees
/// it. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_rref(
    e: Option<&pge_echelon>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || echelon(e)?.matrix(Output::Rref))
}

/// Builds the multiplier M, r x r. For an invertible A it is minus the inverse. The caller frees it. No
/// pointer may be NULL.
///
/// Errors: `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_multiplier(
    e: Option<&pge_echelon>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || echelon(e)?.matrix(Output::Multiplier))
}

/// Builds the cleaner K, (m - r) x r. The caller frees it. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_NOT_COMPUTED` if the transformation was switched off; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_cleaner(
    e: Option<&pge_echelon>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || echelon(e)?.matrix(Output::Cleaner))
}

/// Builds the remnant R, r x (n - r). The caller frees it. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_remnant(
    e: Option<&pge_echelon>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || echelon(e)?.matrix(Output::Remnant))
}
