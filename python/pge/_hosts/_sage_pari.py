"""The elements of Sage's fields that PARI implements. PARI numbers many of them in one call."""

import threading
from collections.abc import Iterator, Sequence
from functools import cache, partial
from typing import Any

_BAND = 1 << 12
"""So few elements fit on PARI's stack."""


def implements(ring: Any) -> bool:
    """Whether Sage hands a field's elements to PARI. Not if the generator is `zeta`, say."""
    if type(ring.one()).__name__ != "FiniteFieldElement_pari_ffelt" or not is_at_hand():
        return False
    try:
        ring.gen().__pari__()
    except ValueError:
        return False
    return True


def is_at_hand() -> bool:
    """Whether PARI may be called. On another thread than the main one, it would end the process."""
    return threading.current_thread() is threading.main_thread()


@cache
def _functions() -> tuple[Any, Any]:
    from sage.libs.pari import pari

    return (
        pari("(elements, p) -> apply(e -> fromdigits(Vec(e.pol), p), elements)"),
        pari("(numbers, g) -> apply(n -> subst(Pol(digits(n, g.p)), 'x, g) + 0 * g, numbers)"),
    )


def numbers(ring: Any, elements: Sequence[Any]) -> Iterator[int]:
    """The element numbers."""
    function, p = _functions()[0], ring.characteristic()
    for first in range(0, len(elements), _BAND):
        yield from map(int, function(list(elements[first : first + _BAND]), p))


def elements(ring: Any, numbers: list[int]) -> Iterator[Any]:
    """The elements with these numbers."""
    function, generator = _functions()[1], ring.gen()
    make: Any = partial(generator.__class__, ring)
    for first in range(0, len(numbers), _BAND):
        yield from map(make, function(numbers[first : first + _BAND], generator))
