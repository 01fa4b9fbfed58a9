//! Fields.

use std::mem::MaybeUninit;

use super::{guard::produce, status::pge_status};
use crate::Field;

/// A finite field GF(q). It never changes.
///
/// For q = p^d, the element c0 + c1 x + ... + c(d-1) x^(d-1) has the number
/// c0 + c1 p + ... + c(d-1) p^(d-1), where x is a root of the field's polynomial.
pub struct pge_field(pub(super) Field);

/// Makes the field with `order` elements, defined by its Conway polynomial. Making a field again
/// is cheap. The caller frees the result with `pge_field_free`.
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
