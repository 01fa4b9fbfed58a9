//! Primes and prime powers from 2^64 on.
//!
//! The test is Baillie and PSW's: a strong probable prime to the base 2 that is an extra strong Lucas probable prime
//! too. No composite is known that passes it.

use num_bigint::BigUint;

use super::{Natural, integers};

/// Trial division goes up to here.
const SMALL: u32 = 1000;

pub(super) fn is_prime(n: &Natural) -> bool {
    if let Some(word) = n.to_u64() {
        return integers::is_prime(word);
    }
    let n = n.to_big();
    small_factor(&n).is_none() && passes_fermat(&n) && n.sqrt().pow(2) != n && passes_lucas(&n)
}

/// The least base of which a number above 1 is a power, and the exponent.
pub(super) fn as_power(n: &Natural) -> (Natural, usize) {
    let (mut base, mut exponent) = (n.to_big(), 1);
    for root in (2..=n.bits() as u32).filter(|&root| integers::is_prime(root.into())) {
        while u64::from(root) < base.bits() && base.nth_root(root).pow(root) == base {
            base = base.nth_root(root);
            exponent *= root as usize;
        }
    }
    (Natural::from_big(&base), exponent)
}

pub(super) fn small_factor(n: &BigUint) -> Option<u32> {
    (2..SMALL).find(|&divisor| n % divisor == BigUint::ZERO)
}

/// The odd part of a number that is not zero, and its factors 2.
fn split_twos(n: &BigUint) -> (BigUint, usize) {
    let twos = n.trailing_zeros().expect("it is not zero");
    (n >> twos, twos as usize)
}

/// Miller's strong form of Fermat's test, to the base 2.
fn passes_fermat(n: &BigUint) -> bool {
    let minus_one = n - 1u32;
    let (odd, twos) = split_twos(&minus_one);
    let first = BigUint::from(2u32).modpow(&odd, n);
    let squares = std::iter::successors(Some(first.clone()), |x| Some(x * x % n));
    first == BigUint::from(1u32) || squares.take(twos).any(|x| x == minus_one)
}

/// Grantham's extra strong test on the Lucas sequence V of x^2 - P x + 1, for an odd number that is no square.
fn passes_lucas(n: &BigUint) -> bool {
    let symbol = |p: u64| jacobi(BigUint::from(p * p - 4), n.clone());
    let p = (3u64..).find(|&p| symbol(p) != 1).expect("it is no square");
    if symbol(p) == 0 {
        return false;
    }
    let product_less = |a: &BigUint, b: &BigUint, less: u64| (a * b + n - less) % n;
    let (odd, twos) = split_twos(&(n + 1u32));
    // V(k) and V(k + 1), as k takes in the bits of the odd part.
    let (mut v, mut next) = (BigUint::from(2u32), BigUint::from(p));
    for bit in (0..odd.bits()).rev() {
        let between = product_less(&v, &next, p);
        (v, next) = match odd.bit(bit) {
            true => (between, product_less(&next, &next, 2)),
            false => (product_less(&v, &v, 2), between),
        };
    }
    let u_is_zero = &v * p % n == next * 2u32 % n;
    let v_is_two = v == BigUint::from(2u32) || v == n - 2u32;
    let doubled = std::iter::successors(Some(v), |v| Some(product_less(v, v, 2)));
    u_is_zero && v_is_two || doubled.take(twos - 1).any(|v| v == BigUint::ZERO)
}

/// The Jacobi symbol of a over an odd n, by quadratic reciprocity.
fn jacobi(mut a: BigUint, mut n: BigUint) -> i32 {
    let mut sign = 1;
    while a != BigUint::ZERO {
        let (odd, twos) = split_twos(&a);
        let two_is_no_square = n.bit(1) != n.bit(2);
        let both_are_three_mod_four = odd.bit(1) && n.bit(1);
        if (twos % 2 == 1 && two_is_no_square) != both_are_three_mod_four {
            sign = -sign;
        }
        (a, n) = (n % &odd, odd);
    }
    if n == BigUint::from(1u32) { sign } else { 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The pseudoprimes are the first of OEIS A001262 and A217719.
    #[test]
    fn each_test_passes_the_primes_and_its_own_pseudoprimes() {
        let candidates = || (101..11000u64).step_by(2).filter(|n| n.isqrt().pow(2) != *n);
        let mistakes = |passes: fn(&BigUint) -> bool| {
            Vec::from_iter(candidates().filter(|&n| passes(&n.into()) != integers::is_prime(n)))
        };
        assert_eq!(mistakes(passes_fermat), [2047, 3277, 4033, 4681, 8321]);
        assert_eq!(mistakes(passes_lucas), [989, 3239, 5777, 10877]);
    }

    #[test]
    fn mersenne_numbers_all_pass_the_first_test_and_only_the_primes_the_second() {
        let mersenne = |exponent: u64| Natural::from_big(&((BigUint::from(1u32) << exponent) - 1u32));
        let primes =
            (65..610).filter(|&exponent| integers::is_prime(exponent) && is_prime(&mersenne(exponent)));
        assert_eq!(Vec::from_iter(primes), [89, 107, 127, 521, 607]);
    }

    #[test]
    fn finds_the_least_base() {
        for (base, exponent) in [(2u64, 2048), (2, 2039), (3, 1292), (6, 100), (u64::MAX - 58, 30), (10, 1)] {
            let power = Natural::from_big(&BigUint::from(base).pow(exponent));
            assert_eq!(as_power(&power), (base.into(), exponent as usize));
        }
    }
}
