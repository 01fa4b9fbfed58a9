//! One call into the library: its options, its progress, its trace, and the workers that run it.

mod computation;
mod job_list;
mod options;
mod pass;
mod phases;
mod pieces;
mod progress;
mod team;
mod trace;
pub(crate) mod watch;

#[cfg(test)]
pub(crate) use computation::LAST_SHARE;
pub(crate) use {
    computation::{Computation, Work},
    pass::{Consumer, Pass},
    trace::Labelled,
};
pub use {
    options::{Method, Options},
    phases::Phases,
    progress::Progress,
    trace::Trace,
};
