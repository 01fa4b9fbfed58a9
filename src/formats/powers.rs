//! The powers of x in a small field, for the formats that hold logarithms.

use crate::Field;

/// The largest field for which GAP and the C MeatAxe use logarithms.
pub(super) const MAX_ORDER: u64 = 1 << 16;

/// The numbers of x^0 to x^(q-2). In a prime field, x is the least primitive root.
pub(super) fn powers(field: &Field) -> Vec<u16> {
    assert!(field.order() <= MAX_ORDER);
    let (ring, x) = (field.ring(), field.ring().generator());
    let all = std::iter::successors(Some(1), |&power| Some(ring.mul(x, power)));
    all.take(field.order() as usize - 1).map(|power| power as u16).collect()
}

/// The logarithm of each element number, with `u16::MAX` for zero.
pub(super) fn logarithms(field: &Field) -> Vec<u16> {
    let mut logarithms = vec![u16::MAX; field.order() as usize];
    for (log, power) in powers(field).into_iter().enumerate() {
        logarithms[usize::from(power)] = log as u16;
    }
    logarithms
}
