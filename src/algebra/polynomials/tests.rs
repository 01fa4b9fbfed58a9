use proptest::prelude::*;

use crate::{
    Field, Natural, Options, Polynomial,
    testing::{self, Rng, algebra::*},
};

fn naive_product(a: &Polynomial, b: &Polynomial) -> Polynomial {
    let (field, mut product) = (a.field(), vec![Natural::ZERO; a.len() + b.len()]);
    for (i, a) in a.coefficients().unwrap().iter().enumerate() {
        for (j, b) in b.coefficients().unwrap().iter().enumerate() {
            product[i + j] = field.add(&product[i + j], &field.mul(a, b));
        }
    }
    Polynomial::new(field, product).unwrap()
}

fn any_polynomial(rng: &mut Rng, field: &Field, len: usize) -> Polynomial {
    let len = if field.degree() > 8 || field.is_wide() { len % 14 } else { len };
    let leading = (len > 0).then(|| testing::any_unit(rng, field));
    Polynomial::new(field, (1..len).map(|_| testing::any_element(rng, field)).chain(leading)).unwrap()
}

proptest! {
    #![proptest_config(testing::config(200))]

    /// The lengths cross the words of every width of lane, and each cut-off.
    #[test]
    fn arithmetic_agrees_with_the_definitions(
        field in testing::any_field(),
        options in testing::any_options(),
        lens in [0..270usize, 0..140, 0..5],
        exponent in 0..12u64,
        seed: u64,
    ) {
        let rng = &mut Rng::new(seed);
        let [a, b, c] = lens.map(|len| any_polynomial(rng, &field, len));
        prop_assert_eq!(a.product(&b, &options).unwrap(), naive_product(&a, &b));
        prop_assert_eq!(&a.sum(&b, &options).unwrap().difference(&b, &options).unwrap(), &a);
        if !b.is_zero() {
            let (quotient, rest) = a.divide(&b, &options).unwrap();
            prop_assert!(rest.len() < b.len());
            prop_assert_eq!(&naive_product(&quotient, &b).sum(&rest, &options).unwrap(), &a);

            let reduced = |a: &Polynomial| a.divide(&b, &plain()).unwrap().1;
            let expected = (0..exponent).fold(reduced(&Polynomial::one(&field)), |power, _| reduced(&times(&power, &rest)));
            prop_assert_eq!(a.power_mod(&exponent.into(), &b, &options).unwrap(), expected);
        }

        // The polynomials a c and (a + 1) c have just c in common.
        let next = a.sum(&Polynomial::one(&field), &options).unwrap();
        let gcd = times(&a, &c).gcd(&times(&next, &c), &options).unwrap();
        prop_assert_eq!(times(&gcd, &Polynomial::new(&field, [c.leading()]).unwrap()), c);
    }
}

proptest! {
    #![proptest_config(testing::config(100))]

    #[test]
    fn factors_are_irreducible_and_multiply_to_the_polynomial(
        field in testing::any_field(),
        options in testing::any_options(),
        parts in prop::collection::vec((0..9usize, 1..10usize), 0..5),
        seed: u64,
    ) {
        let (rng, is_slow) = (&mut Rng::new(seed), field.wide_order().bits() > 20);
        prop_assume!(field.wide_order().bits() < 300);
        let mut f = Polynomial::new(&field, [testing::any_unit(rng, &field)]).unwrap();
        for (degree, exponent) in parts {
            let part = any_monic(rng, &field, if is_slow { degree % 3 } else { degree });
            f = (0..exponent).fold(f, |f, _| times(&f, &part));
        }
        let factors = f.factor(&options).unwrap();
        prop_assert!(factors.iter().all(|(prime, _)| prime.leading() == 1 && is_irreducible(prime)));
        prop_assert!(factors.is_sorted_by(|(one, _), (other, _)| one.compare(other).is_lt()));
        let each = factors.iter().flat_map(|(prime, multiplicity)| std::iter::repeat_n(prime, *multiplicity));
        prop_assert_eq!(each.fold(Polynomial::new(&field, [f.leading()]).unwrap(), |all, prime| times(&all, prime)), f);
    }
}

#[test]
fn a_bound_on_the_degree_gives_the_first_factors() {
    for (order, degree, most) in
        [(2, 700, 12), (3, 400, 7), (4, 300, 4), (251, 300, 2), (729, 200, 1), (2, 50, 0)]
    {
        let (field, rng) = (Field::new(order).unwrap(), &mut Rng::new(order));
        let low = (1..=most + 1)
            .fold(Polynomial::one(&field), |low, degree| times(&low, &any_irreducible(rng, &field, degree)));
        let f = times(&any_monic(rng, &field, degree), &low);
        let mut factors = f.factor(&plain()).unwrap();
        factors.retain(|(prime, _)| prime.degree() <= most);
        assert_eq!(f.factor_up_to(most, &plain()).unwrap(), factors);
    }
}

/// There are (q^4 - q^2) / 4 irreducible polynomials of degree 4, and (q^2 - q) / 2 of degree 2.
#[test]
fn the_polynomial_of_a_field_has_all_the_irreducible_factors() {
    for q in [2usize, 3, 4, 5] {
        let field = Field::new(q as u64).unwrap();
        let [high, x] = [q.pow(4), 1].map(|power| Polynomial::monomial(&field, power).unwrap());
        let factors = high.difference(&x, &plain()).unwrap().factor(&plain()).unwrap();
        let count = |degree| factors.iter().filter(|(prime, _)| prime.degree() == degree).count();
        assert_eq!([1, 2, 3, 4].map(count), [q, (q * q - q) / 2, 0, (q.pow(4) - q * q) / 4]);
    }
}

#[test]
fn zero_and_mixed_fields_are_refused() {
    let (options, [three, five]) = (Options::new(), [3, 5].map(|order| Field::new(order).unwrap()));
    let (zero, one) = (Polynomial::zero(&three), Polynomial::one(&three));
    for (error, cause) in [
        (zero.factor(&options).unwrap_err(), "cannot factor the zero"),
        (one.divide(&zero, &options).unwrap_err(), "cannot divide by the zero"),
        (one.power_mod(&Natural::ONE, &zero, &options).unwrap_err(), "cannot divide by the zero"),
        (one.gcd(&Polynomial::one(&five), &options).unwrap_err(), "GF(3), and the other over GF(5)"),
        (Polynomial::new(&three, [1u64, 3]).unwrap_err(), "coefficient 3 of x^1"),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}
