//! Many matrices, or many entries, in one call.

use std::mem::MaybeUninit;

use super::{
    guard::{guard, required, slice, write_array},
    matrix::{matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::elimination::batch;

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
