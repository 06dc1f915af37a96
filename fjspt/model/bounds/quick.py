"""The lower bound that needs no solver."""

import numpy as np

from fjspt.instances.flat import flat_shop
from fjspt.instances.routes import route_bound, time_through
from fjspt.instances.shop import Instance
from fjspt.model.bounds.grid import round_up, value_step
from fjspt.model.bounds.workload import chains, rushes


def quick_bound(shop: Instance, objective: str) -> float:
    """A value that no schedule beats, in time linear in the shop's size. For energy, at least the route bound."""
    bound = _least_makespan(shop) if objective == "makespan" else route_bound(shop) + _first_waits(shop)
    rounded = round_up(bound, value_step(shop, objective))
    return max(bound, rounded)


def _least_makespan(shop: Instance) -> float:
    t = flat_shop(shop)
    head, tail, job_end = chains(t)
    return max([float(job_end.max()), *(rush.length for rush in rushes(t, head, tail))])


def _first_waits(shop: Instance) -> float:
    """The idle energy that machines which must be used spend before any job can reach them."""
    t = flat_shop(shop)
    widths = np.diff(t.first_choice)
    needed = np.unique(t.machine[t.first_choice[:-1][widths == 1]])
    if shop.idle_policy == "first_to_last" or not len(needed):
        return 0.0
    wait = np.full(len(t.idle_power), np.inf)
    np.minimum.at(wait, t.machine, np.repeat(t.release[t.job_of], widths) + time_through(t) - t.time)
    return float(t.idle_power[needed] @ wait[needed])
