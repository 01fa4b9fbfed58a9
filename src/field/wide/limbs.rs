//! GF(p^d) with whole words for each coefficient, by Montgomery's arithmetic. The degree may be 1.

use crate::field::{
    montgomery::{MAX_LIMBS, Montgomery},
    words::significant,
};

pub(super) struct Limbs {
    pub modulus: Montgomery,
    degree: usize,
    /// The coefficients of x^d as factors, up to the last that is not zero.
    wrap: Vec<u64>,
}

impl Limbs {
    pub fn new(modulus: Montgomery, degree: usize, wrap: &[u64]) -> Self {
        let mut wrap = wrap[..significant(wrap).len().next_multiple_of(modulus.limbs())].to_vec();
        modulus.make_factors(&mut wrap, &mut vec![0; degree * modulus.sum_words()]);
        Self { modulus, degree, wrap }
    }

    pub fn sum_words(&self) -> usize {
        (2 * self.degree - 1) * self.modulus.sum_words()
    }

    pub fn reduce(&self, sums: &mut [u64], row: &mut [u64]) {
        let Self { ref modulus, degree, ref wrap } = *self;
        if degree == 1 {
            return modulus.reduce(sums, row);
        }
        let (width, top) = (modulus.sum_words(), &mut [0; MAX_LIMBS][..modulus.limbs()]);
        for (sum, element) in sums.chunks_mut(self.sum_words()).zip(row.chunks_mut(degree * modulus.limbs()))
        {
            for shift in (0..degree - 1).rev() {
                modulus.reduce(&mut sum[(degree + shift) * width..], top);
                modulus.add_products(&mut sum[shift * width..], top, wrap);
            }
            modulus.reduce(sum, element);
        }
    }
}
