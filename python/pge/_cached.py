"""Attributes that are built when they are first asked for."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from functools import cached_property
else:

    class cached_property:
        """That of functools, which in Python 3.11 takes one lock for all objects of a class.

        Threads would wait for each other to build unrelated matrices, and tiny calls notice it.
        """

        def __init__(self, build: Callable[[Any], Any]) -> None:
            self._build, self.__doc__ = build, build.__doc__

        def __get__(self, owner: Any, kind: type | None = None) -> Any:
            if owner is None:
                return self
            return owner.__dict__.setdefault(self._build.__name__, self._build(owner))


__all__ = ["cached_property"]
