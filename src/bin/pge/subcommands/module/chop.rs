//! `pge module chop`: the composition factors.

use std::{
    fs,
    path::{Path, PathBuf},
};

use clap::Args;
use pge::{Composition, Error, ErrorKind, Factor, Module, Result};
use serde_json::json;

use crate::{
    modules::{self, Loaded},
    outputs,
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

/// Print the composition factors, with their multiplicities and the degrees of their splitting fields
#[derive(Args)]
pub struct Chop {
    /// The module
    #[arg(value_name = "M")]
    module: PathBuf,
    /// A directory for the factors, as the modules 1a, 22a, 22b and so on
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Where to write a basis that is adapted to a composition series
    #[arg(long, value_name = "F")]
    basis: Option<PathBuf>,
    /// It decides the bases of the factors, their letters and the series
    #[arg(long, value_name = "S", default_value_t = Module::DEFAULT_SEED)]
    seed: u64,
}

impl Subcommand for Chop {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.module]
    }

    fn outputs(&self) -> Vec<&Path> {
        self.output.iter().chain(&self.basis).map(PathBuf::as_path).collect()
    }

    fn runs_on_disk(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        if run.shared.memory.is_some() {
            run.usage("a chop holds its modules in memory, and takes no --memory");
        }
        let loaded = Loaded::read(run, &self.module, None)?;
        let module = &loaded.module;
        self.output.iter().try_for_each(|folder| prepare(folder, module.count()))?;
        let basis_target = self.basis.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let Composition { factors, series, .. } = run.with_directory(|directory| {
            let mut composition = match directory {
                Some(directory) => directory.chop(module, self.seed, self.basis.is_some(), &run.options)?,
                None => module.chop(self.seed, self.basis.is_some(), &run.options)?,
            };
            for (folder, factor) in self.output.iter().cycle().zip(&composition.factors) {
                let stem = loaded.create_stem(run, &folder.join(&factor.name), module.field())?;
                outputs::commit(stem.write(run, &factor.module)?)?;
            }
            if let Some((target, basis)) = basis_target.zip(composition.basis.take()) {
                run.save(target, basis.stream())?;
            }
            Ok(composition)
        })?;

        let entry = |Factor { name, module, multiplicity, degree, .. }: &Factor| json!({"name": name, "dimension": module.dimension(), "multiplicity": multiplicity, "degree": degree});
        let line = |factor: &Factor| {
            format!("\n{:<8} {:>12} {:>6}", factor.name, factor.multiplicity, factor.degree)
        };
        Ok(Some(
            modules::report(module)?
                .fact("seed", self.seed)
                .detail("factors", Vec::from_iter(factors.iter().map(entry)))
                .detail("series", Vec::from_iter(series.iter().map(|&place| &*factors[place].name)))
                .answer(format_args!(
                    "factor   multiplicity degree{}",
                    String::from_iter(factors.iter().map(line))
                )),
        ))
    }
}

/// Makes the directory, and checks it before the long computation.
fn prepare(folder: &Path, generators: usize) -> Result<()> {
    let failure = |error| Error::new(ErrorKind::Io, format!("{}: {error}", folder.display()));
    fs::create_dir_all(folder).map_err(failure)?;
    tempfile::tempfile_in(folder).map_err(failure)?;
    for entry in fs::read_dir(folder).map_err(failure)? {
        let path = entry.map_err(failure)?.path();
        let is_like_a_factor =
            path.file_name().is_some_and(|name| name.as_encoded_bytes()[0].is_ascii_digit());
        if is_like_a_factor && path.extension().is_some_and(|ending| *ending == *(generators + 1).to_string())
        {
            modules::check_no_further_generator(&path)?;
        }
    }
    Ok(())
}
