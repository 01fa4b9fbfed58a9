use std::{
    collections::HashSet,
    ops::ControlFlow,
    sync::{
        Mutex,
        atomic::{AtomicUsize, Ordering::SeqCst},
    },
    thread,
    time::Duration,
};

use proptest::prelude::*;

use super::*;
use crate::{
    Field, Isa, Layout, Matrix, Natural, Options, Trace,
    call::Computation,
    context::tuning::Tuning,
    testing::{self, Rng, matrix_of, naive_add_product, naive_product, rows_of},
};

proptest! {
    #![proptest_config(testing::config(250))]

    #[test]
    fn arithmetic_agrees_with_the_definitions(
        field in testing::any_field(),
        options in testing::any_options(),
        [m, n, k, l] in [0..9usize, 0..70, 0..4, 0..12],
        seed: u64,
    ) {
        let (rng, n) = (&mut Rng::new(seed), if field.degree() > 4 { n % 9 } else { n });
        let [a, b, c] = [(m, n), (m, n), (k, l)].map(|(rows, cols)| rng.matrix(&field, rows, cols).unwrap());
        let (x, y, z, number) = (rows_of(&a), rows_of(&b), rows_of(&c), testing::any_element(rng, &field));
        let expected = |rows, cols, entry: &dyn Fn(usize, usize) -> Natural| Ok(matrix_of(&field, rows, cols, entry));
        prop_assert_eq!(sum(&a, &b, &options), expected(m, n, &|i, j| field.add(&x[i][j], &y[i][j])));
        prop_assert_eq!(difference(&a, &b, &options), expected(m, n, &|i, j| field.add(&x[i][j], &field.neg(&y[i][j]))));
        prop_assert_eq!(wide_scaled(&a, &number, &options), expected(m, n, &|i, j| field.mul(&number, &x[i][j])));
        prop_assert_eq!(kronecker(&a, &c, &options), expected(m * k, n * l, &|i, j| field.mul(&x[i / k][j / l], &z[i % k][j % l])));
        let part = |which: usize| if which == 1 { &y } else { &x };
        prop_assert_eq!(stack(&[&a, &b, &a], &options), expected(3 * m, n, &|i, j| part(i / m)[i % m][j].clone()));
        prop_assert_eq!(augment(&[&a, &b, &a], &options), expected(m, 3 * n, &|i, j| part(j / n)[i][j % n].clone()));
        let [rows, cols] = [m, n].map(|side| (0..l.min(2 * side)).map(|_| rng.below(side as u64) as usize).collect::<Vec<_>>());
        prop_assert_eq!(select_rows(&a, &rows, &options), expected(rows.len(), n, &|i, j| x[rows[i]][j].clone()));
        prop_assert_eq!(select_cols(&a, &cols, &options), expected(m, cols.len(), &|i, j| x[i][cols[j]].clone()));
    }
}

/// Tiles, layers, and several runs of terms in a job.
#[test]
fn a_product_is_the_same_however_it_is_cut_into_jobs() {
    for field in [2, 3, 7, 251, 65521, (1 << 61) - 1, 4, 9].map(|order| Field::new(order).unwrap()) {
        let rng = &mut Rng::new(field.order());
        for [m, k, n] in
            [[1, 700, 600], [3, 2000, 5], [70, 65, 1100], [130, 1, 130], [200, 70, 1], [26, 9000, 2]]
        {
            let [a, b, c] =
                [(m, k), (k, n), (m, n)].map(|(rows, cols)| rng.matrix(&field, rows, cols).unwrap());
            let expected = [product(&a, &b, &Options::new().threads(1)), Ok(naive_add_product(&c, &a, &b))];
            for threads in [2, 5, 16] {
                let options = Options { tuning: &Tuning::TINY, ..Options::new().threads(threads) };
                assert_eq!(
                    [product(&a, &b, &options), add_product(&c, &a, &b, &options)],
                    expected,
                    "{field}: {m} {k} {n}"
                );
            }
        }
    }
}

#[test]
fn an_unrolled_product_is_the_same_and_counts_its_work() {
    for field in [251, 65521, 251 * 251].map(|order| Field::new(order).unwrap()) {
        let rng = &mut Rng::new(field.order());
        let [a, b, c] = [(143, 500), (500, 511), (143, 511)].map(|(m, n)| rng.matrix(&field, m, n).unwrap());
        let (trace, alone) = (crate::Trace::new(), Options::new().threads(1));
        let options =
            Options { tuning: &Tuning::TINY, ..Options::new().isa(Isa::Portable).threads(64).trace(&trace) };
        assert_eq!(add_product(&c, &a, &b, &options), add_product(&c, &a, &b, &alone));
        let work = |computation: &Computation| Ok((computation.product(&a, &b)?, computation.madds()));
        let (found, madds) = Computation::run(&options, 1.0, work).unwrap();
        assert_eq!(Ok(found), product(&a, &b, &alone));
        assert!((madds as f64 / (143.0 * 500.0 * 511.0) - 1.0).abs() < 0.02, "{field}: {madds}");

        let mut text = Vec::new();
        trace.write(&mut text).unwrap();
        assert!(String::from_utf8(text).unwrap().contains("unrolled(342)"), "{field}");
    }
}

/// B has several panels and blocks of depth, and A has more and fewer rows than it was packed for.
#[test]
fn a_packed_factor_gives_the_same_products() {
    let mut packed = 0;
    for field in [2, 3, 7, 13, 251, 65521, (1 << 31) - 1, u64::MAX - 58, 4, 256, 9, 251 * 251]
        .map(|order| Field::new(order).unwrap())
    {
        let rng = &mut Rng::new(field.order());
        let [a, b] = [(35, 530), (530, 270)].map(|(rows, cols)| rng.matrix(&field, rows, cols).unwrap());
        let expected = product(&a, &b, &Options::new()).unwrap();
        for (isa, tuning) in
            Isa::available().into_iter().flat_map(|isa| [(isa, &Tuning::TINY), (isa, &Tuning::MEASURED)])
        {
            let check = |computation: &Computation| {
                let mut factor = Prepared::new(&b)?;
                computation.pack(&mut factor, 16, 0)?;
                assert_eq!(factor.bytes(), 0);
                computation.pack(&mut factor, 16, u128::MAX)?;
                for rows in [1, 7, 16, 35] {
                    assert_eq!(
                        computation.product_by(&a.row_range(0..rows), &factor)?,
                        expected.row_range(0..rows),
                        "{field}, {isa}"
                    );
                }
                Ok(usize::from(factor.bytes() > 0))
            };
            packed += Computation::run(&Options { tuning, ..Options::new().isa(isa).threads(3) }, 1.0, check)
                .unwrap();
        }
    }
    assert!(packed >= 14, "every kernel for primes from 5 on packs B, at the portable level");
}

#[test]
fn only_a_permutation_matrix_is_taken_for_one() {
    for (order, rows, is_permutation) in [
        (3, "010 001 100", true),
        (3, "010 002 100", false),
        (3, "010 010 100", false),
        (3, "010 001 000", false),
        (3, "010 001 110", false),
        (4, "01 30", false),
        (3, "010 100", false),
    ] {
        let b = testing::digits(order, rows);
        let a = Matrix::random(b.field(), 9, b.rows(), 1).unwrap();
        let factor = Prepared::new(&b).unwrap();
        assert_eq!(matches!(factor, Prepared::Permutation(..)), is_permutation, "{rows}");
        if b.rows() == b.cols() {
            let twice = Computation::run(&Options::new(), 1.0, |computation| {
                computation.product_by(&a, &computation.square(&factor)?)
            });
            assert_eq!(twice, Ok(naive_product(&naive_product(&a, &b), &b)));
        }
    }
}

#[test]
fn a_factor_of_several_bands_is_squared() {
    let b = Matrix::random(&Field::new(3).unwrap(), 513, 513, 1).unwrap();
    let square =
        Computation::run(&Options::new(), 1.0, |computation| computation.square(&Prepared::new(&b)?));
    assert!(
        matches!(square, Ok(Prepared::Plain(square)) if square == product(&b, &b, &Options::new()).unwrap())
    );
}

/// Around the heights of a band, and the share of the columns from which they are not extracted first.
#[test]
fn columns_are_selected_in_any_order() {
    for order in [2, 3, 7, 251, 65521, (1 << 31) - 1, u64::MAX - 58, 256, 9] {
        let (field, rng) = (Field::new(order).unwrap(), &mut Rng::new(order));
        let unit = 512 / field.lane_bits();
        for rows in [1, 4, 5, unit - 1, unit, 2 * unit + 1] {
            let a = rng.matrix(&field, rows, 132).unwrap();
            let falling = |count: usize| (0..count).map(|i| 131 - 3 * i).collect();
            let repeated = (0..600).map(|_| rng.below(132) as usize).collect();
            for cols in [vec![5, 5], falling(2), falling(33), falling(34), (0..132).rev().collect(), repeated]
            {
                let expected = Ok(matrix_of(&field, rows, cols.len(), |i, j| a.get(i, cols[j]).unwrap()));
                for tuning in [&Tuning::TINY, &Tuning::MEASURED] {
                    assert_eq!(select_cols(&a, &cols, &Options { tuning, ..Options::new() }), expected);
                }
            }
        }
    }
}

#[test]
fn importing_has_one_team_and_is_not_cancelled_halfway() {
    const ROWS: usize = 200;
    let mut a = Matrix::zero(&Field::new(5).unwrap(), ROWS, 100).unwrap();
    let (readings, threads) = (AtomicUsize::new(0), Mutex::new(HashSet::new()));
    // Slow enough for all workers to come, and for reports to be due.
    let source = |_| {
        readings.fetch_add(1, SeqCst);
        threads.lock().unwrap().insert(thread::current().id());
        thread::sleep(Duration::from_millis(1));
        &[1; 100][..]
    };
    // Each row is read once to check it, and then once more.
    let cancel_late = |fraction| match fraction < 1.0 && readings.load(SeqCst) > ROWS {
        true => ControlFlow::Break(()),
        false => ControlFlow::Continue(()),
    };
    let options = Options { tuning: &Tuning::TINY, ..Options::new().threads(3).progress(&cancel_late) };
    a.import_with(0..ROWS, Layout::U8, &source, &options).unwrap();
    assert_eq!((a.count_non_zero(), readings.into_inner()), (ROWS * 100, 2 * ROWS));
    assert!(threads.into_inner().unwrap().len() <= 3);
}

/// On both sides of the share of columns from which buckets take all the rows of B.
#[test]
fn sparse_rows_give_the_same_products() {
    const DEPTH: usize = 330;
    let tuning = &Tuning { overheads: 0.0, ..Tuning::MEASURED };
    for field in [2, 3, 7, 13, 4, 9, 256].map(|order| Field::new(order).unwrap()) {
        let rng = &mut Rng::new(field.order());
        let [dense, b, c] =
            [(9, DEPTH), (DEPTH, 530), (9, 530)].map(|(m, n)| rng.matrix(&field, m, n).unwrap());
        for step in [7, 8, 9, DEPTH] {
            let entry = |i, j: usize| if (j + 1).is_multiple_of(step) { dense.get(i, j).unwrap() } else { 0 };
            let a = matrix_of(&field, 9, DEPTH, entry);
            let kernels_only = &Tuning { bucket_rows: 0, ..Tuning::MEASURED };
            for rows in [1, 2, 9] {
                let [found, expected] = [tuning, kernels_only].map(|tuning| {
                    let options = Options { tuning, ..Options::new() };
                    add_product(&c.row_range(0..rows), &a.row_range(0..rows), &b, &options).unwrap()
                });
                assert_eq!(found, expected, "{field}, {rows} rows, step {step}");
            }
        }
    }
}

/// Spinning under a Jordan block makes several such products for each vector.
#[test]
fn products_with_next_to_nothing_to_do_wake_no_threads() {
    let field = Field::new(251).unwrap();
    let b = Matrix::random(&field, 300, 300, 1).unwrap();
    let tuning = &Tuning { shared_work: 1 << 20, threaded_work: 0.0, ..Tuning::MEASURED };
    let runs_a_graph = |a: &Matrix, is_packed: bool| {
        let (trace, mut text) = (Trace::new(), Vec::new());
        let options = Options { tuning, ..Options::new().threads(8) };
        let mut factor = Prepared::new(&b).unwrap();
        let room = if is_packed { u128::MAX } else { 0 };
        Computation::run(&options, 1.0, |computation| computation.pack(&mut factor, a.rows(), room)).unwrap();
        let found =
            Computation::run(&options.trace(&trace), 1.0, |computation| computation.product_by(a, &factor));
        assert_eq!(found, Ok(naive_product(a, &b)));
        trace.write(&mut text).unwrap();
        String::from_utf8(text).unwrap().contains(r#""cat":"graph""#)
    };
    let with_entries = |rows, count: usize| matrix_of(&field, rows, 300, |_, j| u64::from(j >= 300 - count));
    assert_eq!(
        [0, 2, 18, 300].map(|count| runs_a_graph(&with_entries(1, count), false)),
        [false, false, true, true]
    );
    for is_packed in [false, true] {
        assert_eq!([0, 300].map(|count| runs_a_graph(&with_entries(8, count), is_packed)), [false, true]);
    }
}
