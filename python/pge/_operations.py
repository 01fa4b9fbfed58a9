"""The operations besides `echelonize`. Each takes the field and the options as that does."""

from contextlib import AbstractContextManager
from ctypes import byref, c_int64, c_uint64
from math import prod
from typing import Any, Literal, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import NDArray

from . import _stacks
from ._arrays import Array
from ._field import FieldLike
from ._library import EchelonHandle, OptionsHandle, lib
from ._matrix import Entries, Matrix
from ._operands import (
    Order,
    Stacked,
    batch_operand,
    c_order,
    operands,
    pair_of,
    stored_operand,
    stored_operands,
)
from ._options import DiskOptions, Options, c_disk_options, c_options
from ._packed import Listed, dense, function_for, listed, made, made_listed
from ._sparse import product
from ._sparse_matrix import SparseMatrix, sparse_product, sparse_result, wrap_sparse
from ._words import from_words, wide_number_from

Q: TypeAlias = FieldLike | None
Operand: TypeAlias = Entries | Matrix


def _c_options_for(
    a: object, is_tiny: bool, options: DiskOptions, trafo: bool = True
) -> AbstractContextManager[OptionsHandle | None]:
    """The options of a call that can run on disk."""
    if "work_dir" not in options and "memory" not in options:
        return c_options(options, is_tiny, trafo)
    if not isinstance(a, SparseMatrix) and options.get("work_dir") is not None:
        raise TypeError(
            "work_dir needs a pge.SparseMatrix, as from pge.SparseMatrix(a, q); "
            "pge.cluster keeps dense files on disk"
        )
    return c_disk_options(options)


def _nullspace(side: str, a: object, q: Q, sparse_basis: bool, options: DiskOptions) -> Any:
    matrix, form = stored_operand(a, q, keep_sparse=sparse_basis)
    if sparse_basis:
        matrix = listed(matrix)
        with c_options(options) as o:
            function = function_for(matrix, f"{side}_null_basis")
            basis = made_listed(matrix._field, function, matrix._handle, o)
        return sparse_result(basis, form)
    with _c_options_for(a, matrix._is_tiny, options) as o:
        function = function_for(matrix, f"{side}_nullspace")
        result = made(matrix._field, None, function, matrix._handle, o)
    return form.matrix(result)


def _solve(side: _stacks.Side, a: object, b: object, q: Q, options: DiskOptions) -> Any:
    pair = pair_of(q, a, b, (None, "row" if side == "left" else "column"))
    if isinstance(pair, Stacked):
        return _stacks.solutions(side, pair, options)
    (left, sides), form = pair
    function, right = function_for(left, f"solve_{side}"), dense(sides)
    (rows, cols), (b_rows, b_cols) = left._shape, right._shape
    shape = (b_rows, rows) if side == "left" else (cols, b_cols)
    with _c_options_for(a, left._is_tiny and right._is_tiny, options) as o:
        solution = made(left._field, shape, function, left._handle, right._handle, o)
    return form.matrix(solution)


@overload
def rank(a: Matrix | SparseMatrix, q: Q = None, **options: Unpack[DiskOptions]) -> int: ...
@overload
def rank(a: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any: ...
def rank(a: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any:
    """The rank, which for a square matrix is a third of the work of `echelonize`.

    Several matrices, along leading axes as in NumPy, give an array of ranks.
    """
    matrix, _, axes = batch_operand(a, q)
    if axes is not None:
        batch, ranks = dense(matrix), np.empty(axes[:-2], np.int64)
        with c_options(options, batch._is_tiny) as o:
            lib.pge_batch_rank(batch._handle, ranks.size, o, ranks.ctypes.data)
        return ranks
    number = c_uint64()
    with _c_options_for(a, matrix._is_tiny, options) as o:
        function_for(matrix, "rank")(matrix._handle, o, byref(number))
    return number.value


@overload
def determinant(a: Matrix | SparseMatrix, q: Q = None, **options: Unpack[DiskOptions]) -> int: ...
@overload
def determinant(a: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any: ...
def determinant(a: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any:
    """The determinant of a square matrix, or those of several as for `rank`.

    It is an element number, or an element of the system that the matrix comes from.
    """
    matrix, form, axes = batch_operand(a, q)
    if axes is not None:
        _stacks.check_square(axes, "a determinant")
        batch, words = dense(matrix), np.empty((*axes[:-2], matrix._field._words), np.uint64)
        room = words.ctypes.data, words.size
        with c_options(options, batch._is_tiny) as o:
            lib.pge_batch_determinant_wide(batch._handle, prod(axes[:-2]), o, *room)
        return form.elements(from_words(words), matrix._field)
    function = function_for(matrix, "determinant_wide")
    with _c_options_for(a, matrix._is_tiny, options) as o:
        number = wide_number_from(matrix._field._words, function, matrix._handle, o)
    return form.element(number)


@overload
def rref(a: Matrix, q: Q = None, **options: Unpack[DiskOptions]) -> Matrix: ...
@overload
def rref(a: SparseMatrix, q: Q = None, **options: Unpack[DiskOptions]) -> SparseMatrix: ...
@overload
def rref(a: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any: ...
def rref(a: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any:
    """The reduced row echelon form, without a transformation. It is sparse if `a` is.

    Several matrices, as for `rank`, give several forms.
    """
    matrix, form, axes = batch_operand(a, q, keep_sparse=True)
    if axes is not None:
        batch, count = dense(matrix), prod(axes[:-2])
        with c_options(options, batch._is_tiny) as o:
            forms = made(batch._field, batch._shape, lib.pge_batch_rref, batch._handle, count, o)
        return form.matrices(forms, axes)
    with _c_options_for(a, matrix._is_tiny, options, trafo=False) as o:
        if isinstance(matrix, Listed):
            result = made_listed(matrix._field, lib.pge_sparse_rref, matrix._handle, o)
            return sparse_result(result, form)
        echelon = EchelonHandle.made_by(lib.pge_echelonize, matrix._handle, o)
    return form.matrix(made(matrix._field, matrix._shape, lib.pge_get_rref, echelon))


def row_weights(a: object, q: Q = None) -> NDArray[np.int64]:
    """The Hamming weight of each row, also in a stack: the number of entries that are not zero."""
    matrix, _, axes = batch_operand(a, q)
    weights = np.zeros(matrix._shape[0], np.int64)
    if isinstance(matrix, Listed):
        np.add.at(weights, wrap_sparse(matrix).entries()[0], 1)
    else:
        lib.pge_row_weights(matrix._handle, weights.ctypes.data, len(weights))
    return weights if axes is None else weights.reshape(axes[:-1])


def rank_profiles(
    a: object, q: Q = None, **options: Unpack[DiskOptions]
) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
    """The first independent rows and columns. For a dense matrix they cost no more than `rank`."""
    matrix, _ = stored_operand(a, q)
    room, count = min(matrix._shape), c_uint64()
    both = (c_int64 * (2 * room))()
    with _c_options_for(a, matrix._is_tiny, options) as o:
        outputs = both, byref(both, 8 * room), byref(count)
        function_for(matrix, "rank_profiles")(matrix._handle, o, room, *outputs)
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
    stored, form, axes = batch_operand(a, q)
    matrix = dense(stored)
    field, shape = matrix._field, matrix._shape
    if axes is None:
        with c_options(options, matrix._is_tiny) as o:
            result = made(field, shape, lib.pge_inverse, matrix._handle, o)
        return form.matrix(result)
    _stacks.check_square(axes, "an inverse")
    with c_options(options, matrix._is_tiny) as o:
        result = made(field, shape, lib.pge_batch_inverse, matrix._handle, prod(axes[:-2]), o)
    return form.matrices(result, axes)


@overload
def left_nullspace(
    a: Matrix | SparseMatrix,
    q: Q = None,
    *,
    sparse_basis: Literal[False] = False,
    **options: Unpack[DiskOptions],
) -> Matrix: ...
@overload
def left_nullspace(
    a: Entries, q: Q = None, *, sparse_basis: Literal[False] = False, **options: Unpack[DiskOptions]
) -> Array: ...
@overload
def left_nullspace(
    a: object, q: Q = None, *, sparse_basis: bool = False, **options: Unpack[DiskOptions]
) -> Any: ...
def left_nullspace(
    a: object, q: Q = None, *, sparse_basis: bool = False, **options: Unpack[DiskOptions]
) -> Any:
    """The (m - r) x m matrix N with N A = 0 that is the identity at the dependent rows of A.

    With `sparse_basis`, its rows are another basis, with few entries, and it is sparse.
    """
    return _nullspace("left", a, q, sparse_basis, options)


@overload
def right_nullspace(
    a: Matrix | SparseMatrix,
    q: Q = None,
    *,
    sparse_basis: Literal[False] = False,
    **options: Unpack[DiskOptions],
) -> Matrix: ...
@overload
def right_nullspace(
    a: Entries, q: Q = None, *, sparse_basis: Literal[False] = False, **options: Unpack[DiskOptions]
) -> Array: ...
@overload
def right_nullspace(
    a: object, q: Q = None, *, sparse_basis: bool = False, **options: Unpack[DiskOptions]
) -> Any: ...
def right_nullspace(
    a: object, q: Q = None, *, sparse_basis: bool = False, **options: Unpack[DiskOptions]
) -> Any:
    """The n x (n - r) matrix N with A N = 0 that is the identity at the dependent columns of A.

    With `sparse_basis`, its columns are another basis, with few entries, and it is sparse.
    """
    return _nullspace("right", a, q, sparse_basis, options)


@overload
def solve_left(a: Matrix, b: Matrix, q: Q = None, **options: Unpack[DiskOptions]) -> Matrix: ...
@overload
def solve_left(
    a: Matrix, b: Entries, q: Q = None, **options: Unpack[DiskOptions]
) -> Matrix | Array: ...
@overload
def solve_left(a: Entries, b: Operand, q: Q = None, **options: Unpack[DiskOptions]) -> Array: ...
@overload
def solve_left(a: object, b: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any: ...
def solve_left(a: object, b: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any:
    """The X with X A = B that is zero outside the first independent rows of A.

    A vector `b` gives a vector, and stacks give a stack. Raises `NoSolutionError` if there is none.
    """
    return _solve("left", a, b, q, options)


@overload
def solve_right(
    a: Matrix,
    b: Matrix,
    q: Q = None,
    *,
    col_order: Order | None = None,
    **options: Unpack[DiskOptions],
) -> Matrix: ...
@overload
def solve_right(
    a: Matrix,
    b: Entries,
    q: Q = None,
    *,
    col_order: Order | None = None,
    **options: Unpack[DiskOptions],
) -> Matrix | Array: ...
@overload
def solve_right(
    a: Entries,
    b: Operand,
    q: Q = None,
    *,
    col_order: Order | None = None,
    **options: Unpack[DiskOptions],
) -> Array: ...
@overload
def solve_right(
    a: object,
    b: object,
    q: Q = None,
    *,
    col_order: Order | None = None,
    **options: Unpack[DiskOptions],
) -> Any: ...
def solve_right(
    a: object,
    b: object,
    q: Q = None,
    *,
    col_order: Order | None = None,
    **options: Unpack[DiskOptions],
) -> Any:
    """The X with A X = B that is zero outside the pivot columns of A.

    A vector `b` gives a vector, and stacks give a stack. Raises `NoSolutionError` if there is none.
    With `col_order`, the pivots are those of `echelonize`, as in ordered-statistics decoding.
    """
    if col_order is not None:
        (left, right), form = operands(q, (a, b), (None, "column"))
        arguments = left._handle, right._handle, *c_order(col_order)
        with c_options(options, left._is_tiny and right._is_tiny) as o:
            solution = made(left._field, None, lib.pge_solve_right_in_order, *arguments, o)
        return form.matrix(solution)
    return _solve("right", a, b, q, options)


@overload
def mul(
    a: SparseMatrix, b: SparseMatrix, q: Q = None, *, add: None = None, **options: Unpack[Options]
) -> SparseMatrix: ...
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
    """The product A B, plus `add` if that is given. Either factor may be a vector, giving one.

    Without `add`, either may be a stack of matrices, as for `numpy.matmul`.
    """
    if add is None:
        pair = pair_of(q, a, b, ("row", "column"))
        if isinstance(pair, Stacked):
            return _stacks.products(pair, options)
        (left, right), form = pair
        if isinstance(a, SparseMatrix) and isinstance(b, SparseMatrix):
            return sparse_product(a, b, options)
        return form.matrix(product(left, right, options))
    (left, right, added), form = stored_operands(q, (a, b, add), ("row", "column", "as the first"))
    if isinstance(left, Listed) or isinstance(right, Listed):
        function, terms = lib.pge_add, [product(left, right, options), dense(added)]
        options = options | Options(progress=None)
    else:
        function, terms = lib.pge_mul_add, [left, right, dense(added)]
    shape, handles = (left._shape[0], right._shape[1]), [term._handle for term in terms]
    with c_options(options, left._is_tiny and right._is_tiny) as o:
        result = made(left._field, shape, function, *handles, o)
    return form.matrix(result)


def homology(a: object, b: object, q: Q = None, **options: Unpack[DiskOptions]) -> Any:
    """Where A B = 0, rows that are a basis of the vectors x with x B = 0, modulo the rows of A.

    For two boundary maps, their number is a Betti number. For a CSS code, `homology(hx, hz.T)` is
    the logical X operators. Raises `ArgumentError` if A B is not zero.
    """
    (left, right), form = stored_operands(q, (a, b), (None, None))
    if isinstance(left, Listed) or isinstance(right, Listed):
        left, right = listed(left), listed(right)
    with _c_options_for(a, left._is_tiny and right._is_tiny, options) as o:
        function = function_for(left, "homology")
        classes = made(left._field, None, function, left._handle, right._handle, o)
    return form.matrix(classes)
