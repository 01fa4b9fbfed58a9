//! Growing bases, and spinning.

use std::mem::MaybeUninit;

use super::{
    field::pge_field,
    guard::{guard, produce, required, write_array},
    matrix::{give_matrix, matrices, matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{Basis, Error, Result};

/// The semi-echelon basis of a space of row vectors, to which more can be added. Its vectors are the rows
/// of U in the `pge_lu` of all the rows that were added, however these were grouped. Threads may share one
/// while none of them calls `pge_basis_add`.
pub struct pge_basis(Basis);

fn basis(handle: Option<&pge_basis>) -> Result<&Basis> {
    Ok(&required(handle, "the basis")?.0)
}

/// Makes the basis of the zero space, among the rows with `cols` entries. The caller frees it with
/// `pge_basis_free`. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `cols` is above 2^40; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_new(
    field: Option<&pge_field>,
    cols: u64,
    out: Option<&mut MaybeUninit<Box<pge_basis>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_basis(Basis::new(&required(field, "the field")?.0, cols as usize)?))))
}

/// Frees a basis, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_free(b: Option<Box<pge_basis>>) {
    drop(b);
}

/// Gives the number of vectors. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_dimension(
    b: Option<&pge_basis>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || Ok(basis(b)?.dimension() as u64))
}

/// Adds the rows of a matrix in their order. Unless it is NULL, `is_new` has room for `capacity` values,
/// and is told for each row whether it was new to the span. `o` may be NULL. After an error the basis is
/// as it was.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the rows have another field or length, or `is_new` is too short;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_basis_add(
    b: Option<&mut pge_basis>,
    rows: Option<&pge_matrix>,
    o: Option<&pge_options>,
    is_new: *mut bool,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let (pge_basis(basis), rows) = (required(b, "the basis")?, matrix(rows, "the matrix of rows")?);
        let count = rows.rows();
        if !is_new.is_null() && capacity < count as u64 {
            return Err(Error::invalid(format!("there are {count} rows, but the capacity is {capacity}")));
        }
        // Writing a trace can still fail when the rows are in.
        let before = o.is_some_and(pge_options::has_trace).then(|| basis.clone());
        let new = with_options(o, |options| basis.add(rows, options)).inspect_err(|_| {
            if let Some(before) = before {
                *basis = before;
            }
        })?;
        if is_new.is_null() {
            return Ok(());
        }
        // SAFETY: the caller gives room for `capacity` values.
        unsafe { write_array(is_new, capacity, count, "rows", (0..count).map(|row| new.contains(row))) }
    })
}

/// Writes the pivot column of each vector into an array with room for `capacity` numbers. A vector has 1
/// there, and all later ones have 0.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than the dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_basis_pivots(
    b: Option<&pge_basis>,
    cols: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let pivots = basis(b)?.pivot_cols();
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_array(cols, capacity, pivots.len(), "pivots", pivots.iter().map(|&col| col as u64)) }
    })
}

/// Gives the vectors as the rows of a matrix, which the caller frees. `o` may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_vectors(
    b: Option<&pge_basis>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |_| basis(b)?.vectors()))
}

/// Reduces the rows of a matrix by the basis B, so that `rows` = `coordinates` B + `residues`. The residues
/// are zero at the pivots, and zero altogether for a row in the span. Either output may be NULL, as may `o`.
/// The caller frees the results.
///
/// Errors: as for `pge_basis_add`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_reduce(
    b: Option<&pge_basis>,
    rows: Option<&pge_matrix>,
    o: Option<&pge_options>,
    residues: Option<&mut MaybeUninit<Box<pge_matrix>>>,
    coordinates: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    guard(|| {
        let reduced =
            with_options(o, |options| basis(b)?.reduce(matrix(rows, "the matrix of rows")?, options))?;
        give_matrix(residues, reduced.residues);
        give_matrix(coordinates, reduced.coordinates);
        Ok(())
    })
}

/// Computes the X with X B = `rows`. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_NO_SOLUTION` if a row is not in the span; otherwise as for `pge_basis_add`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_coordinates(
    b: Option<&pge_basis>,
    rows: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        with_options(o, |options| basis(b)?.coordinates(matrix(rows, "the matrix of rows")?, options))
    })
}

/// Computes how a square matrix acts from the right on the span, in the vectors of the basis, and on the
/// quotient, in the unit vectors at the columns without a pivot. Either output may be NULL, as may `o`. The
/// caller frees the results.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the span is not invariant; otherwise as for `pge_basis_add`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_basis_action(
    b: Option<&pge_basis>,
    generator: Option<&pge_matrix>,
    o: Option<&pge_options>,
    on_subspace: Option<&mut MaybeUninit<Box<pge_matrix>>>,
    on_quotient: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    guard(|| {
        let action =
            with_options(o, |options| basis(b)?.action(matrix(generator, "the generator")?, options))?;
        give_matrix(on_subspace, action.on_subspace);
        give_matrix(on_quotient, action.on_quotient);
        Ok(())
    })
}

/// Computes the least subspace that holds the rows of `seeds` and is invariant under `count` generators,
/// which act from the right. The seeds are added to its basis first. Then, for each vector in turn, comes
/// its image under each generator. That stops as soon as there are `bound` vectors, so give `UINT64_MAX`
/// for no bound. `o` may be NULL. The caller frees the result with `pge_basis_free`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if a generator is not square or does not fit the seeds;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_spin(
    seeds: Option<&pge_matrix>,
    generators: *const Option<&pge_matrix>,
    count: u64,
    bound: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_basis>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives this many handles.
        let generators = unsafe { matrices(generators, count, "a generator") }?;
        let seeds = matrix(seeds, "the matrix of seeds")?;
        let basis =
            with_options(o, |options| crate::spin(seeds, &generators, Some(bound as usize), options))?;
        Ok(Box::new(pge_basis(basis)))
    })
}
