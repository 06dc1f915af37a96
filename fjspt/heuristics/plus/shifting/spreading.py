"""Spreads a compact plan over the time until its deadlines, so that the cheap hours of every day are within reach."""

from dataclasses import replace
from typing import Any

import numpy as np

from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.problem import Problem, Solution, last_deadline
from fjspt.heuristics.tasks.timing import measure_latest
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.instances.flat import FlatCalendar, flat_calendar


def spreads(codec: TimedCodec, p: Problem, solution: Solution, tick: float) -> list[Solution]:
    """The plan stretched until the deadline, and until a few weekends. No job gets later than its dates allow.

    Time is stretched by the clock of the machine that is open longest.
    """
    d, c, latest = codec.decode(solution, p), flat_calendar(codec.shop), np.full(codec.plant.none + 1, np.inf)
    measure_latest(p, codec.plant, d.graph, latest)
    deadline, operations = last_deadline(p), slice(1, codec.width, 2)
    spans = _most_open(c, deadline)

    def until(end: float, share: float = 1.0) -> Solution:
        stretch = share * _open_until(c, spans, end) / (_open_until(c, spans, d.figures.makespan) or 1.0)
        aims = _open_until(c, spans, d.start[operations]) * max(1.0, stretch)
        span = np.searchsorted(c.before[spans], aims, "right") - 1
        starts = np.floor((c.opens[spans][span] + aims - c.before[spans][span]) / tick) * tick
        return replace(solution, times=np.minimum(starts, latest[operations]))

    ends = [end for end in weekends(c, deadline) if end > d.figures.makespan]
    chosen = np.unique(np.linspace(0, len(ends) - 1, min(len(ends), tuning.MOST_WEEKENDS)).round().astype(int))
    return [until(deadline), *(until(ends[i], tuning.BEFORE_WEEKEND) for i in chosen)]


def _most_open(c: FlatCalendar, end: float) -> slice:
    return max(map(slice, c.first, c.stop), key=lambda own: _open_until(c, own, end))


def weekends(c: FlatCalendar, end: float) -> list[float]:
    """When the longest closed times begin, of those that are over by then."""
    spans = _most_open(c, end)
    closes, opens = c.closes[spans][:-1], c.opens[spans][1:]
    closed = (opens - closes) * (opens < end)
    return closes[closed > closed.max(initial=0.0) / 2].tolist()


def _open_until(c: FlatCalendar, spans: slice, times: Any) -> Any:
    return c.open_until(spans.start + np.searchsorted(c.closes[spans], times), times)
