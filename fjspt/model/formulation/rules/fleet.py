"""Vehicles, by arcs V from each trip to the one that its vehicle makes next. A trip is named by its operation.

Each chain of arcs is one vehicle's tour. Vehicles differ only in where and when they set out, so just a tour's first
arc names a *kind* of vehicle. H splits an arc by the places where the one trip ends and the other begins, which makes
the empty run's time linear.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.instances.flat import flat_fleet, flat_outset
from fjspt.instances.shop import Instance
from fjspt.limits import TOLERANCE
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, shares, times, total
from fjspt.model.formulation.rules import wait
from fjspt.model.formulation.scope import NO_STEP, Choice, Key, Scope, Step, Trip
from fjspt.model.outcome import keep_time

_BRIEF = 1e-4  # of the horizon: a solver's tolerances could let a cycle of trips that take less pass

Tours = Sequence[Sequence[int]]
"""For each vehicle, the indices of the operations to which it brings their jobs, in order."""


class EmptyRun(NamedTuple):
    """From the choice where a vehicle delivered, or its start, to the one where it collects a job, or its origin."""

    delivered: Choice | None
    step: Step
    source: Choice | None
    time: float
    kind: int = 0  # of the vehicle, if this is its first run
    sets_out: float = 0.0  # and the earliest begin of that

    @property
    def arc(self) -> Key:
        return *(self.delivered.step.key if self.delivered else (NO_STEP[0], self.kind)), *self.step.key

    @property
    def key(self) -> Key:
        return *self.arc, *(c.station.key if c else "" for c in (self.delivered, self.source))


def is_carried(scope: Scope, c: Choice) -> bool:
    """Whether a vehicle may have to bring the job to this choice."""
    if c.step.before:
        return bool(moves(c.inbound))
    return bool(scope.shop.depot) if c.step.origin < 0 else _is_away(c)


def _is_away(c: Choice) -> bool:
    return c.station.index != c.step.origin


def moves(trips: Iterable[Trip]) -> list[Trip]:
    return [trip for trip in trips if trip.source.station is not trip.target.station]


def carried_steps(scope: Scope) -> list[Step]:
    return [o for o in scope.steps if any(is_carried(scope, c) for c in o.choices)] if scope.shop.fleet else []


def sources(o: Step) -> list[Choice | None]:
    """Where a vehicle may collect the job for a carried step. None is the depot, or the step's origin."""
    return [c for c in o.before.choices if moves(c.outbound)] if o.before else [None]


def deliveries(m: Model, c: Choice) -> list[Any]:
    """Variables whose sum is 1 if a vehicle brings the job to this carried choice."""
    return [m.Z[trip.key] for trip in moves(c.inbound)] if c.step.before else [m.X[c.key]]


def collections(m: Model, o: Step, source: Choice | None) -> list[Any]:
    """Variables whose sum is 1 if a vehicle collects the job there for this step."""
    return (
        [m.Z[trip.key] for trip in moves(source.outbound)] if source else [m.X[c.key] for c in o.choices if _is_away(c)]
    )


def loaded_times(m: Model, o: Step) -> list[Any]:
    """Terms whose sum is the time of the trip to a step."""
    by_trip = [trip.time * m.Z[trip.key] for c in o.choices for trip in c.inbound if trip.time]
    return by_trip + [c.lead_time * m.X[c.key] for c in o.choices if c.lead_time and _is_away(c)]


def place(c: Choice) -> int:
    """Its row or column in the times of empty runs."""
    return c.station.index


def pickup(o: Step, source: Choice | None) -> int:
    """The place where a vehicle collects the job for this step."""
    return place(source) if source else o.origin


def kinds(shop: Instance) -> dict[int, list[int]]:
    """The vehicles that are alike, by the first of them."""
    outset, alike = flat_outset(shop), defaultdict(list)
    for vehicle, (start, sets_out) in enumerate(zip(outset.place.tolist(), outset.sets_out, strict=True)):
        alike[start, sets_out.tobytes()].append(vehicle)
    return {vehicles[0]: vehicles for vehicles in alike.values()}


def _first_run(shop: Instance, kind: int, o: Step, source: Choice | None) -> EmptyRun:
    outset, to = flat_outset(shop), pickup(o, source)
    time = flat_fleet(shop).empty_time.item(outset.place[kind], to)
    return EmptyRun(None, o, source, time, kind, outset.sets_out.item(kind, to))


def add_variables(m: Model, scope: Scope) -> None:
    if scope.shop.fleet:
        longest = len(scope.steps) * float(flat_fleet(scope.shop).empty_time.max())
        m.empty = times({"all": (0, longest)}, "the time of all empty runs")


def energy(m: Model, scope: Scope) -> Any:
    return flat_fleet(scope.shop).empty_power * m.empty["all"] if scope.shop.fleet else 0


def in_order(scope: Scope, tours: Tours) -> list[EmptyRun]:
    """The empty runs of these tours, in a scope with one choice for each operation."""
    shop, runs = scope.shop, []
    kind_of = {vehicle: kind for kind, alike in kinds(shop).items() for vehicle in alike}
    for vehicle, tour in enumerate(tours):
        for before, c in pairwise([None, *(scope.steps[i].choices[0] for i in tour)]):
            assert c
            source = c.step.before.choices[0] if c.step.before else None
            if before:
                time = flat_fleet(shop).empty_time.item(place(before), pickup(c.step, source))
                runs.append(EmptyRun(before, c.step, source, time))
            else:  # vehicles beyond those that can be of use are like the last
                runs.append(_first_run(shop, kind_of[min(vehicle, len(kind_of) - 1)], c.step, source))
    return runs


def possible(scope: Scope, clock: Clock) -> Iterator[EmptyRun]:
    """The empty runs that the jobs' order and the windows allow."""
    steps, starting = carried_steps(scope), kinds(scope.shop)
    ends = [c for o in steps for c in o.choices if is_carried(scope, c)]
    for o in steps:
        keep_time(clock)
        for source in sources(o):
            leaving = [(t.target, t.time) for t in moves(source.outbound)] if source else []
            latest = max(c.latest - time for c, time in leaving or [(c, c.lead_time) for c in o.choices])
            empty = flat_fleet(scope.shop).empty_time[:, pickup(o, source)].tolist()
            firsts = (_first_run(scope.shop, kind, o, source) for kind in starting)
            yield from (run for run in firsts if run.sets_out + run.time <= latest + TOLERANCE)
            for c in ends:
                if o.leads_to(c.step) or (c.step is o.before and c is not source):
                    continue
                if c.reached + empty[place(c)] <= latest + TOLERANCE:
                    yield EmptyRun(c, o, source, empty[place(c)])


def add_sequencing(m: Model, scope: Scope, clock: Clock, runs: Iterable[EmptyRun]) -> None:
    if not scope.shop.fleet:
        return
    m.runs = defaultdict(list)
    for run in runs:
        m.runs[run.arc].append(run)
    steps = carried_steps(scope)
    m.V = binaries(m.runs, "1 if a vehicle makes the second trip next")
    m.H = shares((run.key for run in _runs(m)), "1 if it then runs empty between these places")
    m.D = times({o.key: (_ready(o), o.latest) for o in steps}, "when the trip departs")
    m.TR = times({o.key: (0, scope.horizon) for o in steps}, "the trip's time")
    families = (
        *(trip_duration, departs_when_ready, arrives_in_time, vehicle_collects, vehicle_goes_on, fleet_size),
        *(empty_run, empty_total, vehicle_comes, vehicle_order),
    )
    add_families(m, scope, families, clock)


def forbid_cycles(m: Model, scope: Scope, clock: Clock) -> None:
    """Trips and empty runs of no time could form a cycle that no vehicle makes, and that no times rule out."""
    if scope.shop.fleet:
        m.brief = [arc for arc, runs in m.runs.items() if any(_is_brief(scope, run) for run in runs)]
        m.rank = shares({key: None for arc in m.brief for key in (arc[:2], arc[2:])}, "rises along a vehicle's trips")
        add_families(m, scope, (no_cycle,), clock)


def order_values(m: Model, runs: Iterable[EmptyRun]) -> list[tuple[Any, float]]:
    """The values of V for vehicles that make these runs."""
    taken = {run.arc for run in runs}
    return [(variable, float(key in taken)) for key, variable in getattr(m, "V", {}).items()]


def solved_tours(m: Model, shop: Instance) -> Tours:
    """The tours in the variables of a solved model."""
    index = {key: i for i, key in enumerate(m.B)}
    arcs = [key for key, variable in getattr(m, "V", {}).items() if variable.value > 0.5]
    following = {arc[:2]: arc[2:] for arc in arcs}
    unused, tours = kinds(shop), {}
    for arc in filter(_is_first, arcs):
        tours[unused[arc[1]].pop(0)] = tour = [arc[2:]]
        while tour[-1] in following:
            tour.append(following.pop(tour[-1]))
    return [[index[key] for key in tours.get(vehicle, ())] for vehicle in range(max(tours, default=-1) + 1)]


def _is_first(arc: Key) -> bool:
    return arc[0] == NO_STEP[0]


def _runs(m: Model) -> Iterator[EmptyRun]:
    return (run for runs in m.runs.values() for run in runs)


def _ready(o: Step) -> float:
    """No trip to the step departs sooner."""
    return min(o.latest, min(c.end(c.earliest) for c in o.before.choices) + o.before.wait if o.before else o.release)


def _is_brief(scope: Scope, run: EmptyRun) -> bool:
    if not (c := run.delivered):
        return False
    return run.time + min((trip.time for trip in moves(c.inbound)), default=c.lead_time) <= _BRIEF * scope.horizon


def trip_duration(m: Model, scope: Scope) -> Rows:
    """sum TR Z[b, ., .], or the time from the depot, = TR[b]"""
    for o in carried_steps(scope):
        yield o.key, total(loaded_times(m, o)) == m.TR[o.key]


def departs_when_ready(m: Model, scope: Scope) -> Rows:
    """B[i, j - 1] + T[i, j - 1] + its pause and wait, or the job's release, <= D[i, j]"""
    for o in carried_steps(scope):
        yield o.key, (wait.ready(m, o.before) if o.before else o.release) <= m.D[o.key]


def arrives_in_time(m: Model, scope: Scope) -> Rows:
    """D[b] + TR[b] <= B[b]"""
    for o in carried_steps(scope):
        yield o.key, m.D[o.key] + m.TR[o.key] <= m.B[o.key]


def vehicle_collects(m: Model, scope: Scope) -> Rows:
    """sum over a and p of H[a, b, p, q] = 1 if the trip to b leaves from q, and else 0"""
    coming = defaultdict(list)
    for run in _runs(m):
        coming[run.step, run.source].append(m.H[run.key])
    for o in carried_steps(scope):
        for c in sources(o):
            yield (*o.key, c.station.key if c else ""), total(coming[o, c]) == total(collections(m, o, c))


def vehicle_goes_on(m: Model, scope: Scope) -> Rows:
    """sum over b and q of H[a, b, p, q] <= 1 if a trip to a ends at p, and else 0"""
    going = defaultdict(list)
    for run in _runs(m):
        if run.delivered:
            going[run.delivered].append(m.H[run.key])
    for c, onward in going.items():
        yield c.key, total(onward) <= total(deliveries(m, c))


def fleet_size(m: Model, scope: Scope) -> Rows:
    """sum over b of V[none, b] <= the number of vehicles, for each kind"""
    for kind, alike in kinds(scope.shop).items():
        if firsts := [m.V[arc] for arc in m.runs if _is_first(arc) and arc[1] == kind]:
            yield kind or "all", total(firsts) <= len(alike)


def empty_run(m: Model, scope: Scope) -> Rows:
    """sum over p and q of H[a, b, p, q] = V[a, b]"""
    for arc, runs in m.runs.items():
        yield arc, total(m.H[run.key] for run in runs) == m.V[arc]


def empty_total(m: Model, scope: Scope) -> Rows:
    """sum TE[p, q] H[a, b, p, q] = empty"""
    yield "all", total(run.time * m.H[run.key] for run in _runs(m) if run.time) == m.empty["all"]


def vehicle_comes(m: Model, scope: Scope) -> Rows:
    """sum (the earliest arrival at a, or when the vehicle sets out, + TE[p, q]) H[a, b, p, q] <= D[b]"""
    terms = defaultdict(list)
    for run in _runs(m):
        if there := (run.delivered.reached if run.delivered else run.sets_out) + run.time:
            terms[run.step].append(there * m.H[run.key])
    for o, soonest in terms.items():
        yield o.key, total(soonest) <= m.D[o.key]


def vehicle_order(m: Model, scope: Scope) -> Rows:
    """D[a] + TR[a] + sum TE[p, q] H[a, b, p, q] <= D[b] + L (1 - V[a, b])"""
    for arc, runs in m.runs.items():
        if not _is_first(arc):
            a, b, empty = arc[:2], arc[2:], total(run.time * m.H[run.key] for run in runs if run.time)
            yield arc, m.D[a] + m.TR[a] + empty <= m.D[b] + max(0, m.D[a].ub - m.D[b].lb) * (1 - m.V[arc])


def no_cycle(m: Model, scope: Scope) -> Rows:
    """rank[a] + 1 / n <= rank[b] + 1 - V[a, b], where the trip to a and the empty run can take next to no time"""
    for arc in m.brief:
        yield arc, m.rank[arc[:2]] + 1 / len(m.rank) <= m.rank[arc[2:]] + 1 - m.V[arc]
