"""python-flint: `nmod_mat` and `fmpz_mod_mat`. Over extension fields it has only polynomials."""

from functools import cache, lru_cache
from typing import Any, cast

import flint

from .._arrays import Array, pack, to_numbers, unpack_rows
from .._field import Field, prime_field
from .._packed import Packed
from .._words import from_ints
from . import _memory
from ._host import Host

_LARGEST_INLINE = (1 << 62) - 1
"""An `fmpz` above this is a pointer."""

_FMPZ_MOD_MAT: Any = getattr(flint, "fmpz_mod_mat", None)
"""It came with version 0.6. Before that, results modulo an `fmpz` take the `nmod` types."""

COLLECTIONS = flint.fmpz_mat, flint.fmpq_mat, flint.fmpz_poly


@cache
def _layout_is_known(kind: Any) -> bool:
    ring = 251 if kind is flint.nmod_mat else flint.fmpz_mod_ctx(251)
    probe = kind(2, 3, [1, 2, 3, 5, 7, 250], ring)
    return [block.tolist() for block in _memory.flint_words(probe)] == [[[1, 2, 3], [5, 7, 250]]]


class FlintHost(Host):
    """The `nmod` types, or the `fmpz_mod` types."""

    def __init__(self, modulus: int, is_nmod: bool) -> None:
        super().__init__(prime_field(modulus))
        self._is_nmod = is_nmod or _FMPZ_MOD_MAT is None
        self._kind: Any = flint.nmod_mat if self._is_nmod else _FMPZ_MOD_MAT
        self._ring: Any = modulus if self._is_nmod else flint.fmpz_mod_ctx(modulus)

    def _words(self, matrix: Any) -> _memory.Blocks:
        is_inline = self._is_nmod or self.field.order <= _LARGEST_INLINE
        if is_inline and _layout_is_known(self._kind) and type(matrix) is self._kind:
            return _memory.flint_words(matrix)
        return []

    def contents(self, value: Any) -> Packed | int:
        if not isinstance(value, self._kind):
            return int(value)
        if blocks := self._words(value):
            numbers = _memory.joined(blocks)
        else:
            numbers = from_ints(map(int, value.entries()), self.field._words)
        return pack(numbers.reshape(value.nrows(), value.ncols()), self.field)

    def matrix(self, packed: Packed) -> Any:
        result = self._kind(*packed._shape, self._ring)
        if blocks := self._words(result):
            unpack_rows(packed, *blocks, layout=blocks[0].itemsize)
            return result
        return self._kind(*packed._shape, to_numbers(packed).ravel().tolist(), self._ring)

    def element(self, number: int) -> Any:
        return flint.nmod(number, self._ring) if self._is_nmod else self._ring(number)

    def polynomial(self, numbers: Array, field: Field) -> Any:
        if self._is_nmod:
            return flint.nmod_poly(numbers.tolist(), self._ring)
        return flint.fmpz_mod_poly_ctx(self._ring)(numbers.tolist())


class ExtensionHost(Host):
    """An `fq_default_ctx`, which came with version 0.7."""

    def __init__(self, ring: Any) -> None:
        p = int(ring.prime())
        polynomial = map(int, ring.modulus().coeffs())
        super().__init__(Field(p) if ring.degree() == 1 else Field.from_polynomial(p, polynomial))
        self._ring = ring

    def contents(self, value: Any) -> Array:
        p, each = self.field.characteristic, (element.to_list() for element in value.coeffs())
        numbers = (sum(int(c) * p**i for i, c in enumerate(digits)) for digits in each)
        return from_ints(numbers, self.field._words)

    def matrix(self, packed: Packed) -> Any:
        raise TypeError("python-flint has no matrices over an fq_default_ctx")

    def element(self, number: int) -> Any:
        p = self.field.characteristic
        return self._ring([number // p**i % p for i in range(self.field.degree)])

    def polynomial(self, numbers: Array, field: Field) -> Any:
        return flint.fq_default_poly_ctx(self._ring)(cast(Any, self.element_list(numbers)))


_host = lru_cache(maxsize=64)(FlintHost)


def host_of(value: Any) -> Host | None:
    if isinstance(value, flint.nmod_mat | flint.nmod):
        return _host(int(value.modulus()), True)
    if _FMPZ_MOD_MAT is not None and isinstance(value, _FMPZ_MOD_MAT):
        return _host(int(value.modulus()), False)
    if isinstance(value, flint.fmpz_mod):
        # It does not tell its modulus.
        return _host(int(value - value - 1) + 1, False)
    if isinstance(value, getattr(flint, "fq_default_poly", ())):
        return ExtensionHost(cast(Any, value).context().base_field())
    return None


def host_of_field(q: Any) -> Host | None:
    if isinstance(q, getattr(flint, "fq_default_ctx", ())):
        return ExtensionHost(q)
    return _host(int(q.modulus()), False) if isinstance(q, flint.fmpz_mod_ctx) else None


def entries_of(value: Any) -> tuple[list[Any], tuple[int, ...]] | None:
    is_matrix = isinstance(value, flint.fmpz_mat | flint.fmpq_mat)
    return (value.entries(), (value.nrows(), value.ncols())) if is_matrix else None


def coefficients_of(value: Any) -> Any:
    is_polynomial = isinstance(value, flint.nmod_poly | flint.fmpz_mod_poly | flint.fmpz_poly)
    return (value.coeffs() or [value[0]]) if is_polynomial else value
