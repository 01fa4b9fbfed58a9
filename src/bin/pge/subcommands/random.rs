//! `pge random`: a random matrix, of any rank or of a given one.

use std::path::Path;

use clap::Parser;
use pge::{Result, formats::Format};

use crate::{
    args::Out,
    report::Report,
    run::{self, Run},
    subcommand::Subcommand,
};

const HELP: &str = "\
Examples:
  pge random --field 3^2 --rows 1000 --cols 1200 -o big.m64
  pge random --field 5 --rows 4 --cols 6 --rank 3 --seed 1 --format text";

/// Write a random matrix over --field
#[derive(Parser)]
#[command(name = "random", after_help = HELP)]
pub struct Random {
    /// The number of rows
    #[arg(long, value_name = "M")]
    rows: usize,
    /// The number of columns
    #[arg(long, value_name = "N")]
    cols: usize,
    /// Draw only from the matrices of this rank
    #[arg(long, value_name = "R")]
    rank: Option<usize>,
    /// The same seed gives the same matrix [default: a new one each time]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Random {
    fn inputs(&self) -> Vec<&Path> {
        Vec::new()
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn eliminates(&self) -> bool {
        self.rank.is_some()
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let Some(field) = &run.shared.field else { run.usage("'pge random' needs --field") };
        let seed = run::seed(self.seed);
        let target = run.create(&self.out.output, Format::Meataxe64, field)?;
        let report = match self.rank {
            Some(rank) => {
                let a = pge::random_of_rank(field, self.rows, self.cols, rank, seed, &run.options)?;
                run.save(target, a.stream())?.fact("rank", rank)
            }
            None => run.save(target, pge::random_stream(field, self.rows, self.cols, seed)?)?,
        };
        Ok(Some(report.fact("seed", seed)))
    }
}
