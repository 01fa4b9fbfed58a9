"""An elimination on several machines that share a disk, scheduled by Dask.

Dask sees only the plan. The blocks of the matrix pass through a run directory, from which an
interrupted run resumes. `python -m pge.cluster` does the same from a shell.
"""

try:
    import distributed as _distributed  # noqa: F401
except ImportError as error:
    raise ImportError("pge.cluster needs Dask: install pge with the extra 'cluster'") from error

from ._client import echelonize

__all__ = ["echelonize"]
