"""A plan fixes machines, their order and the vehicles' tours. Its model is linear in size, and finds its timing."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np
from pyomo.core import value

from fjspt.clock import Clock
from fjspt.errors import InternalError
from fjspt.instances.flat import flat_fleet, flat_shop
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.formulation import positional
from fjspt.model.formulation.equations import add_job_times, has_makespan, routing_model
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.rules import fleet, setup
from fjspt.model.formulation.rules.fleet import Tours
from fjspt.model.formulation.rules.idle_policy import starts_late, switched_on
from fjspt.model.formulation.scope import Choice, Scope, Station, make_scope
from fjspt.model.highs.programme import Programme
from fjspt.schedules.schedule import Ride, Schedule, from_starts

_MOST_PASSES = 30
_DECIDED = (
    *("eq07_trip_from", "eq07_trip_to", "eq08_start_on_machine", "eq09_duration", "eq12_one_machine"),
    *("eq13_one_holder", "eq13_fill_from_front", "eq14_one_position", "in_use"),
    *("one_before", "one_after", "setup_total", "trip_duration", "vehicle_collects", "vehicle_goes_on"),
    *("fleet_size", "empty_run", "empty_total"),
)


class Plan:
    """Its scope has one choice for each operation, and each machine's choices in the order of `ranks`.

    A timing is the operations' starts. Each trip then departs as soon as its job and its vehicle are there.
    """

    def __init__(
        self, shop: Instance, machines: Sequence[int], ranks: Sequence[float], due: Sequence[float], tours: Tours
    ) -> None:
        t = flat_shop(shop)
        chosen = np.flatnonzero(t.machine == np.repeat(machines, np.diff(t.first_choice)))
        self.scope: Scope = make_scope(shop, "energy", chosen.tolist(), list(due), math.inf)
        self.choices = self.scope.choices
        for station in self.scope.stations:
            station.choices.sort(key=lambda c: ranks[c.step.index])
        self.tours, self.runs = tours, fleet.in_order(self.scope, tours)
        self.changeovers = setup.in_order(self.scope)
        self._setups = [0.0] * len(self.choices)
        for arc in self.changeovers:
            self._setups[arc.after.step.index] = arc.time
        self._trips = [c.inbound[0].time if c.inbound else c.depot_time for c in self.choices]
        longest = sum(c.time for c in self.choices) + sum(self._trips) + sum(self._setups) + self._empty_time()
        self.horizon = max(c.arrival for c in self.choices) + longest

    def model(self, clock: Clock, until: float = 0.0) -> Model:
        """The positional model over this plan alone, with all fixed but its moments, which reach to `until`."""
        scope = self.scope
        scope.horizon = max(self.horizon, until)
        for station in scope.stations:
            station.closes = scope.horizon
        for c in self.choices:
            c.latest = scope.horizon
        m = routing_model(scope, clock)
        add_job_times(m, scope, clock)
        positional.add_sequencing(m, scope, clock, in_order=True)
        setup.add_sequencing(m, scope, clock, self.changeovers)
        fleet.add_sequencing(m, scope, clock, self.runs)
        for name in ("X", "Y", "Z", "U", "A", "V", "H"):
            if hasattr(m, name):
                m.component(name).fix(1, skip_validation=True)
        for c in self.choices:
            m.T[c.step.key].fix(c.time, skip_validation=True)
        for k in setup.stations(scope):
            m.S[k.key].fix(self._setup_time(k), skip_validation=True)
        for o in fleet.carried_steps(scope):
            m.TR[o.key].fix(self._trips[o.index], skip_validation=True)
        if scope.shop.fleet:
            m.empty.fix(self._empty_time(), skip_validation=True)
        return m

    def put(self, m: Model, starts: Sequence[float], departures: Mapping[int, float]) -> None:
        """Gives the time variables of the plan's model the values that these starts and departures imply."""
        for i, depart in departures.items():
            m.D[self.scope.steps[i].key].set_value(depart, skip_validation=True)
        for k in self.scope.stations:
            for q, c in enumerate(k.choices, 1):
                for variable in (m.B[c.step.key], m.Bk[c.key], m.Bq[k.key, q]):
                    variable.set_value(starts[c.step.index], skip_validation=True)
        for k, (on, off) in zip(self.scope.stations, switched_on(self.scope, starts), strict=True):
            for variable, time in ((m.on, on), (m.off, off), (m.idle, off - on - self._busy_time(k))):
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
        """The earliest starts that are not below `floors`; None if the orders form a cycle or leave out a trip."""
        if len(self.runs) < len(fleet.carried_steps(self.scope)):
            return None
        moments = [max(c.arrival, floors.get(c, 0.0) if floors else 0.0) for c in self.choices]
        moments += [max(run.step.release, run.time) for run in self.runs]
        for first in (k.choices[0] for k in self.scope.stations):
            moments[first.step.index] = max(moments[first.step.index], first.first_setup)
        waiting = [0] * len(moments)
        for onward in self._arcs:
            for later, _, _ in onward:
                waiting[later] += 1
        ready = [node for node, count in enumerate(waiting) if not count]
        for node in ready:
            for later, time, lag in self._arcs[node]:
                moments[later] = max(moments[later], moments[node] + time + lag)
                waiting[later] -= 1
                if not waiting[later]:
                    ready.append(later)
        return moments[: len(self.choices)] if len(ready) == len(moments) else None

    def is_late(self, starts: Sequence[float]) -> bool:
        return any(start + c.time - c.step.due > TOLERANCE for c, start in zip(self.choices, starts, strict=True))

    def makespan(self, starts: Sequence[float]) -> float:
        return max(start + c.time for c, start in zip(self.choices, starts, strict=True))

    def energy(self, starts: Sequence[float]) -> float:
        parts = [c.energy + c.depot_energy + sum(trip.energy for trip in c.inbound) for c in self.choices]
        for k, (on, off) in zip(self.scope.stations, switched_on(self.scope, starts), strict=True):
            parts.append(k.idle_power * max(0.0, off - on - self._busy_time(k)))
        parts += [arc.time * arc.after.station.setup_power for arc in self.changeovers]
        if self.runs:
            parts.append(self._empty_time() * flat_fleet(self.scope.shop).empty_power)
        return math.fsum(parts)

    def value(self, starts: Sequence[float], objective: str) -> float:
        return self.energy(starts) if objective == "energy" else self.makespan(starts)

    def schedule(self, starts: Sequence[float]) -> Schedule:
        return from_starts(self.scope.shop, (c.station.index for c in self.choices), starts, self._rides(starts))

    def _rides(self, starts: Sequence[float]) -> Iterator[Ride]:
        empty = {run.step.index: run.time for run in self.runs}
        for vehicle, tour in enumerate(self.tours):
            free = 0.0
            for i in tour:
                step = self.scope.steps[i]
                ready = starts[i - 1] + self.choices[i - 1].time if step.before else step.release
                depart = max(ready, free + empty[i])
                free = depart + self._trips[i]
                yield Ride(i, vehicle, depart, free)

    def _setup_time(self, k: Station) -> float:
        return math.fsum(self._setups[c.step.index] for c in k.choices)

    def _busy_time(self, k: Station) -> float:
        return math.fsum(c.time for c in k.choices) + self._setup_time(k)

    def _empty_time(self) -> float:
        return math.fsum(run.time for run in self.runs)

    @cached_property
    def _arcs(self) -> list[list[tuple[int, float, float]]]:
        """By moment: each that must follow it, with its own duration and the time between the two.

        The moments are the operations' starts, and then the departures in the order of `runs`.
        """
        arcs = [[(t.target.step.index, c.time, t.time) for t in c.outbound] for c in self.choices]
        for k in self.scope.stations:
            for a, b in pairwise(k.choices):
                arcs[a.step.index].append((b.step.index, a.time, self._setups[b.step.index]))
        for node, run in enumerate(self.runs, len(arcs)):
            arcs.append([(run.step.index, self._trips[run.step.index], 0.0)])
            if run.source:
                arcs[run.source.step.index].append((node, run.source.time, 0.0))
            if run.delivered:
                arcs[node - 1].append((node, self._trips[run.delivered.step.index], run.time))
        return arcs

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
    return Plan(shop, _solved_machines(m, shop), ranks, due, fleet.solved_tours(m))


def tours_of(rides: Iterable[Ride]) -> Tours:
    """By the vehicle's number, which is kept. Each vehicle's rides must be in its order."""
    tours: list[list[int]] = []
    for ride in rides:
        tours += ([] for _ in range(ride.vehicle + 1 - len(tours)))
        tours[ride.vehicle].append(ride.op)
    return tours
