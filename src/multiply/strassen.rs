//! One level of Strassen-Winograd: seven half-size products for eight, and fourteen additions.
//!
//! The second halves may be smaller than the first, and count as padded with zeros.

use super::{Operands, modular, pass_rows};
use crate::{
    Result,
    base::buffer::{Buffer, LINE_WORDS},
    context::Context,
    field::Modulus,
    kernels::{Multiple, View, ViewMut},
    matrix::stride_for,
};

pub(super) fn multiply(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    let Operands { c, a, b, add } = operands;
    // Sums pass through the spare lanes, and cancel there in the end.
    let (c, a, b) = (c.padded(), a.padded(), b.padded());
    let half = |side: usize| {
        let line = a.lanes() * LINE_WORDS;
        side.div_ceil(2).next_multiple_of(if side >= 8 * line { line } else { a.lanes() })
    };
    let (m, k, n) = (c.rows().div_ceil(2), half(b.rows()), half(c.cols()));
    let [mut c11, mut c12, mut c21, mut c22] = c.quarters(m, n);
    let ([a11, a12, a21, a22], [b11, b12, b21, b22]) = (quarters(a, m, k), quarters(b, k, n));

    let bits = a.bits();
    let buffer = |rows: usize, cols: usize| Buffer::dirty(rows * stride_for(cols, bits));
    let (mut x, mut y, mut z) = (buffer(m, k)?, buffer(k, n)?, buffer(m, n)?);
    let view = |buffer, rows, cols| ViewMut::new(buffer, rows, cols, bits, stride_for(cols, bits));
    let (x, y, z) = (&mut view(&mut x, m, k), &mut view(&mut y, k, n), &mut view(&mut z, m, n));

    let (minus, old) = (modulus.get() - 1, u64::from(add));
    let sum = |out: &mut ViewMut, own: u64, terms: &[(u64, View)]| {
        combine(context, modulus, out.reborrow(), own, terms)
    };
    let product = |c: &mut ViewMut, a: View, b: View, add: bool| {
        let (a, b) = (a.row_range(0..c.rows()), b.part(0..a.cols(), 0..c.cols()));
        modular(context.spread_over(7.0 / 8.0), modulus, Operands { c: c.reborrow(), a, b, add })
    };

    sum(x, 0, &[(1, a21), (1, a22)])?;
    sum(y, 0, &[(1, b12), (minus, b11)])?;
    product(z, x.view(), y.view(), false)?;
    sum(&mut c12, old, &[(1, z.view())])?;
    sum(&mut c22, old, &[(1, z.view())])?;

    product(z, a11, b11, false)?;
    sum(&mut c11, old, &[(1, z.view())])?;
    product(&mut c11, a12, b21, true)?;

    sum(x, 1, &[(minus, a11)])?;
    sum(y, minus, &[(1, b22)])?;
    product(z, x.view(), y.view(), true)?;
    sum(&mut c12, 1, &[(1, z.view())])?;

    sum(x, minus, &[(1, a12)])?;
    product(&mut c12, x.view(), b22, true)?;
    sum(y, minus, &[(1, b21)])?;
    product(&mut c21, a22, y.view(), add)?;

    sum(x, 0, &[(1, a11), (minus, a21)])?;
    sum(y, 0, &[(1, b22), (minus, b12)])?;
    product(z, x.view(), y.view(), true)?;
    sum(&mut c21, 1, &[(1, z.view())])?;
    sum(&mut c22, 1, &[(1, z.view())])
}

fn quarters(view: View, rows: usize, cols: usize) -> [View; 4] {
    [(0, 0), (0, cols), (rows, 0), (rows, cols)].map(|(row, col)| view.part(row..row + rows, col..col + cols))
}

/// Sets `out` to `own * out` plus one or two terms, which count as zero where they are smaller.
fn combine(context: Context, modulus: &Modulus, out: ViewMut, own: u64, terms: &[(u64, View)]) -> Result<()> {
    let height = pass_rows(out.view().words());
    context.for_each(out.row_chunks(height).enumerate(), |context, (i, mut out)| {
        for row in 0..out.rows() {
            let (words, mut done) = (out.row(row), 0);
            while done < words.len() {
                let (mut present, mut count, mut len): ([Multiple; 2], _, _) =
                    ([(0, &[]); 2], 0, words.len() - done);
                for &(factor, view) in terms {
                    let rest = view.row_from(i * height + row, done);
                    if !rest.is_empty() {
                        (present[count], count, len) = ((factor, rest), count + 1, len.min(rest.len()));
                    }
                }
                context.cpu.combine(modulus, &mut words[done..][..len], own, &present[..count]);
                done += len;
            }
        }
        Ok(())
    })
}
