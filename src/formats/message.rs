//! What messages about a text are made of: positions and quotations.

use std::fmt::Display;

use crate::Error;

/// A line and a column for a message, both from 1.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub line: u64,
    pub column: u64,
}

pub(super) fn error_at(mark: Mark, cause: impl Display) -> Error {
    located(mark, Error::format(cause.to_string()))
}

/// Puts a line and a column before an error.
pub(super) fn located(Mark { line, column }: Mark, error: Error) -> Error {
    Error::new(error.kind(), format!("line {line}, column {column}: {error}"))
}

/// Some text, shortened and escaped to fit in a one-line message.
pub(super) fn quoted(text: impl AsRef<[u8]>) -> String {
    let text = String::from_utf8_lossy(text.as_ref());
    let mut characters = text.trim().chars();
    let escaped = |c: char| if "\"'\\".contains(c) { c.to_string() } else { c.escape_debug().to_string() };
    let shown: String = characters.by_ref().take(40).map(escaped).collect();
    format!("'{shown}{}'", if characters.next().is_some() { "..." } else { "" })
}
