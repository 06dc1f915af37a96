"""The move that looks for a machine waiting for a job, and tries to spare it the wait.

It never brings in work from other machines. Nothing would propose the reverse as often, and that bias keeps
machines busy which had better stop early.
"""

from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import Rng, below, uniform
from fjspt.heuristics.plus.placing import neighbour, place_at, shift
from fjspt.heuristics.plus.walk import Walk, start, touch
from fjspt.heuristics.problem import Problem
from fjspt.limits import TOLERANCE

MOST_FILLERS = 12


@compiled
def close_gap(p: Problem, w: Walk, anyone: int, rng: Rng) -> None:
    """Hurries the job, puts the wait off, fills it with later work or, under `first_to_last`, switches on later."""
    if p.idling.starts_late and uniform(rng) < 0.2:
        _switch_on(w, w.timing.machine[anyone], -2 * uniform(rng) * w.timing.time[anyone])
    elif w.kept_marks[w.blocks, len(w.free)] > TOLERANCE:
        op, free = _draw_gap(p, w, rng)
        way = uniform(rng)
        if p.idling.starts_late and uniform(rng) < 0.3:
            _switch_on(w, w.timing.machine[op], start(w, op) - free)
        elif way < 0.3:
            _hurry(p, w, op, free)
        elif way < 0.5:
            place = neighbour(p, w, w.place[op] + below(rng, p.size - w.place[op]), w.timing.machine[op], -1)
            if place > w.place[op]:
                shift(p, w, op, place, True)
        else:
            _fill(p, w, op, rng)


@compiled
def _draw_gap(p: Problem, w: Walk, rng: Rng) -> tuple[int, float]:
    """An operation that its machine waits for, drawn by the energy of the wait, and when that wait begins."""
    marks = w.kept_marks
    drawn = uniform(rng) * marks[w.blocks, len(w.free)]
    block, stop = 0, len(marks) - 1
    while stop - block > 1:
        middle = (block + stop) // 2
        block, stop = (middle, stop) if marks[middle, len(w.free)] <= drawn else (block, middle)
    for machine in range(len(w.free)):
        w.free[machine] = marks[block, machine]
    idle, op, free = marks[block, len(w.free)], 0, 0.0
    for place in range(block * w.block, min(p.size, (block + 1) * w.block)):
        op = w.order[place]
        free, w.free[w.timing.machine[op]] = w.free[w.timing.machine[op]], w.kept_end[op]
        idle += p.idling.power[w.timing.machine[op]] * (start(w, op) - free)
        if idle > drawn:
            break
    w.work += w.block
    return op, free


@compiled
def _hurry(p: Problem, w: Walk, op: int, free: float) -> None:
    if p.previous[op] != p.size:
        place = place_at(w, free - w.timing.lag[op] - w.timing.time[op - 1])
        if place < w.place[op - 1]:
            shift(p, w, op - 1, place, True)


@compiled
def _fill(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """Looks among the machine's later operations, near or far, for one that is ready in time."""
    place = w.place[op] + (below(rng, p.size - w.place[op]) if uniform(rng) < 0.5 else 0)
    for _ in range(MOST_FILLERS):
        place = neighbour(p, w, place, w.timing.machine[op], 1)
        w.work += len(w.free) // 2
        if place < 0:
            return
        filler = w.order[place]
        if w.kept_end[p.previous[filler]] + w.timing.lag[filler] < start(w, op) and uniform(rng) < 0.7:
            shift(p, w, filler, w.place[op], True)
            return


@compiled
def _switch_on(w: Walk, machine: int, later: float) -> None:
    w.marks[0, machine] = max(0.0, w.marks[0, machine] + later)
    touch(w, 0, 0)
