"""A plan fixes each operation's machine and each machine's order. Its model is linear in size, and finds its timing."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

import numpy as np
from pyomo.core import value

from fjspt.clock import Clock
from fjspt.errors import InternalError
from fjspt.instances.flat import flat_shop
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.formulation import positional
from fjspt.model.formulation.equations import add_job_times, has_makespan, routing_model
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.rules.idle_policy import starts_late, switched_on
from fjspt.model.formulation.scope import Choice, Scope, make_scope
from fjspt.model.highs.programme import Programme
from fjspt.schedules.schedule import Schedule, from_starts

_MOST_PASSES = 30
_DECIDED = (
    *("eq07_trip_from", "eq07_trip_to", "eq08_start_on_machine", "eq09_duration", "eq12_one_machine"),
    *("eq13_one_holder", "eq13_fill_from_front", "eq14_one_position", "in_use"),
)


class Plan:
    """Its scope has one choice for each operation, and each machine's choices in the order of `ranks`."""

    def __init__(self, shop: Instance, machines: Sequence[int], ranks: Sequence[float], due: Sequence[float]) -> None:
        t = flat_shop(shop)
        chosen = np.flatnonzero(t.machine == np.repeat(machines, np.diff(t.first_choice)))
        self.scope: Scope = make_scope(shop, "energy", chosen.tolist(), list(due), math.inf)
        self.choices = self.scope.choices
        for station in self.scope.stations:
            station.choices.sort(key=lambda c: ranks[c.step.index])
        longest = sum(c.time + sum(trip.time for trip in c.inbound) for c in self.choices)
        self.horizon = max(c.arrival for c in self.choices) + longest

    def model(self, clock: Clock, until: float = 0.0) -> Model:
        """The positional model over this plan alone, with X, Y, Z, U and T fixed. Times reach at least to `until`."""
        scope = self.scope
        scope.horizon = max(self.horizon, until)
        for station in scope.stations:
            station.closes = scope.horizon
        for c in self.choices:
            c.latest = scope.horizon
        m = routing_model(scope, clock)
        add_job_times(m, scope, clock)
        positional.add_sequencing(m, scope, clock, in_order=True)
        for variables in (m.X, m.Y, m.Z, m.U):
            variables.fix(1, skip_validation=True)
        for c in self.choices:
            m.T[c.step.key].fix(c.time, skip_validation=True)
        return m

    def put(self, m: Model, starts: Sequence[float]) -> None:
        """Gives the time variables of the plan's model the values that these starts imply."""
        for k in self.scope.stations:
            for q, c in enumerate(k.choices, 1):
                for variable in (m.B[c.step.key], m.Bk[c.key], m.Bq[k.key, q]):
                    variable.set_value(starts[c.step.index], skip_validation=True)
        for k, (on, off) in zip(self.scope.stations, switched_on(self.scope, starts), strict=True):
            for variable, time in ((m.on, on), (m.off, off), (m.idle, off - on - sum(c.time for c in k.choices))):
                variable[k.key].set_value(time, skip_validation=True)
        if has_makespan(self.scope):
            m.makespan.set_value(self.makespan(starts), skip_validation=True)

    def best_timing(self, m: Model, clock: Clock) -> list[float] | None:
        """The earliest starts that have the least energy, by HiGHS; None if the plan cannot be timed."""
        soonest = self.soonest()
        if soonest is None or self.is_late(soonest):
            return None
        for name in _DECIDED:
            if rows := m.component(name):
                rows.deactivate()
        for c, start in zip(self.choices, soonest, strict=True):
            if start + c.time > c.step.due and not c.step.after:  # by no more than the tolerance
                m.deadline[c.step.key].set_value(m.B[c.step.key] <= start)
        programme = Programme(m, clock, horizon=self.horizon, magnitude=self.energy(soonest))
        if (status := programme.solve(clock).status) == "stopped":
            return None
        if status != "solved":
            raise InternalError(f"HiGHS finds no timing ({status}) for machines and an order that have one")
        delayed = self._compacted([m.B[c.step.key].value for c in self.choices]) if starts_late(self.scope) else soonest
        starts = soonest if self.is_late(delayed) else min(soonest, delayed, key=self.energy)
        if abs(self.energy(starts) - value(m.energy)) > programme.error * 100 * len(starts):
            raise InternalError(f"HiGHS times a plan at {value(m.energy)!r}, but its starts at {self.energy(starts)!r}")
        return starts

    def timed(self, objective: str, clock: Clock) -> list[float] | None:
        """The best starts by the objective, then by energy, or None. HiGHS is asked only where a delay can pay."""
        soonest = self.soonest()
        if soonest is None or self.is_late(soonest):
            return None
        if objective == "makespan":
            makespan = self.makespan(soonest)
            for step in self.scope.steps:
                step.due = min(step.due, makespan)
        return (self.best_timing(self.model(clock), clock) if starts_late(self.scope) else None) or soonest

    def soonest(self, floors: Mapping[Choice, float] | None = None) -> list[float] | None:
        """The earliest starts that are not below `floors`; None if the orders of jobs and machines form a cycle."""
        follower = {a: b for k in self.scope.stations for a, b in pairwise(k.choices)}
        starts = [max(c.arrival, floors.get(c, 0.0) if floors else 0.0) for c in self.choices]
        waiting = [len(c.inbound) for c in self.choices]
        for c in follower.values():
            waiting[c.step.index] += 1
        ready = [c for c in self.choices if not waiting[c.step.index]]
        for c in ready:
            successors = [(trip.target, trip.time) for trip in c.outbound]
            for later, lag in [*successors, (follower[c], 0.0)] if c in follower else successors:
                i = later.step.index
                starts[i] = max(starts[i], starts[c.step.index] + c.time + lag)
                waiting[i] -= 1
                if not waiting[i]:
                    ready.append(later)
        return starts if len(ready) == len(starts) else None

    def is_late(self, starts: Sequence[float]) -> bool:
        return any(start + c.time - c.step.due > TOLERANCE for c, start in zip(self.choices, starts, strict=True))

    def makespan(self, starts: Sequence[float]) -> float:
        return max(start + c.time for c, start in zip(self.choices, starts, strict=True))

    def energy(self, starts: Sequence[float]) -> float:
        parts = [c.energy + c.depot_energy + sum(trip.energy for trip in c.inbound) for c in self.choices]
        for k, (on, off) in zip(self.scope.stations, switched_on(self.scope, starts), strict=True):
            parts.append(k.idle_power * max(0.0, off - on - math.fsum(c.time for c in k.choices)))
        return math.fsum(parts)

    def value(self, starts: Sequence[float], objective: str) -> float:
        return self.energy(starts) if objective == "energy" else self.makespan(starts)

    def schedule(self, starts: Sequence[float]) -> Schedule:
        return from_starts(self.scope.shop, (c.station.index for c in self.choices), starts)

    def _compacted(self, given: Sequence[float]) -> list[float]:
        """The earliest starts that keep no machine on for longer than the `given` ones, free of a solver's noise."""
        ends = [(k.choices[0], k.choices[-1].step.index) for k in self.scope.stations]
        floors = {first: 0.0 for first, _ in ends}
        for _ in range(_MOST_PASSES):
            starts = self.soonest(floors) or []
            floors = {first: starts[last] - (given[last] - given[first.step.index]) for first, last in ends}
            if all(floors[first] <= starts[first.step.index] + 1e-13 * self.horizon for first, _ in ends):
                return starts
        return self.soonest({first: given[first.step.index] for first, _ in ends}) or []


def _solved_machines(m: Model, shop: Instance) -> list[int]:
    """By operation: the index of the machine that a solved model gives it."""
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    chosen = {key[:2]: index[key[2]] for key, variable in m.X.items() if variable.value > 0.5}
    return [chosen[key] for key in m.B]


def solved_plan(m: Model, shop: Instance, due: Sequence[float]) -> Plan:
    """The plan in the variables of a solved model. Its times give the order only, since a large L lets them leak."""
    ranks: list[float] = []
    for (job, number), start in m.B.items():
        middle = start.value + m.T[job, number].value / 2
        ranks.append(max(middle, ranks[-1]) if number > 1 else middle)
    return Plan(shop, _solved_machines(m, shop), ranks, due)
