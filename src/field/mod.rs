//! Finite fields.
//!
//! GF(p^d) is GF(p)[x] modulo a polynomial of degree d. A field is *narrow* if it has fewer than 2^64 elements, and
//! *wide* if not. A prime is *large* from 2^64 on. Everything outside this module sees an element either as its
//! number, which is a [`Natural`], or as its lanes in the lines of a matrix.

mod bilinear;
mod circuit;
mod construct;
mod conway;
pub(crate) mod cyclotomic;
mod divsteps;
mod elements;
mod integers;
mod irreducible;
mod logs;
mod modulus;
mod montgomery;
mod natural;
pub(crate) mod notation;
pub(crate) mod order;
mod places;
mod primality;
mod prime;
mod quotient;
#[cfg(test)]
mod tests;
pub(crate) mod wide;
pub(crate) mod words;

use std::{any::Any, fmt, sync::Arc};

use once_cell::race::OnceBox;

use crate::Result;
pub use natural::Natural;
pub(crate) use {
    bilinear::Formula,
    circuit::{Circuit, Term},
    integers::is_prime,
    logs::Logs,
    modulus::{Modulus, WideSum},
    montgomery::{MAX_LIMBS, Montgomery},
    places::Place,
    prime::Prime,
    quotient::Quotient,
    wide::{Wide, WideRows},
};

/// The finite field GF(q). Cloning is cheap.
///
/// For q = p^d, the element c0 + c1 x + ... + c(d-1) x^(d-1) has the *number*
/// c0 + c1 p + ... + c(d-1) p^(d-1), where x is a root of the field's polynomial. Below 2^64 elements, that is
/// Conway's unless another is given, and x is GAP's `Z(q)`.
///
/// A field of 2^64 elements or more is *wide*. The calls with that word in their names take and give numbers as
/// [`Natural`]s, and serve every field. Those that give an element as a `u64` refuse a wide one.
#[derive(Clone)]
pub struct Field(Arc<Tables>);

/// The lazy parts are set by racing, not locking, so a `fork` can never inherit a held lock.
struct Tables {
    order: Natural,
    prime: Prime,
    degree: usize,
    lines: usize,
    lane_bits: usize,
    ring: Ring,
    origin: Origin,
    formula: OnceBox<Formula>,
    logs: OnceBox<Logs>,
    for_products: OnceBox<Box<dyn Any + Send + Sync>>,
}

#[derive(PartialEq)]
enum Ring {
    Narrow(Quotient),
    Wide(Box<Wide>),
}

/// Where the polynomial comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Origin {
    Conway,
    Least,
    Given,
}

impl Field {
    fn build(prime: Prime, ring: Ring, origin: Origin) -> Self {
        let (order, degree) = match &ring {
            Ring::Narrow(ring) => (ring.order().into(), ring.degree()),
            Ring::Wide(ring) => {
                let degree = ring.radix.degree;
                (Natural::from_big(&prime.get().to_big().pow(degree as u32)), degree)
            }
        };
        Self(Arc::new(Tables {
            order,
            degree,
            lines: degree * prime.limbs(),
            lane_bits: prime.word().map_or(64, Modulus::lane_bits),
            prime,
            ring,
            origin,
            formula: OnceBox::new(),
            logs: OnceBox::new(),
            for_products: OnceBox::new(),
        }))
    }

    /// A narrow field again, with tables and a reference count of its own.
    pub(crate) fn unshared(&self) -> Self {
        Self::build(self.0.prime.clone(), Ring::Narrow(self.ring().clone()), self.0.origin)
    }

    /// Whether the polynomial is Conway's, as it is in the files of GAP and the MeatAxe. A prime field needs none.
    pub fn is_conway(&self) -> bool {
        self.0.origin == Origin::Conway
    }

    /// Whether the polynomial was not given, or is Conway's.
    pub(crate) fn has_usual_polynomial(&self) -> bool {
        self.0.origin != Origin::Given
    }

    /// Whether the field has 2^64 elements or more.
    #[inline]
    pub fn is_wide(&self) -> bool {
        matches!(self.0.ring, Ring::Wide(_))
    }

    /// The coefficients of the polynomial, from the constant to the leading 1. For a prime field
    /// it is x minus the least primitive root. There are none if the characteristic is 2^64 or more.
    pub fn polynomial(&self) -> Vec<u64> {
        let coefficients = self.wide_polynomial().into_iter().filter(|_| self.0.prime.word().is_some());
        coefficients.map(|coefficient| coefficient.word()).collect()
    }

    /// [`Field::polynomial`] for any characteristic. That of a wide prime field is x.
    pub fn wide_polynomial(&self) -> Vec<Natural> {
        let ring = match &self.0.ring {
            Ring::Narrow(ring) => ring,
            Ring::Wide(ring) => return ring.polynomial(),
        };
        let wrap = if self.degree() == 1 { &[ring.generator()] } else { ring.wrap() };
        wrap.iter().map(|&c| ring.prime().neg(c)).chain([1]).map(Natural::from).collect()
    }

    /// The polynomial as people write it, such as `x^2+2*x+2`.
    pub fn polynomial_text(&self) -> String {
        notation::text(&self.wide_polynomial())
    }

    /// The number of elements, q. For a wide field it is `u64::MAX`, which is the order of no field.
    #[inline]
    pub fn order(&self) -> u64 {
        self.0.order.saturated()
    }

    /// The number of elements of any field.
    #[inline]
    pub fn wide_order(&self) -> &Natural {
        &self.0.order
    }

    /// The characteristic, p. From 2^64 on it is `u64::MAX`, which is no prime.
    #[inline]
    pub fn characteristic(&self) -> u64 {
        self.wide_characteristic().saturated()
    }

    /// The characteristic of any field.
    #[inline]
    pub fn wide_characteristic(&self) -> &Natural {
        self.0.prime.get()
    }

    /// The degree over the prime field, d.
    #[inline]
    pub fn degree(&self) -> usize {
        self.0.degree
    }

    /// The words of 64 bits that hold any element number. That is 1 up to 2^64 elements.
    pub fn words(&self) -> usize {
        // The largest number has a bit less than the order only in characteristic 2.
        (self.0.order.bits() - usize::from(self.characteristic() == 2)).div_ceil(64)
    }

    /// The name without the polynomial: `GF(9)`, and for a wide extension field `GF(2^128)`.
    pub fn name(&self) -> String {
        match self.is_wide() && self.degree() > 1 {
            true => format!("GF({}^{})", self.wide_characteristic(), self.degree()),
            false => format!("GF({})", self.wide_order()),
        }
    }

    /// The lines that a row of a matrix is stored in: one for each word of each coefficient.
    #[inline]
    pub(crate) fn lines(&self) -> usize {
        self.0.lines
    }

    /// The bits that an entry has in each line: 1, 2, 4, 8, 16, 32 or 64.
    #[inline]
    pub(crate) fn lane_bits(&self) -> usize {
        self.0.lane_bits
    }

    /// The characteristic, which must not be large.
    #[inline]
    pub(crate) fn prime(&self) -> &Modulus {
        self.0.prime.word().expect("the characteristic is below 2^64")
    }

    /// The characteristic, if the field is narrow.
    #[inline]
    pub(crate) fn narrow_prime(&self) -> Option<&Modulus> {
        self.0.prime.word().filter(|_| !self.is_wide())
    }

    #[inline]
    pub(crate) fn any_prime(&self) -> &Prime {
        &self.0.prime
    }

    pub(crate) fn prime_field(&self) -> Result<Self> {
        if self.degree() == 1 { Ok(self.clone()) } else { Self::wide(self.wide_characteristic()) }
    }

    /// The arithmetic of a field that must be narrow.
    #[inline]
    pub(crate) fn ring(&self) -> &Quotient {
        let Ring::Narrow(ring) = &self.0.ring else { unreachable!("the field is narrow") };
        ring
    }

    /// The arithmetic of the field, if it is wide.
    #[inline]
    pub(crate) fn wide_ring(&self) -> Option<&Wide> {
        if let Ring::Wide(ring) = &self.0.ring { Some(ring) } else { None }
    }

    /// How one product in a narrow field is made of products in the prime field.
    pub(crate) fn formula(&self) -> &Formula {
        self.0.formula.get_or_init(|| Box::new(Formula::new(self.ring())))
    }

    /// What a higher layer has worked out for the products in a wide field. A field has one such type.
    pub(crate) fn for_products<T: Any + Send + Sync>(&self, make: impl FnOnce() -> Result<T>) -> Result<&T> {
        let boxed = || make().map(|value| Box::new(Box::new(value) as Box<dyn Any + Send + Sync>));
        Ok(self.0.for_products.get_or_try_init(boxed)?.downcast_ref().expect("a field has one such type"))
    }

    /// The logarithm tables of a small extension field.
    pub(crate) fn logs(&self) -> Option<&Logs> {
        let small = self.degree() > 1 && self.order() <= Logs::MAX_ORDER;
        small.then(|| self.0.logs.get_or_init(|| Box::new(Logs::new(self.ring()))))
    }
}

impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || self.0.ring == other.0.ring
    }
}

impl Eq for Field {}

impl fmt::Display for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.name())?;
        if self.is_conway() { Ok(()) } else { write!(f, " with the polynomial {}", self.polynomial_text()) }
    }
}

impl fmt::Debug for Field {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
