"""The polynomials of a square matrix.

They are arrays of coefficients with the constant one first. Sage and python-flint get polynomials
of their own, which list their coefficients in that order. SymPy and galois list theirs in reverse.
"""

from typing import Any, Unpack

import numpy as np

from ._field import FieldLike
from ._library import lib, number_from
from ._operands import operand
from ._options import Options, c_options
from ._words import from_words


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
