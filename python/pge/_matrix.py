"""Matrices in the library's own packed form."""

import operator
import secrets
from collections.abc import Iterable, Sequence
from ctypes import byref, c_bool
from typing import Any, ClassVar, TypeAlias, Unpack, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray

from . import _arithmetic, _arrays, _bits
from ._arrays import Array
from ._errors import ArgumentError
from ._field import Field, FieldLike
from ._forms import Form, split
from ._hosts import Host, host_of, host_of_field
from ._library import lib, unsigned
from ._operands import agreed_field, as_field, further_operand, operand
from ._options import Options, c_options
from ._packed import Listed, Packed, Shape, made, zeros
from ._words import wide_number_from

Entries: TypeAlias = Array | Sequence[Any]
"""An array, or a list of rows."""

Chosen: TypeAlias = slice | list[int] | range | Array
"""Some rows or columns."""


class Matrix(Packed):
    """A dense matrix over a finite field, packed as the library keeps it. It never changes.

    Over GF(2) an entry takes one bit. `+`, `-`, `@`, `**` and `*` by a scalar work over the field,
    `==` compares two matrices as wholes, and `numpy.asarray` gives the element numbers.
    """

    __slots__ = ()

    _form: ClassVar[Form]

    # So that `array @ matrix` is the product over the field too.
    __array_ufunc__ = None

    def __init__(self, entries: object, q: FieldLike | None = None) -> None:
        """Copies an array, a list of rows, a sparse matrix of SciPy, or another system's matrix.

        Over a prime field, integers are reduced. Over an extension field they are element numbers,
        and any other is refused; those of another system's matrix over the integers must be below
        p. `q` may be left out if the entries know their field.
        """
        packed, _ = operand(entries, q)
        super().__init__(packed._handle, packed._field, packed._shape)

    @staticmethod
    def zeros(rows: int, cols: int, q: FieldLike) -> "Matrix":
        """The zero matrix."""
        field, shape = as_field(q), (unsigned(rows, "rows"), unsigned(cols, "cols"))
        return wrap(zeros(field, shape))

    @staticmethod
    def identity(size: int, q: FieldLike) -> "Matrix":
        """The identity matrix."""
        field = as_field(q)
        return matrix_from(field, lib.pge_matrix_identity, field._handle, unsigned(size, "size"))

    @staticmethod
    def random(
        rows: int,
        cols: int,
        q: FieldLike,
        *,
        rank: int | None = None,
        seed: int | None = None,
        **options: Unpack[Options],
    ) -> "Matrix":
        """A uniformly random matrix, of the given rank if there is one.

        A seed gives the same matrix on every machine, and the same as `pge random`.
        """
        field = as_field(q)
        start = field._handle, unsigned(rows, "rows"), unsigned(cols, "cols")
        with c_options(options) as o:
            if rank is None:
                return matrix_from(field, lib.pge_matrix_random_with, *start, c_seed(seed), o)
            rest = unsigned(rank, "rank"), c_seed(seed), o
            return matrix_from(field, lib.pge_matrix_random_of_rank, *start, *rest)

    @staticmethod
    def from_bits(data: object, cols: int) -> "Matrix":
        """A matrix over GF(2) from rows as in `numpy.packbits(a, axis=1, bitorder="little")`.

        `data` is such an array, its bytes, or a list with the bytes of each row.
        """
        return wrap(_bits.from_bits(data, unsigned(cols, "cols")))

    @staticmethod
    def from_ints(rows: Iterable[int], cols: int) -> "Matrix":
        """A matrix over GF(2) from an integer for each row, whose bit j is column j."""
        return wrap(_bits.from_ints(rows, unsigned(cols, "cols")))

    def to_bits(self) -> NDArray[np.uint8]:
        """The rows over GF(2), packed as for `from_bits`."""
        return _bits.to_bits(self)

    def to_ints(self) -> list[int]:
        """The rows over GF(2), as for `from_ints`."""
        return _bits.to_ints(self)

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return self._field

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._shape

    @property
    def T(self) -> "Matrix":
        """The transpose, as a new matrix."""
        with c_options({}, self._is_tiny) as o:
            return matrix_from(self._field, lib.pge_transpose, self._handle, o)

    def to_numpy(self, dtype: DTypeLike | None = None) -> Array:
        """The element numbers in a new array.

        The type must hold them all. By default it is int64, or else uint64, or else object.
        """
        chosen = _arrays.default_dtype(self._field) if dtype is None else np.dtype(dtype)
        if not _arrays.holds(chosen, self._field):
            name = self._field._name
            raise ArgumentError(f"the type {chosen} cannot hold the elements of {name}")
        return _arrays.unpack(self, chosen)

    def to_host(self, like: object) -> Any:
        """A copy in galois, Sage, python-flint or SymPy, given a field or a matrix from there."""
        return host_like(like, self._field).matrix(self)

    def tolist(self) -> list[list[int]]:
        """The element numbers as a list of rows."""
        rows: list[list[int]] = self.to_numpy().tolist()
        return rows

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        if copy is False:
            raise ArgumentError("a packed matrix cannot become an array without a copy")
        return self.to_numpy(dtype)

    @overload
    def __getitem__(self, index: tuple[int, int]) -> int: ...
    @overload
    def __getitem__(self, index: Chosen | tuple[Chosen, Chosen | int]) -> "Matrix": ...
    @overload
    def __getitem__(self, index: tuple[int, Chosen]) -> "Matrix": ...
    def __getitem__(self, index: Any) -> "int | Matrix":
        """`a[i, j]` is an element number. Slices, lists and masks give copies of parts."""
        if not isinstance(index, tuple):
            if _is_one(index):
                raise TypeError(f"a Matrix is never a vector; for one row, write [{index}, :]")
            index = index, slice(None)
        if len(index) != 2:
            raise TypeError(f"a Matrix has 2 dimensions, not {len(index)}")
        rows, cols = index
        if _is_one(rows) and _is_one(cols):
            position = position_in(self._shape, index)
            function = lib.pge_matrix_get_entry_wide
            return wide_number_from(self._field._words, function, self._handle, *position)
        if not any(isinstance(each, slice) or _is_one(each) for each in index):
            # Two flat lists mean single entries in NumPy, but a submatrix in Sage.
            if np.shape(rows)[1:] != (1,) or np.shape(cols)[:-1] != (1,):
                raise TypeError("to choose both rows and columns, write [numpy.ix_(rows, cols)]")
            rows, cols = np.ravel(rows), np.ravel(cols)
        return wrap(_arithmetic.select(self, rows, cols, {}))

    def trace(self) -> int:
        """The sum of the diagonal, as an element number."""
        return wide_number_from(self._field._words, lib.pge_trace_wide, self._handle)

    def _formed(self, function: Any, *arguments: object) -> "Matrix":
        result: Matrix = function(self, *arguments)
        return result

    def __add__(self, other: object) -> "Matrix":
        return self._formed(_arithmetic.add, self._operand(other))

    __radd__ = __add__

    def __sub__(self, other: object) -> "Matrix":
        return self._formed(_arithmetic.sub, self._operand(other))

    def __rsub__(self, other: object) -> "Matrix":
        return self._operand(other) - self

    def __neg__(self) -> "Matrix":
        return self._formed(_arithmetic.neg)

    def __pos__(self) -> "Matrix":
        return self

    def __mul__(self, scalar: object) -> "Matrix":
        if isinstance(scalar, Matrix):
            raise TypeError("* takes a scalar; the product of matrices is @")
        return self._formed(_arithmetic.scale, scalar)

    __rmul__ = __mul__

    def __pow__(self, exponent: int) -> "Matrix":
        return self._formed(_arithmetic.power, exponent)

    def _operand(self, other: object) -> "Matrix":
        if isinstance(other, Matrix):
            return other
        return wrap(further_operand(other, self._field, _AS_MATRIX, None)[0])

    def __matmul__(self, other: object) -> "Matrix":
        if isinstance(other, Listed):
            return NotImplemented
        right = self._operand(other)
        shape, handles = (self._shape[0], right._shape[1]), (self._handle, right._handle)
        with c_options({}, self._is_tiny and right._is_tiny) as o:
            return wrap(made(self._field, shape, lib.pge_mul, *handles, o))

    def __rmatmul__(self, other: object) -> "Matrix":
        return self._operand(other) @ self

    def __eq__(self, other: object) -> bool:
        if isinstance(other, np.ndarray | list):
            raise TypeError("to compare, convert one side with pge.Matrix or numpy.asarray")
        if not isinstance(other, Matrix):
            return NotImplemented
        is_equal = c_bool()
        lib.pge_matrix_equal(self._handle, other._handle, byref(is_equal))
        return is_equal.value

    def __getstate__(self) -> tuple[Field, int, int, bytes]:
        rows, cols = self._shape
        return self._field, rows, cols, _arrays.packed_rows(self).tobytes()

    def __setstate__(self, state: tuple[Field, int, int, bytes]) -> None:
        field, rows, cols, data = state
        stride = _arrays.packed_row_bytes(field, cols)
        if len(data) != rows * stride:
            raise ArgumentError(f"a pickled matrix has {len(data)} bytes, not {rows * stride}")
        bytes_ = np.frombuffer(data, np.uint8).reshape(rows, stride)
        super().__init__(
            _arrays.pack_rows(bytes_, field, (rows, cols))._handle, field, (rows, cols)
        )

    def __repr__(self) -> str:
        rows, cols = self._shape
        if rows > 0 and 0 < rows * cols <= 100:
            return f"pge.Matrix({self.tolist()}, {self._field!r})"
        return f"<pge.Matrix, {rows} x {cols} over {self._field!r}>"


def _is_one(index: Any) -> bool:
    try:
        operator.index(index)
    except TypeError:
        return False
    return True


def position_in(shape: Shape, index: tuple[int, int]) -> tuple[int, int]:
    """A row and a column, where negative ones count from the end."""
    try:
        return range(shape[0])[index[0]], range(shape[1])[index[1]]
    except IndexError:
        raise IndexError(f"{index} is outside a matrix of the shape {shape}") from None


def host_like(like: object, field: Field) -> Host:
    """The host of another system's field or matrix, which must agree with a field."""
    host = host_of_field(like) or host_of(like)
    if host is None:
        systems = "galois, Sage, python-flint or SymPy"
        raise TypeError(f"{like!r} is no finite field of {systems}, nor a matrix over one")
    agreed_field(field, host.field)
    return host


def wrap(packed: Packed) -> Matrix:
    """The same storage as a `Matrix`."""
    matrix = Matrix.__new__(Matrix)
    Packed.__init__(matrix, packed._handle, packed._field, packed._shape)
    return matrix


def matrix_from(field: Field, function: Any, *arguments: object) -> Matrix:
    """Calls a function of the library that makes a matrix."""
    return wrap(made(field, None, function, *arguments))


class _AsMatrix(Form):
    """Matrices stay packed, and all else is as for a list."""

    is_packed = True

    def matrix(self, packed: Packed) -> Matrix:
        return wrap(packed)

    def matrices(self, batch: Packed, axes: tuple[int, ...]) -> Any:
        return split(batch, axes, wrap)


_AS_MATRIX = Matrix._form = _AsMatrix()


def c_seed(seed: int | None) -> int:
    """The given seed, or a new one."""
    return secrets.randbits(64) if seed is None else unsigned(seed, "seed")
