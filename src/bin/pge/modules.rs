//! Modules in files, a generator in each.

use std::{
    ffi::OsStr,
    os::unix::ffi::OsStrExt,
    path::{Path, PathBuf},
};

use pge::{Error, ErrorKind, Field, Module, Result, RowStream, formats::Format};

use crate::{
    outputs::{self, Sink, Target},
    report::Report,
    run::{Run, plain_options},
};

/// A module that has been read, with the format for what comes of it.
pub struct Loaded {
    pub module: Module,
    pub format: Format,
}

impl Loaded {
    /// Reads a stem, or files joined by commas. A file that names no field is over that of the one before it.
    pub fn read(run: &Run, name: &Path, mut field: Option<Field>) -> Result<Self> {
        let mut inputs = Vec::new();
        for path in files_of(name)? {
            let options = run.shared.read_options();
            let input = run.open_with(
                &path,
                &field.iter().fold(options, |options, field| options.fallback_field(field)),
            )?;
            field = Some(input.field().clone());
            inputs.push(input);
        }
        let mut streams = Vec::from_iter(inputs.iter_mut().map(|input| input as &mut dyn RowStream));
        let module =
            Module::from_streams(&mut streams, &plain_options(run.shared, run.trace)).map_err(|error| {
                match error.kind() {
                    ErrorKind::InvalidArgument => {
                        Error::new(error.kind(), format!("{}: {error}", name.display()))
                    }
                    _ => error,
                }
            })?;
        Ok(Self { module, format: outputs::format_like(inputs[0].stream.format()) })
    }

    /// The same for a second module.
    pub fn read_beside(&self, run: &Run, name: &Path) -> Result<Module> {
        Ok(Self::read(run, name, Some(self.module.field().clone()))?.module)
    }

    /// Opens an output for a matrix.
    pub fn create(&self, run: &Run, path: &Path) -> Result<Target> {
        run.create(path, self.format, self.module.field())
    }

    /// Opens the outputs for a module with as many generators, over a field.
    pub fn create_stem(&self, run: &Run, stem: &Path, field: &Field) -> Result<Stem> {
        let count = self.module.count();
        check_no_further_generator(&numbered(stem, "", count + 1))?;
        (1..=count)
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

/// Refuses a file that an older module has left, and that would be read as a part of a new one.
pub fn check_no_further_generator(path: &Path) -> Result<()> {
    if path.exists() {
        return Err(invalid(format!(
            "{} would count as a further generator of the result; remove it",
            path.display()
        )));
    }
    Ok(())
}

fn invalid(message: String) -> Error {
    Error::new(ErrorKind::InvalidArgument, message)
}

fn numbered(stem: &Path, letter: &str, number: usize) -> PathBuf {
    let mut name = stem.as_os_str().to_owned();
    name.push(format!(".{letter}{number}"));
    name.into()
}

fn files_of(name: &Path) -> Result<Vec<PathBuf>> {
    let shown = name.display();
    let letters = Vec::from_iter(["", "m"].into_iter().filter(|letter| numbered(name, letter, 1).exists()));
    match letters[..] {
        [letter] => {
            let files = Vec::from_iter(
                (1..).map(|number| numbered(name, letter, number)).take_while(|path| path.exists()),
            );
            let [missing, next] = [1, 2].map(|more| numbered(name, letter, files.len() + more));
            match next.exists() {
                true => Err(invalid(format!(
                    "{} is missing, though {} is there",
                    missing.display(),
                    next.display()
                ))),
                false => Ok(files),
            }
        }
        [_, _] => {
            Err(invalid(format!("both {shown}.1 and {shown}.m1 are there; name the files, joined by commas")))
        }
        _ if name.exists() || outputs::is_standard(name) => Ok(vec![name.into()]),
        _ if name.as_os_str().as_bytes().contains(&b',') => {
            let parts =
                name.as_os_str().as_bytes().split(|&byte| byte == b',').filter(|part| !part.is_empty());
            let files = Vec::from_iter(parts.map(|part| PathBuf::from(OsStr::from_bytes(part))));
            if files.is_empty() { Err(invalid(format!("'{shown}' names no file"))) } else { Ok(files) }
        }
        _ => Err(invalid(format!(
            "there is no module {shown}: none of {shown}.1, {shown}.m1 and {shown} exists"
        ))),
    }
}
