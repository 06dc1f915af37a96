"""The least bill without a solver. An early end saves base load, and a late one leaves more cheap time.

So the makespans are split into ranges. In each, the base load runs until the range's cheapest moment, and the work is
poured into the time before its last. The lowest range gives the bound, and is split again.
"""

import math
from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import flat_power, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.rules.outset import last_end
from fjspt.instances.shop import Instance
from fjspt.model.bounds.essentials import first_waits
from fjspt.model.bounds.pouring import Basins
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import least_makespan

_MOST_SPLITS = 14
_EFFORT = 50_000  # the size of the basins, over all splits
_NARROW = 2e-4


class Ending(NamedTuple):
    """No schedule that ends from `first` to `last` has a bill below `bound`, nor below `work` without its base load."""

    bound: float
    first: float
    last: float
    work: float


class Endings:
    def __init__(self, shop: Instance) -> None:
        self.basins, self._power, self._waits = Basins(shop), flat_power(shop), first_waits(shop)
        last = max(float(flat_shop(shop).deadline.max()), last_end(shop))
        first = min(least_makespan(shop), last) if shop.base_power else last
        self.whole = self._ending(-math.inf, first, last, self.basins.pour(last) + self._waits)

    def halves(self, ending: Ending) -> tuple[Ending, Ending]:
        bound, first, last, work = ending
        middle = (first + last) / 2 if last < math.inf else 1.5 * first
        sooner = max(work, self.basins.pour(middle) + self._waits)
        return self._ending(bound, first, middle, sooner), self._ending(bound, middle, last, work)

    def is_narrow(self, ending: Ending, share: float) -> bool:
        """Whether the base load in that range comes to no more than this share of the bill, or of that before it."""
        rate = self._power.base_power * float(np.abs(self._power.rates).mean())
        return rate * (ending.last - ending.first) <= share * max(abs(ending.bound), rate * ending.first)

    def _ending(self, known: float, first: float, last: float, work: float) -> Ending:
        p = self._power
        paid = np.append(p.paid_until(np.array([first, last])), p.before[slice(*p.moments.searchsorted([first, last]))])
        return Ending(max(known, work + p.base_power * float(paid.min())), first, last, work)


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff outset",
    otherwise=-math.inf,
)
@once_per_shop
def least_bill(shop: Instance) -> float:
    endings = Endings(shop)
    ranges = [endings.whole]
    for _ in range(min(_MOST_SPLITS, _EFFORT // endings.basins.size)):
        if endings.is_narrow(ranges[0], _NARROW):
            break
        ranges = sorted([*endings.halves(ranges[0]), *ranges[1:]])
    return ranges[0].bound
