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

mod alist;
mod body;
mod brackets;
mod capacity;
mod codec;
mod declared;
mod destination;
mod detect;
mod digit_rows;
mod elements;
mod entries;
mod format;
mod gap;
mod linbox_rows;
mod lines;
mod matrix_market;
mod meataxe64;
mod meataxe_binary;
mod meataxe_text;
mod mention;
mod message;
mod native;
mod note;
mod number;
mod numpy;
mod options;
mod outgoing;
mod powers;
mod preamble;
mod prose;
mod qc;
mod reader;
mod rows;
mod scanner;
mod scattered;
mod sms;
mod source;
mod spelling;
mod summary;
mod table;
mod triples;

use std::{fmt, io::Write, path::Path, str::FromStr};

use crate::{Error, Field, Matrix, Options, Result, RowStream, Selection, call::Computation};
use {
    codec::{Codec, Holds, Reading},
    outgoing::Outgoing,
};
pub use {
    destination::{Closed, Destination},
    format::Format,
    options::{Entries, ReadOptions},
    reader::Reader,
};

/// Every format, in the order in which they are tried on an input.
const CODECS: &[Codec] = &[
    native::CODEC,
    meataxe64::CODEC,
    meataxe_binary::CODEC,
    numpy::NPY,
    numpy::NPZ,
    matrix_market::CODEC,
    sms::CODEC,
    linbox_rows::CODEC,
    meataxe_text::CODEC,
    alist::CODEC,
    qc::CODEC,
    gap::CODEC,
    table::TEXT,
    table::CSV,
];

impl Format {
    /// Every format.
    pub fn all() -> impl Iterator<Item = Self> {
        let mut formats: Vec<_> = CODECS.iter().map(|codec| codec.format).collect();
        formats.sort_by_key(|&format| format as usize);
        formats.into_iter()
    }

    fn codec(self) -> &'static Codec {
        CODECS.iter().find(|codec| codec.format == self).expect("every format is in the table")
    }

    /// The name by which the command and the C interface know the format.
    pub fn name(self) -> &'static str {
        self.codec().name
    }

    /// Whether the files are not text.
    pub fn is_binary(self) -> bool {
        matches!(self.codec().reading, Reading::Binary { .. })
    }

    /// The format of an output: the one that is named, or else the one that its ending stands for.
    /// `text` has commas in a `.csv` file.
    pub fn for_output(path: impl AsRef<Path>, named: Option<Self>) -> Option<Self> {
        match (named, Self::from_ending(path)) {
            (Some(Self::Text), Some(Self::Csv)) => Some(Self::Csv),
            (named, by_ending) => named.or(by_ending),
        }
    }

    /// This format if it [holds](Format::check_holds) a field, and otherwise one like it that does: `pge` in place of a
    /// binary one if the field is wide, and else `text`.
    pub fn or_holding(self, field: &Field) -> Self {
        match self.check_holds(field) {
            Ok(()) => self,
            Err(_) if self.is_binary() && field.is_wide() => Self::Pge,
            Err(_) => Self::Text,
        }
    }

    /// The format that a file's ending stands for, if any. A final `.gz` is passed over.
    fn from_ending(path: impl AsRef<Path>) -> Option<Self> {
        let path = path.as_ref();
        let path = if destination::is_gzip(path) { Path::new(path.file_stem()?) } else { path };
        let ending = path.extension()?.to_str()?.to_ascii_lowercase();
        CODECS.iter().find(|codec| codec.endings.contains(&ending.as_str())).map(|codec| codec.format)
    }

    /// Checks that the format can hold matrices over a field.
    ///
    /// # Errors
    /// If the field is too large, or the format would imply another polynomial.
    pub fn check_holds(self, field: &Field) -> Result<()> {
        let cause = match self.codec().holds {
            Holds::Narrow | Holds::ConwayUpTo(_) if field.is_wide() => format!(
                "holds no field of 2^64 elements or more, such as {}; pge, text and matrix-market do",
                field.name()
            ),
            Holds::ConwayUpTo(most) if field.order() > most => {
                format!("holds fields up to GF({most}), not {field}")
            }
            Holds::Conway | Holds::ConwayUpTo(_) if !field.is_conway() => format!(
                "holds only fields with Conway's polynomial, not {field}; pge, text and matrix-market record another"
            ),
            _ => return Ok(()),
        };
        Err(Error::invalid(format!("the format {self} {cause}")))
    }

    /// Writes all the rows of a stream.
    ///
    /// # Errors
    /// Those of the stream and of `out`, or if the format cannot hold the matrix.
    pub fn write(self, matrix: &mut dyn RowStream, out: &mut dyn Write) -> Result<()> {
        self.write_with(matrix, out, &Options::new().threads(1))
    }

    /// [`Format::write`] on the threads of the options, with their progress and trace. Only the
    /// calling thread uses `matrix` and `out`.
    ///
    /// # Errors
    /// As there, and if the computation is cancelled.
    pub fn write_with(
        self,
        matrix: &mut dyn RowStream,
        out: &mut dyn Write,
        options: &Options,
    ) -> Result<()> {
        self.check_holds(matrix.field())?;
        Computation::run(options, matrix.rows() as f64, |computation| {
            (self.codec().write)(&mut Outgoing { stream: matrix, computation }, out)
        })?;
        Ok(out.flush()?)
    }

    /// Writes a selection: as a bit string for Meataxe64, and otherwise as one row over GF(2).
    ///
    /// # Errors
    /// Those of `out`.
    pub fn write_selection(self, selection: &Selection, out: &mut dyn Write) -> Result<()> {
        if let Some(write) = self.codec().write_selection {
            write(selection, out)?;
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
        Self::all().find(|format| format.name().eq_ignore_ascii_case(text)).ok_or_else(|| {
            let names = Self::all().map(Self::name).collect::<Vec<_>>().join(", ");
            Error::invalid(format!("'{text}' is not a format; choose from {names}"))
        })
    }
}
