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
mod leaf_sliced;
mod leaf_wide;
mod leaf_word;

use crate::{Field, Matrix, Natural, Result, Selection, context::Context};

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
    pub minor: Natural,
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
    let (field, p) = (h.field(), h.field().characteristic());
    let is_sliced = p <= 3 && !field.is_wide();
    let side = match is_sliced {
        true => leaf_sliced::side(field),
        false if field.is_wide() => leaf_wide::side(field),
        false => leaf::side(field),
    };
    let leaf = side.min(context.tuning.leaf);
    // Halves are often a row or two larger than planned, and a bit-sliced base case has room for that.
    let slack = match is_sliced {
        true => leaf / 8,
        false if field.is_wide() => leaf_wide::slack(field, leaf),
        false => 0,
    };
    if h.rows().max(h.cols()) > leaf + slack {
        context.team.check()?;
        return if h.rows() >= h.cols() {
            halves::by_rows(context, split(h.rows(), leaf), h, wanted)
        } else {
            halves::by_cols(context, split(h.cols(), leaf), h, wanted)
        };
    }
    let result = match (p, field.wide_ring()) {
        (_, Some(ring)) => leaf_wide::ech(context.cpu, ring, &h)?,
        (2, _) if field.degree() == 1 && h.rows().max(h.cols()) <= leaf_word::SIDE => {
            leaf_word::ech(context.cpu, &h)?
        }
        (2, _) if field.degree() == 1 => leaf_binary::ech(context.cpu, &h)?,
        (2, _) => leaf_sliced::ech::<2>(context.cpu, &h)?,
        (3, _) => leaf_sliced::ech::<3>(context.cpu, &h)?,
        _ => leaf::ech(context.cpu, &h)?,
    };
    context.count([h.rows(), h.cols(), result.rows.count()]);
    Ok(result)
}

/// Where to halve a side: near the middle, but on a round number, which keeps tiles and leaves full.
fn split(side: usize, leaf: usize) -> usize {
    let unit = (side / 5).next_power_of_two().min(512).max(leaf);
    ((side + unit) / (2 * unit)).max(1) * unit
}

fn of_zero(h: &Matrix) -> Result<Ech> {
    let zero = |rows, cols| Matrix::zero(h.field(), rows, cols);
    Ok(Ech {
        rows: Selection::none(h.rows())?,
        cols: Selection::none(h.cols())?,
        minor: Natural::ONE,
        remnant: Some(zero(0, h.cols())?),
        trafo: Some(Trafo { multiplier: zero(0, 0)?, cleaner: zero(h.rows(), 0)? }),
    })
}

struct Pivot {
    row: usize,
    col: usize,
}

/// The pivots of a base case. In odd characteristic the rows must rise, since that fixes the sign.
struct Pivots {
    found: Vec<Pivot>,
}

impl Pivots {
    fn selections(&self, h: &Matrix) -> Result<(Selection, Selection)> {
        let pivots = self.found.iter();
        Ok((
            Selection::new(h.rows(), pivots.clone().map(|pivot| pivot.row))?,
            Selection::new(h.cols(), pivots.map(|pivot| pivot.col))?,
        ))
    }

    /// The minor, given the product of the pivots: it has the sign of sorting them by column.
    fn signed(&self, field: &Field, product: Natural) -> Natural {
        let before =
            |i: usize| self.found[..i].iter().filter(|earlier| earlier.col > self.found[i].col).count();
        let odd = field.characteristic() != 2 && (0..self.found.len()).map(before).sum::<usize>() % 2 == 1;
        if odd { field.neg(&product) } else { product }
    }

    /// The pivot columns in the order of their rows, and then the other columns.
    fn col_order(&self, cols: &Selection) -> impl Iterator<Item = usize> {
        self.found.iter().map(|pivot| pivot.col).chain((0..cols.total()).filter(|&col| !cols.contains(col)))
    }

    /// The pivot rows in the order of their columns, and then the other rows.
    fn row_order(&self, rows: &Selection, cols: &Selection) -> Vec<usize> {
        let mut order = Vec::with_capacity(rows.total() + cols.total());
        order.resize(cols.total(), usize::MAX);
        for &Pivot { row, col } in &self.found {
            order[col] = row;
        }
        order.retain(|&row| row != usize::MAX);
        order.extend((0..rows.total()).filter(|&row| !rows.contains(row)));
        order
    }
}
