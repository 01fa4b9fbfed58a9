//! The orders of fields as people write them: `9`, `3^2`, `2^61-1`, `2^64-2^32+1`, `15*2^27+1`.

use num_bigint::{BigInt, BigUint};

use super::Natural;
use crate::{Error, Result};

/// The largest field has 2 to this power elements.
pub(crate) const MAX_BITS: usize = 2048;

/// A value of more bits is not computed. It stands for any that is far too large.
const CAP_BITS: u64 = 2 * MAX_BITS as u64;

/// The most parentheses around a part of an order.
const MAX_DEPTH: usize = 4;

pub(super) fn is_too_large(order: &BigUint) -> bool {
    *order > BigUint::from(1u32) << MAX_BITS
}

/// A power, or else a number that is too large like it.
pub(super) fn power(base: &BigUint, exponent: u64) -> BigUint {
    match base.bits() {
        0 | 1 => base.pow(exponent.min(1) as u32),
        bits if (bits - 1).saturating_mul(exponent) > CAP_BITS => BigUint::from(1u32) << CAP_BITS,
        _ => base.pow(exponent as u32),
    }
}

/// A power, unless it is too large for the order of a field.
#[inline(always)]
pub(crate) fn checked_power(base: &Natural, exponent: u64) -> Option<Natural> {
    let in_word = base.to_u64().and_then(|base| base.checked_pow(exponent.try_into().ok()?));
    in_word.map_or_else(|| large_power(base, exponent), |word| Some(word.into()))
}

#[cold]
fn large_power(base: &Natural, exponent: u64) -> Option<Natural> {
    let order = power(&base.to_big(), exponent);
    (!is_too_large(&order)).then(|| Natural::from_big(&order))
}

/// The order that all of a text is, alone or in `GF(...)`. It may have hexadecimal numbers and parentheses.
pub(crate) fn parse(text: &str) -> Result<Natural> {
    let bare = text.trim().strip_prefix("GF(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
    let bare = bare.replace("**", "^");
    let found = sum(&bare, Some(MAX_DEPTH)).filter(|(_, rest)| rest.trim().is_empty());
    let refusal = || {
        let shown = text.escape_debug();
        Error::invalid(format!("'{shown}' is not a field order, such as 9, 3^2 or 2^255-19"))
    };
    found.map(|(order, _)| Natural::from_big(&order)).ok_or_else(refusal)
}

/// The order that starts a text in decimal, and what follows it. With a comma and a degree after it, as in
/// `GF(3, 2)`, it is raised to that if this `may_have_degree`.
pub(crate) fn leading(text: &str, may_have_degree: bool) -> Option<(Natural, &str)> {
    let (order, rest) = sum(text, None)?;
    let degree = rest.strip_prefix(',').filter(|_| may_have_degree).and_then(exponent);
    let (order, rest) = degree.map_or((order.clone(), rest), |(degree, rest)| (power(&order, degree), rest));
    (!is_too_large(&order)).then(|| (Natural::from_big(&order), rest))
}

/// A number, or a [`term`] with a power and any terms after it. Only with a `depth` are parentheses and hexadecimal numbers taken.
fn sum(text: &str, depth: Option<usize>) -> Option<(BigUint, &str)> {
    let (first, is_power, mut rest) = term(text, depth)?;
    let mut total = BigInt::from(first.clone());
    while let Some(after) = rest.trim_start().strip_prefix(['+', '-']).filter(|_| is_power)
        && let Some((next, _, after)) = term(after, depth)
    {
        if first.bits().max(next.bits()) > CAP_BITS {
            return Some((first.max(next), after));
        }
        total += if rest.trim_start().starts_with('-') { -BigInt::from(next) } else { next.into() };
        rest = after;
    }
    Some((total.to_biguint()?, rest))
}

/// A [`factor`], or a number times a power.
fn term(text: &str, depth: Option<usize>) -> Option<(BigUint, bool, &str)> {
    let (first, is_power, rest) = factor(text, depth)?;
    match rest.trim_start().strip_prefix('*').and_then(|after| factor(after, depth)) {
        Some((power, true, rest)) if !is_power => Some((first * power, true, rest)),
        _ => Some((first, is_power, rest)),
    }
}

/// A number or a power, which of the two it is, and what follows.
fn factor(text: &str, depth: Option<usize>) -> Option<(BigUint, bool, &str)> {
    let text = text.trim_start();
    let (base, rest) =
        match (depth, text.strip_prefix('('), text.strip_prefix("0x").or(text.strip_prefix("0X"))) {
            (Some(depth @ 1..), Some(inside), _) => {
                let (base, rest) = sum(inside, Some(depth - 1))?;
                (base, rest.trim_start().strip_prefix(')')?)
            }
            (Some(_), _, Some(hexadecimal)) => digits(hexadecimal, 16)?,
            _ => digits(text.strip_prefix('+').unwrap_or(text), 10)?,
        };
    let Some(rest) = rest.trim_start().strip_prefix('^') else { return Some((base, false, rest)) };
    let (exponent, rest) = exponent(rest)?;
    Some((power(&base, exponent), true, rest))
}

fn exponent(text: &str) -> Option<(u64, &str)> {
    let text = text.trim_start();
    let (exponent, rest) = digits(text.strip_prefix('+').unwrap_or(text), 10)?;
    Some((exponent.try_into().unwrap_or(u64::MAX), rest))
}

fn digits(text: &str, base: u32) -> Option<(BigUint, &str)> {
    let (digits, rest) = text.split_at(text.find(|c: char| !c.is_digit(base)).unwrap_or(text.len()));
    let significant = digits.trim_start_matches('0');
    if significant.len() as u64 > CAP_BITS {
        return Some((BigUint::from(1u32) << CAP_BITS, rest));
    }
    Some((BigUint::parse_bytes(digits.as_bytes(), base)?, rest))
}
