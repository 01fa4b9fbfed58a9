//! Sums of products modulo an odd prime of L words, by Montgomery's reduction.
//!
//! A *sum* has 2 L + 1 words, which hold 2^64 products. Reducing it divides by R = 2^(64 (L + 1)) modulo p, and
//! leaves less than 2 p. So one number in each product must be a *factor*: R times a residue.

use num_bigint::BigUint;

use super::{
    Natural,
    words::{carrying_add, compare, subtract},
};

/// The most words of a prime.
pub(crate) const MAX_LIMBS: usize = 16;

#[derive(Clone)]
pub(crate) struct Montgomery {
    prime: Vec<u64>,
    /// -1 / p modulo 2^64.
    minus_inverse: u64,
    /// R^2 modulo p.
    square: Vec<u64>,
    routines: Routines,
}

/// The loops for one number of words.
#[derive(Clone, Copy)]
struct Routines {
    add_products: fn(&mut [u64], &[u64], &[u64]),
    reduce: fn(&Montgomery, &mut [u64], &mut [u64]),
}

const fn routines<const L: usize>() -> Routines {
    Routines { add_products: add_products::<L>, reduce: reduce::<L> }
}

#[rustfmt::skip]
const ROUTINES: [Routines; MAX_LIMBS] = [
    routines::<1>(), routines::<2>(), routines::<3>(), routines::<4>(),
    routines::<5>(), routines::<6>(), routines::<7>(), routines::<8>(),
    routines::<9>(), routines::<10>(), routines::<11>(), routines::<12>(),
    routines::<13>(), routines::<14>(), routines::<15>(), routines::<16>(),
];

impl Montgomery {
    pub fn new(prime: &Natural) -> Self {
        let (limbs, low) = (prime.words().len(), prime.words()[0]);
        // Each step of Newton's method doubles the bits that are right, and three are from the start.
        let inverse = (0..5).fold(low, |x, _| x.wrapping_mul(2u64.wrapping_sub(low.wrapping_mul(x))));
        let mut square = ((BigUint::from(1u32) << (128 * (limbs + 1))) % prime.to_big()).to_u64_digits();
        square.resize(limbs, 0);
        Self {
            prime: prime.words().into(),
            minus_inverse: inverse.wrapping_neg(),
            square,
            routines: ROUTINES[limbs - 1],
        }
    }

    pub fn prime(&self) -> &[u64] {
        &self.prime
    }

    pub fn minus_inverse(&self) -> u64 {
        self.minus_inverse
    }

    pub fn limbs(&self) -> usize {
        self.prime.len()
    }

    pub fn sum_words(&self) -> usize {
        2 * self.limbs() + 1
    }

    /// Multiplies polynomials of d coefficients by one, and adds the 2 d - 1 coefficients of each product to its
    /// sums. For d = 1 these are single residues.
    #[inline]
    pub fn add_products(&self, sums: &mut [u64], factor: &[u64], row: &[u64]) {
        (self.routines.add_products)(sums, factor, row);
    }

    /// Moves some sums into a row of residues, and leaves zeros.
    #[inline]
    pub fn reduce(&self, sums: &mut [u64], row: &mut [u64]) {
        (self.routines.reduce)(self, sums, row);
    }

    /// Turns residues into factors, by way of as many sums that are zero.
    pub fn make_factors(&self, row: &mut [u64], sums: &mut [u64]) {
        self.add_products(sums, &self.square, row);
        self.reduce(sums, row);
    }
}

fn add_products<const L: usize>(sums: &mut [u64], factor: &[u64], row: &[u64]) {
    let (factor, row) = (factor.as_chunks::<L>().0, row.as_chunks::<L>().0);
    let (degree, width) = (factor.len(), 2 * L + 1);
    // Single residues are multiplied like the coefficients of one long polynomial.
    let run = if degree == 1 { row.len() } else { degree };
    for (i, a) in factor.iter().enumerate().filter(|&(_, &a)| a != [0; L]) {
        let (mut first, mut first_sum) = (0, i);
        while first < row.len() {
            let own = sums[first_sum * width..][..run * width].chunks_exact_mut(width);
            for (sum, b) in own.zip(&row[first..first + run]) {
                let mut overflow = 0;
                for (k, &word) in a.iter().enumerate() {
                    overflow = add_row(&mut sum[k..], word, b, overflow);
                }
                sum[2 * L] += overflow;
            }
            first += run;
            first_sum += run + degree - 1;
        }
    }
}

fn reduce<const L: usize>(modulus: &Montgomery, sums: &mut [u64], row: &mut [u64]) {
    let prime = modulus.prime.as_chunks::<L>().0[0];
    for (sum, out) in sums.chunks_exact_mut(2 * L + 1).zip(row.as_chunks_mut::<L>().0) {
        let mut overflow = 0;
        for k in 0..L + 1 {
            let clearing = sum[k].wrapping_mul(modulus.minus_inverse);
            overflow = add_row(&mut sum[k..], clearing, &prime, overflow);
        }
        out.copy_from_slice(&sum[L + 1..]);
        if overflow != 0 || compare(out, &prime).is_ge() {
            subtract(out, &prime);
        }
        sum.fill(0);
    }
}

/// One row of a long multiplication. What overflows L + 1 words is left for the next row, which ends a word later.
#[inline(always)]
fn add_row<const L: usize>(sum: &mut [u64], factor: u64, term: &[u64; L], overflow: u64) -> u64 {
    // Two chains of carries, one after the other, are what the processor's flag can follow.
    let products = term.map(|word| u128::from(factor) * u128::from(word));
    let (mut row, mut upper, mut row_carry, mut carry) = ([0; L], 0, false, false);
    for (word, product) in row.iter_mut().zip(products) {
        (*word, row_carry) = carrying_add(product as u64, upper, row_carry);
        upper = (product >> 64) as u64;
    }
    upper += u64::from(row_carry);
    for (word, term) in sum[..L].iter_mut().zip(row) {
        (*word, carry) = carrying_add(*word, term, carry);
    }
    let total = u128::from(sum[L]) + u128::from(upper) + u128::from(carry) + u128::from(overflow);
    sum[L] = total as u64;
    (total >> 64) as u64
}
