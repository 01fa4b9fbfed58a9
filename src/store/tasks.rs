//! The plan as the paper's task model: only values that pass between tasks have files.

use std::ops::Range;

use crate::{
    Result,
    base::fallible::{try_filled, try_push},
    chief::{self, Chop, Goal, Plan, Results, Task, Value},
    context::Context,
    engine::{Graph, Slot},
};

struct Entry {
    jobs: Range<u32>,
    inputs: Vec<Slot>,
    outputs: Vec<Slot>,
}

pub(super) struct Tasks {
    plan: Plan,
    entries: Vec<Entry>,
    /// For each slot, its task, or `GIVEN`.
    producers: Vec<u32>,
    /// Pairs of a slot and a task that reads it from another, in order.
    readers: Vec<(Slot, u32)>,
    is_result: Vec<bool>,
}

const GIVEN: u32 = u32::MAX;

impl Tasks {
    pub fn new(chop: &Chop, goal: Goal) -> Result<Self> {
        let plan = chief::make_plan(chop, goal)?;
        let (mut entries, mut readers) = (Vec::<Entry>::new(), Vec::new());
        let (mut producers, mut is_result) =
            (try_filled(GIVEN, plan.slots())?, try_filled(false, plan.slots())?);
        for job in 0..plan.jobs() {
            if job == 0 || plan.task(job) != plan.task(job - 1) {
                try_push(
                    &mut entries,
                    Entry { jobs: job as u32..0, inputs: Vec::new(), outputs: Vec::new() },
                )?;
            }
            let task = entries.len() - 1;
            let entry = &mut entries[task];
            entry.jobs.end = job as u32 + 1;
            for &slot in plan.inputs(job) {
                if producers[slot as usize] != task as u32 && !entry.inputs.contains(&slot) {
                    entry.inputs.push(slot);
                    try_push(&mut readers, (slot, task as u32))?;
                }
            }
            for &slot in plan.outputs(job) {
                producers[slot as usize] = task as u32;
            }
        }
        readers.sort_unstable();
        for slot in plan.results.slots() {
            is_result[slot as usize] = true;
        }
        let mut tasks = Self { plan, entries, producers, readers, is_result };
        for slot in 0..tasks.slots() as Slot {
            if let Some(task) = tasks.producer(slot).filter(|_| tasks.has_file(slot)) {
                tasks.entries[task].outputs.push(slot);
            }
        }
        Ok(tasks)
    }

    pub fn len(&self) -> usize {
        self.entries.len()
    }

    pub fn slots(&self) -> usize {
        self.producers.len()
    }

    pub fn results(&self) -> &Results {
        &self.plan.results
    }

    pub fn kind(&self, task: usize) -> Task {
        self.plan.task(self.entries[task].jobs.start as usize)
    }

    pub fn priority(&self, task: usize) -> u64 {
        self.plan.priority(self.entries[task].jobs.start as usize)
    }

    pub fn inputs(&self, task: usize) -> &[Slot] {
        &self.entries[task].inputs
    }

    pub fn outputs(&self, task: usize) -> &[Slot] {
        &self.entries[task].outputs
    }

    pub fn producer(&self, slot: Slot) -> Option<usize> {
        Some(self.producers[slot as usize]).filter(|&task| task != GIVEN).map(|task| task as usize)
    }

    pub fn readers(&self, slot: Slot) -> impl Iterator<Item = usize> + '_ {
        let rest = &self.readers[self.readers.partition_point(|&(read, _)| read < slot)..];
        rest.iter().take_while(move |&&(read, _)| read == slot).map(|&(_, task)| task as usize)
    }

    pub fn is_result(&self, slot: Slot) -> bool {
        self.is_result[slot as usize]
    }

    pub fn has_file(&self, slot: Slot) -> bool {
        self.is_result(slot) || self.readers(slot).next().is_some()
    }

    /// Runs the jobs of a task in turn. As in the engine, the last reader of a value owns it.
    pub fn run(&self, context: Context, task: usize, inputs: Vec<Value>) -> Result<Vec<Value>> {
        let (plan, entry) = (&self.plan, &self.entries[task]);
        let jobs = entry.jobs.start as usize..entry.jobs.end as usize;
        let mut values: Vec<(Slot, Value)> = entry.inputs.iter().copied().zip(inputs).collect();
        for job in jobs.clone() {
            let is_needed = |slot: &Slot| {
                entry.outputs.contains(slot)
                    || (job + 1..jobs.end).any(|later| plan.inputs(later).contains(slot))
            };
            let inputs = plan.inputs(job).iter().map(|&slot| value_of(&values, slot)).collect();
            values.retain(|(slot, _)| is_needed(slot));
            let outputs = plan.run_job(context, job, inputs)?;
            let outputs = plan.outputs(job).iter().zip(outputs).filter(|(slot, _)| is_needed(slot));
            values.extend(outputs.filter_map(|(&slot, value)| Some((slot, value?))));
        }
        Ok(entry.outputs.iter().map(|&slot| value_of(&values, slot)).collect())
    }
}

fn value_of(values: &[(Slot, Value)], wanted: Slot) -> Value {
    let (_, value) = values.iter().find(|&&(slot, _)| slot == wanted).expect("the slot is written");
    value.clone()
}
