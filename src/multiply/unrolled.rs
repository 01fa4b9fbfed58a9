//! The top levels of Strassen's method, unrolled into independent products for many workers.
//!
//! A tile of C for each of 64 workers would forgo three levels, and take half as long again. Here the matrices
//! are cut into 2^l x 2^l blocks. Each of 7^l products multiplies a sum of blocks of A by one of blocks of B, and is
//! added to some blocks of C. Strassen's own formulas suit that better than Winograd's, as their sums are shorter.

use std::sync::Mutex;

use super::{Tile, estimate::Estimate, multiply_lines, pass_rows, residues};
use crate::{
    Field, Matrix, Result,
    base::locks::lock,
    context::{Context, tuning::Tuning},
    kernels::{
        Cpu,
        Sign::{self, Minus, Plus},
        View, ViewMut,
    },
};

/// A block by its row and column, with a sign.
type Term = (usize, usize, Sign);

/// The seven products, each with its quarters of A, of B and of C.
const STRASSEN: [[&[Term]; 3]; 7] = [
    [&[(0, 0, Plus), (1, 1, Plus)], &[(0, 0, Plus), (1, 1, Plus)], &[(0, 0, Plus), (1, 1, Plus)]],
    [&[(1, 0, Plus), (1, 1, Plus)], &[(0, 0, Plus)], &[(1, 0, Plus), (1, 1, Minus)]],
    [&[(0, 0, Plus)], &[(0, 1, Plus), (1, 1, Minus)], &[(0, 1, Plus), (1, 1, Plus)]],
    [&[(1, 1, Plus)], &[(1, 0, Plus), (0, 0, Minus)], &[(0, 0, Plus), (1, 0, Plus)]],
    [&[(0, 0, Plus), (0, 1, Plus)], &[(1, 1, Plus)], &[(0, 0, Minus), (0, 1, Plus)]],
    [&[(1, 0, Plus), (0, 0, Minus)], &[(0, 0, Plus), (0, 1, Plus)], &[(1, 1, Plus)]],
    [&[(0, 1, Plus), (1, 1, Minus)], &[(1, 0, Plus), (1, 1, Plus)], &[(0, 0, Plus)]],
];

/// With so many products for each worker, few wait for the last. The blocks that all the workers hold at once
/// then take at most about the memory of the three matrices.
const PRODUCTS_EACH: usize = 5;

/// The share of the tiles' time that the products must keep below, since they take more memory.
const MOST_TIME: f64 = 0.95;

/// How a product is unrolled. Blocks that reach beyond a matrix count as zero there.
#[derive(Clone, Copy)]
pub(crate) struct Unrolled {
    levels: u32,
    block: [usize; 3],
}

/// C as its blocks, row by row, and each of those as bands. A product locks one band at a time.
pub(crate) struct Target<'a> {
    blocks: Vec<Vec<Mutex<ViewMut<'a>>>>,
    band_lines: usize,
}

impl Unrolled {
    fn new(levels: u32, sides: [usize; 3]) -> Self {
        let [rows, depth, cols] = sides.map(|side| side.div_ceil(1 << levels));
        Self { levels, block: [rows, depth.next_multiple_of(64), cols.next_multiple_of(64)] }
    }

    /// The unrolling for some workers, if it ends sooner than they would with a tile each.
    pub fn that_beats(
        cpu: Cpu,
        tuning: &Tuning,
        field: &Field,
        sides: [usize; 3],
        workers: usize,
        tile: Tile,
    ) -> Option<Self> {
        let unrolled = Self::new((PRODUCTS_EACH * workers).ilog(7) + 1, sides);
        // Over a wide field, a block's conversions cost more than a level saves.
        let prime = field.narrow_prime()?;
        let modulus = match residues::pays(cpu, tuning, prime, unrolled.block) {
            true => residues::moduli(cpu).typical(),
            false => *prime,
        };
        let estimate = Estimate { cpu, tuning, modulus: &modulus };
        // A sum has (12/7)^l blocks on average. Each is read, and one of C is written too.
        let [m, k, n] = unrolled.block.map(|side| side as f64);
        let blocks = (12.0f64 / 7.0).powi(unrolled.levels as i32) + 1.0;
        let sums = blocks * (m * k + k * n + 2.0 * m * n) * estimate.access(sides.map(|side| side as f64));
        let product = estimate.product(estimate.in_whole_tiles(unrolled.block));
        let time = unrolled.products().div_ceil(workers) as f64 * (product + sums);
        let limit = MOST_TIME * estimate.product([tile.height, tile.depth, tile.width]);
        (estimate.halving_pays(unrolled.block.map(|side| 2 * side)) && time < limit).then_some(unrolled)
    }

    pub fn products(&self) -> usize {
        7usize.pow(self.levels)
    }

    /// Cuts the lines of C.
    pub fn target<'a>(&self, field: &Field, c: ViewMut<'a>) -> Target<'a> {
        let ([height, _, width], side) = (self.block, 1 << self.levels);
        let band_lines = pass_rows(width / c.view().lanes());
        let mut blocks = Vec::from_iter((0..side * side).map(|_| Vec::new()));
        for (i, row) in c.padded().row_chunks(height * field.lines()).enumerate() {
            for (j, block) in row.col_chunks(width).enumerate() {
                blocks[i * side + j].extend(block.row_chunks(band_lines).map(Mutex::new));
            }
        }
        Target { blocks, band_lines }
    }

    /// Adds the product with this number to C.
    pub fn add_product(
        &self,
        context: Context,
        number: usize,
        a: &Matrix,
        b: &Matrix,
        c: &Target,
    ) -> Result<()> {
        let ([height, depth, width], field) = (self.block, a.field());
        let [of_a, of_b, of_c] = [0, 1, 2].map(|matrix| self.terms(number, matrix));
        let left = sum_of_blocks(context, a, [height, depth], &of_a)?;
        let right = sum_of_blocks(context, b, [depth, width], &of_b)?;
        let mut product = Matrix::dirty(field, height, width)?;
        let share = (a.rows() as f64 / height as f64)
            * (a.cols() as f64 / depth as f64)
            * (b.cols() as f64 / width as f64);
        let counted = context.spread_over(self.products() as f64 / share);
        multiply_lines(counted, field, product.lines_mut()?, left.lines(), right.lines(), false)?;
        drop((left, right));

        for (band, first) in (0..height * field.lines()).step_by(c.band_lines).enumerate() {
            for &(i, j, sign) in &of_c {
                let Some(out) = c.blocks[(i << self.levels) + j].get(band) else { continue };
                let mut out = lock(out);
                let part = product.lines().part(first..first + out.rows(), 0..out.cols());
                context.cpu.add_views(field.prime(), out.reborrow(), None, sign, Some(part));
            }
        }
        Ok(())
    }

    /// The blocks of A, B or C in a product. Each digit of its number to the base 7 chooses for one level.
    fn terms(&self, number: usize, matrix: usize) -> Vec<Term> {
        let mut terms = vec![(0, 0, Plus)];
        for level in 0..self.levels {
            let quarters = STRASSEN[number / 7usize.pow(level) % 7][matrix];
            let refined = |&(i, j, outer): &Term| {
                quarters.iter().map(move |&(k, l, inner)| {
                    (2 * i + k, 2 * j + l, if outer == inner { Plus } else { Minus })
                })
            };
            terms = terms.iter().flat_map(refined).collect();
        }
        terms
    }
}

/// A band of the sum stays in the cache while all its terms are added.
fn sum_of_blocks(
    context: Context,
    a: &Matrix,
    [height, width]: [usize; 2],
    terms: &[Term],
) -> Result<Matrix> {
    let (field, lines) = (a.field(), height * a.field().lines());
    let block = |i: usize, j: usize| -> View {
        a.lines().padded().part(i * lines..(i + 1) * lines, j * width..(j + 1) * width)
    };
    let mut sum = Matrix::dirty(field, height, width)?;
    let band_lines = pass_rows(sum.lines().words());
    context.for_each(sum.lines_mut()?.row_chunks(band_lines).enumerate(), |context, (band, mut out)| {
        let in_band =
            |&(i, j, sign): &Term| (sign, block(i, j).row_range(band * band_lines..(band + 1) * band_lines));
        let mut terms = terms.iter().map(in_band);
        let (_, first) = terms.next().expect("the first term is there, and has a plus");
        let (sign, second) = terms.next().unwrap_or((Plus, first.row_range(0..0)));
        context.cpu.add_views(field.prime(), out.reborrow(), Some(first), sign, Some(second));
        for (sign, term) in terms {
            context.cpu.add_views(field.prime(), out.reborrow(), None, sign, Some(term));
        }
        Ok(())
    })?;
    Ok(sum)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Options,
        testing::{alone, naive_add_product},
    };

    #[test]
    fn the_products_add_up_where_blocks_are_cut_short_or_missing() {
        for field in [2, 3, 7, 251, 65521, u64::MAX - 58, 8, 9].map(|order| Field::new(order).unwrap()) {
            for (levels, [m, k, n]) in [
                (1, [4, 128, 128]),
                (1, [5, 129, 127]),
                (2, [7, 257, 193]),
                (2, [2, 9, 65]),
                (3, [9, 450, 449]),
            ] {
                let [a, b, c] = [[m, k], [k, n], [m, n]]
                    .map(|[rows, cols]| Matrix::random(&field, rows, cols, 1).unwrap());
                let (unrolled, mut found) = (Unrolled::new(levels, [m, k, n]), c.clone());
                let target = unrolled.target(&field, found.lines_mut().unwrap());
                for number in 0..unrolled.products() {
                    alone(&Options::new(), |context| {
                        unrolled.add_product(context, number, &a, &b, &target).unwrap()
                    });
                }
                drop(target);
                assert_eq!(found, naive_add_product(&c, &a, &b), "{levels} levels of {m} x {k} x {n}");
            }
        }
    }
}
