//! One run of the command: its options, its inputs and outputs, and the choice of subcommand.

use std::{
    io::{self, IsTerminal, Write},
    ops::ControlFlow,
    path::Path,
    sync::atomic::{AtomicBool, Ordering::Relaxed},
    time::Instant,
};

use clap::CommandFactory;
use pge::{
    Field, Matrix, Options, Result, RowStream, Trace,
    formats::{Format, ReadOptions, Reader},
};

use crate::{
    algebra,
    args::{Cli, Command, Shared, usage},
    eliminate, interrupt,
    outputs::{self, Sink, Target, is_standard},
    progress::{Progress, Watched},
    report::Report,
    subcommands::{info, plot, verify},
    terminal,
};

pub type Input = Watched<Reader>;

pub struct Run<'a> {
    pub shared: &'a Shared,
    pub options: Options<'a>,
    pub progress: &'a Progress,
    stdout_is_taken: AtomicBool,
}

/// The options of every computation.
fn options<'a>(shared: &Shared, progress: pge::Progress<'a>) -> Options<'a> {
    Options::new()
        .threads(shared.threads.unwrap_or(0))
        .block_size(shared.block_size.unwrap_or(0))
        .progress(progress)
}

pub fn run(Cli { command, shared }: &Cli) -> Result<()> {
    if command.inputs().into_iter().filter(|path| is_standard(path)).count() > 1 {
        usage("only one input can be standard input");
    }
    outputs::check_distinct(command, shared.trace.as_deref());
    if shared.memory.is_some() && shared.work_dir.is_none() {
        usage("--memory needs --work-dir, a directory for the blocks that do not fit");
    }
    if shared.work_dir.is_some() && !command.runs_on_disk() {
        usage("this subcommand cannot run on disk; echelonize, rank, profiles, nullspace and invert can");
    }
    let (start, progress) = (Instant::now(), Progress::new(!shared.quiet));
    // If no thread can start, the signals keep their default effect.
    let _ = interrupt::watch(progress.clone());
    let callback = |fraction| {
        progress.show("computing", fraction);
        ControlFlow::Continue(())
    };
    let trace = Trace::new();
    let trace_file = shared.trace.as_deref().map(Sink::open).transpose()?;
    let options = options(shared, &callback);
    let run = Run {
        shared,
        options: if trace_file.is_some() { options.trace(&trace) } else { options },
        progress: &progress,
        stdout_is_taken: trace_file.as_ref().is_some_and(Sink::is_stdout).into(),
    };
    let report = run.subcommand(command);
    progress.clear();
    let report = report?;
    if let Some(mut file) = trace_file {
        file.write_with(|out| trace.write(out))?;
        outputs::commit([file])?;
    }
    report.map_or(Ok(()), |report| report.print(shared, start.elapsed(), run.stdout_is_taken.into_inner()))
}

fn completions(shell: clap_complete::Shell) -> Result<()> {
    // The generator panics if it cannot write.
    let (mut script, mut out) = (Vec::new(), terminal::stdout());
    clap_complete::generate(shell, &mut Cli::command(), "pge", &mut script);
    Ok(out.write_all(&script).and_then(|()| out.flush())?)
}

impl Run<'_> {
    fn subcommand(&self, command: &Command) -> Result<Option<Report>> {
        let report = match command {
            Command::Echelonize { input, files } => eliminate::echelonize(self, input, files),
            Command::Rank { input } => eliminate::rank(self, input),
            Command::Profiles { input } => eliminate::profiles(self, input),
            Command::Nullspace { input, side, out } => eliminate::nullspace(self, input, side, &out.output),
            Command::Invert { input, out } => eliminate::invert(self, input, &out.output),
            Command::Solve { a, b, side, out } => algebra::solve(self, a, b, side, &out.output),
            Command::Det { input } => algebra::det(self, input),
            Command::Mul { a, b, add, out } => algebra::mul(self, a, b, add.as_deref(), &out.output),
            Command::Transpose { input, out } => algebra::transpose(self, input, &out.output),
            Command::Verify { input, files, seed } => verify::verify(self, input, files, *seed),
            Command::Random(random) => algebra::random(self, random),
            Command::Convert { input, out } => algebra::convert(self, input, &out.output),
            Command::Info { files } => return info::info(self, files).map(|()| None),
            Command::Plot { input, out } => return plot::plot(input, &out.output).map(|()| None),
            Command::Completions { shell } => return completions(*shell).map(|()| None),
        };
        report.map(Some)
    }

    /// Opens an input as the flags say.
    pub fn open(&self, path: &Path) -> Result<Input> {
        self.open_with(path, &self.shared.read_options())
    }

    /// Opens a further input, which is over the field of the first unless it names another.
    pub fn open_beside(&self, path: &Path, first: &Input) -> Result<Input> {
        self.open_with(path, &self.shared.read_options().fallback_field(first.field()))
    }

    pub fn open_with(&self, path: &Path, options: &ReadOptions) -> Result<Input> {
        let reader = if is_standard(path) {
            Reader::new(io::stdin(), "standard input", options)?
        } else {
            Reader::open(path, options)?
        };
        Ok(self.progress.watch("reading", reader))
    }

    /// Opens an output for a matrix over a field. Call it before computing.
    pub fn create(&self, path: &Path, fallback: Format, field: &Field) -> Result<Target> {
        let target = Target::create(path, self.shared.format, fallback, field)?;
        self.stdout_is_taken.fetch_or(target.sink.is_stdout(), Relaxed);
        Ok(target)
    }

    /// Opens an output that is like an input, unless its name or the flags say otherwise.
    pub fn create_like(&self, path: &Path, input: &Input) -> Result<Target> {
        self.create(path, input.stream.format(), input.field())
    }

    /// Writes the only output, and reports its field and shape.
    pub fn save(&self, mut target: Target, matrix: impl RowStream) -> Result<Report> {
        self.make_way_for(&target);
        let mut matrix = self.progress.watch("writing", matrix);
        target.write(&mut matrix, self.options.threads_in_use()?)?;
        outputs::commit([target.sink])?;
        Ok(Report::about(&matrix))
    }

    /// Removes the bar if an output is about to appear on the same terminal.
    pub fn make_way_for(&self, target: &Target) {
        if target.sink.is_stdout() && io::stdout().is_terminal() {
            self.progress.clear();
        }
    }
}

pub fn load(mut input: Input) -> Result<Matrix> {
    Matrix::from_stream(&mut input)
}

/// The seed that was given, or a new one.
pub fn seed(given: Option<u64>) -> u64 {
    use std::hash::{BuildHasher, RandomState};
    // 53 bits survive every reader of JSON.
    given.unwrap_or_else(|| RandomState::new().hash_one(0) >> 11)
}
