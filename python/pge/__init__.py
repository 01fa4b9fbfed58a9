"""Parallel Gaussian elimination over finite fields.

>>> import pge
>>> e = pge.echelonize([[1, 2, 3], [2, 4, 6], [1, 0, 1]], 7)
>>> e.rank, e.rref.tolist()
(2, [[1, 0, 1], [0, 1, 1], [0, 0, 0]])

Arrays and nested lists give arrays, and a `Matrix`, which stays packed, gives a `Matrix`.
`pge.cluster` runs an elimination on several machines.
"""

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
    RunDirectoryError,
    SingularError,
)
from ._field import Field
from ._files import load, save
from ._library import version as _version
from ._matrix import Matrix
from ._operations import (
    determinant,
    inverse,
    left_nullspace,
    mul,
    rank,
    rank_profiles,
    right_nullspace,
    solve_left,
    solve_right,
)
from ._options import Options

__version__: str = _version()

__all__ = [
    "ArgumentError",
    "ClusterError",
    "Echelon",
    "Error",
    "Field",
    "FileError",
    "FormatError",
    "Matrix",
    "NoSolutionError",
    "NotComputedError",
    "Options",
    "OutOfMemoryError",
    "RunDirectoryError",
    "SingularError",
    "determinant",
    "echelonize",
    "inverse",
    "left_nullspace",
    "load",
    "mul",
    "rank",
    "rank_profiles",
    "right_nullspace",
    "save",
    "solve_left",
    "solve_right",
    "verify",
]

# Tracebacks and pickles then use the public names, which are the ones that last.
for _name in __all__:
    if isinstance(globals()[_name], type):
        globals()[_name].__module__ = __name__
Field.from_polynomial.__module__ = __name__
