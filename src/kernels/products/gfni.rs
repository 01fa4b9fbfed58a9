//! `gfni`: GF(2) by GFNI, whose affine instruction multiplies 8 x 8 bit blocks.
//!
//! A block of A is broadcast, and each word of the other operand is a block of B, transposed.
//! Four vectors of blocks make 8 rows of a tile, one word of C for each 128-bit lane. The same
//! byte transposition turns rows into blocks and blocks into rows. Nothing can overflow.

use std::array::from_fn;

use super::frames::{kernel::Overhead, tiled::Tile};
use crate::{
    field::Modulus,
    kernels::{
        isa::{
            extensions::Affine,
            routine,
            simd::{MAX_WORDS, Simd, Vector},
        },
        view::{View, ViewMut},
    },
};

routine!(pub(crate) Multiply);

/// A tile of `GROUPS` groups of 8 rows.
#[derive(Clone, Copy)]
pub(super) struct AffineTile<T, const GROUPS: usize>(pub T);

impl<T: Affine, const GROUPS: usize> AffineTile<T, GROUPS> {
    /// The words in a row of the tile.
    const WIDTH: usize = T::Simd::WORDS / 2;

    /// Transposes the 8 x 8 bytes that the four vectors hold in each lane.
    #[inline(always)]
    fn transpose_bytes(self, v: [Vector<T>; 4]) -> [Vector<T>; 4] {
        let t = self.0;
        let [a0, a1] = t.simd().interleave16(t.interleave8(v[0]), t.interleave8(v[1]));
        let [b0, b1] = t.simd().interleave16(t.interleave8(v[2]), t.interleave8(v[3]));
        let ([r0, r1], [r2, r3]) = (t.interleave32(a0, b0), t.interleave32(a1, b1));
        [r0, r1, r2, r3]
    }

    /// The blocks of 8 rows from a word on. Lane l of vector s has bytes 2s and 2s + 1 of word l.
    #[inline(always)]
    fn blocks(self, source: View, rows: [usize; 8], word: usize) -> [Vector<T>; 4] {
        let mut pairs = [self.0.simd().zero(); 4];
        let (simd, words) = (self.0.simd(), word..source.words().min(word + Self::WIDTH));
        for (pair, rows) in pairs.iter_mut().zip(rows.chunks_exact(2)) {
            let [first, second] =
                [source.row_words(rows[0], words.clone()), source.row_words(rows[1], words.clone())];
            *pair = self.0.zip_halves(simd.load_partial(first), simd.load_partial(second));
        }
        self.transpose_bytes(pairs)
    }
}

impl<T: Affine, const GROUPS: usize> Tile for AffineTile<T, GROUPS> {
    type Target = T;
    type Routine = Multiply;
    const ROWS: usize = 8 * GROUPS;
    const COLS: usize = 64 * Self::WIDTH;
    const ROW_WORDS: usize = Self::WIDTH;
    /// Two blocks, so that one ternary-logic instruction adds both products.
    const STEP: usize = 16;
    const RIGHT_WORDS: usize = 8 * T::Simd::WORDS;
    const RATE: f64 = (512 * T::Simd::WORDS) as f64;
    const OVERHEAD: Overhead =
        Overhead { left: 0.05 * Self::RATE, right: 0.02 * Self::RATE, result: 0.02 * Self::RATE };

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    fn depth(self, _: &Modulus) -> usize {
        4096
    }

    #[inline(always)]
    fn left_words(self, steps: usize) -> usize {
        steps.next_multiple_of(4 * Self::WIDTH) * 2 * GROUPS
    }

    #[inline(always)]
    fn pack_left(self, _: &Modulus, a: View, _steps: usize, packed: &mut [u64]) {
        for (i, packed) in packed.chunks_exact_mut(8 * Self::WIDTH * GROUPS).enumerate() {
            for group in 0..a.rows().div_ceil(8).min(GROUPS) {
                // Between them, the chunks prefetch all of the next panel.
                if i % 2 == 0 {
                    (0..8).for_each(|r| {
                        a.prefetch(Self::ROWS + 8 * group + r, i * Self::WIDTH..i * Self::WIDTH + 1)
                    });
                }
                let blocks = self.blocks(a, from_fn(|r| 8 * group + r), i * Self::WIDTH);
                for (s, vector) in blocks.iter().enumerate() {
                    for (lane, pair) in bytemuck::bytes_of(vector).chunks_exact(16).enumerate() {
                        let step = &mut packed[((4 * lane + s) * GROUPS + group) * 2..][..2];
                        bytemuck::cast_slice_mut(step).copy_from_slice(pair);
                    }
                }
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, _: &Modulus, b: View, packed: &mut [u64]) {
        let simd = self.0.simd();
        // With the rows of a block reversed, multiplying these bytes by it transposes it.
        let units = simd.splat64(0x0102_0408_1020_4080);
        for half in 0..2 {
            let blocks = self.blocks(b, from_fn(|r| 8 * half + 7 - r), 0);
            for (s, &vector) in blocks.iter().enumerate() {
                simd.store(self.0.affine(units, vector), &mut packed[(2 * s + half) * T::Simd::WORDS..]);
            }
        }
    }

    #[inline(always)]
    fn multiply(self, _: &Modulus, mut c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let (t, simd) = (self.0, self.0.simd());
        let mut sums = [[simd.zero(); 4]; GROUPS];
        for (a, b) in left.chunks_exact(2 * GROUPS).zip(right.chunks_exact(Self::RIGHT_WORDS)) {
            for (group, sums) in sums.iter_mut().enumerate() {
                let (a0, a1) = (simd.splat64(a[2 * group]), simd.splat64(a[2 * group + 1]));
                for (s, sum) in sums.iter_mut().enumerate() {
                    let first = t.affine(a0, simd.load(&b[2 * s * T::Simd::WORDS..]));
                    let second = t.affine(a1, simd.load(&b[(2 * s + 1) * T::Simd::WORDS..]));
                    *sum = simd.xor(simd.xor(*sum, first), second);
                }
            }
        }
        let mut rows = [[simd.zero(); 4]; GROUPS];
        for (sums, rows) in sums.into_iter().zip(&mut rows) {
            *rows = self.transpose_bytes(sums);
            for pair in rows {
                *pair = t.unzip_halves(*pair);
            }
        }
        let (rows, keep) = (bytemuck::cast_slice::<_, u64>(rows.as_flattened()), if add { !0 } else { 0 });
        if c.view().words() == Self::WIDTH {
            for (row, product) in rows.chunks_exact(Self::WIDTH).enumerate().take(c.rows()) {
                let (words, mut new) = (&mut c.row(row)[..Self::WIDTH], [0; MAX_WORDS]);
                (0..Self::WIDTH).for_each(|i| new[i] = words[i] & keep ^ product[i]);
                words.copy_from_slice(&new[..Self::WIDTH]);
            }
        } else {
            for i in 0..c.view().words().min(Self::WIDTH) {
                c.column(i)
                    .zip(rows.chunks_exact(Self::WIDTH))
                    .for_each(|(word, product)| *word = *word & keep ^ product[i]);
            }
        }
    }
}
