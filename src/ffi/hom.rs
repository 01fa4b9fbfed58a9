//! Homomorphisms and invariant forms, and the lists of matrices that hold them.

use std::mem::MaybeUninit;

use super::{
    guard::{nth, produce, required},
    matrix::{pge_matrix, produce_matrix},
    module::{module, pge_module},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::Matrix;

/// A list of matrices. It never changes.
pub struct pge_matrices(Vec<Matrix>);

/// Finds a basis of the matrices T with G T = T H for each generator G of `m` and H of `n`. The two may be the same.
/// `o` may be NULL. The caller frees the result with `pge_matrices_free`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or the numbers of generators differ; `PGE_ERROR_OUT_OF_MEMORY`;
/// `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_homomorphisms(
    m: Option<&pge_module>,
    n: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrices>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_matrices(with_options(o, |o| module(m)?.homomorphisms(module(n)?, o))?))))
}

/// The same for the bilinear forms that a group leaves invariant: the matrices F with G F G^T = F for each generator.
///
/// Errors: as for `pge_module_dual`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_invariant_forms(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrices>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_matrices(with_options(o, |o| module(m)?.invariant_forms(o))?))))
}

/// Frees a list of matrices, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrices_free(list: Option<Box<pge_matrices>>) {
    drop(list);
}

/// Gives the number of matrices. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrices_count(
    list: Option<&pge_matrices>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || Ok(required(list, "the list")?.0.len() as u64))
}

/// Gives one of them, which the caller frees. That copies no entries. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such matrix.
#[unsafe(no_mangle)]
pub extern "C" fn pge_matrices_get(
    list: Option<&pge_matrices>,
    index: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || nth(&required(list, "the list")?.0, index, "matrix").cloned())
}
