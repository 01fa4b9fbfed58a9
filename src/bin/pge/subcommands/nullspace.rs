//! `pge nullspace`: a basis of the left or right null space.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Output, Result};

use crate::{
    args::{Out, Side},
    eliminate::{Eliminated, eliminate},
    parts::Part,
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

const HELP: &str = "\
The left null space is written as the rows of N with N A = 0, and the right one as the columns of N with A N = 0.

Examples:
  pge nullspace a.m64 -o n.m64
  pge nullspace table.csv --field 7 --right";

/// Write a basis of the left or right null space
#[derive(Parser)]
#[command(name = "nullspace", after_help = HELP)]
pub struct Nullspace {
    /// The matrix A
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    side: Side,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Nullspace {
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
        let output = if self.side.right { Output::RightNullspace } else { Output::LeftNullspace };
        let Eliminated { report, rows, cols } =
            eliminate(run, &self.input, &[(Part::Matrix(output), &self.out.output)])?;
        let vectors = if self.side.right { cols } else { rows };
        Ok(Some(report.fact("nullity", vectors.total() - vectors.count())))
    }
}
