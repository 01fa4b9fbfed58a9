//! The `pge` command. Results go to standard output, and all else to standard error.
//! The exit status is 0 when done, 1 when refused or failed, and 2 for wrong usage.

mod args;
mod commands;
mod files;

use std::{io::Write, process::ExitCode};

use clap::Parser;

fn main() -> ExitCode {
    match commands::run(&args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // If standard error is closed too, there is nobody left to tell.
            let _ = writeln!(std::io::stderr(), "pge: {error}");
            ExitCode::FAILURE
        }
    }
}
