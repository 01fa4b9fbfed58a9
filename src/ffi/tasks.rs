//! The tasks of a run on disk, for a scheduler that hands them to other processes.

use std::{ffi::c_char, mem::MaybeUninit, time::Duration};

use super::{
    guard::{guard, produce, write_array},
    options::{pge_options, with_options},
    run::{directory, pge_run},
    status::pge_status,
};
use crate::Result;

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

/// `pge_run_task` for a scheduler that knows that the tasks before this one have finished. It then deletes the
/// inputs that no other task reads. With `pge_run_sweep` for the others, that takes the place of `pge_run_release`.
///
/// It never looks for a file that does not exist yet, which NFS would remember, and it waits up to `patience_ms`
/// milliseconds for an input that it cannot see. `o` and `ran` may be NULL.
///
/// Errors: as for `pge_run_task`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_perform(
    run: Option<&pge_run>,
    task: u64,
    patience_ms: u64,
    o: Option<&pge_options>,
    ran: Option<&mut MaybeUninit<bool>>,
) -> pge_status {
    guard(|| {
        let patience = Duration::from_millis(patience_ms);
        let did_run = with_options(o, |options| directory(run)?.perform(task as usize, patience, options))?;
        ran.map(|ran| ran.write(did_run));
        Ok(())
    })
}

/// Gives the number of sweeps, which are numbered from 0. Each deletes some blocks that several tasks read.
/// No pointer may be NULL.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_sweeps(run: Option<&pge_run>, count: Option<&mut MaybeUninit<u64>>) -> pge_status {
    produce(count, || Ok(directory(run)?.sweeps() as u64))
}

/// Writes the `count` tasks that must finish before a sweep, rising, into the caller's array of `capacity`
/// numbers. `tasks` may be NULL, to learn only the count.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such sweep, or `capacity` is too small.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pge_run_describe_sweep(
    run: Option<&pge_run>,
    sweep: u64,
    tasks: *mut u64,
    capacity: u64,
    count: Option<&mut MaybeUninit<u64>>,
) -> pge_status {
    produce(count, || {
        let before = directory(run)?.sweep_dependencies(sweep as usize)?;
        // SAFETY: the caller gives room for `capacity` numbers.
        unsafe { write_tasks(before, tasks, capacity) }?;
        Ok(before.len() as u64)
    })
}

/// Deletes the blocks of a sweep. It trusts that the tasks before it have finished: otherwise the run has to
/// recompute those blocks. It is safe to repeat.
///
/// Errors: `PGE_ERROR_INVALID_ARGUMENT` if there is no such sweep; `PGE_ERROR_IO`.
#[unsafe(no_mangle)]
pub extern "C" fn pge_run_sweep(run: Option<&pge_run>, sweep: u64) -> pge_status {
    guard(|| directory(run)?.sweep(sweep as usize))
}
