//! `pge module irreducible` and `pge module isomorphic`, which answer yes or no, and write the matrix that shows it.

use std::path::{Path, PathBuf};

use clap::Args;
use pge::{Irreducibility, Module, Result};

use super::pair::Pair;
use crate::{
    modules::{self, Loaded},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

/// Print whether a module is irreducible, and if so the degree of its splitting field
#[derive(Args)]
pub struct Irreducible {
    /// The module
    #[arg(value_name = "M")]
    module: PathBuf,
    /// Where to write the basis of a proper submodule, if there is one
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
    /// It decides which submodule that is
    #[arg(long, value_name = "S", default_value_t = Module::DEFAULT_SEED)]
    seed: u64,
}

/// Print whether two modules are isomorphic
#[derive(Args)]
pub struct Isomorphic {
    #[command(flatten)]
    pair: Pair,
    /// Where to write an invertible T with G T = T H, if there is one
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
}

impl Subcommand for Irreducible {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.module]
    }

    fn outputs(&self) -> Vec<&Path> {
        Vec::from_iter(self.output.as_deref())
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let loaded = Loaded::read(run, &self.module, None)?;
        let target = self.output.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let report = modules::report(&loaded.module)?;
        Ok(Some(match loaded.module.irreducibility(self.seed, &run.options)? {
            Irreducibility::Submodule(basis) => {
                modules::save(run, target, Some(&basis))?;
                report
                    .detail("irreducible", false)
                    .detail("submodule", basis.rows())
                    .answer(format_args!("reducible, with a submodule of dimension {}", basis.rows()))
            }
            Irreducibility::Degree(degree) => {
                modules::save(run, target, None)?;
                report
                    .detail("irreducible", true)
                    .detail("degree", degree)
                    .answer(format_args!("irreducible, with a splitting field of degree {degree}"))
            }
        }))
    }
}

impl Subcommand for Isomorphic {
    fn inputs(&self) -> Vec<&Path> {
        self.pair.inputs()
    }

    fn outputs(&self) -> Vec<&Path> {
        Vec::from_iter(self.output.as_deref())
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let (loaded, other) = self.pair.read(run)?;
        let target = self.output.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let map = loaded.module.isomorphism(&other, &run.options)?;
        modules::save(run, target, map.as_ref())?;
        let answer = if map.is_some() { "isomorphic" } else { "not isomorphic" };
        Ok(Some(modules::report(&loaded.module)?.detail("isomorphic", map.is_some()).answer(answer)))
    }
}
