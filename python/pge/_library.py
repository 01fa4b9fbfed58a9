"""The shared library: loading it, its prototypes, its handles, and checks on what goes in.

ctypes releases the GIL during every call.
"""

import ctypes
import operator
import os
import sys
from collections.abc import Callable, Iterable
from ctypes import (
    POINTER,
    byref,
    c_bool,
    c_char_p,
    c_int32,
    c_size_t,
    c_uint32,
    c_uint64,
    c_void_p,
)
from pathlib import Path
from typing import Any, ClassVar, NoReturn, Self, TypeAlias

from ._errors import BY_STATUS, ArgumentError, Error

FilePath: TypeAlias = str | os.PathLike[str]

LAYOUT_I64 = 9
LAYOUT_PACKED = 16
LAYOUT_WORDS = 32


def _load() -> ctypes.CDLL:
    name = "libpge.dylib" if sys.platform == "darwin" else "libpge.so"
    path = os.environ.get("PGE_LIBRARY") or str(Path(__file__).with_name(name))
    try:
        return ctypes.CDLL(path)
    except OSError as error:
        advice = "install pge with pip, or set PGE_LIBRARY to the path of its shared library"
        raise ImportError(f"cannot load {path} ({error}); {advice}") from None


lib = _load()


def _declare(name: str, result: Any, *arguments: Any) -> Any:
    try:
        function = getattr(lib, name)
    except AttributeError:
        raise ImportError(f"{lib._name} lacks {name}: it is too old, or is not pge's") from None
    function.restype, function.argtypes = result, arguments
    return function


_last_error = _declare("pge_last_error", c_char_p)
last_warnings = _declare("pge_last_warnings", c_char_p)
_version = _declare("pge_version", c_char_p)


def version() -> str:
    """The version of the library."""
    return str(_version().decode())


class Handle(c_void_p):
    """Owns a handle. It exists before the call that fills it, so no exception can leak one."""

    free: ClassVar[Callable[[c_void_p], None]]

    def __init_subclass__(cls, kind: str) -> None:
        cls.free = _declare(f"pge_{kind}_free", None, c_void_p)

    @classmethod
    def made_by(cls, function: Callable[..., object], *arguments: object) -> Self:
        """Calls a function whose last argument receives the handle."""
        handle = cls()
        function(*arguments, byref(handle))
        return handle

    def __del__(self) -> None:
        type(self).free(self)

    def __reduce__(self) -> NoReturn:
        raise TypeError("a handle of pge cannot be copied or pickled")


class FieldHandle(Handle, kind="field"):
    """A `pge_field`."""


class MatrixHandle(Handle, kind="matrix"):
    """A `pge_matrix`."""


class SparseHandle(Handle, kind="sparse"):
    """A `pge_sparse`."""


class EchelonHandle(Handle, kind="echelon"):
    """A `pge_echelon`."""


class LuHandle(Handle, kind="lu"):
    """A `pge_lu`."""


class BasisHandle(Handle, kind="basis"):
    """A `pge_basis`."""


class PolynomialHandle(Handle, kind="polynomial"):
    """A `pge_polynomial`."""


class FactorsHandle(Handle, kind="factors"):
    """A `pge_factors`."""


class ModuleHandle(Handle, kind="module"):
    """A `pge_module`."""


class CompositionHandle(Handle, kind="composition"):
    """A `pge_composition`."""


class MatricesHandle(Handle, kind="matrices"):
    """A `pge_matrices`."""


class OptionsHandle(Handle, kind="options"):
    """A `pge_options`."""


class ReadOptionsHandle(Handle, kind="read_options"):
    """A `pge_read_options`."""


class RunHandle(Handle, kind="run"):
    """A `pge_run`."""


def check(status: Any, _function: object = None, _arguments: object = None) -> Any:
    """Raises the exception for a status that is not success."""
    if status != 0:
        raise BY_STATUS.get(status, Error)(_last_error().decode(errors="replace"))


_P, _TEXT, _U32, _U64 = c_void_p, c_char_p, c_uint32, c_uint64
_OUT = POINTER(c_void_p)

PROTOTYPES: dict[str, tuple[Any, ...]] = {
    "pge_field_from_text": (_TEXT, _TEXT, _OUT),
    "pge_field_from_polynomial_wide": (_P, _U64, _U32, _P, _OUT),
    "pge_field_describe_wide": (_P, _P, _P, _P),
    "pge_field_characteristic_wide": (_P, _P, _U64),
    "pge_field_polynomial_wide": (_P, _P, _U64),
    "pge_matrix_new": (_P, _U64, _U64, _OUT),
    "pge_matrix_identity": (_P, _U64, _OUT),
    "pge_matrix_random_with": (_P, _U64, _U64, _U64, _P, _OUT),
    "pge_matrix_random_of_rank": (_P, _U64, _U64, _U64, _U64, _P, _OUT),
    "pge_matrix_submatrix": (_P, _U64, _U64, _U64, _U64, _OUT),
    "pge_matrix_field": (_P, _OUT),
    "pge_matrix_shape": (_P, _P, _P),
    "pge_matrix_equal": (_P, _P, _P),
    "pge_matrix_get_entry_wide": (_P, _U64, _U64, _P, _U64),
    "pge_matrix_set_rows": (_P, _U64, _U64, _U32, _P, c_size_t),
    "pge_matrix_set_entries_wide": (_P, _P, _P, _P, _U64),
    "pge_matrix_get_rows": (_P, _U64, _U64, _U32, _P, c_size_t),
    "pge_matrix_load_with": (_TEXT, _P, _P, _OUT),
    "pge_matrix_save_with": (_P, _TEXT, _TEXT, _P),
    "pge_read_options_new": (_OUT,),
    "pge_read_options_set_format": (_P, _TEXT),
    "pge_read_options_set_field": (_P, _P),
    "pge_read_options_set_order_of": (_P, _P),
    "pge_read_options_set_entries": (_P, _U32),
    "pge_read_options_set_object": (_P, _U64),
    "pge_read_options_set_skip_lines": (_P, _U64),
    "pge_options_new": (_OUT,),
    "pge_options_set_threads": (_P, _U32),
    "pge_options_set_block_size": (_P, _U64),
    "pge_options_set_trafo": (_P, c_bool),
    "pge_options_set_method": (_P, _U32),
    "pge_options_set_work_dir": (_P, _TEXT, _U64),
    "pge_options_set_progress": (_P, _P, _P),
    "pge_threads_in_use": (_P, _P),
    "pge_echelonize": (_P, _P, _OUT),
    "pge_echelonize_in_order": (_P, _P, _U64, _P, _OUT),
    "pge_solve_right_in_order": (_P, _P, _P, _U64, _P, _OUT),
    "pge_echelonize_consuming": (_P, _P, _OUT),
    "pge_get_rank": (_P, _P),
    "pge_get_pivot_rows": (_P, _P, _U64),
    "pge_get_pivot_cols": (_P, _P, _U64),
    "pge_get_rref": (_P, _OUT),
    "pge_get_trafo": (_P, _OUT),
    "pge_get_multiplier": (_P, _OUT),
    "pge_get_cleaner": (_P, _OUT),
    "pge_get_remnant": (_P, _OUT),
    "pge_echelon_solve_left": (_P, _P, _P, _OUT),
    "pge_echelon_solve_right": (_P, _P, _P, _OUT),
    "pge_verify": (_P, _P, _U64, _P),
    "pge_rank": (_P, _P, _P),
    "pge_rank_profiles": (_P, _P, _U64, _P, _P, _P),
    "pge_determinant_wide": (_P, _P, _P, _U64),
    "pge_inverse": (_P, _P, _OUT),
    "pge_left_nullspace": (_P, _P, _OUT),
    "pge_right_nullspace": (_P, _P, _OUT),
    "pge_solve_left": (_P, _P, _P, _OUT),
    "pge_solve_right": (_P, _P, _P, _OUT),
    "pge_mul": (_P, _P, _P, _OUT),
    "pge_mul_add": (_P, _P, _P, _P, _OUT),
    "pge_transpose": (_P, _P, _OUT),
    "pge_homology": (_P, _P, _P, _OUT),
    "pge_sparse_most_entries": (_P, _U64, _U64, _P),
    "pge_sparse_new_wide": (_P, _U64, _U64, _P, _P, _P, _U64, _OUT),
    "pge_sparse_shape": (_P, _P, _P, _P),
    "pge_sparse_field": (_P, _OUT),
    "pge_sparse_get_entry_wide": (_P, _U64, _U64, _P, _U64),
    "pge_sparse_get_elements_wide": (_P, _P, _U64),
    "pge_sparse_get_entries": (_P, _P, _P, _P, _U64),
    "pge_sparse_equal": (_P, _P, _P),
    "pge_sparse_from_matrix": (_P, _OUT),
    "pge_sparse_to_matrix": (_P, _OUT),
    "pge_sparse_load": (_TEXT, _P, _P, _OUT),
    "pge_sparse_save": (_P, _TEXT, _TEXT, _P),
    "pge_sparse_transpose": (_P, _OUT),
    "pge_sparse_mul": (_P, _P, _P, _OUT),
    "pge_sparse_mul_to_matrix": (_P, _P, _P, _OUT),
    "pge_sparse_mul_left": (_P, _P, _P, _OUT),
    "pge_sparse_mul_right": (_P, _P, _P, _OUT),
    "pge_sparse_rank": (_P, _P, _P),
    "pge_sparse_rank_profiles": (_P, _P, _U64, _P, _P, _P),
    "pge_sparse_determinant_wide": (_P, _P, _P, _U64),
    "pge_sparse_rref": (_P, _P, _OUT),
    "pge_get_sparse_rref": (_P, _OUT),
    "pge_sparse_echelonize": (_P, _P, _OUT),
    "pge_sparse_left_nullspace": (_P, _P, _OUT),
    "pge_sparse_right_nullspace": (_P, _P, _OUT),
    "pge_sparse_left_null_basis": (_P, _P, _OUT),
    "pge_sparse_right_null_basis": (_P, _P, _OUT),
    "pge_sparse_solve_left": (_P, _P, _P, _OUT),
    "pge_sparse_solve_right": (_P, _P, _P, _OUT),
    "pge_sparse_homology": (_P, _P, _P, _OUT),
    "pge_batch_rank": (_P, _U64, _P, _P),
    "pge_batch_determinant_wide": (_P, _U64, _P, _P, _U64),
    "pge_batch_inverse": (_P, _U64, _P, _OUT),
    "pge_batch_try_inverse": (_P, _U64, _P, _P, _OUT),
    "pge_batch_try_solve_left": (_P, _P, _U64, _P, _P, _OUT),
    "pge_batch_try_solve_right": (_P, _P, _U64, _P, _P, _OUT),
    "pge_batch_rref": (_P, _U64, _P, _OUT),
    "pge_batch_mul": (_P, _P, _U64, _P, _OUT),
    "pge_row_weights": (_P, _P, _U64),
    "pge_lu_new": (_P, _P, _OUT),
    "pge_lu_rank": (_P, _P),
    "pge_lu_pivots": (_P, _P, _P, _U64),
    "pge_lu_lower": (_P, _OUT),
    "pge_lu_upper": (_P, _OUT),
    "pge_lu_transformation": (_P, _P, _OUT, _OUT),
    "pge_lu_permutations": (_P, _P, _U64, _P, _U64),
    "pge_basis_new": (_P, _U64, _OUT),
    "pge_basis_dimension": (_P, _P),
    "pge_basis_add": (_P, _P, _P, _P, _U64),
    "pge_basis_pivots": (_P, _P, _U64),
    "pge_basis_vectors": (_P, _P, _OUT),
    "pge_basis_reduce": (_P, _P, _P, _OUT, _OUT),
    "pge_basis_coordinates": (_P, _P, _P, _OUT),
    "pge_basis_action": (_P, _P, _P, _OUT, _OUT),
    "pge_spin": (_P, _P, _U64, _U64, _P, _OUT),
    "pge_charpoly_wide": (_P, _P, _P, _U64),
    "pge_minpoly_wide": (_P, _P, _P, _U64, _P),
    "pge_add": (_P, _P, _P, _OUT),
    "pge_sub": (_P, _P, _P, _OUT),
    "pge_scale_wide": (_P, _P, _P, _OUT),
    "pge_power_wide": (_P, _P, _U64, c_bool, _P, _OUT),
    "pge_over": (_P, _P, _P, _OUT),
    "pge_evaluate_wide": (_P, _P, _U64, _P, _OUT),
    "pge_trace_wide": (_P, _P, _U64),
    "pge_kronecker": (_P, _P, _P, _OUT),
    "pge_stack": (_P, _U64, _P, _OUT),
    "pge_augment": (_P, _U64, _P, _OUT),
    "pge_select_rows": (_P, _P, _U64, _P, _OUT),
    "pge_select_cols": (_P, _P, _U64, _P, _OUT),
    "pge_polynomial_new": (_P, _P, _U64, _OUT),
    "pge_polynomial_length": (_P, _P),
    "pge_polynomial_coefficients": (_P, _P, _U64),
    "pge_polynomial_add": (_P, _P, _P, _OUT),
    "pge_polynomial_sub": (_P, _P, _P, _OUT),
    "pge_polynomial_mul": (_P, _P, _P, _OUT),
    "pge_polynomial_gcd": (_P, _P, _P, _OUT),
    "pge_polynomial_divide": (_P, _P, _P, _OUT, _OUT),
    "pge_polynomial_power_mod": (_P, _P, _U64, _P, _P, _OUT),
    "pge_polynomial_factor": (_P, _U64, _P, _OUT),
    "pge_polynomial_characteristic": (_P, _P, _OUT),
    "pge_polynomial_minimal": (_P, _P, _OUT),
    "pge_factors_count": (_P, _P),
    "pge_factors_get": (_P, _U64, _P, _OUT),
    "pge_invariant_factors": (_P, _P, _OUT),
    "pge_order": (_P, _P, _P, _U64),
    "pge_module_new": (_P, _U64, _OUT),
    "pge_module_from_sparse": (_P, _U64, _P, _OUT),
    "pge_module_from_permutations": (_P, _P, _U64, _U64, _OUT),
    "pge_module_shape": (_P, _P, _P),
    "pge_module_generator": (_P, _U64, _OUT),
    "pge_module_permutation": (_P, _U64, _P, _U64, _P),
    "pge_module_dual": (_P, _P, _OUT),
    "pge_module_tensor": (_P, _P, _P, _OUT),
    "pge_module_symmetric_power": (_P, _U64, _P, _OUT),
    "pge_module_exterior_power": (_P, _U64, _P, _OUT),
    "pge_module_over": (_P, _P, _P, _OUT),
    "pge_module_in_basis": (_P, _P, _P, _OUT),
    "pge_module_split": (_P, _P, _P, _OUT, _OUT, _OUT),
    "pge_module_standard_basis": (_P, _P, _P, _P, _U64, _OUT),
    "pge_module_replay": (_P, _P, _U64, _P, _P, _OUT),
    "pge_module_proper_submodule": (_P, _U64, _P, _OUT),
    "pge_module_splitting_degree": (_P, _P, _P),
    "pge_module_isomorphism": (_P, _P, _P, _OUT),
    "pge_module_chop": (_P, _U64, c_bool, _P, _OUT),
    "pge_module_homomorphisms": (_P, _P, _P, _OUT),
    "pge_module_invariant_forms": (_P, _P, _OUT),
    "pge_module_socle": (_P, _P, _OUT),
    "pge_module_socle_series": (_P, _U64, _P, _OUT),
    "pge_module_radical": (_P, _P, _OUT),
    "pge_module_radical_series": (_P, _U64, _P, _OUT),
    "pge_module_decompose": (_P, _U64, _P, _OUT),
    "pge_matrices_count": (_P, _P),
    "pge_matrices_get": (_P, _U64, _OUT),
    "pge_composition_layers": (_P, _P, _U64, _P),
    "pge_composition_count": (_P, _P, _P),
    "pge_composition_factor": (_P, _U64, _P, _P, _OUT),
    "pge_composition_name": (_P, _U64, _P, _U64),
    "pge_composition_series": (_P, _P, _U64),
    "pge_composition_basis": (_P, _OUT),
    "pge_run_prepare": (_TEXT, _TEXT, _P, _U32, _U64, _P, _OUT),
    "pge_run_attach": (_TEXT, _OUT),
    "pge_run_field": (_P, _OUT),
    "pge_run_describe": (_P, _P, _P),
    "pge_run_describe_task": (_P, _U64, _P, _P, _P, _P),
    "pge_run_pending": (_P, _P, _U64, _P),
    "pge_run_block_shape": (_P, _P, _P),
    "pge_run_perform": (_P, _U64, _U64, _P, _P),
    "pge_run_sweeps": (_P, _P),
    "pge_run_describe_sweep": (_P, _U64, _P, _U64, _P),
    "pge_run_sweep": (_P, _U64),
    "pge_run_release": (_P, _U64),
    "pge_run_assemble": (_P, _OUT),
    "pge_run_save": (_P, _U32, _TEXT, _TEXT, _P),
    "pge_run_clear": (_P,),
}
"""The functions that return a status. Called through `lib`, they raise an exception instead."""

for _name, _arguments in PROTOTYPES.items():
    _declare(_name, c_int32, *_arguments).errcheck = check


def number_from(function: Callable[..., object], *arguments: object) -> int:
    """Calls a function whose last argument receives a `uint64_t`."""
    out = c_uint64()
    function(*arguments, byref(out))
    return out.value


def handle_array(handles: Iterable[Handle]) -> "ctypes.Array[c_void_p]":
    """An array of pointers. The caller keeps the handles alive."""
    addresses = [handle.value for handle in handles]
    return (c_void_p * len(addresses))(*addresses)


def unsigned(value: Any, name: str, bits: int = 64) -> int:
    """Checks an integer argument, which ctypes would wrap round in silence."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not 0 <= number < 1 << bits:
        shown = number if number.bit_length() <= 256 else f"of {number.bit_length()} bits"
        raise ArgumentError(f"{name} must be at least 0 and below 2^{bits}, not {shown}")
    return number


def c_text(text: FilePath | None) -> bytes | None:
    """Encodes a path or a name, which C would cut short at a null character."""
    if text is None:
        return None
    encoded = os.fsencode(text)
    if b"\0" in encoded:
        raise ArgumentError(f"{text!r} holds a null character")
    return encoded
