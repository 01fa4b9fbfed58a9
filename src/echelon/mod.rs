//! The paper's job ECH: the echelon form of one block, by recursive halving.
//!
//! Bring the selected rows and columns of H to the front, keeping their order. Then
//!
//! ```text
//! ( M 0 )     ( -1 R )
//! ( K 1 ) H = (  0 0 )
//! ```
//!
//! The selected rows are the first independent ones and the selected columns are the usual
//! pivot columns. That fixes M, K and R, however the work is divided.

mod halves;
mod leaf;
mod leaf_binary;

use crate::{Matrix, Result, Selection, context::Context};

/// Which outputs to compute, besides the selections.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Wanted {
    pub trafo: bool,
    pub remnant: bool,
}

/// An echelon form. It has at least the outputs that were wanted.
pub(crate) struct Ech {
    pub rows: Selection,
    pub cols: Selection,
    /// The determinant of the selected rows and columns.
    pub minor: u64,
    pub remnant: Option<Matrix>,
    pub trafo: Option<Trafo>,
}

pub(crate) struct Trafo {
    pub multiplier: Matrix,
    pub cleaner: Matrix,
}

pub(crate) fn ech(context: Context, h: Matrix, wanted: Wanted) -> Result<Ech> {
    if h.is_zero() {
        return of_zero(&h);
    }
    let leaf = leaf::side(h.field()).min(context.tuning.leaf);
    if h.rows().max(h.cols()) > leaf {
        context.team.check()?;
        return if h.rows() >= h.cols() {
            halves::by_rows(context, split(h.rows(), leaf), h, wanted)
        } else {
            halves::by_cols(context, split(h.cols(), leaf), h, wanted)
        };
    }
    let result =
        if h.field().order() == 2 { leaf_binary::ech(context.cpu, &h)? } else { leaf::ech(context.cpu, &h)? };
    context.count([h.rows(), h.cols(), result.rows.count()]);
    Ok(result)
}

/// Where to halve a side: near the middle, but on a round number, which keeps tiles and leaves full.
fn split(side: usize, leaf: usize) -> usize {
    let unit = (side / 8).next_power_of_two().min(512).max(leaf);
    ((side + unit) / (2 * unit)).max(1) * unit
}

fn of_zero(h: &Matrix) -> Result<Ech> {
    let zero = |rows, cols| Matrix::zero(h.field(), rows, cols);
    Ok(Ech {
        rows: Selection::none(h.rows())?,
        cols: Selection::none(h.cols())?,
        minor: 1,
        remnant: Some(zero(0, h.cols())?),
        trafo: Some(Trafo { multiplier: zero(0, 0)?, cleaner: zero(h.rows(), 0)? }),
    })
}

/// The pivots of a base case, as (row, column) with the rows rising.
struct Pivots(Vec<(usize, usize)>);

impl Pivots {
    /// The selections, and whether sorting the pivots by column is an odd permutation.
    fn selections(&self, h: &Matrix) -> Result<(Selection, Selection, bool)> {
        let (mut rows, mut cols, mut inversions) = (0u64, 0u64, 0);
        for &(row, col) in &self.0 {
            inversions += (cols >> col).count_ones();
            (rows, cols) = (rows | 1 << row, cols | 1 << col);
        }
        Ok((
            Selection::from_words(h.rows(), vec![rows]),
            Selection::from_words(h.cols(), vec![cols]),
            inversions % 2 == 1,
        ))
    }

    /// The pivot rows in the order of their columns, and then the other rows.
    fn row_order(&self, rows: &Selection, cols: &Selection) -> Vec<usize> {
        let mut row_of = [0; 64];
        self.0.iter().for_each(|&(row, col)| row_of[col] = row);
        let mut order = Vec::with_capacity(rows.positions());
        order.extend(
            cols.iter()
                .map(|col| row_of[col])
                .chain((0..rows.positions()).filter(|&row| !rows.contains(row))),
        );
        order
    }
}
