//! The base case for wide fields: Gauss-Jordan elimination on sums that are reduced only when they are read.
//!
//! As in `leaf`, the storage of a pivot column goes on to hold a column of the transformation.

use super::{Ech, Pivot, Pivots, Trafo};
use crate::{
    Field, Matrix, Natural, Result,
    base::buffer::Buffer,
    field::{Wide, WideRows, wide::MAX_TERMS, words::is_zero},
    kernels::Cpu,
};

/// The longest side of a base case. A sum gets a product for each pivot, and a word has a bit for each column.
const LONGEST: usize = 48;
const _: () = assert!(LONGEST <= MAX_TERMS && LONGEST <= 64);

/// The usual side of a base case.
pub(super) fn side(field: &Field) -> usize {
    if field.characteristic() == 2 || field.degree() == 1 && field.words() <= 3 { 32 } else { 16 }
}

/// By how much it may pass such a side. Where the arithmetic is quick, the thin products of an uneven split would cost more.
pub(super) fn slack(field: &Field, side: usize) -> usize {
    if field.characteristic() == 2 || field.degree() == 1 { (side / 2).min(LONGEST - side) } else { 0 }
}

pub(super) fn ech(cpu: Cpu, ring: &Wide, h: &Matrix) -> Result<Ech> {
    let (field, rows) = (h.field(), cpu.wide_rows(ring));
    let mut elements = Buffer::zeroed(h.rows() * h.cols() * rows.words)?;
    let mut sums = Buffer::zeroed(h.rows() * h.cols() * rows.sum_words)?;
    cpu.unpack(&ring.radix, h.lines(), &mut elements);
    rows.add(&mut sums, &elements);
    let (pivots, product) = eliminate(field, rows, &mut sums, h.cols());
    rows.reduce(&mut sums, &mut elements);

    let (selected_rows, selected_cols) = pivots.selections(h)?;
    let (order, rank) = (pivots.row_order(&selected_rows, &selected_cols), pivots.found.len());
    let sources = Vec::from_iter(pivots.col_order(&selected_cols));
    let gather = |order: &[usize], cols: &[usize]| {
        let mut matrix = Matrix::dirty(field, order.len(), cols.len())?;
        let mut own = Vec::with_capacity(order.len() * cols.len() * rows.words);
        for place in order.iter().flat_map(|row| cols.iter().map(move |col| row * h.cols() + col)) {
            own.extend(&elements[place * rows.words..][..rows.words]);
        }
        if !matrix.is_empty() {
            cpu.pack(&ring.radix, &own, matrix.lines_mut()?);
        }
        Ok::<_, crate::Error>(matrix)
    };
    Ok(Ech {
        rows: selected_rows,
        cols: selected_cols,
        minor: pivots.signed(field, product),
        remnant: Some(gather(&order[..rank], &sources[rank..])?),
        trafo: Some(Trafo {
            multiplier: gather(&order[..rank], &sources[..rank])?,
            cleaner: gather(&order[rank..], &sources[..rank])?,
        }),
    })
}

/// Eliminates in rows of sums, and returns the pivots and the product of their entries.
fn eliminate(field: &Field, rows: WideRows, sums: &mut [u64], cols: usize) -> (Pivots, Natural) {
    let WideRows { ring, words, sum_words, .. } = rows;
    let height = sums.len() / (cols * sum_words);
    let (mut pivot_row, mut multiples) = (vec![0; cols * words], vec![0; height * words]);
    let mut spare = vec![0; cols.max(height) * sum_words];
    let (mut pivots, mut taken, mut product) =
        (Pivots { found: Vec::with_capacity(height) }, 0u64, Natural::ONE);
    for i in 0..height {
        let own = i * cols * sum_words..(i + 1) * cols * sum_words;
        rows.reduce(&mut sums[own.clone()], &mut pivot_row);
        let is_candidate =
            |&col: &usize| taken >> col & 1 == 0 && !is_zero(&pivot_row[col * words..][..words]);
        let Some(col) = (0..cols).find(is_candidate) else {
            rows.add(&mut sums[own], &pivot_row);
            continue;
        };
        // The pivot gives way to 1. Its row is divided by minus the pivot, and turned into factors on the way.
        let entry = &mut pivot_row[col * words..][..words];
        let pivot = ring.radix.number(entry);
        ring.radix.unpack(&[1], entry);
        let mut scale = ring.factor(&field.neg(&field.inv(&pivot)));
        rows.make_factors(&mut scale, &mut spare);
        rows.add_products(&mut spare, &scale, &pivot_row);
        rows.reduce(&mut spare, &mut pivot_row);

        // Each other row gives up its entry in that column, and gains so many times the pivot row.
        for (row, to) in sums.chunks_mut(cols * sum_words).zip(spare.chunks_mut(sum_words)) {
            to.swap_with_slice(&mut row[col * sum_words..][..sum_words]);
        }
        rows.reduce(&mut spare, &mut multiples);
        ring.radix.unpack(&[1], &mut multiples[i * words..][..words]);
        for (row, multiple) in sums.chunks_mut(cols * sum_words).zip(multiples.chunks(words)) {
            rows.add_products(row, multiple, &pivot_row);
        }
        pivots.found.push(Pivot { row: i, col });
        taken |= 1 << col;
        product = field.mul(&product, &pivot);
    }
    (pivots, product)
}
