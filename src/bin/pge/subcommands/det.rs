//! `pge det`: the determinant of a square matrix.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::Result;

use crate::{
    report::{Report, number},
    run::Run,
    subcommand::Subcommand,
};

const HELP: &str = "\
Examples:
  pge det a.m64
  pge det table.csv --field 7";

/// Print the determinant, as an element number
#[derive(Parser)]
#[command(name = "det", after_help = HELP)]
pub struct Det {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
}

impl Subcommand for Det {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn runs_on_disk(&self) -> bool {
        true
    }

    fn has_sparse_method(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let mut a = run.open(&self.input)?;
        let determinant = run.with_directory(|directory| match directory {
            Some(directory) => directory.determinant(&mut a, &run.options),
            None => pge::wide_determinant_of_stream(&mut a, &run.options),
        })?;
        Ok(Some(Report::about(&a).fact("determinant", number(&determinant)).answer(determinant)))
    }
}
