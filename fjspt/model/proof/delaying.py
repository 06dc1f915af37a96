"""The timing of one plan under restarts or prices, where any delay can lower the bill.

The bill is linear in the starts as long as each keeps its slot, each phase its period, and each stretch its way.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from pyomo.core import value

from fjspt.instances.flat import flat_power
from fjspt.limits import TOLERANCE
from fjspt.model.bounds.cuts.phases import add_phase_cuts
from fjspt.model.bounds.grid import start_step
from fjspt.model.bounds.horizon import proven_horizon
from fjspt.model.formulation import bill, last_job, periods, stretches, ticks
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.rules import calendar, outset
from fjspt.model.formulation.scope import Choice
from fjspt.model.highs.programme import AS_STATED, Programme
from fjspt.model.outcome import meets
from fjspt.model.proof.meter import Meter
from fjspt.model.proof.plan import Plan
from fjspt.model.proof.retiming import PlanModel, Timing

_LEAK = 3e-6  # of the horizon: by so much a large L can let HiGHS's times be off
_NOISE = 1e-11  # and by so much those of a linear programme
_PARTS = 9_000_000  # tidy times are multiples of 1 / _PARTS: six decimals, and seconds given in hours
_SAME = 1e-9  # bills that differ by this share count as equal
_MOST_POLISHED = 500  # operations
_MOST_SEARCHED = 100  # operations, and periods and spans in their windows
_MOST_NODES = 300


class DelayModel(PlanModel):
    """With prices it reaches to the shop's deadline. Each object serves for one of its three methods."""

    def __init__(self, plan: Plan, given: Timing, horizon: float | None = None) -> None:
        shop = plan.scope.shop
        super().__init__(plan, given, shop.deadline if shop.tariff else horizon)

    def put_given(self, departures: Mapping[int, float]) -> None:
        super().put_given(departures)
        m, meter = self.m, self.plan.meter(self._given)
        self._hold(meter)
        for key, length in meter.lengths.items():
            m.waits[key].set_value(0.0 if key in meter.switched_off else length, skip_validation=True)
        for key, moment in m.placed.items():
            periods.put(m, moment, meter.moments[key])

    def polished(self, leak: float) -> Iterator[Timing]:
        """The earliest of the best timings in which the bill is linear as it is at the given one, but for `leak`."""
        m, given = self.m, self._given
        self._take_slots(given)
        outset.fix_sides(m, self.scope, given)
        self._hold(self.plan.meter(given, leak))
        self._add_rows()
        last = max(self.plan.choices, key=lambda c: c.end(given[c.step.index]))
        is_past = last.end(given[last.step.index]) < self.scope.last_end
        for job, variable in m.last.items():
            variable.fix(float(job == (last_job.PAST if is_past else last.key[0])))
        if self._programme().solve_lowest(self._clock, m.B.values()):
            yield from _mended(self.plan, m, 0.0)

    def searched(self, latest: Timing, tick: float) -> tuple[Timing | None, float]:
        """Lets HiGHS choose the slots, periods and ways too, or else ticks. The given starts must be the earliest.

        Also gives the bill up to which a timing is proven best.
        """
        m, scope, plan, clock = self.m, self.scope, self.plan, self._clock
        for c, first, last in zip(plan.choices, self._given, latest, strict=True):
            c.earliest, c.latest = m.B[c.step.key].bounds = first, max(first, last)
            if c.step in m.in_calendar:
                m.Bo[c.step.key].bounds = c.step.open_window
        if tick:
            self._admit(self._given)
            ticks.add_paths(m, scope, clock, tick, in_order=True)
        else:
            bill.add_figures(m, scope, stretches.possible(scope, in_order=True), {})
            self._add_rows()
            add_phase_cuts(m, scope, clock)
        calendar.add_slots(m, scope, clock, calendar.possible(scope, clock))
        programme = self._programme()
        if tick:
            answer = programme.branch(clock, m.last, _MOST_NODES, lambda: None, programme.error)
        else:
            answer = programme.solve(clock, mip_max_nodes=_MOST_NODES, **AS_STATED)
        enough = answer.bound + 100 * programme.error if answer.status == "solved" else -math.inf
        return None if answer.value is None else rebuilt(plan, m), enough

    def _hold(self, meter: Meter) -> None:
        bill.add_figures(self.m, self.scope, stretches.possible(self.scope), meter.moments)
        for key, variable in self.m.O.items():
            variable.fix(float(key in meter.switched_off))

    def _add_rows(self) -> None:
        m, stations = self.m, stretches.stations(self.scope)
        self._admit(self._given)
        bill.add_rows(
            m, self.scope, self._clock, (stretches.Pair(*two) for k in stations for two in pairwise(k.choices))
        )
        firsts = {k.choices[0].key for k in stations if k.choices}
        for key, variable in m.leads.items():
            variable.fix(float(key in firsts))

    def _programme(self) -> Programme:
        plan, mean_rate = self.plan, float(abs(flat_power(self.scope.shop).rates).mean())
        return Programme(
            self.m, self._clock, horizon=self.scope.horizon, magnitude=mean_rate * plan.energy(self._given)
        )


def best_of(plan: Plan, timings: Iterable[Timing | None]) -> Timing | None:
    """Of those that are in time, the one with the least bill. In a tie it is the one that ends first."""

    def rank(starts: Timing) -> tuple[float, float, float]:
        return float(f"{plan.value(starts, plan.scope.objective):.12g}"), plan.makespan(starts), sum(starts)

    most = plan.scope.most_tardiness
    in_time = (each for each in timings if each and not plan.is_late(each) and meets(plan.tardiness(each), most))
    return min(in_time, key=rank, default=None)


def polish(plan: Plan, starts: Timing, leak: float = 0.0) -> Timing | None:
    """The best of a timing and those around it that a linear programme finds, if the plan is not too large."""
    found = DelayModel(plan, starts).polished(leak) if len(starts) <= _MOST_POLISHED else ()
    return best_of(plan, [*found, starts])


def search_timings(plan: Plan, earliest: Timing) -> tuple[Timing | None, float]:
    """The best timing that HiGHS finds within a number of nodes, and the bill up to which one is proven best."""
    shop = plan.scope.shop
    if len(earliest) > _MOST_SEARCHED:
        return None, -math.inf
    horizon = min(max(o.deadline for o in plan.scope.steps), proven_horizon(shop, plan.scope.objective))
    horizon = max(horizon, plan.scope.last_end)
    if not horizon <= 1e8 * min(c.time for c in plan.choices):
        return None, -math.inf
    latest, changes = plan.latest(horizon), flat_power(shop).moments.tolist()
    pieces = sum(
        len(c.station.hours.spans(first, last)) + bisect_left(changes, last) - bisect_left(changes, first)
        for c, first, last in zip(plan.choices, earliest, latest, strict=True)
    )
    if (tick := _tick(plan, horizon)) or pieces <= _MOST_SEARCHED:
        return DelayModel(plan, earliest, horizon).searched(latest, tick)
    return None, -math.inf


def _tick(plan: Plan, horizon: float) -> float:
    """That of a coarse grid which holds a cheapest timing, or else 0."""
    scope, tick = plan.scope, start_step(plan.scope.shop)
    scope.horizon = horizon
    if not (scope.shop.tariff and ticks.is_coarse(scope, tick, in_order=True)):
        return 0.0
    return tick * all(abs(math.remainder(o.deadline, tick)) <= _NOISE * horizon for o in scope.steps)


def rebuilt(plan: Plan, m: Model, leeway: float = 0.0) -> Timing | None:
    """Exact starts for the solution in a model, whose own can be off by the solver's tolerances and the `leeway`."""
    promised, best = value(m.objective), None
    for leak in (0.0, leeway + _LEAK * _horizon(m)):
        if seed := best_of(plan, _mended(plan, m, leak)):
            best = best_of(plan, [best, polish(plan, seed, 2 * leak)])
        if best and plan.value(best, plan.scope.objective) <= promised + _SAME * abs(promised):
            break
    return best


def solved_floors(plan: Plan, m: Model, leak: float = 0.0) -> Iterator[dict[Choice, float]]:
    """The starts in a solved model, tidied and less the `leak`.

    The model may let the last operation reach over closed time by no time at all, for the sake of a later makespan.
    Then the starts come again, with that operation just late enough to do so.
    """
    noise = max(5e-10, _NOISE * _horizon(m))
    floors = {c: _tidy(m.B[c.step.key].value - leak, noise) for c in plan.choices}
    yield floors
    last = {job for job, variable in getattr(m, "last", {}).items() if (variable.value or 0) > 0.5}
    for c in plan.choices:
        if c.key[0] in last and not c.step.after and c.station.hours.has_gaps:
            stated = m.B[c.step.key].value + c.time + m.pause[c.step.key].value
            if c.end(floors[c]) + leak + 2 * TOLERANCE < stated:
                yield floors | {c: _tidy(c.station.hours.last_start(stated, c.time), noise) + 2 * TOLERANCE}


def _mended(plan: Plan, m: Model, leak: float) -> Iterator[Timing]:
    return filter(None, map(plan.soonest, solved_floors(plan, m, leak)))


def _horizon(m: Model) -> float:
    return float(max(start.ub for start in m.B.values()))


def _tidy(time: float, noise: float) -> float:
    nearest = round(time * _PARTS) / _PARTS
    return nearest if abs(nearest - time) <= noise else time
