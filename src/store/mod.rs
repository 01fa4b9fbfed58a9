//! Runs on disk: the Chief's plan, task by task, with its values in a *run directory*.
//!
//! The directory records no progress besides the values themselves. A file appears whole or not
//! at all, and is deleted only when everything computed from it is durable. So the files that
//! exist always tell which tasks are left (`frontier`), whatever ended the last run.
//! `docs/large-matrices.md` gives the format.

mod block_file;
mod budget;
mod cache;
mod descriptors;
mod folder;
mod frontier;
mod input;
mod local;
mod manifest;
mod notes;
mod patience;
mod scheduled;
mod step_files;
mod stored_block;
mod tasks;
#[cfg(test)]
mod tests;
mod work_directory;

use std::{path::Path, sync::Arc};

use crate::{
    Echelon, Error, Field, Options, Output, Result, RowStream,
    call::Computation,
    chief::{self, Goal, Value},
    engine::Slot,
    matrix::Cuts,
};
use {
    block_file::Files,
    folder::{Folder, Lock, MANIFEST, refusal},
    frontier::{Frontier, Probe},
    manifest::Manifest,
    tasks::Tasks,
};

pub use work_directory::WorkDirectory;

/// An elimination that keeps its blocks in a directory, and so needs little memory and survives
/// a crash. Its results are those of [`echelonize`](crate::echelonize).
///
/// ```no_run
/// use pge::{Options, Output, RunDirectory, formats::{Destination, Format, ReadOptions, Reader}};
///
/// let (memory, options) = (Some(1 << 30), Options::new());
/// let mut input = Reader::open("a.m64", &ReadOptions::new())?;
/// let mut run = RunDirectory::prepare("work", &mut input, &[Output::Inverse], memory, &options)?;
/// run.run(memory, &options)?;
/// let mut output = Destination::create("inverse.m64")?.durable();
/// Format::Meataxe64.write(&mut run.echelon()?.stream(Output::Inverse)?, &mut output)?;
/// output.commit()?;
/// run.clear()?;
/// # Ok::<(), pge::Error>(())
/// ```
///
/// In place of [`run`](Self::run), other processes can [`attach`](Self::attach) to the directory
/// and run its tasks one by one.
pub struct RunDirectory {
    manifest: Manifest,
    tasks: Tasks,
    files: Arc<Files>,
    /// Only the process that prepared the run has this.
    lock: Option<Lock>,
    schedule: scheduled::Schedule,
}

/// One task of a run.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct TaskInfo {
    /// Its name in the paper, with indices from 0, such as `UpdateRow(2,0,3)`.
    pub name: String,
    /// Lower is more urgent.
    pub priority: u64,
    /// The tasks that must finish first, rising. All have lower numbers.
    pub dependencies: Vec<usize>,
}

impl RunDirectory {
    /// Starts a run in a new or empty directory, chopping the input as it is read. If the
    /// directory holds a run for the same input, that run is resumed instead.
    ///
    /// The block size is the one in the options, or else follows from `memory`, the bytes that
    /// the options' threads may use together. The directory is locked until this is dropped.
    ///
    /// # Errors
    /// [`ErrorKind::RunDirectory`](crate::ErrorKind::RunDirectory) if the directory holds other files
    /// or another run, is in use, or has lost a file. Also if the disk or the memory is too small, and
    /// those of the stream.
    pub fn prepare(
        path: impl AsRef<Path>,
        input: &mut dyn RowStream,
        outputs: &[Output],
        memory: Option<u64>,
        options: &Options,
    ) -> Result<Self> {
        Output::check_shape(outputs, input.rows(), input.cols())?;
        Self::prepare_in(Folder::new(path.as_ref())?, input, Output::goal(outputs), memory, options)
    }

    fn prepare_in(
        folder: Folder,
        input: &mut dyn RowStream,
        goal: Goal,
        memory: Option<u64>,
        options: &Options,
    ) -> Result<Self> {
        let (field, rows, cols) = (input.field().clone(), input.rows(), input.cols());
        crate::Matrix::check_shape(rows, cols)?;
        // A run that is refused for its options leaves nothing behind.
        let fresh = || {
            Ok::<_, Error>(Manifest::new(
                &field,
                budget::chop(&field, rows, cols, goal, memory, options)?,
                goal,
            ))
        };
        let planned = (!folder.lists(MANIFEST)?).then(fresh).transpose()?;
        let lock = folder.claim()?;
        let manifest = match Manifest::read(&folder)? {
            Some(old) => old
                .check_same(&field, rows, cols, goal, options.block_size)
                .map_err(|cause| refusal(&folder, cause))?,
            None => planned.map_or_else(fresh, Ok)?,
        };
        let mut run = Self::new(folder, manifest, Some(lock))?;
        let result = budget::split(&run, memory, options)
            .and_then(|split| input::read(&mut run, input, &options.threads(split.threads)));
        if result.is_err() && run.manifest.fingerprint.is_none() {
            // There is nothing to resume, and the first error is the one to report.
            let _ = run.clear();
        }
        result.map(|()| run)
    }

    /// Opens a prepared run, to run tasks in it. It takes no lock.
    ///
    /// # Errors
    /// [`ErrorKind::RunDirectory`](crate::ErrorKind::RunDirectory) if there is no prepared run.
    pub fn attach(path: impl AsRef<Path>) -> Result<Self> {
        Self::attach_in(Folder::new(path.as_ref())?)
    }

    fn attach_in(folder: Folder) -> Result<Self> {
        let manifest =
            Manifest::read(&folder)?.ok_or_else(|| refusal(&folder, "there is no prepared run here"))?;
        Self::new(folder, manifest, None)
    }

    fn new(folder: Folder, manifest: Manifest, lock: Option<Lock>) -> Result<Self> {
        let files = Arc::new(Files::new(folder, &manifest.field, manifest.id));
        Ok(Self {
            tasks: Tasks::new(&manifest.chop, manifest.goal)?,
            manifest,
            files,
            lock,
            schedule: Default::default(),
        })
    }

    /// A random number that tells this run from any other, in this directory or elsewhere.
    pub fn id(&self) -> u64 {
        self.manifest.id
    }

    /// The field of the matrix.
    pub fn field(&self) -> &Field {
        &self.manifest.field
    }

    /// The numbers of rows and columns in the largest block.
    pub fn block_shape(&self) -> (usize, usize) {
        let longest = |cuts: &Cuts| cuts.ranges().map(|range| range.len()).max().unwrap_or(0);
        (longest(&self.manifest.chop.rows), longest(&self.manifest.chop.cols))
    }

    fn owner(&self, action: &str) -> Result<()> {
        match self.lock {
            Some(_) => Ok(()),
            None => Err(Error::invalid(format!(
                "only the process that prepared a run can {action} it, until it is cleared"
            ))),
        }
    }

    fn frontier(&self) -> Result<Frontier<'_>> {
        let mut files = self.files.folder.blocks()?;
        loop {
            // While others are at work, a listing can miss both a task's outputs and its deleted
            // inputs. Then a block of the input seems lost, and the next listing has the outputs.
            let (frontier, seen) = (Frontier::new(&self.tasks, &files)?, files.len());
            if !frontier.missing().is_empty() {
                files.extend(self.files.folder.blocks()?);
            }
            if files.len() == seen {
                return Ok(frontier);
            }
        }
    }

    /// Runs all the tasks that are left, within `memory` bytes. It uses fewer threads than the
    /// options ask for if they would not fit. It can be called again after any error but a lost
    /// file, which only [`prepare`](Self::prepare) mends.
    ///
    /// # Errors
    /// If the disk is full, a file is damaged or missing, the memory is too small for one thread,
    /// the computation is cancelled, or this process only attached to the run.
    pub fn run(&mut self, memory: Option<u64>, options: &Options) -> Result<()> {
        self.owner("run")?;
        local::run(self, memory, options)
    }

    /// The number of tasks, finished or not. They are numbered from 0, in an order that works.
    pub fn tasks(&self) -> usize {
        self.tasks.len()
    }

    fn check_task(&self, task: usize) -> Result<()> {
        if task >= self.tasks() {
            return Err(Error::invalid(format!("there is no task {task}: the run has {}", self.tasks())));
        }
        Ok(())
    }

    /// The name, priority and dependencies of a task.
    ///
    /// # Errors
    /// If there is no such task.
    pub fn task(&self, task: usize) -> Result<TaskInfo> {
        self.check_task(task)?;
        let mut dependencies: Vec<_> =
            self.tasks.inputs(task).iter().filter_map(|&slot| self.tasks.producer(slot)).collect();
        dependencies.sort_unstable();
        dependencies.dedup();
        Ok(TaskInfo {
            name: self.tasks.kind(task).to_string(),
            priority: self.tasks.priority(task),
            dependencies,
        })
    }

    /// The tasks that have not finished, rising.
    ///
    /// # Errors
    /// If the directory cannot be read.
    pub fn pending(&self) -> Result<Vec<usize>> {
        Ok(self.frontier()?.pending().collect())
    }

    /// Runs one task and makes its results durable, unless it has finished already. It returns
    /// whether it ran. Several processes may run one task, even at the same time. It looks for
    /// files that may not exist yet, so on NFS use [`perform`](Self::perform).
    ///
    /// # Errors
    /// If a task that it depends on has not finished, a file is damaged, the disk is full, or the
    /// computation is cancelled.
    pub fn run_task(&self, task: usize, options: &Options) -> Result<bool> {
        self.check_task(task)?;
        let probe = || Probe::new(&self.tasks, |slot| self.files.exists(slot));
        if probe().is_finished(task)? {
            return Ok(false);
        }
        let inputs =
            self.tasks.inputs(task).iter().map(|&slot| self.files.read(slot)).collect::<Result<Vec<_>>>();
        // Another process may have finished this task meanwhile, and released its inputs.
        if inputs.is_err() && probe().is_finished(task)? {
            return Ok(false);
        }
        self.compute(task, inputs?, &|_| true, options).map(|()| true)
    }

    /// Runs a task on its inputs, and makes the outputs that are needed durable.
    fn compute(
        &self,
        task: usize,
        inputs: Vec<Value>,
        is_needed: &dyn Fn(Slot) -> bool,
        options: &Options,
    ) -> Result<()> {
        let entry_bits = self.manifest.field.lines() * self.manifest.field.lane_bits();
        let madds = ((inputs.iter().map(Value::bytes).max().unwrap_or(0) * 8 / entry_bits) as f64).powf(1.5);
        let origins: Vec<_> = inputs.iter().map(Value::identity).zip(self.tasks.inputs(task)).collect();
        let twin = |value: &Value| {
            let identity = value.identity()?;
            origins.iter().find(|(other, _)| *other == Some(identity)).map(|(_, slot)| **slot)
        };
        let outputs = Computation::run(options, madds, |computation| {
            let threads = computation.threads_for_pieces(&self.manifest.field, madds)?;
            computation.one_job(threads, |context| self.tasks.run(context, task, inputs))
        })?;
        // Even outputs that exist are written: they may be released before the others are in place.
        let needed = self.tasks.outputs(task).iter().zip(&outputs).filter(|&(&slot, _)| is_needed(slot));
        let staged = needed.map(|(&slot, value)| self.files.stage(slot, value, twin(value)));
        self.files.folder.publish(staged.collect::<Result<_>>()?)
    }

    /// Deletes those of a task's inputs and outputs that no unfinished task needs. Call it after
    /// each task has finished, from any process.
    ///
    /// # Errors
    /// If there is no such task, or the directory cannot be changed.
    pub fn release(&self, task: usize) -> Result<()> {
        self.check_task(task)?;
        let (mut probe, mut dead) = (Probe::new(&self.tasks, |slot| self.files.exists(slot)), Vec::new());
        for &slot in self.tasks.inputs(task).iter().chain(self.tasks.outputs(task)) {
            if !probe.is_needed(slot)? {
                dead.push(slot);
            }
        }
        self.files.delete(&dead)
    }

    /// The result, once all tasks have finished. Its matrices stay on disk, and are checked as
    /// they are read. They can be read until the run is cleared.
    ///
    /// # Errors
    /// If tasks are left, or a file is damaged or missing.
    pub fn echelon(&self) -> Result<Echelon> {
        let left = self.frontier()?.pending().count();
        if left > 0 {
            return Err(refusal(
                &self.files.folder,
                format_args!("{left} of its {} tasks have not finished", self.tasks()),
            ));
        }
        let piece = |slot| Ok(Some(stored_block::piece(&self.files, slot)));
        chief::assemble(&self.manifest.field, self.tasks.results(), &|slot| self.files.read(slot), &piece)
            .map(Echelon)
    }

    /// Deletes the run's files, and the directory too if the run made it.
    ///
    /// # Errors
    /// If they cannot be deleted, or this process only attached to the run.
    pub fn clear(&mut self) -> Result<()> {
        self.owner("clear")?;
        self.files.folder.clear()?;
        // Another run may start here now, and is not this one's to clear.
        self.lock = None;
        Ok(())
    }
}
