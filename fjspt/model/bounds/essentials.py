"""What every schedule pays for, however its jobs share the machines: a route for each job, and the first waits."""

import numpy as np

from fjspt.instances.flat import Floats, flat_fleet, flat_outset, flat_power, flat_setups, flat_shop
from fjspt.instances.routes import energy_through, least_by_job
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance
from fjspt.model.bounds.batches import setup_shares
from fjspt.model.bounds.chains import chains
from fjspt.model.bounds.haulage import empty_shares
from fjspt.model.bounds.hours import Hours
from fjspt.model.bounds.validity import holds_under
from fjspt.model.formulation.setup_ranges import setup_ranges


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=-np.inf,
)
def cheapest_routes(shop: Instance, work: Floats | None = None, setup_rate: Floats | None = None) -> float:
    """The jobs' cheapest chains of machines. If that is more, each choice also pays for set-ups and empty runs.

    `work` is what each choice costs, and `setup_rate` what a unit of set-up time costs on each machine, at least 0. By
    default they are energies.
    """
    t, rate, charged = flat_shop(shop), flat_power(shop).transport_rate, []
    t = t._replace(lead_energy=t.lead_energy * rate, energy_scale=t.energy_scale * rate)
    if "setup" in rules_of(shop):
        (times, spared), power = setup_shares(shop), flat_setups(shop).power if setup_rate is None else setup_rate
        charged.append((times * power[t.machine], float(spared @ power)))
    if shop.fleet:
        (times, credit), price = empty_shares(shop), flat_fleet(shop).empty_power * rate
        charged.append((times * price, credit * price))

    def routes(charges: list[tuple[Floats, float]]) -> float:
        costs = (t.energy if work is None else work) + sum(each for each, _ in charges)
        return float(least_by_job(t, energy_through(t._replace(energy=costs))).sum()) - sum(each for _, each in charges)

    return max(routes([]), routes(charged)) if charged else routes([])


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero until_makespan"
    " restart base_load tariff outset",
    otherwise=0.0,
)
def first_waits(shop: Instance) -> float:
    """What machines that must be used pay, at the lowest rate if that is above 0, before any job can reach them.

    They idle until their first set-up, or they restart.
    """
    t, p = flat_shop(shop), flat_power(shop)
    widths = np.diff(t.first_choice)
    needed = np.unique(t.machine[t.first_choice[:-1][widths == 1]])
    if not len(needed):
        return 0.0
    wait = np.full(len(t.idle_power), np.inf)
    since, arrival = Hours(shop).open_before(
        t.machine, np.stack((flat_outset(shop).since[t.machine], chains(shop).start))
    )
    if "setup" in rules_of(shop):
        arrival = arrival - setup_ranges(shop).first
    np.minimum.at(wait, t.machine, np.maximum(0.0, arrival - since))
    restart = p.restart_time * np.where(np.isinf(p.restart_time), 1.0, p.restart_power)
    return max(0.0, float(p.rates.min())) * float(
        np.minimum(t.idle_power[needed] * wait[needed], restart[needed]).sum()
    )
