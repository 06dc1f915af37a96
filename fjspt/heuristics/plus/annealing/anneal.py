"""Simulated annealing in bursts, for each of which the learner picks one kind of move."""

import math

import numpy as np

from fjspt.heuristics.archive import Archive, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.forward import Decoded, new_decoded
from fjspt.heuristics.jit.arrays import FloatRows, copy
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, chance, uniform
from fjspt.heuristics.learner import Learner, choose, count_choices, count_outcome, new_learner
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.aiming import Room, aim, new_room
from fjspt.heuristics.plus.annealing.moves import EXCHANGE, MOVES, REASSIGN, in_window, propose
from fjspt.heuristics.plus.annealing.settling import is_worth_timing, keep, retime, undo
from fjspt.heuristics.plus.annealing.sweeping import Sweep, account, new_sweep, take_whole, take_window, time_all
from fjspt.heuristics.plus.annealing.tails import Tails, new_tails
from fjspt.heuristics.plus.annealing.walk import Walk, energy, load, new_walk, total_lateness
from fjspt.heuristics.plus.course import (
    DRIFT,
    Course,
    draw_allowance,
    next_penalty,
    reward,
    stage_at,
    temperature_at,
    thrift_at,
)
from fjspt.heuristics.plus.routing import Router, new_router
from fjspt.heuristics.problem import Problem, Solution, new_solution, store
from fjspt.heuristics.switch_on import Network, new_network
from fjspt.limits import TOLERANCE
from fjspt.settings import SearchSettings


class Annealer(Bundle):
    walk: Walk
    sweep: Sweep
    tails: Tails
    room: Room
    router: Router
    learner: Learner
    share: FloatRows  # [whole or window, move]: its part of the recent bursts
    best: Solution  # of this cooling
    solution: Solution  # scratch
    decoded: Decoded
    network: Network
    rng: Rng
    course: Course
    exact: bool  # whether the decoder times each move
    bursts_per_offer: int
    evaluations: int = 0
    first: int = 0  # the evaluations before this cooling
    stop: float = 0.0  # and at its end
    bursts: int = 0  # on the whole schedule
    reload: bool = False  # the walk is to take over `decoded`
    least: float = math.inf  # the energy of `best`
    least_late: float = math.inf  # and its lateness
    improver: int = -1  # the move that found `best`, or -1 once the archive has been offered it
    slot: int = -1  # the cell of the last offer


def new_annealer(p: Problem, settings: SearchSettings, rng: Rng) -> Annealer:
    walk = new_walk(p)
    sweep = new_sweep(p, walk)
    timing_work = p.idling.starts_late * (p.machines**3 + p.machines * p.size)  # of a decoding
    return Annealer(
        walk,
        sweep,
        new_tails(p, sweep.pays),
        new_room(p),
        new_router(p),
        new_learner(settings, 2 * tuning.STAGES, len(MOVES), tuning.LEAST_EPSILON),
        np.zeros((2, len(MOVES))),
        new_solution(p),
        new_solution(p),
        new_decoded(p),
        new_network(p),
        rng,
        Course(),
        exact=0 < timing_work <= tuning.EXACT_TIMING_WORK and not sweep.pays,
        bursts_per_offer=tuning.BURSTS_PER_OFFER + timing_work // (tuning.BURST_WORK * p.size),
    )


def begin(p: Problem, a: Annealer, parent: Solution, course: Course, stop: float) -> None:
    """Sets up a cooling that ends at `stop` evaluations in all. If that is infinite, it goes by the clock alone."""
    decode_into(p, parent, a.decoded, a.network)
    a.course, a.first, a.stop, a.reload = course, a.evaluations, stop, True
    a.least, a.least_late, a.improver = math.inf, math.inf, -1
    a.walk.most_hope, a.walk.penalty = course.hope, course.penalty
    a.sweep.next_mark, a.sweep.credit = 0, 0.0


@kernel
def anneal(p: Problem, judge: Problem, archive: Archive, a: Annealer, work: int, hurried: float, spent: float) -> None:
    """Goes on with the cooling for about so much work, and offers the archive what it finds.

    The archive ranks by `judge`, whose objective may be the makespan. The cooling has come at least as far as
    `hurried`, and the whole search as far as `spent`.
    """
    w = a.walk
    until = w.work + work
    while w.work < until and a.evaluations < a.stop:
        cooled = max(hurried, (a.evaluations - a.first) / (a.stop - a.first))
        temperature = temperature_at(a.course, cooled)
        w.thrift = thrift_at(a.course, cooled)
        windowed, before, began = a.sweep.next_mark > 0, a.evaluations, w.work
        state = windowed * tuning.STAGES + stage_at(cooled)
        action = choose(a.learner, state, a.rng)
        move = in_window(p, action) if windowed else action
        saved = _burst(p, a, move, _set_up_burst(p, a, move), temperature)
        reward(a.learner, a.share[state // tuning.STAGES], state, action, saved / temperature)
        count_choices(a.learner, move, a.evaluations - before, spent)
        w.penalty = next_penalty(a.course, w.penalty, _lateness(w) > 0.0)
        if a.course.sweeps:
            account(p, w, a.tails, a.sweep, windowed, w.work - began)
        if not windowed:
            _offer_walk(p, judge, archive, a, move)
    if a.improver >= 0:
        _offer(judge, archive, a, a.best, a.improver)
        a.improver = -1


@compiled
def _set_up_burst(p: Problem, a: Annealer, move: int) -> int:
    """Gives the walk its next window, and says how much work to do there."""
    w = a.walk
    if a.sweep.next_mark > 0:
        take_window(p, w, a.tails, a.sweep)
        return max(tuning.BURST_WORK * (w.high - w.low), tuning.JOB_WORK * p.jobs)
    if a.reload:
        load(p, w, a.decoded)
        a.reload = False
    take_whole(p, w, a.tails)
    _keep_if_best(p, a, move)
    return tuning.BURST_WORK * (p.size + tuning.MOVE_WORK)


@compiled
def _burst(p: Problem, a: Annealer, move: int, work: int, temperature: float) -> float:
    """Tries one kind of move for so much work, and gives the sum of the savings."""
    w, saved, until = a.walk, 0.0, a.walk.work + work
    aims = REASSIGN <= move <= EXCHANGE and w.high - w.low <= tuning.LONGEST_AIMED and chance(a.rng, tuning.AIM)
    a.room.known = False
    while w.work < until and a.evaluations < a.stop:
        allowance = draw_allowance(temperature, a.rng)
        if aims:
            aim(p, w, a.tails, a.room, move == EXCHANGE, allowance, tuning.AIM_NOISE * temperature, a.rng)
        else:
            propose(p, w, a.router, move, allowance, a.rng)
        w.work += tuning.MOVE_WORK
        a.evaluations += 1
        cost = np.inf
        if is_worth_timing(w, allowance):
            w.whim = uniform(a.rng) if p.idling.starts_late else 0.0
            cost = _decode_move(p, a, allowance) if a.exact else retime(p, w, a.tails, allowance)
        if cost == np.inf:
            undo(p, w)
        else:
            keep(p, w)
            a.room.known = False
            saved -= min(cost, 0.0)
            _keep_if_best(p, a, move)
    return saved


@compiled
def _decode_move(p: Problem, a: Annealer, allowance: float) -> float:
    """As `retime`, but with the best times to switch the machines on."""
    w, figures = a.walk, a.decoded.figures
    store(p, w.order, w.timing.choice, a.solution)
    decode_into(p, a.solution, a.decoded, a.network)
    w.work += 4 * p.size  # the decoder's passes
    idle, late = figures.idle - (energy(w) - w.fixed), figures.lateness - total_lateness(w)
    cost = w.thrift * w.dearer + idle + w.penalty * late
    if cost > allowance:
        return np.inf
    copy(a.decoded.timing.end, w.kept_end, 0, p.size)
    time_all(p, w, a.tails)
    return cost


@compiled
def _lateness(w: Walk) -> float:
    """A late job is late by more than the tolerance, so less is rounding in the running sum."""
    return total_lateness(w) if total_lateness(w) > TOLERANCE / 2 else 0.0


@compiled
def _keep_if_best(p: Problem, a: Annealer, move: int) -> None:
    w, late = a.walk, _lateness(a.walk)
    if late > 0.0 and w.high < p.size:  # beyond a window, lateness is undercounted
        return
    if late < a.least_late - TOLERANCE / 2 or (late <= a.least_late and energy(w) < a.least * (1 - DRIFT)):
        a.least, a.least_late, a.improver = energy(w), late, move
        store(p, w.order, w.timing.choice, a.best)


@compiled
def _offer_walk(p: Problem, judge: Problem, archive: Archive, a: Annealer, move: int) -> None:
    a.bursts += 1
    if a.bursts % a.bursts_per_offer == 0:
        store(p, a.walk.order, a.walk.timing.choice, a.solution)
        _offer(judge, archive, a, a.solution, move)
        if p.idling.starts_late and chance(a.rng, tuning.RELOAD):  # the decoder knows the best times to switch on
            copy(a.decoded.timing.end, a.walk.kept_end, 0, p.size)
            take_whole(p, a.walk, a.tails)
            _keep_if_best(p, a, move)


@compiled
def _offer(judge: Problem, archive: Archive, a: Annealer, solution: Solution, move: int) -> None:
    decode_into(judge, solution, a.decoded, a.network)
    outcome, slot, _ = offer(judge, archive, solution, a.decoded.figures)
    count_outcome(a.learner, move, outcome, slot == a.slot)
    a.slot = slot
