//! Packed bytes over GF(3) and GF(5), to and from storage.
//!
//! A byte holds `COUNT` digits to the base `P`, and storage holds the same digits to the base
//! 2^`BITS`. Four such groups fill whole bytes of storage, and are spread over the 16-bit lanes of
//! a word, where compilers vectorise the change of base.

use bytemuck::{cast_slice, cast_slice_mut};

use crate::kernels::low_bits;

/// The packed bytes that are converted at once.
const CHUNK: usize = 512;

pub(super) struct Radix<const P: u16, const BITS: usize, const COUNT: usize>;

pub(super) type Ternary = Radix<3, 2, 5>;
pub(super) type Quinary = Radix<5, 4, 3>;

impl<const P: u16, const BITS: usize, const COUNT: usize> Radix<P, BITS, COUNT> {
    /// The bits of storage in a group, and the bytes in four groups.
    const GROUP: usize = BITS * COUNT;
    const STRIDE: usize = Self::GROUP / 2;
    /// What each carry loses in the smaller base.
    const GAP: u16 = (1 << BITS) - P;

    /// This and `scatter` stay out of line, away from the slow instructions of those names.
    #[inline(never)]
    fn gather(stored: &[u8; 2 * CHUNK], words: &mut [u64]) {
        for (i, word) in (0..CHUNK / 4).zip(words) {
            *word = bytemuck::pod_read_unaligned(&stored[i * Self::STRIDE..][..8]);
        }
    }

    #[inline(never)]
    fn scatter(words: &[u64], stored: &mut [u8; 2 * CHUNK]) {
        for (i, word) in (0..CHUNK / 4).zip(words) {
            stored[i * Self::STRIDE..][..8].copy_from_slice(&word.to_le_bytes());
        }
    }

    /// Fills `bytes` from a row of storage.
    #[inline(always)]
    pub fn pack(row: &[u64], bytes: &mut [u8]) {
        let (mut stored, mut lanes) = ([0; 2 * CHUNK], [0u64; CHUNK / 4]);
        let row = cast_slice::<u64, u8>(row).chunks(CHUNK / 4 * Self::STRIDE);
        for (bytes, row) in bytes.chunks_mut(CHUNK).zip(row) {
            stored[..row.len()].copy_from_slice(row);
            stored[row.len()..][..8].fill(0);
            let words = &mut lanes[..bytes.len().div_ceil(4)];
            Self::gather(&stored, words);
            for word in &mut *words {
                let group = |k: usize| (*word >> (k * Self::GROUP) & low_bits(Self::GROUP)) << (16 * k);
                *word = group(0) | group(1) | group(2) | group(3);
            }
            for (byte, &group) in bytes.iter_mut().zip(cast_slice::<u64, u16>(words)) {
                let carries = (1..COUNT).map(|k| (group >> (k * BITS)).wrapping_mul(P.pow(k as u32 - 1)));
                *byte = group.wrapping_sub(carries.fold(0, u16::wrapping_add).wrapping_mul(Self::GAP)) as u8;
            }
        }
    }

    /// Fills a row of storage from valid bytes. Its spare lanes are left with anything.
    #[inline(always)]
    pub fn unpack(bytes: &[u8], row: &mut [u64]) {
        let (mut stored, mut lanes) = ([0; 2 * CHUNK], [0u64; CHUNK / 4]);
        let row = cast_slice_mut::<u64, u8>(row).chunks_mut(CHUNK / 4 * Self::STRIDE);
        for (bytes, row) in bytes.chunks(CHUNK).zip(row) {
            let words = &mut lanes[..bytes.len().div_ceil(4)];
            for (group, &byte) in cast_slice_mut::<u64, u16>(words).iter_mut().zip(bytes) {
                // Rounding the reciprocal up is exact for a byte.
                let quotient = |k: usize| (u32::from(byte) * 65536u32.div_ceil(P.pow(k as u32).into())) >> 16;
                let carries = (1..COUNT).map(|k| (quotient(k) as u16) << ((k - 1) * BITS));
                *group = carries.fold(0, u16::wrapping_add).wrapping_mul(Self::GAP).wrapping_add(byte.into());
            }
            for word in &mut *words {
                let group = |k: usize| (*word >> (16 * k) & low_bits(Self::GROUP)) << (k * Self::GROUP);
                *word = group(0) | group(1) | group(2) | group(3);
            }
            Self::scatter(words, &mut stored);
            row.copy_from_slice(&stored[..row.len()]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{Field, Layout, Matrix};

    #[test]
    fn equals_the_digits_around_each_chunk() {
        for (p, count) in [(3, 5), (5, 3)] {
            let (field, chunk) = (Field::new(p).unwrap(), CHUNK * count);
            for cols in (1..70).chain(chunk - 6..chunk + 35).chain([2 * chunk, 2 * chunk + 1]) {
                let a = Matrix::random(&field, 1, cols, cols as u64).unwrap();
                let byte = |digits: &[u64]| digits.iter().rfold(0, |byte, digit| byte * p + digit) as u8;
                let expected: Vec<_> = a.to_numbers().unwrap().chunks(count).map(byte).collect();
                let (mut bytes, mut back) =
                    (vec![!0; expected.len()], Matrix::random(&field, 1, cols, 0).unwrap());
                a.get_rows(0, 1, Layout::Packed, &mut bytes, 0).unwrap();
                assert_eq!(bytes, expected, "{cols} over {field}");
                // A spare digit is ignored.
                bytes[cols.div_ceil(count) - 1] +=
                    if cols % count > 0 { p.pow(count as u32 - 1) as u8 } else { 0 };
                back.set_rows(0, 1, Layout::Packed, &bytes, 0).unwrap();
                assert_eq!(back, a, "{cols} over {field}");
            }
        }
    }
}
