//! The bytes of one row in a host's layout: checking them, and turning them into element numbers and back.

use std::ops::Range;

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::wide_form::{validate_coefficients, validate_numbers};
use crate::{
    Field, Result,
    field::Modulus,
    kernels::{Cpu, Number, low_bits, routine},
};

routine!(CheckEntries);

/// A layout as it applies to one field.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Form {
    /// Element numbers of this many bytes.
    Numbers(usize),
    Integers,
    /// This many entries in each byte.
    Digits(usize),
    /// The coefficients of each entry, in this many words together.
    Coefficients(usize),
}

impl Form {
    pub fn bytes(self, cols: usize) -> usize {
        match self {
            Self::Numbers(size) => cols.saturating_mul(size),
            Self::Integers => cols.saturating_mul(8),
            Self::Coefficients(words) => cols.saturating_mul(8 * words),
            Self::Digits(count) => cols.div_ceil(count),
        }
    }

    /// Whether `radix` converts it.
    pub fn is_radix(self) -> bool {
        matches!(self, Self::Digits(3 | 5))
    }

    pub fn is_storage(self, field: &Field) -> bool {
        let bits = field.lane_bits();
        field.lines() == 1 && (self == Self::Digits(8) || bits >= 8 && self == Self::Numbers(bits / 8))
    }
}

pub(super) fn validate_rows<'a>(
    cpu: Cpu,
    field: &Field,
    form: Form,
    rows: Range<usize>,
    source: &dyn Fn(usize) -> &'a [u8],
) -> Result<()> {
    if form == Form::Integers || form == Form::Digits(8) {
        return Ok(());
    }
    for (i, row) in rows.enumerate() {
        match form {
            Form::Coefficients(_) => validate_coefficients(field, source(i), row)?,
            Form::Numbers(size) if field.is_wide() => validate_numbers(field, size, source(i), row)?,
            _ => validate(cpu, field, form, source(i), row)?,
        }
    }
    Ok(())
}

/// Refuses the first value in a row that stands for no element.
fn validate(cpu: Cpu, field: &Field, form: Form, bytes: &[u8], row: usize) -> Result<()> {
    #[inline(always)]
    fn find<U: Pod + Ord + Into<u64>, const N: usize>(bytes: &[u8], limit: u64) -> Option<(usize, u64)> {
        let values = bytes.as_chunks::<N>().0.iter().map(|value| bytemuck::pod_read_unaligned::<U>(value));
        let bad = limit <= low_bits(8 * N) && values.clone().fold(U::zeroed(), U::max).into() >= limit;
        bad.then(|| values.map(U::into).enumerate().find(|&(_, value)| value >= limit)).flatten()
    }
    let q = field.order();
    let found = cpu.enter::<CheckEntries, _>(
        #[inline(always)]
        || match form {
            Form::Digits(count) => find::<u8, 1>(bytes, q.pow(count as u32)),
            Form::Numbers(1) => find::<u8, 1>(bytes, q),
            Form::Numbers(2) => find::<u16, 2>(bytes, q),
            Form::Numbers(4) => find::<u32, 4>(bytes, q),
            Form::Numbers(_) => find::<u64, 8>(bytes, q),
            Form::Integers | Form::Coefficients(_) => None,
        },
    );
    match (found, form) {
        (None, _) => Ok(()),
        // It is the last digit of the byte that is too large.
        (Some((i, byte)), Form::Digits(count)) => {
            Err(field.bad_entry(&(byte / q.pow(count as u32 - 1)).into(), row, (i + 1) * count - 1))
        }
        (Some((col, number)), _) => Err(field.bad_entry(&number.into(), row, col)),
    }
}

#[inline(always)]
pub(super) fn decode<T: Number>(field: &Field, form: Form, bytes: &[u8], numbers: &mut [T]) {
    #[inline(always)]
    fn each<T: Number, const N: usize>(bytes: &[u8], numbers: &mut [T], read: impl Fn([u8; N]) -> u64) {
        numbers
            .iter_mut()
            .zip(bytes.as_chunks().0)
            .for_each(|(number, &value)| *number = T::truncate(read(value)));
    }
    match form {
        Form::Numbers(1) => each(bytes, numbers, |[byte]| byte.into()),
        Form::Numbers(2) => each(bytes, numbers, |value| u16::from_le_bytes(value).into()),
        Form::Numbers(4) => each(bytes, numbers, |value| u32::from_le_bytes(value).into()),
        Form::Numbers(_) => each(bytes, numbers, u64::from_le_bytes),
        Form::Integers => {
            each(bytes, numbers, |value| field.prime().reduce_signed(i64::from_le_bytes(value)))
        }
        Form::Digits(_) if size_of::<T>() > 1 => unreachable!("small fields have small numbers"),
        Form::Digits(2) => {
            let (prime, reciprocal) = (Modulus::new(field.order()), (65536 / field.order() as u32) as u16);
            for (pair, &byte) in cast_slice_mut::<T, u16>(numbers).iter_mut().zip(bytes) {
                let (high, low) = u16::from(byte).div_rem(&prime, reciprocal);
                *pair = low | high << 8;
            }
        }
        Form::Digits(4) => {
            for (digits, &byte) in cast_slice_mut::<T, u32>(numbers).iter_mut().zip(bytes) {
                let halves = u32::from(byte) | u32::from(byte) << 12;
                *digits = (halves | halves << 6) & 0x0303_0303;
            }
        }
        _ => {
            unreachable!("GF(2) is copied, `radix` converts GF(3) and GF(5), and coefficients are no numbers")
        }
    }
}

#[inline(always)]
pub(super) fn encode<T: Number>(q: u64, form: Form, numbers: &[T], bytes: &mut [u8]) {
    #[inline(always)]
    fn each<T: Number, const N: usize>(numbers: &[T], bytes: &mut [u8], write: impl Fn(u64) -> [u8; N]) {
        bytes
            .as_chunks_mut()
            .0
            .iter_mut()
            .zip(numbers)
            .for_each(|(value, &number)| *value = write(number.into()));
    }
    // One product weights the digits of a byte and sums them, without a carry, in its top byte.
    let weights = |count: u32| (0..count).fold(0, |weights, i| weights << 8 | q.pow(i));
    match form {
        Form::Numbers(1) => each(numbers, bytes, |number| [number as u8]),
        Form::Numbers(2) => each(numbers, bytes, |number| (number as u16).to_le_bytes()),
        Form::Numbers(4) => each(numbers, bytes, |number| (number as u32).to_le_bytes()),
        Form::Numbers(_) | Form::Integers => each(numbers, bytes, u64::to_le_bytes),
        Form::Digits(_) if size_of::<T>() > 1 => unreachable!("small fields have small numbers"),
        Form::Digits(2) => {
            let (weights, pairs) = (weights(2) as u16, cast_slice::<T, u16>(numbers));
            bytes
                .iter_mut()
                .zip(pairs)
                .for_each(|(byte, pair)| *byte = (pair.wrapping_mul(weights) >> 8) as u8);
        }
        Form::Digits(4) => {
            let (weights, fours) = (weights(4) as u32, cast_slice::<T, u32>(numbers));
            bytes
                .iter_mut()
                .zip(fours)
                .for_each(|(byte, four)| *byte = (four.wrapping_mul(weights) >> 24) as u8);
        }
        _ => {
            unreachable!("GF(2) is copied, `radix` converts GF(3) and GF(5), and coefficients are no numbers")
        }
    }
}
