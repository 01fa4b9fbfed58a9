//! The factorisation of one block within a job, by halving its rows.

use super::{Factors, PivotBlock, WANTED, Wanted, extend_pivots, leaf, leaf_binary};
use crate::{Matrix, Result, Selection, call::Computation, echelon};

/// Over any field, this many spare columns nearly always bring independent rows to full rank.
const SPARE_COLS: usize = 16;

/// A large block is halved at a multiple of this many rows, which keeps the kernels' tiles full.
const ROUND_ROWS: usize = 512;

pub(super) fn factorise(computation: &Computation, h: Matrix, wanted: Wanted) -> Result<Factors> {
    let tuning = computation.options.tuning;
    let is_binary = h.field().order() == 2;
    let leaf = match h.field().degree() {
        _ if is_binary => leaf_binary::SIDE.min(4 * tuning.semi_echelon_leaf),
        // The base case of the echelon form does the arithmetic of a wide field.
        _ if h.field().is_wide() => 1,
        1 => tuning.semi_echelon_leaf,
        // Single elements of an extension field are slow.
        _ => tuning.semi_echelon_leaf.div_ceil(2),
    };
    if h.is_zero() {
        of_zero(&h)
    } else if is_binary && h.rows().max(h.cols()) <= leaf {
        leaf_binary::factorise(&h)
    } else if h.rows() == 1 && h.cols() == 1 {
        of_unit(h)
    } else if h.rows() <= leaf && h.cols() <= h.rows() {
        leaf::factorise(&h)
    } else if h.rows() <= leaf || h.rows() <= tuning.narrow_rows && h.cols() > 4 * h.rows() {
        let columns = PivotColumns::find(computation, std::slice::from_ref(&h))?;
        let selected_rows = h.select_rows(&columns.rows)?;
        columns.into_factors(computation, &selected_rows, wanted)
    } else {
        computation.poll()?;
        by_halves(computation, h, wanted)
    }
}

fn of_zero(h: &Matrix) -> Result<Factors> {
    let zero = |rows, cols| Matrix::zero(h.field(), rows, cols);
    Ok(Factors {
        rows: Selection::none(h.rows())?,
        cols: Selection::none(h.cols())?,
        pivots: Vec::new(),
        upper: zero(0, h.cols())?,
        lower: Some(zero(h.rows(), 0)?),
        inverse: Some(zero(0, 0)?),
    })
}

/// The factors of one entry that is not zero.
fn of_unit(h: Matrix) -> Result<Factors> {
    let (one, all) = (Matrix::identity(h.field(), 1)?, Selection::new(1, [0])?);
    Ok(Factors {
        rows: all.clone(),
        cols: all,
        pivots: vec![0],
        upper: one.clone(),
        lower: Some(h),
        inverse: Some(one),
    })
}

fn by_halves(computation: &Computation, h: Matrix, wanted: Wanted) -> Result<Factors> {
    let cpu = computation.cpu;
    let middle = match h.rows().next_power_of_two() / 2 {
        middle @ ..=ROUND_ROWS => middle,
        _ => (h.rows() / 2).next_multiple_of(ROUND_ROWS),
    };
    let top = factorise(computation, h.row_range(0..middle), Wanted { inverse: true, ..wanted })?;
    let block = PivotBlock::new(computation, &top.upper, top.cols.clone(), top.inverse.expect(WANTED))?;
    let (coordinates, rest) = block.reduce(computation, h.row_range(middle..h.rows()))?;
    drop(h);
    let block = wanted.inverse.then_some(block);
    let bottom = factorise(computation, rest, wanted)?;

    let inverse = match block.zip(bottom.inverse) {
        Some((block, inverse)) => Some(block.inverse_with(computation, &bottom.cols, &inverse)?),
        None => None,
    };
    let lower = match top.lower.zip(bottom.lower).filter(|_| wanted.lower) {
        Some((first, last)) => Some(Matrix::from_blocks(cpu, first, None, Some(&coordinates), last)?),
        None => None,
    };
    drop(coordinates);
    let rows = Selection::concat([&top.rows, &bottom.rows])?;
    let cols = top.cols.union(&bottom.cols)?;
    let mut pivots = top.pivots;
    extend_pivots(&mut pivots, &top.cols.complement()?, &bottom.pivots)?;
    let upper = Matrix::stack(top.upper, Matrix::riffle_cols(cpu, &top.cols, None, bottom.upper)?)?;
    Ok(Factors { rows, cols, pivots, upper, lower, inverse })
}

/// The pivot columns of a wide block, which are those of its echelon form. They alone decide L, so the long
/// rows are touched by one product only.
#[derive(Clone)]
pub(super) struct PivotColumns {
    pub rows: Selection,
    pub cols: Selection,
    /// All the rows, at those columns.
    entries: Matrix,
    /// Minus the inverse of the selected rows of that.
    pub multiplier: Matrix,
}

impl PivotColumns {
    /// Those of some tiles that stand side by side.
    pub fn find(computation: &Computation, tiles: &[Matrix]) -> Result<Self> {
        let width = tiles.iter().map(Matrix::cols).sum();
        let echelon_of = |front: &Matrix| {
            let wanted = echelon::Wanted { trafo: true, remnant: false };
            computation.alone(|context| echelon::ech(context, front.clone(), wanted))
        };
        let mut front = first_columns(computation, tiles, tiles[0].rows() + SPARE_COLS)?;
        let mut echelon = echelon_of(&front)?;
        if echelon.rows.rest() > 0 && front.cols() < width {
            front = first_columns(computation, tiles, width)?;
            echelon = echelon_of(&front)?;
        }
        Ok(Self {
            rows: echelon.rows,
            cols: Selection::from_runs(width, echelon.cols.runs())?,
            entries: front.select_cols(computation.cpu, &echelon.cols)?,
            multiplier: echelon.trafo.expect(WANTED).multiplier,
        })
    }

    /// The factors of the block, given its selected rows.
    pub fn into_factors(
        self,
        computation: &Computation,
        selected_rows: &Matrix,
        wanted: Wanted,
    ) -> Result<Factors> {
        let at_pivots = factorise(computation, self.entries, wanted)?;
        let to_upper = computation.product(&at_pivots.upper, &self.multiplier.negated(computation.cpu)?)?;
        let upper = computation.product(&to_upper, selected_rows)?;
        let mut pivots = Vec::new();
        extend_pivots(&mut pivots, &self.cols, &at_pivots.pivots)?;
        Ok(Factors { cols: self.cols, pivots, upper, ..at_pivots })
    }
}

/// Up to `count` columns, from the left of some tiles.
fn first_columns(computation: &Computation, tiles: &[Matrix], mut count: usize) -> Result<Matrix> {
    let mut parts = Vec::new();
    for tile in tiles {
        let taken = count.min(tile.cols());
        parts.push(if taken == tile.cols() {
            tile.clone()
        } else {
            tile.col_range(computation.cpu, 0..taken)?
        });
        count -= taken;
    }
    Matrix::side_by_side(computation.cpu, parts)
}
