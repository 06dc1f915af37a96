"""Ctrl-C, SIGTERM and a closed terminal: they end a command at once, unless it has a schedule to save first."""

import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Any

PATIENCE = 3.0
"""Seconds for which further signals are ignored, so that a double Ctrl-C does not lose the schedule."""

GRACE = 1.5
"""Seconds after the first signal for which plots and the report may still be drawn."""

stop = threading.Event()
"""Set by the first signal."""

_deferring = threading.Event()
_saving = threading.Event()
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
    with _raised(_deferring):
        yield stop


def saving() -> AbstractContextManager[None]:
    """Within this part of a deferred block, not even a repeated signal aborts."""
    return _raised(_saving)


@contextmanager
def _raised(flag: threading.Event) -> Iterator[None]:
    flag.set()
    try:
        yield
    finally:
        flag.clear()


def abandonable(work: Callable[[], Any], *, grace: float = 0) -> Any:
    """The result of `work`, run in a thread that is left behind `grace` seconds after a signal."""
    from concurrent.futures import Future, wait

    outcome: Future[Any] = Future()

    def run() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    def give_up_when_due() -> None:
        if stop.is_set() and time.monotonic() - _first_signal >= grace:
            raise KeyboardInterrupt

    give_up_when_due()
    threading.Thread(target=run, daemon=True).start()
    while not wait([outcome], timeout=0.05).done:
        give_up_when_due()
    return outcome.result()


def _signals() -> list[signal.Signals]:
    """Windows has SIGBREAK, for Ctrl-Break, and no SIGHUP. Under nohup, SIGHUP stays ignored."""
    optional = [getattr(signal, name) for name in ("SIGHUP", "SIGBREAK") if hasattr(signal, name)]
    return [signal.SIGINT, signal.SIGTERM, *(one for one in optional if signal.getsignal(one) is not signal.SIG_IGN)]


def _on_signal(number: int, frame: object) -> None:
    global _first_signal
    if not _first_signal:
        _first_signal = time.monotonic()
        stop.set()
        if not _deferring.is_set():
            raise KeyboardInterrupt
    elif time.monotonic() - _first_signal > PATIENCE and not _saving.is_set():
        raise KeyboardInterrupt


def _unless_interrupt(unraisable: Any) -> None:
    """Python prints an interrupt that lands in a finaliser, and carries on. `stop` has recorded it."""
    if not isinstance(unraisable.exc_value, KeyboardInterrupt):
        sys.__unraisablehook__(unraisable)
