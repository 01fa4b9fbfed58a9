//! Fitting's decomposition: a space is the direct sum of the kernel and the image of any high power of a matrix.

use crate::{Matrix, Output, Result, call::Computation, chief::Input};

impl Computation<'_> {
    /// Bases of that kernel, whose dimension is given, and of that image.
    pub fn fitting(&self, mut power: Matrix, nullity: usize) -> Result<(Matrix, Matrix)> {
        loop {
            let outcome = self.echelonize(Input::Matrix(&power), Output::goal(&[Output::LeftNullspace]))?;
            if outcome.rows.rest() == nullity {
                let kernel = self.output(&outcome, Output::LeftNullspace)?;
                return Ok((kernel, power.extract_rows(&outcome.rows)?.0));
            }
            power = self.product(&power, &power)?;
        }
    }
}
