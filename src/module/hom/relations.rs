//! The relations that a homomorphism meets, and how far a linear map is from meeting them.
//!
//! A *relation* is a vector w for each generator. With G for the generators of the source and H for those of the
//! target, the *defect* of a map T is the sum of all w T H - w G T. Some relations give it a row each.

use std::ops::Range;

use super::presentation::Presentation;
use crate::{
    Matrix, Module, Natural, Result, arithmetic::Prepared, call::Computation, matrix::Rng,
    module::definition::Generator,
};

/// Vectors are in the standard basis of the source.
pub(super) struct Relations<'a> {
    computation: &'a Computation<'a>,
    /// Each H with its vectors w.
    terms: Vec<(Prepared, Matrix)>,
    /// Minus the sums of the w G.
    sums: Matrix,
    /// The combinations of a defect's columns that are kept, unless all are.
    kept: Option<Matrix>,
    equations: usize,
}

impl<'a> Relations<'a> {
    /// So many relations of the submodule that so many vectors span, with so many columns in their defects. With as
    /// many as can be independent, they are all.
    pub fn random(
        computation: &'a Computation<'a>,
        presentation: &Presentation,
        target: &Module,
        [rows, spanned, cols]: [usize; 3],
        rng: &mut Rng,
    ) -> Result<Self> {
        let Presentation { source, basis, inverse, .. } = presentation;
        let (field, m, n) = (source.field(), source.dimension(), target.dimension());
        let (mut terms, mut sums) = (Vec::new(), Matrix::zero(field, rows, m)?);
        for (index, (own, other)) in source.prepared()?.iter().zip(target.prepared()?).enumerate() {
            let vectors = if rows == source.count() * spanned {
                let mut units = Matrix::zero(field, rows, spanned)?;
                units.set_ones((index * spanned..).zip(0..spanned))?;
                units
            } else {
                rng.matrix(field, rows, spanned)?
            };
            let images =
                computation.product_by(&computation.product(&vectors, &basis.row_range(0..spanned))?, own)?;
            sums.add_scaled(computation.cpu, &Natural::ONE, &images)?;
            terms.push((other, vectors));
        }
        let sums = computation.product(&sums, inverse)?.negated(computation.cpu)?;
        let kept = (cols < n).then(|| rng.matrix(field, n, cols)).transpose()?;
        Ok(Self { computation, terms, sums, kept, equations: rows * cols })
    }

    /// The entries of a defect.
    pub fn equations(&self) -> usize {
        self.equations
    }

    /// Hands over the defect of each of some maps, with its index. They are given by the images of some vectors of
    /// the standard basis, and are zero on the others.
    pub fn each_defect(
        &self,
        vectors: Range<usize>,
        maps: &[Matrix],
        mut take: impl FnMut(usize, Matrix) -> Result<()>,
    ) -> Result<()> {
        let (computation, cpu) = (self.computation, self.computation.cpu);
        let Some(first) = maps.first() else { return Ok(()) };
        // H is applied to the images or to the w T, whichever are fewer, and for all the maps at once.
        let (is_short, height) = (vectors.len() < self.sums.rows(), vectors.len().min(self.sums.rows()));
        let mut moved = Vec::new();
        for (generator, all) in &self.terms {
            let own = all.col_range(cpu, vectors.clone())?;
            let rows = |map: &Matrix| if is_short { Ok(map.clone()) } else { computation.product(&own, map) };
            let rows = maps.iter().map(rows).collect::<Result<Vec<_>>>()?;
            let rows = computation.stack(first.field(), first.cols(), &rows)?;
            moved.push((computation.product_by(&rows, generator)?, own));
        }
        let sums = self.sums.col_range(cpu, vectors)?;
        for (index, map) in maps.iter().enumerate() {
            let mut defect = computation.product(&sums, map)?;
            for (all, own) in &moved {
                let part = all.row_range(index * height..(index + 1) * height);
                if is_short {
                    defect = computation.add_product(defect, own, &part)?;
                } else {
                    defect.add_scaled(cpu, &Natural::ONE, &part)?;
                }
            }
            if let Some(kept) = &self.kept {
                defect = computation.product(&defect, kept)?;
            }
            take(index, defect)?;
        }
        Ok(())
    }
}

impl Module {
    /// Whether G T = T H for each of some maps T, and all generators G of this module and H of the target.
    pub(super) fn commutes(&self, computation: &Computation, maps: &[Matrix], target: &Self) -> Result<bool> {
        let all = computation.stack(target.field(), target.dimension(), maps)?;
        for (own, other) in self.generators.iter().zip(target.prepared()?) {
            let moved = computation.product_by(&all, &other)?;
            for (map, first) in maps.iter().zip((0..).step_by(self.dimension())) {
                let expected = match own {
                    Generator::Matrix(a) => computation.product(a, map)?,
                    Generator::Permutation(images) => computation.select_rows(map, images)?,
                };
                if moved.row_range(first..first + map.rows()) != expected {
                    return Ok(false);
                }
            }
        }
        Ok(true)
    }
}
