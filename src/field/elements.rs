//! Arithmetic on the numbers of single elements, in a field of any size.

use super::{
    Field, Natural, Ring, Wide,
    notation::Monomial,
    words::{fill_lane, lane},
};
use crate::{Error, ErrorKind, Result};

impl Field {
    #[inline]
    pub(crate) fn add(&self, a: &Natural, b: &Natural) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.add(a.word(), b.word()).into(),
            Ring::Wide(ring) => ring.add(a, b),
        }
    }

    #[inline]
    pub(crate) fn neg(&self, a: &Natural) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.neg(a.word()).into(),
            Ring::Wide(ring) => ring.neg(a),
        }
    }

    #[inline]
    pub(crate) fn mul(&self, a: &Natural, b: &Natural) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.mul(a.word(), b.word()).into(),
            Ring::Wide(ring) => ring.mul(a, b),
        }
    }

    /// The inverse of an element that is not zero.
    #[inline]
    pub(crate) fn inv(&self, a: &Natural) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.inv(a.word()).into(),
            Ring::Wide(ring) => ring.inv(a).expect("it is not zero"),
        }
    }

    /// In a narrow field, the exponent must be below 2^64 too.
    pub(crate) fn pow(&self, base: &Natural, exponent: &Natural) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.pow(base.word(), exponent.word()).into(),
            Ring::Wide(ring) => ring.pow(base, exponent),
        }
    }

    /// The element that a sum of monomials in x is, in an extension field.
    pub(crate) fn value_at_x(&self, monomials: &[Monomial]) -> Natural {
        let (mut digits, mut higher) = (vec![Natural::ZERO; self.degree()], Natural::ZERO);
        for Monomial { coefficient, exponent } in monomials {
            if let Some(digit) = digits.get_mut(*exponent as usize) {
                *digit = self.any_prime().add(digit, coefficient);
            } else {
                let power = self.pow(self.wide_characteristic(), &(*exponent).into());
                higher = self.add(&higher, &self.mul(coefficient, &power));
            }
        }
        self.add(&higher, &self.number(&digits))
    }

    pub(crate) fn minus_one(&self) -> Natural {
        self.any_prime().neg(&Natural::ONE)
    }

    /// The d coefficients of an element, from the constant on.
    pub(crate) fn digits(&self, number: &Natural) -> Vec<Natural> {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.digits(number.word()).map(Natural::from).collect(),
            Ring::Wide(ring) => ring.digits(number),
        }
    }

    /// The element with these first coefficients.
    pub(crate) fn number(&self, digits: &[Natural]) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.number(digits.iter().map(Natural::word)).into(),
            Ring::Wide(ring) => ring.number(digits),
        }
    }

    /// The element whose lane in each [line](Field::lines) a function gives.
    #[inline(always)]
    pub(crate) fn number_of_lanes(&self, in_line: impl Fn(usize) -> u64) -> Natural {
        match &self.0.ring {
            Ring::Narrow(ring) => ring.number((0..self.lines()).map(in_line)).into(),
            Ring::Wide(ring) => self.wide_number_of_lanes(ring, &in_line),
        }
    }

    fn wide_number_of_lanes(&self, ring: &Wide, in_line: &dyn Fn(usize) -> u64) -> Natural {
        let radix = &ring.radix;
        let mut unpacked = vec![0; radix.words()];
        for line in 0..self.lines() {
            fill_lane(&mut unpacked, radix.digit_bits.min(64), line, in_line(line));
        }
        radix.number(&unpacked)
    }

    /// Visits each line with the lane that an element has there.
    #[inline]
    pub(crate) fn for_lanes(&self, number: &Natural, mut visit: impl FnMut(usize, u64)) {
        let radix = match &self.0.ring {
            Ring::Narrow(ring) => {
                return ring.digits(number.word()).enumerate().for_each(|(line, digit)| visit(line, digit));
            }
            Ring::Wide(ring) => &ring.radix,
        };
        let unpacked = radix.unpacked(number);
        for line in 0..self.lines() {
            visit(line, lane(&unpacked, radix.digit_bits.min(64), line));
        }
    }

    /// The rest of a sentence about a number that is no element.
    pub(crate) fn numbering(&self) -> String {
        match self.wide_order().to_u64() {
            Some(order) => format!("numbered 0 to {}", order - 1),
            None => "numbered from 0 to one less than its order".into(),
        }
    }

    /// The error for a number that is no element, found at a position counted from 0.
    pub(crate) fn bad_entry(&self, number: &Natural, row: usize, col: usize) -> Error {
        let message = format!(
            "the entry {number} at row {row}, column {col} (from 0) is not in {self}, whose elements are {}",
            self.numbering()
        );
        Error::new(ErrorKind::BadEntry, message)
    }

    /// Refuses a wide field in a call that gives its elements as single words.
    #[inline]
    pub(crate) fn check_narrow(&self) -> Result<()> {
        if self.is_wide() {
            let name = self.name();
            return Err(Error::invalid(format!(
                "{name} has 2^64 elements or more; use the wide form of this call"
            )));
        }
        Ok(())
    }
}
