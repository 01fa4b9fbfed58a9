"""The matrices: files from `pge random`, which every program of a row reads."""

from collections.abc import Iterator
from contextlib import contextmanager

from programs import BenchError, Matrix, Places, execute
from suites import Field

SEEDS = range(1, 101)
"""Enough: even over GF(2), more than a quarter of all square matrices are invertible."""


def random_matrix(places: Places, field: Field, size: int, seed: int) -> Matrix:
    path = places.scratch / f"{field.order}-{size}.m64"
    shape = ("--field", field.order, "--rows", size, "--cols", size)
    execute((places.pge, "random", *shape, "--seed", seed, "-o", path), places.scratch, {})
    return Matrix(path, field, size, seed)


@contextmanager
def invertible_matrix(places: Places, field: Field, size: int) -> Iterator[Matrix]:
    """The first invertible one of the uniformly random matrices.

    Its transformation is unique, so that programs with different pivoting must agree on it.
    """
    for seed in SEEDS:
        matrix = random_matrix(places, field, size, seed)
        try:
            if int(execute((places.pge, "rank", matrix.path), places.scratch, {})) == size:
                yield matrix
                return
        finally:
            matrix.path.unlink()
    raise BenchError(f"pge finds no invertible matrix of size {size} over GF({field.name})")
