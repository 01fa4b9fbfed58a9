//! What every other layer stands on: errors, memory that may run out, and environment variables.

pub(crate) mod buffer;
pub(crate) mod environment;
pub(crate) mod error;
pub(crate) mod fallible;
pub(crate) mod memory;
pub(crate) mod pages;
pub(crate) mod units;
