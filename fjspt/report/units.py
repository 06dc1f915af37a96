"""A shop's figures in its own terms: dates, hours and kWh if it has units, and plain numbers if not."""

import math
import re
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from fjspt.instances.timebase import TimeBase
from fjspt.report.wording import at_least, incomplete, number, percent
from fjspt.schedules.result import Result, relative_gap

if TYPE_CHECKING:
    from fjspt.validate.findings import Audit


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

    def until(self, makespan: float) -> str:
        """What a makespan is, to follow its length."""
        return "until the last job ends" + f" {self.at(makespan)}" * self.base.has_dates

    def replanned(self, now: float) -> str:
        return f"It was planned again {self.at(now)}. What had started by then is kept, and counts in every figure."

    def history(self, now: float) -> str:
        past = "What started before then is history: it counts in every figure, but is not judged against the rules."
        return f"It was planned again {self.at(now)}. {past}"

    def without_energy(self, makespan: float | None) -> str:
        ends = "" if makespan is None else f"It ends {self.at(makespan)}. "
        return f"{ends}Its energy cannot be worked out, since it does not give {incomplete(makespan is not None)}."

    def amount(self, energy: float, plain: Callable[[float], str] = number) -> str:
        """An energy without its unit, as under a heading that names it."""
        return kilowatt_hours(self.base.hours(energy)) if self.known else plain(energy)

    def energy(self, energy: float, plain: Callable[[float], str] = number) -> str:
        return self.amount(energy, plain) + " kWh" * self.known

    def cost(self, cost: float, plain: Callable[[float], str] = number) -> str:
        return money(cost) if self.known else plain(cost)

    def power(self, power: float) -> str:
        return f"{kilowatt_hours(power)} kW" if self.known else number(power)

    def peak(self, power: float, start: float, end: float) -> str:
        return f"{self.power(power)}, {self.at(start)} for {self.length(end - start)}"

    def value(self, objective: str, value: float, plain: Callable[[float], str] = number) -> str:
        return {"energy": self.energy, "cost": self.cost}.get(objective, self.length)(value, plain)

    def per_hour(self, bill: str, price: float) -> float:
        """A trade-off's price in kWh or money for each hour, if the shop has units."""
        return self.on_axis(bill, price) / self.base.hours(1.0)

    def on_axis(self, objective: str, value: float) -> float:
        """In the unit that `heading` names."""
        return value if objective == "cost" else self.base.hours(value)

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
        return money(bound, down=True) if objective == "cost" else self.length(self._rounded_down(bound))

    def gap(self, objective: str, value: float, bound: float) -> str:
        """Rounded up. Where the bound is below 0 a share would mislead, so it is an amount."""
        if bound >= 0 or value <= bound:
            return percent(relative_gap(value, bound) or 0.0, up=True)
        return self.bound(objective, bound - value).removeprefix("-")

    def savable(self, objective: str, value: float, bound: float, whose: str = "its") -> str:
        gap = self.gap(objective, value, bound)
        return f"at most {gap} of {whose} {objective}" if gap.endswith("%") else f"at most {gap} in {objective}"

    def earliest(self, bound: float, plain: Callable[[float], str] = at_least) -> str:
        """A bound on the makespan, as a moment."""
        return self.moment(self._rounded_down(bound)) if self.known else plain(bound)

    def heading(self, what: str) -> str:
        """For an axis or a column of `on_axis`."""
        return f"{what} ({'kWh' if 'energy' in what.lower() else 'h'})" if self.known and what != "Cost" else what

    def _rounded_down(self, time: float) -> float:
        seconds = time * self.base.unit_seconds
        step = 60 if seconds >= 3600 else 1
        return (seconds + 1e-3) // step * step / self.base.unit_seconds if seconds >= 60 else time


def bill_in(plan: "Result | Audit") -> tuple[str, float]:
    """Of a plan that has its figures: the cost, or without a tariff the energy, and which that is."""
    assert plan.energy
    return ("energy", plan.energy.total) if plan.cost is None else ("cost", plan.cost)


def money(amount: float, *, down: bool = False) -> str:
    """To the cent, and to three significant digits below 1."""
    decimals = 2 if abs(amount) >= 1 or abs(amount) < 1e-9 else min(6, 2 - math.floor(math.log10(abs(amount))))
    text = f"{math.floor(amount * 10**decimals + (1e-6 if down else 0.5)) / 10**decimals:z,.{decimals}f}"
    return re.sub(r"(?<=\.\d\d)(\d*?)0+$", r"\1", text)


def kilowatt_hours(amount: float, *, down: bool = False) -> str:
    """To a tenth, and to three significant digits below 10."""
    scale = 10 ** (1 if abs(amount) >= 10 or not amount else min(6, 2 - math.floor(math.log10(abs(amount)))))
    return number(math.floor(amount * scale + (1e-6 if down else 0.5)) / scale)
