//! Text as people save it: tokens and lines, with their positions.
//!
//! A line ends with LF, CR LF or CR. A comment runs to the end of its line, from `#`, or from a
//! `%` or a backtick (as in a Markdown fence) that stands where a token could start.

use std::fmt::Display;

use super::{
    message::{Mark, error_at, quoted},
    source::{Replay, Source},
};
use crate::{Error, Result};

/// The bytes that are read at once, and that can be looked ahead.
pub(super) const BUFFER: usize = 64 << 10;

/// The most bytes in a token.
pub(super) const MAX_TOKEN: usize = 1 << 20;

/// Blanks that are not ASCII: no-break, thin, zero-width and narrow spaces, and a byte-order mark.
const WIDE_BLANKS: [&str; 5] = ["\u{a0}", "\u{2009}", "\u{200b}", "\u{202f}", "\u{feff}"];

/// What spreadsheets write for a cell without a value. As comments, these would hide a row.
const CELL_ERRORS: [&str; 9] =
    ["#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"];

/// The error that starts a text. In other languages it is told by its capitals, and by the next cell.
fn cell_error(text: &[u8]) -> Option<&[u8]> {
    let known = CELL_ERRORS.iter().map(|error| error.as_bytes()).find(|error| text.starts_with(error));
    let is_inside = |byte: &&u8| matches!(byte, b'A'..=b'Z' | b'/' | b'0' | b'!' | b'?' | 0x80..);
    let (word, rest) = text.split_at(1 + text[1..].iter().take_while(is_inside).count());
    let is_cell = matches!(rest, [b',' | b';' | b'\t', b'0'..=b'9' | b'-' | b'#', ..]);
    known.or((is_cell && word.iter().filter(|byte| byte.is_ascii_uppercase()).count() > 1).then_some(word))
}

/// A position in the text.
#[derive(Clone, Copy, Default)]
pub(super) struct Place {
    offset: u64,
    line: u64,
    line_start: u64,
}

pub(super) struct Scanner {
    source: Source,
    /// The text again, once that has been asked for.
    replay: Option<Replay>,
    buffer: Vec<u8>,
    next: usize,
    /// Whether the buffer reaches the end of the input.
    ended: bool,
    /// The offset in the input of the start of the buffer.
    offset: u64,
    line: u64,
    line_start: u64,
    /// Where the last token or line that was read starts.
    mark: Mark,
    token: Vec<u8>,
    /// The last comment that was passed, or its start, unless it has been taken.
    comment: Option<String>,
    blanks: [bool; 256],
}

pub(super) fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// White space, and the end-of-file mark of DOS.
pub(super) fn is_blank(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0b | 0x0c | 0x1a)
}

#[inline]
pub(super) fn is_operator(byte: u8) -> bool {
    matches!(byte, b'+' | b'-' | b'*' | b'^')
}

pub(super) fn starts_comment(byte: u8) -> bool {
    matches!(byte, b'#' | b'%' | b'`')
}

impl Scanner {
    pub fn new(source: Source) -> Self {
        Self::at(source, Place { offset: 0, line: 1, line_start: 0 })
    }

    fn at(source: Source, Place { offset, line, line_start }: Place) -> Self {
        let (buffer, token, blanks) = (Vec::new(), Vec::new(), std::array::from_fn(|i| is_blank(i as u8)));
        Self {
            source,
            replay: None,
            buffer,
            next: 0,
            ended: false,
            offset,
            line,
            line_start,
            mark: Mark { line, column: 1 },
            token,
            comment: None,
            blanks,
        }
    }

    /// From here on, what a spreadsheet puts between cells counts as blank.
    pub fn ignore_separators(&mut self) {
        for &byte in b",;\"" {
            self.blanks[usize::from(byte)] = true;
        }
    }

    /// An upper bound on the characters that can follow, where the size of the input is known.
    pub fn size(&self) -> Option<u64> {
        self.source.size
    }

    pub fn place(&self) -> Place {
        Place { offset: self.offset + self.next as u64, line: self.line, line_start: self.line_start }
    }

    /// The text from here on, to be read as often as wanted.
    pub fn passes(&mut self) -> Result<Passes> {
        let start = self.place();
        let replay = match self.replay.take() {
            Some(replay) => replay,
            None => self.source.replay(start.offset, &self.buffer[self.next..])?,
        };
        Ok(Passes { replay: self.replay.insert(replay).clone(), start })
    }

    /// See [`Source::drain`].
    pub fn drain(&mut self) -> Result<()> {
        self.source.drain()
    }

    /// The line and column of the last token or line.
    pub fn mark(&self) -> Mark {
        self.mark
    }

    /// An error at the last token or line.
    pub fn error(&self, cause: impl Display) -> Error {
        error_at(self.mark, cause)
    }

    /// An error about the last token, which `cause` continues.
    pub fn token_error(&self, cause: impl Display) -> Error {
        self.error(format_args!("{} {cause}", quoted(&self.token)))
    }

    #[inline]
    pub fn peek(&mut self) -> Result<Option<u8>> {
        if self.next == self.buffer.len() {
            self.refill()?;
        }
        Ok(self.buffer.get(self.next).copied())
    }

    /// Passes the byte that `peek` or `skip` has shown, which must not end a line.
    #[inline]
    pub fn bump(&mut self) {
        self.next += 1;
    }

    /// Passes some bytes that `ahead` has shown, none of which may end a line.
    pub fn bump_by(&mut self, count: usize) {
        self.next += count;
    }

    /// At least the next [`BUFFER`] bytes or all that are left, and whether they are all.
    pub fn ahead(&mut self) -> Result<(&[u8], bool)> {
        if self.buffer.len() - self.next < BUFFER {
            self.refill()?;
        }
        Ok((&self.buffer[self.next..], self.ended))
    }

    #[cold]
    fn refill(&mut self) -> Result<()> {
        if self.ended {
            return Ok(());
        }
        self.offset += self.next as u64;
        self.buffer.drain(..std::mem::take(&mut self.next));
        self.append(BUFFER)?;
        if !self.buffer.is_ascii() {
            let blanks = WIDE_BLANKS.map(str::as_bytes);
            // The last of them may be cut short.
            for had in 1..3 {
                if blanks.iter().any(|blank| had < blank.len() && self.buffer.ends_with(&blank[..had])) {
                    self.append(1)?;
                }
            }
            for at in 0..self.buffer.len() {
                if let Some(blank) = blanks.iter().find(|blank| self.buffer[at..].starts_with(blank)) {
                    self.buffer[at..][..blank.len()].fill(b' ');
                }
            }
        }
        Ok(())
    }

    fn append(&mut self, count: usize) -> Result<()> {
        let old = self.buffer.len();
        self.buffer.resize(old + count, 0);
        let read = self.source.fill(&mut self.buffer[old..]).inspect_err(|_| self.buffer.truncate(old))?;
        self.buffer.truncate(old + read);
        self.ended = read < count;
        Ok(())
    }

    /// The line and column of the next byte.
    #[inline]
    pub fn here(&self) -> Mark {
        Mark { line: self.line, column: self.offset + self.next as u64 - self.line_start + 1 }
    }

    #[inline]
    fn set_mark(&mut self) {
        self.mark = self.here();
    }

    /// Passes what is left of the line, but not its end.
    fn pass_rest(&mut self) -> Result<()> {
        while self.peek()?.is_some_and(|byte| !is_line_end(byte)) {
            let rest = &self.buffer[self.next..];
            // Whole chunks are tested without a branch, so that the test is vectorised.
            let is_clear =
                |chunk: &&[u8; 32]| !chunk.iter().fold(false, |any, &byte| any | is_line_end(byte));
            let clear = 32 * rest.as_chunks().0.iter().take_while(is_clear).count();
            self.next += clear + rest[clear..].iter().take_while(|&&byte| !is_line_end(byte)).count();
        }
        Ok(())
    }

    /// Moves to the start of the next line, if there is one.
    pub fn pass_line(&mut self) -> Result<bool> {
        self.pass_rest()?;
        let Some(first) = self.peek()? else { return Ok(false) };
        self.next += 1;
        if first == b'\r' && self.peek()? == Some(b'\n') {
            self.next += 1;
        }
        self.start_line();
        Ok(true)
    }

    #[inline]
    fn start_line(&mut self) {
        (self.line, self.line_start) = (self.line + 1, self.offset + self.next as u64);
    }

    /// Passes blanks and a comment, and returns what follows on this line.
    #[inline]
    pub fn skip_in_line(&mut self) -> Result<Option<u8>> {
        while self.peek()?.is_some_and(|byte| self.blanks[usize::from(byte)]) {
            self.next += 1;
        }
        self.set_mark();
        match self.peek()? {
            Some(byte) if starts_comment(byte) => self.pass_comment().map(|()| None),
            next => Ok(next.filter(|&byte| !is_line_end(byte))),
        }
    }

    #[cold]
    fn pass_comment(&mut self) -> Result<()> {
        let (text, _) = self.ahead()?;
        if let Some(error) = cell_error(text).map(quoted) {
            return Err(self.error(format_args!("{error} is a spreadsheet's error, not a number")));
        }
        self.comment = Some(self.peek_line()?.0);
        self.pass_rest()
    }

    /// The comment that was passed last, once.
    #[inline]
    pub fn take_comment(&mut self) -> Option<String> {
        self.comment.take()
    }

    /// Passes blanks, comments and line ends, and returns what follows.
    #[inline]
    pub fn skip(&mut self) -> Result<Option<u8>> {
        self.line_before_digit().map_or_else(|| self.skip_slowly(), |digit| Ok(Some(digit)))
    }

    /// [`Scanner::skip`] where the very next byte is `wanted`, as no blank and no start of a comment may be.
    #[inline(always)]
    pub fn at_once(&mut self, wanted: impl Fn(u8) -> bool) -> Option<u8> {
        let byte = self.buffered().first().copied().filter(|&byte| wanted(byte))?;
        self.set_mark();
        Some(byte)
    }

    /// Takes the very next byte if it is a line feed and a digit follows, which it returns.
    #[inline]
    pub fn line_before_digit(&mut self) -> Option<u8> {
        let [b'\n', digit @ b'0'..=b'9', ..] = self.buffer[self.next..] else { return None };
        self.next += 1;
        self.start_line();
        self.set_mark();
        Some(digit)
    }

    #[inline]
    fn skip_slowly(&mut self) -> Result<Option<u8>> {
        loop {
            let next = self.skip_in_line()?;
            if next.is_some() || !self.pass_line()? {
                return Ok(next);
            }
        }
    }

    /// Takes as many of the very next bytes as are digits below `limit` and fit, and returns their number.
    #[inline]
    pub fn digits_below(&mut self, limit: u64, digits: &mut [u64]) -> usize {
        let values = self.buffered().iter().map(|byte| u64::from(byte.wrapping_sub(b'0')));
        let mut count = 0;
        for (digit, value) in digits.iter_mut().zip(values.take_while(|&value| value < limit.min(10))) {
            *digit = value;
            count += 1;
        }
        self.next += count;
        count
    }

    /// Takes the very next token if it is plainly a number below `limit` of at most `width` digits.
    /// This is the fast path. It leaves all other tokens: those with a leading zero, those before an
    /// operator, as in `1 + a`, and any at the end of the buffer.
    #[inline]
    pub fn number_below(&mut self, limit: u64, width: usize) -> Option<u64> {
        let (text, mut number) = (&self.buffer[self.next..], 0u64);
        for (count, &byte) in text.iter().take(width.min(19) + 1).enumerate() {
            match byte {
                b'0'..=b'9' => number = number.wrapping_mul(10).wrapping_add(u64::from(byte - b'0')),
                b' ' | b'\t' | b'\n' | b'\r' | b',' | b';' if count > 0 && number < limit => {
                    if count > 1 && text[0] == b'0' || is_operator(*text.get(count + 1)?) {
                        break;
                    }
                    self.next += count;
                    return Some(number);
                }
                _ => break,
            }
        }
        None
    }

    /// The text that is in the buffer, for a fast path to look at and [`Scanner::pass_in_line`].
    #[inline]
    pub fn buffered(&self) -> &[u8] {
        &self.buffer[self.next..]
    }

    /// Passes some buffered bytes, none of which ends a line.
    #[inline]
    pub fn pass_in_line(&mut self, count: usize) {
        self.next += count;
    }

    /// Takes the very next byte if it is this separator and a digit follows. A tab counts as a space.
    #[inline]
    pub fn separator_before_digit(&mut self, separator: u8) -> bool {
        let found = matches!(self.buffer[self.next..], [byte, b'0'..=b'9', ..]
            if byte == separator || (byte, separator) == (b'\t', b' '));
        self.next += usize::from(found);
        found
    }

    /// Reads a token up to the first byte that ends a line or meets `ends`.
    #[inline]
    pub fn read_until(&mut self, ends: impl Fn(u8) -> bool) -> Result<()> {
        self.token.clear();
        while self.peek()?.is_some() {
            let rest = &self.buffer[self.next..];
            let end = rest.iter().position(|&byte| ends(byte) || is_line_end(byte));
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

    /// Reads a token up to the first blank, comment, line end or byte of `punctuation`.
    pub fn read_word(&mut self, punctuation: &[u8]) -> Result<()> {
        self.skip_in_line()?;
        let blanks = self.blanks;
        self.read_until(|byte| blanks[usize::from(byte)] || byte == b'#' || punctuation.contains(&byte))
    }

    /// What was read last.
    #[inline]
    pub fn token(&self) -> &[u8] {
        &self.token
    }

    /// The rest of the line, without taking it, and whether that is all of it. If not, it ends between tokens.
    pub fn peek_line(&mut self) -> Result<(String, bool)> {
        self.set_mark();
        let (text, ended) = self.ahead()?;
        let end = text.iter().position(|&byte| is_line_end(byte));
        let last_break = || text.iter().rposition(|&byte| is_blank(byte) || b",;".contains(&byte));
        let cut = if ended { None } else { last_break().map(|at| at + 1) };
        let line = String::from_utf8_lossy(&text[..end.or(cut).unwrap_or(text.len())]).replace('\x1a', " ");
        Ok((line, ended || end.is_some()))
    }

    /// The rest of the next line that is not empty, with its leading blanks and without its comment.
    pub fn line(&mut self) -> Result<Option<String>> {
        if self.skip()?.is_none() {
            return Ok(None);
        }
        self.read_until(|byte| byte == b'#')?;
        let indent = " ".repeat((self.mark.column as usize - 1).min(80));
        Ok(Some(indent + String::from_utf8_lossy(&self.token).trim_end()))
    }
}

/// The rest of a text, for several scanners in turn.
#[derive(Clone)]
pub(super) struct Passes {
    replay: Replay,
    pub start: Place,
}

impl Passes {
    /// The same text from another place that a scanner has passed.
    pub fn starting_at(self, start: Place) -> Self {
        Self { start, ..self }
    }

    /// A scanner from a place that an earlier one has passed.
    pub fn scanner(&self, from: Place) -> Result<Scanner> {
        Ok(Scanner::at(self.replay.source(from.offset)?, from))
    }
}
