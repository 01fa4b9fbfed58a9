"""Matrix files."""

import warnings
from pathlib import Path
from typing import Literal, TypeAlias, TypedDict, Unpack, overload

from ._errors import ArgumentError, ReadWarning
from ._field import Field, FieldLike, wrap_field
from ._library import (
    FieldHandle,
    FilePath,
    MatrixHandle,
    ReadOptionsHandle,
    SparseHandle,
    c_text,
    last_warnings,
    lib,
    unsigned,
)
from ._matrix import Matrix, wrap
from ._operands import as_field, is_bare_order, stored_operand
from ._options import c_options
from ._packed import Listed, Packed
from ._sparse_matrix import SparseMatrix, wrap_sparse

Meaning: TypeAlias = Literal["numbers", "integers", "powers"]

MEANINGS = {"numbers": 1, "integers": 2, "powers": 3}


class _Reading(TypedDict, total=False):
    polynomial: int | str | None
    format: str | None
    entries: Meaning | None
    object: int | None
    skip: int | None


def _with_polynomial(q: FieldLike | None, polynomial: int | str) -> Field:
    if q is None:
        raise ArgumentError("a polynomial needs the order of the field too")
    if is_bare_order(q):
        return Field(q, polynomial)  # type: ignore[arg-type]
    given = as_field(q)
    field = Field(given.order, polynomial)
    if field != given:
        raise ArgumentError(f"the polynomial {polynomial} is not that of {given!r}")
    return field


def c_read_options(
    q: FieldLike | None,
    format: str | None,
    entries: Meaning | None,
    object: int | None,
    skip: int | None,
    polynomial: int | str | None,
) -> ReadOptionsHandle:
    """The arguments of `load`, for the library."""
    handle = ReadOptionsHandle.made_by(lib.pge_read_options_new)
    if polynomial is not None:
        lib.pge_read_options_set_field(handle, _with_polynomial(q, polynomial)._handle)
    elif q is not None and is_bare_order(q):
        lib.pge_read_options_set_order_of(handle, as_field(q)._handle)
    elif q is not None:
        lib.pge_read_options_set_field(handle, as_field(q)._handle)
    if format is not None:
        lib.pge_read_options_set_format(handle, c_text(format))
    if entries is not None:
        if entries not in MEANINGS:
            raise ArgumentError(f"entries must be one of {list(MEANINGS)}, not {entries!r}")
        lib.pge_read_options_set_entries(handle, MEANINGS[entries])
    if object is not None:
        if unsigned(object, "object") == 0:
            raise ArgumentError("the objects in a file are counted from 1")
        lib.pge_read_options_set_object(handle, object)
    if skip is not None:
        lib.pge_read_options_set_skip_lines(handle, unsigned(skip, "skip"))
    return handle


def c_input(path: FilePath) -> bytes | None:
    """The path of a file to read. A missing file raises Python's usual exception."""
    encoded = c_text(path)
    Path(path).stat()
    return encoded


def warn_about_input() -> None:
    """Gives the warnings about the file that was read last to the caller's caller."""
    for line in last_warnings().splitlines():
        warnings.warn(line.decode(errors="replace"), ReadWarning, stacklevel=3)


@overload
def load(
    path: FilePath,
    q: FieldLike | None = None,
    *,
    sparse: Literal[True],
    **reading: Unpack[_Reading],
) -> SparseMatrix: ...
@overload
def load(
    path: FilePath,
    q: FieldLike | None = None,
    *,
    sparse: Literal[False] = False,
    **reading: Unpack[_Reading],
) -> Matrix: ...
def load(
    path: FilePath,
    q: FieldLike | None = None,
    *,
    polynomial: int | str | None = None,
    format: str | None = None,
    entries: Meaning | None = None,
    object: int | None = None,
    skip: int | None = None,
    sparse: bool = False,
) -> Matrix | SparseMatrix:
    """Reads a matrix from a file in any of pge's formats, which may be compressed with gzip.

    Args:
        path: The file.
        q: The field, if the file names none. A bare order leaves the polynomial to the file.
        polynomial: The polynomial of GF(q), as for `Field`.
        format: The format, as the command's `--from` names it. By default the content tells.
        entries: Whether a text file holds element "numbers", "integers" to be reduced, or
            "powers", which are exponents of x.
        object: Which of several matrices in the file to read, counted from 1.
        skip: The number of lines to drop from the start of a text file. Even 0 says that the
            first line of numbers after them is no heading.
        sparse: Whether to give a `SparseMatrix`. A file of few entries is then never held dense.

    Warns:
        ReadWarning: For each title that is left out, and for what is taken on trust.
    """
    reading = c_read_options(q, format, entries, object, skip, polynomial)
    if sparse:
        with c_options({}) as o:
            entries_handle = SparseHandle.made_by(lib.pge_sparse_load, c_input(path), reading, o)
        warn_about_input()
        field = wrap_field(FieldHandle.made_by(lib.pge_sparse_field, entries_handle))
        return wrap_sparse(Listed(entries_handle, field))
    with c_options({}) as o:
        handle = MatrixHandle.made_by(lib.pge_matrix_load_with, c_input(path), reading, o)
    warn_about_input()
    return wrap(Packed(handle, wrap_field(FieldHandle.made_by(lib.pge_matrix_field, handle))))


def save(
    path: FilePath, a: object, q: FieldLike | None = None, *, format: str | None = None
) -> None:
    """Writes a matrix to a file, which appears whole or not at all.

    `format` is a name that the command's `--format` takes. By default it follows the ending of
    `path`, and failing that is Meataxe64's. Where that cannot hold the field, it is pge's own
    from 2^64 elements on, and else text.
    """
    arguments, matrix = (c_text(path), c_text(format)), stored_operand(a, q)[0]
    function = lib.pge_sparse_save if isinstance(matrix, Listed) else lib.pge_matrix_save_with
    with c_options({}) as o:
        function(matrix._handle, *arguments, o)
