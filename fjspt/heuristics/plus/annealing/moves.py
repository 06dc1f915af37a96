"""The moves of the annealer. Each edits the walk within its window, and leaves it to be settled."""

import math

from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import Rng, below, chance, uniform
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.gaps import close_gap
from fjspt.heuristics.plus.annealing.placing import any_place, drag, leeway, neighbour, place_at, shift, stretch
from fjspt.heuristics.plus.annealing.walk import Walk, affordable, assign, extra_energy, inside, put, touch
from fjspt.heuristics.plus.routing import Router, find_route
from fjspt.heuristics.problem import Problem, any_choice, choice_on, other_choice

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
    op = w.order[any_place(rng, w.low, w.high)]
    if move == OVERTAKE:
        _overtake(p, w, op, rng)
    elif move == REASSIGN:
        _reassign(p, w, op, allowance, rng)
    elif move == EXCHANGE:
        _exchange(p, w, op, allowance, rng)
    elif move == REROUTE:
        _reroute(p, w, r, op, allowance, rng)
    elif move == REINSERT_JOB:
        _reinsert_job(p, w, r, op, allowance, rng)
    elif move == SWAP_JOBS:
        _swap_jobs(p, w, op, rng)
    elif move == CLOSE_GAP:
        close_gap(p, w, op, rng)
    else:
        _empty_machine(p, w, below(rng, p.machines), allowance, rng)


@compiled
def in_window(p: Problem, move: int) -> int:
    """The move to make in a window. Two gain nothing there, and give way to those that reorder jobs, which is slow."""
    if move == CLOSE_GAP and not p.idling.starts_late:  # otherwise it is needed to switch machines on
        return SWAP_JOBS
    return REINSERT_JOB if move == EMPTY_MACHINE else move


@inlined
def _either_way(rng: Rng) -> int:
    return 2 * below(rng, 2) - 1


@inlined
def _other_choice(p: Problem, w: Walk, op: int, rng: Rng) -> int:
    return other_choice(p, op, w.timing.choice[op], rng)


@compiled
def _some_neighbour(w: Walk, op: int, machine: int, step: int, further: float, rng: Rng) -> int:
    """The place of the machine's next operation in that direction or, by the chance `further`, of one after it."""
    place = neighbour(w, w.place[op], machine, step)
    while place >= 0 and chance(rng, further):
        beyond = neighbour(w, place, machine, step)
        if beyond < 0:
            break
        place = beyond
    return place


@compiled
def _overtake(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """An operation passes one or more others on its machine."""
    place = _some_neighbour(w, op, w.timing.machine[op], _either_way(rng), tuning.PASS_ANOTHER, rng)
    if place >= 0:
        shift(p, w, op, place, chance(rng, tuning.JOB_KEEPS_PACE))


@compiled
def _reassign(p: Problem, w: Walk, op: int, allowance: float, rng: Rng) -> None:
    """An operation goes to another machine, at about the same time or anywhere between its job's neighbours."""
    choice = _other_choice(p, w, op, rng)
    if choice != w.timing.choice[op] and affordable(w, extra_energy(p, w, op, choice), allowance):
        assign(p, w, op, choice)
        _jiggle(p, w, op, rng)


@compiled
def _jiggle(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    first, last = leeway(p, w, op)
    if chance(rng, tuning.STAY_NEAR):
        first, last = max(first, w.place[op] - p.machines), min(last, w.place[op] + p.machines)
    put(w, op, any_place(rng, first, last + 1))


@compiled
def _exchange(p: Problem, w: Walk, op: int, allowance: float, rng: Rng) -> None:
    """An operation takes the place of one on another machine, which takes its place or goes to a third machine."""
    choice = _other_choice(p, w, op, rng)
    extra = (1 - tuning.EXCHANGE_REFUND) * extra_energy(p, w, op, choice)
    if choice == w.timing.choice[op] or not affordable(w, extra, allowance):
        return
    place = _some_neighbour(w, op, p.machine[choice], _either_way(rng), tuning.EXCHANGE_FURTHER, rng)
    if place < 0:
        return
    ousted, vacated = w.order[place], w.place[op]
    refuge = choice_on(p, ousted, w.timing.machine[op])
    if refuge < 0 or chance(rng, tuning.THIRD_MACHINE):
        refuge = _other_choice(p, w, ousted, rng)
    assign(p, w, op, choice)
    assign(p, w, ousted, refuge)
    if affordable(w, w.dearer, allowance):
        _put_near(p, w, op, place)
        _put_near(p, w, ousted, vacated)


@compiled
def _put_near(p: Problem, w: Walk, op: int, wish: int) -> None:
    first, last = leeway(p, w, op)
    put(w, op, min(max(wish, first), last))


@compiled
def _reroute(p: Problem, w: Walk, r: Router, op: int, allowance: float, rng: Rng) -> None:
    """A few consecutive operations of a job take a cheap route, drawn with noise."""
    first, last = stretch(p, w, op, below(rng, tuning.REROUTE_REACH), 1 + below(rng, tuning.REROUTE_REACH))
    _take_route(p, w, r, first, last, rng)
    if w.entries and affordable(w, w.dearer, allowance) and chance(rng, tuning.JIGGLE_ROUTE):
        for step in range(first, last + 1):
            _jiggle(p, w, step, rng)


@compiled
def _take_route(p: Problem, w: Walk, r: Router, first: int, last: int, rng: Rng) -> None:
    t = w.timing
    noise = uniform(rng) * (p.energy[t.choice[first]] + p.idling.power[t.machine[first]] * t.time[first])
    find_route(p, r, first, last, t.machine[p.previous[first]], t.machine[p.following[last]], 0.0, noise, rng)
    choices = p.first_choice[last + 1] - p.first_choice[first]
    w.work += choices * choices // (last - first + 1)
    for op in range(first, last + 1):
        assign(p, w, op, r.route[op])


@compiled
def _reinsert_job(p: Problem, w: Walk, r: Router, op: int, allowance: float, rng: Rng) -> None:
    """A job starts at another time, on its route or a cheap one. Or it comes first in the window, on some machine."""
    first, last = stretch(p, w, op, p.size, p.size)
    moment, opens = w.moment[w.low], chance(rng, tuning.OPEN_MACHINE)
    if opens:
        assign(p, w, first, any_choice(p, first, rng))
        if w.entries and first < last:
            _take_route(p, w, r, first + 1, last, rng)
    else:
        moment += uniform(rng) * (w.moment[w.high - 1] - moment)
        if chance(rng, tuning.NEW_ROUTE):
            _take_route(p, w, r, first, last, rng)
    if not affordable(w, w.dearer, allowance):
        return
    if opens and chance(rng, tuning.OPEN_ALONE):
        put(w, first, w.low)
        return
    slack = tuning.MOST_SLACK * uniform(rng) * uniform(rng)
    for step in range(first, last + 1):
        moment += w.timing.lag[step]
        earliest = w.low if step == first else w.place[step - 1] + 1 - (w.place[step] < w.place[step - 1])
        put(w, step, max(earliest, place_at(w, moment)))
        moment += w.timing.time[step] * (1.0 + slack * uniform(rng))


@compiled
def _swap_jobs(p: Problem, w: Walk, op: int, rng: Rng) -> None:
    """Two jobs that follow each other somewhere trade their times, from there on or up to there."""
    t = w.timing
    place = _some_neighbour(w, op, t.machine[op], 1, tuning.SWAP_FURTHER, rng)
    if place < 0 or p.job_of[w.order[place]] == p.job_of[op]:
        return
    one, other = op, w.order[place]
    if chance(rng, tuning.SWAP_FROM_START):
        while inside(p, w, p.previous[one]) and inside(p, w, p.previous[other]):
            one, other = one - 1, other - 1
    until = w.place[op] if chance(rng, tuning.SWAP_UP_TO_THERE) else p.size
    head_one, head_other, trade = one, other, chance(rng, tuning.SWAP_MACHINES)
    while True:
        here, there = w.place[one], w.place[other]
        w.order[here], w.order[there], w.place[one], w.place[other] = other, one, there, here
        touch(w, min(here, there), max(here, there))
        mine, yours = choice_on(p, one, t.machine[other]), choice_on(p, other, t.machine[one])
        if trade and mine >= 0 and yours >= 0:
            assign(p, w, one, mine)
            assign(p, w, other, yours)
        if here == until or not (inside(p, w, p.following[one]) and inside(p, w, p.following[other])):
            break
        one, other = one + 1, other + 1
    drag(p, w, head_one, -1)
    drag(p, w, head_other, -1)
    drag(p, w, one, 1)
    drag(p, w, other, 1)


@compiled
def _empty_machine(p: Problem, w: Walk, machine: int, allowance: float, rng: Rng) -> None:
    """Each of a machine's operations goes to about its cheapest other machine."""
    place = neighbour(w, w.high, machine, -1)
    while place >= 0 and affordable(w, w.dearer, allowance):
        op = w.order[place]
        cheapest, least = w.timing.choice[op], math.inf
        for choice in range(p.first_choice[op], p.first_choice[op + 1]):
            extra = extra_energy(p, w, op, choice) + uniform(rng) * p.idling.power[machine] * w.timing.time[op]
            if choice != w.timing.choice[op] and extra < least:
                cheapest, least = choice, extra
        w.work += 3 * (p.first_choice[op + 1] - p.first_choice[op])
        assign(p, w, op, cheapest)
        place = neighbour(w, place, machine, -1)
    w.work += (w.high - w.low) >> 2
