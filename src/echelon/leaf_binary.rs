//! The base case over GF(2): up to 64 x 64, with a row in a word.

use super::{Ech, Pivots, Trafo};
use crate::{Matrix, Result, kernels::Cpu};

pub(super) fn ech(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    let (mut rows, mut trafo) = ([0u64; 64], [0u64; 64]);
    for i in 0..h.rows() {
        (rows[i], trafo[i]) = (h.lines().row(i)[0], 1 << i);
    }
    let mut pivots = Pivots(Vec::with_capacity(h.rows()));
    let used = h.rows().next_multiple_of(16).min(64);
    cpu.enter(
        #[inline(always)]
        || {
            for i in 0..h.rows().min(64) {
                let (pivot_row, pivot_trafo) = (rows[i], trafo[i]);
                if pivot_row == 0 {
                    continue;
                }
                let bit = pivot_row & pivot_row.wrapping_neg();
                for (rows, trafo) in
                    rows[..used].as_chunks_mut::<16>().0.iter_mut().zip(trafo.as_chunks_mut::<16>().0)
                {
                    let masks = rows.map(|row| if row & bit == 0 { 0 } else { !0 });
                    *rows = std::array::from_fn(|r| rows[r] ^ pivot_row & masks[r]);
                    *trafo = std::array::from_fn(|r| trafo[r] ^ pivot_trafo & masks[r]);
                }
                // The pivot row has just cleared itself. Nothing reads it before the next pass.
                (rows[i], trafo[i]) = (pivot_row, pivot_trafo);
                pivots.0.push((i, bit.trailing_zeros() as usize));
            }
        },
    );

    let (selected_rows, selected_cols, _) = pivots.selections(h)?;
    let (order, rank) = (pivots.row_order(&selected_rows, &selected_cols), pivots.0.len());
    let gather = |words: &[u64; 64], order: &[usize], mask: u64| {
        let mut matrix = Matrix::dirty(h.field(), order.len(), mask.count_ones() as usize)?;
        if !matrix.is_empty() {
            let mut lines = matrix.lines_mut()?;
            let out = lines.joined_rows(0..order.len());
            out.iter_mut().zip(order).for_each(|(word, &row)| *word = words[row]);
            cpu.extract_in_words(out, mask);
        }
        Ok::<_, crate::Error>(matrix)
    };
    let (row_mask, rest_mask) = (selected_rows.words()[0], selected_cols.complement()?.words()[0]);
    let trafo = Trafo {
        multiplier: gather(&trafo, &order[..rank], row_mask)?,
        cleaner: gather(&trafo, &order[rank..], row_mask)?,
    };
    let remnant = gather(&rows, &order[..rank], rest_mask)?;
    Ok(Ech { rows: selected_rows, cols: selected_cols, minor: 1, remnant: Some(remnant), trafo: Some(trafo) })
}
