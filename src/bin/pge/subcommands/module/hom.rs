//! `pge module hom` and `pge module forms`, which find the basis of a space of matrices.

use std::path::{Path, PathBuf};

use clap::Args;
use pge::{Matrix, Result};

use super::pair::Pair;
use crate::{
    modules::{self, Loaded},
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

/// Print the dimension of the homomorphisms from one module to another
#[derive(Args)]
pub struct Hom {
    #[command(flatten)]
    pair: Pair,
    /// Where to write a basis of the T with G T = T H, one below the other
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
}

/// Print the dimension of the bilinear forms that a group leaves invariant
#[derive(Args)]
pub struct Forms {
    /// A module, with invertible generators G
    #[arg(value_name = "M")]
    module: PathBuf,
    /// Where to write a basis of the F with G F G^T = F, one below the other
    #[arg(short, long, value_name = "F")]
    output: Option<PathBuf>,
}

/// Finds some matrices with so many columns, and writes them if that is wanted.
fn report(
    run: &Run,
    loaded: &Loaded,
    output: Option<&Path>,
    cols: usize,
    find: impl FnOnce() -> Result<Vec<Matrix>>,
) -> Result<Option<Report>> {
    let target = output.map(|path| loaded.create(run, path)).transpose()?;
    let basis = find()?;
    if let Some(target) = target {
        let none = Matrix::zero(loaded.module.field(), 0, cols)?;
        run.save(target, pge::stack(&Vec::from_iter(basis.iter().chain([&none])), &run.options)?.stream())?;
    }
    Ok(Some(modules::report(&loaded.module)?.detail("dimension", basis.len()).answer(basis.len())))
}

impl Subcommand for Hom {
    fn inputs(&self) -> Vec<&Path> {
        self.pair.inputs()
    }

    fn outputs(&self) -> Vec<&Path> {
        Vec::from_iter(self.output.as_deref())
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let (loaded, other) = self.pair.read(run)?;
        let find = || loaded.module.homomorphisms(&other, &run.options);
        report(run, &loaded, self.output.as_deref(), other.dimension(), find)
    }
}

impl Subcommand for Forms {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.module]
    }

    fn outputs(&self) -> Vec<&Path> {
        Vec::from_iter(self.output.as_deref())
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let loaded = Loaded::read(run, &self.module, None)?;
        let find = || loaded.module.invariant_forms(&run.options);
        report(run, &loaded, self.output.as_deref(), loaded.module.dimension(), find)
    }
}
