"""A basis that grows, and spinning."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from ctypes import byref
from numbers import Integral
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from ._errors import ArgumentError, NoSolutionError
from ._field import Field, FieldLike
from ._forms import AsVector, Form
from ._library import BasisHandle, MatrixHandle, handle_array, lib, number_from, unsigned
from ._matrix import Matrix
from ._operands import further_operand, matrices_of
from ._options import Options, c_options
from ._packed import TINY_SIDE, Packed, made

_NO_BOUND = (1 << 64) - 1


class Basis:
    """A semi-echelon basis of a space of rows, to which rows can be added.

    Each vector starts with a 1, at its pivot, and all later vectors are 0 there. Methods take
    several rows or one vector. Their results have the form of what the basis was started with.
    Threads may share a basis, and take turns.
    """

    def __init__(
        self, start: object, q: FieldLike | None = None, **options: Unpack[Options]
    ) -> None:
        """Starts with some rows, or empty if `start` is the number of columns."""
        if isinstance(start, Integral):
            start = np.empty((0, unsigned(start, "the number of columns", 41)), np.int64)
        (rows,), form = matrices_of(q, [start], "row")
        self._adopt(_empty(rows), rows, form)
        self._add(rows, options)

    def _adopt(self, handle: BasisHandle, like: Packed, form: Form) -> "Basis":
        self._handle, self._field, self._cols = handle, like._field, like._shape[1]
        self._form, self._lock, self._is_in_use = form, threading.RLock(), False
        return self

    @contextmanager
    def _turn(self) -> Iterator[BasisHandle]:
        """The handle, for one call. The library needs it alone while it adds rows."""
        with self._lock:
            if self._is_in_use:
                raise RuntimeError("a progress callback or signal handler cannot use the Basis")
            try:
                self._is_in_use = True
                yield self._handle
            finally:
                self._is_in_use = False

    def _rows(self, rows: object) -> tuple[Packed, Form]:
        return further_operand(rows, self._field, self._form, "row")

    def _is_brief(self, rows: Packed) -> bool:
        return rows._is_tiny and self._cols <= TINY_SIDE

    @property
    def field(self) -> Field:
        """The field of the vectors."""
        return self._field

    @property
    def cols(self) -> int:
        """The length of the vectors."""
        return self._cols

    @property
    def dimension(self) -> int:
        """The number of vectors, which `len` gives too."""
        with self._turn() as handle:
            return number_from(lib.pge_basis_dimension, handle)

    def __len__(self) -> int:
        return self.dimension

    @property
    def pivots(self) -> NDArray[np.int64]:
        """For each vector, the column of its leading 1."""
        with self._turn() as handle:
            pivots = np.empty(number_from(lib.pge_basis_dimension, handle), np.int64)
            lib.pge_basis_pivots(handle, pivots.ctypes.data, len(pivots))
        return pivots

    def _vectors(self) -> Packed:
        with self._turn() as handle, c_options({}) as o:
            return made(self._field, None, lib.pge_basis_vectors, handle, o)

    @property
    def vectors(self) -> Any:
        """A copy of the vectors, as the rows of a matrix, in the order in which they came."""
        return self._form.matrix(self._vectors())

    def _add(self, rows: Packed, options: Options) -> NDArray[np.bool_]:
        is_new = np.zeros(rows._shape[0], np.bool_)
        with self._turn() as handle, c_options(options, self._is_brief(rows)) as o:
            lib.pge_basis_add(handle, rows._handle, o, is_new.ctypes.data, len(is_new))
        return is_new

    def add(self, rows: object, **options: Unpack[Options]) -> Any:
        """Adds rows in turn, and tells for each whether it enlarged the space.

        The result is an array of booleans, or one boolean for a vector.
        """
        packed, form = self._rows(rows)
        is_new = self._add(packed, options)
        # Plain arrays would lose the field that these rows knew.
        if not self._form.is_packed:
            self._form = form.inner if isinstance(form, AsVector) else form
        return bool(is_new[0]) if isinstance(form, AsVector) else is_new

    def reduce(self, rows: object, **options: Unpack[Options]) -> Any:
        """What is left of rows once they are cleared at the pivots. It is 0 within the space."""
        (packed, form), residues = self._rows(rows), MatrixHandle()
        with self._turn() as handle, c_options(options, self._is_brief(packed)) as o:
            lib.pge_basis_reduce(handle, packed._handle, o, byref(residues), None)
        return form.matrix(Packed(residues, self._field))

    def decompose(self, rows: object, **options: Unpack[Options]) -> tuple[Any, Any]:
        """X and R with rows = X `vectors` + R, where R is what `reduce` gives."""
        (packed, form), residues, coordinates = self._rows(rows), MatrixHandle(), MatrixHandle()
        with self._turn() as handle, c_options(options, self._is_brief(packed)) as o:
            lib.pge_basis_reduce(handle, packed._handle, o, byref(residues), byref(coordinates))
        return form.matrix(Packed(coordinates, self._field)), form.matrix(
            Packed(residues, self._field)
        )

    def _coordinates(self, rows: Packed, options: Options) -> Packed:
        with self._turn() as handle, c_options(options, self._is_brief(rows)) as o:
            return made(self._field, None, lib.pge_basis_coordinates, handle, rows._handle, o)

    def coordinates(self, rows: object, **options: Unpack[Options]) -> Any:
        """X with rows = X `vectors`. Raises `NoSolutionError` for a row outside the space."""
        packed, form = self._rows(rows)
        return form.matrix(self._coordinates(packed, options))

    def __contains__(self, rows: object) -> bool:
        try:
            self._coordinates(self._rows(rows)[0], {})
        except NoSolutionError:
            return False
        return True

    def _action(self, generator: object, wanted: tuple[bool, bool], options: Options) -> list[Any]:
        packed, form = further_operand(generator, self._field, self._form, None)
        results = [MatrixHandle() if is_wanted else None for is_wanted in wanted]
        outputs = (None if result is None else byref(result) for result in results)
        with self._turn() as handle, c_options(options, self._is_brief(packed)) as o:
            lib.pge_basis_action(handle, packed._handle, o, *outputs)
        return [
            form.matrix(Packed(result, self._field)) for result in results if result is not None
        ]

    def on_subspace(self, generator: object, **options: Unpack[Options]) -> Any:
        """S with `vectors` G = S `vectors`, for a matrix G under which the space is invariant."""
        return self._action(generator, (True, False), options)[0]

    def on_quotient(self, generator: object, **options: Unpack[Options]) -> Any:
        """Its action on the quotient, whose basis is the unit vectors outside the pivots."""
        return self._action(generator, (False, True), options)[0]

    def action(self, generator: object, **options: Unpack[Options]) -> tuple[Any, Any]:
        """`on_subspace` and `on_quotient` in one call."""
        on_subspace, on_quotient = self._action(generator, (True, True), options)
        return on_subspace, on_quotient

    def copy(self) -> "Basis":
        """A basis with the same vectors, which grows by itself."""
        vectors = self._vectors()
        other = Basis.__new__(Basis)._adopt(_empty(vectors), vectors, self._form)
        other._add(vectors, {})
        return other

    __copy__ = copy

    def __deepcopy__(self, _: object) -> "Basis":
        return self.copy()

    def __reduce__(self) -> tuple[Any, ...]:
        return Basis, (self.vectors, self._field)

    def __repr__(self) -> str:
        return f"<pge.Basis, {self.dimension} vectors of length {self._cols} over {self._field!r}>"


def _empty(like: Packed) -> BasisHandle:
    return BasisHandle.made_by(lib.pge_basis_new, like._field._handle, like._shape[1])


def spin(
    seeds: object,
    generators: Iterable[object],
    q: FieldLike | None = None,
    *,
    bound: int | None = None,
    **options: Unpack[Options],
) -> Basis:
    """The least space that holds the seeds and is invariant under the generators.

    Its basis comes from the seeds, and then from each vector v in turn, as v G for each generator.

    Args:
        seeds: Rows, or one vector.
        generators: Square matrices, which act on rows from the right.
        q: The field. It may be left out if a matrix knows its own.
        bound: The dimension at which to stop, though the space may not be invariant yet.
        options: See `Options`.
    """
    if isinstance(generators, Matrix):
        raise ArgumentError("generators must be a list of matrices, even if there is only one")
    limit = _NO_BOUND if bound is None else unsigned(bound, "bound")
    (rows, *matrices), form = matrices_of(q, [seeds, *generators], "row")
    handles = handle_array(matrix._handle for matrix in matrices)
    with c_options(options) as o:
        handle = BasisHandle.made_by(lib.pge_spin, rows._handle, handles, len(handles), limit, o)
    return Basis.__new__(Basis)._adopt(handle, rows, form)
