//! `pge convert`: the same matrix in another format, a band of rows at a time.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Field, Result};

use crate::{
    args::{NewPolynomial, Out},
    outputs,
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

const HELP: &str = "\
Examples:
  pge convert table.csv --field 7 -o table.m64
  pge convert a.m64 --format meataxe-text
  pge convert table.m64 --over 49 -o larger.m64";

/// Write a matrix in another format, or over another field
#[derive(Parser)]
#[command(name = "convert", after_help = HELP)]
pub struct Convert {
    /// The matrix
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// An extension field, or a subfield that holds every entry
    #[arg(long, value_name = "Q")]
    over: Option<Field>,
    #[command(flatten)]
    new_polynomial: NewPolynomial,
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
        let Some(field) = &self.over else {
            return run.save(run.create_like(&self.out.output, &a)?, a.stream).map(Some);
        };
        let field = &self.new_polynomial.apply(field)?;
        let target = run.create(&self.out.output, outputs::format_like(a.stream.format()), field)?;
        run.save(target, pge::over(&run.load(a)?, field, &run.options)?.stream()).map(Some)
    }
}
