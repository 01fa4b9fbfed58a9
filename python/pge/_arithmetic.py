"""Sums, multiples, powers and parts. Each takes the field and the options as `echelonize` does.

The operators and the indexing of a `Matrix` come here too.
"""

import operator
from collections.abc import Iterable
from typing import Any, TypeAlias, Unpack

import numpy as np

from ._errors import ArgumentError
from ._field import FieldLike
from ._library import handle_array, lib
from ._operands import matrices_of, operand, operands, with_scalars
from ._options import Options, c_options
from ._packed import Packed, made
from ._words import c_integer, c_number, wide_number_from

Q: TypeAlias = FieldLike | None


def _apply(function: Any, a: Packed, options: Options, *arguments: object) -> Packed:
    with c_options(options) as o:
        return made(a._field, None, function, a._handle, *arguments, o)


def _entrywise(function: Any, a: object, b: object, q: Q, options: Options) -> Any:
    (left, right), form = operands(q, (a, b), ("row", "row"))
    with c_options(options, left._is_tiny) as o:
        result = made(left._field, left._shape, function, left._handle, right._handle, o)
    return form.matrix(result)


def add(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """A + B, for matrices or vectors."""
    return _entrywise(lib.pge_add, a, b, q, options)


def sub(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """A - B, for matrices or vectors."""
    return _entrywise(lib.pge_sub, a, b, q, options)


def _scaled(a: Packed, number: int, options: Options) -> Packed:
    scalar = c_number(number, a._field._words)
    with c_options(options, a._is_tiny) as o:
        return made(a._field, a._shape, lib.pge_scale_wide, a._handle, scalar, o)


def neg(a: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """-A, for a matrix or a vector."""
    (matrix,), form = operands(q, (a,), ("row",))
    return form.matrix(_scaled(matrix, matrix._field.characteristic - 1, options))


def scale(a: object, scalar: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """A matrix or a vector times a scalar, which is read as an entry is."""
    matrix, (number,), form = with_scalars(a, "row", [scalar], q, "the scalar")
    return form.matrix(_scaled(matrix, int(number), options))


def power(a: object, exponent: int, q: Q = None, **options: Unpack[Options]) -> Any:
    """A to the power of any integer. A negative one needs an invertible A."""
    (matrix, form), exponent = operand(a, q), operator.index(exponent)
    arguments = *c_integer(abs(exponent)), exponent < 0
    return form.matrix(_apply(lib.pge_power_wide, matrix, options, *arguments))


def trace(a: object, q: Q = None) -> Any:
    """The sum of the diagonal of a square matrix, in the form that a determinant has."""
    matrix, form = operand(a, q)
    return form.element(wide_number_from(matrix._field._words, lib.pge_trace_wide, matrix._handle))


def kronecker(a: object, b: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The Kronecker product, whose block (i, j) is A[i, j] B."""
    (left, right), form = matrices_of(q, [a, b])
    return form.matrix(_apply(lib.pge_kronecker, left, options, right._handle))


def _joined(function: Any, parts: list[Packed], options: Options) -> Packed:
    handles = handle_array(part._handle for part in parts)
    with c_options(options) as o:
        return made(parts[0]._field, None, function, handles, len(parts), o)


def _listed(parts: Iterable[object]) -> list[object]:
    if isinstance(parts, Packed) or not (listed := list(parts)):
        raise ArgumentError("parts must be a list of one or more matrices")
    return listed


def stack(parts: Iterable[object], q: Q = None, **options: Unpack[Options]) -> Any:
    """Matrices one above the other. A vector among them is a row."""
    matrices, form = matrices_of(q, _listed(parts), "row", "row")
    return form.matrix(_joined(lib.pge_stack, matrices, options))


def augment(parts: Iterable[object], q: Q = None, **options: Unpack[Options]) -> Any:
    """Matrices side by side. A vector among them is a column."""
    matrices, form = matrices_of(q, _listed(parts), "column", "column")
    return form.matrix(_joined(lib.pge_augment, matrices, options))


def _positions(index: Any, side: int, what: str) -> Any:
    """The positions that a slice, an integer, a list of integers or a mask chooses."""
    if isinstance(index, slice):
        return range(side)[index]
    array = np.asarray(index)
    if array.dtype.kind == "b" and array.ndim == 1:
        if len(array) != side:
            raise IndexError(f"a mask of length {len(array)} cannot choose among {side} {what}s")
        return np.flatnonzero(array)
    if array.dtype.kind == "O":
        array = np.frompyfunc(operator.index, 1, 1)(array.reshape(array.shape or 1))
    elif array.size and array.dtype.kind not in "iu":
        raise TypeError(f"{what}s are chosen by a slice, by integers or by a mask, not {index!r}")
    if array.ndim > 1:
        raise TypeError(f"the {what}s must be a flat list, not of the shape {array.shape}")
    for extreme in (int(array.min()), int(array.max())) if array.size else ():
        if not -side <= extreme < side:
            raise IndexError(f"there is no {what} {extreme} among {side}")
    return array.astype(np.int64).reshape(-1) % max(side, 1)


def select(a: Packed, rows: object, cols: object, options: Options) -> Packed:
    """A copy of the entries that lie in the chosen rows and the chosen columns."""
    chosen = _positions(rows, a._shape[0], "row"), _positions(cols, a._shape[1], "column")
    # Runs are cut out first, which is the cheapest way.
    top, left = (
        each if isinstance(each, range) and each.step == 1 else range(side)
        for each, side in zip(chosen, a._shape, strict=True)
    )
    shape = len(top), len(left)
    if shape != a._shape:
        a = made(
            a._field, shape, lib.pge_matrix_submatrix, a._handle, top.start, left.start, *shape
        )
    functions = lib.pge_select_rows, lib.pge_select_cols
    for function, each, run in zip(functions, chosen, (top, left), strict=True):
        if each is not run:
            indices = np.array(each, np.uint64)
            a = _apply(function, a, options, indices.ctypes.data, len(indices))
    return a


def select_rows(a: object, rows: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The rows that a list of indices, a mask or a slice chooses. They may repeat."""
    matrix, form = operand(a, q)
    return form.matrix(select(matrix, rows, slice(None), options))


def select_cols(a: object, cols: object, q: Q = None, **options: Unpack[Options]) -> Any:
    """The same for columns."""
    matrix, form = operand(a, q)
    return form.matrix(select(matrix, slice(None), cols, options))
