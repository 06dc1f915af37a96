"""One time limit and one stop signal, shared by every stage of a solve."""

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager


class _Time:
    """The time that a clock shares with its stages. It leaves out their pauses."""

    def __init__(self) -> None:
        self.lock = threading.RLock()
        self.left_out = 0.0

    def now(self) -> float:
        with self.lock:
            return time.perf_counter() - self.left_out


class Clock:
    """Runs from its creation. Long work polls `expired()`; any thread or signal handler may call `stop()`."""

    def __init__(
        self, limit: float | None = None, parent: "Clock | None" = None, stop_when: Callable[[], bool] = lambda: False
    ) -> None:
        self._time: _Time = parent._time if parent else _Time()
        self._started = self._time.now()
        self._limit = math.inf if limit is None else limit
        self._parent = parent
        self._stop_when = stop_when
        self._stopped = False

    def elapsed(self) -> float:
        return self._time.now() - self._started

    def remaining(self) -> float:
        """Seconds left: 0 once stopped, infinite without a limit."""
        own = 0.0 if self.stopped() else max(0.0, self._limit - self.elapsed())
        return min(own, self._parent.remaining()) if self._parent else own

    def fraction_spent(self) -> float:
        elapsed = self.elapsed()
        return elapsed / max(elapsed + self.remaining(), 1e-9)

    def expired(self) -> bool:
        return self.remaining() == 0.0

    def stop(self) -> None:
        self._stopped = True

    def stopped(self) -> bool:
        """Whether this clock was told to stop, by `stop()` or by `stop_when`."""
        return self._stopped or self._stop_when()

    def stage(self, limit: float | None = None) -> "Clock":
        """A clock for one stage, which ends after `limit` seconds or with this clock."""
        return Clock(limit, self)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The block's time counts on no related clock. Other threads gain nothing: they wait when they next poll."""
        with self._time.lock:
            began = time.perf_counter()
            try:
                yield
            finally:
                self._time.left_out += time.perf_counter() - began
