"""Sparse matrices go into packed storage entry by entry, with no dense array on the way."""

import sys
from collections.abc import Collection, Iterable
from itertools import chain
from typing import Any

import numpy as np

from . import _arrays
from ._arrays import Array
from ._errors import ArgumentError
from ._field import Field
from ._library import lib
from ._packed import Packed, Shape, zeros


def is_sparse(value: object) -> bool:
    """Whether this is a sparse matrix or array of SciPy, which need not be installed."""
    module = sys.modules.get("scipy.sparse")
    return module is not None and bool(module.issparse(value))


def _set(packed: Packed, rows: Array, cols: Array, numbers: Array) -> None:
    arrays = [np.ascontiguousarray(array, np.uint64) for array in (rows, cols, numbers)]
    addresses = (array.ctypes.data for array in arrays)
    lib.pge_matrix_set_entries(packed._handle, *addresses, len(numbers))


def _set_run(packed: Packed, csr: Any, run: slice) -> None:
    """Sets some of the stored entries of a matrix of compressed rows."""
    positions = np.arange(run.start, run.stop, dtype=csr.indptr.dtype)
    rows, cols = np.searchsorted(csr.indptr, positions, "right") - 1, csr.indices[run]
    numbers = _arrays.element_numbers(
        csr.data[None, run], packed._field, lambda _, k: f"row {rows[k]}, column {cols[k]}"
    )
    _set(packed, rows, cols, numbers[0])


def pack_sparse(sparse: Any, field: Field) -> Packed:
    """Copies a matrix of SciPy. Entries at one position are summed as SciPy sums them."""
    if sparse.ndim != 2:
        raise ArgumentError(f"a matrix has 2 dimensions, but this has the shape {sparse.shape}")
    _arrays.check_type(sparse.dtype)
    packed = zeros(field, (int(sparse.shape[0]), int(sparse.shape[1])))
    csr = sparse.tocsr()
    if not csr.has_canonical_format:
        csr = csr.copy()
        csr.sum_duplicates()
    for first in range(0, csr.nnz, _arrays.BAND_ENTRIES):
        _set_run(packed, csr, slice(first, min(first + _arrays.BAND_ENTRIES, csr.nnz)))
    return packed


def pack_positions(
    positions: Collection[tuple[int, int]], numbers: Iterable[int], field: Field, shape: Shape
) -> Packed:
    """A matrix from the positions and the numbers of its entries that are not zero."""
    pairs = np.fromiter(chain.from_iterable(positions), np.uint64, 2 * len(positions))
    packed = zeros(field, shape)
    _set(packed, pairs[::2], pairs[1::2], np.fromiter(numbers, np.uint64, len(positions)))
    return packed


def non_zero(packed: Packed) -> tuple[Iterable[tuple[int, int]], Array]:
    """The positions and the numbers of the entries that are not zero."""
    numbers = _arrays.to_numbers(packed)
    rows, cols = numbers.nonzero()
    return zip(rows.tolist(), cols.tolist(), strict=True), numbers[rows, cols]
