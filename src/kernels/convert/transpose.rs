//! Transposition of packed entries of any width.

use crate::{
    base::buffer::LINE_WORDS,
    kernels::{
        isa::{Cpu, routine},
        view::{View, ViewMut, padded},
    },
};

routine!(Transpose);

pub(in crate::kernels) type Line = [u64; LINE_WORDS];

/// Each plane takes a whole square. With many planes, few entries are faster one by one.
const MANY_PLANES: usize = 16;
const FEW_ENTRIES: usize = 512;

impl Cpu {
    /// Sets `to` to the transpose of `from`, where a row is one line of each of so many planes.
    pub fn transpose_planes(self, mut to: ViewMut, from: View, planes: usize) {
        if planes > MANY_PLANES && from.rows() / planes * from.cols() <= FEW_ENTRIES {
            to.clear();
            for line in 0..from.rows() {
                let (row, plane) = (line / planes, line % planes);
                (0..from.cols()).for_each(|col| to.set(col * planes + plane, row, from.get(line, col)));
            }
        } else {
            for plane in 0..planes {
                self.transpose(to.reborrow().every(plane, planes), from.every(plane, planes));
            }
        }
    }

    /// Sets `to` to the transpose of `from`.
    pub fn transpose(self, to: ViewMut, from: View) {
        match from.bits() {
            1 => self.transpose_lanes::<64>(to, from),
            2 => self.transpose_lanes::<32>(to, from),
            4 => self.transpose_lanes::<16>(to, from),
            8 => self.transpose_lanes::<8>(to, from),
            16 => self.transpose_lanes::<4>(to, from),
            32 => self.transpose_lanes::<2>(to, from),
            _ => self.transpose_lanes::<1>(to, from),
        }
    }

    /// Works in squares one cache line wide, so that each line is read once and written once.
    #[inline(never)]
    fn transpose_lanes<const LANES: usize>(self, mut to: ViewMut, from: View) {
        let (side, to_words) = (LANES * LINE_WORDS, to.view().words());
        self.enter::<Transpose, _>(
            #[inline(always)]
            || {
                for first in (0..to_words).step_by(LINE_WORDS) {
                    for col in (0..from.cols()).step_by(side) {
                        for word in first..to_words.min(first + LINE_WORDS) {
                            let mut lines = [[0; LINE_WORDS]; LANES];
                            for (i, line) in lines.iter_mut().enumerate() {
                                let row = from.row_from(word * LANES + i, col / LANES);
                                line.copy_from_slice(padded(row, LINE_WORDS, &mut [0; LINE_WORDS]));
                            }
                            transpose_words(&mut lines);
                            for i in 0..side.min(from.cols() - col) {
                                to.row(col + i)[word] = lines[i % LANES][i / LANES];
                            }
                        }
                    }
                }
            },
        );
    }
}

/// Transposes the square of entries in each column of words, by swapping ever smaller corners.
#[inline(always)]
pub(in crate::kernels) fn transpose_words<const LANES: usize>(lines: &mut [Line; LANES]) {
    for level in 0..LANES.ilog2() {
        let (distance, shift) = (LANES >> (level + 1), 32 >> level);
        let mask = u64::MAX / ((1 << shift) + 1);
        for group in lines.chunks_exact_mut(2 * distance) {
            let (upper, lower) = group.split_at_mut(distance);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                let moved: Line = std::array::from_fn(|i| (upper[i] >> shift ^ lower[i]) & mask);
                *upper = std::array::from_fn(|i| upper[i] ^ moved[i] << shift);
                *lower = std::array::from_fn(|i| lower[i] ^ moved[i]);
            }
        }
    }
}
