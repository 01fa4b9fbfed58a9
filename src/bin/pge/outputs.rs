//! The outputs of a run. They are opened before the computation, and none replaces an old file
//! until all are written.

use std::{
    io::{self, IsTerminal, Write},
    path::{Component, Path, PathBuf},
};

use pge::{
    Field, Layout, Options, Result, RowStream, Selection,
    formats::{Closed, Destination, Format},
};

use crate::{interrupt, terminal};

pub fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn is_stdout(path: &Path) -> bool {
    ["-", "/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"].iter().any(|name| path == Path::new(name))
}

/// One spelling for each file.
pub fn resolved(path: &Path) -> PathBuf {
    let file = if is_stdout(path) {
        "-".into()
    } else {
        follow_links(path).or(std::path::absolute(path).ok()).unwrap_or(path.into())
    };
    // The usual file system there ignores case.
    if cfg!(target_os = "macos") { file.to_string_lossy().to_lowercase().into() } else { file }
}

fn follow_links(path: &Path) -> Option<PathBuf> {
    // A link is written through, even if its target is not there yet.
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    let path = std::iter::successors(std::path::absolute(path).ok(), follow).take(64).last()?;
    // Directories on the way may be yet to be made.
    let step = |so_far: PathBuf, part| match part {
        Component::ParentDir => so_far.parent().unwrap_or(&so_far).to_owned(),
        part => so_far.join(part).canonicalize().unwrap_or(so_far.join(part)),
    };
    Some(path.components().fold(PathBuf::new(), step))
}

/// Refuses two outputs that name one file, and a trace that would replace an input.
pub fn check_distinct(
    inputs: &[&Path],
    outputs: &[&Path],
    trace: Option<&Path>,
) -> std::result::Result<(), String> {
    let mut seen = Vec::new();
    for path in outputs.iter().copied().chain(trace) {
        let file = resolved(path);
        if file != Path::new("/dev/null") && seen.contains(&file) {
            return Err(format!("two outputs would go to '{}'", path.display()));
        }
        seen.push(file);
    }
    if let Some(trace) = trace.filter(|trace| !is_stdout(trace))
        && inputs.iter().any(|input| resolved(input) == resolved(trace))
    {
        return Err(format!("the trace would replace the input '{}'", trace.display()));
    }
    Ok(())
}

/// Standard output, or a file that an interrupt removes. It is open, and so known to be writable.
pub struct Sink {
    file: Option<Destination>,
}

impl Sink {
    pub fn open(path: &Path) -> Result<Self> {
        if is_stdout(path) {
            return Ok(Self { file: None });
        }
        // A named pipe waits here for its reader, and has no temporary file for an interrupt to wait for.
        let is_special = path.metadata().is_ok_and(|data| !data.is_file());
        let unfinished = (!is_special).then(interrupt::unfinished);
        let file = Destination::create(path)?;
        if let Some(mut unfinished) = unfinished {
            unfinished.extend(file.temporary_path().map(Path::to_owned));
        }
        Ok(Self { file: Some(file) })
    }

    pub fn is_stdout(&self) -> bool {
        self.file.is_none()
    }

    pub fn write_with(&mut self, write: impl FnOnce(&mut dyn Write) -> Result<()>) -> Result<()> {
        let out: &mut dyn Write = match &mut self.file {
            Some(file) => file,
            None => &mut terminal::stdout(),
        };
        write(out).and_then(|()| Ok(out.flush()?))
    }
}

/// The format for what comes of an input. That of a quasi-cyclic code is seldom made of shifted identities.
pub fn format_like(input: Format) -> Format {
    if input == Format::Qc { Format::Alist } else { input }
}

/// An output for a matrix.
pub struct Target {
    pub format: Format,
    field: Field,
    pub sink: Sink,
}

impl Target {
    /// The format is the one `named`, else that of the ending, else `fallback`. A terminal gets
    /// text in place of a binary fallback.
    pub fn create(path: &Path, named: Option<Format>, fallback: Format, field: &Field) -> Result<Self> {
        let is_shown = is_stdout(path) && io::stdout().is_terminal();
        let fallback = if is_shown && fallback.is_binary() { Format::MeataxeText } else { fallback };
        let format = Format::for_output(path, named).unwrap_or(fallback.or_holding(field));
        format.check_holds(field)?;
        Ok(Self { format, field: field.clone(), sink: Sink::open(path)? })
    }

    /// See [`Destination::durable`].
    pub fn durable(self) -> Self {
        Self { sink: Sink { file: self.sink.file.map(Destination::durable) }, ..self }
    }

    /// Runs the computation of a matrix of about this shape, for which the file meanwhile gets its pages.
    pub fn reserving<R>(
        &mut self,
        [rows, cols]: [usize; 2],
        options: &Options,
        compute: impl FnOnce() -> R,
    ) -> R {
        let bytes = (rows as u64).saturating_mul(Layout::Packed.row_bytes(&self.field, cols) as u64);
        match self.sink.file.as_mut().filter(|_| self.format.is_binary()) {
            Some(file) => file.reserving(bytes, options, compute),
            None => compute(),
        }
    }

    pub fn write(&mut self, matrix: &mut dyn RowStream, options: &Options) -> Result<()> {
        self.sink.write_with(|out| self.format.write_with(matrix, out, options))
    }

    pub fn write_selection(&mut self, selection: &Selection) -> Result<()> {
        self.sink.write_with(|out| self.format.write_selection(selection, out))
    }
}

/// [`Target::reserving`] for any number of outputs.
pub fn reserving<R>(
    mut targets: Vec<(&mut Target, [usize; 2])>,
    options: &Options,
    compute: impl FnOnce() -> R,
) -> R {
    match targets.pop() {
        Some((target, shape)) => target.reserving(shape, options, || reserving(targets, options, compute)),
        None => compute(),
    }
}

/// Puts written outputs in place.
pub fn commit(sinks: impl IntoIterator<Item = Sink>) -> Result<()> {
    commit_closed(close(sinks)?)
}

/// The files of written outputs, which are then no longer open.
pub fn close(sinks: impl IntoIterator<Item = Sink>) -> Result<Vec<Closed>> {
    sinks.into_iter().filter_map(|sink| sink.file).map(Destination::close).collect()
}

/// Puts those in place. An interrupt comes before all of them or after all of them.
pub fn commit_closed(files: Vec<Closed>) -> Result<()> {
    let _interrupts_wait = interrupt::unfinished();
    files.into_iter().try_for_each(Closed::commit)
}
