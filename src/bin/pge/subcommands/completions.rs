//! `pge completions`: a script that teaches a shell the command line.

use std::{io::Write, path::Path};

use clap::Parser;
use pge::Result;

use crate::{args::Purpose, report::Report, run::Run, subcommand::Subcommand, terminal};

const HELP: &str = "\
Examples:
  pge completions bash > ~/.local/share/bash-completion/completions/pge";

/// Print a script that completes pge's command lines in a shell
#[derive(Parser)]
#[command(name = "completions", after_help = HELP)]
pub struct Completions {
    /// The shell
    shell: clap_complete::Shell,
}

impl Subcommand for Completions {
    fn inputs(&self) -> Vec<&Path> {
        Vec::new()
    }

    fn uses(&self, _: Purpose) -> bool {
        false
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        // The generator panics if it cannot write.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut (run.definition)(), "pge", &mut script);
        let mut out = terminal::stdout();
        out.write_all(&script)?;
        out.flush()?;
        Ok(None)
    }
}
