//! One run of the command: the options, the inputs and the outputs that a subcommand works with.

use std::{
    cell::{Cell, RefCell},
    io::{self, IsTerminal},
    ops::ControlFlow,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Instant,
};

use clap::Command;
use pge::{
    Error, ErrorKind, Field, Matrix, Method, Options, Result, RowStream, SparseMatrix, Trace, WorkDirectory,
    formats::{Format, ReadOptions, Reader},
};

use crate::{
    args::Shared,
    interrupt,
    outputs::{self, Sink, Target, is_standard},
    progress::{Progress, Watched},
    report::{self, Report},
    usage,
};

pub type Input = Watched<Reader>;

pub struct Run<'a> {
    pub shared: &'a Shared,
    pub options: Options<'a>,
    pub trace: Option<&'a Trace>,
    pub progress: &'a Progress,
    /// Gives all that `pge` accepts, with its help.
    pub definition: fn() -> Command,
    stdout_is_taken: AtomicBool,
    /// What to tell the user if the run succeeds. One that fails says only why.
    warnings: RefCell<Vec<String>>,
}

/// The options for reading and writing, whose streams show their own progress.
pub fn plain_options<'a>(shared: &Shared, trace: Option<&'a Trace>) -> Options<'a> {
    let options = Options::new()
        .threads(shared.threads.unwrap_or(0))
        .block_size(shared.block_size.unwrap_or(0))
        .method(shared.method.unwrap_or_default());
    if let Some(trace) = trace { options.trace(trace) } else { options }
}

/// Sets up a run, does its work, and then writes the trace and the report.
pub fn run(
    definition: fn() -> Command,
    shared: &Shared,
    warnings: Vec<String>,
    work: impl FnOnce(&Run) -> Result<Option<Report>>,
) -> Result<()> {
    let (start, progress) = (Instant::now(), Progress::new(!shared.quiet));
    // If no thread can start, the signals keep their default effect.
    let _ = interrupt::watch(progress.clone());
    let callback = |fraction| {
        progress.show("computing", fraction);
        ControlFlow::Continue(())
    };
    let trace = Trace::new();
    let trace_file = shared.trace.as_deref().map(Sink::open).transpose()?;
    let wanted_trace = trace_file.is_some().then_some(&trace);
    let tally = Cell::default();
    let run = Run {
        shared,
        options: plain_options(shared, wanted_trace).progress(&callback).tally(&tally),
        trace: wanted_trace,
        progress: &progress,
        definition,
        stdout_is_taken: trace_file.as_ref().is_some_and(Sink::is_stdout).into(),
        warnings: warnings.into(),
    };
    let report = work(&run);
    progress.clear();
    let report = report?.map(|report| report.phases(tally.get()));
    if let Some(mut file) = trace_file {
        file.write_with(|out| trace.write(out))?;
        outputs::commit([file])?;
    }
    let warnings = run.warnings.take();
    match report {
        Some(report) => report.print(shared, start.elapsed(), run.stdout_is_taken.into_inner(), &warnings)?,
        None => report::warn(&warnings),
    }
    Ok(())
}

impl Run<'_> {
    /// Ends the command for wrong usage.
    pub fn usage(&self, message: &str) -> ! {
        usage::refuse((self.definition)(), message)
    }

    /// Tells the user something, if the run succeeds.
    pub fn warn(&self, warning: String) {
        if !self.warnings.borrow().contains(&warning) {
            self.warnings.borrow_mut().push(warning);
        }
    }

    /// Opens an input as the flags say.
    pub fn open(&self, path: &Path) -> Result<Input> {
        self.open_with(path, &self.shared.read_options())
    }

    /// Opens a further input, which is over a field unless it names another.
    pub fn open_beside(&self, path: &Path, field: &Field) -> Result<Input> {
        self.open_with(path, &self.shared.read_options().fallback_field(field))
    }

    pub fn open_with(&self, path: &Path, options: &ReadOptions) -> Result<Input> {
        let reader = if is_standard(path) {
            Reader::new(io::stdin(), "standard input", options)?
        } else {
            Reader::open(path, options)?
        };
        self.warnings.borrow_mut().extend_from_slice(reader.remarks());
        Ok(self.progress.watch("reading", reader))
    }

    /// Reads all of an input.
    pub fn load(&self, mut input: Input) -> Result<Matrix> {
        Matrix::from_stream_with(&mut input, &plain_options(self.shared, self.trace))
    }

    /// The matrix of an input that is held sparse, unless the dense method was asked for.
    pub fn sparse(&self, input: &mut Input) -> Result<Option<SparseMatrix>> {
        if self.shared.method == Some(Method::Dense) { Ok(None) } else { input.sparse() }
    }

    /// Runs `work` with the directory of `--work-dir` if there is one, and clears that once there is an answer.
    pub fn with_directory<R>(&self, work: impl FnOnce(Option<&mut WorkDirectory>) -> Result<R>) -> Result<R> {
        WorkDirectory::lend(self.shared.work_dir.as_deref(), self.shared.memory, work)
    }

    /// Opens an output for a matrix over a field. Call it before computing.
    pub fn create(&self, path: &Path, fallback: Format, field: &Field) -> Result<Target> {
        let target = Target::create(path, self.shared.format, fallback, field)?;
        self.stdout_is_taken.fetch_or(target.sink.is_stdout(), Relaxed);
        if matches!(target.format, Format::Csv | Format::Npy) && !field.is_conway() {
            let (format, polynomial) = (target.format, field.polynomial_text());
            self.warn(format!(
                "{format} does not record the polynomial; read it with --polynomial '{polynomial}'"
            ));
        }
        // The run directory is deleted in favour of the outputs.
        Ok(if self.shared.work_dir.is_some() { target.durable() } else { target })
    }

    /// Opens an output that is like an input, unless its name or the flags say otherwise.
    pub fn create_like(&self, path: &Path, input: &Input) -> Result<Target> {
        self.create(path, outputs::format_like(input.stream.format()), input.field())
    }

    /// Writes the only output, and reports its field and shape.
    pub fn save(&self, target: Target, matrix: impl RowStream) -> Result<Report> {
        let report = Report::about(&matrix);
        outputs::commit([self.write(target, matrix)?]).map(|()| report)
    }

    /// Writes one of several outputs, which is then ready to be committed.
    pub fn write(&self, mut target: Target, matrix: impl RowStream) -> Result<Sink> {
        self.make_way_for(&target);
        target.write(&mut self.progress.watch("writing", matrix), &plain_options(self.shared, self.trace))?;
        Ok(target.sink)
    }

    /// Removes the bar if an output is about to appear on the same terminal.
    pub fn make_way_for(&self, target: &Target) {
        if target.sink.is_stdout() && io::stdout().is_terminal() {
            self.progress.clear();
        }
    }
}

/// The error for inputs that do not fit the subcommand or each other.
pub fn invalid(message: impl Into<String>) -> Error {
    Error::new(ErrorKind::InvalidArgument, message.into())
}

/// The seed that was given, or a new one.
pub fn seed(given: Option<u64>) -> u64 {
    use std::hash::{BuildHasher, RandomState};
    // 53 bits survive every reader of JSON.
    given.unwrap_or_else(|| RandomState::new().hash_one(0) >> 11)
}
