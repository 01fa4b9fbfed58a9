//! Sparse matrices for the tests.

use std::collections::HashMap;

use super::{Rng, any_unit};
use crate::{Field, Natural, SparseMatrix};

pub(crate) fn shuffled(rng: &mut Rng, len: usize) -> Vec<usize> {
    let mut positions: Vec<_> = (0..len).collect();
    (0..len).for_each(|i| positions.swap(i, i + rng.below((len - i) as u64) as usize));
    positions
}

/// A few entries in each row, and by chance: empty lines, repeated and cancelling entries, rows that are sums of
/// others, a dense row, a dense column, and a shuffle of the rows and columns.
pub(crate) fn awkward(field: &Field, rows: usize, cols: usize, seed: u64) -> SparseMatrix {
    let rng = &mut Rng::new(seed);
    let [only_signs, has_sums, dense_row, dense_col, is_banded, is_shuffled] =
        [3, 2, 5, 5, 3, 2].map(|odds| rng.below(odds) == 0);
    let number = |rng: &mut Rng| {
        if only_signs {
            [Natural::ONE, field.minus_one()][rng.below(2) as usize].clone()
        } else {
            any_unit(rng, field)
        }
    };
    let (most, mut entries) = (2 + rng.below(7), Vec::<(usize, usize, Natural)>::new());
    for row in 0..if cols == 0 { 0 } else { rows } {
        if has_sums && row > 0 && rng.below(3) == 0 {
            let ([one, other], factor) = ([row; 2].map(|row| rng.below(row as u64) as usize), number(rng));
            let terms = entries.iter().filter(|entry| entry.0 == one || entry.0 == other);
            let terms: Vec<_> =
                terms.map(|(_, col, number)| (row, *col, field.mul(&factor, number))).take(200).collect();
            entries.extend(terms);
            continue;
        }
        for _ in 0..rng.below(most) {
            let col = if is_banded { row + rng.below(6) as usize } else { rng.word() as usize } % cols;
            let number = number(rng);
            entries.push((row, col, number.clone()));
            entries.extend((rng.below(10) == 0).then(|| (row, col, field.neg(&number))));
        }
    }
    if rows.min(cols) > 0 {
        entries.extend((0..cols).filter(|_| dense_row).map(|col| (rows / 3, col, number(rng))));
        entries.extend((0..rows).filter(|_| dense_col).map(|row| (row, cols / 4, number(rng))));
    }
    let [new_rows, new_cols] =
        [rows, cols].map(|len| if is_shuffled { shuffled(rng, len) } else { (0..len).collect() });
    let moved = entries.into_iter().map(|(row, col, number)| (new_rows[row], new_cols[col], number));
    SparseMatrix::from_entries(field, rows, cols, moved).unwrap()
}

/// So many entries in each row, more of them on the left.
pub(crate) fn sieve(field: &Field, rows: usize, cols: usize, weight: usize, seed: u64) -> SparseMatrix {
    let rng = &mut Rng::new(seed);
    let entry = |index| {
        (
            index / weight,
            rng.below(cols as u64).min(rng.below(2 * cols as u64)) as usize,
            any_unit(rng, field),
        )
    };
    SparseMatrix::from_entries(field, rows, cols, (0..rows * weight).map(entry)).unwrap()
}

/// A product of two matrices with a 1 on the diagonal of each, and a few entries beyond that.
pub(crate) fn low_rank(field: &Field, rows: usize, cols: usize, rank: usize) -> SparseMatrix {
    let rng = &mut Rng::new(1);
    let mut line = |index: usize| match index < rank {
        true => vec![(index, Natural::ONE)],
        false => (0..3).map(|_| (rng.below(rank as u64) as usize, any_unit(rng, field))).collect(),
    };
    let mut right = vec![Vec::new(); rank];
    for col in 0..cols {
        line(col).into_iter().for_each(|(k, number)| right[k].push((col, number)));
    }
    let mut entries = Vec::new();
    for row in 0..rows {
        for (k, factor) in line(row) {
            entries.extend(right[k].iter().map(|(col, number)| (row, *col, field.mul(&factor, number))));
        }
    }
    SparseMatrix::from_entries(field, rows, cols, entries).unwrap()
}

/// The boundary map on some simplices, each with its vertices rising, and the faces that it meets.
fn boundary(field: &Field, simplices: &[Vec<usize>]) -> (SparseMatrix, Vec<Vec<usize>>) {
    let face = |simplex: &Vec<usize>, i: usize| [&simplex[..i], &simplex[i + 1..]].concat();
    let mut faces: Vec<_> =
        simplices.iter().flat_map(|simplex| (0..simplex.len()).map(|i| face(simplex, i))).collect();
    faces.sort_unstable();
    faces.dedup();
    let (cols, signs): (HashMap<_, _>, _) =
        (faces.iter().zip(0..).collect(), [Natural::ONE, field.minus_one()]);
    let mut entries = Vec::new();
    for (row, simplex) in simplices.iter().enumerate() {
        entries.extend((0..simplex.len()).map(|i| (row, cols[&face(simplex, i)], signs[i % 2].clone())));
    }
    (SparseMatrix::from_entries(field, simplices.len(), faces.len(), entries).unwrap(), faces)
}

/// The boundaries of the triangles and of the edges, for a square grid whose points have these vertices.
fn surface(field: &Field, side: usize, vertex: impl Fn(usize, usize) -> usize) -> [SparseMatrix; 2] {
    let mut triangles = Vec::new();
    for (i, j) in (0..side * side).map(|square| (square / side, square % side)) {
        for corner in [vertex(i + 1, j), vertex(i, j + 1)] {
            let mut triangle = vec![vertex(i, j), corner, vertex(i + 1, j + 1)];
            triangle.sort_unstable();
            triangles.push(triangle);
        }
    }
    let (of_triangles, edges) = boundary(field, &triangles);
    [of_triangles, boundary(field, &edges).0]
}

pub(crate) fn torus(field: &Field, side: usize) -> [SparseMatrix; 2] {
    surface(field, side, |i, j| i % side * side + j % side)
}

pub(crate) fn klein_bottle(field: &Field, side: usize) -> [SparseMatrix; 2] {
    surface(field, side, |i, j| if i == side { (side - j) % side } else { i * side + j % side })
}

/// The boundary map on the sets of so many disjoint pairs of points.
pub(crate) fn matching_complex(field: &Field, points: usize, size: usize) -> SparseMatrix {
    // A pair is a mask of two bits.
    let pairs = || (0..1usize << points).filter(|mask| mask.count_ones() == 2);
    let mut matchings = vec![Vec::new()];
    for _ in 0..size {
        let longer = |matching: &Vec<usize>| {
            let fits = |&pair: &usize| matching.iter().all(|&other| other < pair && other & pair == 0);
            pairs().filter(fits).map(|pair| [&matching[..], &[pair]].concat()).collect::<Vec<_>>()
        };
        matchings = matchings.iter().flat_map(longer).collect();
    }
    boundary(field, &matchings).0
}

/// The checks (A B) and (B^T A^T), where A and B are sums of three shifts of a torus with these sides.
pub(crate) fn bivariate_bicycle(
    [l, m]: [usize; 2],
    a: [[usize; 2]; 3],
    b: [[usize; 2]; 3],
) -> [SparseMatrix; 2] {
    let inverse = |shifts: [[usize; 2]; 3]| shifts.map(|[x, y]| [l - x, m - y]);
    [[a, b], [inverse(b), inverse(a)]].map(|halves| {
        let mut entries = Vec::new();
        for (half, shifts) in halves.into_iter().enumerate() {
            for (row, [x, y]) in (0..l * m).flat_map(|row| shifts.map(|shift| (row, shift))) {
                entries.push((row, half * l * m + (row / m + x) % l * m + (row + y) % m, 1));
            }
        }
        SparseMatrix::from_entries(&Field::new(2).unwrap(), l * m, 2 * l * m, entries).unwrap()
    })
}
