//! Ctrl-C and its kin. A thread of its own waits for them, so they work whatever the command is
//! doing or waiting for. It removes the unfinished outputs, and lets the signal end the process.

use std::{
    ffi::c_int,
    fs,
    io::{self, Read},
    os::unix::net::UnixStream,
    path::PathBuf,
    sync::{
        Arc, Mutex, MutexGuard, PoisonError,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    thread,
};

use signal_hook::{
    consts::{SIGHUP, SIGINT, SIGTERM, SIGXFSZ},
    flag, low_level,
};

use crate::{progress::Progress, terminal};

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files that an interrupt removes. While this is held, an interrupt waits.
pub fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes them. While the result is held, none is started or put in place.
pub fn remove_unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    let files = unfinished();
    for file in files.iter() {
        let _ = fs::remove_file(file);
    }
    files
}

/// Starts watching for the signals.
pub fn watch(progress: Progress) -> io::Result<()> {
    // With a handler, passing the limit on file sizes is an error like a full disk.
    flag::register(SIGXFSZ, Arc::default())?;
    let ((mut alarm, bell), caught) = (UnixStream::pair()?, Arc::new(AtomicUsize::new(0)));
    let signal = Arc::clone(&caught);
    thread::Builder::new().stack_size(128 << 10).spawn(move || {
        if alarm.read_exact(&mut [0]).is_ok() {
            let _no_more_files = remove_unfinished();
            progress.clear();
            terminal::tell("pge: interrupted");
            let _ = low_level::emulate_default_handler(signal.load(SeqCst) as c_int);
        }
    })?;
    for signal in [SIGINT, SIGTERM, SIGHUP].into_iter().filter(|&signal| !is_ignored(signal)) {
        flag::register_usize(signal, Arc::clone(&caught), signal as usize)?;
        low_level::pipe::register(signal, bell.try_clone()?)?;
    }
    Ok(())
}

/// Whether the parent, such as `nohup`, has asked that a signal be ignored.
#[allow(unsafe_code)]
fn is_ignored(signal: c_int) -> bool {
    // SAFETY: an action is plain data, and without a new one the call only writes the old one.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, std::ptr::null(), &mut action) == 0 && action.sa_sigaction == libc::SIG_IGN
    }
}
