"""Sparse matrices in the library's own form."""

from ctypes import byref, c_bool
from typing import Any, ClassVar

import numpy as np

from ._arrays import Array, as_array
from ._errors import ArgumentError
from ._field import Field, FieldLike
from ._forms import Form
from ._library import lib, unsigned
from ._matrix import Matrix, host_like, position_in, wrap
from ._operands import as_field, stored_operand, stored_operands
from ._options import Options, c_options
from ._packed import Listed, Shape, dense, listed, made_listed
from ._sparse import SCIPY, Coordinates, check_positions, coordinates, count_entries, product
from ._words import wide_number_from


class SparseMatrix(Listed):
    """A matrix over a finite field that stores only the entries that are not zero.

    It never changes. Every function that takes a matrix takes it, and dense results are then a
    `Matrix`. The eliminations, `homology`, `mul` and `save` read it as it is, and the others make a
    dense copy. A reduced form, a sparse basis and the product of two such matrices are sparse too.
    `@` also multiplies it with a dense matrix or a vector, on either side.
    """

    __slots__ = ()

    _form: ClassVar[Form] = Matrix._form

    # So that `array @ matrix` is the product over the field too.
    __array_ufunc__ = None

    def __init__(self, entries: object, q: FieldLike | None = None) -> None:
        """Copies a sparse matrix of SciPy, Sage or SymPy, or anything else that `Matrix` takes."""
        self._take(listed(stored_operand(entries, q, keep_sparse=True)[0]))

    def _take(self, a: Listed) -> None:
        Listed.__init__(self, a._handle, a._field)

    @staticmethod
    def from_entries(
        shape: tuple[int, int], rows: object, cols: object, values: object, q: FieldLike
    ) -> "SparseMatrix":
        """The matrix with `values[k]` in `rows[k]` and `cols[k]`, which count from 0.

        The values are integers, which are read as by `Matrix`. Those at one position are added.
        """
        height, width = (unsigned(side, "a side") for side in shape)
        arrays = (
            check_positions(rows, height, "rows"),
            check_positions(cols, width, "columns"),
            as_array(values),
        )
        if len({array.shape for array in arrays}) > 1:
            shapes = ", ".join(str(array.shape) for array in arrays)
            raise ArgumentError(f"rows, columns and values must have one length, not {shapes}")
        return wrap_sparse(Coordinates((height, width), *arrays).listed(as_field(q)))

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return self._field

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of rows and columns."""
        return self._shape

    @property
    def nnz(self) -> int:
        """The number of entries that are not zero."""
        return count_entries(self)

    @property
    def T(self) -> "SparseMatrix":
        """The transpose, as a new matrix."""
        return wrap_sparse(made_listed(self._field, lib.pge_sparse_transpose, self._handle))

    def entries(self) -> tuple[Array, Array, Array]:
        """The rows, columns and element numbers of the entries that are not zero, row by row."""
        found = coordinates(self)
        return found.rows, found.cols, found.values

    def to_dense(self) -> Matrix:
        """A copy with all its entries stored."""
        return wrap(dense(self))

    def to_scipy(self) -> Any:
        """The element numbers as a `scipy.sparse.csr_array`."""
        if self._field._words > 1:
            raise ArgumentError(f"SciPy cannot hold the elements of {self._field!r}")
        return SCIPY.sparse(self)

    def to_host(self, like: object) -> Any:
        """As `Matrix.to_host`. The copy is sparse in Sage, and as SymPy's `DomainMatrix`."""
        host = host_like(like, self._field)
        copy = host.sparse(self)
        return host.matrix(dense(self)) if copy is None else copy

    def __getitem__(self, index: tuple[int, int]) -> int:
        """`a[i, j]` is an element number."""
        if not isinstance(index, tuple) or len(index) != 2 or slice in map(type, index):
            raise TypeError("a SparseMatrix gives single entries; for more, use entries()")
        arguments = self._handle, *position_in(self._shape, index)
        return wide_number_from(self._field._words, lib.pge_sparse_get_entry_wide, *arguments)

    def __matmul__(self, other: object) -> Any:
        return _times(self, other)

    def __rmatmul__(self, other: object) -> Any:
        return _times(other, self)

    def __eq__(self, other: object) -> bool:
        if isinstance(other, np.ndarray | list | Matrix):
            raise TypeError("to compare, convert the other side with pge.SparseMatrix")
        if not isinstance(other, SparseMatrix):
            return NotImplemented
        is_equal = c_bool()
        lib.pge_sparse_equal(self._handle, other._handle, byref(is_equal))
        return is_equal.value

    def __getstate__(self) -> tuple[Field, Shape, tuple[Array, Array, Array]]:
        return self._field, self._shape, self.entries()

    def __setstate__(self, state: tuple[Field, Shape, tuple[Array, Array, Array]]) -> None:
        field, shape, entries = state
        self._take(SparseMatrix.from_entries(shape, *entries, field))

    def __repr__(self) -> str:
        rows, cols = self._shape
        return f"<pge.SparseMatrix, {rows} x {cols} over {self._field!r}, {self.nnz} entries>"


def sparse_product(a: SparseMatrix, b: SparseMatrix, options: Options) -> SparseMatrix:
    """The product, however much it fills in."""
    with c_options(options, a._is_tiny and b._is_tiny) as o:
        return wrap_sparse(made_listed(a._field, lib.pge_sparse_mul, a._handle, b._handle, o))


def _times(a: object, b: object) -> Any:
    if isinstance(a, SparseMatrix) and isinstance(b, SparseMatrix):
        return sparse_product(a, b, {})
    (left, right), form = stored_operands(None, (a, b), ("row", "column"))
    result = product(left, right, {})
    return form.matrix(result) if form.is_vector else wrap(result)


def wrap_sparse(a: Listed) -> SparseMatrix:
    """The same storage as a `SparseMatrix`."""
    matrix = SparseMatrix.__new__(SparseMatrix)
    matrix._take(a)
    return matrix


def sparse_result(a: Listed, form: Form) -> Any:
    """A sparse matrix of the system that the input came from, or else pge's."""
    result = form.sparse(a)
    return wrap_sparse(a) if result is None else result
