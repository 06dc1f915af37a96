"""Ctrl-C, SIGTERM and a closed terminal: they end a command at once, unless it has a schedule to save first."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

PATIENCE = 3.0
"""Seconds for which further signals are ignored, so that a double Ctrl-C does not lose the schedule."""

stop = threading.Event()
"""Set by the first signal."""

_deferring = threading.Event()
_first_signal = 0.0


def install() -> None:
    for number in _signals():
        signal.signal(number, _on_signal)
    sys.unraisablehook = _unless_interrupt


def ignore() -> None:
    """For the end of the process, when nothing is left to interrupt."""
    for number in _signals():
        signal.signal(number, signal.SIG_IGN)


@contextmanager
def deferred() -> Iterator[threading.Event]:
    """Within this block a signal only sets the event, which the solver watches."""
    _deferring.set()
    try:
        yield stop
    finally:
        _deferring.clear()


def abandonable(work: Callable[[], Any]) -> Any:
    """The result of `work`, run in a thread so that a signal need not wait for compiled code to return."""
    from concurrent.futures import Future, wait

    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], timeout=0.1).done:
        if stop.is_set():
            raise KeyboardInterrupt
    return outcome.result()


def _signals() -> list[signal.Signals]:
    hang_up = getattr(signal, "SIGHUP", None)
    under_nohup = hang_up is None or signal.getsignal(hang_up) is signal.SIG_IGN
    return [signal.SIGINT, signal.SIGTERM] + ([] if under_nohup else [signal.SIGHUP])


def _on_signal(number: int, frame: object) -> None:
    global _first_signal
    if not _first_signal:
        _first_signal = time.monotonic()
        stop.set()
        if not _deferring.is_set():
            raise KeyboardInterrupt
    elif time.monotonic() - _first_signal > PATIENCE:
        raise KeyboardInterrupt


def _unless_interrupt(unraisable: Any) -> None:
    """Python prints an interrupt that lands in a finaliser, and carries on. `stop` has recorded it."""
    if not isinstance(unraisable.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(unraisable)
