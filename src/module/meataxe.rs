//! What the steps of the MeatAxe share.

use super::definition::Module;
use crate::{Matrix, Result, call::Computation, context::tuning, matrix::Held};

/// Keeps the results of long steps, so that a run which starts again need not repeat them. The algorithms depend on
/// their seed alone, and so meet the same steps again.
pub(crate) trait Notes {
    /// The result of a step with these inputs, from the notes or else from `work`.
    fn recall(&self, step: &str, inputs: &[Held], work: &mut dyn FnMut() -> Result<Matrix>)
    -> Result<Matrix>;
}

#[derive(Clone, Copy)]
pub(super) struct MeatAxe<'a> {
    pub computation: &'a Computation<'a>,
    pub notes: Option<&'a dyn Notes>,
}

impl<'a> MeatAxe<'a> {
    pub fn new(computation: &'a Computation<'a>) -> Self {
        Self { computation, notes: None }
    }

    /// Takes a step whose result follows from its name, some modules and some matrices.
    pub fn step(
        &self,
        name: std::fmt::Arguments,
        modules: &[&Module],
        matrices: &[&Matrix],
        mut work: impl FnMut() -> Result<Matrix>,
    ) -> Result<Matrix> {
        let size = modules.iter().map(|module| (module.field(), module.dimension()));
        let mut sizes = size.chain(matrices.iter().map(|a| (a.field(), a.cols())));
        let is_long = |(field, n)| {
            (n as f64).powi(3) * tuning::cost(field) >= self.computation.options.tuning.noted_work
        };
        let Some(notes) = self.notes.filter(|_| sizes.any(is_long)) else { return work() };
        let mut inputs = Vec::from_iter(matrices.iter().map(|&a| Held::Dense(a.clone())));
        for module in modules {
            inputs.extend(module.all_held()?);
        }
        notes.recall(&name.to_string(), &inputs, &mut work)
    }
}
