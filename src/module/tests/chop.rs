use std::{cell::Cell, ops::ControlFlow};

use proptest::prelude::*;

use super::*;
use crate::{
    Composition, ErrorKind, Field, Irreducibility, Options, Polynomial, WorkDirectory,
    context::tuning::Tuning,
    testing::{self, Rng},
};

/// The factors and their multiplicities, once the basis has been checked to show them.
#[track_caller]
fn chopped(module: &Module, seed: u64, options: &Options) -> Composition {
    let composition = module.chop(seed, true, options).unwrap();
    check_series(module, &composition);
    composition
}

/// The dimension, the degree and the multiplicity of each factor, rising.
fn summary(composition: &Composition) -> Vec<[usize; 3]> {
    let mut all = Vec::from_iter(
        composition
            .factors
            .iter()
            .map(|factor| [factor.module.dimension(), factor.degree, factor.multiplicity]),
    );
    all.sort_unstable();
    all
}

fn everything(composition: Composition) -> (Vec<(String, Module)>, Vec<usize>, Option<Matrix>) {
    (
        composition.factors.into_iter().map(|factor| (factor.name, factor.module)).collect(),
        composition.series,
        composition.basis,
    )
}

proptest! {
    #![proptest_config(testing::config(60))]

    #[test]
    fn modules_come_apart_into_what_they_were_built_from(
        field in testing::any_field(),
        options in testing::any_options(),
        kinds in prop::collection::vec((1..5usize, 1..4usize, 1..4usize), 0..5),
        seed: u64,
    ) {
        prop_assume!(field.wide_order().bits() < 140);
        let (rng, mut known) = (&mut Rng::new(seed), Vec::<(Module, [usize; 3])>::new());
        let (is_slow, most) = (field.wide_order().bits() > 32, |number: usize| number.min(2));
        let kinds = kinds.into_iter().take(if is_slow { 2 } else { 4 });
        for (m, degree, copies) in kinds.map(|(m, degree, copies)| if is_slow { (most(m), most(degree), most(copies)) } else { (m, degree, copies) }) {
            let factor = irreducible(m, &any_irreducible(rng, &field, degree));
            if known.iter().all(|(other, _)| *other != factor) {
                known.push((factor, [m * degree, degree, copies]));
            }
        }
        let parts = Vec::from_iter(known.iter().flat_map(|(factor, [.., copies])| vec![matrices(factor); *copies]));
        let order = testing::sparse::shuffled(rng, parts.len());
        let generators = [0, 1].map(|index| {
            let blocks = Vec::from_iter(order.iter().map(|&part| parts[part][index].clone()));
            block_triangular(&field, &blocks, (!seed.is_multiple_of(3)).then_some(&mut *rng))
        });
        let module = disguised(rng, &module_of(&generators));

        let composition = chopped(&module, seed, &options);
        let mut expected = Vec::from_iter(known.iter().map(|(_, numbers)| *numbers));
        expected.sort_unstable();
        prop_assert_eq!(summary(&composition), expected);
        for (factor, [_, degree, copies]) in &known {
            let maps = composition.factors.iter().filter_map(|found| Some((found, factor.isomorphism(&found.module, &options).unwrap()?)));
            let [(found, map)] = &Vec::from_iter(maps)[..] else { panic!("it is just one of the factors") };
            prop_assert!(is_homomorphism(factor, &found.module, map) && !map.is_zero());
            prop_assert_eq!((found.multiplicity, found.module.splitting_degree(&options).unwrap()), (*copies, *degree));
        }
        prop_assert_eq!(everything(module.chop(seed, true, &plain()).unwrap()), everything(composition));

        if !parts.is_empty() {
            let basis = module.proper_submodule(seed, &options).unwrap();
            prop_assert_eq!(basis.is_some(), parts.len() > 1);
            let answer = basis.clone().map_or(Irreducibility::Degree(known[0].1[1]), Irreducibility::Submodule);
            prop_assert_eq!(module.irreducibility(seed, &options), Ok(answer));
            if let Some(basis) = basis {
                prop_assert!((1..module.dimension()).contains(&basis.rows()));
                prop_assert_eq!(module.split(&basis, &options).unwrap().basis, basis);
            }
        }
    }

    #[test]
    fn the_factors_of_one_generator_are_those_of_its_polynomial(field in testing::any_narrow_field(), n in 1..40usize, seed: u64) {
        let n = if field.order() > 1 << 12 { n % 9 } else { n };
        let a = Matrix::random(&field, n, n, seed).unwrap();
        let primes = Polynomial::characteristic(&a, &plain()).unwrap().factor(&plain()).unwrap();
        let mut expected = Vec::from_iter(primes.iter().map(|(prime, copies)| [prime.degree(), prime.degree(), *copies]));
        expected.sort_unstable();
        prop_assert_eq!(summary(&chopped(&module_of(&[a]), seed, &plain())), expected);
    }
}

#[test]
fn scalars_zeros_and_p_groups_have_one_factor() {
    let (three, rng) = (Field::new(3).unwrap(), &mut Rng::new(1));
    let scalar = |number| crate::scaled(&Matrix::identity(&three, 243).unwrap(), number, &plain()).unwrap();
    let permutations = |maps: &[&dyn Fn(usize) -> usize]| {
        let images = Vec::from_iter(maps.iter().map(|map| Vec::from_iter((0..243).map(map))));
        Module::from_permutations(&three, &Vec::from_iter(images.iter().map(Vec::as_slice))).unwrap()
    };
    let cyclic = permutations(&[&|point| (point + 1) % 243]);
    let abelian = permutations(&[&|point| (point + 9) % 243, &|point| point / 9 * 9 + (point + 1) % 9]);
    for module in [
        module_of(&[scalar(0), scalar(0)]),
        module_of(&[scalar(2), scalar(1)]),
        disguised(rng, &cyclic),
        cyclic,
        abelian,
    ] {
        assert_eq!(summary(&chopped(&module, 1, &plain())), [[1, 1, 243]]);
    }
}

/// The first generator is a root of x^2 - 17 twice, and the second glues the two by the field's automorphism. A
/// kernel vector is in the submodule only once in 65521^2 times.
#[test]
fn the_exceptional_case_ends() {
    let (field, rng) = (Field::new(65521).unwrap(), &mut Rng::new(1));
    let f = Polynomial::new(&field, [65521u64 - 17, 0, 1]).unwrap();
    assert!(is_irreducible(&f));
    let mut glue = Matrix::zero(&field, 4, 4).unwrap();
    glue.set(2, 0, 1).and(glue.set(3, 1, 65520)).unwrap();
    let small = module_of(&[block_triangular(&field, &[companion(&f), companion(&f)], None), glue]);
    let [identity, large] = [4, 3].map(|n| Matrix::identity(&field, n).unwrap());
    let kronecker = |a: &Matrix, b: &Matrix| crate::kronecker(a, b, &plain()).unwrap();
    let mut generators = Vec::from_iter(matrices(&small).iter().map(|a| kronecker(&large, a)));
    generators.extend([(); 2].map(|()| kronecker(&any_invertible(rng, &field, 3), &identity)));
    for (module, dimension) in [(small, 2), (module_of(&generators), 6)] {
        // Without that step, it would run for thousands of reports.
        let reports = Cell::new(0);
        let give_up = |_| {
            if reports.replace(reports.get() + 1) < 100 {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        };
        for seed in 0..4 {
            reports.set(0);
            assert_eq!(
                summary(&chopped(&disguised(rng, &module), seed, &plain().progress(&give_up))),
                [[dimension, 2, 2]]
            );
        }
    }
}

#[test]
fn the_golay_code_and_the_cocode_are_dual_and_not_isomorphic() {
    let composition = chopped(&m24(&Field::new(2).unwrap()), 1, &plain());
    let [trivial, code, cocode] = &composition.factors[..] else { panic!("{composition:?}") };
    assert_eq!(
        [trivial, code, cocode].map(|factor| (&*factor.name, factor.multiplicity)),
        [("1a", 2), ("11a", 1), ("11b", 1)]
    );
    assert_eq!(code.module.isomorphism(&cocode.module, &plain()), Ok(None));
    assert!(code.module.dual(&plain()).unwrap().isomorphism(&cocode.module, &plain()).unwrap().is_some());
}

#[test]
fn many_factors_of_one_dimension_get_different_names() {
    let field = Field::new(61).unwrap();
    let cycle = Module::from_permutations(&field, &[&Vec::from_iter((1..60).chain([0]))]).unwrap();
    let names = Vec::from_iter(chopped(&cycle, 1, &plain()).factors.into_iter().map(|factor| factor.name));
    assert_eq!(
        (names.len(), [0, 25, 26, 52, 59].map(|index| &*names[index])),
        (60, ["1a", "1z", "1aa", "1ba", "1bh"])
    );
}

/// One by one, each of the 300 would take a kernel of its own, and so a product's time.
#[test]
fn many_different_factors_come_apart_in_few_steps() {
    let (field, n) = (Field::new(601).unwrap(), 600);
    let images = [Vec::from_iter((1..n).chain([0])), Vec::from_iter((0..n).rev())];
    let dihedral = Module::from_permutations(&field, &[&images[0], &images[1]]).unwrap();
    let basis = dihedral.proper_submodule(1, &plain()).unwrap().unwrap();
    assert!((n / 8..n - n / 8).contains(&basis.rows()), "{}", basis.rows());
}

#[test]
fn a_chop_resumes_from_its_notes() {
    const NOTING: Tuning = Tuning { noted_work: 1e6, ..Tuning::MEASURED };
    let module = m24(&Field::new(2).unwrap()).exterior_power(2, &plain()).unwrap();
    let (folder, options) = (tempfile::tempdir().unwrap(), Options { tuning: &NOTING, ..plain() });
    let chop = |module: &Module, seed| {
        WorkDirectory::new(folder.path(), None)?.chop(module, seed, true, &options).map(everything)
    };
    let notes = || {
        let paths = std::fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
        let notes = paths.filter(|path| path.extension().is_some_and(|ending| ending == "note"));
        let with_inode =
            |path: std::path::PathBuf| (std::os::unix::fs::MetadataExt::ino(&path.metadata().unwrap()), path);
        std::collections::BTreeSet::from_iter(notes.map(with_inode))
    };
    let expected = module.chop(5, true, &plain()).map(everything);
    assert_eq!(chop(&module, 5), expected);
    let whole = notes();
    assert_eq!((chop(&module, 5), notes()), (expected.clone(), whole.clone()));

    // Lost and damaged notes are made again.
    let paths = Vec::from_iter(whole.iter().map(|(_, path)| path));
    std::fs::remove_file(paths[0]).unwrap();
    std::fs::write(paths[1], &std::fs::read(paths[1]).unwrap()[..50]).unwrap();
    assert_eq!((chop(&module, 5), notes().len()), (expected, whole.len()));

    for (module, seed) in [(&module, 6), (&m24(module.field()), 5)] {
        assert_eq!(chop(module, seed).unwrap_err().kind(), ErrorKind::RunDirectory);
    }
    WorkDirectory::lend(Some(folder.path()), None, |directory| {
        directory.unwrap().chop(&module, 5, false, &options)
    })
    .unwrap();
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 0);
}
