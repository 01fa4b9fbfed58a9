//! Primes above 2^16 by products of limbs in 64-bit lanes.
//!
//! An entry of C is kept as a few sums of limb products, each with a weight that is a power of
//! two, and is reduced once at the end. Large products go through residues modulo bytes
//! instead; these kernels serve the sizes at which that conversion does not pay.

use super::{kernel::Overhead, tiled::Tile};
use crate::{
    base::buffer::LINE_WORDS,
    field::{Modulus, WideSum},
    kernels::{
        isa::{
            Routine,
            rounding::Reducer,
            simd::{MAX_WORDS, Simd, Target, Vector},
        },
        view::{View, ViewMut, low_bits, update_padded},
    },
};

const MAX_SUMS: usize = 6;
pub(crate) type Sums<L> = [Vector<<L as Limbs>::Target>; MAX_SUMS];

/// A number of limbs, and the bits in each.
pub(crate) struct Cut {
    pub limbs: usize,
    pub bits: usize,
}

/// A way to cut entries into limbs and multiply them.
pub(crate) trait Limbs: Copy + Send + Sync + 'static {
    type Target: Target;
    type Routine: Routine;
    /// How the entries of A and of B are cut.
    const LEFT: Cut;
    const RIGHT: Cut;
    const SUMS: usize;
    /// The instructions for a product of two entries.
    const INSTRUCTIONS: usize;

    fn target(self) -> Self::Target;
    /// The weight of a sum is 2 to this power.
    fn shift(sum: usize) -> usize;
    /// How many products can be summed in 64 bits.
    fn terms(modulus: &Modulus) -> usize;
    /// Adds limb `i` of A times limb `j` of B.
    fn step(
        self,
        sums: &mut Sums<Self>,
        i: usize,
        a: Vector<Self::Target>,
        j: usize,
        b: Vector<Self::Target>,
    );
}

/// A tile of `ROWS` rows and `WIDTH` vectors, on entries of `BITS` bits (32 or 64).
#[derive(Clone, Copy)]
pub(crate) struct LimbTile<L, const BITS: usize, const ROWS: usize, const WIDTH: usize>(pub L);

/// The most entries in a row of a tile.
const ROOM: usize = 4 * MAX_WORDS;

impl<L: Limbs, const BITS: usize, const ROWS: usize, const WIDTH: usize> LimbTile<L, BITS, ROWS, WIDTH> {
    const LANES: usize = <L::Target as Target>::Simd::WORDS;

    #[inline(always)]
    fn entry(words: &[u64], col: usize) -> u64 {
        if BITS == 32 { bytemuck::cast_slice::<u64, u32>(words)[col].into() } else { words[col] }
    }

    /// Adds the weighted sums to a row of a tile.
    #[inline(always)]
    fn finish(modulus: &Modulus, sums: &[[u64; ROOM]; MAX_SUMS], words: &mut [u64], keep: u64) {
        if BITS == 32 {
            // At most 2^9 terms keep the total below 2^41 m, and its estimate within m / 2^9.
            let reducer = Reducer::new(modulus.get());
            for (col, entry) in bytemuck::cast_slice_mut::<u64, u32>(words).iter_mut().enumerate() {
                let old = *entry as u64 & keep;
                let (mut low, mut estimate) = (old, old as f64);
                for (i, sums) in sums.iter().enumerate().take(L::SUMS) {
                    low = low.wrapping_add(sums[col] << L::shift(i));
                    estimate += sums[col] as f64 * (1u64 << L::shift(i)) as f64;
                }
                *entry = reducer.reduce64(low, estimate) as u32;
            }
        } else {
            for (col, entry) in words.iter_mut().enumerate() {
                let mut total = WideSum::of(*entry & keep);
                (0..L::SUMS).for_each(|i| total.add_shifted(sums[i][col], L::shift(i)));
                *entry = total.reduce(modulus);
            }
        }
    }
}

impl<L: Limbs, const BITS: usize, const ROWS: usize, const WIDTH: usize> Tile
    for LimbTile<L, BITS, ROWS, WIDTH>
{
    type Target = L::Target;
    type Routine = L::Routine;
    const ROWS: usize = ROWS;
    const COLS: usize = WIDTH * Self::LANES;
    const ROW_WORDS: usize = Self::COLS * BITS / 64;
    const STEP: usize = 1;
    const RIGHT_WORDS: usize = L::RIGHT.limbs * Self::COLS;
    const RATE: f64 = Self::LANES as f64 / L::INSTRUCTIONS as f64;
    const OVERHEAD: Overhead = Overhead { left: 4.0, right: 2.0, result: 24.0 };

    #[inline(always)]
    fn target(self) -> L::Target {
        self.0.target()
    }

    fn depth(self, modulus: &Modulus) -> usize {
        L::terms(modulus).min(512)
    }

    #[inline(always)]
    fn left_words(self, steps: usize) -> usize {
        (steps * ROWS * L::LEFT.limbs).next_multiple_of(LINE_WORDS)
    }

    #[inline(always)]
    fn pack_left(self, _: &Modulus, a: View, steps: usize, packed: &mut [u64]) {
        let Cut { limbs: count, bits } = L::LEFT;
        for row in 0..a.rows().min(ROWS) {
            let words = a.row(row);
            for (col, step) in packed.chunks_exact_mut(ROWS * count).enumerate().take(steps) {
                for i in 0..count {
                    step[row * count + i] = Self::entry(words, col) >> (i * bits) & low_bits(bits);
                }
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, _: &Modulus, b: View, packed: &mut [u64]) {
        let words = b.row(0);
        for (j, limbs) in packed.chunks_exact_mut(Self::COLS).enumerate() {
            for (col, limb) in limbs.iter_mut().enumerate() {
                *limb = Self::entry(words, col) >> (j * L::RIGHT.bits) & low_bits(L::RIGHT.bits);
            }
        }
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, mut c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let simd = self.0.target().simd();
        let mut sums = [[[simd.zero(); MAX_SUMS]; WIDTH]; ROWS];
        for (a, b) in left.chunks_exact(ROWS * L::LEFT.limbs).zip(right.chunks_exact(Self::RIGHT_WORDS)) {
            for (row, sums) in sums.iter_mut().enumerate() {
                for i in 0..L::LEFT.limbs {
                    let a = simd.splat64(a[row * L::LEFT.limbs + i]);
                    for (v, sums) in sums.iter_mut().enumerate() {
                        for j in 0..L::RIGHT.limbs {
                            self.0.step(sums, i, a, j, simd.load(&b[j * Self::COLS + v * Self::LANES..]));
                        }
                    }
                }
            }
        }
        let mut spilled = [[[simd.zero(); WIDTH]; MAX_SUMS]; ROWS];
        for (spilled, sums) in spilled.iter_mut().zip(&sums) {
            for (i, spilled) in spilled.iter_mut().enumerate().take(L::SUMS) {
                *spilled = std::array::from_fn(|v| sums[v][i]);
            }
        }
        for (row, spilled) in spilled.iter().enumerate().take(c.rows()) {
            let mut lanes = [[0; ROOM]; MAX_SUMS];
            for (lanes, vectors) in lanes.iter_mut().zip(spilled).take(L::SUMS) {
                bytemuck::cast_slice_mut(&mut lanes[..Self::COLS])
                    .copy_from_slice(bytemuck::bytes_of(vectors));
            }
            update_padded::<ROOM>(
                c.row(row),
                Self::ROW_WORDS,
                #[inline(always)]
                |words| {
                    Self::finish(modulus, &lanes, words, if add { !0 } else { 0 });
                },
            );
        }
    }
}
