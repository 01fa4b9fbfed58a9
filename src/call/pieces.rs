//! Work that falls into independent pieces, each a job of its own.

use std::sync::{Mutex, PoisonError};

use super::{Computation, Work, job_list::JobList};
use crate::{Field, Result, context::Context};

/// A piece on its way through its job.
enum Piece<T, R> {
    Waiting(T),
    Running,
    Done(R),
}

impl Computation<'_> {
    /// Works on each item, as jobs of this name, which take about `madds` multiply-adds together.
    /// Workers that find no job left help with those that still run.
    pub fn each<T: Send, R: Send>(
        &self,
        name: &'static str,
        field: &Field,
        madds: f64,
        items: impl Iterator<Item = T>,
        work: impl Fn(Context, T) -> Result<R> + Sync,
    ) -> Result<Vec<R>> {
        if self.is_small(field, madds) {
            return self.alone(|context| items.map(|item| work(context, item)).collect());
        }
        let pieces: Vec<_> = items.map(|item| Mutex::new(Piece::Waiting(item))).collect();
        let mut jobs = JobList::new(None);
        for i in 0..pieces.len() {
            jobs.push(name, i, false, &[])?;
        }
        let swap = |i: usize, new| {
            std::mem::replace(&mut *pieces[i].lock().unwrap_or_else(PoisonError::into_inner), new)
        };
        let execute = |context: Context, i, _| {
            let Piece::Waiting(item) = swap(i, Piece::Running) else { unreachable!("a job runs once") };
            swap(i, Piece::Done(work(context, item)?));
            Ok(vec![Some(())])
        };
        self.run_graph(self.threads_for(field, madds)?, Work::new(&jobs, &execute))?;
        let result = |i| match swap(i, Piece::Running) {
            Piece::Done(result) => result,
            _ => unreachable!("all jobs have run"),
        };
        Ok((0..pieces.len()).map(result).collect())
    }

    /// Runs arithmetic of this many multiply-adds as one job, which the other threads help with.
    pub fn together<R: Send>(
        &self,
        field: &Field,
        madds: f64,
        work: impl FnOnce(Context) -> Result<R> + Send,
    ) -> Result<R> {
        if self.is_small(field, madds) {
            return self.alone(work);
        }
        Ok(self.each("shared", field, madds, std::iter::once(work), |context, work| work(context))?.remove(0))
    }
}
