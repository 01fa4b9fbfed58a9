"""The exceptions and warnings, and the statuses of the C interface that they stand for."""


class Error(Exception):
    """The base of pge's exceptions. Raised itself, it means a fault in pge."""


class ArgumentError(Error, ValueError):
    """An order is no prime power, an entry is not in the field, or the arguments do not fit."""


class OutOfMemoryError(Error, MemoryError):
    """The memory needed cannot be had."""


class NotComputedError(Error):
    """The output needs the transformation, which was switched off."""


class FormatError(Error, ValueError):
    """A file is damaged, or is not in a known format."""


class FileError(Error, OSError):
    """The operating system failed to read or write."""


class NoSolutionError(Error, ValueError):
    """A linear system has no solution."""


class SingularError(Error, ValueError):
    """A square matrix has no inverse."""


class RunDirectoryError(Error):
    """A run directory is damaged, in use, or not for this run."""


class OutOfReachError(Error):
    """The result needs the prime factors of an integer that pge cannot factor."""


class ClusterError(Error):
    """A worker cannot take part in a run, or the cluster failed during it."""


class WrongResultError(Error):
    """A result is not the echelon form of its input. `verify` returns False instead."""


class ReadWarning(UserWarning):
    """A part of a file was left out of the matrix, or was read in one of two possible ways."""


BY_STATUS: dict[int, type[Error]] = {
    1: ArgumentError,
    2: ArgumentError,
    3: ArgumentError,
    4: OutOfMemoryError,
    6: NotComputedError,
    7: FormatError,
    8: FileError,
    10: NoSolutionError,
    11: SingularError,
    12: WrongResultError,
    13: RunDirectoryError,
    14: OutOfReachError,
}
