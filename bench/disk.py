"""One matrix over GF(2) from file to file: in memory, on disk, and on a cluster.

The input, the outputs and the run directory lie in one folder on a real disk. The runs take turns.
"""

import json
import os
import select
import subprocess
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import machine
from inputs import random_matrix
from memory import check_shapes
from programs import OUTPUTS, BenchError, Places, execute, output_hashes, pge_echelonize
from results import DiskRow, Usage
from suites import DISK_BUDGET, DISK_SIZE, DISK_THREADS, GF2

HERE = Path(__file__).resolve().parent
SAMPLE_SECONDS = 0.05
LEAST_BUDGET = 4 << 20


@dataclass(frozen=True)
class Setup:
    folder: Path
    shrink: int
    rounds: int
    with_memory: bool
    cluster_python: Path | None
    """A Python that has Dask, if the cluster is to run."""
    cluster_block_size: int


def bytes_on_disk(folder: Path) -> int:
    """Hard links count once. Files come and go meanwhile."""
    sizes = {}
    with suppress(FileNotFoundError), os.scandir(folder) as entries:
        for entry in entries:
            with suppress(FileNotFoundError):
                status = entry.stat()
                sizes[status.st_ino] = status.st_blocks * 512
    return sum(sizes.values())


def traffic(pid: int) -> dict[str, int]:
    lines = Path(f"/proc/{pid}/io").read_text().splitlines()
    return {name: int(count) for name, count in (line.split(": ") for line in lines)}


def run_command(command: list[str], folder: Path) -> Usage:
    start, peak_disk = time.perf_counter(), 0
    process = subprocess.Popen([*command, "--quiet"], cwd=folder, stdout=subprocess.DEVNULL)
    ending, counts = os.pidfd_open(process.pid), traffic(process.pid)
    has_ended = False
    while not has_ended:
        peak_disk = max(peak_disk, bytes_on_disk(folder / "run"))
        has_ended = bool(select.select([ending], [], [], SAMPLE_SECONDS)[0])
        # Only root may read the counts of a process that has ended. Others keep the last sample.
        with suppress(PermissionError, ProcessLookupError):
            counts = traffic(process.pid)
    seconds = time.perf_counter() - start
    os.close(ending)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise BenchError(f"{' '.join(command)} ended with {process.returncode}")
    return Usage(
        seconds,
        peak_resident=usage.ru_maxrss * 1024,
        peak_disk=peak_disk,
        read=counts["rchar"],
        written=counts["wchar"],
        device_read=usage.ru_inblock * 512,
        device_written=usage.ru_oublock * 512,
    )


def run_cluster(places: Places, setup: Setup, source: Path, folder: Path) -> Usage:
    environment = {
        "PYTHONPATH": str(HERE.parent / "python"),
        "PGE_LIBRARY": str(places.pge_folder / "libpge.so"),
    }
    arguments = (source, "run", DISK_THREADS, setup.cluster_block_size, *OUTPUTS)
    command = (setup.cluster_python, HERE / "workers" / "cluster.py", *arguments)
    return Usage(**json.loads(execute(command, folder, environment)))


def measure(places: Places, setup: Setup) -> DiskRow:
    setup.folder.mkdir(parents=True, exist_ok=True)
    if machine.file_system(setup.folder) in ("tmpfs", "ramfs"):
        raise BenchError(f"{setup.folder} is in memory; name a real disk with --disk")
    size = max(DISK_SIZE // setup.shrink, 1)
    budget = max(DISK_BUDGET // setup.shrink**2, LEAST_BUDGET)
    row = DiskRow(size, size * ((size + 7) // 8), budget, setup.cluster_block_size, {})
    with tempfile.TemporaryDirectory(prefix="pge-bench-", dir=setup.folder.resolve()) as scratch:
        source = random_matrix(replace(places, scratch=Path(scratch)), GF2, size, seed=1).path
        with source.open("rb") as file:
            os.fsync(file.fileno())
        command = [*pge_echelonize(places, source), "--threads", str(DISK_THREADS)]
        on_disk = [*command, "--memory", str(budget), "--work-dir", "run"]
        ways: dict[str, Callable[[Path], Usage]] = {}
        if setup.with_memory:
            ways["memory"] = lambda folder: run_command(command, folder)
        ways["disk"] = lambda folder: run_command(on_disk, folder)
        if setup.cluster_python:
            ways["cluster"] = lambda folder: run_cluster(places, setup, source, folder)

        expected = None
        for way in [*ways] * setup.rounds:
            with tempfile.TemporaryDirectory(dir=scratch) as name:
                folder = Path(name)
                row.runs.setdefault(way, []).append(ways[way](folder))
                check_shapes(folder, size)
                hashes = output_hashes(folder)
            expected = expected or hashes
            if hashes != expected:
                raise BenchError(f"the outputs of the run '{way}' differ from the first run's")
    return row
