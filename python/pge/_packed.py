"""A matrix in the library's storage, as the operations and the conversions pass it round."""

from collections.abc import Callable
from ctypes import byref, c_uint64
from typing import Any, TypeAlias

from ._field import Field
from ._library import MatrixHandle, SparseHandle, handle_array, lib

Shape: TypeAlias = tuple[int, int]

TINY_SIDE = 64
"""Up to this side, an elimination or a product is over before anyone could interrupt it."""

TINY_BINARY_SIDE = 512
"""The same for a dense matrix over GF(2)."""


class Packed:
    """A handle with its field and shape. `Matrix` adds all that is public."""

    __slots__ = ("_field", "_handle", "_is_tiny", "_shape")

    def __init__(self, handle: MatrixHandle, field: Field, shape: Shape | None = None) -> None:
        if shape is None:
            rows, cols = c_uint64(), c_uint64()
            lib.pge_matrix_shape(handle, byref(rows), byref(cols))
            shape = rows.value, cols.value
        self._handle, self._field, self._shape = handle, field, shape
        side = TINY_BINARY_SIDE if field._order == 2 else TINY_SIDE
        self._is_tiny = shape[0] <= side and shape[1] <= side


class Listed:
    """The same for a sparse matrix. `SparseMatrix` adds all that is public."""

    __slots__ = ("_field", "_handle", "_is_tiny", "_shape")

    def __init__(self, handle: SparseHandle, field: Field) -> None:
        rows, cols = c_uint64(), c_uint64()
        lib.pge_sparse_shape(handle, byref(rows), byref(cols), None)
        self._handle, self._field, self._shape = handle, field, (rows.value, cols.value)
        self._is_tiny = max(self._shape) <= TINY_SIDE


Stored: TypeAlias = Packed | Listed


def function_for(a: Stored, name: str) -> Any:
    """The function of the library that takes this kind of matrix."""
    return getattr(lib, f"pge_sparse_{name}" if isinstance(a, Listed) else f"pge_{name}")


def made(
    field: Field, shape: Shape | None, function: Callable[..., object], *arguments: object
) -> Packed:
    """Calls a function of the library that makes a matrix. Knowing its shape saves a call."""
    handle = MatrixHandle()
    function(*arguments, byref(handle))
    return Packed(handle, field, shape)


def made_listed(field: Field, function: Callable[..., object], *arguments: object) -> Listed:
    """Calls a function of the library that makes a sparse matrix."""
    return Listed(SparseHandle.made_by(function, *arguments), field)


def dense(a: Stored) -> Packed:
    """The matrix itself, or a dense copy."""
    if isinstance(a, Packed):
        return a
    return made(a._field, a._shape, lib.pge_sparse_to_matrix, a._handle)


def listed(a: Stored) -> Listed:
    """The matrix itself, or a sparse copy."""
    if isinstance(a, Listed):
        return a
    return made_listed(a._field, lib.pge_sparse_from_matrix, a._handle)


def zeros(field: Field, shape: Shape) -> Packed:
    """A new zero matrix."""
    handle = MatrixHandle()
    lib.pge_matrix_new(field._handle, shape[0], shape[1], byref(handle))
    return Packed(handle, field, shape)


def repeated(a: Packed, count: int) -> Packed:
    """So many copies, one above the other."""
    if count == 0:
        return zeros(a._field, (0, a._shape[1]))
    return made(a._field, None, lib.pge_stack, handle_array([a._handle] * count), count, None)
