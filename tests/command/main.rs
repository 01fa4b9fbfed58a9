//! The `pge` command, run as a user runs it.

mod disk;
mod docs;
mod files;
mod inputs;
mod limits;
mod manners;
mod modules;
mod peers;
mod results;
mod shell;
mod sparse;
mod wide;
