"""Inequalities that every schedule satisfies and that need no sequencing. They are the strength of the relaxation."""

from typing import Any

from pyomo.core import quicksum

from fjspt.clock import Clock
from fjspt.model.equations import has_makespan, starts_late
from fjspt.model.families import Family, Model, Rows, add_families, binaries, load, shares, times
from fjspt.model.scope import Choice, Scope, Station, Trip


def add_cuts(m: Model, scope: Scope, clock: Clock, without: frozenset[str] = frozenset()) -> None:
    openers = [c for k in scope.stations for c in _openers(scope, k)]
    m.F = binaries((c.key for c in openers), "1 if the operation is the machine's first")
    m.opens = times({k.key: (0, k.closes) for k in scope.stations}, "when the machine's first operation starts")
    ways = [(*trip.key, way) for c in openers for trip in _ways_in(c) for way in ("prompt", "queued")]
    m.G = shares(ways, "1 if a machine's first job comes by this trip")
    add_families(m, scope, (family for family in FAMILIES if family.__name__ not in without), clock)


def _openers(scope: Scope, k: Station) -> list[Choice]:
    """The choices that can be a machine's first: the wait for them is within the slack."""
    if starts_late(scope):
        return k.choices
    return [c for c in k.choices if c.excess + k.idle_power * c.earliest <= scope.slack]


def _firsts(m: Model, k: Station) -> list[Choice]:
    return [c for c in k.choices if c.key in m.F]


def _ways_in(c: Choice) -> list[Trip]:
    return [trip for trip in c.inbound if trip.source.station is not c.station]


def window_start(m: Model, scope: Scope) -> Rows:
    for o in scope.steps:
        if o.before and len(o.choices) > 1:
            yield o.key, quicksum(c.earliest * m.X[c.key] for c in o.choices) <= m.B[o.key]


def window_end(m: Model, scope: Scope) -> Rows:
    for o in scope.steps:
        if len(o.choices) > 1:
            yield o.key, m.B[o.key] <= quicksum(c.latest * m.X[c.key] for c in o.choices)


def ends_before_off(m: Model, scope: Scope) -> Rows:
    for c in scope.choices:
        o = c.step
        elsewhere = quicksum((d.latest + d.time) * m.X[d.key] for d in o.choices if d is not c)
        yield c.key, m.B[o.key] + m.T[o.key] - elsewhere <= m.off[c.station.key]


def starts_after_on(m: Model, scope: Scope) -> Rows:
    if starts_late(scope):
        for c in scope.choices:
            large = max(0, c.station.closes - c.step.earliest)
            yield c.key, m.on[c.station.key] <= m.B[c.step.key] + large * (1 - m.X[c.key])


def one_first(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        yield k.key, quicksum(m.F[c.key] for c in _firsts(m, k)) == m.U[k.key]


def first_runs_there(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        for c in _firsts(m, k):
            yield c.key, m.F[c.key] <= m.X[c.key]


def _ways(m: Model, trip: Trip) -> Any:
    return m.G[(*trip.key, "prompt")] + m.G[(*trip.key, "queued")]


def first_arrives(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        for c in _firsts(m, k):
            if c.step.before:
                yield c.key, quicksum(_ways(m, trip) for trip in _ways_in(c)) == m.F[c.key]


def first_travels(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        for c in _firsts(m, k):
            for trip in _ways_in(c):
                yield trip.key, _ways(m, trip) <= m.Z[trip.key]


def prompt_if_first(m: Model, scope: Scope) -> Rows:
    for c in scope.choices:
        prompt = [m.G[key] for trip in c.outbound if (key := (*trip.key, "prompt")) in m.G]
        if prompt:
            yield c.key, quicksum(prompt) <= (m.F[c.key] if c.key in m.F else 0)


def first_wait(m: Model, scope: Scope) -> Rows:
    soonest = {k: sorted(k.choices, key=lambda c: c.earliest + c.time)[:2] for k in scope.stations}

    def queued(c: Choice) -> float:
        return max(c.earliest, next((d.earliest + d.time for d in soonest[c.station] if d is not c), 0))

    for k in scope.stations:
        terms = [c.earliest * m.F[c.key] for c in _firsts(m, k) if not c.step.before]
        for trip in (trip for c in _firsts(m, k) for trip in _ways_in(c)):
            for way, start in (("prompt", trip.source.earliest), ("queued", queued(trip.source))):
                terms.append((start + trip.source.time + trip.time) * m.G[(*trip.key, way)])
        yield k.key, quicksum(terms) <= m.opens[k.key]


def first_opens(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        for c in _firsts(m, k):
            if c.step.before:
                yield c.key, m.B[c.step.key] - c.step.latest * (1 - m.F[c.key]) <= m.opens[k.key]


def others_follow(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        firsts = _firsts(m, k)
        if firsts:
            for c in k.choices:
                late = [d for d in firsts if d is not c and d.earliest + d.time > c.step.earliest]
                if late and len(firsts) <= 20:
                    large = max(d.earliest + d.time for d in late) - c.step.earliest
                    wait = quicksum((d.earliest + d.time - c.step.earliest) * m.F[d.key] for d in late)
                    yield c.key, c.step.earliest + wait - large * (1 - m.X[c.key]) <= m.B[c.step.key]


def load_after_opening(m: Model, scope: Scope) -> Rows:
    for k in scope.stations:
        yield k.key, m.opens[k.key] + load(m, k) <= m.off[k.key]


def load_before_makespan(m: Model, scope: Scope) -> Rows:
    if has_makespan(scope):
        for k in scope.stations:
            tail = min(c.tail for c in k.choices)
            yield k.key, m.opens[k.key] + load(m, k) + tail * m.U[k.key] <= m.makespan


def late_arrivals(m: Model, scope: Scope) -> Rows:
    if starts_late(scope):
        return
    for k in scope.stations:
        if len(k.choices) <= 100:
            for c in k.choices:
                if c.earliest > 0:
                    early = [d for d in k.choices if d.earliest < c.earliest]
                    filled = quicksum(min(d.time, c.earliest - d.earliest) * m.X[d.key] for d in early)
                    yield c.key, c.earliest * m.X[c.key] - filled <= m.idle[k.key]


FAMILIES: tuple[Family, ...] = (
    window_start,
    window_end,
    ends_before_off,
    starts_after_on,
    one_first,
    first_runs_there,
    first_arrives,
    first_travels,
    prompt_if_first,
    first_wait,
    first_opens,
    others_follow,
    load_after_opening,
    load_before_makespan,
    late_arrivals,
)
