//! Conversion between element numbers and the planes of their coefficients.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::{
    Cpu, View, ViewMut,
    rounding::nearest_f32,
    simd::{Simd, WithSimd},
    view::padded,
};
use crate::{buffer::LINE_WORDS, field::Modulus};

/// A type that holds element numbers during a conversion: `u16` where that suffices, else `u64`.
pub(crate) trait Number: Pod + Into<u64> {
    fn truncate(x: u64) -> Self;
    fn div_rem(self, prime: &Modulus) -> (Self, Self);
}

impl Number for u16 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x as u16
    }

    /// (x + 1/2) / p is at least 1 / 2p from an integer, which is far more than its error.
    #[inline(always)]
    fn div_rem(self, prime: &Modulus) -> (Self, Self) {
        let p = prime.get() as u16;
        let quotient = nearest_f32((f32::from(self) + 0.5) * (1.0 / f32::from(p)) - 0.5) as u16;
        (quotient, self.wrapping_sub(quotient.wrapping_mul(p)))
    }
}

impl Number for u64 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x
    }

    #[inline(always)]
    fn div_rem(self, prime: &Modulus) -> (Self, Self) {
        prime.div_rem(self)
    }
}

/// Numbers are converted in groups that fill whole words of every plane.
const GROUP: usize = 64;
type Group<T> = [T; GROUP];

impl Cpu {
    /// Writes element numbers to `planes`, which has one row for each coefficient. The numbers are
    /// padded with zeros to a multiple of 64.
    pub fn split_numbers<T: Number>(self, prime: &Modulus, numbers: &[T], planes: ViewMut) {
        self.with_simd(Split(prime, numbers.as_chunks().0, planes));
    }

    /// The inverse of [`Cpu::split_numbers`].
    pub fn join_numbers<T: Number>(self, prime: &Modulus, planes: View, numbers: &mut [T]) {
        self.with_simd(Join(prime, numbers.as_chunks_mut().0, planes));
    }
}

struct Split<'a, T>(&'a Modulus, &'a [Group<T>], ViewMut<'a>);

impl<T: Number> WithSimd for Split<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(prime, groups, mut planes) = self;
        let (degree, bits) = (planes.rows(), prime.lane_bits());
        let mut words = [0; GROUP];
        for (g, group) in groups.iter().enumerate() {
            if bits == 1 {
                for first in (0..degree).step_by(8) {
                    let mut bytes = [0; LINE_WORDS];
                    convert(cast_slice_mut(&mut bytes), group, |number| (number.into() >> first) as u8);
                    for plane in first..degree.min(first + 8) {
                        let mut word = 0;
                        for (v, bytes) in bytes.chunks_exact(S::WORDS).enumerate() {
                            word |= simd.top_bits8(simd.shl32(simd.load(bytes), 7 - plane as u32 % 8))
                                << (8 * S::WORDS * v);
                        }
                        planes.row(plane)[g] = word;
                    }
                }
                continue;
            }
            let mut rest = *group;
            for plane in 0..degree {
                let mut digits = rest;
                if plane + 1 < degree {
                    (0..GROUP).for_each(|i| (rest[i], digits[i]) = rest[i].div_rem(prime));
                }
                pack(&digits, bits, &mut words);
                let row = &mut planes.row(plane)[g * bits..];
                match bits {
                    2 => store::<2>(row, &words),
                    4 => store::<4>(row, &words),
                    8 => store::<8>(row, &words),
                    _ => row.iter_mut().zip(&words[..bits]).for_each(|(to, &from)| *to = from),
                }
            }
        }
    }
}

struct Join<'a, T>(&'a Modulus, &'a mut [Group<T>], View<'a>);

impl<T: Number> WithSimd for Join<'_, T> {
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self(prime, groups, planes) = self;
        let (degree, bits) = (planes.rows(), prime.lane_bits());
        let mut spare = [0; GROUP];
        for (g, group) in groups.iter_mut().enumerate() {
            *group = [T::zeroed(); GROUP];
            if bits == 1 {
                for first in (0..degree).step_by(8) {
                    let mut bytes = [0; LINE_WORDS];
                    for (v, bytes) in bytes.chunks_exact_mut(S::WORDS).enumerate() {
                        let mut sum = simd.zero();
                        for plane in first..degree.min(first + 8) {
                            let set = simd.spread_bits8(planes.row(plane)[g] >> (8 * S::WORDS * v));
                            sum = simd.or(sum, simd.and(set, simd.splat32(0x0101_0101 << (plane % 8))));
                        }
                        simd.store(sum, bytes);
                    }
                    for (number, &byte) in group.iter_mut().zip(cast_slice::<u64, u8>(&bytes)) {
                        *number = T::truncate((*number).into() | u64::from(byte) << first);
                    }
                }
                continue;
            }
            for plane in (0..degree).rev() {
                let digits: Group<T> =
                    unpack(padded(planes.row_from(plane, g * bits), bits, &mut spare), bits);
                for (number, digit) in group.iter_mut().zip(digits) {
                    *number =
                        T::truncate((*number).into().wrapping_mul(prime.get()).wrapping_add(digit.into()));
                }
            }
        }
    }
}

#[inline(always)]
fn convert<A: Copy, B>(to: &mut [B], from: &[A], map: impl Fn(A) -> B) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = map(from));
}

/// Copies `N` words, or as many as `row` has room for.
#[inline(always)]
fn store<const N: usize>(row: &mut [u64], words: &Group<u64>) {
    match row.first_chunk_mut::<N>() {
        Some(row) => row.copy_from_slice(&words[..N]),
        None => row.copy_from_slice(&words[..row.len()]),
    }
}

/// Packs digits into the first `bits` words, for `bits` from 2.
#[inline(always)]
fn pack<T: Number>(digits: &Group<T>, bits: usize, words: &mut Group<u64>) {
    let mut bytes = [0u64; LINE_WORDS];
    convert(cast_slice_mut(&mut bytes), digits, |digit| digit.into() as u8);
    match bits {
        2 => convert(cast_slice_mut(words), cast_slice(&bytes), |x: u32| {
            (x.wrapping_mul(0x0104_1040) >> 24) as u8
        }),
        4 => convert(cast_slice_mut(words), cast_slice(&bytes), |x: u16| (x | x >> 4) as u8),
        8 => words[..LINE_WORDS].copy_from_slice(&bytes),
        16 => convert(cast_slice_mut(words), digits, |digit| digit.into() as u16),
        32 => convert(cast_slice_mut(words), digits, |digit| digit.into() as u32),
        _ => convert(words, digits, T::into),
    }
}

/// The inverse of `pack`.
#[inline(always)]
fn unpack<T: Number>(words: &[u64], bits: usize) -> Group<T> {
    let (mut digits, mut bytes) = ([T::zeroed(); GROUP], [0u64; LINE_WORDS]);
    match bits {
        2 => convert(cast_slice_mut(&mut bytes), cast_slice(&words[..2]), |x: u8| {
            let halves = u32::from(x) | u32::from(x) << 12;
            (halves | halves << 6) & 0x0303_0303
        }),
        4 => convert(cast_slice_mut(&mut bytes), cast_slice(&words[..4]), |x: u8| {
            (u16::from(x) | u16::from(x) << 4) & 0x0f0f
        }),
        8 => bytes.copy_from_slice(&words[..LINE_WORDS]),
        16 => convert(&mut digits, cast_slice(&words[..16]), |x: u16| T::truncate(x.into())),
        32 => convert(&mut digits, cast_slice(&words[..32]), |x: u32| T::truncate(x.into())),
        _ => convert(&mut digits, &words[..GROUP], T::truncate),
    }
    if bits <= 8 {
        convert(&mut digits, cast_slice(&bytes), |x: u8| T::truncate(x.into()));
    }
    digits
}
