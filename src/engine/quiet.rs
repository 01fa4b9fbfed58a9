//! Panics that print nothing.
//!
//! A panic comes back to the caller as an error with its message, but Rust would first print it to
//! the host's standard error, which may by now be a file or a pipe of quite another purpose.

use std::{
    cell::Cell,
    panic,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

thread_local! {
    static QUIET: Cell<bool> = const { Cell::new(false) };
}

/// Makes [`quietly`] take effect. Only the C interface asks for it: a Rust program has its own hook.
#[inline]
pub(crate) fn silence_panics() {
    // Unlike `Once`, this leaves nothing to wait for after a `fork`. It guards no data.
    static DONE: AtomicBool = AtomicBool::new(false);
    if !DONE.load(Relaxed) && !std::thread::panicking() && !DONE.swap(true, Relaxed) {
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !QUIET.get() {
                previous(panic);
            }
        }));
    }
}

/// Runs `body` with its panics kept from the panic hook. Other Rust code in the process is not affected.
#[inline]
pub(crate) fn quietly<R>(body: impl FnOnce() -> R) -> R {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            QUIET.set(self.0);
        }
    }
    let _restore = Restore(QUIET.replace(true));
    body()
}
