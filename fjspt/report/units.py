"""A shop's figures in its own terms: dates, hours and kWh if it has units, and plain numbers if not."""

import math
from collections.abc import Callable
from typing import NamedTuple

from fjspt.instances.timebase import TimeBase
from fjspt.report.wording import at_least, number, percent
from fjspt.schedules.result import relative_gap


class Units(NamedTuple):
    base: TimeBase

    @property
    def known(self) -> bool:
        return self.base.time_unit is not None

    @property
    def end_heading(self) -> str:
        """For makespans that are shown as moments."""
        return "Ends" if self.base.has_dates else "Makespan"

    def length(self, time: float, plain: Callable[[float], str] = number) -> str:
        return self.base.length(float(time)) if self.known else plain(time)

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
        return kilowatt_hours(self.base.hours(energy)) if self.known else plain(energy)

    def energy(self, energy: float, plain: Callable[[float], str] = number) -> str:
        return self.amount(energy, plain) + " kWh" * self.known

    def value(self, objective: str, value: float, plain: Callable[[float], str] = number) -> str:
        return self.energy(value, plain) if objective == "energy" else self.length(value, plain)

    def bound(
        self, objective: str, bound: float, plain: Callable[[float], str] = at_least, value: float | None = None
    ) -> str:
        """With units it is rounded down, so that it stays a lower bound, unless it meets the `value`."""
        if not self.known or not math.isfinite(bound):
            return plain(bound)
        if value is not None and math.isclose(bound, value, rel_tol=1e-7):
            return self.value(objective, value)
        if objective == "energy":
            return f"{kilowatt_hours(self.base.hours(bound), down=True)} kWh"
        return self.length(self._rounded_down(bound))

    def earliest(self, bound: float, plain: Callable[[float], str] = at_least) -> str:
        """A bound on the makespan, as a moment."""
        return self.moment(self._rounded_down(bound)) if self.known else plain(bound)

    def second_bound(self, objective: str, energy: float, bound: float) -> str:
        """What is proven of the energy, among the schedules with the best makespan or tardiness."""
        gap = relative_gap(energy, bound) or 0.0
        rest = f"at most {percent(gap, up=True)}" if gap > 1e-7 else "none"
        return (
            f"{self.bound('energy', bound, value=energy)} at this {objective}, so {rest} of the energy could be saved"
        )

    def heading(self, what: str) -> str:
        """For an axis or a column of `TimeBase.hours`."""
        return f"{what} ({'kWh' if 'energy' in what.lower() else 'h'})" if self.known else what

    def _rounded_down(self, time: float) -> float:
        seconds = time * self.base.unit_seconds
        step = 60 if seconds >= 3600 else 1
        return (seconds + 1e-3) // step * step / self.base.unit_seconds if seconds >= 60 else time


def kilowatt_hours(amount: float, *, down: bool = False) -> str:
    """To a tenth, and to three significant digits below 10."""
    scale = 10 ** (1 if abs(amount) >= 10 or not amount else min(6, 2 - math.floor(math.log10(abs(amount)))))
    return number(math.floor(amount * scale + (1e-6 if down else 0.5)) / scale)
