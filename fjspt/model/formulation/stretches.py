"""Idle stretches one by one, for machines whose idling has no single price.

Each operation owns the stretch before its set-up, and under `until_makespan` each machine has a last one. The stretches
overlap nothing and add up to the machine's idle time, so each reaches back to the operation before it. A longer
stretch can be the cheaper one, so here a machine must not be on for longer than its policy says.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.model.formulation import last_job, periods
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, is_on, open_start, times, total
from fjspt.model.formulation.machine_hours import ALWAYS
from fjspt.model.formulation.periods import Moment
from fjspt.model.formulation.rates import has_negative_prices
from fjspt.model.formulation.rules.idle_policy import late_starters, stays_on
from fjspt.model.formulation.scope import NO_STEP, Choice, Key, Scope, Station

MAKESPAN = (*NO_STEP, "", "makespan")
"""The key of that moment."""


class Stretch(NamedTuple):
    """The idle time before a choice and its set-up, or after the machine's last, within this window of open time."""

    station: Station
    choice: Choice | None
    earliest: float
    latest: float

    @property
    def key(self) -> Key:
        return self.choice.key if self.choice else (*NO_STEP, self.station.key)

    @property
    def longest(self) -> float:
        return max(0.0, self.latest - self.earliest)


class Pair(NamedTuple):
    """Two choices of one machine. `exchanged` is 1 if the second goes first, and else 0."""

    first: Choice
    second: Choice
    exchanged: Any = 0


def stations(scope: Scope) -> list[Station]:
    return [k for k in scope.powered if k.restart or scope.shop.tariff]


def possible(scope: Scope, *, in_order: bool = False) -> Iterator[Stretch]:
    """With `in_order` each machine runs all its choices in their order."""
    for k in stations(scope):
        free = k.since
        for c in k.choices:
            yield Stretch(k, c, free, k.hours.open_by(c.latest))
            free = c.open_earliest + c.time if in_order else k.since
        if stays_on(scope):
            free = k.since if k.has_worked else min(c.open_earliest + c.time for c in k.choices)
            yield Stretch(k, None, free, k.hours.open_by(scope.horizon))


def happens(m: Model, scope: Scope, s: Stretch) -> Any:
    return m.X[s.key] if s.choice else is_on(m, scope, s.station)


def length(m: Model, s: Stretch) -> Any:
    return m.waits[s.key] + (m.sleeps[s.key] if s.station.restart else 0)


def setup_time(m: Model, c: Choice) -> Any:
    return total(arc.time * m.A[arc.key] for arc in m.setups_before[c])


def add_variables(m: Model, stretches: Iterable[Stretch]) -> None:
    m.stretches = list(stretches)
    m.waits = times({s.key: (0, s.longest) for s in m.stretches}, "the stretch's time if the machine stays on")


def makespan_moment(m: Model, scope: Scope, at: Mapping[Key, float]) -> Iterator[Moment]:
    """It is needed for the cost of the base load, and for a machine's open time until then."""
    if (scope.shop.tariff and scope.shop.base_power) or (m.last and stays_on(scope)):
        edges, window = (
            m.rates[ALWAYS].edges,
            (at[MAKESPAN], at[MAKESPAN]) if at else (last_job.soonest_makespan(scope), scope.horizon),
        )
        yield Moment(MAKESPAN, 1, edges, periods.periods_of(edges, *window), MAKESPAN)


def add_rows(m: Model, scope: Scope, clock: Clock, pairs: Iterable[Pair]) -> None:
    m.pairs, m.setups_before = list(pairs), defaultdict(list)
    for arc in getattr(m, "changeovers", ()):
        if arc.time:
            m.setups_before[arc.after].append(arc)
    owners = [s for s in m.stretches if s.choice]
    m.lead = times(
        {s.key: (0, s.latest) for s in owners}, "the time of the stretch and the set-up before the operation"
    )
    gaining = late_starters(scope) if has_negative_prices(scope.shop) else []
    m.leads = binaries((c.key for k in gaining for c in k.choices), "1 if the machine is switched on for the operation")
    families = (
        *(stretches_total, lead_time, stretch_after_on, stretch_between, last_stretch, only_in_use),
        *(one_leader, on_for_leader, off_at_makespan, makespan_placed),
    )
    add_families(m, scope, families, clock)


def stretches_total(m: Model, scope: Scope) -> Rows:
    """sum (waits[., k] + sleeps[., k]) = idle[k]"""
    lengths = defaultdict(list)
    for s in m.stretches:
        lengths[s.station.key].append(length(m, s))
    for key, own in lengths.items():
        yield key, sum(own) == m.idle[key]


def lead_time(m: Model, scope: Scope) -> Rows:
    """waits[b, k] + sleeps[b, k] + sum ST[., b, k] A[., b, k] = lead[b, k]"""
    for s in m.stretches:
        if s.choice:
            yield s.key, length(m, s) + setup_time(m, s.choice) == m.lead[s.key]


def stretch_after_on(m: Model, scope: Scope) -> Rows:
    """on[k] + lead[b, k] <= Bo[b] + L (1 - X[b, k])"""
    for s in m.stretches:
        if c := s.choice:
            on, start = m.on[s.station.key], open_start(m, c.step)
            yield c.key, on + m.lead[c.key] <= start + max(0, on.ub - start.lb) * (1 - m.X[c.key])


def stretch_between(m: Model, scope: Scope) -> Rows:
    """Bo[a] + T[a, k] + lead[b, k] <= Bo[b] + L (3 - W[a, b] - X[a, k] - X[b, k])"""
    for a, b, exchanged in m.pairs:
        one, other = open_start(m, a.step), open_start(m, b.step)
        end_, lead = one + a.time, m.lead[b.key]
        apart = (one.ub + a.time) * (exchanged + 1 - m.X[a.key]) + max(0, one.ub + a.time - other.lb) * (1 - m.X[b.key])
        yield (*a.step.key, *b.key), end_ + lead <= other + apart


def last_stretch(m: Model, scope: Scope) -> Rows:
    """Bo[a] + T[a, k] + waits[none, k] + sleeps[none, k] <= off[k] + L (1 - X[a, k])"""
    for s in m.stretches:
        for c in () if s.choice else s.station.choices:
            start = open_start(m, c.step)
            yield c.key, start + c.time + length(m, s) <= m.off[s.station.key] + (start.ub + c.time) * (1 - m.X[c.key])


def only_in_use(m: Model, scope: Scope) -> Rows:
    """U[k] <= sum X[., k]"""
    for k in stations(scope):
        if k.choices:
            yield k.key, m.U[k.key] <= total(m.X[c.key] for c in k.choices)


def one_leader(m: Model, scope: Scope) -> Rows:
    """sum leads[., k] = U[k] and leads[b, k] <= X[b, k], under first_to_last with negative prices"""
    for k in late_starters(scope) if m.leads else ():
        yield (*NO_STEP, k.key), total(m.leads[c.key] for c in k.choices) == m.U[k.key]
        yield from ((c.key, m.leads[c.key] <= m.X[c.key]) for c in k.choices)


def on_for_leader(m: Model, scope: Scope) -> Rows:
    """Bo[b] - sum ST[., b, k] A[., b, k] - L (1 - leads[b, k]) <= on[k]"""
    for k in late_starters(scope) if m.leads else ():
        for c in k.choices:
            start = open_start(m, c.step)
            yield c.key, start - setup_time(m, c) - start.ub * (1 - m.leads[c.key]) <= m.on[k.key]


def off_at_makespan(m: Model, scope: Scope) -> Rows:
    """off[k] <= the machine's open time until the makespan"""
    for k in stations(scope) if m.last and stays_on(scope) else ():
        yield k.key, m.off[k.key] <= total(periods.terms(m, m.placed[MAKESPAN], m.rates[k.hours].edges))


def makespan_placed(m: Model, scope: Scope) -> Rows:
    """The time that has passed at the moment of the makespan = makespan"""
    if moment := m.placed.get(MAKESPAN):
        yield "all", periods.time(m, moment) == m.makespan
