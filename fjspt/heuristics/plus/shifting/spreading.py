"""Spreads a compact plan over the time until its deadlines, so that the cheap hours of every day are within reach."""

from dataclasses import replace

import numpy as np

from fjspt.heuristics.jit.arrays import Floats
from fjspt.heuristics.problem import Problem, Solution
from fjspt.heuristics.tasks.timing import measure_latest
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.instances.flat import flat_calendar


def spread(codec: TimedCodec, p: Problem, solution: Solution, share: float, tick: float) -> Solution:
    """It uses that share of the open time that is to spare, and no job gets later than its dates allow."""
    d, c, latest = codec.decode(solution, p), flat_calendar(codec.shop), np.full(codec.plant.none + 1, np.inf)
    measure_latest(p, codec.plant, d.graph, latest)
    end = float(p.deadlines.due[p.first_op[1:] - 1].max())
    spans = max(map(slice, c.first, c.stop), key=lambda own: np.diff(np.minimum(end, [c.opens[own], c.closes[own]]), axis=0).sum())
    opens, before = c.opens[spans], c.before[spans]

    def open_until(times: Floats) -> Floats:
        span = np.maximum(0, np.searchsorted(opens, times, "right") - 1)
        return before[span] + np.clip(times - opens[span], 0.0, (c.closes[spans] - opens)[span])

    used, given = open_until(np.array([d.figures.makespan, end]))
    aims = open_until(d.start[1 : codec.width : 2]) * (1 + share * max(0.0, given / (used or 1.0) - 1))
    span = np.searchsorted(before, aims, "right") - 1
    starts = np.floor((opens[span] + aims - before[span]) / tick) * tick
    return replace(solution, times=np.minimum(starts, latest[1 : codec.width : 2]))
