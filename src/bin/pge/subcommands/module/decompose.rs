//! `pge module decompose`: the indecomposable summands.

use std::path::Path;

use clap::Args;
use pge::{Decomposition, Factor, Result};

use super::factors::{self, Request};
use crate::{
    modules::{self, Loaded},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

/// Print the indecomposable summands, with their multiplicities and the degrees of their splitting fields
#[derive(Args)]
pub struct Decompose {
    #[command(flatten)]
    pub request: Request,
}

impl Subcommand for Decompose {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.request.module]
    }

    fn outputs(&self) -> Vec<&Path> {
        self.request.outputs()
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let loaded = Loaded::read(run, &self.request.module, None)?;
        let files = self.request.create(run, &loaded)?;
        let Decomposition { summands, basis, .. } =
            loaded.module.decompose(self.request.seed, &run.options)?;
        files.write(run, &loaded, &summands, Some(basis))?;
        let copies = |summand: &Factor| std::iter::repeat_n(summand.module.dimension(), summand.multiplicity);
        Ok(Some(
            modules::report(&loaded.module)?
                .fact("seed", self.request.seed)
                .detail("summands", Vec::from_iter(summands.iter().flat_map(copies)))
                .detail("classes", factors::as_json(&summands))
                .answer(factors::as_table("summand", &summands)),
        ))
    }
}
