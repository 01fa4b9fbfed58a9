"""The entries of FLINT's and M4RI's matrices, where they lie in memory.

python-flint and Sage hand these out one at a time, which costs many times an elimination. Their
objects hold C structs whose layouts are no promise, so nothing is taken on trust: a pointer is
followed only if all the words around it have the values that this very matrix must have there,
and callers first try a small matrix with known entries. If either check fails, they take the
host's own route. A view is good while its matrix lives.
"""

import sys
from ctypes import c_char, c_uint64
from typing import Any

import numpy as np
from numpy.typing import NDArray

_ID_IS_ADDRESS = sys.implementation.name == "cpython"


def _words_of(value: object) -> list[int]:
    """The object itself."""
    count = type(value).__basicsize__ // 8
    return (c_uint64 * count).from_address(id(value))[:] if _ID_IS_ADDRESS else []


def _view(address: int, rows: int, words: int) -> NDArray[np.uint64]:
    memory = (c_char * (8 * rows * words)).from_address(address)
    return np.frombuffer(memoryview(memory), np.uint64).reshape(rows, words)


def flint_words(matrix: Any) -> NDArray[np.uint64] | None:
    """A word for each entry of an `nmod_mat` or `fmpz_mod_mat`, as FLINT 3.3 and later store it.

    After Python's header and Cython's table come the entries, the two sides and the stride.
    """
    rows, cols, words = matrix.nrows(), matrix.ncols(), _words_of(matrix)
    if rows and cols and words[4:7] == [rows, cols, cols] and words[3]:
        return _view(words[3], rows, cols)
    return None


def m4ri_bytes(matrix: Any) -> NDArray[np.uint8] | None:
    """The rows of Sage's `Matrix_mod2_dense`, eight entries to a byte, with gaps between them.

    The object ends in a pointer to an `mzd_t`, and the elements 1 and 0. Of the eight words of
    that, the first three are the sides, the width and the stride, and the last two are the mask of
    a row's last word and the entries.
    """
    rows, cols, words = matrix.nrows(), matrix.ncols(), _words_of(matrix)
    if not (rows and cols and words):
        return None
    corner = matrix[0, 0]
    if words[-2 if corner else -1] != id(corner) or not words[-3]:
        return None
    sides, width, stride, *_, mask, entries = (c_uint64 * 8).from_address(words[-3])
    expected = cols << 32 | rows, -(-cols // 64), (1 << (cols - 1) % 64 + 1) - 1
    if (sides, width, mask) != expected or stride - width not in (0, 1) or not entries:
        return None
    return _view(entries, rows, stride).view(np.uint8)[:, : -(-cols // 8)]
