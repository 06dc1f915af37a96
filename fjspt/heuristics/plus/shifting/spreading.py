"""Spreads a compact plan over the time until its deadlines, so that the cheap hours of every day are within reach."""

from dataclasses import replace
from typing import Any

import numpy as np

from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.tasks.timing import measure_latest
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.instances.flat import FlatCalendar, flat_calendar


def spread(codec: TimedCodec, p: Problem, solution: Solution, tick: float) -> Solution:
    """Time is stretched by the clock of the machine that is open longest. No job gets later than its dates allow."""
    d, c, latest = codec.decode(solution, p), flat_calendar(codec.shop), np.full(codec.plant.none + 1, np.inf)
    measure_latest(p, codec.plant, d.graph, latest)
    end, operations = p.deadlines.due[p.first_op[1:] - 1].max(), slice(1, codec.width, 2)
    spans = max(map(slice, c.first, c.stop), key=lambda own: _open_until(c, own, end))
    stretch = _open_until(c, spans, end) / (_open_until(c, spans, d.figures.makespan) or 1.0)
    aims = _open_until(c, spans, d.start[operations]) * max(1.0, stretch)
    span = np.searchsorted(c.before[spans], aims, "right") - 1
    starts = np.floor((c.opens[spans][span] + aims - c.before[spans][span]) / tick) * tick
    return replace(solution, times=np.minimum(starts, latest[operations]))


def _open_until(c: FlatCalendar, spans: slice, times: Any) -> Any:
    span = spans.start + np.maximum(0, np.searchsorted(c.opens[spans], times, "right") - 1)
    return c.before[span] + np.clip(times, c.opens[span], c.closes[span]) - c.opens[span]
