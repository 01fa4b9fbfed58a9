//! The outputs of a run. They are opened before the computation, and none replaces an old file
//! until all are written.

use std::{
    io::{self, IsTerminal, Write},
    path::{Path, PathBuf},
};

use pge::{
    Field, Matrix, Result, RowStream, Selection,
    formats::{Destination, Format},
};

use crate::{args::usage, interrupt, terminal};

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

/// Ends the command if two outputs name one file, however they spell it.
pub fn check_distinct<'a>(paths: impl IntoIterator<Item = &'a Path>) {
    let resolved = |path: &Path| -> Option<PathBuf> {
        let path = std::path::absolute(path).ok()?;
        path.canonicalize().ok().or(Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?)))
    };
    let mut seen = Vec::new();
    for path in paths {
        let file = resolved(path).filter(|_| !is_standard(path)).unwrap_or(path.into());
        if file != Path::new("/dev/null") && seen.contains(&file) {
            usage(&format!("two outputs would go to '{}'", path.display()));
        }
        seen.push(file);
    }
}

/// Starts a file that an interrupt removes.
pub fn start(path: &Path) -> Result<Destination> {
    let mut unfinished = interrupt::unfinished();
    let file = Destination::create(if is_standard(path) { "/dev/stdout".as_ref() } else { path })?;
    unfinished.extend(file.temporary_path().map(Path::to_owned));
    Ok(file)
}

/// An output that has been opened, and so is known to be writable.
pub struct Target {
    format: Format,
    file: Option<Destination>,
}

impl Target {
    /// The format is the one `named`, else that of the ending, else `fallback`. A terminal gets
    /// text in place of a binary fallback.
    pub fn create(path: &Path, named: Option<Format>, fallback: Format, field: &Field) -> Result<Self> {
        let is_shown = is_standard(path) && io::stdout().is_terminal();
        let fallback = if is_shown && fallback.is_binary() { Format::MeataxeText } else { fallback };
        let format = Format::for_output(path, named).unwrap_or(fallback);
        // This fails if the format cannot hold the field.
        format.write(&mut Matrix::zero(field, 0, 0)?.stream(), &mut io::sink())?;
        Ok(Self { format, file: (!is_standard(path)).then(|| start(path)).transpose()? })
    }

    /// See [`Destination::durable`].
    pub fn durable(self) -> Self {
        Self { file: self.file.map(Destination::durable), ..self }
    }

    pub fn is_stdout(&self) -> bool {
        self.file.is_none()
    }

    pub fn write(&mut self, matrix: &mut dyn RowStream) -> Result<()> {
        self.write_with(|format, out| format.write(matrix, out))
    }

    pub fn write_selection(&mut self, selection: &Selection) -> Result<()> {
        self.write_with(|format, out| format.write_selection(selection, out))
    }

    fn write_with(&mut self, write: impl FnOnce(Format, &mut dyn Write) -> Result<()>) -> Result<()> {
        match &mut self.file {
            Some(file) => write(self.format, file),
            None => write(self.format, &mut terminal::stdout()),
        }
    }
}

/// Puts written outputs in place. An interrupt comes before all of them or after all of them.
pub fn commit(targets: impl IntoIterator<Item = Target>) -> Result<()> {
    let _interrupts_wait = interrupt::unfinished();
    targets.into_iter().filter_map(|target| target.file).try_for_each(Destination::commit)
}
