//! The types of number that a text may name, and what each can hold.

use std::ops::RangeInclusive;

use super::{message::quoted, number::Integer};
use crate::{Error, Result};

/// The integers that a program's type of number holds exactly, such as `uint8` or `float32`.
#[derive(Clone)]
pub(super) struct Capacity {
    name: &'static str,
    range: RangeInclusive<i128>,
}

impl Capacity {
    /// That of a type whose name may have a module before it. Types of 64 bits are taken on trust.
    pub fn of(name: &str) -> Option<Self> {
        let float = |bits: u32| 1 - (1 << bits)..=(1 << bits) - 1;
        let known = [
            ("bool", 0..=1),
            ("uint8", 0..=u8::MAX.into()),
            ("uint16", 0..=u16::MAX.into()),
            ("uint32", 0..=u32::MAX.into()),
            ("int8", i8::MIN.into()..=i8::MAX.into()),
            ("int16", i16::MIN.into()..=i16::MAX.into()),
            ("int32", i32::MIN.into()..=i32::MAX.into()),
            ("float16", float(11)),
            ("float32", float(f32::MANTISSA_DIGITS)),
            ("single", float(f32::MANTISSA_DIGITS)),
            ("float", float(f64::MANTISSA_DIGITS)),
            ("float64", float(f64::MANTISSA_DIGITS)),
            ("double", float(f64::MANTISSA_DIGITS)),
        ];
        let name = name.rsplit('.').next()?.trim_matches(['_', '"', '\'']);
        known
            .into_iter()
            .find(|(own, _)| own.eq_ignore_ascii_case(name))
            .map(|(name, range)| Self { name, range })
    }

    pub fn largest(&self) -> u64 {
        *self.range.end() as u64
    }

    pub fn check(&self, integer: &Integer, text: &[u8]) -> Result<()> {
        if integer.signed().is_some_and(|value| self.range.contains(&value)) {
            return Ok(());
        }
        let (text, name) = (quoted(text), self.name);
        Err(Error::format(format!(
            "{text} is beyond what the type {name} holds exactly; use integers of 64 bits"
        )))
    }
}
