"""Parallel Gaussian elimination over finite fields.

>>> import pge
>>> e = pge.echelonize([[1, 2, 3], [2, 4, 6], [1, 0, 1]], 7)
>>> e.rank, e.rref.tolist()
(2, [[1, 0, 1], [0, 1, 1], [0, 0, 0]])

Arrays and nested lists give arrays, and a `Matrix`, which stays packed, gives a `Matrix`.
Matrices of galois, Sage, python-flint and SymPy bring their field, and give results of their kind.
`pge.cluster` runs an elimination on several machines.
"""

from ._arithmetic import (
    add,
    augment,
    kronecker,
    neg,
    power,
    scale,
    select_cols,
    select_rows,
    stack,
    sub,
    trace,
)
from ._basis import Basis, spin
from ._echelon import Echelon, echelonize, verify
from ._errors import (
    ArgumentError,
    ClusterError,
    Error,
    FileError,
    FormatError,
    NoSolutionError,
    NotComputedError,
    OutOfMemoryError,
    OutOfReachError,
    ReadWarning,
    RunDirectoryError,
    SingularError,
)
from ._field import Field
from ._files import load, save
from ._library import version as _version
from ._lu import LU, lu
from ._matrix import Matrix
from ._module import Composition, Decomposition, Factor, Module, Split
from ._operations import (
    determinant,
    homology,
    inverse,
    left_nullspace,
    mul,
    rank,
    rank_profiles,
    right_nullspace,
    row_weights,
    rref,
    solve_left,
    solve_right,
)
from ._options import Options
from ._other_field import over
from ._polynomial import Polynomial
from ._polynomials import charpoly, evaluate, invariant_factors, minpoly, order
from ._sparse_matrix import SparseMatrix
from ._stacks import try_inverse, try_solve_left, try_solve_right

__version__: str = _version()

__all__ = [
    "LU",
    "ArgumentError",
    "Basis",
    "ClusterError",
    "Composition",
    "Decomposition",
    "Echelon",
    "Error",
    "Factor",
    "Field",
    "FileError",
    "FormatError",
    "Matrix",
    "Module",
    "NoSolutionError",
    "NotComputedError",
    "Options",
    "OutOfMemoryError",
    "OutOfReachError",
    "Polynomial",
    "ReadWarning",
    "RunDirectoryError",
    "SingularError",
    "SparseMatrix",
    "Split",
    "add",
    "augment",
    "charpoly",
    "determinant",
    "echelonize",
    "evaluate",
    "homology",
    "invariant_factors",
    "inverse",
    "kronecker",
    "left_nullspace",
    "load",
    "lu",
    "minpoly",
    "mul",
    "neg",
    "order",
    "over",
    "power",
    "rank",
    "rank_profiles",
    "right_nullspace",
    "row_weights",
    "rref",
    "save",
    "scale",
    "select_cols",
    "select_rows",
    "solve_left",
    "solve_right",
    "spin",
    "stack",
    "sub",
    "trace",
    "try_inverse",
    "try_solve_left",
    "try_solve_right",
    "verify",
]

# Tracebacks and pickles then use the public names, which are the ones that last.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
Field.from_polynomial.__module__ = Module.from_permutations.__module__ = __name__
