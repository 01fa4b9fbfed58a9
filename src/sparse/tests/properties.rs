//! Random matrices against the Chief alone, and against the definitions.

use proptest::prelude::*;

use super::{TUNINGS, dense, forced, homology};
use crate::{
    Isa, Matrix, Method, Natural, Options, Output, Request, SparseMatrix,
    testing::{Naive, Rng, any_field, any_unit, config, naive_product, sparse::*},
};

fn any_sparse_options() -> impl Strategy<Value = Options<'static>> {
    let method = prop::sample::select(&[Method::Sparse, Method::Sparse, Method::Sparse, Method::Auto][..]);
    (0..TUNINGS.len(), prop::sample::select(Isa::available()), 1..4usize, method).prop_map(
        |(tuning, isa, threads, method)| forced(&TUNINGS[tuning]).isa(isa).threads(threads).method(method),
    )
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
