//! Putting the results of a plan together.

use super::{Results, Value, plan::Blocks};
use crate::{
    Field, Natural, Result, Selection,
    engine::Slot,
    matrix::{Cuts, Grid, Piece},
};

/// The compact echelon form. It has the outputs that were in the goal.
#[derive(Clone)]
pub(crate) struct Outcome {
    pub field: Field,
    pub rows: Selection,
    pub cols: Selection,
    pub multiplier: Option<Grid>,
    pub cleaner: Option<Grid>,
    pub remnant: Option<Grid>,
    pub minor: Option<Natural>,
    /// The threads that made it, which may also put its outputs together.
    pub threads: usize,
}

/// `value` gives the small results, and `piece` the blocks that are not known to be zero.
pub(crate) fn assemble(
    field: &Field,
    results: &Results,
    value: &dyn Fn(Slot) -> Result<Value>,
    piece: &dyn Fn(Slot) -> Result<Option<Piece>>,
) -> Result<Outcome> {
    let selections = |slots: &[Slot]| {
        slots.iter().map(|&slot| value(slot).map(Value::selection)).collect::<Result<Vec<_>>>()
    };
    let (rows, cols) = (selections(&results.rows)?, selections(&results.cols)?);
    let grid = |blocks: &Option<Blocks>, rows: Cuts, cols: Cuts| {
        let Some(blocks) = blocks else { return Ok(None) };
        let mut grid = Grid::zero(field, rows, cols)?;
        for &(i, j, slot) in blocks {
            grid.set(i, j, piece(slot)?);
        }
        Ok::<_, crate::Error>(Some(grid))
    };
    let (count, rest) = (Selection::count, Selection::rest);
    Ok(Outcome {
        threads: 1,
        multiplier: grid(&results.multiplier, cuts(&cols, count), cuts(&rows, count))?,
        cleaner: grid(&results.cleaner, cuts(&rows, rest), cuts(&rows, count))?,
        remnant: grid(&results.remnant, cuts(&cols, count), cuts(&cols, rest))?,
        minor: results.pivots.as_ref().map(|pivots| minor(field, cols.len(), pivots, value)).transpose()?,
        rows: Selection::concat(&rows)?,
        cols: Selection::concat(&cols)?,
        field: field.clone(),
    })
}

/// A part for each selection, of the size that `size` takes from it.
fn cuts(parts: &[Selection], size: fn(&Selection) -> usize) -> Cuts {
    Cuts::from_sizes(parts.iter().map(size))
}

/// The product of the blocks' minors, with the sign of sorting their pivots by row and by column.
fn minor(
    field: &Field,
    width: usize,
    pivots: &[[Slot; 3]],
    value: &dyn Fn(Slot) -> Result<Value>,
) -> Result<Natural> {
    let (mut product, mut odd, mut above) = (Natural::ONE, false, vec![0; width]);
    for (j, &[minor, rows, cols]) in (0..width).cycle().zip(pivots) {
        let (rows, cols) = (value(rows)?.selection(), value(cols)?.selection());
        let passed = rows.count() * (above[j + 1..].iter().sum::<usize>() % 2);
        odd ^= rows.riffle_is_odd() ^ cols.riffle_is_odd() ^ (passed % 2 == 1);
        above[j] += rows.count();
        product = field.mul(&product, &value(minor)?.number());
    }
    Ok(if odd { field.neg(&product) } else { product })
}
