//! What arithmetic needs from its surroundings: instruction sets, cut-offs, scratch space and helpers.

pub(crate) mod tuning;

use std::{any::Any, cell::Cell, sync::Mutex};

use crate::{
    Result,
    base::{buffer::Buffer, locks},
    kernels::Cpu,
};
use tuning::Tuning;

/// The workers of a computation, as one of them sees them.
pub(crate) trait Team {
    /// How many others have nothing to do.
    fn idle(&self) -> usize;

    /// Runs `work` here and on up to `helpers` idle workers, and returns when all have left it.
    fn share(&self, helpers: usize, work: &(dyn Fn(&dyn Team) + Sync));

    /// Fails once the computation is cancelled or has failed. Long loops call it often.
    fn check(&self) -> Result<()>;

    /// Records finished multiply-adds in the field.
    fn count(&self, madds: u64);

    /// This worker's own scratch space.
    fn scratch(&self) -> &Scratch;
}

/// What a scratch buffer is for. Uses that nest have buffers of their own.
#[derive(Clone, Copy)]
pub(crate) enum Use {
    Left,
    Right,
    Residues,
    Planes,
    Places,
    Gather,
}

/// Buffers that grow as needed and stay warm in one worker's cache.
#[derive(Default)]
pub(crate) struct Scratch {
    buffers: [Cell<Buffer>; 6],
    kept: Cell<Option<Box<dyn Any + Send>>>,
}

/// The most words of a buffer that stays from one graph to the next.
const LASTING_WORDS: usize = 1 << 17;

impl Scratch {
    /// Lets go of what would add much to the memory of the next steps.
    pub fn shrink(&self) {
        self.kept.set(None);
        for slot in &self.buffers {
            slot.set(Some(slot.take()).filter(|buffer| buffer.len() <= LASTING_WORDS).unwrap_or_default());
        }
    }

    /// Keeps one value for a later job of this worker, in place of any other.
    pub fn keep<T: Any + Send>(&self, value: T) {
        self.kept.set(Some(Box::new(value)));
    }

    pub fn take_kept<T: Any>(&self) -> Option<T> {
        Some(*self.kept.take()?.downcast().ok()?)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    pub cpu: Cpu,
    pub tuning: &'a Tuning,
    pub team: &'a dyn Team,
    /// The multiply-adds in the field that one multiply-add here stands for.
    weight: f64,
}

impl<'a> Context<'a> {
    pub fn new(cpu: Cpu, tuning: &'a Tuning, team: &'a dyn Team) -> Self {
        Self { cpu, tuning, team, weight: 1.0 }
    }

    /// The context for a method that turns each multiply-add into this many.
    pub fn spread_over(self, madds: f64) -> Self {
        Self { weight: self.weight / madds, ..self }
    }

    /// The context for work that its caller counts as a whole.
    pub fn uncounted(self) -> Self {
        Self { weight: 0.0, ..self }
    }

    /// Records a finished product with these sides.
    pub fn count(self, sides: [usize; 3]) {
        self.team.count(sides.iter().fold(self.weight, |madds, &side| madds * side as f64) as u64);
    }

    /// Lends `len` words that start on a cache line and may hold anything.
    pub fn with_scratch<R>(
        self,
        purpose: Use,
        len: usize,
        work: impl FnOnce(&mut [u64]) -> Result<R>,
    ) -> Result<R> {
        let slot = &self.team.scratch().buffers[purpose as usize];
        let mut buffer = slot.take();
        if buffer.len() < len {
            drop(buffer);
            // Sizes creep up by a row or two, and each should not cost a new buffer.
            buffer = Buffer::scratch(len + len / 16)?;
        }
        let result = work(&mut buffer[..len]);
        slot.set(buffer);
        result
    }

    /// Works through the items, with the help of workers that are idle now or become so.
    pub fn for_each<T>(
        self,
        mut items: impl ExactSizeIterator<Item = T> + Send,
        work: impl Fn(Context, T) -> Result<()> + Sync,
    ) -> Result<()> {
        while items.len() < 2 || self.team.idle() == 0 {
            let Some(item) = items.next() else { return Ok(()) };
            self.team.check()?;
            work(self, item)?;
        }
        let (Self { cpu, tuning, weight, .. }, helpers) = (self, items.len() - 1);
        let state = Mutex::new(Ok(items));
        let lock = || locks::lock(&state);
        let next = || lock().as_mut().ok().and_then(Iterator::next);
        self.team.share(helpers, &|team| {
            while let Some(item) = next() {
                if let Err(error) =
                    team.check().and_then(|()| work(Context { cpu, tuning, team, weight }, item))
                {
                    *lock() = Err(error);
                }
            }
        });
        locks::into_inner(state)?;
        // A helper that panicked has failed the computation, and left its item undone.
        self.team.check()
    }
}
