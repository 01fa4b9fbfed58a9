//! Runs on disk, and their tasks.

use std::{ffi::c_char, mem::MaybeUninit};

use super::{
    echelon::pge_echelon,
    field::pge_field,
    files::{format, open, pge_read_options},
    guard::{guard, produce, required, text, write_array},
    options::{pge_options, watching, with_options},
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

fn directory(handle: Option<&pge_run>) -> Result<&RunDirectory> {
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
        let mut reader = open(input, read_options)?;
        let directory = with_options(o, |options| {
            RunDirectory::prepare(directory, &mut reader, &outputs, budget(memory), options)
        })?;
        Ok(Box::new(pge_run { directory, input_format: Some(reader.format()) }))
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

/// # Safety
/// Unless it is NULL, `out` must have room for `capacity` numbers.
unsafe fn write_tasks(tasks: &[usize], out: *mut u64, capacity: u64) -> Result<()> {
    if out.is_null() {
        return Ok(());
    }
    // SAFETY: the caller promises what `write_array` needs.
    unsafe { write_array(out, capacity, tasks.len(), "tasks", tasks.iter().map(|&task| task as u64)) }
}

/// The most tasks that one task depends on.
pub const PGE_MAX_DEPENDENCIES: u32 = 16;
/// The most bytes in the name of a task, its terminator included.
pub const PGE_MAX_TASK_NAME: u32 = 64;

/// Describes a task: its name in the paper, such as "UpdateRow(2,0,3)"; its priority, where lower is more urgent;
/// and the `count` tasks that must finish first, which all have lower numbers. `name` has room for
/// `PGE_MAX_TASK_NAME` bytes, and `dependencies` for `PGE_MAX_DEPENDENCIES` numbers. Any output may be NULL.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such task.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_run_describe_task(
    run: Option<&pge_run>,
    task: u64,
    name: *mut c_char,
    priority: Option<&mut MaybeUninit<u64>>,
    dependencies: *mut u64,
    count: Option<&mut MaybeUninit<u32>>,
) -> pge_status {
    guard(|| {
        let info = directory(run)?.task(task as usize)?;
        if !name.is_null() {
            let (len, bytes) = (info.name.len() + 1, info.name.bytes().chain([0]));
            // SAFETY: the caller gives room for this many bytes.
            unsafe { write_array(name.cast(), PGE_MAX_TASK_NAME.into(), len, "bytes", bytes) }?;
        }
        // SAFETY: the caller gives room for this many numbers.
        unsafe { write_tasks(&info.dependencies, dependencies, PGE_MAX_DEPENDENCIES.into()) }?;
        priority.map(|priority| priority.write(info.priority));
        count.map(|count| count.write(info.dependencies.len() as u32));
        Ok(())
    })
}

/// Writes the `count` tasks that have not finished, rising, into the caller's array of `capacity` numbers.
/// Room for all the tasks always suffices. `tasks` may be NULL, to learn only the count.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if `capacity` is too small; `PGE_ERROR_IO`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_run_pending(
    run: Option<&pge_run>,
    tasks: *mut u64,
    capacity: u64,
    count: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(count, || {
        let pending = directory(run)?.pending()?;
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_tasks(&pending, tasks, capacity) }?;
        Ok(pending.len() as u64)
    })
}

/// Runs one task and writes its results, unless it has finished already; `ran` tells which. It is safe to repeat,
/// even in several processes at once. It holds up to about seven blocks in memory. `o` and `ran` may be NULL.
///
/// Errors: `PGE_ERROR_RUN_DIRECTORY` if a task that it depends on has not finished, or a file is damaged;
/// `PGE_ERROR_INVALID_ARGUMENT` if there is no such task; `PGE_ERROR_IO`; `PGE_ERROR_OUT_OF_MEMORY`; `PGE_ERROR_CANCELLED`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_task(
    run: Option<&pge_run>,
    task: u64,
    o: Option<&pge_options>,
    ran: Option<&mut MaybeUninit<bool>>,
) -> pge_status {
    guard(|| {
        let did_run = with_options(o, |options| directory(run)?.run_task(task as usize, options))?;
        ran.map(|ran| ran.write(did_run));
        Ok(())
    })
}

/// Deletes those of a task's inputs and outputs that no unfinished task needs. Call it after each task has
/// finished, from any process. It is safe to repeat, and to call at any other time.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such task; `PGE_ERROR_IO`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_release(run: Option<&pge_run>, task: u64) -> pge_status {
    guard(|| directory(run)?.release(task as usize))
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
/// Meataxe64's if the handle is only attached. `o` serves for progress and cancelling, and may be NULL.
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
        let format = Format::for_output(path, format).or(run.input_format).unwrap_or(Format::Meataxe64);
        let (echelon, mut file) = (run.directory.echelon()?, Destination::create(path)?.durable());
        match (output, MATRICES.into_iter().find(|&(bit, _)| bit == output)) {
            (_, Some((_, output))) => {
                watching(o, &mut echelon.stream(output)?, |rows| format.write(rows, &mut file))?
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
