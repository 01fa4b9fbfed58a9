//! Homomorphisms against a plain linear system, and what rests on them against their definitions.

use proptest::prelude::*;

use super::*;
use crate::{
    Options,
    testing::{self, Rng},
};

/// The dimension of the solutions of G T = T H, with the entries of T as unknowns.
fn naive_hom(from: &Module, to: &Module) -> usize {
    let [m, n] = [from, to].map(|module| Matrix::identity(module.field(), module.dimension()).unwrap());
    let kronecker = |a: &Matrix, b: &Matrix| crate::kronecker(a, b, &plain()).unwrap();
    let equations = matrices(from).into_iter().zip(matrices(to)).map(|(g, h)| {
        let h = crate::transpose(&h, &plain()).unwrap();
        crate::difference(&kronecker(&g, &n), &kronecker(&m, &h), &plain()).unwrap()
    });
    let system = equations.reduce(|top, bottom| Matrix::stack(top, bottom).unwrap()).unwrap();
    system.cols() - crate::rank(&system, &plain()).unwrap()
}

/// Their number, once they have been checked to be homomorphisms in reduced echelon form.
#[track_caller]
fn checked_hom(from: &Module, to: &Module, options: &Options) -> usize {
    let maps = from.homomorphisms(to, options).unwrap();
    assert!(maps.iter().all(|map| is_homomorphism(from, to, map)));
    let entries = Vec::from_iter(maps.iter().flat_map(|map| map.to_wide_numbers().unwrap()));
    let rows =
        Matrix::from_wide_numbers(from.field(), maps.len(), from.dimension() * to.dimension(), &entries);
    let echelon = crate::echelonize(rows.as_ref().unwrap(), &plain()).unwrap();
    assert_eq!((echelon.rank(), echelon.matrix(crate::Output::Rref)), (maps.len(), rows));
    maps.len()
}

/// The dimension, the degree and the multiplicity of each summand, once the basis has been checked to show them.
#[track_caller]
fn decomposed(module: &Module, seed: u64, options: &Options) -> Vec<[usize; 3]> {
    let found = module.decompose(seed, options).unwrap();
    let copies = found.summands.iter().flat_map(|own| vec![own.module.clone(); own.multiplicity]);
    let sum = glued(module.field(), &Vec::from_iter(copies), module.count(), None);
    assert_eq!(matrices(&module.in_basis(&found.basis, &plain()).unwrap()), matrices(&sum));
    let mut all = Vec::from_iter(
        found.summands.iter().map(|own| [own.module.dimension(), own.degree, own.multiplicity]),
    );
    all.sort_unstable();
    all
}

/// The dimensions of the layers, from the bottom up.
fn layers(composition: &Composition) -> Vec<usize> {
    let mut dimensions =
        composition.series.iter().map(|&place| composition.factors[place].module.dimension());
    Vec::from_iter(composition.layers.iter().map(|&length| dimensions.by_ref().take(length).sum()))
}

/// The direct sum of some modules with so many generators, or a random extension.
fn glued(field: &Field, parts: &[Module], count: usize, mut glue: Option<&mut Rng>) -> Module {
    let generator = |index| {
        let blocks = Vec::from_iter(parts.iter().map(|part| part.generator(index).unwrap()));
        block_triangular(field, &blocks, glue.as_deref_mut())
    };
    module_of(&Vec::from_iter((0..count).map(generator)))
}

/// `irreducible(m, f)` for a power of f. It is uniserial, with that many factors.
fn uniserial(m: usize, f: &Polynomial, length: usize) -> Module {
    irreducible(m, &(1..length).fold(f.clone(), |power, _| times(&power, f)))
}

/// Extensions of a few kinds of small factors, so that there are many homomorphisms.
fn any_pair(field: &Field, seed: u64) -> [Module; 2] {
    let (rng, most) = (&mut Rng::new(seed), if field.wide_order().bits() > 16 { 3 } else { 7 });
    let kinds = [(1, 1), (1, 1), (2, 1), (1, 2)]
        .map(|(m, degree)| irreducible(m, &any_irreducible(rng, field, degree)));
    let extension = |rng: &mut Rng| {
        let parts = Vec::from_iter((0..rng.below(most)).map(|_| kinds[rng.below(4) as usize].clone()));
        glued(field, &parts, 2, Some(rng))
    };
    let common = extension(rng);
    [(); 2].map(|()| {
        let parts = [common.clone(), extension(rng)];
        let whole = glued(field, &parts, 2, (rng.below(2) == 0).then_some(&mut *rng));
        disguised(rng, &whole)
    })
}

proptest! {
    #![proptest_config(testing::config(32))]

    #[test]
    fn homomorphisms_are_those_of_the_linear_system(field in testing::any_field(), options in testing::any_options(), seed: u64) {
        prop_assume!(field.wide_order().bits() < 140);
        let [m, n] = any_pair(&field, seed);
        for (from, to) in [(&m, &n), (&n, &n)] {
            prop_assert_eq!(checked_hom(from, to, &options), naive_hom(from, to));
        }
        prop_assert_eq!(m.homomorphisms(&n, &options), m.homomorphisms(&n, &plain()));
    }

    #[test]
    fn each_layer_is_a_whole_socle_or_head(field in testing::any_narrow_field(), options in testing::any_options(), seed: u64) {
        let [module, _] = any_pair(&field, seed);
        let n = module.dimension();
        for is_socle in [true, false] {
            let found = if is_socle { module.socle_series(seed, &options) } else { module.radical_series(seed, &options) }.unwrap();
            check_series(&module, &found);
            let adapted = matrices(&module.in_basis(found.basis.as_ref().unwrap(), &plain()).unwrap());
            let dimensions = layers(&found);
            let (term, rows) = match is_socle {
                true => (module.socle(&options), dimensions.first().copied().unwrap_or(0)),
                false => (module.radical(&options), n - dimensions.last().unwrap_or(&0)),
            };
            let seeds = found.basis.as_ref().unwrap().row_range(0..rows);
            prop_assert_eq!(term, module.split(&seeds, &plain()).map(|split| split.basis));
            let mut first = 0;
            for dimension in dimensions {
                let range = if is_socle { first..n } else { 0..first + dimension };
                let part = module_of(&Vec::from_iter(adapted.iter().map(|a| a.submatrix(range.clone(), range.clone()).unwrap())));
                let share = |factor: &crate::Factor| {
                    let maps = if is_socle { naive_hom(&factor.module, &part) } else { naive_hom(&part, &factor.module) };
                    maps / factor.degree * factor.module.dimension()
                };
                prop_assert_eq!(found.factors.iter().map(share).sum::<usize>(), dimension);
                first += dimension;
            }
        }
    }

    #[test]
    fn sums_come_apart_into_what_they_were_built_from(
        field in testing::any_field(),
        options in testing::any_options(),
        kinds in prop::collection::btree_map((1..3usize, 1..3usize, 1..4usize), 1..4usize, 0..4),
        seed: u64,
    ) {
        prop_assume!(field.wide_order().bits() < 70);
        let rng = &mut Rng::new(seed);
        let primes = [1, 2].map(|degree| any_irreducible(rng, &field, degree));
        let (mut parts, mut expected) = (Vec::new(), Vec::new());
        for ((m, degree, length), copies) in kinds.into_iter().take(if field.wide_order().bits() > 16 { 1 } else { 3 }) {
            parts.extend(vec![uniserial(m, &primes[degree - 1], length); copies]);
            expected.push([m * degree * length, degree, copies]);
        }
        expected.sort_unstable();
        let sum = glued(&field, &parts, 2, None);
        let module = disguised(rng, &sum);
        prop_assert_eq!(decomposed(&module, seed, &options), expected);
        let map = module.isomorphism(&sum, &options).unwrap().unwrap();
        prop_assert!(is_homomorphism(&module, &sum, &map) && crate::rank(&map, &plain()) == Ok(map.rows()));
    }

    /// Over GF(2), all endomorphisms of a small module can be listed.
    #[test]
    fn no_summand_has_an_idempotent(seed: u64) {
        let [module, _] = any_pair(&Field::new(2).unwrap(), seed);
        decomposed(&module, seed, &plain());
        for summand in module.decompose(seed, &plain()).unwrap().summands {
            let (maps, n) = (summand.module.endomorphisms(&plain()).unwrap(), summand.module.dimension());
            let mut sum = Matrix::zero(module.field(), n, n).unwrap();
            for step in 1..1u32 << maps.len().min(10) {
                sum = crate::sum(&sum, &maps[step.trailing_zeros() as usize], &plain()).unwrap();
                prop_assert!(mul(&sum, &sum) != sum || sum == Matrix::identity(module.field(), n).unwrap());
            }
        }
    }
}

#[test]
fn modules_with_the_same_factors_are_told_apart() {
    let (field, rng) = (Field::new(2).unwrap(), &mut Rng::new(1));
    let f = any_irreducible(rng, &field, 2);
    let sums = [&[4][..], &[3, 1], &[2, 2], &[2, 1, 1]].map(|lengths| {
        glued(&field, &Vec::from_iter(lengths.iter().map(|&length| uniserial(3, &f, length))), 2, None)
    });
    for (i, one) in sums.iter().enumerate() {
        for (j, other) in sums.iter().enumerate() {
            assert_eq!(one.isomorphism(&disguised(rng, other), &plain()).unwrap().is_some(), i == j);
        }
    }
    // Both are indecomposable, and have homomorphisms to each other.
    let [up, across] =
        ["00 00", "00 10"].map(|rows| module_of(&["00 10", rows].map(|rows| testing::digits(2, rows))));
    assert_eq!((checked_hom(&up, &across, &plain()), up.isomorphism(&across, &plain())), (1, Ok(None)));
    assert_eq!(checked_hom(&sums[0], &uniserial(2, &f, 3), &plain()), 0);
}

#[test]
fn zero_modules_are_isomorphic_however_they_are_held() {
    let point = Module::from_permutations(&Field::new(3).unwrap(), &[&[0]]).unwrap();
    let none = Module::from_permutations(point.field(), &[&[]]).unwrap();
    let map = point.exterior_power(2, &plain()).unwrap().isomorphism(&none, &plain());
    assert_eq!(map, Matrix::zero(point.field(), 0, 0).map(Some));
}

#[test]
fn the_points_of_m24_are_uniserial_modulo_2() {
    let points = m24(&Field::new(2).unwrap());
    assert_eq!(layers(&points.socle_series(1, &plain()).unwrap()), [1, 11, 11, 1]);
    assert_eq!(decomposed(&points, 1, &plain()), [[24, 1, 1]]);
    assert_eq!(decomposed(&m24(&Field::new(5).unwrap()), 1, &plain()), [[1, 1, 1], [23, 1, 1]]);
    // Two pairs have none, one or both of their points in common.
    let pairs = points.exterior_power(2, &plain()).unwrap();
    assert_eq!(checked_hom(&pairs, &disguised(&mut Rng::new(1), &pairs), &plain()), 3);
    let forms = points.invariant_forms(&plain()).unwrap();
    let keeps = |g: &Matrix, form| mul(&mul(g, form), &crate::transpose(g, &plain()).unwrap()) == *form;
    assert!(forms.len() == 2 && matrices(&points).iter().all(|g| forms.iter().all(|form| keeps(g, form))));
}

/// By Jennings's theorem, the layers for two cyclic groups of order 9 are the coefficients of (1 + ... + x^8)^2.
#[test]
fn a_p_group_has_its_known_layers() {
    let maps = [|point| (point + 9) % 81, |point| point / 9 * 9 + (point + 1) % 9];
    let images = maps.map(|map: fn(usize) -> usize| Vec::from_iter((0..81).map(map)));
    let regular = Module::from_permutations(&Field::new(3).unwrap(), &[&images[0], &images[1]]).unwrap();
    assert_eq!(
        layers(&regular.radical_series(1, &plain()).unwrap()),
        Vec::from_iter((1..9).chain((1..=9).rev()))
    );
    assert_eq!(checked_hom(&regular, &regular, &plain()), 81);
    assert_eq!(decomposed(&regular, 1, &plain()), [[81, 1, 1]]);
}

#[test]
fn many_equal_summands_are_counted() {
    let zero = module_of(&[Matrix::zero(&Field::new(2).unwrap(), 20, 20).unwrap()]);
    assert_eq!(
        (checked_hom(&zero, &zero, &plain()), decomposed(&zero, 1, &plain())),
        (400, vec![[1, 1, 20]])
    );
}

/// The first generator of the target moves each of 30 vectors to a last one, but only after the second has been
/// applied a different number of times. So each relation can rule out just one more candidate.
#[test]
fn relations_that_miss_a_defect_are_followed_by_more() {
    let (field, n) = (Field::new(2).unwrap(), 30);
    let shift = |n| {
        let mut a = Matrix::zero(&field, n, n).unwrap();
        a.set_ones((0..n).zip(1..n)).map(|()| a).unwrap()
    };
    let mut corner = Matrix::zero(&field, n + 1, n + 1).unwrap();
    corner.set(n - 1, n, 1).unwrap();
    let source = module_of(&[Matrix::zero(&field, n, n).unwrap(), shift(n)]);
    let target = module_of(&[corner, block_triangular(&field, &[shift(n), shift(1)], None)]);
    assert_eq!(checked_hom(&source, &target, &plain()), naive_hom(&source, &target));
}
