"""The moves of the annealer. Each edits the walk in place and leaves it to `settle`."""

import math

from fjspt.heuristics.jit.kernels import compiled
from fjspt.heuristics.jit.rng import Rng, below, other_than, uniform
from fjspt.heuristics.plus.gaps import close_gap
from fjspt.heuristics.plus.placing import drag, neighbour, place_at, shift, window
from fjspt.heuristics.plus.routing import Router, find_route
from fjspt.heuristics.plus.walk import Walk, affordable, assign, extra_energy, put, touch
from fjspt.heuristics.problem import Problem, choice_on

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
    elif move == REROUTE:
        _reroute(p, w, r, op, allowance, rng)
    elif move == REINSERT_JOB:
        _reinsert_job(p, w, r, p.job_of[op], allowance, rng)
    elif move == SWAP_JOBS:
        _swap_jobs(p, w, op, rng)
    elif move == CLOSE_GAP:
        close_gap(p, w, op, rng)
    else:
        _empty_machine(p, w, below(rng, len(w.free)), allowance, rng)


@compiled
def _overtake(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """An operation passes one or more others on its machine."""
    step = 1 if uniform(rng) < 0.5 else -1
    place = neighbour(p, w, w.place[op], w.timing.machine[op], step)
    while place >= 0 and uniform(rng) < 0.4:
        further = neighbour(p, w, place, w.timing.machine[op], step)
        if further < 0:
            break
        place = further
    if place >= 0:
        shift(p, w, op, place, uniform(rng) < 0.5)


@compiled
def _reassign(p: Problem, w: Walk, op: int, allowance: float, rng: Rng) -> None:
    """An operation goes to another machine, at about the same time or anywhere between its job's neighbours."""
    choice = other_than(rng, p.first_choice[op], p.first_choice[op + 1], w.timing.choice[op])
    if choice != w.timing.choice[op] and affordable(w, extra_energy(p, w, op, choice), allowance):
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
    choice = other_than(rng, p.first_choice[op], p.first_choice[op + 1], w.timing.choice[op])
    if choice == w.timing.choice[op] or not affordable(w, 0.5 * extra_energy(p, w, op, choice), allowance):
        return
    step = 1 if uniform(rng) < 0.5 else -1
    place = neighbour(p, w, w.place[op], p.machine[choice], step)
    while place >= 0 and uniform(rng) < 0.3:
        place = neighbour(p, w, place, p.machine[choice], step)
    if place < 0:
        return
    ousted, vacated = w.order[place], w.place[op]
    refuge = choice_on(p, ousted, w.timing.machine[op])
    if refuge < 0 or uniform(rng) < 0.2:
        refuge = other_than(rng, p.first_choice[ousted], p.first_choice[ousted + 1], w.timing.choice[ousted])
    assign(p, w, op, choice)
    assign(p, w, ousted, refuge)
    if affordable(w, w.dearer, allowance):
        for mover, wish in ((op, place), (ousted, vacated)):
            first, last = window(p, w, mover)
            put(w, mover, min(max(wish, first), last))


@compiled
def _reroute(p: Problem, w: Walk, r: Router, op: int, allowance: float, rng: Rng) -> None:
    """A few consecutive operations of a job take a cheap route, drawn with noise."""
    job = p.job_of[op]
    first, last = max(p.first_op[job], op - below(rng, 2)), min(p.first_op[job + 1] - 1, op + 1 + below(rng, 2))
    _take_route(p, w, r, first, last, rng)
    if w.entries and affordable(w, w.dearer, allowance) and uniform(rng) < 0.5:
        for step in range(first, last + 1):
            _jiggle(p, w, step, rng)


@compiled
def _take_route(p: Problem, w: Walk, r: Router, first: int, last: int, rng: Rng) -> None:
    source, target = w.timing.machine[p.previous[first]], w.timing.machine[p.following[last]]
    noise = uniform(rng) * (
        p.energy[w.timing.choice[first]] + p.idling.power[w.timing.machine[first]] * w.timing.time[first]
    )
    find_route(p, r, first, last, source, target, 0.0, noise, rng)
    w.work += (p.first_choice[last + 1] - p.first_choice[first]) ** 2 // (last - first + 1)
    for op in range(first, last + 1):
        assign(p, w, op, r.route[op])


@compiled
def _reinsert_job(p: Problem, w: Walk, r: Router, job: int, allowance: float, rng: Rng) -> None:
    """A whole job starts at another time, on its route or a cheap one. Or it opens some machine at time 0."""
    first, last = p.first_op[job], p.first_op[job + 1] - 1
    moment, way = uniform(rng) * w.moment[p.size - 1], uniform(rng)
    if way < 0.4:
        moment = 0.0
        assign(p, w, first, p.first_choice[first] + below(rng, p.first_choice[first + 1] - p.first_choice[first]))
        if w.entries and first < last:
            _take_route(p, w, r, first + 1, last, rng)
    elif way < 0.7:
        _take_route(p, w, r, first, last, rng)
    if not affordable(w, w.dearer, allowance):
        return
    if way < 0.2:
        put(w, first, 0)
        return
    slack = 3 * uniform(rng) ** 2
    for op in range(first, last + 1):
        moment += w.timing.lag[op]
        earliest = 0 if op == first else w.place[op - 1] + 1 - (w.place[op] < w.place[op - 1])
        put(w, op, max(earliest, place_at(w, moment)))
        moment += w.timing.time[op] * (1.0 + slack * uniform(rng))


@compiled
def _swap_jobs(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """Two jobs that follow each other somewhere trade their times, from there on or up to there."""
    place = neighbour(p, w, w.place[op], w.timing.machine[op], 1)
    while place >= 0 and uniform(rng) < 0.5:
        place = neighbour(p, w, place, w.timing.machine[op], 1)
    if place < 0 or p.job_of[w.order[place]] == p.job_of[op]:
        return
    one, other = op, w.order[place]
    if uniform(rng) < 0.5:
        while p.previous[one] != p.size and p.previous[other] != p.size:
            one, other = one - 1, other - 1
    until = w.place[op] if uniform(rng) < 0.3 else p.size
    head_one, head_other, trade = one, other, uniform(rng) < 0.3
    while True:
        here, there = w.place[one], w.place[other]
        w.order[here], w.order[there], w.place[one], w.place[other] = other, one, there, here
        touch(w, min(here, there), max(here, there))
        mine, yours = choice_on(p, one, w.timing.machine[other]), choice_on(p, other, w.timing.machine[one])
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
def _empty_machine(p: Problem, w: Walk, machine: int, allowance: float, rng: Rng) -> None:
    """Each of a machine's operations goes to about its cheapest other machine."""
    place = neighbour(p, w, p.size, machine, -1)
    while place >= 0 and affordable(w, w.dearer, allowance):
        op = w.order[place]
        cheapest, least = w.timing.choice[op], math.inf
        for choice in range(p.first_choice[op], p.first_choice[op + 1]):
            extra = extra_energy(p, w, op, choice) + uniform(rng) * p.idling.power[machine] * w.timing.time[op]
            if choice != w.timing.choice[op] and extra < least:
                cheapest, least = choice, extra
        w.work += 3 * (p.first_choice[op + 1] - p.first_choice[op])
        assign(p, w, op, cheapest)
        place = neighbour(p, w, place, machine, -1)
    w.work += p.size // 4
