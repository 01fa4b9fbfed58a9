//! `pge module chop`: the composition factors.

use std::path::Path;

use clap::Args;
use pge::{Composition, Result};

use super::factors::{self, Request};
use crate::{
    modules::{self, Loaded},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

/// Print the composition factors, with their multiplicities and the degrees of their splitting fields
#[derive(Args)]
pub struct Chop {
    #[command(flatten)]
    pub request: Request,
}

impl Subcommand for Chop {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.request.module]
    }

    fn outputs(&self) -> Vec<&Path> {
        self.request.outputs()
    }

    fn runs_on_disk(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        if run.shared.memory.is_some() {
            run.usage("a chop holds its modules in memory, and takes no --memory");
        }
        let loaded = Loaded::read(run, &self.request.module, None)?;
        let files = self.request.create(run, &loaded)?;
        let (module, seed, with_basis) = (&loaded.module, self.request.seed, self.request.basis.is_some());
        let Composition { factors, series, .. } = run.with_directory(|directory| {
            let mut composition = match directory {
                Some(directory) => directory.chop(module, seed, with_basis, &run.options)?,
                None => module.chop(seed, with_basis, &run.options)?,
            };
            files.write(run, &loaded, &composition.factors, composition.basis.take())?;
            Ok(composition)
        })?;
        Ok(Some(
            modules::report(module)?
                .fact("seed", seed)
                .detail("factors", factors::as_json(&factors))
                .detail("series", Vec::from_iter(series.iter().map(|&place| &*factors[place].name)))
                .answer(factors::as_table("factor", &factors)),
        ))
    }
}
