//! Natural numbers of any size: the numbers of elements, and the orders of fields.

use std::{cmp::Ordering, fmt, str::FromStr};

use num_bigint::BigUint;

use super::words::{bit_length, compare, significant};
use crate::{Error, Result};

/// A natural number of any size. It is the number of an element, or the order of a field, where a `u64` would be
/// too small.
///
/// ```
/// use pge::Natural;
///
/// let n: Natural = "0x10000000000000005".parse()?;
/// assert_eq!((n.words(), n.to_string()), (&[5, 1][..], "18446744073709551621".into()));
/// assert_eq!(Natural::from(7), 7);
/// # Ok::<(), pge::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Natural(Words);

#[derive(Clone, PartialEq, Eq, Hash)]
enum Words {
    One(u64),
    /// At least two, of which the last is not zero.
    Many(Box<[u64]>),
}

impl Natural {
    /// The number 0.
    pub const ZERO: Self = Self(Words::One(0));
    /// The number 1.
    pub const ONE: Self = Self(Words::One(1));

    /// The number with these words, the least significant first.
    #[inline]
    pub fn from_words(words: &[u64]) -> Self {
        match significant(words) {
            [] => Self::ZERO,
            &[only] => only.into(),
            many => Self(Words::Many(many.into())),
        }
    }

    /// Its words, the least significant first. The last is not zero, unless it is the only one.
    #[inline]
    pub fn words(&self) -> &[u64] {
        match &self.0 {
            Words::One(only) => std::slice::from_ref(only),
            Words::Many(many) => many,
        }
    }

    /// The number, if it is below 2^64.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        if let Words::One(only) = self.0 { Some(only) } else { None }
    }

    /// The same, for the number of an element in a field below 2^64.
    #[inline]
    pub(crate) fn word(&self) -> u64 {
        self.to_u64().expect("the field has fewer than 2^64 elements")
    }

    /// The number, or the largest word if that is less.
    #[inline]
    pub(crate) fn saturated(&self) -> u64 {
        self.to_u64().unwrap_or(u64::MAX)
    }

    pub(crate) fn bits(&self) -> usize {
        bit_length(self.words())
    }

    /// Its binary digits, from the leading 1 down.
    pub(crate) fn bits_from_the_top(&self) -> impl Iterator<Item = bool> {
        (0..self.bits()).rev().map(|bit| self.words()[bit / 64] >> (bit % 64) & 1 == 1)
    }

    /// Overwrites at least as many words as it has.
    #[inline(always)]
    pub(crate) fn write_to(&self, out: &mut [u64]) {
        match (&self.0, out) {
            (&Words::One(word), [only]) => *only = word,
            (&Words::One(word), out) => write_padded(&[word], out),
            (Words::Many(words), out) => write_padded(words, out),
        }
    }

    pub(crate) fn to_big(&self) -> BigUint {
        BigUint::from_slice(bytemuck::cast_slice(self.words()))
    }

    pub(crate) fn from_big(big: &BigUint) -> Self {
        Self::from_words(&big.to_u64_digits())
    }

    /// The value of hexadecimal, octal or binary digits after `0x`, `0o` or `0b`.
    pub(crate) fn from_prefixed(text: &str) -> Option<Self> {
        let (prefix, digits) = text.split_at_checked(2)?;
        match prefix {
            "0x" | "0X" => Self::from_digits(digits, 16),
            "0o" => Self::from_digits(digits, 8),
            "0b" => Self::from_digits(digits, 2),
            _ => None,
        }
    }

    /// The value of some digits, which have no sign and no blanks.
    fn from_digits(digits: &str, base: u32) -> Option<Self> {
        if digits.is_empty() || !digits.chars().all(|digit| digit.is_digit(base)) {
            return None;
        }
        let as_big = || BigUint::parse_bytes(digits.as_bytes(), base).as_ref().map(Self::from_big);
        u64::from_str_radix(digits, base).ok().map(Self::from).or_else(as_big)
    }
}

impl From<u64> for Natural {
    #[inline]
    fn from(word: u64) -> Self {
        Self(Words::One(word))
    }
}

impl Default for Natural {
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Natural {
    #[inline(always)]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Words::One(a), Words::One(b)) => a.cmp(b),
            _ => compare_long(self.words(), other.words()),
        }
    }
}

#[inline(never)]
fn write_padded(words: &[u64], out: &mut [u64]) {
    let (own, rest) = out.split_at_mut(words.len());
    own.copy_from_slice(words);
    rest.fill(0);
}

#[inline(never)]
fn compare_long(a: &[u64], b: &[u64]) -> Ordering {
    a.len().cmp(&b.len()).then_with(|| compare(a, b))
}

impl PartialOrd for Natural {
    #[inline(always)]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<u64> for Natural {
    #[inline]
    fn eq(&self, other: &u64) -> bool {
        self.to_u64() == Some(*other)
    }
}

impl PartialOrd<u64> for Natural {
    #[inline]
    fn partial_cmp(&self, other: &u64) -> Option<Ordering> {
        Some(self.to_u64().map_or(Ordering::Greater, |own| own.cmp(other)))
    }
}

/// Reads decimal digits, or hexadecimal, octal or binary ones after `0x`, `0o` or `0b`.
impl FromStr for Natural {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = Self::from_prefixed(text).or_else(|| Self::from_digits(text, 10));
        number.ok_or_else(|| Error::invalid(format!("'{}' is not a natural number", text.escape_debug())))
    }
}

impl fmt::Display for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.to_u64() {
            Some(word) => word.fmt(f),
            None => self.to_big().fmt(f),
        }
    }
}

impl fmt::Debug for Natural {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
