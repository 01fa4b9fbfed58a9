//! Inverses modulo a polynomial over GF(p), by Euclid's algorithm.

use crate::field::{Natural, Prime};

/// Coefficients from the constant to the last that is not zero.
type Polynomial = Vec<Natural>;

/// A remainder, which is its cofactor times the polynomial that is inverted.
struct Remainder {
    value: Polynomial,
    cofactor: Polynomial,
}

/// The inverse of `a` modulo `f`, unless they have a common factor.
pub(super) fn inverse(prime: &Prime, mut a: Polynomial, f: Polynomial) -> Option<Polynomial> {
    trim(&mut a);
    let mut big = Remainder { value: f, cofactor: Vec::new() };
    let mut small = Remainder { value: a, cofactor: vec![Natural::ONE] };
    while let [_, .., leading] = &small.value[..] {
        let scale = prime.neg(&prime.inv(leading));
        while let Some(shift) = big.value.len().checked_sub(small.value.len()) {
            let factor = prime.mul(&big.value[big.value.len() - 1], &scale);
            add_multiple(prime, &mut big.value, &factor, shift, &small.value);
            add_multiple(prime, &mut big.cofactor, &factor, shift, &small.cofactor);
        }
        std::mem::swap(&mut big, &mut small);
    }
    let scale = prime.inv(small.value.first()?);
    Some(small.cofactor.iter().map(|coefficient| prime.mul(coefficient, &scale)).collect())
}

/// Adds `factor` x^`shift` `term` to `sum`.
fn add_multiple(prime: &Prime, sum: &mut Polynomial, factor: &Natural, shift: usize, term: &[Natural]) {
    sum.resize(sum.len().max(shift + term.len()), Natural::ZERO);
    for (out, term) in sum[shift..].iter_mut().zip(term).filter(|(_, term)| **term != 0) {
        *out = prime.add(out, &prime.mul(factor, term));
    }
    trim(sum);
}

fn trim(polynomial: &mut Polynomial) {
    while polynomial.pop_if(|last| *last == 0).is_some() {}
}
