//! The base case over every field but GF(2): Gauss-Jordan elimination on unpacked entries.
//!
//! It works in place. A pivot column is known once it is cleared, so from then on its storage
//! holds the column of the transformation that belongs to the pivot row.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Ech, Pivots, Trafo};
use crate::{
    Field, Layout, Matrix, Result,
    field::{Logs, Modulus, Quotient},
    kernels::{Cpu, Reducer},
};

const MAX_SIDE: usize = 32;
type Row = [u64; MAX_SIDE];

/// Below this prime, 32 products and an entry sum to less than 2^51.
const LAZY_LIMIT: u64 = 1 << 23;

/// The longest side of a base case. The slower the arithmetic on entries, the sooner products win.
pub(super) fn side(field: &Field) -> usize {
    match (field.degree(), field.order()) {
        (1, 2) => 64,
        (1, ..LAZY_LIMIT) => MAX_SIDE,
        (1, _) | (_, ..=Logs::MAX_ORDER) => {
            const {
                assert!(16 < Logs::MAX_TERMS);
                16
            }
        }
        _ => 8,
    }
}

/// Arithmetic on rows of entries, which may be held in a form that is cheap to add to.
trait Arithmetic {
    /// The working form of an element number.
    #[inline(always)]
    fn hold(&self, number: u64) -> u64 {
        number
    }

    /// The element number of a working form.
    #[inline(always)]
    fn number(&self, held: u64) -> u64 {
        held
    }

    /// Turns an element number into the form that `mul_add` takes as its factors.
    #[inline(always)]
    fn factor(&self, number: u64) -> u64 {
        number
    }

    /// `held + a * b`, where a is not zero.
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64;

    /// -1 / number.
    fn minus_inverse(&self, ring: &Quotient, number: u64) -> u64 {
        ring.neg(ring.inv(number))
    }
}

/// Small primes: sums are reduced only when they are read.
struct Lazy(Reducer);

impl Arithmetic for Lazy {
    #[inline(always)]
    fn number(&self, held: u64) -> u64 {
        self.0.reduce51(held)
    }

    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        held.wrapping_add(a as u32 as u64 * b as u32 as u64)
    }
}

/// Primes up to 2^32.
struct Medium(Reducer);

impl Arithmetic for Medium {
    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        self.0.mul_add(held, a, b)
    }
}

impl Arithmetic for Modulus {
    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        self.reduce_wide(a as u128 * b as u128 + held as u128)
    }
}

/// Small extension fields: entries are spread, and factors are logarithms.
struct Logarithmic<'a>(&'a Quotient, &'a Logs);

const LOG_OF_ZERO: u64 = u64::MAX;

impl Arithmetic for Logarithmic<'_> {
    #[inline(always)]
    fn hold(&self, number: u64) -> u64 {
        if number == 0 { 0 } else { self.1.power(self.1.log(number)) }
    }

    #[inline(always)]
    fn number(&self, held: u64) -> u64 {
        Logs::gather(self.0, held)
    }

    #[inline(always)]
    fn factor(&self, number: u64) -> u64 {
        if number == 0 { LOG_OF_ZERO } else { self.1.log(number) as u64 }
    }

    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        let present = u64::from(b == LOG_OF_ZERO).wrapping_sub(1);
        let product = self.1.power((a + (b & present)) as usize) & present;
        if self.0.prime().get() == 2 { held ^ product } else { held + product }
    }

    fn minus_inverse(&self, ring: &Quotient, number: u64) -> u64 {
        ring.neg(self.number(self.1.power(self.1.units() - self.1.log(number))))
    }
}

impl Arithmetic for Quotient {
    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        if b == 0 { held } else { self.add(held, self.mul(a, b)) }
    }
}

pub(super) fn ech(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    let (field, ring) = (h.field(), h.field().ring());
    let mut storage = [[0; MAX_SIDE]; MAX_SIDE];
    let rows = &mut storage[..h.rows()];
    h.export(cpu, 0, Layout::U64, &mut rows.iter_mut().map(|row| cast_slice_mut(&mut row[..h.cols()])))?;
    let (pivots, product) = match (field.degree(), field.order(), field.logs()) {
        (1, p @ ..LAZY_LIMIT, _) => eliminate(cpu, &Lazy(Reducer::new(p)), ring, rows, h.cols()),
        (1, p @ ..0x1_0000_0000, _) => eliminate(cpu, &Medium(Reducer::new(p)), ring, rows, h.cols()),
        (1, _, _) => eliminate(cpu, field.prime(), ring, rows, h.cols()),
        (_, _, Some(logs)) => eliminate(cpu, &Logarithmic(ring, logs), ring, rows, h.cols()),
        _ => eliminate(cpu, ring, ring, rows, h.cols()),
    };

    let (selected_rows, selected_cols, odd) = pivots.selections(h)?;
    let (order, rank) = (pivots.row_order(&selected_rows, &selected_cols), pivots.0.len());
    // Each row becomes its part of the transformation, followed by its part of the remnant.
    let mut sources = [0; MAX_SIDE];
    let others = (0..h.cols()).filter(|&col| !selected_cols.contains(col));
    sources
        .iter_mut()
        .zip(pivots.0.iter().map(|&(_, col)| col).chain(others))
        .for_each(|(slot, col)| *slot = col);
    if !sources[..h.cols()].is_sorted() {
        rows.iter_mut().for_each(|row| *row = sources.map(|col| row[col]));
    }
    let gather = |order: &[usize], cols: std::ops::Range<usize>| {
        let mut matrix = Matrix::dirty(field, order.len(), cols.len())?;
        matrix
            .import_valid(cpu, 0..order.len(), Layout::U64, &|i| cast_slice(&rows[order[i]][cols.clone()]))?;
        Ok::<_, crate::Error>(matrix)
    };
    Ok(Ech {
        rows: selected_rows,
        cols: selected_cols,
        minor: if odd { ring.neg(product) } else { product },
        remnant: Some(gather(&order[..rank], rank..h.cols())?),
        trafo: Some(Trafo {
            multiplier: gather(&order[..rank], 0..rank)?,
            cleaner: gather(&order[rank..], 0..rank)?,
        }),
    })
}

/// Eliminates in rows of element numbers, and returns the pivots and the product of their entries.
#[inline(never)]
fn eliminate(
    cpu: Cpu,
    arithmetic: &impl Arithmetic,
    ring: &Quotient,
    rows: &mut [Row],
    cols: usize,
) -> (Pivots, u64) {
    let (mut pivots, mut taken, mut product) = (Pivots(Vec::with_capacity(rows.len())), 0u64, 1);
    // Whole vectors, in loops of fixed length.
    let width = cols.next_multiple_of(8).min(MAX_SIDE);
    cpu.enter(
        #[inline(always)]
        || {
            rows.iter_mut().for_each(|row| map(&mut row[..width], |number| arithmetic.hold(number)));
            for i in 0..rows.len() {
                let mut pivot_row = rows[i];
                map(&mut pivot_row[..width], |held| arithmetic.number(held));
                let nonzero =
                    pivot_row.iter().enumerate().fold(0, |mask, (col, &x)| mask | u64::from(x != 0) << col);
                if nonzero & !taken == 0 {
                    continue;
                }
                let col = (nonzero & !taken).trailing_zeros() as usize;
                let pivot = std::mem::replace(&mut pivot_row[col], 1);
                let scale = arithmetic.factor(arithmetic.minus_inverse(ring, pivot));
                map(&mut pivot_row[..width], |x| arithmetic.mul_add(0, scale, arithmetic.factor(x)));
                rows[i] = pivot_row;
                map(&mut pivot_row[..width], |held| arithmetic.factor(arithmetic.number(held)));

                let mut factors = [0; MAX_SIDE];
                for (r, row) in rows.iter_mut().enumerate().filter(|&(r, _)| r != i) {
                    factors[r] = std::mem::take(&mut row[col]);
                }
                map(&mut factors[..rows.len().next_multiple_of(8)], |held| arithmetic.number(held));
                for (row, &number) in rows.iter_mut().zip(&factors).filter(|&(_, &number)| number != 0) {
                    let factor = arithmetic.factor(number);
                    for (sums, terms) in
                        row[..width].as_chunks_mut::<8>().0.iter_mut().zip(pivot_row.as_chunks::<8>().0)
                    {
                        *sums = std::array::from_fn(|k| arithmetic.mul_add(sums[k], factor, terms[k]));
                    }
                }
                pivots.0.push((i, col));
                (taken, product) = (taken | 1 << col, ring.mul(product, pivot));
            }
            rows.iter_mut().for_each(|row| map(&mut row[..width], |held| arithmetic.number(held)));
        },
    );
    (pivots, product)
}

#[inline(always)]
fn map(entries: &mut [u64], change: impl Fn(u64) -> u64) {
    for chunk in entries.as_chunks_mut::<8>().0 {
        for entry in chunk {
            *entry = change(*entry);
        }
    }
}
