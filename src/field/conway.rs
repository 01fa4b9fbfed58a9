//! Conway polynomials, which fix the element numbers of every extension field.
//!
//! Write a monic f as x^d - a(d-1) x^(d-1) + a(d-2) x^(d-2) - ... + (-1)^d a0. The Conway
//! polynomial has the lexicographically least (a(d-1), ..., a0) such that x is primitive and
//! its norm to each subfield is a root of that subfield's Conway polynomial. For a prime degree
//! the second condition only says that a0 is the least primitive root, and a search is quick.
//! Degrees 4, 6, and 8 and more come from `conway.txt`, and so do all that are known for wide fields.

use super::{Modulus, Natural, Prime, Quotient, integers};

const TABLE: &str = include_str!("conway.txt");

/// GF(p^d) as the quotient by its Conway polynomial. A prime field needs none, and gets x.
pub(super) fn field(prime: Modulus, degree: usize) -> Quotient {
    match degree {
        1 => Quotient::new(prime, 1, 0),
        2 | 3 | 5 | 7 => search(prime, degree),
        _ => {
            let lower = look_up(prime.get(), degree).expect("the table covers every such field below 2^64");
            Quotient::new(prime, degree, lower.word())
        }
    }
}

/// The coefficients below the leading 1 for a wide field, if they are known.
pub(super) fn tabulated(prime: &Prime, degree: usize) -> Option<Vec<Natural>> {
    let number = if degree == 1 { Natural::ZERO } else { look_up(prime.word()?.get(), degree)? };
    let mut lower = prime.digits(&number);
    lower.resize(degree, Natural::ZERO);
    Some(lower)
}

fn look_up(p: u64, degree: usize) -> Option<Natural> {
    let (_, rest) = TABLE.split_once(&format!("\n{p} {degree} "))?;
    rest.lines().next()?.parse().ok()
}

/// The Conway polynomial of a prime degree.
fn search(prime: Modulus, degree: usize) -> Quotient {
    let digits = Quotient::new(prime, degree, 0);
    let factors = integers::prime_factors(digits.order() - 1);
    (field(prime, 1).generator()..digits.order())
        .step_by(prime.get() as usize)
        .map(|word| {
            let sign = |(i, a): (usize, u64)| if (degree - i) % 2 == 1 { prime.neg(a) } else { a };
            Quotient::new(prime, degree, digits.number(digits.digits(word).enumerate().map(sign)))
        })
        .find(|ring| ring.is_primitive(prime.get(), &factors))
        .expect("a Conway polynomial exists")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn coefficients(p: u64, degree: usize) -> Vec<u64> {
        let ring = field(Modulus::new(p), degree);
        ring.wrap().iter().map(|&c| ring.prime().neg(c)).collect()
    }

    /// The expected values are those of `ConwayPolynomial` in GAP 4.12.
    #[test]
    fn known_polynomials() {
        assert_eq!(coefficients(2, 2), [1, 1]);
        assert_eq!(coefficients(2, 3), [1, 1, 0]);
        assert_eq!(coefficients(3, 2), [2, 2]);
        assert_eq!(coefficients(2, 4), [1, 1, 0, 0]);
        assert_eq!(coefficients(5, 2), [2, 4]);
        assert_eq!(coefficients(3, 3), [1, 2, 0]);
        assert_eq!(coefficients(2, 8), [1, 0, 1, 1, 1, 0, 0, 0]);
        assert_eq!(coefficients(37, 3), [35, 6, 0]);
        assert_eq!(coefficients(4294967291, 2), [2, 4294967290]);
        assert_eq!(coefficients(2642239, 3), [2642236, 4, 0]);
        assert_eq!(coefficients(7129, 5), [7122, 1, 0, 0, 0]);
    }

    #[test]
    fn the_search_finds_the_tabulated_prime_degrees() {
        for (p, degree) in [(2, 11), (2, 61), (3, 13), (3, 37), (7, 19), (53, 11)] {
            assert_eq!(search(Modulus::new(p), degree), field(Modulus::new(p), degree));
        }
    }

    #[test]
    fn the_table_is_complete_primitive_and_compatible() {
        let mut count = 0;
        for degree in [4, 6].into_iter().chain(8..64) {
            let bases = (2..).take_while(|p: &u64| p.checked_pow(degree as u32).is_some());
            for p in bases.filter(|&p| integers::is_prime(p)) {
                let ring = field(Modulus::new(p), degree);
                let units = ring.order() - 1;
                assert!(ring.is_primitive(p, &integers::prime_factors(units)), "{p}^{degree}");
                for sub in (2..degree).filter(|sub| degree % sub == 0) {
                    let norm = ring.pow(p, units / (p.pow(sub as u32) - 1));
                    let horner = |sum, &c| ring.add(ring.mul(sum, norm), c);
                    assert_eq!(coefficients(p, sub).iter().rev().fold(1, horner), 0, "{p}^{degree}");
                }
                count += 1;
            }
        }
        assert_eq!(count, entries().count() - wide_entries().count());
    }

    fn entries() -> impl Iterator<Item = (u64, u32)> {
        let key = |line: &str| {
            let mut words = line.split(' ');
            (words.next().unwrap().parse().unwrap(), words.next().unwrap().parse().unwrap())
        };
        TABLE.lines().filter(|line| !line.starts_with('#')).map(key)
    }

    fn wide_entries() -> impl Iterator<Item = (u64, u32)> {
        entries().filter(|(p, degree)| p.checked_pow(*degree).is_none())
    }

    /// One more line would change the polynomial of a field.
    #[test]
    fn the_wide_part_of_the_table_is_fixed_and_irreducible() {
        assert_eq!(wide_entries().count(), 6868);
        for (p, degree) in wide_entries().step_by(97) {
            let lower = tabulated(&p.into(), degree as usize).unwrap();
            assert!(
                crate::field::irreducible::is_field(&crate::field::Wide::new(&p.into(), lower)),
                "{p}^{degree}"
            );
        }
    }
}
