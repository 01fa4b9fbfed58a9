//! Text as people save it: tokens and lines, with their positions.
//!
//! A line ends with LF, CR LF or CR. A comment runs from `#` to the end of its line.

use std::fmt::Display;

use super::source::Source;
use crate::{Error, Result};

const BUFFER: usize = 64 << 10;

/// The most bytes in a token or in a line of a header.
const MAX_TOKEN: usize = 1 << 20;

pub(super) struct Scanner {
    source: Source,
    buffer: Vec<u8>,
    next: usize,
    /// The offset in the input of the start of the buffer.
    offset: u64,
    line: u64,
    line_start: u64,
    /// The line and column of the last token or line that was read, both from 1.
    mark: (u64, u64),
    token: Vec<u8>,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// White space, and the end-of-file mark of DOS.
fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

impl Scanner {
    pub fn new(source: Source) -> Self {
        Self {
            source,
            buffer: Vec::new(),
            next: 0,
            offset: 0,
            line: 1,
            line_start: 0,
            mark: (1, 1),
            token: Vec::new(),
        }
    }

    /// An upper bound on the entries that can follow, where the size of the input is known.
    pub fn size(&self) -> Option<u64> {
        self.source.size
    }

    /// An error at the last token or line.
    pub fn error(&self, cause: impl Display) -> Error {
        Error::format(format!("line {}, column {}: {cause}", self.mark.0, self.mark.1))
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        if self.next == self.buffer.len() {
            self.refill()?;
        }
        Ok(self.buffer.get(self.next).copied())
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        self.offset += self.buffer.len() as u64;
        self.buffer.resize(BUFFER, 0);
        let count = self.source.fill(&mut self.buffer)?;
        self.buffer.truncate(count);
        self.next = 0;
        Ok(())
    }

    #[inline]
    fn set_mark(&mut self) {
        self.mark = (self.line, self.offset + self.next as u64 - self.line_start + 1);
    }

    /// Passes the line end that `peek` has shown.
    fn pass_line_end(&mut self, first: u8) -> Result<()> {
        self.next += 1;
        if first == b'\r' && self.peek()? == Some(b'\n') {
            self.next += 1;
        }
        (self.line, self.line_start) = (self.line + 1, self.offset + self.next as u64);
        Ok(())
    }

    /// Passes blanks and a comment, and returns what follows on this line.
    #[inline]
    pub fn skip_in_line(&mut self) -> Result<Option<u8>> {
        let mut in_comment = false;
        while let Some(byte) = self.peek()?.filter(|&byte| !is_line_end(byte)) {
            in_comment |= byte == b'#';
            if !in_comment && !is_blank(byte) {
                self.set_mark();
                return Ok(Some(byte));
            }
            self.next += 1;
        }
        Ok(None)
    }

    /// Passes blanks, comments and line ends, and returns what follows.
    #[inline]
    pub fn skip(&mut self) -> Result<Option<u8>> {
        loop {
            if let Some(byte) = self.skip_in_line()? {
                return Ok(Some(byte));
            }
            match self.peek()? {
                Some(end) => self.pass_line_end(end)?,
                None => {
                    self.set_mark();
                    return Ok(None);
                }
            }
        }
    }

    /// The next byte that is not skipped.
    #[inline]
    pub fn byte(&mut self) -> Result<Option<u8>> {
        let byte = self.skip()?;
        self.next += usize::from(byte.is_some());
        Ok(byte)
    }

    /// Reads up to the first byte that ends a line, starts a comment, or meets `ends`.
    #[inline]
    pub fn read_until(&mut self, ends: impl Fn(u8) -> bool) -> Result<()> {
        self.token.clear();
        while self.peek()?.is_some() {
            let rest = &self.buffer[self.next..];
            let end = rest.iter().position(|&byte| ends(byte) || is_line_end(byte) || byte == b'#');
            let part = &rest[..end.unwrap_or(rest.len())];
            self.token.extend_from_slice(part);
            self.next += part.len();
            if self.token.len() > MAX_TOKEN {
                return Err(self.error(format_args!("more than {MAX_TOKEN} characters without a break")));
            }
            if end.is_some() {
                break;
            }
        }
        Ok(())
    }

    /// Reads the next run of bytes between blanks, if there is one.
    #[inline]
    pub fn advance(&mut self) -> Result<bool> {
        let found = self.skip()?.is_some();
        self.read_until(is_blank)?;
        Ok(found)
    }

    /// What was read last.
    #[inline]
    pub fn token(&self) -> &[u8] {
        &self.token
    }

    /// The next line that is not empty, with its leading blanks and without its comment.
    pub fn line(&mut self) -> Result<Option<String>> {
        let found = self.skip()?.is_some();
        self.read_until(|_| false)?;
        let indent = " ".repeat((self.mark.1 as usize - 1).min(80));
        Ok(found.then(|| indent + String::from_utf8_lossy(&self.token).trim_end()))
    }
}

/// Some text, shortened and escaped to fit in a one-line message.
pub(super) fn quoted(text: &[u8]) -> String {
    let shown: String =
        String::from_utf8_lossy(text).trim().chars().take(40).flat_map(char::escape_debug).collect();
    format!("'{shown}{}'", if text.trim_ascii().len() > 40 { "..." } else { "" })
}
