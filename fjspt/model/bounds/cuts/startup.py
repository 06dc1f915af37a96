"""Cuts on how a shop starts up: a machine idles until jobs can reach it, and only one job can be its first.

Most idle time that no schedule avoids arises here, so these are the strength of the bound. They count a machine's
open time: `opens`, the arrivals and the moments are all on that clock.
"""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from fjspt.clock import Clock
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.families import (
    Model,
    Rows,
    add_families,
    binaries,
    open_start,
    setup_time,
    shares,
    times,
    total,
)
from fjspt.model.formulation.rules.idle_policy import starts_late
from fjspt.model.formulation.scope import Choice, Key, Scope, Station, Trip

_MOST_TRIPS = 6000  # above this many, arrivals are bounded for each choice and not for each trip
_MOMENTS = 12  # at most, for each machine


def is_by_trip(scope: Scope) -> bool:
    return len(scope.trips) <= _MOST_TRIPS


def first_variables(m: Model) -> Mapping[Key, Any]:
    """F by the choice's key. Empty in a model without first waits."""
    return getattr(m, "F", {})


def opening(m: Model, k: Station) -> Any:
    """A term that is at most the start of the machine's first operation."""
    return m.opens[k.key] if hasattr(m, "opens") else 0


def any_first(m: Model, choices: list[Choice]) -> Any:
    """A term that is 1 if one of these choices is its machine's first. It needs the first waits."""
    return total(m.F[c.key] for c in choices if c.may_open)


def first_setup_time(m: Model, k: Station) -> Any:
    """The part of the machine's set-ups that lies before `opening`."""
    firsts = first_variables(m)
    return total(c.first_setup * firsts[c.key] for c in k.choices if c.first_setup and c.key in firsts)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def add_first_waits(m: Model, scope: Scope, clock: Clock) -> None:
    """Each used machine has a first operation and waits for it. The early gaps build on that."""
    _set_queued(scope)
    openers = [c for c in scope.choices if c.may_open]
    m.by_trip = is_by_trip(scope)
    m.moments = _early_gap_moments(scope, m.by_trip)
    ways = [trip for c in openers for trip in _ways_in(m, c)]
    early = [trip for c in openers for trip in c.outbound if _gains(m, trip)]
    latest = {k.key: (0, k.closes if starts_late(scope) else _longest_wait(k)) for k in scope.stations}
    m.F = binaries((c.key for c in openers), "1 if the operation is the machine's first")
    m.opens = times(latest, "when the machine's first operation starts")
    m.G = shares((trip.key for trip in ways), "1 if this trip brings a machine its first job")
    m.P = shares((trip.key for trip in early), "1 if this trip follows a machine's first operation")
    m.GP = shares((trip.key for trip in ways if trip.key in m.P), "1 if both G and P are")
    m.R = shares(((k, n) for k, moments in m.moments.items() for n in range(len(moments))), "1 if on until that moment")
    firsts = (one_first, first_runs_there, first_arrives, first_travels, first_wait)
    add_families(m, scope, (*firsts, prompt_trip, prompt_if_first, prompt_first_trip, on_until, early_gaps), clock)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset",
    otherwise=(),
)
def first_opens(m: Model, scope: Scope) -> Rows:
    """Bo[i, j] - L (1 - F[i, j, k]) <= opens[k]"""
    firsts = first_variables(m)
    for c in scope.choices:
        if c.step.before and c.key in firsts:
            start = open_start(m, c.step)
            yield c.key, start - start.ub * (1 - firsts[c.key]) <= m.opens[c.station.key]


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero until_makespan "
    "restart base_load tariff outset",
    otherwise={},
)
def _early_gap_moments(scope: Scope, by_trip: bool) -> dict[str, list[float]]:
    """By machine: the moments for which it gets a row of `early_gaps`."""
    return {k.key: _moments(k, by_trip) for k in scope.stations}


def _longest_wait(k: Station) -> float:
    return k.since + k.most_idle + max(c.first_setup for c in k.choices)


def _set_queued(scope: Scope) -> None:
    for k in scope.stations:
        soonest = sorted((c for c in k.choices if c.may_open), key=lambda c: c.end(c.earliest))[:2]
        for c in k.choices:
            c.queued = max(c.earliest, next((d.end(d.earliest) + c.least_setup for d in soonest if d is not c), 0.0))


def _arrival(trip: Trip, *, prompt: bool) -> float:
    """The earliest start after a trip. It is `prompt` if the operation before it was its machine's first."""
    source, target = trip.source, trip.target
    return target.station.hours.open_by(
        max(target.earliest, trip.arrival(source.earliest if prompt else source.queued))
    )


def _gains(m: Model, trip: Trip) -> bool:
    """Whether it matters that a trip is prompt."""
    moments, prompt = m.moments.get(trip.target.station.key, []), _arrival(trip, prompt=True)
    matters = trip.target.may_open or (bool(moments) and prompt < moments[-1])
    return m.by_trip and matters and prompt < _arrival(trip, prompt=False)


def _moments(k: Station, by_trip: bool) -> list[float]:
    """Times up to which a machine may lack work: early arrivals, all of the first few and then ever fewer."""
    arrivals = {c.open_earliest for c in k.choices}
    if by_trip:
        arrivals.update(_arrival(trip, prompt=False) for c in k.choices for trip in c.inbound)
    rising = sorted(arrivals - {0.0})[: 6 * _MOMENTS]
    if len(rising) <= _MOMENTS:
        return rising
    picks = np.arange(_MOMENTS) + (len(rising) - _MOMENTS) * np.linspace(0, 1, _MOMENTS) ** 4
    return [rising[int(i)] for i in picks]


def _firsts(k: Station) -> Iterator[Choice]:
    return (c for c in k.choices if c.may_open)


def _ways_in(m: Model, c: Choice) -> list[Trip]:
    return [trip for trip in c.inbound if trip.source.station is not c.station] if m.by_trip else []


def one_first(m: Model, scope: Scope) -> Rows:
    """sum F[., k] = U[k]"""
    for k in scope.stations:
        yield k.key, total(m.F[c.key] for c in _firsts(k)) == m.U[k.key]


def first_runs_there(m: Model, scope: Scope) -> Rows:
    """F[i, j, k] <= X[i, j, k]"""
    for c in scope.choices:
        if c.may_open and not (c.step.before and m.by_trip):
            yield c.key, m.F[c.key] <= m.X[c.key]


def first_arrives(m: Model, scope: Scope) -> Rows:
    """sum over other machines k of G[i, j, k, k'] = F[i, j, k']"""
    for c in scope.choices:
        if c.may_open and c.step.before and m.by_trip:
            yield c.key, total(m.G[trip.key] for trip in _ways_in(m, c)) == m.F[c.key]


def first_travels(m: Model, scope: Scope) -> Rows:
    """G <= Z"""
    for key, first in m.G.items():
        yield key, first <= m.Z[key]


def prompt_trip(m: Model, scope: Scope) -> Rows:
    """P <= Z"""
    for key, prompt in m.P.items():
        yield key, prompt <= m.Z[key]


def prompt_if_first(m: Model, scope: Scope) -> Rows:
    """sum over k' of P[i, j + 1, k, k'] <= F[i, j, k]"""
    for c in scope.choices:
        if prompt := [m.P[trip.key] for trip in c.outbound if trip.key in m.P]:
            yield c.key, total(prompt) <= m.F[c.key]


def prompt_first_trip(m: Model, scope: Scope) -> Rows:
    """GP <= G and GP <= P"""
    for key, both in m.GP.items():
        yield (*key, "G"), both <= m.G[key]
        yield (*key, "P"), both <= m.P[key]


def first_wait(m: Model, scope: Scope) -> Rows:
    """The earliest arrival of the machine's first job, by the trip that it takes, <= opens[k]"""
    for k in scope.stations:
        terms = [c.open_earliest * m.F[c.key] for c in _firsts(k) if not (c.step.before and m.by_trip)]
        for trip in (trip for c in _firsts(k) for trip in _ways_in(m, c)):
            terms.append(_arrival(trip, prompt=False) * m.G[trip.key])
            if trip.key in m.GP:
                terms.append((_arrival(trip, prompt=True) - _arrival(trip, prompt=False)) * m.GP[trip.key])
        yield k.key, total(terms) <= m.opens[k.key]


def on_until(m: Model, scope: Scope) -> Rows:
    """R[k, n] = 1 if the machine runs an operation that cannot end before its n-th moment"""
    for k in scope.stations:
        moments = m.moments.get(k.key, [])
        forced = [c for c in k.choices if len(c.step.choices) == 1]
        surely = max(
            (c.open_earliest + sum(d.time for d in forced if d.earliest >= c.earliest) for c in forced[:20]), default=0
        )
        for n, moment in enumerate(moments):
            if moment <= surely:
                m.R[k.key, n].fix(1)
            elif n:
                yield (k.key, n), m.R[k.key, n] <= m.R[k.key, n - 1]
        for c in k.choices:
            n = int(np.searchsorted(moments, c.open_earliest + c.time, side="right")) - 1
            if n >= 0 and moments[n] > surely:
                yield c.key, m.X[c.key] <= m.R[k.key, n]


def early_gaps(m: Model, scope: Scope) -> Rows:
    """(moment - on[k]) R[k, n] - the work that can be done on k before that moment <= idle[k] + S[k]"""
    for k in scope.stations:
        for n, moment in enumerate(m.moments.get(k.key, [])):
            work = total([term for c in k.choices if c.open_earliest < moment for term in _work_before(m, c, moment)])
            yield (k.key, n), (moment - k.since) * m.R[k.key, n] - work <= m.idle[k.key] + setup_time(m, k)


def _work_before(m: Model, c: Choice, moment: float) -> Iterator[Any]:
    def part(start: float) -> float:
        return min(c.time, max(0.0, moment - start))

    if not (c.step.before and m.by_trip):
        yield part(c.open_earliest) * m.X[c.key]
        return
    for trip in c.inbound:
        queued, prompt = part(_arrival(trip, prompt=False)), part(_arrival(trip, prompt=True))
        if queued:
            yield queued * m.Z[trip.key]
        if prompt > queued and trip.key in m.P:
            yield (prompt - queued) * m.P[trip.key]
