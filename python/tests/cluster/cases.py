"""What the tests of the cluster share."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress

from distributed import WorkerPlugin

import pge
import pge.cluster
from pge._run import OUTPUTS, Run


class Case:
    """An input, with the command's outputs for it."""

    def __init__(self, folder, command, q=3, shape=(200, 230), rank=170, ending="m64"):
        self.folder, self.rank = folder, rank
        self.input, self.work = folder / f"a.{ending}", folder / "run"
        pge.save(self.input, pge.Matrix.random(*shape, q, rank=rank, seed=1))
        command("echelonize", self.input, "--field", q, *self.flags("expected"))
        self.outputs = {name: folder / f"actual-{name}" for name in OUTPUTS}

    def flags(self, prefix="actual"):
        return [f"--{name.replace('_', '-')}={self.folder}/{prefix}-{name}" for name in OUTPUTS]

    def run(self, client, block_size=50, **options):
        return pge.cluster.echelonize(
            client, self.input, self.work, block_size=block_size, **options, **self.outputs
        )

    def check(self, rank):
        assert rank == self.rank
        for name, path in self.outputs.items():
            assert path.read_bytes() == (self.folder / f"expected-{name}").read_bytes(), name
        assert not self.work.exists()


def wait_until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.01)


@contextmanager
def watched(client, log, gate=None):
    """Logs each task that a worker computes. While `gate` exists, ClearDown(2,2) waits."""

    class Watcher(WorkerPlugin):
        def setup(self, worker):
            self.unwatched = Run.run_task

            def run_task(run, task, options):
                while gate and gate.exists() and run.describe(task).name == "ClearDown(2,2)":
                    # Not `write_text`, which could make the gate again.
                    with suppress(FileNotFoundError), gate.open("r+") as file:
                        file.write(f"{os.getpid():10}")
                    time.sleep(0.05)
                ran = self.unwatched(run, task, options)
                if ran:
                    with log.open("a") as file:
                        file.write(f"{task} {os.getpid()}\n")
                return ran

            Run.run_task = run_task

        def teardown(self, worker):
            Run.run_task = self.unwatched

    if gate:
        gate.touch()
    client.register_plugin(Watcher(), name="watcher")
    try:
        yield lambda: [tuple(map(int, line.split())) for line in log.read_text().splitlines()]
    finally:
        if gate:
            gate.unlink(missing_ok=True)
        client.wait_for_workers(2, timeout=120)
        client.unregister_worker_plugin("watcher")


def waiting_process(gate):
    """The worker that has stopped at the gate."""
    wait_until(gate.read_text)
    return int(gate.read_text())


def shell(case, *flags):
    words = [sys.executable, "-m", "pge.cluster", case.input, "--work-dir", case.work, *flags]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(words, **pipes, text=True, process_group=0)
