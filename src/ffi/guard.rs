//! The border: pointers from C are checked here, and no panic passes it.
//!
//! Exported signatures spell a pointer as `Option<&T>` or `Option<Box<T>>`, each of which
//! has the same representation. The header states what C must promise: that a pointer which is
//! not NULL is valid, and that nothing else uses a handle while a call changes it.

use std::{
    ffi::{CStr, OsStr, c_char},
    mem::MaybeUninit,
    os::unix::ffi::OsStrExt,
    panic::{AssertUnwindSafe, catch_unwind},
};

use super::status::{PGE_OK, pge_status, record};
use crate::{Error, Result, engine};

/// Runs the body of an exported function.
pub(super) fn guard(body: impl FnOnce() -> Result<()>) -> pge_status {
    // Out of line, so that no arithmetic moves across the changes of the floating-point state.
    #[inline(never)]
    fn call(body: impl FnOnce() -> Result<()>) -> pge_status {
        let status = || body().map_or_else(|error| record(&error), |()| PGE_OK);
        engine::quietly(|| catch_unwind(AssertUnwindSafe(status)))
            .unwrap_or_else(|panic| record(&Error::from_panic(&*panic)))
    }
    let _floats = DefaultFloats::new();
    engine::silence_panics();
    call(body)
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

/// One of some items, which `what` names.
pub(super) fn nth<'a, T>(items: &'a [T], index: u64, what: &str) -> Result<&'a T> {
    let missing = || Error::invalid(format!("there is no {what} {index} (from 0) among {}", items.len()));
    items.get(index as usize).ok_or_else(missing)
}

/// Writes `count` items, which `what` names, into an array. It may be NULL if there are none.
///
/// # Safety
/// Unless it is NULL, `out` must have room for `capacity` items, which nothing else uses meanwhile.
pub(super) unsafe fn write_array<T>(
    out: *mut T,
    capacity: u64,
    count: usize,
    what: &str,
    items: impl IntoIterator<Item = T>,
) -> Result<()> {
    if capacity < count as u64 {
        return Err(Error::invalid(format!("there are {count} {what}, but the capacity is {capacity}")));
    }
    if count > 0 {
        required(std::ptr::NonNull::new(out), "the output")?;
    }
    for (i, item) in (0..count).zip(items) {
        // SAFETY: the pointer is not NULL, and has room for at least `count` items.
        unsafe { out.add(i).write(item) };
    }
    Ok(())
}

/// The elements at a pointer, which may be NULL if there are none.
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

/// While this lives, floating point rounds to nearest and never traps, as the kernels assume. Hosts
/// that do interval arithmetic or hunt for NaNs change both. They get back their flags too.
struct DefaultFloats(floats::State);

impl DefaultFloats {
    fn new() -> Self {
        let hosts = floats::get();
        if !floats::is_default(hosts) {
            // SAFETY: this is the state that Rust code assumes.
            unsafe { floats::set(floats::DEFAULT) };
        }
        Self(hosts)
    }
}

impl Drop for DefaultFloats {
    fn drop(&mut self) {
        if floats::get() != self.0 {
            // SAFETY: no more of the library's arithmetic runs before the call returns.
            unsafe { floats::set(self.0) };
        }
    }
}

/// The register MXCSR. `fegetround` would miss a host that sets only this, as vector code does.
/// cbindgen:ignore
#[cfg(target_arch = "x86_64")]
mod floats {
    use std::arch::asm;

    pub type State = u32;
    pub const DEFAULT: State = 0x1f80;
    const FLAGS: State = 0x3f;

    pub fn is_default(state: State) -> bool {
        state & !FLAGS == DEFAULT
    }

    pub fn get() -> State {
        let mut state = 0;
        // SAFETY: the instruction only writes to `state`.
        unsafe { asm!("stmxcsr [{}]", in(reg) &mut state, options(nostack, preserves_flags)) };
        state
    }

    /// # Safety
    /// Rust's arithmetic may run only in the default state.
    pub unsafe fn set(state: State) {
        // SAFETY: the instruction only reads `state`.
        unsafe { asm!("ldmxcsr [{}]", in(reg) &state, options(nostack)) };
    }
}

/// The registers FPCR and FPSR.
/// cbindgen:ignore
#[cfg(target_arch = "aarch64")]
mod floats {
    use std::arch::asm;

    pub type State = (u64, u64);
    pub const DEFAULT: State = (0, 0);

    pub fn is_default((control, _): State) -> bool {
        let (default, _) = DEFAULT;
        control == default
    }

    pub fn get() -> State {
        let (control, flags);
        // SAFETY: the instructions only read the registers.
        unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags, options(nostack)) };
        (control, flags)
    }

    /// # Safety
    /// Rust's arithmetic may run only in the default state.
    pub unsafe fn set((control, flags): State) {
        // SAFETY: the instructions only write the registers.
        unsafe { asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) control, in(reg) flags, options(nostack)) };
    }
}

/// Elsewhere, the rounding mode alone.
/// cbindgen:ignore
#[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
mod floats {
    pub type State = std::ffi::c_int;
    pub const DEFAULT: State = 0;

    pub fn is_default(state: State) -> bool {
        state == DEFAULT
    }

    unsafe extern "C" {
        #[link_name = "fegetround"]
        pub safe fn get() -> State;
        #[link_name = "fesetround"]
        pub fn set(state: State) -> State;
    }
}

#[cfg(test)]
mod tests {
    use super::{super::status::*, *};
    use crate::engine::testing::chain;

    /// The test runs itself again, to see all that is printed.
    #[test]
    fn a_panic_on_any_thread_is_a_silent_error() {
        if std::env::var_os("PGE_TEST_PANICS").is_none() {
            let name = std::thread::current().name().unwrap().to_owned();
            let runner = std::env::var_os("PGE_TEST_RUNNER").unwrap_or("env".into());
            let mut again = std::process::Command::new(runner);
            again.arg(std::env::current_exe().unwrap()).args([&name, "--nocapture"]);
            let output = again.env("PGE_TEST_PANICS", "1").output().unwrap();
            let printed = String::from_utf8_lossy(&output.stderr);
            assert!(output.status.success() && !printed.contains("ours"), "{printed}");
            return assert!(printed.contains("the host's own"));
        }
        assert_eq!(guard(|| panic!("ours")), PGE_ERROR_INTERNAL);
        let both = std::sync::Barrier::new(2);
        let shared = guard(|| {
            chain(1).run(2, (), |worker, _, _| {
                worker.share(1, &|_| panic!("ours, {:?}", both.wait()));
                Ok(())
            })
        });
        assert_eq!(shared, PGE_ERROR_INTERNAL);
        // SAFETY: the text is terminated.
        assert!(unsafe { CStr::from_ptr(pge_last_error()) }.to_string_lossy().contains("ours"));
        assert!(catch_unwind(|| panic!("the host's own")).is_err());
    }
}
