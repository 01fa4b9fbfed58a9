//! The two recursive steps of ECH: the paper's ClearDown and UpdateRow on a block cut in two.

use super::{Ech, Trafo, Wanted, ech};
use crate::{
    Field, Matrix, Natural, Result, Selection,
    context::Context,
    multiply::{add_product, product},
};

const WANTED: &str = "ECH returns what is wanted";

/// Echelonises the rows above `middle`, and cleans the others with them.
pub(super) fn by_rows(context: Context, middle: usize, h: Matrix, wanted: Wanted) -> Result<Ech> {
    let (cpu, field) = (context.cpu, h.field().clone());
    let top = ech(context, h.row_range(0..middle), Wanted { remnant: true, ..wanted })?;
    let r1 = top.remnant.expect(WANTED);
    let (a, rest) = h.row_range(middle..h.rows()).extract_cols(cpu, &top.cols)?;
    drop(h);
    let bottom = ech(context, add_product(context, rest, &a, &r1)?, wanted)?;

    let cols = top.cols.union(&bottom.cols)?;
    let new = cols.new_since(&top.cols)?;
    let minor = joint_minor(&field, [top.minor, bottom.minor], &new);
    let mut result =
        Ech { rows: Selection::concat([&top.rows, &bottom.rows])?, cols, minor, remnant: None, trafo: None };
    if !wanted.remnant && !wanted.trafo {
        return Ok(result);
    }
    let (e, r1) = r1.extract_cols(cpu, &bottom.cols)?;
    if wanted.remnant {
        let r2 = bottom.remnant.expect(WANTED);
        let r1 = add_product(context, r1, &e, &r2)?;
        result.remnant = Some(Matrix::riffle_rows(&new, r2, r1)?);
    }
    if wanted.trafo {
        let (t1, t2) = (top.trafo.expect(WANTED), bottom.trafo.expect(WANTED));
        let (v, w) = product(context, &a, &t1.multiplier)?.extract_rows(&bottom.rows)?;
        drop(a);
        let (x, w) = (product(context, &t2.multiplier, &v)?, add_product(context, w, &t2.cleaner, &v)?);
        drop(v);
        let (s, corner) =
            (add_product(context, t1.multiplier, &e, &x)?, product(context, &e, &t2.multiplier)?);
        let mut multiplier = Matrix::from_blocks(cpu, s, Some(&corner), Some(&x), t2.multiplier)?;
        multiplier.riffle_own_rows(&new)?;
        let cleaner = Matrix::from_blocks(cpu, t1.cleaner, None, Some(&w), t2.cleaner)?;
        result.trafo = Some(Trafo { multiplier, cleaner });
    }
    Ok(result)
}

/// Echelonises the columns before `middle`, and repeats its row operations on the others.
pub(super) fn by_cols(context: Context, middle: usize, h: Matrix, wanted: Wanted) -> Result<Ech> {
    let (cpu, field) = (context.cpu, h.field().clone());
    let left = ech(context, h.col_range(cpu, 0..middle)?, Wanted { trafo: true, ..wanted })?;
    let t1 = left.trafo.expect(WANTED);
    let (v, w) = h.col_range(cpu, middle..h.cols())?.extract_rows(&left.rows)?;
    drop(h);
    let right = ech(context, add_product(context, w, &t1.cleaner, &v)?, wanted)?;

    let rows = left.rows.union(&right.rows)?;
    let new = rows.new_since(&left.rows)?;
    let minor = joint_minor(&field, [left.minor, right.minor], &new);
    let mut result =
        Ech { rows, cols: Selection::concat([&left.cols, &right.cols])?, minor, remnant: None, trafo: None };
    if !wanted.remnant && !wanted.trafo {
        return Ok(result);
    }
    let (x, r12) = product(context, &t1.multiplier, &v)?.extract_cols(cpu, &right.cols)?;
    drop(v);
    if wanted.remnant {
        let r2 = right.remnant.expect(WANTED);
        let r12 = add_product(context, r12, &x, &r2)?;
        result.remnant = Some(Matrix::from_blocks(cpu, left.remnant.expect(WANTED), Some(&r12), None, r2)?);
    }
    if wanted.trafo {
        let t2 = right.trafo.expect(WANTED);
        let (v, w) = t1.cleaner.extract_rows(&right.rows)?;
        let (y, w) = (product(context, &t2.multiplier, &v)?, add_product(context, w, &t2.cleaner, &v)?);
        let old_cols = Matrix::stack(add_product(context, t1.multiplier, &x, &y)?, y)?;
        let new_cols = Matrix::stack(product(context, &x, &t2.multiplier)?, t2.multiplier)?;
        result.trafo = Some(Trafo {
            multiplier: Matrix::riffle_cols(cpu, &new, Some(new_cols), old_cols)?,
            cleaner: Matrix::riffle_cols(cpu, &new, Some(t2.cleaner), w)?,
        });
    }
    Ok(result)
}

/// The minor of two sets of pivots, where `new` riffles the second among the first.
fn joint_minor(field: &Field, [first, second]: [Natural; 2], new: &Selection) -> Natural {
    let minor = field.mul(&first, &second);
    if field.characteristic() != 2 && new.riffle_is_odd() { field.neg(&minor) } else { minor }
}
