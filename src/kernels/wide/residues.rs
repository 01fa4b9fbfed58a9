//! Conversion between entries modulo a large prime and their residues modulo primes of 13 bits.
//!
//! A product of depth k has integer entries 0 <= x < k p^2. Take moduli m(i) whose product M exceeds that by a margin,
//! and let y(i) = x (M / m(i))^-1 mod m(i). Then x = sum of y(i) M / m(i), less t M, where t is the whole part of the
//! sum of y(i) / m(i). The inverses are folded into the left factor, and the last formula is evaluated modulo p.
//!
//! Both ways are products of matrices: of the 16-bit pieces of the entries by their weights modulo each m(i), and of
//! the y(i) and t by the digits of their weights modulo p.

use bytemuck::{cast_mut, cast_slice, cast_slice_mut};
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

/// So many sums are formed together, and share the loads of their pairs.
const BLOCK: usize = 3;

/// The words of a group in a channel.
const CHANNEL_WORDS: usize = GROUP / 4;

pub(crate) struct WideResidues {
    prime: Vec<u64>,
    moduli: Vec<Modulus>,
    /// For the right and then the left factor, and for each block of moduli.
    pieces: [Vec<PieceWeights>; 2],
    /// The weights of the pairs of y(i) for t. Then, for each block of digits of the result, those of the pairs of y(i)
    /// and t.
    fractions: Vec<[u32; 1]>,
    digits: Vec<Vec<[u32; BLOCK]>>,
    digit_bits: usize,
}

/// Pieces are multiplied less 2^15, for which the offsets make up. A last block repeats its last modulus.
struct PieceWeights {
    pairs: Vec<[u32; BLOCK]>,
    offsets: [u32; BLOCK],
    moduli: [u32; BLOCK],
}

/// Joins numbers of 16 bits in pairs.
fn in_pairs(numbers: impl Iterator<Item = u64>) -> Vec<u32> {
    let numbers = Vec::from_iter(numbers.map(|number| u32::from(number as u16)));
    numbers.chunks(2).map(|pair| pair[0] | pair.get(1).unwrap_or(&0) << 16).collect()
}

/// The first of each of some lists, then the second of each, and so on.
fn interleaved<const N: usize>(lists: [Vec<u32>; N]) -> Vec<[u32; N]> {
    (0..lists[0].len()).map(|index| lists.each_ref().map(|list| list[index])).collect()
}

impl PieceWeights {
    /// Each modulus comes with the weight of the lowest piece.
    fn new(block: &[(Modulus, u64)], pairs: usize) -> Self {
        let block: [_; BLOCK] = std::array::from_fn(|index| block[index.min(block.len() - 1)]);
        let weights = |(modulus, scale): (Modulus, u64)| {
            let step = modulus.reduce(1 << 16);
            std::iter::successors(Some(scale), move |&weight| Some(modulus.mul(weight, step))).take(2 * pairs)
        };
        let centred = |weight: u64, m: u64| if weight > m / 2 { weight.wrapping_sub(m) } else { weight };
        Self {
            pairs: interleaved(
                block.map(|own| in_pairs(weights(own).map(|weight| centred(weight, own.0.get())))),
            ),
            offsets: block.map(|own| own.0.reduce(weights(own).sum::<u64>() << 15) as u32),
            moduli: block.map(|(modulus, _)| modulus.get() as u32),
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
        let pieces = [false, true].map(|is_left| {
            let with_scale = |&m: &u64| {
                let (modulus, cofactor) = (Modulus::new(m), Natural::from_big(&(&total / m % m)).word());
                (modulus, if is_left { modulus.inv(cofactor) } else { 1 })
            };
            let scaled = Vec::from_iter(moduli.iter().map(with_scale));
            scaled.chunks(BLOCK).map(|block| PieceWeights::new(block, pairs)).collect()
        });
        let weights = Vec::from_iter(moduli.iter().map(|&m| &total / m % &p).chain([&p - &total % &p]));
        let digit_bits = (u64::from(u32::MAX) / largest).ilog2().min(15) as usize;
        let digit = |weight: &BigUint, first: usize| {
            (0..digit_bits).map(|bit| u64::from(weight.bit((first + bit) as u64)) << bit).sum()
        };
        let digits = |first: usize| in_pairs(weights.iter().map(|weight| digit(weight, first)));
        let block_of_digits =
            |first: usize| interleaved(std::array::from_fn(|k| digits(first + k * digit_bits)));
        Self {
            prime: prime.words().into(),
            moduli: moduli.iter().map(|&m| Modulus::new(m)).collect(),
            pieces,
            fractions: interleaved([in_pairs(moduli.iter().map(|&m| (1u64 << FRACTION_BITS).div_ceil(m)))]),
            digits: (0..prime.bits()).step_by(BLOCK * digit_bits).map(block_of_digits).collect(),
            digit_bits,
        }
    }

    pub fn limbs(&self) -> usize {
        self.prime.len()
    }

    pub fn len(&self) -> usize {
        self.moduli.len()
    }

    pub fn modulus(&self, channel: usize) -> &Modulus {
        &self.moduli[channel]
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

/// Some 32-bit sums for each of the entries that two vectors hold.
type Tile<S, const N: usize> = [[<S as Simd>::V; 2]; N];

/// The first entry of each tile in a group.
#[inline(always)]
fn tiles<S: Simd>() -> impl Iterator<Item = usize> {
    (0..GROUP).step_by(4 * S::WORDS)
}

/// Adds the dot products of each entry's pairs with some pairs of weights, from some entry on.
#[inline(always)]
fn add_dots<S: Simd, const N: usize>(
    simd: S,
    tile: &mut Tile<S, N>,
    first: usize,
    pairs: &[Pairs],
    weights: &[[u32; N]],
) {
    for (pairs, weights) in pairs.iter().zip(weights) {
        let pairs = [simd.load(&pairs[first / 2..]), simd.load(&pairs[first / 2 + S::WORDS..])];
        for (sums, &weights) in tile.iter_mut().zip(weights) {
            for (sum, pairs) in sums.iter_mut().zip(pairs) {
                *sum = simd.add32(*sum, simd.dot16(pairs, simd.splat32(weights)));
            }
        }
    }
}

/// The same from zero for a whole group, as numbers.
#[inline(always)]
fn dots<S: Simd, const N: usize>(simd: S, pairs: &[Pairs], weights: &[[u32; N]]) -> [[u32; GROUP]; N] {
    let mut all = [[0; GROUP / 2]; N];
    for first in tiles::<S>() {
        let mut tile = [[simd.zero(); 2]; N];
        add_dots(simd, &mut tile, first, pairs, weights);
        for (words, [low, high]) in all.iter_mut().zip(tile) {
            simd.store(low, &mut words[first / 2..]);
            simd.store(high, &mut words[first / 2 + S::WORDS..]);
        }
    }
    std::array::from_fn(|index| bytemuck::cast(all[index]))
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
                for (weights, residues) in
                    system.pieces[usize::from(left)].iter().zip(residues.chunks_mut(BLOCK))
                {
                    for first in tiles::<S>().take_while(|first| col + first < lines.cols()) {
                        for (residues, sums) in residues.iter_mut().zip(weights.residues(simd, first, &pairs))
                        {
                            store_residues(simd, sums, &mut residues.row(row)[(col + first) / 4..]);
                        }
                    }
                }
            }
        }
    }
}

impl PieceWeights {
    /// Those of the entries of a tile.
    #[inline(always)]
    fn residues<S: Simd>(&self, simd: S, first: usize, pairs: &[Pairs]) -> Tile<S, BLOCK> {
        let mut tile = [[simd.zero(); 2]; BLOCK];
        for (sums, offset) in tile.iter_mut().zip(self.offsets) {
            *sums = [simd.splat32(offset); 2];
        }
        for (pairs, weights) in pairs.chunks(PAIRS_AT_ONCE).zip(self.pairs.chunks(PAIRS_AT_ONCE)) {
            add_dots(simd, &mut tile, first, pairs, weights);
            for (sums, m) in tile.iter_mut().zip(self.moduli) {
                *sums = [simd.reduce32(sums[0], m), simd.reduce32(sums[1], m)];
            }
        }
        tile
    }
}

/// Stores those of one modulus at the start of some words, as far as these reach.
#[inline(always)]
fn store_residues<S: Simd>(simd: S, sums: [S::V; 2], words: &mut [u64]) {
    update_padded::<CHANNEL_WORDS>(
        words,
        S::WORDS,
        #[inline(always)]
        |words| {
            for (bytes, sum) in cast_slice_mut(words).chunks_exact_mut(4 * S::WORDS).zip(sums) {
                simd.narrow32(sum, bytes, 2);
            }
        },
    );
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
                let [wraps] = dots(simd, &pairs, &system.fractions);
                for (pair, wraps) in cast_mut::<_, [u32; GROUP]>(&mut pairs[count / 2]).iter_mut().zip(wraps)
                {
                    *pair |= wraps >> FRACTION_BITS << (count % 2 * 16);
                }
                if add {
                    totals.add(1, lines.view(), col);
                }
                // A half gets at most three sums, of which two are shifted by less than 20 bits.
                for (block, weights) in system.digits.iter().enumerate() {
                    for (sums, index) in dots(simd, &pairs, weights).into_iter().zip(block * BLOCK..) {
                        let bit = index * system.digit_bits;
                        for (total, sum) in totals.halves[bit / 32].iter_mut().zip(sums) {
                            *total += u64::from(sum) << (bit % 32);
                        }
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
    for v in 0..GROUP / 2 / S::WORDS {
        let first = simd.widen32(&cast_slice(&words[0])[4 * v * S::WORDS..], 2);
        let second = simd.widen32(&cast_slice(&words[1])[4 * v * S::WORDS..], 2);
        simd.store(simd.or(first, simd.shl32(second, 16)), &mut pairs[v * S::WORDS..]);
    }
}
