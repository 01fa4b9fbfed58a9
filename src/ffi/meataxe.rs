//! Irreducibility, isomorphisms, composition factors and summands.

use std::mem::MaybeUninit;

use super::{
    guard::{guard, nth, produce, required, write_array},
    matrix::{matrix_or_null, pge_matrix, produce_matrix},
    module::{give_module, module, pge_module},
    options::{pge_options, with_options},
    sparse_linalg::with_directory,
    status::pge_status,
};
use crate::{Composition, Decomposition, Error, ErrorKind, Irreducibility, Module, Options, Result};

/// The composition factors of a module with a series, or its indecomposable summands. It never changes.
pub struct pge_composition(Composition);

fn composition(handle: Option<&pge_composition>) -> Result<&Composition> {
    Ok(&required(handle, "the composition")?.0)
}

/// Gives the basis of some submodule other than zero and the whole, or NULL if the module is irreducible. Both answers
/// are proved. Which submodule it is depends on the seed alone. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the dimension is 0; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_proper_submodule(
    m: Option<&pge_module>,
    seed: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Option<Box<pge_matrix>>>>,
) -> pge_status {
    produce(out, || with_options(o, |options| module(m)?.proper_submodule(seed, options)).map(matrix_or_null))
}

/// Gives the basis of the socle, which is the sum of the irreducible submodules, in reduced echelon form. `o` may be
/// NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_socle(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| module(m)?.socle(options)))
}

/// The same for the radical, which is the intersection of the maximal submodules.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_radical(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || with_options(o, |options| module(m)?.radical(options)))
}

/// Computes the degree of the splitting field of an irreducible module, which is the dimension of its endomorphisms.
/// It is 1 for an absolutely irreducible one. `o` may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if it is not irreducible; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_splitting_degree(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || with_options(o, |options| Ok(module(m)?.splitting_degree(options)? as u64)))
}

/// Answers both of those questions by one test: it gives a submodule and 0, or else NULL and the degree. Only `o` may be
/// NULL.
///
/// Errors: as for `pge_module_proper_submodule`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_irreducibility(
    m: Option<&pge_module>,
    seed: u64,
    o: Option<&pge_options>,
    submodule: Option<&mut MaybeUninit<Option<Box<pge_matrix>>>>,
    degree: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(degree, || {
        let out = required(submodule, "the output for the submodule")?;
        let (basis, degree) = match with_options(o, |options| module(m)?.irreducibility(seed, options))? {
            Irreducibility::Submodule(basis) => (Some(basis), 0),
            Irreducibility::Degree(degree) => (None, degree as u64),
        };
        out.write(matrix_or_null(basis));
        Ok(degree)
    })
}

/// Gives an invertible T with G T = T H for each generator G of `m` and H of `n`, or NULL if there is none. Both answers
/// are proved. `o` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or the numbers of generators differ; `PGE_ERROR_OUT_OF_MEMORY`;
/// `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_isomorphism(
    m: Option<&pge_module>,
    n: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Option<Box<pge_matrix>>>>,
) -> pge_status {
    produce(out, || {
        with_options(o, |options| module(m)?.isomorphism(module(n)?, options)).map(matrix_or_null)
    })
}

/// Finds the composition factors, and on request a basis that is adapted to a composition series. Their bases and the
/// series depend on the seed, but not on the options or the processor. The command takes 1 by default. With
/// `pge_options_set_work_dir`, the same call resumes after a failure. `o` may be NULL. The caller frees the result with
/// `pge_composition_free`.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`; with a directory, `PGE_ERROR_RUN_DIRECTORY` and
/// `PGE_ERROR_IO`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_chop(
    m: Option<&pge_module>,
    seed: u64,
    with_basis: bool,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_composition>>>,
) -> pge_status {
    produce(out, || {
        let m = module(m)?;
        let found = with_directory(o, |directory, options| match directory {
            Some(directory) => directory.chop(m, seed, with_basis, options),
            None => m.chop(seed, with_basis, options),
        })?;
        Ok(Box::new(pge_composition(found)))
    })
}

/// Runs a function that takes a module apart.
fn take_apart(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_composition>>>,
    find: impl FnOnce(&Module, &Options) -> Result<Composition>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_composition(with_options(o, |options| find(module(m)?, options))?))))
}

/// Finds a composition series that refines the socle series, with its basis. The first layer is the socle, the next is
/// the socle of the quotient by that, and so on. The factors are those of `pge_module_chop` with this seed. `o` may be
/// NULL. The caller frees the result with `pge_composition_free`.
///
/// Errors: `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_socle_series(
    m: Option<&pge_module>,
    seed: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_composition>>>,
) -> pge_status {
    take_apart(m, o, out, |m, options| m.socle_series(seed, options))
}

/// The same for the radical series. The last layer is the head, and the one before it is the head of the radical.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_radical_series(
    m: Option<&pge_module>,
    seed: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_composition>>>,
) -> pge_status {
    take_apart(m, o, out, |m, options| m.radical_series(seed, options))
}

/// The same for a direct sum of indecomposable summands. They take the place of the factors, and the series has each
/// copy of each in turn, all in one layer. Each is proved to be indecomposable, and isomorphic to no other.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_decompose(
    m: Option<&pge_module>,
    seed: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_composition>>>,
) -> pge_status {
    take_apart(m, o, out, |m, options| {
        let Decomposition { summands, basis } = m.decompose(seed, options)?;
        let copies =
            summands.iter().enumerate().map(|(place, own)| std::iter::repeat_n(place, own.multiplicity));
        let series = Vec::from_iter(copies.flatten());
        let layers = Vec::from_iter((!series.is_empty()).then_some(series.len()));
        Ok(Composition { factors: summands, series, layers, basis: Some(basis) })
    })
}

/// Frees a composition, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_composition_free(c: Option<Box<pge_composition>>) {
    drop(c);
}

/// Gives the number of factors up to isomorphism, and the length of a composition series. Either output may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_composition_count(
    c: Option<&pge_composition>,
    factors: Option<&mut MaybeUninit<u64>>,
    length: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let c = composition(c)?;
        factors.map(|out| out.write(c.factors.len() as u64));
        length.map(|out| out.write(c.series.len() as u64));
        Ok(())
    })
}

/// Gives one of the factors, which rise by dimension: its multiplicity, the degree of its splitting field, and the
/// module, which the caller frees. Any output may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such factor.
#[unsafe(no_mangle)]
pub extern "C" fn pge_composition_factor(
    c: Option<&pge_composition>,
    index: u64,
    multiplicity: Option<&mut MaybeUninit<u64>>,
    degree: Option<&mut MaybeUninit<u64>>,
    factor: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    guard(|| {
        let found = nth(&composition(c)?.factors, index, "factor")?;
        multiplicity.map(|out| out.write(found.multiplicity as u64));
        degree.map(|out| out.write(found.degree as u64));
        give_module(factor, found.module.clone());
        Ok(())
    })
}

/// Writes the name of a factor, such as "22a", with a terminating zero. A `capacity` of 32 bytes is always enough.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such factor, or `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_composition_name(
    c: Option<&pge_composition>,
    index: u64,
    out: *mut std::ffi::c_char,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let name = &nth(&composition(c)?.factors, index, "factor")?.name;
        // SAFETY: the caller gives room for `capacity` bytes.
        unsafe {
            write_array(out.cast(), capacity, name.len() + 1, "bytes in the name", name.bytes().chain([0]))
        }
    })
}

/// Writes a composition series from the bottom up, as indices of factors, into an array of `capacity` numbers.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_composition_series(
    c: Option<&pge_composition>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let series = &composition(c)?.series;
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe {
            write_array(
                out,
                capacity,
                series.len(),
                "factors in the series",
                series.iter().map(|&index| index as u64),
            )
        }
    })
}

/// Writes the number of factors in each layer of that series, from the bottom up, and gives the number of layers. A
/// layer is the direct sum of its factors. The length of the series is always enough as the `capacity`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_composition_layers(
    c: Option<&pge_composition>,
    lengths: *mut u64,
    capacity: u64,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || {
        let layers = &composition(c)?.layers;
        let numbers = layers.iter().map(|&length| length as u64);
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_array(lengths, capacity, layers.len(), "layers", numbers) }?;
        Ok(layers.len() as u64)
    })
}

/// Gives rows that are a basis for each term of that series in turn, which the caller frees. In that basis the
/// generators are block lower triangular, with those of the factors on the diagonal. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_NOT_COMPUTED` if it was not asked for.
#[unsafe(no_mangle)]
pub extern "C" fn pge_composition_basis(
    c: Option<&pge_composition>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    let missing = Error::new(ErrorKind::NotComputed, "the basis was not computed; ask for it at the start");
    produce_matrix(out, || composition(c)?.basis.clone().ok_or(missing))
}
