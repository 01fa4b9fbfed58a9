use proptest::prelude::*;

use super::*;
use crate::{
    Echelon, ErrorKind, Field, Isa, Options, Output,
    engine::Graph,
    testing::{self, Naive, digits, matrix_of, planted},
};

const COMPACT: [Output; 3] = [Output::Multiplier, Output::Cleaner, Output::Remnant];

#[track_caller]
fn assert_naive(echelon: &Echelon, naive: &Naive) {
    assert_eq!(echelon.pivot_rows().iter().collect::<Vec<_>>(), naive.rows);
    assert_eq!(echelon.pivot_cols().iter().collect::<Vec<_>>(), naive.cols);
    assert_eq!(COMPACT.map(|output| echelon.matrix(output).unwrap()), naive.compact());
    assert_eq!(echelon.matrix(Output::Rref).unwrap(), naive.rref);
    assert_eq!(echelon.matrix(Output::Trafo).unwrap(), naive.trafo);
    assert_eq!(echelon.0.minor, Some(naive.minor.clone()));
}

/// The outcome, and the multiply-adds that it took.
fn counted(a: &Matrix, goal: Goal, options: &Options) -> (Outcome, u64) {
    Computation::run(options, 1.0, |computation| {
        Ok((echelonize(computation, Input::Matrix(a), goal)?, computation.madds()))
    })
    .unwrap()
}

fn madds(a: &Matrix, goal: Goal, block_size: usize) -> f64 {
    let (_, madds) = counted(a, goal, &Options::new().block_size(block_size));
    madds as f64
}

#[test]
fn the_example_of_the_paper() {
    let a = digits(3, "022010 022122 101021 201022 011211 122200");
    for size in 0..=6 {
        let echelon = crate::echelonize(&a, &Options::new().block_size(size)).unwrap();
        assert_eq!(echelon.pivot_rows().iter().collect::<Vec<_>>(), [0, 1, 2, 3, 5]);
        assert_eq!(echelon.pivot_cols().iter().collect::<Vec<_>>(), [0, 1, 2, 3, 5]);
        let expected = ["11211 10220 00110 01212 22212", "01000", "0 0 1 2 0"];
        assert_eq!(
            COMPACT.map(|output| echelon.matrix(output).unwrap()),
            expected.map(|text| digits(3, text))
        );
    }
}

#[test]
fn every_binary_4_by_4_matrix_at_every_chop() {
    let field = Field::new(2).unwrap();
    for bits in 0..1 << 16 {
        let a = matrix_of(&field, 4, 4, |i, j| bits >> (4 * i + j) & 1);
        let expected = Naive::new(&a).compact();
        for size in 1..=3 {
            let echelon = crate::echelonize(&a, &Options::new().block_size(size).threads(1)).unwrap();
            assert_eq!(COMPACT.map(|output| echelon.matrix(output).unwrap()), expected, "{a:?} at {size}");
        }
    }
}

#[test]
fn structured_matrices_in_every_field() {
    let shapes: [fn(usize, usize) -> bool; 4] =
        [|_, _| false, |i, j| i + j == 10, |i, j| i >= 5 || j >= 5, |i, j| j == (3 * i + 2) % 11];
    for field in testing::fields() {
        let random = Matrix::random(&field, 11, 11, 6).unwrap();
        for present in shapes {
            let a =
                matrix_of(&field, 11, 11, |i, j| if present(i, j) { random.get(i, j).unwrap() } else { 0 });
            let naive = Naive::new(&a);
            for size in [0, 1, 5] {
                assert_naive(&crate::echelonize(&a, &Options::new().block_size(size)).unwrap(), &naive);
            }
        }
    }
}

#[test]
fn the_base_cases_are_right_around_their_sizes() {
    for order in
        [2, 3, 4, 9, 32, 243, 251, 8388593, 8388617, (1 << 32) - 5, u64::MAX - 58, 15625, 78125, 1 << 17]
    {
        let field = Field::new(order).unwrap();
        for side in [7, 8, 9, 15, 16, 17, 31, 32, 33, 63, 64, 65, 73, 129, 145, 288, 289]
            .into_iter()
            .filter(|&side| side < 40 || order <= 251 && side < 80 || order <= 32 && side < 150 || order <= 4)
        {
            let a = Matrix::random(&field, side, side, 7).unwrap();
            let naive = Naive::new(&a);
            for isa in Isa::available() {
                assert_naive(&crate::echelonize(&a, &Options::new().isa(isa)).unwrap(), &naive);
            }
        }
    }
}

#[test]
fn so_are_the_wide_ones() {
    for (name, longest) in [("2^127-1", 48), ("2^255-19", 24), ("2^64", 48), ("(2^64-2^32+1)^2", 16)] {
        let field: Field = name.parse().unwrap();
        for (rows, cols, rank) in
            [(longest, longest, longest), (longest + 1, longest, 9), (9, longest + 1, 9)]
        {
            let a = planted(&field, rows, cols, rank, 7);
            assert_naive(&crate::echelonize(&a, &Options::new()).unwrap(), &Naive::new(&a));
        }
    }
}

#[test]
fn every_subset_of_the_outputs_has_the_same_values() {
    let part = planted(&Field::new(7).unwrap(), 7, 7, 4, 8);
    let a = matrix_of(part.field(), 9, 7, |i, j| if i < 2 { 0 } else { part.get(i - 2, j).unwrap() });
    let naive = Naive::new(&a);
    for (subset, size) in (0..16).flat_map(|subset| [0, 2, 3].map(|size| (subset, size))) {
        let [multiplier, cleaner, remnant, minor] = [1, 2, 4, 8].map(|bit| subset & bit != 0);
        let (outcome, _) =
            counted(&a, Goal { multiplier, cleaner, remnant, minor }, &Options::new().block_size(size));
        let echelon = Echelon(outcome);
        assert_eq!(echelon.pivot_rows().iter().collect::<Vec<_>>(), naive.rows);
        assert_eq!(echelon.0.minor, minor.then_some(naive.minor.clone()));
        for ((output, wanted), expected) in
            COMPACT.into_iter().zip([multiplier, cleaner, remnant]).zip(naive.compact())
        {
            let result = echelon.matrix(output).map_err(|error| error.kind());
            assert_eq!(result, if wanted { Ok(expected) } else { Err(ErrorKind::NotComputed) });
        }
    }
}

/// No work is spent on blocks that are known to be zero or the identity. Over GF(2) most
/// diagonal blocks are singular, and the savings must survive that.
#[test]
fn inversion_takes_n_cubed_and_the_rank_a_third() {
    for (order, n) in [(2, 2048), (65521, 512)] {
        let a = crate::random_of_rank(&Field::new(order).unwrap(), n, n, n, 9, &Options::new()).unwrap();
        let share = |goal, size| madds(&a, goal, size) / (n as f64).powi(3);
        for size in [n, n / 3, n / 8] {
            let share = share(Goal::echelon(true), size);
            assert!((0.99..1.02).contains(&share), "GF({order}), blocks of {size}: {share}");
        }
        for goal in [Goal::echelon(false), Goal::default()] {
            let share = share(goal, n / 8);
            assert!((0.33..0.35).contains(&share), "GF({order}), {goal:?}: {share}");
        }
    }
}

#[test]
fn the_estimate_of_the_work_holds_for_tall_and_wide_matrices() {
    for (rows, cols) in [(1024, 256), (256, 1024)] {
        let a = Matrix::random(&Field::new(65521).unwrap(), rows, cols, 10).unwrap();
        for goal in [Goal::echelon(true), Goal::echelon(false), Goal::default()] {
            let ratio = madds(&a, goal, 32) / goal.madds(rows, cols);
            assert!((0.8..1.2).contains(&ratio), "{rows} x {cols}, {goal:?}: {ratio}");
        }
    }
}

#[test]
fn automatic_chops_cover_the_matrix_with_enough_blocks() {
    let field = Field::new(2).unwrap();
    for threads in [1, 2, 8, 64] {
        for (rows, cols) in [(50_000, 50_000), (1_000_000, 100), (100, 1_000_000), (30_000, 90_000)] {
            let chop = Chop::automatic(&field, rows, cols, threads, Goal::echelon(true));
            assert_eq!((chop.rows.total(), chop.cols.total()), (rows, cols));
            assert!(chop.rows.parts() * chop.cols.parts() >= (3 * threads).min(40), "{chop:?}");
            assert!(rows.min(cols) > 100 || chop.rows.parts().min(chop.cols.parts()) == 1, "{chop:?}");
        }
    }
}

#[test]
fn an_absurd_block_size_is_refused() {
    let a = Matrix::zero(&Field::new(2).unwrap(), 5000, 5000).unwrap();
    let error = crate::echelonize(&a, &Options::new().block_size(1)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidArgument);
    assert!(
        error.to_string().contains("5000 x 5000 blocks") && error.to_string().contains("use 49 or more"),
        "{error}"
    );
}

#[test]
fn plans_stay_within_their_bound() {
    for (a, b) in [(1, 1), (1, 9), (9, 1), (5, 7), (12, 12)] {
        let plan = make_plan(&Chop::with_size(a, b, 1).unwrap(), Goal::echelon(true)).unwrap();
        assert!(plan.jobs() as f64 <= Chop::with_size(a, b, 1).unwrap().jobs(), "{a} x {b}");
    }
}

proptest! {
    #![proptest_config(testing::config(600))]

    #[test]
    fn equals_the_naive_elimination(
        field in testing::any_field(),
        options in testing::any_options(),
        fractions in [0.0..1.0f64, 0.0..1.0, 0.0..1.3, 0.0..1.0],
        seed: u64,
    ) {
        let limit = match (field.degree(), field.order()) {
            _ if field.is_wide() => 20.0,
            (1, ..=3) => 150.0,
            (1, _) | (_, 4) => 70.0,
            (..=4, _) => 40.0,
            _ => 20.0,
        };
        let (rows, cols) = ((fractions[0] * limit) as usize, (fractions[1] * limit) as usize);
        let a = match fractions[2] {
            ..1.1 => planted(&field, rows, cols, (fractions[2].min(1.0) * rows.min(cols) as f64) as usize, seed),
            _ => Matrix::random(&field, rows, cols, seed).unwrap(),
        };
        // Mostly small blocks, from 1 up, but no more than 24 along a side.
        let size = (fractions[3].powi(3) * limit) as usize + rows.max(cols).div_ceil(24);
        let (options, naive) = (options.block_size(if seed % 5 == 0 { 0 } else { size }), Naive::new(&a));
        assert_naive(&crate::echelonize(&a, &options).unwrap(), &naive);
        let without = crate::echelonize_stream(&mut a.stream(), &options.trafo(false)).unwrap();
        prop_assert_eq!(without.matrix(Output::Rref).unwrap(), naive.rref);
        prop_assert_eq!(crate::rank(&a, &options).unwrap(), naive.rows.len());
    }
}
