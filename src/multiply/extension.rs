//! Products over GF(p^d) as products of planes over GF(p).
//!
//! The operands here are views of all the lines of a matrix, d for each row.

use super::{
    Operands,
    buckets::{Grouping, Numbers},
    estimate::Estimate,
    expansion::{self, Expansion, Tiling},
    modular,
    planes::Planes,
};
use crate::{
    Field, Result,
    base::buffer::Buffer,
    context::{Context, tuning::width_index},
    kernels::{View, ViewMut},
    matrix::Identity,
};

pub(super) fn multiply(
    context: Context,
    field: &Field,
    identity: Option<Identity>,
    operands: Operands,
) -> Result<()> {
    let (degree, bits) = (field.degree(), field.lane_bits());
    let ([rows, depth, cols], thin) = (operands.sides(), context.tuning.thin[width_index(bits)]);
    // Shifting the thin factor d times must cost less than evaluating the large one.
    let is_thin = |side: usize, other: usize| side <= thin && other >= 8 * degree * side;
    let (rows, depth) = (rows / degree, depth / degree);
    if is_thin(rows, cols) || is_thin(depth, cols) || has_few_rows(context, field, [rows, depth, cols]) {
        shift_left(context.spread_over((degree * degree) as f64), field, operands)
    } else if is_thin(cols, rows) && degree <= 4 {
        shift_right(context.spread_over((degree * degree) as f64), field, operands)
    } else {
        let planes = Planes::new(field);
        let tiling = Tiling::new(context, planes.channels(), field.prime(), [rows, depth, cols]);
        expansion::multiply(context, &planes, tiling, identity, operands)
    }
}

/// Whether d^2 products of planes, in which B is read once, beat the formula, which evaluates it.
fn has_few_rows(context: Context, field: &Field, sides: [usize; 3]) -> bool {
    let ([m, k, n], prime) = (sides.map(|side| side as f64), field.prime());
    let (degree, channels) = (field.degree() as f64, field.formula().forms.len() as f64);
    let estimate = Estimate::new(context, prime);
    let access = estimate.access([m * channels, k, n * channels]);
    let shifted = degree * (estimate.kernel([m * degree, k, n]) + 8.0 * degree * m * k * access);
    let evaluated = channels * (estimate.kernel([m, k, n]) + 3.0 * k * n * access);
    n >= 8.0 * degree * m && shifted < evaluated
}

/// C += (x^j A) B(j) for each plane B(j). Neither B nor C is converted.
fn shift_left(context: Context, field: &Field, mut operands: Operands) -> Result<()> {
    let (prime, degree, a) = (field.prime(), field.degree(), operands.a);
    if let Some(grouping) = Grouping::that_pays(context.tuning, prime, operands.sides()) {
        // As one product by all the lines of B, which are then read in their order.
        let mut numbers = Numbers::new(grouping, operands.b.rows())?;
        for_shifts(context, field, a, |j, a| {
            numbers.read(context, prime, a, j, degree);
            Ok(())
        })?;
        return numbers.multiply(context, prime, operands);
    }
    for_shifts(context, field, a, |j, a| {
        let (b, add) = (operands.b.every(j, degree), operands.add || j > 0);
        modular(context, prime, Operands { c: operands.c.reborrow(), a, b, add })
    })
}

/// C += A(j) (x^j B) for each plane A(j). Neither A nor C is converted.
fn shift_right(context: Context, field: &Field, Operands { mut c, a, b, add }: Operands) -> Result<()> {
    let degree = field.degree();
    for_shifts(context, field, b, |j, b| {
        (0..degree).try_for_each(|plane| {
            let (c, a, b) = (c.reborrow().every(plane, degree), a.every(j, degree), b.every(plane, degree));
            modular(context, field.prime(), Operands { c, a, b, add: add || j > 0 })
        })
    })
}

/// Visits x^j times a matrix, for each j below the degree.
fn for_shifts(
    context: Context,
    field: &Field,
    lines: View,
    mut visit: impl FnMut(usize, View) -> Result<()>,
) -> Result<()> {
    let (degree, words) = (field.degree(), lines.words());
    let (mut first, mut second) =
        (Buffer::dirty(lines.rows() * words)?, Buffer::dirty(lines.rows() * words)?);
    let view = |buffer| ViewMut::new(buffer, lines.rows(), lines.cols(), lines.bits(), words);
    let (mut current, mut next) = (view(&mut first), view(&mut second));
    current.copy_from(lines);
    visit(0, lines)?;
    for j in 1..degree {
        for line in 0..lines.rows() {
            let (plane, old) = (line % degree, current.view());
            let terms = [
                (field.ring().wrap()[plane], old.row(line - plane + degree - 1)),
                (1, old.row(line.saturating_sub(1))),
            ];
            let used = usize::from(terms[0].0 == 0)..1 + usize::from(plane > 0);
            context.cpu.combine(field.prime(), next.row(line), 0, &terms[used]);
        }
        std::mem::swap(&mut current, &mut next);
        visit(j, current.view())?;
    }
    Ok(())
}
