"""A plan fixes machines, their order and the vehicles' tours. Its earliest timing and its figures need no solver."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise

import numpy as np

from fjspt.instances.flat import flat_fleet, flat_power, flat_shop
from fjspt.instances.objectives import bill_of
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.formulation.families import Model
from fjspt.model.formulation.machine_hours import ALWAYS, MachineHours
from fjspt.model.formulation.rules import fleet, outset, setup
from fjspt.model.formulation.rules.fleet import Tours
from fjspt.model.formulation.rules.idle_policy import switched_on
from fjspt.model.formulation.scope import Choice, Scope, Station, make_scope
from fjspt.model.proof.meter import Meter
from fjspt.schedules.schedule import Ride, Schedule, from_starts


class Plan:
    """Its scope has one choice for each operation, and each machine's choices in the order of `ranks`.

    A timing is the operations' starts. Each trip then departs as soon as its job and its vehicle are there.
    """

    def __init__(
        self, shop: Instance, machines: Sequence[int], ranks: Sequence[float], ends_by: Sequence[float], tours: Tours
    ) -> None:
        t = flat_shop(shop)
        chosen = np.flatnonzero(t.machine == np.repeat(machines, np.diff(t.first_choice)))
        self.scope: Scope = make_scope(shop, bill_of(shop), chosen.tolist(), list(ends_by), math.inf)
        self.choices = self.scope.choices
        for station in self.scope.stations:
            station.choices.sort(key=lambda c: ranks[c.step.index])
        self.tours, self.runs = tours, fleet.in_order(self.scope, tours)
        self.changeovers = setup.in_order(self.scope)
        self._setups = [0.0] * len(self.choices)
        for arc in self.changeovers:
            self._setups[arc.after.step.index] = arc.time
        self.trips = [c.inbound[0].time if c.inbound else c.lead_time for c in self.choices]
        self.empty_time = math.fsum(run.time for run in self.runs)

    @cached_property
    def earliest(self) -> list[float] | None:
        """The earliest starts. No other timing has a lower makespan or tardiness, or keeps more deadlines and pins."""
        return self.soonest({})

    def soonest(self, floors: Mapping[Choice, float]) -> list[float] | None:
        """The earliest starts that are not below `floors`, or below the pin where there is one.

        None if the orders form a cycle or leave out a trip, or if an operation fits into no open time.
        """
        if len(self.runs) < len(fleet.carried_steps(self.scope)):
            return None
        moments = [max(c.arrival, floors.get(c, 0.0) if c.step.pin is None else c.step.pin) for c in self.choices]
        moments += [max(run.step.release, run.sets_out + run.time) for run in self.runs]
        firsts = {k.choices[0].step.index: k.choices[0] for k in self.scope.stations}
        for node in self._order:
            time, hours = self._tasks[node]
            if node in firsts:
                moments[node] = outset.first_allowed(firsts[node], moments[node])
            moments[node] = hours.first_start(moments[node], time)
            end = hours.end(moments[node], time)
            for later, lag, counted_in in self._arcs[node]:
                moments[later] = max(moments[later], counted_in.end(end, lag))
        is_timed = len(self._order) == len(moments) and max(moments) < math.inf
        return moments[: len(self.choices)] if is_timed else None

    def latest(self, horizon: float) -> list[float]:
        """No timing that keeps the deadlines and pins, and ends by the horizon, has a later start."""
        ends = [min(horizon, c.step.deadline) for c in self.choices] + [horizon] * len(self.runs)
        moments = [c.step.pin for c in self.choices] + [None] * len(self.runs)
        starts = [math.inf if pin is None else pin for pin in moments]
        for node in reversed(self._order):
            end = min([ends[node], *(hours.last_start(starts[later], lag) for later, lag, hours in self._arcs[node])])
            starts[node] = min(starts[node], self._tasks[node][1].last_start(end, self._tasks[node][0]))
        return starts[: len(self.choices)]

    def is_late(self, starts: Sequence[float]) -> bool:
        """Whether a job ends after its deadline, or an operation starts after its pin."""
        return any(
            c.end(start) - c.step.deadline > TOLERANCE or (c.step.pin is not None and start - c.step.pin > TOLERANCE)
            for c, start in zip(self.choices, starts, strict=True)
        )

    def keep_makespan(self, starts: Sequence[float]) -> None:
        """From now on, a timing that ends later than this one is late."""
        makespan = self.makespan(starts)
        for step in self.scope.steps:
            step.deadline = min(step.deadline, makespan)

    def keep_tardiness(self, *timings: Sequence[float]) -> None:
        """From now on, a timing is late if a job adds more to its tardiness than to that of any of these."""
        for c in self._with_due_dates():
            end = max(c.end(starts[c.step.index]) for starts in timings)
            c.step.deadline = min(c.step.deadline, max(c.step.due, end))

    def makespan(self, starts: Sequence[float]) -> float:
        return max(self.scope.last_end, *(c.end(start) for c, start in zip(self.choices, starts, strict=True)))

    def tardiness(self, starts: Sequence[float]) -> float:
        delays = ((c.step.weight, c.end(starts[c.step.index]) - c.step.due) for c in self._with_due_dates())
        return math.fsum(weight * delay for weight, delay in delays if delay > TOLERANCE)

    def energy(self, starts: Sequence[float]) -> float:
        parts = [c.energy + c.lead_energy + sum(trip.energy for trip in c.inbound) for c in self.choices]
        for k, (on, off) in zip(self.scope.powered, switched_on(self.scope, starts), strict=True):
            parts.append(k.least_idle_power * max(0.0, off - on - self.busy_time(k)))
        if any(k.restart for k in self.scope.powered):
            parts.append(self.meter(starts).resting_energy)
        parts.append(self.scope.shop.base_power * self.makespan(starts))
        parts += [arc.time * arc.after.station.setup_power for arc in self.changeovers]
        if self.runs:
            parts.append(self.empty_time * flat_fleet(self.scope.shop).empty_power)
        return math.fsum(parts)

    def cost(self, starts: Sequence[float]) -> float:
        shop = self.scope.shop
        carried = [c.lead_energy + sum(trip.energy for trip in c.inbound) for c in self.choices]
        carried.append(self.empty_time * flat_fleet(shop).empty_power)
        return self.meter(starts).cost + flat_power(shop).transport_rate * math.fsum(carried)

    def meter(self, starts: Sequence[float], leak: float = 0.0) -> Meter:
        return Meter(self.scope, starts, self._setups, leak)

    def value(self, starts: Sequence[float], objective: str) -> float:
        figures = {"energy": self.energy, "cost": self.cost, "makespan": self.makespan, "tardiness": self.tardiness}
        return figures[objective](starts)

    def schedule(self, starts: Sequence[float]) -> Schedule:
        return from_starts(self.scope.shop, (c.station.index for c in self.choices), starts, self._rides(starts))

    def setup_time(self, k: Station) -> float:
        return math.fsum(self._setups[c.step.index] for c in k.choices)

    def busy_time(self, k: Station) -> float:
        return math.fsum(c.time for c in k.choices) + self.setup_time(k)

    def _with_due_dates(self) -> Iterator[Choice]:
        return (c for c in self.choices if c.step.weight and not c.step.after)

    def _rides(self, starts: Sequence[float]) -> Iterator[Ride]:
        empty = {run.step.index: run for run in self.runs}
        for vehicle, tour in enumerate(self.tours):
            free = 0.0
            for i in tour:
                step = self.scope.steps[i]
                ready = self.choices[i - 1].end(starts[i - 1]) + step.before.wait if step.before else step.release
                depart = max(ready, max(free, empty[i].sets_out) + empty[i].time)
                free = depart + self.trips[i]
                yield Ride(i, vehicle, depart, free)

    @cached_property
    def _tasks(self) -> list[tuple[float, MachineHours]]:
        """The time that each takes, and the hours in which it does: the operations, and then the trips of `runs`."""
        operations = [(c.time, c.station.hours) for c in self.choices]
        return operations + [(self.trips[run.step.index], ALWAYS) for run in self.runs]

    @cached_property
    def _arcs(self) -> list[list[tuple[int, float, MachineHours]]]:
        """By task: each that must follow it, with the time between the two and the hours in which that passes."""
        arcs = [[(t.target.step.index, t.lag, ALWAYS) for t in c.outbound] for c in self.choices]
        for k in self.scope.stations:
            for a, b in pairwise(k.choices):
                arcs[a.step.index].append((b.step.index, self._setups[b.step.index], k.hours))
        for node, run in enumerate(self.runs, len(arcs)):
            arcs.append([(run.step.index, 0.0, ALWAYS)])
            if run.source:
                arcs[run.source.step.index].append((node, run.source.step.wait, ALWAYS))
            if run.delivered:
                arcs[node - 1].append((node, run.time, ALWAYS))
        return arcs

    @cached_property
    def _order(self) -> list[int]:
        """The tasks, each after all that it must follow. Those on or after a cycle are missing."""
        waiting = [0] * len(self._arcs)
        for onward in self._arcs:
            for later, _, _ in onward:
                waiting[later] += 1
        ready = [node for node, count in enumerate(waiting) if not count]
        for node in ready:
            for later, _, _ in self._arcs[node]:
                waiting[later] -= 1
                if not waiting[later]:
                    ready.append(later)
        return ready


def _solved_machines(m: Model, shop: Instance) -> list[int]:
    """By operation: the index of the machine that a solved model gives it."""
    index = {machine.name: k for k, machine in enumerate(shop.machines)}
    chosen = {key[:2]: index[key[2]] for key, variable in m.X.items() if variable.value > 0.5}
    return [chosen[key] for key in m.B]


def solved_plan(m: Model, shop: Instance, ends_by: Sequence[float]) -> Plan:
    """The plan in the variables of a solved model. Its times give the order only, since a large L lets them leak."""
    ranks: list[float] = []
    for (job, number), start in m.B.items():
        middle = start.value + m.T[job, number].value / 2
        ranks.append(max(middle, ranks[-1]) if number > 1 else middle)
    return Plan(shop, _solved_machines(m, shop), ranks, ends_by, fleet.solved_tours(m, shop))


def tours_of(rides: Iterable[Ride]) -> Tours:
    """By the vehicle's number, which is kept. Each vehicle's rides must be in its order."""
    tours: list[list[int]] = []
    for ride in rides:
        tours += ([] for _ in range(ride.vehicle + 1 - len(tours)))
        tours[ride.vehicle].append(ride.op)
    return tours
