//! Modules against the definitions, and against the factors that they were built from.

mod chop;
mod constructions;
mod structure;

use crate::{
    Composition, Field, Matrix, Module, Polynomial,
    testing::{Rng, algebra::*},
};

fn module_of(generators: &[Matrix]) -> Module {
    Module::new(&Vec::from_iter(generators)).unwrap()
}

fn matrices(module: &Module) -> Vec<Matrix> {
    (0..module.count()).map(|index| module.generator(index).unwrap()).collect()
}

fn disguised(rng: &mut Rng, module: &Module) -> Module {
    module.in_basis(&any_invertible(rng, module.field(), module.dimension()), &plain()).unwrap()
}

/// Whether G T = T H for all generators.
fn is_homomorphism(from: &Module, to: &Module, map: &Matrix) -> bool {
    matrices(from).iter().zip(matrices(to)).all(|(own, other)| mul(own, map) == mul(map, &other))
}

/// A cycle of m blocks, and the companion matrix of an irreducible f in the first. They span the m x m matrices over
/// the field of f, so the module is irreducible and has the degree of f. Another m or f gives another module.
fn irreducible(m: usize, f: &Polynomial) -> Module {
    let field = f.field();
    let cycle = Module::from_permutations(field, &[&Vec::from_iter((1..m).chain([0]))])
        .unwrap()
        .generator(0)
        .unwrap();
    let mut corner = Matrix::zero(field, m, m).unwrap();
    corner.set(0, 0, 1).unwrap();
    let pairs = [(cycle, Matrix::identity(field, f.degree()).unwrap()), (corner, companion(f))];
    module_of(&pairs.map(|(outer, inner)| crate::kronecker(&outer, &inner, &plain()).unwrap()))
}

/// The Mathieu group on 24 points.
fn m24(field: &Field) -> Module {
    let cycles = |cycles: &[&[usize]]| {
        let mut images = Vec::from_iter(0..24);
        for cycle in cycles {
            (0..cycle.len()).for_each(|i| images[cycle[i] - 1] = cycle[(i + 1) % cycle.len()] - 1);
        }
        images
    };
    let first = cycles(&[&Vec::from_iter(1..=23)]);
    let second =
        cycles(&[&[3, 17, 10, 7, 9], &[4, 13, 14, 19, 5], &[8, 18, 11, 12, 23], &[15, 20, 22, 21, 16]]);
    let third = cycles(&[
        &[1, 24],
        &[2, 23],
        &[3, 12],
        &[4, 16],
        &[5, 18],
        &[6, 10],
        &[7, 20],
        &[8, 14],
        &[9, 21],
        &[11, 17],
        &[13, 22],
        &[15, 19],
    ]);
    Module::from_permutations(field, &[&first, &second, &third]).unwrap()
}

/// Checks that the generators are block lower triangular in the basis, and block diagonal within each layer.
#[track_caller]
fn check_series(module: &Module, composition: &Composition) {
    let adapted = matrices(&module.in_basis(composition.basis.as_ref().unwrap(), &plain()).unwrap());
    let (n, mut first, mut series) = (module.dimension(), 0, composition.series.iter());
    for &length in &composition.layers {
        let bottom = first;
        for &place in series.by_ref().take(length) {
            let factor = &composition.factors[place].module;
            let end = first + factor.dimension();
            for (whole, block) in adapted.iter().zip(matrices(factor)) {
                assert_eq!(whole.submatrix(first..end, first..end).unwrap(), block);
                assert!(whole.submatrix(first..end, bottom..first).unwrap().is_zero());
                assert!(whole.submatrix(first..end, end..n).unwrap().is_zero());
            }
            first = end;
        }
    }
    assert_eq!((first, series.next()), (n, None));
}
