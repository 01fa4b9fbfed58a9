//! The values of a run, and which jobs still wait for them.

use std::sync::atomic::Ordering::AcqRel;

use super::{
    Graph, Slot,
    sync::{AtomicU32, Mutex, lock},
};
use crate::{
    Result,
    base::fallible::{try_filled, try_with_capacity},
};

pub(super) struct Slots<'a, V> {
    graph: &'a dyn Graph,
    values: Vec<Mutex<Entry<V>>>,
    /// The jobs that read slot s are `readers[starts[s]..starts[s + 1]]`.
    starts: Vec<u32>,
    readers: Vec<u32>,
    /// For each job, how many of its inputs are not written yet.
    missing: Vec<AtomicU32>,
}

struct Entry<V> {
    value: Option<V>,
    /// How many reads are to come.
    reads: u32,
}

impl<'a, V: Clone> Slots<'a, V> {
    pub fn new(graph: &'a dyn Graph, wanted: &[Slot]) -> Result<Self> {
        let mut starts = try_filled(0, graph.slots() + 1)?;
        for (_, slot) in edges(graph) {
            starts[slot] += 1;
        }
        let mut values = try_with_capacity(graph.slots())?;
        values.extend(starts[..graph.slots()].iter().map(|&reads| Mutex::new(Entry { value: None, reads })));
        for &slot in wanted {
            lock(&values[slot as usize]).reads += 1;
        }

        for slot in 1..starts.len() {
            starts[slot] += starts[slot - 1];
        }
        let mut readers = try_filled(0, starts[graph.slots()] as usize)?;
        for (job, slot) in edges(graph) {
            starts[slot] -= 1;
            readers[starts[slot] as usize] = job as u32;
        }
        let mut missing = try_with_capacity(graph.jobs())?;
        missing.extend((0..graph.jobs()).map(|job| AtomicU32::new(graph.inputs(job).len() as u32)));
        Ok(Self { graph, values, starts, readers, missing })
    }

    /// The jobs that have no inputs, with room for all the others.
    pub fn sources(&self) -> Result<Vec<usize>> {
        let mut sources = try_with_capacity(self.graph.jobs())?;
        sources.extend((0..self.graph.jobs()).filter(|&job| self.graph.inputs(job).is_empty()));
        Ok(sources)
    }

    /// Stores a value, unless nothing reads it, and adds the jobs that are now ready to `ready`.
    pub fn write(&self, slot: Slot, value: Option<V>, ready: &mut Vec<usize>) {
        let slot = slot as usize;
        let mut entry = lock(&self.values[slot]);
        if entry.reads > 0 {
            entry.value = value;
        }
        drop(entry);
        for &job in &self.readers[self.starts[slot] as usize..self.starts[slot + 1] as usize] {
            // The worker that counts down last must see the values that the others stored.
            if self.missing[job as usize].fetch_sub(1, AcqRel) == 1 {
                ready.push(job as usize);
            }
        }
    }

    /// A clone of the value, or the value itself for the last reader.
    pub fn read(&self, slot: Slot) -> V {
        let Entry { value, reads } = &mut *lock(&self.values[slot as usize]);
        *reads -= 1;
        if *reads == 0 { value.take() } else { value.clone() }.expect("a slot is written before it is read")
    }
}

/// Each job with each slot that it reads.
fn edges(graph: &dyn Graph) -> impl Iterator<Item = (usize, usize)> {
    (0..graph.jobs()).flat_map(|job| graph.inputs(job).iter().map(move |&slot| (job, slot as usize)))
}
