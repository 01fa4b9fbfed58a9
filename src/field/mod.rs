//! Finite fields with fewer than 2^64 elements.
//!
//! GF(p^d) is GF(p)[x] modulo the Conway polynomial of degree d. Everything outside this module
//! sees an element either as its number or as its d coefficients.

mod bilinear;
mod conway;
mod integers;
mod logs;
mod modulus;
mod quotient;

use std::{
    fmt,
    str::FromStr,
    sync::{Arc, Mutex},
};

use once_cell::race::OnceBox;

use crate::{Error, ErrorKind, Result};
pub(crate) use {
    bilinear::{Formula, Term},
    logs::Logs,
    modulus::{Modulus, WideSum},
    quotient::Quotient,
};

/// The finite field GF(q). Cloning is cheap.
///
/// For q = p^d, the element c0 + c1 x + ... + c(d-1) x^(d-1) has the *number*
/// c0 + c1 p + ... + c(d-1) p^(d-1), where x is a root of the Conway polynomial (GAP's `Z(q)`).
#[derive(Clone)]
pub struct Field(Arc<Tables>);

/// The lazy parts are set by racing, not locking, so a `fork` can never inherit a held lock.
struct Tables {
    order: u64,
    ring: Quotient,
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
        if let Ok(recent) = RECENT.try_lock()
            && let Some(field) = recent.iter().find(|field| field.order() == order)
        {
            return Ok(field.clone());
        }
        let field = Self::build(order)?;
        if let Ok(mut recent) = RECENT.try_lock() {
            recent.truncate(RECENT_LIMIT - 1);
            recent.insert(0, field.clone());
        }
        Ok(field)
    }

    fn build(order: u64) -> Result<Self> {
        let reason = match integers::prime_factors(order.max(1))[..] {
            [p] => {
                let ring = conway::field(Modulus::new(p), order.ilog(p) as usize);
                let (formula, logs) = (OnceBox::new(), OnceBox::new());
                return Ok(Self(Arc::new(Tables { order, ring, formula, logs })));
            }
            [] => "a field has at least 2".to_string(),
            [p, other, ..] => format!("{order} is not a prime power ({p} and {other} divide it)"),
        };
        Err(Error::new(ErrorKind::NotAField, format!("no field has {order} elements: {reason}")))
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
        write!(f, "GF({})", self.order())
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// Reads an order written as `9` or `3^2`.
impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (base, exponent) = text.split_once('^').unwrap_or((text, "1"));
        let base = base.trim().parse::<u64>().ok();
        let order = base.and_then(|base| base.checked_pow(exponent.trim().parse().ok()?));
        Self::new(order.ok_or_else(|| {
            Error::invalid(format!("'{text}' is not a field order below 2^64, such as 9 or 3^2"))
        })?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{self, Rng};

    #[test]
    fn refuses_orders_that_are_not_prime_powers() {
        for order in [0, 1, 6, 561, 3215031751, u64::MAX] {
            let error = Field::new(order).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::NotAField);
            assert!(error.to_string().contains(&format!("no field has {order} elements")));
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
