"""One time limit and one stop signal, shared by every stage of a solve."""

import math
import time


class Clock:
    """Runs from its creation. Long work polls `expired()`; any thread or signal handler may call `stop()`."""

    def __init__(self, limit: float | None = None, parent: "Clock | None" = None) -> None:
        self._started = time.perf_counter()
        self._limit = math.inf if limit is None else limit
        self._parent = parent
        self._stopped = False

    def elapsed(self) -> float:
        return time.perf_counter() - self._started

    def remaining(self) -> float:
        """Seconds left: 0 once stopped, infinite without a limit."""
        own = 0.0 if self._stopped else max(0.0, self._limit - self.elapsed())
        return min(own, self._parent.remaining()) if self._parent else own

    def expired(self) -> bool:
        return self.remaining() == 0.0

    def stop(self) -> None:
        self._stopped = True

    def stage(self, limit: float | None = None) -> "Clock":
        """A clock for one stage, which ends after `limit` seconds or with this clock."""
        return Clock(limit, self)
