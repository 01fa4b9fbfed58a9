"""Lists and arrays of objects, whose rows or elements may come from another system."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any

import numpy as np

from ._arrays import Array, as_array, check_type, to_numbers, vector_numbers
from ._errors import ArgumentError
from ._field import Field, field_of_order
from ._forms import Form
from ._hosts import entries_of, host_of, is_collection, is_host_type
from ._packed import Packed
from ._sparse import Coordinates


class Integers(np.ndarray[Any, Any]):
    """Entries from a system's matrix or vector over the integers, which are no element numbers.

    A system's single integers do not count as such, since each literal at Sage's prompt is one.
    """


@lru_cache(maxsize=256)
def _is_container(kind: Any) -> bool:
    return issubclass(kind, Sequence | np.ndarray) and not issubclass(kind, str | bytes)


def _is_foreign(kind: Any) -> bool:
    """Whether NumPy might drop a field or a mask of such a value, or round it."""
    is_subclass_of_array = kind is not np.ndarray and issubclass(kind, np.ndarray)
    return is_subclass_of_array or issubclass(kind, Packed) or is_host_type(kind)


def _items(value: Any) -> Any:
    """The items of a container, unless all are plain numbers."""
    if not _is_container(value.__class__):
        return ()
    if isinstance(value, np.ndarray):
        if value.dtype.kind != "O" or value.ndim == 0:
            return ()
        value = as_array(value).tolist()
    kinds: set[Any] = set(map(type, value))
    return value if any(_is_container(kind) or _is_foreign(kind) for kind in kinds) else ()


def _foreign_parts(value: Any) -> Iterator[Any]:
    if _is_foreign(type(value)):
        yield value
    for item in _items(value):
        yield from _foreign_parts(item)


def _owner(value: Any) -> tuple[Form, Field] | None:
    """The form and the field of a value that knows them."""
    if isinstance(value, Packed):
        return value._form, value._field  # type: ignore[attr-defined]
    host = host_of(value)
    return None if host is None else (host, host.field)


def unambiguous(entries: Any, field: Field) -> Any:
    """Integers from or beside a system for which they are residues, and not element numbers."""
    if field.degree == 1:
        return np.asarray(entries) if isinstance(entries, Integers) else entries
    array, p = as_array(entries), field.characteristic
    check_type(array.dtype)
    if array.size and array.max() >= p:
        raise ArgumentError(
            f"in {field._name}, the integer {array.max()} may be an element number or a "
            f"residue modulo {p}; give elements of the field, reduce modulo {p} first, or make a "
            f"pge.Matrix from a list of element numbers"
        )
    return vector_numbers(array.ravel(), field_of_order(p), "the integers").reshape(array.shape)


def _exact(value: Any) -> Any:
    """Nested lists with the same entries, which an array of objects takes as they are."""
    value = entries_of(value)
    if isinstance(value, np.ndarray):
        return as_array(value)
    items = _items(value)
    return list(map(_exact, items)) if items else value


def _objects(value: Any) -> Array:
    exact = _exact(value)
    return exact if isinstance(exact, np.ndarray) else as_array(exact, object)


def _as_numbers(value: Any, form: Form, field: Field) -> Any:
    """Nested lists, with element numbers in place of all that knows its field."""
    owner = _owner(value)
    if owner is None:
        if items := _items(value):
            return [_as_numbers(item, form, field) for item in items]
        if form.reads_integers or is_collection(value):
            numbers = unambiguous(_objects(value), field)
            flat = vector_numbers(numbers.ravel(), field, "the integers")
            return flat.reshape(numbers.shape).tolist()
        return _exact(value)
    if owner[1] is not field and owner[1] != field:
        raise ArgumentError(f"some entries are over {field!r}, and others over {owner[1]!r}")
    host: Any = owner[0]
    contents = value if isinstance(value, Packed) else host.contents(value)
    if isinstance(contents, Coordinates):
        contents = contents.packed(field)
    return to_numbers(contents) if isinstance(contents, Packed) else contents


def read(value: Any) -> tuple[Array, tuple[Form, Field] | None]:
    """The entries, with the form and the field of the first part that knows them."""
    has_foreign_parts = has_integers = False
    for part in _foreign_parts(value):
        if (owner := _owner(part)) is not None:
            return as_array(_as_numbers(value, *owner)), owner
        has_foreign_parts = True
        has_integers = has_integers or is_collection(part)
    if has_foreign_parts:
        return _objects(value).view(Integers if has_integers else np.ndarray), None
    array = as_array(value)
    # Only now do the contents of something like a data frame show.
    is_unseen = array.dtype.kind == "O" and array.ndim > 0 and not isinstance(value, np.ndarray)
    return read(array) if is_unseen else (array, None)
