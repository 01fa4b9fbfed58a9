//! What macOS tells of the machine.

#![allow(unsafe_code)]

use std::ffi::CStr;

/// A setting of 32 or 64 bits, unless this version of macOS or this machine lacks it.
pub(crate) fn number(name: &CStr) -> Option<u64> {
    // SAFETY: any bytes are a number. A short one fills the low half.
    unsafe { read(name) }
}

/// The free bytes in the swap files that exist now.
pub(super) fn free_swap() -> Option<u64> {
    // SAFETY: the structure consists of numbers.
    unsafe { read::<libc::xsw_usage>(c"vm.swapusage") }.map(|usage| usage.xsu_avail)
}

/// # Safety
/// Any bytes must be a valid `T`.
unsafe fn read<T>(name: &CStr) -> Option<T> {
    // SAFETY: zeros are valid, as the caller promises.
    let (mut value, mut len): (T, _) = (unsafe { std::mem::zeroed() }, size_of::<T>());
    // SAFETY: the name is terminated, and the call writes at most `len` bytes to `value`.
    let status = unsafe {
        libc::sysctlbyname(name.as_ptr(), (&raw mut value).cast(), &mut len, std::ptr::null_mut(), 0)
    };
    (status == 0).then_some(value)
}
