//! Requests that are answered on disk.
//!
//! A matrix that gets no sparse phase has its run in the directory itself. Otherwise each dense remainder has a run
//! in a directory below that, beside a file with the pivots that led to it. `docs/large-matrices.md` gives the format.

use std::{
    cell::{OnceCell, RefCell},
    path::Path,
};

use super::{
    RunDirectory,
    folder::{Folder, Lock, MANIFEST},
    sparse_files::{self, Identity, MARKER, WHOLE},
};
use crate::{
    Answer, Method, Options, Request, Result, RowStream, SparseMatrix,
    call::Computation,
    chief::{Goal, Input, Outcome},
    sparse::{Choices, Disk, Wanted},
};

/// A directory in which a [`Request`] is answered with little memory, and resumed after a crash.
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
    /// That of the directory itself, once it has sparse steps.
    lock: OnceCell<Lock>,
    runs: RefCell<Vec<RunDirectory>>,
}

/// The directory, while it answers one request.
struct Steps<'a> {
    directory: &'a WorkDirectory,
    wanted: Wanted,
    /// That of the matrix, once it has got a sparse phase.
    identity: OnceCell<Identity>,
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
        })
    }

    /// What [`Request::run`] gives. Its matrices may stay on disk, and can be read until the directory is cleared.
    ///
    /// # Errors
    /// As there, and as for [`RunDirectory::prepare`] and [`RunDirectory::run`].
    pub fn run(&mut self, request: &Request, a: &mut dyn RowStream, options: &Options) -> Result<Answer> {
        let (madds, wanted) = (request.madds(a.rows(), a.cols())?, request.wanted);
        self.runs.get_mut().clear();
        // A run goes on as it began.
        let method = match () {
            () if self.folder.lists(MANIFEST)? => Method::Dense,
            () if self.folder.lists(MARKER)? => Method::Sparse,
            () => options.method,
        };
        let steps = Steps { directory: self, wanted, identity: OnceCell::new() };
        Computation::run(&options.method(method), madds, |computation| {
            computation.answer_with(Input::Stream(a), wanted, Some(&steps), |input| match input {
                Input::Stream(a) => steps.whole(computation, a),
                _ => unreachable!("a stream stays one"),
            })
        })
    }

    /// Deletes the files of the run, and the directory too if the run made it.
    ///
    /// # Errors
    /// If they cannot be deleted.
    pub fn clear(&mut self) -> Result<()> {
        self.runs.get_mut().drain(..).try_for_each(|mut run| run.clear())?;
        if self.lock.get().is_some() {
            sparse_files::delete_all(&self.folder)?;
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
    /// Takes the directory for sparse steps, unless it has those of another run.
    fn claim(&self) -> Result<&Folder> {
        let WorkDirectory { folder, lock, .. } = self.directory;
        if lock.get().is_none() {
            let claimed = folder.claim_with(sparse_files::is_own)?;
            sparse_files::mark(folder, self.identity.get())?;
            folder.sweep(false)?;
            lock.get_or_init(|| claimed);
        }
        Ok(folder)
    }

    fn whole(&self, computation: &Computation, a: &mut dyn RowStream) -> Result<Outcome> {
        let WorkDirectory { folder, .. } = self.directory;
        if folder.lists(MARKER)? {
            return self.echelonize(computation, WHOLE, a, self.wanted.goal);
        }
        self.directory.eliminate(computation, folder.path(), a, self.wanted.goal)
    }
}

impl Disk for Steps<'_> {
    fn memory(&self) -> Option<u64> {
        self.directory.memory
    }

    fn begin(&self, a: &SparseMatrix) -> Result<()> {
        self.identity.get_or_init(|| Identity::new(a, self.wanted));
        if self.directory.folder.lists(MARKER)? {
            sparse_files::mark(self.claim()?, self.identity.get())?;
        }
        Ok(())
    }

    fn settle(&self, name: &str, choices: &Choices) -> Result<Option<Choices>> {
        let folder = self.claim()?;
        let earlier = sparse_files::read_pivots(folder, name)?;
        if earlier.is_none() {
            sparse_files::write_pivots(folder, name, choices)?;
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
        self.directory.eliminate(computation, &sparse_files::run_path(self.claim()?, name), a, goal)
    }
}
