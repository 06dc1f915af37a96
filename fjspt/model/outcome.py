"""What HiGHS has established about a shop, and when that proves a schedule optimal."""

from collections.abc import Callable
from dataclasses import dataclass

from fjspt.clock import Clock
from fjspt.schedules.schedule import Schedule

SUM_ERROR = 1e-11
"""The relative error that adding up a schedule's energy in floating point can cause."""

OnProgress = Callable[[float | None, float], None]
"""Takes the value of the best schedule so far, if there is one, and the bound."""


@dataclass(frozen=True, kw_only=True)
class Outcome:
    bound: float  # no schedule has a lower value
    infeasible: bool = False  # proven: there is no schedule at all
    schedule: Schedule | None = None


def meets(value: float, bound: float) -> bool:
    """Whether a schedule of this value is optimal. No gap is allowed beyond the error of floating point."""
    return value - bound <= SUM_ERROR * abs(value)


class OutOfTime(Exception):
    """The clock ran out while a model was being built."""


def keep_time(clock: Clock) -> None:
    if clock.expired():
        raise OutOfTime
