"""What runs on the workers."""

import os
import threading
import time
from dataclasses import dataclass
from typing import Any

from distributed import Worker, WorkerPlugin, get_worker

from .._errors import ClusterError, RunDirectoryError
from .._library import version
from .._run import Run

SLOTS_RESOURCE = "pge-tasks"
"""A worker with this Dask resource computes so many tasks at once. Its other threads read and
write for further tasks meanwhile. Without it, every thread computes."""

ATTACH_SECONDS = 3.0
"""How long a worker tries to see a run that the client has just prepared."""


@dataclass(frozen=True)
class Capacity:
    """The tasks that a worker computes at once, and its bytes of memory if it has a limit."""

    slots: int
    memory: int | None


def _check_version(expected: str) -> None:
    if version() != expected:
        raise ClusterError(f"it has pge {version()}, but the client has {expected}")


def _slots(worker: Worker) -> int:
    threads: int = worker.state.nthreads
    return min(max(int(worker.state.total_resources.get(SLOTS_RESOURCE, threads)), 1), threads)


def introduce(client_version: str, dask_worker: Worker) -> Capacity:
    """Checks the version, and tells what this worker offers."""
    _check_version(client_version)
    return Capacity(_slots(dask_worker), dask_worker.memory_manager.memory_limit)


class Job(WorkerPlugin):
    """A run as the workers know it.

    It is a plugin, which Dask installs on every worker, even one that joins late. Each opens the
    run at its first task, and closes it when the plugin is removed. If the client dies, the next
    run in the same directory replaces it.
    """

    def __init__(self, directory: str, run_id: int, client_version: str, threads: int) -> None:
        self._directory, self.run_id = directory, run_id
        self._client_version, self._threads = client_version, threads
        self._lock = threading.Lock()
        self._opened: tuple[Run, threading.Semaphore] | None = None
        self.name = f"pge in {directory}"

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self._directory, self.run_id, self._client_version, self._threads)

    def _find(self) -> Run:
        deadline = time.monotonic() + ATTACH_SECONDS
        while True:
            try:
                return Run.attach(self._directory)
            except RunDirectoryError:
                if time.monotonic() > deadline:
                    raise
            time.sleep(0.1)

    def _attach(self) -> Run:
        _check_version(self._client_version)
        try:
            run = self._find()
        except Exception as error:
            raise ClusterError(f"it cannot see the run directory ({error})") from None
        if run.id != self.run_id:
            raise ClusterError(f"its {self._directory} is not the client's: it holds another run")
        if not os.access(self._directory, os.W_OK):
            raise ClusterError(f"it may not write to {self._directory}")
        return run

    def check(self) -> None:
        """Raises an exception unless this worker can take part."""
        self._attach()

    def _open(self) -> tuple[Run, threading.Semaphore]:
        with self._lock:
            if self._opened is None:
                worker = get_worker()
                try:
                    self._opened = self._attach(), threading.Semaphore(_slots(worker))
                except ClusterError as error:
                    raise ClusterError(f"the worker {worker.address}: {error}") from None
            return self._opened

    def run_task(self, task: int) -> bool:
        """Runs a task unless it has finished, and tells whether it did."""
        run, slots = self._open()
        is_computing = False

        def take_turns(fraction: float) -> None:
            # Progress starts when the inputs have been read, and ends before anything is written.
            nonlocal is_computing
            if fraction < 1 and not is_computing:
                is_computing = slots.acquire()
            elif fraction == 1 and is_computing:
                is_computing = False
                slots.release()

        try:
            return run.run_task(task, {"threads": self._threads, "progress": take_turns})
        finally:
            take_turns(1)

    def sweep(self, sweep: int) -> None:
        """Deletes the blocks of a sweep."""
        run, _ = self._open()
        run.sweep(sweep)


def _job(name: str, run_id: int) -> Job | None:
    """There is none once the client has stopped. Dask may still start the tasks it has queued."""
    job = get_worker().plugins.get(name)
    return job if isinstance(job, Job) and job.run_id == run_id else None


def perform(name: str, run_id: int, task: int, *_dependencies: bool) -> bool:
    """A task of the plan, in Dask's graph."""
    job = _job(name, run_id)
    return job is not None and job.run_task(task)


def sweep(name: str, run_id: int, number: int, *_dependencies: bool) -> None:
    """A sweep, in Dask's graph."""
    if job := _job(name, run_id):
        job.sweep(number)
