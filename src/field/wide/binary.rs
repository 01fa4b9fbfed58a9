//! GF(2^d) by carry-less products of words. An element has a bit for each coefficient, in W words.
//!
//! A sum has a *slot* of two words for each of the 2 W - 1 places at which a product of two words can start. The
//! slots overlap in meaning but not in memory, which keeps a store from stalling the next load.

use smallvec::{SmallVec, smallvec};

use crate::field::words::{bit_length, low_bits, significant};

/// Adds the products of a factor and a row of elements to their sums. The last argument is W.
pub(crate) type Carryless = fn(&mut [u64], &[u64], &[u64], usize);

/// A [`Carryless`] from a function that adds the product of two words to a slot.
#[inline(always)]
pub(crate) fn add_carryless_products(
    add_product: impl Fn([u64; 2], u64, u64) -> [u64; 2],
    sums: &mut [u64],
    factor: &[u64],
    row: &[u64],
    words: usize,
) {
    let slots = sums.as_chunks_mut::<2>().0;
    for (i, &a) in factor.iter().enumerate().filter(|&(_, &a)| a != 0) {
        let (mut at, mut left) = (i, words);
        for &b in row {
            slots[at] = add_product(slots[at], a, b);
            // After the last word of an element come the slots of the next.
            (at, left) = if left == 1 { (at + words, words) } else { (at + 1, left - 1) };
        }
    }
}

/// The [`Carryless`] for any processor.
pub(crate) fn portable_carryless(sums: &mut [u64], factor: &[u64], row: &[u64], words: usize) {
    // In an integer product of every fifth bits, at most 13 meet at a place. So their carries stop short of the next.
    const FIFTHS: u128 = ((u128::MAX >> 3) / 31) << 5 | 1;
    let part = |word: u64, first: usize| u128::from(word & (FIFTHS as u64) << first);
    let add_product = |[low, high]: [u64; 2], a, b| {
        let at_places =
            |k: usize| (0..5).fold(0, |sum, i| sum ^ (part(a, i) * part(b, (k + 5 - i) % 5))) & FIFTHS << k;
        let product = (0..5).fold(0, |sum, k| sum | at_places(k));
        [low ^ product as u64, high ^ (product >> 64) as u64]
    };
    add_carryless_products(add_product, sums, factor, row, words);
}

pub(super) struct Binary {
    degree: usize,
    words: usize,
    /// The polynomial f, and x^(2d) divided by it, both without their leading x^d.
    tail: Vec<u64>,
    reciprocal_tail: Vec<u64>,
}

impl Binary {
    pub fn new(degree: usize, tail: &[u64]) -> Self {
        let words = degree.div_ceil(64);
        // Long division of x^(2d) + x^d f, which is x^d times the tail.
        let (mut rest, mut quotient, tail) = (vec![0; 2 * words + 1], vec![0; words], significant(tail));
        add_shifted(&mut rest, tail, degree);
        for shift in (0..degree).rev() {
            if rest[(degree + shift) / 64] >> ((degree + shift) % 64) & 1 == 1 {
                add_shifted(&mut rest, tail, shift);
                quotient[shift / 64] |= 1 << (shift % 64);
            }
        }
        Self { degree, words, tail: tail.into(), reciprocal_tail: significant(&quotient).into() }
    }

    pub fn sum_words(&self) -> usize {
        2 * (2 * self.words - 1)
    }

    /// Barrett's reduction, which is exact for polynomials. A short tail makes both its products short.
    pub fn reduce(&self, carryless: Carryless, sums: &mut [u64], row: &mut [u64]) {
        let mut quotients: SmallVec<[u64; 64]> = smallvec![0; row.len()];
        let sums = &mut sums[..row.len() / self.words * self.sum_words()];
        row.fill(0);
        self.add_parts(sums, &mut quotients, self.degree);
        self.add_parts(sums, row, 0);
        sums.fill(0);
        carryless(sums, &self.reciprocal_tail, &quotients, self.words);
        self.add_parts(sums, &mut quotients, self.degree);
        sums.fill(0);
        carryless(sums, &self.tail, &quotients, self.words);
        self.add_parts(sums, row, 0);
        sums.fill(0);
    }

    /// Adds d coefficients of each sum, from a power of x on, to its element of a row.
    #[inline(always)]
    fn add_parts(&self, sums: &[u64], row: &mut [u64], power: usize) {
        let (first, shift, last_bits) = (power / 64, power % 64, low_bits((self.degree - 1) % 64 + 1));
        for (sum, element) in sums.chunks(self.sum_words()).zip(row.chunks_mut(self.words)) {
            let half = |at: usize| sum.get(at).copied().unwrap_or(0);
            let word = |k: usize| half(2 * k) ^ half((2 * k).wrapping_sub(1));
            for (k, out) in element.iter_mut().enumerate() {
                let high = if shift == 0 { 0 } else { word(first + k + 1) << (64 - shift) };
                *out ^= word(first + k) >> shift | high;
            }
            element[self.words - 1] &= last_bits;
        }
    }

    /// Euclid's algorithm, one shift at a time. Each remainder is its cofactor times `a`.
    pub fn inverse(&self, a: &[u64]) -> Option<Vec<u64>> {
        // A remainder with its cofactor above it. Each has a word to spare, so that the two are shifted as one.
        let len = self.words + 1;
        let (mut small, mut big) = (vec![0; 2 * len + 1], vec![0; 2 * len + 1]);
        add_shifted(&mut small, a, 0);
        small[len] = 1;
        add_shifted(&mut big, &self.tail, 0);
        add_shifted(&mut big, &[1], self.degree);
        let (mut small_bits, mut big_bits) = (bit_length(a), self.degree + 1);
        while small_bits > 1 {
            add_shifted(&mut big, significant(&small), big_bits - small_bits);
            big_bits = bit_length(&big[..big_bits.div_ceil(64)]);
            if big_bits < small_bits {
                (small, big, small_bits, big_bits) = (big, small, big_bits, small_bits);
            }
        }
        (small_bits == 1).then(|| small[len..len + self.words].into())
    }
}

/// Adds a polynomial times a power of x.
#[inline]
fn add_shifted(sum: &mut [u64], term: &[u64], power: usize) {
    let (sum, shift, mut carry) = (&mut sum[power / 64..][..term.len() + 1], power % 64, 0);
    for (out, &word) in sum.iter_mut().zip(term) {
        let moved = u128::from(word) << shift;
        *out ^= moved as u64 | carry;
        carry = (moved >> 64) as u64;
    }
    sum[term.len()] ^= carry;
}
