"""Results take the form of the input: a `Matrix`, a NumPy array, or what another system has."""

from collections.abc import Callable
from functools import lru_cache
from math import prod
from typing import Any

import numpy as np

from ._arrays import Array, default_dtype, holds, unpack
from ._field import Field
from ._library import lib
from ._packed import Listed, Packed, made

_MOST_REMEMBERED = 64


class Form:
    """Turns results into NumPy arrays and element numbers. It keeps no reference to an input."""

    is_packed = False
    """Whether matrices stay in the library's storage."""

    is_host = False
    """Whether results carry their field, as those of another system."""

    is_vector = False
    """Whether a row or a column of a result is a vector."""

    reads_integers = False
    """Whether that system would take the integer p for 0, where pge takes it for x."""

    def __init__(self, preferred: np.dtype[Any] | None = None) -> None:
        self._preferred = preferred
        self._dtypes: dict[int, np.dtype[Any]] = {}

    def dtype(self, field: Field) -> np.dtype[Any]:
        """The type of the arrays: the preferred one, if that holds the elements and is exact."""
        dtype = self._dtypes.get(field._order)
        if dtype is None:
            dtype = self._preferred
            if dtype is None or dtype.kind == "f" or not holds(dtype, field):
                dtype = default_dtype(field)
            if len(self._dtypes) >= _MOST_REMEMBERED:
                self._dtypes.clear()
            # NumPy is fastest with its own instance of a type.
            dtype = self._dtypes[field._order] = np.dtype(dtype.type)
        return dtype

    def matrix(self, packed: Packed) -> Any:
        """A matrix."""
        return unpack(packed, self.dtype(packed._field))

    def sparse(self, a: Listed) -> Any:
        """A sparse matrix, or None if the system has no such thing."""
        return None

    def matrices(self, batch: Packed, axes: tuple[int, ...]) -> Any:
        """The matrices of a batch, along the leading axes of a shape."""
        return self.matrix(batch).reshape(axes)

    def element(self, number: int) -> Any:
        """One element."""
        return number

    def elements(self, numbers: Array, field: Field) -> Any:
        """An element for each matrix of a batch."""
        return numbers.astype(self.dtype(field))

    def vector(self, packed: Packed) -> Any:
        """A matrix of one row or column, as a vector."""
        return unpack(packed, self.dtype(packed._field)).ravel()

    def polynomial(self, numbers: Array, field: Field) -> Any:
        """A polynomial, from its coefficients with the constant one first."""
        return self.elements(numbers, field)


PLAIN = Form()
"""The form for nested lists."""

array_form = lru_cache(maxsize=_MOST_REMEMBERED)(Form)
"""The form for arrays of a type."""


class AsVector(Form):
    """The form for a call with a vector, where a row or a column of a result is a vector too."""

    is_vector = True

    def __init__(self, inner: Form) -> None:
        self.inner = inner

    def matrix(self, packed: Packed) -> Any:
        """The vector."""
        return self.inner.vector(packed)


def nested(items: list[Any], axes: tuple[int, ...]) -> Any:
    """A flat list as lists within lists. Without axes, it has one item."""
    if len(axes) <= 1:
        return items if axes else items[0]
    step = prod(axes[1:])
    return [nested(items[i * step : (i + 1) * step], axes[1:]) for i in range(axes[0])]


def split(batch: Packed, axes: tuple[int, ...], form: Callable[[Packed], Any]) -> Any:
    """The matrices of a batch in nested lists, for forms that have no third axis."""
    field, shape, cut = batch._field, (axes[-2], axes[-1]), lib.pge_matrix_submatrix
    starts = (i * shape[0] for i in range(prod(axes[:-2])))
    parts = (made(field, shape, cut, batch._handle, start, 0, *shape) for start in starts)
    return nested(list(map(form, parts)), axes[:-2])
