//! Seeded random matrices. A seed gives the same matrix on every machine.

use super::Matrix;
use crate::{Field, Result, kernels::low_bits};

/// Steele, Lea and Flood's SplitMix64. Unlike shift-register generators it is not linear over
/// GF(2), where their output would have a small rank.
pub(crate) struct Rng(u64);

impl Rng {
    pub fn new(seed: u64) -> Self {
        // Mixing first keeps the streams of nearby seeds apart.
        Self(Self(seed).word())
    }

    #[inline]
    pub fn word(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let x = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ x >> 31
    }

    /// A word w such that floor(w * bound / 2^64) is exactly uniform.
    #[inline]
    fn fraction(&mut self, bound: u64) -> u64 {
        loop {
            let word = self.word();
            let low = word.wrapping_mul(bound);
            if low >= bound || low >= bound.wrapping_neg() % bound {
                return word;
            }
        }
    }

    #[cfg(test)]
    pub fn below(&mut self, bound: u64) -> u64 {
        ((self.fraction(bound) as u128 * bound as u128) >> 64) as u64
    }

    /// A word of `count` uniform residues, where `bound` is p to that power.
    #[inline]
    fn residues(&mut self, p: u64, bits: usize, count: usize, bound: u64) -> u64 {
        let mut fraction = self.fraction(bound);
        (0..count).fold(0, |word, lane| {
            let scaled = fraction as u128 * p as u128;
            fraction = scaled as u64;
            word | ((scaled >> 64) as u64) << (lane * bits)
        })
    }

    /// The next rows of a uniformly random matrix.
    pub fn matrix(&mut self, field: &Field, rows: usize, cols: usize) -> Result<Matrix> {
        let (p, bits) = (field.characteristic(), field.prime().lane_bits());
        let bound = p.wrapping_pow(64 / bits as u32);
        let mut matrix = Matrix::dirty(field, rows, cols)?;
        let mut lines = matrix.lines_mut()?;
        for line in 0..if cols == 0 { 0 } else { lines.rows() } {
            let words = lines.row(line);
            words.fill_with(|| if p == 2 { self.word() } else { self.residues(p, bits, 64 / bits, bound) });
            words[words.len() - 1] &= low_bits((cols * bits + 63) % 64 + 1);
        }
        Ok(matrix)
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
