"""Finds an operation another machine where it fits, by estimates that cost little.

A machine drawn blindly seldom has room. So we note how late each operation in the window could start without delaying
any machine's end, and try only the place that looks best by that. Re-timing still judges the move.
The charges to `w.work` are what each step takes, in re-timed operations.
"""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, indices, largest
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import Rng, uniform
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.placing import any_place, shift
from fjspt.heuristics.plus.annealing.tails import Tails, beyond, latest_start
from fjspt.heuristics.plus.annealing.walk import Walk, assign, start
from fjspt.heuristics.problem import Problem, choice_on
from fjspt.heuristics.rules.idle_policy import switched_off, wait_energy
from fjspt.heuristics.timing import choice_energy, lag, start_before


class Room(Bundle):
    """By operation in the window. The entry `size + k` stands for machine k's leaving the window."""

    after: Indices  # the next on its machine
    free: Floats  # when the one before it on its machine ends
    latest: Floats  # its latest start
    first: Indices  # by machine
    known: bool = False  # whether all this is up to date


def new_room(p: Problem) -> Room:
    entries = p.size + p.machines
    return Room(indices(entries), np.zeros(entries), np.zeros(entries), indices(p.machines))


@compiled
def aim(p: Problem, w: Walk, tails: Tails, room: Room, trades: bool, allowance: float, noise: float, rng: Rng) -> None:
    """Proposes the move that looks best for some operation, unless even that looks dearer than `allowance`."""
    if not room.known:
        _measure(p, w, tails, room)
    op = w.order[any_place(rng, w.low, w.high)]
    if trades:
        _trade(p, w, room, op, allowance, noise, rng)
    else:
        _fit_in(p, w, room, op, allowance, noise, rng)


@compiled
def _measure(p: Problem, w: Walk, tails: Tails, room: Room) -> None:
    t, free = w.timing, w.kept.free[w.high_mark]
    if w.high < p.size:
        beyond(p, w, tails, free)
        for i in range(tails.exit_count):
            room.latest[tails.exits[i]] = latest_start(tails, tails.of_job[p.job_of[tails.exits[i]]])
    makespan = largest(free)
    for machine in range(p.machines):
        room.first[machine] = leaving = p.size + machine
        room.free[leaving] = w.kept.free[w.low // w.block, machine]
        if w.high < p.size:
            room.latest[leaving] = latest_start(tails, tails.of_machine[machine])
        else:
            room.latest[leaving] = switched_off(p.idling, free[machine], makespan)
    for place in range(w.high - 1, w.low - 1, -1):
        op = w.order[place]
        room.after[op] = after = room.first[t.machine[op]]
        room.first[t.machine[op]], room.free[op], room.free[after] = op, room.free[after], t.end[op]
        room.latest[op] = start_before(t, op, min(room.latest[after], _needed_by(p, w, room, op, t.machine[op])))
    w.work += w.high - w.low + 2 * p.machines
    room.known = True


@inlined
def _needed_by(p: Problem, w: Walk, room: Room, op: int, machine: int) -> float:
    """The latest end on this machine that does not hold up the job."""
    if p.following[op] == p.size:
        return max(p.deadlines.due[op], w.timing.end[op])
    return room.latest[op + 1] - lag(p, op + 1, machine, w.timing.machine[op + 1])


@inlined
def _ready(p: Problem, w: Walk, op: int, machine: int) -> float:
    return w.timing.end[p.previous[op]] + lag(p, op, w.timing.machine[p.previous[op]], machine)


@inlined
def _price(p: Problem, w: Walk, op: int, choice: int) -> float:
    """What a choice costs if it delays nothing. The machine then works where it would have waited."""
    return w.thrift * choice_energy(p, w.timing, op, choice) - wait_energy(
        p.idling, p.machine[choice], 0.0, p.time[choice]
    )


@inlined
def _relief(p: Problem, w: Walk, room: Room, op: int) -> float:
    """What may be saved by taking an operation away, which is something only if it holds up a machine's end."""
    time, slack = w.timing.time[op], room.latest[op] - start(w, op)
    return tuning.RELIEF * wait_energy(
        p.idling, w.timing.machine[op], 0.0, max(0.0, time - tuning.SLACK_WEIGHT * slack)
    )


@compiled
def _fit_in(p: Problem, w: Walk, room: Room, op: int, allowance: float, noise: float, rng: Rng) -> None:
    """An operation goes between two of another machine."""
    t, steepness = w.timing, 1.0 + tuning.STEEPNESS * uniform(rng)
    least = _price(p, w, op, t.choice[op]) + _relief(p, w, room, op) + allowance
    chosen = chosen_before = chosen_after = -1
    for choice in range(p.first_choice[op], p.first_choice[op + 1]):
        machine, price = p.machine[choice], _price(p, w, op, choice) + noise * uniform(rng)
        w.work += 3
        if price >= least or choice == t.choice[op]:
            continue
        ready, needed = _ready(p, w, op, machine), _needed_by(p, w, room, op, machine)
        before, after = -1, room.first[machine]
        while True:
            w.work += 1
            end = max(ready, room.free[after]) + p.time[choice]
            delay = max(0.0, end - min(needed, room.latest[after]))
            estimate = price + steepness * wait_energy(p.idling, machine, 0.0, delay)
            if estimate < least:
                least, chosen, chosen_before, chosen_after = estimate, choice, before, after
            if after >= p.size or room.latest[after] >= needed:
                break
            before, after = after, room.after[after]
    if chosen >= 0:
        assign(p, w, op, chosen)
        if chosen_before >= 0 and w.place[chosen_before] > w.place[op]:
            shift(p, w, op, w.place[chosen_before], False)
        elif chosen_after < p.size and w.place[chosen_after] < w.place[op]:
            shift(p, w, op, w.place[chosen_after], False)


@compiled
def _trade(p: Problem, w: Walk, room: Room, op: int, allowance: float, noise: float, rng: Rng) -> None:
    """An operation and one of another machine take each other's places."""
    t, steepness, home = w.timing, 1.0 + tuning.STEEPNESS * uniform(rng), w.timing.machine[op]
    least = _price(p, w, op, t.choice[op]) + tuning.TRADE_RELIEF * _relief(p, w, room, op) + allowance
    chosen = partner = -1
    for choice in range(p.first_choice[op], p.first_choice[op + 1]):
        machine, price = p.machine[choice], _price(p, w, op, choice)
        ready, needed = _ready(p, w, op, machine), _needed_by(p, w, room, op, machine)
        other = room.first[machine] if machine != home else p.size
        w.work += 5
        while other < p.size and room.free[other] < needed:
            w.work += 1
            refuge = choice_on(p, other, home)
            if refuge >= 0 and p.job_of[other] != p.job_of[op]:
                w.work += 8
                there = max(ready, room.free[other]) + p.time[choice] - min(needed, room.latest[room.after[other]])
                here = max(_ready(p, w, other, home), room.free[op]) + p.time[refuge]
                here -= min(_needed_by(p, w, room, other, home), room.latest[room.after[op]])
                estimate = price + _price(p, w, other, refuge) - _price(p, w, other, t.choice[other])
                delays = wait_energy(p.idling, machine, 0.0, max(0.0, there)) + wait_energy(
                    p.idling, home, 0.0, max(0.0, here)
                )
                estimate += steepness * delays + noise * uniform(rng)
                if estimate < least:
                    least, chosen, partner = estimate, choice, other
            other = room.after[other]
    if chosen >= 0:
        assign(p, w, op, chosen)
        assign(p, w, partner, choice_on(p, partner, home))
        vacated = w.place[op]
        shift(p, w, op, w.place[partner], False)
        if w.place[partner] != vacated:
            shift(p, w, partner, vacated, False)
