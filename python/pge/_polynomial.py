"""Polynomials in the library's own form."""

import operator
from ctypes import byref, c_uint64
from typing import Any, Unpack

import numpy as np

from ._arrays import Array
from ._errors import ArgumentError
from ._field import Field, FieldLike
from ._library import FactorsHandle, PolynomialHandle, lib, number_from, unsigned
from ._matrix import host_like
from ._operands import operand, scalars_of
from ._options import Options, c_options
from ._words import c_integer, from_words, to_words

_ALL_DEGREES = (1 << 64) - 1

_BRIEF_LENGTH = 256
"""Up to so many coefficients, an operation on two is over before anyone could interrupt it."""

_SHOWN_TERMS = 12


class Polynomial:
    """A polynomial over a finite field. It never changes.

    It has `+`, `-`, `*`, `divmod`, `//`, `%`, `**` and `pow(f, e, g)`. An integer in a sum or a
    product is read as a coefficient is.
    """

    __slots__ = ("_field", "_handle")

    def __init__(self, coefficients: object, q: FieldLike | None = None) -> None:
        """From coefficients with the constant one first, or from another system's polynomial."""
        if isinstance(coefficients, Polynomial):
            raise TypeError("that is a Polynomial already")
        numbers, self._field = scalars_of(coefficients, q, "the coefficients")
        words = to_words(numbers, self._field._words)
        arguments = self._field._handle, words.ctypes.data, len(words)
        self._handle = PolynomialHandle.made_by(lib.pge_polynomial_new, *arguments)

    @staticmethod
    def characteristic(
        a: object, q: FieldLike | None = None, **options: Unpack[Options]
    ) -> "Polynomial":
        """The characteristic polynomial of a square matrix."""
        return _of_matrix(lib.pge_polynomial_characteristic, a, q, options)

    @staticmethod
    def minimal(a: object, q: FieldLike | None = None, **options: Unpack[Options]) -> "Polynomial":
        """The minimal polynomial of a square matrix."""
        return _of_matrix(lib.pge_polynomial_minimal, a, q, options)

    @property
    def field(self) -> Field:
        """The field of the coefficients."""
        return self._field

    @property
    def degree(self) -> int:
        """The degree, which is -1 for the zero polynomial."""
        return number_from(lib.pge_polynomial_length, self._handle) - 1

    @property
    def coefficients(self) -> list[int]:
        """The element numbers, from the constant to the leading one."""
        numbers: list[int] = self._numbers().tolist()
        return numbers

    def _numbers(self) -> Array:
        words = np.empty((self.degree + 1, self._field._words), np.uint64)
        lib.pge_polynomial_coefficients(self._handle, words.ctypes.data, words.size)
        return from_words(words)

    def to_host(self, like: object) -> Any:
        """A polynomial of Sage, python-flint, SymPy or galois, in the variable x.

        `like` is that system's field, or a matrix over it.
        """
        return host_like(like, self._field).own_polynomial(self._numbers())

    def factor(
        self, max_degree: int | None = None, **options: Unpack[Options]
    ) -> "list[tuple[Polynomial, int]]":
        """The monic irreducible factors with their multiplicities, by rising degree.

        With `max_degree`, only those up to that, which takes far less time if it is low.
        """
        bound = _ALL_DEGREES if max_degree is None else unsigned(max_degree, "max_degree")
        with c_options(options) as o:
            found = FactorsHandle.made_by(lib.pge_polynomial_factor, self._handle, bound, o)
        return listed_factors(found, self._field)

    def gcd(self, other: "Polynomial", **options: Unpack[Options]) -> "Polynomial":
        """The greatest common divisor, which is monic unless both are zero."""
        if not isinstance(other, Polynomial):
            raise TypeError(f"the other must be a Polynomial, not {type(other).__name__}")
        gcd: Polynomial = self._with(lib.pge_polynomial_gcd, other, options)
        return gcd

    def _is_brief(self, other: "Polynomial") -> bool:
        return max(self.degree, other.degree) < _BRIEF_LENGTH

    def _with(self, function: Any, other: object, options: Options) -> Any:
        if isinstance(other, int):
            other = Polynomial([other], self._field)
        if not isinstance(other, Polynomial):
            return NotImplemented
        with c_options(options, self._is_brief(other)) as o:
            handle = PolynomialHandle.made_by(function, self._handle, other._handle, o)
        return _wrap(handle, self._field)

    def __add__(self, other: "Polynomial | int") -> "Polynomial":
        total: Polynomial = self._with(lib.pge_polynomial_add, other, {})
        return total

    def __sub__(self, other: "Polynomial | int") -> "Polynomial":
        difference: Polynomial = self._with(lib.pge_polynomial_sub, other, {})
        return difference

    def __neg__(self) -> "Polynomial":
        return Polynomial([], self._field) - self

    def __mul__(self, other: "Polynomial | int") -> "Polynomial":
        product: Polynomial = self._with(lib.pge_polynomial_mul, other, {})
        return product

    __radd__, __rmul__ = __add__, __mul__

    def __rsub__(self, other: int) -> "Polynomial":
        return -self + other

    def __divmod__(self, other: "Polynomial") -> "tuple[Polynomial, Polynomial]":
        if not isinstance(other, Polynomial):
            return NotImplemented
        quotient, remainder = PolynomialHandle(), PolynomialHandle()
        with c_options({}, self._is_brief(other)) as o:
            outputs = byref(quotient), byref(remainder)
            lib.pge_polynomial_divide(self._handle, other._handle, o, *outputs)
        return _wrap(quotient, self._field), _wrap(remainder, self._field)

    def __floordiv__(self, other: "Polynomial") -> "Polynomial":
        return divmod(self, other)[0]

    def __mod__(self, other: "Polynomial") -> "Polynomial":
        return divmod(self, other)[1]

    def __pow__(self, exponent: int, modulus: "Polynomial | None" = None) -> "Polynomial":
        if (exponent := operator.index(exponent)) < 0:
            raise ArgumentError("a polynomial has no negative powers")
        if modulus is None:
            power = Polynomial([1], self._field)
            for bit in f"{exponent:b}":
                power = power * power * self if bit == "1" else power * power
            return power
        if not isinstance(modulus, Polynomial):
            return NotImplemented
        with c_options({}) as o:
            arguments = self._handle, *c_integer(exponent), modulus._handle, o
            handle = PolynomialHandle.made_by(lib.pge_polynomial_power_mod, *arguments)
        return _wrap(handle, self._field)

    def __bool__(self) -> bool:
        return self.degree >= 0

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Polynomial):
            return NotImplemented
        return (self._field, self.coefficients) == (other._field, other.coefficients)

    def __hash__(self) -> int:
        return hash((self._field, *self.coefficients))

    def __reduce__(self) -> tuple[Any, ...]:
        return Polynomial, (self.coefficients, self._field)

    def _terms(self) -> list[str]:
        def term(power: int, number: int) -> str:
            monomial = ("", "x")[power] if power < 2 else f"x^{power}"
            return monomial if number == 1 and power else f"{number}*{monomial}".rstrip("*")

        return [term(*each) for each in enumerate(self.coefficients) if each[1]][::-1] or ["0"]

    def __str__(self) -> str:
        return " + ".join(self._terms())

    def __repr__(self) -> str:
        terms = self._terms()
        shown = terms if len(terms) <= _SHOWN_TERMS else [*terms[:3], "...", terms[-1]]
        return f"<pge.Polynomial, {' + '.join(shown)} over {self._field!r}>"


def _wrap(handle: PolynomialHandle, field: Field) -> Polynomial:
    polynomial = Polynomial.__new__(Polynomial)
    polynomial._handle, polynomial._field = handle, field
    return polynomial


def _of_matrix(function: Any, a: object, q: FieldLike | None, options: Options) -> Polynomial:
    matrix, _ = operand(a, q)
    with c_options(options, matrix._is_tiny) as o:
        return _wrap(PolynomialHandle.made_by(function, matrix._handle, o), matrix._field)


def listed_factors(found: FactorsHandle, field: Field) -> list[tuple[Polynomial, int]]:
    """The polynomials of a list, with their multiplicities."""
    factors, multiplicity = [], c_uint64()
    for index in range(number_from(lib.pge_factors_count, found)):
        handle = PolynomialHandle.made_by(lib.pge_factors_get, found, index, byref(multiplicity))
        factors.append((_wrap(handle, field), multiplicity.value))
    return factors
