"""The least time that machines spend on set-ups, without a solver.

Each operation is charged its least set-up after another, and each family that a machine runs is charged its entry. A
machine's first operation follows no other, so the machine gets a credit for what that may save.
"""

from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import Floats, Ints, flat_setups, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.shop import Instance
from fjspt.model.bounds.hours import first_free
from fjspt.model.formulation.setup_ranges import setup_ranges


class Charges(NamedTuple):
    least: Floats  # by choice
    entry: Floats  # by choice
    family: Ints  # by operation
    largest: Floats  # by machine: the most that one operation is charged
    credit: Floats  # by machine
    free: Floats  # by machine: no set-up begins sooner

    def before(self, moment: Floats | float) -> Floats:
        """By machine: how much of the charges of the operations from this moment on need not lie after it."""
        return np.minimum(self.largest, np.maximum(0.0, moment - self.free) + self.credit)


def setup_charges(shop: Instance) -> Charges:
    t, ranges = flat_shop(shop), setup_ranges(shop)
    largest, credit = np.zeros((2, len(shop.machines)))
    np.maximum.at(largest, t.machine, ranges.least + ranges.entry)
    np.maximum.at(credit, t.machine, ranges.least + ranges.entry - ranges.first)
    return Charges(
        ranges.least, ranges.entry, flat_setups(shop).family[t.first_choice[:-1]], largest, credit, first_free(shop)
    )


@once_per_shop
def setup_shares(shop: Instance) -> tuple[Floats, Floats]:
    """A time by choice, and a credit by machine. Its set-ups take at least the times of its choices less that.

    Operations of one family that have no machine in common cannot share an entry, so each of them pays it.
    """
    t, charges, power = flat_shop(shop), setup_charges(shop), flat_setups(shop).power
    batch, bounds, time = setup_ranges(shop).batch, t.first_choice.tolist(), charges.least.copy()
    worth = np.minimum.reduceat(charges.entry * power[t.machine], t.first_choice[:-1])
    paid = np.zeros(len(batch), bool)
    for op in np.lexsort((-worth, np.diff(t.first_choice))).tolist():
        here = slice(bounds[op], bounds[op + 1])
        if worth[op] and not paid[batch[here]].any():
            paid[batch[here]] = True
            time[here] += charges.entry[here]
    return time, charges.credit
