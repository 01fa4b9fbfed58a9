//! Polynomials, their factors, and what those tell about a matrix.

use std::mem::MaybeUninit;

use super::{
    field::pge_field,
    guard::{guard, nth, produce, required},
    linalg::unary,
    matrix::{matrix, pge_matrix},
    options::{pge_options, with_options},
    status::pge_status,
    wide_field::{number, numbers, write_numbers},
};
use crate::{Options, Polynomial, Result};

/// A polynomial over a finite field. It never changes. In all its functions, an element number has the words that
/// `pge_field_describe_wide` gives: one, up to 2^64 elements.
pub struct pge_polynomial(Polynomial);

/// A list of polynomials, each with a multiplicity. It never changes.
pub struct pge_factors(Vec<(Polynomial, usize)>);

type PolynomialOut<'a> = Option<&'a mut MaybeUninit<Box<pge_polynomial>>>;

fn polynomial(handle: Option<&pge_polynomial>) -> Result<&Polynomial> {
    Ok(&required(handle, "a polynomial")?.0)
}

fn produce_polynomial(out: PolynomialOut, body: impl FnOnce() -> Result<Polynomial>) -> pge_status {
    produce(out, || Ok(Box::new(pge_polynomial(body()?))))
}

fn binary(
    [f, g]: [Option<&pge_polynomial>; 2],
    o: Option<&pge_options>,
    out: PolynomialOut,
    operation: impl FnOnce(&Polynomial, &Polynomial, &Options) -> Result<Polynomial>,
) -> pge_status {
    produce_polynomial(out, || with_options(o, |options| operation(polynomial(f)?, polynomial(g)?, options)))
}

/// Makes the polynomial with `count` coefficients, from the constant on. The caller frees it with
/// `pge_polynomial_free`. `coefficients` may be NULL if there are none.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if a coefficient is no element; `PGE_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_polynomial_new(
    field: Option<&pge_field>,
    coefficients: *const u64,
    count: u64,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    produce_polynomial(out, || {
        let field = &required(field, "the field")?.0;
        // SAFETY: the caller gives this many numbers.
        Polynomial::new(field, unsafe {
            numbers(coefficients, count, field.words(), "the array of coefficients")
        }?)
    })
}

/// Frees a polynomial, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_free(f: Option<Box<pge_polynomial>>) {
    drop(f);
}

/// Gives the number of coefficients: the degree plus one, or 0 for the zero polynomial. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_length(
    f: Option<&pge_polynomial>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || Ok(polynomial(f)?.len() as u64))
}

/// Writes the coefficients, from the constant on, into an array of `capacity` words.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_polynomial_coefficients(
    f: Option<&pge_polynomial>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let f = polynomial(f)?;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe {
            write_numbers(out, capacity, f.field().words(), (0..f.len()).map(|power| f.coefficient(power)))
        }
    })
}

/// Computes f + g. Here and below, `o` may be NULL, and the caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the fields differ; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_add(
    f: Option<&pge_polynomial>,
    g: Option<&pge_polynomial>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    binary([f, g], o, out, Polynomial::sum)
}

/// Computes f - g, like `pge_polynomial_add`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_sub(
    f: Option<&pge_polynomial>,
    g: Option<&pge_polynomial>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    binary([f, g], o, out, Polynomial::difference)
}

/// Computes f g, like `pge_polynomial_add`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_mul(
    f: Option<&pge_polynomial>,
    g: Option<&pge_polynomial>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    binary([f, g], o, out, Polynomial::product)
}

/// Computes the greatest common divisor, like `pge_polynomial_add`. It is monic unless both are zero.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_gcd(
    f: Option<&pge_polynomial>,
    g: Option<&pge_polynomial>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    binary([f, g], o, out, Polynomial::gcd)
}

/// Divides f by g. Either output may be NULL.
///
/// Errors: as for `pge_polynomial_add`, and `PGE_ERROR_INVALID_ARGUMENT` if g is zero.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_divide(
    f: Option<&pge_polynomial>,
    g: Option<&pge_polynomial>,
    o: Option<&pge_options>,
    quotient: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
    remainder: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    guard(|| {
        let results = with_options(o, |options| polynomial(f)?.divide(polynomial(g)?, options))?;
        for (out, result) in [(quotient, results.0), (remainder, results.1)] {
            out.map(|out| out.write(Box::new(pge_polynomial(result))));
        }
        Ok(())
    })
}

/// Computes a power of f modulo g. The exponent has `words` words, the least significant first.
///
/// Errors: as for `pge_polynomial_divide`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_polynomial_power_mod(
    f: Option<&pge_polynomial>,
    exponent: *const u64,
    words: u64,
    g: Option<&pge_polynomial>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    binary([f, g], o, out, |f, g, options| {
        // SAFETY: the caller gives this many words.
        f.power_mod(&unsafe { number(exponent, words as usize, "the exponent") }?, g, options)
    })
}

/// Finds the monic irreducible factors of at most `max_degree`, which is `UINT64_MAX` for all. They rise by degree,
/// and then by their coefficients from the leading one down. The caller frees the list with `pge_factors_free`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if f is zero; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_factor(
    f: Option<&pge_polynomial>,
    max_degree: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_factors>>>,
) -> pge_status {
    produce(out, || {
        let factors = with_options(o, |options| polynomial(f)?.factor_up_to(max_degree as usize, options))?;
        Ok(Box::new(pge_factors(factors)))
    })
}

/// Frees a list, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_factors_free(list: Option<Box<pge_factors>>) {
    drop(list);
}

/// Gives the length of a list. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_factors_count(
    list: Option<&pge_factors>,
    out: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(out, || Ok(required(list, "the list")?.0.len() as u64))
}

/// Gives a copy of one polynomial of a list, which the caller frees. `multiplicity` may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if the list is too short.
#[unsafe(no_mangle)]
pub extern "C" fn pge_factors_get(
    list: Option<&pge_factors>,
    index: u64,
    multiplicity: Option<&mut MaybeUninit<u64>>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    produce_polynomial(out, || {
        let (factor, exponent) = nth(&required(list, "the list")?.0, index, "factor")?;
        multiplicity.map(|out| out.write(*exponent as u64));
        factor.copy()
    })
}

/// `pge_charpoly` as a polynomial, for any field.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_characteristic(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    produce_polynomial(out, || {
        with_options(o, |options| Polynomial::characteristic(matrix(a, "the matrix")?, options))
    })
}

/// `pge_minpoly` as a polynomial, for any field.
#[unsafe(no_mangle)]
pub extern "C" fn pge_polynomial_minimal(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_polynomial>>>,
) -> pge_status {
    produce_polynomial(out, || {
        with_options(o, |options| Polynomial::minimal(matrix(a, "the matrix")?, options))
    })
}

/// Computes the invariant factors of a square matrix, each with the multiplicity 1. Each divides the next, and the
/// last is the minimal polynomial.
///
/// Errors: as for `pge_charpoly`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_invariant_factors(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_factors>>>,
) -> pge_status {
    produce(out, || {
        let factors = with_options(o, |options| crate::invariant_factors(matrix(a, "the matrix")?, options))?;
        Ok(Box::new(pge_factors(factors.into_iter().map(|factor| (factor, 1)).collect())))
    })
}

/// Computes the order of a square matrix, and writes it as `words` words, the least significant first. The order of
/// an n x n matrix over GF(q) is at most q^n.
///
/// Errors: `PGE_ERROR_SINGULAR`; `PGE_ERROR_OUT_OF_REACH`, as is likely for a large random matrix;
/// `PGE_ERROR_INVALID_ARGUMENT` if A is not square or the words are too few; `PGE_ERROR_OUT_OF_MEMORY`;
/// `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_order(
    a: Option<&pge_matrix>,
    o: Option<&pge_options>,
    out: *mut u64,
    words: u64,
) -> pge_status {
    guard(|| {
        let order = with_options(o, |options| crate::order(matrix(a, "the matrix")?, options))?;
        let each = order.words().len().max(words as usize);
        // SAFETY: the caller gives room for so many words.
        unsafe { write_numbers(out, words, each, [order]) }
    })
}

/// `pge_power` for an exponent of `words` words, the least significant first, which is negative or not. A long one is
/// reduced by the minimal polynomial.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_power_wide(
    a: Option<&pge_matrix>,
    exponent: *const u64,
    words: u64,
    is_negative: bool,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, |a, options| {
        // SAFETY: the caller gives this many words.
        crate::wide_power(
            a,
            &unsafe { number(exponent, words as usize, "the exponent") }?,
            is_negative,
            options,
        )
    })
}

/// Gives A over an extension field, or over a subfield that holds all its entries. With Conway's polynomials, elements
/// correspond as in GAP. Otherwise x of the smaller field is the root of its polynomial with the least number.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if neither field holds the other, or an entry is outside the subfield;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_over(
    a: Option<&pge_matrix>,
    field: Option<&pge_field>,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_matrix>>>,
) -> pge_status {
    unary(a, o, out, |a, options| crate::over(a, &required(field, "the field")?.0, options))
}
