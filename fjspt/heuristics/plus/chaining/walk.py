"""The graph that the annealer walks on, and the edits of which its moves are made. `settling.py` judges them.

Edits price the gaps and the choices at once, and note what they overwrite. They may leave any order, even one with a
cycle. While a move is made, the `end` of a task that it has moved is an estimate.
"""

from typing import Any

import numpy as np

from fjspt.heuristics.jit.arrays import FloatRows, Floats, IndexRows, Indices, floats, indices
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, inlined
from fjspt.heuristics.jit.rng import Rng
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.tasks.graph import (
    Graph,
    Plant,
    gap_between,
    machine_of,
    new_graph,
    place_before,
    shape_trip,
    take_choice,
)

TASK, ACTIVE, RESOURCE, BEFORE, AFTER, EARLIER, LATER, ENTRY, EXIT = range(9)
TIME, ENERGY, LAG, GAP = range(4)


class Prices(Bundle):
    """What the cost of a schedule is made of. The arrays are by resource, and for a unit of time."""

    gap: Floats
    wait: Floats
    work: Floats
    crowding: Floats  # by machine: the part of its prices that follows its load
    energy: float = 1.0  # of processing and loaded trips
    trip: float = 0.0
    makespan: float = 0.0
    lateness: float = 0.0
    tardiness: float = 0.0
    delay: float = 0.0  # a guess, for aiming
    carrying: float = 0.0  # from 0 to 1: how far the vehicles are the bottleneck
    hurried: bool = False  # they are those of time, and not of energy
    exact: bool = False  # the decoder prices the idling, and waits are free here


class Walk(Bundle):
    graph: Graph
    prices: Prices
    rng: Rng
    # By task. What is `kept` is as it was before the pending move.
    place: Indices  # in the graph's order
    kept_end: Floats
    wait: Floats  # the price of its resource's waiting for it
    kept_wait: Floats
    overrun: Floats  # by how much it misses its pin
    kept_overrun: Floats
    slack: Floats  # by how much it could end later for nothing; a few moves old
    cursor: Indices  # by resource: any of its tasks, from which to look for a time
    proposed: Floats  # by machine, where the decoder times the walk and needs them: the times to switch on
    # The pending move's notes: the tasks that it touched, as they were.
    is_noted: Indices
    noted_links: IndexRows
    noted_times: FloatRows
    moved: Indices  # tasks whose jobs have yet to follow them
    notes: int = 0
    moved_count: int = 0
    dearer: float = 0.0  # its cost, but for what timing adds
    more_energy: float = 0.0  # of processing and loaded trips
    swaps_tails: bool = False  # it leaves trips with the wrong `resource`
    # How the move is aimed.
    allowance: float = 0.0  # the most that it may cost
    hope: float = 0.0  # the most that timing is believed to win back
    noise: float = 0.0
    drags: bool = False  # whether other trips of a job may be moved too
    trip_time: float = 0.0  # the means in the graph
    operation_time: float = 0.0
    makespan: float = 0.0
    work: int = 0  # tasks re-timed, plus charges for the rest


def new_walk(p: Problem, k: Plant, rng: Rng) -> Walk:
    size = k.none + 1
    gap, wait, work = np.zeros((3, k.resources + 1))
    prices = Prices(gap, wait, work, np.zeros(p.machines))
    by_task: list[Any] = [floats(size) for _ in range(6)]
    notes = indices(size), indices(size, EXIT + 1), np.zeros((size, GAP + 1)), indices(size)
    arrays: list[Any] = [indices(size), *by_task, indices(k.resources), np.zeros(k.switches), *notes]
    return Walk(new_graph(p, k), prices, rng, *arrays)


@compiled
def note(w: Walk, task: int) -> None:
    if not w.is_noted[task]:
        g, links, times = w.graph, w.noted_links[w.notes], w.noted_times[w.notes]
        w.is_noted[task] = 1
        w.notes += 1
        links[TASK], links[ACTIVE], links[RESOURCE] = task, g.active[task], g.resource[task]
        links[BEFORE], links[AFTER] = g.before[task], g.after[task]
        links[EARLIER], links[LATER] = g.earlier[task], g.later[task]
        links[ENTRY], links[EXIT] = g.entry[task], g.exit[task]
        times[TIME], times[ENERGY], times[LAG], times[GAP] = g.time[task], g.energy[task], g.lag[task], g.gap[task]


@compiled
def undo(w: Walk) -> None:
    g = w.graph
    for i in range(w.notes):
        links, times = w.noted_links[i], w.noted_times[i]
        task = links[TASK]
        g.active[task], g.resource[task] = links[ACTIVE], links[RESOURCE]
        g.before[task], g.after[task] = links[BEFORE], links[AFTER]
        g.earlier[task], g.later[task] = links[EARLIER], links[LATER]
        g.entry[task], g.exit[task] = links[ENTRY], links[EXIT]
        g.time[task], g.energy[task], g.lag[task], g.gap[task] = times[TIME], times[ENERGY], times[LAG], times[GAP]
        g.end[task] = w.kept_end[task]
    forget(w)


@compiled
def forget(w: Walk) -> None:
    for i in range(w.notes):
        w.is_noted[w.noted_links[i, TASK]] = 0
    w.work += 4 * w.notes
    w.notes, w.moved_count, w.dearer, w.more_energy, w.swaps_tails = 0, 0, 0.0, 0.0, False


@inlined
def affordable(w: Walk, extra: float) -> bool:
    """Whether the move could still be accepted if it cost so much more."""
    return w.dearer + extra - w.hope <= w.allowance


@inlined
def start(g: Graph, task: int) -> float:
    return g.end[task] - g.time[task]


@compiled
def join(k: Plant, w: Walk, resource: int, one: int, other: int) -> None:
    """Makes `other` the next task after `one`."""
    g = w.graph
    note(w, one)
    note(w, other)
    gap = gap_between(k, g, resource, one, other)
    w.dearer += w.prices.gap[resource] * (gap - g.gap[other])
    g.after[one], g.before[other], g.gap[other] = other, one, gap


@compiled
def unlink(k: Plant, w: Walk, task: int) -> None:
    """Takes a task off its resource, if it is on one."""
    g = w.graph
    resource = g.resource[task]
    if resource != k.resources:
        note(w, task)
        join(k, w, resource, g.before[task], g.after[task])
        w.dearer -= w.prices.gap[resource] * g.gap[task]
        w.cursor[resource], g.resource[task], g.gap[task] = g.before[task], k.resources, 0.0


@compiled
def link(k: Plant, w: Walk, task: int, resource: int, before: int) -> None:
    after = w.graph.after[before]
    join(k, w, resource, before, task)
    join(k, w, resource, task, after)
    w.graph.resource[task] = resource


@inlined
def choice_price(p: Problem, w: Walk, choice: int) -> float:
    return w.prices.energy * p.energy[choice] + w.prices.work[p.machine[choice]] * p.time[choice]


@inlined
def trip_price(w: Walk, energy: float, time: float) -> float:
    return w.prices.energy * energy + w.prices.trip * time


@compiled
def assign(p: Problem, k: Plant, w: Walk, op: int, choice: int) -> None:
    """Gives an operation another choice, which leaves it on no machine. Its two trips still have to be mended."""
    former = w.graph.entry[2 * op + 1]
    if choice != former:
        unlink(k, w, 2 * op + 1)
        w.dearer += choice_price(p, w, choice) - choice_price(p, w, former)
        w.more_energy += p.energy[choice] - p.energy[former]
        take_choice(p, w.graph, op, choice)


@compiled
def mend_trip(p: Problem, k: Plant, w: Walk, op: int) -> None:
    """If the trip to this operation has to change, that leaves it on no vehicle. `op` may stand for none."""
    g, trip = w.graph, 2 * op
    if op == p.size or (g.entry[trip] == place_before(p, k, g, op) and g.exit[trip] == machine_of(p, g, op)):
        return
    for task in range(trip - (p.previous[op] != p.size), trip + 2):
        note(w, task)
    unlink(k, w, trip)
    energy, time = g.energy[trip], g.time[trip]
    shape_trip(p, k, g, op)
    w.dearer += trip_price(w, g.energy[trip] - energy, g.time[trip] - time)
    w.more_energy += g.energy[trip] - energy
