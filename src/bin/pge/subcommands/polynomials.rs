//! `pge charpoly` and `pge minpoly`: the polynomials of a square matrix.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Matrix, Natural, Options, Result};

use crate::{
    report::{Report, number},
    run::Run,
    subcommand::Subcommand,
};

const CHARPOLY_HELP: &str = "\
Examples:
  pge charpoly a.m64";

const MINPOLY_HELP: &str = "\
Examples:
  pge minpoly a.m64";

/// Print the characteristic polynomial, as element numbers from the constant to the leading 1
#[derive(Parser)]
#[command(name = "charpoly", after_help = CHARPOLY_HELP)]
pub struct Charpoly {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
}

/// Print the minimal polynomial, as element numbers from the constant to the leading 1
#[derive(Parser)]
#[command(name = "minpoly", after_help = MINPOLY_HELP)]
pub struct Minpoly {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
}

fn report(
    run: &Run,
    input: &Path,
    compute: fn(&Matrix, &Options) -> Result<Vec<Natural>>,
) -> Result<Option<Report>> {
    let a = run.open(input)?;
    let report = Report::about(&a);
    let coefficients = compute(&run.load(a)?, &run.options)?;
    let line = coefficients.iter().map(Natural::to_string).collect::<Vec<_>>().join(" ");
    Ok(Some(
        report
            .fact("degree", coefficients.len() - 1)
            .detail("coefficients", Vec::from_iter(coefficients.iter().map(number)))
            .answer(line),
    ))
}

impl Subcommand for Charpoly {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        report(run, &self.input, pge::wide_charpoly)
    }
}

impl Subcommand for Minpoly {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        report(run, &self.input, pge::wide_minpoly)
    }
}
