//! The border: pointers from C are checked here, and no panic passes it.
//!
//! Exported signatures spell a pointer as `Option<&T>` or `Option<Box<T>>`, each of which
//! has the same representation. The header states what C must promise: that a pointer which is
//! not NULL is valid, and that nothing else uses a handle while a call changes it.

use std::{
    ffi::{CStr, OsStr, c_char, c_int},
    mem::MaybeUninit,
    os::unix::ffi::OsStrExt,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::status::{PGE_OK, pge_status, record};
use crate::{Error, Result};

/// Runs the body of an exported function.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> pge_status {
    let _rounding = RoundToNearest::new();
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or_else(|panic| Err(Error::from_panic(&*panic)));
    result.map_or_else(|error| record(&error), |()| PGE_OK)
}

/// Runs the body of a function with one output, which is written only on success.
pub(super) fn produce<T>(out: Option<&mut MaybeUninit<T>>, body: impl FnOnce() -> Result<T>) -> pge_status {
    guard(|| {
        required(out, "the output")?.write(body()?);
        Ok(())
    })
}

/// A pointer that must not be NULL.
pub(super) fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| Error::invalid(format!("{name} is NULL")))
}

/// The elements at a pointer, which may be NULL if there are none.
///
/// # Safety
/// Unless it is NULL, `data` must point to `len` elements that nothing else uses meanwhile.
pub(super) unsafe fn slice_mut<'a, T>(data: *mut T, len: usize, name: &str) -> Result<&'a mut [T]> {
    if len == 0 {
        return Ok(&mut []);
    }
    // SAFETY: the caller promises this of a pointer that is not NULL.
    Ok(unsafe { std::slice::from_raw_parts_mut(required(std::ptr::NonNull::new(data), name)?.as_ptr(), len) })
}

/// [`slice_mut`] for elements that are only read.
///
/// # Safety
/// Unless it is NULL, `data` must point to `len` elements that nothing changes meanwhile.
pub(super) unsafe fn slice<'a, T>(data: *const T, len: usize, name: &str) -> Result<&'a [T]> {
    if len == 0 {
        return Ok(&[]);
    }
    let start = required(std::ptr::NonNull::new(data.cast_mut()), name)?;
    if len > isize::MAX as usize / size_of::<T>() {
        return Err(Error::invalid(format!("{name} cannot have {len} elements")));
    }
    // SAFETY: the caller promises this of a pointer that is not NULL.
    Ok(unsafe { std::slice::from_raw_parts(start.as_ptr(), len) })
}

/// The text at a pointer, unless that is NULL.
///
/// # Safety
/// Unless it is NULL, `text` must point to a terminated string that nothing changes meanwhile.
pub(super) unsafe fn text<'a>(text: *const c_char) -> Option<&'a OsStr> {
    // SAFETY: the caller promises this of a pointer that is not NULL.
    (!text.is_null()).then(|| OsStr::from_bytes(unsafe { CStr::from_ptr(text) }.to_bytes()))
}

unsafe extern "C" {
    safe fn fegetround() -> c_int;
    fn fesetround(mode: c_int) -> c_int;
}

/// Hosts that do interval arithmetic change the rounding mode, and the kernels' quotients assume
/// the default one. Worker threads inherit it from the caller.
struct RoundToNearest(c_int);

/// `FE_TONEAREST`, on every platform that pge builds for.
const TO_NEAREST: c_int = 0;

impl RoundToNearest {
    fn new() -> Self {
        let hosts = fegetround();
        if hosts != TO_NEAREST {
            // SAFETY: this is the mode that Rust code assumes.
            unsafe { fesetround(TO_NEAREST) };
        }
        Self(hosts)
    }
}

impl Drop for RoundToNearest {
    fn drop(&mut self) {
        if self.0 != TO_NEAREST {
            // SAFETY: no more of the library's arithmetic runs before the call returns.
            unsafe { fesetround(self.0) };
        }
    }
}
