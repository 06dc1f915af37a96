"""The least bill without a solver. An early end saves base load, and a late one leaves more cheap time.

So the makespans are split into ranges. In each, the base load runs until the range's cheapest moment, and the work is
poured into the time before its last. The lowest range is the bound, and is split again.
"""

import heapq
import math
from typing import NamedTuple

import numpy as np

from fjspt.instances.flat import FlatPower, Floats, flat_power, flat_shop
from fjspt.instances.memo import once_per_shop
from fjspt.instances.shop import Instance
from fjspt.model.bounds.essentials import first_waits
from fjspt.model.bounds.pouring import Basins
from fjspt.model.bounds.validity import holds_under
from fjspt.model.bounds.workload import least_makespan

_MOST_SPLITS = 14
_EFFORT = 70_000  # the size of the basins, over all splits
_NARROW = 2e-4  # a range in which the base load varies by less than this share of the bill is not split


class Ending(NamedTuple):
    """No schedule that ends from `first` to `last` has a bill below `bound`. The base load aside, it is `work`."""

    bound: float
    first: float
    last: float
    work: float


@holds_under(
    "transport depot release deadline fleet setup calendar pin wait due from_zero first_to_last until_makespan"
    " restart base_load tariff",
    otherwise=-math.inf,
)
def least_bill(shop: Instance) -> float:
    return endings(shop)[0].bound


@once_per_shop
def endings(shop: Instance) -> list[Ending]:
    """Ranges that hold the makespan of every schedule, by rising bound."""
    p, basins, waits = flat_power(shop), Basins(shop), first_waits(shop)

    def ending(first: float, last: float, work: float) -> Ending:
        return Ending(work + p.base_power * least_paid(p, first, last), first, last, work)

    last = float(flat_shop(shop).deadline.max())
    first = min(least_makespan(shop), last) if shop.base_power else last
    ranges = [ending(first, last, basins.pour(last) + waits)]
    for _ in range(min(_MOST_SPLITS, _EFFORT // basins.size)):
        bound, first, last, work = ranges[0]
        middle = (first + last) / 2 if last < math.inf else 1.5 * first
        if p.base_power * np.abs(p.rates).max() * (last - first) <= _NARROW * abs(bound):
            break
        heapq.heapreplace(ranges, ending(middle, last, work))
        heapq.heappush(ranges, ending(first, middle, max(work, basins.pour(middle) + waits)))
    return sorted(ranges)


def paid_until(p: FlatPower, time: Floats) -> Floats:
    """The bill for a power of 1 from time 0."""
    step = np.maximum(p.moments.searchsorted(time, "right") - 1, 0)
    return p.before[step] + p.rates[step] * (time - p.moments[step])


def least_paid(p: FlatPower, first: float, last: float) -> float:
    """The least such bill until any moment from `first` to `last`."""
    between = p.before[slice(*p.moments.searchsorted([first, last]))]
    return float(between.min(initial=paid_until(p, np.array([first, last])).min()))
