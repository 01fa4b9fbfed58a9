//! A computation while it runs.
//!
//! Each public operation opens one, and calls its *inner form*: the method of [`Computation`] of the same
//! name. Inner forms call each other, and so share one team of workers, one progress, one trace and one
//! cancellation. They run within a job too, so that many small operations can run side by side.

use std::{
    cell::Cell,
    ops::ControlFlow,
    sync::atomic::{AtomicU64, Ordering::Relaxed},
    time::Instant,
};

use super::{
    options::Options,
    progress::{Reporter, poll},
    team::{Accounts, Alone, Helpers, InGraph, Member},
    trace::{Labelled, Recording},
    watch,
};
use crate::{
    Field, Result,
    base::pages::Slack,
    context::{Context, tuning},
    engine::{self, Slot, Worker},
    kernels::Cpu,
};

/// How often the workers together add to the count of work, at most.
const PORTIONS: f64 = 65536.0;

#[cfg(test)]
thread_local! {
    /// What the last computation with a progress callback counted, as a share of what it expected.
    pub(crate) static LAST_SHARE: Cell<f64> = const { Cell::new(0.0) };
}

pub(crate) struct Computation<'a> {
    pub cpu: Cpu,
    pub options: Options<'a>,
    place: Place<'a>,
}

#[derive(Clone, Copy)]
enum Place<'a> {
    /// On the calling thread, which can give jobs to the team.
    Caller(&'a Call<'a>),
    /// Within a job. All work counts as small there, though idle workers still help with products.
    Job(Context<'a>),
}

/// What lasts for a whole call.
struct Call<'a> {
    accounts: Accounts<'a>,
    reporter: Option<Reporter<'a>>,
    caller: Member,
    helpers: Cell<Option<Box<Helpers>>>,
    /// The threads that the options ask for, once that has been looked up.
    threads: Cell<Option<usize>>,
    /// The work that could have been shared so far, in multiply-adds over GF(2).
    divisible_work: Cell<f64>,
}

impl Call<'_> {
    fn poll(&self) -> Result<()> {
        poll(self.reporter.as_ref(), &self.accounts.done)
    }
}

impl<'a> Computation<'a> {
    /// Runs `body`, which expects to do about this many multiply-adds.
    pub fn run<R>(
        options: &Options,
        expected: f64,
        body: impl FnOnce(&Computation) -> Result<R>,
    ) -> Result<R> {
        let portion = AtomicU64::new((expected / PORTIONS) as u64);
        let call = Call {
            accounts: Accounts { done: AtomicU64::new(0), portion, trace: options.trace },
            reporter: options.progress.map(|callback| Reporter::new(callback, expected)),
            caller: Member::default(),
            helpers: Cell::new(None),
            threads: Cell::new(None),
            divisible_work: Cell::new(0.0),
        };
        let computation = Computation { cpu: options.cpu()?, options: *options, place: Place::Caller(&call) };
        // Results are large, and a tiny call would notice one more move.
        let Some(reporter) = &call.reporter else { return body(&computation) };
        reporter.report(0.0)?;
        let result = watch::with(&|| call.poll(), || body(&computation))?;
        #[cfg(test)]
        LAST_SHARE.set(reporter.share(&call.accounts.done));
        reporter.report(1.0)?;
        Ok(result)
    }

    /// The computation as a job sees it.
    pub fn within(context: Context<'a>) -> Self {
        let options = Options { tuning: context.tuning, ..Options::new().threads(1) };
        Self { cpu: context.cpu, options, place: Place::Job(context) }
    }

    /// Adds to the multiply-adds that are expected, once more is known of the method.
    pub fn expect_more(&self, madds: f64) {
        if let Place::Caller(Call { reporter: Some(reporter), .. }) = self.place {
            reporter.expect_more(madds);
        }
    }

    /// Lets the rest of the call run without reports of progress, and so without being cancelled halfway.
    pub fn run_to_the_end(&self) {
        if let Place::Caller(Call { reporter: Some(reporter), .. }) = self.place {
            reporter.mute();
        }
    }

    /// Runs a step that has so many of the expected multiply-adds. What it learns of its own leaves the others as they are.
    pub fn step<R>(&self, madds: f64, body: impl FnOnce() -> R) -> R {
        match self.place {
            Place::Caller(Call { reporter: Some(reporter), accounts, .. }) => {
                reporter.step(madds, &accounts.done, body)
            }
            _ => body(),
        }
    }

    /// Expects only so many more multiply-adds of the present step, once a faster method has been found.
    pub fn expect_only(&self, madds: f64) {
        if let Place::Caller(Call { reporter: Some(reporter), accounts, .. }) = self.place {
            reporter.expect_only(madds, &accounts.done);
            accounts.portion.store((madds / PORTIONS) as u64, Relaxed);
        }
    }

    /// The multiply-adds in the field so far, each product counted as if done classically.
    #[cfg(test)]
    pub fn madds(&self) -> u64 {
        let Place::Caller(call) = self.place else { panic!("a job has no count") };
        call.caller.settle(&call.accounts);
        call.accounts.done.load(Relaxed)
    }

    /// Whether this many multiply-adds are too few to be worth a plan.
    pub fn is_small(&self, field: &Field, madds: f64) -> bool {
        matches!(self.place, Place::Job(_)) || madds * tuning::cost(field) < self.options.tuning.threaded_work
    }

    /// The threads that the options ask for.
    pub fn threads(&self) -> Result<usize> {
        let Place::Caller(call) = self.place else { return Ok(1) };
        let threads = call.threads.get().map_or_else(|| self.options.threads_in_use(), Ok)?;
        call.threads.set(Some(threads));
        Ok(threads)
    }

    /// The threads for a plan of this many multiply-adds: all of them, if each gets enough.
    pub fn threads_for(&self, field: &Field, madds: f64) -> Result<usize> {
        let worthwhile = 2.0 * madds * tuning::cost(field) / self.options.tuning.threaded_work;
        Ok(self.threads()?.min((worthwhile as usize).max(1)))
    }

    /// Whether this many multiply-adds are enough to wake another thread for.
    pub fn is_worth_waking(&self, field: &Field, madds: f64) -> bool {
        matches!(self.place, Place::Caller(_))
            && madds * tuning::cost(field) + 1.0 >= 2.0 * self.options.tuning.shared_work as f64
    }

    /// The threads for independent pieces of this many multiply-adds in all, if they are worth a graph.
    ///
    /// Waking a thread costs far less than starting it. So many short steps in a row get threads too, once
    /// they add up to enough.
    pub fn threads_for_pieces(&self, field: &Field, madds: f64) -> Result<Option<usize>> {
        let (Place::Caller(call), true) = (self.place, self.is_worth_waking(field, madds)) else {
            return Ok(None);
        };
        let tuning = self.options.tuning;
        let work = madds * tuning::cost(field);
        let worth_waking = (work + 1.0) / tuning.shared_work as f64;
        call.divisible_work.set(call.divisible_work.get() + work);
        let worth_starting = 2.0 * (call.divisible_work.get() + 1.0) / tuning.threaded_work;
        if worth_starting < 2.0 {
            return Ok(None);
        }
        Ok(Some(self.threads()?.min(worth_waking.min(worth_starting) as usize)))
    }

    /// Reports progress if it is time to, and fails once the computation is cancelled. Long loops call it.
    pub fn poll(&self) -> Result<()> {
        match self.place {
            Place::Caller(call) => call.poll(),
            Place::Job(context) => context.team.check(),
        }
    }

    /// Counts work that the arithmetic does not count itself, and polls.
    pub fn advance(&self, work: u64) -> Result<()> {
        match self.place {
            Place::Caller(call) => _ = call.accounts.done.fetch_add(work, Relaxed),
            Place::Job(context) => context.team.count(work),
        }
        self.poll()
    }

    /// Makes a whole call as a part of this one, with threads of its own. It counts as so many multiply-adds.
    pub fn delegate<R>(&self, madds: f64, call: impl FnOnce(&Options) -> Result<R>) -> Result<R> {
        let told = Cell::new(0.0);
        let callback =
            |fraction: f64| match self.advance(((fraction - told.replace(fraction)) * madds) as u64) {
                Ok(()) => ControlFlow::Continue(()),
                Err(_) => ControlFlow::Break(()),
            };
        call(&Options { progress: Some(&callback), ..self.options })
    }

    /// Runs arithmetic on this thread, without a graph.
    pub fn alone<R>(&self, work: impl FnOnce(Context) -> Result<R>) -> Result<R> {
        let Call { accounts, reporter, caller, .. } = match self.place {
            Place::Caller(call) => call,
            Place::Job(context) => return work(context),
        };
        let team = Alone { member: caller, accounts, reporter: reporter.as_ref() };
        let context = Context::new(self.cpu, self.options.tuning, &team);
        if accounts.trace.is_none() && reporter.is_none() {
            return work(context);
        }
        let traced = accounts.trace.map(|trace| (trace, Instant::now()));
        let result = work(context);
        caller.settle(accounts);
        if let Some((trace, start)) = traced {
            trace.record("small", 0, start);
        }
        result
    }

    /// Runs a graph of jobs on the team. See [`engine::Run`].
    pub fn run_graph<V: Clone + Send>(&self, threads: usize, work: Work<V>) -> Result<Vec<V>> {
        let Place::Caller(call) = self.place else { unreachable!("within a job, all work counts as small") };
        let Work { graph, given, wanted, execute, execute_pinned } = work;
        let Self { cpu, options: Options { tuning, trace, .. }, .. } = *self;
        let accounts = &call.accounts;
        let recording = trace.map(|_| Recording::new(graph, &given)).transpose()?;
        let run_job = |execute: &ExecuteHere<V>, worker: &Worker<Member>, job, inputs| {
            let madds = || worker.local.madds.get();
            let recorded = recording.as_ref().map(|recording| (recording, Instant::now(), madds()));
            let outputs = execute(Context::new(cpu, tuning, &InGraph { worker, accounts }), job, inputs)?;
            if let Some((recording, start, before)) = recorded {
                recording.job(job, worker.id, start, madds() - before, &outputs);
            }
            Ok(outputs)
        };

        let count = workers(threads)? - 1;
        // Half of a worker's allowance is for its own spares, and half for the shared ones.
        let spare_bytes = tuning.recycled_bytes / 2;
        let _slack = Slack::allow(threads * spare_bytes);
        let mut helpers = call.helpers.take().unwrap_or_else(|| Box::new(Helpers::new(spare_bytes)));
        helpers.members.resize_with(count.max(helpers.members.len()), Member::default);
        let run = engine::Run {
            graph,
            given,
            wanted,
            execute: &|worker, job, inputs| run_job(execute, worker, job, inputs),
            execute_pinned: &|worker, job, inputs| {
                run_job(execute_pinned.expect("pinned jobs have their function"), worker, job, inputs)
            },
            poll: &|| call.poll(),
            caller: &call.caller,
            helpers: &mut helpers.members[..count],
        };
        let finished = run.finish(&mut helpers.crew);
        for member in helpers.members[..count].iter().chain([&call.caller]) {
            member.rest(accounts);
        }
        call.helpers.set(Some(helpers));

        if let (Some(recording), Some(trace)) = (recording, trace) {
            let costs = finished.as_ref().map(|&(_, costs)| costs).unwrap_or_default();
            recording.finish(wanted, costs, trace)?;
        }
        finished.map(|(values, _)| values)
    }
}

/// The replay records runs that are planned for many threads, and that `PGE_WORKERS` carry out.
fn workers(threads: usize) -> Result<usize> {
    if cfg!(feature = "unstable-tuning") {
        return Ok(crate::base::environment::setting("PGE_WORKERS")?.unwrap_or(threads).clamp(1, threads));
    }
    Ok(threads)
}

/// A graph, and how to carry out its jobs.
pub(crate) struct Work<'a, V> {
    pub graph: &'a dyn Labelled<V>,
    pub given: Vec<(Slot, V)>,
    pub wanted: &'a [Slot],
    pub execute: &'a Execute<'a, V>,
    pub execute_pinned: Option<&'a ExecuteHere<'a, V>>,
}

impl<'a, V> Work<'a, V> {
    /// With no slots given or wanted, and no pinned jobs.
    pub fn new(graph: &'a dyn Labelled<V>, execute: &'a Execute<'a, V>) -> Self {
        Self { graph, given: Vec::new(), wanted: &[], execute, execute_pinned: None }
    }
}

/// Computes the outputs of a job from its inputs.
type Execute<'a, V> = dyn Fn(Context, usize, Vec<V>) -> Result<Vec<Option<V>>> + Sync + 'a;
type ExecuteHere<'a, V> = dyn Fn(Context, usize, Vec<V>) -> Result<Vec<Option<V>>> + 'a;
