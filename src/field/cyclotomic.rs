//! The prime factors of p^n - 1, as far as they are within reach.
//!
//! It is the product of the cyclotomic polynomials at p, one for each divisor k of n. A prime factor of the k-th
//! divides k or is 1 modulo k, which makes trial division short. Pollard's rho method follows, for a bounded time.

use num_bigint::BigUint;
use num_integer::Integer;

use super::{Natural, integers, primality};
use crate::Result;

/// The candidates of trial division, for each k.
const TRIALS: u64 = 1 << 14;

/// A longer number is not even tested for primality.
const MOST_BITS: u64 = 8192;

/// The steps of the rho method, times the square of the number's words plus 2. That is a few seconds, and finds most
/// primes of up to 13 digits in a number of 38.
const RHO_WORK: u64 = 1 << 27;

/// The steps for each gcd.
const RHO_BATCH: u64 = 128;

/// A prime and its exponent.
pub(crate) type PrimePower = (BigUint, u32);

/// It fails once the computation is cancelled.
type Poll<'a> = &'a dyn Fn() -> Result<()>;

pub(crate) struct Factorisation {
    /// They are distinct.
    pub primes: Vec<PrimePower>,
    /// The other factors.
    rest: Vec<BigUint>,
}

impl Factorisation {
    /// With the primes that are quickly found.
    pub fn of_power_less_one(p: &Natural, n: usize, poll: Poll) -> Result<Self> {
        let mut found = Self { primes: Vec::new(), rest: Vec::new() };
        let mut values: Vec<(u64, BigUint)> = Vec::new();
        for k in (1..=n as u64).filter(|&k| (n as u64).is_multiple_of(k)) {
            let lower =
                values.iter().filter(|(divisor, _)| k.is_multiple_of(*divisor)).map(|(_, value)| value);
            let value = (p.to_big().pow(k as u32) - 1u32) / lower.product::<BigUint>();
            found.divide_by_trial(value.clone(), k, poll)?;
            values.push((k, value));
        }
        Ok(found)
    }

    /// The value is that of the k-th cyclotomic polynomial.
    fn divide_by_trial(&mut self, mut value: BigUint, k: u64, poll: Poll) -> Result<()> {
        // No composite candidate divides it, since its prime factors have come before.
        for candidate in integers::prime_factors(k).into_iter().chain((1..=TRIALS).map(|i| i * k + 1)) {
            if value.bits() <= 64 {
                break;
            }
            while (&value % candidate).bits() == 0 {
                value /= candidate;
                self.add_prime(candidate.into());
            }
            if candidate.is_multiple_of(1021) {
                poll()?;
            }
        }
        match u64::try_from(&value) {
            Ok(word) => self.add_word(word),
            Err(_) => self.rest.push(value),
        }
        Ok(())
    }

    fn add_word(&mut self, mut word: u64) {
        for prime in integers::prime_factors(word) {
            while word.is_multiple_of(prime) {
                word /= prime;
                self.add_prime(prime.into());
            }
        }
    }

    fn add_prime(&mut self, prime: BigUint) {
        match self.primes.iter_mut().find(|(known, _)| *known == prime) {
            Some((_, exponent)) => *exponent += 1,
            None => self.primes.push((prime, 1)),
        }
    }

    pub fn seek_large_primes(&mut self, poll: Poll) -> Result<()> {
        let mut pending = std::mem::take(&mut self.rest);
        while let Some(number) = pending.pop() {
            if let Ok(word) = u64::try_from(&number) {
                self.add_word(word);
            } else if number.bits() > MOST_BITS {
                self.rest.push(number);
            } else if primality::is_prime(&Natural::from_big(&number)) {
                self.add_prime(number);
            } else if let Some(divisor) = rho(&number, poll)? {
                pending.extend([&number / &divisor, divisor]);
            } else {
                self.rest.push(number);
            }
        }
        Ok(())
    }

    pub fn is_complete(&self) -> bool {
        self.rest.is_empty()
    }

    /// The decimal digits of what has not been factored.
    pub fn digits_left(&self) -> usize {
        self.rest.iter().product::<BigUint>().to_string().len()
    }
}

/// A proper divisor of a composite, by Brent's form of the rho method, unless that takes too long.
fn rho(n: &BigUint, poll: Poll) -> Result<Option<BigUint>> {
    let batches = RHO_WORK / (n.bits().div_ceil(64) + 2).pow(2) / RHO_BATCH;
    let (mut offset, mut walker) = (1u32, BigUint::from(2u32));
    let mut anchor = walker.clone();
    for batch in 1..=batches {
        let mut differences = BigUint::from(1u32);
        for _ in 0..RHO_BATCH {
            walker = (&walker * &walker + offset) % n;
            differences = differences * (n + &walker - &anchor) % n;
        }
        match differences.gcd(n) {
            // All its primes came at once, so another walk is tried.
            divisor if divisor == *n => offset += 1,
            divisor if divisor.bits() > 1 => return Ok(Some(divisor)),
            _ => {}
        }
        if batch.is_power_of_two() {
            anchor = walker.clone();
        }
        poll()?;
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_primes_are_prime_and_multiply_to_the_number() {
        // 2^67 - 1 is Cole's, 2^127 - 1 is prime, and 2^71 - 1 has three primes beyond trial division or near its end.
        for (p, n) in [
            (2u64, 1),
            (2, 64),
            (2, 67),
            (2, 71),
            (2, 127),
            (2, 180),
            (3, 54),
            (65521, 6),
            (u64::MAX - 58, 2),
        ] {
            let mut found = Factorisation::of_power_less_one(&p.into(), n, &|| Ok(())).unwrap();
            found.seek_large_primes(&|| Ok(())).unwrap();
            assert!(found.primes.iter().all(|(prime, _)| primality::is_prime(&Natural::from_big(prime))));
            let product: BigUint =
                found.primes.iter().map(|(prime, exponent)| prime.pow(*exponent)).product();
            assert_eq!(product + 1u32, BigUint::from(p).pow(n as u32), "{p}^{n}");
        }
    }
}
