//! The powers of x, for the formats that hold logarithms.

use crate::Field;

/// The largest field for which GAP and the C MeatAxe use logarithms.
pub(super) const MAX_ORDER: u64 = 1 << 16;

/// The powers of an element. A small field has them at hand.
pub(super) struct Powers {
    field: Field,
    root: u64,
    first: Vec<u64>,
}

impl Powers {
    pub fn of(field: &Field, root: u64) -> Self {
        let all = std::iter::successors(Some(1), |&power| Some(field.ring().mul(power, root)));
        let count = if field.order() <= MAX_ORDER { field.order() as usize } else { 0 };
        Self { first: all.take(count).collect(), field: field.clone(), root }
    }

    #[inline]
    pub fn get(&self, exponent: u64) -> u64 {
        self.first
            .get(exponent as usize)
            .copied()
            .unwrap_or_else(|| self.field.ring().pow(self.root, exponent))
    }
}

/// The element number of x. In a prime field that is the least primitive root.
pub(super) fn x(field: &Field) -> u64 {
    if field.degree() > 1 { field.characteristic() } else { field.ring().generator() }
}

/// The numbers of x^0 to x^(q-2). The polynomial must be primitive.
pub(super) fn powers(field: &Field) -> Vec<u16> {
    assert!(field.order() <= MAX_ORDER);
    let all = Powers::of(field, field.ring().generator()).first;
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
