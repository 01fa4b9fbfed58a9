//! `pge spin`: the least invariant subspace that holds some seeds.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Result, RowStream};

use crate::{args::Out, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
The generators act on rows from the right. The basis is in semi-echelon form.

Examples:
  pge random --field 3 --rows 1 --cols 50 -o seed.m64
  pge random --field 3 --rows 50 --cols 50 -o g.m64
  pge spin seed.m64 g.m64 -o basis.m64";

/// Write a basis of the least invariant subspace that holds the seeds
#[derive(Parser)]
#[command(name = "spin", after_help = HELP)]
pub struct Spin {
    /// The seeds, as rows
    seeds: PathBuf,
    /// Square matrices
    #[arg(value_name = "GEN", required = true)]
    generators: Vec<PathBuf>,
    /// Stop as soon as the basis has this many vectors
    #[arg(long, value_name = "N")]
    bound: Option<usize>,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Spin {
    fn inputs(&self) -> Vec<&Path> {
        [&self.seeds].into_iter().chain(&self.generators).map(PathBuf::as_path).collect()
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn eliminates(&self) -> bool {
        false
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let seeds = run.open(&self.seeds)?;
        let generators = self
            .generators
            .iter()
            .map(|path| run.open_beside(path, seeds.field()))
            .collect::<Result<Vec<_>>>()?;
        let mut target = run.create_like(&self.out.output, &seeds)?;
        let generators =
            generators.into_iter().map(|generator| run.load(generator)).collect::<Result<Vec<_>>>()?;
        let seeds = run.load(seeds)?;
        // Half of a full basis is zeros, which take next to no room in Meataxe64's files.
        let shape = [self.bound.unwrap_or(usize::MAX).min(seeds.cols() / 2), seeds.cols()];
        let spin = || pge::spin(&seeds, &Vec::from_iter(&generators), self.bound, &run.options);
        let basis = target.reserving(shape, &run.options, spin)?;
        drop(generators);
        Ok(Some(run.save(target, basis.vectors()?.stream())?.fact("dimension", basis.dimension())))
    }
}
