"""The lower bound that needs no solver."""

import numpy as np

from fjspt.instances.flat import flat_fleet, flat_shop
from fjspt.instances.routes import energy_through, least_by_job, route_bound
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.bounds.backlog import least_tardiness
from fjspt.model.bounds.batches import setup_shares
from fjspt.model.bounds.chains import chains
from fjspt.model.bounds.grid import round_up, value_step
from fjspt.model.bounds.haulage import empty_shares
from fjspt.model.bounds.hours import Hours
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import least_makespan
from fjspt.model.formulation.setup_ranges import setup_ranges


def quick_bound(shop: Instance, objective: str) -> float:
    """A value that no schedule beats, in time linear in the shop's size."""
    if objective == "energy":
        bound = _cheapest_routes(shop) + _first_waits(shop)
    else:
        bound = least_makespan(shop) if objective == "makespan" else least_tardiness(shop)
    rounded = round_up(bound, value_step(shop, objective))
    return max(bound, rounded)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan",
    otherwise=0.0,
)
def _cheapest_routes(shop: Instance) -> float:
    """The route bound or, if that is more, the cheapest routes where each choice pays for set-ups and empty runs."""
    t, charged = flat_shop(shop), []
    if "setup" in rules_of(shop):
        charged.append(setup_shares(shop))
    if shop.fleet:
        (times, credit), power = empty_shares(shop), flat_fleet(shop).empty_power
        charged.append((times * power, credit * power))
    if not charged:
        return route_bound(shop)
    through = energy_through(t._replace(energy=t.energy + sum(energies for energies, _ in charged)))
    return max(route_bound(shop), float(least_by_job(t, through).sum()) - sum(credit for _, credit in charged))


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero until_makespan", otherwise=0.0
)
def _first_waits(shop: Instance) -> float:
    """The idle energy that machines which must be used spend before any job can reach them, less their first set-up."""
    t = flat_shop(shop)
    widths = np.diff(t.first_choice)
    needed = np.unique(t.machine[t.first_choice[:-1][widths == 1]])
    if not len(needed):
        return 0.0
    wait = np.full(len(t.idle_power), np.inf)
    arrival = Hours(shop).open_before(t.machine, chains(shop).start)
    if "setup" in rules_of(shop):
        arrival = np.maximum(0.0, arrival - setup_ranges(shop).first)
    np.minimum.at(wait, t.machine, arrival)
    return float(t.idle_power[needed] @ wait[needed])
