//! Where workers wait when they have nothing to do.
//!
//! Each waits for a bell of its own, so news of one job wakes one worker, however many are idle.

use std::{
    sync::atomic::Ordering::{Relaxed, SeqCst},
    time::Duration,
};

use super::{
    Costs,
    sync::{AtomicBool, AtomicUsize, Condvar, Mutex, SPINS, lock, spin_loop},
};

/// The longest that a worker sleeps without polling.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// A value on cache lines of its own, so that writing it does not disturb the readers of others.
#[repr(align(128))]
pub(super) struct Apart<T>(pub T);

impl<T> std::ops::Deref for Apart<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

/// What a waiting worker can take on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Readiness {
    Anything,
    /// It is inside a job of its own, and can only join shared work.
    OnlyHelp,
}

/// A worker enters `waiting` and then reads `news`. Whoever has news raises `news` and then reads
/// `count`. Both are `SeqCst`, so one of the two sees the other.
pub(super) struct Idlers {
    news: Apart<AtomicUsize>,
    /// The length of `waiting`.
    count: Apart<AtomicUsize>,
    waiting: Apart<Mutex<Waiting>>,
    bells: Vec<Apart<Bell>>,
}

struct Waiting {
    /// The newest is last. It is woken first, since it may not be asleep yet.
    workers: Vec<(usize, Readiness)>,
    costs: Costs,
}

struct Bell {
    has_rung: AtomicBool,
    is_asleep: Mutex<bool>,
    wake: Condvar,
}

impl Bell {
    fn ring(&self) {
        self.has_rung.store(true, SeqCst);
        // A sleeper holds the lock from its last look at `has_rung` until it waits.
        let is_asleep = *lock(&self.is_asleep);
        if is_asleep {
            self.wake.notify_all();
        }
    }

    fn wait(&self) {
        for _ in 0..SPINS {
            if self.has_rung.load(SeqCst) {
                return;
            }
            spin_loop();
        }
        let mut is_asleep = lock(&self.is_asleep);
        if !self.has_rung.load(SeqCst) {
            *is_asleep = true;
            drop(self.wake.wait_timeout(is_asleep, POLL_INTERVAL));
            *lock(&self.is_asleep) = false;
        }
    }
}

impl Idlers {
    pub fn new(workers: usize) -> Self {
        let bell =
            |_| Bell { has_rung: AtomicBool::new(false), is_asleep: Mutex::new(false), wake: Condvar::new() };
        Self {
            news: Apart(AtomicUsize::new(0)),
            count: Apart(AtomicUsize::new(0)),
            waiting: Apart(Mutex::new(Waiting {
                workers: Vec::with_capacity(workers),
                costs: Costs::default(),
            })),
            bells: (0..workers).map(bell).map(Apart).collect(),
        }
    }

    /// How many wait. It is a hint.
    pub fn count(&self) -> usize {
        self.count.load(Relaxed)
    }

    /// A number that changes with all news. Read it before looking for work.
    pub fn news(&self) -> usize {
        self.news.load(SeqCst)
    }

    pub fn costs(&self) -> Costs {
        lock(&self.waiting).costs
    }

    fn change<R>(&self, change: impl FnOnce(&mut Waiting) -> R) -> R {
        let mut waiting = lock(&self.waiting);
        waiting.costs.locks += 1;
        let result = change(&mut waiting);
        self.count.store(waiting.workers.len(), SeqCst);
        result
    }

    /// Waits until this worker is woken or it is time to poll, unless there is more news than `seen`.
    pub fn wait(&self, worker: usize, readiness: Readiness, seen: usize) {
        let bell = &self.bells[worker];
        bell.has_rung.store(false, SeqCst);
        self.change(|waiting| waiting.workers.push((worker, readiness)));
        if self.news() == seen {
            bell.wait();
        }
        // A bell that has rung may have been meant for an earlier wait, so the list decides.
        self.change(|waiting| waiting.workers.retain(|&(other, _)| other != worker));
    }

    /// Tells the news to up to `most` of the workers that `suits` accepts.
    pub fn wake(&self, most: usize, suits: impl Fn(usize, Readiness) -> bool) {
        self.news.fetch_add(1, SeqCst);
        for _ in 0..most {
            if self.count.load(SeqCst) == 0 {
                return;
            }
            let woken = self.change(|waiting| {
                let at = waiting.workers.iter().rposition(|&(worker, readiness)| suits(worker, readiness))?;
                waiting.costs.wakeups += 1;
                Some(waiting.workers.remove(at))
            });
            let Some((worker, _)) = woken else { return };
            self.bells[worker].ring();
        }
    }

    pub fn wake_all(&self) {
        self.news.fetch_add(1, SeqCst);
        for (worker, _) in self.change(|waiting| waiting.workers.split_off(0)) {
            self.bells[worker].ring();
        }
    }
}
