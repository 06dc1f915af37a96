"""The move that looks for a machine waiting for a job, and tries to spare it the wait.

It never brings in work from other machines. Nothing would propose the reverse as often, and that bias keeps
machines busy which had better stop early.
"""

from fjspt.heuristics.jit.arrays import copy
from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import Rng, chance, uniform
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.placing import any_place, neighbour, place_at, shift
from fjspt.heuristics.plus.annealing.walk import Walk, inside, start, touch
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.idle_policy import switched_on, wait_energy
from fjspt.heuristics.timing import arrival
from fjspt.limits import TOLERANCE


@compiled
def close_gap(p: Problem, w: Walk, anyone: int, rng: Rng) -> None:
    """Hurries the job, puts the wait off, fills it with later work or, under `first_to_last`, switches on anew."""
    t = w.timing
    if p.idling.starts_late and chance(rng, tuning.SWITCH_SOONER):
        _nudge(p, w, t.machine[anyone], -tuning.SOONER_BY * uniform(rng) * t.time[anyone])
    elif w.kept.idle[w.high_mark] - w.kept.idle[w.low // w.block] > TOLERANCE:
        op, since = _draw_gap(p, w, rng)
        way = uniform(rng)
        if p.idling.starts_late and chance(rng, tuning.SWITCH_LATER):
            _nudge(p, w, t.machine[op], start(w, op) - since)
        elif way < tuning.HURRY:
            _hurry(p, w, op, since)
        elif way < tuning.HURRY + tuning.PUT_OFF:
            place = neighbour(w, any_place(rng, w.place[op], w.high), t.machine[op], -1)
            if place > w.place[op]:
                shift(p, w, op, place, True)
        else:
            _fill(p, w, op, rng)


@compiled
def _draw_gap(p: Problem, w: Walk, rng: Rng) -> tuple[int, float]:
    """An operation that its machine waits for, drawn by the energy of the wait, and when that wait begins."""
    mark, stop, so_far = w.low // w.block, w.high_mark, w.kept.idle
    drawn = so_far[mark] + uniform(rng) * (so_far[stop] - so_far[mark])
    while stop - mark > 1:
        middle = (mark + stop) >> 1
        mark, stop = (middle, stop) if so_far[middle] <= drawn else (mark, middle)
    free = w.marks.free[mark]  # scratch between moves
    copy(w.kept.free[mark], free, 0, p.machines)
    idle, op, since = so_far[mark], 0, 0.0
    for place in range(mark * w.block, min(p.size, (mark + 1) * w.block)):
        op = w.order[place]
        machine = w.timing.machine[op]
        since = free[machine] if free[machine] > 0.0 else switched_on(p.idling, start(w, op))
        free[machine] = w.kept_end[op]
        idle += wait_energy(p.idling, machine, since, start(w, op))
        if idle > drawn:
            break
    w.work += w.block
    return op, since


@compiled
def _hurry(p: Problem, w: Walk, op: int, since: float) -> None:
    if inside(p, w, p.previous[op]):
        place = place_at(w, since - w.timing.lag[op] - w.timing.time[op - 1])
        if place < w.place[op - 1]:
            shift(p, w, op - 1, place, True)


@compiled
def _fill(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """Looks among the machine's later operations, near or far, for one that is ready in time."""
    place = any_place(rng, w.place[op], w.high) if chance(rng, tuning.FILL_FROM_AFAR) else w.place[op]
    for _ in range(tuning.MOST_FILLERS):
        place = neighbour(w, place, w.timing.machine[op], 1)
        w.work += p.machines >> 1
        if place < 0:
            return
        if arrival(p, w.timing, w.order[place]) < start(w, op) and chance(rng, tuning.TAKE_FILLER):
            shift(p, w, w.order[place], w.place[op], True)
            return


@compiled
def _nudge(p: Problem, w: Walk, machine: int, later: float) -> None:
    opener = w.kept_opener[machine]
    if inside(p, w, opener):
        w.nudged, w.nudge = machine, later
        touch(w, w.place[opener], w.place[opener])
