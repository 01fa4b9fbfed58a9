"""Run directories: an elimination on disk, whose tasks any process can run."""

from collections.abc import Iterator
from ctypes import byref, c_bool, c_uint32, c_uint64, create_string_buffer
from dataclasses import dataclass

from ._field import Field, wrap_field
from ._files import c_input
from ._library import (
    EchelonHandle,
    FieldHandle,
    FilePath,
    ReadOptionsHandle,
    RunHandle,
    c_text,
    lib,
    number_from,
)
from ._options import Options, c_options

OUTPUTS = {
    "multiplier": 1,
    "cleaner": 2,
    "remnant": 4,
    "rref": 8,
    "trafo": 16,
    "row_select": 256,
    "col_select": 512,
}
MAX_DEPENDENCIES = 16
MAX_TASK_NAME = 64

PATIENCE_SECONDS = 120
"""How long a finished task's file may stay invisible: twice what NFS allows itself by default."""


@dataclass(frozen=True)
class TaskInfo:
    """One task of the plan. A lower priority is more urgent."""

    name: str
    priority: int
    dependencies: list[int]


class Run:
    """A run directory. The process that prepared it holds its lock until `close`."""

    def __init__(self, handle: RunHandle) -> None:
        identity, tasks = c_uint64(), c_uint64()
        lib.pge_run_describe(handle, byref(identity), byref(tasks))
        self._handle, self.id, self.tasks = handle, identity.value, tasks.value

    @staticmethod
    def prepare(
        directory: FilePath,
        path: FilePath,
        reading: ReadOptionsHandle | None,
        outputs: list[str],
        memory: int,
        options: Options,
    ) -> "Run":
        """Chops the input into the directory, or takes up the run that is there."""
        arguments = c_text(directory), c_input(path), reading, sum(OUTPUTS[n] for n in outputs)
        with c_options(options) as o:
            return Run(RunHandle.made_by(lib.pge_run_prepare, *arguments, memory, o))

    @staticmethod
    def attach(directory: FilePath) -> "Run":
        """Opens a prepared run, without its lock."""
        return Run(RunHandle.made_by(lib.pge_run_attach, c_text(directory)))

    def close(self) -> None:
        """Drops the handle, and so the lock, though a traceback may keep this object alive."""
        self._handle = RunHandle()

    def field(self) -> Field:
        """The field of the matrix."""
        return wrap_field(FieldHandle.made_by(lib.pge_run_field, self._handle))

    def block_shape(self) -> tuple[int, int]:
        """The numbers of rows and columns in the largest block."""
        rows, cols = c_uint64(), c_uint64()
        lib.pge_run_block_shape(self._handle, byref(rows), byref(cols))
        return rows.value, cols.value

    def describe(self, task: int) -> TaskInfo:
        """The name, priority and dependencies of a task."""
        name, dependencies = create_string_buffer(MAX_TASK_NAME), (c_uint64 * MAX_DEPENDENCIES)()
        priority, count = c_uint64(), c_uint32()
        outputs = name, byref(priority), dependencies, byref(count)
        lib.pge_run_describe_task(self._handle, task, *outputs)
        return TaskInfo(name.value.decode(), priority.value, dependencies[: count.value])

    def pending(self) -> list[int]:
        """The tasks that have not finished, rising."""
        tasks = (c_uint64 * self.tasks)()
        return tasks[: number_from(lib.pge_run_pending, self._handle, tasks, self.tasks)]

    def run_task(self, task: int, options: Options) -> bool:
        """Runs a task whose dependencies have finished, and deletes the blocks that only it reads.

        It tells whether the task ran, which it does not if it had finished before.
        """
        ran = c_bool()
        with c_options(options) as o:
            lib.pge_run_perform(self._handle, task, 1000 * PATIENCE_SECONDS, o, byref(ran))
        return ran.value

    def sweeps(self) -> Iterator[list[int]]:
        """For each sweep in turn, the tasks that must finish before it."""
        tasks, describe = (c_uint64 * self.tasks)(), lib.pge_run_describe_sweep
        for sweep in range(number_from(lib.pge_run_sweeps, self._handle)):
            yield tasks[: number_from(describe, self._handle, sweep, tasks, self.tasks)]

    def sweep(self, sweep: int) -> None:
        """Deletes some blocks that several tasks have read."""
        lib.pge_run_sweep(self._handle, sweep)

    def release(self, task: int) -> None:
        """Deletes the blocks that a finished task has left dead."""
        lib.pge_run_release(self._handle, task)

    def rank(self) -> int:
        """The rank, once all tasks have finished."""
        echelon = EchelonHandle.made_by(lib.pge_run_assemble, self._handle)
        return number_from(lib.pge_get_rank, echelon)

    def save(self, output: str, path: FilePath, format: str | None, options: Options) -> None:
        """Streams an output of the finished run into a file."""
        with c_options(options) as o:
            lib.pge_run_save(self._handle, OUTPUTS[output], c_text(path), c_text(format), o)

    def clear(self) -> None:
        """Deletes the run's files."""
        lib.pge_run_clear(self._handle)
