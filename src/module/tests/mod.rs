//! Modules against the definitions, and against the factors that they were built from.

mod chop;
mod constructions;

use crate::{
    Matrix, Module,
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
