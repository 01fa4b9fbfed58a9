"""What runs on the workers."""

import os
import threading
from dataclasses import dataclass
from typing import Any

from distributed import Worker, get_worker, secede

from .._errors import ClusterError
from .._library import version
from .._run import Run


@dataclass(frozen=True)
class Capacity:
    """The tasks that a worker runs at once, and its bytes of memory if it has a limit."""

    slots: int
    memory: int | None


def _check_version(expected: str) -> None:
    if version() != expected:
        raise ClusterError(f"it has pge {version()}, but the client has {expected}")


def introduce(client_version: str, dask_worker: Worker) -> Capacity:
    """Checks the version, and tells what this worker offers."""
    _check_version(client_version)
    return Capacity(dask_worker.state.nthreads, dask_worker.memory_manager.memory_limit)


class Job:
    """A run as the workers know it.

    It is a value in Dask, on which every task depends. So each worker opens the run once, even
    one that joins late, and closes it when Dask forgets the value, even if the client has died.
    """

    def __init__(self, directory: str, run_id: int, client_version: str, threads: int) -> None:
        self._directory, self._run_id = directory, run_id
        self._client_version, self._threads = client_version, threads
        self._lock = threading.Lock()
        self._opened: tuple[Run, threading.Semaphore] | None = None
        self._unfinished: set[int] | None = None

    def __reduce__(self) -> tuple[Any, ...]:
        return Job, (self._directory, self._run_id, self._client_version, self._threads)

    def _attach(self) -> Run:
        _check_version(self._client_version)
        try:
            run = Run.attach(self._directory)
        except Exception as error:
            raise ClusterError(f"it cannot see the run directory ({error})") from None
        if run.id != self._run_id:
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
                    self._opened = self._attach(), threading.Semaphore(worker.state.nthreads)
                except ClusterError as error:
                    raise ClusterError(f"the worker {worker.address}: {error}") from None
            return self._opened

    def run_task(self, task: int) -> bool:
        """Runs a task unless it has finished, and tells whether it did."""
        run, writers = self._open()
        if self._unfinished is not None and task not in self._unfinished:
            return False
        is_writing = False

        def make_way(fraction: float) -> None:
            # The arithmetic is over, so the next task can start while this one waits for the disk.
            # With one writer for each slot, results cannot pile up in memory.
            nonlocal is_writing
            if fraction == 1:
                is_writing = writers.acquire()
                secede()

        try:
            ran = run.run_task(task, {"threads": self._threads, "progress": make_way})
        finally:
            if is_writing:
                writers.release()
        if not ran:
            # After a worker's death Dask asks for many finished tasks. One look at the whole
            # directory is much cheaper than a search for each.
            self._unfinished = set(run.pending())
        return ran


def perform(job: Job, task: int, *_dependencies: bool) -> bool:
    """One task of Dask's graph."""
    return job.run_task(task)


def receive(_job: Job) -> None:
    """Does nothing, but makes Dask copy the job to a worker."""
