"""Each idle stretch takes the cheaper way: staying on, or switching off and restarting in time."""

from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance, Machine
from fjspt.limits import SAME_BILL
from fjspt.validate.findings import later
from fjspt.validate.rules import tariff
from fjspt.validate.rules.idle_policy import IdleStretch


def cheaper_way(shop: Instance, machine: Machine, on: IdleStretch) -> IdleStretch:
    """By cost if there is a tariff, and else by energy. In a tie the machine stays on."""
    if not machine.restart or later(machine.restart.time, on.time):
        return on
    begins = open_times(shop)[machine.name].start_before(on.end, machine.restart.time)
    off = on._replace(energy=machine.restart.time * machine.restart.power, restart=max(on.start, begins))
    bills = [cost(shop, way) if shop.tariff else way.energy for way in (off, on)]
    return off if bills[0] < bills[1] - SAME_BILL * (1 + abs(bills[1])) else on


def cost(shop: Instance, stretch: IdleStretch) -> float:
    return tariff.cost(shop, stretch.machine, stretch.draws_from, stretch.end, stretch.energy)
