use std::{cell::Cell, ops::ControlFlow};

use proptest::prelude::*;

use crate::{
    Echelon, ErrorKind, Field, Matrix, Natural, Options, Output, Result, Selection,
    testing::{self, Naive, digits, matrix_of, naive_add_product, naive_product, planted},
};

fn kind<T>(result: Result<T>) -> Option<ErrorKind> {
    result.err().map(|error| error.kind())
}

fn naive_transpose(a: &Matrix) -> Matrix {
    matrix_of(a.field(), a.cols(), a.rows(), |i, j| a.get_wide(j, i).unwrap())
}

fn check(a: &Matrix, echelon: Result<Echelon>, seed: u64) -> Option<ErrorKind> {
    kind(echelon.and_then(|echelon| crate::verify(&mut a.stream(), &echelon, seed, &Options::new())))
}

#[test]
fn verify_rejects_any_single_wrong_entry() {
    for order in [2, 3, 4, 65521, u64::MAX - 58] {
        let a = planted(&Field::new(order).unwrap(), 9, 8, 5, 3);
        let e = crate::echelonize(&a, &Options::new().block_size(3)).unwrap();
        let outputs = [Output::Multiplier, Output::Cleaner, Output::Remnant, Output::Rref, Output::Trafo];
        let right = outputs.map(|output| e.matrix(output).unwrap());
        let compact = |rows: &Selection, cols: &Selection, [m, k, r, ..]: &[Matrix; 5]| {
            Echelon::from_compact(rows.clone(), cols.clone(), m, k, r)
        };
        let rebuilt = |which: usize, parts: &[Matrix; 5]| match which {
            ..3 => compact(e.pivot_rows(), e.pivot_cols(), parts),
            _ => Echelon::from_ordinary(&parts[3], &parts[4]),
        };
        for (which, output) in right.iter().enumerate() {
            assert_eq!(check(&a, rebuilt(which, &right), 1), None);
            for (i, j) in (0..output.rows()).flat_map(|i| (0..output.cols()).map(move |j| (i, j))) {
                let mut parts = right.clone();
                parts[which].set(i, j, (output.get(i, j).unwrap() + 1) % order).unwrap();
                assert_eq!(
                    check(&a, rebuilt(which, &parts), (9 * i + j) as u64),
                    Some(ErrorKind::WrongResult),
                    "{:?} ({i}, {j})",
                    outputs[which]
                );
            }
        }
        let changed = |own: &Selection, at: usize| {
            Selection::new(own.total(), (0..own.total()).filter(|&k| own.contains(k) != (k == at))).unwrap()
        };
        for at in 0..8 {
            assert_eq!(
                check(&a, compact(&changed(e.pivot_rows(), at), e.pivot_cols(), &right), 1),
                Some(ErrorKind::WrongResult)
            );
            assert_eq!(
                check(&a, compact(e.pivot_rows(), &changed(e.pivot_cols(), at), &right), 1),
                Some(ErrorKind::WrongResult)
            );
        }
    }
}

/// Each of these satisfies the identity, with a pivot that is not the first.
#[test]
fn verify_rejects_pivots_that_are_not_the_first() {
    let (a, one) = (digits(2, "11 11"), digits(2, "1"));
    for (row, col, expected) in
        [(0, 0, None), (1, 0, Some(ErrorKind::WrongResult)), (0, 1, Some(ErrorKind::WrongResult))]
    {
        let [rows, cols] = [row, col].map(|k| Selection::from_positions(2, [k]).unwrap());
        assert_eq!(check(&a, Echelon::from_compact(rows, cols, &one, &one, &one), 1), expected);
    }
    assert_eq!(
        check(&a, crate::echelonize(&a, &Options::new().trafo(false)), 1),
        Some(ErrorKind::NotComputed)
    );
}

#[test]
fn shapes_and_fields_that_do_not_fit_are_refused() {
    let (a, other, options) = (digits(3, "120 012"), digits(5, "12 01 11"), Options::new());
    for result in [
        crate::product(&a, &a, &options),
        crate::product(&a, &other, &options),
        crate::add_product(&a, &a, &digits(3, "1 1 1"), &options),
        crate::inverse(&a, &options),
        crate::solve_left(&a, &digits(3, "11"), &options),
        crate::solve_right(&a, &digits(5, "1 1"), &options),
        a.submatrix(1..3, 0..1),
    ] {
        assert_eq!(kind(result), Some(ErrorKind::InvalidArgument));
    }
    assert_eq!(kind(crate::determinant(&a, &options)), Some(ErrorKind::InvalidArgument));
}

#[test]
fn transposes_are_right_across_tiles() {
    for (order, rows, cols) in [
        (2, 4200, 1030),
        (3, 257, 513),
        (4, 65, 1025),
        (7, 129, 127),
        (251, 65, 4100),
        (257, 33, 31),
        (65537, 17, 15),
        (u64::MAX - 58, 9, 7),
    ] {
        let a = Matrix::random(&Field::new(order).unwrap(), rows, cols, 1).unwrap();
        let expected = naive_transpose(&a);
        for isa in crate::Isa::available() {
            assert_eq!(crate::transpose(&a, &Options::new().isa(isa)).unwrap(), expected);
        }
    }
}

#[test]
fn consuming_empties_the_input_unless_it_is_refused() {
    let a = Matrix::random(&Field::new(2).unwrap(), 6000, 6001, 1).unwrap();
    let (mut own, mut shared) = (a.copy().unwrap(), a.clone());
    assert_eq!(
        kind(crate::echelonize_consuming(&mut own, &Options::new().block_size(1))),
        Some(ErrorKind::InvalidArgument)
    );
    assert_eq!(own, a);
    for input in [&mut own, &mut shared] {
        assert_eq!(check(&a, crate::echelonize_consuming(input, &Options::new()), 1), None);
        assert_eq!((input.rows(), input.cols()), (0, 0));
    }
}

#[test]
fn a_job_that_cannot_fit_is_refused_with_its_size() {
    let mut stream = crate::random_stream(&Field::new(251).unwrap(), 1 << 24, 1 << 24, 1).unwrap();
    let error = crate::echelonize_stream(&mut stream, &Options::new()).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::OutOfMemory);
    let knows_memory = cfg!(any(target_os = "linux", target_os = "macos"));
    assert!(!knows_memory || error.to_string().contains("needs 256.0 TiB"), "{error}");
}

#[test]
fn every_operation_reports_progress_and_can_be_cancelled() {
    let a = digits(5, "12 01");
    let e = crate::echelonize(&a, &Options::new()).unwrap();
    type Operation<'a> = &'a dyn Fn(&Options) -> Option<ErrorKind>;
    let operations: [Operation; 12] = [
        &|o| kind(crate::rank_profiles(&a, o)),
        &|o| kind(crate::left_nullspace(&a, o)),
        &|o| kind(crate::right_nullspace(&a, o)),
        &|o| kind(crate::inverse(&a, o)),
        &|o| kind(crate::determinant(&a, o)),
        &|o| kind(crate::solve_left(&a, &a, o)),
        &|o| kind(crate::solve_right(&a, &a, o)),
        &|o| kind(e.solve_left(&a, o)),
        &|o| kind(e.solve_right(&a, o)),
        &|o| kind(crate::add_product(&a, &a, &a, o)),
        &|o| kind(crate::transpose(&a, o)),
        &|o| kind(crate::verify(&mut a.stream(), &e, 1, o)),
    ];
    for operation in operations {
        let last = Cell::new(-1.0);
        let follow = |fraction| {
            assert!(fraction >= last.replace(fraction));
            ControlFlow::Continue(())
        };
        assert_eq!((operation(&Options::new().progress(&follow)), last.get()), (None, 1.0));
        assert_eq!(
            operation(&Options::new().progress(&|_| ControlFlow::Break(()))),
            Some(ErrorKind::Cancelled)
        );
    }
}

#[test]
fn the_polynomial_decides_the_rank() {
    let rank = |field: Field| {
        crate::rank(&Matrix::from_numbers(&field, 2, 2, &[2, 27, 1, 128]).unwrap(), &Options::new())
    };
    assert_eq!(rank(Field::new(256).unwrap()), Ok(2));
    assert_eq!(rank(Field::with_polynomial(2, &[1, 1, 0, 1, 1, 0, 0, 0, 1]).unwrap()), Ok(1));
}

proptest! {
    #![proptest_config(testing::config(300))]

    #[test]
    fn operations_meet_their_definitions(
        field in testing::any_field(),
        options in testing::any_options(),
        [m, n, rank, k] in [0..14usize, 0..14, 0..18, 0..4],
        square: bool,
        size in 0..6usize,
        seed: u64,
    ) {
        let (n, options) = (if square { m } else { n }, &options.block_size(size));
        let (rank, random) = (rank.min(m).min(n), |rows, cols| Matrix::random(&field, rows, cols, seed).unwrap());
        let a = planted(&field, m, n, rank, seed);
        let (naive, transposed, e) = (Naive::new(&a), naive_transpose(&a), crate::echelonize(&a, options).unwrap());
        prop_assert_eq!(check(&a, Ok(e.clone()), seed), None);
        prop_assert_eq!(&crate::transpose(&a, options).unwrap(), &transposed);
        prop_assert_eq!(crate::rank_profiles(&a, options).unwrap(), (e.pivot_rows().clone(), e.pivot_cols().clone()));
        prop_assert_eq!(crate::left_nullspace(&a, options).unwrap(), naive.trafo.submatrix(rank..m, 0..m).unwrap());
        prop_assert_eq!(naive_transpose(&crate::right_nullspace(&a, options).unwrap()), Naive::new(&transposed).trafo.row_range(rank..n));
        let (b, c) = (random(n, k), random(m, k));
        prop_assert_eq!(crate::add_product(&c, &a, &b, options).unwrap(), naive_add_product(&c, &a, &b));
        if m == n {
            prop_assert_eq!(crate::wide_determinant(&a, options), Ok(if rank == n { naive.minor.clone() } else { Natural::ZERO }));
            prop_assert_eq!(crate::wide_determinant_of_stream(&mut a.stream(), options), crate::wide_determinant(&a, options));
            let expected = if rank == n { Ok(naive.trafo.clone()) } else { Err(ErrorKind::Singular) };
            prop_assert_eq!(crate::inverse(&a, options).map_err(|error| error.kind()), expected);
        }

        // The solutions that are zero outside the pivots, and right-hand sides that may have none.
        let x = matrix_of(&field, n, k, |i, j| if naive.cols.contains(&i) { b.get_wide(i, j).unwrap() } else { Natural::ZERO });
        let y = matrix_of(&field, k, m, |i, j| if naive.rows.contains(&j) { c.get_wide(j, i).unwrap() } else { Natural::ZERO });
        let (ax, ya) = (naive_product(&a, &x), naive_product(&y, &a));
        prop_assert_eq!([crate::solve_right(&a, &ax, options), e.solve_right(&ax, options)], [Ok(x.clone()), Ok(x)]);
        prop_assert_eq!([crate::solve_left(&a, &ya, options), e.solve_left(&ya, options)], [Ok(y.clone()), Ok(y)]);
        let b = random(k, n);
        let solvable = Naive::new(&Matrix::stack(a.clone(), b.clone()).unwrap()).rows.len() == rank;
        prop_assert_eq!(kind(crate::solve_left(&a, &b, options)), (!solvable).then_some(ErrorKind::NoSolution));
        prop_assert_eq!(crate::solve_left(&a, &b, options), e.solve_left(&b, options));
        prop_assert_eq!(crate::solve_right(&a, &c, options), e.solve_right(&c, options));
    }
}

/// Cut-offs under which small matrices take many bands, tiles and threads.
fn crowded(threads: usize) -> Options<'static> {
    Options { tuning: &crate::context::tuning::Tuning::TINY, ..Options::new().threads(threads) }
}

#[test]
fn a_seed_gives_the_same_matrix_on_any_threads() {
    // 251^8 and the last two primes make the generator draw again often.
    for order in [2, 3, 4, 5, 251, 65521, (1 << 63) + 29, 12297829382473034447] {
        let field = Field::new(order).unwrap();
        for options in crate::Isa::available().into_iter().map(|isa| crowded(3).isa(isa)) {
            let mut rows = crate::random_stream(&field, 90, 70, 5).unwrap();
            assert_eq!(Matrix::from_stream_with(&mut rows, &options), Matrix::random(&field, 90, 70, 5));
        }
    }
}

#[test]
fn many_threads_multiply_and_solve_by_tiles() {
    for order in [2, 3, 4, 251, (1 << 31) - 1] {
        let field = Field::new(order).unwrap();
        let random = |rows, cols, seed| Matrix::random(&field, rows, cols, seed).unwrap();
        for (m, k, n) in [(37, 20, 1100), (1, 9, 130), (300, 5, 1)] {
            let (c, a, b) = (random(m, n, 1), random(m, k, 2), random(k, n, 3));
            assert_eq!(crate::product(&a, &b, &crowded(7)).unwrap(), naive_product(&a, &b));
            assert_eq!(crate::add_product(&c, &a, &b, &crowded(7)).unwrap(), naive_add_product(&c, &a, &b));
        }
        // Both the grid and the right-hand sides are higher than a job.
        let a = planted(&field, 300, 20, 12, 4);
        let (echelon, one) = (crate::echelonize(&a, &Options::new()).unwrap(), Options::new().threads(1));
        let (left, right) = (naive_product(&random(280, 300, 5), &a), naive_product(&a, &random(20, 3, 6)));
        assert_eq!(echelon.solve_left(&left, &crowded(7)), crate::solve_left(&a, &left, &one));
        assert_eq!(echelon.solve_right(&right, &crowded(7)), crate::solve_right(&a, &right, &one));
    }
}

#[test]
fn bulk_conversions_equal_the_plain_ones_and_refuse_before_changing() {
    use crate::Layout;
    for (order, layout) in [(2, Layout::Packed), (3, Layout::Packed), (9, Layout::U8), (65521, Layout::U32)] {
        let field = Field::new(order).unwrap();
        let (a, old) =
            (Matrix::random(&field, 400, 70, 1).unwrap(), Matrix::random(&field, 400, 70, 2).unwrap());
        let stride = layout.row_bytes(&field, 70);
        let (mut plain, mut bulk) = (vec![0; 390 * stride], vec![0; 390 * stride]);
        a.get_rows(5, 390, layout, &mut plain, stride).unwrap();
        let rows = std::sync::Mutex::new(bulk.chunks_mut(stride).map(Some).collect::<Vec<_>>());
        let targets =
            |range: std::ops::Range<usize>| range.map(|row| rows.lock().unwrap()[row].take().unwrap());
        a.export_with(5..395, layout, targets, &crowded(3)).unwrap();
        assert_eq!(bulk, plain);

        let (mut expected, mut b) = (old.clone(), old.clone());
        expected.set_rows(5, 390, layout, &plain, stride).unwrap();
        b.import_with(5..395, layout, &|row| &plain[row * stride..][..stride], &crowded(3)).unwrap();
        assert_eq!(b, expected);

        if order > 2 {
            for row in [200, 389] {
                plain[row * stride..][..4].fill(255);
            }
            let mut b = old.clone();
            let refusal = b.import_with(5..395, layout, &|row| &plain[row * stride..][..stride], &crowded(3));
            assert!(refusal.is_err());
            assert_eq!((refusal, &b), (expected.set_rows(5, 390, layout, &plain, stride), &old));
        }
    }
}
