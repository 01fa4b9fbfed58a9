//! A share of the process's file descriptors, for the files that are read or written a band at a time.
//!
//! Opening a file is a round trip on a network file system, so those stay open. But there is one for
//! each block column, and the host must not run short. Beyond the share, they are opened each time.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

/// It guards no data, hence `Relaxed`.
static KEPT: AtomicU64 = AtomicU64::new(0);

/// Leave to keep one file open.
pub(super) struct Permit(());

impl Permit {
    /// A permit, while they take no more than a quarter of the process's limit.
    pub fn new() -> Option<Self> {
        let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
        // SAFETY: the call only writes to `limit`.
        unsafe { libc::getrlimit(libc::RLIMIT_NOFILE, &mut limit) };
        let (others, permit) = (KEPT.fetch_add(1, Relaxed), Self(()));
        (others < limit.rlim_cur / 4).then_some(permit)
    }
}

impl Drop for Permit {
    fn drop(&mut self) {
        KEPT.fetch_sub(1, Relaxed);
    }
}
