"""The best value and the best bound of a running solve, which the search and the prover both write to."""

import math
import threading
from collections.abc import Callable

from fjspt.clock import Clock
from fjspt.model.outcome import meets
from fjspt.schedules.result import Progress

TICK_SECONDS = 0.1


class Scoreboard:
    """Any thread may `post`. Only the caller's thread may `tick`, which is where the user's callback runs."""

    def __init__(self, clock: Clock, bound: float, progress: Callable[[Progress], None] | None) -> None:
        self.best: float | None = None
        self.bound = bound
        self.evaluations = 0
        self.infeasible = False  # proven
        self.trace: list[Progress] = []
        self._clock, self._progress = clock, progress
        self._lock = threading.Lock()
        self._shown = Progress(-TICK_SECONDS, 0, None, bound)

    def post(self, best: float | None = None, bound: float = -math.inf) -> None:
        with self._lock:
            # A difference that rounding explains is no news.
            better = best is not None and (self.best is None or not meets(self.best, best))
            if better or bound > self.bound:
                self.best, self.bound = best if better else self.best, max(self.bound, bound)
                self.trace.append(self.now())

    def report(self, evaluations: int, best: float | None) -> None:
        self.evaluations = evaluations
        self.post(best)
        self.tick()

    def tick(self) -> None:
        """Tells the user of any news, and otherwise that time has passed."""
        if self._progress:
            now, last = self.now(), self._shown
            if (now.best, now.bound) != (last.best, last.bound) or now.seconds >= last.seconds + TICK_SECONDS:
                self._shown = now
                self._progress(now)

    def withdraw(self, bound: float) -> None:
        """Lowers the bound to one that still stands."""
        with self._lock:
            self.bound = min(self.bound, bound)

    def suffices(self, value: float) -> bool:
        return meets(value, self.bound)

    def is_settled(self) -> bool:
        return self.infeasible or (self.best is not None and meets(self.best, self.bound))

    def now(self) -> Progress:
        bound = self.bound if self.best is None else min(self.bound, self.best)
        return Progress(self._clock.elapsed(), self.evaluations, self.best, bound)
