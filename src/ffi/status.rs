//! Status numbers and the text of the last error.

use std::{cell::UnsafeCell, ffi::c_char, thread::LocalKey};

use crate::{Error, ErrorKind};

/// The result of a fallible call. Later versions may add numbers, and never change one.
pub type pge_status = i32;

/// Success.
pub const PGE_OK: pge_status = 0;
/// A pointer is NULL, or an argument is out of range or does not fit the others.
pub const PGE_ERROR_INVALID_ARGUMENT: pge_status = 1;
/// No finite field has the given order or polynomial.
pub const PGE_ERROR_NOT_A_FIELD: pge_status = 2;
/// A matrix entry is not an element of the field.
pub const PGE_ERROR_BAD_ENTRY: pge_status = 3;
/// The memory needed cannot be had.
pub const PGE_ERROR_OUT_OF_MEMORY: pge_status = 4;
/// The progress callback asked to stop.
pub const PGE_ERROR_CANCELLED: pge_status = 5;
/// The output asked for was switched off in the options.
pub const PGE_ERROR_NOT_COMPUTED: pge_status = 6;
/// A file is damaged, or is not in a known format.
pub const PGE_ERROR_FORMAT: pge_status = 7;
/// The operating system failed to read or write.
pub const PGE_ERROR_IO: pge_status = 8;
/// A fault in pge itself. The inputs are intact.
pub const PGE_ERROR_INTERNAL: pge_status = 9;
/// A linear system has no solution.
pub const PGE_ERROR_NO_SOLUTION: pge_status = 10;
/// A square matrix has no inverse.
pub const PGE_ERROR_SINGULAR: pge_status = 11;
/// A result is not the echelon form of its input.
pub const PGE_ERROR_WRONG_RESULT: pge_status = 12;
/// A run directory is damaged, in use, or not for this run.
pub const PGE_ERROR_RUN_DIRECTORY: pge_status = 13;
/// The result needs the prime factors of an integer that pge cannot factor.
pub const PGE_ERROR_OUT_OF_REACH: pge_status = 14;

/// The bytes for an error, for one warning, and for all the warnings about a file.
const ERROR_ROOM: usize = 1024;
const WARNING_ROOM: usize = 400;
const WARNINGS_ROOM: usize = 16 * WARNING_ROOM;

thread_local! {
    /// Plain arrays need no allocation when memory is short, and no destructor at thread exit.
    static LAST_ERROR: UnsafeCell<[u8; ERROR_ROOM]> = const { UnsafeCell::new([0; ERROR_ROOM]) };
    static LAST_WARNINGS: UnsafeCell<[u8; WARNINGS_ROOM]> = const { UnsafeCell::new([0; WARNINGS_ROOM]) };
}

/// The bytes of a message, fewer than `room`. A long one starts with a path and ends with the cause, so it
/// loses its middle.
fn shortened(message: &str, room: usize) -> impl Iterator<Item = u8> {
    let boundary = |at: usize| (at..).find(|&at| message.is_char_boundary(at)).unwrap_or(at);
    let parts = match message.len() {
        len if len < room => [message, "", ""],
        len => [&message[..boundary(room / 4)], "...", &message[boundary(len - room / 2)..]],
    };
    parts.into_iter().flat_map(str::bytes)
}

/// Puts a terminated text into one of this thread's arrays.
fn keep<const N: usize>(array: &'static LocalKey<UnsafeCell<[u8; N]>>, text: impl Iterator<Item = u8>) {
    array.with(|array| {
        // SAFETY: the array is this thread's own, and Rust holds no other reference to it.
        let array = unsafe { &mut *array.get() };
        for (to, byte) in array.iter_mut().zip(text.take(N - 1).chain([0])) {
            *to = byte;
        }
    });
}

/// Keeps the warnings about a file for this thread.
pub(super) fn record_warnings(warnings: &[String]) {
    // A path may hold a line end, which would make two warnings of one.
    let line = |warning| shortened(warning, WARNING_ROOM).map(|byte| if byte == b'\n' { b' ' } else { byte });
    keep(&LAST_WARNINGS, warnings.iter().flat_map(|warning| line(warning).chain([b'\n'])));
}

/// Keeps an error's text for this thread, and returns its number.
pub(super) fn record(error: &Error) -> pge_status {
    keep(&LAST_ERROR, shortened(error.message(), ERROR_ROOM));
    match error.kind() {
        ErrorKind::InvalidArgument => PGE_ERROR_INVALID_ARGUMENT,
        ErrorKind::NotAField => PGE_ERROR_NOT_A_FIELD,
        ErrorKind::BadEntry => PGE_ERROR_BAD_ENTRY,
        ErrorKind::OutOfMemory => PGE_ERROR_OUT_OF_MEMORY,
        ErrorKind::Cancelled => PGE_ERROR_CANCELLED,
        ErrorKind::NotComputed => PGE_ERROR_NOT_COMPUTED,
        ErrorKind::Format => PGE_ERROR_FORMAT,
        ErrorKind::Io => PGE_ERROR_IO,
        ErrorKind::Internal => PGE_ERROR_INTERNAL,
        ErrorKind::NoSolution => PGE_ERROR_NO_SOLUTION,
        ErrorKind::Singular => PGE_ERROR_SINGULAR,
        ErrorKind::WrongResult => PGE_ERROR_WRONG_RESULT,
        ErrorKind::RunDirectory => PGE_ERROR_RUN_DIRECTORY,
        ErrorKind::OutOfReach => PGE_ERROR_OUT_OF_REACH,
    }
}

/// This thread's last failure, in words, with the offending value. It is never NULL, and is
/// empty before the first failure. The library owns the text, and overwrites it at this thread's
/// next failure.
#[unsafe(no_mangle)]
pub extern "C" fn pge_last_error() -> *const c_char {
    LAST_ERROR.with(|text| text.get().cast_const().cast())
}

/// What the user should be told about the file that this thread read last, with `pge_matrix_load`,
/// `pge_matrix_load_with` or `pge_run_prepare`: a title that was left out, say, or a field that was taken
/// from a comment. Each warning is a line that ends in a newline. The text is never NULL, and is empty if there
/// are none. The library owns it, and overwrites it when this thread next opens a file.
#[unsafe(no_mangle)]
pub extern "C" fn pge_last_warnings() -> *const c_char {
    LAST_WARNINGS.with(|text| text.get().cast_const().cast())
}

/// A few words for a status, known or not. The text is constant, and never NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_status_text(status: pge_status) -> *const c_char {
    let text = match status {
        PGE_OK => c"success",
        PGE_ERROR_INVALID_ARGUMENT => c"invalid argument",
        PGE_ERROR_NOT_A_FIELD => c"not a field",
        PGE_ERROR_BAD_ENTRY => c"entry not in the field",
        PGE_ERROR_OUT_OF_MEMORY => c"out of memory",
        PGE_ERROR_CANCELLED => c"cancelled",
        PGE_ERROR_NOT_COMPUTED => c"output not computed",
        PGE_ERROR_FORMAT => c"bad file",
        PGE_ERROR_IO => c"input or output failed",
        PGE_ERROR_INTERNAL => c"internal error",
        PGE_ERROR_NO_SOLUTION => c"no solution",
        PGE_ERROR_SINGULAR => c"singular matrix",
        PGE_ERROR_WRONG_RESULT => c"wrong result",
        PGE_ERROR_RUN_DIRECTORY => c"unusable run directory",
        PGE_ERROR_OUT_OF_REACH => c"out of reach",
        _ => c"unknown status",
    };
    text.as_ptr()
}
