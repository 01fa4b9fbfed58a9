//! The arguments that several subcommands take.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use pge::{
    Field,
    formats::{Entries, Format, ReadOptions},
};

use crate::size;

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::all().map(Format::name)).try_map(|name| name.parse::<Format>())
}

fn entries() -> impl TypedValueParser<Value = Entries> {
    PossibleValuesParser::new(["numbers", "integers"])
        .map(|name| if name == "numbers" { Entries::Numbers } else { Entries::Integers })
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// The field, as 9 or 3^2, where the input names none
    #[arg(long, global = true, value_name = "Q")]
    pub field: Option<Field>,
    /// The format of the inputs [default: told from the content]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    #[arg(hide_possible_values = true)]
    pub from: Option<Format>,
    /// Whether a text file holds element numbers, or integers to reduce mod p
    #[arg(long, global = true, value_name = "KIND", value_parser = entries())]
    entries: Option<Entries>,
    /// Which of several matrices or permutations in a file to read, from 1
    #[arg(long, global = true, value_name = "N")]
    object: Option<NonZeroUsize>,
    /// Drop the first N lines of each text input
    #[arg(long, global = true, value_name = "N")]
    skip: Option<usize>,
    /// The format of the outputs [default: by the ending, else as the input]
    #[arg(long, global = true, value_parser = formats(), ignore_case = true)]
    pub format: Option<Format>,
    /// The number of threads [default: PGE_THREADS, else all cores]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<usize>,
    /// The side of the blocks [default: automatic]
    #[arg(long, global = true, value_name = "N")]
    pub block_size: Option<usize>,
    /// Keep the blocks in this directory; the same command then resumes after a crash
    #[arg(long, global = true, value_name = "DIR")]
    pub work_dir: Option<PathBuf>,
    /// The memory for a run with --work-dir, as 512MiB or 16GB
    #[arg(long, global = true, value_name = "SIZE", value_parser = size::parse)]
    pub memory: Option<u64>,
    /// Write a trace of the jobs, for Perfetto or 'pge plot'
    #[arg(long, global = true, value_name = "F")]
    pub trace: Option<PathBuf>,
    /// Report as one line of JSON
    #[arg(long, global = true)]
    pub json: bool,
    /// Show no summary and no progress bar
    #[arg(short, long, global = true)]
    pub quiet: bool,
}

impl Shared {
    /// How to read an input.
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        if let Some(field) = &self.field {
            options = options.field(field);
        }
        if let Some(format) = self.from {
            options = options.format(format);
        }
        if let Some(entries) = self.entries {
            options = options.entries(entries);
        }
        if let Some(lines) = self.skip {
            options = options.skip_lines(lines);
        }
        options.object(self.object.map_or(0, usize::from))
    }

    /// How to read a file that pge wrote with these flags, from an input over a field.
    pub fn result_options(&self, field: &Field) -> ReadOptions {
        let options = ReadOptions::new().fallback_field(field).entries(Entries::Numbers).skip_lines(0);
        match self.format {
            Some(format) => options.format(format),
            None => options,
        }
    }
}

#[derive(Args)]
pub struct Out {
    /// Where to write the result
    #[arg(short, long, value_name = "OUT", default_value = "-")]
    pub output: PathBuf,
}

#[derive(Args)]
pub struct Side {
    /// The unknown stands to the left of A, as in X A [default]
    #[arg(long, conflicts_with = "right")]
    left: bool,
    /// The unknown stands to the right of A, as in A X
    #[arg(long)]
    pub right: bool,
}
