"""The semi-echelon factorisation."""

from collections.abc import Iterator
from ctypes import byref
from typing import Any, Generic, TypeVar, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from ._cached import cached_property
from ._field import Field, FieldLike
from ._forms import Form
from ._library import LuHandle, MatrixHandle, lib, number_from
from ._matrix import Matrix
from ._operands import operand
from ._options import Options, c_options
from ._packed import Packed, made

M = TypeVar("M")

Positions = NDArray[np.int64]


class LU(Generic[M]):
    """What `lu` finds for an m x n matrix A of rank r: A = L U. It unpacks as `lower, upper`.

    The rows of A are taken in order. Each is cleared by the rows of U so far, and if anything is
    left, that is scaled to start with 1 and becomes the next row of U.
    """

    def __init__(self, handle: LuHandle, a: Packed, form: Form) -> None:
        self._handle, self._field, self._shape, self._form = handle, a._field, a._shape, form

    @property
    def field(self) -> Field:
        """The field of A."""
        return self._field

    @property
    def shape(self) -> tuple[int, int]:
        """The shape of A."""
        return self._shape

    @property
    def rank(self) -> int:
        """The rank r."""
        return number_from(lib.pge_lu_rank, self._handle)

    def _matrix(self, function: Any) -> M:
        matrix: M = self._form.matrix(made(self._field, None, function, self._handle))
        return matrix

    @cached_property
    def lower(self) -> M:
        """L, m x r."""
        return self._matrix(lib.pge_lu_lower)

    @cached_property
    def upper(self) -> M:
        """U, r x n. Each row starts with a 1, in a column where all later rows are 0."""
        return self._matrix(lib.pge_lu_upper)

    @cached_property
    def _pivots(self) -> tuple[Positions, Positions]:
        rows, cols = np.empty((2, self.rank), np.int64)
        lib.pge_lu_pivots(self._handle, rows.ctypes.data, cols.ctypes.data, len(rows))
        return rows, cols

    @property
    def pivot_rows(self) -> Positions:
        """For each row of U, the row of A that it came from. They rise."""
        return self._pivots[0]

    @property
    def pivot_cols(self) -> Positions:
        """For each row of U, the column of its leading 1. They need not rise."""
        return self._pivots[1]

    @cached_property
    def permutations(self) -> tuple[Positions, Positions]:
        """Orders of all the rows and columns, in which L's rows and U's columns are triangular."""
        rows, cols = (np.empty(side, np.int64) for side in self._shape)
        arrays = rows.ctypes.data, len(rows), cols.ctypes.data, len(cols)
        lib.pge_lu_permutations(self._handle, *arrays)
        return rows, cols

    def transformation(self, **options: Unpack[Options]) -> tuple[M, M]:
        """C and N with C A = U and N A = 0, which GAP calls `coeffs` and `relations`."""
        handles = MatrixHandle(), MatrixHandle()
        with c_options(options) as o:
            lib.pge_lu_transformation(self._handle, o, *map(byref, handles))
        coefficients, relations = (self._form.matrix(Packed(h, self._field)) for h in handles)
        return coefficients, relations

    def __iter__(self) -> Iterator[M]:
        return iter((self.lower, self.upper))

    def __reduce__(self) -> Any:
        raise TypeError("an LU cannot be copied or pickled, but its matrices can")

    def __repr__(self) -> str:
        rows, cols = self._shape
        return f"<pge.LU, rank {self.rank} of {rows} x {cols} over {self._field!r}>"


@overload
def lu(a: Matrix, q: FieldLike | None = None, **options: Unpack[Options]) -> LU[Matrix]: ...
@overload
def lu(a: object, q: FieldLike | None = None, **options: Unpack[Options]) -> LU[Any]: ...
def lu(a: object, q: FieldLike | None = None, **options: Unpack[Options]) -> LU[Any]:
    """Factors a matrix of any shape and rank as L U, with U in semi-echelon form."""
    matrix, form = operand(a, q)
    with c_options(options, matrix._is_tiny) as o:
        return LU(LuHandle.made_by(lib.pge_lu_new, matrix._handle, o), matrix, form)
