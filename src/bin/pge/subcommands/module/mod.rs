//! `pge module`: the MeatAxe. Each of its subcommands has its arguments and its work in a file.

mod chop;
mod constructions;
mod questions;
mod submodules;

use std::path::Path;

use clap::Parser;
use pge::Result;

use crate::{args::Purpose, modules, outputs::resolved, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
A module M is a stem, whose generators are the files M.1, M.2, ... or M.m1, M.m2, ..., or else files joined by commas.
They are in any format, and may be permutations. They act on rows from the right.

Examples:
  pge random --field 3 --rows 6 --cols 6 -o m.1
  pge random --field 3 --rows 6 --cols 6 -o m.2
  pge module tensor m m -o square
  pge module chop square -o factors";

/// Chop, split, compare and build modules
#[derive(Parser)]
#[command(name = "module", after_help = HELP)]
pub enum Module {
    Chop(chop::Chop),
    Irreducible(questions::Irreducible),
    Isomorphic(questions::Isomorphic),
    Split(submodules::Split),
    Standard(submodules::Standard),
    Tensor(constructions::Tensor),
    /// Write the dual module of a group: the transposed inverses
    Dual(constructions::Dual),
    /// Write a symmetric power, in the basis of the monomials
    Sym(constructions::Power<false>),
    /// Write an exterior power
    Ext(constructions::Power<true>),
    Over(constructions::Over),
}

impl Module {
    fn chosen(&self) -> &dyn Subcommand {
        match self {
            Self::Chop(chosen) => chosen,
            Self::Irreducible(chosen) => chosen,
            Self::Isomorphic(chosen) => chosen,
            Self::Split(chosen) => chosen,
            Self::Standard(chosen) => chosen,
            Self::Tensor(chosen) => chosen,
            Self::Dual(chosen) => chosen,
            Self::Sym(chosen) => chosen,
            Self::Ext(chosen) => chosen,
            Self::Over(chosen) => chosen,
        }
    }
}

impl Subcommand for Module {
    fn inputs(&self) -> Vec<&Path> {
        self.chosen().inputs()
    }

    fn outputs(&self) -> Vec<&Path> {
        self.chosen().outputs()
    }

    fn runs_on_disk(&self) -> bool {
        self.chosen().runs_on_disk()
    }

    fn uses(&self, purpose: Purpose) -> bool {
        purpose != Purpose::Eliminating && self.chosen().uses(purpose)
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        let files =
            Vec::from_iter(self.outputs().into_iter().chain(run.shared.trace.as_deref()).map(resolved));
        for file in &files {
            // The stem of a factor lies in the directory of a chop.
            let stem = modules::stem_of(file);
            let owner = stem
                .iter()
                .flat_map(|stem| stem.ancestors().take(2))
                .find(|owner| files.iter().any(|other| other == owner));
            if let Some(owner) = owner {
                run.usage(&format!(
                    "'{}' would count as a generator in '{}'",
                    file.display(),
                    owner.display()
                ));
            }
            if run.shared.work_dir.as_ref().is_some_and(|folder| file.starts_with(resolved(folder))) {
                run.usage("the outputs must be outside the directory of --work-dir");
            }
        }
        self.chosen().run(run)
    }
}
