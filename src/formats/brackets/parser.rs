//! The state of a pass over a matrix in brackets, and its tokens.

use std::fmt::Display;

use crate::{
    Error, Natural, Result,
    formats::{
        message::{Mark, located, quoted},
        number::decimal,
        preamble::Preamble,
        scanner::{Scanner, is_line_end, is_operator},
        spelling::{is_ellipsis, parts_left_out, read_text},
    },
};

/// The most bytes in an entry that runs over several lines.
const MAX_WRAPPED_ENTRY: usize = 4096;

/// The order in which the entries come.
#[derive(Clone, PartialEq, Eq)]
pub(super) enum Order {
    Rows,
    Columns,
    /// Row by row within blocks of columns, which have these widths.
    Blocks(Vec<u64>),
    /// Each comes with its position.
    Positions,
}

#[derive(Clone, PartialEq, Eq)]
pub(super) struct Outline {
    pub rows: u64,
    pub cols: u64,
    pub order: Order,
}

impl Outline {
    pub fn by_rows(rows: u64, cols: u64) -> Self {
        Self { rows, cols, order: Order::Rows }
    }

    pub fn transposed(&self) -> Option<Self> {
        let order = match self.order {
            Order::Rows => Order::Columns,
            Order::Columns => Order::Rows,
            _ => return None,
        };
        Some(Self { rows: self.cols, cols: self.rows, order })
    }
}

pub(super) struct Entry<'a> {
    pub text: &'a [u8],
    pub mark: Mark,
    /// Its row and column from 0, if the text gives them.
    pub position: Option<(u64, u64)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Token {
    /// One of `[`, `(`, `{` and `<`, with the byte that will close it.
    Open(u8),
    Close(u8),
    Comma,
    Semicolon,
    Bar,
    /// Anything else: an entry or a name.
    Text,
    End,
}

/// What stands between two items of a list.
#[derive(Clone, Copy, Default)]
pub(super) struct Joint {
    pub commas: usize,
    pub semicolons: usize,
    pub has_bar: bool,
    pub line_ends: usize,
    /// The length of the first line that ends here.
    pub line_length: u64,
    /// Whether MATLAB's `...` joins two lines.
    pub is_continued: bool,
}

pub(super) struct Parser<'a> {
    pub scanner: &'a mut Scanner,
    pub preamble: &'a mut Preamble,
    take_entry: &'a mut dyn FnMut(Entry) -> Result<()>,
    /// The entry that was read last.
    pub text: Vec<u8>,
    /// Whether the entries are to be taken into a ring.
    pub has_ring: bool,
    /// Whether the matrix is given a name, as no program's wrapped output is.
    pub is_assigned: bool,
    /// Whether that is done with `:=`, as in Magma and Maple but not in Sage.
    pub has_colon_equals: bool,
}

impl<'a> Parser<'a> {
    pub fn new(
        scanner: &'a mut Scanner,
        preamble: &'a mut Preamble,
        take_entry: &'a mut dyn FnMut(Entry) -> Result<()>,
    ) -> Self {
        Self {
            scanner,
            preamble,
            take_entry,
            text: Vec::new(),
            has_ring: false,
            is_assigned: false,
            has_colon_equals: false,
        }
    }

    pub fn error(&self, cause: impl Display) -> Error {
        self.scanner.error(cause)
    }

    /// An error about the rest of the line, which `cause` continues.
    pub fn unexpected(&mut self, cause: &str) -> Error {
        match self.scanner.peek_line() {
            Ok((line, _)) if line.is_empty() => self.error("the text ends while a bracket is open"),
            Ok((line, _)) if is_ellipsis(line.as_bytes()) => {
                located(self.scanner.mark(), parts_left_out(b"..."))
            }
            Ok((line, _)) => self.error(format_args!("{} {cause}", quoted(line))),
            Err(error) => error,
        }
    }

    /// Passes blanks and a comment, and tells whether anything follows on this line.
    #[inline]
    pub fn has_more_in_line(&mut self) -> Result<bool> {
        let next = self.scanner.skip_in_line()?;
        self.preamble.take_comment_from(self.scanner);
        Ok(next.is_some())
    }

    /// Passes a comment of Magma, PARI or Mathematica if one starts here: `// a`, `\\ a` or `(* a *)`.
    pub fn pass_other_comment(&mut self) -> Result<bool> {
        let (text, _) = self.scanner.ahead()?;
        let line = || text.split(|&byte| is_line_end(byte)).next().unwrap_or(text);
        let len = match text {
            [b'/', b'/', ..] | [b'\\', b'\\', ..] => Some(line().len()),
            [b'(', b'*', rest @ ..] => rest
                .windows(2)
                .take_while(|pair| !is_line_end(pair[0]))
                .position(|pair| pair == b"*)")
                .map(|at| at + 4),
            _ => None,
        };
        let Some(len) = len else { return Ok(false) };
        let comment = String::from_utf8_lossy(&text[..len]).into_owned();
        self.preamble.add_comment(&comment, self.scanner.mark().line);
        self.scanner.bump_by(len);
        Ok(true)
    }

    /// Passes blanks, comments and line ends.
    pub fn pass_blanks(&mut self) -> Result<()> {
        while !self.has_more_in_line()? && self.scanner.pass_line()? {}
        Ok(())
    }

    /// The token that starts here.
    #[inline]
    pub fn token(&mut self) -> Result<Token> {
        Ok(match self.scanner.ahead()?.0 {
            [] => Token::End,
            // The pieces of tall brackets count as square ones.
            [b'[', ..] | [0xe2, 0x8e, 0x9b..=0x9d | 0xa1..=0xa3, ..] => Token::Open(b']'),
            [b']', ..] | [0xe2, 0x8e, 0x9e..=0xa0 | 0xa4..=0xa6, ..] => Token::Close(b']'),
            [b'(', ..] => Token::Open(b')'),
            [b'{', ..] => Token::Open(b'}'),
            [b'<', ..] => Token::Open(b'>'),
            [closer @ (b')' | b'}' | b'>' | b'\'' | b'"'), ..] => Token::Close(*closer),
            [b',', ..] => Token::Comma,
            [b';', ..] => Token::Semicolon,
            [b'|', ..] => Token::Bar,
            _ => Token::Text,
        })
    }

    /// The next token, on whatever line.
    pub fn next_token(&mut self) -> Result<Token> {
        self.pass_blanks()?;
        self.token()
    }

    /// Passes the bracket or separator that `token` has shown.
    #[inline]
    pub fn pass_token(&mut self) -> Result<()> {
        let len = if self.scanner.peek()? == Some(0xe2) { 3 } else { 1 };
        self.scanner.bump_by(len);
        Ok(())
    }

    /// Takes some text if it comes next, on whatever line.
    pub fn take(&mut self, text: &str) -> Result<bool> {
        self.pass_blanks()?;
        let is_next = self.scanner.ahead()?.0.starts_with(text.as_bytes());
        self.scanner.bump_by(if is_next { text.len() } else { 0 });
        Ok(is_next)
    }

    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.take(text)? {
            Ok(())
        } else {
            Err(self.unexpected(&format!("stands where {} should", quoted(text))))
        }
    }

    pub fn natural(&mut self) -> Result<u64> {
        self.pass_blanks()?;
        self.scanner.read_until(|byte| !byte.is_ascii_digit())?;
        let number = str::from_utf8(self.scanner.token()).ok().and_then(|digits| digits.parse().ok());
        number.ok_or_else(|| self.unexpected("stands where a number below 2^64 should"))
    }

    /// The same of any size that a field can have.
    pub fn modulus(&mut self) -> Result<Natural> {
        self.pass_blanks()?;
        self.scanner.read_until(|byte| !byte.is_ascii_digit())?;
        let number = str::from_utf8(self.scanner.token()).ok().and_then(decimal);
        number.ok_or_else(|| self.unexpected("stands where a modulus should"))
    }

    /// Passes all that separates two items, and returns it with the token that follows.
    #[inline]
    pub fn joint(&mut self) -> Result<(Joint, Token)> {
        let (mut joint, mut continues) = (Joint::default(), false);
        loop {
            if !self.has_more_in_line()? {
                let length = self.scanner.mark().column - 1;
                if !self.scanner.pass_line()? {
                    return Ok((joint, Token::End));
                }
                if !std::mem::take(&mut continues) {
                    joint.line_length = if joint.line_ends == 0 { length } else { joint.line_length };
                    joint.line_ends += 1;
                }
                continue;
            }
            if matches!(self.scanner.peek()?, Some(b'/' | b'\\' | b'(')) && self.pass_other_comment()? {
                continue;
            }
            match self.token()? {
                // Mathematica starts the further lines of a result so.
                Token::Close(b'>') if joint.commas > 0 && self.scanner.mark().column == 1 => {}
                Token::Text if matches!(self.scanner.ahead()?.0, [b'\\', b'\n' | b'\r', ..]) => {
                    continues = true
                }
                Token::Comma => joint.commas += 1,
                Token::Semicolon => joint.semicolons += 1,
                Token::Bar => joint.has_bar = true,
                Token::Text if joint.line_ends == 0 && self.is_at_continuation()? => {
                    (continues, joint.is_continued) = (true, true);
                    self.scanner.bump_by(2);
                }
                token => return Ok((joint, token)),
            }
            self.scanner.bump();
        }
    }

    /// Whether `...` stands here at the end of a line.
    #[inline]
    fn is_at_continuation(&mut self) -> Result<bool> {
        let Some(rest) = self.scanner.ahead()?.0.strip_prefix(b"...") else { return Ok(false) };
        Ok(matches!(rest.iter().find(|byte| !b" \t".contains(byte)), Some(b'\n' | b'\r' | b'%')))
    }

    /// Reads the text of the entry that starts here. A line may end after one of its operators.
    #[inline]
    pub fn read_text(&mut self) -> Result<Mark> {
        const ENDS: &[u8] = b",;|[]{}<>)'\"";
        let mark = self.scanner.mark();
        read_text(self.scanner, ENDS, &mut self.text)?;
        while is_unfinished(&self.text) && self.text.len() < MAX_WRAPPED_ENTRY && !self.has_more_in_line()? {
            if self.next_token()? != Token::Text {
                break;
            }
            let mut rest = Vec::new();
            let open = self.text.iter().filter(|&&byte| byte == b'(').count();
            if open > self.text.iter().filter(|&&byte| byte == b')').count() {
                self.scanner.read_until(|byte| byte == b')')?;
                rest.extend(self.scanner.token());
                rest.extend(self.take(")")?.then_some(b')'));
            } else {
                read_text(self.scanner, ENDS, &mut rest)?;
            }
            self.text.extend(rest);
        }
        match &self.text[..] {
            [] => Err(self.unexpected("is not an entry")),
            text if is_ellipsis(text) => Err(located(mark, parts_left_out(text))),
            _ => Ok(mark),
        }
    }

    /// Hands on the entry that was read last.
    #[inline]
    pub fn give_entry(&mut self, mark: Mark, position: Option<(u64, u64)>) -> Result<()> {
        (self.take_entry)(Entry { text: &self.text, mark, position })
    }

    /// The fast path: hands on the runs of digits that follow on this line, each after a comma or each
    /// after spaces, and counts them. It leaves one that may be the start of something else.
    pub fn give_plain_entries(&mut self, has_commas: bool) -> Result<u64> {
        let Mark { line, column } = self.scanner.here();
        let (text, _) = self.scanner.ahead()?;
        let (separator, mut done, mut count) = (if has_commas { b',' } else { b' ' }, 0, 0);
        while text.get(done) == Some(&separator) {
            let start = done + 1 + text[done + 1..].iter().take_while(|&&byte| byte == b' ').count();
            let end = start + text[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
            if start == end || !matches!(text[end..], [b',', ..] | [b' ', b' ' | b'0'..=b'9', ..]) {
                break;
            }
            let mark = Mark { line, column: column + start as u64 };
            (self.take_entry)(Entry { text: &text[start..end], mark, position: None })?;
            (done, count) = (end, count + 1);
        }
        self.scanner.bump_by(done);
        Ok(count)
    }
}

/// Whether an entry stops after an operator, or after the comma of a `Mod`.
#[inline]
fn is_unfinished(text: &[u8]) -> bool {
    text.len() > 1 && text.trim_ascii_end().last().is_some_and(|&last| is_operator(last) || last == b',')
}
