//! What a subcommand has to provide.

use std::path::Path;

use pge::Result;

use crate::{report::Report, run::Run};

/// The arguments of a subcommand, which know how to carry it out.
pub trait Subcommand {
    /// The files that it reads.
    fn inputs(&self) -> Vec<&Path>;

    /// The files that it writes.
    fn outputs(&self) -> Vec<&Path> {
        Vec::new()
    }

    /// Whether it takes `--work-dir`.
    fn runs_on_disk(&self) -> bool {
        false
    }

    /// Does the work. A subcommand that prints for itself has no report.
    fn run(&self, run: &Run) -> Result<Option<Report>>;
}
