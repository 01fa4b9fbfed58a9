//! The `pge` command. Results go to standard output, and all else to standard error.
//! The exit status is 0 when done, 1 when refused or failed, and 2 for wrong usage.

mod args;
mod cli;
mod eliminate;
mod interrupt;
mod modules;
mod outputs;
mod parts;
mod progress;
mod report;
mod run;
mod size;
mod subcommand;
mod subcommands;
mod terminal;
mod usage;

use std::process::ExitCode;

use cli::Cli;

fn main() -> ExitCode {
    let Cli { subcommand, shared, warnings } = Cli::parse();
    match run::run(cli::definition, &shared, warnings, |run| subcommand.run(run)) {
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
