//! The settings of a computation.

use std::{cell::Cell, fmt};

use super::{phases::Phases, progress::Progress, trace::Trace};
use crate::{Field, Isa, Result, base::environment, context::tuning::Tuning, engine, kernels::Cpu, multiply};

/// Whether an elimination starts with a sparse phase. `docs/sparse.md` describes that.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// If the matrix has few entries that are not zero, and that is expected to be faster.
    #[default]
    Auto,
    /// Never.
    Dense,
    /// Always, unless the multiplier is wanted, which no sparse phase gives.
    Sparse,
}

/// How to run a computation. No setting changes the value of a result.
///
/// Options may hold a callback for the calling thread, so each thread makes its own.
#[derive(Clone, Copy)]
pub struct Options<'a> {
    pub(crate) threads: usize,
    pub(crate) block_size: usize,
    pub(crate) trafo: bool,
    pub(crate) method: Method,
    pub(crate) isa: Option<Isa>,
    pub(crate) progress: Option<Progress<'a>>,
    pub(crate) trace: Option<&'a Trace>,
    pub(crate) tally: Option<&'a Cell<Phases>>,
    pub(crate) tuning: &'a Tuning,
}

impl Default for Options<'_> {
    fn default() -> Self {
        Self {
            threads: 0,
            block_size: 0,
            trafo: true,
            method: Method::Auto,
            isa: None,
            progress: None,
            trace: None,
            tally: None,
            tuning: &Tuning::MEASURED,
        }
    }
}

impl<'a> Options<'a> {
    /// The most threads that a computation uses.
    pub const MAX_THREADS: usize = 1024;

    /// The defaults: all the cores that this process may use, an automatic block size, and the
    /// transformation computed.
    pub fn new() -> Self {
        Self::default()
    }

    /// The number of threads, the caller's included. With 0 it is `PGE_THREADS`, or else the
    /// number of cores that this process may use. Small inputs use only the caller's.
    #[must_use]
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// The side of the blocks of an elimination, or 0 to choose it automatically. A size that
    /// would make a plan of more than 2^23 jobs is refused when it is used.
    #[must_use]
    pub fn block_size(self, block_size: usize) -> Self {
        Self { block_size, ..self }
    }

    /// Whether an elimination computes the multiplier and the cleaner.
    #[must_use]
    pub fn trafo(self, trafo: bool) -> Self {
        Self { trafo, ..self }
    }

    /// Whether an elimination starts with a sparse phase.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The cap on the kernels, in place of `PGE_ISA`.
    #[must_use]
    pub fn isa(self, cap: Isa) -> Self {
        Self { isa: Some(cap), ..self }
    }

    /// A function to call with a fraction that rises from 0 to 1: at the start, about every
    /// 20 ms, and at the end. It runs on the calling thread only.
    #[must_use]
    pub fn progress(self, callback: Progress<'a>) -> Self {
        Self { progress: Some(callback), ..self }
    }

    /// A trace to add each job to. Without one, nothing is recorded or timed.
    #[must_use]
    pub fn trace(self, trace: &'a Trace) -> Self {
        Self { trace: Some(trace), ..self }
    }

    /// A tally to add the pivots of each elimination to, if that has a sparse phase.
    #[must_use]
    pub fn tally(self, tally: &'a Cell<Phases>) -> Self {
        Self { tally: Some(tally), ..self }
    }
}

impl Options<'_> {
    /// Tells the tally and the trace about an elimination that had a sparse phase.
    pub(crate) fn record_phases(&self, Phases { cheap, triangular, dense }: Phases) {
        if let Some(tally) = self.tally {
            let before = tally.get();
            tally.set(Phases {
                cheap: before.cheap + cheap,
                triangular: before.triangular + triangular,
                dense: before.dense + dense,
            });
        }
        if let Some(trace) = self.trace {
            trace.record_counts("pivots", &[("cheap", cheap), ("triangular", triangular), ("dense", dense)]);
        }
    }

    #[inline]
    pub(crate) fn cpu(&self) -> Result<Cpu> {
        let mut cpu = match self.isa {
            Some(cap) => Cpu::new(cap),
            None => Cpu::from_environment()?,
        };
        cpu.caches = self.tuning.caches.unwrap_or(cpu.caches);
        Ok(cpu)
    }

    /// The number of threads that a large computation uses with these options.
    ///
    /// # Errors
    /// If `PGE_THREADS` is needed and is not a number.
    pub fn threads_in_use(&self) -> Result<usize> {
        let asked =
            if self.threads == 0 { environment::setting("PGE_THREADS")?.unwrap_or(0) } else { self.threads };
        Ok(if asked == 0 { engine::available_cores() } else { asked }.min(Self::MAX_THREADS))
    }

    /// The highest level of instructions in use with these options.
    ///
    /// # Errors
    /// If `PGE_ISA` is needed and names no level.
    pub fn isa_in_use(&self) -> Result<Isa> {
        Ok(self.cpu()?.level())
    }

    /// The name of the kernel that large products over a field use with these options. Names are
    /// for people to read, and may change.
    ///
    /// # Errors
    /// If `PGE_ISA` is needed and names no level.
    pub fn kernel_in_use(&self, field: &Field) -> Result<String> {
        let cpu = self.cpu()?;
        Ok(format!("{} ({})", multiply::describe(cpu, self.tuning, field), cpu.level()))
    }
}

#[cfg(feature = "unstable-tuning")]
impl<'a> Options<'a> {
    #[doc(hidden)]
    #[must_use]
    pub fn tuning(self, tuning: &'a Tuning) -> Self {
        Self { tuning, ..self }
    }
}

impl fmt::Debug for Options<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Options")
            .field("threads", &self.threads)
            .field("block_size", &self.block_size)
            .field("trafo", &self.trafo)
            .field("method", &self.method)
            .field("isa", &self.isa)
            .finish_non_exhaustive()
    }
}
