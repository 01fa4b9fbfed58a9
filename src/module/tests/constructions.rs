use proptest::prelude::*;

use super::*;
use crate::{
    Basis, Field, Natural, Origin, RowStream,
    testing::{self, Naive, Rng, sparse::shuffled},
};

/// Each generator is dense, singular, a permutation or a long cycle.
fn any_module(rng: &mut Rng, field: &Field, n: usize, count: usize) -> Module {
    let generator = |_| {
        let images = match rng.below(4) {
            0 => return rng.matrix(field, n, n).unwrap(),
            1 => return testing::planted(field, n, n, n / 2, rng.word()),
            2 => shuffled(rng, n),
            _ => (0..n).map(|point| (point + 1) % n).collect(),
        };
        Module::from_permutations(field, &[&images]).unwrap().generator(0).unwrap()
    };
    module_of(&Vec::from_iter((0..count).map(generator)))
}

/// The lists of so many indices below n that rise by at least a step.
fn monomials(n: usize, power: usize, step: usize) -> Vec<Vec<usize>> {
    let longer = |list: Vec<usize>| {
        (list.last().map_or(0, |last| last + step)..n).map(move |index| [&list[..], &[index]].concat())
    };
    (0..power).fold(vec![Vec::new()], |lists, _| lists.into_iter().flat_map(longer).collect())
}

fn naive_exterior(a: &Matrix, power: usize) -> Vec<Natural> {
    let lists = monomials(a.rows(), power, 1);
    let minor = |rows: &Vec<usize>, cols: &Vec<usize>| {
        let naive = Naive::new(
            &crate::select_cols(&crate::select_rows(a, rows, &plain()).unwrap(), cols, &plain()).unwrap(),
        );
        if naive.rows.len() == power { naive.minor } else { Natural::ZERO }
    };
    lists.iter().flat_map(|rows| lists.iter().map(|cols| minor(rows, cols))).collect()
}

/// Multiplies out the product of the rows.
fn naive_symmetric(a: &Matrix, power: usize) -> Vec<Natural> {
    let (field, n, lists) = (a.field(), a.rows(), monomials(a.rows(), power, 0));
    let row = |rows: &Vec<usize>| {
        let mut sums = vec![Natural::ZERO; lists.len()];
        for choice in 0..n.pow(power as u32) {
            let mut cols = Vec::from_iter((0..power).map(|i| choice / n.pow(i as u32) % n));
            let term = rows
                .iter()
                .zip(&cols)
                .fold(Natural::ONE, |term, (&row, &col)| field.mul(&term, &a.get_wide(row, col).unwrap()));
            cols.sort_unstable();
            let sum = &mut sums[lists.binary_search(&cols).unwrap()];
            *sum = field.add(sum, &term);
        }
        sums
    };
    lists.iter().flat_map(row).collect()
}

/// One vector at a time.
fn naive_standard_basis(module: &Module, seeds: &Matrix) -> (Vec<Matrix>, Vec<Origin>) {
    let (mut span, generators) = (Basis::new(module.field(), module.dimension()).unwrap(), matrices(module));
    let mut is_new = |row: &Matrix| span.add(row, &plain()).unwrap().count() == 1;
    let seeds = (0..seeds.rows()).map(|row| (seeds.row_range(row..row + 1), Origin::Seed(row)));
    let mut found = Vec::from_iter(seeds.filter(|(row, _)| is_new(row)));
    let mut vector = 0;
    while vector < found.len() {
        for (generator, matrix) in generators.iter().enumerate() {
            let image = mul(&found[vector].0, matrix);
            found.extend(is_new(&image).then_some((image, Origin::Image { vector, generator })));
        }
        vector += 1;
    }
    found.into_iter().unzip()
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn powers_have_the_minors_and_the_products_of_rows(
        field in testing::any_field(), options in testing::any_options(), n in 0..6usize, power in 0..7usize, seed: u64,
    ) {
        let module = any_module(&mut Rng::new(seed), &field, n, 2);
        let [exterior, symmetric] = [module.exterior_power(power, &options), module.symmetric_power(power % 4, &options)].map(Result::unwrap);
        for (index, a) in matrices(&module).iter().enumerate() {
            prop_assert_eq!(exterior.generator(index).unwrap().to_wide_numbers().unwrap(), naive_exterior(a, power));
            prop_assert_eq!(symmetric.generator(index).unwrap().to_wide_numbers().unwrap(), naive_symmetric(a, power % 4));
        }
    }

    #[test]
    fn tensor_products_and_duals_follow_the_definitions(field in testing::any_field(), sides in [0..6usize, 0..6], seed: u64) {
        let rng = &mut Rng::new(seed);
        let [one, other] = sides.map(|n| any_module(rng, &field, n, 2));
        let products = matrices(&one).into_iter().zip(matrices(&other)).map(|(a, b)| crate::kronecker(&a, &b, &plain()).unwrap());
        prop_assert_eq!(matrices(&one.tensor(&other, &plain()).unwrap()), Vec::from_iter(products));
        let duals = matrices(&one).into_iter().map(|a| crate::transpose(&crate::inverse(&a, &plain())?, &plain()));
        let kind = |error: crate::Error| error.kind();
        let dual = one.dual(&plain()).map(|dual| matrices(&dual));
        prop_assert_eq!(dual.map_err(kind), duals.collect::<crate::Result<_>>().map_err(kind));
    }

    /// Generators that leave most vectors fixed make chains, some of which end, and spinning then looks ahead.
    #[test]
    fn standard_bases_and_submodules_are_those_of_the_usual_loop(
        field in testing::any_narrow_field(), options in testing::any_options(), sides in [0..50usize, 1..30], count in 1..4usize, seed: u64,
    ) {
        let (rng, n) = (&mut Rng::new(seed), sides[0] + sides[1]);
        let parts = sides.map(|n| matrices(&any_module(rng, &field, n, count)));
        let generator = |index: usize| match index > 0 && seed.is_multiple_of(2) {
            true => block_triangular(&field, &sides.map(|n| Matrix::identity(&field, n).unwrap()), Some(rng)),
            false => block_triangular(&field, &[parts[0][index].clone(), parts[1][index].clone()], None),
        };
        let module = module_of(&Vec::from_iter((0..count).map(generator)));
        let mut seeds = Matrix::zero(&field, 3, n).unwrap();
        seeds.set_ones([(0, 0), (2, if seed % 4 < 2 { n - 1 } else { 0 })].into_iter()).unwrap();

        let (vectors, expected) = naive_standard_basis(&module, &seeds);
        let (basis, script) = module.standard_basis(&seeds, &options).unwrap();
        prop_assert_eq!(&script, &expected);
        prop_assert_eq!(&basis, &Matrix::from_bands(&field, n, vectors).unwrap());
        prop_assert_eq!(&module.replay(&script, &seeds, &options).unwrap(), &basis);

        let split = module.split(&seeds, &options).unwrap();
        let echelon = crate::echelonize(&basis, &plain()).unwrap();
        prop_assert_eq!(&split.basis, &echelon.matrix(crate::Output::Rref).unwrap());
        prop_assert!(is_homomorphism(&split.sub, &module, &split.basis));
        prop_assert!(is_homomorphism(&module, &split.quotient, &echelon.matrix(crate::Output::RightNullspace).unwrap()));
    }
}

#[test]
fn permutations_are_never_held_dense() {
    let (field, n) = (Field::new(u64::MAX - 58).unwrap(), 700);
    let cycle = Module::from_permutations(&field, &[&Vec::from_iter((1..n).chain([0]))]).unwrap();
    let read = Module::from_streams(&mut [&mut cycle.generator(0).unwrap().stream()], &plain()).unwrap();
    assert_eq!(read, cycle);
    // Dense, each would take hundreds of gigabytes.
    for (large, dimension) in
        [(read.tensor(&read, &plain()), n * n), (read.symmetric_power(2, &plain()), n * (n + 1) / 2)]
    {
        let large = large.unwrap().dual(&plain()).unwrap();
        assert_eq!(large.stream(0).unwrap().sparse().unwrap().unwrap().entries().len(), dimension);
        assert_eq!(Module::from_streams(&mut [&mut large.stream(0).unwrap()], &plain()).unwrap(), large);
    }
}

#[test]
fn what_does_not_fit_is_refused() {
    let (square, options) = (testing::digits(3, "12 01"), plain());
    let (module, three) = (module_of(std::slice::from_ref(&square)), square.field());
    let pair = module_of(&[square.clone(), square.clone()]);
    let image = |vector, generator| [Origin::Seed(0), Origin::Image { vector, generator }];
    for (error, cause) in [
        (Module::new(&[]).unwrap_err(), "at least one generator"),
        (Module::new(&[&testing::digits(3, "12")]).unwrap_err(), "must be square"),
        (Module::new(&[&square, &testing::digits(3, "1")]).unwrap_err(), "generator 1 (from 0) is a 1 x 1"),
        (Module::new(&[&square, &testing::digits(5, "12 01")]).unwrap_err(), "GF(5)"),
        (
            Module::from_permutations(three, &[&[0, 1], &[1, 1]]).unwrap_err(),
            "generator 1 (from 0) is no permutation",
        ),
        (Module::from_permutations(three, &[&[0, 2]]).unwrap_err(), "maps 1 to 2"),
        (module.tensor(&pair, &options).unwrap_err(), "with 2 generators"),
        (module.isomorphism(&pair, &options).unwrap_err(), "with 2 generators"),
        (module.homomorphisms(&pair, &options).unwrap_err(), "with 2 generators"),
        (module.splitting_degree(&options).unwrap_err(), "reducible"),
        (
            module.split(&testing::digits(3, "1"), &options).unwrap_err(),
            "no vectors of a module of dimension 2",
        ),
        (module.replay(&image(1, 0), &square, &options).unwrap_err(), "needs vector 1"),
        (module.replay(&image(0, 1), &square, &options).unwrap_err(), "needs generator 1"),
        (module.replay(&[Origin::Seed(2)], &square, &options).unwrap_err(), "needs seed 2"),
        (module.generator(1).unwrap_err(), "no generator 1"),
        (module.symmetric_power(usize::MAX, &options).unwrap_err(), "too large"),
        (
            module.exterior_power(3, &options).unwrap().proper_submodule(1, &options).unwrap_err(),
            "dimension 0",
        ),
    ] {
        assert!(error.to_string().contains(cause), "{error}");
    }
}
