use super::*;
use crate::{
    ErrorKind,
    testing::{self, Rng},
};

#[test]
fn an_order_may_be_written_as_a_field_is_named() {
    let order = |text: &str| text.parse::<Field>().map(|field| field.order()).ok();
    let written =
        ["GF(9)", " 3 ^ 2 ", "2^16+1", "GF(2^61 - 1)", "2^64-59", "0x10001", "2^64-2^32+1", "(2^2-1)^2"];
    assert_eq!(
        written.map(order),
        [9, 9, 65537, (1 << 61) - 1, u64::MAX - 58, 65537, 0xffff_ffff_0000_0001, 9].map(Some)
    );
    assert_eq!(["(9", "2^2-5", "2^200-1", "2^-1", "8-1", "GF(9", "2^3-"].map(order), [None; 7]);
}

#[test]
fn refuses_orders_that_are_not_prime_powers() {
    for order in [0, 1, 6, 561, 3215031751, u64::MAX] {
        let error = Field::new(order).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::NotAField);
        assert!(error.to_string().contains(&format!("no field has {order} elements")));
    }
}

/// The numbers of irreducible polynomials are Gauss's.
#[test]
fn exactly_the_irreducible_polynomials_give_fields() {
    for (p, degree, expected) in
        [(2u64, 2, 1), (2, 6, 9), (2, 8, 30), (3, 4, 18), (3, 6, 116), (7, 2, 21), (5, 1, 5)]
    {
        let polynomial =
            |number: u64| (0..degree).map(|i| number / p.pow(i) % p).chain([1]).collect::<Vec<_>>();
        let fields =
            (0..p.pow(degree)).filter(|&number| Field::with_polynomial(p, &polynomial(number)).is_ok());
        assert_eq!(fields.count(), expected, "degree {degree} over GF({p})");
    }
    assert!(Field::with_polynomial(2, &[1, 0, 1]).unwrap_err().to_string().contains("reducible"));
    assert_eq!(Field::with_polynomial(3, &[2, 2, 1]), Field::new(9));
    assert_eq!([7, 9].map(|order| Field::new(order).unwrap().polynomial()), [vec![4, 1], vec![2, 2, 1]]);
    for (p, coefficients) in
        [(4, &[1, 1][..]), (2, &[1]), (2, &[]), (3, &[1, 0, 2]), (3, &[4, 0, 1]), (2, &[1; 65])]
    {
        assert!(Field::with_polynomial(p, coefficients).is_err(), "{coefficients:?}");
    }
}

#[test]
fn parses_orders() {
    assert_eq!("3^2".parse::<Field>().unwrap().order(), 9);
    assert_eq!("2^63".parse::<Field>().unwrap().degree(), 63);
    for text in ["", "x", "-3", "3^"] {
        assert_eq!(text.parse::<Field>().unwrap_err().kind(), ErrorKind::InvalidArgument);
    }
}

#[test]
fn elements_obey_the_field_axioms() {
    let mut rng = Rng::new(1);
    for field in testing::fields() {
        let ring = field.ring();
        for _ in 0..20 {
            let [a, b, c] = [(); 3].map(|()| rng.below(field.order()));
            assert_eq!(ring.mul(a, ring.add(b, c)), ring.add(ring.mul(a, b), ring.mul(c, a)));
            assert_eq!(ring.mul(a, ring.mul(b, c)), ring.mul(ring.mul(a, b), c));
            assert_eq!(ring.add(a, ring.neg(a)), 0);
            assert!(a == 0 || ring.mul(a, ring.inv(a)) == 1, "{field}: 1 / {a}");
        }
    }
}
