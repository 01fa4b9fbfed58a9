//! `pge convert`: the same matrix in another format, a band of rows at a time.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::Result;

use crate::{args::Out, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
Examples:
  pge convert table.csv --field 7 -o table.m64
  pge convert a.m64 --format meataxe-text";

/// Write a matrix in another format
#[derive(Parser)]
#[command(name = "convert", after_help = HELP)]
pub struct Convert {
    /// The matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Convert {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn eliminates(&self) -> bool {
        false
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let a = run.open(&self.input)?;
        let target = run.create_like(&self.out.output, &a)?;
        run.save(target, a.stream).map(Some)
    }
}
