"""Simulated annealing on a graph of tasks, in bursts, for each of which the learner picks one kind of move."""

import math

import numpy as np

from fjspt.heuristics.archive import Archive, offer
from fjspt.heuristics.jit.arrays import Floats, Ints, copy
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, chance, uniform
from fjspt.heuristics.learner import Learner, choose, count_choices, count_outcome, new_learner
from fjspt.heuristics.plus import tuning as shared
from fjspt.heuristics.plus.chaining import tuning
from fjspt.heuristics.plus.chaining.machine_moves import (
    exchange,
    move_batch,
    overtake,
    reinsert_job,
    reroute,
    switch_on,
)
from fjspt.heuristics.plus.chaining.pricing import Stock, new_stock, price_energy, price_time, take_stock, time_all
from fjspt.heuristics.plus.chaining.settling import Window, accept, mend_vehicles, new_window, reject, retime, store
from fjspt.heuristics.plus.chaining.switching import propose_switching
from fjspt.heuristics.plus.chaining.trip_moves import exchange_trips, move_trips
from fjspt.heuristics.plus.chaining.walk import Walk, affordable, new_walk, undo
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
from fjspt.heuristics.problem import Problem, Solution, mean_power
from fjspt.heuristics.tasks.decoder import TaskDecoded, decode_tasks, new_task_decoded
from fjspt.heuristics.tasks.graph import Plant, build, new_task_solution
from fjspt.limits import TOLERANCE
from fjspt.settings import SearchSettings

MOVES = ("move trips", "exchange trips", "overtake", "reroute", "reinsert job", "exchange", "move batch", "switch on")
MOVE_TRIPS, EXCHANGE_TRIPS, OVERTAKE, REROUTE, REINSERT_JOB, EXCHANGE, MOVE_BATCH, SWITCH_ON = range(len(MOVES))


class TaskAnnealer(Bundle):
    walk: Walk
    window: Window
    stock: Stock
    router: Router
    learner: Learner
    share: Floats  # by move: its part of the recent bursts
    stand_in: Ints  # by move: itself, or the one that takes its turn in a shop to which it does not apply
    best: Solution  # of this cooling
    solution: Solution  # scratch
    decoded: TaskDecoded
    course: Course
    haste: float  # what a unit of a hurried walk's cost is to the router, beside a unit of energy
    timing_work: int  # of the decoder's switching on
    evaluations: int = 0
    first: int = 0  # the evaluations before this cooling
    stop: float = 0.0  # and at its end
    cooled: float = 0.0  # how far it has come, from 0 to 1
    reload: bool = False  # the walk is to take over `solution`
    sweep: float = 0.0  # where in time the next move is made, from 0 to 1
    priced: int = 0  # the walk's work when the prices were last set
    surveyed: int = 0  # and when stock was last taken
    offered: int = 0  # and when the archive was last offered the walk
    stale: int = 0  # moves accepted since stock was taken
    idle: float = 0.0  # the idle energy, where the decoder times each move
    least: float = math.inf  # the energy of `best`, or its makespan or tardiness
    least_late: float = math.inf  # and its lateness
    soonest: float = math.inf  # and its makespan
    ends: float = 0.0  # the walk's makespan, where the decoder times each move
    improver: int = -1  # the move that found `best`, or -1 once the archive has been offered it
    slot: int = -1  # the cell of the last offer


def new_task_annealer(p: Problem, k: Plant, settings: SearchSettings, rng: Rng) -> TaskAnnealer:
    return TaskAnnealer(
        new_walk(p, k, rng),
        new_window(k),
        new_stock(p, k),
        new_router(p),
        new_learner(settings, 2 * shared.STAGES, len(MOVES), shared.LEAST_EPSILON),
        np.zeros(len(MOVES)),
        np.arange(len(MOVES)),
        new_task_solution(k),
        new_task_solution(k),
        new_task_decoded(p, k),
        Course(),
        haste=tuning.HASTE * k.resources * (mean_power(p) + float(p.trips.energy_scale.max()) or 1.0),
        timing_work=6 * k.tasks if k.switches else p.idling.starts_late * (p.machines**3 + p.machines * k.tasks),
    )


def begin(p: Problem, k: Plant, a: TaskAnnealer, parent: Solution, course: Course, stop: float) -> None:
    """Sets up a cooling that ends at `stop` evaluations in all. If that is infinite, it goes by the clock alone."""
    a.solution.os[:], a.solution.ms[:] = parent.os, parent.ms
    a.solution.times[:] = a.walk.proposed[:] = parent.times if len(parent.times) else 0.0
    a.course, a.first, a.stop, a.reload = course, a.evaluations, stop, True
    a.least, a.least_late, a.improver = math.inf, math.inf, -1
    prices = a.walk.prices
    prices.hurried = course.hurries
    prices.lateness, prices.exact = course.penalty, not course.hurries and 0 < a.timing_work <= tuning.EXACT_TIMING_WORK
    a.walk.hope = math.inf if k.tasks <= tuning.HOPEFUL_TASKS else tuning.HOPE_BEFORE_TIMING * course.hope
    a.stand_in[:] = range(len(MOVES))
    if not p.idling.starts_late or course.hurries or (prices.exact and not k.switches):
        a.stand_in[SWITCH_ON] = MOVE_TRIPS if course.hurries else OVERTAKE
    if not k.setups.exist:
        a.stand_in[MOVE_BATCH] = EXCHANGE_TRIPS
    if len(p.machine) == p.size:
        a.stand_in[[REROUTE, EXCHANGE, MOVE_BATCH]] = REINSERT_JOB, OVERTAKE, OVERTAKE


@kernel
def anneal_tasks(
    p: Problem, k: Plant, judge: Problem, archive: Archive, a: TaskAnnealer, work: int, hurried: float, spent: float
) -> None:
    """Goes on with the cooling for about so much work, and offers the archive what it finds.

    The archive ranks by `judge`. The cooling has come at least as far as `hurried`, and the search as far as `spent`.
    """
    w = a.walk
    until = w.work + work
    while w.work < until and a.evaluations < a.stop:
        a.cooled = cooled = max(hurried, (a.evaluations - a.first) / (a.stop - a.first))
        temperature = temperature_at(a.course, cooled)
        state, before = a.course.hurries * shared.STAGES + stage_at(cooled), a.evaluations
        action = choose(a.learner, state, w.rng)
        move = a.stand_in[action]
        if a.reload or w.work - a.priced >= shared.BURST_WORK * w.graph.count:
            _renew(p, k, a, thrift_at(a.course, cooled), move)
        if move <= EXCHANGE_TRIPS and not a.stock.trip_count:
            move = OVERTAKE if move == MOVE_TRIPS else REROUTE
        saved = _burst(p, k, a, move, temperature)
        reward(a.learner, a.share, state, action, saved / temperature)
        count_choices(a.learner, move, a.evaluations - before, spent)
        if w.work - a.offered >= tuning.BURSTS_PER_OFFER * (shared.BURST_WORK * w.graph.count + a.timing_work):
            _offer_walk(p, k, judge, archive, a, move)
    _keep_if_best(p, a, 0 if a.improver < 0 else a.improver)
    if a.improver >= 0:
        _offer(judge, k, archive, a, a.best, a.improver)
        a.improver = -1


@compiled
def _renew(p: Problem, k: Plant, a: TaskAnnealer, thrift: float, move: int) -> None:
    """Sets the prices, and brings all that rests on them up to date."""
    w = a.walk
    if a.reload:
        build(p, k, a.solution, w.graph)
        for resource in range(k.resources):
            w.cursor[resource] = k.tasks + resource
        if p.idling.starts_late and not a.course.hurries:
            decode_tasks(p, k, a.solution, a.decoded)
            _take_over_switching(p, k, a)
        time_all(p, k, w, a.window, a.stock)
        a.reload = False
    w.prices.lateness = next_penalty(a.course, w.prices.lateness, _lateness(p, a) > 0.0)
    if a.course.hurries:
        price_time(p, k, w, a.stock, thrift, a.course.makespan_price)
    else:
        price_energy(p, k, w, thrift)
    for machine in range(p.machines):
        a.router.price[machine] = a.haste * w.prices.work[machine]
    time_all(p, k, w, a.window, a.stock)
    a.stock.energy += a.idle * w.prices.exact
    take_stock(p, k, w, a.stock)
    a.priced, a.surveyed, a.stale = w.work, w.work, 0
    _keep_if_best(p, a, move)


@compiled
def _take_over_switching(p: Problem, k: Plant, a: TaskAnnealer) -> None:
    """Of the decoder, which has just timed the walk."""
    a.idle, a.ends = a.decoded.figures.idle, a.decoded.figures.makespan
    for machine in range(0 if a.walk.prices.exact else p.machines):
        a.walk.graph.end[k.tasks + machine] = a.decoded.switch_on[machine]


@compiled
def _burst(p: Problem, k: Plant, a: TaskAnnealer, move: int, temperature: float) -> float:
    """Tries one kind of move for a while, and gives the sum of the savings."""
    w, window, saved = a.walk, a.window, 0.0
    until = w.work + shared.BURST_WORK * (min(w.graph.count, tuning.BURST_TASKS) + shared.MOVE_WORK)
    while w.work < until and a.evaluations < a.stop:
        w.allowance = allowance = draw_allowance(temperature, w.rng)
        w.noise = (tuning.BLIND_NOISE if chance(w.rng, tuning.BLIND / k.tasks) else tuning.NOISE) * temperature
        w.drags = chance(w.rng, 1.0 - (1.0 - tuning.LEAST_DRAGGING) * w.prices.carrying)
        w.work += tuning.MOVE_WORK
        a.evaluations += 1
        if move == SWITCH_ON and w.prices.exact:
            saved += _switch_anew(p, k, a)
            continue
        if not (_propose(p, k, a, move) and w.notes and affordable(w, 0.0)):
            undo(w)
            continue
        cost = retime(p, k, w, window, allowance + w.hope / tuning.HOPE_BEFORE_TIMING + _exact_idle(a))
        if w.prices.exact and cost - a.idle <= allowance:
            mend_vehicles(k, w)
            store(p, w, window, True, a.solution)
            if k.switches and chance(w.rng, tuning.SWITCH_WITH_MOVE):
                propose_switching(p, k, w, a.decoded, a.solution.times)
            decode_tasks(p, k, a.solution, a.decoded)
            cost += a.decoded.figures.idle - a.idle
            w.work += a.timing_work
        if cost > allowance:
            reject(w, window)
            continue
        _take_over_timing(a)
        a.stock.energy += cost - (w.prices.energy - 1.0) * w.more_energy - w.prices.lateness * window.later
        a.stock.energy -= w.prices.tardiness * window.tardier
        a.stock.lateness, a.stock.tardiness = a.stock.lateness + window.later, a.stock.tardiness + window.tardier
        accept(k, w, window)
        saved -= min(cost, 0.0)
        if k.tasks <= tuning.EVERY_RECORD:
            _keep_if_best(p, a, move)
        a.stale += 1
        if a.stale >= tuning.STALE_MOVES and w.work - a.surveyed >= tuning.STOCK_WORK * w.graph.count:
            take_stock(p, k, w, a.stock)
            a.surveyed, a.stale = w.work, 0
    return saved


@compiled
def _switch_anew(p: Problem, k: Plant, a: TaskAnnealer) -> float:
    """The move that only changes the times to switch on, where the decoder times the walk. Gives its saving."""
    w = a.walk
    store(p, w, a.window, False, a.solution)
    propose_switching(p, k, w, a.decoded, a.solution.times)
    decode_tasks(p, k, a.solution, a.decoded)
    w.work += a.timing_work
    cost = a.decoded.figures.idle - a.idle
    if cost > w.allowance:
        return 0.0
    a.stock.energy += cost
    _take_over_timing(a)
    _keep_if_best(p, a, SWITCH_ON)
    return -min(cost, 0.0)


@compiled
def _take_over_timing(a: TaskAnnealer) -> None:
    """Of the decoder, if it has timed the move that is now accepted."""
    w = a.walk
    a.idle, a.ends = a.decoded.figures.idle * w.prices.exact, a.decoded.figures.makespan
    copy(a.solution.times, w.proposed, 0, len(w.proposed) * w.prices.exact)


@compiled
def _exact_idle(a: TaskAnnealer) -> float:
    return a.idle if a.walk.prices.exact else 0.0


@compiled
def _propose(p: Problem, k: Plant, a: TaskAnnealer, move: int) -> bool:
    """Edits the walk, and says whether it has left every task on a resource."""
    w, task = a.walk, _draw_task(p, k, a, move)
    for _ in range(tuning.CRITICAL_DRAWS if a.course.hurries and not chance(w.rng, w.prices.carrying) else 0):
        if w.slack[task] > TOLERANCE:
            task = _draw_task(p, k, a, move)
    if not w.graph.active[task]:
        return False
    if move == MOVE_TRIPS:
        move_trips(p, k, w, task)
    elif move == EXCHANGE_TRIPS:
        exchange_trips(p, k, w, task)
    elif move == OVERTAKE:
        overtake(p, k, w, task)
    elif move == REROUTE:
        reroute(p, k, w, a.router, task >> 1, a.haste if a.course.hurries else 1.0)
    elif move == REINSERT_JOB:
        reinsert_job(p, k, w, task)
    elif move == EXCHANGE:
        return exchange(p, k, w, task >> 1)
    elif move == MOVE_BATCH:
        move_batch(p, k, w, task >> 1)
    else:
        switch_on(k, w, task)
    return True


@compiled
def _draw_task(p: Problem, k: Plant, a: TaskAnnealer, move: int) -> int:
    """One of the kind that the move needs. A trip may have ceased to be active."""
    w, stock, scale = a.walk, a.stock, min(1.0, tuning.BURST_TASKS / a.walk.graph.count)
    a.sweep = (a.sweep + tuning.SWEEP_STEP * scale) * (a.sweep < 1.0)
    where = a.sweep + (tuning.SWEEP_SPREAD * scale if w.graph.count > tuning.SWEPT_TASKS else 1.0) * uniform(w.rng)
    where -= int(where)
    if move <= EXCHANGE_TRIPS or (move == REINSERT_JOB and chance(w.rng, stock.trip_count / w.graph.count)):
        return stock.trips[int(where * stock.trip_count)] if stock.trip_count else k.none
    return stock.operations[int(where * p.size)]


@compiled
def _lateness(p: Problem, a: TaskAnnealer) -> float:
    """With the tardiness beyond what is allowed, and below 0 where there is only less of that.

    A late job is late by more than the tolerance, so less is rounding in the running sums.
    """
    excess = a.stock.tardiness - p.dues.allowed if p.dues.allowed < math.inf else 0.0
    if a.stock.lateness > TOLERANCE / 2:
        return a.stock.lateness + max(0.0, excess)
    return excess if abs(excess) > TOLERANCE / 2 + DRIFT * a.stock.tardiness else 0.0


@compiled
def _keep_if_best(p: Problem, a: TaskAnnealer, move: int) -> None:
    late, ends, value = _lateness(p, a), a.ends if a.walk.prices.exact else a.walk.makespan, a.stock.energy
    if a.course.hurries:
        value = a.stock.tardiness * (a.stock.tardiness > TOLERANCE / 2) if p.for_tardiness else ends
    if a.cooled < a.course.departure:
        return
    sooner = p.prefers_sooner and value <= a.least * (1 + DRIFT) and ends < a.soonest - TOLERANCE
    if late < a.least_late - TOLERANCE / 2 or (late <= a.least_late and (value < a.least * (1 - DRIFT) or sooner)):
        a.least, a.least_late, a.soonest, a.improver = value, late, ends, move
        store(p, a.walk, a.window, False, a.best)


@compiled
def _offer_walk(p: Problem, k: Plant, judge: Problem, archive: Archive, a: TaskAnnealer, move: int) -> None:
    w = a.walk
    store(p, w, a.window, False, a.solution)
    _offer(judge, k, archive, a, a.solution, move)
    if p.idling.starts_late and not (a.course.hurries or w.prices.exact) and chance(w.rng, shared.RELOAD):
        _take_over_switching(p, k, a)
        time_all(p, k, w, a.window, a.stock)
        take_stock(p, k, w, a.stock)
    a.offered = w.work


@compiled
def _offer(judge: Problem, k: Plant, archive: Archive, a: TaskAnnealer, solution: Solution, move: int) -> None:
    decode_tasks(judge, k, solution, a.decoded)
    outcome, slot, _ = offer(judge, archive, solution, a.decoded.figures)
    count_outcome(a.learner, move, outcome, slot == a.slot)
    a.slot = slot
