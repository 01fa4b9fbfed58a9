//! The command line.

use std::{
    num::NonZeroUsize,
    path::{Path, PathBuf},
};

use clap::{
    Args, CommandFactory, Parser, Subcommand,
    builder::{PossibleValuesParser, TypedValueParser},
};
use pge::{
    Field, Output,
    formats::{Entries, Format, ReadOptions},
};

use crate::{help, interrupt, size};

/// Parallel Gaussian elimination over finite fields
#[derive(Parser)]
#[command(version, after_help = help::PGE, max_term_width = 120)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub shared: Shared,
}

/// Ends the command for wrong usage.
pub fn usage(message: &str) -> ! {
    drop(interrupt::remove_unfinished());
    Cli::command().error(clap::error::ErrorKind::ArgumentConflict, message).exit()
}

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
        let options = self.field.iter().fold(ReadOptions::new(), ReadOptions::field);
        let options = self.from.into_iter().fold(options, ReadOptions::format);
        let options = self.entries.into_iter().fold(options, ReadOptions::entries);
        let options = self.skip.into_iter().fold(options, ReadOptions::skip_lines);
        options.object(self.object.map_or(0, usize::from))
    }

    /// How to read a file that pge wrote with these flags, from an input over a field.
    pub fn result_options(&self, field: &Field) -> ReadOptions {
        let options = ReadOptions::new().fallback_field(field).entries(Entries::Numbers).skip_lines(0);
        self.format.into_iter().fold(options, ReadOptions::format)
    }
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute the echelon form and its transformation
    #[command(after_help = help::ECHELONIZE, alias = "echelonise")]
    Echelonize {
        /// The matrix A
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten, next_help_heading = "Files to write")]
        files: EchelonFiles,
    },
    /// Print the rank
    #[command(after_help = help::RANK)]
    Rank {
        /// The matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
    },
    /// Print both rank profiles: the first independent rows and columns, counted from 0
    #[command(after_help = help::PROFILES)]
    Profiles {
        /// The matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
    },
    /// Write a basis of the left or right null space
    #[command(after_help = help::NULLSPACE)]
    Nullspace {
        /// The matrix A
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        side: Side,
        #[command(flatten)]
        out: Out,
    },
    /// Write the inverse
    #[command(after_help = help::INVERT)]
    Invert {
        /// A square matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        out: Out,
    },
    /// Write a solution X of X A = B, or of A X = B
    #[command(after_help = help::SOLVE)]
    Solve {
        /// The matrix of the system
        a: PathBuf,
        /// Its right-hand side
        b: PathBuf,
        #[command(flatten)]
        side: Side,
        #[command(flatten)]
        out: Out,
    },
    /// Print the determinant, as an element number
    #[command(after_help = help::DET)]
    Det {
        /// A square matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
    },
    /// Write the product A B, or C + A B
    #[command(after_help = help::MUL)]
    Mul {
        /// The left factor
        a: PathBuf,
        /// The right factor
        b: PathBuf,
        /// A matrix to add to the product
        #[arg(long, value_name = "C")]
        add: Option<PathBuf>,
        #[command(flatten)]
        out: Out,
    },
    /// Write the transpose
    #[command(after_help = help::TRANSPOSE)]
    Transpose {
        /// The matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        out: Out,
    },
    /// Check the outputs of 'echelonize' against its input, in quadratic time
    #[command(after_help = help::VERIFY)]
    Verify {
        /// The matrix A
        #[arg(value_name = "IN")]
        input: PathBuf,
        /// The seed of the random vectors [default: a new one each time]
        #[arg(long, value_name = "S")]
        seed: Option<u64>,
        #[command(flatten, next_help_heading = "Files to check")]
        files: EchelonFiles,
    },
    /// Write a random matrix over --field
    #[command(after_help = help::RANDOM)]
    Random(Random),
    /// Write a matrix in another format
    #[command(after_help = help::CONVERT)]
    Convert {
        /// The matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        out: Out,
    },
    /// Check and describe matrix files, or describe this machine's kernels
    #[command(after_help = help::INFO)]
    Info {
        /// The matrices
        #[arg(value_name = "FILE")]
        files: Vec<PathBuf>,
    },
    /// Draw busy workers and memory over time, as SVG
    #[command(after_help = help::PLOT)]
    Plot {
        /// A file that --trace wrote
        #[arg(value_name = "TRACE")]
        input: PathBuf,
        #[command(flatten)]
        out: Out,
    },
    /// Print a script that completes pge's command lines in a shell
    #[command(after_help = help::COMPLETIONS)]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

impl Command {
    pub fn runs_on_disk(&self) -> bool {
        matches!(
            self,
            Self::Echelonize { .. }
                | Self::Rank { .. }
                | Self::Profiles { .. }
                | Self::Nullspace { .. }
                | Self::Invert { .. }
        )
    }

    pub fn outputs(&self) -> Vec<&Path> {
        match self {
            Self::Echelonize { files, .. } => files.given().into_iter().map(|(_, path)| path).collect(),
            Self::Nullspace { out, .. }
            | Self::Invert { out, .. }
            | Self::Solve { out, .. }
            | Self::Mul { out, .. }
            | Self::Transpose { out, .. }
            | Self::Random(Random { out, .. })
            | Self::Convert { out, .. }
            | Self::Plot { out, .. } => vec![&out.output],
            _ => Vec::new(),
        }
    }

    pub fn inputs(&self) -> Vec<&Path> {
        match self {
            Self::Solve { a, b, .. } => vec![a, b],
            Self::Mul { a, b, add, .. } => [a, b].into_iter().chain(add).map(PathBuf::as_path).collect(),
            Self::Verify { input, files, .. } => {
                files.given().into_iter().map(|(_, path)| path).chain([input.as_path()]).collect()
            }
            Self::Info { files } => files.iter().map(PathBuf::as_path).collect(),
            Self::Echelonize { input, .. }
            | Self::Rank { input }
            | Self::Profiles { input }
            | Self::Nullspace { input, .. }
            | Self::Invert { input, .. }
            | Self::Det { input }
            | Self::Transpose { input, .. }
            | Self::Convert { input, .. }
            | Self::Plot { input, .. } => vec![input],
            Self::Random(_) | Self::Completions { .. } => Vec::new(),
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
pub struct Random {
    /// The number of rows
    #[arg(long, value_name = "M")]
    pub rows: usize,
    /// The number of columns
    #[arg(long, value_name = "N")]
    pub cols: usize,
    /// Draw only from the matrices of this rank
    #[arg(long, value_name = "R")]
    pub rank: Option<usize>,
    /// The same seed gives the same matrix [default: a new one each time]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,
    #[command(flatten)]
    pub out: Out,
}

#[derive(Args)]
pub struct EchelonFiles {
    /// The reduced row echelon form
    #[arg(long, value_name = "F")]
    rref: Option<PathBuf>,
    /// The invertible matrix T with T A = rref
    #[arg(long, value_name = "F")]
    trafo: Option<PathBuf>,
    /// The multiplier M of the compact form (M 0; K I) A = (-I R; 0 0)
    #[arg(long, value_name = "F")]
    multiplier: Option<PathBuf>,
    /// Its cleaner K
    #[arg(long, value_name = "F")]
    cleaner: Option<PathBuf>,
    /// Its remnant R
    #[arg(long, value_name = "F")]
    remnant: Option<PathBuf>,
    /// Which rows are selected: the first independent ones
    #[arg(long, value_name = "F")]
    row_select: Option<PathBuf>,
    /// Which columns are selected: the pivot columns
    #[arg(long, value_name = "F")]
    col_select: Option<PathBuf>,
}

/// Something that an elimination gives and a file can hold.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Matrix(Output),
    Rows,
    Cols,
}

impl Part {
    pub fn output(self) -> Option<Output> {
        if let Self::Matrix(output) = self { Some(output) } else { None }
    }
}

impl EchelonFiles {
    /// The parts that have been given a file.
    pub fn given(&self) -> Vec<(Part, &Path)> {
        let all = [
            (Part::Matrix(Output::Trafo), &self.trafo),
            (Part::Matrix(Output::Rref), &self.rref),
            (Part::Matrix(Output::Multiplier), &self.multiplier),
            (Part::Matrix(Output::Cleaner), &self.cleaner),
            (Part::Matrix(Output::Remnant), &self.remnant),
            (Part::Rows, &self.row_select),
            (Part::Cols, &self.col_select),
        ];
        all.into_iter().filter_map(|(part, path)| Some((part, path.as_deref()?))).collect()
    }
}
