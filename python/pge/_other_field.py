"""The same matrix over an extension field or a subfield."""

from typing import Any, Unpack

from ._field import FieldLike
from ._forms import Form
from ._library import lib
from ._matrix import Matrix
from ._operands import field_and_form, operand
from ._options import Options, c_options
from ._packed import made


def form_over(old: Form, of_new_field: Form) -> Form:
    """The form of results over a new field. Another system's is tied to its field."""
    if of_new_field.is_host:
        return of_new_field
    return Matrix._form if old.is_host else old


def over(
    a: object, new_field: FieldLike, q: FieldLike | None = None, **options: Unpack[Options]
) -> Any:
    """A over an extension of its field q, or over a subfield that holds all its entries.

    With Conway's polynomials, elements correspond as in GAP and Sage. Otherwise x of the smaller
    field is the root of its polynomial that has the least number in the larger.
    """
    (matrix, form), (field, new_form) = operand(a, q), field_and_form(new_field)
    with c_options(options) as o:
        result = made(field, matrix._shape, lib.pge_over, matrix._handle, field._handle, o)
    return form_over(form, new_form).matrix(result)
