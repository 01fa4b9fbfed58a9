//! The base case for the smallest matrices over GF(2), where a row of [H | 1] is one word.

use super::{Ech, Trafo};
use crate::{Matrix, Result, Selection, kernels::Cpu};

pub(super) const SIDE: usize = 32;

pub(super) fn ech(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    let mut rows = [0; SIDE];
    let rows = &mut rows[..h.rows()];
    for (i, (row, word)) in rows.iter_mut().zip(h.lines().column(0)).enumerate() {
        *row = word | 1 << (SIDE + i);
    }
    let (mut pivot_rows, mut pivot_cols, mut row_of) = (0u64, 0u64, [0; SIDE]);
    for i in 0..rows.len() {
        let (pivot_row, col) = (rows[i], rows[i].trailing_zeros() as usize);
        if col < SIDE {
            for row in rows.iter_mut() {
                *row ^= pivot_row & (*row >> col & 1).wrapping_neg();
            }
            (rows[i], row_of[col]) = (pivot_row, i);
            (pivot_rows, pivot_cols) = (pivot_rows | 1 << i, pivot_cols | 1 << col);
        }
    }

    let (pivot_rows, pivot_cols) = (
        Selection::from_words(h.rows(), &[pivot_rows][..]),
        Selection::from_words(h.cols(), &[pivot_cols][..]),
    );
    // The rows at `from`, in the columns of one half of the word that `keep` selects.
    let gather = |from: &Selection, row: &dyn Fn(usize) -> u64, keep: &Selection| {
        if from.count() == 0 || keep.count() == 0 {
            return Matrix::dirty(h.field(), from.count(), keep.count());
        }
        let mut matrix = Matrix::dirty(h.field(), from.count(), keep.total())?;
        for (word, at) in matrix.lines_mut()?.column(0).zip(from.iter()) {
            *word = row(at);
        }
        if keep.rest() == 0 { Ok(matrix) } else { matrix.select_cols(cpu, keep) }
    };
    Ok(Ech {
        minor: 1,
        remnant: Some(gather(
            &pivot_cols,
            &|col| rows[row_of[col]] % (1 << SIDE),
            &pivot_cols.complement()?,
        )?),
        trafo: Some(Trafo {
            multiplier: gather(&pivot_cols, &|col| rows[row_of[col]] >> SIDE, &pivot_rows)?,
            cleaner: gather(&pivot_rows.complement()?, &|row| rows[row] >> SIDE, &pivot_rows)?,
        }),
        rows: pivot_rows,
        cols: pivot_cols,
    })
}
