//! `wrapped-words` and `vnni-wrapped-words`: moduli from 2^13 to 2^16, by a sum that wraps and an estimate of what it lost.
//!
//! Products of centred words overflow 32 bits at once, but their sum s is still right modulo 2^32. The sum of the
//! products of their *heads*, which are bytes, is close to s, and takes half as many instructions. While its error is
//! below 2^31, the wrapped sum shows that error. So after each *run* of terms the two give the floor of s / 2^16.
//!
//! With a = 2^d a1 + a0 and b = 2^d b1 + b0, a term's estimate is off by |a0 b + 2^d a1 b0| <= t (2^16 - 1), where
//! t bounds the tails a0 and b0. A run starts with an error below 2^16. Each [`Estimate`] has its d, t and run.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{
    frames::{dot::DotTile, encoding::centre16, kernel::Overhead, tiled::Tile},
    words::Words,
};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            extensions::{BytePairs, Vnni},
            routine,
            simd::{Simd, Target, Vector},
        },
        view::{View, ViewMut, padded},
    },
};

routine!(pub(crate) Multiply);

type V<E> = Vector<<E as Estimate>::Target>;

/// The instructions of a kernel. The methods should be `#[inline(always)]`.
pub(super) trait Estimate: Copy + Send + Sync + 'static {
    type Target: Target;
    /// The bits of a tail.
    const TAIL: u32;
    /// The terms of a run, a multiple of 4.
    const RUN: usize;
    /// The instructions for each product of vectors.
    const INSTRUCTIONS: usize;

    fn target(self) -> Self::Target;
    /// The heads of some words, which both come with half their range added.
    fn heads(self, words: V<Self>) -> V<Self>;
    fn add_words(self, sum: V<Self>, a: V<Self>, b: V<Self>) -> V<Self>;
    fn add_heads(self, sum: V<Self>, unsigned: V<Self>, signed: V<Self>) -> V<Self>;
    /// The difference of two sums of heads, in lanes of 32 bits.
    fn difference(self, sum: V<Self>, surplus: V<Self>) -> V<Self>;
}

/// Heads are the high bytes, so t = 255, and 128 t (2^16 - 1) + 2^16 < 2^31.
#[derive(Clone, Copy)]
pub(super) struct HighBytes<T>(pub T);

impl<T: Vnni> Estimate for HighBytes<T> {
    type Target = T;
    const TAIL: u32 = 8;
    const RUN: usize = 128;
    const INSTRUCTIONS: usize = 1;

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    #[inline(always)]
    fn heads(self, words: V<Self>) -> V<Self> {
        self.0.simd().shr16(words, 8)
    }

    #[inline(always)]
    fn add_words(self, sum: V<Self>, a: V<Self>, b: V<Self>) -> V<Self> {
        self.0.add_dot16(sum, a, b)
    }

    #[inline(always)]
    fn add_heads(self, sum: V<Self>, unsigned: V<Self>, signed: V<Self>) -> V<Self> {
        self.0.add_dot8(sum, unsigned, signed)
    }

    #[inline(always)]
    fn difference(self, sum: V<Self>, surplus: V<Self>) -> V<Self> {
        self.0.simd().sub32(sum, surplus)
    }
}

/// Heads are rounded to at most 32 in size, so t = 512, and 60 t 2^16 + 2^16 < 2^31. Their products are summed in
/// 16 bits, 30 to a lane, and 30 * 32^2 < 2^15.
#[derive(Clone, Copy)]
pub(super) struct ShortHeads<S>(pub S);

impl<S: BytePairs> Estimate for ShortHeads<S> {
    type Target = S;
    const TAIL: u32 = 10;
    const RUN: usize = 60;
    const INSTRUCTIONS: usize = 2;

    #[inline(always)]
    fn target(self) -> S {
        self.0
    }

    #[inline(always)]
    fn heads(self, words: S::V) -> S::V {
        self.0.shr16(self.0.add16(self.0.shr16(words, 9), self.0.splat16(1)), 1)
    }

    #[inline(always)]
    fn add_words(self, sum: S::V, a: S::V, b: S::V) -> S::V {
        self.0.add32(sum, self.0.dot16(a, b))
    }

    #[inline(always)]
    fn add_heads(self, sum: S::V, unsigned: S::V, signed: S::V) -> S::V {
        self.0.add16(sum, self.0.dot8(unsigned, signed))
    }

    #[inline(always)]
    fn difference(self, sum: S::V, surplus: S::V) -> S::V {
        self.0.dot16(self.0.sub16(sum, surplus), self.0.splat16(1))
    }
}

const ROWS: usize = 6;

/// A tile of two vectors of columns.
#[derive(Clone, Copy)]
pub(super) struct WrappedTile<E>(pub E);

/// Four rows of B: the first two, the other two, and the heads of all four.
type Quad<E> = [[V<E>; 2]; 3];

impl<E: Estimate> WrappedTile<E> {
    const WORDS: usize = size_of::<V<E>>() / 8;
    const QUADS: usize = E::RUN / 4;
    const MOST_RUNS: usize = 1024usize.div_ceil(E::RUN);
    /// A run of a row of A has room for so many quads: first their words, and then their heads.
    const ROOM: usize = Self::QUADS.next_multiple_of(2 * LINE_WORDS);
    /// The instructions want the heads of A unsigned, so they are this much more.
    const BIAS: u8 = 1 << (15 - E::TAIL);

    #[inline(always)]
    fn simd(self) -> <E::Target as Target>::Simd {
        self.0.target().simd()
    }

    /// Centred entries, and their heads plus the bias.
    #[inline(always)]
    fn encode(self, modulus: &Modulus, entries: &[u64]) -> [V<E>; 2] {
        let simd = self.simd();
        let centred = centre16(simd, simd.load(entries), modulus.get() as u32);
        [centred, self.0.heads(simd.xor(centred, simd.splat16(0x8000)))]
    }

    /// Adds a run to the wrapped sums, and returns its estimates.
    #[inline(always)]
    fn run(self, wrapped: &mut [[V<E>; 2]; ROWS], a: &[u32], quads: &[Quad<E>]) -> [[V<E>; 2]; ROWS] {
        let simd = self.simd();
        let (a, quads) = (&a[..ROWS * 3 * Self::ROOM], &quads[..quads.len().min(Self::QUADS)]);
        let of_row = |row: usize, at: usize| simd.splat32(a[3 * Self::ROOM * row + at]);
        // One kind of sum at a time has all the registers.
        let mut sums = *wrapped;
        for (k, quad) in quads.iter().enumerate() {
            for (half, b) in quad[..2].iter().enumerate() {
                for (row, sums) in sums.iter_mut().enumerate() {
                    for (sum, &b) in sums.iter_mut().zip(b) {
                        *sum = simd.settle(self.0.add_words(*sum, b, of_row(row, 2 * k + half)));
                    }
                }
            }
        }
        *std::hint::black_box(wrapped) = sums;
        let mut estimates = [[simd.zero(); 2]; ROWS];
        for (k, [.., heads]) in quads.iter().enumerate() {
            for (row, sums) in estimates.iter_mut().enumerate() {
                for (sum, &b) in sums.iter_mut().zip(heads) {
                    *sum = simd.settle(self.0.add_heads(*sum, of_row(row, 2 * Self::ROOM + k), b));
                }
            }
        }
        estimates
    }
}

impl<E: Estimate> Tile for WrappedTile<E> {
    type Target = E::Target;
    type Routine = Multiply;
    const ROWS: usize = ROWS;
    const COLS: usize = 4 * Self::WORDS;
    const ROW_WORDS: usize = Self::WORDS;
    const STEP: usize = 8;
    const RIGHT_WORDS: usize = 2 * size_of::<Quad<E>>() / 8;
    const RIGHT_TAIL: usize = Self::MOST_RUNS * 2 * Self::WORDS;
    /// A quad takes six products, and the end of a run about as long as one more quad.
    const RATE: f64 = (E::RUN * Self::COLS) as f64 / (6 * E::INSTRUCTIONS * (Self::QUADS + 1)) as f64;
    const OVERHEAD: Overhead = {
        let unit = Self::RATE / Self::COLS as f64;
        Overhead { left: 12.0 * unit, right: 16.0 * unit, result: 48.0 * unit }
    };

    #[inline(always)]
    fn target(self) -> E::Target {
        self.0.target()
    }

    fn depth(self, _: &Modulus) -> usize {
        1024
    }

    #[inline(always)]
    fn left_words(self, steps: usize) -> usize {
        (steps * Self::STEP).div_ceil(E::RUN) * ROWS * 3 * Self::ROOM / 2
    }

    #[inline(always)]
    fn pack_left(self, modulus: &Modulus, a: View, _steps: usize, packed: &mut [u64]) {
        let (simd, len) = (self.simd(), 3 * Self::ROOM / 2);
        for row in 0..a.rows().min(ROWS) {
            for (i, runs) in packed.chunks_exact_mut(ROWS * len).enumerate() {
                let (first, spare) = (i * Self::QUADS, &mut [0; 4 * LINE_WORDS]);
                a.prefetch(row + ROWS, first..first + Self::ROOM);
                let entries = padded(a.row_from(row, first), Self::ROOM, spare);
                let (words, heads) = runs[row * len..][..len].split_at_mut(Self::ROOM);
                for at in (0..Self::ROOM).step_by(Self::WORDS) {
                    let encoded = self.encode(modulus, &entries[at..]);
                    simd.store(encoded[0], &mut words[at..]);
                    simd.narrow16(encoded[1], cast_slice_mut(&mut heads[at / 2..]));
                }
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, modulus: &Modulus, b: View, packed: &mut [u64]) {
        let simd = self.simd();
        for (i, quad) in cast_slice_mut::<u64, Quad<E>>(packed).iter_mut().enumerate() {
            let mut pairs_of_heads = [simd.zero(); 2];
            for (half, pair) in pairs_of_heads.iter_mut().enumerate() {
                let [first, low] = self.encode(modulus, b.row(4 * i + 2 * half));
                let [second, high] = self.encode(modulus, b.row(4 * i + 2 * half + 1));
                quad[half] = simd.interleave16(first, second);
                *pair = simd.sub8(simd.or(low, simd.shl32(high, 8)), simd.splat8(Self::BIAS));
            }
            quad[2] = simd.interleave16(pairs_of_heads[0], pairs_of_heads[1]);
        }
    }

    /// The tail has the surplus of each run's estimates, which comes from the bias.
    #[inline(always)]
    fn finish_right(self, _: &Modulus, steps: &[u64], tail: &mut [u64]) {
        let simd = self.simd();
        let runs = cast_slice::<u64, Quad<E>>(steps).chunks(Self::QUADS);
        for (run, surplus) in runs.zip(cast_slice_mut::<u64, [V<E>; 2]>(tail)) {
            let mut sums = [simd.zero(); 2];
            for [.., heads] in run {
                for (sum, &heads) in sums.iter_mut().zip(heads) {
                    *sum = self.0.add_heads(*sum, simd.splat8(Self::BIAS), heads);
                }
            }
            *surplus = sums;
        }
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let (simd, m) = (self.simd(), modulus.get() as u32);
        let (right, tail) = right.split_at(right.len() - Self::RIGHT_TAIL);
        let left = cast_slice::<u64, u32>(left).chunks_exact(ROWS * 3 * Self::ROOM);
        let right = cast_slice::<u64, Quad<E>>(right).chunks(Self::QUADS);
        let mut wrapped = [[simd.zero(); 2]; ROWS];
        let mut floors = [[simd.zero(); 2]; ROWS];
        for ((a, quads), surplus) in left.zip(right).zip(cast_slice::<u64, [V<E>; 2]>(tail)) {
            let estimates = self.run(&mut wrapped, a, quads);
            for (row, floors) in floors.iter_mut().enumerate() {
                for (i, floor) in floors.iter_mut().enumerate() {
                    let gain = simd.shl32(self.0.difference(estimates[row][i], surplus[i]), 2 * E::TAIL - 16);
                    let estimate = simd.add32(*floor, gain);
                    let error = simd.sub32(wrapped[row][i], simd.shl32(estimate, 16));
                    // The product takes the signed high half.
                    *floor = simd.add32(estimate, simd.dot16(error, simd.splat32(1 << 16)));
                }
            }
        }

        // The centred residue of 2^16. Its multiples by residues leave room for two more words.
        let weight = (modulus.reduce((1 << 16) + modulus.get() / 2) as u32).wrapping_sub(m / 2);
        let mut sums = [[simd.zero(); 2]; ROWS];
        for (row, sums) in sums.iter_mut().enumerate() {
            for (i, sum) in sums.iter_mut().enumerate() {
                let high = simd.mul32(simd.reduce32(floors[row][i], m), simd.splat32(weight));
                *sum = simd.add32(high, simd.and(wrapped[row][i], simd.splat32(0xffff)));
            }
        }
        DotTile::<_, 16, ROWS, 2>(Words::<_, false>(simd)).store(modulus, c, &sums, add);
    }
}
