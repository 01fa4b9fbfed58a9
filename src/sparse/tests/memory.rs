//! What stays sparse, and what is refused for want of memory.

use std::sync::Arc;

use super::{NEVER_DENSE, TUNINGS, forced};
use crate::{
    ErrorKind, Field, Matrix, Natural, Options, Output, Request, RowStream, SparseMatrix,
    call::Computation,
    matrix::Codes,
    sparse::{
        active::{Active, ITEM_BYTES},
        eliminator::Eliminator,
        markowitz::Markowitz,
        reduction::Order,
        rows::Rows,
    },
    testing::sparse::*,
};

#[test]
fn empty_lines_take_no_memory() {
    let (field, options) = (Field::new(3).unwrap(), Options::new());
    let corners = |[rows, cols]: [usize; 2], numbers: [u64; 4]| {
        let places = [(0, 0), (5, 0), (5, cols - 1), (rows - 1, cols - 1)];
        let entries = places.into_iter().zip(numbers).map(|((row, col), number)| (row, col, number));
        SparseMatrix::from_entries(&field, rows, cols, entries).unwrap()
    };
    let side = SparseMatrix::MAX_SIDE;
    for cols in [3, side] {
        assert_eq!(corners([side, cols], [1; 4]).rank(&options), Ok(2));
    }
    let a = corners([side, side], [1, 1, 2, 2]);
    let square = a.multiply(&a, &options).unwrap().sparse().unwrap();
    assert!(square == Some(corners([side, side], [1; 4])));

    // One factor may be dense. The classes are the unit vectors but for two.
    let (n, none) = (200_000, Matrix::zero(&field, 3, 200_000).unwrap());
    let classes =
        crate::homology(&mut none.stream(), &mut corners([n, side], [1, 1, 2, 0]).stream(), &options);
    assert_eq!(classes.unwrap().sparse().unwrap().unwrap().entries().len(), n - 2);

    // A profile takes a bit for each line.
    let side = 1 << 28;
    let a = corners([side, side], [1, 1, 2, 2]);
    let (rows, cols) = a.rank_profiles(&options).unwrap();
    assert_eq!([rows, cols].map(|profile| Vec::from_iter(profile.iter())), [[0, 5], [0, side - 1]]);
    let reduced = a.rref(&options).unwrap();
    assert_eq!(Vec::from_iter(reduced.entries()), [(0, 0, Natural::ONE), (1, side - 1, Natural::ONE)]);
}

#[test]
fn cheap_pivots_give_up_on_a_remainder_that_cannot_be_held() {
    let a = sieve(&Field::new((1 << 61) - 1).unwrap(), 250, 250, 8, 1);
    let codes = Codes::new(a.field());
    let rows = Arc::new(Rows::of(&a, &codes).unwrap());
    let left = |budget| {
        let work = |computation: &Computation| {
            let eliminator = Eliminator { budget, ..Eliminator::new(computation, &codes, None)? };
            Ok(eliminator.free(Arc::clone(&rows), Default::default())?.remainder.rows.len())
        };
        Computation::run(&forced(&NEVER_DENSE), 1.0, work).unwrap()
    };
    assert_eq!(left(None), 0);
    assert!(left(Some(1000)) > 20);
}

#[test]
fn results_that_stay_sparse_are_never_held_dense() {
    // Row i has 2 and 1 in the columns 2 i and 2 i + 1. Dense, each result would take terabytes.
    let (field, n) = (Field::new(u64::MAX - 58).unwrap(), 400_000);
    let pairs = |shape: [usize; 2], numbers: [u64; 2]| {
        let entries = (0..n).flat_map(|i| [(i, 2 * i, numbers[0]), (i, 2 * i + 1, numbers[1])]);
        SparseMatrix::from_entries(&field, shape[0], shape[1], entries).unwrap()
    };
    let (a, half) = (pairs([n, 2 * n], [2, 1]), field.order().div_ceil(2));
    let output = |a: &SparseMatrix, output| {
        let answer = Request::new(&[output]).run(&mut a.stream(), &Options::new()).unwrap();
        answer.stream(output).unwrap().sparse().unwrap().unwrap()
    };
    assert!(output(&a, Output::Rref) == pairs([n, 2 * n], [1, half]));
    let null_vectors = pairs([n, 2 * n], [half - 1, 1]);
    assert!(output(&a, Output::RightNullspace) == null_vectors.transpose().unwrap());
    assert!(output(&a.transpose().unwrap(), Output::LeftNullspace) == null_vectors);
}

#[test]
fn cheap_pivots_stop_where_their_fill_would_pass_the_budget() {
    let a = sieve(&Field::new((1 << 61) - 1).unwrap(), 1000, 1000, 30, 1);
    let codes = Codes::new(a.field());
    let rows = Rows::of(&a, &codes).unwrap();
    let held = |budget| {
        let work = |computation: &Computation| {
            let eliminator = Eliminator { budget, ..Eliminator::new(computation, &codes, None)? };
            let active = Active::new(eliminator.scalars(), &rows, false)?;
            let mut markowitz = Markowitz::new(active, Order::Free, eliminator.most_fill(&rows))?;
            markowitz.take_pivots(computation, &eliminator.model, usize::MAX)?;
            Ok(markowitz.active.entries as u128 * ITEM_BYTES)
        };
        Computation::run(&forced(&NEVER_DENSE), 1.0, work).unwrap()
    };
    assert!(held(Some(10 << 20)) <= 5 << 20 && held(None) > 5 << 20);
}

#[test]
fn what_cannot_fit_is_refused_with_advice() {
    let (field, n) = (Field::new(u64::MAX - 58).unwrap(), 600_000);
    let diagonal = SparseMatrix::from_entries(&field, n, 2 * n, (0..n).map(|i| (i, 2 * i, 1))).unwrap();
    let stubborn = Options { tuning: &TUNINGS[0], ..Options::new() };
    let square = SparseMatrix::from_entries(&field, n, n, (0..n).map(|i| (i, i, 1))).unwrap();
    let errors = [
        (square.rank(&stubborn).unwrap_err(), "600000 x 600000", "--work-dir"),
        (
            Request::new(&[Output::RightNullspace])
                .run(&mut diagonal.stream(), &Options::new())
                .unwrap()
                .matrix(Output::RightNullspace)
                .unwrap_err(),
            "1200000 x 600000",
            "sparse basis",
        ),
    ];
    for (error, size, advice) in errors {
        assert_eq!(error.kind(), ErrorKind::OutOfMemory);
        assert!(error.to_string().contains(size) && error.to_string().contains(advice), "{error}");
    }
}
