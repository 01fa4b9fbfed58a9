//! Modules, and the constructions on them.

use std::mem::MaybeUninit;

use super::{
    field::pge_field,
    guard::{guard, produce, required, slice, write_array},
    matrix::{give_matrix, matrices, matrix, pge_matrix, produce_matrix},
    options::{pge_options, with_options},
    sparse::{pge_sparse, sparse},
    status::pge_status,
};
use crate::{Module, Options, Origin, Result, RowStream, base::fallible::try_collect};

/// A space of row vectors with some square matrices, its generators, that act on it from the right. They need not be
/// invertible. A permutation is held as its images. A module never changes.
pub struct pge_module(Module);

/// In a script, this stands in place of a generator where the vector is a seed.
pub const PGE_SEED: u64 = 0xffff_ffff_ffff_ffff;

pub(super) fn module(handle: Option<&pge_module>) -> Result<&Module> {
    Ok(&required(handle, "a module")?.0)
}

type ModuleOut<'a> = Option<&'a mut MaybeUninit<Box<pge_module>>>;

pub(super) fn give_module(out: ModuleOut, module: Module) {
    out.map(|out| out.write(Box::new(pge_module(module))));
}

/// Runs a function that makes a module from another.
fn construct(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: ModuleOut,
    make: impl FnOnce(&Module, &Options) -> Result<Module>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_module(with_options(o, |options| make(module(m)?, options))?))))
}

/// Makes the module of `count` square matrices. The caller frees it with `pge_module_free`. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there are none, or their sizes or fields differ; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_module_new(
    generators: *const Option<&pge_matrix>,
    count: u64,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives this many handles.
        Ok(Box::new(pge_module(Module::new(&unsafe { matrices(generators, count, "a generator") }?)?)))
    })
}

/// The same for sparse matrices. Those that are no permutations are made dense. `o` may be NULL.
///
/// Errors: as for `pge_module_new`, and `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_module_from_sparse(
    generators: *const Option<&pge_sparse>,
    count: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives this many handles.
        let handles = unsafe { slice(generators, count as usize, "the array of matrices") }?;
        let stream = |&handle| Ok(sparse(handle, "a generator")?.stream());
        let mut streams = handles.iter().map(stream).collect::<Result<Vec<_>>>()?;
        let mut streams = Vec::from_iter(streams.iter_mut().map(|stream| stream as &mut dyn RowStream));
        Ok(Box::new(pge_module(with_options(o, |options| Module::from_streams(&mut streams, options))?)))
    })
}

/// Makes the module of `count` permutations of `degree` points. `images` has those of 0, 1 and so on under the first,
/// then under the second, and so on.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there are none, or one is no permutation; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_module_from_permutations(
    field: Option<&pge_field>,
    images: *const u64,
    degree: u64,
    count: u64,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    produce(out, || {
        let (field, degree, count) = (&required(field, "the field")?.0, degree as usize, count as usize);
        // SAFETY: the caller gives this many numbers.
        let images: &[usize] = bytemuck::cast_slice(unsafe {
            slice(images, degree.saturating_mul(count), "the array of images")
        }?);
        let each = try_collect((0..count).map(|index| &images[index * degree..][..degree]))?;
        Ok(Box::new(pge_module(Module::from_permutations(field, &each)?)))
    })
}

/// Frees a module, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_free(m: Option<Box<pge_module>>) {
    drop(m);
}

/// Gives the dimension, and the number of generators. Either output may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_shape(
    m: Option<&pge_module>,
    dimension: Option<&mut MaybeUninit<u64>>,
    count: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let m = module(m)?;
        dimension.map(|out| out.write(m.dimension() as u64));
        count.map(|out| out.write(m.count() as u64));
        Ok(())
    })
}

/// Gives a generator as a matrix, which the caller frees. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such generator; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_generator(
    m: Option<&pge_module>,
    index: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || module(m)?.generator(index as usize))
}

/// Tells whether a generator is held as a permutation. If so, it writes the images of the points into an array of
/// `capacity` numbers.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such generator, or `capacity` is less than the dimension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_module_permutation(
    m: Option<&pge_module>,
    index: u64,
    images: *mut u64,
    capacity: u64,
    out: Option<&mut MaybeUninit<bool>>,
) -> pge_status {
    produce(out, || {
        let (m, index) = (module(m)?, index as usize);
        let Some(own) = m.permutation(index) else { return m.generator(index).map(|_| false) };
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_array(images, capacity, own.len(), "points", own.iter().map(|&image| image as u64)) }?;
        Ok(true)
    })
}

/// Makes the dual module of a group: the transposed inverses. Here and below, `o` may be NULL, and the caller frees
/// the results.
///
/// Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_dual(
    m: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    construct(m, o, out, Module::dual)
}

/// Makes the tensor product, whose generators are the Kronecker products.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields or the numbers of generators differ, or it is too large;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_tensor(
    m: Option<&pge_module>,
    n: Option<&pge_module>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    construct(m, o, out, |m, options| m.tensor(module(n)?, options))
}

/// Makes a symmetric power. Its basis is the monomials in lexicographic order: e1 e1, e1 e2, ..., e2 e2 and so on.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if it is too large; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_symmetric_power(
    m: Option<&pge_module>,
    power: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    construct(m, o, out, |m, options| m.symmetric_power(power as usize, options))
}

/// Makes an exterior power, whose entries are minors, like `pge_module_symmetric_power`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_exterior_power(
    m: Option<&pge_module>,
    power: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    construct(m, o, out, |m, options| m.exterior_power(power as usize, options))
}

/// `pge_over` for each generator.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_over(
    m: Option<&pge_module>,
    field: Option<&pge_field>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    construct(m, o, out, |m, options| m.over(&required(field, "the field")?.0, options))
}

/// Makes the module in the basis of the rows of B: each generator G becomes B G B^-1.
///
/// Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_INVALID_ARGUMENT` if B has another field or shape than the generators;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_in_basis(
    m: Option<&pge_module>,
    b: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    construct(m, o, out, |m, options| m.in_basis(matrix(b, "the basis")?, options))
}

/// Finds the submodule that the rows of `seeds` generate. `basis` is in reduced echelon form, and `sub` is the action
/// on it. `quotient` is the action on the unit vectors at the columns without a pivot. Any output may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the seeds have another field or length; `PGE_ERROR_OUT_OF_MEMORY`;
/// `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_module_split(
    m: Option<&pge_module>,
    seeds: Option<&pge_matrix>,
    o: Option<&pge_options>,
    basis: Option<&mut MaybeUninit<Box<pge_matrix>>>,
    sub: Option<&mut MaybeUninit<Box<pge_module>>>,
    quotient: Option<&mut MaybeUninit<Box<pge_module>>>,
) -> pge_status {
    guard(|| {
        let split =
            with_options(o, |options| module(m)?.split(matrix(seeds, "the matrix of seeds")?, options))?;
        give_matrix(basis, split.basis);
        give_module(sub, split.sub);
        give_module(quotient, split.quotient);
        Ok(())
    })
}

/// Computes the standard basis of the submodule that the rows of `seeds` generate: first the independent seeds, and
/// then for each vector in turn its image under each generator, if that is new.
///
/// Unless it is NULL, `script` has room for `capacity` numbers, and gets two for each vector: the earlier vector and
/// the generator that give it, or else its row among the seeds and `PGE_SEED`. Twice the dimension is always enough.
///
/// Errors: as for `pge_module_split`, and `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_module_standard_basis(
    m: Option<&pge_module>,
    seeds: Option<&pge_matrix>,
    o: Option<&pge_options>,
    script: *mut u64,
    capacity: u64,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        let (basis, origins) = with_options(o, |options| {
            module(m)?.standard_basis(matrix(seeds, "the matrix of seeds")?, options)
        })?;
        let pair = |origin: &Origin| match *origin {
            Origin::Seed(row) => [row as u64, PGE_SEED],
            Origin::Image { vector, generator } => [vector as u64, generator as u64],
        };
        if !script.is_null() {
            // SAFETY: the caller gives room for `capacity` numbers.
            unsafe {
                write_array(
                    script,
                    capacity,
                    2 * origins.len(),
                    "numbers in the script",
                    origins.iter().flat_map(pair),
                )
            }?;
        }
        Ok(basis)
    })
}

/// Computes the `count` vectors that such a script makes of some seeds.
///
/// Errors: as for `pge_module_split`, and `PGE_ERROR_INVALID_ARGUMENT` if the script names a seed or a generator that
/// is not there, or a vector that is not earlier.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_module_replay(
    m: Option<&pge_module>,
    script: *const u64,
    count: u64,
    seeds: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    produce_matrix(out, || {
        // SAFETY: the caller gives two numbers for each vector.
        let (pairs, _) =
            unsafe { slice(script, (count as usize).saturating_mul(2), "the script") }?.as_chunks();
        let origin = |pair: &[u64; 2]| match *pair {
            [row, PGE_SEED] => Origin::Seed(row as usize),
            [vector, generator] => Origin::Image { vector: vector as usize, generator: generator as usize },
        };
        let origins = try_collect(pairs.iter().map(origin))?;
        with_options(o, |options| module(m)?.replay(&origins, matrix(seeds, "the matrix of seeds")?, options))
    })
}
