//! Fields.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    guard::{guard, produce, required, slice, text, write_array},
    status::pge_status,
};
use crate::{Error, ErrorKind, Field};

/// A finite field GF(q). It never changes.
///
/// For q = p^d, the element c0 + c1 x + ... + c(d-1) x^(d-1) has the number
/// c0 + c1 p + ... + c(d-1) p^(d-1), where x is a root of the field's polynomial.
pub struct pge_field(pub(super) Field);

/// Makes the field with `order` elements, defined by its Conway polynomial. Making a field again is
/// cheap. The caller frees the result with `pge_field_free`. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_NOT_A_FIELD` unless `order` is a prime power.
#[unsafe(no_mangle)]
pub extern "C" fn pge_field_new(order: u64, out: Option<&mut MaybeUninit<Box<pge_field>>>) -> pge_status {
    produce(out, || Ok(Box::new(pge_field(Field::new(order)?))))
}

/// Frees a field, or does nothing for NULL. Matrices over it stay valid.
#[unsafe(no_mangle)]
pub extern "C" fn pge_field_free(field: Option<Box<pge_field>>) {
    drop(field);
}

/// Makes GF(p^`degree`) from the host's own polynomial. `coefficients` has `degree` + 1 numbers below
/// p, from the constant one to the leading 1, and stays the caller's. The caller frees the result.
/// Matrices over fields with different polynomials do not mix, and the files of GAP and the MeatAxe
/// hold only Conway's. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_NOT_A_FIELD` if p is not prime, the polynomial is reducible, or the field has
/// 2^64 elements or more; `PGE_ERROR_INVALID_ARGUMENT` if it is not monic or a coefficient is p or
/// more.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_from_polynomial(
    p: u64,
    degree: u32,
    coefficients: *const u64,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives this many coefficients.
        let coefficients = unsafe { slice(coefficients, degree as usize + 1, "the polynomial") }?;
        if p > 1 && p.checked_pow(degree).is_none() {
            let message = format!(
                "a polynomial of degree {degree} over GF({p}) gives no field below 2^64; use the wide form of this call"
            );
            return Err(Error::new(ErrorKind::NotAField, message));
        }
        Ok(Box::new(pge_field(Field::with_polynomial(p, coefficients)?)))
    })
}

/// Makes the field with `order` elements from a polynomial as `--polynomial` takes it: "x^8+x^4+x^3+x+1", or
/// its value at p, "0x11B". The caller frees the result. No pointer may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` unless the text is a monic polynomial of the field's degree;
/// `PGE_ERROR_NOT_A_FIELD` if it is reducible, or `order` is not a prime power.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_from_polynomial_text(
    order: u64,
    polynomial: *const c_char,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives a terminated string.
        let polynomial = required(unsafe { text(polynomial) }, "the polynomial")?;
        Ok(Box::new(pge_field(Field::with_polynomial_text(order, &polynomial.to_string_lossy())?)))
    })
}

/// Gives q, p and d, where q = p^d. Any output may be NULL, but not `field`.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` for a wide field.
#[unsafe(no_mangle)]
pub extern "C" fn pge_field_describe(
    field: Option<&pge_field>,
    order: Option<&mut MaybeUninit<u64>>,
    characteristic: Option<&mut MaybeUninit<u64>>,
    degree: Option<&mut MaybeUninit<u32>>,
) -> pge_status {
    guard(|| {
        let field = &required(field, "the field")?.0;
        field.check_narrow()?;
        order.map(|order| order.write(field.order()));
        characteristic.map(|characteristic| characteristic.write(field.characteristic()));
        degree.map(|degree| degree.write(field.degree() as u32));
        Ok(())
    })
}

/// Writes the d + 1 coefficients of the field's polynomial, constant first, into the caller's array of
/// `capacity` numbers. For a prime field it is x minus the least primitive root. No pointer may be
/// NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is less than d + 1, or the field is wide. 64 always
/// suffices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_field_polynomial(
    field: Option<&pge_field>,
    out: *mut u64,
    capacity: u64,
) -> pge_status {
    guard(|| {
        let field = &required(field, "the field")?.0;
        field.check_narrow()?;
        let polynomial = field.polynomial();
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_array(out, capacity, polynomial.len(), "coefficients", polynomial) }
    })
}
