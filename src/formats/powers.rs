//! The powers of x, for the formats that hold logarithms.

use crate::{Field, Natural};

/// The largest field for which GAP and the C MeatAxe use logarithms.
pub(super) const MAX_ORDER: u64 = 1 << 16;

/// The powers of an element. A small field has them at hand.
pub(super) struct Powers {
    field: Field,
    root: Natural,
    first: Vec<u64>,
}

impl Powers {
    pub fn of(field: &Field, root: Natural) -> Self {
        let next = |&power: &u64| Some(field.ring().mul(power, root.word()));
        let count = if field.order() <= MAX_ORDER { field.order() as usize } else { 0 };
        Self { first: std::iter::successors(Some(1), next).take(count).collect(), field: field.clone(), root }
    }

    /// The power with an exponent, unless that is longer than the field's numbers.
    #[inline]
    pub fn get(&self, exponent: &Natural) -> Option<Natural> {
        let at_hand = self.first.get(exponent.saturated() as usize).map(|&power| power.into());
        at_hand.or_else(|| {
            (exponent.words().len() <= self.field.words()).then(|| self.field.pow(&self.root, exponent))
        })
    }
}

/// The element number of x. In a prime field that is the least primitive root, which a wide one does not know.
pub(super) fn x(field: &Field) -> Option<Natural> {
    match field.degree() {
        1 => (!field.is_wide()).then(|| field.ring().generator().into()),
        _ => Some(field.wide_characteristic().clone()),
    }
}

/// The numbers of x^0 to x^(q-2). The polynomial must be primitive.
pub(super) fn powers(field: &Field) -> Vec<u16> {
    assert!(field.order() <= MAX_ORDER);
    let all = Powers::of(field, field.ring().generator().into()).first;
    all.into_iter().take(field.order() as usize - 1).map(|power| power as u16).collect()
}

/// The logarithm of each element number, with `u16::MAX` for zero.
pub(super) fn logarithms(field: &Field) -> Vec<u16> {
    let mut logarithms = vec![u16::MAX; field.order() as usize];
    for (log, power) in powers(field).into_iter().enumerate() {
        logarithms[usize::from(power)] = log as u16;
    }
    logarithms
}
