//! Schoolbook arithmetic on slices of words, the least significant first.

use std::cmp::Ordering;

/// A word with its lowest `count` bits set, for `count` from 1 to 64.
#[inline(always)]
pub(crate) const fn low_bits(count: usize) -> u64 {
    u64::MAX >> (64 - count)
}

/// One of the lanes of so many bits that some words are cut into.
#[inline(always)]
pub(crate) fn lane(words: &[u64], bits: usize, index: usize) -> u64 {
    words[index * bits / 64] >> (index * bits % 64) & low_bits(bits)
}

/// Sets a lane that is zero.
#[inline(always)]
pub(crate) fn fill_lane(words: &mut [u64], bits: usize, index: usize, value: u64) {
    words[index * bits / 64] |= value << (index * bits % 64);
}

#[inline]
pub(crate) fn is_zero(words: &[u64]) -> bool {
    words.iter().all(|&word| word == 0)
}

/// The words up to the last that is not zero.
#[inline]
pub(crate) fn significant(words: &[u64]) -> &[u64] {
    &words[..words.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
}

/// The bits up to the last that is set.
#[inline]
pub(crate) fn bit_length(words: &[u64]) -> usize {
    let words = significant(words);
    words.last().map_or(0, |top| 64 * words.len() - top.leading_zeros() as usize)
}

/// The order of two numbers of equally many words.
#[inline]
pub(crate) fn compare(a: &[u64], b: &[u64]) -> Ordering {
    a.iter().rev().cmp(b.iter().rev())
}

/// The sum of two words and a carry, and the next carry.
#[inline(always)]
pub(super) fn carrying_add(a: u64, b: u64, carry: bool) -> (u64, bool) {
    let (partial, first) = a.overflowing_add(b);
    let (sum, second) = partial.overflowing_add(carry.into());
    (sum, first | second)
}

/// Adds a number of as many words, and returns the carry.
#[inline]
pub(super) fn add(sum: &mut [u64], term: &[u64]) -> bool {
    add_multiple(sum, 1, term) != 0
}

/// Subtracts a number of as many words, and returns the borrow.
#[inline]
pub(super) fn subtract(difference: &mut [u64], term: &[u64]) -> bool {
    let mut borrow = false;
    for (word, &term) in difference.iter_mut().zip(term) {
        let total = i128::from(*word) - i128::from(term) - i128::from(borrow);
        (*word, borrow) = (total as u64, total < 0);
    }
    borrow
}

/// Adds a multiple of `term` to as many words of `sum`, and returns the carry.
#[inline(always)]
pub(super) fn add_multiple(sum: &mut [u64], factor: u64, term: &[u64]) -> u64 {
    let mut carry = 0;
    for (word, &term) in sum.iter_mut().zip(term) {
        let total = u128::from(factor) * u128::from(term) + u128::from(*word) + u128::from(carry);
        (*word, carry) = (total as u64, (total >> 64) as u64);
    }
    carry
}

/// One step of Horner's rule: multiplies by a base and adds a digit. It returns the carry.
#[inline]
pub(crate) fn append_digit(number: &mut [u64], base: u64, digit: u64) -> u64 {
    let mut carry = digit;
    for word in number {
        let total = u128::from(*word) * u128::from(base) + u128::from(carry);
        (*word, carry) = (total as u64, (total >> 64) as u64);
    }
    carry
}

/// The inverse of that step: divides by a base, and returns the remainder.
#[inline]
pub(crate) fn take_digit(number: &mut [u64], base: u64) -> u64 {
    let mut rest = 0;
    for word in number.iter_mut().rev() {
        let both = u128::from(rest) << 64 | u128::from(*word);
        let quotient = (both / u128::from(base)) as u64;
        (*word, rest) = (quotient, word.wrapping_sub(quotient.wrapping_mul(base)));
    }
    rest
}
