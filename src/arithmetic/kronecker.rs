//! The Kronecker product, which has a(i, j) b(k, l) in row i rows(B) + k and column j cols(B) + l.
//!
//! One method puts a multiple of B in place for each entry of A. Where B is small, that would move a few bits at a
//! time. But each word of A becomes cols(B) words in each of rows(B) rows, by one linear map. So the other method
//! is an ordinary product, whose left factor has a row for each *group* of one or a few words of A.

use std::collections::{HashMap, hash_map::Entry};

use super::bands::{JOB_BANDS, fill_bands, move_madds};
use crate::{
    Error, Matrix, Natural, Options, Result,
    call::Computation,
    context::Context,
    kernels::{Cpu, ViewMut},
    multiply,
};

/// The most multiples of a band of B that are kept for use again.
const MAX_MULTIPLES: usize = 256;

/// The most entries of a B for which a product is considered.
const SMALL_ENTRIES: usize = 1 << 10;

/// A group has as many words as give this many words of the result, since narrower rows would not fill a kernel.
const IMAGE_WORDS: usize = 8;

/// A product takes as many groups as give this many words of the result, and no fewer than make packing pay.
const PRODUCT_WORDS: usize = 1 << 14;
const LEAST_ROWS: usize = 256;

/// The Kronecker product: a block a B for each entry a of A.
///
/// # Errors
/// If the fields differ, the result is too large, or the computation is cancelled.
pub fn kronecker(a: &Matrix, b: &Matrix, options: &Options) -> Result<Matrix> {
    if a.field() != b.field() {
        return Err(Error::invalid(format!("{} and {} have no Kronecker product", a.shape(), b.shape())));
    }
    let rows = a.rows().saturating_mul(b.rows());
    Computation::run(options, rows as f64, |computation| computation.kronecker(a, b))
}

impl Computation<'_> {
    pub fn kronecker(&self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        match product_pays(a, b) {
            true => self.kronecker_by_product(a, b),
            false => self.kronecker_by_blocks(a, b),
        }
    }

    fn kronecker_by_product(&self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let (field, group) = (a.field(), (IMAGE_WORDS / (b.rows() * b.cols())).clamp(1, a.lines().words()));
        let map = map_of_group(b, group)?;
        let (rows, cols) = (a.rows().saturating_mul(b.rows()), a.cols().saturating_mul(b.cols()));
        let mut whole = Matrix::dirty(field, rows, cols)?;
        let groups = (PRODUCT_WORDS / (map.lines().words() * field.lines())).max(LEAST_ROWS);
        let height = (JOB_BANDS * groups * group).div_ceil(a.lines().words());
        let parts = whole.lines_mut()?.row_chunks(height * b.rows() * field.lines());
        let jobs = parts.zip((0..).step_by(height));
        self.each("assemble", field, move_madds(field, rows, cols), jobs, |context, (part, top)| {
            let a = a.row_range(top..a.rows().min(top + height));
            by_product(context.uncounted(), &a, &map, groups, part)?;
            context.team.count((a.rows() * b.rows()) as u64);
            Ok(())
        })?;
        Ok(whole)
    }

    fn kronecker_by_blocks(&self, a: &Matrix, b: &Matrix) -> Result<Matrix> {
        let field = a.field();
        let rows = a.rows().saturating_mul(b.rows());
        let cols = a.cols().saturating_mul(b.cols());
        fill_bands(self, field, [rows, cols], 1, |cpu, band, mut lines| {
            lines.clear();
            // A band has up to three parts. Each is some rows of A by all of B, or one by some of B.
            let mut row = band.start;
            while row < band.end {
                let (i, k, left) = (row / b.rows(), row % b.rows(), band.end - row);
                let rows_of_a = if k == 0 { (left / b.rows()).max(1) } else { 1 };
                let of_a = a.row_range(i..i + rows_of_a);
                let of_b = b.row_range(k..b.rows().min(k + left));
                let height = of_a.rows() * of_b.rows();
                let top = (row - band.start) * field.lines();
                let part = lines.part(top..top + height * field.lines(), 0..cols);
                by_blocks(cpu, &of_a, &of_b, part)?;
                row += height;
            }
            Ok(())
        })
    }
}

/// Whether the product is faster than the blocks. The times are in nanoseconds on an AMD EPYC with AVX2.
fn product_pays(a: &Matrix, b: &Matrix) -> bool {
    if a.is_empty() || b.is_empty() || b.rows() * b.cols() > SMALL_ENTRIES {
        return false;
    }
    let (of_a, of_b, entries) = (a.lines(), b.lines(), b.rows() * b.cols());
    let map = 3000 + 20 * of_a.lanes() * entries * b.field().lines();
    let by_product = map as f64 + (of_a.rows() * of_a.words()) as f64 * (20 + 10 * entries) as f64;
    // A small field has so few multiples of B that making them does not count.
    let multiple = if a.field().order() > 16 { 20 * of_b.rows() * of_b.words() } else { 0 };
    let by_blocks = a.count_non_zero() as f64 * (128 + 4 * of_b.rows() + multiple) as f64;
    by_product < by_blocks
}

fn multiple(cpu: Cpu, number: &Natural, a: &Matrix) -> Result<Matrix> {
    if *number == 1 {
        return Ok(a.clone());
    }
    let mut multiple = Matrix::zero(a.field(), a.rows(), a.cols())?;
    multiple.add_scaled(cpu, number, a)?;
    Ok(multiple)
}

/// Writes the product to lines that are zero, a block at a time.
fn by_blocks(cpu: Cpu, a: &Matrix, b: &Matrix, product: ViewMut) -> Result<()> {
    let mut multiples = HashMap::new();
    for (i, mut lines) in product.row_chunks(b.lines().rows()).enumerate() {
        for (_, j, number) in a.row_range(i..i + 1).non_zero_entries() {
            if multiples.len() == MAX_MULTIPLES {
                multiples.clear();
            }
            let block = match multiples.entry(number) {
                Entry::Occupied(known) => known.into_mut(),
                Entry::Vacant(place) => {
                    let new = multiple(cpu, place.key(), b)?;
                    place.insert(new)
                }
            };
            cpu.insert_cols(lines.reborrow(), j * b.cols(), block.lines());
        }
    }
    Ok(())
}

/// Row t is the Kronecker product of B and a group of words whose entry t alone is 1, with its rows side by side.
fn map_of_group(b: &Matrix, words: usize) -> Result<Matrix> {
    let (lanes, cols) = (words * b.lines().lanes(), b.cols());
    let mut map = Matrix::zero(b.field(), lanes, b.rows() * lanes * cols)?;
    for (k, l, number) in b.non_zero_entries() {
        map.set_entries((0..lanes).map(|t| (t, (k * lanes + t) * cols + l, number.clone())))?;
    }
    Ok(map)
}

/// Overwrites the lines of the Kronecker product, by multiplying so many groups at a time by the map.
fn by_product(context: Context, a: &Matrix, map: &Matrix, groups: usize, mut out: ViewMut) -> Result<()> {
    let (lines, per_row) = (a.lines(), a.field().lines());
    let b_rows = out.rows() / lines.rows();
    // The words of a group, and those that it becomes in one row.
    let group = map.rows() / lines.lanes();
    let image = group * (out.cols() / a.cols());
    let in_row = lines.words().div_ceil(group);
    let in_all = a.rows() * in_row;
    for first in (0..in_all).step_by(groups) {
        let end = in_all.min(first + groups);
        // The rows of A that these groups lie in, each with its first group and their places among them all.
        let pieces = (first / in_row..end.div_ceil(in_row)).map(|i| {
            let start = first.max(i * in_row);
            (i, start - i * in_row, start - first..end.min((i + 1) * in_row) - first)
        });
        let planes = pieces.flat_map(|piece| (0..per_row).map(move |plane| (piece.clone(), plane)));

        let mut left = Matrix::zero(a.field(), end - first, map.rows())?;
        let mut left_lines = left.lines_mut()?;
        for ((i, start, places), plane) in planes.clone() {
            for (at, from) in places.zip(lines.row(i * per_row + plane)[start * group..].chunks(group)) {
                copy_words(left_lines.row(at * per_row + plane), from);
            }
        }
        let images = multiply::product(context, &left, map)?;
        let images = images.lines();
        for ((i, start, places), plane) in planes {
            for k in 0..b_rows {
                let line = &mut out.row((i * b_rows + k) * per_row + plane)[start * image..];
                for (at, to) in places.clone().zip(line.chunks_mut(image)) {
                    copy_words(to, images.row_from(at * per_row + plane, k * image));
                }
            }
        }
    }
    Ok(())
}

/// As many as both have. They are too few to call `memcpy` for.
fn copy_words(to: &mut [u64], from: &[u64]) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = from);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Field, Isa,
        context::tuning::Tuning,
        testing::{alone, matrix_of, rows_of},
    };

    /// Every width of entry, with one plane and with several.
    const ORDERS: [u64; 10] = [2, 3, 7, 251, 65521, (1 << 31) - 1, u64::MAX - 58, 256, 9, 251 * 251];

    type Method = fn(&Computation, &Matrix, &Matrix) -> Result<Matrix>;

    const METHODS: [Method; 2] =
        [|call, a, b| call.kronecker_by_blocks(a, b), |call, a, b| call.kronecker_by_product(a, b)];

    fn by_definition(a: &Matrix, b: &Matrix) -> Matrix {
        let (x, y, m, n) = (rows_of(a), rows_of(b), b.rows(), b.cols());
        let entry = |i: usize, j: usize| a.field().mul(&x[i / m][j / n], &y[i % m][j % n]);
        matrix_of(a.field(), a.rows() * m, a.cols() * n, entry)
    }

    #[test]
    fn both_methods_meet_the_definition_around_the_ends_of_words() {
        for field in ORDERS.map(|order| Field::new(order).unwrap()) {
            let lanes = 64 / field.lane_bits();
            let widths = [1, 2, 3, 5, lanes.max(2) - 1, lanes, lanes + 1, 2 * lanes + 1];
            for (seed, (m, n)) in (0..).zip(widths.into_iter().flat_map(|m| widths.map(|n| (m, n)))) {
                let a = Matrix::random(&field, 2, m, seed).unwrap();
                let b = Matrix::random(&field, 3, n, !seed).unwrap();
                let expected = by_definition(&a, &b);
                for isa in Isa::available() {
                    for method in METHODS {
                        let found =
                            Computation::run(&Options::new().isa(isa), 1.0, |call| method(call, &a, &b));
                        assert_eq!(found.unwrap(), expected, "{m} and {n} columns, {isa:?}");
                    }
                }
            }
        }
    }

    #[test]
    fn bands_may_start_and_end_within_a_block() {
        for field in ORDERS.map(|order| Field::new(order).unwrap()) {
            for [m, n, k, l] in [[40, 3, 3, 2], [3, 2, 41, 1], [9, 300, 3, 3], [5, 70, 7, 1], [2, 300, 1, 40]]
            {
                let a = Matrix::random(&field, m, n, 1).unwrap();
                let b = Matrix::random(&field, k, l, 2).unwrap();
                let expected = Ok(by_definition(&a, &b));
                for tuning in [&Tuning::TINY, &Tuning::MEASURED] {
                    assert_eq!(kronecker(&a, &b, &Options { tuning, ..Options::new() }), expected);
                }
            }
        }
    }

    #[test]
    fn a_product_may_start_and_end_within_a_row() {
        for field in ORDERS.map(|order| Field::new(order).unwrap()) {
            let lanes = 64 / field.lane_bits();
            let [a, b] = [[4, 3 * lanes - 1], [2, 3]].map(|[m, n]| Matrix::random(&field, m, n, 1).unwrap());
            for (group, groups) in [(1, 1), (1, 2), (1, 7), (2, 1), (2, 3), (3, 3)] {
                let map = map_of_group(&b, group).unwrap();
                let mut found = Matrix::random(&field, 8, 3 * a.cols(), 2).unwrap();
                let lines = found.lines_mut().unwrap();
                alone(&Options::new(), |context| by_product(context, &a, &map, groups, lines)).unwrap();
                assert_eq!(found, by_definition(&a, &b), "{groups} groups of {group} words");
            }
        }
    }

    #[test]
    fn a_large_factor_by_a_tiny_one_takes_several_products() {
        for field in ORDERS.map(|order| Field::new(order).unwrap()) {
            let [large, tiny] = [300, 3].map(|side| Matrix::random(&field, side, side, 1).unwrap());
            let identity = Matrix::identity(&field, 1000).unwrap();
            assert!(product_pays(&large, &tiny) && !product_pays(&identity, &tiny), "{field}");
            assert!(!product_pays(&tiny, &large) && !product_pays(&large, &large), "{field}");
            let options = Options { tuning: &Tuning::TINY, ..Options::new().threads(3) };
            assert_eq!(kronecker(&large, &tiny, &options), Ok(by_definition(&large, &tiny)));
        }
    }
}
