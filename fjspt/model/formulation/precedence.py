"""Sequencing by pairs: one variable says which of two operations goes first, should they share a machine."""

from collections.abc import Iterator, Mapping
from itertools import combinations, permutations
from typing import Any

from fjspt.clock import Clock
from fjspt.model.formulation import stretches
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, open_start
from fjspt.model.formulation.rules import fleet, outset, setup
from fjspt.model.formulation.scope import Choice, Scope, Station


def add_sequencing(m: Model, scope: Scope, clock: Clock) -> None:
    pairs = dict.fromkeys((*a.step.key, *b.step.key) for a, b in _rivals(scope))
    m.W = binaries(pairs, "1 if the first operation goes before the second")
    setup.add_sequencing(m, scope, clock, setup.possible(scope))
    outset.add_sequencing(m, scope, clock)
    add_families(m, scope, (no_overlap, next_is_later), clock)
    fleet.add_sequencing(m, scope, clock, fleet.possible(scope, clock))
    fleet.forbid_cycles(m, scope, clock)


def order_values(m: Model, queues: Mapping[Station, list[Choice]]) -> list[tuple[Any, float]]:
    """The values of W and A for machines that run these choices in this order."""
    place = {c.step.key: q for queue in queues.values() for q, c in enumerate(queue)}
    pairs = [(variable, float(place[key[:2]] < place[key[2:]])) for key, variable in m.W.items()]
    return pairs + setup.order_values(m, queues)


def pairs(m: Model, scope: Scope) -> Iterator[stretches.Pair]:
    """The choices that can follow each other on a machine whose stretches count."""
    for k in stretches.stations(scope):
        ends = {c: c.end(c.latest) for c in k.choices}
        for a, b in permutations(k.choices, 2):
            if a.step.leads_to(b.step) or ends[a] <= b.earliest:
                yield stretches.Pair(a, b)
            elif a.key[0] != b.key[0] and ends[b] > a.earliest:
                key = (*a.step.key, *b.step.key)
                yield stretches.Pair(a, b, 1 - m.W[key] if key in m.W else m.W[(*b.step.key, *a.step.key)])


def _rivals(scope: Scope) -> Iterator[tuple[Choice, Choice]]:
    """Choices of different jobs on one machine whose windows let them overlap."""
    for k in scope.stations:
        ends = {c: c.end(c.latest) for c in k.choices}
        for a, b in combinations(k.choices, 2):
            if a.key[0] != b.key[0] and ends[a] > b.earliest and ends[b] > a.earliest:
                yield a, b


def no_overlap(m: Model, scope: Scope) -> Rows:
    """Bo[a] + T[a, k] + gap <= Bo[b] + L (3 - W[a, b] - X[a, k] - X[b, k]), where W[b, a] stands for 1 - W[a, b]"""
    gaps = setup.least_gaps(scope)
    for a, b in _rivals(scope):
        order = m.W[(*a.step.key, *b.step.key)]
        for first, second, reversed_ in ((a, b, 1 - order), (b, a, order)):
            lag = first.time + gaps.get((first, second), 0.0)
            one, other = open_start(m, first.step), open_start(m, second.step)
            apart = reversed_ + 2 - m.X[first.key] - m.X[second.key]
            yield (*first.step.key, *second.key), one + lag <= other + (one.ub + lag - other.lb) * apart


def next_is_later(m: Model, scope: Scope) -> Rows:
    """A[a, b, k] <= W[a, b]"""
    for key, follows in getattr(m, "A", {}).items():
        if key[:4] in m.W:
            yield key, follows <= m.W[key[:4]]
        elif (reverse := (*key[2:4], *key[:2])) in m.W:
            yield key, follows <= 1 - m.W[reverse]
