"""Sage's matrices over fields of fewer than 256 elements, if it has the optional MeatAxe.

Their pickles hold rows as `LAYOUT_PACKED` does, but with the digits of each byte in reverse.
"""

from functools import cache
from typing import Any

import numpy as np

from .._arrays import Array, entries_in_a_byte, pack_rows, packed_row_bytes, unpack_rows
from .._field import Field
from .._packed import Packed, Shape

CLASS = "Matrix_gfpn_dense"


@cache
def _reversed_digits(q: int) -> Array:
    count = entries_in_a_byte(q)
    return np.arange(q**count, dtype=np.uint8).reshape([q] * count).T.ravel()


def read(matrix: Any, field: Field, shape: Shape) -> Packed:
    """Copies a matrix that has entries."""
    _, (_, _, _, data, _) = matrix.__reduce__()
    rows = np.frombuffer(data, np.uint8).reshape(shape[0], packed_row_bytes(field, shape[1]))
    return pack_rows(_reversed_digits(field.order)[rows], field, shape)


def write(packed: Packed, space: Any) -> Any:
    """Makes a matrix that has entries."""
    from sage.matrix.matrix_gfpn_dense import mtx_unpickle

    (height, cols), field = packed._shape, packed._field
    rows = np.empty((height, packed_row_bytes(field, cols)), np.uint8)
    unpack_rows(packed, rows)
    return mtx_unpickle(space, height, cols, _reversed_digits(field.order)[rows].tobytes(), True)
