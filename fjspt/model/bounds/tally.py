"""The best value and bound of a running solve, in the shop's terms, passed on whenever they improve."""

import math

from fjspt.model.bounds.grid import round_up
from fjspt.model.outcome import OnProgress, meets

_PRECISION = 1e-9
_COARSE = 1e-6
_RARE_ERROR = 100  # times the usual one: HiGHS's tolerances can add up, and rounding would make a whole step of that


class Tally:
    """`step` is the grid of the optimum, and `value` that of the best known schedule."""

    def __init__(self, step: float, value: float | None, bound: float, on_progress: OnProgress | None) -> None:
        self.step = step
        self.value = value
        self.bound = bound if value is None else min(bound, value)
        self._on_progress = on_progress

    def offer_bound(self, bound: float, error: float) -> bool:
        """Takes a bound on the schedules that beat the best known one, which may be too high by `error`.

        Tells whether that schedule is now proven optimal.
        """
        if math.isfinite(bound):
            proven = round_up(bound, self.step, self._margin(error))
            if self.value is not None and (proven >= self.value or self._is_as_good(self.value, bound, error)):
                proven = self.value
            if proven > self.bound:
                self.bound = proven
                self._report()
        return self.is_met()

    def is_met(self) -> bool:
        return self.value is not None and meets(self.value, self.bound)

    def offer_value(self, value: float) -> bool:
        """Takes the value of a schedule, and tells whether it is the best so far."""
        if self.value is not None and value >= self.value:
            return False
        self.value, self.bound = value, min(self.bound, value)
        self._report()
        return True

    def below(self, value: float) -> float:
        """A cutoff that keeps every optimum below `value`: nearly a step less, where the grid is coarse enough."""
        return round_up(value, self.step) - 0.99 * self.step if self.step > _COARSE * abs(value) else value

    def gap_to_close(self, error: float) -> float:
        """How far below a schedule's value the bound may stay, and still prove it by rounding up."""
        return max(0.0, 0.99 * self.step - self._margin(error) - 2 * error)

    def _margin(self, error: float) -> float:
        """How far a bound must pass a point of the grid to rule it out."""
        return max(error, min(_RARE_ERROR * error, self.step / 2))

    def _is_as_good(self, value: float, bound: float, error: float) -> bool:
        """Without a grid as coarse as the solver's error, values that agree to its precision count as equal."""
        precision = _PRECISION * abs(value)
        return self.step < 4 * error and value - bound <= precision and error <= 100 * precision

    def _report(self) -> None:
        if self._on_progress:
            self._on_progress(self.value, self.bound)
