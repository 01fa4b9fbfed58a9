"""SymPy's `DomainMatrix` over GF(p). If python-flint is installed, a dense one wraps its matrix."""

from collections import defaultdict
from itertools import chain
from typing import Any

import numpy as np
from sympy import ImmutableSparseMatrix, MatrixBase, NDimArray, Poly, SparseMatrix, Symbol
from sympy.polys.domains import FiniteField
from sympy.polys.domains.modularinteger import ModularInteger
from sympy.polys.matrices import DomainMatrix

from .. import _hosts
from .._arrays import Array, pack, to_numbers
from .._field import prime_field
from .._packed import Packed, Stored
from .._sparse import Coordinates, non_zero
from .._words import from_ints
from ._host import Host

COLLECTIONS = DomainMatrix, MatrixBase, NDimArray, Poly


def _flat(matrix: Any) -> list[Any]:
    return list(chain.from_iterable(matrix.rep.to_ddm()))


def _by_position(matrix: Any) -> dict[tuple[int, int], Any]:
    return {(i, j): x for i, row in matrix.rep.items() for j, x in row.items()}


def _wrapped(matrix: Any) -> Any:
    return getattr(matrix.rep, "rep", None)


class SympyHost(Host):
    """The dense or the sparse matrices over a domain."""

    def __init__(self, domain: Any, is_sparse: bool) -> None:
        super().__init__(prime_field(int(domain.mod)))
        self._domain, self._is_sparse = domain, is_sparse

    def _number(self, element: Any) -> int:
        return int(element) % self.field.order

    def contents(self, value: Any) -> Any:
        if not isinstance(value, DomainMatrix):
            return self._number(value)
        if self._is_sparse:
            entries = _by_position(value)
            numbers = from_ints(map(self._number, entries.values()), self.field._words)
            return Coordinates.at(value.shape, entries.keys(), numbers)
        if (flint := _hosts.host_of(_wrapped(value))) is not None:
            return flint.contents(_wrapped(value))
        array = from_ints(map(self._number, _flat(value)), self.field._words)
        return pack(array.reshape(value.shape), self.field)

    def matrix(self, packed: Packed) -> Any:
        if self._is_sparse:
            return self.sparse(packed)
        shape, domain = packed._shape, self._domain
        sample = DomainMatrix([[domain.zero]], (1, 1), domain)
        if (flint := _hosts.host_of(_wrapped(sample))) is not None:
            return DomainMatrix.from_rep(sample.rep._new(flint.matrix(packed), shape, domain))
        return DomainMatrix(self.elements(to_numbers(packed), self.field), shape, domain)

    def sparse(self, a: Stored) -> Any:
        positions, numbers = non_zero(a)
        rows: dict[int, dict[int, Any]] = defaultdict(dict)
        for (i, j), element in zip(positions, self.element_list(numbers), strict=True):
            rows[i][j] = element
        return DomainMatrix(dict(rows), a._shape, self._domain)

    def element(self, number: int) -> Any:
        return self._domain(number)

    def own_polynomial(self, numbers: Array) -> Any:
        return Poly.from_list(numbers.tolist()[::-1], Symbol("x"), domain=self._domain)


def host_of(value: Any) -> Host | None:
    if isinstance(value, DomainMatrix) and isinstance(value.domain, FiniteField):
        return SympyHost(value.domain, value.rep.fmt == "sparse")
    return SympyHost(value.parent(), False) if isinstance(value, ModularInteger) else None


def host_of_field(q: Any) -> Host | None:
    return SympyHost(q, False) if isinstance(q, FiniteField) else None


def coordinates_of(value: Any) -> Coordinates | None:
    if isinstance(value, SparseMatrix | ImmutableSparseMatrix):
        entries = value.todok()
    elif isinstance(value, DomainMatrix) and value.rep.fmt == "sparse":
        entries = _by_position(value)
    else:
        return None
    return Coordinates.at(value.shape, entries.keys(), np.fromiter(entries.values(), object))


def entries_of(value: Any) -> tuple[list[Any], tuple[int, ...]] | None:
    return (_flat(value), value.shape) if isinstance(value, DomainMatrix) else None


def coefficients_of(value: Any) -> Any:
    if not isinstance(value, Poly):
        return value
    return [value.domain.from_sympy(coefficient) for coefficient in reversed(value.all_coeffs())]
