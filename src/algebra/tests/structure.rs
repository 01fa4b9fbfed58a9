//! Invariant factors, orders, long powers and other fields.

use proptest::prelude::*;

use crate::{
    ErrorKind, Field, Matrix, Natural, Polynomial,
    testing::{self, Rng, algebra::*},
};

fn disguised(rng: &mut Rng, a: &Matrix) -> Matrix {
    let basis = any_invertible(rng, a.field(), a.rows());
    mul(&mul(&basis, a), &crate::inverse(&basis, &plain()).unwrap())
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn invariant_factors_are_those_that_a_matrix_was_built_from(
        field in testing::any_narrow_field(),
        options in testing::any_options(),
        steps in prop::collection::vec([0..4usize, 0..3, 0..2], 0..5),
        seed: u64,
    ) {
        let rng = &mut Rng::new(seed);
        let parts = [1, 1, 2].map(|degree| any_monic(rng, &field, degree));
        let (mut chain, mut factor) = (Vec::new(), Polynomial::one(&field));
        for exponents in steps {
            for (part, exponent) in parts.iter().zip(exponents) {
                factor = (0..exponent).fold(factor, |factor, _| times(&factor, part));
            }
            chain.extend((factor.degree() > 0).then(|| factor.clone()));
        }
        let a = block_triangular(&field, &Vec::from_iter(chain.iter().map(companion)), None);
        prop_assert_eq!(crate::invariant_factors(&disguised(rng, &a), &options).unwrap(), chain);
    }

    #[test]
    fn the_order_is_the_first_power_that_is_the_identity(
        (order, n) in prop::sample::select(&[(2, 0), (2, 1), (2, 8), (3, 5), (4, 4), (5, 3), (9, 3), (251, 1)][..]),
        is_triangular: bool,
        seed: u64,
    ) {
        let (field, rng) = (Field::new(order).unwrap(), &mut Rng::new(seed));
        let mut a = any_invertible(rng, &field, n);
        if is_triangular {
            a = block_triangular(&field, &[a.clone(), a.clone(), a], Some(rng));
        }
        let identity = Matrix::identity(&field, a.rows()).unwrap();
        let before = std::iter::successors(Some(a.clone()), |power| Some(mul(power, &a))).take_while(|power| *power != identity);
        prop_assert_eq!(crate::order(&a, &plain()).unwrap(), before.count() as u64 + 1);
    }
}

#[test]
fn long_orders_are_found_or_refused() {
    let binary = |powers: &[u64]| {
        let coefficients = (0..=powers[0]).map(|power| u64::from(powers.contains(&power)));
        companion(&Polynomial::new(&Field::new(2).unwrap(), coefficients).unwrap())
    };
    // Both polynomials are primitive.
    for powers in [&[127, 1, 0][..], &[67, 5, 2, 1, 0]] {
        assert_eq!(
            crate::order(&binary(powers), &plain()).unwrap().to_string(),
            ((1u128 << powers[0]) - 1).to_string()
        );
    }
    // 2^1018 - 1 is out of reach, but a root of unity of the order 1019 does not need it.
    assert_eq!(crate::order(&binary(&[1019, 0]), &plain()).unwrap(), 1019);
    let field = Field::new(3).unwrap();
    assert_eq!(
        crate::order(&Matrix::zero(&field, 2, 2).unwrap(), &plain()).unwrap_err().kind(),
        ErrorKind::Singular
    );

    let field = Field::new(u64::MAX - 58).unwrap();
    let error =
        crate::order(&companion(&any_irreducible(&mut Rng::new(1), &field, 17)), &plain()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfReach);
    assert!(error.to_string().contains("18446744073709551557^17 - 1"), "{error}");
}

#[test]
fn long_powers_are_those_by_squaring() {
    for (order, n) in [(2, 63), (2, 64), (9, 70), (65521, 65)] {
        let (field, rng) = (Field::new(order).unwrap(), &mut Rng::new(order));
        let exponent = Natural::from_words(&[rng.word(), rng.word(), rng.word()]);
        let by_squaring = |a: &Matrix| {
            let step =
                |power: Matrix, bit| if bit { mul(&mul(&power, &power), a) } else { mul(&power, &power) };
            exponent.bits_from_the_top().fold(Matrix::identity(&field, n).unwrap(), step)
        };
        let (a, singular) = (any_invertible(rng, &field, n), testing::planted(&field, n, n, n - 3, 1));
        assert_eq!(crate::wide_power(&singular, &exponent, false, &plain()).unwrap(), by_squaring(&singular));
        assert_eq!(
            crate::wide_power(&a, &exponent, true, &plain()),
            crate::inverse(&by_squaring(&a), &plain())
        );
    }
}

#[test]
fn another_field_keeps_products_and_gives_the_matrix_back() {
    let field = |text: &str| text.parse::<Field>().unwrap();
    let aes = Field::with_polynomial_text(256, "0x11B").unwrap();
    let pairs = [
        ("2", "4"),
        ("4", "64"),
        ("9", "729"),
        ("251", "251^3"),
        ("256", "2^128"),
        ("2^127-1", "(2^127-1)^2"),
        ("(2^89-1)^2", "(2^89-1)^4"),
    ];
    let pairs = pairs.map(|(small, large)| (field(small), field(large)));
    for (small, large) in pairs.into_iter().chain([(field("16"), aes.clone()), (field("256"), aes)]) {
        let [a, b] = [1, 2].map(|seed| Matrix::random(&small, 9, 9, seed).unwrap());
        let up = |a: &Matrix| crate::over(a, &large, &plain()).unwrap();
        assert_eq!(mul(&up(&a), &up(&b)), up(&mul(&a, &b)), "{large}");
        assert_eq!(crate::over(&up(&a), &small, &plain()).unwrap(), a);
    }
    // In GAP, Z(4) is Z(16)^5, which is x^2 + x.
    let [four, sixteen] = [testing::digits(4, "12"), testing::digits(16, "16")];
    assert_eq!(crate::over(&four, sixteen.field(), &plain()).unwrap(), sixteen);
    for (order, cause) in [("2", "the entry 6 at row 0, column 1"), ("8", "neither"), ("3", "neither")] {
        let error = crate::over(&sixteen, &field(order), &plain()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
    }
}
