//! Telling the caller how far a computation has come, and letting it cancel the rest.

use std::{
    cell::Cell,
    ops::ControlFlow,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::{Duration, Instant},
};

use crate::{Error, Result};

/// A progress callback. It is given the fraction of the work that is done, and can cancel the rest.
pub type Progress<'a> = &'a dyn Fn(f64) -> ControlFlow<()>;

const REPORT_INTERVAL: Duration = Duration::from_millis(20);

/// Calls the callback of one computation. It stays on the calling thread.
pub(super) struct Reporter<'a> {
    callback: Progress<'a>,
    /// The multiply-adds of the whole computation.
    expected: f64,
    last: Cell<Instant>,
}

impl<'a> Reporter<'a> {
    pub fn new(callback: Progress<'a>, expected: f64) -> Self {
        Self { callback, expected, last: Cell::new(Instant::now()) }
    }

    /// Calls the callback now. It is an error if that cancels.
    pub fn report(&self, fraction: f64) -> Result<()> {
        let decision = (self.callback)(fraction);
        self.last.set(Instant::now());
        if decision.is_break() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Reports the multiply-adds that are done, if it is time to.
    fn poll(&self, done: &AtomicU64) -> Result<()> {
        if self.last.get().elapsed() < REPORT_INTERVAL {
            return Ok(());
        }
        // The estimate assumes full rank, and only the end reports 1.
        self.report((done.load(Relaxed) as f64 / self.expected.max(1.0)).min(0.999))
    }
}

/// Reports progress if there is a reporter, and it is time to.
pub(super) fn poll(reporter: Option<&Reporter>, done: &AtomicU64) -> Result<()> {
    match reporter {
        Some(reporter) => reporter.poll(done),
        None => Ok(()),
    }
}
