"""Small arrays into and out of the library.

For these, the conversion of arguments by ctypes and the checks by NumPy would take most of a call.
So the arguments are converted once for each shape, and it is the library that checks the entries.
"""

from ctypes import byref, c_char, c_size_t, c_uint32, c_uint64
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._field import Field
from ._library import LAYOUT_I64, MatrixHandle, check, lib
from ._packed import Packed, Shape

_INT64 = np.dtype(np.int64)
_UNSIGNED = {np.dtype(f"u{size}") for size in (1, 2, 4, 8)}

# Indexing gives a function without a prototype, which returns its status.
_new, _set, _get = (lib[f"pge_matrix_{name}"] for name in ("new", "set_rows", "get_rows"))

_FIRST_ROW = c_uint64.from_param(0)


@lru_cache(maxsize=256)
def _converted(shape: Shape, layout: int) -> tuple[object, ...]:
    rows, cols = map(c_uint64.from_param, shape)
    stride = shape[1] * (8 if layout == LAYOUT_I64 else layout)
    return rows, cols, c_uint32.from_param(layout), c_size_t.from_param(stride)


def pack(array: NDArray[Any], shape: Shape, field: Field) -> Packed | None:
    """Copies an array of integers, unless that needs more work or an error message."""
    dtype = array.dtype
    if dtype is not _INT64 and dtype in _UNSIGNED:
        layout = dtype.itemsize
    # Up to 2^63, no negative integer has the bits of an element number.
    elif (dtype is _INT64 or dtype.kind in "bi") and field._order <= 1 << 63:
        array = array if dtype is _INT64 else array.astype(_INT64)
        layout = LAYOUT_I64 if field._degree == 1 else 8
    else:
        return None
    handle, (rows, cols, c_layout, stride) = MatrixHandle(), _converted(shape, layout)
    if _new(field._handle, rows, cols, byref(handle)):
        return None
    if _set(handle, _FIRST_ROW, rows, c_layout, array.tobytes(), stride):
        return None
    return Packed(handle, field, shape)


def unpack(packed: Packed, array: NDArray[Any]) -> None:
    """Fills a contiguous array of native integers, which has entries."""
    rows, _, layout, stride = _converted(packed._shape, array.itemsize)
    data = byref(c_char.from_buffer(array))  # type: ignore[arg-type]
    if status := _get(packed._handle, _FIRST_ROW, rows, layout, data, stride):
        check(status)
