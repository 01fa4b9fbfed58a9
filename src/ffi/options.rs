//! Options.

use std::{
    ffi::{c_char, c_int, c_void},
    mem::MaybeUninit,
    ops::ControlFlow,
    path::{Path, PathBuf},
};

use super::{
    field::pge_field,
    guard::{guard, produce, required, text, write_array},
    status::pge_status,
};
use crate::{Error, Method, Options, Result, Trace, formats::Destination};

/// How to run a computation. No setting changes the value of a result. Wherever a function takes
/// options, NULL means the defaults.
#[derive(Clone, Default)]
pub struct pge_options {
    settings: Options<'static>,
    progress: Option<(unsafe extern "C" fn(f64, *mut c_void) -> c_int, *mut c_void)>,
    trace: Option<PathBuf>,
    work_dir: Option<PathBuf>,
    memory: u64,
}

impl pge_options {
    pub(super) fn has_trace(&self) -> bool {
        self.trace.is_some()
    }

    /// The directory for dense remainders, and the limit on their memory.
    pub(super) fn work_dir(&self) -> Option<(&Path, Option<u64>)> {
        Some((self.work_dir.as_deref()?, (self.memory > 0).then_some(self.memory)))
    }
}

/// An elimination starts with a sparse phase if the matrix has few entries, and that is expected to be faster.
pub const PGE_METHOD_AUTO: u32 = 0;
/// It never does.
pub const PGE_METHOD_DENSE: u32 = 1;
/// It always does, unless the transformation is wanted.
pub const PGE_METHOD_SPARSE: u32 = 2;

/// Runs `body` with the options that a handle stands for.
pub(super) fn with_options<R>(
    handle: Option<&pge_options>,
    body: impl FnOnce(&Options) -> Result<R>,
) -> Result<R> {
    let Some(pge_options { settings, progress, trace, .. }) = handle else { return body(&Options::new()) };
    // SAFETY: the host gave this function to be called with this pointer, on this thread.
    let report = |fraction| match progress.map_or(0, |(callback, user)| unsafe { callback(fraction, user) }) {
        0 => ControlFlow::Continue(()),
        _ => ControlFlow::Break(()),
    };
    let options = if progress.is_some() { settings.progress(&report) } else { *settings };
    let Some(path) = trace else { return body(&options) };
    let (mut file, trace) = (Destination::create(path)?, Trace::new());
    let result = body(&options.trace(&trace))?;
    trace.write(&mut file)?;
    file.commit().map(|()| result)
}

fn change(handle: Option<&mut pge_options>, change: impl FnOnce(&mut pge_options)) -> pge_status {
    guard(|| required(handle, "the options handle").map(change))
}

/// Makes the default options: all the cores that this process may use, an automatic block size,
/// and the transformation computed. The caller frees the result with `pge_options_free`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_new(out: Option<&mut MaybeUninit<Box<pge_options>>>) -> pge_status {
    produce(out, || Ok(Box::default()))
}

/// Frees options, or does nothing for NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_free(o: Option<Box<pge_options>>) {
    drop(o);
}

/// Sets the number of threads, the caller's included, up to 1024. With 0 it is the variable
/// `PGE_THREADS`, or else the number of cores that this process may use. Small inputs use only
/// the caller's thread. `o` must not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_set_threads(o: Option<&mut pge_options>, threads: u32) -> pge_status {
    change(o, |o| o.settings = o.settings.threads(threads as usize))
}

/// Sets the side of the blocks of an elimination; 0 chooses it automatically. It is honoured even
/// when tiny, but an elimination whose plan would have more than 2^23 jobs is refused. `o` must
/// not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_set_block_size(o: Option<&mut pge_options>, size: u64) -> pge_status {
    change(o, |o| o.settings = o.settings.block_size(size as usize))
}

/// Sets whether `pge_echelonize` computes the multiplier and the cleaner. `o` must not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_set_trafo(o: Option<&mut pge_options>, wanted: bool) -> pge_status {
    change(o, |o| o.settings = o.settings.trafo(wanted))
}

/// Sets whether eliminations start with a sparse phase, for a `pge_matrix` as for a `pge_sparse`. The default is
/// `PGE_METHOD_AUTO`. `o` must not be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` unless `method` is one of the `PGE_METHOD_` constants.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_set_method(o: Option<&mut pge_options>, method: u32) -> pge_status {
    guard(|| {
        let o = required(o, "the options handle")?;
        o.settings = o.settings.method(match method {
            PGE_METHOD_AUTO => Method::Auto,
            PGE_METHOD_DENSE => Method::Dense,
            PGE_METHOD_SPARSE => Method::Sparse,
            _ => return Err(Error::invalid(format!("{method} is none of the PGE_METHOD constants"))),
        });
        Ok(())
    })
}

/// Sets a new or empty directory in which the rank, rank profiles, determinant, `rref`, null spaces, solutions and
/// homology of a `pge_sparse` eliminate their dense remainders, within `memory` bytes, or with a small cache for 0.
/// Other calls do not use it. A call that fails leaves its files there, and the same call then resumes. One that
/// succeeds, or finds that there is no solution, deletes them. The path is copied, and NULL means to work in memory.
/// `o` must not be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_options_set_work_dir(
    o: Option<&mut pge_options>,
    path: *const c_char,
    memory: u64,
) -> pge_status {
    // SAFETY: the caller gives a terminated string.
    change(o, |o| (o.work_dir, o.memory) = (unsafe { text(path) }.map(PathBuf::from), memory))
}

/// Sets a function to call with a fraction that rises from 0 to 1: at the start, about every
/// 20 ms, and at the end. A NULL `callback` removes it. `user` is passed on, and stays the caller's.
///
/// The callback runs on the calling thread only. It may call pge. It runs in the default
/// floating-point rounding mode, and must leave that so. It must return, and not jump or throw. If it
/// returns anything but 0, the call ends with `PGE_ERROR_CANCELLED`. `o` must not be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_options_set_progress(
    o: Option<&mut pge_options>,
    callback: Option<unsafe extern "C" fn(fraction: f64, user: *mut c_void) -> c_int>,
    user: *mut c_void,
) -> pge_status {
    change(o, |o| o.progress = callback.map(|callback| (callback, user)))
}

/// Sets a file to which each successful call with these options writes a trace of its jobs, in Chrome's trace
/// format, replacing the last. The path is copied, and NULL switches tracing off. If the file cannot be
/// written, those calls give `PGE_ERROR_IO`. `o` must not be NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_options_set_trace(
    o: Option<&mut pge_options>,
    path: *const c_char,
) -> pge_status {
    // SAFETY: the caller gives a terminated string.
    change(o, |o| o.trace = unsafe { text(path) }.map(PathBuf::from))
}

/// Gives the number of threads that a large computation uses. `o` may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `PGE_THREADS` is needed and is not a number.
#[unsafe(no_mangle)]
pub extern "C" fn pge_threads_in_use(
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<u32>>,
) -> pge_status {
    produce(out, || Ok(o.map_or(Options::new(), |o| o.settings).threads_in_use()? as u32))
}

/// Writes the name of the kernel for large products over `field` into the caller's buffer of
/// `capacity` bytes, cut short if need be and always terminated. 64 bytes suffice. Names are for
/// people to read, and may change.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if a pointer is NULL, `capacity` is 0, or `PGE_ISA` names no level.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_kernel_in_use(
    field: Option<&pge_field>,
    out: *mut c_char,
    capacity: usize,
) -> pge_status {
    guard(|| {
        let name = Options::new().kernel_in_use(&required(field, "the field")?.0)?;
        let len = capacity.checked_sub(1).ok_or(Error::invalid("the capacity is 0"))?.min(name.len());
        // SAFETY: the caller gives room for `capacity` bytes.
        unsafe {
            write_array(out.cast(), capacity as u64, len + 1, "bytes", name.bytes().take(len).chain([0]))
        }
    })
}

/// Gives the highest level of instructions in use, as `PGE_ISA` names it: "portable", "avx2", "avx2-gfni",
/// "avx512bw", "avx512", "neon" or "neon-dot". The text is constant. `out` must not be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `PGE_ISA` names no level.
#[unsafe(no_mangle)]
pub extern "C" fn pge_isa_in_use(out: Option<&mut MaybeUninit<*const c_char>>) -> pge_status {
    produce(out, || Ok(Options::new().isa_in_use()?.name().as_ptr()))
}
