//! LU, spinning and the polynomials of a matrix, counted in products of the same size.

use pge::{Field, Matrix, Options};

use crate::{
    Settings,
    timing::{cells, heading, medians, work},
};

const CASES: &[(&str, usize)] = &[("2", 16384), ("3", 8192), ("9", 4096), ("251", 4096)];

/// The cycles of the element of small order, in turn. Its order is 12.
const CYCLES: [usize; 8] = [12, 12, 12, 12, 6, 4, 3, 1];

/// A permutation matrix with short cycles, in a random basis.
fn of_small_order(field: &Field, side: usize, options: &Options) -> Matrix {
    let mut images = Vec::new();
    for length in CYCLES.into_iter().cycle() {
        let first = images.len();
        let length = if first + length <= side { length } else { 1 };
        images.extend((1..=length).map(|i| first + i % length));
        if images.len() == side {
            break;
        }
    }
    permutation_in_basis(&random_basis(field, side, options), &images, options)
}

fn random_basis(field: &Field, side: usize, options: &Options) -> Matrix {
    pge::random_of_rank(field, side, side, side, 1, options).unwrap()
}

fn permutation_in_basis(basis: &Matrix, images: &[usize], options: &Options) -> Matrix {
    let permuted = pge::select_rows(basis, images, options).unwrap();
    pge::product(&pge::inverse(basis, options).unwrap(), &permuted, options).unwrap()
}

/// The first vector of a basis, and the long cycle and a transposition of all its vectors.
fn symmetric_group(basis: &Matrix, options: &Options) -> (Matrix, [Matrix; 2]) {
    let side = basis.rows();
    let cycle = Vec::from_iter((1..side).chain([0]));
    let transposition = Vec::from_iter([1, 0].into_iter().chain(2..side));
    let generators = [cycle, transposition].map(|images| permutation_in_basis(basis, &images, options));
    (pge::select_rows(basis, &[0], options).unwrap(), generators)
}

pub fn algebra(settings: &Settings) {
    let columns = [
        "field",
        "n",
        "product, s",
        "LU",
        "spin",
        "under S_n",
        "in a random basis",
        "charpoly",
        "of order 12",
        "minpoly",
        "of order 12",
    ];
    heading("Times in products of two n x n matrices", &columns);
    for (field, side) in settings.cases(CASES) {
        let options = &settings.options();
        let random = |rows, seed| Matrix::random(&field, rows, side, seed).unwrap();
        let (a, b, seed) = (random(side, 1), random(side, 2), random(1, 3));
        let element = of_small_order(&field, side, options);
        let bases = [Matrix::identity(&field, side).unwrap(), random_basis(&field, side, options)];
        let [permutations, dense] = bases.map(|basis| symmetric_group(&basis, options));
        let spin = |seed: &Matrix, [a, b]: [&Matrix; 2]| {
            assert_eq!(pge::spin(seed, &[a, b], None, options).unwrap().dimension(), side);
        };
        let entrants = vec![
            work(|| pge::product(&a, &b, options).unwrap()),
            work(|| pge::lu(&a, options).unwrap()),
            work(|| spin(&seed, [&a, &b])),
            work(|| spin(&permutations.0, permutations.1.each_ref())),
            work(|| spin(&dense.0, dense.1.each_ref())),
            work(|| pge::charpoly(&a, options).unwrap()),
            work(|| pge::charpoly(&element, options).unwrap()),
            work(|| pge::minpoly(&a, options).unwrap()),
            work(|| pge::minpoly(&element, options).unwrap()),
        ];
        let times = medians(settings.rounds, entrants);
        println!(
            "| {field} | {side} | {:.3} | {} |",
            times[0],
            cells(times[1..].iter().map(|time| time / times[0]))
        );
    }
}
