//! Making fields from their orders and polynomials.

use std::{str::FromStr, sync::Mutex};

use super::{
    Field, Natural, Origin, Prime, Quotient, Ring, Wide, conway, integers, irreducible,
    montgomery::MAX_LIMBS, notation, order, primality,
};
use crate::{Error, ErrorKind, Result};

/// The fields made last, newest first. It is only ever tried, never waited for.
static RECENT: Mutex<Vec<Field>> = Mutex::new(Vec::new());
const RECENT_LIMIT: usize = 32;

fn not_a_field(reason: String) -> Error {
    Error::new(ErrorKind::NotAField, reason)
}

fn too_large() -> Error {
    not_a_field(
        "the field is too large: it may have up to 2^2048 elements, and a characteristic below 2^1024".into(),
    )
}

/// The characteristic and the degree of the field with so many elements.
fn prime_power(order: &Natural) -> Result<(Prime, usize)> {
    let refuse = |reason: String| Err(not_a_field(format!("no field has {order} elements: {reason}")));
    if let Some(order) = order.to_u64() {
        return match integers::prime_factors(order.max(1))[..] {
            [p] => Ok((p.into(), order.ilog(p) as usize)),
            [] => refuse("a field has at least 2".into()),
            [p, other, ..] => refuse(format!("{order} is not a prime power ({p} and {other} divide it)")),
        };
    }
    if order::is_too_large(&order.to_big()) {
        return Err(too_large());
    }
    let (base, degree) = primality::as_power(order);
    match primality::small_factor(&base.to_big()).filter(|&factor| base != u64::from(factor)) {
        Some(factor) => refuse(format!("that is not a prime power ({factor} and another prime divide it)")),
        None if base.words().len() > MAX_LIMBS => Err(too_large()),
        None if primality::is_prime(&base) => Ok((Prime::new(base), degree)),
        None => refuse("that is not a prime power".into()),
    }
}

impl Field {
    /// The field with `order` elements. Making a recently used field again costs a look-up.
    ///
    /// # Errors
    /// [`ErrorKind::NotAField`] unless `order` is a prime power.
    pub fn new(order: u64) -> Result<Self> {
        Self::wide(&order.into())
    }

    /// [`Field::new`] for up to 2^2048 elements, and a characteristic below 2^1024.
    ///
    /// From 2^64 elements on, the polynomial is Conway's only where GAP 4.12 tabulates it. Otherwise it is the monic
    /// irreducible one whose largest coefficient is least, and among those the one whose value at p is least. A
    /// characteristic of 2^64 or more must pass the Baillie-PSW test, as no known composite does.
    ///
    /// # Errors
    /// [`ErrorKind::NotAField`] unless `order` is a prime power within those limits.
    pub fn wide(order: &Natural) -> Result<Self> {
        let is_wanted = |field: &Self| field.wide_order() == order && field.has_usual_polynomial();
        Self::remembered(is_wanted, || {
            let (prime, degree) = prime_power(order)?;
            let (ring, origin) = match (order.to_u64(), prime.word()) {
                (Some(_), Some(&modulus)) => (Ring::Narrow(conway::field(modulus, degree)), Origin::Conway),
                _ => match conway::tabulated(&prime, degree) {
                    Some(lower) => (Ring::Wide(Wide::new(&prime, lower).into()), Origin::Conway),
                    None => (Ring::Wide(irreducible::least(&prime, degree).into()), Origin::Least),
                },
            };
            Ok(Self::build(prime, ring, origin))
        })
    }

    /// GF(p)[x] modulo a monic polynomial, whose coefficients run from the constant to the leading 1.
    ///
    /// # Errors
    /// [`ErrorKind::NotAField`] unless p is prime, the polynomial is irreducible, and the field has
    /// at most 2^2048 elements. Also if the polynomial is not monic or a coefficient is p or more.
    pub fn with_polynomial(p: u64, coefficients: &[u64]) -> Result<Self> {
        let coefficients =
            coefficients.iter().take(order::MAX_BITS + 2).map(|&coefficient| coefficient.into());
        Self::with_wide_polynomial(&p.into(), &Vec::from_iter(coefficients))
    }

    /// [`Field::with_polynomial`] for any characteristic below 2^1024.
    ///
    /// # Errors
    /// As there.
    pub fn with_wide_polynomial(p: &Natural, coefficients: &[Natural]) -> Result<Self> {
        let degree = coefficients.len().saturating_sub(1);
        let is_wanted = |field: &Self| {
            (field.wide_characteristic(), field.degree()) == (p, degree)
                && match coefficients {
                    [constant, leading] => constant < p && *leading == 1,
                    _ => field.wide_polynomial() == coefficients,
                }
        };
        Self::remembered(is_wanted, || {
            let order = order::power(&p.to_big(), degree as u64);
            if p.words().len() > MAX_LIMBS || order::is_too_large(&order) {
                return Err(too_large());
            }
            if !primality::is_prime(p) {
                return Err(not_a_field(format!("the characteristic {p} is not prime")));
            }
            let Some((leading, lower)) = coefficients.split_last().filter(|_| degree > 0) else {
                return Err(not_a_field(format!("a polynomial of degree 0 over GF({p}) gives no field")));
            };
            if *leading != 1 || lower.iter().any(|coefficient| coefficient >= p) {
                return Err(Error::invalid(format!(
                    "the coefficients {coefficients:?} must be below {p} and end in 1"
                )));
            }
            let order = Natural::from_big(&order);
            let reducible = || {
                not_a_field(format!(
                    "the polynomial {} is reducible over GF({p})",
                    notation::text(coefficients)
                ))
            };
            match (degree, order.to_u64()) {
                (1, _) => Self::wide(&order),
                (_, Some(order)) => Self::new(order)?.with_narrow_lower(lower).ok_or_else(reducible),
                _ => Self::with_wide_lower(Prime::new(p.clone()), lower).ok_or_else(reducible),
            }
        })
    }

    /// The field of this one's order whose polynomial has these coefficients below its leading 1, if it is one.
    fn with_narrow_lower(self, lower: &[Natural]) -> Option<Self> {
        let modulus = *self.prime();
        let ring = Quotient::new(modulus, lower.len(), self.ring().number(lower.iter().map(Natural::word)));
        if ring == *self.ring() {
            return Some(self);
        }
        ring.is_field().then(|| Self::build(modulus.get().into(), Ring::Narrow(ring), Origin::Given))
    }

    /// The same for a wide field.
    fn with_wide_lower(prime: Prime, lower: &[Natural]) -> Option<Self> {
        let is_conway = conway::tabulated(&prime, lower.len()).is_some_and(|own| own == lower);
        let (ring, origin) =
            (Wide::new(&prime, lower.into()), if is_conway { Origin::Conway } else { Origin::Given });
        (is_conway || irreducible::is_field(&ring))
            .then(|| Self::build(prime, Ring::Wide(ring.into()), origin))
    }

    /// The field with `order` elements and a polynomial that is written out, as `x^8+x^4+x^3+x+1`, or
    /// given by its value at p, as `283` or `0x11B`.
    ///
    /// # Errors
    /// If the text is no polynomial of the field's degree, and as for [`Field::with_polynomial`].
    pub fn with_polynomial_text(order: u64, text: &str) -> Result<Self> {
        Self::with_wide_polynomial_text(&order.into(), text)
    }

    /// [`Field::with_polynomial_text`] for an order of any size.
    ///
    /// # Errors
    /// As there, and as for [`Field::wide`].
    pub fn with_wide_polynomial_text(order: &Natural, text: &str) -> Result<Self> {
        let (prime, degree) = prime_power(order)?;
        if let Some(found) = notation::coefficients(text, &prime).filter(|found| found.len() == degree + 1) {
            return Self::with_wide_polynomial(prime.get(), &found);
        }
        let (shown, usual) = (text.escape_debug(), Self::wide(order)?);
        Err(Error::invalid(format!(
            "'{shown}' is not a polynomial of degree {degree} for {}, such as {}",
            usual.name(),
            usual.polynomial_text()
        )))
    }

    fn remembered(is_wanted: impl Fn(&Self) -> bool, make: impl FnOnce() -> Result<Self>) -> Result<Self> {
        if let Ok(recent) = RECENT.try_lock()
            && let Some(field) = recent.iter().find(|field| is_wanted(field))
        {
            return Ok(field.clone());
        }
        let field = make()?;
        if let Ok(mut recent) = RECENT.try_lock() {
            recent.retain(|other| *other != field || other.0.origin != field.0.origin);
            recent.truncate(RECENT_LIMIT - 1);
            recent.insert(0, field.clone());
        }
        Ok(field)
    }
}

/// Reads an order written as `9`, `3^2`, `2^61-1`, `0x10001` or `(2^64-2^32+1)^2`, alone or in `GF(...)`.
impl FromStr for Field {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::wide(&order::parse(text)?)
    }
}
