//! The subcommands.

pub mod info;
pub mod plot;
pub mod verify;
