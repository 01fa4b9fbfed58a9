"""Results take the form of the input: a `Matrix`, a NumPy array, or an array of galois."""

from collections.abc import Callable
from functools import partial
from typing import Any, Literal, TypeAlias

import numpy as np

from ._arrays import as_array, holds
from ._field import Field, FieldLike, agreed_field, is_galois_field
from ._matrix import Entries, Matrix, own_field

Form: TypeAlias = Callable[[Matrix], Any]


def form_of(given: object, field: Field) -> Form:
    """What turns a result into the form of an input. It keeps no reference to the input."""
    if isinstance(given, Matrix):
        return lambda result: result
    if not isinstance(given, np.ndarray):
        return Matrix.to_numpy
    kind, dtype = type(given), given.dtype
    if is_galois_field(kind):
        return lambda result: result.to_numpy(dtype).view(kind)
    if dtype.kind != "f" and holds(dtype, field):
        return partial(Matrix.to_numpy, dtype=dtype.newbyteorder("="))
    return Matrix.to_numpy


def common_field(q: FieldLike | None, *operands: object) -> Field:
    """The field of an operation, from `q` and the first operand that knows its own."""
    return agreed_field(next(filter(None, map(own_field, operands)), None), q)


def with_vector(
    given: Entries | Matrix, field: Field, form: Form, vector: Literal["row", "column"]
) -> tuple[Matrix, Form]:
    """An operand that may be a vector, and the form of a result, which is then a vector too."""
    if isinstance(given, Matrix):
        return Matrix(given, field), form
    array = as_array(given)
    agreed_field(own_field(given), field)
    if array.ndim != 1:
        return Matrix(array, field), form
    matrix = Matrix(array[None, :] if vector == "row" else array[:, None], field)

    def as_vector(result: Matrix) -> Any:
        formed = form(result)
        # A `Matrix` is never a vector.
        return (form_of(given, field)(result) if formed is result else formed).reshape(-1)

    return matrix, as_vector
