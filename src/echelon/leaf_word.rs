//! The base case for the smallest matrices over GF(2), where a row of H is one word.
//!
//! H and its transformation are arrays of the narrowest words that hold a row, so a step of
//! Gauss-Jordan elimination is a few vector instructions.

use std::ops::{BitAnd, BitXorAssign};

use super::{Ech, Trafo};
use crate::{
    Matrix, Natural, Result, Selection,
    kernels::{Cpu, routine},
};

routine!(WordBaseCase);

pub(super) const SIDE: usize = 64;

trait Word: Copy + Eq + Into<u64> + BitAnd<Output = Self> + BitXorAssign {
    fn truncate(x: u64) -> Self;
}

impl Word for u16 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x as u16
    }
}

impl Word for u32 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x as u32
    }
}

impl Word for u64 {
    #[inline(always)]
    fn truncate(x: u64) -> Self {
        x
    }
}

pub(super) fn ech(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    match h.rows().max(h.cols()) {
        ..=16 => ech_in::<u16, 16>(cpu, h),
        17..=32 => ech_in::<u32, 32>(cpu, h),
        _ => ech_in::<u64, SIDE>(cpu, h),
    }
}

fn ech_in<W: Word, const N: usize>(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    cpu.enter::<WordBaseCase, _>(
        #[inline(always)]
        || {
            let Reduced { rows, trafo, pivot_rows, pivot_cols, row_of } = reduce::<W, N>(h);
            let (other_rows, other_cols) = (others(pivot_rows, h.rows()), others(pivot_cols, h.cols()));
            let in_order = |col: usize| usize::from(row_of[col % N]) % N;
            Ok(Ech {
                minor: Natural::ONE,
                remnant: Some(gather(cpu, h, pivot_cols, |col| rows[in_order(col)].into(), other_cols)?),
                trafo: Some(Trafo {
                    multiplier: gather(cpu, h, pivot_cols, |col| trafo[in_order(col)].into(), pivot_rows)?,
                    cleaner: gather(cpu, h, other_rows, |row| trafo[row % N].into(), pivot_rows)?,
                }),
                rows: Selection::from_word(h.rows(), pivot_rows),
                cols: Selection::from_word(h.cols(), pivot_cols),
            })
        },
    )
}

/// The rows of H and of the identity after Gauss-Jordan elimination, each in its old place.
struct Reduced<W, const N: usize> {
    rows: [W; N],
    trafo: [W; N],
    pivot_rows: u64,
    pivot_cols: u64,
    /// The row of each pivot column.
    row_of: [u8; N],
}

#[inline(always)]
fn reduce<W: Word, const N: usize>(h: &Matrix) -> Reduced<W, N> {
    let zero = W::truncate(0);
    let units: [W; N] = std::array::from_fn(|i| W::truncate(1 << i));
    let (mut rows, mut trafo) = ([zero; N], units);
    for (row, &word) in rows.iter_mut().zip(h.lines().column(0)) {
        *row = W::truncate(word);
    }
    let (mut pivot_rows, mut pivot_cols, mut row_of) = (0u64, 0u64, [0u8; N]);
    let mut next = (rows[0], trafo[0]);
    for i in 0..h.rows().min(N) {
        let ((pivot_row, pivot_trafo), own) = (next, units[i]);
        next = (rows[(i + 1) % N], trafo[(i + 1) % N]);
        if pivot_row == zero {
            continue;
        }
        let word: u64 = pivot_row.into();
        let bit = W::truncate(word & word.wrapping_neg());
        // The next row is cleared apart, so that its step need not wait for the vectors.
        let mask = W::truncate(u64::from(next.0 & bit == bit).wrapping_neg());
        next.0 ^= pivot_row & mask;
        next.1 ^= pivot_trafo & mask;
        for row in 0..N {
            let is_cleared = (rows[row] & bit == bit) & (units[row] != own);
            let mask = W::truncate(u64::from(is_cleared).wrapping_neg());
            rows[row] ^= pivot_row & mask;
            trafo[row] ^= pivot_trafo & mask;
        }
        row_of[word.trailing_zeros() as usize % N] = i as u8;
        (pivot_rows, pivot_cols) = (pivot_rows | 1 << i, pivot_cols | bit.into());
    }
    Reduced { rows, trafo, pivot_rows, pivot_cols, row_of }
}

fn others(selected: u64, total: usize) -> u64 {
    !selected & u64::MAX >> (64 - total)
}

/// A row for each bit set in `positions`, in the columns that `keep` has set.
#[inline(always)]
fn gather(cpu: Cpu, h: &Matrix, mut positions: u64, row: impl Fn(usize) -> u64, keep: u64) -> Result<Matrix> {
    let count = positions.count_ones() as usize;
    if count == 0 || keep == 0 {
        return Matrix::dirty(h.field(), count, keep.count_ones() as usize);
    }
    let width = keep.ilog2() as usize + 1;
    let mut matrix = Matrix::dirty(h.field(), count, width)?;
    for word in matrix.lines_mut()?.column(0) {
        *word = row(positions.trailing_zeros() as usize) & keep;
        positions &= positions - 1;
    }
    match keep.trailing_ones() as usize == width {
        true => Ok(matrix),
        false => matrix.select_cols(cpu, &Selection::from_word(width, keep)),
    }
}
