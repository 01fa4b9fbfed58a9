//! The workers: which job each takes next, how they help each other, and how they sleep.
//!
//! A job that becomes ready with the priority of the job that just finished continues the same
//! piece of work, so it goes on that worker's own deque, where its data is warm and others may
//! steal it. Any other job goes on a shared queue, ordered by priority. A worker takes the more
//! urgent of the two fronts. With no job ready it joins work that a running job has offered,
//! and failing that it sleeps.

#![allow(unsafe_code)]

use std::{
    cmp::Reverse,
    collections::BinaryHeap,
    panic::{AssertUnwindSafe, catch_unwind},
    sync::atomic::Ordering::{Relaxed, SeqCst},
    time::Duration,
};

use crossbeam_deque::Steal;

use super::{
    Graph, Local,
    sync::{AtomicBool, AtomicU64, AtomicUsize, Condvar, Deque, Mutex, SPINS, Stealer, lock, spin_loop},
};
use crate::{Error, Result, base::fallible::try_with_capacity};

/// The longest that a worker sleeps without polling.
pub(super) const POLL_INTERVAL: Duration = Duration::from_millis(20);

/// Priorities and jobs.
type Queue = BinaryHeap<Reverse<(u64, usize)>>;
type RunJob<'a, L> = dyn Fn(&Worker<L>, usize, &mut Vec<usize>) -> Result<()> + Sync + 'a;
type Work<'a, L> = dyn Fn(&Worker<L>) + Sync + 'a;

pub(super) struct Pool<'a, L> {
    graph: &'a dyn Graph,
    stealers: Vec<Stealer<usize>>,
    state: Mutex<State<L>>,
    /// The priority of the front of the queue. It is a hint, hence `Relaxed`.
    front: AtomicU64,
    /// How many workers have nothing to do. It is a hint too.
    idle: AtomicUsize,
    /// The rest are `SeqCst`. A sleeper raises `sleepers` and then reads `news`, and whoever has
    /// news raises `news` and then reads `sleepers`, so one of them sees the other.
    news: AtomicUsize,
    sleepers: AtomicUsize,
    wake: Condvar,
    unfinished: AtomicUsize,
    failed: AtomicBool,
}

struct State<L> {
    queue: Queue,
    offers: Vec<Offer<L>>,
    offers_made: usize,
    error: Option<Error>,
}

/// Work of a running job that idle workers may join.
struct Offer<L> {
    id: usize,
    /// It points into the frame of [`Worker::share`], which outlives the offer.
    work: *const Work<'static, L>,
    vacancies: usize,
    inside: usize,
}

// SAFETY: the pointer is a shared reference to a `Sync` closure.
unsafe impl<L> Send for Offer<L> {}

impl<L> State<L> {
    fn offer(&mut self, id: usize) -> &mut Offer<L> {
        self.offers.iter_mut().find(|offer| offer.id == id).expect("an offer stays until all have left")
    }
}

impl<'a, L: Local> Pool<'a, L> {
    /// A pool, and a deque for each of its workers.
    pub fn new(graph: &'a dyn Graph, ready: Vec<usize>, threads: usize) -> Result<(Self, Vec<Deque<usize>>)> {
        let deques: Vec<_> = (0..threads).map(|_| Deque::new_lifo()).collect();
        let mut queue = BinaryHeap::from(try_with_capacity(graph.jobs())?);
        queue.extend(ready.into_iter().map(|job| Reverse((graph.priority(job), job))));
        let pool = Self {
            graph,
            stealers: deques.iter().map(Deque::stealer).collect(),
            state: Mutex::new(State { queue, offers: Vec::new(), offers_made: 0, error: None }),
            front: AtomicU64::new(0),
            idle: AtomicUsize::new(0),
            news: AtomicUsize::new(0),
            sleepers: AtomicUsize::new(0),
            wake: Condvar::new(),
            unfinished: AtomicUsize::new(graph.jobs()),
            failed: AtomicBool::new(false),
        };
        Ok((pool, deques))
    }

    /// The life of one worker.
    pub fn work(&self, deque: Deque<usize>, local: L, run_job: &RunJob<L>) {
        let (worker, mut ready) = (Worker { pool: self, local }, Vec::new());
        loop {
            let news = self.news.load(SeqCst);
            if self.unfinished.load(SeqCst) == 0 || worker.check().is_err() {
                return;
            }
            if let Some(job) = self.next_job(&deque) {
                self.guard(|| {
                    run_job(&worker, job, &mut ready)?;
                    self.finished(job, &mut ready, &deque);
                    Ok(())
                });
            } else if !worker.help() {
                self.wait(news);
            }
        }
    }

    /// The first error, if there was one.
    pub fn outcome(&self) -> Result<()> {
        lock(&self.state).error.clone().map_or(Ok(()), Err)
    }

    fn next_job(&self, deque: &Deque<usize>) -> Option<usize> {
        let steal = || self.stealers.iter().map(Stealer::steal).collect::<Steal<_>>();
        let stolen = || std::iter::repeat_with(steal).find(|result| !result.is_retry())?.success();
        let own = deque.pop().or_else(stolen).map(|job| (self.graph.priority(job), job));
        if let Some((priority, job)) = own
            && priority <= self.front.load(Relaxed)
        {
            return Some(job);
        }
        // An exchange is no news: the queue is as long afterwards as it was.
        let next = self.with_queue(|queue| {
            queue.extend(own.map(Reverse));
            queue.pop()
        });
        next.map(|Reverse((_, job))| job)
    }

    fn with_queue<R>(&self, change: impl FnOnce(&mut Queue) -> R) -> R {
        let queue = &mut lock(&self.state).queue;
        let result = change(queue);
        self.front.store(queue.peek().map_or(u64::MAX, |&Reverse((priority, _))| priority), Relaxed);
        result
    }

    fn finished(&self, job: usize, ready: &mut Vec<usize>, deque: &Deque<usize>) {
        let (priority, count) = (self.graph.priority(job), ready.len());
        // Of jobs that are ready together, the one that was planned first runs first.
        ready.sort_unstable_by_key(|&job| Reverse(job));
        for job in ready.extract_if(.., |&mut job| self.graph.priority(job) == priority) {
            deque.push(job);
        }
        let queued = !ready.is_empty();
        if queued {
            self.with_queue(|queue| {
                queue.extend(ready.drain(..).map(|job| Reverse((self.graph.priority(job), job))))
            });
        }
        // A single job on its own deque, this worker takes itself.
        if self.unfinished.fetch_sub(1, SeqCst) == 1 || queued || count > 1 {
            self.announce();
        }
    }

    /// Runs `work`, and fails the run if it returns an error or panics.
    fn guard(&self, work: impl FnOnce() -> Result<()>) {
        let result =
            catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(Error::from_panic(&*panic)));
        if let Err(error) = result {
            lock(&self.state).error.get_or_insert(error);
            self.failed.store(true, SeqCst);
            self.announce();
        }
    }

    fn announce(&self) {
        self.news.fetch_add(1, SeqCst);
        if self.sleepers.load(SeqCst) > 0 {
            // A sleeper holds the lock from its last look at `news` until it waits.
            drop(lock(&self.state));
            self.wake.notify_all();
        }
    }

    /// Waits until there is more news than `seen`, or it is time to poll.
    fn wait(&self, seen: usize) {
        self.idle.fetch_add(1, Relaxed);
        let spin = |_| {
            spin_loop();
            self.news.load(SeqCst) == seen
        };
        if (0..SPINS).all(spin) {
            let state = lock(&self.state);
            self.sleepers.fetch_add(1, SeqCst);
            if self.news.load(SeqCst) == seen {
                drop(self.wake.wait_timeout(state, POLL_INTERVAL));
            }
            self.sleepers.fetch_sub(1, SeqCst);
        }
        self.idle.fetch_sub(1, Relaxed);
    }
}

/// A worker, as the job that runs on it sees it.
pub(crate) struct Worker<'a, L> {
    pool: &'a Pool<'a, L>,
    pub local: L,
}

impl<L: Local> Worker<'_, L> {
    /// How many other workers have nothing to do.
    pub fn idle(&self) -> usize {
        self.pool.idle.load(Relaxed)
    }

    /// Polls, and fails once the run has failed.
    pub fn check(&self) -> Result<()> {
        if !self.pool.failed.load(SeqCst) {
            self.pool.guard(|| self.local.poll());
        }
        if self.pool.failed.load(SeqCst) { self.pool.outcome() } else { Ok(()) }
    }

    /// Runs `work` here and on up to `helpers` idle workers, and returns when all have left it.
    /// It should take pieces from a common stock until none is left. A panic fails the run.
    pub fn share(&self, helpers: usize, work: &Work<L>) {
        let pool = self.pool;
        let id = {
            // SAFETY: only the lifetime changes. Helpers use the pointer while they are counted
            // in `inside`, and this function neither returns nor unwinds until none is.
            let work = unsafe { std::mem::transmute::<*const Work<L>, *const Work<'static, L>>(work) };
            let mut state = lock(&pool.state);
            let id = state.offers_made;
            state.offers_made += 1;
            state.offers.push(Offer { id, work, vacancies: helpers, inside: 0 });
            id
        };
        pool.announce();
        self.join(id, work);
        loop {
            let news = pool.news.load(SeqCst);
            let mut state = lock(&pool.state);
            if state.offer(id).inside == 0 {
                return state.offers.retain(|offer| offer.id != id);
            }
            drop(state);
            // Even after a failure the helpers must be waited for. `check` is here to poll.
            if self.check().is_err() || !self.help() {
                pool.wait(news);
            }
        }
    }

    /// Works on an offer until its stock is empty, and closes it.
    fn join(&self, id: usize, work: &Work<L>) {
        self.pool.guard(|| {
            work(self);
            Ok(())
        });
        lock(&self.pool.state).offer(id).vacancies = 0;
    }

    /// Joins the newest open offer, if there is one.
    fn help(&self) -> bool {
        let mut state = lock(&self.pool.state);
        let Some(offer) = state.offers.iter_mut().rfind(|offer| offer.vacancies > 0) else { return false };
        (offer.vacancies, offer.inside) = (offer.vacancies - 1, offer.inside + 1);
        let (id, work) = (offer.id, offer.work);
        drop(state);
        // SAFETY: this worker is counted in `inside`, so the closure is alive (see `share`).
        self.join(id, unsafe { &*work });
        lock(&self.pool.state).offer(id).inside -= 1;
        self.pool.announce();
        true
    }
}
