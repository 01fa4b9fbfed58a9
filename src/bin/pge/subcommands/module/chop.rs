//! `pge module chop`: the composition factors.

use std::{
    collections::BTreeSet,
    ffi::OsString,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use clap::Args;
use pge::{Composition, Error, ErrorKind, Factor, Module, Result};
use serde_json::json;
use tempfile::TempDir;

use crate::{
    interrupt,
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
    #[arg(short, long, value_name = "DIR", value_parser = modules::several_files)]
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
        let older = self
            .output
            .as_ref()
            .map(|folder| prepare(folder, module.count()))
            .transpose()?
            .unwrap_or_default();
        let basis_target = self.basis.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        let Composition { factors, series, .. } = run.with_directory(|directory| {
            let mut composition = match directory {
                Some(directory) => directory.chop(module, self.seed, self.basis.is_some(), &run.options)?,
                None => module.chop(self.seed, self.basis.is_some(), &run.options)?,
            };
            let staged = self
                .output
                .as_ref()
                .map(|folder| Staged::write(run, &loaded, folder, &composition.factors))
                .transpose()?;
            let basis = basis_target
                .zip(composition.basis.take())
                .map(|(target, basis)| run.write(target, basis.stream()));
            outputs::commit(basis.transpose()?)?;
            staged.map_or(Ok(()), Staged::commit)?;
            Ok(composition)
        })?;

        if let Some(stem) =
            older.iter().find(|stem| !factors.iter().any(|factor| stem.ends_with(&factor.name)))
        {
            run.warn(format!("{} is from an earlier chop, and is no factor of this one", stem.display()));
        }
        let entry = |factor: &Factor| {
            json!({
                "name": factor.name,
                "dimension": factor.module.dimension(),
                "multiplicity": factor.multiplicity,
                "degree": factor.degree,
            })
        };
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

fn failure(path: &Path) -> impl Fn(io::Error) -> Error {
    move |error| Error::new(ErrorKind::Io, format!("{}: {error}", path.display()))
}

/// Makes the directory, and checks it before the long computation. It gives the stems of the factors that are there.
fn prepare(folder: &Path, generators: usize) -> Result<BTreeSet<PathBuf>> {
    fs::create_dir_all(folder).and_then(|()| tempfile::tempfile_in(folder)).map_err(failure(folder))?;
    let mut stems = BTreeSet::new();
    for entry in fs::read_dir(folder).map_err(failure(folder))? {
        let path = entry.map_err(failure(folder))?.path();
        let is_like_a_factor =
            path.file_name().is_some_and(|name| name.as_encoded_bytes()[0].is_ascii_digit());
        if let Some(stem) = modules::stem_of(&path).filter(|_| is_like_a_factor) {
            modules::check_replaceable(&path, generators)?;
            File::options().append(true).open(&path).map_err(failure(&path))?;
            stems.insert(stem);
        }
    }
    let mut plain_files = stems.iter().filter(|stem| stem.is_file());
    plain_files.try_for_each(|file| modules::check_replaceable(file, generators))?;
    Ok(stems)
}

/// The files of all the factors, in a temporary directory within theirs. They may be too many to hold open.
struct Staged<'a> {
    temporary: TempDir,
    folder: &'a Path,
}

impl<'a> Staged<'a> {
    fn write(run: &Run, loaded: &Loaded, folder: &'a Path, factors: &[Factor]) -> Result<Self> {
        let temporary = tempfile::tempdir_in(folder).map_err(failure(folder))?;
        interrupt::unfinished().push(temporary.path().into());
        for Factor { name, module, .. } in factors {
            let stem = loaded.create_fresh_stem(run, &temporary.path().join(name), module.field())?;
            outputs::commit(stem.write(run, module)?)?;
        }
        Ok(Self { temporary, folder })
    }

    fn commit(self) -> Result<()> {
        let _interrupts_wait = interrupt::unfinished();
        let names = fs::read_dir(self.temporary.path())
            .and_then(|entries| entries.map(|entry| Ok(entry?.file_name())).collect());
        let put_in_place = |name| fs::rename(self.temporary.path().join(&name), self.folder.join(&name));
        let moved = names.and_then(|names: Vec<OsString>| names.into_iter().try_for_each(put_in_place));
        moved.and_then(|()| File::open(self.folder)?.sync_all()).map_err(failure(self.folder))
    }
}
