"""Sequencing and the cost on a grid of ticks, for the shops where a coarse grid is proven to hold an optimum.

Each machine takes one path through its open time. A node is (way, what it ran last, tick), where the way says that it
has just become `free`, idles `on`, is `off`, or is `ready` for a set-up or an operation. Each arc has its exact cost,
so the relaxation is far tighter than that of real starts.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from pyomo.core import Expression

from fjspt.clock import Clock
from fjspt.instances.flat import flat_power
from fjspt.limits import TOLERANCE
from fjspt.model.formulation import last_job
from fjspt.model.formulation.equations import has_makespan
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, is_on, open_start, shares, total
from fjspt.model.formulation.machine_hours import ALWAYS
from fjspt.model.formulation.rates import Rates, rates_until
from fjspt.model.formulation.rules import outset, pin, setup
from fjspt.model.formulation.rules.idle_policy import late_starters, stays_on
from fjspt.model.formulation.scope import Choice, Scope, Station

_HAIR = 1e-6  # of a tick
_MOST_TICKS = 200
_MOST_ARCS = 30_000

Node = tuple[str, Choice | None, int]


class Start(NamedTuple):
    """A start in open time, as elapsed ticks. At a closing, one stands for two moments."""

    latest: int
    soonest_end: int
    latest_end: int


class Arc(NamedTuple):
    """A path begins with an arc from None, and ends with one to None."""

    tail: Node | None
    head: Node | None
    cost: float = 0.0
    runs: tuple[Choice, int] | None = None  # with its start


def is_coarse(scope: Scope, tick: float, *, in_order: bool = False) -> bool:
    """Whether this grid keeps the model small. With `in_order` each machine runs all its choices in their order."""
    arcs = sum((7 if in_order else len(k.choices) + 6) * (len(k.choices) + 1) for k in scope.stations)
    return scope.horizon <= tick * min(_MOST_TICKS, _MOST_ARCS / arcs)


def add_paths(m: Model, scope: Scope, clock: Clock, tick: float, *, in_order: bool = False) -> None:
    """For the objective cost. The model's machine times and its energy then mean nothing."""
    rates = rates_until(scope.shop, scope.horizon)
    m.tick, m.starts = tick, {c: _starts(c, tick) for c in scope.choices}
    m.started = binaries(((*c.key, t) for c in scope.choices for t in m.starts[c]), "1 if it starts by that tick")
    ends = _ticks(last_job.soonest_makespan(scope), scope.horizon, tick) if has_makespan(scope) else ()
    m.over = binaries(ends, "1 if the makespan is at most that tick")
    changeovers = setup.in_order_on if in_order else setup.possible_on
    m.arcs = {
        k: list(_arcs(m, scope, k, rates[k.hours], changeovers(scope, k) if k.choices else ())) for k in scope.powered
    }
    m.path = shares(
        ((k.key, n) for k, own in m.arcs.items() for n in range(len(own))), "1 if the machine takes the arc"
    )
    costs = [arc.cost * variable for k in scope.powered for arc, variable in _taken(m, k) if arc.cost]
    base = sum(scope.shop.base_power * rates[ALWAYS].between(0.0, t * tick) * _ends_at(m, t) for t in ends)
    m.cost = Expression(expr=total(costs) + base + flat_power(scope.shop).transport_rate * m.TT)
    m.objective.expr = m.cost
    last_job.add_variables(m, scope)
    last_job.add_rows(m, scope, clock)
    families = (path_goes_on, path_runs, starts_once, starts_on_tick, job_in_turn, ends_on_tick, jobs_over, path_ends)
    add_families(m, scope, families, clock)


def _ticks(earliest: float, latest: float, tick: float) -> range:
    return range(math.ceil(earliest / tick - _HAIR), math.floor(latest / tick + _HAIR) + 1)


def _starts(c: Choice, tick: float) -> dict[int, Start]:
    found: dict[int, Start] = {}
    for slot in c.station.hours.slots(*pin.window(c), c.time, 0.0):
        for start in _ticks(slot.earliest, slot.latest, tick):
            t, end = start - round(slot.closed / tick), start + round((c.time + slot.pause) / tick)
            found[t] = Start(start, found[t].soonest_end if t in found else end, end)
    return found


def _arcs(m: Model, scope: Scope, k: Station, rates: Rates, changeovers: Iterable[setup.Changeover]) -> Iterator[Arc]:
    def cost(power: float, begin: int, end: int) -> float:
        return power * rates.between(begin * m.tick, end * m.tick)

    def ticks(time: float) -> int:
        return round(time / m.tick)

    last = _ticks(0.0, k.hours.open_by(scope.horizon), m.tick)[-1]
    soonest = {None: ticks(k.since)} | {c: min(m.starts[c], default=last) + ticks(c.time) for c in k.choices}
    for before, c, time in changeovers:
        for t in m.starts[c]:
            begin, end = t - ticks(time), t + ticks(c.time)
            if begin >= soonest[before] and (before or _may_open(c, m.starts[c][t].latest * m.tick)):
                price = cost(k.setup_power, begin, t) + cost(c.energy / c.time, t, end)
                yield Arc(("ready", before, begin), ("free", c, end), price, (c, t))
    if k in late_starters(scope):
        yield from (Arc(None, ("ready", None, t)) for t in range(last))
    else:
        yield Arc(None, ("free", None, soonest[None]))
    for state, first in soonest.items():
        for t in range(first, last + 1):
            yield Arc(("ready" if stays_on(scope) else "free", state, t), None)
            yield Arc(("free", state, t), ("on", state, t))
            yield Arc(("on", state, t), ("ready", state, t))
            if t < last:
                yield Arc(("on", state, t), ("on", state, t + 1), cost(k.idle_power, t, t + 1))
            if k.restart and (up := t + ticks(k.restart.time)) <= last:
                yield Arc(("free", state, t), ("off", state, t))
                yield Arc(("off", state, t), ("off", state, t + 1))
                yield Arc(("off", state, t), ("ready", state, up), cost(k.restart.power, t, up))


def _may_open(c: Choice, start: float) -> bool:
    hours = c.station.hours
    return hours.open_by(outset.first_allowed(c, start)) <= hours.open_by(start) + TOLERANCE


def _taken(m: Model, k: Station) -> Iterator[tuple[Arc, Any]]:
    return ((arc, m.path[k.key, n]) for n, arc in enumerate(m.arcs[k]))


def _by(m: Model, c: Choice, starts: Iterable[int]) -> Any:
    """A term that is 1 if the choice has one of these starts, which must be its first few."""
    last = max(starts, default=None)
    return 0 if last is None else m.started[(*c.key, last)]


def _started(m: Model, c: Choice, by: float) -> Any:
    return _by(m, c, (t for t, start in m.starts[c].items() if start.latest <= by + _HAIR))


def _ended(m: Model, c: Choice, by: float) -> Any:
    return _by(m, c, (t for t, start in m.starts[c].items() if start.soonest_end <= by + _HAIR))


def _starts_at(m: Model, c: Choice, t: int) -> Any:
    return m.started[(*c.key, t)] - _by(m, c, (each for each in m.starts[c] if each < t))


def _ends_at(m: Model, t: int) -> Any:
    return m.over[t] - (m.over[t - 1] if t > m.over.index_set().first() else 0)


def path_goes_on(m: Model, scope: Scope) -> Rows:
    """The arcs into a node = those out of it, and those that begin a path = U[k]"""
    for k in scope.powered:
        balance = defaultdict(list)
        for arc, variable in _taken(m, k):
            balance[arc.tail].append(variable)
            if arc.head:
                balance[arc.head].append(-1 * variable)
        for n, (node, terms) in enumerate(balance.items()):
            yield (k.key, n), total(terms) == (0 if node else is_on(m, scope, k))
        if k.choices:
            yield (k.key, "used"), m.U[k.key] <= total(m.X[c.key] for c in k.choices)


def path_runs(m: Model, scope: Scope) -> Rows:
    """The arcs that run b from tick t = started[b, k, t] - started[b, k, t - 1]"""
    for k in scope.stations:
        running = defaultdict(list)
        for arc, variable in _taken(m, k):
            running[arc.runs].append(variable)
        for c in k.choices:
            yield from (((*c.key, t), total(running[c, t]) == _starts_at(m, c, t)) for t in m.starts[c])


def starts_once(m: Model, scope: Scope) -> Rows:
    """started[b, k, the last tick] = X[b, k]"""
    for c in scope.choices:
        yield c.key, _by(m, c, m.starts[c]) == m.X[c.key]


def starts_on_tick(m: Model, scope: Scope) -> Rows:
    """The tick at which b starts = Bo[b]"""
    for o in scope.steps:
        yield o.key, sum(t * m.tick * _starts_at(m, c, t) for c in o.choices for t in m.starts[c]) == open_start(m, o)


def job_in_turn(m: Model, scope: Scope) -> Rows:
    """b has started by a tick only if its job's operation before it had ended by a wait and a trip earlier"""
    for o in scope.steps:
        if not o.before:
            continue
        lags = {c: min((trip.lag for trip in c.outbound), default=0.0) / m.tick for c in o.before.choices}
        for t in sorted({start.latest for c in o.choices for start in m.starts[c].values()}):
            ended = sum(_ended(m, c, t - lag) for c, lag in lags.items())
            yield (*o.key, "", t), sum(_started(m, c, t) for c in o.choices) <= ended
        for c in o.choices if len(o.choices) > 1 else ():
            for t, start in m.starts[c].items():
                ended = sum(_ended(m, trip.source, start.latest - trip.lag / m.tick) for trip in c.inbound)
                yield (*c.key, t), m.started[(*c.key, t)] <= ended


def ends_on_tick(m: Model, scope: Scope) -> Rows:
    """The first tick at which all is over = makespan. Some job ends then, or the work of the past."""
    if has_makespan(scope):
        yield (0, "time"), sum(t * m.tick * _ends_at(m, t) for t in m.over) == m.makespan
        if m.over:
            yield (0, "once"), m.over[max(m.over)] == 1
        ending = defaultdict(list)
        for c in scope.choices:
            for t, start in () if c.step.after else m.starts[c].items():
                for end in {start.soonest_end, start.latest_end}:
                    ending[end].append(_starts_at(m, c, t))
        for t in m.over:
            yield (t, "rises"), _ends_at(m, t) >= 0
            if t != round(scope.last_end / m.tick):
                yield (t, "reached"), _ends_at(m, t) <= sum(ending[t])


def jobs_over(m: Model, scope: Scope) -> Rows:
    """over[t] <= 1 if the job has ended by tick t, and else 0"""
    for o in scope.steps:
        for t in () if o.after else m.over:
            yield (o.key[0], t), m.over[t] <= sum(_ended(m, c, t) for c in o.choices)


def path_ends(m: Model, scope: Scope) -> Rows:
    """Under until_makespan, a path ends at the machine's open time until the makespan"""
    for k in scope.powered if stays_on(scope) else ():
        ends, makespans = defaultdict(list), defaultdict(list)
        for arc, variable in _taken(m, k):
            if arc.tail and not arc.head:
                ends[arc.tail[2]].append(variable)
        for t in m.over:
            makespans[round(k.hours.open_by(t * m.tick) / m.tick)].append(_ends_at(m, t))
        yield from (((k.key, t), total(own) <= sum(makespans[t])) for t, own in ends.items())
