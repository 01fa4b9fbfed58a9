//! One call into the library: its options, its progress, its trace, and the workers that run it.

mod computation;
mod options;
mod progress;
mod trace;

pub(crate) use {computation::Computation, trace::Labelled};
pub use {options::Options, progress::Progress, trace::Trace};
