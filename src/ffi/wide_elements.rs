//! The calls that take or give elements, for fields of any size.

use std::mem::MaybeUninit;

use super::{
    field::pge_field,
    guard::{guard, required, slice, write_array},
    linalg::unary,
    matrix::{matrix, pge_matrix},
    options::{pge_options, with_options},
    sparse::{pge_sparse, produce_sparse, sparse},
    sparse_linalg::sparse_determinant,
    status::pge_status,
    wide_field::{number, numbers, write_numbers},
};
use crate::{Field, Natural, Result, SparseMatrix, base::fallible::try_collect, elimination::batch};

/// The entries whose rows, columns and element numbers are in three arrays.
///
/// # Safety
/// As for [`slice`], with `count` items in each array.
unsafe fn entries<'a>(
    field: &Field,
    [rows, cols, elements]: [*const u64; 3],
    count: u64,
) -> Result<impl Iterator<Item = (usize, usize, Natural)> + Clone + use<'a>> {
    // SAFETY: the caller promises the same.
    let (rows, cols, elements): (&'a [u64], &'a [u64], _) = unsafe {
        (
            slice(rows, count as usize, "the array of rows")?,
            slice(cols, count as usize, "the array of columns")?,
            numbers(elements, count, field.words(), "the array of numbers")?,
        )
    };
    Ok(rows.iter().zip(cols).zip(elements).map(|((&row, &col), number)| (row as usize, col as usize, number)))
}

/// `pge_matrix_get_entry` for any field. Here and below, each element number has the words that
/// `pge_field_describe_wide` gives, and `capacity` counts words.
///
/// Errors: as there, and `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_get_entry_wide(
    a: Option<&pge_matrix>,
    row: u64,
    col: u64,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the matrix")?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, a.field().words(), [a.get_wide(row as usize, col as usize)?]) }
    })
}

/// `pge_matrix_set_entry` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_set_entry_wide(
    a: Option<&mut pge_matrix>,
    row: u64,
    col: u64,
    element: *const u64,
) -> pge_status {
    guard(|| {
        let a = &mut required(a, "the matrix")?.0;
        // SAFETY: the caller gives the words of an element.
        let element = unsafe { number(element, a.field().words(), "the element") }?;
        a.set_wide(row as usize, col as usize, &element)
    })
}

/// `pge_matrix_set_entries` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_matrix_set_entries_wide(
    a: Option<&mut pge_matrix>,
    rows: *const u64,
    cols: *const u64,
    elements: *const u64,
    count: u64,
) -> pge_status {
    guard(|| {
        let a = &mut required(a, "the matrix")?.0;
        // SAFETY: the caller gives three arrays of `count` items.
        let entries = unsafe { entries(a.field(), [rows, cols, elements], count) }?;
        a.set_entries(entries)
    })
}

/// `pge_determinant` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_determinant_wide(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the matrix")?;
        let found = with_options(o, |options| crate::wide_determinant(a, options))?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, a.field().words(), [found]) }
    })
}

/// `pge_batch_determinant` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_batch_determinant_wide(
    a: Option<&pge_matrix>,
    count: u64,
    o: Option<&pge_options>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the batch")?;
        let words = with_options(o, |options| batch::determinants(a, count as usize, options))?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_array(out, capacity, words.len(), "words", words) }
    })
}

/// `pge_trace` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_trace_wide(a: Option<&pge_matrix>, out: *mut u64, capacity: u64) -> pge_status {
    guard(|| {
        let a = matrix(a, "the matrix")?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, a.field().words(), [crate::wide_trace(a)?]) }
    })
}

/// `pge_scale` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_scale_wide(
    a: Option<&pge_matrix>,
    element: *const u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, |a, options| {
        // SAFETY: the caller gives the words of an element.
        crate::wide_scaled(a, &unsafe { number(element, a.field().words(), "the element") }?, options)
    })
}

/// `pge_charpoly` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_charpoly_wide(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    coefficients: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = matrix(a, "the matrix")?;
        let found = with_options(o, |options| crate::wide_charpoly(a, options))?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(coefficients, capacity, a.field().words(), found) }
    })
}

/// `pge_minpoly` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_minpoly_wide(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    coefficients: *mut u64,
    capacity: u64,
    degree: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let (a, degree) = (matrix(a, "the matrix")?, required(degree, "the degree")?);
        let found = with_options(o, |options| crate::wide_minpoly(a, options))?;
        let count = found.len();
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(coefficients, capacity, a.field().words(), found) }?;
        degree.write(count as u64 - 1);
        Ok(())
    })
}

/// `pge_evaluate` for any field. `count` counts the coefficients.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_evaluate_wide(
    a: Option<&pge_matrix>,
    coefficients: *const u64,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, |a, options| {
        // SAFETY: the caller gives this many elements.
        let coefficients = unsafe { numbers(coefficients, count, a.field().words(), "the polynomial") }?;
        crate::wide_evaluate(&try_collect(coefficients)?, a, options)
    })
}

/// `pge_sparse_new` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_new_wide(
    field: Option<&pge_field>,
    rows: u64,
    cols: u64,
    entry_rows: *const u64,
    entry_cols: *const u64,
    elements: *const u64,
    count: u64,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || {
        let field = &required(field, "the field")?.0;
        // SAFETY: the caller gives three arrays of `count` items.
        let entries = unsafe { entries(field, [entry_rows, entry_cols, elements], count) }?;
        SparseMatrix::from_entries(field, rows as usize, cols as usize, entries)
    })
}

/// `pge_sparse_get_entry` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_get_entry_wide(
    a: Option<&pge_sparse>,
    row: u64,
    col: u64,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = sparse(a, "the matrix")?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, a.field().words(), [a.get(row as usize, col as usize)?]) }
    })
}

/// Writes the element numbers that `pge_sparse_get_entries` would, for any field. That call gives their positions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_get_elements_wide(
    a: Option<&pge_sparse>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = sparse(a, "the matrix")?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, a.field().words(), a.entries().map(|(.., number)| number)) }
    })
}

/// `pge_sparse_determinant` for any field.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_determinant_wide(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = sparse(a, "the matrix")?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, a.field().words(), [sparse_determinant(a, o)?]) }
    })
}
