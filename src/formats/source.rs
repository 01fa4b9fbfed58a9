//! The bytes of an input, with a look at their start.

use std::io::{self, Cursor, Read};

use crate::Result;

/// How much of an input is looked at to tell its format and encoding.
const PREVIEW: u64 = 64 << 10;

pub(super) struct Source {
    start: Cursor<Vec<u8>>,
    rest: Box<dyn Read + Send>,
    /// The number of bytes, or of characters in wide text, where it is known.
    pub size: Option<u64>,
}

impl Source {
    pub fn new(mut input: Box<dyn Read + Send>, size: Option<u64>) -> Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(PREVIEW).read_to_end(&mut start)?;
        let size = if (start.len() as u64) < PREVIEW { Some(start.len() as u64) } else { size };
        Ok(Self { start: Cursor::new(start), rest: input, size })
    }

    /// The first bytes.
    pub fn preview(&self) -> &[u8] {
        &self.start.get_ref()[self.start.position() as usize..]
    }

    /// The same text without a byte-order mark, and in UTF-8 if it was in UTF-16 or UTF-32.
    pub fn into_text(mut self) -> Result<Self> {
        // Without a mark, the zero bytes of the first character, which is ASCII, tell.
        let (mark, unit, big_endian) = match self.preview() {
            [0xef, 0xbb, 0xbf, ..] => (3, 1, false),
            [0xff, 0xfe, 0, 0, ..] => (4, 4, false),
            [0, 0, 0xfe, 0xff, ..] => (4, 4, true),
            [0xff, 0xfe, ..] => (2, 2, false),
            [0xfe, 0xff, ..] => (2, 2, true),
            [9..128, 0, 9..128, 0, ..] => (0, 2, false),
            [0, 9..128, 0, 9..128, ..] => (0, 2, true),
            _ => (0, 1, false),
        };
        self.start.set_position(self.start.position() + mark);
        if unit == 1 {
            return Ok(self);
        }
        let size = self.size.map(|size| size / unit as u64);
        Self::new(Box::new(Wide { input: self, decoded: Cursor::default(), unit, big_endian }), size)
    }

    /// Fills as much of `buffer` as the input has left, and returns how much that is.
    pub fn fill(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let mut filled = 0;
        while filled < buffer.len() {
            match self.read(&mut buffer[filled..]) {
                Ok(0) => break,
                Ok(count) => filled += count,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(filled)
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.preview().is_empty() { self.rest.read(buffer) } else { self.start.read(buffer) }
    }
}

/// Text in units of two or four bytes, read as UTF-8. Surrogate pairs can only stand in
/// comments and titles, and become replacement characters.
struct Wide {
    input: Source,
    decoded: Cursor<String>,
    unit: usize,
    big_endian: bool,
}

impl Wide {
    /// Decodes the next few thousand characters.
    fn decode(&mut self) -> io::Result<String> {
        let mut bytes = [0; 8192];
        let count = self.input.fill(&mut bytes)?;
        if count % self.unit != 0 {
            return Err(io::Error::new(io::ErrorKind::InvalidData, "the text ends inside a character"));
        }
        let character = |unit: &mut [u8]| {
            if !self.big_endian {
                unit.reverse();
            }
            let code = unit.iter().fold(0, |code, &byte| code << 8 | u32::from(byte));
            char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)
        };
        Ok(bytes[..count].chunks_exact_mut(self.unit).map(character).collect())
    }
}

impl Read for Wide {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() == self.decoded.get_ref().len() as u64 {
            self.decoded = Cursor::new(self.decode()?);
        }
        self.decoded.read(buffer)
    }
}
