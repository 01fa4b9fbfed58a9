//! The sparse phase against the Chief alone, and against the definitions.

use std::{cell::Cell, ops::ControlFlow, sync::Arc};

use proptest::prelude::*;

use super::{
    active::{Active, ITEM_BYTES},
    eliminator::Eliminator,
    markowitz::Markowitz,
    reduction::{Order, Reduction},
    rows::Rows,
    triangular,
};
use crate::{
    ErrorKind, Field, Isa, Matrix, Method, Natural, Options, Output, Phases, Request, RowStream,
    SparseMatrix, Trace,
    call::Computation,
    context::tuning::Tuning,
    matrix::Codes,
    testing::{Naive, Rng, any_field, any_unit, config, naive_product, sparse::*},
};

/// Cheap pivots until nothing is left.
const NEVER_DENSE: Tuning = Tuning { sparse_update: 1e-12, ..Tuning::TINY };
const NO_CHEAP: Tuning = Tuning { sparse_update: 1e12, ..Tuning::TINY };

/// The switch to the Chief at once, early, late and never, and each with free and with leading pivots.
const TUNINGS: &[Tuning] = &[
    Tuning { sparse_pivots: 0, ..NEVER_DENSE },
    Tuning { sparse_pivots: 2, free_pivots: 0.0, ..NEVER_DENSE },
    Tuning { sparse_pivots: 2, free_pivots: 1e12, ..NEVER_DENSE },
    Tuning { sparse_pivots: 12, free_pivots: 0.0, ..NEVER_DENSE },
    Tuning { sparse_pivots: 12, free_pivots: 1e12, ..NEVER_DENSE },
    Tuning { free_pivots: 0.0, ..NO_CHEAP },
    Tuning { free_pivots: 1e12, ..NO_CHEAP },
    Tuning { free_pivots: 0.0, ..NEVER_DENSE },
    Tuning { free_pivots: 1e12, ..NEVER_DENSE },
    Tuning::TINY,
    Tuning::MEASURED,
];

fn forced(tuning: &'static Tuning) -> Options<'static> {
    Options { tuning, ..Options::new().method(Method::Sparse).threads(2) }
}

fn any_sparse_options() -> impl Strategy<Value = Options<'static>> {
    let method = prop::sample::select(&[Method::Sparse, Method::Sparse, Method::Sparse, Method::Auto][..]);
    (0..TUNINGS.len(), prop::sample::select(Isa::available()), 1..4usize, method).prop_map(
        |(tuning, isa, threads, method)| forced(&TUNINGS[tuning]).isa(isa).threads(threads).method(method),
    )
}

fn homology(a: &mut dyn RowStream, b: &mut dyn RowStream, options: &Options) -> crate::Result<Matrix> {
    Matrix::from_stream(&mut *crate::homology(a, b, options)?)
}

fn dense() -> Options<'static> {
    Options::new().method(Method::Dense).threads(1)
}

fn any_matrix() -> impl Strategy<Value = SparseMatrix> {
    let side = || prop_oneof![4 => 1..40usize, 1 => 0..3usize, 1 => 60..150usize];
    (any_field(), side(), side(), any::<u64>()).prop_map(|(field, rows, cols, seed)| {
        let [rows, cols] = [rows, cols].map(|side| if field.is_wide() { side % 40 } else { side });
        let a = awkward(&field, rows, cols, seed);
        if seed.is_multiple_of(5) && rows.max(cols) < 20 { among_empty_lines(&a, seed) } else { a }
    })
}

/// The same entries in a matrix with more empty rows or columns than entries.
fn among_empty_lines(a: &SparseMatrix, seed: u64) -> SparseMatrix {
    let long = 2 * a.list().len() / a.rows().min(a.cols()).max(1) + 2;
    let steps = [[long, 1], [1, long], [long, long]][seed as usize % 3];
    let spread = |side: usize, line: u32| line as usize * steps[side] + line as usize % steps[side];
    let shape = [a.rows() * steps[0], a.cols() * steps[1]];
    a.moved(shape, |entry| [spread(0, entry.row), spread(1, entry.col)]).unwrap()
}

proptest! {
    #![proptest_config(config(400))]

    #[test]
    fn eliminations_equal_the_dense_ones(a in any_matrix(), options in any_sparse_options(), asked in 0..32usize) {
        let whole = a.to_dense().unwrap();
        let expected = crate::echelonize(&whole, &dense()).unwrap();
        prop_assert_eq!(a.rank(&options).unwrap(), expected.rank());

        let outputs = [&[][..], &[Output::Rref, Output::RightNullspace], &[Output::LeftNullspace], &[Output::Remnant, Output::Cleaner]];
        let mut request = Request::new(outputs[asked % 4]);
        request = if asked & 4 != 0 { request.pivot_rows() } else { request };
        request = if asked & 8 != 0 { request.pivot_cols() } else { request };
        // A dense stream is probed.
        let answer = match asked & 16 {
            0 => request.run(&mut a.stream(), &options).unwrap(),
            _ => request.run(&mut whole.stream(), &options).unwrap(),
        };
        prop_assert_eq!((answer.rank(), answer.phases().rank()), (expected.rank(), expected.rank()));
        prop_assert_eq!(answer.pivot_rows().ok(), (asked & 6 != 0).then(|| expected.pivot_rows()));
        prop_assert_eq!(answer.pivot_cols().ok(), (asked & 9 != 0).then(|| expected.pivot_cols()));
        for &output in outputs[asked % 4] {
            prop_assert_eq!(answer.matrix(output).unwrap(), expected.matrix(output).unwrap(), "{:?}", output);
            let listed = SparseMatrix::from_stream(&mut answer.stream(output).unwrap()).unwrap();
            prop_assert_eq!(listed.to_dense(), expected.matrix(output), "{:?}", output);
        }
    }

    #[test]
    fn determinants_equal_the_naive_ones(field in any_field(), n in 0..30usize, seed: u64, options in any_sparse_options()) {
        // With a permutation added, most are not singular.
        let (rng, other) = (&mut Rng::new(seed), awkward(&field, n, n, seed));
        let diagonal: Vec<_> = shuffled(rng, n).into_iter().enumerate().map(|(row, col)| (row, col, any_unit(rng, &field))).collect();
        let entries = other.entries().chain(diagonal.into_iter().filter(|_| !seed.is_multiple_of(8)));
        let a = SparseMatrix::from_entries(&field, n, n, entries).unwrap();
        let naive = Naive::new(&a.to_dense().unwrap());
        prop_assert_eq!(a.determinant(&options).unwrap(), if naive.rows.len() == n { naive.minor } else { Natural::ZERO });
    }

    #[test]
    fn solutions_and_refusals_equal_the_dense_ones(a in any_matrix(), sides in 0..70usize, seed: u64, options in any_sparse_options()) {
        let (field, whole) = (a.field(), a.to_dense().unwrap());
        let mut b = crate::product(&whole, &Matrix::random(field, a.cols(), sides, seed).unwrap(), &dense()).unwrap();
        let rng = &mut Rng::new(seed);
        for _ in 0..if b.is_empty() { 0 } else { seed % 3 } {
            b.set_wide(rng.below(a.rows() as u64) as usize, rng.below(sides as u64) as usize, &any_unit(rng, field)).unwrap();
        }
        prop_assert_eq!(a.solve_right(&b, &options), crate::solve_right(&whole, &b, &dense()));
        let [whole, b] = [whole, b].map(|x| crate::transpose(&x, &dense()).unwrap());
        prop_assert_eq!(crate::solve_left(&whole, &b, &options), crate::solve_left(&whole, &b, &dense()));
    }

    #[test]
    fn sparse_bases_span_the_null_space(a in any_matrix(), options in any_sparse_options()) {
        let whole = a.to_dense().unwrap();
        let rank = crate::rank(&whole, &dense()).unwrap();
        let (left, right) = (a.left_null_basis(&options).unwrap(), a.right_null_basis(&options).unwrap());
        prop_assert_eq!((left.rows(), right.cols()), (a.rows() - rank, a.cols() - rank));
        prop_assert_eq!((left.rank(&dense()).unwrap(), right.rank(&dense()).unwrap()), (left.rows(), right.cols()));
        prop_assert!(crate::product(&left.to_dense().unwrap(), &whole, &dense()).unwrap().is_zero());
        prop_assert!(crate::product(&whole, &right.to_dense().unwrap(), &dense()).unwrap().is_zero());
        let elsewhere = Options { tuning: options.tuning, ..dense().isa(Isa::available()[0]) };
        prop_assert_eq!(a.right_null_basis(&elsewhere).unwrap(), right);
    }
}

proptest! {
    #![proptest_config(config(100))]

    #[test]
    fn products_and_transposes_follow_the_definition(a in any_matrix(), side in 0..70usize, seed: u64, options in any_sparse_options()) {
        let whole = a.to_dense().unwrap();
        let random = |rows, cols| Matrix::random(a.field(), rows, cols, seed).unwrap();
        let (left, right) = (random(side % 5, a.rows()), random(a.cols(), side));
        prop_assert_eq!(a.multiply_right(&right, &options).unwrap(), crate::product(&whole, &right, &dense()).unwrap());
        prop_assert_eq!(a.multiply_left(&left, &options).unwrap(), naive_product(&left, &whole));
        let other = awkward(a.field(), a.cols(), side, seed);
        let product = Matrix::from_stream(&mut a.multiply(&other, &options).unwrap());
        prop_assert_eq!(product, crate::product(&whole, &other.to_dense().unwrap(), &dense()));
        prop_assert_eq!(a.transpose().unwrap().to_dense().unwrap(), crate::transpose(&whole, &dense()).unwrap());
        prop_assert_eq!(SparseMatrix::from_stream(&mut whole.stream()).unwrap(), a);
    }

    #[test]
    fn homology_completes_the_row_space_to_the_null_space(b in any_matrix(), rows in 0..20usize, seed: u64, options in any_sparse_options()) {
        let cycles = b.left_nullspace(&dense()).unwrap();
        let whole = awkward(b.field(), rows, cycles.rows(), seed).multiply_right(&cycles, &dense()).unwrap();
        let a = SparseMatrix::from_stream(&mut whole.stream()).unwrap();
        let classes = homology(&mut a.stream(), &mut b.stream(), &options).unwrap();
        prop_assert_eq!(classes.rows(), cycles.rows() - a.rank(&dense()).unwrap());
        prop_assert!(b.multiply_left(&classes, &dense()).unwrap().is_zero());
        let both = Matrix::stack(whole.clone(), classes.clone()).unwrap();
        prop_assert_eq!(crate::rank(&both, &dense()).unwrap(), cycles.rows());
        let other = b.to_dense().unwrap();
        prop_assert_eq!(&homology(&mut whole.stream(), &mut other.stream(), &dense()).unwrap(), &classes);
        prop_assert_eq!(&homology(&mut a.stream(), &mut other.stream(), &options).unwrap(), &classes);
    }
}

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

#[test]
fn betti_numbers_of_the_torus_and_the_klein_bottle() {
    let options = forced(&Tuning::MEASURED);
    for (order, of_bottle) in [(2, 2), (3, 1), (4, 2), (65521, 1), (u64::MAX - 58, 1)] {
        let field = Field::new(order).unwrap();
        for ([faces, edges], first) in [(torus(&field, 12), 2), (klein_bottle(&field, 12), of_bottle)] {
            let classes = homology(&mut faces.stream(), &mut edges.stream(), &options).unwrap();
            assert_eq!(classes.rows(), first, "{field}");
            assert_eq!(faces.left_nullspace(&options).unwrap().rows(), first - 1);
            assert_eq!(edges.right_nullspace(&options).unwrap().cols(), 1);
        }
    }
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

/// The first homology of the matching complex on seven points is Z/3 (Bouc), and the second has rank 20.
#[test]
fn the_matching_complex_has_torsion() {
    for (order, betti) in [(3, [1, 21]), (2, [0, 20]), (5, [0, 20])] {
        let [triangles, edges] = [3, 2].map(|size| matching_complex(&Field::new(order).unwrap(), 7, size));
        let options = forced(&Tuning::MEASURED);
        let first = homology(&mut triangles.stream(), &mut edges.stream(), &options).unwrap().rows();
        assert_eq!([first, triangles.rows() - triangles.rank(&options).unwrap()], betti);
    }
}

/// From Bravyi, Cross, Gambetta, Maslov, Rall and Yoder, "High-threshold and low-overhead fault-tolerant quantum memory".
#[test]
fn bivariate_bicycle_codes_have_their_published_dimensions() {
    let (x, y) = (|power| [power, 0], |power| [0, power]);
    for (sides, a, b, qubits) in [
        ([6, 6], [x(3), y(1), y(2)], [y(3), x(1), x(2)], 12),
        ([15, 3], [x(9), y(1), y(2)], [x(0), x(2), x(7)], 8),
        ([12, 6], [x(3), y(1), y(2)], [y(3), x(1), x(2)], 12),
        ([12, 12], [x(3), y(2), y(7)], [y(3), x(1), x(2)], 12),
        ([21, 18], [x(3), y(10), y(17)], [y(5), x(3), x(19)], 16),
    ] {
        let [checks_x, checks_z] = bivariate_bicycle(sides, a, b);
        let by_qubits = checks_z.transpose().unwrap();
        let logical = homology(&mut checks_x.stream(), &mut by_qubits.stream(), &forced(&Tuning::MEASURED));
        assert_eq!(logical.unwrap().rows(), qubits);
    }
}

#[test]
fn homology_says_where_the_product_is_not_zero() {
    let field = Field::new(5).unwrap();
    let a = SparseMatrix::from_entries(&field, 2, 2, [(0, 0, 1), (0, 1, 1), (1, 1, 2)]).unwrap();
    let b = SparseMatrix::from_entries(&field, 2, 3, [(0, 2, 1), (1, 2, 4)]).unwrap();
    let [whole_a, whole_b] = [&a, &b].map(|x| x.to_dense().unwrap());
    for form in 0..4 {
        let mut a: Box<dyn RowStream> =
            if form & 1 == 0 { Box::new(a.stream()) } else { Box::new(whole_a.stream()) };
        let mut b: Box<dyn RowStream> =
            if form & 2 == 0 { Box::new(b.stream()) } else { Box::new(whole_b.stream()) };
        let error = homology(&mut *a, &mut *b, &Options::new()).unwrap_err();
        assert!(error.to_string().contains("row 1 and column 2"), "{error}");
    }
    let error = homology(&mut b.stream(), &mut b.stream(), &Options::new()).unwrap_err();
    assert!(error.to_string().contains("transpose it"), "{error}");
}

#[test]
fn entries_are_checked_and_added() {
    let field = Field::new(9).unwrap();
    let a = SparseMatrix::from_entries(&field, 2, 3, [(1, 2, 5), (0, 1, 4), (1, 2, 7), (0, 1, 4), (1, 0, 0)])
        .unwrap();
    assert_eq!(Vec::from_iter(a.entries()), [(0, 1, 8.into())]);
    assert_eq!((a.get(0, 1), a.get(1, 2)), (Ok(8.into()), Ok(Natural::ZERO)));
    let kind = |rows, entry| SparseMatrix::from_entries(&field, rows, 3, [entry]).unwrap_err().kind();
    assert_eq!(kind(2, (2, 0, 1)), ErrorKind::InvalidArgument);
    assert_eq!(kind(2, (0, 0, 9)), ErrorKind::BadEntry);
    assert_eq!(kind(1 << 31, (0, 0, 1)), ErrorKind::InvalidArgument);
}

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

/// Runs a step in a call that is cancelled at its first chance, and says whether the step took that.
fn is_cancelled(a: &SparseMatrix, step: impl FnOnce(&Eliminator) -> crate::Result<()>) -> bool {
    let is_started = Cell::new(false);
    let callback =
        |_| if is_started.replace(true) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) };
    let options = Options { tuning: &NEVER_DENSE, ..Options::new().threads(1).progress(&callback) };
    let mut outcome = Ok(());
    let _ = Computation::run(&options, 1.0, |computation| {
        // A report is then due.
        std::thread::sleep(std::time::Duration::from_millis(30));
        outcome = step(&Eliminator::new(computation, &Codes::new(a.field()), None)?);
        Ok(())
    });
    outcome.is_err_and(|error| error.kind() == ErrorKind::Cancelled)
}

#[test]
fn each_phase_can_be_cancelled() {
    let a = sieve(&Field::new(3).unwrap(), 9000, 9000, 4, 1);
    let rows = Arc::new(Rows::of(&a, &Codes::new(a.field())).unwrap());
    assert!(is_cancelled(&a, |eliminator| eliminator.triangular(Arc::clone(&rows), Order::Free).map(drop)));
    assert!(is_cancelled(&a, |eliminator| {
        let active = Active::new(eliminator.scalars(), &rows, false)?;
        let mut markowitz = Markowitz::new(active, Order::Free, usize::MAX)?;
        markowitz.take_pivots(eliminator.computation, &eliminator.model, usize::MAX).map(drop)
    }));
    let leading =
        Reduction::new(Arc::clone(&rows), Order::Leading, triangular::leading(&rows).unwrap()).unwrap();
    assert!(is_cancelled(&a, |eliminator| eliminator
        .remainder_cols(&leading, &leading.remainder.cols)
        .map(drop)));
}

#[test]
fn listing_a_result_can_be_cancelled() {
    let a = SparseMatrix::from_entries(&Field::new(5).unwrap(), 2, 3, [(0, 1, 2)]).unwrap();
    let answer = Request::new(&[Output::Rref]).run(&mut a.stream(), &Options::new()).unwrap();
    let cancel = |_| ControlFlow::Break(());
    let error = answer.sparse(Output::Rref, &Options::new().progress(&cancel)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}
