"""Sage. Each of its classes of matrices has a route of its own."""

from collections.abc import Callable, Iterable, Sequence
from functools import cached_property, lru_cache
from typing import Any, TypeAlias

import numpy as np
from sage.matrix.matrix0 import unpickle
from sage.matrix.matrix_space import MatrixSpace
from sage.modules.free_module_element import vector
from sage.rings.abc import IntegerModRing
from sage.rings.finite_rings.finite_field_base import FiniteField
from sage.rings.polynomial.polynomial_element import Polynomial
from sage.structure.element import Element, Matrix, Vector

from .._arrays import Array, pack, to_numbers
from .._field import Field, prime_field
from .._packed import Packed, Stored
from .._sparse import Coordinates, non_zero
from .._words import from_ints
from . import _sage_m4ri, _sage_meataxe, _sage_pari
from ._host import Host

COLLECTIONS = Matrix, Vector, Polynomial

Numbering: TypeAlias = tuple[Callable[[Any], int], Callable[[int], Any]]
"""From the elements of a field to their numbers, and back."""

_SHARED_ELEMENTS = 500
"""Below this order, Sage makes each element of a field only once."""

_RESIDUES = "Matrix_modn_dense_float", "Matrix_modn_dense_double"
_PICKLE_VERSION = 10
"""Of those two classes: the entries as an array of integers. Sage must always read it."""


def _addresses(objects: Sequence[Any]) -> Array:
    return np.frombuffer(np.fromiter(objects, object, len(objects)).tobytes(), np.uintp)


def _numbering(ring: Any) -> Numbering:
    """That of an extension field."""
    if hasattr(ring, "from_integer"):
        return lambda x: int(x.to_integer()), ring.from_integer
    # Sage 9.5 has other names, and for PARI's fields only the way back.
    if hasattr(ring.one(), "integer_representation"):
        return lambda x: int(x.integer_representation()), ring.fetch_int
    p = int(ring.characteristic())
    return lambda x: sum(int(c) * p**i for i, c in enumerate(x.polynomial())), ring.fetch_int


class SageHost(Host):
    """The matrices of one class over one ring. With no class, they are Sage's default."""

    reads_integers = True

    def __init__(self, ring: Any, is_sparse: bool, kind: type | None) -> None:
        p = int(ring.characteristic())
        is_prime = isinstance(ring, IntegerModRing) or ring.degree() == 1
        field = prime_field(p) if is_prime else Field.from_polynomial(p, map(int, ring.modulus()))
        super().__init__(field)
        self._ring, self._is_sparse, self._kind = ring, is_sparse, kind
        numbering: Numbering = (int, ring) if is_prime else _numbering(ring)
        self._number, self._element = numbering
        self._is_pari = not is_prime and _sage_pari.implements(ring)

    @cached_property
    def _shared(self) -> tuple[list[Any], Array, Array]:
        """All the elements, their addresses in rising order, and the numbers that go with those."""
        elements = list(map(self._element, range(self.field.order)))
        addresses = _addresses(elements)
        numbers = np.argsort(addresses)
        return elements, addresses[numbers], numbers.astype(np.uint16)

    def _numbers(self, elements: Sequence[Any]) -> Array:
        if self._is_pari and _sage_pari.is_at_hand():
            return from_ints(_sage_pari.numbers(self._ring, elements), self.field._words)
        if not self.field.order < min(_SHARED_ELEMENTS, len(elements)):
            return from_ints(map(self._number, elements), self.field._words)
        (_, known, of_known), addresses = self._shared, _addresses(elements)
        places = np.searchsorted(known[:-1], addresses)
        numbers, others = of_known[places], np.flatnonzero(known[places] != addresses)
        numbers[others] = [self._number(elements[i]) for i in others.tolist()]
        return numbers

    def contents(self, value: Any) -> Packed | Coordinates | Array | int:
        if not isinstance(value, Matrix):
            return self._numbers(value.list()) if isinstance(value, Vector) else self._number(value)
        shape, name = (int(value.nrows()), int(value.ncols())), type(value).__name__
        if self._is_sparse:
            entries = value.dict()
            return Coordinates.at(shape, entries.keys(), self._numbers(list(entries.values())))
        if name in _sage_m4ri.CLASSES and all(shape):
            return _sage_m4ri.read(value, self.field, shape)
        if name == _sage_meataxe.CLASS and all(shape):
            return _sage_meataxe.read(value, self.field, shape)
        if name in _RESIDUES and all(shape):
            data, version = value._pickle()
            if version == _PICKLE_VERSION:
                size, _, entries = data
                return pack(np.frombuffer(entries, f"u{size}").reshape(shape), self.field)
        return pack(self._numbers(value._list()).reshape(shape), self.field)

    def matrix(self, packed: Packed) -> Any:
        if self._is_sparse:
            return self.sparse(packed)
        shape = packed._shape
        space = MatrixSpace(self._ring, *shape, implementation=self._kind)
        if not all(shape):
            return space()
        name = space.Element.__name__
        if name in _sage_m4ri.CLASSES:
            return _sage_m4ri.write(packed, space)
        if name == _sage_meataxe.CLASS:
            return _sage_meataxe.write(packed, space)
        numbers = to_numbers(packed)
        if name not in _RESIDUES:
            return space.Element(space, self.element_list(numbers), False, False)
        words = numbers if numbers.itemsize == 1 else numbers.astype("<u4")
        data = words.itemsize, True, words.tobytes()
        # The class's own constructor would first set each entry to zero, slowly in Sage 9.5.
        return unpickle(space.Element, space, False, None, data, _PICKLE_VERSION)

    def sparse(self, a: Stored) -> Any:
        kind = self._kind if self._is_sparse else None
        space = MatrixSpace(self._ring, *a._shape, sparse=True, implementation=kind)
        positions, numbers = non_zero(a)
        return space(dict(zip(positions, self.element_list(numbers), strict=True)))

    def element(self, number: int) -> Any:
        return self._element(number)

    def each_element(self, numbers: list[int]) -> Iterable[Any]:
        if self._is_pari and _sage_pari.is_at_hand():
            return _sage_pari.elements(self._ring, numbers)
        return map(self._element, numbers)

    def vector(self, packed: Packed) -> Any:
        return vector(self._ring, super().vector(packed), sparse=self._is_sparse)

    def polynomial(self, numbers: Array, field: Field) -> Any:
        return self._ring["x"](self.element_list(numbers))


_host = lru_cache(maxsize=64, typed=True)(SageHost)


def _is_finite(ring: object) -> bool:
    return isinstance(ring, FiniteField | IntegerModRing)


def host_of(value: Any) -> Host | None:
    if isinstance(value, Matrix | Vector):
        ring, kind = value.base_ring(), value.__class__ if isinstance(value, Matrix) else None
        return _host(ring, bool(value.is_sparse()), kind) if _is_finite(ring) else None
    return host_of_field(value.parent()) if isinstance(value, Element) else None


def host_of_field(q: Any) -> Host | None:
    return _host(q, False, None) if _is_finite(q) else None


def coordinates_of(value: Any) -> Coordinates | None:
    if not (isinstance(value, Matrix) and value.is_sparse()):
        return None
    entries, shape = value.dict(), (int(value.nrows()), int(value.ncols()))
    return Coordinates.at(shape, entries.keys(), np.fromiter(entries.values(), object))


def entries_of(value: Any) -> tuple[list[Any], tuple[int, ...]] | None:
    if isinstance(value, Matrix):
        return value.list(), value.dimensions()
    return (value.list(), (len(value),)) if isinstance(value, Vector) else None


def coefficients_of(value: Any) -> Any:
    return (value.list() or [value[0]]) if isinstance(value, Polynomial) else value
