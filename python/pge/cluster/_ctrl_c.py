"""Ctrl-C that Python would drop."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

REPEAT_SECONDS = 0.05


@contextmanager
def repeated_if_dropped() -> Iterator[None]:
    """Sends Ctrl-C again whenever Python drops its exception.

    Python does so in finalizers and in callbacks of the garbage collector. Dask has both, and a
    Ctrl-C during a collection always ends up in its callback.
    """
    main = threading.current_thread()
    if main is not threading.main_thread():
        yield
        return
    report = sys.unraisablehook

    def repeat(dropped: "sys.UnraisableHookArgs") -> None:
        if dropped.exc_type is KeyboardInterrupt:
            # A signal that was sent at once would be dropped in this function.
            threading.Timer(
                REPEAT_SECONDS, signal.pthread_kill, [main.ident, signal.SIGINT]
            ).start()
        else:
            report(dropped)

    sys.unraisablehook = repeat
    try:
        yield
    finally:
        sys.unraisablehook = report
