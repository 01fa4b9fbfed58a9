"""The operations besides `echelonize`. Each takes the field and the options as that does."""

from typing import Any, Literal, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array
from ._field import FieldLike
from ._forms import common_field, form_of, with_vector
from ._library import lib, number_from
from ._matrix import Entries, Matrix, matrix_from
from ._options import Options, c_options

Q: TypeAlias = FieldLike | None
Operand: TypeAlias = Entries | Matrix


def _number(function: Any, a: Operand, q: Q, options: Options) -> int:
    matrix = Matrix(a, q)
    with c_options(options) as o:
        return number_from(function, matrix._handle, o)


def _unary(function: Any, a: Operand, q: Q, options: Options) -> Any:
    matrix = Matrix(a, q)
    with c_options(options) as o:
        result = matrix_from(matrix.field, function, matrix._handle, o)
    return form_of(a, matrix.field)(result)


def _solve(
    function: Any, a: Operand, b: Operand, vector: Literal["row", "column"], q: Q, options: Options
) -> Any:
    field = common_field(q, a, b)
    left, (right, form) = Matrix(a, field), with_vector(b, field, form_of(a, field), vector)
    with c_options(options) as o:
        return form(matrix_from(field, function, left._handle, right._handle, o))


def rank(a: Operand, q: Q = None, **options: Unpack[Options]) -> int:
    """The rank, which for a square matrix is a third of the work of `echelonize`."""
    return _number(lib.pge_rank, a, q, options)


def determinant(a: Operand, q: Q = None, **options: Unpack[Options]) -> int:
    """The determinant of a square matrix, as an element number."""
    return _number(lib.pge_determinant, a, q, options)


def rank_profiles(
    a: Operand, q: Q = None, **options: Unpack[Options]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first independent rows and the first independent columns, at the cost of `rank`."""
    matrix = Matrix(a, q)
    rows, cols = np.empty((2, min(matrix.shape)), np.int64)
    with c_options(options) as o:
        arrays = len(rows), rows.ctypes.data, cols.ctypes.data
        count = number_from(lib.pge_rank_profiles, matrix._handle, o, *arrays)
    return rows[:count], cols[:count]


@overload
def inverse(a: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def inverse(a: Entries, q: Q = None, **options: Unpack[Options]) -> Array: ...
def inverse(a: Operand, q: Q = None, **options: Unpack[Options]) -> Any:
    """The inverse of a square matrix. Raises `SingularError` if there is none."""
    return _unary(lib.pge_inverse, a, q, options)


@overload
def left_nullspace(a: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def left_nullspace(a: Entries, q: Q = None, **options: Unpack[Options]) -> Array: ...
def left_nullspace(a: Operand, q: Q = None, **options: Unpack[Options]) -> Any:
    """The (m - r) x m matrix N with N A = 0 that is the identity at the dependent rows of A."""
    return _unary(lib.pge_left_nullspace, a, q, options)


@overload
def right_nullspace(a: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def right_nullspace(a: Entries, q: Q = None, **options: Unpack[Options]) -> Array: ...
def right_nullspace(a: Operand, q: Q = None, **options: Unpack[Options]) -> Any:
    """The n x (n - r) matrix N with A N = 0 that is the identity at the dependent columns of A."""
    return _unary(lib.pge_right_nullspace, a, q, options)


@overload
def solve_left(a: Matrix, b: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def solve_left(
    a: Matrix, b: Entries, q: Q = None, **options: Unpack[Options]
) -> Matrix | Array: ...
@overload
def solve_left(a: Entries, b: Operand, q: Q = None, **options: Unpack[Options]) -> Array: ...
def solve_left(a: Operand, b: Operand, q: Q = None, **options: Unpack[Options]) -> Any:
    """The X with X A = B that is zero outside the first independent rows of A.

    A vector `b` gives a vector. Raises `NoSolutionError` if there is no solution.
    """
    return _solve(lib.pge_solve_left, a, b, "row", q, options)


@overload
def solve_right(a: Matrix, b: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def solve_right(
    a: Matrix, b: Entries, q: Q = None, **options: Unpack[Options]
) -> Matrix | Array: ...
@overload
def solve_right(a: Entries, b: Operand, q: Q = None, **options: Unpack[Options]) -> Array: ...
def solve_right(a: Operand, b: Operand, q: Q = None, **options: Unpack[Options]) -> Any:
    """The X with A X = B that is zero outside the pivot columns of A.

    A vector `b` gives a vector. Raises `NoSolutionError` if there is no solution.
    """
    return _solve(lib.pge_solve_right, a, b, "column", q, options)


@overload
def mul(
    a: Matrix, b: Matrix, q: Q = None, *, add: Operand | None = None, **options: Unpack[Options]
) -> Matrix: ...
@overload
def mul(
    a: Matrix, b: Entries, q: Q = None, *, add: Operand | None = None, **options: Unpack[Options]
) -> Matrix | Array: ...
@overload
def mul(
    a: Entries, b: Operand, q: Q = None, *, add: Operand | None = None, **options: Unpack[Options]
) -> Array: ...
def mul(
    a: Operand, b: Operand, q: Q = None, *, add: Operand | None = None, **options: Unpack[Options]
) -> Any:
    """The product A B, plus `add` if that is given. Either factor may be a vector, giving one."""
    field = common_field(q, a, b, add)
    left, form = with_vector(a, field, form_of(a, field), "row")
    right, form = with_vector(b, field, form, "column")
    function, operands = lib.pge_mul, [left._handle, right._handle]
    if add is not None:
        function = lib.pge_mul_add
        vector: Literal["row", "column"] = "row" if left.shape[0] == 1 else "column"
        operands.append(with_vector(add, field, form, vector)[0]._handle)
    with c_options(options) as o:
        return form(matrix_from(field, function, *operands, o))
