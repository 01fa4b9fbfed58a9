"""Modules, and the MeatAxe."""

from collections.abc import Iterable
from ctypes import byref, c_bool, c_uint64, create_string_buffer
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from ._arrays import as_array
from ._errors import ArgumentError
from ._field import Field, FieldLike
from ._forms import Form
from ._library import (
    CompositionHandle,
    FilePath,
    MatricesHandle,
    MatrixHandle,
    ModuleHandle,
    handle_array,
    lib,
    number_from,
    unsigned,
)
from ._matrix import Matrix, matrix_from
from ._operands import Axis, field_and_form, further_operand, stored_operands
from ._options import DiskOptions, Options, c_disk_options, c_options
from ._other_field import form_over
from ._packed import Listed, Packed, dense, listed, made
from ._sparse import check_positions

_DEFAULT_SEED = 1
_NAME_BYTES = 32


class Split(NamedTuple):
    """A submodule with its basis in reduced echelon form, and the quotient by it."""

    basis: Any
    sub: "Module"
    quotient: "Module"


@dataclass(frozen=True)
class Factor:
    """A composition factor or a direct summand, with the degree of its splitting field."""

    name: str
    module: "Module"
    multiplicity: int
    degree: int


@dataclass(frozen=True)
class Composition:
    """What `Module.chop`, `Module.socle_series` and `Module.radical_series` find.

    Attributes:
        factors: One for each isomorphism class, by rising dimension.
        series: A composition series from the bottom up, as places among the factors.
        layers: That series cut into layers, each of which is the direct sum of its factors.
        basis: If it was asked for, rows that are a basis for each term of that series in turn.
    """

    factors: list[Factor]
    series: list[int]
    layers: list[list[int]]
    basis: Any


@dataclass(frozen=True)
class Decomposition:
    """What `Module.decompose` finds.

    Attributes:
        summands: One for each isomorphism class, by rising dimension.
        basis: Rows that are a basis for each copy of each of those in turn.
    """

    summands: list[Factor]
    basis: Any


class Module:
    """A space of row vectors with some square matrices that act on it from the right.

    It never changes. Matrices that it gives have the form of its first generator. Each method
    takes the options of `Options`. A pickled copy gives each as a `Matrix`.
    """

    __slots__ = ("_field", "_form", "_handle")

    _handle: ModuleHandle
    _field: Field
    _form: Form

    def __init__(self, generators: Iterable[object], q: FieldLike | None = None) -> None:
        """From a list of matrices. Sparse ones are made dense, unless all are permutations."""
        if isinstance(generators, Packed | Listed) or not (given := list(generators)):
            raise ArgumentError("generators must be a list of one or more matrices")
        stored, self._form = stored_operands(q, given, [None] * len(given))
        self._field = stored[0]._field
        # Mixed shapes go this way too, so that the library refuses them before any is made dense.
        if all(isinstance(a, Listed) for a in stored) or len({a._shape for a in stored}) > 1:
            sparse = list(map(listed, stored))
            with c_options({}) as o:
                arguments = handle_array(a._handle for a in sparse), len(sparse), o
                self._handle = ModuleHandle.made_by(lib.pge_module_from_sparse, *arguments)
        else:
            matrices = list(map(dense, stored))
            handles = handle_array(matrix._handle for matrix in matrices)
            self._handle = ModuleHandle.made_by(lib.pge_module_new, handles, len(handles))

    @staticmethod
    def from_permutations(permutations: Iterable[object], q: FieldLike) -> "Module":
        """From permutations, each a list of the images of the points 0, 1 and so on."""
        arrays = list(map(as_array, permutations))
        images = [check_positions(array, array.size, "points") for array in arrays]
        if len(degrees := sorted({len(each) for each in images})) > 1:
            raise ArgumentError(f"the permutations have different degrees: {degrees}")
        field, form = field_and_form(q)
        flat = np.array(images, np.uint64)
        arguments = field._handle, flat.ctypes.data, max(degrees, default=0), len(images)
        handle = ModuleHandle.made_by(lib.pge_module_from_permutations, *arguments)
        return _wrap(handle, field, form if form.is_host else Matrix._form)

    @property
    def field(self) -> Field:
        """The field of the entries."""
        return self._field

    @property
    def dimension(self) -> int:
        """The length of a vector."""
        return self._shape()[0]

    @property
    def generators(self) -> list[Any]:
        """The generators, as dense matrices."""
        return list(map(self._form.matrix, self._matrices()))

    @property
    def permutations(self) -> list[NDArray[np.int64]] | None:
        """The images of the points under each generator, if all are held as permutations."""
        (dimension, count), is_permutation = self._shape(), c_bool()
        found = []
        for index in range(count):
            images = np.empty(dimension, np.int64)
            outputs = images.ctypes.data, dimension, byref(is_permutation)
            lib.pge_module_permutation(self._handle, index, *outputs)
            if not is_permutation:
                return None
            found.append(images)
        return found

    def _matrices(self) -> list[Matrix]:
        function, indices = lib.pge_module_generator, range(self._shape()[1])
        return [matrix_from(self._field, function, self._handle, index) for index in indices]

    def _shape(self) -> tuple[int, int]:
        dimension, count = c_uint64(), c_uint64()
        lib.pge_module_shape(self._handle, byref(dimension), byref(count))
        return dimension.value, count.value

    def _like(self, handle: ModuleHandle) -> "Module":
        return _wrap(handle, self._field, self._form)

    def _matrix(self, handle: MatrixHandle) -> Any:
        return self._form.matrix(Packed(handle, self._field)) if handle else None

    def _rows(self, rows: object, axis: Axis = "row") -> Packed:
        return further_operand(rows, self._field, self._form, axis)[0]

    def _make(self, function: Any, options: Options, *arguments: object) -> "Module":
        with c_options(options) as o:
            return self._like(ModuleHandle.made_by(function, self._handle, *arguments, o))

    def dual(self, **options: Unpack[Options]) -> "Module":
        """The dual module of a group: the transposed inverses."""
        return self._make(lib.pge_module_dual, options)

    def tensor(self, other: "Module", **options: Unpack[Options]) -> "Module":
        """The tensor product, whose generators are the Kronecker products."""
        return self._make(lib.pge_module_tensor, options, _handle_of(other))

    def symmetric_power(self, power: int = 2, **options: Unpack[Options]) -> "Module":
        """The action on the monomials of a degree, in lexicographic order."""
        return self._make(lib.pge_module_symmetric_power, options, unsigned(power, "power"))

    def exterior_power(self, power: int = 2, **options: Unpack[Options]) -> "Module":
        """The exterior power, whose entries are minors, in lexicographic order."""
        return self._make(lib.pge_module_exterior_power, options, unsigned(power, "power"))

    def over(self, q: FieldLike, **options: Unpack[Options]) -> "Module":
        """The module with each generator `over` an extension field or a subfield."""
        field, form = field_and_form(q)
        handle = self._make(lib.pge_module_over, options, field._handle)._handle
        return _wrap(handle, field, form_over(self._form, form))

    def in_basis(self, basis: object, **options: Unpack[Options]) -> "Module":
        """The module in the basis of the rows of B: each generator G becomes B G B^-1."""
        rows = self._rows(basis, None)
        return self._make(lib.pge_module_in_basis, options, rows._handle)

    def split(self, seeds: object, **options: Unpack[Options]) -> Split:
        """The submodule that some rows or a vector generate, and the quotient by it."""
        rows = self._rows(seeds)
        basis, sub, quotient = MatrixHandle(), ModuleHandle(), ModuleHandle()
        with c_options(options) as o:
            outputs = byref(basis), byref(sub), byref(quotient)
            lib.pge_module_split(self._handle, rows._handle, o, *outputs)
        return Split(self._matrix(basis), self._like(sub), self._like(quotient))

    def standard_basis(
        self, seeds: object, **options: Unpack[Options]
    ) -> tuple[Any, NDArray[np.int64]]:
        """The vectors of a spin as they came, and their script.

        That has a row for each: the earlier vector and the generator that give it, or else its
        place among the seeds and -1.
        """
        rows, script = self._rows(seeds), np.empty((self.dimension, 2), np.int64)
        with c_options(options) as o:
            arguments = self._handle, rows._handle, o, script.ctypes.data, script.size
            basis = made(self._field, None, lib.pge_module_standard_basis, *arguments)
        return self._form.matrix(basis), script[: basis._shape[0]]

    def replay(self, script: object, seeds: object, **options: Unpack[Options]) -> Any:
        """The vectors that a script makes of some seeds."""
        rows, steps = self._rows(seeds), np.asarray(script)
        if steps.size and (steps.shape[1:] != (2,) or steps.dtype.kind not in "iu"):
            raise TypeError("a script has two integers for each vector")
        steps = np.ascontiguousarray(steps, np.int64)
        with c_options(options) as o:
            arguments = self._handle, steps.ctypes.data, steps.size // 2, rows._handle, o
            return self._matrix(MatrixHandle.made_by(lib.pge_module_replay, *arguments))

    def proper_submodule(self, *, seed: int = _DEFAULT_SEED, **options: Unpack[Options]) -> Any:
        """The basis of a submodule other than zero and the whole, or None if there is none."""
        with c_options(options) as o:
            arguments = self._handle, unsigned(seed, "seed"), o
            return self._matrix(MatrixHandle.made_by(lib.pge_module_proper_submodule, *arguments))

    def is_irreducible(self, **options: Unpack[Options]) -> bool:
        """Whether it has no proper submodule. Both answers are proved."""
        return self.proper_submodule(seed=_DEFAULT_SEED, **options) is None

    def splitting_degree(self, **options: Unpack[Options]) -> int:
        """For an irreducible module, the dimension of its endomorphisms."""
        with c_options(options) as o:
            return number_from(lib.pge_module_splitting_degree, self._handle, o)

    def isomorphism(self, other: "Module", **options: Unpack[Options]) -> Any:
        """An invertible T with G T = T H for the generators of the two, or None."""
        with c_options(options) as o:
            arguments = self._handle, _handle_of(other), o
            return self._matrix(MatrixHandle.made_by(lib.pge_module_isomorphism, *arguments))

    def homomorphisms(self, other: "Module", **options: Unpack[Options]) -> list[Any]:
        """A basis of the matrices T with G T = T H for the generators of the two."""
        return self._basis(lib.pge_module_homomorphisms, options, _handle_of(other))

    def endomorphisms(self, **options: Unpack[Options]) -> list[Any]:
        """A basis of the matrices that commute with the generators."""
        return self.homomorphisms(self, **options)

    def invariant_forms(self, **options: Unpack[Options]) -> list[Any]:
        """A basis of the matrices F with G F G^T = F for each generator of a group."""
        return self._basis(lib.pge_module_invariant_forms, options)

    def _basis(self, function: Any, options: Options, *arguments: object) -> list[Any]:
        with c_options(options) as o:
            found = MatricesHandle.made_by(function, self._handle, *arguments, o)
        indices = range(number_from(lib.pge_matrices_count, found))
        return [self._matrix(MatrixHandle.made_by(lib.pge_matrices_get, found, i)) for i in indices]

    def socle(self, **options: Unpack[Options]) -> Any:
        """The basis of the sum of the irreducible submodules, in reduced echelon form."""
        with c_options(options) as o:
            return self._matrix(MatrixHandle.made_by(lib.pge_module_socle, self._handle, o))

    def radical(self, **options: Unpack[Options]) -> Any:
        """The same for the intersection of the maximal submodules."""
        with c_options(options) as o:
            return self._matrix(MatrixHandle.made_by(lib.pge_module_radical, self._handle, o))

    def socle_series(self, *, seed: int = _DEFAULT_SEED, **options: Unpack[Options]) -> Composition:
        """A composition series whose layers are those of the socle series, the socle first."""
        return self._take_apart(lib.pge_module_socle_series, seed, options)

    def radical_series(
        self, *, seed: int = _DEFAULT_SEED, **options: Unpack[Options]
    ) -> Composition:
        """A composition series whose layers are those of the radical series, the head last."""
        return self._take_apart(lib.pge_module_radical_series, seed, options)

    def decompose(self, *, seed: int = _DEFAULT_SEED, **options: Unpack[Options]) -> Decomposition:
        """The indecomposable summands, with a basis in which the generators are block diagonal."""
        found = self._take_apart(lib.pge_module_decompose, seed, options)
        return Decomposition(found.factors, found.basis)

    def _take_apart(self, function: Any, seed: int, options: Options) -> Composition:
        with c_options(options) as o:
            found = CompositionHandle.made_by(function, self._handle, unsigned(seed, "seed"), o)
        return self._composition(found, has_basis=True)

    def chop(
        self,
        *,
        seed: int = _DEFAULT_SEED,
        basis: bool = False,
        work_dir: FilePath | None = None,
        **options: Unpack[Options],
    ) -> Composition:
        """The composition factors.

        Args:
            seed: It alone decides the bases of the factors, their letters and the series.
            basis: Whether to find a basis that is adapted to the series.
            work_dir: A new or empty directory. After a failure, the same call resumes from it.
            options: See `Options`.
        """
        with c_disk_options(DiskOptions(work_dir=work_dir, memory=None, **options)) as o:
            arguments = self._handle, unsigned(seed, "seed"), bool(basis), o
            found = CompositionHandle.made_by(lib.pge_module_chop, *arguments)
        return self._composition(found, basis)

    def _composition(self, found: CompositionHandle, has_basis: bool) -> Composition:
        count, length = c_uint64(), c_uint64()
        lib.pge_composition_count(found, byref(count), byref(length))
        factors = [self._factor(found, index) for index in range(count.value)]
        series, lengths = (c_uint64 * length.value)(), (c_uint64 * length.value)()
        lib.pge_composition_series(found, series, length)
        depth = number_from(lib.pge_composition_layers, found, lengths, length)
        places = iter(series)
        layers = [list(islice(places, each)) for each in lengths[:depth]]
        basis = (
            MatrixHandle.made_by(lib.pge_composition_basis, found) if has_basis else MatrixHandle()
        )
        return Composition(factors, list(series), layers, self._matrix(basis))

    def _factor(self, found: CompositionHandle, index: int) -> Factor:
        name, multiplicity, degree = create_string_buffer(_NAME_BYTES), c_uint64(), c_uint64()
        lib.pge_composition_name(found, index, name, _NAME_BYTES)
        arguments = found, index, byref(multiplicity), byref(degree)
        module = self._like(ModuleHandle.made_by(lib.pge_composition_factor, *arguments))
        return Factor(name.value.decode(), module, multiplicity.value, degree.value)

    def __copy__(self) -> "Module":
        return self

    def __deepcopy__(self, _: object) -> "Module":
        return self

    def __reduce__(self) -> tuple[Any, ...]:
        if (permutations := self.permutations) is not None:
            return Module.from_permutations, (permutations, self._field)
        return Module, (self._matrices(),)

    def __repr__(self) -> str:
        dimension, count = self._shape()
        generators = f"{count} generator{'s' * (count != 1)}"
        return f"<pge.Module, dimension {dimension} over {self._field!r}, {generators}>"


def _wrap(handle: ModuleHandle, field: Field, form: Form) -> Module:
    module = Module.__new__(Module)
    module._handle, module._field, module._form = handle, field, form
    return module


def _handle_of(other: object) -> ModuleHandle:
    if not isinstance(other, Module):
        raise TypeError(f"the other must be a Module, not {type(other).__name__}")
    return other._handle
