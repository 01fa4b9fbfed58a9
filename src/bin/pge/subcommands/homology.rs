//! `pge homology`: a null space modulo a row space.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Result, RowStream};

use crate::{args::Out, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
A B must be zero. For two boundary maps, the number of rows is a Betti number. For a CSS code, with the X checks as \
the rows of A and the Z checks as the columns of B, the rows are the logical X operators.

Examples:
  pge homology triangles.sms edges.sms --field 3 -o cycles.sms";

/// Write rows that are a basis of B's left null space modulo A's row space
#[derive(Parser)]
#[command(name = "homology", after_help = HELP)]
pub struct Homology {
    /// The matrix whose rows count as zero
    a: PathBuf,
    /// The matrix whose left null space holds them
    b: PathBuf,
    #[command(flatten)]
    out: Out,
}

impl Subcommand for Homology {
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
        let mut b = run.open_beside(&self.b, a.field())?;
        let target = run.create_like(&self.out.output, &a)?;
        run.with_directory(|directory| {
            let classes = match directory {
                Some(directory) => directory.homology(&mut a, &mut b, &run.options),
                None => pge::homology(&mut a, &mut b, &run.options),
            }?;
            let dimension = classes.rows();
            Ok(Some(run.save(target, classes)?.fact("dimension", dimension)))
        })
    }
}
