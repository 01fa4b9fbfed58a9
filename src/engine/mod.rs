//! Runs a graph of jobs on work-stealing workers. It knows no algebra.
//!
//! Jobs depend on each other only through *slots*, each written once. A job is ready when all
//! its inputs are written. The last job to read a slot is given the value itself, not a clone,
//! so the value is freed, or updated in place, at its last use.
//!
//! The calling thread is one of the workers. The others live for one run and block all signals.
//! A job may be *pinned* to the calling thread, to use what cannot be sent to another.

mod idlers;
mod pool;
mod quiet;
mod slots;
#[cfg(not(pge_shuttle))]
mod sync;
#[cfg(test)]
pub(crate) mod testing;
#[cfg(all(test, not(pge_shuttle)))]
mod tests;
mod threads;

use crate::Result;
#[cfg(pge_shuttle)]
use crate::sync;
pub(crate) use {
    pool::Worker,
    quiet::{quietly, silence_panics},
    threads::{available_cores, with_helpers},
};

/// The index of a slot.
pub(crate) type Slot = u32;

/// Jobs and their dependencies. A job reads only slots that are given or that earlier jobs write.
pub(crate) trait Graph: Sync {
    fn jobs(&self) -> usize;
    fn slots(&self) -> usize;
    fn inputs(&self, job: usize) -> &[Slot];
    fn outputs(&self, job: usize) -> &[Slot];
    /// Lower is more urgent.
    fn priority(&self, job: usize) -> u64;

    fn is_pinned(&self, _job: usize) -> bool {
        false
    }
}

/// What each worker keeps for itself.
pub(crate) trait Local {
    /// Called often, and at least every [`idlers::POLL_INTERVAL`] on the calling thread while it
    /// waits. An error ends the run.
    fn poll(&self) -> Result<()>;
}

/// Computes the outputs of a job from its inputs. Outputs that nothing reads may be `None`.
pub(crate) type Execute<'a, V, L> = dyn Fn(&Worker<L>, usize, Vec<V>) -> Result<Vec<Option<V>>> + Sync + 'a;
/// The same on the calling thread.
pub(crate) type ExecuteHere<'a, V, L> = dyn Fn(&Worker<L>, usize, Vec<V>) -> Result<Vec<Option<V>>> + 'a;

/// What the workers of a run have cost each other.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Costs {
    /// How often one took a lock that all of them share.
    pub locks: u64,
    pub wakeups: u64,
}

/// One run of a graph.
pub(crate) struct Run<'a, V, L> {
    pub graph: &'a dyn Graph,
    /// The slots that no job writes, with their values.
    pub given: Vec<(Slot, V)>,
    /// The slots whose values to return.
    pub wanted: &'a [Slot],
    pub execute: &'a Execute<'a, V, L>,
    pub execute_pinned: &'a ExecuteHere<'a, V, L>,
    /// The number of workers. There are fewer if threads cannot be started.
    pub threads: usize,
    /// The state of the calling thread.
    pub caller: L,
    /// Makes the state of each other worker.
    pub helper: &'a (dyn Fn() -> L + Sync),
}

impl<V: Clone + Send, L: Local> Run<'_, V, L> {
    /// Runs all the jobs. After the first error or panic the workers stop, and all values are dropped.
    pub fn finish(self) -> Result<(Vec<V>, Costs)> {
        let Self { graph, given, wanted, execute, execute_pinned, threads, caller, helper } = self;
        let slots = slots::Slots::new(graph, wanted)?;
        let mut ready = slots.sources()?;
        for (slot, value) in given {
            slots.write(slot, Some(value), &mut ready);
        }
        let run_with =
            |execute: &ExecuteHere<V, L>, worker: &Worker<L>, job: usize, ready: &mut Vec<usize>| {
                let inputs = graph.inputs(job).iter().map(|&slot| slots.read(slot)).collect();
                let outputs = execute(worker, job, inputs)?;
                assert_eq!(outputs.len(), graph.outputs(job).len());
                for (&slot, value) in graph.outputs(job).iter().zip(outputs) {
                    slots.write(slot, value, ready);
                }
                Ok(())
            };
        let (pool, mut deques) = pool::Pool::new(graph, ready, threads)?;
        let own = deques.remove(pool::CALLER);
        threads::with_helpers(
            (1..).zip(deques).collect(),
            |(id, deque)| {
                pool.work(id, deque, helper(), &|worker, job, ready| run_with(execute, worker, job, ready))
            },
            || {
                pool.work(pool::CALLER, own, caller, &|worker, job, ready| {
                    run_with(if graph.is_pinned(job) { execute_pinned } else { execute }, worker, job, ready)
                });
            },
        );
        pool.outcome()?;
        Ok((wanted.iter().map(|&slot| slots.read(slot)).collect(), pool.costs()))
    }
}
