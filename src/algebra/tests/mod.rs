mod naive;
mod progress;
mod structure;
mod team;

use std::{cell::Cell, ops::ControlFlow};

use proptest::prelude::*;

use crate::{
    context::tuning::Tuning,
    testing::{self, Naive, Rng, any_element, digits, matrix_of, naive_product, planted, rows_of},
    *,
};
use naive::Span;

/// The models are slow in large extension fields.
fn capped(field: &Field, side: usize) -> usize {
    if field.degree() > 4 || field.is_wide() { side % 9 } else { side }
}

/// A square matrix of one of the kinds that make polynomials hard, in a random basis or not.
fn structured(field: &Field, n: usize, kind: u8, seed: u64) -> Matrix {
    let rng = &mut Rng::new(seed);
    let (scalar, size, cut) =
        (any_element(rng, field), 1 + rng.below(4) as usize, rng.below(n as u64 + 1) as usize);
    let (block, dense) = (rng.matrix(field, size, size).unwrap(), rng.matrix(field, n, n).unwrap());
    let mut images: Vec<_> = (0..n).collect();
    for i in 0..cut {
        images.swap(i, rng.below(i as u64 + 1) as usize);
    }
    let links: Vec<_> = (0..n).map(|_| u64::from(rng.below(size as u64) != 0)).collect();
    let a = matrix_of(field, n, n, |i, j| match kind % 6 {
        0 => dense.get_wide(i, j).unwrap(),
        1 => u64::from(images[i] == j).into(),
        // Jordan blocks of mixed sizes, or a scalar.
        2 if i == j => scalar.clone(),
        2 if i + 1 == j => links[i].into(),
        3 if i / size == j / size => block.get_wide(i % size, j % size).unwrap(),
        // Equal blocks that do not split.
        4 if i / size == j / size => block.get_wide(i % size, j % size).unwrap(),
        4 if i / size + 1 == j / size && links[i] == 1 => dense.get_wide(i, j).unwrap(),
        // A large cyclic part beside many small ones.
        5 if i < cut && j < cut => dense.get_wide(i, j).unwrap(),
        5 if i == j => scalar.clone(),
        _ => Natural::ZERO,
    });
    if kind < 6 {
        return a;
    }
    let change = planted(field, n, n, n, seed);
    naive_product(&naive_product(&Naive::new(&change).trafo, &a), &change)
}

fn permutation(field: &Field, n: usize, image: impl Fn(usize) -> usize) -> Matrix {
    let mut a = Matrix::zero(field, n, n).unwrap();
    a.set_ones((0..n).map(|i| (i, image(i)))).unwrap();
    a
}

fn check_lu(a: &Matrix, options: &Options) {
    let (found, mut span) = (lu(a, options).unwrap(), Span::new(a.field()));
    let rows: Vec<_> = (0..).zip(rows_of(a)).filter_map(|(i, row)| span.add(row).then_some(i)).collect();
    assert_eq!((rows_of(found.upper()), found.pivot_cols()), (span.vectors, &span.pivots[..]));
    assert_eq!(found.pivot_rows().iter().collect::<Vec<usize>>(), rows);
    assert_eq!(naive_product(found.lower(), found.upper()), *a);

    let (row_order, col_order): (Vec<_>, Vec<_>) = (found.row_order().collect(), found.col_order().collect());
    assert_eq!((row_order.len(), col_order.len()), (a.rows(), a.cols()));
    let lower = rows_of(&select_rows(found.lower(), &row_order, options).unwrap());
    let upper = rows_of(&select_cols(found.upper(), &col_order, options).unwrap());
    for k in 0..found.rank() {
        assert!(lower[k][k] != 0 && lower[k][k + 1..].iter().all(|entry| *entry == 0));
        assert!(upper[k][k] == 1 && upper[k][..k].iter().all(|entry| *entry == 0));
    }

    let Transformation { coefficients, relations } = found.transformation(options).unwrap();
    assert_eq!(naive_product(&coefficients, a), *found.upper());
    assert!(select_cols(&coefficients, &row_order[found.rank()..], options).unwrap().is_zero());
    assert_eq!(rows_of(&relations), rows_of(&Naive::new(a).trafo)[found.rank()..]);
}

proptest! {
    #![proptest_config(testing::config(250))]

    #[test]
    fn lu_is_the_semi_echelon_form(
        field in testing::any_field(),
        options in testing::any_options(),
        (rows, cols, rank) in (0..45usize, prop_oneof![0..45usize, 0..200usize], 0..50usize),
        seed: u64,
    ) {
        let (rows, cols) = (capped(&field, rows), capped(&field, cols));
        check_lu(&planted(&field, rows, cols, rank.min(rows).min(cols), seed), &options);
    }

    #[test]
    fn a_basis_is_the_same_however_its_rows_are_grouped(
        field in testing::any_field(),
        options in testing::any_options(),
        (cols, rank) in (0..100usize, 0..50usize),
        groups in prop::collection::vec(prop_oneof![Just(1), 0..12usize], 0..12),
        seed: u64,
    ) {
        let (rows, cols) = (groups.iter().sum::<usize>(), capped(&field, cols));
        let a = planted(&field, rows, cols, rank.min(rows).min(cols), seed);
        let (mut basis, mut span, mut first) = (Basis::new(&field, cols).unwrap(), Span::new(&field), 0);
        for count in groups {
            let group = a.row_range(first..first + count);
            let expected: Vec<_> = rows_of(&group).into_iter().map(|row| span.add(row)).collect();
            let new = basis.add(&group, &options).unwrap();
            prop_assert_eq!((0..new.total()).map(|row| new.contains(row)).collect::<Vec<_>>(), expected);
            first += count;
        }
        let vectors = basis.vectors().unwrap();
        prop_assert_eq!((&rows_of(&vectors), basis.pivot_cols()), (&span.vectors, &span.pivots[..]));
        prop_assert_eq!(naive_product(&basis.coordinates(&a, &options).unwrap(), &vectors), a);

        let others = Matrix::random(&field, 3, cols, seed).unwrap();
        let (reduced, mut residues) = (basis.reduce(&others, &options).unwrap(), rows_of(&others));
        let coordinates: Vec<_> = residues.iter_mut().map(|row| span.reduce(row)).collect();
        prop_assert_eq!((rows_of(&reduced.residues), rows_of(&reduced.coordinates)), (residues, coordinates));
        let refusal = basis.coordinates(&others, &options).err().map(|error| error.kind());
        prop_assert_eq!(refusal, (!reduced.residues.is_zero()).then_some(ErrorKind::NoSolution));
    }

    #[test]
    fn spinning_gives_the_basis_of_the_one_vector_loop(
        field in testing::any_field(),
        options in testing::any_options(),
        (n, seeds, bound) in (0..36usize, 0..3usize, 0..40usize),
        kinds in prop::collection::vec(0..12u8, 0..4),
        seed: u64,
    ) {
        let n = capped(&field, n);
        let generators: Vec<_> = kinds.iter().map(|&kind| structured(&field, n, kind, seed)).collect();
        let (generators, seeds) = (Vec::from_iter(&generators), planted(&field, seeds, n, seeds.min(n), seed));
        let (basis, span) = (spin(&seeds, &generators, None, &options).unwrap(), Span::spun(&seeds, &generators));
        let vectors = basis.vectors().unwrap();
        prop_assert_eq!(&rows_of(&vectors), &span.vectors);
        let bounded = spin(&seeds, &generators, Some(bound), &options).unwrap().vectors().unwrap();
        prop_assert_eq!(&rows_of(&bounded)[..], &span.vectors[..bound.min(span.vectors.len())]);

        let others: Vec<_> = (0..n).filter(|col| !span.pivots.contains(col)).collect();
        for generator in generators {
            let action = basis.action(generator, &options).unwrap();
            prop_assert_eq!(naive_product(&action.on_subspace, &vectors), naive_product(&vectors, generator));
            let mut rows = rows_of(generator);
            rows.iter_mut().for_each(|row| drop(span.reduce(row)));
            prop_assert_eq!(action.on_quotient, matrix_of(&field, others.len(), others.len(), |i, j| rows[others[i]][others[j]].clone()));
        }
    }

    /// The swapped points lie anywhere on the cycles, so looking ahead meets new vectors at any level.
    #[test]
    fn looking_ahead_gives_the_basis_of_the_one_vector_loop(
        field in testing::any_field().prop_filter("the model is slow", |field| field.degree() <= 3 && !field.is_wide()),
        options in testing::any_options(),
        (n, cut, swapped, starts) in (20..70usize, 0..80usize, [0..70usize, 0..70], prop::collection::vec(0..70usize, 0..3)),
        (is_dense, is_first, bound) in (any::<bool>(), any::<bool>(), 0..200usize),
        seed: u64,
    ) {
        let next = |i: usize| if i + 1 == cut.min(n) { 0 } else if i + 1 == n { cut } else { i + 1 };
        let [x, y] = swapped.map(|point| point % n);
        let swap = |i: usize| if i == x { y } else if i == y { x } else { i };
        let mut generators = [permutation(&field, n, next), permutation(&field, n, swap)];
        let mut seeds = match starts.len() {
            0 => Matrix::random(&field, 1, n, seed).unwrap(),
            count => matrix_of(&field, count, n, |i, j| u64::from(j == starts[i] % n)),
        };
        if is_dense {
            let change = planted(&field, n, n, n, seed);
            let times = |a: &Matrix, b: &Matrix| product(a, b, &Options::new()).unwrap();
            generators = generators.map(|a| times(&times(&inverse(&change, &options).unwrap(), &a), &change));
            seeds = times(&seeds, &change);
        }
        generators.rotate_left(usize::from(is_first));
        let expected = Span::spun(&seeds, &generators.each_ref()).vectors;
        let found = spin(&seeds, &generators.each_ref(), Some(bound), &options).unwrap().vectors().unwrap();
        prop_assert_eq!(&rows_of(&found)[..], &expected[..bound.min(expected.len())]);
    }

    #[test]
    fn polynomials_agree_with_the_models(
        field in testing::any_field(),
        options in testing::any_options(),
        (n, kind) in (0..26usize, 0..12u8),
        seed: u64,
    ) {
        let a = structured(&field, capped(&field, n), kind, seed);
        prop_assert_eq!(wide_charpoly(&a, &options).unwrap(), naive::charpoly(&a));
        prop_assert_eq!(wide_minpoly(&a, &options).unwrap(), naive::minpoly(&a));
    }

    #[test]
    fn powers_and_values_agree_with_the_definitions(
        field in testing::any_field(),
        options in testing::any_options(),
        [m, l] in [0..9usize, 0..12],
        seed: u64,
    ) {
        let rng = &mut Rng::new(seed);
        let square = rng.matrix(&field, m, m).unwrap();
        let coefficients: Vec<_> = (0..l).map(|_| any_element(rng, &field)).collect();
        let (mut value, mut to_the_l) = (Matrix::zero(&field, m, m).unwrap(), Matrix::identity(&field, m).unwrap());
        for coefficient in &coefficients {
            value = matrix_of(&field, m, m, |i, j| field.add(&value.get_wide(i, j).unwrap(), &field.mul(coefficient, &to_the_l.get_wide(i, j).unwrap())));
            to_the_l = naive_product(&to_the_l, &square);
        }
        prop_assert_eq!(wide_evaluate(&coefficients, &square, &options), Ok(value));
        let inverse = crate::inverse(&to_the_l, &options).map_err(|error| error.kind());
        prop_assert_eq!(power(&square, -(l as i64), &options).map_err(|error| error.kind()), inverse);
        prop_assert_eq!(power(&square, l as i64, &options), Ok(to_the_l));
        let second = naive::charpoly(&square).into_iter().rev().nth(1).unwrap_or_default();
        prop_assert_eq!(wide_trace(&square), Ok(field.neg(&second)));
    }
}

/// Without looking ahead, each vector would take several products, and each of those is in the trace.
#[test]
fn a_long_cycle_is_spun_many_vectors_at_a_time() {
    const N: usize = 1500;
    let field = Field::new(2).unwrap();
    let generators =
        [permutation(&field, N, |i| (i + 1) % N), permutation(&field, N, |i| if i < 2 { 1 - i } else { i })];
    let (trace, mut text) = (Trace::new(), Vec::new());
    let seed = generators[0].row_range(N / 2..N / 2 + 1);
    assert_eq!(
        spin(&seed, &generators.each_ref(), None, &Options::new().trace(&trace)).unwrap().dimension(),
        N
    );
    trace.write(&mut text).unwrap();
    assert!(text.iter().filter(|&&byte| byte == b'\n').count() < N);
}

/// The images count as N^3 multiply-adds, their reduction as less than half of that, and a squaring as N^3.
#[test]
fn sparse_vectors_are_spun_without_powers_of_their_generator() {
    const N: usize = 300;
    let field = Field::new(2).unwrap();
    let jordan_block = matrix_of(&field, N, N, |i, j| u64::from(j == i || j == i + 1));
    let seed = matrix_of(&field, 1, N, |_, j| u64::from(j == 0));
    let madds = call::Computation::run(&Options::new(), 1.0, |computation| {
        let basis = computation.spin(seed, vec![arithmetic::Prepared::new(&jordan_block)?], N)?;
        assert_eq!(basis.vectors(), Matrix::identity(&field, N));
        Ok(computation.madds())
    });
    assert!(madds.unwrap() < 2 * (N as u64).pow(3));
}

/// The pivots lie in any tile, and some bands have none.
#[test]
fn bands_in_several_tiles_give_the_same_factors() {
    let options = Options { tuning: &Tuning::TINY, ..Options::new().threads(9) };
    for (order, cols) in
        [(2, 1100), (3, 1100), (4, 600), (7, 700), (251, 193), (65521, 256), ((1 << 61) - 1, 130)]
    {
        let field = Field::new(order).unwrap();
        for a in [
            planted(&field, 41, cols, 41, 1),
            planted(&field, 60, cols, 13, 2),
            Matrix::random(&field, 70, cols, 3).unwrap(),
        ] {
            check_lu(&a, &options);
            let mut basis = Basis::new(&field, cols).unwrap();
            basis.add(&a, &options).unwrap();
            let coordinates = basis.coordinates(&a, &options).unwrap();
            let expected = lu(&a, &Options::new()).unwrap();
            assert_eq!((&coordinates, &basis.vectors().unwrap()), (expected.lower(), expected.upper()));
        }
    }
}

/// With these chains the real cut-offs halve the relations, and pack the matrix.
#[test]
fn halving_the_relations_gives_what_cancelling_terms_does() {
    let by_halves = Tuning { relation_bytes: 0, ..Tuning::MEASURED };
    let by_terms = Tuning { relations_leaf: 128, packed_side: usize::MAX, ..Tuning::MEASURED };
    for (order, copies) in [(2, 1), (2, 3), (3, 2), (4, 1), (251, 2)] {
        let (field, options) =
            (Field::new(order).unwrap(), &Options { tuning: &by_halves, ..Options::new().threads(2) });
        let block = Matrix::random(&field, 1200 / copies, 1200 / copies, order).unwrap();
        let a = kronecker(&Matrix::identity(&field, copies).unwrap(), &block, options).unwrap();
        let reference = &Options { tuning: &by_terms, ..*options };
        assert_eq!(
            (charpoly(&a, options), minpoly(&a, options)),
            (charpoly(&a, reference), minpoly(&block, reference))
        );
    }
}

/// These sizes pass the real cut-offs, where the models would be too slow for every case.
#[test]
fn larger_matrices_give_the_same_with_any_cut_offs() {
    let (real, tiny) = (Options::new(), Options { tuning: &Tuning::TINY, ..Options::new().threads(1) });
    for (order, kind) in [(2, 0), (2, 1), (3, 2), (4, 4), (9, 5), (251, 3), (5, 5)] {
        let field = Field::new(order).unwrap();
        let a = structured(&field, 270, kind, order);
        let minimal = minpoly(&a, &real).unwrap();
        assert!(evaluate(&minimal, &a, &real).unwrap().is_zero(), "{field}, kind {kind}");
        assert_eq!((charpoly(&a, &real), Ok(minimal)), (charpoly(&a, &tiny), minpoly(&a, &tiny)));
    }
    for (order, rows, cols) in [(2, 1100, 70), (2, 129, 65), (3, 257, 1030), (5, 256, 1025)] {
        let a = crate::random_of_rank(&Field::new(order).unwrap(), rows, cols, 65, 1, &real).unwrap();
        let [first, second] = [&real, &tiny].map(|options| lu(&a, options).unwrap());
        assert_eq!((first.lower(), first.upper()), (second.lower(), second.upper()));
        assert_eq!(crate::product(first.lower(), first.upper(), &real), Ok(a));
    }
}

#[test]
fn what_does_not_fit_is_refused_with_the_cause() {
    let (square, wide, other, options) =
        (digits(5, "12 34"), digits(5, "123 401"), digits(7, "12 34"), &Options::new());
    let line = spin(&digits(5, "10"), &[], None, options).unwrap();
    let refusals: [(Result<()>, &str); 14] = [
        (charpoly(&wide, options).map(drop), "square"),
        (minpoly(&wide, options).map(drop), "square"),
        (power(&wide, 0, options).map(drop), "square"),
        (trace(&wide).map(drop), "square"),
        (evaluate(&[1, 5], &square, options).map(drop), "5 is not in GF(5)"),
        (scaled(&square, 5, options).map(drop), "5 is not in GF(5)"),
        (sum(&square, &wide, options).map(drop), "2 x 3"),
        (kronecker(&square, &other, options).map(drop), "GF(7)"),
        (stack(&[&square, &wide], options).map(drop), "above a 2 x 3"),
        (augment(&[], options).map(drop), "no matrices"),
        (select_cols(&square, &[2], options).map(drop), "no column 2"),
        (spin(&wide, &[&square], None, options).map(drop), "does not fit vectors of length 3"),
        (line.clone().add(&other, options).map(drop), "does not fit vectors of length 2 over GF(5)"),
        (line.action(&square, options).map(drop), "not invariant"),
    ];
    for (result, cause) in refusals {
        let error = result.unwrap_err();
        assert!(error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_cancelled_addition_leaves_the_basis_as_it_was() {
    let a = Matrix::random(&Field::new(3).unwrap(), 40, 40, 1).unwrap();
    let mut basis = spin(&a.row_range(0..9), &[], None, &Options::new()).unwrap();
    let (before, last) = (basis.vectors(), Cell::new(0.0));
    // Only the report at the end cancels, when the rows are already in.
    let cancel = |fraction| {
        last.set(fraction);
        if fraction < 1.0 { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    };
    assert_eq!(basis.add(&a, &Options::new().progress(&cancel)).unwrap_err().kind(), ErrorKind::Cancelled);
    assert_eq!((last.get(), basis.vectors(), basis.dimension()), (1.0, before, 9));
    basis.add(&a, &Options::new()).unwrap();
    assert_eq!(basis.vectors().as_ref(), Ok(lu(&a, &Options::new()).unwrap().upper()));
}
