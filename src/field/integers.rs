//! Primality, prime powers and factors of integers below 2^64.

use super::Modulus;

/// No composite below 2^64 is a strong probable prime to all of these bases.
const WITNESSES: [u64; 12] = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37];

pub(crate) fn is_prime(n: u64) -> bool {
    if n < 2 || WITNESSES.iter().any(|&w| n.is_multiple_of(w)) {
        return WITNESSES.contains(&n);
    }
    let modulus = Modulus::new(n);
    let twos = (n - 1).trailing_zeros();
    WITNESSES.iter().all(|&witness| {
        let first = modulus.pow(witness, (n - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&x| Some(modulus.mul(x, x)));
        first == 1 || squares.take(twos as usize).any(|x| x == n - 1)
    })
}

/// The distinct prime factors of `n >= 1`, rising.
pub(super) fn prime_factors(n: u64) -> Vec<u64> {
    let (mut primes, mut pending) = (Vec::new(), vec![n]);
    while let Some(n) = pending.pop() {
        if is_prime(n) {
            primes.push(n);
        } else if n > 1 {
            let divisor = proper_divisor(n);
            pending.extend([divisor, n / divisor]);
        }
    }
    primes.sort_unstable();
    primes.dedup();
    primes
}

/// A proper divisor of a composite, by trial division and then Pollard's rho method.
fn proper_divisor(n: u64) -> u64 {
    if let Some(small) = (2..1000).find(|&d| n.is_multiple_of(d)) {
        return small;
    }
    if n.isqrt().pow(2) == n {
        return n.isqrt();
    }
    let modulus = Modulus::new(n);
    let attempt = |offset: u64| {
        let step = |x: u64| modulus.add(modulus.mul(x, x), offset);
        let (mut slow, mut fast) = (2u64, step(2));
        loop {
            match gcd(slow.abs_diff(fast), n) {
                1 => (slow, fast) = (step(slow), step(step(fast))),
                divisor => return (divisor < n).then_some(divisor),
            }
        }
    };
    (1..n).find_map(attempt).expect("some offset splits a composite")
}

/// So many digits of a number, from the lowest on.
pub(super) fn digits(number: u64, base: u64, count: usize) -> Vec<u64> {
    std::iter::successors(Some(number), |rest| Some(rest / base))
        .take(count)
        .map(|rest| rest % base)
        .collect()
}

fn gcd(mut a: u64, mut b: u64) -> u64 {
    while a != 0 {
        (a, b) = (b % a, a);
    }
    b
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn primality_agrees_with_trial_division() {
        for n in 0..5000u64 {
            assert_eq!(is_prime(n), n > 1 && (2..n).all(|d| n % d != 0), "{n}");
        }
    }

    #[test]
    fn factors_hard_numbers() {
        assert_eq!(prime_factors(3215031751), [151, 751, 28351]);
        assert_eq!(prime_factors(3825123056546413051), [149491, 747451, 34233211]);
        assert_eq!(prime_factors(4294967291 * 4294967279), [4294967279, 4294967291]);
        assert_eq!(prime_factors(2642239u64.pow(3)), [2642239]);
        assert_eq!(prime_factors(u64::MAX), [3, 5, 17, 257, 641, 65537, 6700417]);
    }
}
