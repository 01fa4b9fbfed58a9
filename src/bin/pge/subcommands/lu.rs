//! `pge lu`: the factorisation A = L U.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Result, RowStream};

use crate::{outputs, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
A is m x n of rank r. U is its semi-echelon form, r x n, and L is m x r. With --json, the report has the pivots.

Examples:
  pge lu a.m64 --lower l.m64 --upper u.m64";

/// Factorise A = L U, with U in semi-echelon form
#[derive(Parser)]
#[command(name = "lu", after_help = HELP)]
pub struct Lu {
    /// The matrix A
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// Where to write L
    #[arg(long, value_name = "F")]
    lower: Option<PathBuf>,
    /// Where to write U
    #[arg(long, value_name = "F")]
    upper: Option<PathBuf>,
}

impl Subcommand for Lu {
    fn inputs(&self) -> Vec<&Path> {
        vec![&self.input]
    }

    fn outputs(&self) -> Vec<&Path> {
        self.lower.iter().chain(&self.upper).map(PathBuf::as_path).collect()
    }

    fn eliminates(&self) -> bool {
        false
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let a = run.open(&self.input)?;
        let create = |path: &Option<PathBuf>| path.as_ref().map(|path| run.create_like(path, &a)).transpose();
        let (mut targets, report) = ([create(&self.lower)?, create(&self.upper)?], Report::about(&a));
        // The triangles of zeros take next to no room in Meataxe64's files.
        let half = a.rows().min(a.cols()) / 2;
        let shapes = targets.iter_mut().zip([[a.rows() - half, 2 * half], [2 * half, a.cols() - half]]);
        let shapes = shapes.filter_map(|(target, shape)| Some((target.as_mut()?, shape))).collect();
        let lu = outputs::reserving(shapes, &run.options, || pge::lu(&run.load(a)?, &run.options))?;
        let mut sinks = Vec::new();
        for (target, factor) in targets.into_iter().zip([lu.lower(), lu.upper()]) {
            sinks.extend(target.map(|target| run.write(target, factor.stream())).transpose()?);
        }
        outputs::commit(sinks)?;
        let report = report.fact("rank", lu.rank()).positions("pivot_rows", lu.pivot_rows());
        Ok(Some(report.detail("pivot_cols", lu.pivot_cols())))
    }
}
