"""The price of finishing sooner: schedules of which none is both faster and more frugal than another."""

from dataclasses import dataclass
from itertools import pairwise

from fjspt.schedules.result import Result


@dataclass(frozen=True, kw_only=True)
class Tradeoff:
    """`points` run from the fastest to the most frugal. Each one's bound is for schedules that end no later than it.

    Their objective is the cost if the shop has a tariff, and else the energy.
    """

    points: tuple[Result, ...]
    makespan_bound: float
    seconds: float
    interrupted: bool = False
    # Without points: the result that says why.
    failure: Result | None = None

    @property
    def prices(self) -> tuple[float, ...]:
        """For each point but the last: the energy or cost that it pays for each unit of time gained on the next."""
        figures = [(p.makespan, p.value) for p in self.points if p.value is not None and p.makespan is not None]
        return tuple((dear - cheap) / (late - soon) for (soon, dear), (late, cheap) in pairwise(figures))
