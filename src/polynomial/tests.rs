use proptest::prelude::*;

use super::*;
use crate::testing::{self, Rng};

fn naive_product(field: &Field, a: &[Natural], b: &[Natural]) -> Vec<Natural> {
    let mut product = vec![Natural::ZERO; a.len() + b.len() - 1];
    for (i, a) in a.iter().enumerate() {
        for (j, b) in b.iter().enumerate() {
            product[i + j] = field.add(&product[i + j], &field.mul(a, b));
        }
    }
    product
}

proptest! {
    #![proptest_config(testing::config(200))]

    /// The lengths cross the words of every width of lane.
    #[test]
    fn arithmetic_agrees_with_the_definitions(
        field in testing::any_field(),
        options in testing::any_options(),
        lens in [1..70usize, 1..70, 1..5],
        seed: u64,
    ) {
        let (mut rng, mut arithmetic) = (Rng::new(seed), Arithmetic::new(options.cpu().unwrap(), &field));
        let [a, b, c] = lens.map(|len| {
            let len = if field.degree() > 8 { len.min(9) } else { len };
            let numbers: Vec<_> = (1..=len).map(|i| testing::any_element(&mut rng, &field).max(u64::from(i == len).into())).collect();
            Polynomial::from_row(&Matrix::from_wide_numbers(&field, 1, len, &numbers).unwrap(), 0).unwrap()
        });
        let numbers = |a: &Polynomial| a.coefficients(&field).unwrap();
        let product = arithmetic.product(&a, &b).unwrap();
        prop_assert_eq!(numbers(&product), naive_product(&field, &numbers(&a), &numbers(&b)));

        let mut rest = a.clone();
        let quotient = arithmetic.divide(&mut rest, &b).unwrap();
        prop_assert!(rest.len() < b.len());
        let multiple = arithmetic.product(&quotient, &b).unwrap();
        arithmetic.add_multiple(&mut rest, &Natural::ONE, 0, &multiple).unwrap();
        prop_assert_eq!(numbers(&rest), numbers(&a));

        // The polynomials a c and (a + 1) c have just c in common.
        let mut next = a.clone();
        arithmetic.add_multiple(&mut next, &Natural::ONE, 0, &Polynomial::one(&field)).unwrap();
        if !next.is_zero() {
            let [left, right] = [&a, &next].map(|factor| arithmetic.product(factor, &c).unwrap());
            let expected = arithmetic.product(&left, &next).and_then(|all| arithmetic.monic(&all)).unwrap();
            prop_assert_eq!(numbers(&arithmetic.lcm(&left, &right).unwrap()), numbers(&expected));
        }
    }
}
