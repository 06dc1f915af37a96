"""Cuts that order the moments of a bill period by period. Without them, work spreads over all cheap hours.

Let one moment follow another by at least a lag, and one period begin and end at most that lag after another. Then at
least as much of the later period has passed at the later moment as of the earlier period at the earlier moment.
"""

from bisect import bisect_right
from collections.abc import Iterator, Sequence
from typing import Any

from fjspt.clock import Clock
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.families import Model, Rows, add_families
from fjspt.model.formulation.machine_hours import ALWAYS
from fjspt.model.formulation.periods import passed
from fjspt.model.formulation.scope import Scope, Step
from fjspt.model.formulation.stretches import MAKESPAN

_HAIR = 1e-13  # of the horizon


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan "
    "restart base_load tariff outset"
)
def add_phase_cuts(m: Model, scope: Scope, clock: Clock) -> None:
    """Those between machines go by elapsed time, which work that overruns a closing by the tolerance does not keep."""
    if scope.shop.tariff:
        between = () if scope.grace and m.in_calendar else (job_by_period, makespan_by_period)
        add_families(m, scope, (run_by_period, *between), clock)


def _lagged(edges: Sequence[float], lag: float, periods: range) -> Iterator[tuple[int, int]]:
    """Each of these periods with the last that begins and ends at most `lag` later, if both have open time."""
    hair = _HAIR * edges[-1]
    for p in periods:
        q = min(bisect_right(edges, edges[p] + lag + hair) - 1, bisect_right(edges, edges[p + 1] + lag + hair) - 2)
        if q >= 0 and min(edges[p + 1] - edges[p], edges[q + 1] - edges[q]) > hair:
            yield p, q


def _passed(m: Model, o: Step, name: str, p: int) -> Any:
    return sum(passed(m, m.placed[(*c.key, name)], p) for c in o.choices)


def run_by_period(m: Model, scope: Scope) -> Rows:
    """passed[run, p] <= passed[end, p + T] and passed[end, p] <= passed[run, p - T]"""
    for c in scope.choices:
        run, end = (m.placed[(*c.key, name)] for name in ("run", "end"))
        for first, second, lag in ((run, end, c.time), (end, run, -c.time)):
            for p, q in _lagged(first.edges, lag, first.periods):
                if q >= second.periods.start:
                    yield (*first.key, p), passed(m, first, p) <= passed(m, second, q)


def job_by_period(m: Model, scope: Scope) -> Rows:
    """passed[the end of the job's operation before, p] <= passed[run, p + the least wait and trip]"""
    for o in scope.steps:
        if o.before:
            lag = min((trip.lag for c in o.choices for trip in c.inbound), default=0.0)
            ends = [m.placed[(*c.key, "end")].periods for c in o.before.choices]
            periods = range(min(own.start for own in ends), max(own.stop for own in ends))
            for p, q in _lagged(m.rates[ALWAYS].edges, lag, periods):
                yield (*o.key, p), _passed(m, o.before, "end", p) <= _passed(m, o, "run", q)


def makespan_by_period(m: Model, scope: Scope) -> Rows:
    """passed[a job's end, p] <= passed[makespan, p]"""
    if last := m.placed.get(MAKESPAN):
        for o in scope.steps:
            for p in () if o.after else last.periods:
                yield (o.key[0], p), _passed(m, o, "end", p) <= passed(m, last, p)
