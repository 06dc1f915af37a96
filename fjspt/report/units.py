"""A shop's figures in its own terms: dates, hours and kWh if it has units, and plain numbers if not."""

import math
from collections.abc import Callable
from typing import NamedTuple

from fjspt.instances.timebase import TimeBase
from fjspt.report.wording import at_least, number, rough


class Units(NamedTuple):
    base: TimeBase = TimeBase()

    @property
    def known(self) -> bool:
        return self.base.time_unit is not None

    def length(self, time: float) -> str:
        return self.base.length(time) if self.known else number(time)

    def moment(self, time: float) -> str:
        """Without dates it is the time since 0."""
        return self.base.moment(time) if self.base.has_dates else self.length(time)

    def at(self, time: float) -> str:
        """A moment, to follow a verb such as "ends"."""
        if self.base.has_dates:
            return f"on {self.base.moment(time)}"
        return f"after {self.length(time)}" if self.known else f"at time {number(time)}"

    def amount(self, energy: float, plain: Callable[[float], str] = number) -> str:
        """An energy without its unit, as under a heading that names it."""
        return rough(self.base.hours(energy)) if self.known else plain(energy)

    def energy(self, energy: float, plain: Callable[[float], str] = number) -> str:
        return self.amount(energy, plain) + " kWh" * self.known

    def value(self, objective: str, value: float) -> str:
        return self.energy(value) if objective == "energy" else self.length(value)

    def bound(self, objective: str, bound: float, plain: Callable[[float], str] = at_least) -> str:
        """With units it is rounded down, so that it stays a lower bound."""
        if not self.known or not math.isfinite(bound):
            return plain(bound)
        if objective == "energy":
            return f"{at_least(self.base.hours(bound), 5)} kWh"
        return self.length(self._whole_seconds(bound))

    def earliest(self, bound: float, plain: Callable[[float], str] = at_least) -> str:
        """A bound on the makespan, as a moment."""
        return self.moment(self._whole_seconds(bound)) if self.known else plain(bound)

    def heading(self, what: str) -> str:
        """For an axis or a column of `TimeBase.hours`."""
        return f"{what} ({'kWh' if 'energy' in what.lower() else 'h'})" if self.known else what

    def _whole_seconds(self, time: float) -> float:
        seconds = time * self.base.unit_seconds
        return math.floor(seconds + 1e-3) / self.base.unit_seconds if seconds >= 60 else time


PLAIN = Units()
