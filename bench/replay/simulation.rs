//! A recorded run, replayed on any number of simulated workers.
//!
//! Workers take jobs by the engine's own rule. As in the paper's model, a job runs on one worker
//! and takes the same time however many there are. So the replay leaves out the help that idle
//! workers give in a real run, and the contention for memory.

use std::{
    cmp::Reverse,
    collections::{BinaryHeap, HashMap, VecDeque},
};

use serde_json::Value;

struct Job {
    /// In nanoseconds.
    time: u64,
    madds: u64,
    priority: u64,
    is_step_3: bool,
    dependencies: Vec<usize>,
    /// Slots and their bytes.
    reads: Vec<(u64, u64)>,
    writes: Vec<(u64, u64)>,
}

pub struct Recorded {
    jobs: Vec<Job>,
    successors: Vec<Vec<usize>>,
    /// The reads of each slot, with one more for a result.
    reads: HashMap<u64, usize>,
    input_bytes: u64,
}

/// What a job costs.
#[derive(Clone, Copy)]
pub enum Cost {
    /// The time that it took.
    Time,
    /// Its multiply-adds, as in the paper's Section 5.
    Madds,
}

pub struct Replayed {
    pub length: u64,
    pub utilisation: f64,
    /// The least and most bytes alive before Step 3, and the most of all, against the input.
    pub memory: [f64; 3],
}

impl Recorded {
    /// From the trace of one elimination.
    pub fn parse(trace: &[u8]) -> Self {
        let events =
            std::str::from_utf8(trace).unwrap().lines().filter(|line| line.contains(r#""cat":"job""#));
        let (mut jobs, mut reads) = (Vec::new(), HashMap::new());
        for line in events {
            let event: Value = serde_json::from_str(line.trim_end_matches(',')).unwrap();
            let (args, number) = (&event["args"], |value: &Value| value.as_u64().unwrap());
            let list = |key: &str| args[key].as_array().unwrap().iter();
            let slots = |key| list(key).map(|slot| (number(&slot[0]), number(&slot[1]))).collect();
            list("reads")
                .chain(list("writes").filter(|slot| slot[2] == 1))
                .for_each(|slot| *reads.entry(number(&slot[0])).or_default() += 1);
            let job = Job {
                time: (event["dur"].as_f64().unwrap() * 1e3) as u64,
                madds: number(&args["madds"]),
                priority: u64::from_str_radix(args["priority"].as_str().unwrap(), 16).unwrap(),
                is_step_3: args["task"].as_str().unwrap().contains("ClearUp"),
                dependencies: list("dependencies").map(|id| number(id) as usize).collect(),
                reads: slots("reads"),
                writes: slots("writes"),
            };
            jobs.push((number(&args["id"]), job));
        }
        jobs.sort_unstable_by_key(|job| job.0);
        let jobs: Vec<_> = jobs.into_iter().map(|job| job.1).collect();
        let (mut successors, mut given) = (vec![Vec::new(); jobs.len()], HashMap::new());
        for (id, job) in jobs.iter().enumerate().rev() {
            job.dependencies.iter().for_each(|&before| successors[before].push(id));
            given.extend(job.reads.iter().copied());
            for (slot, _) in &job.writes {
                given.remove(slot);
            }
        }
        Self { jobs, successors, reads, input_bytes: given.values().sum() }
    }

    pub fn jobs(&self) -> usize {
        self.jobs.len()
    }

    fn cost(&self, job: usize, cost: Cost) -> u64 {
        match cost {
            Cost::Time => self.jobs[job].time,
            Cost::Madds => self.jobs[job].madds,
        }
    }

    pub fn work(&self, cost: Cost) -> u64 {
        (0..self.jobs.len()).map(|job| self.cost(job, cost)).sum()
    }

    /// The longest path through the whole plan, and through Steps 1 and 2.
    pub fn critical_paths(&self, cost: Cost) -> [u64; 2] {
        let mut ends: Vec<u64> = Vec::new();
        for (id, job) in self.jobs.iter().enumerate() {
            ends.push(
                job.dependencies.iter().map(|&before| ends[before]).max().unwrap_or(0) + self.cost(id, cost),
            );
        }
        let early = ends.iter().zip(&self.jobs).filter(|(_, job)| !job.is_step_3).map(|(end, _)| end);
        [ends.iter().max(), early.max()].map(|end| end.copied().unwrap_or(0))
    }

    pub fn replay(&self, workers: usize, cost: Cost) -> Replayed {
        let key = |job: usize| Reverse((self.jobs[job].priority, job));
        let mut missing: Vec<_> = self.jobs.iter().map(|job| job.dependencies.len()).collect();
        let mut queue: BinaryHeap<_> = (0..missing.len()).filter(|&job| missing[job] == 0).map(key).collect();
        let (mut deques, mut idle) = (vec![VecDeque::new(); workers], Vec::from_iter(0..workers));
        let (mut running, mut now) = (BinaryHeap::new(), 0);
        let (mut reads, mut alive, mut in_step_3) = (self.reads.clone(), self.input_bytes, false);
        let mut memory = [alive; 3];
        loop {
            while let Some(&worker) = idle.last() {
                let own =
                    deques[worker].pop_back().or_else(|| deques.iter_mut().find_map(VecDeque::pop_front));
                let is_urgent =
                    |&job: &usize| queue.peek().is_none_or(|front| self.jobs[job].priority <= front.0.0);
                let next = own.filter(is_urgent).or_else(|| {
                    queue.extend(own.map(key));
                    queue.pop().map(|front| front.0.1)
                });
                let Some(job) = next else { break };
                running.push(Reverse((now + self.cost(job, cost), job, idle.pop().unwrap())));
            }
            let Some(Reverse((end, id, worker))) = running.pop() else { break };
            let job = &self.jobs[id];
            now = end;
            idle.push(worker);
            for &next in &self.successors[id] {
                missing[next] -= 1;
                match missing[next] {
                    0 if self.jobs[next].priority == job.priority => deques[worker].push_back(next),
                    0 => queue.push(key(next)),
                    _ => {}
                }
            }
            alive += job.writes.iter().map(|slot| slot.1).sum::<u64>();
            for (slot, bytes) in &job.reads {
                let left = reads.get_mut(slot).unwrap();
                *left -= 1;
                alive -= if *left == 0 { *bytes } else { 0 };
            }
            in_step_3 |= job.is_step_3 && job.madds > 0;
            let early = if in_step_3 { self.input_bytes } else { alive };
            memory = [memory[0].min(early), memory[1].max(early), memory[2].max(alive)];
        }
        let utilisation = self.work(cost) as f64 / (now * workers as u64) as f64;
        Replayed {
            length: now,
            utilisation,
            memory: memory.map(|bytes| bytes as f64 / self.input_bytes as f64),
        }
    }
}
