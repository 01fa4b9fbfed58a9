//! Homomorphisms from a module M to a module N.
//!
//! M is spun from one seed after the other, each in a primary part of some element (`elements`). A homomorphism maps
//! that seed into the same primary part of N, which is small. The images of the seeds give those of a basis by their
//! script (`presentation`). What is left is to commute with the generators (`relations`), which is a linear system for
//! the images of the seeds alone (`system`).

mod elements;
mod flat;
mod presentation;
mod relations;
mod system;

use super::{definition::Module, meataxe::MeatAxe};
use crate::{Matrix, Options, Result, call::Computation};
pub(super) use {elements::Elements, presentation::Presentation};

/// About the products that a few homomorphisms take.
pub(super) const HOM_PRODUCTS: f64 = 60.0;

impl Module {
    /// A basis of the matrices T with G T = T H for each generator G of this module and H of the other.
    ///
    /// It is the one that is in reduced echelon form if each matrix is read as one long row.
    ///
    /// # Errors
    /// If the fields or the numbers of generators differ, memory runs out, or the computation is cancelled.
    pub fn homomorphisms(&self, other: &Self, options: &Options) -> Result<Vec<Matrix>> {
        self.check_alike(other)?;
        Computation::run(options, HOM_PRODUCTS * self.cube().max(other.cube()), |computation| {
            MeatAxe::new(computation).homomorphisms(self, other)
        })
    }

    /// A basis of the homomorphisms from this module to itself.
    ///
    /// # Errors
    /// If memory runs out, or the computation is cancelled.
    pub fn endomorphisms(&self, options: &Options) -> Result<Vec<Matrix>> {
        self.homomorphisms(self, options)
    }

    /// A basis of the bilinear forms that a group leaves invariant: the matrices F with G F G^T = F for each generator.
    ///
    /// # Errors
    /// As for [`Module::dual`].
    pub fn invariant_forms(&self, options: &Options) -> Result<Vec<Matrix>> {
        Computation::run(options, HOM_PRODUCTS * self.cube(), |computation| {
            MeatAxe::new(computation).homomorphisms(self, &self.dual_in(computation)?)
        })
    }
}

impl MeatAxe<'_> {
    pub fn homomorphisms(self, from: &Module, to: &Module) -> Result<Vec<Matrix>> {
        if from.dimension().min(to.dimension()) == 0 {
            return Ok(Vec::new());
        }
        let presentation = Presentation::between(self, from, to)?;
        flat::reduced_basis(self.computation, presentation.homomorphisms(self.computation, to)?)
    }
}
