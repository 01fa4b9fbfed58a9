"""Finite fields."""

import re
from collections.abc import Iterable
from ctypes import byref, c_uint32, c_uint64
from functools import lru_cache
from typing import Any, TypeAlias

from ._errors import ArgumentError
from ._library import FieldHandle, lib, unsigned


class Field:
    """The finite field GF(q), for a prime power q = p^d below 2^64.

    The element c0 + c1 x + c2 x^2 + ... has the number c0 + c1 p + c2 p^2 + ..., where x is a root
    of the field's polynomial. That is Conway's, unless the field comes from `from_polynomial`.
    """

    __slots__ = ("_characteristic", "_degree", "_handle", "_order")

    def __init__(self, q: int | str) -> None:
        """Makes the field of order `q`, which is a number or a text such as "3^2"."""
        order = unsigned(_parse_order(q) if isinstance(q, str) else q, "the order of a field")
        self._adopt(FieldHandle.made_by(lib.pge_field_new, order))

    def _adopt(self, handle: FieldHandle) -> "Field":
        order, characteristic, degree = c_uint64(), c_uint64(), c_uint32()
        lib.pge_field_describe(handle, byref(order), byref(characteristic), byref(degree))
        self._handle, self._order = handle, order.value
        self._characteristic, self._degree = characteristic.value, degree.value
        return self

    @staticmethod
    def from_polynomial(p: int, coefficients: Iterable[int]) -> "Field":
        """The field of a monic irreducible polynomial over GF(p), its constant term first."""
        numbers = [unsigned(number, "a coefficient") for number in coefficients]
        if len(numbers) < 2:
            raise ArgumentError(f"a field's polynomial has 2 or more coefficients, not {numbers}")
        array = (c_uint64 * len(numbers))(*numbers)
        arguments = unsigned(p, "p"), len(numbers) - 1, array
        return wrap_field(FieldHandle.made_by(lib.pge_field_from_polynomial, *arguments))

    @property
    def order(self) -> int:
        """The number q of elements."""
        return self._order

    @property
    def characteristic(self) -> int:
        """The prime p."""
        return self._characteristic

    @property
    def degree(self) -> int:
        """The d with q = p^d."""
        return self._degree

    @property
    def polynomial(self) -> tuple[int, ...]:
        """The coefficients of the field's polynomial, the constant term first."""
        array = (c_uint64 * (self._degree + 1))()
        lib.pge_field_polynomial(self._handle, array, len(array))
        return tuple(array)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Field):
            return NotImplemented
        return self._order == other._order and (
            self._degree == 1 or self.polynomial == other.polynomial
        )

    def __hash__(self) -> int:
        return hash(self._order)

    def __reduce__(self) -> tuple[Any, ...]:
        return Field.from_polynomial, (self._characteristic, self.polynomial)

    def __repr__(self) -> str:
        if self == Field(self._order):
            return f"pge.Field({self._order})"
        return f"pge.Field.from_polynomial({self._characteristic}, {self.polynomial})"


FieldLike: TypeAlias = int | str | Field | type[Any]
"""An order, a `Field`, or a field class of the galois package."""


def _parse_order(text: str) -> int:
    inner = re.sub(r"^GF\((.*)\)$", r"\1", text.strip())
    match = re.fullmatch(r"\s*(\d{1,20})\s*(?:\^\s*(\d{1,2})\s*(?:([+-]) ?(\d{1,20}))?)?", inner)
    if match is None:
        raise ArgumentError(f"{text!r} is not a field order below 2^64, such as 9, 3^2 or 2^61-1")
    base, exponent, sign, offset = match.groups("")
    return int(int(base) ** int(exponent or 1)) + int(sign + offset or 0)


def wrap_field(handle: FieldHandle) -> Field:
    """The field that takes over a handle."""
    return Field.__new__(Field)._adopt(handle)


def is_galois_field(kind: object) -> bool:
    """Whether this is a field class of the galois package, which need not be installed."""
    return isinstance(kind, type) and hasattr(kind, "irreducible_poly")


@lru_cache(maxsize=64)
def _from_galois(kind: Any) -> Field:
    p, degree, number = int(kind.characteristic), int(kind.degree), int(kind.irreducible_poly)
    if degree == 1:
        return Field(p)
    return Field.from_polynomial(p, (number // p**i % p for i in range(degree + 1)))


def as_field(q: Any) -> Field:
    """The field that a `FieldLike` stands for."""
    if isinstance(q, Field):
        return q
    return _from_galois(q) if is_galois_field(q) else Field(q)


def agreed_field(own: Field | None, q: FieldLike | None) -> Field:
    """The field of a matrix that may know its own. A bare order leaves the polynomial open."""
    if q is None:
        if own is None:
            raise TypeError("the field is missing: give its order q")
        return own
    given = as_field(q)
    if own is None or own == given:
        return given
    if own.order == given.order and not isinstance(q, Field | type):
        return own
    raise ArgumentError(f"the matrix is over {own!r}, not {given!r}")
