//! `look-up-5` and `look-up-7`: narrow products over GF(5) and GF(7), by look-ups in a register.
//!
//! Two rows of B give each column an index below p^2. Two rows and two columns of A give a table
//! that holds, for each index, the residues for both rows as the two nibbles of a byte. So one
//! byte permutation does 256 multiply-adds.
//!
//! A *group* of 12 / (p - 1) look-ups is added while the nibbles still fit. It then goes into two
//! sums of bytes: all of it with wrapping, and its high nibbles alone. Those hold 20 groups, a
//! residue and an entry of C, since 20 * 12 + 2 (p - 1) < 256, and are then reduced.

use super::frames::{kernel::Overhead, tiled::Tile};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            extensions::Permute,
            routine,
            simd::{Simd, Vector},
        },
        view::{View, ViewMut},
    },
};

routine!(pub(crate) Multiply);

#[derive(Clone, Copy)]
pub(super) struct LookupTile<T, const P: usize>(pub T);

const PAIRS: usize = 3;
/// The vectors in a row of the tile: the even and the odd columns of two cache lines.
const WIDTH: usize = 4;
const GROUPS: usize = 20;

#[repr(align(64))]
struct Tables<const SIZE: usize, const COUNT: usize>([[u8; SIZE]; COUNT]);

/// Table a0 + p a1 + p^2 (a2 + p a3) holds, at b0 + p b1, a0 b0 + a1 b1 and a2 b0 + a3 b1.
/// Only every `step`-th table is made.
const fn tables<const SIZE: usize, const COUNT: usize>(p: usize, step: usize) -> Tables<SIZE, COUNT> {
    let (mut tables, mut i) = ([[0; SIZE]; COUNT], 0);
    while i < COUNT * p * p {
        let (a, b0, b1) = (i / (p * p) * step, i % p, i / p % p);
        let (low, high) =
            ((a % p * b0 + a / p % p * b1) % p, (a / (p * p) % p * b0 + a / (p * p * p) * b1) % p);
        tables[i / (p * p)][i % (p * p)] = (low | high << 4) as u8;
        i += 1;
    }
    Tables(tables)
}

/// All the tables of GF(5) fit the first-level cache; the extra ones spare a bounds check.
/// Those of GF(7) are made of one for each row.
static FIVE: Tables<32, 1024> = tables(5, 1);
static SEVEN: [Tables<64, 64>; 2] = [tables(7, 1), tables(7, 49)];

/// The table that reduces a byte below 64.
pub(super) const fn residues(p: usize) -> [u8; 64] {
    let (mut residues, mut i) = ([0; 64], 0);
    while i < 64 {
        residues[i] = (i % p) as u8;
        i += 1;
    }
    residues
}

/// The bit matrices that shift each byte.
const DOWN_3: u64 = 0x0010_2040_8000_0000;
const DOWN_4: u64 = 0x1020_4080_0000_0000;
const UP_4: u64 = 0x0000_0000_0102_0408;

/// The low and the high nibbles of some bytes.
#[inline(always)]
pub(super) fn nibbles<T: Permute>(t: T, bytes: Vector<T>) -> [Vector<T>; 2] {
    let simd = t.simd();
    [simd.and(bytes, simd.splat16(0x0f0f)), t.affine(bytes, simd.splat64(DOWN_4))]
}

/// The indices b0 + p b1 of a pair of rows of B, for the even and the odd columns of a cache line.
#[inline(always)]
pub(super) fn indices<T: Permute>(t: T, p: usize, b: View, pair: usize, line: usize) -> [Vector<T>; 2] {
    let (simd, p) = (t.simd(), t.simd().splat16(p as u16));
    let first = nibbles(t, simd.load(&b.row(2 * pair)[line * LINE_WORDS..]));
    let second = nibbles(t, simd.load(&b.row(2 * pair + 1)[line * LINE_WORDS..]));
    [simd.add8(first[0], simd.mul16(second[0], p)), simd.add8(first[1], simd.mul16(second[1], p))]
}

impl<T: Permute, const P: usize> LookupTile<T, P> {
    const GROUP: usize = 12 / (P - 1);
    /// A pair of rows of A is packed as a line of 32 numbers of tables, of which a few are unused.
    const LINE_GROUPS: usize = if P == 5 { 10 } else { 16 };

    #[inline(always)]
    fn table(self, number: u16) -> Vector<T> {
        let (simd, number) = (self.0.simd(), usize::from(number));
        let part = |row: usize, number: usize| bytemuck::pod_read_unaligned(&SEVEN[row].0[number % 64]);
        if P == 5 {
            self.0.extend(&FIVE.0[number % 1024])
        } else {
            simd.or(part(0, number), part(1, number >> 8))
        }
    }

    #[inline(always)]
    fn shift(self, bytes: Vector<T>, matrix: u64) -> Vector<T> {
        self.0.affine(bytes, self.0.simd().splat64(matrix))
    }

    /// 16 is 1 modulo 5 and 2 modulo 7, which brings a byte below 64.
    #[inline(always)]
    fn reduce(self, bytes: Vector<T>) -> Vector<T> {
        let folded = self
            .0
            .simd()
            .add8(nibbles(self.0, bytes)[0], self.shift(bytes, if P == 5 { DOWN_4 } else { DOWN_3 }));
        self.0.permute8(folded, bytemuck::pod_read_unaligned(&const { residues(P) }))
    }

    /// The sums of the two rows.
    #[inline(always)]
    fn separate(self, [both, high]: [Vector<T>; 2]) -> [Vector<T>; 2] {
        [self.0.simd().sub8(both, self.shift(high, UP_4)), high]
    }
}

impl<T: Permute, const P: usize> Tile for LookupTile<T, P> {
    type Target = T;
    type Routine = Multiply;
    const ROWS: usize = 2 * PAIRS;
    const COLS: usize = 64 * WIDTH;
    const ROW_WORDS: usize = WIDTH / 2 * LINE_WORDS;
    const STEP: usize = 2 * Self::GROUP;
    const RIGHT_WORDS: usize = Self::GROUP * WIDTH * LINE_WORDS;
    const RATE: f64 = (256 * Self::GROUP) as f64 / (2 * Self::GROUP + 2) as f64;
    const OVERHEAD: Overhead = Overhead { left: 20.0, right: 8.0, result: 24.0 };

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    fn depth(self, _: &Modulus) -> usize {
        1440
    }

    #[inline(always)]
    fn left_words(self, steps: usize) -> usize {
        steps.div_ceil(Self::LINE_GROUPS) * PAIRS * LINE_WORDS
    }

    #[inline(always)]
    fn pack_left(self, _: &Modulus, a: View, _steps: usize, packed: &mut [u64]) {
        let simd = self.0.simd();
        for (i, lines) in packed.chunks_exact_mut(PAIRS * LINE_WORDS).enumerate() {
            // A byte of A is two columns, so it gives one number.
            let first = i * Self::LINE_GROUPS * Self::GROUP;
            for (pair, line) in lines.chunks_exact_mut(LINE_WORDS).enumerate() {
                let mut numbers = [simd.zero(); 2];
                for (row, numbers) in (2 * pair..).zip(&mut numbers) {
                    a.prefetch(row + Self::ROWS, first / 8..first / 8 + 1);
                    let bytes =
                        bytemuck::cast_slice::<u64, u8>(a.row_from(row, 0)).get(first..).unwrap_or(&[]);
                    let mut spare = [0; 32];
                    let bytes = bytes.first_chunk().unwrap_or_else(|| {
                        spare[..bytes.len()].copy_from_slice(bytes);
                        &spare
                    });
                    let [low, high] = nibbles(self.0, simd.widen16(bytes));
                    *numbers = simd.add16(low, simd.mul16(high, simd.splat16(P as u16)));
                }
                simd.store(
                    simd.add16(
                        numbers[0],
                        simd.mul16(numbers[1], simd.splat16(if P == 5 { 25 } else { 256 })),
                    ),
                    line,
                );
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, _: &Modulus, b: View, packed: &mut [u64]) {
        let simd = self.0.simd();
        for line in 0..WIDTH / 2 {
            for k in 0..Self::GROUP {
                for (half, &indices) in indices(self.0, P, b, k, line).iter().enumerate() {
                    simd.store(indices, &mut packed[(k * WIDTH + 2 * line + half) * LINE_WORDS..]);
                }
            }
        }
    }

    #[inline(always)]
    fn multiply(self, _: &Modulus, mut c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let (t, simd) = (self.0, self.0.simd());
        let mut sums = [[[simd.zero(); 2]; WIDTH]; PAIRS];
        let left = bytemuck::cast_slice::<u64, u16>(left).chunks_exact(PAIRS * 32);
        let mut groups = 0;
        for (a, b) in left.zip(right.chunks(Self::LINE_GROUPS * Self::RIGHT_WORDS)) {
            groups += Self::LINE_GROUPS;
            if groups > GROUPS {
                groups = Self::LINE_GROUPS;
                for sum in sums.as_flattened_mut() {
                    let [low, high] = self.separate(*sum);
                    let high = self.reduce(high);
                    *sum = [simd.or(self.reduce(low), simd.shl32(high, 4)), high];
                }
            }
            for (group, b) in (0..Self::LINE_GROUPS).zip(b.chunks_exact(Self::RIGHT_WORDS)) {
                for (pair, sums) in sums.iter_mut().enumerate() {
                    let mut tables = [simd.zero(); 3];
                    for k in 0..Self::GROUP {
                        tables[k] = self.table(a[32 * pair + group * Self::GROUP + k]);
                    }
                    for (v, [both, high]) in sums.iter_mut().enumerate() {
                        let mut sum = t.permute8(simd.load(&b[v * LINE_WORDS..]), tables[0]);
                        for k in 1..Self::GROUP {
                            sum = simd.add8(
                                sum,
                                t.permute8(simd.load(&b[(k * WIDTH + v) * LINE_WORDS..]), tables[k]),
                            );
                        }
                        (*both, *high) = (simd.add8(*both, sum), simd.add8(*high, self.shift(sum, DOWN_4)));
                    }
                    // Holding all of B's vectors for the next pair would spill the sums.
                    std::sync::atomic::compiler_fence(std::sync::atomic::Ordering::SeqCst);
                }
            }
        }
        let (spilled, keep) = (std::hint::black_box(sums), simd.splat64(if add { !0 } else { 0 }));
        for row in 0..c.rows().min(Self::ROWS) {
            for (words, sums) in c.row(row).chunks_mut(LINE_WORDS).zip(spilled[row / 2].chunks_exact(2)) {
                let old = nibbles(self.0, simd.and(simd.load_partial(words), keep));
                let even = self.reduce(simd.add8(old[0], self.separate(sums[0])[row % 2]));
                let odd = self.reduce(simd.add8(old[1], self.separate(sums[1])[row % 2]));
                simd.store_partial(simd.or(even, simd.shl32(odd, 4)), words);
            }
        }
    }
}
