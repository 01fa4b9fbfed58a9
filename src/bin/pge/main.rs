//! The `pge` command. Results go to standard output, and all else to standard error.
//! The exit status is 0 when done, 1 when refused or failed, and 2 for wrong usage.

mod algebra;
mod args;
mod behind;
mod eliminate;
mod help;
mod interrupt;
mod outputs;
mod progress;
mod report;
mod run;
mod size;
mod subcommands;
mod terminal;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match run::run(&args::Cli::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            // Whoever closes a pipe early, as `head` does, needs no message about it.
            if !terminal::pipe_is_closed() {
                terminal::tell(format_args!("pge: {error}"));
            }
            ExitCode::FAILURE
        }
    }
}
