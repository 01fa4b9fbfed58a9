//! The arguments that several subcommands take.

use std::{num::NonZeroUsize, path::PathBuf};

use clap::{
    Args,
    builder::{PossibleValuesParser, TypedValueParser},
};
use pge::{
    Field, Method,
    formats::{Entries, Format, ReadOptions},
};

use crate::size;

fn formats() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(Format::all().map(Format::name)).try_map(|name| name.parse::<Format>())
}

fn entries() -> impl TypedValueParser<Value = Entries> {
    PossibleValuesParser::new(["numbers", "integers", "powers"]).map(|name| match &*name {
        "numbers" => Entries::Numbers,
        "integers" => Entries::Integers,
        _ => Entries::Powers,
    })
}

fn methods() -> impl TypedValueParser<Value = Method> {
    PossibleValuesParser::new(["auto", "dense", "sparse"]).map(|name| match &*name {
        "dense" => Method::Dense,
        "sparse" => Method::Sparse,
        _ => Method::Auto,
    })
}

/// What a shared flag is for. Not every subcommand has a use for each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    Field,
    Reading,
    Writing,
    Threads,
    Eliminating,
    ChoosingMethod,
    Tracing,
    Reporting,
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// The field, as 9, 3^2 or 2^255-19, where the input names none
    #[arg(long, global = true, value_name = "Q")]
    pub field: Option<Field>,
    /// The polynomial of that field, as 'x^8+x^4+x^3+x+1' or 0x11B [default: Conway's, where known]
    #[arg(long, global = true, value_name = "TEXT", allow_hyphen_values = true)]
    polynomial: Option<String>,
    /// The format of the inputs [default: told from the content]
    #[arg(long, global = true, value_name = "FORMAT", value_parser = formats(), ignore_case = true)]
    #[arg(hide_possible_values = true)]
    pub from: Option<Format>,
    /// Whether a text file holds element numbers, integers to reduce mod p, or exponents of x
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
    /// Whether to start with a sparse phase [default: auto]
    #[arg(long, global = true, value_parser = methods())]
    pub method: Option<Method>,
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
    /// Gives the field its polynomial.
    pub fn apply_polynomial(&mut self) -> Result<(), String> {
        let Some(text) = &self.polynomial else { return Ok(()) };
        let order =
            self.field.as_ref().ok_or("--polynomial needs --field, the order of the field")?.wide_order();
        let field = Field::with_wide_polynomial_text(order, text)
            .map_err(|error| format!("--polynomial: {error}"))?;
        self.field = Some(field);
        Ok(())
    }

    /// The flags that were given, each with what it is for.
    pub fn given(&self) -> Vec<(&'static str, Purpose)> {
        let flags = [
            (self.field.is_some(), "--field", Purpose::Field),
            (self.polynomial.is_some(), "--polynomial", Purpose::Field),
            (self.from.is_some(), "--from", Purpose::Reading),
            (self.entries.is_some(), "--entries", Purpose::Reading),
            (self.object.is_some(), "--object", Purpose::Reading),
            (self.skip.is_some(), "--skip", Purpose::Reading),
            (self.format.is_some(), "--format", Purpose::Writing),
            (self.threads.is_some(), "--threads", Purpose::Threads),
            (self.method.is_some(), "--method", Purpose::ChoosingMethod),
            (self.block_size.is_some(), "--block-size", Purpose::Eliminating),
            (self.trace.is_some(), "--trace", Purpose::Tracing),
            (self.json, "--json", Purpose::Reporting),
        ];
        flags.into_iter().filter(|flag| flag.0).map(|(_, name, purpose)| (name, purpose)).collect()
    }

    /// How to read an input.
    pub fn read_options(&self) -> ReadOptions {
        let mut options = ReadOptions::new();
        if let Some(field) = &self.field {
            options =
                if self.polynomial.is_some() { options.field(field) } else { options.field_like(field) };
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

#[derive(Args)]
pub struct NewPolynomial {
    /// The polynomial of the new field [default: Conway's, where known]
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true, requires = "over")]
    new_polynomial: Option<String>,
}

impl NewPolynomial {
    /// A field with that polynomial.
    pub fn apply(&self, field: &Field) -> pge::Result<Field> {
        let with_polynomial = |text: &String| Field::with_wide_polynomial_text(field.wide_order(), text);
        self.new_polynomial.as_ref().map_or(Ok(field.clone()), with_polynomial)
    }
}
