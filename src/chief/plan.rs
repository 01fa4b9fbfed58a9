//! The plan: tasks, each a short list of jobs over slots that are written once.

use std::fmt;

use super::{
    Chop,
    jobs::{self, Op, Value},
};
use crate::{
    Result,
    base::fallible::{try_filled, try_with_capacity},
    call::Labelled,
    context::Context,
    engine::{Graph, Slot},
};

/// A task of the paper, with its indices counted from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Task {
    ClearDown {
        i: u32,
        j: u32,
    },
    Extend {
        i: u32,
        j: u32,
    },
    UpdateRow {
        i: u32,
        j: u32,
        k: u32,
    },
    UpdateRowTrafo {
        i: u32,
        j: u32,
        h: u32,
    },
    RowLengthen {
        j: u32,
        h: u32,
    },
    Copy {
        k: u32,
    },
    PreClearUp {
        j: u32,
        k: u32,
    },
    /// On the remnant, in block column l.
    ClearUp {
        j: u32,
        k: u32,
        l: u32,
    },
    /// ClearUp on the multiplier, in block column h.
    ClearUpTrafo {
        j: u32,
        k: u32,
        h: u32,
    },
}

impl Task {
    /// The paper's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::ClearDown { .. } => "ClearDown",
            Self::Extend { .. } => "Extend",
            Self::UpdateRow { .. } => "UpdateRow",
            Self::UpdateRowTrafo { .. } => "UpdateRowTrafo",
            Self::RowLengthen { .. } => "RowLengthen",
            Self::Copy { .. } => "Copy",
            Self::PreClearUp { .. } => "PreClearUp",
            Self::ClearUp { .. } => "ClearUp",
            Self::ClearUpTrafo { .. } => "ClearUpTrafo",
        }
    }

    /// Lower is more urgent. The matrix has `b` block columns.
    ///
    /// The chain of ECH jobs, with the updates that feed it, comes first, and then Step 1 in the
    /// paper's order i + j. Step 3 finishes a quarter of the block rows at a time, from the
    /// bottom. Finishing rows frees as many blocks X as it fills in blocks of M, so memory stays
    /// level, and a quarter of them is still enough to keep the workers busy to the end.
    fn priority(self, b: u32) -> u64 {
        const LAST: u32 = (1 << 20) - 1;
        let band = |j: u32| LAST - j / b.div_ceil(4);
        let (class, major, minor, least) = match self {
            Self::ClearDown { i, j } | Self::Extend { i, j } => (0, i + j, 0, 0),
            Self::UpdateRow { i, j, k } if k == j + 1 => (0, i + j, 1, 0),
            Self::UpdateRow { i, j, k } => (1, i + j, 0, k),
            Self::UpdateRowTrafo { i, j, h } => (1, i + j, 1, h),
            Self::RowLengthen { .. } | Self::Copy { .. } => (2, 0, 0, 0),
            Self::PreClearUp { j, k } => (3, band(j), LAST - k, 0),
            Self::ClearUp { j, k, .. } => (3, band(j), LAST - k, 1),
            Self::ClearUpTrafo { j, k, .. } => (3, band(j), LAST - k, 2),
        };
        [major, minor, least].into_iter().fold(class, |key, part| key << 20 | u64::from(part))
    }
}

impl fmt::Display for Task {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name();
        match *self {
            Self::Copy { k } => write!(f, "{name}({k})"),
            Self::ClearDown { i, j } | Self::Extend { i, j } => write!(f, "{name}({i},{j})"),
            Self::RowLengthen { j, h: k } | Self::PreClearUp { j, k } => write!(f, "{name}({j},{k})"),
            Self::UpdateRow { i, j, k } | Self::UpdateRowTrafo { i, j, h: k } => {
                write!(f, "{name}({i},{j},{k})")
            }
            Self::ClearUp { j, k, l } | Self::ClearUpTrafo { j, k, h: l } => write!(f, "{name}({j},{k},{l})"),
        }
    }
}

/// The block row, block column and slot of each block of an output that is not known to be zero.
pub(crate) type Blocks = Vec<(usize, usize, Slot)>;

/// The slots that hold the result.
#[derive(Default)]
pub(crate) struct Results {
    /// The selections of each block row and each block column.
    pub rows: Vec<Slot>,
    pub cols: Vec<Slot>,
    pub multiplier: Option<Blocks>,
    pub cleaner: Option<Blocks>,
    pub remnant: Option<Blocks>,
    /// For each block, row by row: its minor, and the riffles of its rows and of its columns.
    pub pivots: Option<Vec<[Slot; 3]>>,
}

impl Results {
    /// All the slots, in the order of the fields.
    pub fn slots(&self) -> Vec<Slot> {
        let blocks = [&self.multiplier, &self.cleaner, &self.remnant].into_iter().flatten().flatten();
        let pivots = self.pivots.iter().flatten().flatten();
        self.rows
            .iter()
            .chain(&self.cols)
            .chain(blocks.map(|(_, _, slot)| slot))
            .chain(pivots)
            .copied()
            .collect()
    }
}

struct Job {
    op: Op,
    task: Task,
    /// Where its inputs, and then its outputs, lie in `Plan::operands`.
    start: u32,
    inputs: u8,
    outputs: u8,
}

/// The first slots are given: the a x b blocks of the input, row by row, and then for each block
/// row a matrix with its rows and no columns, from which the cleaner grows.
pub(crate) struct Plan {
    jobs: Vec<Job>,
    operands: Vec<Slot>,
    slots: Slot,
    block_cols: u32,
    read: Vec<bool>,
    pub results: Results,
}

impl Plan {
    /// A plan without jobs, but with room for all that a chop can need.
    pub(super) fn empty(chop: &Chop) -> Result<Self> {
        let (a, b) = (chop.rows.parts(), chop.cols.parts());
        let most = chop.jobs() as usize + 1;
        let (jobs, operands) = (try_with_capacity(most)?, try_with_capacity(5 * most)?);
        Ok(Self {
            jobs,
            operands,
            slots: (a * b + a) as Slot,
            block_cols: b as u32,
            read: Vec::new(),
            results: Results::default(),
        })
    }

    /// Adds a job to a task, and returns the new slots for its outputs.
    pub(super) fn job<const N: usize>(&mut self, task: Task, op: Op, inputs: &[Slot]) -> [Slot; N] {
        let outputs = std::array::from_fn(|i| self.slots + i as Slot);
        self.slots += N as Slot;
        self.jobs.push(Job {
            op,
            task,
            start: self.operands.len() as u32,
            inputs: inputs.len() as u8,
            outputs: N as u8,
        });
        self.operands.extend(inputs.iter().chain(&outputs));
        outputs
    }

    /// Drops the jobs that no result depends on.
    pub(super) fn prune(&mut self) -> Result<()> {
        let mut read = try_filled(false, self.slots())?;
        for slot in self.results.slots() {
            read[slot as usize] = true;
        }
        let mut needed = try_filled(false, self.jobs.len())?;
        for job in (0..self.jobs.len()).rev() {
            needed[job] = self.outputs(job).iter().any(|&slot| read[slot as usize]);
            for &slot in self.inputs(job) {
                read[slot as usize] |= needed[job];
            }
        }
        let mut needed = needed.into_iter();
        self.jobs.retain(|_| needed.next() == Some(true));
        self.read = read;
        Ok(())
    }

    fn op(&self, job: usize) -> Op {
        self.jobs[job].op
    }

    pub fn task(&self, job: usize) -> Task {
        self.jobs[job].task
    }

    /// Carries out a job. Outputs that nothing reads may be missing.
    pub fn run_job(&self, context: Context, job: usize, inputs: Vec<Value>) -> Result<Vec<Option<Value>>> {
        let outputs = self.outputs(job);
        jobs::run(context, self.op(job), inputs, |output| self.read[outputs[output] as usize])
    }
}

impl Graph for Plan {
    fn jobs(&self) -> usize {
        self.jobs.len()
    }

    fn slots(&self) -> usize {
        self.slots as usize
    }

    fn inputs(&self, job: usize) -> &[Slot] {
        let job = &self.jobs[job];
        &self.operands[job.start as usize..][..job.inputs.into()]
    }

    fn outputs(&self, job: usize) -> &[Slot] {
        let job = &self.jobs[job];
        &self.operands[job.start as usize + usize::from(job.inputs)..][..job.outputs.into()]
    }

    fn priority(&self, job: usize) -> u64 {
        self.task(job).priority(self.block_cols)
    }
}

impl Labelled<Value> for Plan {
    fn label(&self, job: usize) -> (&'static str, String) {
        (self.op(job).name(), self.task(job).to_string())
    }

    fn bytes(&self, value: &Value) -> usize {
        value.bytes()
    }
}
