//! The synchronisation primitives of the engine, in one place. `tests/interleavings` puts models
//! in their place, so the engine must use no others.

pub(super) use std::{
    hint::spin_loop,
    sync::{
        Condvar, Mutex, MutexGuard,
        atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize},
    },
    thread::{Builder, scope},
};

pub(super) use crossbeam_deque::{Stealer, Worker as Deque};

/// How often an idle worker looks for news before it sleeps: for about as long as waking takes.
pub(super) const SPINS: usize = 4000;

/// Locks a mutex. A panic under one of the engine's locks fails the whole run, so whatever it
/// left behind is only ever dropped.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
