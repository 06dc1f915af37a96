"""tradeoff(): the two ends of the frontier between makespan and cost or energy, then its widest stretches."""

import math
import threading
from collections.abc import Callable
from dataclasses import replace
from itertools import pairwise

from fjspt.clock import Clock
from fjspt.errors import InputError
from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.limits import MAX_MAGNITUDE, TOLERANCE
from fjspt.model.bounds.grid import value_step
from fjspt.model.bounds.quick import quick_bound
from fjspt.model.outcome import meets
from fjspt.schedules.result import Objective, Progress, Result
from fjspt.schedules.tradeoff import Tradeoff
from fjspt.solver.interrupts import stoppable
from fjspt.solver.methods import prepare
from fjspt.solver.options import Options, whole
from fjspt.solver.prover import load_model
from fjspt.solver.solving import check_options, solve_checked
from fjspt.solver.vetting import bill_in

DEFAULT_SECONDS = 30.0
MOST_POINTS = 100
TRIES_PER_POINT = 4
SHORTEST_SOLVE = 0.02


def tradeoff(
    shop: Instance,
    *,
    points: int = 6,
    time_limit: float | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
) -> Tradeoff:
    """Up to `points` schedules from the fastest to the most frugal, all within `time_limit` (30 s by default).

    Each point is a solve for the cost, or without a tariff for the energy, under a shop deadline, which its `rules`
    record. `progress` follows the solve in hand, on the clock of the whole.
    """
    wanted = whole(points, "points", 2, MOST_POINTS)
    limit = DEFAULT_SECONDS if time_limit is None else time_limit
    bill = bill_of(shop) if isinstance(shop, Instance) else None
    options = check_options(shop, objective=bill, time_limit=limit, seed=seed, threads=threads)
    for objective in ("makespan", options.objective):
        prepare(options.method, objective, [shop])
    load_model()
    with stoppable(stop) as event:
        return _Frontier(shop, options, progress, event).trace(wanted)


class _Frontier:
    def __init__(
        self, shop: Instance, options: Options, progress: Callable[[Progress], None] | None, stop: threading.Event
    ) -> None:
        self.shop, self.options, self.progress, self.stop = shop, options, progress, stop
        self.bill, self.latest = options.objective, math.inf if shop.deadline is None else shop.deadline
        self.clock = Clock(options.time_limit, stop_when=stop.is_set)
        self.found: list[Result] = []
        self.bounds: list[tuple[float, float]] = []  # each deadline tried, and the bound on the bill under it

    def trace(self, wanted: int) -> Tradeoff:
        # The ends are the hardest to find and matter most, so each gets a share and a half.
        frugal = self._solve(self.bill, None, 1.5 / (wanted + 2))
        self.found += [frugal] if frugal.schedule else []
        fastest = frugal
        if frugal.status != "infeasible" and not self.clock.expired():
            fastest = self._solve("makespan", None, 1.5 / (wanted + 0.5) if frugal.schedule else 0.6)
        if fastest.objective == "makespan" and fastest.makespan is not None:
            # Its makespan bound says nothing of the bill, but the bound for the whole shop holds for it too.
            self.found.append(self._for_bill(fastest, frugal.lower_bound))
            self._probe(fastest.makespan, 1 / (wanted - 1))
            if frugal.schedule is None:
                self._probe(None, 1 / (wanted - 1))
        for _ in range(TRIES_PER_POINT * wanted):
            missing = wanted - len(self._points())
            deadline = self._widest_stretch()
            if missing <= 0 or deadline is None or self.clock.remaining() < SHORTEST_SOLVE:
                break
            self._probe(deadline, 1 / (missing + 0.5))
        points = self._bounded(self._points())
        return Tradeoff(
            points=tuple(points),
            makespan_bound=fastest.lower_bound
            if fastest.objective == "makespan"
            else quick_bound(self.shop, "makespan"),
            seconds=self.clock.elapsed(),
            interrupted=self.stop.is_set(),
            failure=None if points else fastest,
        )

    def _probe(self, deadline: float | None, share: float) -> None:
        if not self.clock.expired():
            result = self._solve(self.bill, deadline, share)
            self.found += [result] if result.schedule else []

    def _solve(self, objective: Objective, deadline: float | None, share: float) -> Result:
        """Starts from the most frugal schedule so far that ends in time."""
        if deadline is not None and deadline > MAX_MAGNITUDE:
            raise InputError(
                f"a trade-off needs makespans of at most {MAX_MAGNITUDE:g}; give the times in a larger unit"
            )
        shop = self.shop if deadline is None else replace(self.shop, deadline=min(deadline, self.latest))
        in_time = [p.schedule for p in self._points() if deadline is None or _makespan(p) <= deadline + TOLERANCE]
        seconds = max(share * self.clock.remaining(), 1e-3)
        options = replace(
            self.options, objective=objective, time_limit=seconds, start_from=in_time[-1] if in_time else None
        )
        began = self.clock.elapsed()

        def on_one_clock(now: Progress) -> None:
            if self.progress:
                self.progress(now._replace(seconds=began + now.seconds))

        result = solve_checked(shop, options, on_one_clock, self.stop)
        if objective == self.bill:
            self.bounds.append((math.inf if deadline is None else deadline, result.lower_bound))
        return replace(result, start_value=None, options={**result.options, "start_from": False})

    def _points(self) -> list[Result]:
        """The schedules found that no other beats, by rising makespan. Of equals, the one with the best bound."""
        points: list[Result] = []
        for result in sorted(self.found, key=lambda r: (_makespan(r), -r.lower_bound)):
            if not points or not meets(bill_in(points[-1]), bill_in(result)):
                if points and _makespan(result) - _makespan(points[-1]) <= TOLERANCE:
                    points.pop()
                points.append(result)
        return points

    def _bounded(self, points: list[Result]) -> list[Result]:
        """A bound for the schedules that end by some time also holds for those that end sooner."""
        return [
            self._for_bill(
                point, max(bound for deadline, bound in self.bounds if _makespan(point) <= deadline + TOLERANCE)
            )
            for point in points
        ]

    def _widest_stretch(self) -> float | None:
        """A deadline in the middle of the widest range of makespans, between two points, that is still untried."""
        step = value_step(self.shop, "makespan")
        stretches = []
        for sooner, later in pairwise(map(_makespan, self._points())):
            low = max([sooner, *(deadline for deadline, _ in self.bounds if deadline < later)])
            if later - low > max(1.5 * step, 1e-4 * later):
                stretches.append((later - low, (low + later) / 2))
        if not stretches:
            return None
        width, middle = max(stretches)
        on_grid = step * math.floor(middle / step + 1e-6) if step else middle
        # A point that waits for a price can lie off the grid, so rounding down may leave the stretch.
        return on_grid if on_grid > middle - width / 2 else middle

    def _for_bill(self, result: Result, bound: float) -> Result:
        """The result as one for the objective cost or energy, with this bound."""
        optimal = meets(bill_in(result), bound)
        return replace(
            result,
            objective=self.bill,
            energy_bound=None,
            cost_bound=None,
            status="optimal" if optimal else "feasible",
            lower_bound=bill_in(result) if optimal else bound,
            trace=result.trace if result.objective == self.bill else (),
        )


def _makespan(result: Result) -> float:
    assert result.makespan is not None
    return result.makespan
