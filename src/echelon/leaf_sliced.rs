//! The base case in characteristics 2 and 3: Gauss-Jordan elimination of [H | 1], bit-sliced.
//!
//! `kernels::sliced` gives the layout. Words of the pivot row that are zero are skipped, which
//! saves half the work.

use super::{Ech, Pivot, Pivots, Trafo};
use crate::{
    Field, Matrix, Result,
    base::buffer::Buffer,
    kernels::{Cpu, SLICED_ROWS, SlicedStep},
};

/// The longest side of a base case. Its work grows with the square of the degree.
pub(super) fn side(field: &Field) -> usize {
    match field.degree() * (field.characteristic() as usize - 1) {
        ..=2 => 256,
        3..=8 => 128,
        _ => 64,
    }
}

/// The most groups of 64 entries in a row of [H | 1].
const MAX_GROUPS: usize = 10;

pub(super) fn ech<const P: usize>(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    let (field, ring, degree) = (h.field(), h.field().ring(), h.field().degree());
    let (height, slices) = (h.rows().next_multiple_of(SLICED_ROWS), degree * (P - 1));
    let (own, groups) = (h.cols().div_ceil(64), h.cols().div_ceil(64) + h.rows().div_ceil(64));
    let mut buffer = Buffer::zeroed(((groups + 1) * height + groups * degree + 1) * slices)?;
    let (columns, rest) = buffer.split_at_mut(groups * slices * height);
    let (masks, rest) = rest.split_at_mut(slices * height);
    let (multiples, scaled) = rest.split_at_mut(groups * degree * slices);
    load::<P>(h, height, columns);
    for row in 0..h.rows() {
        columns[(own + row / 64) * slices * height + row] = 1 << (row % 64);
    }

    let (mut pivots, mut product) = (Pivots { found: Vec::with_capacity(h.rows()) }, 1);
    for row in 0..h.rows() {
        let word =
            |columns: &[u64], group: usize, slice: usize| columns[(group * slices + slice) * height + row];
        let support = |group: usize| (0..slices).fold(0, |any, slice| any | word(columns, group, slice));
        let Some(first) = (0..own).find(|&group| support(group) != 0) else { continue };
        let bit = support(first).trailing_zeros();
        let (mut active, count) = ([0; MAX_GROUPS], own + row / 64 + 1 - first);
        for (slot, group) in active.iter_mut().zip(first..) {
            *slot = group;
        }
        let (active, multiples) = (&active[..count], &mut multiples[..count * degree * slices]);

        // Scaling makes the pivot -1. Adding that times the old pivot then clears the row itself.
        let digit = |plane: usize| {
            (1..P)
                .map(|value| (word(columns, first, plane * (P - 1) + value - 1) >> bit & 1) * value as u64)
                .sum()
        };
        let pivot = if slices == 1 { 1 } else { ring.number((0..degree).map(digit)) };
        let scale = if degree == 1 { P as u64 - pivot } else { ring.neg(ring.inv(pivot)) };
        for (&group, multiples) in active.iter().zip(multiples.chunks_exact_mut(degree * slices)) {
            for (slice, multiple) in multiples[..slices].iter_mut().enumerate() {
                *multiple = word(columns, group, slice);
            }
            if scale != 1 {
                shift::<P>(ring.wrap(), multiples);
                scaled.fill(0);
                for (factor, multiple) in ring.digits(scale).zip(multiples.chunks_exact(slices)) {
                    for (sum, term) in scaled.chunks_exact_mut(P - 1).zip(multiple.chunks_exact(P - 1)) {
                        add::<P>(sum, factor, term);
                    }
                }
                multiples[..slices].copy_from_slice(scaled);
            }
            shift::<P>(ring.wrap(), multiples);
        }
        let pivot_col = 64 * first + bit as usize;
        cpu.sliced_step::<P>(SlicedStep {
            height,
            slices,
            columns,
            pivot: pivot_col,
            active,
            multiples,
            masks,
        });
        for (&group, multiples) in active.iter().zip(multiples.chunks_exact(degree * slices)) {
            for slice in 0..slices {
                columns[(group * slices + slice) * height + row] = multiples[slice];
            }
        }
        pivots.found.push(Pivot { row, col: pivot_col });
        if slices > 1 {
            product = ring.mul(product, pivot);
        }
    }

    let (rows, cols) = pivots.selections(h)?;
    let (order, rank) = (pivots.row_order(&rows, &cols), pivots.found.len());
    let (reduced, trafo) = columns.split_at(own * slices * height);
    let gather =
        |columns: &[u64], order: &[usize], keep: &crate::Selection| match order.len().min(keep.count()) {
            0 => Matrix::dirty(field, order.len(), keep.count()),
            _ => store::<P>(field, columns, height, order, keep.total())?.select_cols(cpu, keep),
        };
    Ok(Ech {
        minor: pivots.signed(field, product.into()),
        remnant: Some(gather(reduced, &order[..rank], &cols.complement()?)?),
        trafo: Some(Trafo {
            multiplier: gather(trafo, &order[..rank], &rows)?,
            cleaner: gather(trafo, &order[rank..], &rows)?,
        }),
        rows,
        cols,
    })
}

/// Adds a multiple of one digit word to another.
#[inline(always)]
fn add<const P: usize>(sum: &mut [u64], factor: u64, term: &[u64]) {
    let (plus, minus) = ((factor & 1).wrapping_neg(), (factor >> 1).wrapping_neg());
    if P == 2 {
        sum[0] ^= plus & term[0];
    } else {
        let (one, two) = (plus & term[0] | minus & term[1], plus & term[1] | minus & term[0]);
        let differ = (sum[0] | two) ^ (sum[1] | one);
        (sum[0], sum[1]) = ((sum[1] | two) ^ differ, (sum[0] | one) ^ differ);
    }
}

/// Follows the first 64 entries in `multiples` with x, x^2, ... times them.
#[inline(always)]
fn shift<const P: usize>(wrap: &[u64], multiples: &mut [u64]) {
    let slices = wrap.len() * (P - 1);
    for j in 1..wrap.len() {
        let (old, new) = multiples[(j - 1) * slices..][..2 * slices].split_at_mut(slices);
        let (lower, top) = old.split_at(slices - (P - 1));
        new[..P - 1].fill(0);
        new[P - 1..].copy_from_slice(lower);
        for (sum, &factor) in new.chunks_exact_mut(P - 1).zip(wrap) {
            add::<P>(sum, factor, top);
        }
    }
}

/// The masks that move the even bits of a word together, in steps of 1, 2, 4, 8 and 16 places.
const EVENS: [u64; 6] = [
    0x5555_5555_5555_5555,
    0x3333_3333_3333_3333,
    0x0f0f_0f0f_0f0f_0f0f,
    0x00ff_00ff_00ff_00ff,
    0x0000_ffff_0000_ffff,
    0xffff_ffff,
];

fn load<const P: usize>(h: &Matrix, height: usize, columns: &mut [u64]) {
    let (lines, degree) = (h.lines(), h.field().degree());
    let even_bits =
        |word: u64| (0..5).fold(word & EVENS[0], |x, step| (x | x >> (1 << step)) & EVENS[step + 1]);
    for (plane, word) in (0..degree).flat_map(|plane| (0..lines.words()).map(move |word| (plane, word))) {
        for value in 0..P - 1 {
            let column = &mut columns[((word / (P - 1) * degree + plane) * (P - 1) + value) * height..];
            for (to, &from) in column.iter_mut().zip(lines.every(plane, degree).column(word)) {
                *to |= if P == 2 { from } else { even_bits(from >> value) << (word % 2 * 32) };
            }
        }
    }
}

/// Some of the rows as a matrix.
fn store<const P: usize>(
    field: &Field,
    columns: &[u64],
    height: usize,
    order: &[usize],
    cols: usize,
) -> Result<Matrix> {
    let (mut matrix, degree) = (Matrix::dirty(field, order.len(), cols)?, field.degree());
    let mut lines = matrix.lines_mut()?;
    let spread =
        |half: u64| (0..5).rev().fold(half & EVENS[5], |x, step| (x | x << (1 << step)) & EVENS[step]);
    for (plane, word) in
        (0..degree).flat_map(|plane| (0..(cols * (P - 1)).div_ceil(64)).map(move |word| (plane, word)))
    {
        let columns = &columns[(word / (P - 1) * degree + plane) * (P - 1) * height..];
        for (to, &row) in lines.reborrow().every(plane, degree).column(word).zip(order) {
            let half = |value: usize| spread(columns[value * height + row] >> (word % 2 * 32));
            *to = if P == 2 { columns[row] } else { half(0) | half(1) << 1 };
        }
    }
    Ok(matrix)
}
