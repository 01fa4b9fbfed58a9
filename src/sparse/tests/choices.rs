//! Which pivots are taken, and when the Chief takes over.

use super::{NEVER_DENSE, NO_CHEAP, TUNINGS, dense, forced};
use crate::{
    Field, Isa, Matrix, Method, Options, Output, Phases, Request, SparseMatrix, Trace,
    call::Computation,
    context::tuning::Tuning,
    matrix::Codes,
    sparse::{eliminator::Eliminator, reduction::Order, rows::Rows},
    testing::{Rng, any_unit, sparse::*},
};

#[test]
fn the_tunings_move_the_switch() {
    let a = sieve(&Field::new(251).unwrap(), 150, 140, 5, 1);
    let phases = |tuning| Request::new(&[]).run(&mut a.stream(), &forced(tuning)).unwrap().phases();
    let rank = a.rank(&dense()).unwrap();
    assert_eq!(phases(&TUNINGS[0]), Phases { cheap: 0, triangular: 0, dense: rank });
    assert_eq!(phases(&TUNINGS[3]), Phases { cheap: 12, triangular: 12, dense: rank - 24 });
    assert!(matches!(phases(&NO_CHEAP), Phases { cheap: 0, triangular: 80.., dense: 1.. }));
    assert!(matches!(phases(&NEVER_DENSE), Phases { cheap: 80.., dense: 0, .. }));
}

#[test]
fn a_remainder_of_low_rank_is_formed_in_chunks() {
    for (order, cols, is_transposed) in [(2, 600, false), (3, 700, true), (251, 300, false), (4, 400, true)] {
        let field = Field::new(order).unwrap();
        let a = low_rank(&field, 900, cols, cols / 3);
        let a = if is_transposed { a.transpose().unwrap() } else { a };
        let expected = a.rank(&dense()).unwrap();
        // The guess may be far out.
        for guess in [0, expected] {
            let found = Computation::run(&forced(&TUNINGS[3]), 1.0, |computation| {
                let codes = Codes::new(&field);
                let eliminator = Eliminator::new(computation, &codes, None)?;
                let mut reduction = eliminator.triangular(Rows::of(&a, &codes)?.into(), Order::Free)?;
                reduction.likely_rank = Some(guess);
                Ok(eliminator.rank_in_chunks(&reduction)?.map(|rank| rank + reduction.count()))
            });
            assert_eq!(found, Ok(Some(expected)));
        }
    }
}

#[test]
fn a_sketch_finds_a_low_rank_and_no_other() {
    let field = Field::new(251).unwrap();
    for (a, is_low) in [(low_rank(&field, 2500, 2500, 1250), true), (sieve(&field, 2500, 2500, 12, 1), false)]
    {
        let found = Computation::run(&Options::new(), 1.0, |computation| {
            let codes = Codes::new(&field);
            let eliminator = Eliminator::new(computation, &codes, None)?;
            let reduction = eliminator.triangular(Rows::of(&a, &codes)?.into(), Order::Free)?;
            assert!(reduction.remainder.shape().iter().all(|&side| side > 400) && reduction.count() > 1200);
            Ok(eliminator.guess_rank(&reduction, f64::INFINITY)?.map(|rank| rank + reduction.count()))
        });
        assert_eq!(found.unwrap(), is_low.then(|| a.rank(&Options::new()).unwrap()));
    }
}

#[test]
fn a_stream_that_turns_dense_late_is_read_whole() {
    let field = Field::new(65521).unwrap();
    let (top, bottom) =
        (sieve(&field, 700, 200, 1, 1).to_dense().unwrap(), Matrix::random(&field, 400, 200, 1).unwrap());
    let a = Matrix::stack(top, bottom).unwrap();
    let request = Request::new(&[Output::Cleaner]);
    let [probed, plain] = [Method::Auto, Method::Dense].map(|method| {
        let options =
            Options { tuning: &Tuning::TINY, ..Options::new().threads(2).method(method).block_size(128) };
        request.run(&mut a.stream(), &options).unwrap()
    });
    assert_eq!(probed.phases().dense, 200);
    assert_eq!(probed.matrix(Output::Cleaner), plain.matrix(Output::Cleaner));
}

#[test]
fn a_dense_matrix_with_few_entries_gets_a_sparse_phase() {
    let (mut a, trace) = (torus(&Field::new(65521).unwrap(), 25)[0].to_dense().unwrap(), Trace::new());
    // The choice depends on the speed of the dense elimination.
    let options = Options::new().isa(Isa::Portable).threads(2).trafo(false).trace(&trace);
    let echelon = crate::echelonize_consuming(&mut a, &options).unwrap();
    assert_eq!((echelon.rank(), a.rows()), (2 * 25 * 25 - 1, 0));
    let mut text = Vec::new();
    trace.write(&mut text).unwrap();
    assert!(String::from_utf8(text).unwrap().contains(r#""name":"pivots""#));
}

#[test]
fn many_leading_columns_promise_a_gain_and_one_does_not() {
    let is_promising = |leading: fn(usize) -> usize| {
        let entries = (0..8000).flat_map(|row| [(row, leading(row), 1), (row, 3000 + row % 999, 1)]);
        let a = SparseMatrix::from_entries(&Field::new(251).unwrap(), 8000, 4000, entries).unwrap();
        Computation::run(&Options::new().threads(1), 1.0, |call| {
            call.is_promising(&a, Default::default(), None)
        })
    };
    assert_eq!([is_promising(|row| row % 3000), is_promising(|_| 0)], [Ok(true), Ok(false)]);
}

/// Up to four rows of a wide remainder are reduced one by one, and more on strips.
#[test]
fn remainders_of_few_rows_give_the_dense_results() {
    const PIVOTS: usize = 40;
    const TRIANGULAR: Tuning = Tuning { sparse_pivots: PIVOTS, free_pivots: 1e12, ..NO_CHEAP };
    for field in [2, 3, 9, 65521, u64::MAX - 58].map(|order| Field::new(order).unwrap()) {
        for left in 1..=6 {
            let (rng, rows, cols) = (&mut Rng::new(left as u64), PIVOTS + left, 100);
            let mut entries = Vec::new();
            for row in 0..rows {
                let first = row % PIVOTS;
                let others = [(); 4].map(|()| first + 1 + rng.below((cols - first - 1) as u64) as usize);
                entries
                    .extend([first].into_iter().chain(others).map(|col| (row, col, any_unit(rng, &field))));
            }
            let a = SparseMatrix::from_entries(&field, rows, cols, entries).unwrap();
            let expected = crate::echelonize(&a.to_dense().unwrap(), &dense()).unwrap();
            let answer = Request::new(&[Output::Rref]).run(&mut a.stream(), &forced(&TRIANGULAR)).unwrap();
            assert_eq!(answer.phases(), Phases { cheap: 0, triangular: PIVOTS, dense: left });
            assert_eq!(answer.matrix(Output::Rref), expected.matrix(Output::Rref));
            assert_eq!(a.rank(&forced(&TRIANGULAR)), Ok(rows));
        }
    }
}
