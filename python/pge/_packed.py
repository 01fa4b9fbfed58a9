"""A matrix in the library's storage, as the operations and the conversions pass it round."""

from collections.abc import Callable
from ctypes import byref, c_uint64
from typing import TypeAlias

from ._field import Field
from ._library import MatrixHandle, lib

Shape: TypeAlias = tuple[int, int]

TINY_SIDE = 64
"""Up to this side, an elimination or a product is over before anyone could interrupt it."""


class Packed:
    """A handle with its field and shape. `Matrix` adds all that is public."""

    __slots__ = ("_field", "_handle", "_is_tiny", "_shape")

    def __init__(self, handle: MatrixHandle, field: Field, shape: Shape | None = None) -> None:
        if shape is None:
            rows, cols = c_uint64(), c_uint64()
            lib.pge_matrix_shape(handle, byref(rows), byref(cols))
            shape = rows.value, cols.value
        self._handle, self._field, self._shape = handle, field, shape
        self._is_tiny = shape[0] <= TINY_SIDE and shape[1] <= TINY_SIDE


def made(
    field: Field, shape: Shape | None, function: Callable[..., object], *arguments: object
) -> Packed:
    """Calls a function of the library that makes a matrix. Knowing its shape saves a call."""
    handle = MatrixHandle()
    function(*arguments, byref(handle))
    return Packed(handle, field, shape)


def zeros(field: Field, shape: Shape) -> Packed:
    """A new zero matrix."""
    handle = MatrixHandle()
    lib.pge_matrix_new(field._handle, shape[0], shape[1], byref(handle))
    return Packed(handle, field, shape)
