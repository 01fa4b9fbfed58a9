"""galois, whose arrays hold element numbers already."""

from functools import lru_cache
from typing import Any

import galois
import numpy as np

from .._arrays import Array, unpack
from .._field import Field
from .._packed import Packed
from ._host import Host

COLLECTIONS = ()


class GaloisHost(Host):
    """The arrays of one class and one type."""

    def __init__(self, kind: Any, dtype: np.dtype[Any]) -> None:
        p, degree, number = int(kind.characteristic), int(kind.degree), int(kind.irreducible_poly)
        coefficients = (number // p**i % p for i in range(degree + 1))
        super().__init__(Field(p) if degree == 1 else Field.from_polynomial(p, coefficients))
        self._kind, self._dtype = kind, dtype

    def contents(self, value: Any) -> Array | int:
        return np.asarray(value) if value.ndim else int(value)

    def matrix(self, packed: Packed) -> Any:
        return unpack(packed, self._dtype).view(self._kind)

    def matrices(self, batch: Packed, axes: tuple[int, ...]) -> Any:
        return self.matrix(batch).reshape(axes)

    def element(self, number: int) -> Any:
        return np.array(number, self._dtype).view(self._kind)

    def elements(self, numbers: Array, field: Field) -> Any:
        return numbers.astype(self._dtype).view(self._kind)

    def own_polynomial(self, numbers: Array) -> Any:
        return galois.Poly(numbers.tolist() or [0], self._kind, "asc")


_host = lru_cache(maxsize=64)(GaloisHost)


def host_of(value: Any) -> Host | None:
    return _host(value.__class__, value.dtype) if isinstance(value, galois.FieldArray) else None


def host_of_field(q: Any) -> Host | None:
    is_field = isinstance(q, type) and issubclass(q, galois.FieldArray)
    # The widest type, as for lists with a bare order.
    return _host(q, np.dtype(q.dtypes[-1])) if is_field else None


def entries_of(value: Any) -> tuple[list[Any], tuple[int, ...]] | None:
    return None


def coefficients_of(value: Any) -> Any:
    return value.coefficients(order="asc") if isinstance(value, galois.Poly) else value
