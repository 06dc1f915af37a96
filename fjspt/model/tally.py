"""The best value and bound of a running solve, in the shop's terms, passed on whenever they improve."""

import math

from fjspt.model.grid import round_up
from fjspt.model.outcome import OnProgress


class Tally:
    """`step` is the grid of the optimum, and `value` that of the best known schedule."""

    def __init__(self, step: float, value: float | None, bound: float, on_progress: OnProgress | None) -> None:
        self.step = step
        self.value = value
        self.bound = bound if value is None else min(bound, value)
        self._on_progress = on_progress

    def offer_bound(self, bound: float, error: float) -> None:
        """Takes a bound on the schedules that beat the best known one, which may be too high by `error`."""
        if not math.isfinite(bound):
            return
        proven = round_up(bound, self.step, error)
        # A solver cannot tell apart values that differ by no more than its own error.
        if self.value is not None and (proven >= self.value or bound >= self.value - error):
            proven = self.value
        if proven > self.bound:
            self.bound = proven
            self._report()

    def offer_value(self, value: float) -> bool:
        """Takes the value of a schedule, and tells whether it is the best so far."""
        if self.value is not None and value >= self.value:
            return False
        self.value, self.bound = value, min(self.bound, value)
        self._report()
        return True

    def gap_to_close(self, error: float) -> float:
        """How far below a schedule's value the bound may stay, and still prove it by rounding up."""
        return max(0.0, 0.99 * self.step - 3 * error)

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.value, self.bound)
