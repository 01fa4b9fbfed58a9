//! `sliced-look-up`: GF(5) and GF(7) by tables in registers, and sums in bit planes.
//!
//! A byte of a vector stands for a column of C, and its bits for eight rows. In a *step*, two rows of B give each
//! column an index below p^2. Two columns of A give three tables, which hold for each index the three bits of
//! a0 b0 + a1 b1 mod p in all eight rows. So three byte permutations and three full adders do 1024 multiply-adds.
//!
//! Nothing can overflow. The powers of 2 modulo p repeat, so the planes of a sum form a ring, and each adder hands
//! its carry to the next one round it. A step thus counts 8 times as much as the one before, and B is packed to
//! make up for that. After four steps the weights are back where they were, since 8^4 is 1 modulo 5 and 7.

use bytemuck::{cast_slice, cast_slice_mut, pod_read_unaligned};

use super::{
    frames::{kernel::Overhead, tiled::Tile},
    look_up::{indices, nibbles, residues},
};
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

/// `PLANES` is the order of 2 modulo `P`.
#[derive(Clone, Copy)]
pub(super) struct SlicedTile<T, const P: usize, const PLANES: usize>(pub T);

const ROWS: usize = 8;
/// The vectors in a panel of B: the even and the odd columns of two cache lines.
const WIDTH: usize = 4;
const PANELS: usize = 8;
/// The steps of a turn round the ring.
const TURN: usize = 4;
/// The steps whose tables are made at once, for all the panels. They take a cache line of each row of A.
const RUN: usize = 8 * LINE_WORDS;

type Tables<T> = [Vector<T>; 3];

/// The indices of a panel of B for one turn.
type Turn<T> = [[Vector<T>; WIDTH]; TURN];

/// A vector of sums: its planes, and a carry into the first.
#[derive(Clone, Copy)]
struct Sum<V, const PLANES: usize> {
    planes: [V; PLANES],
    carry: V,
}

/// For each byte of A, which is a0 and a1, the residues a0 b0 + a1 b1 at b0 + p b1. Their bits are two apart.
#[repr(align(64))]
struct Residues<const SIZE: usize>([[u8; SIZE]; 128]);

impl<const SIZE: usize> Residues<SIZE> {
    /// Those for an even and for an odd row.
    const fn new(p: usize) -> [Self; 2] {
        let (mut even, mut odd, mut i) = ([[0; SIZE]; 128], [[0; SIZE]; 128], 0);
        while i < 128 * p * p {
            let (a, b) = (i / (p * p), i % (p * p));
            let residue = ((a % 16 * (b % p) + a / 16 * (b / p)) % p) as u8;
            even[a][b] = residue & 1 | (residue & 2) << 1 | (residue & 4) << 2;
            odd[a][b] = even[a][b] << 1;
            i += 1;
        }
        [Self(even), Self(odd)]
    }
}

/// Over GF(5) a table fills half a vector, so two steps share theirs.
static FIVE: [Residues<32>; 2] = Residues::new(5);
static SEVEN: [Residues<64>; 2] = Residues::new(7);

impl<T: Permute, const P: usize, const PLANES: usize> SlicedTile<T, P, PLANES> {
    /// The steps whose tables are in the same vectors.
    const SHARING: usize = 64 / (P * P);

    /// For each step of a turn, where its table has a pair of entries of B, after a division by that step's weight.
    const DIVIDED: [[u8; 64]; TURN] = {
        let (mut indices, mut i) = ([[0; 64]; TURN], 0);
        while i < TURN * 64 {
            let (step, b) = (i / 64, i % 64);
            let factor = 8usize.pow((TURN - step) as u32);
            indices[step][b] =
                (b * factor % P + P * (b / P * factor % P) + 32 * (step % Self::SHARING)) as u8;
            i += 1;
        }
        indices
    };

    /// Cuts each byte into `N` fields, and exchanges field j of vector i with field i of vector j.
    #[inline(always)]
    fn transpose<const N: usize>(self, mut vectors: [Vector<T>; N]) -> [Vector<T>; N] {
        let simd = self.0.simd();
        for (bits, mask) in [(4, 0x0f), (2, 0x33), (1, 0x55)] {
            let distance = bits as usize * N / 8;
            for i in 0..N {
                if i & distance != 0 {
                    let (a, b, mask) = (vectors[i - distance], vectors[i], simd.splat8(mask));
                    vectors[i - distance] =
                        simd.or(simd.and(a, mask), simd.and_not(simd.shl32(b, bits), mask));
                    vectors[i] = simd.or(simd.and(simd.shr32(a, bits), mask), simd.and_not(b, mask));
                }
            }
        }
        vectors
    }

    /// The three tables of the steps that share them from the `first` on.
    #[inline(always)]
    fn tables(self, a: &[[u8; RUN]; ROWS], first: usize) -> Tables<T> {
        let simd = self.0.simd();
        let mut pairs_of_rows = [simd.zero(); 4];
        for (row, a) in a.iter().enumerate() {
            let byte = |step: usize| usize::from(a[step]) % 128;
            let of_row = match P {
                5 => self.0.join(&FIVE[row % 2].0[byte(first)], &FIVE[row % 2].0[byte(first + 1)]),
                _ => pod_read_unaligned(&SEVEN[row % 2].0[byte(first)]),
            };
            pairs_of_rows[row / 2] = simd.or(pairs_of_rows[row / 2], of_row);
        }
        let [ones, twos, fours, _] = self.transpose(pairs_of_rows);
        [ones, twos, fours]
    }

    /// Adds one step of a turn to the sums of a panel.
    #[inline(always)]
    fn step<const STEP: usize>(
        self,
        sums: &mut [Sum<Vector<T>, PLANES>; WIDTH],
        tables: &[Tables<T>],
        b: &Turn<T>,
    ) {
        for (sum, &indices) in sums.iter_mut().zip(&b[STEP]) {
            for (bit, &table) in tables[STEP / Self::SHARING].iter().enumerate() {
                let plane = &mut sum.planes[(3 * STEP + bit) % PLANES];
                [*plane, sum.carry] = self.0.full_add(*plane, sum.carry, self.0.permute8(indices, table));
            }
        }
    }

    /// Four planes with the same value as a sum.
    #[inline(always)]
    fn without_carry(self, Sum { planes, mut carry }: Sum<Vector<T>, PLANES>) -> [Vector<T>; 4] {
        let simd = self.0.simd();
        let mut flushed = [simd.zero(); 4];
        for (flushed, plane) in flushed.iter_mut().zip(planes) {
            (*flushed, carry) = (simd.xor(plane, carry), simd.and(plane, carry));
        }
        // A carry that has come all the way round has left only zeros.
        flushed[0] = simd.or(flushed[0], carry);
        flushed
    }

    /// Sets a cache line of each row of C to the sums of its even and odd columns, or adds those.
    #[inline(always)]
    fn store(self, mut c: ViewMut, even: Sum<Vector<T>, PLANES>, odd: Sum<Vector<T>, PLANES>, add: bool) {
        let (t, simd) = (self.0, self.0.simd());
        let (keep, reduced) =
            (simd.splat64(if add { !0 } else { 0 }), pod_read_unaligned(&const { residues(P) }));
        let ([e0, e1, e2, e3], [o0, o1, o2, o3]) = (self.without_carry(even), self.without_carry(odd));
        let rows = self.transpose([e0, e1, e2, e3, o0, o1, o2, o3]);
        for (row, &sums) in rows.iter().enumerate().take(c.rows()) {
            let (new, old) = (nibbles(t, sums), nibbles(t, simd.and(simd.load_partial(c.row(row)), keep)));
            let even = t.permute8(simd.add8(new[0], old[0]), reduced);
            let odd = t.permute8(simd.add8(new[1], old[1]), reduced);
            simd.store_partial(simd.or(even, simd.shl32(odd, 4)), c.row(row));
        }
    }
}

impl<T: Permute, const P: usize, const PLANES: usize> Tile for SlicedTile<T, P, PLANES> {
    type Target = T;
    type Routine = Multiply;
    const ROWS: usize = ROWS;
    const COLS: usize = 64 * WIDTH;
    const ROW_WORDS: usize = WIDTH / 2 * LINE_WORDS;
    const STEP: usize = 2 * TURN;
    const RIGHT_WORDS: usize = TURN * WIDTH * LINE_WORDS;
    const PANELS: usize = PANELS;
    const RATE: f64 = 1024.0 / 9.0;
    const OVERHEAD: Overhead =
        Overhead { left: if P == 5 { 100.0 } else { 130.0 }, right: 8.0, result: 24.0 };

    #[inline(always)]
    fn target(self) -> T {
        self.0
    }

    /// Shallow blocks leave room for wide strips, which share their tables.
    fn depth(self, _: &Modulus) -> usize {
        512
    }

    #[inline(always)]
    fn left_words(self, turns: usize) -> usize {
        (turns * TURN).div_ceil(RUN) * ROWS * LINE_WORDS
    }

    #[inline(always)]
    fn pack_left(self, _: &Modulus, a: View, _turns: usize, packed: &mut [u64]) {
        let simd = self.0.simd();
        for (i, line) in packed.chunks_exact_mut(LINE_WORDS).enumerate() {
            let (row, word) = (i % ROWS, i / ROWS * LINE_WORDS);
            a.prefetch(row + ROWS, word..word + 1);
            simd.store(simd.load_partial(a.row_from(row, word)), line);
        }
    }

    #[inline(always)]
    fn pack_right(self, _: &Modulus, b: View, packed: &mut [u64]) {
        for (step, vectors) in cast_slice_mut::<u64, [Vector<T>; WIDTH]>(packed).iter_mut().enumerate() {
            for (line, vectors) in vectors.chunks_exact_mut(2).enumerate() {
                for (vector, &indices) in vectors.iter_mut().zip(&indices(self.0, P, b, step, line)) {
                    *vector = self.0.permute8(indices, pod_read_unaligned(&Self::DIVIDED[step]));
                }
            }
        }
    }

    #[inline(always)]
    fn multiply(self, _: &Modulus, mut c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let zero = self.0.simd().zero();
        let panels = c.cols().div_ceil(Self::COLS);
        let right = cast_slice::<u64, Turn<T>>(right);
        let turns = right.len() / panels;
        let sums = &mut [[Sum { planes: [zero; PLANES], carry: zero }; WIDTH]; PANELS][..panels];
        let tables = &mut [[zero; 3]; RUN][..RUN / Self::SHARING];
        for (run, a) in cast_slice::<u64, [[u8; RUN]; ROWS]>(left).iter().enumerate() {
            let first = run * RUN / TURN;
            let steps = (turns - first) * TURN;
            for (i, tables) in tables.iter_mut().enumerate().take(steps / Self::SHARING) {
                *tables = self.tables(a, i * Self::SHARING);
            }
            for (stored, panel) in sums.iter_mut().zip(right.chunks_exact(turns)) {
                let mut sums = *stored;
                for (tables, b) in tables.chunks_exact(TURN / Self::SHARING).zip(&panel[first..]) {
                    self.step::<0>(&mut sums, tables, b);
                    self.step::<1>(&mut sums, tables, b);
                    self.step::<2>(&mut sums, tables, b);
                    self.step::<3>(&mut sums, tables, b);
                }
                *stored = sums;
            }
        }
        for (line, pair) in sums.as_flattened().chunks_exact(2).enumerate() {
            self.store(c.part(0..ROWS, 128 * line..128 * (line + 1)), pair[0], pair[1], add);
        }
    }
}
