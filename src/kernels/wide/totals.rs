//! A group of neighbouring entries modulo a large prime, as sums that are reduced together.
//!
//! Each sum is cut into *halves* of 32 bits, which have 64 bits each to grow in. It is taken modulo a power of two
//! that has one half more than the prime's words. The loops over the group are ones that compilers vectorise.

use crate::{
    field::MAX_LIMBS,
    kernels::{
        View, ViewMut,
        isa::rounding::{exact_f64, nearest_f64},
        view::padded,
    },
};

/// The entries in a group.
pub(super) const GROUP: usize = 32;

/// A sum must be less than this many times the prime.
pub(super) const MAX_MULTIPLE: u64 = 1 << 21;

const MAX_HALVES: usize = 2 * MAX_LIMBS + 1;
const HALF: u64 = u32::MAX as u64;

pub(super) struct Totals {
    limbs: usize,
    prime: [u64; MAX_HALVES],
    /// The highest half of the prime that is not zero.
    top: usize,
    pub halves: [[u64; GROUP]; MAX_HALVES],
}

/// The words of a group of entries in one line, with zeros beyond its end.
#[inline(always)]
pub(super) fn group_of<'a>(line: &'a [u64], col: usize, spare: &'a mut [u64; GROUP]) -> &'a [u64; GROUP] {
    &padded(&line[col..], GROUP, spare).as_chunks().0[0]
}

impl Totals {
    #[inline(always)]
    pub fn new(prime: &[u64]) -> Self {
        let half = |index: usize| prime.get(index / 2).map_or(0, |word| word >> (index % 2 * 32) & HALF);
        let top = 2 * prime.len() - 1 - usize::from(half(2 * prime.len() - 1) == 0);
        Self { limbs: prime.len(), prime: std::array::from_fn(half), top, halves: [[0; GROUP]; MAX_HALVES] }
    }

    /// Adds a multiple of the entries from a column on, in the lines of a row.
    #[inline(always)]
    pub fn add(&mut self, factor: u32, lines: View, col: usize) {
        self.add_flipped(factor, 0, lines, col);
    }

    /// Adds a multiple of the prime less each of them. That is the prime, plus 1, plus the entry's complement.
    #[inline(always)]
    pub fn subtract(&mut self, factor: u32, lines: View, col: usize) {
        self.add_flipped(factor, !0, lines, col);
        for (index, totals) in self.halves[..2 * self.limbs + 1].iter_mut().enumerate() {
            let half =
                self.prime[index] + u64::from(index == 0) + if index == 2 * self.limbs { HALF } else { 0 };
            totals.iter_mut().for_each(|total| *total += u64::from(factor) * half);
        }
    }

    #[inline(always)]
    fn add_flipped(&mut self, factor: u32, flips: u64, lines: View, col: usize) {
        for (limb, [low, high]) in self.halves.as_chunks_mut::<2>().0[..self.limbs].iter_mut().enumerate() {
            let spare = &mut [0; GROUP];
            for (i, &word) in group_of(lines.row(limb), col, spare).iter().enumerate() {
                low[i] += u64::from(factor) * ((word ^ flips) & HALF);
                high[i] += u64::from(factor) * ((word ^ flips) >> 32);
            }
        }
    }

    /// Moves the residues of the sums into the lines of a row, from a column on, and leaves zeros.
    #[inline(always)]
    pub fn move_to(&mut self, lines: &mut ViewMut, col: usize) {
        let (prime, top, last) = (self.prime, self.top, 2 * self.limbs);
        self.carry(|_, _| 0);
        // The three highest halves give the quotient to within 2^-10. So the nearest leaves less than p in size.
        let scale = 1.0 / (prime[top] << 32 | prime[top - 1]) as f64;
        let mut quotients = [0; GROUP];
        for (i, quotient) in quotients.iter_mut().enumerate() {
            let half = |index: usize| exact_f64(self.halves[index][i]);
            let leading = (half(top + 1) * (HALF + 1) as f64 + half(top)) * (HALF + 1) as f64 + half(top - 1);
            *quotient = nearest_f64(leading * scale);
        }
        // The complement of the odd p, with its lowest bit set, is -p.
        self.carry(|index, i| (quotients[i] & HALF) * (!prime[index] & HALF | u64::from(index == 0)));
        let negatives = self.halves[last].map(|half| (half >> 31).wrapping_neg());
        self.carry(|index, i| prime[index] & negatives[i]);

        for (limb, [low, high]) in self.halves.as_chunks::<2>().0[..self.limbs].iter().enumerate() {
            for ((word, low), high) in lines.row(limb)[col..].iter_mut().zip(low).zip(high) {
                *word = low | high << 32;
            }
        }
        self.halves[..last + 1].fill([0; GROUP]);
    }

    /// Adds a term to each half of each sum, and carries what passes 32 bits.
    #[inline(always)]
    fn carry(&mut self, term: impl Fn(usize, usize) -> u64) {
        let mut carries = [0; GROUP];
        for (index, totals) in self.halves[..2 * self.limbs + 1].iter_mut().enumerate() {
            for i in 0..GROUP {
                let total = totals[i] + term(index, i) + carries[i];
                (totals[i], carries[i]) = (total & HALF, total >> 32);
            }
        }
    }
}
