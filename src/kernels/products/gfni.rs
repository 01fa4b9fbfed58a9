//! `gfni`: GF(2) by GFNI, whose affine instruction multiplies 8 x 8 bit blocks.
//!
//! A block of A is broadcast, and each word of the other operand is a block of B, transposed.
//! Four vectors of blocks make 8 rows of a tile, one word of C for each 128-bit lane. The same
//! byte transposition turns rows into blocks and blocks into rows. Nothing can overflow.

use std::array::from_fn;

use bytemuck::cast_slice;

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

    /// Transposes 8 x 8 bytes in each lane. Each vector has two of the rows, with their bytes alternating.
    #[inline(always)]
    fn transpose_bytes(self, pairs: [Vector<T>; 4]) -> [Vector<T>; 4] {
        let t = self.0;
        let [a0, a1] = t.simd().interleave16(pairs[0], pairs[1]);
        let [b0, b1] = t.simd().interleave16(pairs[2], pairs[3]);
        let ([r0, r1], [r2, r3]) = (t.interleave32(a0, b0), t.interleave32(a1, b1));
        [r0, r1, r2, r3]
    }

    /// The blocks of 8 rows of `WIDTH` words. Lane l of vector s has bytes 2s and 2s + 1 of word l.
    #[inline(always)]
    fn blocks(self, source: View, rows: [usize; 8]) -> [Vector<T>; 4] {
        let (simd, mut pairs) = (self.0.simd(), [self.0.simd().zero(); 4]);
        for (i, pair) in pairs.iter_mut().enumerate() {
            let first = simd.widen16(cast_slice(source.row(rows[2 * i])));
            let second = simd.widen16(cast_slice(source.row(rows[2 * i + 1])));
            *pair = simd.settle(simd.or(first, simd.shl32(second, 8)));
        }
        self.transpose_bytes(pairs)
    }

    /// The rows of the first `HEIGHT` groups of a product of panels.
    #[inline(always)]
    fn rows<const HEIGHT: usize>(self, left: &[u64], right: &[u64], rows: &mut [[Vector<T>; 4]]) {
        let (t, simd) = (self.0, self.0.simd());
        let mut sums = [[simd.zero(); 4]; HEIGHT];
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
        for (sums, rows) in sums.iter_mut().zip(rows) {
            for sum in &mut *sums {
                *sum = t.interleave8(*sum);
            }
            *rows = self.transpose_bytes(*sums);
            for pair in rows {
                *pair = t.unzip_halves(*pair);
            }
        }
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
    const PACKS_LINEARLY: bool = true;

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
        let spare = &mut [0; 4 * MAX_WORDS];
        for (i, packed) in packed.chunks_exact_mut(8 * Self::WIDTH * GROUPS).enumerate() {
            for group in 0..a.rows().div_ceil(8).min(GROUPS) {
                // Between them, the chunks prefetch all of the next panel.
                if i % 2 == 0 {
                    for row in 8 * group..8 * group + 8 {
                        a.prefetch(Self::ROWS + row, i * Self::WIDTH..i * Self::WIDTH + 1);
                    }
                }
                let rows = a.window(self.0.simd(), [8 * group, i * Self::WIDTH], [8, Self::WIDTH], spare);
                let blocks = self.blocks(rows, from_fn(|r| r));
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
            let blocks = self.blocks(b, from_fn(|r| 8 * half + 7 - r));
            for (s, &vector) in blocks.iter().enumerate() {
                simd.store(self.0.affine(units, vector), &mut packed[(2 * s + half) * T::Simd::WORDS..]);
            }
        }
    }

    #[inline(always)]
    fn multiply(self, _: &Modulus, mut c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let mut rows = [[self.0.simd().zero(); 4]; GROUPS];
        match c.rows() {
            ..=8 => self.rows::<1>(left, right, &mut rows),
            9..=16 => self.rows::<2>(left, right, &mut rows),
            _ => self.rows::<GROUPS>(left, right, &mut rows),
        }
        let (rows, keep) = (cast_slice::<_, u64>(rows.as_flattened()), if add { !0 } else { 0 });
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
