"""Simulated annealing in bursts of equal work, for each of which the learner picks one kind of move.

Its reward grows with the energy saved and shrinks with the move's share of recent bursts. Moves work through each
other, so the learner should find a mix and not a winner.

Bursts on the whole schedule alternate with sweeps, in which a window moves from the schedule's end to its start.
"""

import math

import numpy as np

from fjspt.heuristics.archive import Archive, offer
from fjspt.heuristics.decoder import decode_into
from fjspt.heuristics.forward import Decoded, new_decoded
from fjspt.heuristics.jit.arrays import FloatRows, copy
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, chance, uniform
from fjspt.heuristics.learner import Learner, choose, count_choices, count_outcome, learn, new_learner
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.plus.annealing.fitting import Room, fit_in, measure, new_room, trade
from fjspt.heuristics.plus.annealing.placing import any_place
from fjspt.heuristics.plus.annealing.moves import EXCHANGE, REASSIGN, MOVES, propose
from fjspt.heuristics.plus.annealing.settling import is_worth_timing, keep, retime, undo
from fjspt.heuristics.plus.annealing.tails import Tails, beyond, clear, find_exits, new_tails, take_in
from fjspt.heuristics.plus.annealing.walk import (
    Walk,
    energy,
    load,
    new_walk,
    set_window,
    sort_by_start,
    store,
    total_lateness,
    touch,
)
from fjspt.heuristics.plus.routing import Router, new_router
from fjspt.heuristics.problem import Problem, Solution, new_solution
from fjspt.heuristics.switch_on import Network, new_network
from fjspt.limits import TOLERANCE
from fjspt.settings import SearchSettings

_MOVES = len(MOVES)


class Course(Bundle, constant=True):
    """How a cooling runs. Its temperature falls from `hot` to `cold`, and at the very end to about 0."""

    hot: float = 1.0
    cold: float = 1.0
    thrift: float = 1.0  # how much more processing and transport energy weigh than idle energy, at the start
    penalty: float = 1.0  # the price of a unit of lateness, at the start
    hope: float = math.inf  # the most idle energy that one move is believed to win back


class Annealer(Bundle):
    walk: Walk
    tails: Tails
    room: Room
    router: Router
    learner: Learner
    best: Solution
    solution: Solution  # scratch
    decoded: Decoded
    network: Network
    rng: Rng
    share: FloatRows  # [whole or window, move]: its part of the recent bursts
    course: Course
    sweeps: bool  # whether windows pay in this shop
    exact: bool  # whether the decoder times each move
    bursts_per_offer: int
    window: int = 0  # the mark that ends the sweep's next window; 0 between sweeps
    credit: float = 0.0  # the work left for the whole schedule, before the next sweep
    evaluations: int = 0
    bursts: int = 0  # on the whole schedule
    least: float = math.inf  # the energy of `best`
    least_late: float = math.inf  # and its lateness
    improver: int = -1  # the move that found `best`, or -1 once the archive has been offered it
    slot: int = -1  # the cell of the last offer
    first: int = 0  # the evaluations before this cooling
    stop: float = 0.0  # and at its end
    loaded: bool = False  # `best` is a new parent


def new_annealer(p: Problem, settings: SearchSettings, rng: Rng) -> Annealer:
    walk = new_walk(p)
    sweeps = p.machines <= tuning.WIDEST_WINDOWED and p.size > tuning.FEWEST_WINDOWS * tuning.WINDOW_BLOCKS * walk.block
    timing_work = p.idling.starts_late * (p.machines**3 + p.machines * p.size)  # of a decoding
    return Annealer(
        walk,
        new_tails(p, sweeps),
        new_room(p),
        new_router(p),
        new_learner(settings, 2 * tuning.STAGES, _MOVES, tuning.LEAST_EPSILON),
        new_solution(p),
        new_solution(p),
        new_decoded(p),
        new_network(p),
        rng,
        np.zeros((2, _MOVES)),
        Course(),
        sweeps,
        exact=p.idling.starts_late and timing_work <= tuning.EXACT_TIMING_WORK and not sweeps,
        bursts_per_offer=tuning.BURSTS_PER_OFFER + timing_work // (tuning.BURST_WORK * p.size),
    )


def begin(p: Problem, a: Annealer, parent: Solution, course: Course, stop: float) -> None:
    """Sets up a cooling that ends at `stop` evaluations in all. If that is infinite, it goes by the clock alone."""
    decode_into(p, parent, a.decoded, a.network)
    a.least, a.least_late, a.improver, a.window, a.credit, a.loaded = math.inf, math.inf, -1, 0, 1.0, True
    a.course, a.first, a.stop = course, a.evaluations, stop
    a.walk.most_hope, a.walk.penalty = course.hope, course.penalty


@kernel
def anneal(p: Problem, judge: Problem, archive: Archive, a: Annealer, work: int, hurried: float, spent: float) -> None:
    """Goes on with the cooling for about so much work, and offers the archive what it finds.

    The archive ranks by `judge`, whose objective may be the makespan. The cooling has come at least as far as
    `hurried`, and the whole search as far as `spent`.
    """
    w, course = a.walk, a.course
    until = w.work + work
    while w.work < until and a.evaluations < a.stop:
        cooled = max(hurried, (a.evaluations - a.first) / (a.stop - a.first))
        temperature = course.hot * (course.cold / course.hot) ** cooled * min(1.0, (1.002 - cooled) / tuning.QUENCH)
        w.thrift = course.thrift ** max(0.0, 1 - cooled / tuning.THRIFTY)
        windowed = a.window > 0
        state = windowed * tuning.STAGES + min(tuning.STAGES - 1, int(cooled * tuning.STAGES))
        move, before, began = choose(a.learner, state, a.rng), a.evaluations, w.work
        if windowed:
            _next_window(p, a)
            length = max(tuning.WINDOW_WORK * (w.high - w.low), 4 * p.jobs)
        else:
            _take_whole(p, a, move)
            length = tuning.BURST_WORK * (p.size + tuning.MOVE_WORK)
        saved = _burst(p, a, move, w.work + length, temperature)
        share = a.share[int(windowed)]
        for other in range(_MOVES):
            share[other] += tuning.FORGETTING * ((other == move) - share[other])
        learn(a.learner, state, move, math.sqrt(saved / temperature) / (share[move] + tuning.FORGETTING), state, 0.0)
        count_choices(a.learner, move, a.evaluations - before, spent)
        if windowed:
            a.credit += tuning.WHOLE_SHARE * (w.work - began)
        else:
            a.credit -= w.work - began
            _after_whole(p, judge, archive, a, move)
        if p.deadlines.exist:
            least, most = tuning.LEAST_PENALTY, tuning.MOST_PENALTY
            step = 1 + tuning.PENALTY_STEP * ((total_lateness(w) > TOLERANCE / 2) - tuning.LATE_SHARE)
            w.penalty = min(max(w.penalty * step, least * course.penalty), most * course.penalty)
    if a.improver >= 0:
        _offer(judge, archive, a, a.best, a.improver)
        a.improver = -1


@compiled
def _take_whole(p: Problem, a: Annealer, move: int) -> None:
    """Brings all times up to date, and sorts the order by them."""
    w = a.walk
    stale = w.high < p.size and not a.loaded
    if a.loaded:
        load(p, w, a.decoded)
        a.loaded = False
    set_window(p, w, 0, len(w.kept.idle) - 1)
    if stale:
        _time_all(p, a)
    sort_by_start(p, w)
    _time_all(p, a)
    _keep_if_best(p, a, move)


@compiled
def _time_all(p: Problem, a: Annealer) -> None:
    a.walk.whim = -1.0
    touch(a.walk, 0, p.size)
    retime(p, a.walk, a.tails, np.inf)
    keep(p, a.walk)


@compiled
def _after_whole(p: Problem, judge: Problem, archive: Archive, a: Annealer, move: int) -> None:
    a.bursts += 1
    if a.bursts % a.bursts_per_offer == 0:
        store(p, a.walk, a.solution)
        _offer(judge, archive, a, a.solution, move)
        if p.idling.starts_late and chance(a.rng, tuning.RELOAD):
            load(p, a.walk, a.decoded)  # the decoder knows the best times to switch on
            _take_whole(p, a, move)
    if a.sweeps and a.credit <= 0.0:
        clear(p, a.tails)
        a.window = a.walk.high_mark + 1


@compiled
def _next_window(p: Problem, a: Annealer) -> None:
    w, left = a.walk, a.walk.high
    set_window(p, w, max(0, a.window - tuning.WINDOW_BLOCKS), min(a.window, w.high_mark))
    if w.high < p.size:
        take_in(p, w, a.tails, w.high, left)
        find_exits(p, w, a.tails)
        w.idle_beyond, w.late_beyond = beyond(p, w, a.tails, w.kept.free[w.high_mark])
    a.window = a.window - 1 if a.window > 2 else 0


@compiled
def _burst(p: Problem, a: Annealer, move: int, until: int, temperature: float) -> float:
    """Tries one kind of move until the walk has done so much work, and gives the sum of the savings."""
    w, saved = a.walk, 0.0
    a.room.known = False
    fits = w.high - w.low <= tuning.LONGEST_FITTED and (
        (move == REASSIGN and chance(a.rng, tuning.FIT)) or (move == EXCHANGE and chance(a.rng, tuning.TRADE))
    )
    while w.work < until and a.evaluations < a.stop:
        # Drawing the acceptance threshold first is what lets a move be given up early.
        allowance = -temperature * math.log(1.0 - uniform(a.rng))
        if fits:
            if not a.room.known:
                measure(p, w, a.tails, a.room)
            op = w.order[any_place(a.rng, w.low, w.high)]
            if move == REASSIGN:
                fit_in(p, w, a.room, op, allowance, tuning.FIT_NOISE * temperature, a.rng)
            else:
                trade(p, w, a.room, op, allowance, tuning.FIT_NOISE * temperature, a.rng)
        else:
            propose(p, w, a.router, move, allowance, a.rng)
        w.work += tuning.MOVE_WORK
        a.evaluations += 1
        cost = np.inf
        if is_worth_timing(w, allowance):
            if p.idling.starts_late:
                w.whim = uniform(a.rng)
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
    store(p, w, a.solution)
    decode_into(p, a.solution, a.decoded, a.network)
    w.work += 4 * p.size
    cost = (
        w.thrift * w.dearer + figures.idle - (energy(w) - w.fixed) + w.penalty * (figures.lateness - total_lateness(w))
    )
    if cost > allowance:
        return np.inf
    copy(a.decoded.timing.end, w.kept_end, 0, p.size)
    w.whim, w.nudged = -1.0, -1
    touch(w, 0, p.size)
    retime(p, w, a.tails, np.inf)
    return cost


@compiled
def _keep_if_best(p: Problem, a: Annealer, move: int) -> None:
    w = a.walk
    late = total_lateness(w) if total_lateness(w) > TOLERANCE / 2 else 0.0
    if late < a.least_late - TOLERANCE / 2 or (late <= a.least_late and energy(w) < a.least * (1 - 1e-13)):
        a.least, a.least_late, a.improver = energy(w), late, move
        store(p, w, a.best)


@compiled
def _offer(judge: Problem, archive: Archive, a: Annealer, solution: Solution, move: int) -> None:
    decode_into(judge, solution, a.decoded, a.network)
    outcome, slot, _ = offer(judge, archive, solution, a.decoded.figures)
    count_outcome(a.learner, move, outcome, slot == a.slot)
    a.slot = slot
