//! Linear combinations and dot products of packed rows, for everything that is not worth packing.

use bytemuck::{Pod, cast_slice, cast_slice_mut};

use super::{
    Cpu,
    rounding::{Reducer, exact_f64},
    view::low_bits,
};
use crate::field::{Modulus, WideSum};

/// A factor and the row that it multiplies.
pub(crate) type Multiple<'a> = (u64, &'a [u64]);

/// The terms summed between reductions, the old row aside. The accumulators below have room for
/// 256: 256 * 15^2 < 2^16, 256 * 255^2 < 2^24, and 256 * 65535^2 < 2^40.
const MAX_TERMS: usize = 255;

/// The low bit of each GF(3) entry.
const EVEN: u64 = 0x5555_5555_5555_5555;

impl Cpu {
    /// Sets `out` to `own * out` plus the terms, whose rows are at least as long.
    /// With `own` zero, `out` may hold anything.
    pub fn combine(self, modulus: &Modulus, out: &mut [u64], mut own: u64, mut terms: &[Multiple]) {
        loop {
            let now;
            (now, terms) = terms.split_at(terms.len().min(MAX_TERMS));
            match modulus.lane_bits() {
                1 => self.combine_as(Bits, out, own, now),
                2 => self.combine_as(Trits, out, own, now),
                4 => self.combine_as(Quarters(Nibbles::new(modulus)), out, own, now),
                8 => self.combine_as(Quarters(Bytes(Reducer::new(modulus.get()))), out, own, now),
                16 => self.combine_as(Quarters(Shorts(Reducer::new(modulus.get()))), out, own, now),
                32 => self.combine_as(Halves(Reducer::new(modulus.get())), out, own, now),
                _ => self.combine_as(Words(modulus), out, own, now),
            }
            if terms.is_empty() {
                return;
            }
            own = 1;
        }
    }

    #[inline(never)]
    fn combine_as<L: Lanes>(self, lanes: L, out: &mut [u64], own: u64, terms: &[Multiple]) {
        self.enter(
            #[inline(always)]
            || {
                let mut done = 0;
                if L::WIDE {
                    done = chunks::<L, 32>(&lanes, out, done, own, terms);
                }
                done = chunks::<L, 8>(&lanes, out, done, own, terms);
                chunks::<L, 1>(&lanes, out, done, own, terms);
            },
        );
    }

    /// The sum of the products of corresponding entries, as far as both rows reach.
    pub fn dot(self, modulus: &Modulus, a: &[u64], b: &[u64]) -> u64 {
        let pairs = a.iter().zip(b);
        self.enter(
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

/// Combines as many whole chunks of `W` words as follow `start`, and returns where they end.
#[inline(always)]
fn chunks<L: Lanes, const W: usize>(
    lanes: &L,
    out: &mut [u64],
    start: usize,
    own: u64,
    terms: &[Multiple],
) -> usize {
    let mut at = start;
    for out in out[start..].as_chunks_mut::<W>().0 {
        let mut sums = [[0; W]; 4];
        if own != 0 {
            lanes.add(&mut sums, out, own);
        }
        for &(factor, row) in terms {
            lanes.add(&mut sums, row[at..].first_chunk().expect("the rows are long enough"), factor);
        }
        lanes.finish(&sums, out);
        at += W;
    }
    at
}

/// Unreduced sums for `W` words of entries. Each kind of entry uses as many rows as it needs.
type Sums<const W: usize> = [[u64; W]; 4];

/// Arithmetic on entries of one width, in loops of fixed length that the compiler vectorises.
trait Lanes {
    /// Whether the sums of 32 words fit in registers.
    const WIDE: bool = false;
    /// Adds a non-zero multiple.
    fn add<const W: usize>(&self, sums: &mut Sums<W>, words: &[u64; W], factor: u64);
    fn finish<const W: usize>(&self, sums: &Sums<W>, out: &mut [u64; W]);
}

struct Bits;

impl Lanes for Bits {
    const WIDE: bool = true;

    #[inline(always)]
    fn add<const W: usize>(&self, sums: &mut Sums<W>, words: &[u64; W], _factor: u64) {
        (0..W).for_each(|i| sums[0][i] ^= words[i]);
    }

    #[inline(always)]
    fn finish<const W: usize>(&self, sums: &Sums<W>, out: &mut [u64; W]) {
        *out = sums[0];
    }
}

#[inline(always)]
fn negate_trits(word: u64) -> u64 {
    (word & EVEN) << 1 | word >> 1 & EVEN
}

/// The sums are the planes "is 1" and "is 2" in the even bits, with rubbish in the odd ones.
struct Trits;

impl Lanes for Trits {
    const WIDE: bool = true;

    #[inline(always)]
    fn add<const W: usize>(&self, sums: &mut Sums<W>, words: &[u64; W], factor: u64) {
        let negate = (factor - 1) & 1;
        for i in 0..W {
            let (a1, a2, b1, b2) = (sums[0][i], sums[1][i], words[i] >> negate, words[i] >> (1 - negate));
            let differ = (a1 | b2) ^ (a2 | b1);
            (sums[0][i], sums[1][i]) = ((a2 | b2) ^ differ, (a1 | b1) ^ differ);
        }
    }

    #[inline(always)]
    fn finish<const W: usize>(&self, sums: &Sums<W>, out: &mut [u64; W]) {
        (0..W).for_each(|i| out[i] = sums[0][i] & EVEN | (sums[1][i] & EVEN) << 1);
    }
}

/// An integer that holds four entries, and so has room for sums of products of one.
trait Quad {
    type Int: Pod;
    fn add(sum: Self::Int, entries: Self::Int, which: usize, factor: u64) -> Self::Int;
    fn finish(&self, sums: [Self::Int; 4]) -> Self::Int;
}

struct Quarters<Q>(Q);

impl<Q: Quad> Lanes for Quarters<Q> {
    #[inline(always)]
    fn add<const W: usize>(&self, sums: &mut Sums<W>, words: &[u64; W], factor: u64) {
        for (which, sums) in sums.iter_mut().enumerate() {
            for (sum, &entries) in cast_slice_mut(sums).iter_mut().zip(cast_slice(words)) {
                *sum = Q::add(*sum, entries, which, factor);
            }
        }
    }

    #[inline(always)]
    fn finish<const W: usize>(&self, sums: &Sums<W>, out: &mut [u64; W]) {
        let [a, b, c, d] = sums.each_ref().map(|sums| cast_slice::<u64, Q::Int>(sums));
        for (i, out) in cast_slice_mut(out).iter_mut().enumerate() {
            *out = self.0.finish([a[i], b[i], c[i], d[i]]);
        }
    }
}

struct Nibbles {
    m: u16,
    reciprocal: u16,
}

impl Nibbles {
    fn new(modulus: &Modulus) -> Self {
        Self { m: modulus.get() as u16, reciprocal: modulus.div_rem(1 << 16).0 as u16 }
    }

    #[inline(always)]
    fn reduce(&self, x: u16) -> u16 {
        let rest = x.wrapping_sub((((x as u32 * self.reciprocal as u32) >> 16) as u16).wrapping_mul(self.m));
        rest.min(rest.wrapping_sub(self.m))
    }
}

impl Quad for Nibbles {
    type Int = u16;

    #[inline(always)]
    fn add(sum: u16, entries: u16, which: usize, factor: u64) -> u16 {
        sum.wrapping_add((entries >> (4 * which) & 15).wrapping_mul(factor as u16))
    }

    #[inline(always)]
    fn finish(&self, [a, b, c, d]: [u16; 4]) -> u16 {
        self.reduce(a) | self.reduce(b) << 4 | self.reduce(c) << 8 | self.reduce(d) << 12
    }
}

struct Bytes(Reducer);

impl Quad for Bytes {
    type Int = u32;

    #[inline(always)]
    fn add(sum: u32, entries: u32, which: usize, factor: u64) -> u32 {
        sum.wrapping_add((entries >> (8 * which) & 0xff) * factor as u8 as u32)
    }

    #[inline(always)]
    fn finish(&self, [a, b, c, d]: [u32; 4]) -> u32 {
        self.0.reduce32(a) | self.0.reduce32(b) << 8 | self.0.reduce32(c) << 16 | self.0.reduce32(d) << 24
    }
}

struct Shorts(Reducer);

impl Quad for Shorts {
    type Int = u64;

    #[inline(always)]
    fn add(sum: u64, entries: u64, which: usize, factor: u64) -> u64 {
        sum.wrapping_add((entries >> (16 * which) & 0xffff) * factor as u16 as u64)
    }

    #[inline(always)]
    fn finish(&self, [a, b, c, d]: [u64; 4]) -> u64 {
        let reduce = |x| self.0.reduce51(x);
        reduce(a) | reduce(b) << 16 | reduce(c) << 32 | reduce(d) << 48
    }
}

/// Entries of 32 bits. Each has the low 64 bits of its sum, and an estimate of it as a double.
struct Halves(Reducer);

impl Lanes for Halves {
    #[inline(always)]
    fn add<const W: usize>(&self, sums: &mut Sums<W>, words: &[u64; W], factor: u64) {
        for half in 0..2 {
            for (i, word) in words.iter().enumerate() {
                let entry = word >> (32 * half) & low_bits(32);
                sums[half][i] = sums[half][i].wrapping_add(entry * factor as u32 as u64);
                sums[2 + half][i] =
                    (f64::from_bits(sums[2 + half][i]) + exact_f64(entry) * exact_f64(factor)).to_bits();
            }
        }
    }

    #[inline(always)]
    fn finish<const W: usize>(&self, sums: &Sums<W>, out: &mut [u64; W]) {
        let reduce =
            |half: usize, i: usize| self.0.reduce64(sums[half][i], f64::from_bits(sums[2 + half][i]));
        (0..W).for_each(|i| out[i] = reduce(0, i) | reduce(1, i) << 32);
    }
}

/// Entries of 64 bits. Factors of 1 and -1, the only ones in Strassen's method, need no product.
struct Words<'a>(&'a Modulus);

impl Lanes for Words<'_> {
    #[inline(always)]
    fn add<const W: usize>(&self, sums: &mut Sums<W>, words: &[u64; W], factor: u64) {
        let (modulus, sums) = (self.0, &mut sums[0]);
        if factor == 1 {
            (0..W).for_each(|i| sums[i] = modulus.add(sums[i], words[i]));
        } else if factor == modulus.get() - 1 {
            (0..W).for_each(|i| sums[i] = modulus.sub(sums[i], words[i]));
        } else {
            (0..W).for_each(|i| {
                sums[i] = modulus.reduce_wide(words[i] as u128 * factor as u128 + sums[i] as u128)
            });
        }
    }

    #[inline(always)]
    fn finish<const W: usize>(&self, sums: &Sums<W>, out: &mut [u64; W]) {
        *out = sums[0];
    }
}
