//! The base case over GF(2): Gauss-Jordan elimination of [H | 1], a byte of columns at a time.
//!
//! The pivots of a byte are the first unused rows that are independent there. Their sums go into
//! two tables, one for each nibble, and every other row adds one entry of each.

use super::{Ech, Pivot, Pivots, Trafo};
use crate::{
    Matrix, Natural, Result, Selection,
    base::buffer::Buffer,
    kernels::{Cpu, routine},
};

routine!(BinaryBaseCase);

pub(super) fn ech(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    match h.cols().div_ceil(64) + h.rows().div_ceil(64) {
        ..=4 => ech_in::<4>(cpu, h),
        5..=8 => ech_in::<8>(cpu, h),
        _ => ech_in::<12>(cpu, h),
    }
}

/// A row of [H | 1] takes at most `WORDS` words.
fn ech_in<const WORDS: usize>(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    let (mut buffer, own) = (Buffer::zeroed(h.rows() * WORDS)?, h.cols().div_ceil(64));
    let (rows, _) = buffer.as_chunks_mut::<WORDS>();
    for word in 0..own {
        for (row, &entries) in rows.iter_mut().zip(h.lines().column(word)) {
            row[word] = entries;
        }
    }
    for (i, row) in rows.iter_mut().enumerate() {
        row[own + i / 64] = 1 << (i % 64);
    }
    let mut pivots = Pivots { found: Vec::with_capacity(h.rows()) };
    let mut unused: Vec<usize> = (0..h.rows()).rev().collect();
    cpu.enter::<BinaryBaseCase, _>(
        #[inline(always)]
        || {
            for byte in 0..h.cols().div_ceil(8) {
                let basis = PivotRows::find(rows, byte, &mut unused);
                basis.clear(rows, byte);
                for bit in (0..8).filter(|bit| basis.columns >> bit & 1 == 1) {
                    pivots.found.push(Pivot { row: basis.rows[bit], col: 8 * byte + bit });
                }
            }
        },
    );

    let (selected_rows, selected_cols) = pivots.selections(h)?;
    let (order, rank) = (pivots.row_order(&selected_rows, &selected_cols), pivots.found.len());
    let gather = |order: &[usize], first_word: usize, keep: &Selection| {
        if order.is_empty() || keep.count() == 0 {
            return Matrix::dirty(h.field(), order.len(), keep.count());
        }
        let mut matrix = Matrix::dirty(h.field(), order.len(), keep.total())?;
        let mut lines = matrix.lines_mut()?;
        for word in 0..keep.total().div_ceil(64) {
            for (to, &row) in lines.column(word).zip(order) {
                *to = rows[row][first_word + word];
            }
        }
        matrix.select_cols(cpu, keep)
    };
    Ok(Ech {
        minor: Natural::ONE,
        remnant: Some(gather(&order[..rank], 0, &selected_cols.complement()?)?),
        trafo: Some(Trafo {
            multiplier: gather(&order[..rank], own, &selected_rows)?,
            cleaner: gather(&order[rank..], own, &selected_rows)?,
        }),
        rows: selected_rows,
        cols: selected_cols,
    })
}

/// The pivots in one byte of columns, by their bit in it.
struct PivotRows {
    /// The bits that have a pivot.
    columns: u8,
    rows: [usize; 8],
    /// For each bit, in 16 bits: its reduced row's byte, and above that which of `rows` sum to it.
    reduced: u128,
}

const LANES: u128 = 0x0001_0001_0001_0001_0001_0001_0001_0001;

#[inline(always)]
fn byte_of<const WORDS: usize>(row: &[u64; WORDS], byte: usize) -> u8 {
    bytemuck::cast_slice::<u64, u8>(row)[byte]
}

#[inline(always)]
fn xor<const WORDS: usize>(mut a: [u64; WORDS], b: &[u64; WORDS]) -> [u64; WORDS] {
    for word in 0..WORDS {
        a[word] ^= b[word];
    }
    a
}

impl PivotRows {
    /// Takes the pivots out of `unused`, which has the first row last.
    #[inline(always)]
    fn find<const WORDS: usize>(rows: &[[u64; WORDS]], byte: usize, unused: &mut Vec<usize>) -> Self {
        let mut basis = Self { columns: 0, rows: [0; 8], reduced: 0 };
        for at in (0..unused.len()).rev() {
            let entries = u16::from(byte_of(&rows[unused[at]], byte));
            let rest = (0..8)
                .fold(entries, |rest, bit| rest ^ basis.lane(bit) & (entries >> bit & 1).wrapping_neg());
            if rest as u8 == 0 {
                continue;
            }
            let bit = rest.trailing_zeros() as usize % 8;
            // The new row goes into its own lane, and is added to those that have its bit.
            let takers = basis.reduced >> bit & LANES | 1 << (16 * bit);
            basis.reduced ^= takers * u128::from(rest | 0x100 << bit);
            (basis.columns, basis.rows[bit]) = (basis.columns | 1 << bit, unused.remove(at));
            if basis.columns == u8::MAX {
                break;
            }
        }
        basis
    }

    #[inline(always)]
    fn lane(&self, bit: usize) -> u16 {
        (self.reduced >> (16 * bit)) as u16
    }

    /// Clears the pivot columns in all other rows, and reduces the pivot rows.
    #[inline(always)]
    fn clear<const WORDS: usize>(&self, rows: &mut [[u64; WORDS]], byte: usize) {
        if self.columns == 0 {
            return;
        }
        let (mut tables, mut pivot_rows) = ([[[0; WORDS]; 16]; 2], [[0; WORDS]; 8]);
        for (bit, row) in pivot_rows.iter_mut().enumerate() {
            *row = rows[self.rows[bit]];
        }
        tabulate(&mut tables, &pivot_rows);
        for (bit, row) in pivot_rows.iter_mut().enumerate() {
            *row = look_up(&tables, (self.lane(bit) >> 8) as u8);
        }
        tabulate(&mut tables, &pivot_rows);
        for row in &mut *rows {
            *row = xor(look_up(&tables, byte_of(row, byte)), row);
        }
        for (bit, row) in pivot_rows.iter().enumerate() {
            if self.columns >> bit & 1 == 1 {
                rows[self.rows[bit]] = *row;
            }
        }
    }
}

/// The sums of the first four rows, and those of the others. The empty sums stay as they are.
#[inline(always)]
fn tabulate<const WORDS: usize>(tables: &mut [[[u64; WORDS]; 16]; 2], rows: &[[u64; WORDS]; 8]) {
    for (half, table) in tables.iter_mut().enumerate() {
        for entry in 1..16usize {
            table[entry] = xor(table[entry & (entry - 1)], &rows[4 * half + entry.trailing_zeros() as usize]);
        }
    }
}

#[inline(always)]
fn look_up<const WORDS: usize>(tables: &[[[u64; WORDS]; 16]; 2], byte: u8) -> [u64; WORDS] {
    xor(tables[0][usize::from(byte % 16)], &tables[1][usize::from(byte / 16)])
}
