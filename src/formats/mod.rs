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
mod detect;
mod entries;
mod gap;
mod matrix_market;
mod meataxe64;
mod meataxe_binary;
mod meataxe_text;
mod note;
mod number;
mod options;
mod powers;
mod reader;
mod rows;
mod scanner;
mod sms;
mod source;
mod sparse;
mod table;

use std::{fmt, io::Write, path::Path, str::FromStr};

use crate::{Error, Field, Matrix, Result, RowStream, Selection};
pub use {
    destination::Destination,
    options::{Entries, ReadOptions},
    reader::Reader,
};

/// A file format. `docs/formats.md` describes each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// `meataxe64`: Meataxe64's binary files.
    Meataxe64,
    /// `meataxe-text`: the text files of the MeatAxe programs and the ATLAS.
    MeataxeText,
    /// `meataxe-binary`: the C MeatAxe's binary files, for fields up to GF(65536).
    MeataxeBinary,
    /// `matrix-market`: the Matrix Market exchange format.
    MatrixMarket,
    /// `sms`: LinBox's sparse matrices.
    Sms,
    /// `gap`: a list of lists that GAP can read.
    Gap,
    /// `text`: a table with a row of element numbers on each line.
    Text,
    /// `csv`: the same, written with commas in place of blanks.
    Csv,
}

/// Each format with its name and the endings that stand for it.
const FORMATS: [(Format, &str, &[&str]); 8] = [
    (Format::Meataxe64, "meataxe64", &["m64"]),
    (Format::MeataxeText, "meataxe-text", &[]),
    (Format::MeataxeBinary, "meataxe-binary", &[]),
    (Format::MatrixMarket, "matrix-market", &["mtx"]),
    (Format::Sms, "sms", &["sms"]),
    (Format::Gap, "gap", &["g"]),
    (Format::Text, "text", &["txt"]),
    (Format::Csv, "csv", &["csv"]),
];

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
        matches!(self, Self::Meataxe64 | Self::MeataxeBinary)
    }

    /// The format of an output: the one that is named, or else the one that its ending stands for.
    /// `text` has commas in a `.csv` file.
    pub fn for_output(path: impl AsRef<Path>, named: Option<Self>) -> Option<Self> {
        match (named, Self::from_ending(path)) {
            (Some(Self::Text), Some(Self::Csv)) => Some(Self::Csv),
            (named, by_ending) => named.or(by_ending),
        }
    }

    /// The format that a file's ending stands for, if any. A final `.gz` is passed over.
    fn from_ending(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let path = if destination::is_gzip(path) { Path::new(path.file_stem()?) } else { path };
        let ending = path.extension()?.to_str()?.to_ascii_lowercase();
        FORMATS.iter().find(|(_, _, endings)| endings.contains(&ending.as_str())).map(|&(format, ..)| format)
    }

    /// Writes all the rows of a stream.
    ///
    /// # Errors
    /// Those of the stream and of `out`, or if the format cannot hold the matrix.
    pub fn write(self, matrix: &mut dyn RowStream, out: &mut dyn Write) -> Result<()> {
        // A file that names its field names only the order, and means the Conway polynomial.
        if !matrix.field().is_conway() && !matches!(self, Self::Sms | Self::Text | Self::Csv) {
            return Err(Error::invalid(format!(
                "the format {self} holds only fields with Conway's polynomial, not {}",
                matrix.field()
            )));
        }
        match self {
            Self::Meataxe64 => meataxe64::write(matrix, out)?,
            Self::MeataxeText => meataxe_text::write(matrix, out)?,
            Self::MeataxeBinary => meataxe_binary::write(matrix, out)?,
            Self::MatrixMarket => matrix_market::write(matrix, out)?,
            Self::Sms => sms::write(matrix, out)?,
            Self::Gap => gap::write(matrix, out)?,
            Self::Text => table::write(matrix, b' ', out)?,
            Self::Csv => table::write(matrix, b',', out)?,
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
        let mut row = Matrix::zero(&Field::new(2)?, 1, selection.total())?;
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
