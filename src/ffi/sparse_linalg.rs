//! Eliminating sparse matrices.

use std::mem::MaybeUninit;

use super::{
    echelon::{echelon, pge_echelon, produce_echelon, write_positions},
    guard::produce,
    matrix::{matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    sparse::{pge_sparse, produce_sparse, sparse},
    status::pge_status,
};
use crate::{Answer, Matrix, Natural, Options, Output, Request, Result, SparseMatrix, WorkDirectory};

/// Runs `body` with the options, and with their directory if they name one.
pub(super) fn with_directory<R>(
    o: Option<&pge_options>,
    body: impl FnOnce(Option<&mut WorkDirectory>, &Options) -> Result<R>,
) -> Result<R> {
    let (path, memory) = o.and_then(pge_options::work_dir).unzip();
    with_options(o, |options| {
        WorkDirectory::lend(path, memory.flatten(), |directory| body(directory, options))
    })
}

/// Answers a request, and gives what `take` makes of the answer.
fn answer<R>(
    a: Option<&pge_sparse>,
    request: Request,
    o: Option<&pge_options>,
    take: impl FnOnce(&Answer, &Options) -> Result<R>,
) -> Result<R> {
    let mut a = sparse(a, "the matrix")?.stream();
    with_directory(o, |directory, options| match directory {
        Some(directory) => take(&directory.run(&request, &mut a, options)?, options),
        None => take(&request.run(&mut a, options)?, options),
    })
}

/// Computes the rank. `o` may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`, with the size of a dense remainder that cannot fit; `PGE_ERROR_CANCELLED`;
/// with `pge_options_set_work_dir`, those of `pge_run_prepare` and `pge_run_execute`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_rank(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || answer(a, Request::new(&[]), o, |answer, _| Ok(answer.rank() as u64)))
}

/// `pge_rank_profiles` for a sparse matrix. Here each profile is a task of its own, often a longer one than the
/// rank, so pass NULL for one that you do not need.
///
/// Errors: as there, and as for `pge_sparse_rank`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_sparse_rank_profiles(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    capacity: u64,
    rows: *mut u64,
    cols: *mut u64,
    rank: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    let request = Request::new(&[]);
    let request = if rows.is_null() { request } else { request.pivot_rows() };
    let request = if cols.is_null() { request } else { request.pivot_cols() };
    let write = |answer: &Answer, _: &Options| {
        for (profile, out) in [(answer.pivot_rows(), rows), (answer.pivot_cols(), cols)] {
            if !out.is_null() {
                // SAFETY: the caller gives room for `capacity` numbers.
                unsafe { write_positions(profile?, out, capacity) }?;
            }
        }
        Ok(answer.rank() as u64)
    };
    produce(rank, || answer(a, request, o, write))
}

/// `pge_determinant` for a sparse matrix. `o` may be NULL.
///
/// Errors: as there.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_determinant(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || {
        let a = sparse(a, "the matrix")?;
        a.field().check_narrow()?;
        Ok(sparse_determinant(a, o)?.word())
    })
}

pub(super) fn sparse_determinant(a: &SparseMatrix, o: Option<&pge_options>) -> Result<Natural> {
    with_directory(o, |directory, options| match directory {
        Some(directory) => directory.determinant(&mut a.stream(), options),
        None => a.determinant(options),
    })
}

/// Computes what `pge_get_rref` gives, as a sparse matrix. Columns without a pivot that fill in are dense on the
/// way. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_sparse_rank`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_rref(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    let output = Output::Rref;
    produce_sparse(out, || {
        answer(a, Request::new(&[output]), o, |answer, options| answer.sparse(output, options))
    })
}

/// `pge_echelonize` for a sparse matrix. With the transformation, which is the default, that is a dense
/// elimination. `o` may be NULL. The caller frees the result.
///
/// Errors: as there.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_echelonize(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce_echelon(out, || {
        let mut a = sparse(a, "the matrix")?.stream();
        with_options(o, |options| crate::echelonize_stream(&mut a, options))
    })
}

/// Builds what `pge_get_rref` gives, as a sparse matrix. The caller frees it. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_get_sparse_rref(
    e: Option<&pge_echelon>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || SparseMatrix::from_stream(&mut echelon(e)?.stream(Output::Rref)?))
}

/// Computes what `pge_left_nullspace` gives, which is dense. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_sparse_rank`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_left_nullspace(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let output = Output::LeftNullspace;
    produce_matrix(out, || answer(a, Request::new(&[output]), o, |answer, _| answer.matrix(output)))
}

/// Computes what `pge_right_nullspace` gives, which is dense. `o` may be NULL. The caller frees the result.
///
/// Errors: as for `pge_sparse_rank`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_right_nullspace(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let output = Output::RightNullspace;
    produce_matrix(out, || answer(a, Request::new(&[output]), o, |answer, _| answer.matrix(output)))
}

/// Computes rows that are some basis of the vectors x with x A = 0, chosen to have few entries. It depends on
/// neither the options nor the processor, but another version of pge may give another. `o` may be NULL. The caller
/// frees the result.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_left_null_basis(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || with_options(o, |options| sparse(a, "the matrix")?.left_null_basis(options)))
}

/// The same for A x = 0, as columns.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_right_null_basis(
    a: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_sparse>>>,
) -> pge_status {
    produce_sparse(out, || with_options(o, |options| sparse(a, "the matrix")?.right_null_basis(options)))
}

/// `pge_solve_left` for a sparse A. `o` may be NULL. The caller frees the result.
///
/// Errors: as there.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_solve_left(
    a: Option<&pge_sparse>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        let (a, b) = (sparse(a, "A")?, matrix(b, "B")?);
        with_directory(o, |directory, options| match directory {
            Some(directory) => directory.solve_left(&mut a.stream(), b, options),
            None => a.solve_left(b, options),
        })
    })
}

/// `pge_solve_right` for a sparse A. `o` may be NULL. The caller frees the result.
///
/// Errors: as there.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_solve_right(
    a: Option<&pge_sparse>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        let (a, b) = (sparse(a, "A")?, matrix(b, "B")?);
        with_directory(o, |directory, options| match directory {
            Some(directory) => directory.solve_right(&mut a.stream(), b, options),
            None => a.solve_right(b, options),
        })
    })
}

/// `pge_homology` for sparse matrices. `o` may be NULL. The caller frees the result.
///
/// Errors: as there.
#[unsafe(no_mangle)]
pub extern "C" fn pge_sparse_homology(
    a: Option<&pge_sparse>,
    b: Option<&pge_sparse>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        let (mut a, mut b) = (sparse(a, "A")?.stream(), sparse(b, "B")?.stream());
        let mut classes = with_directory(o, |directory, options| match directory {
            Some(directory) => directory.homology(&mut a, &mut b, options),
            None => crate::homology(&mut a, &mut b, options),
        })?;
        Matrix::from_stream(&mut *classes)
    })
}
