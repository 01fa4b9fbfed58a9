"""Times the inner steps of two decoders from Python, and prints Markdown.

Ordered-statistics decoding is set beside that of the package `ldpc`, on the error model of a
surface code that `stim` makes. The orders of the columns are those of its belief propagation.
"""

import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from statistics import median
from typing import Any

# The packages are not installed where this is checked.
# ruff: noqa: ANN401

np, pge = map(import_module, ("numpy", "pge"))

DISTANCE = 11
NOISE = 0.005
SHOTS = 15
ITERATIONS = (1, 10)
"""Of belief propagation. More give a better order."""


def least_time(call: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return min(times)


def error_model() -> tuple[Any, Any]:
    """The check matrix, and the probability of each column."""
    places = (
        "after_clifford_depolarization",
        "after_reset_flip_probability",
        "before_measure_flip_probability",
        "before_round_data_depolarization",
    )
    circuit = import_module("stim").Circuit.generated(
        "surface_code:rotated_memory_z",
        distance=DISTANCE,
        rounds=DISTANCE,
        **dict.fromkeys(places, NOISE),
    )
    errors = [each for each in circuit.detector_error_model().flattened() if each.type == "error"]
    checks = np.zeros((circuit.num_detectors, len(errors)), np.uint8)
    for col, error in enumerate(errors):
        targets = error.targets_copy()
        checks[[each.val for each in targets if each.is_relative_detector_id()], col] = 1
    return checks, np.array([error.args_copy()[0] for error in errors])


def osd_step(checks: Any, ratios: Any, syndrome: Any) -> Any:
    return pge.solve_right(checks, syndrome, col_order=np.argsort(ratios))


def whole_osd_step(checks: Any, ratios: Any, syndrome: Any) -> Any:
    return pge.echelonize(checks, col_order=np.argsort(ratios)).solve_right(syndrome)


def permuted_osd_step(checks: Any, ratios: Any, syndrome: Any) -> Any:
    return pge.solve_right(checks[:, np.argsort(ratios)], syndrome)


def ordered_statistics() -> None:
    ldpc, rng = import_module("ldpc"), np.random.default_rng(1)
    array, probabilities = error_model()
    checks = pge.Matrix(array, 2)
    print(f"| ordered statistics, {checks.shape} | solving | all pivots | permuting first | ldpc |")
    print("|---|---|---|---|---|")
    for iterations in ITERATIONS:
        settings = {"error_channel": probabilities.tolist(), "max_iter": iterations}
        beliefs = ldpc.BpDecoder(array, **settings)
        both = ldpc.BpOsdDecoder(array, osd_method="OSD_0", **settings)
        times: list[list[float]] = []
        while len(times) < SHOTS:
            syndrome = pge.mul(checks, rng.random(len(probabilities)) < probabilities)
            syndrome = np.asarray(syndrome, np.uint8)
            alone = least_time(partial(beliefs.decode, syndrome))
            if beliefs.converge:
                continue
            arguments = checks, beliefs.log_prob_ratios, syndrome
            if not np.array_equal(pge.mul(checks, osd_step(*arguments)), syndrome):
                raise SystemExit("the error does not have the syndrome")
            steps = osd_step, whole_osd_step, permuted_osd_step
            ours = [least_time(partial(step, *arguments)) for step in steps]
            times.append([*ours, least_time(partial(both.decode, syndrome)) - alone])
        cells = " | ".join(f"{1e3 * median(each):.1f} ms" for each in zip(*times, strict=True))
        print(f"| after {iterations} iterations | {cells} |")


def isd_step(checks: Any, order: Any) -> Any:
    return pge.echelonize(checks, col_order=order, trafo=False).rref


def permuted_isd_step(checks: Any, order: Any) -> Any:
    return pge.echelonize(checks[:, order], trafo=False).rref


def information_sets() -> None:
    print("\n| information sets | `col_order` | permuting first |\n|---|---|---|")
    for n in (256, 1024, 4096):
        checks, rng = pge.Matrix.random(n // 2, n, 2, seed=1), np.random.default_rng(1)
        orders = [rng.permutation(n) for _ in range(50_000 // n)]
        steps = isd_step, permuted_isd_step
        times = [[least_time(partial(step, checks, order)) for step in steps] for order in orders]
        cells = " | ".join(f"{1e6 * median(each):.0f} µs" for each in zip(*times, strict=True))
        print(f"| {n // 2} x {n} | {cells} |")


if __name__ == "__main__":
    ordered_statistics()
    information_sets()
