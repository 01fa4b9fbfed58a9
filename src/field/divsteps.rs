//! Inverses modulo a prime of several words, by Bernstein and Yang's division steps.
//!
//! Two numbers f and g start as p and a. A step makes g even by adding the odd f, perhaps after a swap, and halves
//! it. In the end g is 0, and f is 1 or -1. The lowest words decide many steps, which then act on the whole numbers
//! as one matrix. That matrix also keeps up the cofactors, with which a gives f and g modulo p.

use super::{
    montgomery::{MAX_LIMBS, Montgomery},
    words::{add, is_zero, subtract},
};

/// The steps that are taken at once. The sizes in a row of their matrix add up to at most 2^62.
const STEPS: u32 = 62;

/// In two's complement, with a word for the sign. A cofactor grows by at most p / 2 with each matrix.
type Signed = [u64; MAX_LIMBS + 1];

type Transition = [[i64; 2]; 2];

/// Replaces a residue that is not zero by its inverse.
pub(super) fn invert(modulus: &Montgomery, a: &mut [u64]) {
    let len = a.len() + 1;
    let signed = |words: &[u64]| -> Signed { std::array::from_fn(|i| words.get(i).copied().unwrap_or(0)) };
    let prime = signed(modulus.prime());
    let (mut numbers, mut cofactors) = ([prime, signed(a)], [signed(&[]), signed(&[1])]);
    let (prime, mut delta) = (&prime[..len], 1);
    while !is_zero(&numbers[1][..len]) {
        let matrix = steps(&mut delta, numbers[0][0], numbers[1][0]);
        apply(matrix, &mut numbers, [0, 0], prime);
        // The multiples of p that make the new cofactors divisible by 2^62.
        let multiples = matrix.map(|[u, v]| {
            let low =
                cofactors[0][0].wrapping_mul(u as u64).wrapping_add(cofactors[1][0].wrapping_mul(v as u64));
            (low.wrapping_mul(modulus.minus_inverse()) << (64 - STEPS)) as i64 >> (64 - STEPS)
        });
        apply(matrix, &mut cofactors, multiples, prime);
    }

    let is_negative = |number: &[u64]| (number[len - 1] as i64) < 0;
    let inverse = &mut signed(&[])[..len];
    match is_negative(&numbers[0]) {
        true => subtract(inverse, &cofactors[0]),
        false => add(inverse, &cofactors[0]),
    };
    while !is_negative(inverse) {
        subtract(inverse, prime);
    }
    while is_negative(inverse) {
        add(inverse, prime);
    }
    a.copy_from_slice(&inverse[..len - 1]);
}

/// The matrix of the next steps, times 2^62. A swap is due when `delta` is positive.
fn steps(delta: &mut i64, mut f: u64, mut g: u64) -> Transition {
    let (mut of_f, mut of_g, mut left) = ([1i64, 0], [0i64, 1], STEPS);
    loop {
        let halvings = g.trailing_zeros().min(left);
        g >>= halvings;
        of_f = of_f.map(|entry| entry << halvings);
        *delta += i64::from(halvings);
        left -= halvings;
        if left == 0 {
            return [of_f, of_g];
        }
        if *delta > 0 {
            (f, g) = (g, f.wrapping_neg());
            (of_f, of_g) = (of_g, of_f.map(|entry| -entry));
            *delta = -*delta;
        }
        // The additions up to the next swap are made at once. Modulo 2^6, -1 / f is f (f^2 - 2).
        let bits = (1 - *delta).min(left.min(6).into());
        let multiple = g.wrapping_mul(f).wrapping_mul(f.wrapping_mul(f).wrapping_sub(2)) & ((1 << bits) - 1);
        g = g.wrapping_add(multiple.wrapping_mul(f));
        of_g = [0, 1].map(|i| of_g[i] + multiple as i64 * of_f[i]);
    }
}

/// Multiplies a pair of numbers by the matrix, adds multiples of the prime, and divides by 2^62.
#[inline(always)]
fn apply(matrix: Transition, pair: &mut [Signed; 2], multiples: [i64; 2], prime: &[u64]) {
    let top = prime.len() - 1;
    let (mut carries, mut previous) = ([0i128; 2], [0u64; 2]);
    for (i, &of_prime) in prime.iter().enumerate() {
        let [x, y] = [pair[0][i], pair[1][i]]
            .map(|word| if i == top { (word as i64).into() } else { i128::from(word) });
        for (row, [u, v]) in matrix.into_iter().enumerate() {
            let of_pair = i128::from(u) * x + i128::from(v) * y;
            let total = carries[row] + of_pair + i128::from(multiples[row]) * i128::from(of_prime);
            if i > 0 {
                pair[row][i - 1] = previous[row] >> STEPS | (total as u64) << (64 - STEPS);
            }
            (carries[row], previous[row]) = (total >> 64, total as u64);
        }
    }
    for row in 0..2 {
        pair[row][top] = previous[row] >> STEPS | (carries[row] as u64) << (64 - STEPS);
    }
}
