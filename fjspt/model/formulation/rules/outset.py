"""What the past leaves to each machine's first operation, when a shop is planned again.

The rest of the rule is data of other rows: a machine's `since` in `idle_policy`, a job's way to its first machine in
`release` and `depot`, where vehicles and jobs are in `fleet`, and the least makespan in that variable's bounds.
"""

from collections.abc import Iterator, Sequence
from typing import Any

from fjspt.clock import Clock
from fjspt.limits import TOLERANCE
from fjspt.model.formulation.families import Model, Rows, add_families, binaries, open_start
from fjspt.model.formulation.scope import NO_STEP, Choice, Scope, Station


def add_sequencing(m: Model, scope: Scope, clock: Clock) -> None:
    """It builds on the arcs A, which a machine has wherever it matters which operation is its first."""
    if scope.shop.outset:
        spans = ((k.key, n) for k in scope.stations for n in range(len(k.barred)))
        m.beyond = binaries(spans, "1 if the machine's first set-up begins after the barred span")
        add_families(m, scope, (machine_ready, before_barred, after_barred), clock)


def first_allowed(c: Choice, start: float) -> float:
    """The first start from this one for a machine's first operation. Its set-up must begin in no barred span."""
    hours = c.station.hours
    start = hours.first_start(max(start, hours.end(c.ready, c.first_setup)), c.time)
    for begin, end in c.station.barred:
        if hours.open_by(begin) + TOLERANCE / 2 < _begin(c, start) < hours.open_by(end):
            start = hours.first_start(hours.end(end, c.first_setup), c.time)
    return start


def fix_sides(m: Model, scope: Scope, starts: Sequence[float]) -> None:
    """Holds each machine to the side of its barred spans on which it is, if it runs its choices in their order."""
    for k in scope.stations:
        for n, span in enumerate(k.barred):
            first, (begin, end) = k.choices[0], map(k.hours.open_by, span)
            m.beyond[k.key, n].fix(float(_begin(first, starts[first.step.index]) > (begin + end) / 2))


def _begin(c: Choice, start: float) -> float:
    """Of the set-up before a machine's first operation, in open time."""
    return c.station.hours.open_by(start) - c.first_setup


def _firsts(m: Model, k: Station) -> Iterator[tuple[Choice, Any, Any]]:
    """Each choice that may be the machine's first, with its start, and a term that is 0 if it is and else 1.

    Without arcs, what holds for the first holds for all.
    """
    for c in k.choices:
        if not k.sets_up or (*NO_STEP, *c.key) in m.A:
            yield c, open_start(m, c.step), 1 - (m.A[(*NO_STEP, *c.key)] if k.sets_up else m.X[c.key])


def machine_ready(m: Model, scope: Scope) -> Rows:
    """ready[b, k] + ST[none, b, k] <= Bo[b] + L (1 - A[none, b, k])"""
    for k in scope.stations:
        for c, start, otherwise in _firsts(m, k):
            if c.ready:
                yield c.key, c.opening <= start + max(0.0, c.opening - start.lb) * otherwise


def before_barred(m: Model, scope: Scope) -> Rows:
    """Bo[b] - ST[none, b, k] <= the barred span's beginning + L (1 - A[none, b, k] + beyond[k, n])"""
    for k in scope.stations:
        for n, (begin, _) in enumerate(k.barred):
            for c, start, otherwise in _firsts(m, k):
                last = k.hours.open_by(begin) + c.first_setup + scope.grace
                yield (*c.key, n), start <= last + max(0.0, start.ub - last) * (otherwise + m.beyond[k.key, n])


def after_barred(m: Model, scope: Scope) -> Rows:
    """The barred span's end <= Bo[b] - ST[none, b, k] + L (2 - A[none, b, k] - beyond[k, n])"""
    for k in scope.stations:
        for n, (_, end) in enumerate(k.barred):
            for c, start, otherwise in _firsts(m, k):
                first = k.hours.open_by(end) + c.first_setup
                yield (*c.key, n), first <= start + max(0.0, first - start.lb) * (otherwise + 1 - m.beyond[k.key, n])
