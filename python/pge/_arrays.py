"""NumPy arrays into and out of the library.

They cross in bands of rows, which keeps copies small and lets Ctrl-C in between.
"""

import numbers
import operator
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NoReturn, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _small
from ._errors import ArgumentError
from ._field import Field
from ._library import LAYOUT_I64, LAYOUT_PACKED, LAYOUT_WORDS, lib
from ._packed import Packed, Shape, zeros
from ._words import from_words, to_words

Array: TypeAlias = NDArray[Any]

Place: TypeAlias = Callable[[int, int], str]
"""Says where a position in a band lies in the caller's input."""

BAND_ENTRIES = 1 << 18
"""So few that the library converts a band on the calling thread, whatever `threads` says."""


def as_array(entries: Any, dtype: type | None = None) -> Array:
    """An array with exactly the given values, of any number of dimensions."""
    if isinstance(entries, np.ndarray):
        if type(entries) is not np.ndarray and np.ma.is_masked(entries):
            raise ArgumentError("the array has masked entries; fill them first")
        return np.asarray(entries)
    if hasattr(entries, "toarray"):
        return np.asarray(entries.toarray())
    try:
        array = np.asarray(entries, dtype)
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


def _refuse(band: Array, place: Place, is_bad: Array, cause: str) -> NoReturn:
    row, col = map(int, np.unravel_index(np.argmax(is_bad), band.shape))
    raise ArgumentError(f"the entry {band[row, col]} at {place(row, col)} {cause}")


def _place(first: int, height: int | None, row: int, col: int) -> str:
    if height is None:
        return f"row {first + row}, column {col}"
    return f"row {(first + row) % height}, column {col} of matrix {(first + row) // height}"


def _whole(value: Any) -> int | None:
    try:
        return operator.index(value)
    except TypeError:
        if not isinstance(value, numbers.Real | np.bool_):
            what = f"{value!r} of the type {type(value).__name__}"
            raise TypeError(f"the entries must be integers, not {what}") from None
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


def _integers(band: Array, place: Place) -> Array:
    """The band in an integer type, or as Python's integers."""
    if band.dtype.kind == "b":
        return band.astype(np.uint8)
    if band.dtype.kind == "f":
        is_bad = ~np.isfinite(band) | (band != np.trunc(band))
        if is_bad.any():
            _refuse(band, place, is_bad, "is not a whole number")
        is_bad = np.abs(band) >= _exact_below(band.dtype)
        if is_bad.any():
            _refuse(band, place, is_bad, _ROUNDED)
        if float(np.abs(band).max()) < 2.0**63:
            return band.astype(np.int64)
    if band.dtype.kind == "O" and set(map(type, band.flat)) == {int}:
        return band
    if band.dtype.kind in "fO":
        with np.errstate(invalid="ignore"):
            whole: Array = np.frompyfunc(_whole, 1, 1)(band)
        is_bad = np.equal(whole, np.array(None))
        if is_bad.any():
            _refuse(band, place, is_bad, "is not a whole number")
        is_bad = np.asarray(np.frompyfunc(_may_be_rounded, 1, 1)(band), dtype=bool)
        if is_bad.any():
            _refuse(band, place, is_bad, _ROUNDED)
        return whole
    return band


def check_type(dtype: np.dtype[Any]) -> None:
    """Refuses a type that cannot hold integers."""
    if dtype.kind not in "biufO":
        raise TypeError(f"the entries must be integers, not of the type {dtype}")


def check_is_matrix(shape: tuple[int, ...]) -> None:
    """Refuses a shape that does not have two axes."""
    if len(shape) != 2:
        raise ArgumentError(f"a matrix has 2 dimensions, but this has the shape {shape}")


def element_numbers(band: Array, field: Field, place: Place) -> Array:
    """The elements that the entries of a band stand for, as unsigned integers or as Python's."""
    band, q = _integers(band, place), field.order
    if int(band.max()) >= q or (band.dtype.kind != "u" and int(band.min()) < 0):
        if field.degree > 1:
            exact = band.astype(object)
            cause = f"is not an element number of {field._name}, from 0 to {q - 1}"
            _refuse(band, place, (exact < 0) | (exact >= q), cause)
        if band.dtype.kind == "i":
            band = band.astype(np.int64 if q < 1 << 63 else object)
        band = band % (q if band.dtype.kind == "O" else band.dtype.type(q))
    if band.dtype.kind == "O" and field._words > 1:
        return band
    if band.dtype.kind == "i" and band.dtype.isnative:
        band = band.view(f"u{band.itemsize}")
    return np.ascontiguousarray(band, f"u{band.itemsize}")


def vector_numbers(vector: Array, field: Field, what: str) -> Array:
    """The same for one axis."""
    check_type(vector.dtype)
    if vector.ndim != 1:
        raise ArgumentError(f"{what} must have 1 dimension, not the shape {vector.shape}")
    if len(vector):
        vector = element_numbers(vector[None, :], field, lambda _, i: f"index {i} of {what}")[0]
    return vector.astype(np.uint64 if field._words == 1 else object)


def pack(array: Array, field: Field, height: int | None = None) -> Packed:
    """Copies a two-dimensional array. For messages, `height` is that of the matrices in a batch."""
    shape: Any = array.shape
    if len(shape) != 2:
        check_type(array.dtype)
        if shape != (0,):
            check_is_matrix(shape)
        shape = 0, 0
    if 0 < array.size <= BAND_ENTRIES // 64 and (packed := _small.pack(array, shape, field)):
        return packed
    check_type(array.dtype)
    packed = zeros(field, shape)
    for first, count in _bands(*shape):
        band = array[first : first + count]
        if band.dtype.kind == "i" and field.degree == 1 and int(band.min()) < 0:
            band, layout = np.ascontiguousarray(band, np.int64), LAYOUT_I64
        else:
            band = element_numbers(band, field, partial(_place, first, height))
            layout = band.itemsize
            if band.dtype.kind == "O":
                band, layout = to_words(band, field._words), LAYOUT_WORDS
        rows = band.ctypes.data, band[0].nbytes
        lib.pge_matrix_set_rows(packed._handle, first, count, layout, *rows)
    return packed


def tightest_layout(field: Field) -> int:
    """The layout that takes the least room."""
    return LAYOUT_WORDS if field._is_wide else LAYOUT_PACKED


def pack_rows(rows: NDArray[np.uint8], field: Field, shape: Shape) -> Packed:
    """Copies rows in the tightest layout, which may have gaps between them."""
    packed = zeros(field, shape)
    data = rows.ctypes.data, rows.strides[0]
    lib.pge_matrix_set_rows(packed._handle, 0, shape[0], tightest_layout(field), *data)
    return packed


def unpack_rows(packed: Packed, *blocks: Array, layout: int | None = None) -> None:
    """Copies the rows into one array after another, which may have gaps between their rows."""
    first, layout = 0, layout or tightest_layout(packed._field)
    for rows in blocks:
        data = rows.ctypes.data, rows.strides[0]
        lib.pge_matrix_get_rows(packed._handle, first, len(rows), layout, *data)
        first += len(rows)


def packed_rows(packed: Packed) -> NDArray[np.uint8]:
    """The rows in the tightest layout, in a new array."""
    count, cols = packed._shape
    rows = np.zeros((count, packed_row_bytes(packed._field, cols)), np.uint8)
    unpack_rows(packed, rows)
    return rows


def holds(dtype: np.dtype[Any], field: Field) -> bool:
    """Whether a type holds every element number exactly."""
    if dtype.kind in "iu":
        return field.order - 1 <= np.iinfo(dtype).max
    if dtype.kind == "f":
        return field.order - 1 <= 2 << int(np.finfo(dtype).nmant)
    return dtype.kind == "O" or (dtype.kind == "b" and field.order == 2)


def default_dtype(field: Field) -> np.dtype[Any]:
    """NumPy's usual integers, where they suffice."""
    return np.dtype(np.int64) if field.order <= 1 << 63 else narrowest_dtype(field)


def narrowest_dtype(field: Field) -> np.dtype[Any]:
    """The narrowest type that holds every element number."""
    return np.min_scalar_type(field.order - 1)


def unpack(packed: Packed, dtype: np.dtype[Any]) -> Array:
    """Copies a matrix into a new array, whose type must hold the elements."""
    handle, (rows, cols) = packed._handle, packed._shape
    array = np.empty((rows, cols), dtype)
    is_direct = dtype.kind in "biu" and dtype.isnative
    if is_direct and 0 < rows * cols <= BAND_ENTRIES:
        _small.unpack(packed, array)
        return array
    for first, count in _bands(rows, cols):
        part = array[first : first + count]
        band = part if is_direct else np.empty((*part.shape, packed._field._words), np.uint64)
        layout = band.itemsize if band.ndim == 2 or band.shape[2] == 1 else LAYOUT_WORDS
        lib.pge_matrix_get_rows(handle, first, count, layout, band.ctypes.data, band[0].nbytes)
        if not is_direct:
            part[...] = from_words(band)
    return array


def to_numbers(packed: Packed) -> Array:
    """The element numbers, in the narrowest type."""
    return unpack(packed, narrowest_dtype(packed._field))


def entries_in_a_byte(q: int) -> int:
    """How many `LAYOUT_PACKED` puts there, for q up to 256."""
    return max(count for count in range(1, 9) if q**count <= 256)


def packed_row_bytes(field: Field, cols: int) -> int:
    """The length of a row in the tightest layout."""
    if field._words > 1:
        return cols * 8 * field._words
    if field.order > 256:
        return cols * narrowest_dtype(field).itemsize
    return -(-cols // entries_in_a_byte(field.order))
