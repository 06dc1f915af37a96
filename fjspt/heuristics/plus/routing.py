"""The cheapest chain of machines for a stretch of one job, at prices that the caller can tilt."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Indices, indices, largest
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import compiled, kernel
from fjspt.heuristics.jit.rng import Rng, uniform
from fjspt.heuristics.plus import tuning
from fjspt.heuristics.problem import Problem
from fjspt.heuristics.rules.transport import trip_energy, trip_time


class Router(Bundle):
    cost: Floats  # by choice, counted from the stretch's first
    before: Indices  # likewise: the choice of the previous operation on the cheapest way to it
    price: Floats  # by machine: a surcharge on each unit of its time
    route: Indices  # by operation: the answer


def new_router(p: Problem) -> Router:
    widest = int(np.diff(p.first_choice[p.first_op]).max())
    return Router(np.zeros(widest), indices(widest), np.zeros(p.machines), indices(p.size))


@compiled
def find_route(
    p: Problem, r: Router, first: int, last: int, source: int, target: int, haste: float, noise: float, rng: Rng
) -> float:
    """Fills `r.route[first : last + 1]`, between the machines `source` and `target` of the operations around them.

    A unit of travel time costs `haste` on top of its energy, and each choice up to `noise` more, at random. Gives
    the route's cost.
    """
    base = p.first_choice[first]
    for op in range(first, last + 1):
        for choice in range(p.first_choice[op], p.first_choice[op + 1]):
            machine = p.machine[choice]
            best = _trip(p, op, source, machine, haste) if op == first else np.inf
            if op > first:
                for earlier in range(p.first_choice[op - 1], p.first_choice[op]):
                    cost = r.cost[earlier - base] + _trip(p, op, p.machine[earlier], machine, haste)
                    if cost < best:
                        best, r.before[choice - base] = cost, earlier
            if op == last and p.following[op] != p.size:
                best += _trip(p, op + 1, machine, target, haste)
            r.cost[choice - base] = best + p.energy[choice] + r.price[machine] * p.time[choice] + noise * uniform(rng)

    choice = p.first_choice[last]
    for other in range(choice + 1, p.first_choice[last + 1]):
        if r.cost[other - base] < r.cost[choice - base]:
            choice = other
    cheapest = r.cost[choice - base]
    for op in range(last, first - 1, -1):
        r.route[op], choice = choice, r.before[choice - base]
    return cheapest


@compiled
def _trip(p: Problem, op: int, source: int, target: int, haste: float) -> float:
    cost = trip_energy(p.trips, op, source, target)
    return cost + haste * trip_time(p.trips, op, source, target) if haste else cost


@kernel
def route_jobs(p: Problem, r: Router, loads: Floats, job: int, stop: int, haste: float, tie: float, rng: Rng) -> None:
    """Routes the jobs `job ... stop - 1` anew, and keeps `loads` equal to the machines' work under `r.route`.

    With `haste`, machine time costs that much too, and steeply more on machines with more than their share.
    """
    for j in range(job, stop):
        first, last = p.first_op[j], p.first_op[j + 1] - 1
        for op in range(first, last + 1):
            loads[p.machine[r.route[op]]] -= p.time[r.route[op]]
        most = max(largest(loads), 1e-300)
        for machine in range(p.machines):  # rounding can leave a load just below 0
            r.price[machine] = haste * (tuning.TIME_PRICE + (max(0.0, loads[machine]) / most) ** tuning.CROWDING_POWER)
        find_route(p, r, first, last, 0, 0, tuning.TIME_PRICE * haste, tie, rng)
        for op in range(first, last + 1):
            loads[p.machine[r.route[op]]] += p.time[r.route[op]]
