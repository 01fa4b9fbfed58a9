//! The base case from characteristic 5 on: Gauss-Jordan elimination on unpacked entries.
//!
//! It works in place. A pivot column is known once it is cleared, so from then on its storage
//! holds the column of the transformation that belongs to the pivot row.

use bytemuck::{cast_slice, cast_slice_mut};

use super::{Ech, Pivot, Pivots, Trafo};
use crate::{
    Field, Layout, Matrix, Result,
    base::buffer::Buffer,
    field::{Logs, Modulus, Quotient},
    kernels::{Cpu, Reducer, routine},
};

routine!(BaseCase);

const MAX_SIDE: usize = 32;
type Row = [u64; MAX_SIDE];

/// Below this prime, 32 products and an entry sum to less than 2^51.
const LAZY_LIMIT: u64 = 1 << 23;

pub(super) fn side(field: &Field) -> usize {
    const { assert!(Logarithmic::SIDE < Logs::MAX_TERMS) };
    match (field.degree(), field.order()) {
        (1, ..LAZY_LIMIT) => Lazy::SIDE,
        (1, _) => Modulus::SIDE,
        (_, ..=Logs::MAX_ORDER) => Logarithmic::SIDE,
        _ => Quotient::SIDE,
    }
}

/// Arithmetic on rows of entries, which may be held in a form that is cheap to add to.
trait Arithmetic {
    /// The longest side of a base case. The slower the arithmetic, the sooner products win.
    const SIDE: usize = 16;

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

    /// `held + a * b`, where in an extension field a is not zero.
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64;

    /// -1 / number.
    fn minus_inverse(&self, ring: &Quotient, number: u64) -> u64 {
        ring.neg(ring.inv(number))
    }
}

/// Small primes: sums are reduced only when they are read.
struct Lazy(Reducer);

impl Arithmetic for Lazy {
    const SIDE: usize = MAX_SIDE;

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
struct Logarithmic<'a> {
    ring: &'a Quotient,
    logs: &'a Logs,
}

const LOG_OF_ZERO: u64 = u64::MAX;

impl Arithmetic for Logarithmic<'_> {
    #[inline(always)]
    fn hold(&self, number: u64) -> u64 {
        if number == 0 { 0 } else { self.logs.power(self.logs.log(number)) }
    }

    #[inline(always)]
    fn number(&self, held: u64) -> u64 {
        Logs::gather(self.ring, held)
    }

    #[inline(always)]
    fn factor(&self, number: u64) -> u64 {
        if number == 0 { LOG_OF_ZERO } else { self.logs.log(number) as u64 }
    }

    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        let present = u64::from(b == LOG_OF_ZERO).wrapping_sub(1);
        let product = self.logs.power((a + (b & present)) as usize) & present;
        held + product
    }

    fn minus_inverse(&self, ring: &Quotient, number: u64) -> u64 {
        ring.neg(self.number(self.logs.power(self.logs.units() - self.logs.log(number))))
    }
}

impl Arithmetic for Quotient {
    const SIDE: usize = 8;

    #[inline(always)]
    fn mul_add(&self, held: u64, a: u64, b: u64) -> u64 {
        if b == 0 { held } else { self.add(held, self.mul(a, b)) }
    }
}

pub(super) fn ech(cpu: Cpu, h: &Matrix) -> Result<Ech> {
    let (field, ring) = (h.field(), h.field().ring());
    let mut storage = Buffer::zeroed(h.rows() * MAX_SIDE)?;
    let rows = storage.as_chunks_mut::<MAX_SIDE>().0;
    h.export(cpu, 0, Layout::U64, &mut rows.iter_mut().map(|row| cast_slice_mut(&mut row[..h.cols()])))?;
    let (pivots, product) = match (field.degree(), field.order(), field.logs()) {
        (1, p @ ..LAZY_LIMIT, _) => eliminate(cpu, &Lazy(Reducer::new(p)), ring, rows, h.cols()),
        (1, p @ ..0x1_0000_0000, _) => eliminate(cpu, &Medium(Reducer::new(p)), ring, rows, h.cols()),
        (1, _, _) => eliminate(cpu, field.prime(), ring, rows, h.cols()),
        (_, _, Some(logs)) => eliminate(cpu, &Logarithmic { ring, logs }, ring, rows, h.cols()),
        _ => eliminate(cpu, ring, ring, rows, h.cols()),
    };

    let (selected_rows, selected_cols) = pivots.selections(h)?;
    let (order, rank) = (pivots.row_order(&selected_rows, &selected_cols), pivots.found.len());
    // Each row becomes its part of the transformation, followed by its part of the remnant.
    let mut sources = [0; MAX_SIDE];
    for (slot, col) in sources.iter_mut().zip(pivots.col_order(&selected_cols)) {
        *slot = col;
    }
    if !sources[..h.cols()].is_sorted() {
        for row in rows.iter_mut() {
            *row = sources.map(|col| row[col]);
        }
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
        minor: pivots.signed(field, product.into()),
        remnant: Some(gather(&order[..rank], rank..h.cols())?),
        trafo: Some(Trafo {
            multiplier: gather(&order[..rank], 0..rank)?,
            cleaner: gather(&order[rank..], 0..rank)?,
        }),
    })
}

/// Eliminates in rows of element numbers, and returns the pivots and the product of their entries.
fn eliminate<A: Arithmetic>(
    cpu: Cpu,
    arithmetic: &A,
    ring: &Quotient,
    rows: &mut [Row],
    cols: usize,
) -> (Pivots, u64) {
    // Loops of fixed length become whole vectors.
    match rows.len().max(cols) {
        side if A::SIDE > 16 && side > 16 => eliminate_within::<MAX_SIDE>(cpu, arithmetic, ring, rows),
        _ if A::SIDE > 8 => eliminate_within::<16>(cpu, arithmetic, ring, rows),
        _ => eliminate_within::<8>(cpu, arithmetic, ring, rows),
    }
}

#[inline(never)]
fn eliminate_within<const SIDE: usize>(
    cpu: Cpu,
    arithmetic: &impl Arithmetic,
    ring: &Quotient,
    rows: &mut [Row],
) -> (Pivots, u64) {
    let (mut pivots, mut taken, mut product) = (Pivots { found: Vec::with_capacity(rows.len()) }, 0u64, 1);
    cpu.enter::<BaseCase, _>(
        #[inline(always)]
        || {
            for row in rows.iter_mut() {
                map(&mut row[..SIDE], |number| arithmetic.hold(number));
            }
            for i in 0..rows.len() {
                let mut pivot_row: [u64; SIDE] = std::array::from_fn(|col| rows[i][col]);
                map(&mut pivot_row, |held| arithmetic.number(held));
                let Some(col) = (0..SIDE).find(|&col| taken >> col & 1 == 0 && pivot_row[col] != 0) else {
                    continue;
                };
                let mut factors = [0; SIDE];
                for (factor, row) in factors.iter_mut().zip(rows.iter_mut()) {
                    *factor = std::mem::take(&mut row[col]);
                }
                let pivot = std::mem::replace(&mut pivot_row[col], 1);
                let scale = arithmetic.factor(arithmetic.minus_inverse(ring, pivot));
                map(&mut factors, |held| arithmetic.number(held));
                map(&mut pivot_row, |x| arithmetic.mul_add(0, scale, arithmetic.factor(x)));
                let mut terms = pivot_row;
                map(&mut terms, |held| arithmetic.factor(arithmetic.number(held)));
                for (row, &number) in rows.iter_mut().zip(&factors) {
                    if ring.degree() == 1 || number != 0 {
                        let factor = arithmetic.factor(number);
                        for k in 0..SIDE {
                            row[k] = arithmetic.mul_add(row[k], factor, terms[k]);
                        }
                    }
                }
                rows[i][..SIDE].copy_from_slice(&pivot_row);
                pivots.found.push(Pivot { row: i, col });
                (taken, product) = (taken | 1 << col, ring.mul(product, pivot));
            }
            for row in rows.iter_mut() {
                map(&mut row[..SIDE], |held| arithmetic.number(held));
            }
        },
    );
    (pivots, product)
}

#[inline(always)]
fn map(entries: &mut [u64], change: impl Fn(u64) -> u64) {
    for entry in entries {
        *entry = change(*entry);
    }
}
