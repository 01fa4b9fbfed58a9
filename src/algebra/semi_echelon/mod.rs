//! The semi-echelon factorisation H = L U of one block, by halving its rows.
//!
//! The rows are taken in order. Each is cleared at the earlier pivots. If something is left, its first
//! entry that is not zero becomes a pivot, and the row, scaled to have 1 there, becomes a vector of U.

mod leaf;

use crate::{
    Matrix, Result, Selection,
    base::fallible::try_with_capacity,
    context::Context,
    echelon::{Wanted, ech},
    multiply::{add_product, product},
};

pub(super) struct Factors {
    /// The rows of H that gave a vector, and the columns with a pivot.
    pub rows: Selection,
    pub cols: Selection,
    /// The pivot column of each vector.
    pub pivots: Vec<usize>,
    pub upper: Matrix,
    /// These are there at least if they were asked for.
    pub lower: Option<Matrix>,
    /// The inverse of the pivot columns of U. It takes a row's entries there to its coordinates.
    pub solver: Option<Matrix>,
}

/// Which of the optional factors to compute.
#[derive(Clone, Copy)]
pub(super) struct Asked {
    pub lower: bool,
    pub solver: bool,
}

pub(super) const ASKED: &str = "the factors that are asked for are there";

pub(super) fn factor(context: Context, h: Matrix, asked: Asked) -> Result<Factors> {
    let [leaf, narrow] = context.tuning.semi_echelon;
    if h.is_zero() {
        of_zero(&h)
    } else if h.rows() <= leaf && h.cols() <= h.rows() {
        leaf::factor(&h)
    } else if h.rows() <= leaf || h.rows() <= narrow && h.cols() > 4 * h.rows() {
        by_pivot_columns(context, h, asked)
    } else {
        context.team.check()?;
        by_halves(context, h, asked)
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
        solver: Some(zero(0, 0)?),
    })
}

fn by_halves(context: Context, h: Matrix, asked: Asked) -> Result<Factors> {
    let (cpu, middle) = (context.cpu, h.rows().next_power_of_two() / 2);
    let middle = if middle > 512 { (h.rows() / 2).next_multiple_of(512) } else { middle };
    let top = factor(context, h.row_range(0..middle), Asked { solver: true, ..asked })?;
    let top_solver = top.solver.expect(ASKED);
    let (at_pivots, rest) = h.row_range(middle..h.rows()).extract_cols(cpu, &top.cols)?;
    drop(h);
    let coordinates = product(context, &at_pivots, &top_solver)?;
    drop(at_pivots);
    let minus_top = top.upper.select_cols(cpu, &top.cols.complement()?)?.negated(cpu)?;
    let rest = add_product(context, rest, &coordinates, &minus_top)?;
    let corner_source = asked.solver.then_some(minus_top);
    let bottom = factor(context, rest, asked)?;

    let cols = top.cols.union(&bottom.cols)?;
    let solver = match corner_source {
        Some(minus_top) => {
            let (new, corner) = (cols.new_since(&top.cols)?, minus_top.select_cols(cpu, &bottom.cols)?);
            Some(joint_solver(context, [top_solver, bottom.solver.expect(ASKED)], &corner, &new)?)
        }
        None => None,
    };
    let lower = match top.lower.zip(bottom.lower).filter(|_| asked.lower) {
        Some((first, last)) => Some(Matrix::from_blocks(cpu, first, None, Some(&coordinates), last)?),
        None => None,
    };
    drop(coordinates);
    let mut pivots = top.pivots;
    extend_pivots(&mut pivots, &top.cols.complement()?, &bottom.pivots)?;
    let upper = Matrix::stack(top.upper, Matrix::riffle_cols(cpu, &top.cols, None, bottom.upper)?)?;
    Ok(Factors { rows: Selection::concat([&top.rows, &bottom.rows])?, cols, pivots, upper, lower, solver })
}

/// The solver for two sets of vectors. `minus_corner` has the negated entries of the first set at the
/// pivots of the second, and `new` says which of all the pivot columns those are.
pub(super) fn joint_solver(
    context: Context,
    [first, second]: [Matrix; 2],
    minus_corner: &Matrix,
    new: &Selection,
) -> Result<Matrix> {
    let corner = product(context, &product(context, &first, minus_corner)?, &second)?;
    let mut solver = Matrix::from_blocks(context.cpu, first, Some(&corner), None, second)?;
    solver.riffle_own_rows(new)?;
    Ok(solver)
}

/// Appends pivots that are counted among some of the columns only.
pub(super) fn extend_pivots(pivots: &mut Vec<usize>, among: &Selection, more: &[usize]) -> Result<()> {
    let Some(&last) = more.iter().max() else { return Ok(()) };
    let mut columns = try_with_capacity(last + 1)?;
    columns.extend(among.iter().take(last + 1));
    pivots.try_reserve(more.len()).map_err(|_| crate::Error::out_of_memory(size_of_val(more) as u128))?;
    pivots.extend(more.iter().map(|&col| columns[col]));
    Ok(())
}

/// For a wide block. Its pivots are those of its echelon form, and those columns alone decide L. So
/// the long rows are touched by one product only.
fn by_pivot_columns(context: Context, h: Matrix, asked: Asked) -> Result<Factors> {
    let (cpu, wanted) = (context.cpu, Wanted { trafo: true, remnant: false });
    // Over any field, a few spare columns nearly always bring independent rows to full rank.
    let start = h.cols().min(h.rows() + 16);
    let mut found = ech(context, h.col_range(cpu, 0..start)?, wanted)?;
    if found.rows.rest() > 0 && start < h.cols() {
        found = ech(context, h.clone(), wanted)?;
    }
    let cols = Selection::from_runs(h.cols(), found.cols.runs())?;
    let square = factor(context, h.select_cols(cpu, &cols)?, asked)?;
    let inverse = found.trafo.expect("ECH returns what is wanted").multiplier.negated(cpu)?;
    let upper = product(context, &product(context, &square.upper, &inverse)?, &h.select_rows(&square.rows)?)?;
    let mut pivots = Vec::new();
    extend_pivots(&mut pivots, &cols, &square.pivots)?;
    Ok(Factors { cols, pivots, upper, ..square })
}
