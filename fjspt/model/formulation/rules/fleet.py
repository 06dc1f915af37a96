"""Vehicles, by arcs V from each trip to the one that its vehicle makes next. A trip is named by its operation.

Vehicles are alike, so they have no numbers: each chain of arcs is one vehicle's tour. H splits an arc by the places
where the one trip ends and the other begins, which makes the empty run's time linear.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.instances.flat import flat_fleet
from fjspt.limits import TOLERANCE
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, shares, times, total
from fjspt.model.formulation.rules import wait
from fjspt.model.formulation.scope import NO_STEP, Choice, Key, Scope, Step, Trip
from fjspt.model.outcome import keep_time

_BRIEF = 1e-4  # of the horizon: a solver's tolerances could let a cycle of trips that take less pass

Tours = Sequence[Sequence[int]]
"""For each vehicle, the indices of the operations to which it brings their jobs, in order."""


class EmptyRun(NamedTuple):
    """From the choice where a vehicle delivered, or its start, to the one where it collects a job, or the depot."""

    delivered: Choice | None
    step: Step
    source: Choice | None
    time: float

    @property
    def arc(self) -> Key:
        return *(self.delivered.step.key if self.delivered else NO_STEP), *self.step.key

    @property
    def key(self) -> Key:
        return *self.arc, *(c.station.key if c else "" for c in (self.delivered, self.source))


def is_carried(scope: Scope, c: Choice) -> bool:
    """Whether a vehicle may have to bring the job to this choice."""
    return bool(moves(c.inbound) if c.step.before else scope.shop.depot)


def moves(trips: Iterable[Trip]) -> list[Trip]:
    return [trip for trip in trips if trip.source.station is not trip.target.station]


def carried_steps(scope: Scope) -> list[Step]:
    return [o for o in scope.steps if any(is_carried(scope, c) for c in o.choices)] if scope.shop.fleet else []


def sources(o: Step) -> list[Choice | None]:
    """Where a vehicle may collect the job for a carried step. None is the depot."""
    return [c for c in o.before.choices if moves(c.outbound)] if o.before else [None]


def deliveries(m: Model, c: Choice) -> list[Any]:
    """Variables whose sum is 1 if a vehicle brings the job to this carried choice."""
    return [m.Z[trip.key] for trip in moves(c.inbound)] if c.step.before else [m.X[c.key]]


def collections(m: Model, o: Step, source: Choice | None) -> list[Any]:
    """Variables whose sum is 1 if a vehicle collects the job there for this step."""
    return [m.Z[trip.key] for trip in moves(source.outbound)] if source else [m.X[c.key] for c in o.choices]


def loaded_times(m: Model, o: Step) -> list[Any]:
    """Terms whose sum is the time of the trip to a step."""
    by_trip = [trip.time * m.Z[trip.key] for c in o.choices for trip in c.inbound if trip.time]
    return by_trip + [c.depot_time * m.X[c.key] for c in o.choices if c.depot_time]


def place(c: Choice | None) -> int:
    """Its row or column in the times of empty runs."""
    return c.station.index if c else -1


def add_variables(m: Model, scope: Scope) -> None:
    if scope.shop.fleet:
        longest = len(scope.steps) * float(flat_fleet(scope.shop).empty_time.max())
        m.empty = times({"all": (0, longest)}, "the time of all empty runs")


def energy(m: Model, scope: Scope) -> Any:
    return flat_fleet(scope.shop).empty_power * m.empty["all"] if scope.shop.fleet else 0


def in_order(scope: Scope, tours: Tours) -> list[EmptyRun]:
    """The empty runs of these tours, in a scope with one choice for each operation."""
    runs = []
    for tour in tours:
        for before, c in pairwise([None, *(scope.steps[i].choices[0] for i in tour)]):
            assert c
            source = c.step.before.choices[0] if c.step.before else None
            time = flat_fleet(scope.shop).empty_time.item(place(before), place(source))
            runs.append(EmptyRun(before, c.step, source, time))
    return runs


def possible(scope: Scope, clock: Clock) -> Iterator[EmptyRun]:
    """The empty runs that the jobs' order and the windows allow."""
    steps = carried_steps(scope)
    ends = [c for o in steps for c in o.choices if is_carried(scope, c)]
    for o in steps:
        keep_time(clock)
        for source in sources(o):
            leaving = [(t.target, t.time) for t in moves(source.outbound)] if source else []
            latest = max(c.latest - time for c, time in leaving or [(c, c.depot_time) for c in o.choices])
            empty = flat_fleet(scope.shop).empty_time[:, place(source)].tolist()
            for c in (None, *ends):
                if c and (o.leads_to(c.step) or (c.step is o.before and c is not source)):
                    continue
                if (c.reached if c else 0.0) + empty[place(c)] <= latest + TOLERANCE:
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


def solved_tours(m: Model) -> Tours:
    """The tours in the variables of a solved model."""
    index = {key: i for i, key in enumerate(m.B)}
    arcs = [key for key, variable in getattr(m, "V", {}).items() if variable.value > 0.5]
    following = {arc[:2]: arc[2:] for arc in arcs}
    tours = [[arc[2:]] for arc in arcs if arc[:2] == NO_STEP]
    for tour in tours:
        while tour[-1] in following:
            tour.append(following.pop(tour[-1]))
    return [[index[key] for key in tour] for tour in tours]


def _runs(m: Model) -> Iterator[EmptyRun]:
    return (run for runs in m.runs.values() for run in runs)


def _ready(o: Step) -> float:
    """No trip to the step departs sooner."""
    return min(o.latest, min(c.end(c.earliest) for c in o.before.choices) + o.before.wait if o.before else o.release)


def _is_brief(scope: Scope, run: EmptyRun) -> bool:
    if not (c := run.delivered):
        return False
    return run.time + min((trip.time for trip in moves(c.inbound)), default=c.depot_time) <= _BRIEF * scope.horizon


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
    """sum over b of V[none, b] <= the number of vehicles"""
    if firsts := [m.V[arc] for arc in m.runs if arc[:2] == NO_STEP]:
        yield "all", total(firsts) <= flat_fleet(scope.shop).vehicles


def empty_run(m: Model, scope: Scope) -> Rows:
    """sum over p and q of H[a, b, p, q] = V[a, b]"""
    for arc, runs in m.runs.items():
        yield arc, total(m.H[run.key] for run in runs) == m.V[arc]


def empty_total(m: Model, scope: Scope) -> Rows:
    """sum TE[p, q] H[a, b, p, q] = empty"""
    yield "all", total(run.time * m.H[run.key] for run in _runs(m) if run.time) == m.empty["all"]


def vehicle_comes(m: Model, scope: Scope) -> Rows:
    """sum (the earliest arrival at a, or 0 for none, + TE[p, q]) H[a, b, p, q] <= D[b]"""
    terms = defaultdict(list)
    for run in _runs(m):
        if there := (run.delivered.reached if run.delivered else 0.0) + run.time:
            terms[run.step].append(there * m.H[run.key])
    for o, soonest in terms.items():
        yield o.key, total(soonest) <= m.D[o.key]


def vehicle_order(m: Model, scope: Scope) -> Rows:
    """D[a] + TR[a] + sum TE[p, q] H[a, b, p, q] <= D[b] + L (1 - V[a, b])"""
    for arc, runs in m.runs.items():
        if arc[:2] != NO_STEP:
            a, b, empty = arc[:2], arc[2:], total(run.time * m.H[run.key] for run in runs if run.time)
            yield arc, m.D[a] + m.TR[a] + empty <= m.D[b] + max(0, m.D[a].ub - m.D[b].lb) * (1 - m.V[arc])


def no_cycle(m: Model, scope: Scope) -> Rows:
    """rank[a] + 1 / n <= rank[b] + 1 - V[a, b], where the trip to a and the empty run can take next to no time"""
    for arc in m.brief:
        yield arc, m.rank[arc[:2]] + 1 / len(m.rank) <= m.rank[arc[2:]] + 1 - m.V[arc]
