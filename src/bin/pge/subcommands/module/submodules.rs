//! `pge module split` and `pge module standard`: the submodule that some seeds generate.

use std::path::{Path, PathBuf};

use clap::Args;
use pge::{Matrix, Origin, Result};
use serde_json::json;

use crate::{
    modules::{self, Loaded},
    outputs,
    report::Report,
    run::{Run, invalid},
    subcommand::Subcommand,
};

#[derive(Args)]
struct Seeded {
    /// The module
    #[arg(value_name = "M")]
    module: PathBuf,
    /// The seeds, as rows
    seeds: PathBuf,
}

/// Write the submodule that some seeds generate, and the quotient by it
#[derive(Args)]
pub struct Split {
    #[command(flatten)]
    seeded: Seeded,
    /// Where to write the submodule
    #[arg(long, value_name = "STEM", value_parser = modules::stem_name)]
    sub: Option<PathBuf>,
    /// Where to write the quotient
    #[arg(long, value_name = "STEM", value_parser = modules::stem_name)]
    quotient: Option<PathBuf>,
    /// Where to write the basis of the submodule, in reduced echelon form
    #[arg(long, value_name = "F")]
    basis: Option<PathBuf>,
}

/// Write the standard basis of some seeds, or the module in it. With --json, the report has the script
#[derive(Args)]
pub struct Standard {
    #[command(flatten)]
    seeded: Seeded,
    /// Where to write the module in that basis, if the seeds generate all of it
    #[arg(short, long, value_name = "STEM", value_parser = modules::stem_name)]
    pub output: Option<PathBuf>,
    /// Where to write the basis
    #[arg(long, value_name = "F")]
    basis: Option<PathBuf>,
}

impl Seeded {
    fn read(&self, run: &Run) -> Result<(Loaded, Matrix)> {
        let loaded = Loaded::read(run, &self.module, None)?;
        let seeds = run.open_beside(&self.seeds, loaded.module.field())?;
        Ok((loaded, run.load(seeds)?))
    }
}

impl Split {
    pub fn stems(&self) -> Vec<&Path> {
        self.sub.iter().chain(&self.quotient).map(PathBuf::as_path).collect()
    }
}

impl Subcommand for Split {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.seeded.module, &self.seeded.seeds]
    }

    fn outputs(&self) -> Vec<&Path> {
        self.stems().into_iter().chain(self.basis.as_deref()).collect()
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let (loaded, seeds) = self.seeded.read(run)?;
        let create = |stem: &Option<PathBuf>| {
            stem.as_ref().map(|stem| loaded.create_stem(run, stem, seeds.field())).transpose()
        };
        let stems = [create(&self.sub)?, create(&self.quotient)?];
        let target = self.basis.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let split = loaded.module.split(&seeds, &run.options)?;
        let mut sinks =
            Vec::from_iter(target.map(|target| run.write(target, split.basis.stream())).transpose()?);
        for (stem, module) in stems.into_iter().zip([&split.sub, &split.quotient]) {
            sinks.extend(stem.map_or(Ok(Vec::new()), |stem| stem.write(run, module))?);
        }
        outputs::commit(sinks)?;
        Ok(Some(
            modules::report(&loaded.module)?
                .fact("sub", split.sub.dimension())
                .fact("quotient", split.quotient.dimension()),
        ))
    }
}

impl Subcommand for Standard {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.seeded.module, &self.seeded.seeds]
    }

    fn outputs(&self) -> Vec<&Path> {
        self.output.iter().chain(&self.basis).map(PathBuf::as_path).collect()
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let (loaded, seeds) = self.seeded.read(run)?;
        let stem =
            self.output.as_ref().map(|stem| loaded.create_stem(run, stem, seeds.field())).transpose()?;
        let target = self.basis.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let (basis, script) = loaded.module.standard_basis(&seeds, &run.options)?;
        let mut sinks = match stem {
            Some(_) if basis.rows() < basis.cols() => {
                let message =
                    format!("the seeds generate only {} of the {} dimensions", basis.rows(), basis.cols());
                return Err(invalid(message));
            }
            Some(stem) => stem.write(run, &loaded.module.in_basis(&basis, &run.options)?)?,
            None => Vec::new(),
        };
        sinks.extend(target.map(|target| run.write(target, basis.stream())).transpose()?);
        outputs::commit(sinks)?;
        let step = |origin: &Origin| match origin {
            Origin::Seed(row) => json!({"seed": row}),
            Origin::Image { vector, generator } => json!({"vector": vector, "generator": generator}),
        };
        Ok(Some(
            modules::report(&loaded.module)?
                .fact("dimension", basis.rows())
                .detail("script", Vec::from_iter(script.iter().map(step))),
        ))
    }
}
