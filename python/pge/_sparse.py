"""Sparse matrices go into and out of the library entry by entry, with no dense array on the way."""

import sys
from collections.abc import Collection, Iterable, Iterator
from ctypes import byref, c_uint64
from dataclasses import dataclass
from itertools import chain
from typing import Any, ClassVar

import numpy as np

from . import _arrays
from ._arrays import Array
from ._errors import ArgumentError
from ._field import Field
from ._forms import Form
from ._library import lib
from ._options import Options, c_options
from ._packed import Listed, Packed, Shape, Stored, listed, made, made_listed, zeros
from ._words import from_words, to_words


@dataclass(frozen=True)
class Coordinates:
    """The entries of another system's sparse matrix, in three arrays."""

    shape: Shape
    rows: Array
    cols: Array
    values: Array

    ndim: ClassVar[int] = 2

    @staticmethod
    def at(shape: Shape, positions: Collection[tuple[int, int]], values: Array) -> "Coordinates":
        """From pairs of a row and a column."""
        pairs = np.fromiter(chain.from_iterable(positions), np.uint64, 2 * len(positions))
        return Coordinates(shape, pairs[::2], pairs[1::2], values)

    @staticmethod
    def of_scipy(sparse: Any) -> "Coordinates":
        """Entries at one position are summed as SciPy sums them."""
        shape = int(sparse.shape[0]), int(sparse.shape[1])
        if sparse.format in ("coo", "dok") and shape[0] > sparse.nnz:
            # Compressed rows would take memory for the empty ones.
            coo = sparse.tocoo(copy=True)
            coo.sum_duplicates()
            return Coordinates(shape, coo.row, coo.col, coo.data)
        csr = sparse.tocsr()
        if not csr.has_canonical_format:
            csr = csr.copy()
            csr.sum_duplicates()
        rows = np.repeat(np.arange(shape[0], dtype=csr.indices.dtype), np.diff(csr.indptr))
        return Coordinates(shape, rows, csr.indices[: csr.nnz], csr.data[: csr.nnz])

    def _runs(self) -> Iterator[slice]:
        _arrays.check_type(self.values.dtype)
        starts = range(0, len(self.values), _arrays.BAND_ENTRIES)
        return (slice(first, first + _arrays.BAND_ENTRIES) for first in starts)

    def _elements(self, run: slice, field: Field) -> Array:
        def place(_: int, k: int) -> str:
            return f"row {self.rows[run][k]}, column {self.cols[run][k]}"

        numbers = _arrays.element_numbers(self.values[None, run], field, place)[0]
        return to_words(numbers, field._words)

    def listed(self, field: Field) -> Listed:
        """A sparse copy. Entries at one position are added in the field."""
        numbers = np.empty((len(self.values), field._words), np.uint64)
        for run in self._runs():
            numbers[run] = self._elements(run, field)
        arrays = _words(self.rows), _words(self.cols), numbers
        entries = *(array.ctypes.data for array in arrays), len(numbers)
        return made_listed(field, lib.pge_sparse_new_wide, field._handle, *self.shape, *entries)

    def packed(self, field: Field) -> Packed:
        """A dense copy. No position may come twice."""
        packed = zeros(field, self.shape)
        for run in self._runs():
            arrays = _words(self.rows[run]), _words(self.cols[run]), self._elements(run, field)
            addresses = (array.ctypes.data for array in arrays)
            lib.pge_matrix_set_entries_wide(packed._handle, *addresses, len(arrays[0]))
        return packed

    def stored(self, field: Field) -> Stored:
        """The copy that takes less memory."""
        most = c_uint64()
        lib.pge_sparse_most_entries(field._handle, *self.shape, byref(most))
        is_sparse = most.value > 0 and len(self.values) <= most.value
        return self.listed(field) if is_sparse else self.packed(field)


def _words(array: Array) -> Array:
    return np.ascontiguousarray(array, np.uint64)


def is_scipy(value: object) -> bool:
    """Whether this is a sparse matrix or array of SciPy, which need not be installed."""
    module = sys.modules.get("scipy.sparse")
    return module is not None and bool(module.issparse(value))


def count_entries(a: Listed) -> int:
    """The number of entries that are not zero."""
    count = c_uint64()
    lib.pge_sparse_shape(a._handle, None, None, byref(count))
    return count.value


def coordinates(a: Listed) -> Coordinates:
    """The entries that are not zero, row by row."""
    count = count_entries(a)
    rows, cols = np.empty(count, np.int64), np.empty(count, np.int64)
    words = np.empty((count, a._field._words), np.uint64)
    lib.pge_sparse_get_entries(a._handle, rows.ctypes.data, cols.ctypes.data, None, count)
    lib.pge_sparse_get_elements_wide(a._handle, words.ctypes.data, words.size)
    numbers = from_words(words).view(_arrays.default_dtype(a._field))
    return Coordinates(a._shape, rows, cols, numbers)


def non_zero(a: Stored) -> tuple[Iterable[tuple[int, int]], Array]:
    """The same as pairs of a row and a column, and their numbers."""
    found = coordinates(listed(a))
    return zip(found.rows.tolist(), found.cols.tolist(), strict=True), found.values


def product(left: Stored, right: Stored, options: Options) -> Packed:
    """The product, which is dense."""
    function, factors = lib.pge_mul, [left, right]
    if isinstance(left, Listed):
        is_sparse = isinstance(right, Listed)
        function = lib.pge_sparse_mul_to_matrix if is_sparse else lib.pge_sparse_mul_right
    elif isinstance(right, Listed):
        function, factors = lib.pge_sparse_mul_left, [right, left]
    shape = left._shape[0], right._shape[1]
    with c_options(options, left._is_tiny and right._is_tiny) as o:
        return made(left._field, shape, function, factors[0]._handle, factors[1]._handle, o)


class ScipyForm(Form):
    """Dense results are arrays, and sparse ones are compressed rows."""

    def sparse(self, a: Listed) -> Any:
        """A `csr_array`, unless the numbers are too long for it."""
        from scipy.sparse import csr_array

        if a._field._words > 1:
            return None
        found = coordinates(a)
        return csr_array((found.values, (found.rows, found.cols)), found.shape)


SCIPY = ScipyForm()


def check_positions(positions: object, count: int, what: str) -> Array:
    """Rows or columns as an array of integers from 0 to below `count`."""
    array = _arrays.as_array(positions)
    if array.ndim != 1 or (array.size and array.dtype.kind not in "iu"):
        raise TypeError(f"the {what} must be a flat list of integers")
    if array.size and not 0 <= int(array.min()) <= int(array.max()) < count:
        outside = array.min() if array.min() < 0 else array.max()
        raise ArgumentError(f"there are {count} {what}, counted from 0, so {outside} is none")
    return array
