//! The synchronisation primitives of the engine, in one place.

pub(super) use std::{
    hint::spin_loop,
    sync::{
        Condvar, Mutex, MutexGuard,
        atomic::{AtomicBool, AtomicU32, AtomicU64, AtomicUsize},
    },
    thread::{Builder, scope},
};

/// Locks a mutex. A panic under one of the engine's locks fails the whole run, so whatever it
/// left behind is only ever dropped.
pub(super) fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(std::sync::PoisonError::into_inner)
}
