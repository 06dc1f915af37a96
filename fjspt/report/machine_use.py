"""How much of its open time each machine works."""

from math import fsum
from typing import NamedTuple

from fjspt.instances.open_time import open_times
from fjspt.instances.shop import Instance
from fjspt.validate.timeline import Timeline


class MachineUse(NamedTuple):
    """Open time from 0 until the last job ends. `share` is the part of it that the machine works or is set up."""

    machine: str
    open: float
    working: float
    setting_up: float
    share: float


def machine_use(shop: Instance, events: Timeline) -> list[MachineUse]:
    uses = []
    for lane in events.lanes:
        hours = open_times(shop)[lane.machine]
        is_open, setting_up = hours.between(0.0, events.makespan), fsum(each.time for each in lane.setups)
        working = fsum(hours.between(run.start, run.end) for run in lane.runs)
        share = min(1.0, (working + setting_up) / is_open) if is_open > 0 else 0.0
        uses.append(MachineUse(lane.machine, is_open, working, setting_up, share))
    return uses
