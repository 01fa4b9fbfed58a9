//! Integers as people and programs write them: `7`, `-12`, `+3`, `1.0`, `1.000000e+00`, of any length.

use crate::{
    Natural,
    field::{
        Prime,
        order::MAX_BITS,
        wide::MAX_NUMBER_WORDS,
        words::{append_digit, significant, take_digit},
    },
};

/// The decimal digits that a word always holds.
const WORD_DIGITS: usize = 19;

/// C's `%g` keeps this many digits, and so writes 1000003 as `1e+06`.
const PRINTED_DIGITS: usize = 6;

/// From 2 to this power on, a double stands for several integers.
const DOUBLE_BITS: u32 = 53;

/// The integer ±`digits` * 10^`zeros`, its digits in two runs.
pub(super) struct Integer<'a> {
    negative: bool,
    digits: [&'a [u8]; 2],
    zeros: u64,
}

/// Why some text is not an integer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NotInteger {
    NoNumber,
    Fraction,
    /// Scientific notation that stops before the units digit, which may have been rounded away.
    Rounded,
    /// A float so large that its neighbours are more than 1 away.
    TooLarge,
}

impl std::fmt::Display for NotInteger {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::NoNumber => "is not a number",
            Self::Fraction => "is not a whole number",
            Self::Rounded => "may have been rounded: write out all its digits",
            Self::TooLarge => "is a float so large that it may have been rounded: save integers",
        })
    }
}

fn split_digits(text: &[u8]) -> (&[u8], &[u8]) {
    text.split_at(text.iter().position(|byte| !byte.is_ascii_digit()).unwrap_or(text.len()))
}

/// Splits off a sign, which may be the minus sign of Unicode.
fn split_sign(text: &[u8]) -> (bool, &[u8]) {
    match text {
        [b'-', rest @ ..] | [0xe2, 0x88, 0x92, rest @ ..] => (true, rest),
        [b'+', rest @ ..] | rest => (false, rest),
    }
}

impl<'a> Integer<'a> {
    #[inline]
    pub fn parse(text: &'a [u8]) -> Result<Self, NotInteger> {
        let (negative, text) = split_sign(text);
        let (whole, rest) = split_digits(text);
        if rest.is_empty() && !whole.is_empty() {
            return Ok(Self { negative, digits: [whole, &[]], zeros: 0 });
        }
        let (fraction, rest) = rest.strip_prefix(b".").map_or((&[][..], rest), split_digits);
        let exponent = match rest {
            [] => Some(0),
            [b'e' | b'E', exponent @ ..] => {
                str::from_utf8(exponent).ok().and_then(|text| text.parse::<i32>().ok())
            }
            _ => None,
        };
        let exponent = exponent.filter(|_| whole.len() + fraction.len() > 0).ok_or(NotInteger::NoNumber)?;
        // Where the point stands among the digits.
        let point = (whole.len() as i64 + i64::from(exponent)).max(0) as usize;
        let (whole, dropped) = whole.split_at(point.min(whole.len()));
        let (fraction, more_dropped) = fraction.split_at((point - whole.len()).min(fraction.len()));
        let zeros = (point - whole.len() - fraction.len()) as u64;
        let integer = Self { negative, digits: [whole, fraction], zeros };
        // Printers of the shortest exact digits, as in SciPy and Java, write `1.2E7`. C's `printf` always
        // has a sign in the exponent, and Julia, whose display keeps six digits, a small `e`.
        let is_exact = match rest {
            [b'E', b'0'..=b'9', ..] => true,
            [b'e', b'0'..=b'9', ..] => point <= PRINTED_DIGITS,
            _ => point <= PRINTED_DIGITS && fraction.is_empty(),
        };
        if dropped.iter().chain(more_dropped).any(|&digit| digit != b'0') {
            Err(NotInteger::Fraction)
        } else if integer.signed().is_none_or(|value| value.abs() >> DOUBLE_BITS != 0) {
            Err(NotInteger::TooLarge)
        } else if zeros > 0 && !is_exact {
            Err(NotInteger::Rounded)
        } else {
            Ok(integer)
        }
    }

    /// The value, if its size is below 2^64.
    pub fn signed(&self) -> Option<i128> {
        let size = i128::from(Self { negative: false, ..*self }.exact()?);
        Some(if self.negative { -size } else { size })
    }

    pub fn is_negative(&self) -> bool {
        self.negative
    }

    fn digits(&self) -> impl Iterator<Item = u64> {
        self.digits[0].iter().chain(self.digits[1]).map(|digit| u64::from(digit - b'0'))
    }

    /// The value, if it lies in `0..2^64`.
    #[inline]
    pub fn exact(&self) -> Option<u64> {
        match self.digits().try_fold(0u64, |value, digit| value.checked_mul(10)?.checked_add(digit))? {
            0 => Some(0),
            _ if self.negative => None,
            value => value.checked_mul(10u64.checked_pow(self.zeros.try_into().ok()?)?),
        }
    }

    /// The size, unless it is above the number of every element.
    pub fn size(&self) -> Option<Natural> {
        if let Some(size) = (Self { negative: false, ..*self }).exact() {
            return Some(size.into());
        }
        // Only whole numbers in plain digits are so large.
        let (mut words, mut len) = ([0; MAX_NUMBER_WORDS + 1], 0);
        for group in self.digits[0].rchunks(WORD_DIGITS).rev() {
            *words.get_mut(len)? =
                append_digit(&mut words[..len], 10u64.pow(WORD_DIGITS as u32), value_of(group));
            len += usize::from(words[len] != 0);
        }
        Some(Natural::from_words(&words))
    }

    #[inline]
    pub fn reduce(&self, prime: &Prime) -> Natural {
        let Some(prime) = prime.word() else { return self.reduce_large(prime) };
        let mut size = self
            .digits()
            .fold(0, |value, digit| prime.reduce_wide(u128::from(value) * 10 + u128::from(digit)));
        if self.zeros > 0 {
            size = prime.mul(size, prime.pow(prime.reduce(10), self.zeros));
        }
        if self.negative { prime.neg(size) } else { size }.into()
    }

    fn reduce_large(&self, prime: &Prime) -> Natural {
        let by_groups = || {
            let base = 10u64.pow(WORD_DIGITS as u32).into();
            let append = |value, group| prime.add(&prime.mul(&value, &base), &value_of(group).into());
            self.digits[0].rchunks(WORD_DIGITS).rev().fold(Natural::ZERO, append)
        };
        let size = self.size().map_or_else(by_groups, |size| prime.reduce(&size));
        if self.negative { prime.neg(&size) } else { size }
    }
}

/// The value of as many digits as a word holds.
fn value_of(digits: &[u8]) -> u64 {
    digits.iter().fold(0, |value, digit| 10 * value + u64::from(digit - b'0'))
}

/// The value of some decimal digits, if an element or a field can have so large a number.
pub(super) fn decimal(text: &str) -> Option<Natural> {
    let digits = text.strip_prefix('+').unwrap_or(text).as_bytes();
    Integer::parse(digits).ok().filter(|_| digits.iter().all(u8::is_ascii_digit))?.size()
}

/// The value of an integer in any spelling, if it lies in `0..2^64`.
pub(super) fn natural(text: &[u8]) -> Option<u64> {
    Integer::parse(text).ok()?.exact()
}

/// The value of `0x1B`, `0o33` or `0b11011`, if it has no more digits than an element has bits.
pub(super) fn prefixed(text: &[u8]) -> Option<Natural> {
    Natural::from_prefixed(str::from_utf8(text).ok().filter(|text| text.len() <= MAX_BITS + 2)?)
}

/// Appends a number of any words in decimal.
#[inline(always)]
pub(super) fn push_number(text: &mut Vec<u8>, words: &[u64]) {
    match *words {
        [only] => push_decimal(text, only),
        _ => push_long(text, words),
    }
}

fn push_long(text: &mut Vec<u8>, words: &[u64]) {
    let (start, rest) = (text.len(), &mut [0; MAX_NUMBER_WORDS + 1][..words.len()]);
    rest.copy_from_slice(words);
    // The digits come from the last on.
    while let len @ 1.. = significant(rest).len() {
        let mut group = take_digit(&mut rest[..len], 10u64.pow(WORD_DIGITS as u32));
        for _ in 0..WORD_DIGITS {
            text.push(b'0' + (group % 10) as u8);
            group /= 10;
        }
    }
    while text.len() > start && text.pop_if(|digit| *digit == b'0').is_some() {}
    text.extend((text.len() == start).then_some(b'0'));
    text[start..].reverse();
}

/// Appends a number in decimal.
#[inline(always)]
pub(super) fn push_decimal(text: &mut Vec<u8>, number: u64) {
    match number {
        ..10 => text.push(b'0' + number as u8),
        10..10_000 => push_significant(text, fours_to_digits(number) << 32),
        _ => push_many_digits(text, number),
    }
}

fn push_many_digits(text: &mut Vec<u8>, number: u64) {
    let (high, low) = (number / 100_000_000, number % 100_000_000);
    let digits = fours_to_digits((low / 10_000) | (low % 10_000) << 32);
    if high == 0 {
        return push_significant(text, digits);
    }
    push_decimal(text, high);
    text.extend_from_slice(&(digits | ZEROS).to_le_bytes());
}

const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// Appends eight digits without their leading zeros. They are not all zero.
#[inline(always)]
fn push_significant(text: &mut Vec<u8>, digits: u64) {
    let leading_zeros = digits.trailing_zeros() as usize / 8;
    text.extend_from_slice(&((digits | ZEROS) >> (8 * leading_zeros)).to_le_bytes());
    text.truncate(text.len() - leading_zeros);
}

/// The decimal digits of a number below 10^4 in each half of a word, as bytes with the first in the lowest. Each step
/// halves all the lanes at once.
#[inline(always)]
fn fours_to_digits(fours: u64) -> u64 {
    let hundreds = (fours * 10_486) >> 20 & 0x7f_0000_007f;
    let pairs = hundreds | (fours - 100 * hundreds) << 16;
    let tens = (pairs * 103) >> 10 & 0x000f_000f_000f_000f;
    tens | (pairs - 10 * tens) << 8
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn writes_decimals_as_the_standard_library_does() {
        let halves = (0..10_000).flat_map(|half| [half, 10_000 * half + 9_999 - half]);
        let around_powers =
            (1..20).flat_map(|power| [10u64.pow(power) - 1, 10u64.pow(power), 10u64.pow(power) + 1]);
        for number in halves.chain(around_powers).chain([u64::MAX]) {
            let mut text = b"x".to_vec();
            push_decimal(&mut text, number);
            assert_eq!(text, format!("x{number}").as_bytes());
        }
    }

    #[test]
    fn reads_integers_in_every_spelling() {
        let prime = Prime::from(65521);
        let read = |text: &str| {
            Integer::parse(text.as_bytes()).map(|integer| (integer.exact(), integer.reduce(&prime).word()))
        };
        for text in ["12", "+12", "012", "12.", "12.00", "1.200000e+01", "1.2E1", "120e-1", ".12e2"] {
            assert_eq!(read(text), Ok((Some(12), 12)), "{text}");
        }
        assert_eq!(read("-0.0"), Ok((Some(0), 0)));
        assert_eq!(read("1e3"), Ok((Some(1000), 1000)));
        assert_eq!([read("-1"), read("\u{2212}1")], [Ok((None, 65520)); 2]);
        assert_eq!(read("655210000000000000000000000000005"), Ok((None, 5)));
        assert_eq!(read("1e+05"), Ok((Some(100_000), 34479)));
        for text in ["1.234568e+09", "1e+06", "1.2e+02", "1.23457e6", "1.23E+11"] {
            assert_eq!(read(text).err(), Some(NotInteger::Rounded), "{text}");
        }
        for (text, exact) in [("1.2E2", 120), ("1.2e3", 1200), ("9E15", 9 * 10u64.pow(15))] {
            assert_eq!(read(text).map(|read| read.0), Ok(Some(exact)), "{text}");
        }
        assert_eq!(read("9007199254740991.0").map(|read| read.0), Ok(Some((1 << 53) - 1)));
        for text in ["9007199254740992.0", "-9.007199254740992e+15", "1E16", "1e+23", "1E999999999"] {
            assert_eq!(read(text).err(), Some(NotInteger::TooLarge), "{text}");
        }
        assert_eq!([&b"0x1B"[..], b"0o33", b"0b11011"].map(prefixed), [27; 3].map(|word| Some(word.into())));
        assert_eq!([&b"0x"[..], b"0x+1", b"0b2"].map(prefixed), [const { None }; 3]);
        for text in ["1.5", "12e-1", "1e-9"] {
            assert_eq!(read(text).err(), Some(NotInteger::Fraction), "{text}");
        }
        for text in ["", "-", ".", "e1", "1e", "1x", "0x10", "1/2", "nan"] {
            assert_eq!(read(text).err(), Some(NotInteger::NoNumber), "{text}");
        }
    }
}
