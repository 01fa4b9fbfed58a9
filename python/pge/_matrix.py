"""Matrices in the library's own packed form."""

import secrets
from collections.abc import Sequence
from ctypes import byref, c_bool, c_uint64
from typing import Any, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import DTypeLike

from . import _arrays
from ._arrays import LAYOUT_PACKED, Array
from ._errors import ArgumentError
from ._field import Field, FieldLike, agreed_field, as_field, is_galois_field, wrap_field
from ._library import FieldHandle, MatrixHandle, lib, number_from, unsigned
from ._options import Options, c_options

Entries: TypeAlias = Array | Sequence[Any]
"""An array, or a list of rows."""


class Matrix:
    """A dense matrix over a finite field, packed as the library keeps it. It never changes.

    Over GF(2) an entry takes one bit. `@` is the product over the field, `==` compares two
    matrices as wholes, and `numpy.asarray` gives the element numbers.
    """

    __slots__ = ("_field", "_handle", "_shape")

    # So that `array @ matrix` is the product over the field too.
    __array_ufunc__ = None

    def __init__(self, entries: "Entries | Matrix", q: FieldLike | None = None) -> None:
        """Copies an array or a list of rows.

        Over a prime field, integers are reduced. Over an extension field they are element numbers,
        and any other is refused. `q` may be left out for an array of the galois package.
        """
        field = agreed_field(own_field(entries), q)
        if isinstance(entries, Matrix):
            self._adopt(entries._handle, field)
        else:
            self._adopt(_arrays.to_handle(_arrays.as_array(entries), field), field)

    def _adopt(self, handle: MatrixHandle, field: Field) -> "Matrix":
        rows, cols = c_uint64(), c_uint64()
        lib.pge_matrix_shape(handle, byref(rows), byref(cols))
        self._handle, self._field, self._shape = handle, field, (rows.value, cols.value)
        return self

    @staticmethod
    def zeros(rows: int, cols: int, q: FieldLike) -> "Matrix":
        """The zero matrix."""
        field, shape = as_field(q), (unsigned(rows, "rows"), unsigned(cols, "cols"))
        return matrix_from(field, lib.pge_matrix_new, field._handle, *shape)

    @staticmethod
    def identity(size: int, q: FieldLike) -> "Matrix":
        """The identity matrix."""
        field = as_field(q)
        return matrix_from(field, lib.pge_matrix_identity, field._handle, unsigned(size, "size"))

    @staticmethod
    def random(
        rows: int,
        cols: int,
        q: FieldLike,
        *,
        rank: int | None = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> "Matrix":
        """A uniformly random matrix, of the given rank if there is one.

        A seed gives the same matrix on every machine, and the same as `pge random`.
        """
        field = as_field(q)
        start = field._handle, unsigned(rows, "rows"), unsigned(cols, "cols")
        with c_options(options) as o:
            if rank is None:
                return matrix_from(field, lib.pge_matrix_random_with, *start, c_seed(seed), o)
            rest = unsigned(rank, "rank"), c_seed(seed), o
            return matrix_from(field, lib.pge_matrix_random_of_rank, *start, *rest)

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return self._field

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._shape

    @property
    def T(self) -> "Matrix":
        """The transpose, as a new matrix."""
        with c_options({}) as o:
            return matrix_from(self._field, lib.pge_transpose, self._handle, o)

    def to_numpy(self, dtype: DTypeLike | None = None) -> Array:
        """The element numbers in a new array.

        The type must hold them all. By default it is int64, or uint64 above GF(2^63).
        """
        chosen = _arrays.default_dtype(self._field) if dtype is None else np.dtype(dtype)
        return _arrays.from_handle(self._handle, self._shape, self._field, chosen)

    def tolist(self) -> list[list[int]]:
        """The element numbers as a list of rows."""
        rows: list[list[int]] = self.to_numpy().tolist()
        return rows

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ArgumentError("a packed matrix cannot become an array without a copy")
        return self.to_numpy(dtype)

    @overload
    def __getitem__(self, index: tuple[int, int]) -> int: ...
    @overload
    def __getitem__(self, index: slice | tuple[slice, slice]) -> "Matrix": ...
    def __getitem__(self, index: Any) -> "int | Matrix":
        """`a[i, j]` is an element number, and `a[i:j]` and `a[i:j, k:l]` are copies of parts."""
        pair = (index, slice(None)) if isinstance(index, slice) else index
        is_pair = isinstance(pair, tuple) and len(pair) == 2
        if not is_pair or isinstance(pair[0], slice) != isinstance(pair[1], slice):
            raise TypeError(f"a Matrix takes two integers, or one or two slices, not {index!r}")
        try:
            rows, cols = range(self._shape[0])[pair[0]], range(self._shape[1])[pair[1]]
        except IndexError:
            raise IndexError(f"{index} is outside a matrix of the shape {self._shape}") from None
        if not isinstance(rows, range):
            return number_from(lib.pge_matrix_get_entry, self._handle, rows, cols)
        if rows.step != 1 or cols.step != 1:
            raise ArgumentError(f"the slices of a Matrix have the step 1, unlike {index}")
        part = rows.start, cols.start, len(rows), len(cols)
        return matrix_from(self._field, lib.pge_matrix_submatrix, self._handle, *part)

    def __matmul__(self, other: "Entries | Matrix") -> "Matrix":
        right = Matrix(other, self._field)
        with c_options({}) as o:
            return matrix_from(self._field, lib.pge_mul, self._handle, right._handle, o)

    def __rmatmul__(self, other: Entries) -> "Matrix":
        return Matrix(other, self._field) @ self

    def __eq__(self, other: object) -> bool:
        if isinstance(other, np.ndarray | list):
            raise TypeError("to compare, convert one side with pge.Matrix or numpy.asarray")
        if not isinstance(other, Matrix):
            return NotImplemented
        is_equal = c_bool()
        lib.pge_matrix_equal(self._handle, other._handle, byref(is_equal))
        return is_equal.value

    def __getstate__(self) -> tuple[Field, int, int, bytes]:
        rows, cols = self._shape
        stride = _arrays.packed_row_bytes(self._field, cols)
        data = np.zeros(rows * stride, np.uint8)
        lib.pge_matrix_get_rows(self._handle, 0, rows, LAYOUT_PACKED, data.ctypes.data, stride)
        return self._field, rows, cols, data.tobytes()

    def __setstate__(self, state: tuple[Field, int, int, bytes]) -> None:
        field, rows, cols, data = state
        stride = _arrays.packed_row_bytes(field, cols)
        if len(data) != rows * stride:
            raise ArgumentError(f"a pickled matrix has {len(data)} bytes, not {rows * stride}")
        handle = Matrix.zeros(rows, cols, field)._handle
        lib.pge_matrix_set_rows(handle, 0, rows, LAYOUT_PACKED, data, stride)
        self._adopt(handle, field)

    def __repr__(self) -> str:
        rows, cols = self._shape
        if rows > 0 and 0 < rows * cols <= 100:
            return f"pge.Matrix({self.tolist()}, {self._field!r})"
        return f"<pge.Matrix, {rows} x {cols} over {self._field!r}>"


def matrix_from(field: Field | None, function: Any, *arguments: object) -> Matrix:
    """Calls a function of the library that makes a matrix, over a field that may be known."""
    handle = MatrixHandle.made_by(function, *arguments)
    field = field or wrap_field(FieldHandle.made_by(lib.pge_matrix_field, handle))
    return Matrix.__new__(Matrix)._adopt(handle, field)


def own_field(entries: object) -> Field | None:
    """The field of a matrix that knows it."""
    if isinstance(entries, Matrix):
        return entries.field
    return as_field(type(entries)) if is_galois_field(type(entries)) else None


def c_seed(seed: int | None) -> int:
    """The given seed, or a new one."""
    return secrets.randbits(64) if seed is None else unsigned(seed, "seed")
