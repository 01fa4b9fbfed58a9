//! `pge solve`: one solution of a linear system.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Matrix, Result, RowStream};

use crate::{
    args::{Out, Side},
    report::Report,
    run::{Input, Run},
    subcommand::Subcommand,
};

const HELP: &str = "\
If there is no solution, the exit status is 1.

Examples:
  pge solve a.m64 b.m64 -o x.m64
  pge solve a.m64 b.m64 --right -o x.m64";

/// Write a solution X of X A = B, or of A X = B
#[derive(Parser)]
#[command(name = "solve", after_help = HELP)]
pub struct Solve {
    /// The matrix of the system
    a: PathBuf,
    /// Its right-hand side
    b: PathBuf,
    #[command(flatten)]
    side: Side,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Solve {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.a, &self.b]
    }

    fn outputs(&self) -> Vec<&Path> {
        vec![&self.out.output]
    }

    fn runs_on_disk(&self) -> bool {
        true
    }

    fn has_sparse_method(&self) -> bool {
        true
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let mut a = run.open(&self.a)?;
        let b = run.open_beside(&self.b, a.field())?;
        let mut target = run.create_like(&self.out.output, &a)?;
        let shape = if self.side.right { [a.cols(), b.cols()] } else { [b.rows(), a.rows()] };
        run.with_directory(|directory| {
            let x = match (directory, self.side.right) {
                (Some(directory), true) => directory.solve_right(&mut a, &run.load(b)?, &run.options),
                (Some(directory), false) => directory.solve_left(&mut a, &run.load(b)?, &run.options),
                (None, _) => target.reserving(shape, &run.options, || self.solve_in_memory(run, a, b)),
            }?;
            run.save(target, x.stream()).map(Some)
        })
    }
}

impl Solve {
    fn solve_in_memory(&self, run: &Run, mut a: Input, b: Input) -> Result<Matrix> {
        match (run.sparse(&mut a)?, self.side.right) {
            (Some(a), true) => a.solve_right(&run.load(b)?, &run.options),
            (Some(a), false) => a.solve_left(&run.load(b)?, &run.options),
            (None, true) => pge::solve_right(&run.load(a)?, &run.load(b)?, &run.options),
            (None, false) => pge::solve_left(&run.load(a)?, &run.load(b)?, &run.options),
        }
    }
}
