//! How much memory this process can still have.
//!
//! Linux and macOS hand out address space freely and kill the process when the pages run out, so
//! a job that plainly cannot fit has to be refused before it starts.
//!
//! Under a limit on address space (`ulimit -v` or `-d`) allocations do fail. Large ones give an
//! error, but a small one would abort, so the large ones leave some headroom.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

use super::units::size;
use crate::{Error, ErrorKind, Result};

/// Smaller needs are not worth the system calls.
const WORTH_CHECKING: u128 = 64 << 20;

/// The address space that is left for small allocations, the host's included.
const HEADROOM: usize = 16 << 20;

/// The bytes of all claims. `SeqCst` makes the later of two claims see the earlier, or its mapping.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);

/// Address space that is about to be mapped. Drop the claim once it is.
pub(crate) struct Claim(usize);

impl Claim {
    /// A claim, if these bytes leave the headroom.
    pub fn new(bytes: usize) -> Option<Self> {
        let limits = AddressLimits::current();
        if limits.is_unlimited() {
            return Some(Self(0));
        }
        let (others, claim) = (CLAIMED.fetch_add(bytes, SeqCst), Self(bytes));
        let needed = others.saturating_add(bytes).saturating_add(HEADROOM);
        limits.left().is_none_or(|left| needed as u64 <= left).then_some(claim)
    }
}

impl Drop for Claim {
    fn drop(&mut self) {
        if self.0 > 0 {
            CLAIMED.fetch_sub(self.0, SeqCst);
        }
    }
}

/// The page faults of this process so far.
pub(crate) fn page_faults() -> u64 {
    // SAFETY: the structure is plain data, and the call writes only to it.
    let usage = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    (usage.ru_minflt + usage.ru_majflt) as u64
}

/// The limits on all of the address space, and on its private, writable part.
struct AddressLimits([Option<u64>; 2]);

impl AddressLimits {
    fn current() -> Self {
        Self([libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
            let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
            // SAFETY: the call only writes to `limit`.
            unsafe { libc::getrlimit(resource, &mut limit) };
            (limit.rlim_cur != libc::RLIM_INFINITY).then_some(limit.rlim_cur as _)
        }))
    }

    fn is_unlimited(&self) -> bool {
        self.0 == [None; 2]
    }

    /// The bytes that the limits leave, where the system tells. It allocates nothing.
    fn left(&self) -> Option<u64> {
        use std::io::Read;

        if !cfg!(target_os = "linux") {
            return None;
        }
        let mut text = [0; 256];
        let len = std::fs::File::open("/proc/self/statm").ok()?.read(&mut text).ok()?;
        // SAFETY: the call has no preconditions.
        let page = unsafe { libc::sysconf(libc::_SC_PAGESIZE) } as u64;
        // The first and the sixth number are the pages that count against the two limits.
        let used = str::from_utf8(&text[..len]).ok()?.split(' ').step_by(5).map(str::parse::<u64>);
        self.0
            .iter()
            .zip(used)
            .filter_map(|(&limit, used)| Some(limit?.saturating_sub(used.ok()? * page)))
            .min()
    }
}

/// Refuses a need for more bytes than are available.
#[inline]
pub(crate) fn check(bytes: u128, what: impl FnOnce() -> String) -> Result<()> {
    if bytes < WORTH_CHECKING { Ok(()) } else { check_large(bytes, what) }
}

#[cold]
fn check_large(bytes: u128, what: impl FnOnce() -> String) -> Result<()> {
    match available() {
        Some(available) if bytes > available.into() => Err(Error::new(
            ErrorKind::OutOfMemory,
            format!(
                "{} needs {} of memory, but {} are available",
                what(),
                size(bytes),
                size(available.into())
            ),
        )),
        _ => Ok(()),
    }
}

#[cfg(not(any(target_os = "linux", target_os = "macos")))]
fn available() -> Option<u64> {
    None
}

/// All of the machine's memory, since macOS compresses or swaps out other programs to make room.
#[cfg(target_os = "macos")]
fn available() -> Option<u64> {
    use super::sysctl;

    Some(sysctl::number(c"hw.memsize")? + sysctl::free_swap().unwrap_or(0))
}

/// The least of what the machine, the control groups and the limits on address space leave.
#[cfg(target_os = "linux")]
fn available() -> Option<u64> {
    let address_space = AddressLimits::current().left().map(|left| left.saturating_sub(HEADROOM as u64));
    super::cgroups::available("/".as_ref()).into_iter().chain(address_space).min()
}
