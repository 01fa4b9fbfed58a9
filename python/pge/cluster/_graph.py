"""The plan as a graph for Dask, and the wait for its end."""

import uuid
from concurrent.futures import CancelledError
from contextlib import suppress
from itertools import cycle
from typing import Any

from dask.highlevelgraph import HighLevelGraph, MaterializedLayer
from dask.task_spec import Task, TaskRef
from distributed import Client, Future, KilledWorker, as_completed

from .._errors import ClusterError
from .._options import Progress
from .._run import Run
from . import _worker
from ._worker import Job

SWEEP_PRIORITY = 1
"""Above that of any task."""


def _starts_a_chain(name: str) -> bool:
    """Whether a task is the first to update a block, as `UpdateRow(i,0,k)` is."""
    kind, _, indices = name.partition("(")
    return kind.startswith("UpdateRow") and indices.split(",")[1] == "0"


def _submit(client: Client, run: Run, job: Job, workers: list[str]) -> "dict[Future[Any], bool]":
    """Hands over the unfinished tasks and their sweeps, and tells which futures are tasks."""
    # New keys each time: Dask may still hold those of a client that died.
    token = uuid.uuid4().hex
    keys: dict[int, tuple[str, int]] = {}
    graph: dict[Any, Task] = {}
    priorities: dict[Any, int] = {}
    places: dict[Any, list[str]] = {}
    turns = cycle(workers)
    for task in run.pending():
        info = run.describe(task)
        # Dask learns how long tasks take by the word that their keys start with.
        key = keys[task] = f"{info.name.partition('(')[0]}-{token}", task
        after = [TaskRef(keys[other]) for other in info.dependencies if other in keys]
        graph[key] = Task(key, _worker.perform, job.name, job.run_id, task, *after)
        priorities[key] = -info.priority
        # Dask gives a task to a worker that ran one before it, and others get it only by stealing.
        if workers and _starts_a_chain(info.name):
            places[key] = [next(turns)]
    for sweep, readers in enumerate(run.sweeps()):
        if after := [TaskRef(keys[task]) for task in readers if task in keys]:
            name = f"sweep-{token}-{sweep}"
            graph[name] = Task(name, _worker.sweep, job.name, job.run_id, sweep, *after)
    if not graph:
        return {}
    annotations = {
        "priority": lambda key: priorities.get(key, SWEEP_PRIORITY),
        "workers": lambda key: places.get(key, []),
        "allow_other_workers": True,
    }
    layers = HighLevelGraph({token: MaterializedLayer(graph, annotations)}, {token: set()})
    futures = client.get(layers, list(graph), sync=False)
    return {future: key in priorities for future, key in zip(futures, graph, strict=True)}


def execute(
    client: Client, run: Run, job: Job, workers: list[str], progress: Progress | None
) -> None:
    """Has Dask run the tasks that are left. The first ones are dealt out to `workers`, if any."""
    futures: dict[Future[Any], bool] = {}
    client.register_plugin(job, name=job.name)
    try:
        futures = _submit(client, run, job, workers)
        finished = run.tasks - sum(futures.values())
        if progress is not None and finished < run.tasks:
            progress(finished / run.tasks)
        for future in as_completed(futures, loop=client.loop):
            if future.status in ("error", "cancelled"):
                future.result()
            finished += futures[future]
            if progress is not None and futures[future] and finished < run.tasks:
                progress(finished / run.tasks)
        if progress is not None:
            progress(1.0)
    except (KilledWorker, CancelledError) as error:
        raise ClusterError(f"the cluster gave up ({error}); run again to resume") from error
    finally:
        # With no future left, Dask forgets the graph, and starts no more of its tasks.
        for future in futures:
            future.release()
        # A cluster that has gone needs no tidying.
        with suppress(Exception):
            client.unregister_worker_plugin(job.name)
