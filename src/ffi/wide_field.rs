//! Fields of any size.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    field::pge_field,
    guard::{guard, produce, required, slice, text, write_array},
    status::pge_status,
};
use crate::{Error, Field, Natural, Result, field::order};

/// The `count` numbers of so many words each at a pointer.
///
/// # Safety
/// As for [`slice`], with all those words.
pub(super) unsafe fn numbers<'a>(
    data: *const u64,
    count: u64,
    words: usize,
    name: &str,
) -> Result<impl Iterator<Item = Natural> + Clone + use<'a>> {
    if words == 0 {
        return Err(Error::invalid(format!("{name} has no words")));
    }
    // SAFETY: the caller promises the same.
    let all: &'a [u64] = unsafe { slice(data, (count as usize).saturating_mul(words), name) }?;
    Ok(all.chunks(words).map(Natural::from_words))
}

/// One such number.
///
/// # Safety
/// As for [`numbers`].
pub(super) unsafe fn number(data: *const u64, words: usize, name: &str) -> Result<Natural> {
    // SAFETY: the caller promises the same.
    Ok(unsafe { numbers(data, 1, words, name) }?.next().unwrap_or_default())
}

/// Writes numbers of so many words each into an array of `capacity` words.
///
/// # Safety
/// As for [`write_array`].
pub(super) unsafe fn write_numbers(
    out: *mut u64,
    capacity: u64,
    words: usize,
    numbers: impl IntoIterator<Item = Natural, IntoIter: ExactSizeIterator>,
) -> Result<()> {
    let numbers = numbers.into_iter();
    let count = numbers.len() * words;
    let padded = |number: Natural| (0..words).map(move |i| number.words().get(i).copied().unwrap_or(0));
    // SAFETY: the caller promises the same.
    unsafe { write_array(out, capacity, count, "words", numbers.flat_map(padded)) }
}

/// `pge_field_new` for up to 2^2048 elements, and a characteristic below 2^1024. `order` has `words` words, the least
/// significant first, as all numbers have in the functions whose names end in `_wide`. Those serve every field.
///
/// A field of 2^64 elements or more is wide. Its polynomial is Conway's where GAP 4.12 tabulates that. Otherwise it is
/// the irreducible one whose largest coefficient is least, and among those the one whose value at p is least.
///
/// Errors: `PGE_ERROR_NOT_A_FIELD` unless `order` is a prime power within those limits.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_new_wide(
    order: *const u64,
    words: u64,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives this many words.
        let order = unsafe { number(order, words as usize, "the order") }?;
        Ok(Box::new(pge_field(Field::wide(&order)?)))
    })
}

/// `pge_field_from_polynomial` for a field of any size. The characteristic `p`, and each of the `degree` + 1
/// coefficients, has `words` words.
///
/// Errors: as there, with the limits of `pge_field_new_wide`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_from_polynomial_wide(
    p: *const u64,
    words: u64,
    degree: u32,
    coefficients: *const u64,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || {
        let (words, count) = (words as usize, u64::from(degree) + 1);
        // SAFETY: the caller gives this many words.
        let (p, coefficients) = unsafe {
            (number(p, words, "the characteristic")?, numbers(coefficients, count, words, "the polynomial")?)
        };
        // A higher degree is refused all the same.
        let coefficients = Vec::from_iter(coefficients.take(order::MAX_BITS + 2));
        Ok(Box::new(pge_field(Field::with_wide_polynomial(&p, &coefficients)?)))
    })
}

/// Makes a field of any size from what `--field` and `--polynomial` take, such as "2^255-19", or "2^128" and
/// "x^128+x^7+x^2+x+1". `polynomial` may be NULL. The caller frees the result.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `order` is no number; otherwise as for `pge_field_new_wide` and
/// `pge_field_from_polynomial_text`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_from_text(
    order: *const c_char,
    polynomial: *const c_char,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives terminated strings.
        let (order, polynomial) = unsafe { (text(order), text(polynomial)) };
        let order = order::parse(&required(order, "the order")?.to_string_lossy())?;
        Ok(Box::new(pge_field(match polynomial {
            Some(polynomial) => Field::with_wide_polynomial_text(&order, &polynomial.to_string_lossy())?,
            None => Field::wide(&order)?,
        })))
    })
}

/// Gives the words of an element number, those of the characteristic, and the degree, for any field. Any output may
/// be NULL, but not `field`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_field_describe_wide(
    field: Option<&pge_field>,
    element_words: Option<&mut MaybeUninit<u64>>,
    prime_words: Option<&mut MaybeUninit<u64>>,
    degree: Option<&mut MaybeUninit<u32>>,
) -> pge_status {
    guard(|| {
        let field = &required(field, "the field")?.0;
        element_words.map(|words| words.write(field.words() as u64));
        prime_words.map(|words| words.write(field.any_prime().limbs() as u64));
        degree.map(|degree| degree.write(field.degree() as u32));
        Ok(())
    })
}

/// Tells whether two fields have the same order and the same polynomial. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_field_equal(
    a: Option<&pge_field>,
    b: Option<&pge_field>,
    out: Option<&mut MaybeUninit<bool>>,
) -> pge_status {
    produce(out, || Ok(required(a, "the first field")?.0 == required(b, "the second field")?.0))
}

/// Writes the characteristic into an array of `capacity` words, of which 16 always suffice. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_characteristic_wide(
    field: Option<&pge_field>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let p = required(field, "the field")?.0.wide_characteristic();
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, p.words().len(), [p.clone()]) }
    })
}

/// `pge_field_polynomial` for any field. Each coefficient has as many words as the characteristic, and `capacity`
/// counts words. The polynomial of a wide prime field is x.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_polynomial_wide(
    field: Option<&pge_field>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let field = &required(field, "the field")?.0;
        // SAFETY: the caller gives room for `capacity` words.
        unsafe { write_numbers(out, capacity, field.any_prime().limbs(), field.wide_polynomial()) }
    })
}
