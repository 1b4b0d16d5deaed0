"""Ctrl-C, or a request to stop, as the end of the time limit, so that a solve keeps its best plan.

Like a signal, a request is for the whole process, so it stops the solves of every thread.
"""

from __future__ import annotations

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_deferring, _pressed = threading.Event(), threading.Event()
stop_request = threading.Event()
"""While it is set, solves end as after Ctrl-C, and nothing is raised. Whoever sets it clears it."""


def deferring() -> bool:
    return _deferring.is_set()


def interrupted() -> bool:
    return _pressed.is_set() or stop_request.is_set()


@contextmanager
def deferring_interrupt(*, even_if_fatal: bool = False) -> Iterator[None]:
    """Inside, Ctrl-C makes `interrupted` true, and `KeyboardInterrupt` comes at the end.

    A second Ctrl-C acts at once. A caller's own handler is left alone. So is the system's, which ends the
    process, unless `even_if_fatal`.
    """
    before, in_main = signal.getsignal(signal.SIGINT), threading.current_thread() is threading.main_thread()
    usual = before is signal.default_int_handler or (even_if_fatal and before is signal.SIG_DFL)
    if deferring() or not (in_main and usual):
        yield
        return

    def note(*_: object) -> None:
        _pressed.set()
        signal.signal(signal.SIGINT, before)

    try:
        _deferring.set()
        signal.signal(signal.SIGINT, note)
        yield
    except Exception as error:
        if _pressed.is_set():  # A caller that goes on after an error must not lose the Ctrl-C.
            raise KeyboardInterrupt from error
        raise
    finally:
        signal.signal(signal.SIGINT, before)
        pressed = _pressed.is_set()
        _pressed.clear()
        _deferring.clear()
    if pressed:
        raise KeyboardInterrupt
