//! The factorisation A = L U.

use std::mem::MaybeUninit;

use super::{
    guard::{guard, produce, required, write_array},
    matrix::{give_matrix, matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{Lu, Result};

/// The factorisation A = L U of an m x n matrix of rank r. It never changes.
///
/// The rows of A are taken in order. Each is cleared at the earlier pivots. If it is not zero then, its
/// first entry that is not zero is the next pivot, and the row, scaled to have 1 there, is the next row
/// of U. So U is the semi-echelon form, as GAP's `SemiEchelonMat` gives it.
pub struct pge_lu(Lu);

fn lu(handle: Option<&pge_lu>) -> Result<&Lu> {
    Ok(&required(handle, "the factorisation")?.0)
}

/// Writes some positions into an array, unless that is NULL.
///
/// # Safety
/// As for [`write_array`].
unsafe fn write_optional(
    out: *mut u64,
    capacity: u64,
    count: usize,
    positions: impl Iterator<Item = usize>,
) -> Result<()> {
    if out.is_null() {
        return Ok(());
    }
    // SAFETY: the caller promises the same.
    unsafe { write_array(out, capacity, count, "positions", positions.map(|at| at as u64)) }
}

/// Factorises a matrix of any shape and rank. `o` may be NULL. The caller frees the result with
/// `pge_lu_free`.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_lu_new(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_lu>>>,
) -> pge_status {
    produce(out, || {
        with_options(o, |options| Ok(Box::new(pge_lu(crate::lu(matrix(a, "the matrix")?, options)?))))
    })
}

/// Frees a factorisation, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_lu_free(f: Option<Box<pge_lu>>) {
    drop(f);
}

/// Gives the rank r. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_lu_rank(f: Option<&pge_lu>, out: Option<&mut MaybeUninit<u64>>) -> pge_status {
    produce(out, || Ok(lu(f)?.rank() as u64))
}

/// Gives the r pivots, which are the rank profile matrix: row k of U comes from row `rows[k]` of A, and has
/// its pivot in column `cols[k]`. The arrays have room for `capacity` numbers each. Either may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if an array is given and `capacity` is less than r.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_lu_pivots(
    f: Option<&pge_lu>,
    rows: *mut u64,
    cols: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let lu = lu(f)?;
        // SAFETY: the caller gives room for `capacity` numbers in each.
        unsafe {
            write_optional(rows, capacity, lu.rank(), lu.pivot_rows().iter())?;
            write_optional(cols, capacity, lu.rank(), lu.pivot_cols().iter().copied())
        }
    })
}

/// Gives L, which is m x r. The caller frees it. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_lu_lower(
    f: Option<&pge_lu>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || Ok(lu(f)?.lower().clone()))
}

/// Gives U, which is r x n. The caller frees it. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_lu_upper(
    f: Option<&pge_lu>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || Ok(lu(f)?.upper().clone()))
}

/// Gives the permutations of PLUQ: all m rows and all n columns of A, those of the pivots first. With its
/// rows in this order L is lower triangular, and with its columns in this order U is upper triangular with
/// ones on its diagonal. `pge_select_rows` and `pge_select_cols` apply them. Either array may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if an array is given and its capacity is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_lu_permutations(
    f: Option<&pge_lu>,
    rows: *mut u64,
    row_capacity: u64,
    cols: *mut u64,
    col_capacity: u64,
) -> pge_status {
    guard(|| {
        let lu = lu(f)?;
        // SAFETY: the caller gives room for so many numbers in each.
        unsafe {
            write_optional(rows, row_capacity, lu.lower().rows(), lu.row_order())?;
            write_optional(cols, col_capacity, lu.upper().cols(), lu.col_order())
        }
    })
}

/// Computes what GAP's `SemiEchelonMatTransformation` calls `coeffs` and `relations`: the r x m matrix C
/// with C A = U that is zero outside the pivot rows, and the (m - r) x m matrix N with N A = 0 that is the
/// identity at the other rows. Either output may be NULL, as may `o`. The caller frees the results.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_lu_transformation(
    f: Option<&pge_lu>,
    o: Option<&pge_options>,
    coefficients: Option<&mut MaybeUninit<Box<pge_matrix>>>,
    relations: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    guard(|| {
        let transformation = with_options(o, |options| lu(f)?.transformation(options))?;
        give_matrix(coefficients, transformation.coefficients);
        give_matrix(relations, transformation.relations);
        Ok(())
    })
}
