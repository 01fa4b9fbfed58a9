//! The command line.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use pge::{Field, formats::Format};

/// Parallel Gaussian elimination over finite fields.
///
/// A file named '-' is standard input or output.
#[derive(Parser)]
#[command(version)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub shared: Shared,
}

#[derive(Args)]
#[command(next_help_heading = "Shared options")]
pub struct Shared {
    /// The field, as 9 or 3^2, where the input names none
    #[arg(long, global = true, value_name = "Q")]
    pub field: Option<Field>,
    /// The format of the input [default: told from the content]
    #[arg(long, global = true, value_name = "FORMAT")]
    pub from: Option<Format>,
    /// The format of the outputs: meataxe64 or meataxe-text [default: by the ending, else as the input]
    #[arg(long, global = true)]
    pub format: Option<Format>,
    /// The number of threads [default: PGE_THREADS, else all cores]
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<usize>,
    /// The side of the blocks [default: automatic]
    #[arg(long, global = true, value_name = "N")]
    pub block_size: Option<usize>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Compute the echelon form and its transformation
    Echelonize {
        /// The matrix A
        #[arg(value_name = "IN")]
        input: PathBuf,
        #[command(flatten)]
        outputs: EchelonOutputs,
    },
    /// Print the rank
    Rank {
        /// The matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
    },
    /// Write a random matrix over --field
    Random {
        /// The number of rows
        #[arg(long, value_name = "M")]
        rows: usize,
        /// The number of columns
        #[arg(long, value_name = "N")]
        cols: usize,
        /// Draw only from the matrices of this rank
        #[arg(long, value_name = "R")]
        rank: Option<usize>,
        /// The same seed gives the same matrix [default: a new one each time]
        #[arg(long, value_name = "S")]
        seed: Option<u64>,
        /// Where to write the matrix
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
    /// Write a matrix in another format
    Convert {
        /// The matrix
        #[arg(value_name = "IN")]
        input: PathBuf,
        /// Where to write it
        #[arg(short, long, value_name = "OUT")]
        output: PathBuf,
    },
}

#[derive(Args)]
pub struct EchelonOutputs {
    /// Write the reduced row echelon form
    #[arg(long, value_name = "F")]
    pub rref: Option<PathBuf>,
    /// Write the invertible matrix T with T A = rref
    #[arg(long, value_name = "F")]
    pub trafo: Option<PathBuf>,
    /// Write the multiplier M of the compact form (M 0; K I) A = (-I R; 0 0)
    #[arg(long, value_name = "F")]
    pub multiplier: Option<PathBuf>,
    /// Write its cleaner K
    #[arg(long, value_name = "F")]
    pub cleaner: Option<PathBuf>,
    /// Write its remnant R
    #[arg(long, value_name = "F")]
    pub remnant: Option<PathBuf>,
    /// Write which rows are selected: the first independent ones
    #[arg(long, value_name = "F")]
    pub row_select: Option<PathBuf>,
    /// Write which columns are selected: the pivot columns
    #[arg(long, value_name = "F")]
    pub col_select: Option<PathBuf>,
}
