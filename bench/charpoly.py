"""The characteristic polynomial of a random matrix, beside the peers.

They take minutes at the full size. So each is stopped after a while, and every row is also run at
a size at which all of them finish.
"""

import os
import signal
import statistics
import subprocess
import sys
import time

import machine
from inputs import random_matrix
from programs import BenchError, Matrix, Places
from results import PGE_LIBRARY, CharpolyRow
from suites import FFLAS, FLINT, MEATAXE64, Field

WORKERS = {FFLAS: "charpoly-fflas", FLINT: "charpoly-flint"}


def run_pge(places: Places, matrix: Matrix) -> tuple[float, int, list[str]]:
    """The seconds and the peak bytes of the whole process, and the coefficients."""
    start = time.perf_counter()
    command = [str(places.pge), "charpoly", str(matrix.path)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        coefficients = process.stdout.read().split() if process.stdout else []
        _, status, usage = os.wait4(process.pid, 0)
    if status != 0:
        raise BenchError(f"pge charpoly failed on {matrix.path}")
    return time.perf_counter() - start, usage.ru_maxrss << 10, coefficients


def run_worker(
    places: Places, peer: str, matrix: Matrix, limit: int, expected: list[str]
) -> float | None:
    arguments = (matrix.path, matrix.field.characteristic, machine.cores(), limit)
    kernel = machine.openblas_kernel(False)
    done = subprocess.run(
        [places.workers / WORKERS[peer], *map(str, arguments)],
        env={**os.environ, **({"OPENBLAS_CORETYPE": kernel} if kernel else {})},
        capture_output=True,
        text=True,
    )
    if done.returncode == -signal.SIGALRM:
        return None
    if done.returncode != 0:
        raise BenchError(f"{peer} ended with {done.returncode}\n{done.stderr}")
    seconds, *coefficients = done.stdout.split()
    if coefficients != expected:
        raise BenchError(f"GF({matrix.field.name}), n = {matrix.size}: pge and {peer} disagree")
    return float(seconds)


def run_zcp(places: Places, matrix: Matrix, limit: int) -> float | None:
    """Its result is a list of factors that depends on its own choices, and is not compared."""
    command = [f"{places.meataxe64}/zcp", str(matrix.path), "factors"]
    start = time.perf_counter()
    try:
        subprocess.run(command, cwd=places.scratch, capture_output=True, timeout=limit, check=True)
    except subprocess.TimeoutExpired:
        return None
    except subprocess.CalledProcessError as error:
        raise BenchError(f"zcp ended with {error.returncode}") from None
    return time.perf_counter() - start


def measure(
    places: Places, field: Field, size: int, rounds: int, limit: int, left_out: frozenset[str]
) -> CharpolyRow:
    matrix = random_matrix(places, field, size, 1)
    runs = [run_pge(places, matrix) for _ in range(rounds)]
    seconds: dict[str, float | None] = {PGE_LIBRARY: statistics.median(run[0] for run in runs)}
    if MEATAXE64 not in left_out:
        seconds[MEATAXE64] = run_zcp(places, matrix, limit)
    for peer in WORKERS:
        if peer not in left_out and (peer == FLINT or field.degree == 1):
            seconds[peer] = run_worker(places, peer, matrix, limit, runs[0][2])
    print(f"charpoly over GF({field.name}), n = {size}: {seconds}", file=sys.stderr)
    matrix.path.unlink()
    return CharpolyRow(field.name, size, seconds, limit, max(run[1] for run in runs))
