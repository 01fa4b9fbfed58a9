//! Adding each row of a view to the buckets that its numbers name.

use super::adders::{Adder, Pass};
use crate::{
    base::buffer::LINE_WORDS,
    field::Modulus,
    kernels::{
        isa::{Cpu, routine, simd::Simd},
        view::View,
    },
};

routine!(ScatterRows);

/// Buckets are whole pieces wide.
pub(crate) const PIECE_WORDS: usize = 2 * LINE_WORDS;

/// Several sets of buckets, one after the other.
pub(crate) struct Buckets<'a> {
    pub pieces: &'a mut [[u64; PIECE_WORDS]],
    /// The pieces in a bucket, and the buckets in a set.
    pub width: usize,
    pub count: usize,
}

impl Cpu {
    /// Adds each row to one bucket of each set. `numbers` says which: for each set in turn, it has
    /// one for every row.
    pub fn scatter(self, modulus: &Modulus, rows: View, numbers: &[u8], buckets: Buckets) {
        self.with_adder(modulus, Scatter { rows, numbers, buckets });
    }
}

struct Scatter<'a> {
    rows: View<'a>,
    numbers: &'a [u8],
    buckets: Buckets<'a>,
}

impl Pass for Scatter<'_> {
    type Routine = ScatterRows;

    #[inline(always)]
    fn run<S: Simd>(self, simd: S, adder: impl Adder) {
        let Self { rows, numbers, buckets: Buckets { pieces, width, count } } = self;
        let (sets, ahead, whole) =
            (numbers.len() / rows.rows(), 32usize.div_ceil(width), rows.words() / PIECE_WORDS);
        for row in 0..rows.rows() {
            let (first, rest) = rows.row(row).as_chunks::<PIECE_WORDS>();
            let mut last = [0; PIECE_WORDS];
            if !rest.is_empty() {
                for at in (0..PIECE_WORDS).step_by(S::WORDS) {
                    simd.store(simd.load_partial(rest.get(at..).unwrap_or(&[])), &mut last[at..]);
                }
            }
            for set in 0..sets {
                let bucket = &mut pieces
                    [(set * count + usize::from(numbers[set * rows.rows() + row])) * width..][..width];
                for (i, (to, piece)) in bucket.iter_mut().zip(first).enumerate() {
                    if set == 0 {
                        rows.prefetch(row + ahead, i * PIECE_WORDS..(i + 1) * PIECE_WORDS);
                    }
                    add(simd, adder, to, piece);
                }
                if let Some(to) = bucket.get_mut(whole) {
                    add(simd, adder, to, &last);
                }
            }
        }
    }
}

#[inline(always)]
fn add<S: Simd>(simd: S, adder: impl Adder, to: &mut [u64; PIECE_WORDS], piece: &[u64; PIECE_WORDS]) {
    for at in (0..PIECE_WORDS).step_by(S::WORDS) {
        simd.store(adder.add(simd, simd.load(&to[at..]), simd.load(&piece[at..])), &mut to[at..]);
    }
}
