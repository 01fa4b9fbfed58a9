//! Wrong usage that the parser of the command line cannot see.

use clap::{Command, error::ErrorKind};

use crate::interrupt;

/// Ends the command as the parser would, with the message above the usage of `pge`.
pub fn refuse(mut pge: Command, message: &str) -> ! {
    drop(interrupt::remove_unfinished());
    pge.error(ErrorKind::ArgumentConflict, message).exit()
}
