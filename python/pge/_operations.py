"""The operations besides `echelonize`. Each takes the field and the options as that does."""

from collections.abc import Callable
from ctypes import byref, c_int64, c_uint64
from math import prod
from typing import Any, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from ._arrays import Array
from ._errors import ArgumentError
from ._field import FieldLike
from ._library import lib
from ._matrix import Entries, Matrix
from ._operands import Axis, batch_operand, operand, operands
from ._options import Options, c_options
from ._packed import Packed, made

Q: TypeAlias = FieldLike | None
Operand: TypeAlias = Entries | Matrix


def _number(function: Callable[..., object], a: Packed, options: Options) -> int:
    number = c_uint64()
    with c_options(options, a._is_tiny) as o:
        function(a._handle, o, byref(number))
    return number.value


def _numbers(function: Any, batch: Packed, axes: tuple[int, ...], options: Options) -> Array:
    numbers = np.empty(axes[:-2], np.uint64)
    with c_options(options, batch._is_tiny) as o:
        function(batch._handle, numbers.size, o, numbers.ctypes.data)
    return numbers


def _check_square(axes: tuple[int, ...], what: str) -> None:
    """The library cannot tell the shape of the matrices in an empty batch."""
    if axes[-2] != axes[-1]:
        shape = f"{axes[-2]} x {axes[-1]}"
        raise ArgumentError(f"only a square matrix has {what}, and these are {shape}")


def _unary(function: Any, a: object, q: Q, options: Options) -> Any:
    matrix, form = operand(a, q)
    with c_options(options, matrix._is_tiny) as o:
        result = made(matrix._field, None, function, matrix._handle, o)
    return form.matrix(result)


def _solve(function: Any, a: object, b: object, axis: Axis, q: Q, options: Options) -> Any:
    (left, right), form = operands(q, (a, b), (None, axis))
    (rows, cols), (b_rows, b_cols) = left._shape, right._shape
    shape = (b_rows, rows) if axis == "row" else (cols, b_cols)
    with c_options(options, left._is_tiny and right._is_tiny) as o:
        solution = made(left._field, shape, function, left._handle, right._handle, o)
    return form.matrix(solution)


@overload
def rank(a: Matrix, q: Q = None, **options: Unpack[Options]) -> int: ...
@overload
def rank(a: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def rank(a: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The rank, which for a square matrix is a third of the work of `echelonize`.

    Several matrices, along leading axes as in NumPy, give an array of ranks.
    """
    matrix, _, axes = batch_operand(a, q)
    if axes is None:
        return _number(lib.pge_rank, matrix, options)
    return _numbers(lib.pge_batch_rank, matrix, axes, options).view(np.int64)


@overload
def determinant(a: Matrix, q: Q = None, **options: Unpack[Options]) -> int: ...
@overload
def determinant(a: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def determinant(a: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The determinant of a square matrix, or those of several as for `rank`.

    It is an element number, or an element of the system that the matrix comes from.
    """
    matrix, form, axes = batch_operand(a, q)
    if axes is None:
        return form.element(_number(lib.pge_determinant, matrix, options))
    _check_square(axes, "a determinant")
    return form.elements(_numbers(lib.pge_batch_determinant, matrix, axes, options), matrix._field)


def rank_profiles(
    a: object, q: Q = None, **options: Unpack[Options]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first independent rows and the first independent columns, at the cost of `rank`."""
    matrix, _ = operand(a, q)
    room, count = min(matrix._shape), c_uint64()
    both = (c_int64 * (2 * room))()
    with c_options(options, matrix._is_tiny) as o:
        lib.pge_rank_profiles(matrix._handle, o, room, both, byref(both, 8 * room), byref(count))
    positions = np.frombuffer(memoryview(both), np.int64)
    return positions[: count.value], positions[room : room + count.value]


@overload
def inverse(a: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def inverse(a: Entries, q: Q = None, **options: Unpack[Options]) -> Array: ...
@overload
def inverse(a: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def inverse(a: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The inverse of a square matrix, or those of several as for `rank`.

    Raises `SingularError` if one has none.
    """
    matrix, form, axes = batch_operand(a, q)
    field, shape = matrix._field, matrix._shape
    if axes is None:
        with c_options(options, matrix._is_tiny) as o:
            result = made(field, shape, lib.pge_inverse, matrix._handle, o)
        return form.matrix(result)
    _check_square(axes, "an inverse")
    with c_options(options, matrix._is_tiny) as o:
        result = made(field, shape, lib.pge_batch_inverse, matrix._handle, prod(axes[:-2]), o)
    return form.matrices(result, axes)


@overload
def left_nullspace(a: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def left_nullspace(a: Entries, q: Q = None, **options: Unpack[Options]) -> Array: ...
@overload
def left_nullspace(a: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def left_nullspace(a: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The (m - r) x m matrix N with N A = 0 that is the identity at the dependent rows of A."""
    return _unary(lib.pge_left_nullspace, a, q, options)


@overload
def right_nullspace(a: Matrix, q: Q = None, **options: Unpack[Options]) -> Matrix: ...
@overload
def right_nullspace(a: Entries, q: Q = None, **options: Unpack[Options]) -> Array: ...
@overload
def right_nullspace(a: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def right_nullspace(a: object, q: Q = None, **options: Unpack[Options]) -> Any:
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
@overload
def solve_left(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def solve_left(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any:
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
@overload
def solve_right(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any: ...
def solve_right(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any:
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
@overload
def mul(
    a: object, b: object, q: Q = None, *, add: object = None, **options: Unpack[Options]
) -> Any: ...
def mul(
    a: object, b: object, q: Q = None, *, add: object = None, **options: Unpack[Options]
) -> Any:
    """The product A B, plus `add` if that is given. Either factor may be a vector, giving one."""
    if add is None:
        (left, right), form = operands(q, (a, b), ("row", "column"))
        function, handles = lib.pge_mul, [left._handle, right._handle]
    else:
        (left, right, term), form = operands(q, (a, b, add), ("row", "column", "as the first"))
        function, handles = lib.pge_mul_add, [left._handle, right._handle, term._handle]
    with c_options(options, left._is_tiny and right._is_tiny) as o:
        product = made(left._field, (left._shape[0], right._shape[1]), function, *handles, o)
    return form.matrix(product)
