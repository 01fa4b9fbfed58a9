"""Integers as the library's calls for any field take them: words of 64 bits, the lowest first.

An array of element numbers has an integer type if they fit a word, and else holds objects.
"""

from collections.abc import Callable, Iterable
from ctypes import c_uint64
from itertools import repeat
from typing import Any

import numpy as np
from numpy.typing import NDArray

_LITTLE: Iterable[Any] = repeat("little")


def from_ints(numbers: Iterable[int], words: int) -> NDArray[Any]:
    """A flat array of numbers that have so many words."""
    return np.fromiter(numbers, np.uint64 if words == 1 else object)


def to_words(numbers: NDArray[Any], words: int) -> NDArray[np.uint64]:
    """The words of each number, along a further axis."""
    if numbers.dtype.kind != "O" and words == 1:
        return np.ascontiguousarray(numbers, np.uint64)[..., None]
    pieces = map(int.to_bytes, numbers.ravel().tolist(), repeat(8 * words), _LITTLE)
    return np.frombuffer(b"".join(pieces), np.uint64).reshape(*numbers.shape, words)


def from_words(array: NDArray[np.uint64]) -> NDArray[Any]:
    """The numbers whose words lie along the last axis of a contiguous array."""
    *shape, words = array.shape
    if words == 1:
        return array[..., 0]
    pieces = array.reshape(-1).view(f"V{8 * words}").tolist()
    return from_ints(map(int.from_bytes, pieces, _LITTLE), words).reshape(shape)


def c_number(number: int, words: int) -> bytes:
    """One number as an argument."""
    return number.to_bytes(8 * words, "little")


def c_integer(number: int) -> tuple[bytes, int]:
    """A number of any length as two arguments: its words, and how many they are."""
    words = number.bit_length() // 64 + 1
    return c_number(number, words), words


def wide_number_from(words: int, function: Callable[..., object], *arguments: object) -> int:
    """Calls a function whose last arguments are room for a number and its size."""
    out = (c_uint64 * words)()
    function(*arguments, out, words)
    return int.from_bytes(out, "little")
