//! Modules in files, a generator in each.

use std::{
    ffi::OsStr,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

use pge::{Error, Field, Matrix, Module, Result, RowStream, formats::Format};

use crate::{
    outputs::{self, Sink, Target},
    report::Report,
    run::{Run, invalid, plain_options},
};

/// Parses the name of a directory to write.
pub fn folder_name(name: &str) -> std::result::Result<PathBuf, &'static str> {
    let is_device = Path::new(name).metadata().is_ok_and(|data| !data.is_file() && !data.is_dir());
    if name == "-" || name.is_empty() || is_device {
        return Err("this output is several files, and needs a name for them");
    }
    Ok(name.into())
}

/// The same for a stem.
pub fn stem_name(name: &str) -> std::result::Result<PathBuf, &'static str> {
    match folder_name(name).map(|_| name.rsplit('/').next())? {
        Some("" | "." | "..") => {
            Err("a stem is the start of the names of some files, as in DIR/m, and no directory")
        }
        _ => Ok(name.into()),
    }
}

/// A module that has been read, with the format for what comes of it.
pub struct Loaded {
    pub module: Module,
    pub format: Format,
    name: PathBuf,
}

impl Loaded {
    /// Reads a stem, or files joined by commas. A file that names no field is over that of the one before it.
    pub fn read(run: &Run, name: &Path, mut field: Option<Field>) -> Result<Self> {
        let mut inputs = Vec::new();
        for path in &files_of(name)? {
            let input = match &field {
                Some(field) => run.open_beside(path, field)?,
                None => run.open(path)?,
            };
            field = Some(input.field().clone());
            inputs.push(input);
        }
        let mut streams = Vec::from_iter(inputs.iter_mut().map(|input| input as &mut dyn RowStream));
        let module = Module::from_streams(&mut streams, &plain_options(run.shared, run.trace))?;
        Ok(Self { module, format: outputs::format_like(inputs[0].stream.format()), name: name.into() })
    }

    /// The same for a second module.
    pub fn read_beside(&self, run: &Run, name: &Path) -> Result<Module> {
        let other = Self::read(run, name, Some(self.module.field().clone()))?.module;
        let named = |error| invalid(format!("{} and {}: {error}", self.name.display(), name.display()));
        self.module.check_alike(&other).map(|()| other).map_err(named)
    }

    /// Opens an output for a matrix.
    pub fn create(&self, run: &Run, path: &Path) -> Result<Target> {
        run.create(path, self.format, self.module.field())
    }

    /// Opens the outputs for a module with as many generators, over a field.
    pub fn create_stem(&self, run: &Run, stem: &Path, field: &Field) -> Result<Stem> {
        for (letter, number) in endings_of(stem) {
            check_replaceable(&numbered(stem, letter, number), self.module.count())?;
        }
        if stem.is_file() {
            return Err(stray(stem));
        }
        self.create_listed_stem(run, stem, field)
    }

    /// The same for a stem whose older files have been checked.
    pub fn create_listed_stem(&self, run: &Run, stem: &Path, field: &Field) -> Result<Stem> {
        (1..=self.module.count())
            .map(|number| run.create(&numbered(stem, "", number), self.format, field))
            .collect::<Result<_>>()
            .map(Stem)
    }
}

/// The open files of a module.
pub struct Stem(Vec<Target>);

impl Stem {
    /// The files are then ready to be committed.
    pub fn write(self, run: &Run, module: &Module) -> Result<Vec<Sink>> {
        let written = |(index, target)| run.write(target, module.stream(index)?);
        self.0.into_iter().enumerate().map(written).collect()
    }
}

/// A report that starts with the field and the shape of the generators.
pub fn report(module: &Module) -> Result<Report> {
    Ok(Report::about(&module.stream(0)?).fact("generators", module.count()))
}

/// Writes a matrix, if it is wanted and there is one.
pub fn save(run: &Run, target: Option<Target>, matrix: Option<&Matrix>) -> Result<()> {
    match (target, matrix) {
        (Some(target), Some(matrix)) => _ = run.save(target, matrix.stream())?,
        (Some(_), None) => run.warn("there is no such matrix, so the output is not written".into()),
        (None, _) => {}
    }
    Ok(())
}

fn numbered(stem: &Path, letter: &str, number: usize) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(format!(".{letter}{number}"));
    name.into()
}

/// The letter and the number in the ending of a generator's file, as in `.2` or `.m2`.
fn ending(path: &Path) -> Option<(&'static str, usize)> {
    let ending = path.extension()?.to_str()?;
    let (letter, digits) = ending.strip_prefix('m').map_or(("", ending), |digits| ("m", digits));
    let number = digits.parse::<usize>().ok().filter(|number| number.to_string() == digits)?;
    // That is also the ending of any matrix in Meataxe64's format.
    let is_generator = ending != "m64" || path.with_extension("m63").exists();
    is_generator.then_some((letter, number))
}

/// The stem of a file that is named like a generator.
pub fn stem_of(path: &Path) -> Option<PathBuf> {
    ending(path).map(|_| path.with_extension(""))
}

/// The endings of the files that a stem has, rising.
fn endings_of(stem: &Path) -> Vec<(&'static str, usize)> {
    let first = numbered(stem, "", 1);
    let folder = first.parent().filter(|folder| *folder != Path::new("")).unwrap_or(Path::new("."));
    let paths = folder.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
    let own = paths.filter(|path| path.file_stem() == first.file_stem());
    let mut endings = Vec::from_iter(own.filter_map(|path| ending(&path)));
    endings.sort_unstable();
    endings
}

/// Refuses an older file of a stem, unless a module with so many generators replaces it.
pub fn check_replaceable(file: &Path, count: usize) -> Result<()> {
    match ending(file) {
        Some(("", number)) if (1..=count).contains(&number) => Ok(()),
        _ => Err(stray(file)),
    }
}

fn stray(file: &Path) -> Error {
    invalid(format!(
        "{} is named like a file of the result, and would count as a further generator; choose another output",
        file.display()
    ))
}

/// Whether some file is named like a generator of it.
pub fn is_stem(name: &Path) -> bool {
    !endings_of(name).is_empty()
}

/// The generators of a module.
pub fn files_of(name: &Path) -> Result<Vec<PathBuf>> {
    let endings = if outputs::is_standard(name) { Vec::new() } else { endings_of(name) };
    let (shown, advice) = (name.display(), "name the files, joined by commas");
    let Some(&(letter, _)) = endings.first() else {
        let parts = name.as_os_str().as_bytes().split(|&byte| byte == b',').filter(|part| !part.is_empty());
        return match Vec::from_iter(parts.map(|part| PathBuf::from(OsStr::from_bytes(part)))) {
            _ if name.exists() || outputs::is_standard(name) => Ok(vec![name.into()]),
            files if !files.is_empty() && name.as_os_str().as_bytes().contains(&b',') => Ok(files),
            _ => Err(invalid(format!(
                "there is no module {shown}: none of {shown}.1, {shown}.m1 and {shown} exists"
            ))),
        };
    };
    let file = |(letter, number)| numbered(name, letter, number);
    let first = file(endings[0]).display().to_string();
    if name.is_file() {
        return Err(invalid(format!("both {shown} and {first} are there; {advice}")));
    }
    let Some((&misfit, expected)) = endings.iter().zip(1..).find(|&(&own, number)| own != (letter, number))
    else {
        return Ok(endings.into_iter().map(file).collect());
    };
    let there = file(misfit).display().to_string();
    Err(invalid(match misfit {
        (other, _) if other != letter => format!("both {first} and {there} are there; {advice}"),
        (_, 0) => format!("{there} is there, but generators count from 1; {advice}"),
        _ => format!("{} is missing, though {there} is there", file((letter, expected)).display()),
    }))
}
