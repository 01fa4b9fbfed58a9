//! Sparse matrices, and their products.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    field::pge_field,
    files::{open, pge_read_options, save},
    guard::{guard, produce, required, slice, text, write_array},
    matrix::{matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{Result, SparseMatrix};

/// A matrix that stores only its entries that are not zero, in 16 bytes each. A side is below 2^31. It never
/// changes.
pub struct pge_sparse(SparseMatrix);

pub(super) fn sparse<'a>(handle: Option<&'a pge_sparse>, name: &str) -> Result<&'a SparseMatrix> {
    Ok(&required(handle, name)?.0)
}

/// Runs the body of a function whose output is a new sparse matrix.
pub(super) fn produce_sparse(
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
    body: impl FnOnce() -> Result<SparseMatrix>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_sparse(body()?))))
}

/// Makes a `rows` x `cols` matrix from `count` entries, whose rows, columns and element numbers are in three
/// arrays. They may come in any order, and those at one position are added. The arrays stay the caller's, and may
/// be NULL if `count` is 0. The caller frees the result with `pge_sparse_free`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if a side is 2^31 or more, or a position lies outside the matrix;
/// `PGE_ERROR_BAD_ENTRY`; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_new(
    field: Option<&pge_field>,
    rows: u64,
    cols: u64,
    entry_rows: *const u64,
    entry_cols: *const u64,
    numbers: *const u64,
    count: u64,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || {
        // SAFETY: the caller gives `count` numbers in each array.
        let array = |data, name| unsafe { slice::<u64>(data, count as usize, name) };
        let positions =
            array(entry_rows, "the array of rows")?.iter().zip(array(entry_cols, "the array of columns")?);
        let entries = positions.zip(array(numbers, "the array of numbers")?);
        let entries = entries.map(|((&row, &col), &number)| (row as usize, col as usize, number));
        SparseMatrix::from_entries(&required(field, "the field")?.0, rows as usize, cols as usize, entries)
    })
}

/// Gives the most entries with which a `rows` x `cols` matrix takes less memory sparse than dense, while it is
/// worked on. That is 0 if it is too large to be sparse. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_most_entries(
    field: Option<&pge_field>,
    rows: u64,
    cols: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || {
        let field = &required(field, "the field")?.0;
        Ok(SparseMatrix::most_entries(field, rows as usize, cols as usize) as u64)
    })
}

/// Frees a sparse matrix, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_free(a: Option<Box<pge_sparse>>) {
    drop(a);
}

/// Gives the numbers of rows, of columns, and of entries that are not zero. Any output may be NULL, but not `a`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_shape(
    a: Option<&pge_sparse>,
    rows: Option<&mut MaybeUninit<u64>>,
    cols: Option<&mut MaybeUninit<u64>>,
    count: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let a = sparse(a, "the matrix")?;
        rows.map(|rows| rows.write(a.rows() as u64));
        cols.map(|cols| cols.write(a.cols() as u64));
        count.map(|count| count.write(a.entries().len() as u64));
        Ok(())
    })
}

/// Gives a new handle for the field of a sparse matrix, which the caller frees. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_field(
    a: Option<&pge_sparse>,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_field(sparse(a, "the matrix")?.field().clone()))))
}

/// Gives the element number at a position. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the position lies outside `a`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_get_entry(
    a: Option<&pge_sparse>,
    row: u64,
    col: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || {
        let a = sparse(a, "the matrix")?;
        a.field().check_narrow()?;
        Ok(a.get(row as usize, col as usize)?.word())
    })
}

/// Writes the entries that are not zero, row by row and from left to right, into three arrays of `capacity`
/// numbers each. `pge_sparse_shape` tells how many there are. An array that is not wanted may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_get_entries(
    a: Option<&pge_sparse>,
    rows: *mut u64,
    cols: *mut u64,
    numbers: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let a = sparse(a, "the matrix")?;
        if !numbers.is_null() {
            a.field().check_narrow()?;
        }
        // In a narrow field, a code is a number.
        let entries = a.list();
        for (index, out) in [rows, cols, numbers].into_iter().enumerate().filter(|(_, out)| !out.is_null()) {
            let items = entries.iter().map(|entry| [entry.row.into(), entry.col.into(), entry.code][index]);
            // SAFETY: the caller gives room for `capacity` numbers.
            unsafe { write_array(out, capacity, entries.len(), "entries", items) }?;
        }
        Ok(())
    })
}

/// Tells whether two sparse matrices have the same field, shape and entries. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_equal(
    a: Option<&pge_sparse>,
    b: Option<&pge_sparse>,
    out: Option<&mut MaybeUninit<bool>>,
) -> pge_status {
    produce(out, || Ok(sparse(a, "A")? == sparse(b, "B")?))
}

/// Makes a sparse copy of a dense matrix, which the caller frees. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if a side is 2^31 or more; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_from_matrix(
    a: Option<&pge_matrix>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || SparseMatrix::from_stream(&mut matrix(a, "the matrix")?.stream()))
}

/// Makes a dense copy of a sparse matrix, which the caller frees. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_to_matrix(
    a: Option<&pge_sparse>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || sparse(a, "the matrix")?.to_dense())
}

/// What `pge_matrix_load_with` reads, as a sparse matrix. A file that lists few entries is never held dense.
///
/// Errors: as there, and `PGE_ERROR_INVALID_ARGUMENT` if a side is 2^31 or more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_load(
    path: *const c_char,
    read_options: Option<&pge_read_options>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || {
        // SAFETY: the caller gives a terminated string.
        let path = required(unsafe { text(path) }, "the path")?;
        with_options(o, |options| {
            SparseMatrix::from_stream_with(&mut open(path, read_options, options)?, options)
        })
    })
}

/// `pge_matrix_save_with` for a sparse matrix. Give it a format that lists entries, such as "matrix-market".
///
/// Errors: as there.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_save(
    a: Option<&pge_sparse>,
    path: *const c_char,
    format: *const c_char,
    o: Option<&pge_options>,
) -> pge_status {
    // SAFETY: the caller gives terminated strings.
    guard(|| unsafe { save(&mut sparse(a, "the matrix")?.stream(), path, format, o) })
}

/// Computes the transpose, which the caller frees. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_transpose(
    a: Option<&pge_sparse>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || sparse(a, "the matrix")?.transpose())
}

/// Computes the product X A for a dense X. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_mul`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_mul_left(
    a: Option<&pge_sparse>,
    x: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| sparse(a, "A")?.multiply_left(matrix(x, "X")?, options)))
}

/// Computes the product A X for a dense X. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_mul`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_mul_right(
    a: Option<&pge_sparse>,
    x: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| sparse(a, "A")?.multiply_right(matrix(x, "X")?, options))
    })
}

/// Computes the product A B of two sparse matrices. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_mul`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_mul(
    a: Option<&pge_sparse>,
    b: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || {
        let mut product = with_options(o, |options| sparse(a, "A")?.multiply(sparse(b, "B")?, options))?;
        SparseMatrix::from_stream(&mut product)
    })
}

/// The same as a dense matrix, which is smaller where the product fills in.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_mul_to_matrix(
    a: Option<&pge_sparse>,
    b: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| sparse(a, "A")?.held_product(sparse(b, "B")?, options)?.into_dense())
    })
}
