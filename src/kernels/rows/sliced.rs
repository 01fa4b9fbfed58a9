//! The inner loop of the base case in characteristics 2 and 3, where entries are bit-sliced.
//!
//! A *digit word* holds one coefficient of 64 neighbouring entries of a row: as one word of bits
//! for p = 2, and as the words "is 1" and "is 2" for p = 3. A *column* is one such word of all
//! the rows, so a vector instruction works on several rows.

use crate::kernels::isa::{
    Cpu, routine,
    simd::{Simd, WithSimd},
};

routine!(SlicedElimination);

/// Columns are a multiple of this many rows long.
pub(crate) const SLICED_ROWS: usize = 16;

/// One step of the elimination: every row gains its entry in the pivot column times a given row.
pub(crate) struct SlicedStep<'a> {
    /// The length of a column.
    pub height: usize,
    /// The columns of 64 entries: p - 1 for each coefficient.
    pub slices: usize,
    /// All the columns, for each 64 entries in turn.
    pub columns: &'a mut [u64],
    /// The position of the pivot among the entries of a row.
    pub pivot: usize,
    /// Which groups of 64 entries change.
    pub active: &'a [usize],
    /// For each of those, x^j times the given row, for each j below the degree.
    pub multiples: &'a [u64],
    /// Room for `slices` columns.
    pub masks: &'a mut [u64],
}

impl Cpu {
    pub fn sliced_step<const P: usize>(self, step: SlicedStep) {
        self.with_simd(Step::<P>(step));
    }
}

struct Step<'a, const P: usize>(SlicedStep<'a>);

impl<const P: usize> WithSimd for Step<'_, P> {
    type Routine = SlicedElimination;
    type Output = ();

    #[inline(always)]
    fn run<S: Simd>(self, simd: S) {
        let SlicedStep { height, slices, columns, pivot, active, multiples, masks } = self.0;
        let (group, degree) = (slices * height, slices / (P - 1));
        for (mask, word) in masks
            .chunks_exact_mut(S::WORDS)
            .zip(columns[pivot / 64 * group..][..group].chunks_exact(S::WORDS))
        {
            let bit = simd.and(simd.shr64(simd.load(word), pivot as u32 % 64), simd.splat64(1));
            // One less than the bit is the complement of its mask.
            simd.store(simd.xor(simd.add64(bit, simd.splat64(!0)), simd.splat64(!0)), mask);
        }
        for (&at, multiples) in active.iter().zip(multiples.chunks_exact(degree * slices)) {
            for (plane, columns) in
                columns[at * group..][..group].chunks_exact_mut((P - 1) * height).enumerate()
            {
                if degree == 1 {
                    add_multiples::<S, P>(simd, columns, masks, multiples, 1, 0);
                } else {
                    add_multiples::<S, P>(simd, columns, masks, multiples, degree, plane);
                }
            }
        }
    }
}

/// Updates the columns of one coefficient, two vectors of rows at a time.
#[inline(always)]
fn add_multiples<S: Simd, const P: usize>(
    simd: S,
    columns: &mut [u64],
    masks: &[u64],
    multiples: &[u64],
    degree: usize,
    plane: usize,
) {
    let (height, width) = (columns.len() / (P - 1), 2 * S::WORDS);
    let (ones, twos) = columns.split_at_mut(height);
    for (i, ones) in ones.chunks_exact_mut(width).enumerate() {
        let twos = if P == 3 { &mut twos[i * width..][..width] } else { &mut [] };
        let mut sums = [[simd.zero(); 2]; 2];
        for (v, sum) in sums.iter_mut().enumerate() {
            let one = simd.load(&ones[v * S::WORDS..]);
            *sum = if P == 3 { simd.trits_to_sum([one, simd.load(&twos[v * S::WORDS..])]) } else { [one; 2] };
        }
        for j in 0..degree {
            let (digit, masks) = (
                &multiples[(j * degree + plane) * (P - 1)..][..P - 1],
                &masks[j * (P - 1) * height + i * width..],
            );
            let (one, two) = (simd.splat64(digit[0]), simd.splat64(digit[P - 2]));
            let (plus, minus) = (&masks[..width], &masks[(P - 2) * height..][..width]);
            for (v, sum) in sums.iter_mut().enumerate() {
                let (plus, minus) = (simd.load(&plus[v * S::WORDS..]), simd.load(&minus[v * S::WORDS..]));
                if P == 3 {
                    let is_one = simd.or(simd.and(plus, one), simd.and(minus, two));
                    *sum = simd.add_trits(*sum, [is_one, simd.or(simd.and(plus, two), simd.and(minus, one))]);
                } else {
                    sum[0] = simd.xor(sum[0], simd.and(plus, one));
                }
            }
        }
        for (v, sum) in sums.into_iter().enumerate() {
            let [one, two] = if P == 3 { simd.sum_to_trits(sum) } else { sum };
            simd.store(one, &mut ones[v * S::WORDS..]);
            if P == 3 {
                simd.store(two, &mut twos[v * S::WORDS..]);
            }
        }
    }
}
