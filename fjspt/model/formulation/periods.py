"""Functions of a moment that are linear within periods, such as what a steady power has cost by then.

passed[moment, p] is the part of period p that has passed. The binaries `past` let a period begin only once those before
it are over, so the functions are exact at any real moment.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from fjspt.clock import Clock
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, shares, total
from fjspt.model.formulation.scope import Key, Scope


class Moment(NamedTuple):
    """Period p lasts from edges[p] to edges[p + 1]. The moment lies in one of `periods`, or is 0 if `happens` is."""

    key: Key
    happens: Any  # a variable, or 1
    edges: Sequence[float]
    periods: range
    group: Key | None  # at most one moment of a group happens, and they share their binaries; None if it needs none


def periods_of(edges: Sequence[float], earliest: float, latest: float) -> range:
    """Enough to hold each moment of this window. One beyond the edges counts to the nearest period."""
    first = min(max(0, bisect_right(edges, earliest) - 1), len(edges) - 2)
    return range(first, max(first + 1, min(bisect_left(edges, latest), len(edges) - 1)))


def add_variables(m: Model, moments: Iterable[Moment]) -> None:
    m.placed = {moment.key: moment for moment in moments}
    keys = ((*key, p) for key, moment in m.placed.items() for p in moment.periods)
    m.passed = shares(keys, "the part of the period that has passed at the moment")


def add_order(m: Model, scope: Scope, clock: Clock, bends: Callable[[Key, int], bool]) -> None:
    """`bends` tells whether a function of a group's moments changes its slope after a period."""
    groups = defaultdict(list)
    for moment in m.placed.values():
        if moment.group:
            groups[moment.group].append(moment)
    m.alternatives = dict(groups)
    keys = ((*group, p) for group, moments in groups.items() for p in _spanned(moments)[:-1] if bends(group, p))
    m.past = binaries(keys, "1 if the moment lies after the period")
    add_families(m, scope, (periods_in_turn, period_over, next_period_begun), clock)


def passed(m: Model, moment: Moment, p: int) -> Any:
    if p in moment.periods:
        return m.passed[(*moment.key, p)]
    return moment.happens if p < moment.periods.start else 0


def terms(m: Model, moment: Moment, values: Sequence[float], factor: float = 1.0) -> list[Any]:
    """Their sum is `factor` times the function that has these values at the edges."""
    rises = [(values[p + 1] - values[p], m.passed[(*moment.key, p)]) for p in moment.periods]
    both = [(values[moment.periods.start], moment.happens), *rises]
    return [factor * rise * variable for rise, variable in both if factor and rise]


def time(m: Model, moment: Moment) -> Any:
    return total(terms(m, moment, moment.edges))


def put(m: Model, moment: Moment, at: float) -> None:
    """Gives the variable of a moment with one period its value."""
    (p,) = moment.periods
    begin, end = moment.edges[p : p + 2]
    m.passed[(*moment.key, p)].set_value((at - begin) / (end - begin) if end > begin else 0.0, skip_validation=True)


def _spanned(moments: list[Moment]) -> range:
    return range(min(each.periods.start for each in moments), max(each.periods.stop for each in moments))


def periods_in_turn(m: Model, scope: Scope) -> Rows:
    """passed[moment, p] <= passed[moment, p - 1], and the first is at most 1 if the moment happens, and else 0"""
    for moment in m.placed.values():
        for before, p in pairwise((-1, *moment.periods)):
            yield (*moment.key, p), passed(m, moment, p) <= passed(m, moment, before)


def period_over(m: Model, scope: Scope) -> Rows:
    """past[moment, p] <= sum over the machines of passed[moment, p]"""
    for key, past in m.past.items():
        yield key, past <= sum(passed(m, each, key[-1]) for each in m.alternatives[key[:-1]])


def next_period_begun(m: Model, scope: Scope) -> Rows:
    """sum over the machines of passed[moment, p + 1] <= past[moment, p]"""
    for key, past in m.past.items():
        yield key, sum(passed(m, each, key[-1] + 1) for each in m.alternatives[key[:-1]]) <= past
