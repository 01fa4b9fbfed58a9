//! The command line as a whole: a subcommand, and the options that all of them share.

use clap::{Args, Command, FromArgMatches};

use crate::{
    args::Shared,
    outputs::{self, is_standard},
    subcommand::Subcommand,
    subcommands::{Entry, SUBCOMMANDS},
    usage,
};

const HELP: &str = "\
Examples:
  pge random --field 9 --rows 1000 --cols 1200 -o a.m64
  pge echelonize a.m64 --rref r.m64 --trafo t.m64
  pge verify a.m64 --rref r.m64 --trafo t.m64
  pge rank table.csv --field 7

A file named '-' is standard input or output.
Exit status: 0 done, 1 refused or failed, 2 wrong usage.";

pub struct Cli {
    pub subcommand: Box<dyn Subcommand>,
    pub shared: Shared,
    /// One for each flag that the subcommand has no use for.
    pub warnings: Vec<String>,
}

/// All that `pge` accepts, with its help.
pub fn definition() -> Command {
    definition_of(SUBCOMMANDS)
}

fn definition_of(subcommands: &[Entry]) -> Command {
    let pge = Command::new("pge")
        .about("Parallel Gaussian elimination over finite fields")
        .version(env!("CARGO_PKG_VERSION"))
        .after_help(HELP)
        .max_term_width(120)
        .subcommands(subcommands.iter().map(|entry| (entry.define)()))
        .subcommand_required(true)
        .arg_required_else_help(true);
    Shared::augment_args(pge)
}

fn entry_named(name: &str) -> Option<&'static Entry> {
    SUBCOMMANDS.iter().find(|entry| (entry.define)().get_name() == name)
}

impl Cli {
    /// Reads the arguments of the process. It ends the command for help, and for wrong usage.
    pub fn parse() -> Self {
        // Defining every subcommand would take longer than a small computation does.
        let named = std::env::args_os().nth(1).and_then(|word| entry_named(word.to_str()?));
        let matches = definition_of(named.map_or(SUBCOMMANDS, std::slice::from_ref)).get_matches();
        let (name, arguments) = matches.subcommand().expect("a subcommand is required");
        let entry = named.or_else(|| entry_named(name)).expect("the subcommand is defined");
        let subcommand = (entry.parse)(arguments).unwrap_or_else(|error| error.exit());
        let mut shared = Shared::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        if let Err(message) = shared.apply_polynomial() {
            usage::refuse(definition(), &message);
        }
        let idle = shared.given().into_iter().filter(|&(_, purpose)| !subcommand.uses(purpose));
        let warnings =
            idle.map(|(flag, _)| format!("{flag} means nothing to this use of 'pge {name}'")).collect();
        let cli = Self { subcommand, shared, warnings };
        if let Err(message) = cli.check() {
            usage::refuse(definition(), &message);
        }
        cli
    }

    /// Refuses arguments that do not go together.
    fn check(&self) -> Result<(), String> {
        let Self { subcommand, shared, .. } = self;
        let inputs = subcommand.inputs();
        if inputs.iter().filter(|path| is_standard(path)).count() > 1 {
            return Err("only one input can be standard input".into());
        }
        outputs::check_distinct(&inputs, &subcommand.outputs(), shared.trace.as_deref())?;
        if shared.memory.is_some() && shared.work_dir.is_none() {
            return Err("--memory needs --work-dir, a directory for the blocks that do not fit".into());
        }
        if shared.work_dir.is_some() && !subcommand.runs_on_disk() {
            return Err(
                "this subcommand cannot run on disk; echelonize, rank, det, profiles, nullspace, solve, homology and \
                 invert can, and module chop can resume from it"
                    .into(),
            );
        }
        if let Some(folder) = shared.work_dir.as_deref() {
            // As a directory, `-` is a name like any other.
            let folder = outputs::resolved(&std::path::Path::new(".").join(folder));
            let mut written = subcommand.outputs().into_iter().chain(shared.trace.as_deref());
            if written.any(|output| outputs::resolved(output).starts_with(&folder)) {
                return Err("the outputs must be outside the directory of --work-dir".into());
            }
        }
        Ok(())
    }
}
