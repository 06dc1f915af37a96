"""The least time that a fleet spends on trips and empty runs, without a solver.

Let d be the shortest time of empty runs from a place to one *home*, where jobs begin. A run from p to q takes at least
d[p] - d[q]. Summed over a tour, the empty runs take at least what the trips add to d, less d at the tour's end. And
summed over a job's trips, that is d at its last machine less d where it begins.
"""

import numpy as np

from fjspt.instances.flat import Floats, flat_fleet, flat_outset, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.routes import least_by_job, time_through
from fjspt.instances.shop import Instance


def empty_shares(shop: Instance) -> tuple[Floats, float]:
    """A time by choice, and a credit. The empty runs take at least the times of a schedule's choices less that."""
    t, home = flat_shop(shop), _ways_home(shop)
    op = np.repeat(np.arange(len(t.job_of)), np.diff(t.first_choice))
    is_last = op == t.first_op[t.job_of[op] + 1] - 1
    origin, count = t.origin[t.job_of[op]], len(shop.machines)
    begins = np.where(origin < count, home[origin % count], home[t.machine] * (shop.depot is None))
    shares = home[t.machine] * is_last - begins * (op == t.first_op[t.job_of[op]])
    return shares, flat_fleet(shop).vehicles * float(home[t.machine].max())


def longest_haul(shop: Instance, after: Floats) -> float:
    """A time before which the fleet cannot have made its trips and the jobs of its last ones have ended.

    `after` is the least time from each choice's end to its job's end.
    """
    t, vehicles = flat_shop(shop), flat_fleet(shop).vehicles
    # No operation starts before the first release, so that also serves for a vehicle that is not used.
    waits = np.minimum(flat_outset(shop).sets_out.min(axis=1), t.release.min()).sum()
    carried = t.lead_time.copy()
    lying = np.flatnonzero(t.origin < len(shop.machines))
    carried[t.lead_row[lying], t.origin[lying]] = 0.0

    def haul(shares: Floats, home: Floats) -> float:
        work = least_by_job(t, time_through(t._replace(time=shares, wait=0 * t.wait, lead_time=carried))).sum()
        # Each vehicle's last trip leads to another operation. No tail exceeds the makespan, so one also serves for a
        # vehicle that is not used.
        tails = np.minimum.reduceat(t.time + after - home, t.first_choice[:-1])
        return float(waits + work + np.sort(tails)[:vehicles].sum()) / vehicles

    none = np.zeros(len(t.machine))
    return max(haul(none, none), haul(empty_shares(shop)[0], _ways_home(shop)[t.machine]))


@once_per_shop
def _ways_home(shop: Instance) -> Floats:
    """By machine: d. Home is the depot, or else the machine on which most jobs can begin."""
    t, time = flat_shop(shop), flat_fleet(shop).empty_time
    home = len(time) - 1
    if not shop.depot:
        begins = np.repeat(np.isin(np.arange(len(t.job_of)), t.first_op), np.diff(t.first_choice))
        time, home = time[:-1, :-1], int(np.bincount(t.machine[begins]).argmax())
    way, settled = time[:, home].copy(), np.zeros(len(time), bool)
    for _ in range(len(time)):
        nearest = int(np.where(settled, np.inf, way).argmin())
        settled[nearest] = True
        way = np.minimum(way, time[:, nearest] + way[nearest])
    return way
