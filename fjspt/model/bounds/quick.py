"""The lower bound that needs no solver."""

import numpy as np

from fjspt.instances.flat import flat_shop
from fjspt.instances.routes import route_bound, time_through
from fjspt.instances.shop import Instance
from fjspt.model.bounds.grid import round_up, value_step
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import least_makespan


def quick_bound(shop: Instance, objective: str) -> float:
    """A value that no schedule beats, in time linear in the shop's size."""
    bound = least_makespan(shop) if objective == "makespan" else _cheapest_routes(shop) + _first_waits(shop)
    rounded = round_up(bound, value_step(shop, objective))
    return max(bound, rounded)


@holds_under("transport", "depot", "release", "deadline", "from_zero", "first_to_last", "until_makespan", otherwise=0.0)
def _cheapest_routes(shop: Instance) -> float:
    return route_bound(shop)


@holds_under("transport", "depot", "release", "deadline", "from_zero", "until_makespan", otherwise=0.0)
def _first_waits(shop: Instance) -> float:
    """The idle energy that machines which must be used spend before any job can reach them."""
    t = flat_shop(shop)
    widths = np.diff(t.first_choice)
    needed = np.unique(t.machine[t.first_choice[:-1][widths == 1]])
    if not len(needed):
        return 0.0
    wait = np.full(len(t.idle_power), np.inf)
    np.minimum.at(wait, t.machine, np.repeat(t.release[t.job_of], widths) + time_through(t) - t.time)
    return float(t.idle_power[needed] @ wait[needed])
