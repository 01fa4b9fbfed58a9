//! `pge verify`: checking the files of an elimination against its input.

use std::path::Path;

use pge::{Echelon, Error, ErrorKind, Field, Matrix, Output, Result, RowStream, Selection};

use crate::{
    args::{EchelonFiles, Part, usage},
    report::Report,
    run::{self, Input, Run, load},
};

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

pub fn verify(run: &Run, input: &Path, files: &EchelonFiles, seed: Option<u64>) -> Result<Report> {
    let given = files.given();
    let path_of = |part: &Part| given.iter().find(|(other, _)| other == part).map(|&(_, path)| path);
    let all_of = |parts: &[Part]| parts.iter().map(path_of).collect::<Option<Vec<_>>>();
    let Some(basis) = all_of(&COMPACT).or(all_of(&ORDINARY)) else {
        usage(
            "'pge verify' needs --rref and --trafo, or else all of --row-select, --col-select, \
             --multiplier, --cleaner and --remnant",
        )
    };
    let mut a = run.open(input)?;
    let matrix = |path| load(open_result(run, path, a.field())?);
    let (echelon, used) = match basis[..] {
        [rows, cols, m, k, r] => {
            let (rows, cols) = (selection(run, rows)?, selection(run, cols)?);
            (Echelon::from_compact(rows, cols, &matrix(m)?, &matrix(k)?, &matrix(r)?)?, &COMPACT[..])
        }
        _ => (Echelon::from_ordinary(&matrix(basis[0])?, &matrix(basis[1])?)?, &ORDINARY[..]),
    };
    pge::verify(&mut a, &echelon, run::seed(seed), &run.options)?;

    // Any further file follows from those that have been checked.
    for &(part, path) in given.iter().filter(|(part, _)| !used.contains(part)) {
        let agrees = match part {
            Part::Matrix(output) => equal(open_result(run, path, a.field())?, echelon.stream(output)?)?,
            Part::Rows => selection(run, path)? == *echelon.pivot_rows(),
            Part::Cols => selection(run, path)? == *echelon.pivot_cols(),
        };
        if !agrees {
            let message = format!("the result is wrong: {} does not agree with the rest", path.display());
            return Err(Error::new(ErrorKind::WrongResult, message));
        }
    }
    Ok(Report::about(&a).fact("rank", echelon.rank()).detail("verified", true).answer("correct"))
}

/// Opens a file that pge wrote, for which the flags about the input do not hold.
fn open_result(run: &Run, path: &Path, field: &Field) -> Result<Input> {
    run.open_with(path, &run.shared.result_options(field))
}

fn selection(run: &Run, path: &Path) -> Result<Selection> {
    let row: Matrix = load(open_result(run, path, &Field::new(2)?)?)?;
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
