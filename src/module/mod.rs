//! Modules: spaces of row vectors on which some matrices act from the right, and the MeatAxe that takes them apart.
//!
//! `definition` has the type, and `constructions` and `tensor_powers` make new modules from old ones. The MeatAxe
//! draws `words` in the generators. The kernels of such an `element` give the vectors from which `norton` spins a
//! `subspace`, or proves that there is none. `recognition` tells irreducible modules apart by their `standard_basis`,
//! and `chop` puts it all together.
//!
//! The finer structure rests on `hom`. That gives the `socle`, and by the `idempotents` among the endomorphisms the
//! `summands`, which decide `isomorphism`.

mod chop;
mod constructions;
mod definition;
mod element;
mod exceptional;
mod hom;
mod idempotents;
mod isomorphism;
mod meataxe;
mod norton;
mod recognition;
mod socle;
mod standard_basis;
mod subspace;
mod summands;
mod tensor_powers;
#[cfg(test)]
mod tests;
mod words;

pub(crate) use meataxe::Notes;
pub use {
    chop::{Composition, Factor},
    definition::Module,
    recognition::Irreducibility,
    subspace::Split,
    summands::Decomposition,
};
