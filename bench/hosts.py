"""Times pge from Python beside Sage, python-flint and SymPy, and prints Markdown tables.

pge's times include the conversions both ways. Each figure is the least of several runs, in which
the programs take turns. The exit status is 1 if two results differ.
"""

import argparse
import importlib
import sys
import time
import timeit
import tracemalloc
from collections.abc import Callable
from copy import copy
from functools import partial
from typing import Any

import machine

# The hosts have no type annotations.
# ruff: noqa: ANN401

np, pge = map(importlib.import_module, ("numpy", "pge"))

SECONDS = 2.0
"""A program that has taken this long in all does not run again."""
ROUNDS = 7

SAGE_SIDES = {2: [1000, 8000], 9: [1000, 3000], 251: [1000, 3000], 256: [1000, 3000]}
SAGE_BACK_ENDS = {
    2: {"M4RI": "m4ri", "M4RI, PLUQ": "pluq"},
    9: {"MeatAxe": "default"},
    251: {"FFPACK": "linbox_noefd", "LinBox": "linbox"},
    256: {"M4RIE": "newton_john", "M4RIE, PLE": "ple"},
}
"""For each field, the values of `algorithm` that are worth a try."""


def race(calls: dict[str, Callable[[], Any]]) -> dict[str, float]:
    """The least time of each call. They must all give the same result."""
    times: dict[str, list[float]] = {name: [] for name in calls}
    expected = None
    for round_ in range(ROUNDS):
        for name, call in calls.items():
            if sum(times[name]) < SECONDS:
                start = time.perf_counter()
                result = call()
                times[name].append(time.perf_counter() - start)
                expected = result if expected is None else expected
                if round_ == 0 and result != expected:
                    sys.exit(f"{name} gives another result")
                del result
    return {name: min(each) for name, each in times.items()}


def row(*cells: object) -> None:
    print("|", " | ".join(map(str, cells)), "|", flush=True)


def heading(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def rounded(value: float) -> str:
    return f"{float(f'{value:.3g}'):g}"


def milliseconds(seconds: float) -> str:
    return f"{rounded(1e3 * seconds)} ms"


def compare(q: int, side: int, a: object, theirs: dict[str, Callable[[], Any]]) -> None:
    ours = {
        "one": lambda: pge.echelonize(a, trafo=False, threads=1).rref,
        "all": lambda: pge.echelonize(a, trafo=False).rref,
    }
    times = race(theirs | ours)
    best = min(theirs, key=times.__getitem__)
    figures = (milliseconds(times[name]) for name in (best, *ours))
    row(f"GF({q})", side, best, *figures, *(rounded(times[best] / times[name]) for name in ours))


def comparison_heading(host: str) -> None:
    threads = "1 thread", f"{machine.cores()} threads"
    heading(
        "Field",
        "n",
        host,
        "Its time",
        *(f"{what}, {n}" for what in ("pge", "Ratio") for n in threads),
    )


def echelon_form(a: Any, algorithm: str) -> Any:
    # A copy, since a matrix of Sage remembers its echelon form.
    b = copy(a)
    b.echelonize(algorithm=algorithm)
    return b


def sage() -> None:
    field = importlib.import_module("passagemath_modules").GF
    comparison_heading("Sage's fastest")
    for q, back_ends in SAGE_BACK_ENDS.items():
        for side in SAGE_SIDES[q]:
            a = pge.Matrix.random(side, side, q, seed=1).to_host(field(q))
            compare(
                q, side, a, {name: partial(echelon_form, a, how) for name, how in back_ends.items()}
            )


def sage_generic() -> None:
    """What Sage does over GF(9) without its optional MeatAxe."""
    host = importlib.import_module("passagemath_modules")
    like = host.MatrixSpace(host.GF(9), 1, implementation="generic")()
    a = pge.Matrix.random(1000, 1000, 9, seed=1).to_host(like)
    comparison_heading("Sage")
    compare(9, 1000, a, {"generic": partial(echelon_form, a, "default")})


def flint_and_sympy() -> None:
    def rref(a: Any) -> Any:
        return a.rref()[0]

    flint, sympy = map(importlib.import_module, ("flint", "sympy"))
    comparison_heading("Host")
    for p in (251, 2**61 - 1):
        a = pge.Matrix.random(1000, 1000, p, seed=1).to_host(flint.nmod(0, p))
        compare(p, 1000, a, {"nmod_mat": partial(rref, a)})
    a = pge.Matrix.random(200, 200, 251, seed=1).to_host(sympy.GF(251))
    compare(251, 200, a, {"DomainMatrix": partial(rref, a)})


def small() -> None:
    rows = [[1, 2, 3], [0, 1, 4], [5, 6, 0]]
    names = {"pge": pge, "rows": rows, "a": np.array(rows), "m": pge.Matrix(rows, 7)}
    calls = ["rank(a, 7)", "rank(rows, 7)", "rank(m)", "determinant(a, 7)", "inverse(a, 7)"]
    calls += ["mul(a, a, 7)", "solve_right(a, a[0], 7)", "echelonize(a, 7).rref"]
    heading("3 x 3", "Microseconds")
    timers = [timeit.Timer(f"pge.{call}", globals=names) for call in calls]
    rounds = [[timer.timeit(100) / 100 for timer in timers] for _ in range(100)]
    for call, seconds in zip(calls, zip(*rounds, strict=True), strict=True):
        row(f"`{call}`", f"{1e6 * min(seconds):.1f}")

    heading("200000 of 3 x 3", "Microseconds each, 1 thread", f"{machine.cores()} threads")
    batch = np.random.default_rng(1).integers(0, 7, (300000, 3, 3))
    batch = batch[pge.rank(batch, 7) == 3][:200000]
    for function in (pge.rank, pge.determinant, pge.inverse):
        runs = (partial(function, batch, 7, threads=threads) for threads in (1, None))
        times = (min(timeit.repeat(run, number=1, repeat=5)) / len(batch) for run in runs)
        row(f"`{function.__name__}`", *(f"{1e6 * each:.2f}" for each in times))


def sparse() -> None:
    side, scipy = 20000, importlib.import_module("scipy.sparse")
    a = scipy.random_array((side, side), density=10 / side, format="csr", rng=1).astype(bool)
    a = a.astype(np.int64)
    heading(f"{side} x {side} over GF(2), {a.nnz} entries", "Time", "Peak of NumPy's memory")
    seconds = min(timeit.repeat(partial(pge.Matrix, a, 2), number=1, repeat=5))
    tracemalloc.start()
    pge.Matrix(a, 2)
    row(
        "`Matrix(a, 2)`",
        milliseconds(seconds),
        f"{tracemalloc.get_traced_memory()[1] / 1e6:.1f} MB",
    )
    tracemalloc.stop()


SUITES: dict[str, Callable[[], None]] = {
    "sage": sage,
    "sage-generic": sage_generic,
    "flint": flint_and_sympy,
    "small": small,
    "sparse": sparse,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("suites", nargs="*", help=f"any of {', '.join(SUITES)} (default: all)")
    suites = parser.parse_args().suites or list(SUITES)
    for name in set(suites) - set(SUITES):
        parser.error(f"there is no suite '{name}'")
    print(f"pge {pge.__version__}, {machine.processor_entry('model name')}")
    for name in suites:
        SUITES[name]()


if __name__ == "__main__":
    main()
