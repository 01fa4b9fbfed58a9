//! Finite fields with fewer than 2^64 elements.
//!
//! GF(p^d) is GF(p)[x] modulo a polynomial of degree d. Everything outside this module
//! sees an element either as its number or as its d coefficients.

mod bilinear;
mod circuit;
mod conway;
mod integers;
mod logs;
mod modulus;
pub(crate) mod notation;
mod quotient;

use std::{
    fmt,
    str::FromStr,
    sync::{Arc, Mutex},
};

use once_cell::race::OnceBox;

use crate::{Error, ErrorKind, Result};
pub(crate) use {
    bilinear::Formula,
    circuit::{Circuit, Term},
    logs::Logs,
    modulus::{Modulus, WideSum},
    quotient::Quotient,
};

/// The finite field GF(q). Cloning is cheap.
///
/// For q = p^d, the element c0 + c1 x + ... + c(d-1) x^(d-1) has the *number*
/// c0 + c1 p + ... + c(d-1) p^(d-1), where x is a root of the field's polynomial. Unless that is
/// given, it is the Conway polynomial, and x is GAP's `Z(q)`.
#[derive(Clone)]
pub struct Field(Arc<Tables>);

/// The lazy parts are set by racing, not locking, so a `fork` can never inherit a held lock.
struct Tables {
    order: u64,
    ring: Quotient,
    is_conway: bool,
    formula: OnceBox<Formula>,
    logs: OnceBox<Logs>,
}

/// The fields made last, newest first. It is only ever tried, never waited for.
static RECENT: Mutex<Vec<Field>> = Mutex::new(Vec::new());
const RECENT_LIMIT: usize = 32;

impl Field {
    /// The field with `order` elements. Making a recently used field again costs a look-up.
    ///
    /// # Errors
    /// [`ErrorKind::NotAField`] unless `order` is a prime power.
    pub fn new(order: u64) -> Result<Self> {
        Self::remembered(
            |field| field.order() == order && field.is_conway(),
            || {
                let reason = match integers::prime_factors(order.max(1))[..] {
                    [p] => {
                        return Ok(Self::build(conway::field(Modulus::new(p), order.ilog(p) as usize), true));
                    }
                    [] => "a field has at least 2".to_string(),
                    [p, other, ..] => format!("{order} is not a prime power ({p} and {other} divide it)"),
                };
                Err(Error::new(ErrorKind::NotAField, format!("no field has {order} elements: {reason}")))
            },
        )
    }

    /// GF(p)[x] modulo a monic polynomial, whose coefficients run from the constant to the leading 1.
    ///
    /// # Errors
    /// [`ErrorKind::NotAField`] unless p is prime, the polynomial is irreducible, and the field has
    /// fewer than 2^64 elements. Also if the polynomial is not monic or a coefficient is p or more.
    pub fn with_polynomial(p: u64, coefficients: &[u64]) -> Result<Self> {
        let refuse = |reason: String| Err(Error::new(ErrorKind::NotAField, reason));
        let degree = coefficients.len().saturating_sub(1);
        if !integers::is_prime(p) {
            return refuse(format!("the characteristic {p} is not prime"));
        }
        let Some(order) = p.checked_pow(degree.min(64) as u32).filter(|_| degree > 0) else {
            return refuse(format!("a polynomial of degree {degree} over GF({p}) gives no field below 2^64"));
        };
        if coefficients[degree] != 1 || coefficients.iter().any(|&c| c >= p) {
            return Err(Error::invalid(format!(
                "the coefficients {coefficients:?} must be below {p} and end in 1"
            )));
        }
        let conway = Self::new(order)?;
        let ring = Quotient::new(
            *conway.prime(),
            degree,
            conway.ring().number(coefficients[..degree].iter().copied()),
        );
        if degree == 1 || ring == *conway.ring() {
            return Ok(conway);
        }
        Self::remembered(
            |field| *field.ring() == ring,
            || match ring.is_field() {
                true => Ok(Self::build(ring.clone(), false)),
                false => refuse(format!(
                    "the polynomial {} is reducible over GF({p})",
                    notation::text(coefficients)
                )),
            },
        )
    }

    /// The field with `order` elements and a polynomial that is written out, as `x^8+x^4+x^3+x+1`, or
    /// given by its value at p, as `283` or `0x11B`.
    ///
    /// # Errors
    /// If the text is no polynomial of the field's degree, and as for [`Field::with_polynomial`].
    pub fn with_polynomial_text(order: u64, text: &str) -> Result<Self> {
        let conway = Self::new(order)?;
        let (shown, degree) = (text.escape_debug(), conway.degree());
        match notation::coefficients(text, conway.prime()) {
            Some(coefficients) if coefficients.len() == degree + 1 => {
                Self::with_polynomial(conway.characteristic(), &coefficients)
            }
            _ => Err(Error::invalid(format!(
                "'{shown}' is not a polynomial of degree {degree} for {conway}, such as {}",
                conway.polynomial_text()
            ))),
        }
    }

    fn remembered(wanted: impl Fn(&Self) -> bool, make: impl FnOnce() -> Result<Self>) -> Result<Self> {
        if let Ok(recent) = RECENT.try_lock()
            && let Some(field) = recent.iter().find(|field| wanted(field))
        {
            return Ok(field.clone());
        }
        let field = make()?;
        if let Ok(mut recent) = RECENT.try_lock() {
            recent.truncate(RECENT_LIMIT - 1);
            recent.insert(0, field.clone());
        }
        Ok(field)
    }

    fn build(ring: Quotient, is_conway: bool) -> Self {
        Self(Arc::new(Tables {
            order: ring.order(),
            ring,
            is_conway,
            formula: OnceBox::new(),
            logs: OnceBox::new(),
        }))
    }

    /// An equal field with tables and a reference count of its own.
    pub(crate) fn unshared(&self) -> Self {
        Self::build(self.ring().clone(), self.is_conway())
    }

    /// Whether the polynomial is Conway's, as it is in the files of GAP and the MeatAxe.
    pub fn is_conway(&self) -> bool {
        self.0.is_conway
    }

    /// The coefficients of the polynomial, from the constant to the leading 1. For a prime field
    /// it is x minus the least primitive root.
    pub fn polynomial(&self) -> Vec<u64> {
        let root = [(self.degree() == 1).then(|| self.ring().generator())];
        root.iter()
            .flatten()
            .chain(self.ring().wrap())
            .take(self.degree())
            .map(|&c| self.prime().neg(c))
            .chain([1])
            .collect()
    }

    /// The polynomial as people write it, such as `x^2+2*x+2`.
    pub fn polynomial_text(&self) -> String {
        notation::text(&self.polynomial())
    }

    /// The number of elements, q.
    pub fn order(&self) -> u64 {
        self.0.order
    }

    /// The characteristic, p.
    pub fn characteristic(&self) -> u64 {
        self.prime().get()
    }

    /// The degree over the prime field, d.
    pub fn degree(&self) -> usize {
        self.0.ring.degree()
    }

    pub(crate) fn prime(&self) -> &Modulus {
        self.0.ring.prime()
    }

    /// Arithmetic on single elements.
    pub(crate) fn ring(&self) -> &Quotient {
        &self.0.ring
    }

    /// How one product in this field is made of products in the prime field.
    pub(crate) fn formula(&self) -> &Formula {
        self.0.formula.get_or_init(|| Box::new(Formula::new(self.ring())))
    }

    /// The logarithm tables of a small extension field.
    pub(crate) fn logs(&self) -> Option<&Logs> {
        let small = self.degree() > 1 && self.order() <= Logs::MAX_ORDER;
        small.then(|| self.0.logs.get_or_init(|| Box::new(Logs::new(self.ring()))))
    }

    /// The error for a number that is no element, found at a position counted from 0.
    pub(crate) fn bad_entry(&self, number: u64, row: usize, col: usize) -> Error {
        let last = self.order() - 1;
        let message = format!(
            "the entry {number} at row {row}, column {col} (from 0) is not in {self}, \
             whose elements are numbered 0 to {last}"
        );
        Error::new(ErrorKind::BadEntry, message)
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.ring() == other.ring()
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "GF({})", self.order())?;
        if self.is_conway() { Ok(()) } else { write!(f, " with the polynomial {}", self.polynomial_text()) }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads an order written as `9`, `3^2` or `2^61-1`, alone or in `GF(...)`.
impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let bare = text.trim().strip_prefix("GF(").and_then(|rest| rest.strip_suffix(')')).unwrap_or(text);
        let order = notation::leading_power(bare).filter(|(_, rest)| rest.trim().is_empty());
        Self::new(order.map(|(order, _)| order).ok_or_else(|| {
            Error::invalid(format!("'{text}' is not a field order below 2^64, such as 9, 3^2 or 2^61-1"))
        })?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Rng};

    #[test]
    fn an_order_may_be_written_as_a_field_is_named() {
        let order = |text: &str| text.parse::<Field>().map(|field| field.order()).ok();
        let written = ["GF(9)", " 3 ^ 2 ", "2^16+1", "GF(2^61 - 1)", "2^64-59"];
        assert_eq!(written.map(order), [9, 9, 65537, (1 << 61) - 1, u64::MAX - 58].map(Some));
        assert_eq!(["2^64", "2^2-5", "2^200-1", "2^-1", "8-1", "GF(9", "2^3-"].map(order), [None; 7]);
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
        for text in ["2^64", "", "x", "-3", "3^"] {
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
}
