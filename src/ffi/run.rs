//! Runs on disk.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    echelon::pge_echelon,
    field::pge_field,
    files::{format, open, pge_read_options},
    guard::{guard, produce, required, text},
    options::{pge_options, with_options},
    status::pge_status,
};
use crate::{
    Error, Output, Result, RunDirectory,
    formats::{Destination, Format},
};

/// An elimination that keeps its blocks in a run directory, and so needs little memory and
/// survives a crash. Its results are those of `pge_echelonize`.
///
/// One process prepares the run. It then either executes it, or has any processes that see the
/// directory attach to it and run its tasks. In the end it saves the outputs and clears the run.
/// Any number of threads may use one handle at once, except with `pge_run_execute` and `pge_run_clear`.
pub struct pge_run {
    directory: RunDirectory,
    input_format: Option<Format>,
}

/// The multiplier M. This and the following are the outputs of a run, as bits.
pub const PGE_OUTPUT_MULTIPLIER: u32 = 1;
/// The cleaner K.
pub const PGE_OUTPUT_CLEANER: u32 = 2;
/// The remnant R.
pub const PGE_OUTPUT_REMNANT: u32 = 4;
/// What `pge_get_rref` gives.
pub const PGE_OUTPUT_RREF: u32 = 8;
/// What `pge_get_trafo` gives.
pub const PGE_OUTPUT_TRAFO: u32 = 16;
/// What `pge_left_nullspace` gives.
pub const PGE_OUTPUT_LEFT_NULLSPACE: u32 = 32;
/// What `pge_right_nullspace` gives.
pub const PGE_OUTPUT_RIGHT_NULLSPACE: u32 = 64;
/// What `pge_inverse` gives.
pub const PGE_OUTPUT_INVERSE: u32 = 128;
/// Which rows are pivot rows: a bit string for Meataxe64, and otherwise one row over GF(2).
pub const PGE_OUTPUT_ROW_SELECT: u32 = 256;
/// The same for the columns.
pub const PGE_OUTPUT_COL_SELECT: u32 = 512;

const MATRICES: [(u32, Output); 8] = [
    (PGE_OUTPUT_MULTIPLIER, Output::Multiplier),
    (PGE_OUTPUT_CLEANER, Output::Cleaner),
    (PGE_OUTPUT_REMNANT, Output::Remnant),
    (PGE_OUTPUT_RREF, Output::Rref),
    (PGE_OUTPUT_TRAFO, Output::Trafo),
    (PGE_OUTPUT_LEFT_NULLSPACE, Output::LeftNullspace),
    (PGE_OUTPUT_RIGHT_NULLSPACE, Output::RightNullspace),
    (PGE_OUTPUT_INVERSE, Output::Inverse),
];

pub(super) fn directory(handle: Option<&pge_run>) -> Result<&RunDirectory> {
    Ok(&required(handle, "the run")?.directory)
}

fn budget(memory: u64) -> Option<u64> {
    (memory > 0).then_some(memory)
}

/// Chops the matrix file `input` into a new or empty `directory`, to compute `outputs`, which is any union of
/// `PGE_OUTPUT_` bits. If the directory holds a run for the same input, that run is resumed instead. The rank and
/// the pivots are always computed. `read_options` and `o` may be NULL.
///
/// The block size is the one in `o`, or else suits its number of threads and `memory`, the bytes that they may
/// use together, or 0 for no limit. The directory is locked until the caller frees the result with `pge_run_free`.
///
/// Errors: `PGE_ERROR_RUN_DIRECTORY` if the directory holds other files or another run, is in use, or has lost a
/// file; `PGE_ERROR_IO`, also if the disk is too small; `PGE_ERROR_OUT_OF_MEMORY` if `memory` is too small;
/// `PGE_ERROR_CANCELLED`; and those of `pge_matrix_load`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_run_prepare(
    directory: *const c_char,
    input: *const c_char,
    read_options: Option<&pge_read_options>,
    outputs: u32,
    memory: u64,
    o: Option<&pge_options>,
    out: Option<&mut MaybeUninit<Box<pge_run>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives terminated strings.
        let (directory, input) =
            unsafe { (required(text(directory), "the directory")?, required(text(input), "the input")?) };
        if outputs >= 2 * PGE_OUTPUT_COL_SELECT {
            return Err(Error::invalid(format!("{outputs} is no union of PGE_OUTPUT_ bits")));
        }
        let outputs: Vec<_> =
            MATRICES.into_iter().filter(|(bit, _)| outputs & bit != 0).map(|(_, output)| output).collect();
        with_options(o, |options| {
            let mut reader = open(input, read_options, options)?;
            let directory = RunDirectory::prepare(directory, &mut reader, &outputs, budget(memory), options)?;
            Ok(Box::new(pge_run { directory, input_format: Some(reader.format()) }))
        })
    })
}

/// Opens a prepared run, to run its tasks. It takes no lock. The caller frees the result with `pge_run_free`.
///
/// Errors: `PGE_ERROR_RUN_DIRECTORY` if there is no prepared run, or a newer pge made it; `PGE_ERROR_IO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_run_attach(
    directory: *const c_char,
    out: Option<&mut MaybeUninit<Box<pge_run>>>,
) -> pge_status {
    produce(out, || {
        // SAFETY: the caller gives a terminated string.
        let directory = RunDirectory::attach(required(unsafe { text(directory) }, "the directory")?)?;
        Ok(Box::new(pge_run { directory, input_format: None }))
    })
}

/// Frees a handle and its lock, or does nothing for NULL. The directory stays as it is.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_free(run: Option<Box<pge_run>>) {
    drop(run);
}

/// Gives a random number that tells this run from any other, and its number of tasks. These are numbered from 0,
/// in an order that works. Either output may be NULL, but not `run`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_describe(
    run: Option<&pge_run>,
    id: Option<&mut MaybeUninit<u64>>,
    tasks: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let run = directory(run)?;
        id.map(|id| id.write(run.id()));
        tasks.map(|tasks| tasks.write(run.tasks() as u64));
        Ok(())
    })
}

/// Gives the numbers of rows and columns in the largest block of a run. Either output may be NULL, but not `run`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_block_shape(
    run: Option<&pge_run>,
    rows: Option<&mut MaybeUninit<u64>>,
    cols: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    guard(|| {
        let (height, width) = directory(run)?.block_shape();
        rows.map(|rows| rows.write(height as u64));
        cols.map(|cols| cols.write(width as u64));
        Ok(())
    })
}

/// Gives a new handle for the field of a run, which the caller frees. No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_field(
    run: Option<&pge_run>,
    out: Option<&mut MaybeUninit<Box<pge_field>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_field(directory(run)?.field().clone()))))
}

/// Runs all the tasks that are left, in this process and within `memory` bytes, or with a small cache for 0.
/// It can be called again after any error but a lost file, which only `pge_run_prepare` mends.
/// `o` may be NULL.
///
/// Errors: `PGE_ERROR_IO`, also for a full disk; `PGE_ERROR_RUN_DIRECTORY` if a file is damaged or missing;
/// `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`; `PGE_ERROR_INVALID_ARGUMENT` if the handle is only attached.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_execute(
    run: Option<&mut pge_run>,
    memory: u64,
    o: Option<&pge_options>,
) -> pge_status {
    guard(|| with_options(o, |options| required(run, "the run")?.directory.run(budget(memory), options)))
}

/// Gives the echelon form of a finished run, which the caller frees. Its matrices stay on disk, and can be read
/// until the run is cleared. Those that the run's outputs do not need give `PGE_ERROR_NOT_COMPUTED`.
///
/// Errors: `PGE_ERROR_RUN_DIRECTORY` if tasks are left, or a file is damaged; `PGE_ERROR_IO`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_assemble(
    run: Option<&pge_run>,
    out: Option<&mut MaybeUninit<Box<pge_echelon>>>,
) -> pge_status {
    produce(out, || Ok(Box::new(pge_echelon(directory(run)?.echelon()?))))
}

/// Streams one `PGE_OUTPUT_` of a finished run into a file, which appears whole or not at all, and is durable.
/// `format` is as for `pge_matrix_save`. With NULL it follows the ending of `path`, and then the input's format, or
/// Meataxe64's if the handle is only attached, as far as that holds the field.
/// `o` serves for threads, progress and cancelling, and may be NULL.
///
/// Errors: those of `pge_run_assemble` and `pge_matrix_save_with`; `PGE_ERROR_NOT_COMPUTED` if the run was not
/// prepared for this output; `PGE_ERROR_SINGULAR`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_run_save(
    run: Option<&pge_run>,
    output: u32,
    path: *const c_char,
    format: *const c_char,
    o: Option<&pge_options>,
) -> pge_status {
    guard(|| {
        // SAFETY: the caller gives terminated strings.
        let (path, format) = unsafe { (required(text(path), "the path")?, self::format(format)?) };
        let run = required(run, "the run")?;
        let usual = run.input_format.unwrap_or(Format::Meataxe64).or_holding(run.directory.field());
        let format = Format::for_output(path, format).unwrap_or(usual);
        let (echelon, mut file) = (run.directory.echelon()?, Destination::create(path)?.durable());
        match (output, MATRICES.into_iter().find(|&(bit, _)| bit == output)) {
            (_, Some((_, output))) => {
                let mut rows = echelon.stream(output)?;
                with_options(o, |options| format.write_with(&mut rows, &mut file, options))?;
            }
            (PGE_OUTPUT_ROW_SELECT, _) => format.write_selection(echelon.pivot_rows(), &mut file)?,
            (PGE_OUTPUT_COL_SELECT, _) => format.write_selection(echelon.pivot_cols(), &mut file)?,
            _ => return Err(Error::invalid(format!("{output} is not one PGE_OUTPUT_ bit"))),
        }
        file.commit()
    })
}

/// Deletes the run's files, and the directory too if the run made it. The handle must still be freed.
///
/// Errors: `PGE_ERROR_IO`; `PGE_ERROR_INVALID_ARGUMENT` if the handle is only attached.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_clear(run: Option<&mut pge_run>) -> pge_status {
    guard(|| required(run, "the run")?.directory.clear())
}
