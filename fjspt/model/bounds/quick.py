"""The lower bound that needs no solver."""

from dataclasses import replace

from fjspt.instances.shop import Instance
from fjspt.model.bounds.backlog import least_tardiness
from fjspt.model.bounds.endings import least_bill
from fjspt.model.bounds.essentials import cheapest_routes, first_waits
from fjspt.model.bounds.grid import round_up, value_step
from fjspt.model.bounds.workload import least_makespan


def quick_bound(shop: Instance, objective: str) -> float:
    """A value that no schedule beats, in time linear in the shop's size."""
    if objective == "cost":
        bound = least_bill(shop)
    elif objective == "energy":
        shop = replace(shop, tariff=None) if shop.tariff else shop
        bound = max(0.0, least_bill(shop) if shop.base_power else cheapest_routes(shop) + first_waits(shop))
    else:
        bound = least_makespan(shop) if objective == "makespan" else least_tardiness(shop)
    rounded = round_up(bound, value_step(shop, objective))
    return max(bound, rounded)
