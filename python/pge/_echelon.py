"""The echelon form."""

from ctypes import byref
from typing import Any, Generic, TypeVar, Unpack, cast, overload

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array
from ._cached import cached_property
from ._errors import WrongResultError
from ._field import Field, FieldLike
from ._forms import Form
from ._library import EchelonHandle, lib, number_from
from ._matrix import Entries, Matrix, c_seed
from ._operands import Axis, Order, c_order, further_operand, stored_operand
from ._options import Options, c_options
from ._packed import Listed, Shape, Stored, dense, made, made_listed
from ._sparse_matrix import SparseMatrix, wrap_sparse

M = TypeVar("M")


class Echelon(Generic[M]):
    """What `echelonize` finds for an m x n matrix A of rank r.

    Bring the pivot rows and columns to the front, keeping their order. Then the multiplier M, the
    cleaner K and the remnant R satisfy (M 0; K I) A = (-I R; 0 0). Each matrix is built when it is
    first asked for, in the form that A had.
    """

    def __init__(self, handle: EchelonHandle, a: Stored, form: Form, is_sparse: bool) -> None:
        self._handle, self._field, self._shape, self._form = handle, a._field, a._shape, form
        self._is_tiny, self._is_sparse = a._is_tiny, is_sparse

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
        return number_from(lib.pge_get_rank, self._handle)

    def _pivots(self, function: Any) -> NDArray[np.int64]:
        pivots = np.empty(self.rank, np.int64)
        function(self._handle, pivots.ctypes.data, len(pivots))
        return pivots

    def _matrix(self, function: Any, shape: Shape | None = None) -> M:
        matrix: M = self._form.matrix(made(self._field, shape, function, self._handle))
        return matrix

    @cached_property
    def pivot_rows(self) -> NDArray[np.int64]:
        """The first r independent rows, rising, counted from 0."""
        return self._pivots(lib.pge_get_pivot_rows)

    @cached_property
    def pivot_cols(self) -> NDArray[np.int64]:
        """The r pivot columns, rising, counted from 0."""
        return self._pivots(lib.pge_get_pivot_cols)

    @cached_property
    def rref(self) -> M:
        """The reduced row echelon form: m x n, with pivots 1 and the zero rows last.

        It is sparse for a `SparseMatrix`. For another system's, use the function `rref`.
        """
        if self._is_sparse:
            rref = made_listed(self._field, lib.pge_get_sparse_rref, self._handle)
            return cast(M, wrap_sparse(rref))
        return self._matrix(lib.pge_get_rref, self._shape)

    @cached_property
    def trafo(self) -> M:
        """The invertible m x m matrix T with T A = rref."""
        return self._matrix(lib.pge_get_trafo, (self._shape[0], self._shape[0]))

    @cached_property
    def multiplier(self) -> M:
        """The multiplier M, r x r. For an invertible A it is minus the inverse."""
        return self._matrix(lib.pge_get_multiplier)

    @cached_property
    def cleaner(self) -> M:
        """The cleaner K, (m - r) x r."""
        return self._matrix(lib.pge_get_cleaner)

    @cached_property
    def remnant(self) -> M:
        """The remnant R, r x (n - r)."""
        return self._matrix(lib.pge_get_remnant)

    def _solve(self, function: Any, b: object, axis: Axis, options: Options) -> Any:
        right, form = further_operand(b, self._field, self._form, axis)
        with c_options(options, self._is_tiny and right._is_tiny) as o:
            solution = made(self._field, None, function, self._handle, right._handle, o)
        return form.matrix(solution)

    @overload
    def solve_left(self, b: Matrix, **options: Unpack[Options]) -> M: ...
    @overload
    def solve_left(self, b: Entries, **options: Unpack[Options]) -> M | Array: ...
    @overload
    def solve_left(self, b: object, **options: Unpack[Options]) -> Any: ...
    def solve_left(self, b: object, **options: Unpack[Options]) -> Any:
        """What `pge.solve_left(A, b)` gives, by two products. It needs the transformation."""
        return self._solve(lib.pge_echelon_solve_left, b, "row", options)

    @overload
    def solve_right(self, b: Matrix, **options: Unpack[Options]) -> M: ...
    @overload
    def solve_right(self, b: Entries, **options: Unpack[Options]) -> M | Array: ...
    @overload
    def solve_right(self, b: object, **options: Unpack[Options]) -> Any: ...
    def solve_right(self, b: object, **options: Unpack[Options]) -> Any:
        """What `pge.solve_right(A, b)` gives, by two products. It needs the transformation."""
        return self._solve(lib.pge_echelon_solve_right, b, "column", options)

    def __reduce__(self) -> Any:
        raise TypeError("an Echelon cannot be copied or pickled, but its matrices can")

    def __repr__(self) -> str:
        rows, cols = self._shape
        return f"<pge.Echelon, rank {self.rank} of {rows} x {cols} over {self._field!r}>"


@overload
def echelonize(
    a: Matrix,
    q: FieldLike | None = None,
    *,
    trafo: bool = True,
    col_order: Order | None = None,
    **options: Unpack[Options],
) -> Echelon[Matrix]: ...
@overload
def echelonize(
    a: Entries,
    q: FieldLike | None = None,
    *,
    trafo: bool = True,
    col_order: Order | None = None,
    **options: Unpack[Options],
) -> Echelon[Array]: ...
@overload
def echelonize(
    a: object,
    q: FieldLike | None = None,
    *,
    trafo: bool = True,
    col_order: Order | None = None,
    **options: Unpack[Options],
) -> Echelon[Any]: ...
def echelonize(
    a: object,
    q: FieldLike | None = None,
    *,
    trafo: bool = True,
    col_order: Order | None = None,
    **options: Unpack[Options],
) -> Echelon[Any]:
    """Computes the echelon form of `a` over GF(q), with its transformation.

    Args:
        a: An array, a list of rows, a `Matrix` or another system's matrix. It is not changed.
        q: The field. It may be left out if `a` knows its own.
        trafo: False saves the work for `trafo`, `multiplier` and `cleaner`.
        col_order: All the columns, in the order in which they are tried as pivots. The results
            keep each column in its own place, and `rref` has the identity at `pivot_cols`.
        options: `threads`, `block_size`, `method` and `progress`; see `Options`.
    """
    matrix, form = stored_operand(a, q)
    arguments: tuple[object, ...] = ()
    if col_order is not None:
        matrix, function, arguments = dense(matrix), lib.pge_echelonize_in_order, c_order(col_order)
    elif isinstance(matrix, Listed):
        function = lib.pge_sparse_echelonize
    else:
        # A copy that was made for this call can give up its storage as it is read.
        function = lib.pge_echelonize if matrix is a else lib.pge_echelonize_consuming
    handle = EchelonHandle()
    with c_options(options, matrix._is_tiny, trafo) as o:
        function(matrix._handle, *arguments, o, byref(handle))
    return Echelon(handle, matrix, form, isinstance(a, SparseMatrix))


def verify(
    a: object, e: Echelon[Any], *, seed: int | None = None, **options: Unpack[Options]
) -> bool:
    """Whether `e` is the echelon form of `a`, in quadratic time. It needs the transformation.

    A wrong result passes with probability at most 2^-64.
    """
    if not isinstance(e, Echelon):
        raise TypeError(f"e must be what echelonize returns, not {type(e).__name__}")
    matrix, _ = further_operand(a, e.field, e._form, None)
    try:
        with c_options(options) as o:
            lib.pge_verify(matrix._handle, e._handle, c_seed(seed), o)
    except WrongResultError:
        return False
    return True
