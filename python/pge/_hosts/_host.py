"""What the hosts have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterable
from typing import Any

import numpy as np

from .._arrays import Array, to_numbers
from .._field import Field
from .._forms import Form, nested, split
from .._packed import Packed
from .._sparse import Coordinates


class Host(Form, ABC):
    """One kind of matrix of another system, over one of its fields."""

    is_host = True

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field

    @abstractmethod
    def contents(self, value: Any) -> Packed | Coordinates | Array | int:
        """A copy of a matrix, or the element numbers of an array, a vector or an element."""

    def own_polynomial(self, numbers: Array) -> Any:
        """The system's polynomial with these coefficients, the constant one first."""
        return self.polynomial(numbers, self.field)

    def each_element(self, numbers: list[int]) -> Iterable[Any]:
        """The element of each number."""
        return map(self.element, numbers)

    def element_list(self, numbers: Array) -> list[Any]:
        """The elements with these numbers, in one flat list. Equal ones may be one object."""
        numbers = numbers.reshape(-1)
        if len(numbers) < 2 * self.field.order:
            return list(self.each_element(numbers.tolist()))
        table = np.fromiter(self.each_element(list(range(self.field.order))), object)
        elements: list[Any] = table[numbers].tolist()
        return elements

    def elements(self, numbers: Array, field: Field) -> Any:
        return nested(self.element_list(numbers), numbers.shape)

    def vector(self, packed: Packed) -> Any:
        return self.elements(to_numbers(packed).ravel(), self.field)

    def matrices(self, batch: Packed, axes: tuple[int, ...]) -> Any:
        return split(batch, axes, self.matrix)
