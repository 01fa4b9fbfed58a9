//! Products with a very short side, which read the large operand once and never pack it.
//!
//! They are common: over a small field most diagonal blocks fall one or two short of full rank.

use super::{Operands, pass_rows};
use crate::{
    Result,
    base::buffer::Buffer,
    context::Context,
    field::Modulus,
    kernels::{Multiple, ViewMut, lane},
};

/// The rows of B that are combined at once: as many streams as a prefetcher follows.
const STREAMS: usize = 16;

pub(super) fn multiply(context: Context, modulus: &Modulus, operands: Operands) -> Result<()> {
    let [rows, depth, cols] = operands.sides();
    context.count([rows, depth, cols]);
    if cols < depth
        && cols <= context.tuning.thin[crate::context::tuning::width_index(modulus.lane_bits())]
        && cols <= rows
    {
        by_columns(context, modulus, operands)
    } else {
        by_rows(context, modulus, operands)
    }
}

/// Each row of C is a combination of the rows of B.
fn by_rows(context: Context, modulus: &Modulus, Operands { c, a, b, add }: Operands) -> Result<()> {
    let height = pass_rows(b.words()).max(STREAMS);
    context.for_each(c.row_chunks(height).enumerate(), |context, (i, mut c)| {
        let mut terms: [Multiple; STREAMS] = [(0, &[]); STREAMS];
        for first in (0..b.rows().max(1)).step_by(STREAMS) {
            let keep = add || first > 0;
            for row in 0..c.rows() {
                let (factors, mut count) = (a.row(i * height + row), 0);
                for k in first..b.rows().min(first + STREAMS) {
                    terms[count] = (lane(factors, a.bits(), k), b.row(k));
                    count += usize::from(terms[count].0 != 0);
                }
                if count > 0 || !keep {
                    context.cpu.combine(modulus, c.row(row), keep.into(), &terms[..count]);
                }
            }
        }
        Ok(())
    })
}

/// Each entry of C is a dot product with a column of B.
fn by_columns(context: Context, modulus: &Modulus, Operands { c, a, b, add }: Operands) -> Result<()> {
    let stride = b.rows().div_ceil(b.lanes());
    let mut buffer = Buffer::zeroed(b.cols() * stride)?;
    let mut columns = ViewMut::new(&mut buffer, b.cols(), b.rows(), b.bits(), stride);
    for col in 0..b.cols() {
        let (to, bits) = (columns.row(col), b.bits());
        for (k, &word) in b.column(col * bits / 64).enumerate() {
            to[k * bits / 64] |= lane(&[word], bits, col % b.lanes()) << (k * bits % 64);
        }
    }
    let (columns, height) = (columns.view(), pass_rows(stride));
    context.for_each(c.row_chunks(height).enumerate(), |context, (i, mut c)| {
        if !add {
            c.clear();
        }
        for row in 0..c.rows() {
            for col in 0..c.cols() {
                let dot = context.cpu.dot(modulus, a.row(i * height + row), columns.row(col));
                c.set(row, col, modulus.add(c.view().get(row, col), dot));
            }
        }
        Ok(())
    })
}
