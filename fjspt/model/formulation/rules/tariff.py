"""Prices. Each stretch and its operation are a row of *phases* of steady power: idle, restart, set-up and run.

The moment at which a phase begins is placed among the tariff's periods, by the machine's clock. A phase costs its
power times the difference between what a power of 1 has cost by its end and by its beginning.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

from fjspt.clock import Clock
from fjspt.instances.flat import flat_power
from fjspt.model.formulation import periods, stretches
from fjspt.model.formulation.families import Model, Rows, add_families, is_on, open_start, total
from fjspt.model.formulation.machine_hours import ALWAYS
from fjspt.model.formulation.periods import Moment, passed, periods_of
from fjspt.model.formulation.rules import restart
from fjspt.model.formulation.scope import Choice, Key, Scope, Station
from fjspt.model.formulation.stretches import MAKESPAN, Stretch


def phases(k: Station, c: Choice | None) -> dict[str, float]:
    """Their powers, in order. The moment after the last is named `end`."""
    powers = {"idle": k.idle_power}
    if k.restart:
        powers["restart"] = k.restart.power
    if c and c.longest_setup:
        powers["setup"] = k.setup_power
    return powers | {"run": c.energy / c.time} if c else powers


def moments(m: Model, scope: Scope, at: Mapping[Key, float]) -> Iterator[Moment]:
    """Each gets the periods that its window allows or, if `at` is not empty, the one of its time there."""
    for s in m.stretches if scope.shop.tariff else ():
        edges, happens, windows = (
            m.rates[s.station.hours].edges,
            stretches.happens(m, scope, s),
            {} if at else _windows(s),
        )
        for name in (*phases(s.station, s.choice), "end"):
            key = (*s.key, name)
            window = (at[key], at[key]) if at else windows[name]
            # A restart begins as the idling does or as the next phase does, so their binaries place it too.
            group = None if name == "restart" else (*s.key[:2], "", name) if s.choice else key
            own = periods_of(edges, *window)
            if not at and name in ("run", "end"):
                by_clock = periods_of(m.rates[ALWAYS].edges, *_elapsed_window(scope, s, name))
                own = range(min(own.start, by_clock.start), max(own.stop, by_clock.stop))
            yield Moment(key, happens, edges, own, group)


def _elapsed_window(scope: Scope, s: Stretch, name: str) -> tuple[float, float]:
    """With it, a closed period can count as passed exactly if it has by the clock on the wall."""
    if not (c := s.choice):
        return 0.0, scope.horizon
    return (c.earliest, c.latest) if name == "run" else (c.end(c.earliest), c.end(c.latest))


def _windows(s: Stretch) -> dict[str, tuple[float, float]]:
    c, longest_restart = s.choice, s.station.restart.time if s.station.restart else 0.0
    start, setup, time = (c.open_earliest, c.longest_setup, c.time) if c else (s.earliest, 0.0, 0.0)
    return {
        "idle": (s.earliest, s.latest),
        "restart": (max(s.earliest, start - setup - longest_restart), s.latest),
        "setup": (max(s.earliest, start - setup), s.latest),
        "run": (start, s.latest),
        "end": (start + time, s.latest + time),
    }


def cost(m: Model, scope: Scope) -> Any:
    terms, placed = [], m.placed
    for s in m.stretches:
        before, power = m.rates[s.station.hours].before, 0.0
        for name, next_power in (*phases(s.station, s.choice).items(), ("end", 0.0)):
            terms += periods.terms(m, placed[(*s.key, name)], before, power - next_power)
            power = next_power
    if MAKESPAN in placed:
        terms += periods.terms(m, placed[MAKESPAN], m.rates[ALWAYS].before, scope.shop.base_power)
    return total(terms) + flat_power(scope.shop).transport_rate * m.TT


def add_rows(m: Model, scope: Scope, clock: Clock) -> None:
    if scope.shop.tariff:
        add_families(m, scope, (phase_time, phases_in_turn, runs_at_start, ends_at_off, period_holds), clock)


def _row(m: Model, s: Stretch) -> list[Moment]:
    return [m.placed[(*s.key, name)] for name in (*phases(s.station, s.choice), "end")]


def _duration(m: Model, s: Stretch, name: object) -> Any:
    if name == "idle" or name == "restart" or not s.choice:
        return m.waits[s.key] if name == "idle" else restart.time(m, s)
    return s.choice.time * m.X[s.key] if name == "run" else stretches.setup_time(m, s.choice)


def phase_time(m: Model, scope: Scope) -> Rows:
    """The time from a phase's moment to the next = waits, the restart's time O, sum ST A, or T X"""
    for s in m.stretches:
        for begin, end in pairwise(_row(m, s)):
            yield begin.key, periods.time(m, end) - periods.time(m, begin) == _duration(m, s, begin.key[-1])


def phases_in_turn(m: Model, scope: Scope) -> Rows:
    """passed[a phase's moment, p] <= passed[the next moment, p]"""
    for s in m.stretches:
        for begin, end in pairwise(_row(m, s)):
            for p in sorted({*begin.periods, *end.periods}):
                yield (*begin.key, p), passed(m, begin, p) <= passed(m, end, p)


def runs_at_start(m: Model, scope: Scope) -> Rows:
    """sum over k of the time that has passed at the moment run[b, k] = Bo[b]"""
    for o in scope.steps:
        yield o.key, sum(periods.time(m, m.placed[(*c.key, "run")]) for c in o.choices) == open_start(m, o)


def ends_at_off(m: Model, scope: Scope) -> Rows:
    """off[k] - L (1 - U[k]) <= the time that has passed at the end of k's last stretch <= off[k]"""
    for s in m.stretches:
        if not s.choice:
            end, off = periods.time(m, _row(m, s)[-1]), m.off[s.station.key]
            yield (s.station.key, "from"), off - off.ub * (1 - is_on(m, scope, s.station)) <= end
            yield (s.station.key, "to"), end <= off


def period_holds(m: Model, scope: Scope) -> Rows:
    """sum over k's stretches of (passed[end, p] - passed[idle, p]) <= U[k]: a machine is in one phase at a time"""
    parts = defaultdict(list)
    for s in m.stretches:
        first, *_, last = _row(m, s)
        for p in range(first.periods.start, last.periods.stop):
            if first.edges[p] < first.edges[p + 1]:
                parts[s.station, p].append(passed(m, last, p) - passed(m, first, p))
    for (k, p), own in parts.items():
        if len(own) > 1:
            yield (k.key, p), sum(own) <= is_on(m, scope, k)
