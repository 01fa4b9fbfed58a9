//! `pge invert`: the inverse of a square matrix.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Output, Result};

use crate::{args::Out, eliminate::eliminate, parts::Part, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
Examples:
  pge invert a.m64 -o inverse.m64";

/// Write the inverse
#[derive(Parser)]
#[command(name = "invert", after_help = HELP)]
pub struct Invert {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Invert {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn runs_on_disk(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let eliminated = eliminate(run, &self.input, &[(Part::Matrix(Output::Inverse), &self.out.output)])?;
        Ok(Some(eliminated.report))
    }
}
