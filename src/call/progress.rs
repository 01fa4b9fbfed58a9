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
    expected: Cell<f64>,
    /// Those that come after the present step.
    later: Cell<f64>,
    /// The last fraction that was reported, and when.
    fraction: Cell<f64>,
    last: Cell<Instant>,
    /// Whether the callback is left alone until the end.
    is_muted: Cell<bool>,
}

impl<'a> Reporter<'a> {
    pub fn new(callback: Progress<'a>, expected: f64) -> Self {
        Self {
            callback,
            expected: Cell::new(expected),
            later: Cell::new(0.0),
            fraction: Cell::new(0.0),
            last: Cell::new(Instant::now()),
            is_muted: Cell::new(false),
        }
    }

    pub fn expect_more(&self, madds: f64) {
        self.expected.set(self.expected.get() + madds);
    }

    pub fn mute(&self) {
        self.is_muted.set(true);
    }

    /// Expects these multiply-adds alone of the present step.
    pub fn expect_only(&self, madds: f64, done: &AtomicU64) {
        self.expected.set(done.load(Relaxed) as f64 + madds + self.later.get());
    }

    /// Runs a step that has so many of the expected multiply-adds.
    pub fn step<R>(&self, madds: f64, done: &AtomicU64, body: impl FnOnce() -> R) -> R {
        let rest = self.expected.get() - done.load(Relaxed) as f64 - madds;
        let outer = self.later.replace(rest.max(self.later.get()));
        let result = body();
        self.later.set(outer);
        result
    }

    /// The share of the expected work that is done.
    pub fn share(&self, done: &AtomicU64) -> f64 {
        done.load(Relaxed) as f64 / self.expected.get().max(1.0)
    }

    /// Calls the callback now. It is an error if that cancels.
    pub fn report(&self, fraction: f64) -> Result<()> {
        let decision = (self.callback)(fraction);
        self.fraction.set(fraction);
        self.last.set(Instant::now());
        if decision.is_break() { Err(Error::cancelled()) } else { Ok(()) }
    }

    /// Reports the multiply-adds that are done, if it is time to.
    fn poll(&self, done: &AtomicU64) -> Result<()> {
        if self.is_muted.get() || self.last.get().elapsed() < REPORT_INTERVAL {
            return Ok(());
        }
        // The estimate assumes full rank, and may grow. Fractions never fall, and only the end reports 1.
        self.report(self.share(done).max(self.fraction.get()).min(0.999))
    }
}

/// Reports progress if there is a reporter, and it is time to.
pub(super) fn poll(reporter: Option<&Reporter>, done: &AtomicU64) -> Result<()> {
    match reporter {
        Some(reporter) => reporter.poll(done),
        None => Ok(()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fractions_never_fall_and_stay_below_one() {
        let told = Cell::new(0.0);
        let callback = |fraction| {
            told.set(fraction);
            ControlFlow::Continue(())
        };
        let reporter = Reporter::new(&callback, 100.0);
        for (more, done, fraction) in [(0.0, 50, 0.5), (100.0, 60, 0.5), (0.0, 150, 0.75), (0.0, 300, 0.999)]
        {
            reporter.expect_more(more);
            reporter.last.set(Instant::now() - REPORT_INTERVAL);
            reporter.poll(&AtomicU64::new(done)).unwrap();
            assert_eq!(told.get(), fraction);
        }
    }
}
