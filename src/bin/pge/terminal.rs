//! Standard output and standard error, which may be closed at any time.

use std::{
    fmt::Display,
    io::{self, BufWriter, Write},
    sync::atomic::{AtomicBool, Ordering::Relaxed},
};

use pge::Result;

/// It guards no data, hence `Relaxed`.
static PIPE_IS_CLOSED: AtomicBool = AtomicBool::new(false);

/// Whether the reader of standard output has gone away.
pub fn pipe_is_closed() -> bool {
    PIPE_IS_CLOSED.load(Relaxed)
}

struct Stdout;

fn explain(error: io::Error) -> io::Error {
    PIPE_IS_CLOSED.fetch_or(error.kind() == io::ErrorKind::BrokenPipe, Relaxed);
    io::Error::new(error.kind(), format!("cannot write standard output: {error}"))
}

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        io::stdout().write(bytes).map_err(explain)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush().map_err(explain)
    }
}

/// Standard output, which must be flushed.
pub fn stdout() -> impl Write {
    BufWriter::with_capacity(64 << 10, Stdout)
}

/// Writes a line to standard output.
pub fn print(line: impl Display) -> Result<()> {
    let mut out = stdout();
    Ok(writeln!(out, "{line}").and_then(|()| out.flush())?)
}

/// Writes a line to standard error. If that is closed, there is nobody left to tell.
pub fn tell(line: impl Display) {
    let _ = io::stderr().write_all(format!("{line}\n").as_bytes());
}
