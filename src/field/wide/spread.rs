//! GF(p^d) for a small odd p, by Kronecker's substitution.
//!
//! The coefficients are spread into lanes of 16 or 32 bits. The product of two elements as integers then has the
//! coefficients of their product as polynomials, as long as no lane overflows.

use crate::field::{
    Modulus,
    words::{add_multiple, fill_lane, lane, significant},
};

pub(super) struct Spread {
    prime: Modulus,
    degree: usize,
    bits: usize,
    words: usize,
    /// x^d, unpacked.
    wrap: Vec<u64>,
}

impl Spread {
    /// The narrowest lanes that hold a sum of so many products, if any do. Each product adds up to d (p - 1)^2 to a
    /// lane, and so does the reduction.
    pub fn lane_bits(p: u64, degree: usize, terms: usize) -> Option<usize> {
        let largest = ((terms + 1) * degree) as f64 * ((p - 1) as f64).powi(2);
        [16, 32].into_iter().find(|&bits| largest < (1u64 << bits) as f64)
    }

    pub fn new(prime: Modulus, degree: usize, bits: usize, wrap: &[u64]) -> Self {
        Self { prime, degree, bits, words: wrap.len(), wrap: significant(wrap).into() }
    }

    pub fn sum_words(&self) -> usize {
        2 * self.words
    }

    pub fn add_products(&self, sums: &mut [u64], factor: &[u64], row: &[u64]) {
        for (sum, element) in sums.chunks_mut(self.sum_words()).zip(row.chunks(self.words)) {
            for (i, &word) in factor.iter().enumerate() {
                add_row(&mut sum[i..], word, element);
            }
        }
    }

    pub fn reduce(&self, sums: &mut [u64], row: &mut [u64]) {
        let Self { prime, degree, bits, .. } = *self;
        row.fill(0);
        for (sum, element) in sums.chunks_mut(self.sum_words()).zip(row.chunks_mut(self.words)) {
            for shift in (0..degree - 1).rev() {
                let top = prime.reduce(lane(sum, bits, degree + shift));
                add_row(&mut sum[shift * bits / 64..], top << (shift * bits % 64), &self.wrap);
            }
            for power in 0..degree {
                fill_lane(element, bits, power, prime.reduce(lane(sum, bits, power)));
            }
            sum.fill(0);
        }
    }
}

/// One row of a long multiplication. As no lane overflows, the carry goes no further than the next word.
#[inline(always)]
fn add_row(sum: &mut [u64], factor: u64, term: &[u64]) {
    if factor != 0 {
        sum[term.len()] += add_multiple(sum, factor, term);
    }
}
