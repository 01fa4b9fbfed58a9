//! Progress is what an operation counts, as a share of what it expects. That should end near 1.

use std::ops::ControlFlow;

use crate::{
    Echelon, Field, Layout, Matrix, Method, Module, Options, Output, Result,
    call::{Computation, LAST_SHARE},
    elimination::batch::{determinants, inverses, ranks},
};

fn share<T>(threads: usize, operation: impl Fn(&Options) -> Result<T>) -> f64 {
    LAST_SHARE.set(f64::NAN);
    operation(&Options::new().threads(threads).progress(&|_| ControlFlow::Continue(()))).unwrap();
    LAST_SHARE.get()
}

fn invertible(field: &Field, side: usize) -> Matrix {
    crate::random_of_rank(field, side, side, side, 1, &Options::new()).unwrap()
}

#[test]
fn eliminations_count_about_what_they_expect() {
    let field = Field::new(251).unwrap();
    let a = invertible(&field, 600);
    let vector = Matrix::random(&field, 1, 600, 2).unwrap();
    for size in [300, 200, 64] {
        let shares = [
            share(2, |o| crate::rank(&a, &o.block_size(size))),
            share(2, |o| crate::inverse(&a, &o.block_size(size))),
            share(2, |o| crate::left_nullspace(&a, &o.block_size(size))),
            share(2, |o| crate::solve_left(&a, &vector, &o.block_size(size))),
        ];
        assert!(shares.iter().all(|share| (0.85..1.15).contains(share)), "blocks of {size}: {shares:?}");
    }
}

/// In a smaller matrix the base cases weigh more, but it is done before the first report.
#[test]
fn the_algebra_counts_about_what_it_expects() {
    let field = Field::new(251).unwrap();
    let a = invertible(&field, 1500);
    let [b, vector] = [1500, 1].map(|rows| Matrix::random(&field, rows, 1500, 2).unwrap());
    let shares = [
        share(1, |o| crate::lu(&a, o)),
        share(1, |o| crate::Basis::new(&field, 1500)?.add(&a, o)),
        share(1, |o| crate::spin(&a, &[], None, o)),
        share(1, |o| crate::spin(&vector, &[&a, &b], None, o)),
        share(1, |o| crate::charpoly(&a, o)),
    ];
    assert!(shares.iter().all(|share| (0.8..1.2).contains(share)), "{shares:?}");
}

#[test]
fn a_sparse_step_leaves_the_rest_expected() {
    let identity = Matrix::identity(&Field::new(3).unwrap(), 500).unwrap();
    let inverse = |o: &Options| {
        Computation::run(&o.method(Method::Sparse), 1e12, |computation| computation.inverse(&identity))
    };
    assert!(share(1, inverse) < 0.01);
}

/// A Kronecker module, whose linear system takes far longer than the search for its seeds.
#[test]
fn homomorphisms_expect_their_system() {
    let (field, n) = (Field::new(2).unwrap(), 61);
    let generators = [0, 1, 2].map(|index| {
        let random = Matrix::random(&field, n, n, index).unwrap().to_numbers().unwrap();
        let entry = |place: usize| match (index, place / n, place % n) {
            (0, row, col) => u64::from(row == col && 2 * row < n),
            (_, row, col) => random[place] * u64::from(2 * row >= n && 2 * col < n),
        };
        Matrix::from_numbers(&field, n, n, &Vec::from_iter((0..n * n).map(entry))).unwrap()
    });
    let module = Module::new(&generators.each_ref()).unwrap();
    let share = share(1, |o| module.endomorphisms(o));
    assert!((0.1..1.0).contains(&share), "{share}");
}

#[test]
fn moves_sums_and_batches_count_what_they_expect() {
    for (order, threads) in [(2, 1), (251, 2), (9, 3)] {
        let field = Field::new(order).unwrap();
        let a = invertible(&field, 60);
        let tiny = invertible(&field, 2);
        let batch = crate::stack(&[&a; 300], &Options::new()).unwrap();
        let zeros = Matrix::zero(&field, 6000, 2).unwrap();
        let shares = [
            share(threads, |o| crate::kronecker(&a, &tiny, o)),
            share(threads, |o| crate::kronecker(&tiny, &a, o)),
            share(threads, |o| crate::stack(&[&a, &batch], o)),
            share(threads, |o| crate::augment(&[&a, &a], o)),
            share(threads, |o| crate::select_rows(&a, &[3, 1], o)),
            share(threads, |o| crate::select_cols(&a, &[1, 3], o)),
            share(threads, |o| crate::select_cols(&a, &[3, 1], o)),
            share(threads, |o| crate::transpose(&a, o)),
            share(threads, |o| crate::sum(&a, &a, o)),
            share(threads, |o| crate::scaled(&a, 1, o)),
            share(threads, |o| crate::power(&a, 5, o)),
            share(threads, |o| crate::evaluate(&[1; 2], &a, o)),
            share(threads, |o| crate::evaluate(&[1; 3], &a, o)),
            share(threads, |o| crate::evaluate(&[1; 11], &a, o)),
            share(threads, |o| ranks(&batch, 300, o)),
            share(threads, |o| ranks(&batch, 2, o)),
            share(threads, |o| ranks(&zeros, 3000, o)),
            share(threads, |o| determinants(&batch, 300, o)),
            share(threads, |o| inverses(&batch, 300, o)),
        ];
        assert!(shares.iter().all(|share| (0.95..1.05).contains(share)), "{field}: {shares:?}");
    }
}

/// These may leave out a last pass, or must not report during it.
#[test]
fn checks_of_a_hosts_data_count_their_rows() {
    let a = invertible(&Field::new(3).unwrap(), 60);
    let echelon = crate::echelonize(&a, &Options::new()).unwrap();
    let [rref, trafo] = [Output::Rref, Output::Trafo].map(|output| echelon.matrix(output).unwrap());
    assert_eq!(share(1, |o| Echelon::from_ordinary_with(&rref, &trafo, o)), 0.8);
    assert_eq!(share(1, |o| a.clone().import_with(0..60, Layout::U8, &|_| &[1; 60], o)), 0.5);
}
