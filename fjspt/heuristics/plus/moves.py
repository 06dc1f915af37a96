"""The moves of the annealer. Each edits the walk in place and leaves it to `settle`."""

import numpy as np

from fjspt.heuristics.compiling import compiled
from fjspt.heuristics.plus.placing import drag, neighbour, place_at, shift, shift_in_time, window
from fjspt.heuristics.plus.routing import Router, find_route
from fjspt.heuristics.plus.walk import Walk, affordable, assign, extra_energy, put, start, touch
from fjspt.heuristics.problem import FIRST_TO_LAST, Problem, choice_on
from fjspt.heuristics.rng import Rng, below, other_than, uniform
from fjspt.limits import TOLERANCE

MOVES = (
    "overtake",
    "reassign",
    "exchange",
    "reroute",
    "reinsert job",
    "swap jobs",
    "close gap",
    "empty machine",
)
OVERTAKE, REASSIGN, EXCHANGE, REROUTE, REINSERT_JOB, SWAP_JOBS, CLOSE_GAP, EMPTY_MACHINE = range(len(MOVES))


@compiled
def propose(p: Problem, w: Walk, r: Router, move: int, allowance: float, rng: Rng) -> None:
    op = below(rng, p.size)
    if move == OVERTAKE:
        _overtake(p, w, op, rng)
    elif move == REASSIGN:
        _reassign(p, w, op, allowance, rng)
    elif move == EXCHANGE:
        _exchange(p, w, op, allowance, rng)
    elif move in (REROUTE, REINSERT_JOB):
        _reroute(p, w, r, op, move == REINSERT_JOB, allowance, rng)
    elif move == SWAP_JOBS:
        _swap_jobs(p, w, op, rng)
    elif move == CLOSE_GAP:
        _close_gap(p, w, op, allowance, rng)
    else:
        _empty_machine(p, w, w.machine[op], rng)


@compiled
def _overtake(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """An operation passes one or more others on its machine."""
    step = 1 if uniform(rng) < 0.5 else -1
    place = neighbour(p, w, w.place[op], w.machine[op], step)
    while place >= 0 and uniform(rng) < 0.4:
        further = neighbour(p, w, place, w.machine[op], step)
        if further < 0:
            break
        place = further
    if place >= 0:
        shift(p, w, op, place, uniform(rng) < 0.5)


@compiled
def _reassign(p: Problem, w: Walk, op: int, allowance: float, rng: Rng) -> None:
    """An operation goes to another machine, at about the same time or anywhere between its job's neighbours."""
    choice = other_than(rng, p.first_choice[op], p.first_choice[op + 1], w.choice[op])
    if choice != w.choice[op] and affordable(w, extra_energy(p, w, op, choice), allowance):
        assign(p, w, op, choice)
        _jiggle(p, w, op, rng)


@compiled
def _jiggle(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    first, last = window(p, w, op)
    if uniform(rng) < 0.7:
        first, last = max(first, w.place[op] - len(w.free)), min(last, w.place[op] + len(w.free))
    put(w, op, first + below(rng, last - first + 1))


@compiled
def _exchange(p: Problem, w: Walk, op: int, allowance: float, rng: Rng) -> None:
    """An operation takes the place of one on another machine, which takes its place or goes to a third machine."""
    choice = other_than(rng, p.first_choice[op], p.first_choice[op + 1], w.choice[op])
    if choice == w.choice[op] or not affordable(w, 0.5 * extra_energy(p, w, op, choice), allowance):
        return
    step = 1 if uniform(rng) < 0.5 else -1
    place = neighbour(p, w, w.place[op], p.machine[choice], step)
    while place >= 0 and uniform(rng) < 0.3:
        place = neighbour(p, w, place, p.machine[choice], step)
    if place < 0:
        return
    ousted, vacated = np.int64(w.order[place]), np.int64(w.place[op])
    refuge = choice_on(p, ousted, w.machine[op])
    if refuge < 0 or uniform(rng) < 0.2:
        refuge = other_than(rng, p.first_choice[ousted], p.first_choice[ousted + 1], w.choice[ousted])
    assign(p, w, op, choice)
    assign(p, w, ousted, refuge)
    if affordable(w, w.dearer, allowance):
        for mover, wish in ((op, place), (ousted, vacated)):
            first, last = window(p, w, mover)
            put(w, mover, min(max(wish, first), last))


@compiled
def _reroute(p: Problem, w: Walk, r: Router, op: int, whole_job: bool, allowance: float, rng: Rng) -> None:
    """A few operations of a job take a cheap route, drawn with noise. Or the whole job does, at another time."""
    job = p.job_of[op]
    first, last = p.first_op[job], p.first_op[job + 1] - 1
    if not whole_job:
        first, last = max(first, op - below(rng, 2)), min(last, op + 1 + below(rng, 2))
    if not whole_job or uniform(rng) < 0.5:
        source, target = w.machine[p.previous[first]], w.machine[p.following[last]]
        noise = uniform(rng) * (p.energy[w.choice[op]] + p.idle_power[w.machine[op]] * w.time[op])
        find_route(p, r, first, last, source, target, 0.0, noise, rng)
        w.work += (p.first_choice[last + 1] - p.first_choice[first]) ** 2 // (last - first + 1)
        for step in range(first, last + 1):
            assign(p, w, step, r.route[step])
    if not affordable(w, w.dearer, allowance):
        return
    if whole_job:
        _reinsert(p, w, first, last, rng)
    elif w.entries and uniform(rng) < 0.5:
        for step in range(first, last + 1):
            _jiggle(p, w, step, rng)


@compiled
def _reinsert(p: Problem, w: Walk, first: int, last: int, rng: Rng) -> None:
    """Starts the job at the very front or at a random time, and gives each operation some slack, or none."""
    moment = 0.0 if uniform(rng) < 0.3 else uniform(rng) * w.moment[-1]
    slack = 3 * uniform(rng) ** 2
    for op in range(first, last + 1):
        moment += w.lag[op]
        earliest = 0 if op == first else w.place[op - 1] + 1 - (w.place[op] < w.place[op - 1])
        put(w, op, max(earliest, place_at(w, moment)))
        moment += w.time[op] * (1.0 + slack * uniform(rng))


@compiled
def _swap_jobs(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """Two jobs that follow each other somewhere trade their times, from there on or up to there."""
    place = neighbour(p, w, w.place[op], w.machine[op], 1)
    while place >= 0 and uniform(rng) < 0.5:
        place = neighbour(p, w, place, w.machine[op], 1)
    if place < 0 or p.job_of[w.order[place]] == p.job_of[op]:
        return
    one, other = op, int(w.order[place])
    if uniform(rng) < 0.5:
        while p.previous[one] != p.size and p.previous[other] != p.size:
            one, other = one - 1, other - 1
    until = w.place[op] if uniform(rng) < 0.3 else p.size
    head_one, head_other, trade = one, other, uniform(rng) < 0.3
    while True:
        here, there = w.place[one], w.place[other]
        w.order[here], w.order[there], w.place[one], w.place[other] = other, one, there, here
        touch(w, min(here, there), max(here, there))
        mine, yours = choice_on(p, one, w.machine[other]), choice_on(p, other, w.machine[one])
        if trade and mine >= 0 and yours >= 0:
            assign(p, w, one, mine)
            assign(p, w, other, yours)
        if here == until or p.following[one] == p.size or p.following[other] == p.size:
            break
        one, other = one + 1, other + 1
    drag(p, w, head_one, -1)
    drag(p, w, head_other, -1)
    drag(p, w, one, 1)
    drag(p, w, other, 1)


@compiled
def _close_gap(p: Problem, w: Walk, op: int, allowance: float, rng: Rng) -> None:
    """Finds a machine waiting for a job. Hurries the job, puts the wait off, or fills it with other work."""
    marks = w.kept_marks
    if marks[-1, -2] <= TOLERANCE:
        if p.policy == FIRST_TO_LAST:
            _switch_on_earlier(w, op, rng)
        return
    op, free = _draw_gap(p, w, rng)
    machine, way = w.machine[op], uniform(rng)
    if p.policy == FIRST_TO_LAST and uniform(rng) < 0.4:
        if way < 0.5:
            w.marks[0, machine] += start(w, op) - free
            touch(w, 0, 0)
        else:
            _switch_on_earlier(w, below(rng, p.size), rng)
    elif way < 0.2:
        shift_in_time(p, w, op, free)
    elif way < 0.4:
        place = w.place[op] + below(rng, p.size - w.place[op])
        place = neighbour(p, w, place, machine, -1)
        if place > w.place[op]:
            shift(p, w, op, place, True)
    else:
        _fill(p, w, op, free, way < 0.7, allowance, rng)


@compiled
def _draw_gap(p: Problem, w: Walk, rng: Rng) -> tuple[int, float]:
    """An operation that its machine waits for, drawn by the energy of the wait, and when that wait begins."""
    marks = w.kept_marks
    drawn = uniform(rng) * marks[-1, -2]
    block, stop = 0, len(marks) - 1
    while stop - block > 1:
        middle = (block + stop) // 2
        block, stop = (middle, stop) if marks[middle, -2] <= drawn else (block, middle)
    for machine in range(len(w.free)):
        w.free[machine] = marks[block, machine]
    idle, op, free = marks[block, -2], 0, 0.0
    for place in range(block * w.block, min(p.size, (block + 1) * w.block)):
        op = w.order[place]
        free, w.free[w.machine[op]] = w.free[w.machine[op]], w.kept_end[op]
        idle += p.idle_power[w.machine[op]] * (start(w, op) - free)
        if idle > drawn:
            break
    w.work += w.block
    return op, free


@compiled
def _fill(p: Problem, w: Walk, op: int, free: float, from_same: bool, allowance: float, rng: Rng) -> None:
    """Looks among a few operations for one that is ready in time, and puts it before `op`."""
    machine = w.machine[op]
    for _ in range(30):
        w.work += 2
        filler = below(rng, p.size)
        if uniform(rng) < 0.5:
            filler = w.order[min(p.size - 1, w.place[op] + below(rng, 6 * len(w.free)))]
        choice = choice_on(p, filler, machine)
        if choice < 0 or (choice == w.choice[filler]) != from_same or p.job_of[filler] == p.job_of[op]:
            continue
        ready = w.kept_end[p.previous[filler]] <= free and not (from_same and w.place[filler] < w.place[op])
        if ready and affordable(w, extra_energy(p, w, filler, choice), allowance):
            assign(p, w, filler, choice)
            shift(p, w, filler, w.place[op] - (w.place[filler] < w.place[op]), True)
            return


@compiled
def _switch_on_earlier(w: Walk, op: int, rng: Rng) -> None:
    machine = w.machine[op]
    w.marks[0, machine] = max(0.0, w.marks[0, machine] - 2 * uniform(rng) * w.time[op])
    touch(w, 0, 0)


@compiled
def _empty_machine(p: Problem, w: Walk, machine: int, rng: Rng) -> None:
    """A machine's last few operations, or all of them, each go to their cheapest other machine."""
    place = p.size
    everything = uniform(rng) < 0.1
    while w.entries == 0 or everything or uniform(rng) < 0.5:
        place = neighbour(p, w, place, machine, -1)
        if place < 0:
            break
        op = w.order[place]
        cheapest, least = w.choice[op], 1e300
        for choice in range(p.first_choice[op], p.first_choice[op + 1]):
            extra = extra_energy(p, w, op, choice) + uniform(rng) * p.idle_power[machine] * w.time[op]
            if choice != w.choice[op] and extra < least:
                cheapest, least = choice, extra
        w.work += 3 * (p.first_choice[op + 1] - p.first_choice[op])
        if cheapest == w.choice[op]:
            break
        assign(p, w, op, cheapest)
