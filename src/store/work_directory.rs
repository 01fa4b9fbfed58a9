//! Requests that are answered on disk.
//!
//! A matrix that gets no sparse phase has its run in the directory itself. Otherwise each dense remainder has a run
//! in a directory below that, beside a file with the pivots that led to it. A homology has a directory of either kind for
//! each of its two eliminations. `docs/large-matrices.md` gives the format.

use std::{
    cell::{Cell, OnceCell, RefCell},
    path::Path,
};

use super::{
    RunDirectory,
    folder::{Folder, Lock, MANIFEST, refusal},
    manifest::another_run,
    step_files::{self, Identity, MARKER, PARTS, WHOLE},
};
use crate::{
    Answer, Composition, ErrorKind, Matrix, Method, Module, Natural, Options, Request, Result, RowStream,
    SparseMatrix,
    base::units::size,
    call::Computation,
    chief::{Goal, Input, Outcome},
    elimination::{Side, determinant_of, solve, with_complex},
    matrix::{Held, Shape},
    sparse::{Choices, Disk},
};

/// A directory in which a [`Request`], a determinant, a linear system or a homology is answered with little memory,
/// and resumed after a crash. A chop can resume from one too.
///
/// For a dense matrix it is a [`RunDirectory`]. A sparse one has its sparse phase in memory, and only its dense
/// remainder on disk.
///
/// ```no_run
/// use pge::{Options, Request, WorkDirectory, formats::{ReadOptions, Reader}};
///
/// let mut input = Reader::open("relations.mtx", &ReadOptions::new())?;
/// let mut directory = WorkDirectory::new("work", Some(1 << 30))?;
/// let rank = directory.run(&Request::new(&[]), &mut input, &Options::new())?.rank();
/// directory.clear()?;
/// # Ok::<(), pge::Error>(())
/// ```
pub struct WorkDirectory {
    folder: Folder,
    memory: Option<u64>,
    /// That of the directory itself, once it has sparse steps or parts.
    lock: OnceCell<Lock>,
    runs: RefCell<Vec<RunDirectory>>,
    parts: Vec<WorkDirectory>,
}

/// The directory, while it answers one request.
struct Steps<'a> {
    directory: &'a WorkDirectory,
    /// Their names in the marker.
    outputs: &'a [&'a str],
    /// The right-hand side of a system.
    sides: Option<Held>,
    /// That of the inputs, once the matrix has got a sparse phase.
    identity: OnceCell<Identity>,
    /// The bytes for want of which the sparse phase was given up.
    lacking: Cell<Option<u128>>,
}

impl WorkDirectory {
    /// A directory that is new, or empty, or holds an earlier run to resume. The dense eliminations may use
    /// `memory` bytes. Nothing is made until it is needed.
    ///
    /// # Errors
    /// If the path is empty.
    pub fn new(path: impl AsRef<Path>, memory: Option<u64>) -> Result<Self> {
        Ok(Self {
            folder: Folder::new(path.as_ref())?,
            memory,
            lock: OnceCell::new(),
            runs: RefCell::default(),
            parts: Vec::new(),
        })
    }

    /// Lends `work` the directory at a path if there is one, and clears it once there is an answer. That a matrix is
    /// singular is one, and so is that a system has no solution. After any other failure the run can resume,
    /// unless it was refused before any dense elimination began.
    ///
    /// # Errors
    /// Those of `work`, and as for [`WorkDirectory::new`] and [`WorkDirectory::clear`].
    pub fn lend<R>(
        path: Option<&Path>,
        memory: Option<u64>,
        work: impl FnOnce(Option<&mut Self>) -> Result<R>,
    ) -> Result<R> {
        let Some(path) = path else { return work(None) };
        let mut directory = Self::new(path, memory)?;
        let result = work(Some(&mut directory));
        let is_answer = |kind| matches!(kind, ErrorKind::Singular | ErrorKind::NoSolution);
        match &result {
            Err(error) if error.kind() == ErrorKind::Cancelled => {}
            // Its marker would only keep other inputs out. The first error is the one to report.
            Err(error) if !is_answer(error.kind()) => _ = directory.clear_if_unused(),
            _ => directory.clear()?,
        }
        result
    }

    fn clear_if_unused(&mut self) -> Result<()> {
        if self.holds_work()? { Ok(()) } else { self.clear() }
    }

    /// Whether a dense elimination has begun in it, a chop has notes in it, or it belongs to another run.
    fn holds_work(&self) -> Result<bool> {
        let mut holds_work =
            self.folder.lists(MANIFEST)? || self.lock.get().is_none() && self.folder.lists(MARKER)?;
        for step in step_files::steps() {
            holds_work |= Folder::new(&step_files::run_path(&self.folder, step))?.lists(MANIFEST)?;
        }
        holds_work |=
            self.lock.get().is_some() && self.folder.names()?.iter().any(|name| step_files::is_note(name));
        for part in &self.parts {
            holds_work |= part.holds_work()?;
        }
        Ok(holds_work)
    }

    /// What [`Request::run`] gives. Its matrices may stay on disk, and can be read until the directory is cleared.
    ///
    /// # Errors
    /// As there, and as for [`RunDirectory::prepare`] and [`RunDirectory::run`].
    pub fn run(&mut self, request: &Request, a: &mut dyn RowStream, options: &Options) -> Result<Answer> {
        let outputs = step_files::outputs_of(request.wanted);
        self.with_steps(&outputs, None, options, |steps, options| request.run_on(a, Some(steps), options))
    }

    /// What [`wide_determinant_of_stream`](crate::wide_determinant_of_stream) gives.
    ///
    /// # Errors
    /// As there, and as for [`WorkDirectory::run`].
    pub fn determinant(&mut self, a: &mut dyn RowStream, options: &Options) -> Result<Natural> {
        self.with_steps(&["determinant"], None, options, |steps, options| {
            determinant_of(Input::Stream(a), Some(steps), options)
        })
    }

    /// What [`solve_left`](crate::solve_left) gives: an X with X A = B. Both B and X are in memory.
    ///
    /// # Errors
    /// As there, and as for [`WorkDirectory::run`].
    pub fn solve_left(&mut self, a: &mut dyn RowStream, b: &Matrix, options: &Options) -> Result<Matrix> {
        self.solve(Side::Left, a, b, options)
    }

    /// The same for A X = B.
    ///
    /// # Errors
    /// As for [`WorkDirectory::solve_left`].
    pub fn solve_right(&mut self, a: &mut dyn RowStream, b: &Matrix, options: &Options) -> Result<Matrix> {
        self.solve(Side::Right, a, b, options)
    }

    fn solve(&mut self, side: Side, a: &mut dyn RowStream, b: &Matrix, options: &Options) -> Result<Matrix> {
        self.with_steps(&["solution"], Some(Held::Dense(b.clone())), options, |steps, options| {
            solve(side, Input::Stream(a), b, Some(steps), options)
        })
    }

    /// What [`homology`](crate::homology) gives. The result is in memory, as are A and B in the form that they come in.
    ///
    /// # Errors
    /// As there, and as for [`WorkDirectory::run`].
    pub fn homology(
        &mut self,
        a: &mut dyn RowStream,
        b: &mut dyn RowStream,
        options: &Options,
    ) -> Result<Box<dyn RowStream + Send>> {
        self.parts.clear();
        for name in PARTS {
            self.parts.push(Self::new(self.folder.path().join(name), self.memory)?);
        }
        with_complex(a, b, options, &mut |computation, a, b| {
            self.claim_for(&Identity::new([&a, &b], &["homology"]))?;
            computation.homology(a, b, &mut |part, request, matrix| {
                let Shape { rows, cols, .. } = matrix.shape();
                let run = |options: &Options| self.parts[part].run(&request, &mut matrix.stream(), options);
                computation.delegate(request.madds(rows, cols)?, run)
            })
        })
    }

    /// What [`Module::chop`] gives. The modules are in memory, and the results of the long steps are kept on disk.
    ///
    /// # Errors
    /// As there, and if the directory cannot be written, is in use, or holds another run.
    pub fn chop(
        &mut self,
        module: &Module,
        seed: u64,
        with_basis: bool,
        options: &Options,
    ) -> Result<Composition> {
        let notes = self.claim_for(&Identity::new(&module.all_held()?, &["chop", &seed.to_string()]))?;
        module.chop_with(seed, with_basis, Some(notes), options)
    }

    /// [`WorkDirectory::claim`] for a run that is never one dense elimination.
    fn claim_for(&self, identity: &Identity) -> Result<&Folder> {
        if self.folder.lists(MANIFEST)? {
            return Err(refusal(&self.folder, another_run("for other outputs")));
        }
        self.claim(Some(identity))
    }

    /// Takes the directory for a run in steps, unless it has those of another run.
    fn claim(&self, identity: Option<&Identity>) -> Result<&Folder> {
        let Self { folder, lock, .. } = self;
        if lock.get().is_some() {
            return step_files::mark(folder, identity).map(|()| folder);
        }
        let claimed = folder.claim_with(step_files::is_own)?;
        step_files::mark(folder, identity)?;
        folder.sweep(false)?;
        lock.get_or_init(|| claimed);
        Ok(folder)
    }

    fn with_steps<R>(
        &mut self,
        outputs: &[&str],
        sides: Option<Held>,
        options: &Options,
        work: impl FnOnce(&dyn Disk, &Options) -> Result<R>,
    ) -> Result<R> {
        self.runs.get_mut().clear();
        // A run goes on as it began.
        let method = match () {
            () if self.folder.lists(MANIFEST)? => Method::Dense,
            () if self.folder.lists(MARKER)? => Method::Sparse,
            () => options.method,
        };
        work(
            &Steps { directory: self, outputs, sides, identity: OnceCell::new(), lacking: Cell::new(None) },
            &options.method(method),
        )
    }

    /// Deletes the files of the run, and the directory too if the run made it.
    ///
    /// # Errors
    /// If they cannot be deleted.
    pub fn clear(&mut self) -> Result<()> {
        self.runs.get_mut().drain(..).try_for_each(|mut run| run.clear())?;
        self.parts.drain(..).try_for_each(|mut part| part.clear())?;
        if self.lock.get().is_some() {
            step_files::delete_all(&self.folder)?;
            self.folder.clear()?;
            self.lock.take();
        }
        Ok(())
    }

    fn eliminate(
        &self,
        computation: &Computation,
        path: &Path,
        a: &mut dyn RowStream,
        goal: Goal,
    ) -> Result<Outcome> {
        let madds = goal.madds(a.rows(), a.cols());
        let prepare =
            |options: &Options| RunDirectory::prepare_in(Folder::new(path)?, a, goal, self.memory, options);
        let mut run = computation.delegate(0.0, prepare)?;
        computation.expect_only(madds);
        computation.delegate(madds, |options| run.run(self.memory, options))?;
        let outcome = run.echelon()?.0;
        self.runs.borrow_mut().push(run);
        Ok(outcome)
    }
}

impl Steps<'_> {
    fn claim(&self) -> Result<&Folder> {
        self.directory.claim(self.identity.get())
    }
}

impl Disk for Steps<'_> {
    fn memory(&self) -> Option<u64> {
        self.directory.memory
    }

    fn lacks(&self, bytes: u128) {
        self.lacking.set(Some(bytes));
    }

    fn begin(&self, a: &SparseMatrix) -> Result<()> {
        let a = Held::Sparse(a.clone());
        self.identity.get_or_init(|| Identity::new([&a].into_iter().chain(&self.sides), self.outputs));
        if self.directory.folder.lists(MARKER)? {
            self.claim()?;
        }
        Ok(())
    }

    fn settle(&self, name: &str, choices: &Choices) -> Result<Option<Choices>> {
        let folder = self.claim()?;
        let earlier = step_files::read_pivots(folder, name)?;
        if earlier.is_none() {
            step_files::write_pivots(folder, name, choices)?;
        }
        Ok(earlier)
    }

    fn echelonize(
        &self,
        computation: &Computation,
        name: &str,
        a: &mut dyn RowStream,
        goal: Goal,
    ) -> Result<Outcome> {
        self.directory.eliminate(computation, &step_files::run_path(self.claim()?, name), a, goal)
    }

    fn echelonize_whole(
        &self,
        computation: &Computation,
        a: &mut dyn RowStream,
        goal: Goal,
    ) -> Result<Outcome> {
        let WorkDirectory { folder, .. } = self.directory;
        let outcome = match folder.lists(MARKER)? {
            true => self.echelonize(computation, WHOLE, a, goal),
            false => self.directory.eliminate(computation, folder.path(), a, goal),
        };
        outcome.map_err(|error| match self.lacking.get() {
            Some(bytes) if error.kind() == ErrorKind::OutOfMemory => error.with_advice(&format!(
                "or give it {} or more, to hold the result of its sparse phase",
                size(bytes)
            )),
            _ => error,
        })
    }
}
