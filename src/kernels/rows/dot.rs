//! Dot products of packed rows, for products with very few columns.

use bytemuck::{Pod, cast_slice};

use crate::{
    field::{Modulus, WideSum},
    kernels::{
        isa::{Cpu, routine},
        view::low_bits,
    },
};

routine!(RowDot);

impl Cpu {
    /// The sum of the products of corresponding entries, as far as both rows reach.
    pub fn dot(self, modulus: &Modulus, a: &[u64], b: &[u64]) -> u64 {
        let pairs = a.iter().zip(b);
        self.enter::<RowDot, _>(
            #[inline(always)]
            || match modulus.lane_bits() {
                1 => (pairs.fold(0, |sum, (a, b)| sum ^ a & b).count_ones() & 1).into(),
                2 => {
                    let count =
                        |(a, &b): (&u64, &u64)| (a & b).count_ones() + 2 * (a & negate_trits(b)).count_ones();
                    pairs.map(|pair| u64::from(count(pair))).sum::<u64>() % 3
                }
                4 => small_dot::<4>(modulus, a, b),
                8 => small_dot::<8>(modulus, a, b),
                16 => small_dot::<16>(modulus, a, b),
                32 => wide_dot::<u32>(modulus, a, b),
                _ => wide_dot::<u64>(modulus, a, b),
            },
        )
    }
}

#[inline(always)]
fn small_dot<const BITS: usize>(modulus: &Modulus, a: &[u64], b: &[u64]) -> u64 {
    let lane = |word: u64, i: usize| word >> (i * BITS) & low_bits(BITS);
    let mut total = 0;
    // A word adds less than 2^34.
    for (a, b) in a.chunks(1 << 24).zip(b.chunks(1 << 24)) {
        for (&a, &b) in a.iter().zip(b) {
            for i in 0..64 / BITS {
                total += lane(a, i) * lane(b, i);
            }
        }
        total = modulus.reduce(total);
    }
    total
}

#[inline(always)]
fn wide_dot<T: Pod + Into<u64>>(modulus: &Modulus, a: &[u64], b: &[u64]) -> u64 {
    let mut sum = WideSum::default();
    for (&a, &b) in cast_slice::<u64, T>(a).iter().zip(cast_slice::<u64, T>(b)) {
        sum.add_product(a.into(), b.into());
    }
    sum.reduce(modulus)
}

#[inline(always)]
fn negate_trits(word: u64) -> u64 {
    const EVEN: u64 = 0x5555_5555_5555_5555;
    (word & EVEN) << 1 | word >> 1 & EVEN
}
