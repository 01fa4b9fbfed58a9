"""Finite fields."""

import operator
from collections.abc import Iterable
from ctypes import byref, c_uint32, c_uint64
from functools import lru_cache
from typing import Any, TypeAlias

import numpy as np

from ._errors import ArgumentError
from ._library import FieldHandle, c_text, lib, unsigned
from ._words import c_number, from_words, to_words, wide_number_from

_PRIME_BITS = 1024


class Field:
    """The finite field GF(q), for a prime power q = p^d up to 2^2048, with p below 2^1024.

    The element c0 + c1 x + c2 x^2 + ... has the number c0 + c1 p + c2 p^2 + ..., where x is a root
    of the field's polynomial. That is Conway's, unless another is given, or q is at least 2^64 and
    Conway's is not tabulated.
    """

    __slots__ = ("_characteristic", "_degree", "_handle", "_order", "_polynomial", "_words")

    def __init__(self, q: int | str, polynomial: int | str | None = None) -> None:
        """Makes the field of order `q`, which is a number or a text such as "3^2" or "2^255-19".

        `polynomial` is a text such as "x^8+x^4+x^3+x+1", or its value at p, such as 0x11B.
        """
        texts = (
            c_text(_order_text(q)),
            None if polynomial is None else c_text(_polynomial_text(polynomial)),
        )
        self._adopt(FieldHandle.made_by(lib.pge_field_from_text, *texts))

    def _adopt(self, handle: FieldHandle) -> "Field":
        words, limbs, degree = c_uint64(), c_uint64(), c_uint32()
        lib.pge_field_describe_wide(handle, byref(words), byref(limbs), byref(degree))
        p = wide_number_from(limbs.value, lib.pge_field_characteristic_wide, handle)
        self._handle, self._words = handle, words.value
        self._characteristic, self._degree = p, degree.value
        self._order: int = p**degree.value
        self._polynomial: tuple[int, ...] | None = None
        return self

    @staticmethod
    def from_polynomial(p: int, coefficients: Iterable[int]) -> "Field":
        """The field of a monic irreducible polynomial over GF(p), its constant term first."""
        numbers = [unsigned(number, "a coefficient", _PRIME_BITS) for number in coefficients]
        if len(numbers) < 2:
            raise ArgumentError(f"a field's polynomial has 2 or more coefficients, not {numbers}")
        p, words = unsigned(p, "p", _PRIME_BITS), _PRIME_BITS // 64
        array = to_words(np.array(numbers, object), words)
        arguments = c_number(p, words), words, len(numbers) - 1, array.ctypes.data
        return wrap_field(FieldHandle.made_by(lib.pge_field_from_polynomial_wide, *arguments))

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
        if self._polynomial is None:
            limbs = -(-self._characteristic.bit_length() // 64)
            array = np.empty((self._degree + 1, limbs), np.uint64)
            lib.pge_field_polynomial_wide(self._handle, array.ctypes.data, array.size)
            self._polynomial = tuple(from_words(array).tolist())
        return self._polynomial

    @property
    def _is_wide(self) -> bool:
        return self._order >= 1 << 64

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

    @property
    def _name(self) -> str:
        """What messages call it."""
        is_power = self._degree > 1 and self._is_wide
        return f"GF({self._characteristic}^{self._degree})" if is_power else f"GF({self._order})"

    def __repr__(self) -> str:
        p, degree = self._characteristic, self._degree
        if degree > 1 and self._is_wide:
            # Finding the default polynomial could take seconds.
            value = sum(coefficient * p**i for i, coefficient in enumerate(self.polynomial))
            return f"pge.Field('{p}^{degree}', {value:#x})"
        if self == Field(self._order):
            return f"pge.Field({self._order})"
        return f"pge.Field.from_polynomial({self._characteristic}, {self.polynomial})"


FieldLike: TypeAlias = int | str | Field | Any
"""An order, a `Field`, or a field of galois, Sage, python-flint or SymPy."""


def _order_text(q: Any) -> str:
    if isinstance(q, str):
        return q
    if hasattr(q, "__index__") and operator.index(q) >= 1 << 64:
        return hex(q)
    return str(unsigned(q, "the order of a field"))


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
        if modulus >= 1 << _PRIME_BITS:
            raise
    else:
        if field.degree == 1:
            return field
    raise ArgumentError(f"the integers modulo {modulus} are no field, since that is not prime")
