//! Seeded random matrices. A seed gives the same matrix on every machine.

use super::Matrix;
use crate::{
    Field, Result,
    field::Montgomery,
    kernels::{Cpu, ViewMut, low_bits, routine},
};

/// Steele, Lea and Flood's SplitMix64. Unlike shift-register generators it is not linear over
/// GF(2), where their output would have a small rank.
#[derive(Clone)]
pub(crate) struct Rng(u64);

const INCREMENT: u64 = 0x9e37_79b9_7f4a_7c15;

const SPARE_WORDS: usize = 2;

routine!(SkipRandom);

impl Rng {
    pub fn new(seed: u64) -> Self {
        // Mixing first keeps the streams of nearby seeds apart.
        Self(Self(seed).word())
    }

    #[inline(always)]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(INCREMENT);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ x >> 31
    }

    /// A word w such that floor(w * bound / 2^64) is exactly uniform.
    #[inline]
    fn fraction(&mut self, bound: Bound) -> u64 {
        loop {
            let word = self.word();
            if bound.accepts(word) {
                return word;
            }
        }
    }

    #[cfg(test)]
    pub fn below(&mut self, bound: u64) -> u64 {
        ((self.fraction(Bound::new(bound)) as u128 * bound as u128) >> 64) as u64
    }

    /// A word of `count` uniform residues, where `bound` is p to that power.
    #[inline]
    fn residues(&mut self, p: u64, bits: usize, count: usize, bound: Bound) -> u64 {
        let mut fraction = self.fraction(bound);
        (0..count).fold(0, |word, lane| {
            let scaled = fraction as u128 * p as u128;
            fraction = scaled as u64;
            word | ((scaled >> 64) as u64) << (lane * bits)
        })
    }

    /// The next rows of a uniformly random matrix.
    pub fn matrix(&mut self, field: &Field, rows: usize, cols: usize) -> Result<Matrix> {
        let (p, bits) = (field.characteristic(), field.lane_bits());
        let mut matrix = Matrix::dirty(field, rows, cols)?;
        let mut lines = matrix.lines_mut()?;
        if let Some(modulus) = field.any_prime().large() {
            self.large_residues(modulus, lines);
            return Ok(matrix);
        }
        let bound = Bound::of_word(field);
        for line in 0..if cols == 0 { 0 } else { lines.rows() } {
            let words = lines.row(line);
            words.fill_with(|| if p == 2 { self.word() } else { self.residues(p, bits, 64 / bits, bound) });
            words[words.len() - 1] &= low_bits((cols * bits + 63) % 64 + 1);
        }
        Ok(matrix)
    }

    /// Fills some lines with residues modulo a large prime. Each is drawn from two words more than it has, which
    /// makes it uniform to within 2^-128.
    fn large_residues(&mut self, modulus: &Montgomery, lines: ViewMut) {
        let (limbs, mut sum, mut residue) =
            (modulus.limbs(), vec![0; modulus.sum_words()], vec![0; modulus.limbs()]);
        for mut lines in lines.row_chunks(limbs) {
            for col in 0..lines.cols() {
                sum[..limbs + SPARE_WORDS].fill_with(|| self.word());
                modulus.reduce(&mut sum, &mut residue);
                (0..limbs).for_each(|limb| lines.row(limb)[col] = residue[limb]);
            }
        }
    }

    /// Moves on as [`Rng::matrix`] would, in a fraction of its time. It only has to count the words
    /// that would be drawn again.
    pub fn skip_matrix(&mut self, cpu: Cpu, field: &Field, rows: usize, cols: usize) {
        if let Some(modulus) = field.any_prime().large() {
            let residues = (rows as u64).wrapping_mul(cols as u64).wrapping_mul(field.degree() as u64);
            let words = residues.wrapping_mul((modulus.limbs() + SPARE_WORDS) as u64);
            self.0 = self.0.wrapping_add(words.wrapping_mul(INCREMENT));
            return;
        }
        let bound = Bound::of_word(field);
        let words = (cols * field.lane_bits()).div_ceil(64) as u64;
        let mut left = words.wrapping_mul((rows * field.lines()) as u64);
        if bound.least_low == 0 {
            self.0 = self.0.wrapping_add(left.wrapping_mul(INCREMENT));
            return;
        }
        *self = cpu.enter::<SkipRandom, _>(
            #[inline(always)]
            || {
                let mut rng = self.clone();
                while left > 0 {
                    left = (0..left).map(|_| u64::from(!bound.accepts(rng.word()))).sum();
                }
                rng
            },
        );
    }
}

/// The number of values to draw from, by Lemire's method.
#[derive(Clone, Copy)]
struct Bound {
    values: u64,
    least_low: u64,
}

impl Bound {
    fn new(values: u64) -> Self {
        Self { values, least_low: values.wrapping_neg().checked_rem(values).unwrap_or(0) }
    }

    /// The values of a word of residues. Over GF(2) that wraps to 0, and every word serves.
    fn of_word(field: &Field) -> Self {
        Self::new(field.characteristic().wrapping_pow(64 / field.lane_bits() as u32))
    }

    #[inline(always)]
    fn accepts(self, word: u64) -> bool {
        word.wrapping_mul(self.values) >= self.least_low
    }
}

impl Matrix {
    /// A matrix of independent, uniformly random entries. It is not for cryptographic use.
    ///
    /// # Errors
    /// As for [`Matrix::zero`].
    pub fn random(field: &Field, rows: usize, cols: usize, seed: u64) -> Result<Self> {
        Rng::new(seed).matrix(field, rows, cols)
    }
}
