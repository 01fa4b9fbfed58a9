//! `pge nullspace`: a basis of the left or right null space.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Output, Result, SparseMatrix};

use crate::{
    args::{Out, Side},
    eliminate::{Eliminated, eliminate},
    parts::Part,
    report::Report,
    run::Run,
    subcommand::Subcommand,
};

const HELP: &str = "\
The left null space is written as the rows of N with N A = 0, and the right one as the columns of N with A N = 0.

Examples:
  pge nullspace a.m64 -o n.m64
  pge nullspace table.csv --field 7 --right
  pge nullspace edges.sms --field 3 --sparse-basis -o cycles.sms";

/// Write a basis of the left or right null space
#[derive(Parser)]
#[command(name = "nullspace", after_help = HELP)]
pub struct Nullspace {
    /// The matrix A
    #[arg(value_name = "IN")]
    input: PathBuf,
    #[command(flatten)]
    side: Side,
    /// Write a basis with few entries, in place of the one in echelon form
    #[arg(long)]
    sparse_basis: bool,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Nullspace {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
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
        if self.sparse_basis {
            return self.write_sparse_basis(run).map(Some);
        }
        let output = if self.side.right { Output::RightNullspace } else { Output::LeftNullspace };
        let Eliminated { report, answer, shape: [rows, cols] } =
            eliminate(run, &self.input, &[(Part::Matrix(output), &self.out.output)])?;
        Ok(Some(report.fact("nullity", if self.side.right { cols } else { rows } - answer.rank())))
    }
}

impl Nullspace {
    fn write_sparse_basis(&self, run: &Run) -> Result<Report> {
        if run.shared.work_dir.is_some() {
            run.usage("--sparse-basis works in memory; leave out --work-dir");
        }
        let mut input = run.open(&self.input)?;
        let target = run.create_like(&self.out.output, &input)?;
        let a = SparseMatrix::from_stream_with(&mut input, &run.options)?;
        let (basis, lines) = match self.side.right {
            true => (a.right_null_basis(&run.options)?, a.cols()),
            false => (a.left_null_basis(&run.options)?, a.rows()),
        };
        let nullity = if self.side.right { basis.cols() } else { basis.rows() };
        run.save(target, basis.stream())?;
        let report = Report::about(&input).fact("rank", lines - nullity).fact("nullity", nullity);
        Ok(report.fact("entries", basis.entries().len()))
    }
}
