//! The `pge` command, run as a user runs it.

mod disk;
mod docs;
mod files;
mod inputs;
mod limits;
mod manners;
mod peers;
mod results;
mod shell;

use std::io::Write;

/// Says that a check is left out. The test harness would hide what `eprintln!` writes.
fn skip(what: &str) {
    std::io::stderr().write_all(format!("skipped {what}\n").as_bytes()).unwrap();
}
