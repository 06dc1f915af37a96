"""Set-ups, by arcs A from each operation to the one that its machine runs next.

Knowing only which of two operations goes first would not do: set-up times need not obey the triangle inequality, and
their energy depends on the immediate predecessor. Processing times are positive, so the arcs can form no cycle.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np

from fjspt.clock import Clock
from fjspt.instances.flat import Floats, flat_setups, setup_times
from fjspt.limits import TOLERANCE
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, open_start, times, total
from fjspt.model.formulation.scope import NO_STEP, Choice, Key, Scope, Station


class Changeover(NamedTuple):
    """`after` is the next on its machine after `before`, or the first."""

    before: Choice | None
    after: Choice
    time: float

    @property
    def key(self) -> Key:
        return *(self.before.step.key if self.before else NO_STEP), *self.after.key


def stations(scope: Scope) -> list[Station]:
    return [k for k in scope.stations if k.sets_up]


def add_variables(m: Model, scope: Scope) -> None:
    if setting_up := stations(scope):
        longest = {k.key: (0, sum(c.longest_setup for c in k.choices)) for k in setting_up}
        m.S = times(longest, "the time of all the machine's set-ups")


def energy(m: Model, scope: Scope) -> Any:
    return total(k.setup_power * m.S[k.key] for k in stations(scope))


def in_order(scope: Scope) -> list[Changeover]:
    """The changeovers of machines that run all their choices in their order."""
    return [arc for k in stations(scope) for arc in in_order_on(scope, k)]


def in_order_on(scope: Scope, k: Station) -> Iterator[Changeover]:
    index = np.array([c.index for c in k.choices])
    between = setup_times(flat_setups(scope.shop), index[:-1], index[1:]).tolist()
    return map(Changeover, [None, *k.choices], k.choices, [k.choices[0].first_setup, *between])


def possible(scope: Scope) -> Iterator[Changeover]:
    """The changeovers that the jobs' order and the windows allow."""
    return (arc for k in stations(scope) for arc in possible_on(scope, k))


def possible_on(scope: Scope, k: Station) -> Iterator[Changeover]:
    yield from (Changeover(None, c, c.first_setup) for c in k.choices if c.may_open)
    for a, row in zip(k.choices, _between(scope, k).tolist(), strict=True):
        for b, time in zip(k.choices, row, strict=True):
            if not b.step.leads_to(a.step) and a.end(a.earliest) + time <= b.latest + TOLERANCE:
                yield Changeover(a, b, time)


def least_gaps(scope: Scope) -> dict[tuple[Choice, Choice], float]:
    """The least time from the end of a choice to the start of a later one on its machine, whatever runs between."""
    gaps: dict[tuple[Choice, Choice], float] = {}
    for k in stations(scope):
        gap = _between(scope, k)
        for n, c in enumerate(k.choices):
            gap = np.minimum(gap, gap[:, n, None] + c.time + gap[n])
        gaps |= {(a, b): gap.item(i, j) for i, a in enumerate(k.choices) for j, b in enumerate(k.choices)}
    return gaps


def _between(scope: Scope, k: Station) -> Floats:
    index = np.array([c.index for c in k.choices])
    return setup_times(flat_setups(scope.shop), index[:, None], index)


def add_sequencing(m: Model, scope: Scope, clock: Clock, changeovers: Iterable[Changeover]) -> None:
    if not stations(scope):
        return
    m.changeovers = list(changeovers)
    m.A = binaries((arc.key for arc in m.changeovers), "1 if the machine runs the second operation next")
    add_families(m, scope, (one_before, one_after, setup_total, first_setup, setup_between), clock)


def order_values(m: Model, queues: Mapping[Station, list[Choice]]) -> list[tuple[Any, float]]:
    """The values of A for machines that run these choices in this order."""
    ahead = {c.key: queue[q - 1].step.key if q else NO_STEP for queue in queues.values() for q, c in enumerate(queue)}
    return [(variable, float(ahead.get(key[2:]) == key[:2])) for key, variable in getattr(m, "A", {}).items()]


def one_before(m: Model, scope: Scope) -> Rows:
    """sum over a, or none, of A[a, b, k] = X[b, k]"""
    arcs = defaultdict(list)
    for arc in m.changeovers:
        arcs[arc.after].append(m.A[arc.key])
    for k in stations(scope):
        for c in k.choices:
            yield c.key, total(arcs[c]) == m.X[c.key]


def one_after(m: Model, scope: Scope) -> Rows:
    """sum over b of A[a, b, k] <= X[a, k], and sum over b of A[none, b, k] <= U[k]"""
    arcs = defaultdict(list)
    for arc in m.changeovers:
        arcs[arc.before.key if arc.before else (*NO_STEP, arc.after.station.key)].append(m.A[arc.key])
    for key, onward in arcs.items():
        yield key, total(onward) <= (m.U[key[2]] if key[:2] == NO_STEP else m.X[key])


def setup_total(m: Model, scope: Scope) -> Rows:
    """sum ST[a, b, k] A[a, b, k] = S[k]"""
    terms = defaultdict(list)
    for arc in m.changeovers:
        if arc.time:
            terms[arc.after.station].append(arc.time * m.A[arc.key])
    for k in stations(scope):
        yield k.key, total(terms[k]) == m.S[k.key]


def first_setup(m: Model, scope: Scope) -> Rows:
    """on[k] + ST[none, b, k] <= Bo[b] + L (1 - A[none, b, k])"""
    for arc in m.changeovers:
        if arc.time and not arc.before:
            on, b = m.on[arc.after.station.key], open_start(m, arc.after.step)
            yield arc.after.key, on + arc.time <= b + max(0, on.ub + arc.time - b.lb) * (1 - m.A[arc.key])


def setup_between(m: Model, scope: Scope) -> Rows:
    """Bo[a] + T[a, k] + ST[a, b, k] <= Bo[b] + L (1 - A[a, b, k])"""
    for arc in m.changeovers:
        if arc.before:
            a, b, lag = open_start(m, arc.before.step), open_start(m, arc.after.step), arc.before.time + arc.time
            yield arc.key, a + lag <= b + max(0, a.ub + lag - b.lb) * (1 - m.A[arc.key])
