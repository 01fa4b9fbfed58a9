//! How a product in a wide extension field is made of products in small ones.
//!
//! The product of two elements, as polynomials, has a degree below 2d - 1. So its values at points whose minimal
//! polynomials have that total degree fix it, by the Chinese remainder theorem. Each such point is a *place*, and its
//! values lie in a small field. With enough points in GF(p), this is Toom's method.

use super::{
    Field, Natural,
    bilinear::{points, solve},
    conway,
};
use crate::Result;

pub(crate) struct Place {
    /// Where its values lie. Its degree is that of the place.
    pub field: Field,
    point: Natural,
    /// The minimal polynomial of the point.
    polynomial: Vec<Natural>,
    /// For each power of that field's generator, the polynomial of least degree that has it as its value.
    lifts: Vec<Vec<Natural>>,
}

impl Place {
    /// The place at one of 0, 1, -1, 2, -2 and so on, whose powers are small.
    fn rational(field: &Field, index: u64) -> Self {
        let size = Natural::from(index.div_ceil(2));
        let point = if index % 2 == 1 { size } else { field.neg(&size) };
        let polynomial = vec![field.neg(&point), Natural::ONE];
        Self { field: field.clone(), point, polynomial, lifts: vec![vec![Natural::ONE]] }
    }

    /// The place at a point that generates a narrow field.
    fn generating(field: &Field, point: u64) -> Self {
        let (ring, degree) = (field.ring(), field.degree());
        let power = |exponent: usize| Vec::from_iter(ring.digits(ring.pow(point, exponent as u64)));
        let unit = |index: usize| Vec::from_iter((0..degree).map(|i| u64::from(i == index)));
        let lifts = solve(ring.prime(), (0..degree).map(power).collect(), (0..degree).map(unit).collect());
        let lifts =
            Vec::from_iter(lifts.into_iter().map(|lift| lift.into_iter().map(Natural::from).collect()));
        let mut place = Self { field: field.clone(), point: point.into(), polynomial: Vec::new(), lifts };
        place.polynomial = place.lift(&ring.neg(ring.pow(point, degree as u64)).into());
        place.polynomial.push(Natural::ONE);
        place
    }

    /// The values of 1, x, x^2 and so on.
    pub fn powers(&self) -> impl Iterator<Item = Natural> {
        std::iter::successors(Some(Natural::ONE), |power| Some(self.field.mul(power, &self.point)))
    }

    /// By Horner's rule.
    fn value(&self, polynomial: &[Natural]) -> Natural {
        let step =
            |sum: Natural, coefficient| self.field.add(&self.field.mul(&sum, &self.point), coefficient);
        polynomial.iter().rev().fold(Natural::ZERO, step)
    }

    /// The polynomial of least degree with a value.
    fn lift(&self, value: &Natural) -> Vec<Natural> {
        let (prime, mut sum) = (self.field.any_prime(), vec![Natural::ZERO; self.field.degree()]);
        for (digit, lift) in self.field.digits(value).iter().zip(&self.lifts) {
            for (sum, coefficient) in sum.iter_mut().zip(lift) {
                *sum = prime.add(sum, &prime.mul(digit, coefficient));
            }
        }
        sum
    }
}

impl Field {
    /// Enough places for a wide extension field, of the least degrees.
    pub(crate) fn places(&self) -> Result<Vec<Place>> {
        let (prime_field, needed) = (self.prime_field()?, 2 * self.degree() - 1);
        let rational = 0..self.characteristic().min(needed as u64);
        let mut places = Vec::from_iter(rational.map(|index| Place::rational(&prime_field, index)));
        let mut total = places.len();
        for degree in 2.. {
            if total >= needed {
                break;
            }
            let (field, subfield) =
                (Self::new(self.characteristic().pow(degree))?, conway::field(*self.prime(), 1));
            for point in points(&subfield, field.ring()).take((needed - total).div_ceil(degree as usize)) {
                places.push(Place::generating(&field, point));
                total += field.degree();
            }
        }
        // The last place may have made some small ones needless.
        let mut surplus = total - needed;
        places.reverse();
        places.retain(|place| {
            surplus.checked_sub(place.field.degree()).inspect(|&left| surplus = left).is_none()
        });
        Ok(places)
    }

    /// For each coefficient of the value at each place, the element that it adds to the product.
    pub(crate) fn interpolation(&self, places: &[Place]) -> Vec<Natural> {
        let mut elements = Vec::new();
        for (i, (place, cofactor)) in places.iter().zip(self.cofactors(places)).enumerate() {
            let own = &place.field;
            let others = places.iter().enumerate().filter(|&(j, _)| j != i);
            let at_place = others
                .fold(Natural::ONE, |product, (_, other)| own.mul(&product, &place.value(&other.polynomial)));
            let mut value = own.inv(&at_place);
            for power in 0..own.degree() {
                if power > 0 {
                    value = own.mul(&value, own.wide_characteristic());
                }
                elements.push(self.mul(&self.number(&place.lift(&value)), &cofactor));
            }
        }
        elements
    }

    /// For each place, the product of the polynomials of all the others, as an element.
    fn cofactors(&self, places: &[Place]) -> Vec<Natural> {
        let polynomials = Vec::from_iter(places.iter().map(|place| self.number(&place.polynomial)));
        let (mut cofactors, mut before, mut after) = (Vec::new(), Natural::ONE, Natural::ONE);
        for polynomial in &polynomials {
            cofactors.push(before.clone());
            before = self.mul(&before, polynomial);
        }
        for (cofactor, polynomial) in cofactors.iter_mut().zip(&polynomials).rev() {
            *cofactor = self.mul(cofactor, &after);
            after = self.mul(&after, polynomial);
        }
        cofactors
    }
}
