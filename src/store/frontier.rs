//! What is left to do, told from which files exist.
//!
//! A slot is *needed* if it is a result or an unfinished task reads it. A task is *finished* if
//! each of its needed outputs has a file. A file that is not needed is *dead*. New files only
//! ever make more tasks finished, and deleting dead ones changes nothing.

use std::collections::{HashMap, HashSet};

use super::tasks::Tasks;
use crate::{Result, base::fallible::try_filled, engine::Slot};

/// The state of the whole run.
pub(super) struct Frontier<'a> {
    tasks: &'a Tasks,
    durable: Vec<bool>,
    /// For each slot, its unfinished readers, plus 1 for a result.
    needs: Vec<u32>,
    /// For each task, its needed outputs that have no file.
    owed: Vec<u8>,
}

impl<'a> Frontier<'a> {
    pub fn new(tasks: &'a Tasks, files: &HashSet<Slot>) -> Result<Self> {
        let (mut durable, mut needs) = (try_filled(false, tasks.slots())?, try_filled(0, tasks.slots())?);
        for slot in (0..tasks.slots() as Slot).filter(|&slot| tasks.has_file(slot)) {
            (durable[slot as usize], needs[slot as usize]) =
                (files.contains(&slot), tasks.is_result(slot).into());
        }
        let mut owed = try_filled(0, tasks.len())?;
        for task in (0..tasks.len()).rev() {
            owed[task] = tasks
                .outputs(task)
                .iter()
                .filter(|&&slot| needs[slot as usize] > 0 && !durable[slot as usize])
                .count() as u8;
            for &slot in tasks.inputs(task) {
                needs[slot as usize] += u32::from(owed[task] > 0);
            }
        }
        Ok(Self { tasks, durable, needs, owed })
    }

    pub fn is_finished(&self, task: usize) -> bool {
        self.owed[task] == 0
    }

    pub fn pending(&self) -> impl Iterator<Item = usize> + '_ {
        (0..self.tasks.len()).filter(|&task| !self.is_finished(task))
    }

    pub fn is_durable(&self, slot: Slot) -> bool {
        self.durable[slot as usize]
    }

    pub fn is_needed(&self, slot: Slot) -> bool {
        self.needs[slot as usize] > 0
    }

    pub fn dead(&self) -> Vec<Slot> {
        (0..self.tasks.slots() as Slot)
            .filter(|&slot| self.is_durable(slot) && !self.is_needed(slot))
            .collect()
    }

    /// The blocks of the input that are needed and have no file.
    pub fn missing(&self) -> Vec<Slot> {
        let given = (0..self.tasks.slots() as Slot).filter(|&slot| self.tasks.producer(slot).is_none());
        given.filter(|&slot| self.is_needed(slot) && !self.is_durable(slot)).collect()
    }

    /// Records a new file, and adds those that it makes dead to `dead`.
    pub fn add(&mut self, slot: Slot, dead: &mut Vec<Slot>) {
        if !self.is_needed(slot) {
            return dead.push(slot);
        }
        let was_durable = std::mem::replace(&mut self.durable[slot as usize], true);
        let mut settled: Vec<_> = self.tasks.producer(slot).filter(|_| !was_durable).into_iter().collect();
        while let Some(task) = settled.pop() {
            self.owed[task] -= 1;
            for &input in self.tasks.inputs(task).iter().filter(|_| self.owed[task] == 0) {
                self.needs[input as usize] -= 1;
                match (self.needs[input as usize], self.durable[input as usize]) {
                    (0, true) => {
                        self.durable[input as usize] = false;
                        dead.push(input);
                    }
                    (0, false) => settled.extend(self.tasks.producer(input)),
                    _ => {}
                }
            }
        }
    }
}

/// The same questions about one task or slot, looking only at the files that decide them.
pub(super) struct Probe<'a, F> {
    tasks: &'a Tasks,
    exists: F,
    finished: HashMap<usize, bool>,
}

impl<'a, F: Fn(Slot) -> Result<bool>> Probe<'a, F> {
    pub fn new(tasks: &'a Tasks, exists: F) -> Self {
        Self { tasks, exists, finished: HashMap::new() }
    }

    /// Searches along outputs without files for a result that has none.
    pub fn is_finished(&mut self, task: usize) -> Result<bool> {
        // The path so far, each task with the readers that are still to be looked at.
        let mut path: Vec<(usize, Vec<usize>)> = Vec::new();
        let mut next = Some(task);
        loop {
            if let Some(task) = next.filter(|task| self.finished.get(task) != Some(&true)) {
                let (mut readers, mut is_owing) = (Vec::new(), self.finished.contains_key(&task));
                for &slot in self.tasks.outputs(task) {
                    if !is_owing && !(self.exists)(slot)? {
                        is_owing = self.tasks.is_result(slot);
                        readers.extend(self.tasks.readers(slot));
                    }
                }
                path.push((task, readers));
                if is_owing {
                    self.finished.extend(path.into_iter().map(|(task, _)| (task, false)));
                    return Ok(false);
                }
            }
            let Some((task, readers)) = path.last_mut() else { return Ok(true) };
            next = readers.pop();
            if next.is_none() {
                self.finished.insert(*task, true);
                path.pop();
            }
        }
    }

    pub fn is_needed(&mut self, slot: Slot) -> Result<bool> {
        let (tasks, mut needed) = (self.tasks, self.tasks.is_result(slot));
        for reader in tasks.readers(slot) {
            needed = needed || !self.is_finished(reader)?;
        }
        Ok(needed)
    }
}
