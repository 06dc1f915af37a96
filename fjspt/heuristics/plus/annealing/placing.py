"""Finding places in the walk's window, and moving an operation there with as much of its job as has to follow."""

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import Rng, below
from fjspt.heuristics.plus.annealing.walk import Walk, inside, put
from fjspt.heuristics.problem import Problem


@inlined
def any_place(rng: Rng, first: int, stop: int) -> int:
    return first + below(rng, stop - first)


@compiled
def neighbour(w: Walk, place: int, machine: int, step: int) -> int:
    """The place of the machine's next operation after `place` (step 1) or before it (step -1); -1 if none."""
    place += step
    while w.low <= place < w.high:
        if w.timing.machine[w.order[place]] == machine:
            return place
        place += step
    return -1


@compiled
def leeway(p: Problem, w: Walk, op: int) -> tuple[int, int]:
    """The first and last place that the operation can take while the rest of its job stays."""
    first = w.low if p.previous[op] == p.size else max(w.low, w.place[op - 1] + 1)
    last = w.high - 1 if p.following[op] == p.size else min(w.high, w.place[op + 1]) - 1
    return first, last


@compiled
def stretch(p: Problem, w: Walk, op: int, before: int, after: int) -> tuple[int, int]:
    """The first and last of the job's operations in the window, at most so many `before` and `after` this one."""
    first = last = op
    while op - first < before and inside(p, w, p.previous[first]):
        first -= 1
    while last - op < after and inside(p, w, p.following[last]):
        last += 1
    return first, last


@compiled
def place_at(w: Walk, moment: float) -> int:
    first, last = w.low, w.high - 1
    while first < last:
        middle = (first + last) >> 1
        first, last = (middle + 1, last) if w.moment[middle] < moment else (first, middle)
    return first


@compiled
def shift(p: Problem, w: Walk, op: int, place: int, timed: bool) -> None:
    """Puts `op` at `place`. Operations of its job that it passes follow it: closely, or by their times if `timed`."""
    t, step = w.timing, 1 if place > w.place[op] else -1
    put(w, op, place)
    moment = w.moment[place]
    while inside(p, w, p.following[op] if step > 0 else p.previous[op]):
        passed = (w.place[op + step] < w.place[op]) == (step > 0)
        place = w.place[op]
        if timed:
            moment += t.time[op] + t.lag[op + 1] if step > 0 else -t.time[op - 1] - t.lag[op]
            place = max(place, place_at(w, moment)) if step > 0 else min(place, place_at(w, moment))
        if not passed and (not timed or (place - w.place[op + step]) * step <= 0):
            break
        op += step
        put(w, op, place)


@compiled
def drag(p: Problem, w: Walk, op: int, step: int) -> None:
    """Puts the job back in sequence after `op` (step 1) or before it (step -1)."""
    while (p.following[op] if step > 0 else p.previous[op]) != p.size:
        if (w.place[op + step] < w.place[op]) != (step > 0):
            break
        put(w, op + step, w.place[op])
        op += step
