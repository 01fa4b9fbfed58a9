"""Finite fields."""

import operator
import re
from collections.abc import Iterable
from ctypes import byref, c_uint32, c_uint64
from functools import lru_cache
from typing import Any, TypeAlias

from ._errors import ArgumentError
from ._library import FieldHandle, c_text, lib, unsigned


class Field:
    """The finite field GF(q), for a prime power q = p^d below 2^64.

    The element c0 + c1 x + c2 x^2 + ... has the number c0 + c1 p + c2 p^2 + ..., where x is a root
    of the field's polynomial. That is Conway's, unless another is given.
    """

    __slots__ = ("_characteristic", "_degree", "_handle", "_order")

    def __init__(self, q: int | str, polynomial: int | str | None = None) -> None:
        """Makes the field of order `q`, which is a number or a text such as "3^2".

        `polynomial` is a text such as "x^8+x^4+x^3+x+1", or its value at p, such as 0x11B.
        """
        order = unsigned(_parse_order(q) if isinstance(q, str) else q, "the order of a field")
        if polynomial is None:
            self._adopt(FieldHandle.made_by(lib.pge_field_new, order))
        else:
            text = c_text(_polynomial_text(polynomial))
            self._adopt(FieldHandle.made_by(lib.pge_field_from_polynomial_text, order, text))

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


FieldLike: TypeAlias = int | str | Field | Any
"""An order, a `Field`, or a field of galois, Sage, python-flint or SymPy."""


def _polynomial_text(polynomial: Any) -> str:
    if isinstance(polynomial, str):
        return polynomial
    try:
        return str(operator.index(polynomial))
    except TypeError:
        advice = "Field.from_polynomial takes coefficients"
        raise TypeError(
            f"polynomial must be a text or a number, not {polynomial!r}; {advice}"
        ) from None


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


@lru_cache(maxsize=64)
def field_of_order(q: int | str) -> Field:
    """`Field(q)`, made once."""
    return Field(q)


def prime_field(modulus: int) -> Field:
    """The integers modulo a number, which are not GF(modulus) unless that is prime."""
    try:
        field = field_of_order(modulus)
    except ArgumentError:
        if modulus >= 1 << 64:
            raise
    else:
        if field.degree == 1:
            return field
    raise ArgumentError(f"the integers modulo {modulus} are no field, since that is not prime")
