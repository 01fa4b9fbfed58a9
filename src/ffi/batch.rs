//! Many matrices, or many entries, in one call.

use std::mem::MaybeUninit;

use super::{
    guard::{guard, required, slice, write_array},
    matrix::{MatrixOut, matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{
    Options, Result,
    elimination::{
        Side,
        batch::{self, Results},
    },
};

/// Computes the ranks of a batch: `count` matrices of one shape, which stand one above the other in `a`. The
/// threads share the matrices among them. `out` is the caller's array of `count` numbers. `o` may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` unless the number of rows is a multiple of `count`; otherwise as for
/// `pge_echelonize`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_batch_rank(
    a: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    out: *mut u64,
) -> pge_status {
    guard(|| {
        let ranks =
            with_options(o, |options| batch::ranks(matrix(a, "the batch")?, count as usize, options))?;
        // SAFETY: the caller gives room for `count` numbers.
        unsafe { write_array(out, count, ranks.len(), "ranks", ranks) }
    })
}

/// Computes the determinants of a batch, as element numbers. The arguments are those of `pge_batch_rank`.
///
/// Errors: as there, and `PGE_ERROR_INVALID_ARGUMENT` if the matrices are not square.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_batch_determinant(
    a: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    out: *mut u64,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the batch")?;
        a.field().check_narrow()?;
        let determinants = with_options(o, |options| batch::determinants(a, count as usize, options))?;
        // SAFETY: the caller gives room for `count` numbers.
        unsafe { write_array(out, count, determinants.len(), "determinants", determinants) }
    })
}

/// Computes the inverses of a batch (see `pge_batch_rank`), one above the other. `o` may be NULL. The caller
/// frees the result.
///
/// Errors: `PGE_ERROR_SINGULAR`, with the index of the first matrix that is; otherwise as for
/// `pge_batch_determinant`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_batch_inverse(
    a: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| batch::inverses(matrix(a, "the batch")?, count as usize, options))
    })
}

/// Hands over a batch of results, and whether each exists.
///
/// # Safety
/// Unless it is NULL, `exists` must have room for `count` values.
unsafe fn produce_results(
    count: u64,
    o: Option<&pge_options>,
    exists: *mut bool,
    out: MatrixOut,
    compute: impl FnOnce(&Options) -> Result<Results>,
) -> pge_status {
    produce_matrix(out, || {
        let results = with_options(o, compute)?;
        // SAFETY: the caller promises this room.
        unsafe { write_array(exists, count, results.exists.len(), "results", results.exists) }?;
        Ok(results.batch)
    })
}

/// Does what `pge_batch_inverse` does, but gives a zero matrix for each that is singular. `exists` is the
/// caller's array of `count` values, which tell whether each has an inverse.
///
/// Errors: as for `pge_batch_determinant`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_batch_try_inverse(
    a: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    exists: *mut bool,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let compute = |options: &Options| batch::try_inverses(matrix(a, "the batch")?, count as usize, options);
    // SAFETY: the caller gives room for `count` values.
    unsafe { produce_results(count, o, exists, out, compute) }
}

/// Does what `pge_solve_left` does for each pair of two batches (see `pge_batch_rank`), and gives a zero matrix
/// where there is no solution. `exists` is the caller's array of `count` values, which tell whether there is one.
/// `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or shapes do not fit; otherwise as for `pge_batch_rank`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_batch_try_solve_left(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    exists: *mut bool,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let compute = |options: &Options| {
        batch::solutions(Side::Left, matrix(a, "A")?, matrix(b, "B")?, count as usize, options)
    };
    // SAFETY: the caller gives room for `count` values.
    unsafe { produce_results(count, o, exists, out, compute) }
}

/// Does the same for `pge_solve_right`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_batch_try_solve_right(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    exists: *mut bool,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let compute = |options: &Options| {
        batch::solutions(Side::Right, matrix(a, "A")?, matrix(b, "B")?, count as usize, options)
    };
    // SAFETY: the caller gives room for `count` values.
    unsafe { produce_results(count, o, exists, out, compute) }
}

/// Computes the reduced row echelon forms of a batch (see `pge_batch_rank`), one above the other. `o` may be NULL.
/// The caller frees the result.
///
/// Errors: as for `pge_batch_rank`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_batch_rref(
    a: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| batch::rrefs(matrix(a, "the batch")?, count as usize, options))
    })
}

/// Computes the product of each pair of two batches (see `pge_batch_rank`), one above the other. `o` may be NULL.
/// The caller frees the result.
///
/// Errors: as for `pge_batch_try_solve_left`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_batch_mul(
    a: Option<&pge_matrix>,
    b: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| batch::products(matrix(a, "A")?, matrix(b, "B")?, count as usize, options))
    })
}

/// Writes the Hamming weight of each row, the number of its entries that are not zero, into the caller's array of
/// `capacity` numbers. `out` may be NULL if there are no rows.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than the number of rows.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_row_weights(a: Option<&pge_matrix>, out: *mut u64, capacity: u64) -> pge_status {
    guard(|| {
        let weights = matrix(a, "the matrix")?.row_weights().map(|weight| weight as u64);
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_array(out, capacity, weights.len(), "rows", weights) }
    })
}

/// Sets the entry at (`rows[k]`, `cols[k]`) to the element number `numbers[k]`, for each k below `count`: the way
/// in for a sparse matrix. Where a position is repeated, the last number holds. The arrays stay the caller's, and
/// may be NULL if `count` is 0.
///
/// Errors, after which `a` is unchanged: as for `pge_matrix_set_entry`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_set_entries(
    a: Option<&mut pge_matrix>,
    rows: *const u64,
    cols: *const u64,
    numbers: *const u64,
    count: u64,
) -> pge_status {
    guard(|| {
        let (a, count) = (&mut required(a, "the matrix")?.0, count as usize);
        // SAFETY: the caller gives three arrays of `count` numbers.
        let (rows, cols, numbers) = unsafe {
            (
                slice(rows, count, "the array of rows")?,
                slice(cols, count, "the array of columns")?,
                slice(numbers, count, "the array of numbers")?,
            )
        };
        a.set_entries((0..count).map(|k| (rows[k] as usize, cols[k] as usize, numbers[k].into())))
    })
}
