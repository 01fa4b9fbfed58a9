//! `pge profiles`: the first independent rows and columns.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Request, Result};

use crate::{
    eliminate::{Eliminated, eliminate_for},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

const HELP: &str = "\
Examples:
  pge profiles a.m64
  pge profiles a.m64 --json";

/// Print both rank profiles: the first independent rows and columns, counted from 0
#[derive(Parser)]
#[command(name = "profiles", after_help = HELP)]
pub struct Profiles {
    /// The matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
}

impl Subcommand for Profiles {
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
        let request = Request::new(&[]).pivot_rows().pivot_cols();
        let Eliminated { report, answer, .. } = eliminate_for(run, &self.input, request, &[])?;
        let (rows, cols) = (answer.pivot_rows()?.clone(), answer.pivot_cols()?.clone());
        let report = report.positions("pivot_rows", &rows).positions("pivot_cols", &cols);
        Ok(Some(report.long_answer(move |f| {
            f.write_str("rows:")?;
            rows.iter().try_for_each(|row| write!(f, " {row}"))?;
            f.write_str("\ncols:")?;
            cols.iter().try_for_each(|col| write!(f, " {col}"))
        })))
    }
}
