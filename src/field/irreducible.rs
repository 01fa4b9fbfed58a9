//! Irreducible polynomials for wide fields: the test, and the choice of one where Conway's is not known.

use super::{Natural, Prime, Wide, integers};

/// Most polynomials have a factor of at most this degree, so each of these is looked for at once.
const SMALL_DEGREE: usize = 8;

/// Ben-Or's test, for a degree above 1. The factors of degree i are those that f has in common with x^(p^i) - x.
pub(super) fn is_field(ring: &Wide) -> bool {
    // The element x has the number p.
    let (x, half) = (ring.radix.prime.get(), ring.radix.degree / 2);
    let (minus_x, mut power, mut product) = (ring.neg(x), x.clone(), Natural::ONE);
    for degree in 1..=half {
        power = ring.pow(&power, x);
        product = ring.mul(&product, &ring.add(&power, &minus_x));
        let is_due = degree <= SMALL_DEGREE || degree.is_power_of_two() || degree == half;
        if is_due && ring.inv(&std::mem::replace(&mut product, Natural::ONE)).is_none() {
            return false;
        }
    }
    true
}

/// The field of the *least* irreducible polynomial of a degree above 1. That has the least largest coefficient, and
/// among those the least value at p.
pub(super) fn least(prime: &Prime, degree: usize) -> Wide {
    let of_height = |height: u64| {
        let numbers = 0..(height + 1).saturating_pow(degree as u32);
        let candidates = numbers.map(move |number| integers::digits(number, height + 1, degree));
        candidates.filter(move |lower| lower[0] != 0 && lower.contains(&height))
    };
    let ring = |lower: Vec<u64>| Wide::new(prime, lower.into_iter().map(Natural::from).collect());
    (1..).flat_map(of_height).map(ring).find(is_field).expect("every degree has an irreducible polynomial")
}
