//! `pge charpoly`, `pge minpoly`, `pge frobenius` and `pge order`: what a square matrix shares with its conjugates.

use std::path::{Path, PathBuf};

use clap::{Args, Parser};
use pge::{Matrix, Natural, Options, Polynomial, Result};
use serde_json::{Value, json};

use crate::{
    report::{Report, number},
    run::Run,
    subcommand::Subcommand,
};

const CHARPOLY_HELP: &str = "\
Examples:
  pge charpoly a.m64
  pge charpoly a.m64 --factor";

const MINPOLY_HELP: &str = "\
Examples:
  pge minpoly a.m64";

const FROBENIUS_HELP: &str = "\
Each divides the next, and the last is the minimal polynomial.

Examples:
  pge frobenius a.m64";

const ORDER_HELP: &str = "\
Examples:
  pge random --field 3 --rows 20 --cols 20 --rank 20 -o g.m64
  pge order g.m64";

#[derive(Args)]
struct OfMatrix {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Print the irreducible factors instead, a line for each, with its multiplicity before a colon
    #[arg(long)]
    factor: bool,
    /// Find only the factors up to this degree
    #[arg(long, value_name = "D", requires = "factor")]
    max_degree: Option<usize>,
}

/// Print the characteristic polynomial, as element numbers from the constant to the leading 1
#[derive(Parser)]
#[command(name = "charpoly", after_help = CHARPOLY_HELP)]
pub struct Charpoly {
    #[command(flatten)]
    of: OfMatrix,
}

/// Print the minimal polynomial, as element numbers from the constant to the leading 1
#[derive(Parser)]
#[command(name = "minpoly", after_help = MINPOLY_HELP)]
pub struct Minpoly {
    #[command(flatten)]
    of: OfMatrix,
}

/// Print the invariant factors, a line for each
#[derive(Parser)]
#[command(name = "frobenius", after_help = FROBENIUS_HELP)]
pub struct Frobenius {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
}

/// Print the order of an invertible matrix
#[derive(Parser)]
#[command(name = "order", after_help = ORDER_HELP)]
pub struct Order {
    /// A square matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
}

fn read(run: &Run, input: &Path) -> Result<(Report, Matrix)> {
    let a = run.open(input)?;
    Ok((Report::about(&a), run.load(a)?))
}

/// The coefficients as a line, and in JSON.
fn shown(f: &Polynomial) -> Result<(String, Value)> {
    let coefficients = f.coefficients()?;
    let line = Vec::from_iter(coefficients.iter().map(Natural::to_string)).join(" ");
    Ok((line, coefficients.iter().map(number).collect()))
}

impl OfMatrix {
    fn report(
        &self,
        run: &Run,
        compute: fn(&Matrix, &Options) -> Result<Polynomial>,
    ) -> Result<Option<Report>> {
        let (report, a) = read(run, &self.input)?;
        let f = compute(&a, &run.options)?;
        drop(a);
        let (line, coefficients) = shown(&f)?;
        let report = report.fact("degree", f.degree()).detail("coefficients", coefficients);
        if !self.factor {
            return Ok(Some(report.answer(line)));
        }
        let (mut lines, mut factors) = (Vec::new(), Vec::new());
        for (prime, multiplicity) in f.factor_up_to(self.max_degree.unwrap_or(usize::MAX), &run.options)? {
            let (line, coefficients) = shown(&prime)?;
            lines.push(format!("{multiplicity}: {line}"));
            factors.push(json!({"coefficients": coefficients, "multiplicity": multiplicity}));
        }
        Ok(Some(report.detail("factors", factors).answer(lines.join("\n"))))
    }
}

impl Subcommand for Charpoly {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.of.input]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        self.of.report(run, Polynomial::characteristic)
    }
}

impl Subcommand for Minpoly {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.of.input]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        self.of.report(run, Polynomial::minimal)
    }
}

impl Subcommand for Frobenius {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let (report, a) = read(run, &self.input)?;
        let (lines, lists): (Vec<_>, Vec<_>) =
            pge::invariant_factors(&a, &run.options)?.iter().map(shown).collect::<Result<_>>()?;
        Ok(Some(report.detail("invariant_factors", lists).answer(lines.join("\n"))))
    }
}

impl Subcommand for Order {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let (report, a) = read(run, &self.input)?;
        let order = pge::order(&a, &run.options)?;
        Ok(Some(report.detail("order", number(&order)).answer(order)))
    }
}
