//! The command's inputs and outputs.

use std::{
    io::{self, BufWriter, Write},
    path::Path,
};

use pge::{
    Result,
    formats::{Destination, Format, ReadOptions, Reader},
};

use crate::args::Shared;

fn is_standard(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn open(path: &Path, shared: &Shared) -> Result<Reader> {
    let options = shared.field.iter().fold(ReadOptions::new(), ReadOptions::field);
    let options = shared.from.into_iter().fold(options, ReadOptions::format);
    if is_standard(path) {
        Reader::new(io::stdin(), "standard input", &options)
    } else {
        Reader::open(path, &options)
    }
}

/// An output that has been opened, and so is known to be writable.
pub struct Target {
    format: Format,
    file: Option<Destination>,
}

impl Target {
    /// The format follows `--format`, then the file's ending, and then `fallback`.
    pub fn create(path: &Path, shared: &Shared, fallback: Format) -> Result<Self> {
        let format = shared.format.or(Format::from_ending(path)).unwrap_or(fallback);
        Ok(Self { format, file: (!is_standard(path)).then(|| Destination::create(path)).transpose()? })
    }

    pub fn write(&mut self, write: impl FnOnce(Format, &mut dyn Write) -> Result<()>) -> Result<()> {
        match &mut self.file {
            Some(file) => write(self.format, file),
            None => write(self.format, &mut BufWriter::with_capacity(64 << 10, io::stdout().lock())),
        }
    }

    pub fn commit(self) -> Result<()> {
        self.file.map_or(Ok(()), Destination::commit)
    }
}
