"""Proposes other times to switch machines on, where closed time keeps the decoder from finding the best ones.

The idle energy changes its slope only where a task meets an opening, a closing or another task, so shifts aim there.
"""

from fjspt.heuristics.jit.arrays import Floats, fill
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import below, chance
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.walk import Walk
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.calendar import span_at
from fjspt.heuristics.tasks.decoder import TaskDecoded
from fjspt.heuristics.tasks.graph import Plant


@compiled
def propose_switching(p: Problem, k: Plant, w: Walk, d: TaskDecoded, switch_on: Floats) -> None:
    """`d` is any schedule near the walk's. One, some or all machines shift alike, or go back to time 0."""
    if chance(w.rng, tuning.SWITCH_AFRESH):
        fill(switch_on, 0.0)
        return
    task = 2 * below(w.rng, p.size) + 1
    machine, shift = d.graph.resource[task], _shift(p, k, w, d, task)
    share, others_reset = below(w.rng, 3) / 2, chance(w.rng, tuning.OTHERS_AFRESH)
    for other in range(p.machines):
        if other == machine or chance(w.rng, share):
            switch_on[other] = max(0.0, d.first_start[other] + shift) if d.last_end[other] > 0.0 else 0.0
        elif others_reset:
            switch_on[other] = 0.0


@compiled
def _shift(p: Problem, k: Plant, w: Walk, d: TaskDecoded, task: int) -> float:
    """From the start or end of an operation or its set-up to an edge of open time, or to another operation's."""
    g, c, machine, edge = d.graph, k.calendar, d.graph.resource[task], below(w.rng, 3)
    moment = g.end[task] if edge == 0 else d.start[task] - g.gap[task] * (edge - 1)
    if chance(w.rng, tuning.SWITCH_TO_TASK):
        other = 2 * below(w.rng, p.size) + 1
        return (g.end[other] if chance(w.rng, 0.5) else d.start[other]) - moment
    span = max(c.first[machine], span_at(c, machine, g.span[machine], moment) - below(w.rng, 2))
    while c.closes[span] < k.calendar.until and chance(w.rng, tuning.NEXT_SPAN):
        span += 1
    return (c.closes[span] if c.closes[span] < k.calendar.until and chance(w.rng, 0.5) else c.opens[span]) - moment
