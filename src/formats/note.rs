//! The comment that says what a format cannot: `3 x 4 matrix over GF(9)`.

use std::fmt;

use super::{ReadOptions, outgoing::Outgoing};
use crate::{Field, Result};

#[derive(Clone, Copy)]
pub(super) struct Note {
    pub rows: u64,
    pub cols: u64,
    pub order: u64,
}

impl Note {
    pub fn about(matrix: &Outgoing) -> Self {
        Self { rows: matrix.rows() as u64, cols: matrix.cols() as u64, order: matrix.field().order() }
    }

    /// The note that a comment line is, if it is one.
    pub fn parse(comment: &str) -> Option<Self> {
        let words: Vec<_> =
            comment.split([' ', '\t', ',', ';', '#', '%']).filter(|w| !w.is_empty()).collect();
        let [rows, "x", cols, "matrix", "over", field] = words[..] else { return None };
        let order = field.strip_prefix("GF(")?.strip_suffix(')')?;
        Some(Self { rows: rows.parse().ok()?, cols: cols.parse().ok()?, order: order.parse().ok()? })
    }

    /// The field of a file in a format that names none. A note gives way to the user.
    pub fn settle_field(note: Option<Self>, options: &ReadOptions) -> Result<Field> {
        options.settle_field(note.filter(|_| options.field.is_none()).map(|note| note.order))
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} x {} matrix over GF({})", self.rows, self.cols, self.order)
    }
}
