//! What a layer on top of the C interface needs, to behave as the library's own functions do.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    guard::{guard, produce, required, text},
    options::pge_options,
    status::pge_status,
};
use crate::Error;

/// Copies options, so that a wrapper can change a setting without touching its caller's. If `o` is NULL,
/// the copy has the defaults. The caller frees the result with `pge_options_free`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_copy(
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_options>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(o.cloned().unwrap_or_default())))
}

/// Sets what `pge_last_error` gives on this thread, so that a wrapper can report its own failures in the
/// same place. The text is copied, and may be what `pge_last_error` gave. It must not be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_set_last_error(message: *const c_char) {
    guard(|| {
        // SAFETY: the caller gives a terminated string, or NULL.
        let message = required(unsafe { text(message) }, "the message")?;
        Err(Error::invalid(message.to_string_lossy().into_owned()))
    });
}
