//! One array in NumPy's format: a header that is a Python dictionary, and then the items.

use std::io::{BufReader, Read, Write};

use crate::{
    Error, Result,
    base::fallible::try_resize,
    formats::{message::quoted, source::fill},
};

pub(super) const MAGIC: &[u8] = b"\x93NUMPY";

/// The most bytes in a header. NumPy's own limit is 10,000.
const MAX_HEADER: usize = 1 << 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Kind {
    Bool,
    Signed,
    Unsigned,
    Float,
    /// A string of bytes, or of characters of four bytes each.
    Text,
}

/// The type of the items.
#[derive(Clone, Copy)]
pub(super) struct Dtype {
    pub kind: Kind,
    pub size: usize,
    pub is_big_endian: bool,
}

impl Dtype {
    fn parse(text: &str) -> Result<Self> {
        let code = text.trim_start_matches(['<', '>', '|', '=']);
        let (letter, size) = code.split_at_checked(1).unwrap_or_default();
        let (kind, size) = match (letter, size.parse::<u16>().map(usize::from)) {
            ("b", Ok(1)) => (Kind::Bool, 1),
            ("i", Ok(size @ (1 | 2 | 4 | 8))) => (Kind::Signed, size),
            ("u", Ok(size @ (1 | 2 | 4 | 8))) => (Kind::Unsigned, size),
            ("f", Ok(size @ (2 | 4 | 8))) => (Kind::Float, size),
            ("S", Ok(size @ 1..)) => (Kind::Text, size),
            ("U", Ok(size @ 1..)) => (Kind::Text, 4 * size),
            ("O", _) => {
                let cause = "the array holds pickled Python objects, which pge never loads";
                return Err(Error::format(format!("{cause}; save it with an integer dtype")));
            }
            _ => {
                let cause = "is not an integer, a boolean or a float of up to 64 bits";
                return Err(Error::format(format!(
                    "the dtype {} {cause}; convert with astype",
                    quoted(text)
                )));
            }
        };
        Ok(Self { kind, size, is_big_endian: text.starts_with('>') && size > 1 })
    }

    /// The integer that an item is.
    #[inline]
    pub fn integer(self, item: &[u8]) -> Result<i128> {
        let append = |word: u64, &byte: &u8| word << 8 | u64::from(byte);
        let word =
            if self.is_big_endian { item.iter().fold(0, append) } else { item.iter().rev().fold(0, append) };
        let unused = 64 - 8 * self.size.min(8) as u32;
        match self.kind {
            Kind::Unsigned => Ok(word.into()),
            Kind::Signed => Ok(((word << unused) as i64 >> unused).into()),
            Kind::Bool if word < 2 => Ok(word.into()),
            Kind::Bool => Err(Error::format(format!("the byte {word} is neither False nor True"))),
            Kind::Float => match self.size {
                2 => whole(from_half(word), 11),
                4 => whole(f32::from_bits(word as u32).into(), f32::MANTISSA_DIGITS),
                _ => whole(f64::from_bits(word), f64::MANTISSA_DIGITS),
            },
            Kind::Text => Err(Error::format("the array holds text, not numbers")),
        }
    }
}

/// The value of a float of 16 bits: a sign, 5 bits of exponent and 10 of fraction.
fn from_half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64);
    let size = match exponent {
        0 => fraction * 2f64.powi(-24),
        31 => f64::NAN,
        _ => (1024.0 + fraction) * 2f64.powi(exponent - 25),
    };
    if bits >> 15 == 0 { size } else { -size }
}

/// A float of a type with this many bits as an integer, if it stands for only one.
#[inline]
fn whole(value: f64, bits: u32) -> Result<i128> {
    if value.is_finite() && value.abs() >= (1u64 << bits) as f64 {
        Err(Error::format(format!("{value:e} is a float of 2^{bits} or more, and may have been rounded")))
    } else if value as i64 as f64 == value {
        Ok((value as i64).into())
    } else {
        Err(Error::format(format!("{value:?} is not a whole number")))
    }
}

/// An array whose header has been read.
pub(super) struct Array {
    input: BufReader<Box<dyn Read + Send>>,
    pub dtype: Dtype,
    pub is_by_columns: bool,
    pub shape: Vec<u64>,
    /// The number of items in all.
    pub len: u64,
    item: Vec<u8>,
}

/// The text that follows a key of the header.
fn value_of<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, after) = header.split_once(&format!("'{key}'"))?;
    Some(after.trim_start().strip_prefix(':')?.trim_start()).filter(|_| !after.contains(&format!("'{key}'")))
}

fn parse_shape(text: &str) -> Option<Vec<u64>> {
    let (sides, _) = text.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote `3L`.
    let sides =
        sides.trim_end().split_terminator(',').map(|side| side.trim().trim_end_matches('L').parse().ok());
    sides.collect()
}

impl Array {
    /// Reads the header, and checks it against the `size` of the input if that is known.
    pub fn open(input: Box<dyn Read + Send>, size: Option<u64>) -> Result<Self> {
        let mut input = BufReader::with_capacity(64 << 10, input);
        let mut bytes = Vec::new();
        take(&mut input, 8, &mut bytes)?;
        let length_bytes = match bytes.strip_prefix(MAGIC) {
            Some([1, _]) => 2,
            Some([2 | 3, _]) => 4,
            _ => {
                return Err(Error::format(
                    "byte 0: this is not the start of a NumPy array of version 1 to 3",
                ));
            }
        };
        take(&mut input, length_bytes, &mut bytes)?;
        let length = bytes.iter().rev().fold(0, |length, &byte| length << 8 | usize::from(byte));
        if length > MAX_HEADER {
            return Err(Error::format(format!(
                "byte 8: the header has {length} bytes, and the limit is {MAX_HEADER}"
            )));
        }
        take(&mut input, length, &mut bytes)?;
        let header = String::from_utf8_lossy(&bytes).replace('"', "'");
        let damaged =
            || Error::format(format!("{} is not the header of an array of numbers", quoted(&header)));
        let descr = value_of(&header, "descr").and_then(|text| text.strip_prefix('\'')?.split_once('\''));
        let dtype = Dtype::parse(descr.ok_or_else(damaged)?.0)?;
        let order = value_of(&header, "fortran_order")
            .filter(|text| text.starts_with("True") || text.starts_with("False"));
        let is_by_columns = order.ok_or_else(damaged)?.starts_with("True");
        let shape = value_of(&header, "shape").and_then(parse_shape).ok_or_else(damaged)?;

        let len = shape.iter().try_fold(1u64, |len, &side| len.checked_mul(side));
        let needed =
            len.map(|len| u128::from(len) * dtype.size as u128 + (8 + length_bytes + length) as u128);
        match (len, size) {
            (None, _) => Err(Error::format("the header promises 2^64 entries or more")),
            (Some(len), Some(size)) if needed > Some(size.into()) => Err(Error::format(format!(
                "the header promises {len} entries, but there are only {size} bytes"
            ))),
            (Some(len), _) => Ok(Self { input, dtype, is_by_columns, shape, len, item: Vec::new() }),
        }
    }

    /// The bytes of the next items.
    pub fn items(&mut self, count: usize) -> Result<Vec<u8>> {
        let mut bytes = Vec::new();
        take(&mut self.input, count.saturating_mul(self.dtype.size), &mut bytes).map(|()| bytes)
    }

    pub fn skip(&mut self) -> Result<()> {
        take(&mut self.input, self.dtype.size, &mut self.item)
    }

    #[inline]
    pub fn next_integer(&mut self) -> Result<i128> {
        take(&mut self.input, self.dtype.size, &mut self.item)?;
        self.dtype.integer(&self.item)
    }

    /// The only item, as a string of ASCII.
    pub fn into_text(mut self) -> Result<String> {
        if self.dtype.kind != Kind::Text || self.len != 1 {
            return Err(Error::format("the array is not one string"));
        }
        let text = self.items(1)?.into_iter().filter(|&byte| byte != 0).map(char::from).collect();
        self.finish().map(|()| text)
    }

    /// Checks that nothing follows the items, and so has any checksum checked.
    pub fn finish(&mut self) -> Result<()> {
        match fill(&mut self.input, &mut [0])? {
            0 => Ok(()),
            _ => Err(Error::format(
                "there is more than the array that the header promises; save one to a file",
            )),
        }
    }
}

/// Reads exactly so many bytes. The buffer grows as they come, since a header may lie.
#[inline]
fn take(input: &mut impl Read, count: usize, bytes: &mut Vec<u8>) -> Result<()> {
    let mut filled = 0;
    loop {
        try_resize(bytes, count.min((2 * filled).max(4 << 20)))?;
        filled += fill(input, &mut bytes[filled..])?;
        if filled < bytes.len() {
            return Err(Error::format("the array ends too early"));
        }
        if filled == count {
            return Ok(());
        }
    }
}

/// Writes the header of an array in the order of its rows.
pub(super) fn write_header(descr: &str, shape: &[usize], out: &mut dyn Write) -> Result<()> {
    let sides: Vec<_> = shape.iter().map(usize::to_string).collect();
    let shape = sides.join(", ") + if sides.len() == 1 { "," } else { "" };
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}");
    // The items start at a multiple of 64 bytes.
    let width = (header.len() + 11).next_multiple_of(64) - 11;
    out.write_all(&[MAGIC, &[1, 0], &(width as u16 + 1).to_le_bytes()].concat())?;
    Ok(writeln!(out, "{header:width$}")?)
}
