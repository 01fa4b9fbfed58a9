//! A computation while it runs: the engine's workers, presented to the arithmetic as a team.

use std::{
    cell::Cell,
    sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed},
    time::Instant,
};

use super::{
    options::Options,
    progress::{Reporter, poll},
    trace::{Labelled, Recording, Trace},
};
use crate::{
    Field, Result,
    base::pages::Recycling,
    context::{
        Context, Scratch, Team,
        tuning::{self, Tuning},
    },
    engine::{self, Graph, Slot, Worker},
    kernels::Cpu,
};

pub(crate) struct Computation<'a> {
    pub cpu: Cpu,
    pub options: Options<'a>,
    /// The multiply-adds so far. It guards no data, hence `Relaxed`.
    done: AtomicU64,
    reporter: Option<Reporter<'a>>,
}

impl<'a> Computation<'a> {
    /// Runs `body`, which expects to do about this many multiply-adds.
    pub fn run<R>(options: &Options<'a>, expected: f64, body: impl FnOnce(&Self) -> Result<R>) -> Result<R> {
        let reporter = options.progress.map(|callback| Reporter::new(callback, expected));
        let computation = Self { cpu: options.cpu()?, options: *options, done: AtomicU64::new(0), reporter };
        // Results are large, and a tiny call would notice one more move.
        if computation.reporter.is_none() {
            return body(&computation);
        }
        computation.report(0.0)?;
        let result = body(&computation)?;
        computation.report(1.0)?;
        Ok(result)
    }

    fn report(&self, fraction: f64) -> Result<()> {
        match &self.reporter {
            Some(reporter) => reporter.report(fraction),
            None => Ok(()),
        }
    }

    /// The multiply-adds in the field so far, each product counted as if done classically.
    #[cfg(test)]
    pub fn madds(&self) -> u64 {
        self.done.load(Relaxed)
    }

    /// Whether this many multiply-adds are too few to be worth a thread.
    pub fn is_small(&self, field: &Field, madds: f64) -> bool {
        madds * tuning::cost(field) < self.options.tuning.threaded_work
    }

    /// The threads for this many multiply-adds: as many as the options ask for, if each gets enough.
    pub fn threads_for(&self, field: &Field, madds: f64) -> Result<usize> {
        let worthwhile = 2.0 * madds * tuning::cost(field) / self.options.tuning.threaded_work;
        Ok(self.options.threads_in_use()?.min((worthwhile as usize).max(1)))
    }

    /// Reports progress if it is time to. Loops outside the engine call it.
    pub fn poll(&self) -> Result<()> {
        poll(self.reporter.as_ref(), &self.done)
    }

    /// Counts work that is done outside the engine, and polls.
    pub fn advance(&self, work: u64) -> Result<()> {
        self.done.fetch_add(work, Relaxed);
        self.poll()
    }

    fn caller(&self) -> Member<'_> {
        Member {
            scratch: Scratch::default(),
            own: Cell::new(0),
            done: &self.done,
            reporter: self.reporter.as_ref(),
            id: 0,
            trace: self.options.trace,
        }
    }

    /// Runs arithmetic on the calling thread alone.
    pub fn alone<R>(&self, work: impl FnOnce(Context) -> Result<R>) -> Result<R> {
        let caller = self.caller();
        let context = Context::new(self.cpu, self.options.tuning, &caller);
        let Some(trace) = self.options.trace else { return work(context) };
        let start = Instant::now();
        let result = work(context);
        trace.record("small", 0, start);
        result
    }

    /// Runs arithmetic of this many multiply-adds as one job, which the other threads help with.
    pub fn together<R: Clone + Send>(
        &self,
        field: &Field,
        madds: f64,
        work: impl Fn(Context) -> Result<R> + Sync,
    ) -> Result<R> {
        if self.is_small(field, madds) {
            return self.alone(work);
        }
        let mut results =
            self.run_graph(self.threads_for(field, madds)?, &OneJob, Vec::new(), &[0], &|context, _, _| {
                Ok(vec![Some(work(context)?)])
            })?;
        Ok(results.remove(0))
    }

    /// Runs a graph of jobs on the engine. See [`engine::Run`].
    pub fn run_graph<V: Clone + Send>(
        &self,
        threads: usize,
        graph: &dyn Labelled<V>,
        given: Vec<(Slot, V)>,
        wanted: &[Slot],
        execute: &Execute<V>,
    ) -> Result<Vec<V>> {
        let (cpu, tuning, done): (_, &Tuning, _) = (self.cpu, self.options.tuning, &self.done);
        let _recycling = Recycling::allow(threads * tuning.recycled_bytes);
        let (trace, ids) = (self.options.trace, AtomicUsize::new(1));
        let recording = trace.map(|_| Recording::new(graph, &given)).transpose()?;
        let run = engine::Run {
            graph,
            given,
            wanted,
            execute: &|team: &Worker<Member>, job, inputs| {
                let recorded =
                    recording.as_ref().map(|recording| (recording, Instant::now(), team.local.own.get()));
                let outputs = execute(Context::new(cpu, tuning, team), job, inputs)?;
                if let Some((recording, start, before)) = recorded {
                    recording.job(job, team.local.id, start, team.local.own.get() - before, &outputs);
                }
                Ok(outputs)
            },
            threads,
            caller: self.caller(),
            helper: &|| Member {
                scratch: Scratch::default(),
                own: Cell::new(0),
                done,
                reporter: None,
                id: ids.fetch_add(1, Relaxed),
                trace,
            },
        };
        let values = run.finish();
        if let (Some(recording), Some(trace)) = (recording, trace) {
            recording.finish(wanted, trace)?;
        }
        values
    }
}

/// Computes the outputs of a job from its inputs.
pub(crate) type Execute<'a, V> = dyn Fn(Context, usize, Vec<V>) -> Result<Vec<Option<V>>> + Sync + 'a;

/// The state of one worker. By itself it is a team of one.
struct Member<'a> {
    scratch: Scratch,
    /// The multiply-adds of all the workers, and of this one.
    done: &'a AtomicU64,
    own: Cell<u64>,
    /// Only the calling thread has this.
    reporter: Option<&'a Reporter<'a>>,
    /// The worker's number in a trace. The caller's is 0.
    id: usize,
    trace: Option<&'a Trace>,
}

impl engine::Local for Member<'_> {
    fn poll(&self) -> Result<()> {
        poll(self.reporter, self.done)
    }
}

impl Team for Member<'_> {
    fn idle(&self) -> usize {
        0
    }

    fn share(&self, _helpers: usize, work: &(dyn Fn(&dyn Team) + Sync)) {
        work(self);
    }

    fn check(&self) -> Result<()> {
        poll(self.reporter, self.done)
    }

    fn count(&self, madds: u64) {
        self.done.fetch_add(madds, Relaxed);
        self.own.set(self.own.get() + madds);
    }

    fn scratch(&self) -> &Scratch {
        &self.scratch
    }
}

impl Team for Worker<'_, Member<'_>> {
    fn idle(&self) -> usize {
        Worker::idle(self)
    }

    fn share(&self, helpers: usize, work: &(dyn Fn(&dyn Team) + Sync)) {
        let (owner, trace) = (self.local.id, self.local.trace);
        Worker::share(self, helpers, &|worker| {
            let traced = trace.filter(|_| worker.local.id != owner).map(|trace| (trace, Instant::now()));
            work(worker);
            if let Some((trace, start)) = traced {
                trace.record("help", worker.local.id, start);
            }
        });
    }

    fn check(&self) -> Result<()> {
        Worker::check(self)
    }

    fn count(&self, madds: u64) {
        self.local.count(madds);
    }

    fn scratch(&self) -> &Scratch {
        &self.local.scratch
    }
}

struct OneJob;

impl<V> Labelled<V> for OneJob {
    fn label(&self, _: usize) -> (&'static str, String) {
        ("shared", String::new())
    }
}

impl Graph for OneJob {
    fn jobs(&self) -> usize {
        1
    }

    fn slots(&self) -> usize {
        1
    }

    fn inputs(&self, _: usize) -> &[Slot] {
        &[]
    }

    fn outputs(&self, _: usize) -> &[Slot] {
        &[0]
    }

    fn priority(&self, _: usize) -> u64 {
        0
    }
}
