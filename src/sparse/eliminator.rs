//! What the steps of one sparse elimination share.

use super::{cost::Model, disk::Disk, scalars::Scalars};
use crate::{Field, Matrix, Method, Result, base::memory, call::Computation, chief::Goal, matrix::Codes};

/// The sparse phase is taken if it is expected to leave at most this share of the dense time.
const WORTHWHILE: f64 = 0.8;

pub(super) struct Eliminator<'a> {
    pub computation: &'a Computation<'a>,
    pub field: &'a Field,
    pub codes: &'a Codes,
    pub model: Model,
    /// Where remainders are eliminated, if not in memory.
    pub disk: Option<&'a dyn Disk>,
    /// The bytes that the user allows for such a run.
    pub budget: Option<u64>,
}

pub(super) fn model_for(computation: &Computation, field: &Field, disk: Option<&dyn Disk>) -> Result<Model> {
    match disk {
        // A run that resumes on another machine should take the same steps.
        Some(_) => Ok(Model::typical(computation.options.tuning, field)),
        None => Model::new(computation, field),
    }
}

impl<'a> Eliminator<'a> {
    pub fn new(
        computation: &'a Computation<'a>,
        codes: &'a Codes,
        disk: Option<&'a dyn Disk>,
    ) -> Result<Self> {
        let field = codes.field();
        Ok(Self {
            computation,
            field,
            codes,
            model: model_for(computation, field, disk)?,
            disk,
            budget: disk.and_then(Disk::memory),
        })
    }

    pub fn scalars(&self) -> Scalars<'a> {
        Scalars::new(self.codes)
    }

    /// Whether a dense matrix of this shape can be held.
    pub fn fits(&self, [rows, cols]: [usize; 2]) -> bool {
        self.has_room(Matrix::bytes_for(self.field, rows, cols))
    }

    fn has_room(&self, bytes: u128) -> bool {
        self.budget.is_none_or(|budget| bytes <= budget.into()) && memory::check(bytes, String::new).is_ok()
    }

    /// Whether a result of so many bytes must be left to the Chief on disk, which is then told so.
    pub fn yields_to_disk(&self, bytes: u128) -> bool {
        self.disk.filter(|_| !self.has_room(bytes)).inspect(|disk| disk.lacks(bytes)).is_some()
    }

    /// The time above which the Chief should have the whole matrix instead.
    pub fn time_to_beat(&self, shape: [usize; 2], goal: Goal) -> f64 {
        let is_impossible = self.disk.is_none() && !self.fits(shape);
        if self.computation.options.method == Method::Sparse || is_impossible {
            return f64::INFINITY;
        }
        WORTHWHILE * self.model.dense(shape, goal)
    }

    /// Tells the progress how long the rest will take.
    pub fn expect(&self, time: f64) {
        self.computation.expect_only(self.model.madds(time));
    }
}
