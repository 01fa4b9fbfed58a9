//! Conversion between entries modulo a large prime and their residues modulo primes of 13 bits.
//!
//! A product of depth k has integer entries 0 <= x < k p^2. Take moduli m(i) whose product M exceeds that by a margin,
//! and let y(i) = x (M / m(i))^-1 mod m(i). Then x = sum of y(i) M / m(i), less t M, where t is the whole part of the
//! sum of y(i) / m(i). The inverses are folded into the left factor, and the last formula is evaluated modulo p.
//!
//! Both ways are products of matrices: of the 16-bit pieces of the entries by their weights modulo each m(i), and of
//! the y(i) and t by the digits of their weights modulo p.

use bytemuck::{cast_mut, cast_ref, cast_slice, cast_slice_mut};
use num_bigint::BigUint;

use super::totals::{GROUP, MAX_MULTIPLE, Totals, group_of};
use crate::{
    field::{MAX_LIMBS, Modulus, Natural, is_prime},
    kernels::{
        Cpu, View, ViewMut,
        isa::{
            routine,
            simd::{Simd, WithSimd},
        },
        view::{padded, update_padded},
    },
};

routine!(ToWideResidues);
routine!(FromWideResidues);

/// The largest prime for which the kernels of words can sum 256 products.
const LARGEST_MODULUS: u64 = 5791;

/// Enough for any prime below 2^1024, with a place for t.
const MAX_CHANNELS: usize = 176;

/// Each 1 / m(i) is rounded up to so many bits. That makes the sum of the y(i) / m(i) too large by less than 1/8.
const FRACTION_BITS: u32 = 23;

/// The pairs of products of a piece and a centred weight that 31 bits hold, beside a residue.
const PAIRS_AT_ONCE: usize = 10;

/// A pair of 16-bit numbers for each entry of a group.
type Pairs = [u64; GROUP / 2];

/// The words of a group in a channel.
const CHANNEL_WORDS: usize = GROUP / 4;

pub(crate) struct WideResidues {
    prime: Vec<u64>,
    /// The pairs of pieces in an entry.
    pairs: usize,
    channels: Vec<Channel>,
    /// The weights of the pairs of y(i) for t. Then, for each digit of the result, those of the pairs of y(i) and t.
    fractions: Vec<u32>,
    digits: Vec<Vec<u32>>,
    digit_bits: usize,
}

struct Channel {
    modulus: Modulus,
    /// For the right and then the left factor.
    pieces: [PieceWeights; 2],
}

/// Pieces are multiplied less 2^15, for which the offset makes up.
struct PieceWeights {
    pairs: Vec<u32>,
    offset: u32,
}

/// Joins numbers of 16 bits in pairs.
fn in_pairs(numbers: impl Iterator<Item = u64>) -> Vec<u32> {
    let numbers = Vec::from_iter(numbers.map(|number| u32::from(number as u16)));
    numbers.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 16).collect()
}

impl PieceWeights {
    fn new(modulus: &Modulus, scale: u64, pairs: usize) -> Self {
        let (m, step) = (modulus.get(), modulus.reduce(1 << 16));
        let weights =
            std::iter::successors(Some(scale), |&weight| Some(modulus.mul(weight, step))).take(2 * pairs);
        Self {
            offset: modulus.reduce(weights.clone().sum::<u64>() << 15) as u32,
            pairs: in_pairs(
                weights.map(|weight| if weight > m / 2 { weight.wrapping_sub(m) } else { weight }),
            ),
        }
    }
}

impl WideResidues {
    /// The greatest depth of a product.
    pub const MAX_DEPTH: usize = 1024;

    /// One whose kernel is that of them all.
    pub const TYPICAL: Modulus = Modulus::new(LARGEST_MODULUS);

    /// About how many moduli a prime needs.
    pub fn estimated_len(prime: &Natural) -> f64 {
        (2 * prime.bits() + 16) as f64 / 12.4
    }

    pub fn new(prime: &Natural) -> Self {
        let p = prime.to_big();
        let needed = &p * &p * Self::MAX_DEPTH * 8u32 / 7u32;
        let (mut moduli, mut total) = (Vec::new(), BigUint::from(1u32));
        let mut primes = (0..=LARGEST_MODULUS).rev().filter(|&m| is_prime(m));
        while total <= needed {
            moduli.extend(primes.next());
            total *= moduli[moduli.len() - 1];
        }
        // The largest that all the y(i) and t can add up to.
        let largest = moduli.iter().sum::<u64>();
        assert!(moduli.len() < MAX_CHANNELS && largest < MAX_MULTIPLE.min(1 << FRACTION_BITS >> 3));

        let pairs = prime.bits().div_ceil(32);
        let channel = |&m: &u64| {
            let modulus = Modulus::new(m);
            let cofactor = Natural::from_big(&(&total / m % m)).word();
            let pieces = [1, modulus.inv(cofactor)].map(|scale| PieceWeights::new(&modulus, scale, pairs));
            Channel { modulus, pieces }
        };
        let weights = Vec::from_iter(moduli.iter().map(|&m| &total / m % &p).chain([&p - &total % &p]));
        let digit_bits = (u64::from(u32::MAX) / largest).ilog2().min(15) as usize;
        let digit = |weight: &BigUint, first: usize| {
            (0..digit_bits).map(|bit| u64::from(weight.bit((first + bit) as u64)) << bit).sum()
        };
        let digits = |first: usize| in_pairs(weights.iter().map(|weight| digit(weight, first)));
        Self {
            prime: prime.words().into(),
            pairs,
            channels: moduli.iter().map(channel).collect(),
            fractions: in_pairs(moduli.iter().map(|&m| (1u64 << FRACTION_BITS).div_ceil(m))),
            digits: (0..prime.bits()).step_by(digit_bits).map(digits).collect(),
            digit_bits,
        }
    }

    pub fn limbs(&self) -> usize {
        self.prime.len()
    }

    pub fn len(&self) -> usize {
        self.channels.len()
    }

    pub fn modulus(&self, channel: usize) -> &Modulus {
        &self.channels[channel].modulus
    }
}

impl Cpu {
    /// Sets one view for each modulus to the residues of a left or a right factor.
    pub fn to_wide_residues(self, system: &WideResidues, lines: View, left: bool, residues: &mut [ViewMut]) {
        self.with_simd(Forward { system, lines, left, residues });
    }

    /// Sets some lines, or adds to them, from the products of the residues.
    pub fn add_from_wide_residues(self, system: &WideResidues, residues: &[View], lines: ViewMut, add: bool) {
        self.with_simd(Backward { system, residues, lines, add });
    }
}

/// A 32-bit sum for each entry of a group, in as many of these vectors as that takes.
type Sums<S> = [<S as Simd>::V; GROUP / 4];

const fn vectors<S: Simd>() -> usize {
    GROUP / 2 / S::WORDS
}

/// Adds the dot products of each entry's pairs with some pairs of weights.
#[inline(always)]
fn add_dots<S: Simd>(simd: S, sums: &mut Sums<S>, pairs: &[Pairs], weights: &[u32]) {
    for (pairs, &weights) in pairs.iter().zip(weights) {
        for (v, sum) in sums[..vectors::<S>()].iter_mut().enumerate() {
            *sum = simd.add32(*sum, simd.dot16(simd.load(&pairs[v * S::WORDS..]), simd.splat32(weights)));
        }
    }
}

/// The same from zero, as numbers.
#[inline(always)]
fn dots<S: Simd>(simd: S, pairs: &[Pairs], weights: &[u32]) -> [u32; GROUP] {
    let (mut sums, mut words) = ([simd.zero(); GROUP / 4], [0; GROUP / 2]);
    add_dots(simd, &mut sums, pairs, weights);
    for (v, &sum) in sums[..vectors::<S>()].iter().enumerate() {
        simd.store(sum, &mut words[v * S::WORDS..]);
    }
    *cast_ref(&words)
}

struct Forward<'a, 'b> {
    system: &'a WideResidues,
    lines: View<'a>,
    left: bool,
    residues: &'a mut [ViewMut<'b>],
}

impl WithSimd for Forward<'_, '_> {
    type Routine = ToWideResidues;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { system, lines, left, residues } = self;
        let mut pairs = [[0; GROUP / 2]; 2 * MAX_LIMBS];
        for row in 0..lines.rows() / system.limbs() {
            for col in (0..lines.cols()).step_by(GROUP) {
                for (limb, halves) in pairs.as_chunks_mut::<2>().0[..system.limbs()].iter_mut().enumerate() {
                    let (line, spare) = (row * system.limbs() + limb, &mut [0; GROUP]);
                    let [low, high] = cast_mut::<_, [[u32; GROUP]; 2]>(halves);
                    lines.prefetch(line + system.limbs(), col..col + GROUP);
                    for (i, &word) in group_of(lines.row(line), col, spare).iter().enumerate() {
                        let pieces = word ^ 0x8000_8000_8000_8000;
                        (low[i], high[i]) = (pieces as u32, (pieces >> 32) as u32);
                    }
                }
                for (channel, residues) in system.channels.iter().zip(residues.iter_mut()) {
                    let (weights, m) = (&channel.pieces[usize::from(left)], channel.modulus.get() as u32);
                    let mut sums = [simd.splat32(weights.offset); GROUP / 4];
                    for first in (0..system.pairs).step_by(PAIRS_AT_ONCE) {
                        let own = first..system.pairs.min(first + PAIRS_AT_ONCE);
                        add_dots(simd, &mut sums, &pairs[own.clone()], &weights.pairs[own]);
                        for sum in &mut sums[..vectors::<S>()] {
                            *sum = simd.reduce32(*sum, m);
                        }
                    }
                    update_padded::<CHANNEL_WORDS>(
                        &mut residues.row(row)[col / 4..],
                        CHANNEL_WORDS,
                        #[inline(always)]
                        |words| {
                            for (bytes, &sum) in
                                cast_slice_mut(words).chunks_exact_mut(4 * S::WORDS).zip(&sums)
                            {
                                simd.narrow32(sum, bytes, 2);
                            }
                        },
                    );
                }
            }
        }
    }
}

struct Backward<'a> {
    system: &'a WideResidues,
    residues: &'a [View<'a>],
    lines: ViewMut<'a>,
    add: bool,
}

impl WithSimd for Backward<'_> {
    type Routine = FromWideResidues;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let Self { system, residues, lines, add } = self;
        let (mut totals, mut pairs) = (Totals::new(&system.prime), [[0; GROUP / 2]; MAX_CHANNELS / 2]);
        let count = residues.len();
        for (row, mut lines) in lines.row_chunks(system.limbs()).enumerate() {
            for col in (0..lines.cols()).step_by(GROUP) {
                for (k, pairs) in pairs[..count / 2 + 1].iter_mut().enumerate() {
                    let [first, second] = [2 * k, 2 * k + 1].map(|channel| residues.get(channel));
                    load_pairs(simd, pairs, [first, second], row, col);
                }
                let wraps = dots(simd, &pairs, &system.fractions);
                for (pair, wraps) in cast_mut::<_, [u32; GROUP]>(&mut pairs[count / 2]).iter_mut().zip(wraps)
                {
                    *pair |= wraps >> FRACTION_BITS << (count % 2 * 16);
                }
                if add {
                    totals.add(1, lines.view(), col);
                }
                // A half gets at most three sums, of which two are shifted by less than 20 bits.
                for (index, weights) in system.digits.iter().enumerate() {
                    let bit = index * system.digit_bits;
                    for (total, sum) in totals.halves[bit / 32].iter_mut().zip(dots(simd, &pairs, weights)) {
                        *total += u64::from(sum) << (bit % 32);
                    }
                }
                totals.move_to(&mut lines, col);
            }
        }
    }
}

/// Joins the residues of a group in two channels. One that is missing counts as zero.
#[inline(always)]
fn load_pairs<S: Simd>(simd: S, pairs: &mut Pairs, channels: [Option<&View>; 2], row: usize, col: usize) {
    let mut words = [[0; CHANNEL_WORDS]; 2];
    for (words, channel) in words.iter_mut().zip(channels) {
        if let Some(channel) = channel {
            channel.prefetch(row + 1, col / 4..col / 4 + CHANNEL_WORDS);
            words.copy_from_slice(padded(
                channel.row_from(row, col / 4),
                CHANNEL_WORDS,
                &mut [0; CHANNEL_WORDS],
            ));
        }
    }
    for v in 0..vectors::<S>() {
        let first = simd.widen32(&cast_slice(&words[0])[4 * v * S::WORDS..], 2);
        let second = simd.widen32(&cast_slice(&words[1])[4 * v * S::WORDS..], 2);
        simd.store(simd.or(first, simd.shl32(second, 16)), &mut pairs[v * S::WORDS..]);
    }
}
