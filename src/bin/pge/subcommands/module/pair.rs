//! The two modules that a subcommand compares.

use std::path::{Path, PathBuf};

use clap::Args;
use pge::{Module, Result};

use crate::{modules::Loaded, run::Run};

#[derive(Args)]
pub struct Pair {
    /// A module, with generators G
    #[arg(value_name = "M")]
    first: PathBuf,
    /// Another, with generators H
    #[arg(value_name = "N")]
    second: PathBuf,
}

impl Pair {
    pub fn inputs(&self) -> Vec<&Path> {
        vec![&self.first, &self.second]
    }

    pub fn read(&self, run: &Run) -> Result<(Loaded, Module)> {
        let loaded = Loaded::read(run, &self.first, None)?;
        let other = loaded.read_beside(run, &self.second)?;
        Ok((loaded, other))
    }
}
