"""Operations on stacks of matrices, which lie along leading axes as in NumPy."""

from collections.abc import Sequence
from ctypes import byref
from math import prod
from typing import Any, Literal, Unpack

import numpy as np

from ._errors import ArgumentError, NoSolutionError
from ._field import FieldLike
from ._forms import Form, split
from ._library import MatrixHandle, lib
from ._operands import Stacked, stacked_operands
from ._options import Options, c_options
from ._packed import Packed, Shape, made

Side = Literal["left", "right"]


def check_square(axes: Sequence[int], what: str) -> None:
    """The library cannot tell the shape of the matrices in an empty batch."""
    if axes[-2] != axes[-1]:
        shape = f"{axes[-2]} x {axes[-1]}"
        raise ArgumentError(f"only a square matrix has {what}, and these are {shape}")


def _check_fit(stacked: Stacked, fits: bool, what: str) -> None:
    if not fits:
        a, b = (f"{rows} x {cols}" for rows, cols in stacked.shapes)
        raise ArgumentError(f"matrices of the shapes {a} and {b} do not fit in {what}")


def _options(stacked: Stacked, options: Options) -> Any:
    return c_options(options, all(batch._is_tiny for batch in stacked.batches))


def _try(function: Any, stacked: Stacked, options: Options) -> tuple[Packed, Any]:
    """A batch of results, and whether each exists, along the leading axes."""
    handles = [batch._handle for batch in stacked.batches]
    handle, exists = MatrixHandle(), np.empty(stacked.leading, np.bool_)
    with _options(stacked, options) as o:
        function(*handles, exists.size, o, exists.ctypes.data, byref(handle))
    return Packed(handle, stacked.batches[0]._field), exists[()]


def _formed(stacked: Stacked, batch: Packed, shape: Shape) -> Any:
    """The results in the caller's form. They are vectors if an operand was one."""
    form: Form = stacked.form
    axes = (*stacked.leading, *shape)
    if stacked.vector is None:
        return form.matrices(batch, axes)
    if form.is_packed or not isinstance(matrices := form.matrices(batch, axes), np.ndarray):
        return split(batch, axes, form.vector)
    return matrices.squeeze(-2 if stacked.vector == "row" else -1)


def products(stacked: Stacked, options: Options) -> Any:
    """The product of each pair."""
    (left, right), ((rows, depth), (height, cols)) = stacked.batches, stacked.shapes
    _check_fit(stacked, depth == height, "A B")
    arguments = left._handle, right._handle, prod(stacked.leading)
    with _options(stacked, options) as o:
        batch = made(left._field, None, lib.pge_batch_mul, *arguments, o)
    return _formed(stacked, batch, (rows, cols))


def _try_solve(side: Side, stacked: Stacked, options: Options) -> tuple[Any, Any]:
    (rows, cols), (b_rows, b_cols) = stacked.shapes
    if side == "left":
        _check_fit(stacked, cols == b_cols, "X A = B")
        function, shape = lib.pge_batch_try_solve_left, (b_rows, rows)
    else:
        _check_fit(stacked, rows == b_rows, "A X = B")
        function, shape = lib.pge_batch_try_solve_right, (cols, b_cols)
    batch, exists = _try(function, stacked, options)
    return _formed(stacked, batch, shape), exists


def solutions(side: Side, stacked: Stacked, options: Options) -> Any:
    """The solution for each pair, which all must have one."""
    found, exists = _try_solve(side, stacked, options)
    if not exists.all():
        raise NoSolutionError(f"the system at index {np.argmin(exists)} has no solution")
    return found


def try_inverse(
    a: object, q: FieldLike | None = None, **options: Unpack[Options]
) -> tuple[Any, Any]:
    """The inverses of a stack of matrices, and an array that tells which have one.

    The result for a singular matrix is zero.
    """
    stacked = stacked_operands(q, (a,), (None,))
    check_square(stacked.shapes[0], "an inverse")
    batch, exists = _try(lib.pge_batch_try_inverse, stacked, options)
    return _formed(stacked, batch, stacked.shapes[0]), exists


def try_solve_left(
    a: object, b: object, q: FieldLike | None = None, **options: Unpack[Options]
) -> tuple[Any, Any]:
    """What `solve_left` gives for stacks, and an array that tells which systems have a solution.

    The result for any other is zero.
    """
    return _try_solve("left", stacked_operands(q, (a, b), (None, "row")), options)


def try_solve_right(
    a: object, b: object, q: FieldLike | None = None, **options: Unpack[Options]
) -> tuple[Any, Any]:
    """The same for `solve_right`."""
    return _try_solve("right", stacked_operands(q, (a, b), (None, "column")), options)
