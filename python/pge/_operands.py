"""From what the caller gives to packed matrices over one field, and the form of the results.

Whatever knows its field must agree with the call's: a matrix, and also each row or element in a
list.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain
from math import prod
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np

from . import _lists
from ._arrays import Array, as_array, check_is_matrix, pack, vector_numbers
from ._errors import ArgumentError
from ._field import Field, FieldLike, field_of_order
from ._forms import PLAIN, AsVector, Form, array_form
from ._hosts import coefficients_of, coordinates_of, host_of, host_of_field, is_collection
from ._packed import Listed, Packed, Shape, Stored, dense, repeated
from ._sparse import SCIPY, Coordinates, is_scipy

Axis: TypeAlias = Literal["row", "column", "as the first"] | None
"""How an operand stands if it is a vector. With None it must be a matrix."""

Order: TypeAlias = Sequence[int] | Array
"""All the columns, each once."""

Surveyed: TypeAlias = tuple[Any, Form, Field | None]
"""The entries, as they are stored, an array or `Coordinates`; their form; and their own field."""

_INT = frozenset([int])


def is_bare_order(q: FieldLike) -> bool:
    """Whether `q` leaves the polynomial open."""
    return not isinstance(q, Field) and host_of_field(q) is None


def field_and_form(q: FieldLike) -> tuple[Field, Form]:
    """The field that a `FieldLike` stands for, and the form of results that it asks for."""
    if type(q) is int or type(q) is str:
        return field_of_order(q), PLAIN
    if isinstance(q, Field):
        return q, PLAIN
    host = host_of_field(q)
    return (Field(q), PLAIN) if host is None else (host.field, host)


def as_field(q: FieldLike) -> Field:
    """The field that a `FieldLike` stands for."""
    return field_and_form(q)[0]


def agreed_field(own: Field | None, q: FieldLike | None) -> Field:
    """The field of a matrix that may know its own. A bare order leaves the polynomial open."""
    if q is None:
        if own is None:
            raise TypeError("the field is missing: give its order q")
        return own
    if own is not None and type(q) is int and q == own.order:
        return own
    given = as_field(q)
    if own is None or own is given or own == given:
        return given
    if own.order == given.order and is_bare_order(q):
        return own
    raise ArgumentError(f"the argument is over {own!r}, not {given!r}")


def _holds_only_ints(items: list[Any]) -> bool:
    """A quick test for the usual vector or list of rows."""
    try:
        is_vector = not items or type(items[0]) is int
        return _INT.issuperset(map(type, items if is_vector else chain.from_iterable(items)))
    except TypeError:
        return False


def _survey(value: Any) -> Surveyed:
    kind = type(value)
    if kind is np.ndarray and not value.dtype.hasobject:
        return value, array_form(value.dtype), None
    if kind is list and _holds_only_ints(value):
        try:
            return np.array(value, np.int64), PLAIN, None
        except (OverflowError, ValueError):
            return as_array(value), PLAIN, None
    if isinstance(value, Packed | Listed):
        return value, value._form, value._field  # type: ignore[union-attr]
    if (host := host_of(value)) is not None:
        contents = host.contents(value)
        is_matrix = isinstance(contents, Packed | Coordinates)
        return contents if is_matrix else as_array(contents), host, host.field
    if is_scipy(value) and value.ndim > 1:
        return Coordinates.of_scipy(value) if value.ndim == 2 else value, SCIPY, None
    if (integers := coordinates_of(value)) is not None:
        return replace(integers, values=integers.values.view(_lists.Integers)), PLAIN, None
    array, owner = _lists.read(value)
    if owner is not None:
        return array, *owner
    return array, array_form(value.dtype) if isinstance(value, np.ndarray) else PLAIN, None


def _settle(q: FieldLike | None, surveyed: Sequence[Surveyed]) -> tuple[Field, Form]:
    """The field of a call, and the form of its first operand or else of another system."""
    form, own = surveyed[0][1], None
    for _, other_form, other in surveyed:
        if other is not None:
            if own is not None and other is not own and other != own:
                raise ArgumentError(f"one argument is over {own!r}, and another over {other!r}")
            own = other
            if other_form.is_host and not (form.is_host or form.is_packed):
                form = other_form
    if type(q) is int and own is None:
        return field_of_order(q), form
    field = agreed_field(own, q)
    if q is not None and not (form.is_host or form.is_packed):
        of_field = field_and_form(q)[1]
        form = of_field if of_field.is_host else form
    return field, form


def _checked(entries: Any, own: Field | None, field: Field, form: Form) -> Any:
    """Refuses integers that could mean two things."""
    if own is not None:
        return entries
    if isinstance(entries, Coordinates):
        return replace(entries, values=_checked(entries.values, own, field, form))
    if form.reads_integers or type(entries) is _lists.Integers:
        return _lists.unambiguous(entries, field)
    return entries


def _store(
    entries: Any, own: Field | None, field: Field, form: Form, height: int | None = None
) -> Stored:
    if isinstance(entries, Packed | Listed):
        return entries
    entries = _checked(entries, own, field, form)
    if type(entries) is np.ndarray:
        return pack(entries, field, height)
    if isinstance(entries, Coordinates):
        return entries.stored(field)
    check_is_matrix(entries.shape)
    return Coordinates.of_scipy(entries).packed(field)


def batch_operand(
    a: object, q: FieldLike | None, keep_sparse: bool = False
) -> tuple[Stored, Form, tuple[int, ...] | None]:
    """A matrix and the form of results. Several matrices give a batch, and their array's shape.

    Another system's sparse matrix is stored in the way that takes less memory, or else kept sparse.
    """
    entries, form, own = surveyed = _survey(a)
    if own is None and (type(q) is int or type(q) is Field):
        field = q if isinstance(q, Field) else field_of_order(q)
        if type(entries) is np.ndarray and entries.ndim == 2:
            return pack(entries, field), form, None
    elif q is None and own is not None:
        field = own
    else:
        field, form = _settle(q, [surveyed])
    if isinstance(entries, Packed | Listed):
        return entries, form, None
    if keep_sparse and isinstance(entries, Coordinates):
        return _checked(entries, own, field, form).listed(field), form, None
    if entries.ndim <= 2:
        return _store(entries, own, field, form), form, None
    axes = entries.shape
    rows = entries.reshape((prod(axes[:-1]), axes[-1]))
    return _store(rows, own, field, form, axes[-2]), form, axes


def stored_operand(
    a: object, q: FieldLike | None, keep_sparse: bool = False
) -> tuple[Stored, Form]:
    """A dense or sparse matrix, and the form of results."""
    stored, form, axes = batch_operand(a, q, keep_sparse)
    if axes is not None:
        check_is_matrix(axes)
    return stored, form


def operand(a: object, q: FieldLike | None) -> tuple[Packed, Form]:
    """A dense matrix, and the form of results."""
    stored, form = stored_operand(a, q)
    return dense(stored), form


def _store_all(
    surveyed: Sequence[Surveyed], axes: Sequence[Axis], field: Field, form: Form
) -> tuple[list[Stored], Form]:
    matrices: list[Stored] = []
    result_form = form
    for entries, own_form, own in surveyed:
        axis = axes[len(matrices)]
        if axis is not None and isinstance(entries, np.ndarray) and entries.ndim == 1:
            if axis != "as the first":
                # A `Matrix` is never a vector.
                result_form = AsVector(own_form if form.is_packed else form)
            is_row = axis == "row" or (axis == "as the first" and matrices[0]._shape[0] == 1)
            entries = entries[None, :] if is_row else entries[:, None]
        matrices.append(_store(entries, own, field, form))
    return matrices, result_form


def _pack_all(
    surveyed: Sequence[Surveyed], axes: Sequence[Axis], field: Field, form: Form
) -> tuple[list[Packed], Form]:
    matrices, form = _store_all(surveyed, axes, field, form)
    return list(map(dense, matrices)), form


def matrices_of(
    q: FieldLike | None, values: Sequence[object], first: Axis = None, others: Axis = None
) -> tuple[list[Packed], Form]:
    """Operands over one field, for results that are matrices, and the form of those."""
    surveyed = list(map(_survey, values))
    field, form = _settle(q, surveyed)
    return _pack_all(surveyed, [first, *[others] * (len(values) - 1)], field, form)[0], form


def stored_operands(
    q: FieldLike | None, values: Sequence[object], axes: Sequence[Axis]
) -> tuple[list[Stored], Form]:
    """Matrices or vectors over one field. If there is a vector, the result is one too."""
    surveyed = list(map(_survey, values))
    field, form = _settle(q, surveyed)
    return _store_all(surveyed, axes, field, form)


class Stacked(NamedTuple):
    """Operands as batches of equally many matrices."""

    batches: list[Packed]
    shapes: list[Shape]
    """That of one matrix in each."""
    leading: tuple[int, ...]
    form: Form
    vector: Axis
    """How an operand stands that was a vector."""


def _is_stack(entries: object) -> bool:
    return getattr(entries, "ndim", 2) > 2


def _stack_all(
    surveyed: Sequence[Surveyed], axes: Sequence[Axis], field: Field, form: Form
) -> Stacked:
    shapes = [each.shape[:-2] for each, _, _ in surveyed if _is_stack(each)]
    try:
        stacked = Stacked([], [], np.broadcast_shapes(*shapes), form, None)
    except ValueError:
        cause = " and ".join(map(str, shapes))
        raise ArgumentError(f"stacks with the leading axes {cause} do not fit") from None
    for (entries, _, own), axis in zip(surveyed, axes, strict=True):
        if isinstance(entries, np.ndarray) and entries.ndim == 1 and axis is not None:
            entries = entries[None, :] if axis == "row" else entries[:, None]
            stacked = stacked._replace(vector=axis)
        if not _is_stack(entries):
            batch = dense(_store(entries, own, field, form))
            shape = batch._shape
            if stacked.leading:
                batch = repeated(batch, prod(stacked.leading))
        else:
            shape = entries.shape[-2], entries.shape[-1]
            entries = entries if isinstance(entries, np.ndarray) else as_array(entries)
            entries = np.broadcast_to(entries, stacked.leading + shape, subok=True)
            rows = entries.reshape((prod(stacked.leading) * shape[0], shape[1]))
            batch = dense(_store(rows, own, field, form, shape[0]))
        stacked.batches.append(batch)
        stacked.shapes.append(shape)
    return stacked


def stacked_operands(
    q: FieldLike | None, values: Sequence[object], axes: Sequence[Axis]
) -> Stacked:
    """Stacks over one field, whose leading axes are broadcast as in NumPy. There may be none."""
    surveyed = list(map(_survey, values))
    return _stack_all(surveyed, axes, *_settle(q, surveyed))


def pair_of(
    q: FieldLike | None, a: object, b: object, axes: Sequence[Axis]
) -> Stacked | tuple[list[Stored], Form]:
    """`stacked_operands` if one of the two is a stack, and otherwise `stored_operands`."""
    surveyed = _survey(a), _survey(b)
    field, form = _settle(q, surveyed)
    if _is_stack(surveyed[0][0]) or _is_stack(surveyed[1][0]):
        return _stack_all(surveyed, axes, field, form)
    return _store_all(surveyed, axes, field, form)


def operands(
    q: FieldLike | None, values: Sequence[object], axes: Sequence[Axis]
) -> tuple[list[Packed], Form]:
    """The same, all dense."""
    matrices, form = stored_operands(q, values, axes)
    return list(map(dense, matrices)), form


def further_operand(value: object, field: Field, form: Form, axis: Axis) -> tuple[Packed, Form]:
    """An operand for something that has a field and a form already."""
    surveyed = _survey(value)
    if surveyed[2] is not None:
        field, form = _settle(None, [(None, form, field), surveyed])
    (packed,), form = _pack_all([surveyed], [axis], field, form)
    return packed, form


def _numbers(scalars: object, surveyed: Surveyed, field: Field, form: Form, what: str) -> Array:
    numbers, _, its_field = surveyed
    if not isinstance(numbers, np.ndarray) or numbers.ndim != 1:
        raise TypeError(f"{what} cannot be {scalars!r:.60}")
    if its_field is None and (form.reads_integers or is_collection(scalars)):
        numbers = _lists.unambiguous(numbers, field)
    return vector_numbers(numbers, field, what)


def scalars_of(scalars: object, q: FieldLike | None, what: str) -> tuple[Array, Field]:
    """The element numbers of a list or a polynomial, and their field."""
    surveyed = _survey(coefficients_of(scalars))
    field, form = _settle(q, [surveyed])
    return _numbers(scalars, surveyed, field, form, what), field


def with_scalars(
    a: object, axis: Axis, scalars: object, q: FieldLike | None, what: str
) -> tuple[Packed, Array, Form]:
    """An operand, and the element numbers of a list or a polynomial."""
    surveyed = _survey(a), _survey(coefficients_of(scalars))
    field, form = _settle(q, surveyed)
    numbers = _numbers(scalars, surveyed[1], field, form, what)
    (packed,), form = _pack_all(surveyed[:1], [axis], field, form)
    return packed, numbers, form


def c_order(col_order: Order) -> tuple[bytes, int]:
    """The words of an order, and their number. The library checks that it is a permutation."""
    order = as_array(col_order)
    if order.ndim != 1 or (order.size and order.dtype.kind not in "iu"):
        raise TypeError(f"col_order must be a flat list of integers, not {col_order!r:.60}")
    if order.size and order[order.argmin()] < 0:
        raise ArgumentError(f"col_order counts the columns from 0, and has {order.min()}")
    return order.astype(np.int64, copy=False).tobytes(), len(order)
