"""Set-ups: the time that a machine needs between what it ran last and its next operation."""

from fjspt.heuristics.jit.arrays import Floats, Ints
from fjspt.heuristics.jit.bundle import Bundle
from fjspt.heuristics.jit.kernels import inlined
from fjspt.instances.flat import flat_setups
from fjspt.instances.rules import rules_of
from fjspt.instances.shop import Instance


class Setups(Bundle, constant=True):
    """The arrays are those of `FlatSetups`."""

    table: Floats
    row: Ints
    column: Ints
    family: Ints
    own: Floats
    power: Floats
    exist: bool


def new_setups(shop: Instance) -> Setups:
    return Setups(*flat_setups(shop), "setup" in rules_of(shop))


@inlined
def setup_time(setups: Setups, state: int, choice: int) -> float:
    listed = setups.table[setups.row[state] + setups.column[choice]]
    if listed >= 0.0:
        return listed
    return 0.0 if setups.family[state] == setups.family[choice] >= 0 else setups.own[choice]
