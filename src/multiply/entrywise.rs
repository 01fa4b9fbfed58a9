//! Products over a wide field by its own arithmetic, an entry at a time. That is the fastest way for small or thin ones.

use super::Operands;
use crate::{
    Field, Result,
    context::{Context, Use},
    field::{Wide, WideRows, wide::MAX_TERMS},
    kernels::{Cpu, ViewMut},
};

/// The columns of a strip of C. The lines of any field can be cut there.
const WIDTH: usize = 64;

/// The rows of C that share the unpacking of B, and those that are unpacked at once.
const BAND_ROWS: usize = 256;
const CHUNK_ROWS: usize = 4;

/// The times of a multiply-add, and of an entry's way in or out, in vector instructions.
fn times(cpu: Cpu, field: &Field) -> [f64; 2] {
    let radix = &field.wide_ring().expect("the field is wide").radix;
    let (words, lines) = (radix.words() as f64, radix.lines() as f64);
    match radix.digit_bits {
        1 => [words * words * if cpu.has_carryless() { 7.0 } else { 120.0 }, 90.0 * words],
        16 | 32 => [5.5 * words * (words + 1.0), 25.0 * lines],
        _ => [
            6.0 * lines * (lines + radix.degree as f64),
            12.0 * lines * (field.any_prime().limbs() + 3) as f64,
        ],
    }
}

/// The time of a product with these sides, in vector instructions.
pub(super) fn time(cpu: Cpu, field: &Field, sides: [usize; 3]) -> f64 {
    let ([madd, entry], [m, k, n]) = (times(cpu, field), sides.map(|side| side as f64));
    m * k * n * madd + (m * k + k * n + m * n) / 2.0 * entry
}

pub(super) fn multiply(context: Context, ring: &Wide, Operands { c, a, b, add }: Operands) -> Result<()> {
    let lines = ring.radix.lines();
    // A short product is still cut for each worker that is free.
    let workers = context.team.idle() + 1;
    let height = BAND_ROWS.min((c.rows() / lines * c.cols().div_ceil(WIDTH)).div_ceil(workers));
    let mut tiles = Vec::new();
    for (i, band) in c.row_chunks(height * lines).enumerate() {
        let a = a.row_range(i * height * lines..(i + 1) * height * lines);
        for (j, c) in band.col_chunks(WIDTH).enumerate() {
            tiles.push(Operands { c, a, b: b.col_range(j * WIDTH..(j + 1) * WIDTH), add });
        }
    }
    let is_short = a.rows() * b.rows() * b.cols() < context.tuning.shared_work as usize >> 11;
    let work = |context: Context, tile: Operands| multiply_tile(context, context.cpu.wide_rows(ring), tile);
    match is_short {
        true => tiles.into_iter().try_for_each(|tile| work(context, tile)),
        false => context.for_each(tiles.into_iter(), work),
    }
}

fn multiply_tile(context: Context, rows: WideRows, Operands { mut c, a, b, add }: Operands) -> Result<()> {
    let (cpu, radix) = (context.cpu, &rows.ring.radix);
    let (lines, cols) = (radix.lines(), c.cols());
    let (height, depth) = (c.rows() / lines, b.rows() / lines);
    let (most_rows, most_terms) = (height.min(CHUNK_ROWS), depth.min(MAX_TERMS));
    // The smaller factor is the one that is turned into factors.
    let converts_left = height < cols;
    let sizes = [most_terms * cols, most_rows * most_terms, most_rows * cols].map(|count| count * rows.words);
    let sum_words = most_rows * cols.max(most_terms) * rows.sum_words;
    context.with_scratch(Use::Gather, sizes.iter().sum::<usize>() + sum_words, |scratch| {
        let (right, rest) = scratch.split_at_mut(sizes[0]);
        let (left, rest) = rest.split_at_mut(sizes[1]);
        let (result, sums) = rest.split_at_mut(sizes[2]);
        sums.fill(0);
        for first in (0..depth).step_by(MAX_TERMS) {
            let terms = MAX_TERMS.min(depth - first);
            let right = &mut right[..terms * cols * rows.words];
            cpu.unpack(radix, b.row_range(first * lines..(first + terms) * lines), right);
            if !converts_left {
                right.chunks_mut(cols * rows.words).for_each(|row| rows.make_factors(row, sums));
            }
            for (i, c) in c.reborrow().row_chunks(most_rows * lines).enumerate() {
                context.team.check()?;
                let a = a.part(i * most_rows * lines..(i + 1) * most_rows * lines, first..first + MAX_TERMS);
                let left = &mut left[..a.rows() / lines * terms * rows.words];
                cpu.unpack(radix, a, left);
                if converts_left {
                    rows.make_factors(left, sums);
                }
                add_products(cpu, rows, Unpacked { left, right, result, sums }, c, add || first > 0);
            }
        }
        context.count([height, depth, cols]);
        Ok(())
    })
}

/// A few rows of A, as many rows of B as those are long, and room for the rows of C.
struct Unpacked<'a> {
    left: &'a [u64],
    right: &'a [u64],
    result: &'a mut [u64],
    sums: &'a mut [u64],
}

fn add_products(
    cpu: Cpu,
    rows: WideRows,
    Unpacked { left, right, result, sums }: Unpacked,
    c: ViewMut,
    add: bool,
) {
    let (radix, row_words) = (&rows.ring.radix, c.cols() * rows.words);
    let result = &mut result[..c.rows() / radix.lines() * row_words];
    if add {
        cpu.unpack(radix, c.view(), result);
        rows.add(sums, result);
    }
    let mut entries = left.chunks(rows.words);
    for sums in sums.chunks_mut(c.cols() * rows.sum_words).take(c.rows() / radix.lines()) {
        for (row, entry) in right.chunks(row_words).zip(&mut entries) {
            rows.add_products(sums, entry, row);
        }
    }
    rows.reduce(sums, result);
    cpu.pack(radix, result, c);
}
