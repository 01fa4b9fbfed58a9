//! Matrix files, read and written a band of rows at a time.
//!
//! ```no_run
//! use pge::formats::{Destination, Format, ReadOptions, Reader};
//!
//! let mut input = Reader::open("a.txt", &ReadOptions::new())?;
//! let mut output = Destination::create("a.m64")?;
//! Format::Meataxe64.write(&mut input, &mut output)?;
//! output.commit()?;
//! # Ok::<(), pge::Error>(())
//! ```

mod destination;
mod meataxe64;
mod meataxe_text;
mod number;
mod reader;
mod scanner;
mod source;
#[cfg(test)]
mod tests;

use std::{fmt, io::Write, path::Path, str::FromStr};

use crate::{Error, Field, Layout, Matrix, Result, RowStream, Selection, error::try_filled, matrix::bands};
pub use {
    destination::Destination,
    reader::{ReadOptions, Reader},
};

/// A file format. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `meataxe64`: Meataxe64's binary files.
    Meataxe64,
    /// `meataxe-text`: the text files of the MeatAxe programs and the ATLAS.
    MeataxeText,
}

/// Each format with its name and the endings that stand for it.
const FORMATS: [(Format, &str, &[&str]); 2] =
    [(Format::Meataxe64, "meataxe64", &["m64"]), (Format::MeataxeText, "meataxe-text", &[])];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        FORMATS.iter().map(|&(format, ..)| format)
    }

    /// The name by which the command and the C interface know the format.
    pub fn name(self) -> &'static str {
        FORMATS[self as usize].1
    }

    /// Whether the files are not text.
    pub fn is_binary(self) -> bool {
        matches!(self, Self::Meataxe64)
    }

    /// The format of an output: the one that is named, or else the one that its ending stands for.
    pub fn for_output(path: impl AsRef<Path>, named: Option<Self>) -> Option<Self> {
        named.or(Self::from_ending(path))
    }

    /// The format that a file's ending stands for, if any.
    pub fn from_ending(path: impl AsRef<Path>) -> Option<Self> {
        let ending = path.as_ref().extension()?.to_str()?.to_ascii_lowercase();
        FORMATS.iter().find(|(_, _, endings)| endings.contains(&ending.as_str())).map(|&(format, ..)| format)
    }

    /// Writes all the rows of a stream.
    ///
    /// # Errors
    /// Those of the stream and of `out`, or if the format cannot hold the matrix.
    pub fn write(self, matrix: &mut dyn RowStream, out: &mut dyn Write) -> Result<()> {
        check_conway(matrix.field(), self)?;
        match self {
            Self::Meataxe64 => meataxe64::write(matrix, out)?,
            Self::MeataxeText => meataxe_text::write(matrix, out)?,
        }
        Ok(out.flush()?)
    }

    /// Writes a selection: as a bit string for Meataxe64, and otherwise as one row over GF(2).
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_selection(self, selection: &Selection, out: &mut dyn Write) -> Result<()> {
        if self == Self::Meataxe64 {
            meataxe64::write_selection(selection, out)?;
            return Ok(out.flush()?);
        }
        let mut row = Matrix::zero(&Field::new(2)?, 1, selection.positions())?;
        row.set_ones(selection.iter().map(|position| (0, position)))?;
        self.write(&mut row.stream(), out)
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = FORMATS.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(text));
        found.map(|&(format, ..)| format).ok_or_else(|| {
            let names = FORMATS.map(|(_, name, _)| name).join(", ");
            Error::invalid(format!("'{text}' is not a format; choose from {names}"))
        })
    }
}

/// A file that names its field names only the order, and means the Conway polynomial.
fn check_conway(field: &Field, format: Format) -> Result<()> {
    if !field.is_conway() {
        return Err(Error::invalid(format!(
            "the format {format} holds only fields with Conway's polynomial, not {field}"
        )));
    }
    Ok(())
}

/// Visits all the rows of a stream, a band at a time.
fn for_bands(matrix: &mut dyn RowStream, mut visit: impl FnMut(&Matrix) -> Result<()>) -> Result<()> {
    bands(matrix.field(), 0..matrix.rows(), matrix.cols())
        .try_for_each(|rows| visit(&Matrix::next_band(matrix, rows.len())?))
}

/// Visits each row of a stream as element numbers. Rows without entries are left out.
fn for_rows(matrix: &mut dyn RowStream, mut visit: impl FnMut(&[u64]) -> Result<()>) -> Result<()> {
    let mut numbers = try_filled(0, if matrix.rows() == 0 { 0 } else { matrix.cols() })?;
    for_bands(matrix, |band| {
        (0..if band.is_empty() { 0 } else { band.rows() }).try_for_each(|row| {
            band.get_rows(row, 1, Layout::U64, bytemuck::cast_slice_mut(&mut numbers), 0)?;
            visit(&numbers)
        })
    })
}
