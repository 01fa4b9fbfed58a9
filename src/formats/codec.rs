//! What a format has to provide, so that its files are recognised, read and written.

use std::io::Write;

use super::{
    Format, ReadOptions, body::Opened, outgoing::Outgoing, preamble::Preamble, scanner::Scanner,
    source::Source,
};
use crate::{Result, Selection};

/// All that the rest of pge knows about a format.
pub(super) struct Codec {
    pub format: Format,
    /// The name for the command and the C interface.
    pub name: &'static str,
    /// The endings of outputs that stand for the format, in lower case.
    pub endings: &'static [&'static str],
    pub holds: Holds,
    /// Whether a file can hold several matrices, for [`ReadOptions::object`] to choose from.
    pub may_hold_several: bool,
    pub reading: Reading,
    pub write: fn(&mut Outgoing, &mut dyn Write) -> Result<()>,
    /// Without this, a selection is written as one row over GF(2).
    pub write_selection: Option<WriteSelection>,
}

/// The fields whose matrices a format can hold.
#[derive(Clone, Copy)]
pub(super) enum Holds {
    AnyField,
    /// Those with fewer than 2^64 elements.
    Narrow,
    /// Those of any size with Conway's polynomial.
    Conway,
    /// The narrow ones up to this order with Conway's polynomial, which is all that a file can mean.
    ConwayUpTo(u64),
}

type WriteSelection = fn(&Selection, &mut dyn Write) -> Result<()>;

/// How the files of a format are recognised and opened.
pub(super) enum Reading {
    /// By their first bytes.
    Binary { recognises: fn(&[u8]) -> bool, open: fn(Source, &ReadOptions) -> Result<Opened> },
    /// By the line that starts the matrix, below any comments and titles. Both functions get a
    /// scanner that stands at this line, and `open` gets all that stood above it.
    Text {
        likeness: fn(&Line, &mut Scanner, &ReadOptions) -> Result<Likeness>,
        open: fn(Scanner, &mut Preamble, &ReadOptions) -> Result<Opened>,
    },
    /// By a bracket or a row of entries that starts no other format.
    Table,
}

/// A line that may start a matrix, or its beginning if it is very long.
pub(super) struct Line<'a> {
    pub whole: &'a str,
    /// The line without its comment.
    pub content: &'a str,
    pub is_cut: bool,
}

/// What a format takes a line for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Likeness {
    /// Nothing that it knows.
    Unknown,
    /// The start of one of its files.
    Own,
    /// The same, though the file has the look of a table too.
    OwnOrTable,
    /// The first row of a table, which only looks like its header.
    Table,
    /// The same, though the file could be one of its own too.
    TableOrOwn,
}

impl Likeness {
    pub fn own_if(is_own: bool) -> Self {
        if is_own { Self::Own } else { Self::Unknown }
    }
}
