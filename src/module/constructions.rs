//! New modules from old ones: the dual, tensor products, another field and another basis.

use super::definition::{Generator, Module};
use crate::{
    Error, ErrorKind, Field, Matrix, Options, Result, SparseMatrix, arithmetic::check_room,
    base::fallible::try_collect, call::Computation,
};

impl Module {
    /// The dual module of a group: the transposed inverses.
    ///
    /// # Errors
    /// [`ErrorKind::Singular`] if a generator has no inverse. Also if memory runs out,
    /// or the computation is cancelled.
    pub fn dual(&self, options: &Options) -> Result<Self> {
        Computation::run(options, self.count() as f64 * self.cube(), |computation| self.dual_in(computation))
    }

    pub(super) fn dual_in(&self, computation: &Computation) -> Result<Self> {
        let named = |index: usize, error: Error| match error.kind() {
            ErrorKind::Singular => Error::new(error.kind(), format!("generator {index} (from 0): {error}")),
            _ => error,
        };
        let dual = |(index, generator): (usize, &Generator)| match generator {
            Generator::Matrix(a) => {
                transposed_inverse(computation, a).map(Generator::Matrix).map_err(|error| named(index, error))
            }
            Generator::Permutation(_) => Ok(generator.clone()),
        };
        let generators = self.generators.iter().enumerate().map(dual).collect::<Result<_>>()?;
        Ok(Self::of(self.field(), self.dimension(), generators))
    }

    /// The tensor product, whose generators are the [Kronecker products](crate::kronecker).
    ///
    /// # Errors
    /// If the fields or the numbers of generators differ, memory runs out, or the computation is cancelled.
    pub fn tensor(&self, other: &Self, options: &Options) -> Result<Self> {
        self.check_alike(other)?;
        let dimension = self.dimension().saturating_mul(other.dimension());
        SparseMatrix::check_shape(dimension, dimension)?;
        Computation::run(options, (self.count() * dimension) as f64, |computation| {
            let product = |pair| match pair {
                (Generator::Permutation(outer), Generator::Permutation(inner)) => {
                    let image =
                        |point: usize| outer[point / inner.len()] * inner.len() + inner[point % inner.len()];
                    Ok(Generator::Permutation(try_collect((0..dimension).map(image))?.into()))
                }
                (left, right) => {
                    check_room(self.field(), dimension, dimension, "a generator")?;
                    computation.kronecker(&self.dense(&left)?, &other.dense(&right)?).map(Generator::Matrix)
                }
            };
            let pairs = self.generators.iter().cloned().zip(other.generators.iter().cloned());
            Ok(Self::of(self.field(), dimension, pairs.map(product).collect::<Result<_>>()?))
        })
    }

    /// The module with each generator [over](crate::over) an extension field, or a subfield that holds its entries.
    ///
    /// # Errors
    /// As there.
    pub fn over(&self, field: &Field, options: &Options) -> Result<Self> {
        Computation::run(options, (3 * self.count() * self.dimension()) as f64, |computation| {
            // Permutations would fit any field.
            computation.over(&Matrix::zero(self.field(), 0, 0)?, field)?;
            let moved = |generator: &Generator| match generator {
                Generator::Matrix(a) => computation.over(a, field).map(Generator::Matrix),
                Generator::Permutation(_) => Ok(generator.clone()),
            };
            Ok(Self::of(field, self.dimension(), self.generators.iter().map(moved).collect::<Result<_>>()?))
        })
    }

    /// The module in the basis of the rows of B: each generator G becomes B G B^-1.
    ///
    /// # Errors
    /// [`ErrorKind::Singular`] if the rows are dependent. Also if B has another field or
    /// shape than the generators, memory runs out, or the computation is cancelled.
    pub fn in_basis(&self, basis: &Matrix, options: &Options) -> Result<Self> {
        self.check_vectors(basis)?;
        if basis.rows() != self.dimension() {
            return Err(Error::invalid(format!("{} vectors are no basis of a {self:?}", basis.rows())));
        }
        Computation::run(options, (1 + 2 * self.count()) as f64 * self.cube(), |computation| {
            self.conjugated(computation, basis, &computation.inverse(basis)?)
        })
    }

    pub(super) fn conjugated(
        &self,
        computation: &Computation,
        basis: &Matrix,
        inverse: &Matrix,
    ) -> Result<Self> {
        let conjugate = |generator| computation.product(&computation.product_by(basis, generator)?, inverse);
        let generators = self
            .prepared()?
            .iter()
            .map(|generator| conjugate(generator).map(Generator::Matrix))
            .collect::<Result<_>>()?;
        Ok(Self::of(self.field(), self.dimension(), generators))
    }
}

pub(super) fn transposed_inverse(computation: &Computation, a: &Matrix) -> Result<Matrix> {
    computation.transpose(&computation.inverse(a)?)
}
