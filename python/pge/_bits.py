"""Rows over GF(2) as packed bytes or as integers. Column j is bit j, from the lowest."""

import operator
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_array, pack_rows, packed_row_bytes, packed_rows
from ._errors import ArgumentError
from ._field import field_of_order
from ._packed import Packed


def _row_bytes(cols: int) -> int:
    return packed_row_bytes(field_of_order(2), cols)


def _as_bytes(data: Any) -> NDArray[np.uint8]:
    try:
        array = as_array(data if isinstance(data, np.ndarray) else memoryview(data))
    except TypeError:
        raise TypeError(f"packed bits must be bytes or an array, not {data!r:.60}") from None
    if array.dtype != np.uint8:
        raise TypeError(f"packed bits must be bytes or uint8, not {array.dtype}")
    return array


def _as_rows(data: object, cols: int) -> NDArray[np.uint8]:
    """Bytes as an array with a row for each of the matrix."""
    width = _row_bytes(cols)
    if isinstance(data, list | tuple):
        rows = list(map(_as_bytes, data))
        if any(row.shape != (width,) for row in rows):
            raise ArgumentError(f"each row of {cols} columns must be {width} bytes")
        return np.array(rows, np.uint8).reshape(len(rows), width)
    array = _as_bytes(data)
    if array.ndim == 1:
        count, rest = divmod(array.size, width) if width else (0, array.size)
        if rest:
            raise ArgumentError(f"{array.size} bytes are no whole number of rows of {width} bytes")
        return array.reshape(count, width)
    if array.shape[1:] != (width,):
        shape = array.shape
        raise ArgumentError(f"{cols} columns take rows of {width} bytes, but the shape is {shape}")
    return array


def from_bits(data: object, cols: int) -> Packed:
    """Copies rows that each start on a byte."""
    rows = np.ascontiguousarray(_as_rows(data, cols))
    if cols % 8 and (beyond := rows[:, -1] >> cols % 8).any():
        cause = f"row {np.argmax(beyond != 0)} has a bit set beyond its {cols} columns"
        raise ArgumentError(f'{cause}; numpy.packbits needs bitorder="little"')
    return pack_rows(rows, field_of_order(2), (len(rows), cols))


def to_bits(a: Packed) -> NDArray[np.uint8]:
    """The rows, each starting on a byte."""
    if a._field.order != 2:
        raise ArgumentError(f"only a matrix over GF(2) has bits, and this is over {a._field._name}")
    return packed_rows(a)


def from_ints(rows: Iterable[int], cols: int) -> Packed:
    """Copies rows that are integers."""
    numbers, width = list(map(operator.index, rows)), _row_bytes(cols)
    data = bytearray()
    for index, number in enumerate(numbers):
        if number < 0 or number.bit_length() > cols:
            cause = "is negative" if number < 0 else f"has {number.bit_length()} bits"
            raise ArgumentError(f"row {index} {cause}, and must be from 0 to 2^{cols} - 1")
        data += number.to_bytes(width, "little")
    return from_bits(np.frombuffer(data, np.uint8).reshape(len(numbers), width), cols)


def to_ints(a: Packed) -> list[int]:
    """Each row as an integer."""
    return [int.from_bytes(row, "little") for row in to_bits(a)]
