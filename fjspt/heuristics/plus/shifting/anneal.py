"""Simulated annealing on a timed plan, in bursts, for each of which the learner picks one kind of move."""

import math

import numpy as np

from fjspt.heuristics.archive import Archive, offer
from fjspt.heuristics.jit.arrays import Floats, Indices, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, below, chance, uniform
from fjspt.heuristics.learner import Learner, choose, count_choices, count_outcome, new_learner
from fjspt.heuristics.plus import tuning as shared
from fjspt.heuristics.plus.chaining.walk import BEFORE, TASK
from fjspt.heuristics.plus.course import DRIFT, Course, draw_allowance, next_penalty, reward, stage_at, temperature_at
from fjspt.heuristics.plus.shifting import tuning
from fjspt.heuristics.plus.shifting.aiming import Scales
from fjspt.heuristics.plus.shifting.carrying import dispatch
from fjspt.heuristics.plus.shifting.packing import packed_cost
from fjspt.heuristics.plus.shifting.placing import reinsert, swap
from fjspt.heuristics.plus.shifting.plan import (
    Plan,
    accept,
    add_up,
    encode,
    excess,
    load,
    new_plan,
    price,
    reject,
    store,
)
from fjspt.heuristics.plus.shifting.pushing import push_back, push_on, put
from fjspt.heuristics.plus.shifting.shifts import finish_sooner, job_ready, meet, shift
from fjspt.heuristics.problem import Problem, Solution, copied
from fjspt.heuristics.tasks.decoder import TaskDecoded, new_task_decoded
from fjspt.heuristics.tasks.graph import Plant
from fjspt.heuristics.tasks.timing import arrival, run_after
from fjspt.heuristics.timed.bills import Meter
from fjspt.heuristics.timed.codec import TimedCodec
from fjspt.heuristics.timed.decoder import decode_timed
from fjspt.limits import TOLERANCE
from fjspt.settings import SearchSettings

MOVES = ("shift", "meet", "relocate", "reinsert job", "swap", "move trip")
SHIFT, MEET, RELOCATE, REINSERT_JOB, SWAP, MOVE_TRIP = range(len(MOVES))


class TimedAnnealer(Bundle):
    plan: Plan
    trial: Plan  # for packing
    learner: Learner
    share: Floats  # by move: its part of the recent bursts
    operations: Indices  # their tasks, by start as it was a while ago
    best: Solution  # of this cooling
    solution: Solution  # scratch
    decoded: TaskDecoded
    course: Course
    keeps_order: bool = False  # it only changes times
    evaluations: int = 0
    first: int = 0  # the evaluations before this cooling
    stop: float = 0.0  # and at its end
    reload: bool = False  # the plan is to take over `solution`
    sweep: float = 0.0  # where in `operations` the next move is made
    renewed: int = 0  # the work when the totals and the penalty were last brought up to date
    offered: int = 0  # and when the archive was last offered the plan
    least: float = math.inf  # the bill of `best`
    least_late: float = math.inf
    soonest: float = math.inf  # and its makespan
    improver: int = -1  # the move that found `best`, or -1 once the archive has been offered it
    slot: int = -1  # the cell of the last offer


def new_timed_annealer(codec: TimedCodec, scales: Scales, settings: SearchSettings, rng: Rng) -> TimedAnnealer:
    p, k = codec.problem, codec.plant
    best, scratch = (Solution(indices(k.tasks), indices(k.tasks), np.zeros(p.size)) for _ in range(2))
    learner = new_learner(settings, shared.STAGES, len(MOVES), tuning.LEAST_EPSILON)
    plans = new_plan(p, k, scales, rng), new_plan(p, k, scales, rng)
    operations = np.arange(1, k.tasks, 2, dtype=np.uint32)
    return TimedAnnealer(
        *plans, learner, np.zeros(len(MOVES)), operations, best, scratch, new_task_decoded(p, k), Course()
    )


def begin(a: TimedAnnealer, parent: Solution, course: Course, stop: float) -> None:
    """Sets up a cooling that ends at `stop` evaluations in all. If that is infinite, it goes by the clock alone."""
    a.solution.os[:], a.solution.ms[:], a.solution.times[:] = parent.os, parent.ms, parent.times
    a.course, a.first, a.stop, a.reload, a.plan.penalty = course, a.evaluations, stop, True, course.penalty
    a.least, a.least_late, a.improver = math.inf, math.inf, -1


@kernel
def anneal_timed(
    p: Problem,
    k: Plant,
    m: Meter,
    judge: Problem,
    archive: Archive,
    a: TimedAnnealer,
    work: int,
    hurried: float,
    spent: float,
) -> None:
    """Goes on with the cooling for about so much work, and offers the archive what it finds.

    The archive ranks by `judge`. The cooling has come at least as far as `hurried`, and the search as far as `spent`.
    """
    s, w = a.plan, a.plan.walk
    until = w.work + work
    if a.reload:
        _load(p, k, m, a)
    while w.work < until and a.evaluations < a.stop:
        cooled = max(hurried, (a.evaluations - a.first) / (a.stop - a.first))
        temperature, state, before = temperature_at(a.course, cooled), stage_at(cooled), a.evaluations
        action = choose(a.learner, state, w.rng)
        move = _stand_in(k, a, action, cooled)
        saved = _burst(p, k, m, a, move, temperature, cooled >= a.course.departure)
        reward(a.learner, a.share, state, action, saved / temperature)
        count_choices(a.learner, move, a.evaluations - before, spent)
        s.penalty = next_penalty(a.course, s.penalty, excess(p, s.now) > 0.0)
        if w.work - a.renewed >= tuning.RENEW_WORK * k.tasks:
            add_up(p, k, m, s)
            _sort_operations(a)
            a.renewed = w.work
            if cooled >= a.course.departure:
                _keep_if_best(p, k, a, move)
        if w.work - a.offered >= tuning.OFFER_WORK * k.tasks:
            store(p, k, s, a.solution)
            _offer(judge, k, m, archive, a, a.solution, move)
            a.offered = w.work
    _keep_if_best(p, k, a, max(0, a.improver))
    if a.improver >= 0:
        _offer(judge, k, m, archive, a, a.best, a.improver)
        a.improver = -1


@compiled
def _stand_in(k: Plant, a: TimedAnnealer, move: int, cooled: float) -> int:
    """The move itself, or the one that takes its turn where it is of no use."""
    if a.keeps_order:
        return move % RELOCATE
    if move <= MEET and a.course.packs and cooled < tuning.PACKED_UNTIL:
        return SWAP if move == MEET else RELOCATE
    return (
        RELOCATE
        if move == MOVE_TRIP and not (k.fleet.vehicles and chance(a.plan.walk.rng, tuning.TRIP_TURNS))
        else move
    )


@compiled
def _load(p: Problem, k: Plant, m: Meter, a: TimedAnnealer) -> None:
    load(p, k, m, a.plan, a.solution)
    _sort_operations(a)
    a.plan.horizon, a.reload = max(a.plan.scales.horizon, a.plan.now.makespan), False


@compiled
def _burst(p: Problem, k: Plant, m: Meter, a: TimedAnnealer, move: int, temperature: float, counts: bool) -> float:
    """Tries one kind of move for a while, and gives the sum of the savings."""
    s, w, saved = a.plan, a.plan.walk, 0.0
    until = w.work + tuning.BURST_WORK * min(p.size, tuning.BURST_OPERATIONS)
    while w.work < until and a.evaluations < a.stop:
        a.evaluations += 1
        w.work += tuning.MOVE_WORK
        s.keeps, s.follows = chance(w.rng, tuning.KEEPS), chance(w.rng, tuning.FOLLOWS)
        s.free = s.other_free = k.none
        s.dispatches = k.fleet.vehicles > 0 and not a.keeps_order and chance(w.rng, tuning.DISPATCHES)
        cost, allowance = math.inf, draw_allowance(temperature, w.rng)
        packs = move > MEET and a.course.packs
        if _propose(p, k, m, a, move, temperature) and w.notes:
            if packs and _changes_order(s):
                cost = packed_cost(p, k, m, s, a.trial, a.solution, allowance, a.course.hope)
            elif not packs and _pushes(k, m, s, move):
                cost = price(p, k, m, s)
        if cost > allowance or packs:
            reject(s)
        if cost > allowance:
            continue
        if packs:
            encode(p, a.trial, a.solution)
            load(p, k, m, s, a.solution)
        else:
            accept(p, k, s)
        saved -= min(cost, 0.0)
        if counts and p.size <= tuning.EVERY_RECORD:
            _keep_if_best(p, k, a, move)
    return saved


@compiled
def _pushes(k: Plant, m: Meter, s: Plan, move: int) -> bool:
    patience = tuning.MOST_PUSHED if chance(s.walk.rng, tuning.PATIENT / k.tasks) else tuning.FEW_PUSHED
    s.most_notes = s.walk.notes + patience
    backs = move <= MEET or not (s.follows or chance(s.walk.rng, tuning.ONLY_ON))
    return (not backs or push_back(k, m, s)) and push_on(k, m, s)


@compiled
def _changes_order(s: Plan) -> bool:
    w, changes = s.walk, False
    for i in range(w.notes):
        changes = changes or w.graph.before[w.noted_links[i, TASK]] != w.noted_links[i, BEFORE]
    return changes


@compiled
def _propose(p: Problem, k: Plant, m: Meter, a: TimedAnnealer, move: int, temperature: float) -> bool:
    s, rng, g = a.plan, a.plan.walk.rng, a.plan.walk.graph
    a.sweep = a.sweep + tuning.SWEEP_STEP if a.sweep < p.size else 0.0
    task = a.operations[(int(a.sweep) + below(rng, min(p.size, tuning.SWEEP_SPREAD))) % p.size]
    op, job = task >> 1, p.job_of[task >> 1]
    if move == SHIFT and chance(rng, tuning.FINISH / p.size):
        finish_sooner(k, s)
    elif move == SHIFT:
        shift(k, m, s, task)
    elif move == MEET:
        meet(p, k, m, s, task)
    elif move == SWAP:
        return swap(p, k, m, s, task)
    elif move == MOVE_TRIP:
        if not g.active[task - 1]:
            return False
        noise = temperature * math.exp(tuning.TRIP_NOISE * (2 * uniform(rng) - 1))
        put(k, s, task - 1, dispatch(k, m, s, task - 1, arrival(g, task - 1), g.start[task], noise))
    else:
        reach = below(rng, tuning.LONGEST_STRETCH) if move == REINSERT_JOB else 0
        first = max(p.first_op[job], op - reach)
        last = min(p.first_op[job + 1] - 1, op + (1 + below(rng, tuning.LONGEST_STRETCH)) * (move == REINSERT_JOB))
        reinsert(p, k, m, s, first, last, a.course.packs)
    return True


@compiled
def _sort_operations(a: TimedAnnealer) -> None:
    """Shell's sort. Only a sweep needs it, whose moves look for places near those that the last ones found."""
    start, tasks = a.plan.walk.graph.start, a.operations
    step = len(tasks) // 3 if len(tasks) > tuning.SWEEP_SPREAD else 0
    while step:
        for i in range(step, len(tasks)):
            task, place = tasks[i], i
            while place >= step and start[tasks[place - step]] > start[task]:
                tasks[place] = tasks[place - step]
                place -= step
            tasks[place] = task
        step = (step + 1) // 3


@compiled
def _keep_if_best(p: Problem, k: Plant, a: TimedAnnealer, move: int) -> None:
    now, late = a.plan.now, excess(p, a.plan.now)
    rounding = DRIFT * (abs(now.bill) + a.plan.scales.unit * p.size)
    better = now.bill < a.least - rounding or (now.bill <= a.least + rounding and now.makespan < a.soonest - TOLERANCE)
    if late < a.least_late - TOLERANCE / 2 or (late <= a.least_late and better):
        a.least, a.least_late, a.soonest, a.improver = now.bill, late, now.makespan, move
        store(p, k, a.plan, a.best)


@compiled
def _offer(judge: Problem, k: Plant, m: Meter, archive: Archive, a: TimedAnnealer, found: Solution, move: int) -> None:
    decode_timed(judge, k, m, found, a.decoded)
    outcome, slot, _ = offer(judge, archive, found, a.decoded.figures)
    count_outcome(a.learner, move, outcome, slot == a.slot)
    a.slot = slot


def tidied(p: Problem, codec: TimedCodec, a: TimedAnnealer, solution: Solution) -> Solution:
    begin(a, solution, Course(), 0.0)
    tidy(p, codec.plant, codec.meter, a)
    return copied(a.solution)


@kernel
def tidy(p: Problem, k: Plant, m: Meter, a: TimedAnnealer) -> None:
    """Starts each operation of `a.solution` sooner where that costs nothing, so that none waits without a reason."""
    s, g = a.plan, a.plan.walk.graph
    _load(p, k, m, a)
    count, s.dispatches, s.most_notes = g.count, False, tuning.MOST_PUSHED
    for i in range(count * tuning.TIDY_PASSES):
        task = g.order[i % count]
        for keeps in range(2 if task & 1 and not s.is_early[task] else 0):
            s.keeps, s.follows, s.free, s.other_free = keeps == 1, False, task, k.none
            soonest = run_after(k, g, task, g.resource[task], g.end[g.before[task]], g.gap[task], job_ready(g, task))[0]
            put(k, s, task, soonest)
            fits = push_back(k, m, s) and push_on(k, m, s)
            if fits and price(p, k, m, s) <= DRIFT * a.plan.scales.unit and _is_no_later(s):
                accept(p, k, s)
            else:
                reject(s)
    store(p, k, s, a.solution)


@compiled
def _is_no_later(s: Plan) -> bool:
    new, now = s.next, s.now
    return new.makespan <= now.makespan and new.lateness <= now.lateness and new.tardiness <= now.tardiness
