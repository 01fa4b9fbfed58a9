//! The progress bar. It shows only on a terminal, and only when a run takes a while.

use std::{
    io::{self, IsTerminal},
    time::{Duration, Instant},
};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use pge::{Field, Matrix, PendingRows, Result, RowStream, SparseMatrix};

/// A run that is over by now never shows a bar.
const DELAY: Duration = Duration::from_millis(250);
const STEPS: u64 = 100_000;

#[derive(Clone)]
pub struct Progress {
    bar: Option<ProgressBar>,
    start: Instant,
}

impl Progress {
    pub fn new(wanted: bool) -> Self {
        let bar = (wanted && io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template("{msg:9} [{wide_bar}] {percent:>3}%, {eta:>3} left");
            ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::stderr_with_hz(10))
                .with_style(style.expect("the template is valid").progress_chars("=> "))
        });
        Self { bar, start: Instant::now() }
    }

    /// Shows how much of a stage is done. A new stage starts a new estimate of the time left.
    pub fn show(&self, stage: &'static str, fraction: f64) {
        let Some(bar) = &self.bar else { return };
        if fraction == 0.0 || self.start.elapsed() < DELAY || bar.is_finished() {
            return;
        }
        let position = (fraction * STEPS as f64) as u64;
        // Computing starts while the input is read, and the bar stays with that until it ends.
        if bar.message() == "reading" && stage == "computing" && bar.position() < STEPS {
            return;
        }
        if bar.message() != stage || position < bar.position() {
            bar.set_message(stage);
            bar.set_position(position);
            bar.reset_eta();
        }
        bar.set_position(position);
    }

    /// Removes the bar for good.
    pub fn clear(&self) {
        if let Some(bar) = &self.bar {
            bar.finish_and_clear();
        }
    }

    /// The same rows, shown as a stage as they pass.
    pub fn watch<S: RowStream>(&self, stage: &'static str, stream: S) -> Watched<S> {
        Watched { stream, stage, passed: 0, progress: self.clone() }
    }
}

pub struct Watched<S> {
    pub stream: S,
    stage: &'static str,
    passed: usize,
    progress: Progress,
}

impl<S: RowStream> RowStream for Watched<S> {
    fn field(&self) -> &Field {
        self.stream.field()
    }

    fn rows(&self) -> usize {
        self.stream.rows()
    }

    fn cols(&self) -> usize {
        self.stream.cols()
    }

    fn next_rows(&mut self, count: usize) -> Result<Matrix> {
        self.stream.next_rows(count).inspect(|_| self.pass(count))
    }

    fn start_rows(&mut self, count: usize) -> Result<PendingRows> {
        self.stream.start_rows(count).inspect(|_| self.pass(count))
    }

    fn sparse(&mut self) -> Result<Option<SparseMatrix>> {
        self.stream.sparse()
    }

    fn label(&self) -> Option<&str> {
        self.stream.label()
    }
}

impl<S: RowStream> Watched<S> {
    fn pass(&mut self, count: usize) {
        self.passed += count;
        self.progress.show(self.stage, self.passed as f64 / self.rows().max(1) as f64);
    }
}
