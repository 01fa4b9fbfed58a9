//! `pge module`: the MeatAxe. Each of its subcommands has its arguments and its work in a file.

mod chop;
mod collisions;
mod constructions;
mod decompose;
mod factors;
mod hom;
mod layers;
mod pair;
mod questions;
mod submodules;

use std::path::Path;

use clap::Parser;
use pge::Result;

use crate::{args::Purpose, report::Report, run::Run, subcommand::Subcommand};

const HELP: &str = "\
A module M is a stem, whose generators are the files M.1, M.2, ... or M.m1, M.m2, ..., or else files joined by commas.
They are in any format, and may be permutations. They act on rows from the right.

Examples:
  pge random --field 3 --rows 6 --cols 6 -o m.1
  pge random --field 3 --rows 6 --cols 6 -o m.2
  pge module tensor m m -o square
  pge module chop square -o factors";

/// Chop, decompose, compare and build modules
#[derive(Parser)]
#[command(name = "module", after_help = HELP)]
pub enum Module {
    Chop(chop::Chop),
    Irreducible(questions::Irreducible),
    Isomorphic(questions::Isomorphic),
    Hom(hom::Hom),
    Forms(hom::Forms),
    /// Print the layers of the socle series, the socle first
    Socle(layers::Layers<false>),
    /// Print the layers of the radical series, the head first
    Radical(layers::Layers<true>),
    Decompose(decompose::Decompose),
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
            Self::Hom(chosen) => chosen,
            Self::Forms(chosen) => chosen,
            Self::Socle(chosen) => chosen,
            Self::Radical(chosen) => chosen,
            Self::Decompose(chosen) => chosen,
            Self::Split(chosen) => chosen,
            Self::Standard(chosen) => chosen,
            Self::Tensor(chosen) => chosen,
            Self::Dual(chosen) => chosen,
            Self::Sym(chosen) => chosen,
            Self::Ext(chosen) => chosen,
            Self::Over(chosen) => chosen,
        }
    }

    /// The outputs that are stems.
    fn stems(&self) -> Vec<&Path> {
        match self {
            Self::Split(split) => split.stems(),
            Self::Standard(standard) => Vec::from_iter(standard.output.as_deref()),
            Self::Tensor(_) | Self::Dual(_) | Self::Sym(_) | Self::Ext(_) | Self::Over(_) => self.outputs(),
            _ => Vec::new(),
        }
    }

    /// The output that is a directory of modules.
    fn folder(&self) -> Option<&Path> {
        match self {
            Self::Chop(chop::Chop { request }) | Self::Decompose(decompose::Decompose { request }) => {
                request.output.as_deref()
            }
            _ => None,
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
        let names = collisions::Names {
            inputs: self.inputs(),
            outputs: self.outputs(),
            stems: self.stems(),
            folder: self.folder(),
            trace: run.shared.trace.as_deref(),
        };
        if let Err(message) = names.check() {
            run.usage(&message);
        }
        self.chosen().run(run)
    }
}
