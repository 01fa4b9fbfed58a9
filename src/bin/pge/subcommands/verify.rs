//! `pge verify`: checking the files of an elimination against its input.

use std::path::{Path, PathBuf};

use clap::Parser;
use pge::{Echelon, Error, ErrorKind, Field, Matrix, Output, Result, RowStream, Selection, formats::Format};

use crate::{
    args::Purpose,
    parts::{EchelonFiles, Part},
    report::Report,
    run::{self, Input, Run},
    subcommand::Subcommand,
};

const HELP: &str = "\
It needs --rref and --trafo, or all five of the compact outputs. A wrong result gives exit status 1, \
and passes with probability at most 2^-64.

Examples:
  pge verify a.m64 --rref r.m64 --trafo t.m64
  pge verify a.m64 --row-select rs --col-select cs --multiplier m --cleaner k --remnant r";

/// Check the outputs of 'echelonize' against its input, in quadratic time
#[derive(Parser)]
#[command(name = "verify", after_help = HELP)]
pub struct Verify {
    /// The matrix A
    #[arg(value_name = "IN")]
    input: PathBuf,
    /// The seed of the random vectors [default: a new one each time]
    #[arg(long, value_name = "S")]
    seed: Option<u64>,
    #[command(flatten, next_help_heading = "Files to check")]
    files: EchelonFiles,
}

impl Subcommand for Verify {
    fn inputs(&self) -> Vec<&Path> {
        let mut inputs = self.files.paths();
        inputs.push(&self.input);
        inputs
    }

    fn uses(&self, purpose: Purpose) -> bool {
        purpose != Purpose::Eliminating
    }

    fn run(&self, run: &Run) -> Result<Option<Report>> {
        verify(run, &self.input, &self.files, self.seed).map(Some)
    }
}

const ORDINARY: [Part; 2] = [Part::Matrix(Output::Rref), Part::Matrix(Output::Trafo)];
const COMPACT: [Part; 5] = [
    Part::Rows,
    Part::Cols,
    Part::Matrix(Output::Multiplier),
    Part::Matrix(Output::Cleaner),
    Part::Matrix(Output::Remnant),
];

/// The entries compared at once.
const BAND: usize = 1 << 20;

fn verify(run: &Run, input: &Path, files: &EchelonFiles, seed: Option<u64>) -> Result<Report> {
    let given = files.given();
    let path_of = |part: &Part| given.iter().find(|(other, _)| other == part).map(|&(_, path)| path);
    let all_of = |parts: &[Part]| parts.iter().map(path_of).collect::<Option<Vec<_>>>();
    let Some(basis) = all_of(&COMPACT).or(all_of(&ORDINARY)) else {
        run.usage(
            "'pge verify' needs --rref and --trafo, or else all of --row-select, --col-select, \
             --multiplier, --cleaner and --remnant",
        )
    };
    let mut a = run.open(input)?;
    let (field, format, two) = (a.field().clone(), a.stream.format(), Field::new(2)?);
    let open = |path, field| open_result(run, path, field, format);
    let (matrix, selection) =
        (|path| run.load(open(path, &field)?), |path| selection(&run.load(open(path, &two)?)?, path));
    let (echelon, used) = match basis[..] {
        [rows, cols, m, k, r] => {
            let (rows, cols) = (selection(rows)?, selection(cols)?);
            (Echelon::from_compact(rows, cols, &matrix(m)?, &matrix(k)?, &matrix(r)?)?, &COMPACT[..])
        }
        _ => (
            Echelon::from_ordinary_with(&matrix(basis[0])?, &matrix(basis[1])?, &run.options)?,
            &ORDINARY[..],
        ),
    };
    pge::verify(&mut a, &echelon, run::seed(seed), &run.options)?;

    // Any further file follows from those that have been checked.
    for &(part, path) in given.iter().filter(|(part, _)| !used.contains(part)) {
        let agrees = match part {
            Part::Matrix(output) => equal(open(path, &field)?, echelon.stream(output)?)?,
            Part::Rows => selection(path)? == *echelon.pivot_rows(),
            Part::Cols => selection(path)? == *echelon.pivot_cols(),
        };
        if !agrees {
            let message = format!("the result is wrong: {} does not agree with the rest", path.display());
            return Err(Error::new(ErrorKind::WrongResult, message));
        }
    }
    Ok(Report::about(&a).fact("rank", echelon.rank()).detail("verified", true).answer("correct"))
}

/// Opens a file that pge wrote, for which the flags about the input do not hold. One that can be
/// read in two ways is in the format that pge would have chosen, given that of the input.
fn open_result(run: &Run, path: &Path, field: &Field, input_format: Format) -> Result<Input> {
    let options = run.shared.result_options(field);
    run.open_with(path, &options).or_else(|error| {
        if error.kind() != ErrorKind::InvalidArgument || !path.is_file() {
            return Err(error);
        }
        let format = Format::for_output(path, run.shared.format).unwrap_or(input_format);
        run.open_with(path, &options.format(format))
    })
}

fn selection(row: &Matrix, path: &Path) -> Result<Selection> {
    if (row.rows(), row.field().order()) != (1, 2) {
        let message = format!("{}: a selection is a bit string, or one row over GF(2)", path.display());
        return Err(Error::new(ErrorKind::Format, message));
    }
    Selection::from_positions(row.cols(), (0..row.cols()).filter(|&col| row.get(0, col) == Ok(1)))
}

fn equal(mut a: impl RowStream, mut b: impl RowStream) -> Result<bool> {
    if (a.field(), a.rows(), a.cols()) != (b.field(), b.rows(), b.cols()) {
        return Ok(false);
    }
    let (rows, height) = (a.rows(), BAND.div_ceil(a.cols().max(1)));
    for first in (0..rows).step_by(height) {
        let count = height.min(rows - first);
        if a.next_rows(count)? != b.next_rows(count)? {
            return Ok(false);
        }
    }
    Ok(true)
}
