"""Each job alone in the shop: shortest paths through its machine choices, by energy or by time."""

from collections.abc import Callable

import numpy as np

from fjspt.instances.flat import FlatShop, Floats, choices, flat_shop, is_first, trip_energies, trip_times
from fjspt.instances.shop import Instance

Trips = Callable[[FlatShop, int], Floats]


def route_bound(shop: Instance) -> float:
    """The energy of every job's cheapest chain of machines, with no idling: no schedule uses less."""
    t = flat_shop(shop)
    return float(least_by_job(t, energy_through(t)).sum())


def energy_through(t: FlatShop) -> Floats:
    """By choice: the least energy of its job up to and including it."""
    return _through(t, t.energy, trip_energies)


def energy_after(t: FlatShop) -> Floats:
    """By choice: the least energy of its job after it."""
    return _after(t, t.energy, trip_energies)


def time_through(t: FlatShop) -> Floats:
    """By choice: the least time from its job's release to its end, with waits but as if no machine ever closed."""
    return _through(t, _with_waits(t), trip_times)


def time_after(t: FlatShop) -> Floats:
    """By choice: the least time from its end to its job's end, likewise."""
    return _after(t, _with_waits(t), trip_times)


def least_by_job(t: FlatShop, through: Floats) -> Floats:
    """By job: the cost of its best whole route, from `energy_through` or `time_through`."""
    return np.minimum.reduceat(through, t.first_choice[:-1])[t.first_op[1:] - 1]


def _with_waits(t: FlatShop) -> Floats:
    """By choice: its time and the wait before it. A job's last operation has no wait after it."""
    return t.time + np.repeat(np.roll(t.wait, 1), np.diff(t.first_choice))


def _through(t: FlatShop, own: Floats, trips: Trips) -> Floats:
    cost = own.copy()
    for op in range(len(t.job_of)):
        before = 0.0 if is_first(t, op) else cost[choices(t, op - 1), None]
        cost[choices(t, op)] += (before + trips(t, op)).min(axis=0)
    return cost


def _after(t: FlatShop, own: Floats, trips: Trips) -> Floats:
    cost = np.zeros_like(own)
    for op in range(len(t.job_of) - 1, 0, -1):
        if not is_first(t, op):
            here = choices(t, op)
            cost[choices(t, op - 1)] = (trips(t, op) + (own[here] + cost[here])).min(axis=1)
    return cost
