//! One level of Strassen-Winograd: seven half-size products for eight.
//!
//! The products are added straight into the quarters of C, and one pass then mixes those, so
//! only the sums of the factors need room. An odd row or a few odd columns are multiplied apart.

use super::{Operands, estimate::Estimate, modular, pass_rows};
use crate::{
    Result,
    base::buffer::{Buffer, LINE_WORDS},
    context::Context,
    field::Modulus,
    kernels::{
        Kernel,
        Sign::{self, Minus, Plus},
        View, ViewMut,
    },
    matrix::stride_for,
};

/// Whether a level saves more than it costs, for a product with these sides.
pub(super) fn pays(context: Context, modulus: &Modulus, sides: [usize; 3]) -> bool {
    Estimate::new(context, modulus).halving_pays(sides)
}

pub(super) fn multiply(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    let Operands { c, a, b, add } = operands;
    // Sums pass through the spare lanes, and cancel there in the end.
    let (c, a, b) = (c.padded(), a.padded(), b.padded());
    let kernel = context.cpu.kernel(modulus, c.rows() / 2);
    let (rows, cols) = (c.rows() / 2 * 2, 2 * half_cols(context, &*kernel, b));
    let depth = b.rows().div_ceil(a.lanes()) / 2 * 2 * a.lanes();
    let [mut even, right, below, corner] = c.quarters(rows, cols);
    let (all_rows, all_depth) = (a.rows(), a.cols());
    let (upper, lower) = (a.row_range(0..rows), a.row_range(rows..all_rows));
    let (b_left, b_right) = (b.col_range(0..cols), b.col_range(cols..b.cols()));

    let operands =
        Operands { c: even.reborrow(), a: upper.col_range(0..depth), b: b_left.row_range(0..depth), add };
    seven_products(context, modulus, operands)?;
    for operands in [
        Operands {
            c: even,
            a: upper.col_range(depth..all_depth),
            b: b_left.row_range(depth..all_depth),
            add: true,
        },
        Operands { c: right, a: upper, b: b_right, add },
        Operands { c: below, a: lower, b: b_left, add },
        Operands { c: corner, a: lower, b: b_right, add },
    ] {
        if operands.least_side() > 0 {
            modular(context, modulus, operands)?;
        }
    }
    Ok(())
}

/// The columns of a quarter: half of the words, or whole tiles if that saves a tile's work.
fn half_cols(context: Context, kernel: &dyn Kernel, b: View) -> usize {
    let tile = kernel.blocking(context.cpu.caches, 1, 1).tile_cols;
    let work = |half: usize| 7 * half.div_ceil(tile) + 4 * (b.cols() - 2 * half).div_ceil(tile);
    let by_words = b.words() / 2 * b.lanes();
    let by_tiles = by_words / tile * tile;
    if by_tiles > 0 && work(by_tiles) < work(by_words) { by_tiles } else { by_words }
}

/// A product whose halves are equal, except that B may lack some last rows.
fn seven_products(context: Context, modulus: &Modulus, Operands { c, a, b, add }: Operands) -> Result<()> {
    let (m, k, n, bits) = (c.rows() / 2, a.cols() / 2, c.cols() / 2, a.bits());
    let mut c = c.quarters(m, n);
    let ([a11, a12, a21, a22], [b11, b12, b21, b22]) = (quarters(a, m, k), quarters(b, k, n));

    let (s_stride, t_stride) = (stride_for(k, bits), stride_for(n, bits));
    let s_words = (m * s_stride).next_multiple_of(LINE_WORDS);
    let mut room = Buffer::dirty(s_words + k * t_stride)?;
    let (s, t) = room.split_at_mut(s_words);
    let (s, t) = (&mut ViewMut::new(s, m, k, bits, s_stride), &mut ViewMut::new(t, k, n, bits, t_stride));

    let sum = |out: &mut ViewMut, a, sign, b| sum(context, modulus, out.reborrow(), a, sign, b);
    let product = |c: &mut ViewMut, a: View, b: View, add: bool| {
        modular(context.spread_over(7.0 / 8.0), modulus, Operands { c: c.reborrow(), a, b, add })
    };

    if add {
        mix(context, modulus, &mut c, Minus)?;
    }
    let [c11, c12, c21, c22] = &mut c;
    product(c11, a11, b11, add)?;
    sum(s, Some(a11), Minus, Some(a21))?;
    sum(t, Some(b22), Minus, Some(b12))?;
    product(c21, s.view(), t.view(), add)?;
    sum(s, Some(a21), Plus, Some(a22))?;
    sum(t, Some(b12), Minus, Some(b11))?;
    product(c22, s.view(), t.view(), add)?;
    sum(s, None, Minus, Some(a11))?;
    sum(t, Some(b22), Minus, None)?;
    product(c12, s.view(), t.view(), add)?;

    mix(context, modulus, &mut c, Plus)?;
    let [c11, c12, c21, _] = &mut c;
    sum(s, Some(a12), Minus, None)?;
    product(c12, s.view(), b22, true)?;
    sum(t, Some(b21), Minus, None)?;
    product(c21, a22, t.view(), true)?;
    product(c11, a12, b21, true)
}

fn quarters(view: View, rows: usize, cols: usize) -> [View; 4] {
    [(0, 0), (0, cols), (rows, 0), (rows, cols)].map(|(row, col)| view.part(row..row + rows, col..col + cols))
}

/// [`Cpu::add_views`](crate::kernels::Cpu::add_views), in bands.
fn sum(
    context: Context,
    modulus: &Modulus,
    out: ViewMut,
    a: Option<View>,
    sign: Sign,
    b: Option<View>,
) -> Result<()> {
    let height = pass_rows(out.view().words());
    context.for_each(out.row_chunks(height).enumerate(), |context, (i, out)| {
        let [a, b] = [a, b].map(|term| term.map(|term| term.row_range(i * height..(i + 1) * height)));
        context.cpu.add_views(modulus, out, a, sign, b);
        Ok(())
    })
}

/// [`Cpu::mix_views`](crate::kernels::Cpu::mix_views), in bands.
fn mix(context: Context, modulus: &Modulus, quarters: &mut [ViewMut; 4], sign: Sign) -> Result<()> {
    let height = pass_rows(2 * quarters[0].view().words());
    let [w, x, y, z] = quarters.each_mut().map(|quarter| quarter.reborrow().row_chunks(height));
    context.for_each(w.zip(x).zip(y.zip(z)), |context, ((w, x), (y, z))| {
        context.cpu.mix_views(modulus, [w, x, y, z], sign);
        Ok(())
    })
}
