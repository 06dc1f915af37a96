"""Turns Ctrl-C into a request to stop, so that no stage loses its work to a KeyboardInterrupt."""

import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager


@contextmanager
def stoppable(stop: threading.Event | None) -> Iterator[threading.Event]:
    """The caller's event, or a new one, which Ctrl-C sets unless the program handles that signal itself."""
    event = stop or threading.Event()
    in_main_thread = threading.current_thread() is threading.main_thread()
    if not in_main_thread or signal.getsignal(signal.SIGINT) is not signal.default_int_handler:
        yield event
        return
    signal.signal(signal.SIGINT, lambda number, frame: event.set())
    try:
        yield event
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
