//! Moduli from 4 to 2^16 by the integer dot-product instructions.
//!
//! Each 32-bit lane sums one entry of C, taking four bytes or two 16-bit words a step. Entries
//! of A are centred, so at most h = floor(m / 2) in size. See [`Encoding::terms`] for the bounds.

use super::tiled::Tile;
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{
            Routine,
            simd::{MAX_WORDS, Simd, Target, Vector},
        },
        view::{View, ViewMut, padded, update_padded},
    },
};

/// What a 32-bit lane of a packed operand holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Encoding {
    /// Four entries as bytes; those of B are not centred.
    Bytes,
    /// The same, but summed in two 16-bit halves.
    ShortBytes,
    /// Two centred entries.
    Words,
    /// One entry: a = a0 + 256 a1 as (a0, a1), against b and 256 b mod m, all centred.
    Split,
}

impl Encoding {
    const fn entries(self) -> usize {
        match self {
            Self::Bytes | Self::ShortBytes => 4,
            Self::Words => 2,
            Self::Split => 1,
        }
    }

    /// How many products can be summed, leaving room in 31 bits for an entry of C.
    pub fn terms(self, modulus: &Modulus) -> usize {
        let (m, h) = (modulus.get() as usize, modulus.get() as usize / 2);
        let room = i32::MAX as usize - m;
        match self {
            Self::Bytes => room / (h * (m - 1)),
            Self::ShortBytes => i16::MAX as usize / (h * (m - 1)) * 2,
            Self::Words => room / (h * h),
            Self::Split => room / ((128 + (h + 128) / 256) * h),
        }
    }
}

/// One step of a sum.
pub(crate) trait Dot: Copy + Send + Sync + 'static {
    type Target: Target;
    type Routine: Routine;
    const ENCODING: Encoding;
    const INSTRUCTIONS: usize;
    fn target(self) -> Self::Target;
    fn step(
        self,
        sum: Vector<Self::Target>,
        a: Vector<Self::Target>,
        b: Vector<Self::Target>,
    ) -> Vector<Self::Target>;
}

/// A tile of `ROWS` rows and `WIDTH` vectors (an even number), on entries of `BITS` bits.
#[derive(Clone, Copy)]
pub(crate) struct DotTile<D, const BITS: usize, const ROWS: usize, const WIDTH: usize>(pub D);

type SimdOf<D> = <<D as Dot>::Target as Target>::Simd;
type V<D> = Vector<<D as Dot>::Target>;

/// A panel of A holds a cache line of each row in turn: this many steps.
const LINE_STEPS: usize = 16;

/// The most words in a row of a tile.
const ROOM: usize = 2 * MAX_WORDS;

impl<D: Dot, const BITS: usize, const ROWS: usize, const WIDTH: usize> DotTile<D, BITS, ROWS, WIDTH> {
    const LANES: usize = 2 * SimdOf::<D>::WORDS;
    /// The words in a row of the tile. Entries of four bits in 128-bit vectors fill only half a
    /// word with two vectors, so such tiles must be four wide.
    const ROW_WORDS: usize = {
        assert!((WIDTH * Self::LANES * BITS).is_multiple_of(64) && WIDTH.is_multiple_of(2));
        WIDTH * Self::LANES * BITS / 64
    };

    #[inline(always)]
    fn simd(self) -> SimdOf<D> {
        self.0.target().simd()
    }

    /// A row of a tile, one entry a lane. Nibbles go to even and odd vectors alternately.
    #[inline(always)]
    fn widen(self, words: &[u64]) -> [V<D>; WIDTH] {
        let (simd, bytes) = (self.simd(), bytemuck::cast_slice::<u64, u8>(words));
        let mut row = [simd.zero(); WIDTH];
        for (i, vector) in row.iter_mut().enumerate() {
            *vector = if BITS == 4 {
                let pairs = simd.widen32(&bytes[i / 2 * Self::LANES..], 1);
                if i % 2 == 0 { simd.and(pairs, simd.splat32(15)) } else { simd.shr32(pairs, 4) }
            } else {
                simd.widen32(&bytes[i * Self::LANES * BITS / 8..], BITS / 8)
            };
        }
        row
    }

    #[inline(always)]
    fn narrow(self, row: [V<D>; WIDTH], words: &mut [u64]) {
        let (simd, bytes) = (self.simd(), bytemuck::cast_slice_mut::<u64, u8>(words));
        for i in 0..WIDTH {
            if BITS != 4 {
                simd.narrow32(row[i], &mut bytes[i * Self::LANES * BITS / 8..], BITS / 8);
            } else if i % 2 == 1 {
                simd.narrow32(
                    simd.or(row[i - 1], simd.shl32(row[i], 4)),
                    &mut bytes[i / 2 * Self::LANES..],
                    1,
                );
            }
        }
    }

    /// Residues centred, in the low 16 bits of their lanes.
    #[inline(always)]
    fn centre(self, x: V<D>, m: u32) -> V<D> {
        let (simd, half) = (self.simd(), self.simd().splat32(m / 2));
        let raised = simd.add32(x, half);
        let centred = simd.sub32(simd.min32(raised, simd.sub32(raised, simd.splat32(m))), half);
        simd.and(centred, simd.splat32(0xffff))
    }

    /// Residues modulo m < 2^15, centred in 16-bit lanes.
    #[inline(always)]
    fn centre16(self, x: V<D>, m: u32) -> V<D> {
        let (simd, half) = (self.simd(), self.simd().splat16(m as u16 / 2));
        let raised = simd.add16(x, half);
        simd.sub16(simd.min16(raised, simd.sub16(raised, simd.splat16(m as u16))), half)
    }

    /// Encodes the entries of A for one cache line.
    #[inline(always)]
    fn encode_line(self, words: &[u64], m: u32, line: &mut [u64]) {
        let (simd, half) = (self.simd(), m / 2);
        let mut bytes = bytemuck::cast_slice::<u64, u8>(words);
        let unpacked = &mut [0; LINE_WORDS];
        if BITS == 4 {
            for (pairs, out) in
                bytes.chunks_exact(2 * Self::LANES).zip(unpacked.chunks_exact_mut(SimdOf::<D>::WORDS))
            {
                let pairs = simd.widen16(pairs);
                simd.store(simd.and(simd.or(pairs, simd.shl32(pairs, 4)), simd.splat16(0x0f0f)), out);
            }
            bytes = bytemuck::cast_slice(unpacked);
        }
        for (v, out) in line.chunks_exact_mut(SimdOf::<D>::WORDS).enumerate() {
            let encoded = match D::ENCODING {
                Encoding::Bytes | Encoding::ShortBytes => {
                    let (entries, low) = (
                        bytemuck::pod_read_unaligned(&bytes[v * 4 * Self::LANES..][..4 * Self::LANES]),
                        simd.splat16(0xff),
                    );
                    let [even, odd] = [
                        self.centre16(simd.and(entries, low), m),
                        self.centre16(simd.and(simd.shr32(entries, 8), low), m),
                    ];
                    simd.or(simd.and(even, low), simd.shl32(simd.and(odd, low), 8))
                }
                Encoding::Words if BITS == 16 => {
                    self.centre16(simd.load(&words[v * SimdOf::<D>::WORDS..]), m)
                }
                Encoding::Words => self.centre16(simd.widen16(&bytes[v * 2 * Self::LANES..]), m),
                Encoding::Split => {
                    // The centred entry plus 0x8080 has the two halves, each plus 128, as its bytes.
                    let raised =
                        simd.add32(simd.widen32(&bytes[v * 2 * Self::LANES..], 2), simd.splat32(half));
                    let biased = simd.add32(
                        simd.min32(raised, simd.sub32(raised, simd.splat32(m))),
                        simd.splat32(0x8080 - half),
                    );
                    let halves =
                        simd.or(simd.and(biased, simd.splat32(0xff)), simd.shl32(simd.shr32(biased, 8), 16));
                    simd.sub16(halves, simd.splat16(128))
                }
            };
            simd.store(encoded, out);
        }
    }
}

impl<D: Dot, const BITS: usize, const ROWS: usize, const WIDTH: usize> Tile
    for DotTile<D, BITS, ROWS, WIDTH>
{
    type Target = D::Target;
    type Routine = D::Routine;
    const ROWS: usize = ROWS;
    const COLS: usize = WIDTH * Self::LANES;
    const STEP: usize = D::ENCODING.entries();
    const RIGHT_WORDS: usize = WIDTH * SimdOf::<D>::WORDS;
    const RATE: f64 = (Self::LANES * Self::STEP / D::INSTRUCTIONS) as f64;

    #[inline(always)]
    fn target(self) -> D::Target {
        self.0.target()
    }

    /// At most 512 steps, which also keeps every sum below the `2^21 m` that `reduce32` needs.
    fn depth(self, modulus: &Modulus) -> usize {
        D::ENCODING.terms(modulus).min(512 * Self::STEP)
    }

    #[inline(always)]
    fn left_words(self, steps: usize) -> usize {
        steps.div_ceil(LINE_STEPS) * ROWS * LINE_WORDS
    }

    #[inline(always)]
    fn pack_left(self, modulus: &Modulus, a: View, _steps: usize, packed: &mut [u64]) {
        let words = LINE_STEPS * Self::STEP * BITS / 64;
        for (i, lines) in packed.chunks_exact_mut(ROWS * LINE_WORDS).enumerate() {
            for (row, line) in lines.chunks_exact_mut(LINE_WORDS).enumerate().take(a.rows()) {
                a.prefetch(row + ROWS, i * words..i * words + 1);
                let spare = &mut [0; LINE_WORDS];
                self.encode_line(
                    padded(a.row_from(row, i * words), words, spare),
                    modulus.get() as u32,
                    line,
                );
            }
        }
    }

    #[inline(always)]
    fn pack_right(self, modulus: &Modulus, b: View, row: usize, word: usize, packed: &mut [u64]) {
        let (simd, m) = (self.simd(), modulus.get() as u32);
        let mut lanes = [simd.zero(); WIDTH];
        for k in 0..Self::STEP {
            let entries = self.widen(padded(b.row_from(row + k, word), Self::ROW_WORDS, &mut [0; ROOM]));
            for (lane, x) in lanes.iter_mut().zip(entries) {
                let part = match D::ENCODING {
                    Encoding::Bytes | Encoding::ShortBytes => simd.shl32(x, 8 * k as u32),
                    Encoding::Words => simd.shl32(self.centre(x, m), 16 * k as u32),
                    Encoding::Split => {
                        let shifted = self.centre(simd.reduce32(simd.shl32(x, 8), m), m);
                        simd.or(self.centre(x, m), simd.shl32(shifted, 16))
                    }
                };
                *lane = simd.or(*lane, part);
            }
        }
        for (i, lane) in lanes.into_iter().enumerate() {
            simd.store(lane, &mut packed[i * SimdOf::<D>::WORDS..]);
        }
    }

    #[inline(always)]
    fn multiply(self, modulus: &Modulus, mut c: ViewMut, left: &[u64], right: &[u64], add: bool) {
        let (simd, m) = (self.simd(), modulus.get() as u32);
        let mut sums = [[simd.zero(); WIDTH]; ROWS];
        let left = bytemuck::cast_slice::<u64, u32>(left);
        for (a, b) in left.chunks_exact(ROWS * LINE_STEPS).zip(right.chunks(LINE_STEPS * Self::RIGHT_WORDS)) {
            for (step, b) in (0..LINE_STEPS).zip(b.chunks_exact(Self::RIGHT_WORDS)) {
                for (row, sums) in sums.iter_mut().enumerate() {
                    let a = simd.splat32(a[row * LINE_STEPS + step]);
                    for (i, sum) in sums.iter_mut().enumerate() {
                        *sum = self.0.step(*sum, a, simd.load(&b[i * SimdOf::<D>::WORDS..]));
                    }
                }
            }
        }
        // Indexing the sums by a variable would keep them in memory during the loop above.
        let spilled = std::hint::black_box(sums);
        let keep = simd.splat32(if add { !0 } else { 0 });
        for (row, sums) in spilled.iter().enumerate().take(c.rows()) {
            update_padded::<ROOM>(
                c.row(row),
                Self::ROW_WORDS,
                #[inline(always)]
                |words| {
                    let mut entries = self.widen(words);
                    for (entry, &sum) in entries.iter_mut().zip(sums) {
                        let short = D::ENCODING == Encoding::ShortBytes;
                        let sum = if short { simd.dot16(sum, simd.splat32(0x0001_0001)) } else { sum };
                        *entry = simd.reduce32(simd.add32(sum, simd.and(*entry, keep)), m);
                    }
                    self.narrow(entries, words);
                },
            );
        }
    }
}
