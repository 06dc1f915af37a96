"""Anneals the order of the jobs within a window. The jobs before it stay booked, and those after it are not yet."""

import math

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, copy, indices, relocate
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, below, chance, uniform
from fjspt.heuristics.plus.course import draw_allowance
from fjspt.heuristics.plus.lineup import tuning
from fjspt.heuristics.plus.lineup.booking import book, cancel
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.deadline import lateness
from fjspt.heuristics.rules.due import tardiness
from fjspt.heuristics.rules.pin import overrun
from fjspt.heuristics.tasks.graph import Graph, Plant, empty, new_graph


class Style(Bundle, constant=True):
    """How jobs are booked, and what an order costs beside its tardiness, whose mean weight is 1."""

    greed: float  # this and `thrift` are explained at `book`
    thrift: float = 0.0
    work_price: float = 0.0  # of a unit of machine time, for the sake of the jobs beyond the window
    end_price: float = 0.0  # of a unit of a job's end, for their sake too
    hope: float = 0.0  # the most that the jobs after a change are believed to win back
    reach: float = 1.0  # this and `focus` are explained in `tuning.py`
    focus: float = 0.0


class Lineup(Bundle):
    graph: Graph
    rng: Rng
    jobs: Indices  # in their order
    best: Indices  # the best order of the present window
    # By place: the cost of the window's jobs before it.
    cost: Floats
    trial: Floats
    lateness: Floats  # by job: the cost of its lateness and tardiness when it was last booked
    low: int = 0  # the window's places, up to `high`
    high: int = 0
    booked: int = 0  # so many of the jobs are in the graph
    place: int = 0  # where the last move began
    least: float = math.inf
    evaluations: int = 0  # jobs booked


def new_lineup(p: Problem, k: Plant, rng: Rng) -> Lineup:
    cost, trial, late = np.zeros((3, p.jobs + 1))
    return Lineup(new_graph(p, k), rng, indices(p.jobs), indices(p.jobs), cost, trial, late)


@kernel
def open_window(p: Problem, k: Plant, line: Lineup, style: Style, low: int, high: int) -> None:
    """Takes over the best order so far, and books it up to `high`. A window from 0 starts afresh."""
    if low == 0:
        empty(p, k, line.graph)
        line.booked = line.low = 0
    _book_up_to(p, k, line, style, line.low)
    copy(line.best, line.jobs, line.low, max(high, line.high))
    _book_up_to(p, k, line, style, low)
    line.low, line.high, line.place, line.cost[low] = low, high, low, 0.0
    for place in range(low, high):
        line.cost[place + 1] = line.cost[place] + _book_next(p, k, line, style)
    line.least = line.cost[high]


@kernel
def anneal_window(p: Problem, k: Plant, line: Lineup, style: Style, temperature: float, evaluations: int) -> None:
    """A move changes two places. They go from back to front, since only the jobs from there on are booked anew."""
    stop = line.evaluations + evaluations
    while line.evaluations < stop and line.high - line.low > 1:
        first = line.place = line.place - 1 if line.place > line.low else line.high - 2
        last = first + 1 + int((line.high - first - 1) * uniform(line.rng) ** style.reach)
        way, allowance = below(line.rng, 3), draw_allowance(temperature, line.rng)
        for _ in range(tuning.DRAWS if way and chance(line.rng, style.focus) else 0):
            if line.lateness[line.jobs[last]] == 0.0:
                last = first + 1 + below(line.rng, line.high - first - 1)
        _book_up_to(p, k, line, style, first)
        _rearrange(line.jobs, first, last, way)
        if _is_acceptable(p, k, line, style, last, allowance):
            copy(line.trial, line.cost, first, line.high + 1)
            if line.cost[line.high] < line.least:
                line.least = line.cost[line.high]
                copy(line.jobs, line.best, line.low, line.high)
        else:
            _book_up_to(p, k, line, style, first)
            _rearrange(line.jobs, first, last, 2 - way)


@compiled
def _rearrange(jobs: Indices, first: int, last: int, way: int) -> None:
    """The first goes last, the two trade places, or the last goes first."""
    if way == 1:
        jobs[first], jobs[last] = jobs[last], jobs[first]
    else:
        relocate(jobs, last if way else first, first if way else last)


@compiled
def _is_acceptable(p: Problem, k: Plant, line: Lineup, style: Style, last: int, allowance: float) -> bool:
    line.trial[line.booked] = line.cost[line.booked]
    for place in range(line.booked, line.high):
        line.trial[place + 1] = line.trial[place] + _book_next(p, k, line, style)
        if place >= last and line.trial[place + 1] > line.cost[place + 1] + allowance + style.hope:
            return False
    return line.trial[line.high] <= line.cost[line.high] + allowance


@compiled
def _book_up_to(p: Problem, k: Plant, line: Lineup, style: Style, place: int) -> None:
    while line.booked > place:
        line.booked -= 1
        cancel(p, line.graph, line.jobs[line.booked])
    while line.booked < place:
        _book_next(p, k, line, style)


@compiled
def _book_next(p: Problem, k: Plant, line: Lineup, style: Style) -> float:
    """Gives the job's cost. A job that thrift makes late is booked again with ever less of it."""
    g, job, thrift = line.graph, line.jobs[line.booked], style.thrift
    for tries_left in range(tuning.THRIFTY_TRIES, -1, -1):
        taken = book(p, k, g, job, style.greed, thrift if tries_left else 0.0)
        line.lateness[job] = _lateness(p, k, g, job)
        if line.lateness[job] == 0.0 or thrift == 0.0 or not tries_left:
            break
        cancel(p, g, job)
        thrift /= tuning.LESS_THRIFT
    line.booked, line.evaluations = line.booked + 1, line.evaluations + 1
    return line.lateness[job] + style.work_price * taken + style.end_price * g.end[2 * p.first_op[job + 1] - 1]


@compiled
def _lateness(p: Problem, k: Plant, g: Graph, job: int) -> float:
    last = p.first_op[job + 1] - 1
    late = lateness(p.deadlines, last, g.end[2 * last + 1])
    for op in range(p.first_op[job], last + 1 if k.pins.exist else 0):
        late += overrun(k.pins, op, g.start[2 * op + 1])
    price = tuning.LATE_PRICE if p.dues.dates.exist else 1.0
    return price * late + tardiness(p.dues, last, g.end[2 * last + 1]) / p.dues.mean_weight
