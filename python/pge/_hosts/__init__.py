"""The systems whose matrices know their field: galois, Sage, python-flint and SymPy.

Each has a module here with `COLLECTIONS`, and with the last four functions below. Those with
sparse matrices have `coordinates_of` too. A module is imported when a value of its system is
first met, so pge itself never loads one.
"""

import importlib
from functools import lru_cache
from typing import Any

import numpy as np

from .._sparse import Coordinates
from ._host import Host as Host

_MODULES = {"galois": "._galois", "sage": "._sage", "flint": "._flint", "sympy": "._sympy"}


@lru_cache(maxsize=256)
def _module_for(kind: Any) -> Any:
    for base in kind.__mro__:
        name = _MODULES.get(str(base.__module__).partition(".")[0])
        if name is not None:
            return importlib.import_module(name, __name__)
    return None


def is_host_type(kind: Any) -> bool:
    """Whether a type comes from one of the systems."""
    return _module_for(kind) is not None


def is_collection(value: Any) -> bool:
    """Whether this is a system's matrix, vector or polynomial, of a type that may hold integers."""
    module = _module_for(value.__class__)
    return module is not None and isinstance(value, module.COLLECTIONS)


def coordinates_of(value: Any) -> Coordinates | None:
    """The entries of a sparse matrix over another ring than a finite field."""
    function = getattr(_module_for(value.__class__), "coordinates_of", None)
    return None if function is None else function(value)


def host_of(value: Any) -> Host | None:
    """The host of a matrix, a vector or an element over a finite field."""
    module = _module_for(value.__class__)
    return None if module is None else module.host_of(value)


def host_of_field(q: Any) -> Host | None:
    """The host of a finite field."""
    module = _module_for(q.__class__)
    return None if module is None else module.host_of_field(q)


def entries_of(value: Any) -> object:
    """A matrix or vector over another ring, as an array of its entries. All else is unchanged."""
    module = _module_for(value.__class__)
    found = None if module is None else module.entries_of(value)
    if found is None:
        return value
    entries, shape = found
    return np.fromiter(entries, object, len(entries)).reshape(shape)


def coefficients_of(value: Any) -> object:
    """The coefficients of a system's polynomial, the constant one first. All else is unchanged."""
    if isinstance(value, np.poly1d):
        return value.coeffs[::-1]
    module = _module_for(value.__class__)
    return value if module is None else module.coefficients_of(value)
