"""NumPy arrays into and out of the library.

They cross in bands of rows, which keeps copies small and lets Ctrl-C in between.
"""

import numbers
import operator
from collections.abc import Iterator
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError
from ._field import Field
from ._library import MatrixHandle, lib

Array: TypeAlias = NDArray[Any]

BAND_ENTRIES = 1 << 18
"""So few that the library converts a band on the calling thread, whatever `threads` says."""
LAYOUT_I64 = 9
LAYOUT_PACKED = 16


def as_array(entries: Any) -> Array:
    """An array with exactly the given values, of any number of dimensions."""
    if isinstance(entries, np.ndarray):
        if type(entries) is not np.ndarray and np.ma.is_masked(entries):
            raise ArgumentError("the array has masked entries; fill them first")
        return np.asarray(entries)
    if hasattr(entries, "toarray"):
        return np.asarray(entries.toarray())
    try:
        array = np.asarray(entries)
    except ValueError as error:
        raise ArgumentError(f"the rows must be lists of numbers, of one length: {error}") from None
    # NumPy rounds integers to floats if they stand beside floats, or if no integer type holds all.
    if array.dtype.kind == "f" and array.size and not np.abs(array).max() < np.float64(2**53):
        return np.array(entries, dtype=object)
    return array


def _bands(rows: int, cols: int) -> Iterator[tuple[int, int]]:
    height = max(BAND_ENTRIES // max(cols, 1), 1)
    for first in range(0, rows if cols else 0, height):
        yield first, min(height, rows - first)


def _refuse(band: Array, first: int, is_bad: Array, cause: str) -> NoReturn:
    row, col = np.unravel_index(np.argmax(is_bad), band.shape)
    raise ArgumentError(f"the entry {band[row, col]} at row {first + row}, column {col} {cause}")


def _whole(value: Any) -> int | None:
    try:
        return operator.index(value)
    except TypeError:
        if not isinstance(value, numbers.Real | np.bool_):
            raise TypeError(f"the entries must be integers, not {value!r}") from None
    try:
        whole = int(value)  # type: ignore[arg-type]
    except (OverflowError, ValueError):
        return None
    return whole if whole == value else None


_ROUNDED = "is a float that may have been rounded; use integers"


def _exact_below(kind: Any) -> float:
    """From here on, a float of this type stands for several integers."""
    return float(2 ** (np.finfo(kind).nmant + 1))


def _may_be_rounded(value: object) -> bool:
    return isinstance(value, float | np.floating) and abs(int(value)) >= _exact_below(type(value))


def _integers(band: Array, first: int) -> Array:
    """The band in an integer type, or as Python's integers."""
    if band.dtype.kind == "b":
        return band.astype(np.uint8)
    if band.dtype.kind == "f":
        is_bad = ~np.isfinite(band) | (band != np.trunc(band))
        if is_bad.any():
            _refuse(band, first, is_bad, "is not a whole number")
        is_bad = np.abs(band) >= _exact_below(band.dtype)
        if is_bad.any():
            _refuse(band, first, is_bad, _ROUNDED)
        if float(np.abs(band).max()) < 2.0**63:
            return band.astype(np.int64)
    if band.dtype.kind in "fO":
        with np.errstate(invalid="ignore"):
            whole: Array = np.frompyfunc(_whole, 1, 1)(band)
        is_bad = np.equal(whole, np.array(None))
        if is_bad.any():
            _refuse(band, first, is_bad, "is not a whole number")
        is_bad = np.asarray(np.frompyfunc(_may_be_rounded, 1, 1)(band), dtype=bool)
        if is_bad.any():
            _refuse(band, first, is_bad, _ROUNDED)
        return whole
    return band


def _for_library(band: Array, first: int, field: Field) -> tuple[Array, int]:
    """A contiguous band that stands for the same elements, and its layout."""
    band, q = _integers(band, first), field.order
    is_signed = band.dtype.kind == "i"
    if int(band.max()) >= q or (band.dtype.kind != "u" and int(band.min()) < 0):
        if field.degree > 1:
            exact = band.astype(object)
            cause = f"is not an element number of GF({q}), from 0 to {q - 1}"
            _refuse(band, first, (exact < 0) | (exact >= q), cause)
        if is_signed:
            return np.ascontiguousarray(band, dtype=np.int64), LAYOUT_I64
        band = band % (q if band.dtype.kind == "O" else band.dtype.type(q))
    if band.dtype.kind == "O":
        band = band.astype(np.uint64)
    return np.ascontiguousarray(band, dtype=band.dtype.newbyteorder("=")), band.itemsize


def to_handle(array: Array, field: Field) -> MatrixHandle:
    """Copies a two-dimensional array into a new matrix."""
    if array.dtype.kind not in "biufO":
        raise TypeError(f"the entries must be integers, not of the type {array.dtype}")
    if array.shape == (0,):
        array = array.reshape(0, 0)
    if array.ndim != 2:
        raise ArgumentError(f"a matrix has 2 dimensions, but this has the shape {array.shape}")
    handle = MatrixHandle.made_by(lib.pge_matrix_new, field._handle, *array.shape)
    for first, count in _bands(*array.shape):
        band, layout = _for_library(array[first : first + count], first, field)
        lib.pge_matrix_set_rows(handle, first, count, layout, band.ctypes.data, band[0].nbytes)
    return handle


def holds(dtype: np.dtype[Any], field: Field) -> bool:
    """Whether a type holds every element number exactly."""
    if dtype.kind in "iu":
        return field.order - 1 <= np.iinfo(dtype).max
    if dtype.kind == "f":
        return field.order - 1 <= 2 << int(np.finfo(dtype).nmant)
    return dtype.kind == "O" or (dtype.kind == "b" and field.order == 2)


def default_dtype(field: Field) -> np.dtype[Any]:
    """NumPy's usual integers, where they suffice."""
    return np.dtype(np.int64 if field.order <= 1 << 63 else np.uint64)


def from_handle(
    handle: MatrixHandle, shape: tuple[int, int], field: Field, dtype: np.dtype[Any]
) -> Array:
    """Copies a matrix into a new array."""
    if not holds(dtype, field):
        raise ArgumentError(f"the type {dtype} cannot hold the elements of GF({field.order})")
    array = np.empty(shape, dtype)
    is_direct = dtype.kind in "biu" and dtype.isnative
    for first, count in _bands(*shape):
        rows = array[first : first + count]
        band = rows if is_direct else np.empty(rows.shape, np.uint64)
        layout = band.itemsize
        lib.pge_matrix_get_rows(handle, first, count, layout, band.ctypes.data, band[0].nbytes)
        if not is_direct:
            rows[...] = band
    return array


def packed_row_bytes(field: Field, cols: int) -> int:
    """The length of a row in `LAYOUT_PACKED`."""
    if field.order > 256:
        return cols * np.min_scalar_type(field.order - 1).itemsize
    in_a_byte = max(count for count in range(1, 9) if field.order**count <= 256)
    return -(-cols // in_a_byte)
