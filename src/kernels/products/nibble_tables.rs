//! `nibble-tables`: GF(5) and GF(7) by tables of combinations of rows, packed as they are stored.
//!
//! A *group* of 12 / (p - 1) entries of tables is added while the nibbles still fit. It then goes
//! into two sums of bytes that wrap: once as it is, and once with each 16-bit lane shifted down by
//! a nibble. With the true sums n0 to n3 of a lane's nibbles, those bytes hold
//!
//! ```text
//! n0 + 16 n1, n2 + 16 n3      and      n1 + 16 n2, n3
//! ```
//!
//! which fixes all four while they are below 256. A reduction leaves at most 12 in each, and a
//! group adds at most 12. So 20 groups fit between reductions, since 21 * 12 < 256.

#![allow(unsafe_code)]

use std::array::from_fn;

use bytemuck::cast_slice;

use super::frames::{kernel::Overhead, tables::Method};
use crate::{
    base::buffer::LINE_WORDS,
    kernels::{
        isa::{extensions::ByteShuffle, routine},
        view::View,
    },
};

routine!(pub(crate) Multiply);

/// GF(`P`), with `N` vectors to a line, and `TABLES` tables of two rows. An index is
/// the offset of an entry in its table, in bytes.
#[derive(Clone, Copy)]
pub(super) struct Nibbles<S, const P: usize, const N: usize, const TABLES: usize>(pub S);

const LAZY_GROUPS: usize = 20;

impl<S: ByteShuffle, const P: usize, const N: usize, const TABLES: usize> Nibbles<S, P, N, TABLES> {
    const GROUP: usize = {
        assert!(TABLES.is_multiple_of(12 / (P - 1)));
        12 / (P - 1)
    };
    const ENTRIES: usize = P * P;

    #[inline(always)]
    fn sum(self, a: S::V, b: S::V) -> S::V {
        self.0.reduce_nibbles(self.0.add8(a, b), P as u8)
    }

    #[inline(always)]
    fn multiples(self, row: S::V) -> [S::V; P] {
        let mut multiples = [self.0.zero(); P];
        multiples[1] = row;
        for i in 2..P {
            multiples[i] = self.sum(multiples[i - 1], row);
        }
        multiples
    }

    /// The residues of `weight` times the low nibbles of some bytes, moved up by `shift` bits.
    #[inline(always)]
    fn residues(self, bytes: S::V, weight: usize, shift: u32) -> S::V {
        let table = from_fn(|nibble| ((nibble * weight % P) << shift) as u8);
        self.0.look_up8(table, self.0.and(bytes, self.0.splat8(15)))
    }

    /// Vector `v` of a running sum as nibbles, each at most 2 (p - 1).
    #[inline(always)]
    fn nibbles(self, sum: &[u64], v: usize) -> S::V {
        let simd = self.0;
        let (plain, shifted) =
            (simd.load(&sum[v * S::WORDS..]), simd.load(&sum[LINE_WORDS + v * S::WORDS..]));
        let down = simd.shr16(plain, 4);
        let odd = simd.sub8(shifted, simd.and(down, simd.splat16(0x00f0)));
        // The even sums are `plain` less 16 times the odd ones, which changes only their high nibbles.
        let even = simd.add8(self.residues(plain, 1, 0), self.residues(simd.sub8(down, odd), 16, 0));
        simd.add8(even, simd.add8(self.residues(odd, 1, 4), self.residues(simd.shr16(odd, 4), 16, 4)))
    }
}

impl<S: ByteShuffle, const P: usize, const N: usize, const TABLES: usize> Method
    for Nibbles<S, P, N, TABLES>
{
    type Simd = S;
    type Routine = Multiply;
    type Sum = [u64; 2 * LINE_WORDS];
    type Index = [u16; TABLES];
    const COLS: usize = 128;
    const ROW_WORDS: usize = LINE_WORDS;
    const DEPTH: usize = 2 * TABLES;
    const TABLE_LINES: usize = Self::ENTRIES * TABLES;
    const LAZY_PASSES: usize = LAZY_GROUPS * Self::GROUP / TABLES;
    const RATE: f64 =
        (Self::GROUP * 2 * Self::COLS) as f64 / (N * (2 * Self::GROUP + 3) + Self::GROUP) as f64;
    const OVERHEAD: Overhead = Overhead { left: 12.0, right: 1.8 * Self::ENTRIES as f64, result: 24.0 };

    #[inline(always)]
    fn simd(self) -> S {
        self.0
    }

    #[inline(always)]
    fn indices(self, row: &[u64], indices: &mut [Self::Index]) {
        let (bytes, indices) = (cast_slice::<u64, u8>(row), indices.as_flattened_mut());
        let count = bytes.len().min(indices.len());
        indices[count..].fill(0);
        let offset = |entry: u16| entry.min(Self::ENTRIES as u16 - 1) * 8 * LINE_WORDS as u16;
        for (index, &byte) in indices.iter_mut().zip(bytes) {
            *index = offset(u16::from(byte) - (16 - P as u16) * (u16::from(byte) >> 4));
        }
    }

    #[inline(always)]
    fn tabulate(self, b: View, tables: &mut [u64]) {
        let simd = self.0;
        for (t, table) in (0..TABLES).zip(tables.chunks_exact_mut(Self::ENTRIES * LINE_WORDS)) {
            for at in (0..LINE_WORDS).step_by(S::WORDS) {
                let first = self.multiples(simd.load(&b.row(2 * t)[at..]));
                let second = self.multiples(simd.load(&b.row(2 * t + 1)[at..]));
                for (j, &second) in second.iter().enumerate() {
                    for (i, &first) in first.iter().enumerate() {
                        let entry = if i * j == 0 { simd.or(first, second) } else { self.sum(first, second) };
                        simd.store(entry, &mut table[(i + P * j) * LINE_WORDS + at..]);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn add(self, sum: &mut Self::Sum, index: &Self::Index, _pass: usize, tables: &[u64]) {
        let (simd, tables) = (self.0, &tables[..Self::TABLE_LINES * LINE_WORDS]);
        let mut plain: [S::V; N] = from_fn(|v| simd.load(&sum[v * S::WORDS..]));
        let mut shifted: [S::V; N] = from_fn(|v| simd.load(&sum[LINE_WORDS + v * S::WORDS..]));
        for g in 0..TABLES / Self::GROUP {
            let mut group = [simd.zero(); N];
            for t in g * Self::GROUP..(g + 1) * Self::GROUP {
                let offset = usize::from(index[t]);
                debug_assert!(
                    offset < Self::ENTRIES * 8 * LINE_WORDS && offset.is_multiple_of(8 * LINE_WORDS)
                );
                let table = tables[t * Self::ENTRIES * LINE_WORDS..].as_ptr();
                // SAFETY: only indices that `indices` wrote reach this point (see `Packed`), and
                // whatever the row held, each is the offset of a line of its table.
                let entry = unsafe { &*table.byte_add(offset).cast::<[u64; LINE_WORDS]>() };
                for (v, group) in group.iter_mut().enumerate() {
                    *group = simd.add8(*group, simd.load(&entry[v * S::WORDS..]));
                }
            }
            for (v, &group) in group.iter().enumerate() {
                plain[v] = simd.settle(simd.add8(plain[v], group));
                shifted[v] = simd.settle(simd.add8(shifted[v], simd.shr16(group, 4)));
            }
        }
        for v in 0..N {
            simd.store(plain[v], &mut sum[v * S::WORDS..]);
            simd.store(shifted[v], &mut sum[LINE_WORDS + v * S::WORDS..]);
        }
    }

    #[inline(always)]
    fn reduce(self, sum: &mut Self::Sum) {
        for v in 0..N {
            let nibbles = self.nibbles(sum, v);
            self.0.store(nibbles, &mut sum[v * S::WORDS..]);
            self.0.store(self.0.shr16(nibbles, 4), &mut sum[LINE_WORDS + v * S::WORDS..]);
        }
    }

    #[inline(always)]
    fn finish(self, sum: &Self::Sum, row: &mut [u64], keep: u64) {
        let simd = self.0;
        for v in 0..N {
            let old = simd.and(simd.load(&row[v * S::WORDS..]), simd.splat64(keep));
            let product = simd.reduce_nibbles(self.nibbles(sum, v), P as u8);
            simd.store(self.sum(old, product), &mut row[v * S::WORDS..]);
        }
    }
}
