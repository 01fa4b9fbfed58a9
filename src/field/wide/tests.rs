//! The arithmetic of wide fields against polynomials with big integers as coefficients.

use num_bigint::BigUint;

use super::MAX_TERMS;
use crate::{
    ErrorKind, Field, Isa, Natural,
    field::order::MAX_BITS,
    kernels::Cpu,
    testing::{Rng, any_element, large_primes, wide_fields},
};

/// The sum of some products, by the definition.
fn model(field: &Field, pairs: &[(Natural, Natural)]) -> Natural {
    let (p, degree) = (field.wide_characteristic().to_big(), field.degree());
    let digits = |number: &Natural| {
        let quotients = std::iter::successors(Some(number.to_big()), |rest| Some(rest / &p));
        Vec::from_iter(quotients.take(degree).map(|rest| rest % &p))
    };
    let mut sum = vec![BigUint::ZERO; 2 * degree - 1];
    for (a, b) in pairs {
        let b = digits(b);
        for (i, a) in digits(a).iter().enumerate().filter(|(_, a)| **a != BigUint::ZERO) {
            sum[i..].iter_mut().zip(&b).for_each(|(sum, b)| *sum += a * b);
        }
    }
    let negatives =
        Vec::from_iter(field.wide_polynomial().iter().map(|coefficient| &p - coefficient.to_big()));
    for shift in (0..degree - 1).rev() {
        let top = sum.pop().unwrap() % &p;
        sum[shift..].iter_mut().zip(&negatives).for_each(|(sum, negative)| *sum += &top * negative);
    }
    Natural::from_big(&sum.iter().rev().fold(BigUint::ZERO, |number, digit| number * &p + digit % &p))
}

fn largest(field: &Field) -> Natural {
    Natural::from_big(&(field.wide_order().to_big() - 1u32))
}

#[test]
fn single_elements_follow_the_model() {
    let rng = &mut Rng::new(1);
    for field in wide_fields().chain(large_primes()) {
        let special = [Natural::ONE, 2.into(), u64::MAX.into(), field.minus_one(), largest(&field)];
        for a in special.into_iter().chain([(); 2].map(|()| any_element(rng, &field))) {
            let b = any_element(rng, &field);
            assert_eq!(field.mul(&a, &b), model(&field, &[(a.clone(), b.clone())]), "{field}: {a} * {b}");
            let terms = [(Natural::ONE, a.clone()), (Natural::ONE, b.clone())];
            assert_eq!(field.add(&a, &b), model(&field, &terms), "{field}: {a} + {b}");
            assert_eq!(field.add(&a, &field.neg(&a)), 0, "{field}: -{a}");
            assert_eq!(field.mul(&a, &field.inv(&a)), 1, "{field}: 1 / {a}");
        }
    }
}

/// Powers of two, and their neighbours, take the most and the fewest division steps.
#[test]
fn inverses_modulo_large_primes_are_right_for_every_size() {
    for field in large_primes().step_by(5) {
        for bits in (0..field.wide_order().bits() - 1).step_by(7) {
            let power = Natural::from_big(&(BigUint::from(1u32) << bits));
            for a in [field.neg(&power), field.add(&power, &Natural::ONE), power] {
                assert_eq!(field.mul(&a, &field.inv(&a)), 1, "{field}: 1 / {a}");
            }
        }
    }
}

#[test]
fn a_sum_holds_its_most_terms_of_the_largest_element() {
    // Each of these has the highest degree for its lanes.
    let tightest = ["3^248", "5^62", "7^27", "1021^62", "2897^7"].map(|text| text.parse().unwrap());
    for field in wide_fields().chain(large_primes()).chain(tightest) {
        let (ring, most) = (field.wide_ring().unwrap(), largest(&field));
        let count = Natural::from(MAX_TERMS as u64);
        let multiple = model(&field, &[(field.any_prime().reduce(&count), most.clone())]);
        let expected = model(&field, &[(multiple, most.clone()), (Natural::ONE, most.clone())]);
        for cpu in Isa::available().into_iter().map(Cpu::new) {
            let rows = cpu.wide_rows(ring);
            let (mut row, mut sums) = (ring.radix.unpacked(&most).repeat(2), vec![0; 2 * rows.sum_words]);
            rows.add(&mut sums, &row);
            (0..MAX_TERMS).for_each(|_| rows.add_products(&mut sums, &ring.factor(&most), &row));
            rows.reduce(&mut sums, &mut row);
            assert_eq!(row, ring.radix.unpacked(&expected).repeat(2), "{field}, {cpu:?}");
            assert!(sums.iter().all(|&word| word == 0));
        }
    }
}

/// The first is the polynomial of GCM, and the last two are Conway's as GAP 4.12 gives them.
#[test]
fn the_usual_polynomials() {
    for (order, polynomial, is_conway) in [
        ("2^128", "x^128+x^7+x^2+x+1", false),
        ("2^256", "x^256+x^10+x^5+x^2+1", false),
        ("(2^127-1)^2", "x^2+1", false),
        ("(2^64-2^32+1)^2", "x^2+x+2", false),
        ("2^255-19", "x", true),
        ("2^127", "x^127+x+1", true),
        (
            "2^64",
            "x^64+x^33+x^30+x^26+x^25+x^24+x^23+x^22+x^21+x^20+x^18+x^13+x^12+x^11+x^10+x^7+x^5+x^4+x^2+x+1",
            true,
        ),
    ] {
        let field: Field = order.parse().unwrap();
        assert_eq!((&field.polynomial_text()[..], field.is_conway()), (polynomial, is_conway));
        if field.degree() > 1 {
            let given = Field::with_wide_polynomial_text(field.wide_order(), polynomial).unwrap();
            assert_eq!((&given, given.is_conway()), (&field, is_conway));
        }
    }
}

#[test]
fn what_is_no_field_is_refused_with_the_cause() {
    for (order, cause) in [
        ("2^2049", "too large"),
        ("3^1293", "too large"),
        ("2^1024+643", "too large"),
        ("7^99999999999999999999999", "too large"),
        ("(2^1279-1)^9999", "too large"),
        ("2^9999-1", "too large"),
        ("2^64+1", "not a prime power"),
        ("2^67-1", "not a prime power"),
        ("(2^67-1)^3", "not a prime power"),
        ("6^50", "2 and another prime"),
    ] {
        let error = order.parse::<Field>().unwrap_err();
        assert!(
            error.kind() == ErrorKind::NotAField && error.to_string().contains(cause),
            "{order}: {error}"
        );
    }
    let with =
        |order: &str, text| Field::with_wide_polynomial_text(order.parse::<Field>()?.wide_order(), text);
    // The second has two irreducible factors of half the degree.
    let square = "x^254+x^2+1";
    for (order, text) in
        [("2^128", "x^128+x^7+x^2+1"), ("2^254", square), ("(2^89-1)^2", "x^2-4"), ("3^41", "x^41")]
    {
        assert!(with(order, text).unwrap_err().to_string().contains("reducible"), "{text}");
    }
    assert!(with("2^128", "x^127+x+1").unwrap_err().to_string().contains("degree 128"));
    let composite: Natural = "147573952589676412927".parse().unwrap();
    let error = Field::with_wide_polynomial(&composite, &[Natural::ZERO, Natural::ONE]).unwrap_err();
    assert!(error.to_string().contains("is not prime"));
}

#[test]
fn the_largest_fields_exist() {
    for order in ["2^2048", "(2^1024-105)^2"] {
        let (field, rng) = (order.parse::<Field>().unwrap(), &mut Rng::new(1));
        let a = any_element(rng, &field);
        assert_eq!((64 * field.words(), field.mul(&a, &field.inv(&a))), (MAX_BITS, Natural::ONE));
    }
}

#[test]
fn the_calls_that_give_words_never_cut_a_number_short() {
    let (large, binary): (Field, Field) = ("2^64+13".parse().unwrap(), "2^64".parse().unwrap());
    assert_eq!((large.order(), large.characteristic(), large.polynomial()), (u64::MAX, u64::MAX, vec![]));
    assert_eq!((binary.order(), binary.characteristic(), binary.polynomial().len()), (u64::MAX, 2, 65));
    assert_eq!((large.words(), binary.words()), (2, 1));
    let (a, options) = (crate::Matrix::identity(&binary, 2).unwrap(), crate::Options::new());
    for refusal in [
        a.get(0, 0).err(),
        a.to_numbers().err(),
        crate::trace(&a).err(),
        crate::determinant(&a, &options).err(),
        crate::determinant_of_stream(&mut a.stream(), &options).err(),
        crate::charpoly(&a, &options).err(),
        crate::minpoly(&a, &options).err(),
    ] {
        assert!(refusal.unwrap().to_string().contains("2^64 elements or more"));
    }
}
