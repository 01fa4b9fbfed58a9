"""What a square matrix shares with its conjugates, and the values of polynomials at it.

`charpoly` and `minpoly` give arrays of coefficients with the constant one first. Sage and
python-flint get polynomials of their own, which list their coefficients in that order. SymPy and
galois list theirs in reverse.
"""

from typing import Any, Unpack

import numpy as np

from ._field import FieldLike
from ._library import FactorsHandle, lib, number_from
from ._operands import agreed_field, operand, with_scalars
from ._options import Options, c_options
from ._packed import made
from ._polynomial import Polynomial, listed_factors
from ._words import from_words, to_words, wide_number_from


def charpoly(a: object, q: FieldLike | None = None, **options: Unpack[Options]) -> Any:
    """The characteristic polynomial det(x I - A), with the constant coefficient first."""
    matrix, form = operand(a, q)
    words = np.empty((min(matrix._shape) + 1, matrix._field._words), np.uint64)
    with c_options(options, matrix._is_tiny) as o:
        lib.pge_charpoly_wide(matrix._handle, o, words.ctypes.data, words.size)
    return form.polynomial(from_words(words), matrix._field)


def minpoly(a: object, q: FieldLike | None = None, **options: Unpack[Options]) -> Any:
    """The monic polynomial f of least degree with f(A) = 0, with the constant coefficient first."""
    matrix, form = operand(a, q)
    words = np.empty((min(matrix._shape) + 1, matrix._field._words), np.uint64)
    with c_options(options, matrix._is_tiny) as o:
        degree = number_from(lib.pge_minpoly_wide, matrix._handle, o, words.ctypes.data, words.size)
    return form.polynomial(from_words(words[: degree + 1]), matrix._field)


def invariant_factors(
    a: object, q: FieldLike | None = None, **options: Unpack[Options]
) -> list[Polynomial]:
    """The invariant factors. Each divides the next, and the last is the minimal polynomial."""
    matrix, _ = operand(a, q)
    with c_options(options) as o:
        found = FactorsHandle.made_by(lib.pge_invariant_factors, matrix._handle, o)
    return [factor for factor, _ in listed_factors(found, matrix._field)]


def order(a: object, q: FieldLike | None = None, **options: Unpack[Options]) -> int:
    """The least n > 0 with A^n = I.

    Raises `SingularError` if there is none, and `OutOfReachError` if it has a prime factor that
    pge cannot find, as is likely for a large random matrix.
    """
    matrix, _ = operand(a, q)
    words = min(matrix._shape) * matrix._field.order.bit_length() // 64 + 1
    with c_options(options) as o:
        return wide_number_from(words, lib.pge_order, matrix._handle, o)


def evaluate(
    a: object, polynomial: object, q: FieldLike | None = None, **options: Unpack[Options]
) -> Any:
    """f(A), for coefficients with the constant one first, a `Polynomial`, or another system's.

    SymPy's `charpoly()` and galois's `coeffs` start with the leading one, so reverse those.
    """
    if isinstance(polynomial, Polynomial):
        matrix, form = operand(a, polynomial.field if q is None else q)
        agreed_field(matrix._field, polynomial.field)
        numbers = polynomial._numbers()
    else:
        matrix, numbers, form = with_scalars(a, None, polynomial, q, "the coefficients")
    words = to_words(numbers, matrix._field._words)
    with c_options(options) as o:
        arguments = matrix._handle, words.ctypes.data, len(words), o
        return form.matrix(made(matrix._field, None, lib.pge_evaluate_wide, *arguments))
