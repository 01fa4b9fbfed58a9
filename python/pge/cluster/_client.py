"""What runs on the client: it prepares the run, hands the plan to Dask, and writes the outputs."""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from contextlib import closing, contextmanager, nullcontext
from ctypes import byref, c_uint32
from pathlib import Path
from typing import Any

import dask
from distributed import Client, LocalCluster

from .._errors import ArgumentError, ClusterError
from .._field import FieldLike
from .._files import Meaning, c_input, c_read_options, warn_about_input
from .._library import FilePath, lib, unsigned, version
from .._options import Options, Progress
from .._run import PATIENCE_SECONDS, Run
from . import _worker
from ._ctrl_c import repeated_if_dropped
from ._graph import execute
from ._paths import check_endings, check_format, checked_outputs
from ._worker import SLOTS_RESOURCE, Capacity, Job

logger = logging.getLogger("pge.cluster")

LOOPBACK = "127.0.0.1"

MEMORY_SHARE = 0.4
"""The part of a worker's limit that arithmetic may take. Results on their way to the disk and
Python itself come on top, and Dask pauses a worker at 0.8."""

MOST_THREADS = 1024

IGNORE_CTRL_C = "import signal; signal.signal(signal.SIGINT, signal.SIG_IGN)"
"""A terminal sends Ctrl-C to local workers too, but it is for the client to stop them."""


@contextmanager
def local_client(workers: int | None = None, threads: int = 1) -> Iterator[Client]:
    """A cluster of processes on this machine, which listen on loopback only."""
    if workers is None:
        cores = c_uint32()
        lib.pge_threads_in_use(None, byref(cores))
        workers = max(cores.value // threads, 1)
    with (
        dask.config.set({"distributed.scheduler.work-stealing-interval": "100ms"}),
        LocalCluster(
            n_workers=workers,
            threads_per_worker=2,
            resources={SLOTS_RESOURCE: 1},
            processes=True,
            host=LOOPBACK,
            dashboard_address=f"{LOOPBACK}:0",
            scheduler_kwargs={"dashboard": False},
            preload=[IGNORE_CTRL_C],
            silence_logs=logging.ERROR,
        ) as cluster,
        Client(cluster, set_as_default=False) as client,
    ):
        yield client


def _on_all_workers(client: Client, function: Callable[..., Any], *arguments: object) -> Any:
    """The answers of all the workers, or an exception that lists those that failed."""
    answers = client.run(function, *arguments, on_error="return")
    failures = [
        f"the worker {address}: {answer if isinstance(answer, ClusterError) else repr(answer)}"
        for address, answer in sorted(answers.items())
        # A worker that has just died is Dask's to replace.
        if isinstance(answer, BaseException) and not isinstance(answer, OSError)
    ]
    if failures:
        raise ClusterError("\n".join(["not every worker can take part", *failures]))
    return {name: value for name, value in answers.items() if not isinstance(value, BaseException)}


def _meet_workers(client: Client, wanted: int) -> dict[str, Capacity]:
    if (present := len(client.nthreads())) < wanted:
        logger.info("waiting for workers: %d of %d are there", present, wanted)
    client.wait_for_workers(wanted)
    workers: dict[str, Capacity] = _on_all_workers(client, _worker.introduce, version())
    if not workers:
        raise ClusterError("no worker answers")
    return workers


def _budget(workers: list[Capacity], planned: int | None = None) -> tuple[int, int]:
    """The tasks that run at once, and the bytes that they may take together, or 0 for any.

    Workers that are planned for are taken to be like those that are there.
    """
    slots = sum(worker.slots for worker in workers) * (planned or len(workers)) // len(workers)
    slots = min(slots, MOST_THREADS)
    least = min((worker.memory / worker.slots for worker in workers if worker.memory), default=0)
    return slots, int(MEMORY_SHARE * least * slots)


def _tell_plan(run: Run, planned: int, present: int) -> None:
    left = len(run.pending())
    if left < run.tasks:
        what = f"resuming with {left} of {run.tasks} tasks left"
    else:
        what = f"{run.tasks} tasks, planned for {planned} worker{'s' * (planned != 1)}"
    logger.info("blocks of %d x %d; %s; workers so far: %d", *run.block_shape(), what, present)


def _await_results(run: Run) -> None:
    """The last files of other machines may take a while to show here."""
    deadline = time.monotonic() + PATIENCE_SECONDS
    while run.pending() and time.monotonic() < deadline:
        time.sleep(0.5)


def _save(run: Run, outputs: dict[str, Path], format: str | None) -> None:
    ended = threading.Event()

    def go_on(_: float) -> None:
        if ended.is_set():
            raise CancelledError

    options: Options = {"progress": go_on}
    with ThreadPoolExecutor() as pool:
        try:
            for saving in [pool.submit(run.save, *out, format, options) for out in outputs.items()]:
                saving.result()
        finally:
            # Ctrl-C reaches only this thread.
            ended.set()


def echelonize(
    client: Client | None,
    path: FilePath,
    work_dir: FilePath,
    *,
    block_size: int | None = None,
    plan_for: int | None = None,
    wait_for: int = 1,
    threads: int = 1,
    progress: Progress | None = None,
    q: FieldLike | None = None,
    polynomial: int | str | None = None,
    input_format: str | None = None,
    entries: Meaning | None = None,
    object: int | None = None,
    skip: int | None = None,
    format: str | None = None,
    **outputs: FilePath | None,
) -> int:
    """Eliminates the matrix in a file on a Dask cluster, writes the outputs, and returns the rank.

    After any failure, the same call resumes the run. Success clears the run directory.

    Args:
        client: A Dask client, or None to start a cluster on this machine for this call.
        path: The input. Only the client reads it.
        work_dir: A new or empty directory that all workers see under the same path.
        block_size: The side of the blocks. By default it suits the number of workers, and their
            memory limits. The logger `pge.cluster` says what was chosen, at the level INFO.
        plan_for: The number of workers to choose the block size for. By default it is the number
            that are there at the start.
        wait_for: The number of workers to wait for before starting.
        threads: The threads that each task uses.
        progress: Called with the fraction of the tasks that have finished.
        q: The field, if the file names none.
        polynomial: As for `pge.load`.
        input_format: What `pge.load` calls `format`.
        entries: As for `pge.load`.
        object: As for `pge.load`.
        skip: As for `pge.load`.
        format: The format of the outputs. By default it follows their endings, and then the input.
        outputs: The files to write: `rref`, `trafo`, `multiplier`, `cleaner`, `remnant`,
            `row_select` and `col_select`. Only the client writes them.

    Raises:
        ClusterError: A worker has another version of pge or cannot see the directory, or Dask
            gave up on a task.
        RunDirectoryError: The directory is in use, is damaged, or holds something else.
    """
    if client is not None and (not isinstance(client, Client) or client.asynchronous):
        raise TypeError(f"client must be a synchronous Dask client or None, not {client!r}")
    if not 1 <= unsigned(threads, "threads") <= MOST_THREADS:
        raise ArgumentError(f"threads must be from 1 to {MOST_THREADS}, not {threads}")
    for name, count in ("plan_for", plan_for), ("wait_for", wait_for):
        if count is not None and unsigned(count, name) < 1:
            raise ArgumentError(f"{name} must be at least 1, not {count}")
    side = 0 if block_size is None else unsigned(block_size, "block_size")
    reading = c_read_options(q, input_format, entries, object, skip, polynomial)
    c_input(path)
    directory = Path(work_dir).absolute()
    targets = checked_outputs(outputs, format, Path(path), directory)

    own_cluster = local_client(wait_for if wait_for > 1 else None, threads)
    with repeated_if_dropped(), own_cluster if client is None else nullcontext(client) as client:
        workers = _meet_workers(client, wait_for)
        slots, memory = _budget(list(workers.values()), plan_for)
        options: Options = {"threads": slots, "block_size": side}
        run = Run.prepare(directory, path, reading, list(targets), 0 if side else memory, options)
        with closing(run):
            warn_about_input()
            check_format(format, run.field())
            if format is None and run.field()._is_wide:
                check_endings(targets, run.field())
            job = Job(str(directory), run.id, version(), threads)
            present = list(_on_all_workers(client, job.check))
            _tell_plan(run, plan_for or len(workers), len(present))
            # Tasks that are dealt out to the first few workers would have to be stolen back.
            is_complete = len(present) >= max(plan_for or 0, 2)
            execute(client, run, job, present if is_complete else [], progress)
            _await_results(run)
            rank = run.rank()
            _save(run, targets, format)
            run.clear()
    return rank
