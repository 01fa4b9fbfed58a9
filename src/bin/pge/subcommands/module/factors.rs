//! What `pge module chop` and `pge module decompose` share: a list of named modules, as files and in the report.

use std::{
    collections::BTreeSet,
    fs::{self, File},
    io,
    path::{Path, PathBuf},
};

use clap::Args;
use pge::{Error, ErrorKind, Factor, Matrix, Module, Result};
use serde_json::{Value, json};

use crate::{
    modules::{self, Loaded},
    outputs::{self, Target},
    run::Run,
};

#[derive(Args)]
pub struct Request {
    /// The module
    #[arg(value_name = "M")]
    pub module: PathBuf,
    /// A directory for the modules that are found, as 1a, 22a, 22b and so on
    #[arg(short, long, value_name = "DIR", value_parser = modules::folder_name)]
    pub output: Option<PathBuf>,
    /// Where to write a basis in which their generators are the blocks on the diagonal
    #[arg(long, value_name = "F")]
    pub basis: Option<PathBuf>,
    /// It decides their bases, their letters and the order of those blocks
    #[arg(long, value_name = "S", default_value_t = Module::DEFAULT_SEED)]
    pub seed: u64,
}

/// The outputs of a request, which have been checked.
pub struct Files<'a> {
    folder: Option<&'a Path>,
    /// The stems that it had before.
    older: BTreeSet<PathBuf>,
    basis: Option<Target>,
}

impl Request {
    pub fn outputs(&self) -> Vec<&Path> {
        self.output.iter().chain(&self.basis).map(PathBuf::as_path).collect()
    }

    /// Call it before computing.
    pub fn create(&self, run: &Run, loaded: &Loaded) -> Result<Files<'_>> {
        let folder = self.output.as_deref();
        let older = folder.map_or(Ok(BTreeSet::new()), |folder| prepare(folder, loaded.module.count()))?;
        let basis = self.basis.as_ref().map(|path| loaded.create(run, path)).transpose()?;
        Ok(Files { folder, older, basis })
    }
}

impl Files<'_> {
    pub fn write(self, run: &Run, loaded: &Loaded, factors: &[Factor], basis: Option<Matrix>) -> Result<()> {
        // They may be too many to hold open.
        let (mut files, mut names) = (Vec::new(), Vec::new());
        for (factor, folder) in factors.iter().zip(self.folder.iter().cycle()) {
            let name = folder.join(&factor.name);
            let stem = loaded.create_listed_stem(run, &name, factor.module.field())?;
            names.push(name);
            files.extend(outputs::close(stem.write(run, &factor.module)?)?);
        }
        if let Some((target, basis)) = self.basis.zip(basis) {
            files.extend(outputs::close([run.write(target, basis.stream())?])?);
        }
        outputs::commit_closed(files)?;
        if let Some(name) = names.iter().find(|name| name.is_file()) {
            run.warn(format!(
                "{} is also a file; move that away, to read the module by its stem",
                name.display()
            ));
        }
        if let Some(stem) = self.older.iter().find(|stem| !names.contains(stem)) {
            run.warn(format!("{} is from an earlier run, and is no result of this one", stem.display()));
        }
        Ok(())
    }
}

pub fn as_json(factors: &[Factor]) -> Vec<Value> {
    let entry = |factor: &Factor| {
        json!({
            "name": factor.name,
            "dimension": factor.module.dimension(),
            "multiplicity": factor.multiplicity,
            "degree": factor.degree,
        })
    };
    factors.iter().map(entry).collect()
}

pub fn as_table(heading: &str, factors: &[Factor]) -> String {
    let line =
        |factor: &Factor| format!("\n{:<8} {:>12} {:>6}", factor.name, factor.multiplicity, factor.degree);
    format!("{heading:<8} multiplicity degree{}", String::from_iter(factors.iter().map(line)))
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
        if let Some(stem) = stem_of(&path).filter(|_| !path.is_dir()) {
            modules::check_replaceable(&path, generators)?;
            if path.is_file() {
                File::options().append(true).open(&path).map_err(failure(&path))?;
            }
            stems.insert(stem);
        }
    }
    Ok(stems)
}

/// The stem of a file that is named as the generator of a factor is, such as `22a.1`.
pub fn stem_of(file: &Path) -> Option<PathBuf> {
    let stem = modules::stem_of(file)?;
    let name = stem.file_name()?.as_encoded_bytes();
    let (digits, letters) = name.split_at(name.iter().take_while(|byte| byte.is_ascii_digit()).count());
    (!digits.is_empty() && !letters.is_empty() && letters.iter().all(u8::is_ascii_lowercase)).then_some(stem)
}
