"""Sparse matrices from a file: pge beside SpaSM, the package `ldpc`, and another build of pge.

Commands are whole processes on two threads. `ldpc` has one, and is timed without its reading.
The programs take turns, and each one's best time counts. All that finish must find the same rank.
SpaSM takes part if SPASM_BIN names the folder of its tools. It cannot work over GF(2).
"""

import argparse
import json
import os
import re
import shutil
import subprocess
import tempfile
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import machine
import sparse_matrices as kinds
from programs import BenchError

HERE = Path(__file__).resolve().parent
THREADS = "2"


@dataclass(frozen=True)
class Case:
    name: str
    make: Callable[[], kinds.Sparse]
    prime: int
    job: str = "rank"
    """Or `nullspace`, the left one, or `rref`."""


CASES = [
    Case("torus-100", partial(kinds.torus, 100), 65521),
    Case("torus-224", partial(kinds.torus, 224), 3),
    Case("torus-708", partial(kinds.torus, 708), 3),
    Case("bicycle-228", partial(kinds.bicycle, 228), 2),
    Case("bicycle-720", partial(kinds.bicycle, 720), 2),
    Case("product-256", partial(kinds.hypergraph_product, 256), 2),
    Case("chessboard-7-8-5", partial(kinds.chessboard, 7, 8, 5), 3),
    Case("chessboard-7-8-6", partial(kinds.chessboard, 7, 8, 6), 3),
    Case("matching-13-6", partial(kinds.matching, 13, 6), 3),
    Case("sieve-80000", partial(kinds.sieve, 80000), 2, "nullspace"),
    Case("macaulay-16-20-5", partial(kinds.macaulay, 16, 20, 5, 251), 251, "rref"),
    Case("uniform-5000", partial(kinds.uniform, 5000, 100, 65521), 65521),
    Case("uniform-20000", partial(kinds.uniform, 20000, 400, 2), 2),
]


@dataclass(frozen=True)
class Run:
    seconds: float
    peak_bytes: int
    rank: int | None


def write_matrix(case: Case, path: Path) -> None:
    case.make().write_sms(path.with_suffix(".part"))
    path.with_suffix(".part").rename(path)


def matrix_file(case: Case, folder: Path) -> Path:
    path = folder / f"{case.name}.sms"
    if not path.exists():
        # A child's peak memory is reported as at least this process's own.
        with ProcessPoolExecutor(1) as pool:
            pool.submit(write_matrix, case, path).result()
    return path


def run(command: list[str], source: Path, scratch: Path, limit: float) -> Run | str:
    """Runs a command with the matrix as its input, or says why there is no time for it."""
    environment = {**os.environ, "OMP_NUM_THREADS": THREADS, "OPENBLAS_NUM_THREADS": THREADS}
    if kernel := machine.openblas_kernel(avx2_only=False):
        environment["OPENBLAS_CORETYPE"] = kernel
    output, log = scratch / "output", scratch / "log"
    with source.open() as stdin, output.open("w") as stdout, log.open("w") as stderr:
        start = time.perf_counter()
        process = subprocess.Popen(
            command, stdin=stdin, stdout=stdout, stderr=stderr, cwd=scratch, env=environment
        )
        timer = threading.Timer(limit, process.kill)
        timer.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        timer.cancel()
    if seconds >= limit:
        return f"over {limit:g} s"
    if process.returncode != 0:
        if re.search("(of|allocate) memory", log.read_text()):
            return "no memory"
        raise BenchError(
            f"{' '.join(command)} ended with {process.returncode}\n{log.read_text()[-2000:]}"
        )
    with output.open() as file:
        line = file.readline(1000)
    report = json.loads(line) if line.startswith("{") else {}
    told = re.findall(r"[Rr]ank =? ?(\d+)", log.read_text())
    rank = report.get("rank", int(told[-1]) if told else None)
    is_timed_within = report.keys() == {"seconds", "rank"}
    return Run(report["seconds"] if is_timed_within else seconds, usage.ru_maxrss * 1024, rank)


def commands(case: Case, source: Path, settings: argparse.Namespace) -> dict[str, list[str]]:
    job = {
        "rank": ["rank"],
        "nullspace": ["nullspace", "-o", "n.m64"],
        "rref": ["echelonize", "--rref", "r.m64"],
    }
    flags = [
        *job[case.job],
        str(source),
        "--field",
        str(case.prime),
        "--threads",
        THREADS,
        "--json",
    ]
    found = {"pge": [str(settings.pge), *flags]}
    found["baseline"] = (
        [str(settings.baseline), *flags]
        if settings.baseline
        else [*found["pge"], "--method", "dense"]
    )
    if (spasm := os.environ.get("SPASM_BIN")) and case.prime > 2:
        tool = {
            "rank": ["rank"],
            "nullspace": ["kernel", "--left"],
            "rref": ["echelonize", "--rref"],
        }[case.job]
        found["SpaSM"] = [str(Path(spasm) / tool[0]), *tool[1:], "--modulus", str(case.prime)]
    if settings.ldpc and case.prime == 2:
        found["ldpc"] = [
            str(settings.ldpc),
            str(HERE / "workers" / "ldpc_mod2.py"),
            case.job,
            str(source),
        ]
    return found


def measure(case: Case, source: Path, settings: argparse.Namespace) -> dict[str, Run | str]:
    programs = commands(case, source, settings)
    best: dict[str, Run | str] = {}
    for name in [*programs] * settings.rounds:
        old = best.get(name)
        if isinstance(old, str):
            continue
        with tempfile.TemporaryDirectory(dir=machine.scratch_parent(1 << 30)) as scratch:
            new = run(programs[name], source, Path(scratch), settings.limit)
        if old is None or (isinstance(new, Run) and new.seconds < old.seconds):
            best[name] = new
    ranks = {
        name: run.rank
        for name, run in best.items()
        if isinstance(run, Run) and run.rank is not None
    }
    if len(set(ranks.values())) > 1:
        raise BenchError(f"{case.name}: the ranks differ: {ranks}")
    return best


def cell(run: Run | str | None) -> str:
    return f"{run.seconds:.3g} s, {run.peak_bytes >> 20} MiB" if isinstance(run, Run) else run or ""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument(
        "names", nargs="*", help="the starts of the names of some cases [default: all]"
    )
    parser.add_argument("--pge", type=Path, default=shutil.which("pge"), help="the command")
    parser.add_argument(
        "--baseline", type=Path, help="another build of it [default: --method dense]"
    )
    parser.add_argument("--ldpc", type=Path, help="a Python that has the package")
    parser.add_argument("--matrices", type=Path, required=True, help="where the matrices are kept")
    parser.add_argument("--rounds", type=int, default=3)
    parser.add_argument(
        "--limit", type=float, default=60, help="the seconds after which a program is stopped"
    )
    settings = parser.parse_args()
    settings.matrices.mkdir(parents=True, exist_ok=True)

    facts = machine.facts(settings.pge)
    print(f"{facts['processor']}; {facts['features']}; {facts['pge']}\n")
    programs = ("pge", "baseline", "SpaSM", "ldpc")
    print("| matrix | shape | field | job |", " | ".join(programs), "|\n" + "|---" * 8 + "|")
    for case in CASES:
        if case.name.startswith(tuple(settings.names or [""])):
            source = matrix_file(case, settings.matrices.resolve())
            with source.open() as file:
                shape = " x ".join(file.readline().split()[:2])
            best = measure(case, source, settings)
            cells = (
                case.name,
                shape,
                f"GF({case.prime})",
                case.job,
                *map(cell, map(best.get, programs)),
            )
            print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main()
