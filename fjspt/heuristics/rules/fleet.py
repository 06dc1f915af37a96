"""The fleet: a vehicle is a resource like a machine, and its empty run is what a set-up is to a machine."""

from fjspt.heuristics.jit.arrays import FloatRows
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.instances.flat import flat_fleet
from fjspt.instances.shop import Instance


class Fleet(Bundle, constant=True):
    """The fields are those of `FlatFleet`."""

    vehicles: int
    empty_time: FloatRows
    empty_power: float


def new_fleet(shop: Instance) -> Fleet:
    return Fleet(*flat_fleet(shop))


@inlined
def needs_vehicle(fleet: Fleet, has_depot: bool, is_new: bool, source: int, target: int) -> bool:
    """Whether the way to an operation is a trip that a vehicle must make, which it is even if it takes no time.

    A job `is_new` while it has not been at any machine.
    """
    return fleet.vehicles > 0 and (has_depot if is_new else source != target)
