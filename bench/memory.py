"""The peak resident memory of `pge echelonize` with all five outputs, over GF(2)."""

import os
import struct
import subprocess
import tempfile
import time
from pathlib import Path

from inputs import random_matrix
from programs import BenchError, Matrix, Places, output_hashes, pge_echelonize
from results import MemoryRow, Usage
from suites import GF2

MOST_NULLITY = 10
"""A random square matrix over GF(2) has a larger nullity with a chance below 2^-100."""


def shape(path: Path) -> tuple[int, ...]:
    with path.open("rb") as file:
        return struct.unpack("<24x2Q", file.read(40))


def check_shapes(folder: Path, size: int) -> None:
    """No peer runs at this size, so only the outputs' shapes can be held against the input."""
    shapes = [shape(folder / f"{name}.m64") for name in ("multiplier", "cleaner", "remnant")]
    rank = shapes[0][0]
    nullity = size - rank
    if shapes != [(rank, rank), (nullity, rank), (rank, nullity)] or nullity > MOST_NULLITY:
        raise BenchError(f"outputs of shapes {shapes} do not fit a random matrix of size {size}")


def run(places: Places, matrix: Matrix) -> tuple[Usage, dict[str, str]]:
    """Returns what the command took, and the hashes of its outputs."""
    with tempfile.TemporaryDirectory(dir=places.scratch) as folder:
        start = time.perf_counter()
        process = subprocess.Popen(
            pge_echelonize(places, matrix.path), cwd=folder, stdout=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode != 0:
            raise BenchError(f"{places.pge} echelonize ended with {process.returncode}")
        check_shapes(Path(folder), matrix.size)
        return Usage(seconds, peak_resident=usage.ru_maxrss * 1024), output_hashes(Path(folder))


def measure(places: Places, size: int) -> MemoryRow:
    matrix = random_matrix(places, GF2, size, seed=1)
    usage, hashes = run(places, matrix)
    row = MemoryRow(size, size * ((size + 7) // 8), usage.peak_resident, usage.seconds)
    if baseline := places.baseline:
        baseline_usage, baseline_hashes = run(baseline, matrix)
        if baseline_hashes != hashes:
            raise BenchError(f"GF(2), n = {size}: pge and the baseline write different bytes")
        row.baseline_peak_bytes = baseline_usage.peak_resident
    matrix.path.unlink()
    return row
