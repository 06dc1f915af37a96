"""When each machine is switched on and off, and the idle time in between. All three count its open time only."""

from collections.abc import Sequence
from typing import Any

from fjspt.model.formulation.families import (
    Model,
    Rows,
    is_on,
    load,
    open_start,
    position_end,
    setup_time,
    times,
    total,
)
from fjspt.model.formulation.scope import Scope, Station


def starts_late(scope: Scope) -> bool:
    """Whether a machine's switching on is a decision."""
    return scope.shop.idle_policy == "first_to_last"


def late_starters(scope: Scope) -> list[Station]:
    """The machines for which it is. One that has worked is on already."""
    return [k for k in scope.stations if not k.has_worked] if starts_late(scope) else []


def stays_on(scope: Scope) -> bool:
    """Whether a machine that is used is on until the shop's last operation ends."""
    return scope.shop.idle_policy == "until_makespan"


def add_variables(m: Model, scope: Scope) -> None:
    stations = scope.powered
    closes = {k.key: (0, scope.horizon if stays_on(scope) else k.closes) for k in stations}
    on = {k.key: (k.since, k.since) for k in stations} | {k.key: closes[k.key] for k in late_starters(scope)}
    m.on = times(on, "when the machine is switched on")
    m.off = times(closes, "when the machine is switched off")
    m.idle = times({k.key: (0, min(k.most_idle, scope.horizon)) for k in stations}, "the machine's idle time")


def energy(m: Model, scope: Scope) -> Any:
    """That of the machines which cannot be switched off in between."""
    return total(k.least_idle_power * m.idle[k.key] for k in scope.powered)


def switched_on(scope: Scope, starts: Sequence[float]) -> list[tuple[float, float]]:
    """By powered machine: its `on` and `off`, if it runs all its choices in their order and at these starts."""
    ends = {k: max(c.end(starts[c.step.index]) for c in k.choices) for k in scope.stations}
    makespan, begins = max(scope.last_end, *ends.values()), {}
    for k in late_starters(scope):
        start = k.hours.open_by(starts[k.choices[0].step.index])
        begins[k] = start - min(k.choices[0].first_setup, max(0.0, start))  # no set-up can begin before time 0
    return [(begins.get(k, k.since), k.hours.open_by(makespan if stays_on(scope) else ends[k])) for k in scope.powered]


def eq06_idle_time(m: Model, scope: Scope) -> Rows:
    """Eq. (6): idle[k] = off[k] - on[k] - sum T X[., k] - S[k]"""
    for k in scope.powered:
        yield k.key, m.idle[k.key] == m.off[k.key] - m.on[k.key] - load(m, k) - setup_time(m, k)


def on_until_makespan(m: Model, scope: Scope) -> Rows:
    """makespan - closed[k] - L (1 - U[k]) <= off[k], under the policy until_makespan"""
    if stays_on(scope):
        for k in scope.powered:
            closed = m.closed[k.key] if k.hours.has_gaps else 0
            yield k.key, m.makespan - closed - scope.horizon * (1 - is_on(m, scope, k)) <= m.off[k.key]


def ends_before_off(m: Model, scope: Scope) -> Rows:
    """Bo[i, j] + T[i, j] - L (1 - X[i, j, k]) <= off[k]"""
    for o in scope.steps:
        last = max(c.station.hours.open_by(c.latest) + c.time for c in o.choices)
        for c in o.choices:
            yield c.key, open_start(m, o) + m.T[o.key] - last * (1 - m.X[c.key]) <= m.off[c.station.key]


def starts_after_on(m: Model, scope: Scope) -> Rows:
    """on[k] <= Bo[i, j] + L (1 - X[i, j, k]), under the policy first_to_last"""
    for k in late_starters(scope):
        for c in k.choices:
            start = open_start(m, c.step)
            large = max(0, c.station.hours.open_by(c.station.closes) - start.lb)
            yield c.key, m.on[c.station.key] <= start + large * (1 - m.X[c.key])


def switch_on(m: Model, scope: Scope) -> Rows:
    """on[k] <= B[k, 1], under the policy first_to_last"""
    for k in late_starters(scope):
        yield k.key, m.on[k.key] <= m.Bq[k.key, 1]


def switch_off(m: Model, scope: Scope) -> Rows:
    """B[k, last] + sum T Y[., k, last] <= off[k]"""
    for k in scope.stations:
        yield k.key, position_end(m, k, len(k.choices)) <= m.off[k.key]
