"""Transport: the time and the energy of the trip that brings a job to an operation."""

import numpy as np

from fjspt.heuristics.jit.arrays import Floats, Ints
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.heuristics.rules.depot import depot_layouts
from fjspt.instances.flat import FlatShop


class Trips(Bundle, constant=True):
    layouts: Floats  # the shop's and then the depot's, flattened
    time_base: Ints  # by operation: where the layout of the trip to it begins
    energy_base: Ints
    energy_scale: Floats
    machines: int


def new_trips(t: FlatShop) -> Trips:
    machines, firsts = len(t.idle_power), t.first_op[:-1]
    time_layout, energy_layout, scale = t.time_layout.copy(), t.energy_layout.copy(), t.energy_scale.copy()
    time_layout[firsts], energy_layout[firsts], scale[firsts] = len(t.layouts), len(t.layouts) + 1, 1.0
    layouts = np.concatenate([t.layouts, depot_layouts(t)]).ravel()
    time_base, energy_base = time_layout * machines**2, energy_layout * machines**2
    if t.lead_row.any():  # each job has a row of its own, which a `source` of 0 finds
        time_base[firsts] = len(layouts) + t.lead_row * machines
        energy_base[firsts] = time_base[firsts] + t.lead_time.size
        layouts = np.concatenate([layouts, t.lead_time.ravel(), t.lead_energy.ravel()])
    return Trips(layouts, time_base, energy_base, scale, machines)


@inlined
def trip_time(trips: Trips, op: int, source: int, target: int) -> float:
    """For a job's first trip, `source` is 0."""
    return trips.layouts[trips.time_base[op] + source * trips.machines + target]


@inlined
def trip_energy(trips: Trips, op: int, source: int, target: int) -> float:
    return trips.layouts[trips.energy_base[op] + source * trips.machines + target] * trips.energy_scale[op]
